"""Practice for 03_seir_vaccine: latency, efficacy, doses, and speed against quality."""

from functools import lru_cache

import numpy as np

from ..exercises import Between, Given, Mistake, problem_kind, register_practice
from ..exercises.values import all_differ
from ..models import seir_vaccine
from ..ode.run import Run
from ..plots.chart import Chart, plain_chart
from .lesson_03 import TRIAL_MISTAKES, trial_efficacy
from .models_in_words import model_in_words
from .practice_01 import DAYS_IN, rounded

DISEASES = [
    {
        "disease": "influenza",
        "latent": Given("the latent period", Between(1.5, 2.5, 0.5), "days"),
        "infectious": Given("the infectious period", Between(3, 6, 0.5), "days"),
        "rough_R0": Between(1.3, 2.8, 0.05),
    },
    {
        "disease": "a coronavirus",
        "latent": Given("the latent period", Between(2, 5, 0.5), "days"),
        "infectious": Given("the infectious period", Between(5, 10, 0.5), "days"),
        "rough_R0": Between(2, 6, 0.05),
    },
    {
        "disease": "mumps",
        "latent": Given("the latent period", Between(12, 18, 1), "days"),
        "infectious": Given("the infectious period", Between(5, 9, 0.5), "days"),
        "rough_R0": Between(4, 10, 0.05),
    },
]
DOSE_PERIODS = {"day": 1, "week": 7, "month of 30 days": 30}
CHARTED_RATES = np.linspace(0, 0.04, 11)


def campaign(beta: float, nu: float, VE: float) -> Run:
    return seir_vaccine.replace(beta=beta, nu=nu, VE=VE).solve([0, 150])


@lru_cache(256)
def infected(beta: float, nu: float, VE: float) -> float:
    return campaign(beta, nu, VE).share_infected


def charted_shares(beta: float, VE: float) -> list[float]:
    return [infected(beta, nu, VE) for nu in CHARTED_RATES]


def rate_chart(beta: float, VE: float) -> Chart:
    shares = {f"VE = {value:g}": charted_shares(beta, value) for value in (VE, 1)}
    return plain_chart(CHARTED_RATES, shares, "vaccination rate, ν (per day)", "share infected by day 150")


register_practice(
    "03",
    problem_kind(
        "seir-r0-with-vaccine",
        "Cases per case, with latency and a vaccine",
        stories=DISEASES,
        givens={
            "beta": Given(
                "the transmission rate", lambda rough_R0, infectious: rounded(rough_R0 / infectious), "per day"
            ),
            "efficacy": Given("the efficacy", Between(40, 90, 1), "%"),
        },
        text="An SEIR model of {disease} is in proportions, with β = {beta} per day. "
        "The latent period lasts {latent} days on average, and the infectious "
        "period {infectious} days. A vaccine removes {efficacy}% of the rate at which a person is infected. Find R₀. "
        "Then find how many new cases "
        "one case causes if everyone has been vaccinated.",
        answer=lambda beta, infectious, efficacy: (beta * infectious, beta * infectious * (1 - efficacy / 100)),
        parts=["R0", "the number when all are vaccinated"],
        tolerance=0.01,
        mistakes=[
            Mistake(
                "counts the latent days",
                lambda beta, latent, infectious, efficacy: (
                    beta * (latent + infectious),
                    beta * (latent + infectious) * (1 - efficacy / 100),
                ),
                "That counts every day of the infection. A person in E infects nobody.",
            ),
            Mistake(
                "VE for 1 - VE",
                lambda beta, infectious, efficacy: (beta * infectious, beta * infectious * efficacy / 100),
                "R₀ is right. The efficacy is the share of the rate that the vaccine removes, and you need the "
                "share that remains.",
            ),
            Mistake(
                "subtracts VE",
                lambda beta, infectious, efficacy: (beta * infectious, beta * infectious - efficacy / 100),
                "R₀ is right. Your second number is R₀ minus the efficacy. But the efficacy is a share of the "
                "infections, so multiply by the share that remains, in brackets.",
            ),
        ],
        hints=[
            "On which days does a case infect others, and how many people on each of those days?",
            "When everyone is vaccinated, what share of those infections still happens?",
        ],
        solution=lambda beta, infectious, efficacy, answer: [
            "A case infects nobody while in E, and always reaches I. So the latent period does not matter here.",
            f"R₀ = β × infectious period = {beta:g} × {infectious:g} = {answer[0]:.3g}.",
            f"The vaccine leaves a share {1 - efficacy / 100:.2f} of these infections: {answer[0]:.3g} × "
            f"{1 - efficacy / 100:.2f} = {answer[1]:.3g}.",
            "That is below 1, so vaccinating everyone prevents an epidemic."
            if answer[1] < 1
            else "That is not below 1, so the infection can still spread when everyone has been vaccinated.",
        ],
    ),
    model_in_words(
        "seir-in-words",
        "A larger model, from words",
        one_of=["latency", "leaky vaccine"],
        plus=["latency", "waning", "fatal", "isolation", "births", "carriers", "failed doses", "fading vaccine"],
        extras=[2],
    ),
    problem_kind(
        "seir-trial",
        "Efficacy from a trial",
        givens={
            "disease": ["influenza", "cholera", "typhoid", "dengue", "a new virus"],
            "true_efficacy": Between(0.25, 0.92, 0.01),
            "risk": Between(0.006, 0.04, 0.001),
            "vaccine_size": Given("the size of the vaccine group", Between(3000, 20000, 100)),
            "placebo_size": Given("the size of the placebo group", Between(2000, 12000, 100)),
            "placebo_cases": Given("the cases with the placebo", lambda risk, placebo_size: round(risk * placebo_size)),
            "vaccine_cases": Given(
                "the cases with the vaccine",
                lambda risk, true_efficacy, vaccine_size: round(risk * (1 - true_efficacy) * vaccine_size),
            ),
        },
        text="In an invented trial of a vaccine against {disease}, {vaccine_size} people get the vaccine and "
        "{placebo_size} get a placebo. "
        "There are {placebo_cases} infections in the placebo group, and {vaccine_cases} in the vaccine group. "
        "What is the efficacy, as a proportion?",
        answer=trial_efficacy,
        mistakes=TRIAL_MISTAKES,
        hints=[
            "The groups differ in size. Start by finding the risk in each group.",
            "What share of the placebo group's risk do the vaccinated keep? What share has the vaccine removed?",
        ],
        solution=lambda vaccine_cases, vaccine_size, placebo_cases, placebo_size, answer: [
            f"The risk with the vaccine is {vaccine_cases} / {vaccine_size:,} = {vaccine_cases / vaccine_size:.4g}.",
            f"The risk with the placebo is {placebo_cases} / {placebo_size:,} = {placebo_cases / placebo_size:.4g}.",
            f"Divide the first by the second. The vaccinated keep a share {1 - answer:.3f} of the risk.",
            f"The vaccine removes the rest, so its efficacy is 1 − {1 - answer:.3f} = {answer:.3f}.",
        ],
    ),
    problem_kind(
        "seir-rate-from-doses",
        "From doses to a rate",
        stories=[
            {"place": "town", "people": Given("the size of the population", Between(8000, 60000, 1000))},
            {"place": "city", "people": Given("the size of the population", Between(200000, 900000, 10000))},
        ],
        givens={
            "period": list(DOSE_PERIODS),
            "unit": ["day", "week"],
            "rough_rate": Between(0.002, 0.03, 0.001),
            "doses": Given(
                "the number of doses",
                lambda rough_rate, people, period: round(rounded(rough_rate * people * DOSE_PERIODS[period])),
            ),
        },
        require=lambda period, unit: period != unit,
        text="A {place} of {people} people, almost all susceptible, starts a campaign at a speed of {doses} doses in "
        "each {period}. Each person needs one dose. "
        "Your model is in proportions, with the flow νS, and measures time in {unit}s. What is ν?",
        answer=lambda doses, people, period, unit: doses / people * DAYS_IN[unit] / DOSE_PERIODS[period],
        tolerance=0.01,
        mistakes=[
            Mistake(
                "unit of time",
                lambda doses, people: doses / people,
                "That is a rate per {period}. Your model measures time in {unit}s.",
            ),
            Mistake(
                "counts for proportions",
                lambda doses, period, unit: doses * DAYS_IN[unit] / DOSE_PERIODS[period],
                "That is the number of doses per {unit}. ν is the rate for one person.",
            ),
            Mistake(
                "four weeks in a month",
                lambda answer, period: answer * 30 / 28 if DOSE_PERIODS[period] == 30 else np.nan,
                "You count a month as 4 weeks, which is 28 days. This month has 30 days.",
            ),
        ],
        hints=["How many doses is that in one unit of the model's time?", "What share of the population is that?"],
        solution=lambda doses, people, period, unit, answer: [
            f"That is {doses / DOSE_PERIODS[period]:,.1f} doses per day"
            + (f", and 7 times as many per week: {answer * people:,.1f}." if unit == "week" else "."),
            f"Divide by the {people:,} people: ν = {answer:.4g} per {unit}.",
            "The model gives this many doses only at the start. After that, the flow νS falls as S falls.",
        ],
    ),
    problem_kind(
        "seir-two-routes",
        "New infections by two routes",
        givens={
            "people": Given("the size of the population", Between(20000, 900000, 5000)),
            "beta": Given("the transmission rate", Between(0.3, 0.9, 0.05), "per day", usual=0.7),
            "VE": Given("the efficacy", Between(0.55, 0.9, 0.05), "share"),
            "S": Given("the share susceptible", Between(0.1, 0.35, 0.01)),
            "V": Given("the share vaccinated", Between(0.3, 0.5, 0.01)),
            "E": Given("the share exposed", Between(0.01, 0.04, 0.005)),
            "I": Given("the share infectious", Between(0.02, 0.08, 0.005)),
        },
        require=lambda S, V, E, I: S != V and E != I,
        text="A city of {people} people follows this lesson's model with a vaccine, in proportions. "
        "It has β = {beta} per day and VE = {VE}. "
        "Today S = {S}, V = {V}, E = {E} and I = {I}. How many people per day are being infected now?",
        answer=lambda people, beta, VE, S, V, I: people * beta * I * (S + (1 - VE) * V),
        tolerance=0.01,
        mistakes=[
            Mistake(
                "omits breakthrough",
                lambda people, beta, S, I: people * beta * I * S,
                "That counts only the unvaccinated. There is a second route into E.",
            ),
            Mistake(
                "VE for 1 - VE",
                lambda people, beta, VE, S, V, I: people * beta * I * (S + VE * V),
                "VE is the share of the rate that the vaccine removes. You need the share that remains.",
            ),
            Mistake(
                "the exposed infect",
                lambda people, beta, VE, S, V, E, I: people * beta * (E + I) * (S + (1 - VE) * V),
                "People in E do not infect anyone yet.",
            ),
            Mistake(
                "share for number",
                lambda beta, VE, S, V, I: beta * I * (S + (1 - VE) * V),
                "That is a share of the city per day. The question asks for people.",
            ),
        ],
        hints=[
            "Two arrows enter E. Calculate the flow along each.",
            "In this model a flow is a share of the population per day. Turn it into people.",
        ],
        solution=lambda people, beta, VE, S, V, I, answer: [
            f"From S: βSI = {beta:g} × {S:g} × {I:g} = {beta * S * I:.4g} per day.",
            f"From V: β(1 − VE)VI = {beta:g} × {1 - VE:.2f} × {V:g} × {I:g} = {beta * (1 - VE) * V * I:.4g} per day.",
            f"Together that is a share {answer / people:.4g} of the city per day. "
            f"Multiply by {people:,}: {answer:,.1f} people per day.",
        ],
    ),
    problem_kind(
        "seir-faster-or-better",
        "Faster, or better?",
        givens={
            # Feedback solves the model many times for each Given, so the likely slips are named below instead.
            "beta": Between(0.45, 0.9, 0.01),
            "nu": Between(0.005, 0.03, 0.001),
            "VE": Between(0.5, 0.75, 0.05),
            "better": [0.85, 0.9, 0.95],
            "factor": [1.5, 2, 3],
        },
        text="Use the computer for this problem. A town follows `models.seir_vaccine`, with β = {beta} and ν = {nu} "
        "per day, and VE = {VE}. The other values "
        "are those of the lesson. It can vaccinate {factor} times as fast, or it can change to a vaccine with VE = "
        "{better}. "
        "For each choice, what share has ever been infected by day 150?",
        answer=lambda beta, nu, VE, better, factor: (infected(beta, factor * nu, VE), infected(beta, nu, better)),
        parts=["the share with the faster campaign", "the share with the better vaccine"],
        mistakes=[
            Mistake(
                "omits breakthrough",
                lambda beta, nu, VE, better, factor: (
                    campaign(beta, factor * nu, VE).total("S -> E")[-1],
                    campaign(beta, nu, better).total("S -> E")[-1],
                ),
                "That counts only the people infected while unvaccinated. There is a second route into E.",
            ),
            Mistake(
                "the lesson's beta",
                lambda nu, VE, better, factor: (infected(0.7, factor * nu, VE), infected(0.7, nu, better)),
                "Those results are for the lesson's β of 0.7. This town has β = {beta}.",
            ),
            Mistake(
                "the lesson's efficacy",
                lambda beta, nu, better, factor: (infected(beta, factor * nu, 0.8), infected(beta, nu, better)),
                "The second value is right. The first is for the lesson's VE of 0.8, but this town has VE = {VE}.",
            ),
            Mistake(
                "changes two things",
                lambda beta, nu, VE, better, factor: (
                    infected(beta, factor * nu, VE),
                    infected(beta, factor * nu, better),
                ),
                "The first value is right. Your second model has both improvements, but the town can have only one.",
            ),
        ],
        hints=[
            "First make the town's own model with `replace`.",
            "Make two copies of that model, and change one thing in each. Count both routes into infection.",
        ],
        solution=lambda beta, nu, VE, better, factor, answer: [
            f"Make the town's model: `town = models.seir_vaccine.replace(beta={beta:g}, nu={nu:g}, VE={VE:g})`.",
            f"Faster: `town.replace(nu={factor * nu:g}).solve([0, 150]).share_infected` gives {answer[0]:.4f}.",
            f"Better: `town.replace(VE={better:g}).solve([0, 150]).share_infected` gives {answer[1]:.4f}.",
            f"For this town, the {'faster campaign' if answer[0] < answer[1] else 'better vaccine'} leaves fewer "
            "people infected by day 150.",
        ],
    ),
    problem_kind(
        "seir-read-doses",
        "Read the doses needed from a chart",
        givens={
            "people": Given(
                "the size of the population", [round(rounded(size)) for size in np.geomspace(5e3, 5e6, 70)]
            ),
            "beta": Between(0.5, 0.8, 0.01),
            "VE": Given("the efficacy", [0.75, 0.8, 0.85], "share"),
            "nu": Between(0.014, 0.036, 0.001),
            "goal": Given(
                "the limit on the share infected", lambda beta, nu, VE: round(infected(beta, nu, VE), 3), "share"
            ),
        },
        require=lambda goal, VE: 0.2 < goal < 0.8 and all_differ(goal, VE, by=0.1),
        text="The chart shows a sweep of this lesson's model, with β = {beta} per day, for a region of {people} "
        "people. The region's vaccine has VE = {VE}. With how many doses a day "
        "must its campaign start, to bring the share infected by day 150 down to {goal}? Your answer may be up to 8% "
        "from the true value.",
        figure=rate_chart,
        answer=lambda nu, people: nu * people,
        tolerance=0.08,
        mistakes=[
            Mistake(
                "rate for doses",
                lambda nu: nu,
                "That is ν, the rate for one person. The question asks for doses a day in the whole region.",
            ),
            Mistake(
                "other curve",
                lambda people, beta, goal: people * np.interp(goal, charted_shares(beta, 1)[::-1], CHARTED_RATES[::-1]),
                "That is about right for the curve with VE = 1. The region's vaccine has VE = {VE}.",
            ),
            Mistake(
                "the lesson's town",
                lambda nu: nu * 10_000,
                "That is about the number of doses for the lesson's town of 10,000 people. This region has {people} "
                "people.",
            ),
        ],
        hints=[
            "Choose the curve for the region's vaccine. At what ν does it reach the goal?",
            "At the start, ν is the share of the population that is vaccinated each day.",
        ],
        solution=lambda people, VE, nu, goal, answer: [
            f"Find {goal:g} on the vertical axis, and go right to the curve for VE = {VE:g}. "
            f"Below that point, ν is about {nu:g} per day.",
            f"At the start, almost everyone is susceptible. So the doses are ν × N = {nu:g} × {people:,} = "
            f"{answer:,.0f} a day.",
        ],
    ),
)
