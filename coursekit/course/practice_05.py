"""Practice for 05_sirs: waning, equilibria, waves, troughs and seasons."""

from typing import TYPE_CHECKING

import numpy as np

from ..exercises import Between, Given, Mistake, problem_kind, register_practice
from ..models import sirs
from .models_in_words import model_in_words

if TYPE_CHECKING:
    from ..plots.chart import Chart


def eigenvalue(R0: float, days: float, immune_days: float) -> complex:
    """Of the endemic SIRS state, from the trace and determinant of its Jacobian."""
    gamma, k = 1 / days, 1 / immune_days
    force = k * gamma * (R0 - 1) / (k + gamma)
    return complex(-(force + k) / 2, np.sqrt(force * (gamma + k) - (force + k) ** 2 / 4))


def waves_chart(R0: float, days: float, immune_days: float, people: int, waves: float) -> "Chart":
    from ..plots.chart import plain_chart

    I = (1 - 1 / R0) * days / (days + immune_days)
    model = sirs.replace(beta=R0 / days, gamma=1 / days, k=1 / immune_days, S=1 / R0, I=0.8 * I, R=1 - 1 / R0 - 0.8 * I)
    times = np.linspace(0, waves * 2 * np.pi / eigenvalue(R0, days, immune_days).imag, 300)
    return plain_chart(times, {"I": people * model.solve(times)["I"]}, "time (days)", "infectious (people)")


def immunity(low: float, high: float, step: float, unit: str) -> dict[str, object]:
    """The part of a story that says how long immunity lasts."""
    length = Given("the duration of immunity", Between(low, high, step), unit)
    return {"length": length, "unit": unit, "unit_days": {"weeks": 7, "years": 365}[unit]}


def infectious_days(low: int, high: int) -> Given:
    return Given("the duration of an infection", Between(low, high, 1), "days")


INFECTIONS = [
    {
        "infection": "a common cold",
        "R0": Given("R₀", Between(1.4, 2.8, 0.1)),
        "days": infectious_days(4, 8),
        **immunity(20, 70, 2, "weeks"),
    },
    {
        "infection": "influenza",
        "R0": Given("R₀", Between(1.3, 2.4, 0.1)),
        "days": infectious_days(3, 5),
        **immunity(2, 7, 0.5, "years"),
    },
    {
        "infection": "whooping cough",
        "R0": Given("R₀", Between(5, 14, 0.5)),
        "days": infectious_days(14, 24),
        **immunity(6, 15, 1, "years"),
    },
]
PEOPLE = Given("the size of the population", Between(100_000, 2_000_000, 10_000))

half_life = problem_kind(
    "waning-survey",
    "From a survey to a duration",
    stories=[
        {
            "immunity": "immunity to a stomach virus",
            "unit": "months",
            "time": Given("the time of the survey", Between(6, 24, 1), "months"),
        },
        {
            "immunity": "immunity from a whooping cough vaccine",
            "unit": "years",
            "time": Given("the time of the survey", Between(3, 9, 1), "years"),
        },
        {
            "immunity": "immunity that babies receive from their mothers",
            "unit": "weeks",
            "time": Given("the time of the survey", Between(10, 18, 1), "weeks"),
            "left": Given("the share that is still immune", Between(30, 62, 1), "%"),
        },
    ],
    givens={"left": Given("the share that is still immune", Between(15, 80, 1), "%")},
    text="A study follows the loss of {immunity}. Everybody in it is immune at the start. After {time} {unit}, {left}% "
    "are still immune. Assume a constant rate of loss. Find the mean duration of immunity and its half-life, both in "
    "{unit}.",
    answer=lambda time, left: (-time / np.log(left / 100), -time * np.log(2) / np.log(left / 100)),
    parts=["mean", "half-life"],
    tolerance=0.01,
    mistakes=[
        Mistake(
            "straight line",
            lambda time, left: (time / (1 - left / 100), time * np.log(2) / (1 - left / 100)),
            "You divided the share lost by the time to get k. But the group shrinks, so the loss is exponential and "
            "not a straight line.",
        ),
        Mistake(
            "share lost for share left",
            lambda time, left: (-time / np.log(1 - left / 100), -time * np.log(2) / np.log(1 - left / 100)),
            "e^(−kt) is the share that is still immune. You used the share that has lost immunity.",
        ),
        Mistake(
            "half of the mean",
            lambda answer: (answer[0], answer[0] / 2),
            "The mean is right. But the half-life is not half of the mean. It is the time at which e^(−kt) is 1/2.",
        ),
    ],
    hints=[
        "The share that is still immune is e^(−kt). Take logarithms to find k.",
        "The mean comes directly from k. For the half-life, find the time at which that share is one half.",
    ],
    solution=lambda time, left, unit, answer: [
        f"The share that is still immune is e^(−kt), so e^(−k × {time}) = {left / 100}.",
        f"Take logarithms: −k × {time} = −{-np.log(left / 100):.4f}. So k = {1 / answer[0]:.4g} per {unit[:-1]}.",
        f"The mean duration is 1/k = {answer[0]:.3g} {unit}.",
        f"The half-life is ln 2 / k = {answer[1]:.3g} {unit}. It is shorter than the mean, because a few people stay "
        "immune for a very long time.",
    ],
)

endemic_level = problem_kind(
    "waning-endemic-level",
    "Prevalence and incidence at the equilibrium",
    stories=INFECTIONS,
    givens={"people": PEOPLE},
    # If R₀ is 2, S equals 1 − S. If the two durations have the same number, 365 × I can equal R.
    require=lambda R0, days, length: R0 != 2 and days != length,
    text="In a city of {people} people, {infection} is at the endemic equilibrium of an SIRS model. Take R₀ as {R0}. "
    "On average, an infection lasts {days} days and immunity lasts {length} {unit}. How many people are infectious at "
    "any moment, and how many new infections are there in a year? A year has 365 days.",
    answer=lambda people, R0, days, length, unit_days: (
        people * (1 - 1 / R0) * days / (days + length * unit_days),
        people * (1 - 1 / R0) * 365 / (days + length * unit_days),
    ),
    parts=["infectious", "new infections in a year"],
    tolerance=0.01,
    mistakes=[
        Mistake(
            "units not converted",
            lambda people, R0, days, length: (
                people * (1 - 1 / R0) * days / (days + length),
                people * (1 - 1 / R0) * 365 / (days + length),
            ),
            "You used the duration of immunity as if it were in days. It is in {unit}.",
        ),
        Mistake(
            "counts each day of illness",
            lambda people, R0, days, length, unit_days: (
                people * (1 - 1 / R0) * days / (days + length * unit_days) * np.array([1, 365])
            ),
            "The first number is right. The second counts each case once for every day that it lasts. Use a flow.",
        ),
    ],
    hints=[
        "Turn both durations into rates per day. Then balance the flows of I to find S, and the flows of R to relate R "
        "to I.",
        "Use S + I + R = 1 to find I. At the equilibrium, new infections equal recoveries.",
    ],
    solution=lambda people, R0, days, length, unit_days, answer: [
        f"The rates per day are γ = 1/{days} and k = 1/{length * unit_days:g}.",
        f"Each case causes exactly one more, so S = 1/R₀ = {1 / R0:.4f}. The other {1 - 1 / R0:.4f} of the population "
        "is in I or R.",
        f"Recoveries equal losses of immunity, so γI = kR and R = {length * unit_days / days:.4g} × I.",
        f"So I = {1 - 1 / R0:.4f} / (1 + {length * unit_days / days:.4g}) = {answer[0] / people:.4g}, which is "
        f"{answer[0]:.1f} people.",
        f"New infections equal recoveries, which are {answer[0]:.1f} / {days} a day. In 365 days, that makes "
        f"{answer[1]:.0f}.",
    ],
)

_SIRS_IN_WORDS = (
    "An SIRS model uses shares of the population. New infections happen at βSI, infections end at γI, and immunity is "
    "lost at kR. Per day, β = {beta}, γ = {gamma} and k = {k}. "
)
_DERIVE = " Derive the endemic equilibrium by balancing the flows. What is I there, as a share of the population?"

new_equilibrium = problem_kind(
    "waning-derive-equilibrium",
    "Derive the equilibrium of a new model",
    stories=[
        {
            "v": Given("the vaccination rate", Between(0.001, 0.02, 0.001), "per day"),
            "no_immunity": 0,
            "change": "vaccination",
            "text": _SIRS_IN_WORDS
            + "There is one change: susceptible people are vaccinated, and move to R, at vS. Here v = {v} per day."
            + _DERIVE,
        },
        {
            "v": 0,
            "no_immunity": Given("the share that gains no immunity", Between(20, 70, 5), "%"),
            "change": "the people who gain no immunity",
        },
    ],
    givens={
        "beta": Given("the transmission rate", Between(0.4, 1.2, 0.05), "per day"),
        "gamma": Given("the recovery rate", Between(0.1, 0.3, 0.01), "per day"),
        "k": Given("the rate of losing immunity", Between(0.003, 0.03, 0.001), "per day"),
    },
    require=lambda beta, gamma, k, v, no_immunity: (
        beta / gamma * k / (k + v) > 1.2 and beta != 2 * gamma and v != k and no_immunity != 50
    ),
    text=_SIRS_IN_WORDS
    + "There is one change: when their infection ends, {no_immunity}% of people gain no immunity, and go directly back "
    "to S. The others go to R." + _DERIVE,
    answer=lambda beta, gamma, k, v, no_immunity: (
        (k * (1 - gamma / beta) - v * gamma / beta) / (k + (1 - no_immunity / 100) * gamma)
    ),
    tolerance=0.01,
    mistakes=[
        Mistake(
            "plain SIRS",
            lambda beta, gamma, k: k * (1 - gamma / beta) / (k + gamma),
            "That is the equilibrium of the lesson's model. Balance the flows of R again, and remember {change}.",
        ),
        Mistake("S for I", lambda beta, gamma: gamma / beta, "That is S at the equilibrium. Use it to find I."),
        Mistake(
            "vaccination as recovery",
            lambda beta, gamma, k, v: k * (1 - (gamma + v) / beta) / (k + gamma) if v else np.nan,
            "That is the lesson's formula with the vaccination rate added to γ in S*. But vaccination does not "
            "change dI/dt. It belongs in the balance of the flows into and out of R.",
        ),
    ],
    hints=[
        "Draw the diagram. Balance the flows into and out of I first. Has the change affected them?",
        "Now balance the flows into and out of R. Replace R by 1 − S − I, and solve for I.",
    ],
    solution=lambda beta, gamma, k, v, no_immunity, answer: [
        f"The flows of I have not changed. βSI = γI gives S = {gamma} / {beta} = {gamma / beta:.4f}.",
        f"The flow into R is γI + vS = {gamma} × I + {v * gamma / beta:.4g}."
        if v
        else f"Only {100 - no_immunity}% of the flow γI goes to R, so the flow into R is "
        f"{(1 - no_immunity / 100) * gamma:.4g} × I.",
        f"The flow out of R is kR = k × (1 − S − I) = {k * (1 - gamma / beta):.4g} − {k} × I.",
        f"Set the two equal, and collect the terms with I: {k + (1 - no_immunity / 100) * gamma:.4g} × I = "
        f"{k * (1 - gamma / beta) - v * gamma / beta:.4g}.",
        f"So I = {answer:.4g}. Without the change it would be {k * (1 - gamma / beta) / (k + gamma):.4g}, although S "
        "would be the same.",
    ],
)

read_eigenvalues = problem_kind(
    "waning-eigenvalues",
    "Read a pair of eigenvalues",
    stories=[
        {"unit": "day", "b": Given("the imaginary part", Between(0.008, 0.06, 0.001))},
        {"unit": "week", "b": Given("the imaginary part", Between(0.05, 0.4, 0.005))},
        {"unit": "year", "b": Given("the imaginary part", Between(1.2, 9, 0.1))},
    ],
    givens={
        "damping": Between(0.04, 0.25, 0.01),
        "fade": Given("the size of the real part", lambda b, damping: float(f"{b * damping:.2g}")),
        "gap": Given("the height of the first peak above the equilibrium", Between(40, 400, 10)),
    },
    text="A model counts time in {unit}s. Its endemic equilibrium has the eigenvalues −{fade} ± {b}i. At the peak of "
    "one small wave, there are {gap} more cases than at the equilibrium. How many {unit}s later is the next peak, and "
    "how many cases above the equilibrium is it?",
    answer=lambda fade, b, gap: (2 * np.pi / b, gap * np.exp(-fade * 2 * np.pi / b)),
    parts=["period", "cases above the equilibrium"],
    tolerance=0.02,
    mistakes=[
        Mistake(
            "forgets 2 pi",
            lambda fade, b, gap: (1 / b, gap * np.exp(-fade / b)),
            "Your period is 1/b. By how much must bt increase for a cosine to repeat itself?",
        ),
        Mistake(
            "waves grow",
            lambda fade, b, gap: (2 * np.pi / b, gap * np.exp(fade * 2 * np.pi / b)),
            "The period is right. But the real part is negative, so the waves shrink.",
        ),
        Mistake(
            "waves keep their height",
            lambda b, gap: (2 * np.pi / b, gap),
            "The period is right. Your second peak is as high as the first, but the real part makes the waves shrink.",
        ),
        Mistake(
            "one unit of time",
            lambda fade, b, gap: (2 * np.pi / b, gap * np.exp(-fade)),
            "Your second number is the size of the waves after one {unit}. The next peak comes after one period.",
        ),
        Mistake(
            "half a wave",
            lambda fade, b, gap: (np.pi / b, gap * np.exp(-fade * np.pi / b)),
            "That is the time to the next trough. By how much must bt increase for a cosine to repeat itself?",
        ),
    ],
    hints=[
        "With eigenvalues a ± bi, the gap is proportional to e^(at) × cos(bt). Which factor makes the waves?",
        "After one period, the cosine is the same as before. What has happened to the other factor?",
    ],
    solution=lambda fade, b, gap, unit, answer: [
        f"The gap is proportional to e^(at) × cos(bt), with a = −{fade} and b = {b}.",
        f"The cosine repeats when bt increases by 2π. So the period is 2π / {b} = {answer[0]:.4g} {unit}s.",
        f"In that time, the gap is multiplied by e^(−{fade} × {answer[0]:.4g}) = {answer[1] / gap:.4f}.",
        f"The next peak is {gap} × {answer[1] / gap:.4f} = {answer[1]:.3g} cases above the equilibrium. The waves "
        "shrink, so the equilibrium is stable.",
    ],
)

read_waves = problem_kind(
    "waning-read-waves",
    "Read the waves in a time course",
    stories=[{"place": "city"}, {"place": "province"}, {"place": "large island"}],
    givens={
        "people": Between(200_000, 3_000_000, 5000),
        "R0": Between(1.5, 4, 0.1),
        "days": Between(2, 9, 1),
        "immune_days": Between(200, 3000, 10),
        "waves": Between(2.8, 3.9, 0.1),
        "b": lambda R0, days, immune_days: eigenvalue(R0, days, immune_days).imag,
        "level": lambda people, R0, days, immune_days: people * (1 - 1 / R0) * days / (days + immune_days),
    },
    require=lambda R0, days, immune_days, b: eigenvalue(R0, days, immune_days).real > -0.13 * b,
    text="The figure shows an SIRS model of an infection in a {place} of {people} people. Read two things from it. "
    "What share of the population will be infectious at the endemic equilibrium? And what is b, per day, in the "
    "eigenvalues a ± bi of that equilibrium? Each answer must be within 7% of its true value, so a careful reading "
    "by eye is enough.",
    figure=waves_chart,
    answer=lambda level, people, b: (level / people, b),
    parts=["share infectious", "b"],
    tolerance=0.07,
    mistakes=[
        Mistake(
            "period for b",
            lambda level, people, b: (level / people, 2 * np.pi / b),
            "The share is right. Your second number is the period. Use it to find b.",
        ),
        Mistake(
            "forgets 2 pi",
            lambda level, people, b: (level / people, b / (2 * np.pi)),
            "The share is right. Your second number is 1 divided by the period, but cos(bt) repeats when bt increases "
            "by 2π.",
        ),
        Mistake(
            "half a wave",
            lambda level, people, b: (level / people, 2 * b),
            "The share is right. Your period is only about half of a wave. Measure from one peak to the next peak, "
            "and not from day 0 or from a trough.",
        ),
        Mistake(
            "count for share",
            lambda level, b: (level, b),
            "b is right. Your first number is a count of people, but the question asks for a share.",
        ),
    ],
    hints=[
        "The waves move above and below the equilibrium. At which height would the curve become flat?",
        "Measure the time from the first peak to the third, and divide by two. How is b related to that period?",
    ],
    solution=lambda level, people, b, answer: [
        f"The waves shrink towards a level of about {level:.0f} people. As a share, that is {level:.0f} / {people} = "
        f"{answer[0]:.2g}.",
        f"From the first peak to the third is about {4 * np.pi / b:.0f} days. That is two waves, so the period is "
        f"about {2 * np.pi / b:.0f} days.",
        f"The period is 2π/b, so b = 2π / {2 * np.pi / b:.0f} = {b:.3g} per day.",
    ],
)

last_case = problem_kind(
    "waning-last-case",
    "When should you stop trusting the model?",
    stories=[{"place": "an island town"}, {"place": "a remote valley"}, {"place": "a remote city"}],
    givens={
        "people": Given("the size of the population", Between(20_000, 900_000, 10_000)),
        "prevalence": Given("the share that is infectious", Between(0.1, 0.9, 0.1), "%"),
        "R0": Given("R₀", Between(1.6, 3, 0.1)),
        "S": Given("the susceptible share", Between(0.06, 0.35, 0.01), "share"),
        "days": infectious_days(3, 12),
    },
    # No epidemic takes S below the value that the final-size equation gives.
    # In the gap, the rate βS alone gives the right answer, or log₁₀ gives the same as leaving out new infections.
    require=lambda R0, S: (0.25 < R0 * S < 0.48 or 0.59 < R0 * S < 0.7) and np.log(S) > -R0 * (1 - S),
    text="An epidemic is ending in {place} with {people} people and no visitors. Today, {prevalence}% of them are "
    "infectious. R₀ is {R0}, and an infection lasts {days} days on average. Assume that the susceptible share stays at "
    "{S}, so that dI/dt = (βS − γ) × I gives exponential decay. After how many days does the model have only one "
    "infectious person left?",
    answer=lambda people, prevalence, R0, S, days: np.log(people * prevalence / 100) * days / (1 - R0 * S),
    tolerance=0.015,
    mistakes=[
        Mistake(
            "no new infections",
            lambda people, prevalence, days: np.log(people * prevalence / 100) * days,
            "You counted only the recoveries. There are still some new infections, so I falls more slowly.",
        ),
        Mistake(
            "starts from everybody",
            lambda people, R0, S, days: np.log(people) * days / (1 - R0 * S),
            "That is the time if almost everybody were infectious today. Only {prevalence}% are, which is {prevalence} "
            "in every 100.",
        ),
    ],
    hints=[
        "Find γ from the duration, and β from R₀. At what rate does I decay?",
        "How many people are infectious today? Write their exponential decay, set it equal to 1, and take logarithms.",
    ],
    solution=lambda people, prevalence, R0, S, days, answer: [
        f"Per day, γ = 1/{days} = {1 / days:.4f} and β = R₀ × γ = {R0 / days:.4f}. So βS − γ = "
        f"−{(1 - R0 * S) / days:.4f}.",
        f"Today, {people * prevalence / 100:.0f} people are infectious. After t days there are "
        f"{people * prevalence / 100:.0f} × e^(−{(1 - R0 * S) / days:.4f} × t).",
        f"This equals 1 when t = ln({people * prevalence / 100:.0f}) / {(1 - R0 * S) / days:.4f} = {answer:.1f} days.",
        "At about that time, a real population would lose the infection. Any later wave in the model grows from a "
        "fraction of a person.",
    ],
)

season = problem_kind(
    "waning-season",
    "Can cases grow in this season?",
    stories=[
        {
            "infection": "influenza",
            "beta": Given("the average transmission rate", Between(0.35, 0.7, 0.01), "per day"),
            "days": infectious_days(3, 5),
        },
        {
            "infection": "a common cold",
            "beta": Given("the average transmission rate", Between(0.25, 0.45, 0.01), "per day"),
            "days": infectious_days(5, 8),
        },
    ],
    givens={
        "amplitude": Given("the amplitude", Between(0.1, 0.4, 0.01), "share"),
        "day": Given("the day of the year", Between(15, 350, 1)),
        "S": Given("the susceptible share", Between(0.3, 0.8, 0.01), "share"),
    },
    text="For {infection}, the transmission rate on day t is β × (1 + {amplitude} × cos(2πt/365)), where β = {beta} "
    "per day and day 0 is midwinter. An infection lasts {days} days on average. On day {day}, the susceptible share is "
    "{S}. How many new cases would each case cause under the conditions of that day?",
    answer=lambda beta, amplitude, day, days, S: beta * (1 + amplitude * np.cos(2 * np.pi * day / 365)) * days * S,
    tolerance=0.01,
    mistakes=[
        Mistake(
            "no season",
            lambda beta, days, S: beta * days * S,
            "You used the average transmission rate. Use the rate on day {day}.",
        ),
        Mistake(
            "degrees for radians",
            lambda beta, amplitude, day, days, S: (
                beta * (1 + amplitude * np.cos(np.radians(2 * np.pi * day / 365))) * days * S
            ),
            "That is the value for midwinter, when the cosine is 1. Check that you have the cosine of 2π × {day}/365, "
            "in radians and not degrees.",
        ),
        Mistake(
            "everybody susceptible",
            lambda beta, amplitude, day, days: beta * (1 + amplitude * np.cos(2 * np.pi * day / 365)) * days,
            "That would be right if everybody were susceptible. Only a share {S} is.",
        ),
    ],
    hints=[
        "First find the transmission rate on that day. In Python, use `np.cos` and `np.pi`.",
        "How many people does one case infect in a day, when only some are susceptible? For how many days?",
    ],
    solution=lambda beta, amplitude, day, days, S, answer: [
        f"On day {day}, cos(2π × {day}/365) = {np.cos(2 * np.pi * day / 365):.4f}.",
        f"So the transmission rate is {beta} × (1 + {amplitude} × ({np.cos(2 * np.pi * day / 365):.4f})) = "
        f"{answer / days / S:.4f} per day.",
        f"One case infects {answer / days / S:.4f} × {S} people a day, for {days} days. That makes {answer:.3f} new "
        "cases.",
        "This is above 1, so the number of cases is growing."
        if answer > 1
        else "This is not above 1, so the number of cases is not growing.",
    ],
)

keep_vaccinating = problem_kind(
    "waning-daily-doses",
    "Vaccinate as fast as immunity wanes",
    stories=[{name: value for name, value in story.items() if name != "days"} for story in INFECTIONS],
    givens={"people": PEOPLE},
    require=lambda R0: R0 != 2,  # there, R₀ − 1 is 1, and S equals 1 − S
    text="A country of {people} people is free of {infection}, for which R₀ is {R0}. A vaccine gives complete "
    "immunity, which lasts {length} {unit} on average. Only susceptible people are vaccinated. How many doses a day "
    "are needed to hold the immune share exactly at the herd immunity threshold? Leave out births and deaths. A year "
    "has 365 days.",
    answer=lambda people, R0, length, unit_days: people * (1 - 1 / R0) / (length * unit_days),
    tolerance=0.01,
    mistakes=[
        Mistake(
            "everybody immune",
            lambda people, length, unit_days: people / (length * unit_days),
            "That would keep everybody immune. The threshold is lower than that.",
        ),
        Mistake(
            "number for flow",
            lambda people, R0: people * (1 - 1 / R0),
            "That is the number who must be immune. How many of them lose their immunity each day?",
        ),
        Mistake(
            "rate times everybody",
            lambda people, R0, length, unit_days: people * (R0 - 1) / (length * unit_days),
            "That is k × (R₀ − 1) times the whole population. But k × (R₀ − 1) is the rate of vaccination for each "
            "susceptible person, and at the threshold only some people are susceptible.",
        ),
        Mistake(
            "rate for doses",
            lambda R0, length, unit_days: (R0 - 1) / (length * unit_days),
            "That is the vaccination rate for one susceptible person. The question asks for the doses in the "
            "whole country.",
        ),
    ],
    hints=[
        "How many people must be immune?",
        "Their number is steady when the flow in equals the flow out. What is the flow out, per day?",
    ],
    solution=lambda people, R0, length, unit_days, answer: [
        f"The threshold is 1 − 1/{R0} = {1 - 1 / R0:.4f}, which is {people * (1 - 1 / R0):.0f} people.",
        f"Immunity lasts {length * unit_days:g} days, so k = 1/{length * unit_days:g} per day.",
        f"Each day, {people * (1 - 1 / R0):.0f} / {length * unit_days:g} = {answer:.1f} people lose their immunity.",
        "Vaccination must replace them, so that is the number of doses a day. It cannot stop while the infection can "
        "be imported.",
    ],
)

waning_model = model_in_words(
    "waning-in-words",
    "A model with waning, from words",
    one_of=["waning", "fading vaccine"],
    plus=["waning", "latency", "fatal", "isolation", "carriers", "births", "imports"],
)

register_practice(
    "05",
    waning_model,
    half_life,
    endemic_level,
    new_equilibrium,
    read_eigenvalues,
    read_waves,
    last_case,
    season,
    keep_vaccinating,
)
