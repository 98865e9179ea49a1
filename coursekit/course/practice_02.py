"""Practice for 02_sirv: vaccination as a flow, counting infections, failed doses and delay."""

from functools import lru_cache

import numpy as np

from ..core.parameters import Schedule
from ..exercises import Between, Given, Mistake, problem_kind, register_practice
from ..models import sirv
from ..ode.run import Run
from ..plots.chart import Chart, plain_chart
from .models_in_words import model_in_words
from .outbreak_charts import SIZES
from .practice_01 import DAYS_IN, PLACES, rounded


def campaign(people: float, beta: float, gamma: float, v: float, start: float = 0) -> Run:
    model = sirv.replace(S=people - 5, I=5, beta=beta, gamma=gamma, v=Schedule({0: 0, start: v}))
    return model.solve([0, 30])


@lru_cache(256)
def cases(people: float, beta: float, gamma: float, v: float, start: float = 0) -> float:
    return float(campaign(people, beta, gamma, v, start).infections[-1])


@lru_cache(256)
def charted(R0: float, v: float) -> Run:
    """The outbreak in proportions, which serves every size of population."""
    return sirv.replace(S=0.99, I=0.01, beta=R0, v=v).solve(np.linspace(0, 10, 201))


def moved(people: float, R0: float, v: float, week: float, route: str) -> float:
    run = charted(R0, v)
    return people * float(np.interp(week, run.t, run.total(route)))


def readings_differ(R0: float, v: float, week: float) -> bool:
    """Whether the totals that a student may read from the chart are large enough, and can be told apart."""
    infected, vaccinated, recovered = (moved(1, R0, v, week, route) for route in ("S -> I", "S -> R", "I -> R"))
    return infected > max(0.35, 1.2 * vaccinated) and abs(recovered / vaccinated - 1) > 0.1


def campaign_chart(people: float, R0: float, v: float) -> Chart:
    run = charted(R0, v)
    curves = {"S": people * run["S"], "R": people * run["R"], "vaccinated so far": people * run.total("S -> R")}
    return plain_chart(run.t, curves, "time (weeks)", "people")


def chart_steps(people: float, R0: float, v: float, week: float, answer: float) -> list[str]:
    vaccinated = moved(people, R0, v, week, "S -> R")
    first, fall = 0.99 * people, answer + vaccinated
    return [
        f"S falls from about {first:,.0f} at the start to about {first - fall:,.0f} at week {week:g}. "
        f"So about {fall:,.0f} people have left S.",
        f"Two arrows leave S. The chart shows that about {vaccinated:,.0f} people have left by vaccination.",
        f"The others were infected: about {answer:,.0f} people.",
    ]


register_practice(
    "02",
    problem_kind(
        "sirv-change-now",
        "How fast is S falling?",
        stories=PLACES,
        givens={
            "unit": ["day", "week"],
            "force": Between(0.02, 0.2, 0.01),
            "ill_share": Between(0.02, 0.12, 0.01),
            "S": Given("the number susceptible", lambda size: round(0.6 * size)),
            "I": Given("the number infectious", lambda size, ill_share: round(ill_share * size)),
            "beta": Given("the transmission rate", lambda force, I, unit: rounded(force * DAYS_IN[unit] / I)),
            "wait": Given("the mean wait for a dose", Between(5, 40, 1), "days"),
        },
        require=lambda force, ill_share, beta, I, wait, unit: (
            force / ill_share < 2  # infections per case per day
            and wait != 7  # a wait of one week equals its own rate
            and abs(beta * I * wait / DAYS_IN[unit] - 1) > 0.1  # the two flows differ
        ),
        text="An outbreak in {place} follows the SIRv model, with β = {beta} per host per {unit}. "
        "Now {S} {hosts} are susceptible and {I} are infectious. "
        "If there were no infection, a susceptible host would wait {wait} days on average to be vaccinated. "
        "What is dS/dt now, in {hosts} per {unit}?",
        answer=lambda S, I, beta, wait, unit: -beta * S * I - S * DAYS_IN[unit] / wait,
        tolerance=0.01,
        mistakes=[
            Mistake(
                "no vaccination",
                lambda S, I, beta: -beta * S * I,
                "That is the flow of infections alone. Two arrows leave S.",
            ),
            Mistake(
                "no infection",
                lambda S, wait, unit: -S * DAYS_IN[unit] / wait,
                "That is the flow of vaccinations alone. Two arrows leave S.",
            ),
            Mistake(
                "wait for rate",
                lambda S, I, beta, wait: -beta * S * I - S * wait,
                "You used the mean wait as v. A rate is 1 divided by the mean wait.",
            ),
        ],
        hints=[
            "Turn the mean wait into the rate v, in the same unit of time as β.",
            "Calculate the flow along each arrow that leaves S. Remember the sign.",
        ],
        solution=lambda S, I, beta, wait, unit, answer: [
            f"The mean wait is {wait / DAYS_IN[unit]:.4g} {unit}s. "
            f"So v is 1 divided by that: {DAYS_IN[unit] / wait:.4g} per {unit}.",
            f"Vaccinations: vS = {DAYS_IN[unit] / wait:.4g} × {S} = {S * DAYS_IN[unit] / wait:.5g} per {unit}.",
            f"Infections: βSI = {beta:g} × {S} × {I} = {beta * S * I:.5g} per {unit}.",
            f"Both flows leave S, so both have a minus sign: dS/dt = {answer:.5g} per {unit}.",
        ],
    ),
    problem_kind(
        "sirv-prevented-from-records",
        "Count the infections prevented",
        stories=PLACES,
        givens={
            "left_share": Between(0.02, 0.15, 0.01),
            "dosed_share": Between(0.3, 0.6, 0.01),
            "ill_share": Between(0.75, 0.95, 0.01),
            "first": Given("S at the start", lambda size: size),
            "last": Given("S at the end", lambda size, left_share: round(size * left_share)),
            "doses": Given("the number of doses", lambda size, dosed_share: 20 * round(size * dosed_share / 20)),
            "works": Given("the share of doses that work", Between(60, 90, 5), "%"),
            "baseline": Given("the infections without a campaign", lambda size, ill_share: round(size * ill_share)),
        },
        require=lambda first, last, doses, works, baseline: (
            baseline - first + last + doses * works / 100 > 0.15 * first
        ),
        text="During an outbreak in {place}, the number of susceptible {hosts} fell from {first} to {last}. "
        "A campaign gave {doses} doses to susceptible "
        "{hosts}. Of these doses, {works}% gave full immunity and the rest did nothing. "
        "A model says that there would have been {baseline} new infections "
        "without the campaign. How many infections did the campaign prevent?",
        answer=lambda first, last, doses, works, baseline: baseline - (first - last - doses * works / 100),
        tolerance=0.01,
        mistakes=[
            Mistake(
                "difference of S",
                lambda first, last, baseline: baseline - (first - last),
                "You counted everyone who left S as infected. Some left by vaccination.",
            ),
            Mistake(
                "every dose works",
                lambda first, last, doses, baseline: baseline - (first - last - doses),
                "That is right only if every dose works. A failed dose does not move anyone out of S.",
            ),
            Mistake(
                "infections, not prevented",
                lambda first, last, doses, works: first - last - doses * works / 100,
                "That is the number infected with the campaign. Compare it with the number without.",
            ),
            Mistake(
                "protected, not prevented",
                lambda doses, works: doses * works / 100,
                "That is the number whom the vaccine made immune. To find what was prevented, compare the infections "
                "with and without the campaign.",
            ),
        ],
        hints=[
            "How many hosts left S? How many of those left because a dose worked?",
            "Everyone else who left S was infected. What do you compare that number with?",
        ],
        solution=lambda first, last, doses, works, baseline, answer: [
            f"{first:,} − {last:,} = {first - last:,} hosts left S.",
            f"The doses that worked moved {doses:,} × {works / 100:g} = {doses * works / 100:,.0f} of them.",
            f"The other {baseline - answer:,.0f} were infected.",
            f"Without the campaign there would have been {baseline:,} infections. "
            f"So it prevented {baseline:,} − {baseline - answer:,.0f} = {answer:,.0f}.",
        ],
    ),
    problem_kind(
        "sirv-read-campaign",
        "Read the chart of a campaign",
        givens={
            "people": [*SIZES, 60000, 80000, 100000, 150000, 200000, 300000],
            "R0": Between(4, 6, 0.1),
            "v": Between(0.2, 0.36, 0.02),
            "week": Given("the time", [2, 3], "weeks"),
            "disease": ["a new cough", "a new fever", "a gut infection", "an eye infection", "a new virus"],
            "place": ["a town", "a district", "a camp", "a valley"],
            "stated": Given("the size of the population", lambda people: people),
        },
        require=readings_differ,
        text="The chart shows an SIRv model of {disease} among {stated} people in {place}, with a campaign in which "
        "every dose works. "
        "How many new infections have there been by week {week}? Your answer may be up to 8% from the true value.",
        figure=campaign_chart,
        answer=lambda people, R0, v, week: moved(people, R0, v, week, "S -> I"),
        tolerance=0.08,
        mistakes=[
            Mistake(
                "vaccinated counted as cases",
                lambda people, R0, v, week, answer: answer + moved(people, R0, v, week, "S -> R"),
                "That is about everyone who has left S, so it counts the vaccinated as cases.",
            ),
            Mistake(
                "reads R",
                lambda people, R0, v, week: moved(people, R0, v, week, "S -> R") + moved(people, R0, v, week, "I -> R"),
                "That is about the value of R. It includes the vaccinated, and leaves out the people who are still "
                "infectious.",
            ),
            Mistake(
                "only the recovered",
                lambda people, R0, v, week: moved(people, R0, v, week, "I -> R"),
                "That is about the number who have recovered. It leaves out the people who are still infectious.",
            ),
            Mistake(
                "the whole epidemic",
                lambda people, R0, v: moved(people, R0, v, 10, "S -> I"),
                "That is about the number of infections by the end of the chart. The question asks about week {week}.",
            ),
        ],
        hints=[
            "Read from the chart how many people have left S by that week.",
            "They left along two arrows. The chart gives you the total for one of the two.",
        ],
        solution=chart_steps,
    ),
    problem_kind(
        "sirv-rate-with-failures",
        "Allow for doses that fail",
        givens={
            "hosts": ["children in a district", "dogs in a city", "cattle in a region", "students at a university"],
            "works": Given("the share of doses that work", Between(55, 90, 5), "%"),
            "goal": Given("the share to be made immune", Between(40, 90, 5), "%"),
            "days": Given("the time available", Between(10, 60, 1), "days"),
        },
        # Keep out the draws in which two different methods give one number.
        require=lambda works, goal: goal not in (50, works) and abs(goal / works / np.log(1 - goal / 100) + 1) > 0.05,
        text="An infection is expected to reach the {hosts} in {days} days. All of them are susceptible now. "
        "A campaign gives doses to each susceptible "
        "host at the rate v. Of the doses, {works}% give full immunity. "
        "A host whose dose fails stays in S, and may get another. "
        "What v, per week, makes {goal}% of the hosts immune before the infection arrives?",
        answer=lambda works, goal, days: -np.log(1 - goal / 100) / (works / 100 * days / 7),
        tolerance=0.01,
        mistakes=[
            Mistake(
                "constant doses",
                lambda works, goal, days: goal / works / (days / 7),
                "That would be right if the same number of doses were given every week. "
                "The flow becomes smaller as S falls.",
            ),
            Mistake(
                "every dose works",
                lambda goal, days: -np.log(1 - goal / 100) / (days / 7),
                "That is enough only if every dose works.",
            ),
        ],
        hints=[
            "With nobody infectious, only one arrow leaves S. At what rate does one host leave along it?",
            "As in section 1 of lesson 01, the share still in S is e^(−rate × time). "
            "What share may be left? Use a logarithm to find the rate.",
        ],
        solution=lambda works, goal, days, answer: [
            f"With nobody infectious, dS/dt = −pvS, where p = {works / 100:g}. "
            "So the share still susceptible is e^(−pvt).",
            f"The time is t = {days:g}/7 = {days / 7:.4g} weeks. By then only a share {1 - goal / 100:.2f} may still "
            "be susceptible.",
            f"Take the natural logarithm: pvt = −ln({1 - goal / 100:.2f}) = {-np.log(1 - goal / 100):.4f}.",
            f"Divide by p and by t: v = {answer:.4g} per week.",
        ],
    ),
    problem_kind(
        "sirv-cost-of-delay",
        "The cost of a delay",
        stories=PLACES,
        givens={
            "rough_R0": Between(2.5, 5, 0.1),
            # Feedback solves the model many times for each Given, so only the campaign's values are wrapped.
            "people": lambda size: size,
            "gamma": [0.7, 1, 1.4],
            "beta": lambda rough_R0, gamma, people: rounded(rough_R0 * gamma / people),
            "v": Given("the vaccination rate", Between(0.15, 0.45, 0.05), "per week", usual=0.5),
            "start": Given("the delay", Between(0.5, 2, 0.25), "weeks"),
        },
        text="Use the computer for this problem. In {place} with {people} {hosts}, 5 are infectious and the rest are "
        "susceptible. The outbreak follows "
        "`models.sirv`, with β = {beta} per host per week and γ = {gamma} per week. "
        "A campaign with v = {v} per week could start at week 0, "
        "but it starts at week {start}. How many more new infections are there by week 30 because of this delay?",
        answer=lambda people, beta, gamma, v, start: (
            cases(people, beta, gamma, v, start) - cases(people, beta, gamma, v)
        ),
        tolerance=0.01,
        mistakes=[
            Mistake(
                "one run",
                cases,
                "That is the number of infections with the late campaign. "
                "Compare it with the campaign that starts at week 0.",
            ),
            Mistake(
                "wrong baseline",
                lambda people, beta, gamma, v, start: (
                    cases(people, beta, gamma, 0) - cases(people, beta, gamma, v, start)
                ),
                "That compares the late campaign with no campaign. The question compares it with an immediate one.",
            ),
            Mistake(
                "the lesson's recovery rate",
                lambda people, beta, gamma, v, start: (
                    cases(people, beta, 1, v, start) - cases(people, beta, 1, v) if gamma != 1 else np.nan
                ),
                "That is the result with γ = 1, which `models.sirv` has until you replace it.",
            ),
            Mistake(
                "the whole benefit",
                lambda people, beta, gamma, v: cases(people, beta, gamma, 0) - cases(people, beta, gamma, v),
                "That compares the campaign from week 0 with no campaign at all. The late campaign must start at "
                "week {start}.",
            ),
        ],
        hints=[
            "`replace` can change S and I as well as the parameters. A `Schedule` makes v start late.",
            "Solve two models that differ only in the start of the campaign. Count the flow of infections in each.",
        ],
        solution=lambda people, beta, gamma, v, start, answer: [
            f"Make the model: `early = models.sirv.replace(S={people - 5}, I=5, beta={beta:g}, gamma={gamma:g}, "
            f"v={v:g})`.",
            f"`early.solve([0, 30]).infections[-1]` gives {cases(people, beta, gamma, v):,.1f} infections.",
            f"Change only the start: `late = early.replace(v=Schedule({{0.0: 0, {start:g}: {v:g}}}))`. "
            f"This gives {cases(people, beta, gamma, v, start):,.1f}.",
            f"The difference, {answer:,.1f} infections, is the cost of the delay.",
        ],
    ),
    model_in_words(
        "sirv-in-words",
        "A model with vaccination, from words",
        one_of=["vaccination", "failed doses", "fading vaccine", "vaccination at birth"],
        plus=["waning", "fatal", "isolation", "births", "relapse", "imports"],
    ),
)
