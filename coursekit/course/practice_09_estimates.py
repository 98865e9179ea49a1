"""Practice for 09_fitting_outbreaks: intervals, and what different kinds of data can tell."""

import math
from itertools import accumulate

import numpy as np

from ..exercises import Between, Given, Mistake, problem_kind, register_practice
from ..exercises.values import all_differ
from ..plots.chart import Chart, Curve
from .lesson_09 import DURATION_AS_GAMMA, GROWTH_AS_BETA

Numbers = tuple[float, ...]

_DROP = 1.92
_SHOWN = 5.5  # how far the drawn profile falls


def _ends(estimate: float, width: float, drop: float = _DROP) -> Numbers:
    """Where a profile that is a parabola in the logarithm of the value has fallen by `drop`."""
    reach = width * math.sqrt(2 * drop)
    return estimate * math.exp(-reach), estimate * math.exp(reach)


def _profile_chart(estimate: float, width: float, label: str) -> Chart:
    low, high = _ends(estimate, width, _SHOWN)
    values = np.geomspace(low, high, 81)
    heights = -((np.log(values / estimate) / width) ** 2) / 2
    return Chart([Curve("profile", values, heights)], label, "log-likelihood minus the best")


profile = problem_kind(
    "profile-reading",
    "Read an interval from a profile",
    stories=[
        {"name": "R₀", "label": "R₀ (cases per case)", "disease": "mumps", "estimate": Between(3.5, 9, 0.1)},
        {"name": "R₀", "label": "R₀ (cases per case)", "disease": "measles", "estimate": Between(9, 18, 0.1)},
        {"name": "γ", "label": "γ (per day)", "disease": "influenza", "estimate": Between(0.2, 0.6, 0.01)},
        {"name": "β", "label": "β (per week)", "disease": "Ebola", "estimate": Between(0.9, 2.4, 0.02)},
    ],
    givens={
        "width": Between(0.17, 0.26, 0.01),
        "counts": Between(30, 90),
        "place": ["a town", "a rural district", "an island", "a city", "a refugee camp", "a border region"],
    },
    text="A model was fitted to {counts} counts of {disease} from {place}. The chart shows the profile of {name}. "
    "Read its 95% interval from the chart, with a cut-off of 1.92. Read each end to within 5% of its value.",
    answer=lambda estimate, width: _ends(estimate, width),
    parts=["the lower end", "the upper end"],
    tolerance=0.05,
    figure=_profile_chart,
    mistakes=[
        Mistake(
            "whole chart",
            lambda estimate, width: _ends(estimate, width, _SHOWN),
            "Those are the ends of the drawn curve. The values there fit too badly to be in the interval.",
        ),
        Mistake(
            "twice the cut-off",
            lambda estimate, width: _ends(estimate, width, 2 * _DROP),
            "You read the chart at a drop of about 3.84, which is twice the cut-off.",
        ),
        Mistake(
            "log-likelihoods",
            (-_DROP, 0),
            "Those are heights. The interval holds values of {name}, which are on the horizontal axis.",
        ),
        Mistake(
            "cut-off on the wrong axis",
            lambda estimate: (estimate - _DROP, estimate + _DROP),
            "Your ends are about 1.92 to each side of the best value. The cut-off is a drop in the log-likelihood, so "
            "measure it on the vertical axis.",
        ),
    ],
    hints=[
        "The top of the curve is the best fit. The cut-off is measured down from there.",
        "Imagine a level line at that lower height. Which values of {name} have a profile above it?",
    ],
    solution=lambda answer: [
        "The top of the profile is at {name} = {estimate}. That is the estimate, and it is drawn at height 0.",
        "Go down by 1.92, and draw a level line there.",
        f"The profile crosses the line at about {answer[0]:.3g} and {answer[1]:.3g}. These are the ends.",
        "The interval reaches further above the estimate than below it. A profile need not be symmetric.",
    ],
)

# The numerator of each formula, and how the formula is written.
_FORMULAS = {"duration": (1.0, "1/γ"), "doubling": (math.log(2), "log(2)/r"), "susceptible": (100.0, "100/R₀")}


def _carried_steps(wanted: str, answer: Numbers) -> list[str]:
    formula = _FORMULAS[wanted][1]
    return [
        f"The formula is {formula}. Its result falls when the estimated value rises, so the ends change places.",
        f"The upper end, {{high}}, gives the new lower end: {answer[0]:.3g}.",
        f"The lower end, {{low}}, gives the new upper end: {answer[1]:.3g}.",
        "This works because the formula uses only one estimated value, and always moves in one direction.",
    ]


carried = problem_kind(
    "interval-carried",
    "An interval for another quantity",
    stories=[
        {
            "wanted": "duration",
            "low": Given("the lower end", Between(0.1, 0.5, 0.005)),
            "text": "A fit to an outbreak in {place} gives the recovery rate γ a 95% interval of {low} to {high} per "
            "day. What is the 95% interval of the mean infectious period, in days?",
        },
        {
            "wanted": "doubling",
            "low": Given("the lower end", Between(0.05, 0.35, 0.005)),
            "text": "Early cases in {place} grow as e^(rt). A fit gives r a 95% interval of {low} to {high} per day. "
            "What is the 95% interval of the time in which cases double, in days?",
        },
        {
            "wanted": "susceptible",
            "low": Given("the lower end", Between(1.4, 9, 0.05)),
            "text": "A fit to an outbreak in {place} gives R₀ a 95% interval of {low} to {high}. An outbreak cannot "
            "grow if the susceptible share is below 1/R₀. What is the 95% interval of that share, in per cent?",
        },
    ],
    givens={
        "place": ["a school", "a prison", "a town", "a refugee camp"],
        "ratio": Between(1.2, 1.8, 0.02),
        "high": Given("the upper end", lambda low, ratio: float(f"{low * ratio:.3g}")),
    },
    answer=lambda low, high, wanted: (_FORMULAS[wanted][0] / high, _FORMULAS[wanted][0] / low),
    parts=["the lower end", "the upper end"],
    tolerance=0.01,
    mistakes=[
        Mistake(
            "keeps the order",
            lambda answer: answer[::-1],
            "Your first number is the larger one. Does this quantity rise or fall when the estimated value rises?",
        ),
        Mistake("no formula", lambda low, high: (low, high), "That is the interval that the question gives you."),
    ],
    hints=[
        "Write the formula that turns one estimated value into the quantity that is asked for.",
        "Every value in the interval gives one result. Which values give the smallest and the largest?",
    ],
    solution=_carried_steps,
)


def _growth_is_clear(first: int, second: int, apart: int, duration: float) -> bool:
    r = math.log(second / first) / apart
    wrong = (r * duration, 1 + r / duration, r + 1 / duration, math.exp(r * duration), math.exp(r), second / first)
    return 0.3 < r * duration < 3 and all_differ(*wrong, by=0.02)


def _growth_steps(first: int, second: int, apart: int, duration: float) -> list[str]:
    growth, gamma = math.log(second / first) / apart, 1 / duration
    return [
        f"Early on, I grows as e^(rt). So r = log({{second}}/{{first}}) / {{apart}} = {growth:.4g} per {{unit}}.",
        f"The recovery rate is γ = 1/{{duration}} = {gamma:.4g} per {{unit}}.",
        f"The growth rate is β − γ, so β = {growth:.4g} + {gamma:.4g} = {growth + gamma:.4g} per {{unit}}.",
        "R₀ = β/γ = {answer:.3g}.",
        f"If the infectious period were twice as long, the same counts would give {1 + 2 * growth * duration:.3g}. "
        "The counts alone cannot tell you which is right.",
    ]


growth = problem_kind(
    "growth-to-r0",
    "From early growth to R₀",
    stories=[
        {"disease": disease, "unit": unit, "duration": Given("the infectious period", duration, f"{unit}s")}
        for disease, unit, duration in [
            ("a new influenza", "day", Between(2, 5, 0.5)),
            ("a new coronavirus", "day", Between(5, 9, 0.5)),
            ("a fever of cattle", "week", Between(1.5, 4, 0.5)),
        ]
    ],
    givens={
        "first": Given("the first count", Between(12, 90)),
        "apart": Given("the time between the counts", Between(3, 12)),
        "ratio": Between(2, 14, 0.1),
        "second": Given("the second count", lambda first, ratio: round(first * ratio)),
    },
    require=_growth_is_clear,
    text="Early in an outbreak of {disease}, nearly every host is susceptible. The number who are infectious rises "
    "from {first} to {second} in {apart} {unit}s. Another study shows that a host is infectious for {duration} {unit}s "
    "on average. What is R₀, according to the SIR model?",
    answer=lambda first, second, apart, duration: 1 + np.log(second / first) / apart * duration,
    tolerance=0.01,
    mistakes=[
        Mistake("growth rate as beta", lambda answer: answer - 1, GROWTH_AS_BETA),
        Mistake("duration as gamma", lambda answer, duration: 1 + (answer - 1) / duration**2, DURATION_AS_GAMMA),
        Mistake(
            "beta for R0", lambda answer, duration: answer / duration, "That is β. One step is left, from β to R₀."
        ),
        Mistake(
            "straight line",
            lambda first, second, apart, duration: 1 + (second / first - 1) / apart * duration,
            "You treat the growth as a straight line. It is exponential, so the growth rate needs a logarithm.",
        ),
        Mistake(
            "equal intervals",
            lambda first, second, apart, duration: (second / first) ** (duration / apart),
            "That is the factor by which the cases grow during one infection. In the SIR model, the growth rate "
            "is β − γ. Start from that.",
        ),
    ],
    hints=[
        "The counts grow as e^(rt), so their ratio is e^(r × {apart}). Take a natural logarithm to find r.",
        "In the SIR model, the early growth rate is β − γ. The other study gives you γ.",
    ],
    solution=_growth_steps,
)


def _hump(peak: int, skew: float) -> Numbers:
    return tuple(round(peak * math.exp(-((math.log(t / 3) / skew) ** 2))) for t in range(1, 8))


prevalence = problem_kind(
    "prevalence-to-rate",
    "Prevalence, and the number who were ill",
    stories=[
        {"who": "passengers were ill with norovirus", "step": 1, "when": "once a day", "stay": Between(1.5, 3, 0.1)},
        {"who": "soldiers were in bed with influenza", "step": 2, "when": "every 2 days", "stay": Between(2.5, 5, 0.1)},
        {"who": "patients were in an Ebola ward", "step": 7, "when": "once a week", "stay": Between(8, 16, 0.2)},
    ],
    givens={
        "peak": Between(30, 200),
        "skew": Between(0.35, 0.45, 0.01),
        "counts": _hump,
        "cases": Given(
            "the number of people who were ill", lambda counts, step, stay: round(sum(counts) * step / stay)
        ),
    },
    require=lambda cases, peak: cases > 1.1 * peak,
    text="Through the whole of an outbreak, someone counted {when} how many {who}. The counts were {counts}. Let each "
    "count hold for every day until the next count. In all, {cases} different people were ill. At what rate per day "
    "does an ill person stop being ill? Use the mean time for which one person is ill.",
    answer=lambda counts, step, cases: cases / (sum(counts) * step),
    tolerance=0.01,
    mistakes=[
        Mistake("duration for rate", lambda answer: 1 / answer, "That is the mean time in days. Turn it into a rate."),
        Mistake(
            "ignores the spacing",
            lambda counts, step, cases: cases / sum(counts) if step > 1 else math.nan,
            "Each count stands for {step} days, so your rate is not per day.",
        ),
    ],
    hints=[
        "These counts are prevalence, so one person can be in several of them. Do not treat their sum as people.",
        "Work out the days of illness of all the people together. How many is that for one person?",
    ],
    solution=lambda counts, step, answer: [
        f"The counts add up to {sum(counts)}. They were made {{when}}, so there were {sum(counts)} × {{step}} = "
        f"{sum(counts) * step:,} days of illness in all.",
        f"These days are shared among {{cases}} people, so the mean time is {1 / answer:.3g} days.",
        "The rate is 1 divided by the mean time: {answer:.3g} per day.",
        "The number who were ill is an outside fact. You can use it in this way to test a fitted γ.",
    ],
)


def _totals_are_clear(totals: Numbers, week: int, percent: int) -> bool:
    """The total or the next week's cases can take the place of the new cases, with or without the share."""
    counts = [totals[week - 1], *np.diff(totals)[week - 2 : week]]
    return percent != 50 and all_differ(*(count * (percent / 100) ** power for count in counts for power in (-1, 0, 1)))


totals = problem_kind(
    "totals-to-infections",
    "From running totals to infections",
    stories=[
        {"disease": "dengue", "percent": Given("the share that is reported", Between(4, 25), "%")},
        {"disease": "measles", "percent": Given("the share that is reported", Between(20, 60), "%")},
        {"disease": "cholera", "percent": Given("the share that is reported", Between(10, 35), "%")},
    ],
    givens={
        "first": Between(15, 120),
        "factor": Between(1.2, 1.8, 0.05),
        "totals": lambda first, factor: tuple(accumulate(round(first * factor**n) for n in (0, 1, 2, 2.5, 1.7))),
        "week": [2, 3, 4, 5],
    },
    require=_totals_are_clear,
    text="A file gives the running total of reported cases of {disease} at the ends of weeks 1 to 5: {totals}. Only "
    "{percent}% of infections are reported, and there is no delay. How many infections were there during week {week}?",
    answer=lambda totals, week, percent: (totals[week - 1] - totals[week - 2]) / (percent / 100),
    tolerance=0.01,
    mistakes=[
        Mistake(
            "total as new cases",
            lambda totals, week, percent: totals[week - 1] / (percent / 100),
            "A running total includes all earlier weeks. How many cases were added in this week alone?",
        ),
        Mistake(
            "multiplies by the share",
            lambda answer, percent: answer * (percent / 100) ** 2,
            "There are more infections than reports, but your number is smaller. The reports are the {percent}%.",
        ),
        Mistake(
            "reported cases",
            lambda answer, percent: answer * percent / 100,
            "That is the number of reported cases. Only {percent}% of the infections were reported.",
        ),
        Mistake(
            "a week late",
            lambda totals, week, percent: (totals[week] - totals[week - 1]) / (percent / 100) if week < 5 else math.nan,
            "That is the week after. Each total belongs to the end of its week.",
        ),
    ],
    hints=[
        "Which two totals mark the beginning and the end of week {week}?",
        "The reported cases are the infections times the reporting fraction. Solve that for the infections.",
    ],
    solution=lambda totals, week, percent: [
        f"The total rose from {totals[week - 2]} to {totals[week - 1]} during week {{week}}, so "
        f"{totals[week - 1] - totals[week - 2]} new cases were reported.",
        f"They are {{percent}}% of the infections. Divide by {percent / 100:g} to get {{answer:,.0f}} infections.",
        f"For such a file, use `read_cases(..., cumulative=True)` and then `fit(..., reporting={percent / 100:g})`.",
    ],
)

register_practice("09", profile, carried, growth, prevalence, totals)
