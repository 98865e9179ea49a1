"""Exercises of 05_sirs."""

import numpy as np

from ..exercises import Given, Mistake, choice, function, number, prose, rates, register
from ..exercises.variations import with_flows
from ..models import sirs


def endemic_level(k: float) -> float:
    return k * (1 - 0.5) / (k + 0.2)


def wave_period(k: float) -> float:
    """From the trace and determinant of the Jacobian in S and I, at the lesson's β and γ."""
    force = 0.4 * endemic_level(k)
    return float(2 * np.pi / np.sqrt(force * (0.2 + k) - (force + k) ** 2 / 4))


PREVALENCE = endemic_level(1 / 1825)

register(
    "05",
    rates(
        "sirs-rates",
        "Write the rates",
        sirs,
        mistakes=[
            Mistake(
                "no waning",
                with_flows(sirs, {"R -> S": None}),
                "That is plain SIR: `k` has no effect. A new flow must leave one compartment and enter another.",
            ),
            Mistake(
                "the waned vanish",
                with_flows(sirs, {"R -> S": None, "R ->": "k*R"}),
                "People leave `R` and arrive nowhere. Where do they go when immunity ends?",
            ),
            Mistake(
                "duration for rate",
                with_flows(sirs, {"R -> S": "R/k"}),
                "`k` is a rate, not a duration, so it multiplies.",
            ),
            Mistake(
                "waning from S",
                with_flows(sirs, {"R -> S": "k*S"}),
                "Your flow of waning depends on `S`. But which people have any immunity to lose?",
            ),
        ],
        hints=[
            "Start from the three SIR equations.",
            "Add one flow. Which compartment does it leave, which does it enter, and what is it proportional to?",
        ],
        why="Every compartment now has a way in and a way out.",
    ),
    number(
        "sirs-units",
        "From a duration to a rate",
        lambda years: 1 / (years * 365),
        givens={"years": Given("the duration of immunity", 2, "years", usual=5)},
        tolerance=0.025,
        mistakes=[
            Mistake(
                "years for days",
                lambda years: 1 / years,
                "That is a rate per year. Our model counts time in days, so immunity would last only {years} days.",
            ),
            Mistake(
                "years for days",
                1 / 5,
                "That is the rate per year for five years of immunity. This immunity lasts {years} years, and our "
                "model counts time in days.",
            ),
            Mistake(
                "duration for rate",
                lambda years: years * 365,
                "That is the duration in days. The question asks for a rate, which is smaller when the duration is "
                "longer.",
            ),
            Mistake(
                "missing brackets",
                lambda years: 365 / years,
                "That is the rate per year multiplied by 365, but fewer people lose immunity in a day than in a year. "
                "If you meant to divide, check your brackets: Python reads `1/a*b` as `(1/a)*b`.",
            ),
            Mistake(
                "half-life for mean",
                lambda years: np.log(2) / (years * 365),
                "That treats the {years} years as a half-life. They are the mean.",
            ),
            Mistake(
                "product for quotient",
                lambda years: years / 365,
                "That is the number of years divided by 365. Find the duration in days, and divide 1 by it. In "
                "Python, `1/a*b` is not the same as `1/(a*b)`.",
            ),
        ],
        hints=[
            "In which unit does our model count time? Give the duration in that unit.",
            "How is the mean duration related to k?",
        ],
        why="A rate and a mean duration are reciprocals, in the same unit of time.",
    ),
    number(
        "sirs-half-life",
        "From a half-life to a mean",
        lambda half_life: half_life / np.log(2),
        givens={"half_life": Given("the half-life", 200, "days")},
        tolerance=0.01,
        mistakes=[
            Mistake(
                "half-life for mean",
                lambda half_life: half_life,
                "That is the half-life. A few people stay immune for a very long time, so the mean is different.",
            ),
            Mistake(
                "multiplies by ln 2",
                lambda half_life: half_life * np.log(2),
                "That is the half-life multiplied by ln 2, but the mean is longer than the half-life. First find the k "
                "for which half are left after {half_life} days.",
            ),
            Mistake(
                "doubles the half-life",
                lambda half_life: 2 * half_life,
                "After two half-lives, a quarter are still immune. The loss is not a straight line.",
            ),
            Mistake(
                "rate for duration",
                lambda half_life: np.log(2) / half_life,
                "That is the rate k. One step remains: the question asks for a duration.",
            ),
        ],
        hints=[
            "In the worked example, k was known and the time was not. Write the same equation with the time known and "
            "k unknown.",
            "Take logarithms to find k. How do you get a mean duration from a rate?",
        ],
        why="The mean is about 1.44 half-lives, because a few very long durations raise it.",
    ),
    function(
        "sirs-equilibrium",
        "Derive the endemic equilibrium",
        lambda beta, gamma, k: (gamma / beta, k * (1 - gamma / beta) / (k + gamma)),
        lambda rng: [rng.uniform(0.5, 1.5), rng.uniform(0.1, 0.35), rng.uniform(0.005, 0.08)],
        givens={
            "beta": Given("the transmission rate", unit="per day", usual=0.5),
            "gamma": Given("the recovery rate", unit="per day", usual=0.19),
            "k": Given("the rate of losing immunity", unit="per day", usual=0.01),
        },
        parts=["S", "I"],
        by_hand=True,
        mistakes=[
            Mistake(
                "I left out of the total",
                lambda beta, gamma, k: (gamma / beta, k * (1 - gamma / beta) / gamma),
                "S is right. For I, you have assumed that everybody who is not susceptible is in R. Some of them are "
                "in I.",
            ),
            Mistake(
                "R for I",
                lambda beta, gamma, k: (gamma / beta, gamma * (1 - gamma / beta) / (k + gamma)),
                "S is right. Your second value is R. In step 2, check which of I and R is the larger.",
            ),
            Mistake(
                "R left out of the total",
                lambda beta, gamma, k: (gamma / beta, 1 - gamma / beta),
                "S is right. Your second value is I and R together. Use step 2 to divide it between them.",
            ),
            Mistake(
                "R0 for S",
                lambda beta, gamma, k: (beta / gamma, k * (1 - beta / gamma) / (k + gamma)),
                "Your first value is R₀, which is above 1, so it cannot be a share. Set dI/dt to zero, and solve "
                "for S again.",
            ),
        ],
        hints=[
            "In the worked example, write β in place of 0.5, γ in place of 0.19 and k in place of 0.01. Where did the "
            "19 come from?",
            "Use step 2 to write R in terms of I. Put that into S + I + R = 1, and collect the terms with I.",
            "Test your function: `endemic_state(0.5, 0.19, 0.01)` should agree with the worked example.",
        ],
        why="Your formula for S has no k in it, which explains what you saw in the panel.",
    ),
    number(
        "sirs-incidence",
        "Infections in one year",
        lambda people: 0.2 * PREVALENCE * 365 * people,
        givens={"people": Given("the population of the city", 100_000)},
        tolerance=0.01,
        mistakes=[
            Mistake(
                "prevalence for incidence",
                lambda people: PREVALENCE * people,
                "That is the number infected at one moment. They recover within days, and other people are infected.",
            ),
            Mistake(
                "days for years",
                lambda people: 0.2 * PREVALENCE * people,
                "That is the number of new infections in one day.",
            ),
            Mistake(
                "counts each day of illness",
                lambda people: 365 * PREVALENCE * people,
                "That counts each case once for every day that it lasts. Use the flow into `I`.",
            ),
            Mistake(
                "immune for incidence",
                lambda people: (0.5 - PREVALENCE) * people,
                "That is the number of people in `R` at one moment. They were infected over many years, and not in "
                "one.",
            ),
            Mistake(
                "everybody loses immunity",
                lambda people: people / 5,
                "That is k times the whole city, for one year. Only the people in `R` can lose their immunity.",
            ),
            Mistake(
                "proportion for count",
                0.2 * PREVALENCE * 365,
                "That is the number for each person. The question asks about the whole city.",
            ),
            Mistake(
                "everybody is susceptible",
                lambda people: 0.4 * PREVALENCE * 365 * people,
                "That is βI* times the whole city. Only the susceptible people can be infected.",
            ),
        ],
        hints=[
            "Incidence is a flow. Which arrow carries new infections, and what is its rate at the equilibrium?",
            "That rate is a share of the population per day. The question asks for people per year.",
        ],
        why="One person in ten is infected each year, although only about one in 730 is infected at any moment.",
    ),
    number(
        "sirs-period",
        "The period of the waves",
        lambda years: wave_period(1 / (years * 365)),
        givens={"years": Given("the duration of immunity", 1, "years", usual=5)},
        tolerance=0.01,
        mistakes=[
            Mistake(
                "model unchanged",
                wave_period(1 / 1825),
                "That is the period for five years of immunity. Find the equilibrium of a model with the new k.",
            ),
            Mistake(
                "period of the example",
                2 * np.pi / 0.0542,
                "That is the period of the worked example. Find the eigenvalues of this question's model.",
            ),
            Mistake(
                "forgets 2 pi",
                lambda years: wave_period(1 / (years * 365)) / (2 * np.pi),
                "That is 1/b. By how much must bt increase for a cosine to repeat itself?",
            ),
            Mistake(
                "period equals duration",
                lambda years: years * 365,
                "That is the duration of immunity. The period need not be the same. Use the eigenvalues.",
            ),
            Mistake(
                "real part",
                lambda years: 4 * np.pi / (0.4 * endemic_level(1 / (years * 365)) + 1 / (years * 365)),
                "That uses the real part, which says how fast the waves shrink.",
            ),
            Mistake(
                "changes the example",
                217.24,
                "That is the period of the worked example's model with the new k. This question is about "
                "`models.sirs`.",
            ),
        ],
        hints=[
            "Make a model with the new k, which is a rate per day. Then find its endemic equilibrium, as we did for "
            "`example`.",
            "Which part of an eigenvalue describes the waves? The worked example turns that part into a period.",
        ],
        why="The eigenvalues gave you the period, and you did not have to solve the model through time.",
    ),
    choice(
        "sirs-trough",
        "What would really happen?",
        "c",
        mistakes=[
            Mistake(
                "trusts the fraction of a person",
                "a",
                "The equations are solved accurately. But how many people are infectious in the trough?",
            ),
            Mistake(
                "chance only shifts the date",
                "b",
                "Chance does more than shift the date. On which day does the curve pass below one person?",
            ),
            Mistake(
                "herd immunity lasts",
                "d",
                "Immunity wanes, so the island becomes susceptible again. What else does a second wave need?",
            ),
        ],
        hints=[
            "What share of the island is one person? Find that level on the logarithmic plot.",
            "What does a new wave need, apart from susceptible people?",
        ],
        why="In the model, the infection grows again from a tiny fraction of a person. "
        "A real second wave would wait for a visitor.",
    ),
    number(
        "sirs-season",
        "Describe a season",
        lambda winter, summer, days_infectious: (
            (winter + summer) / 2 / days_infectious,
            (winter - summer) / (winter + summer),
        ),
        givens={
            "winter": Given("R₀ in midwinter", 2.6),
            "summer": Given("R₀ in midsummer", 1.4),
            "days_infectious": Given("the duration of an infection", 4, "days", usual=5),
        },
        parts=["beta", "amplitude"],
        mistakes=[
            Mistake(
                "R0 for beta",
                lambda winter, summer: ((winter + summer) / 2, (winter - summer) / (winter + summer)),
                "The amplitude is right. Your first number is the average R₀, but the question asks for a rate per "
                "day.",
            ),
            Mistake(
                "R0 for beta, and its range for the amplitude",
                lambda winter, summer: ((winter + summer) / 2, (winter - summer) / 2),
                "Those are the average R₀ and the distance from it to the winter R₀. β is a rate per day, and the "
                "amplitude is a share of the average.",
            ),
            Mistake(
                "amplitude in units of R0",
                lambda winter, summer, days_infectious: (
                    (winter + summer) / 2 / days_infectious,
                    (winter - summer) / 2,
                ),
                "β is right. Your amplitude is the distance from the average R₀ to the winter R₀. It should be a share "
                "of the average.",
            ),
            Mistake(
                "whole range",
                lambda winter, summer, days_infectious: (
                    (winter + summer) / 2 / days_infectious,
                    2 * (winter - summer) / (winter + summer),
                ),
                "Your amplitude goes from the lowest rate to the highest. It should go from the average to the "
                "highest.",
            ),
            Mistake(
                "amplitude as a rate",
                lambda winter, summer, days_infectious: (
                    (winter + summer) / 2 / days_infectious,
                    (winter - summer) / 2 / days_infectious,
                ),
                "β is right. Your amplitude is a rate per day. It should be a share of the average rate.",
            ),
            Mistake(
                "share of the winter rate",
                lambda answer, winter, summer: (answer[0], (winter - summer) / 2 / winter),
                "β is right. Your amplitude is the swing as a share of the value in midwinter. It must be a share "
                "of the average.",
            ),
        ],
        hints=[
            "R₀ is the transmission rate times the duration of an infection. Find the transmission rate in midwinter "
            "and in midsummer.",
            "The average is halfway between them. By what share of the average is the winter rate above it?",
        ],
        why="The transmission rate is as far above its average in winter as it is below it in summer.",
    ),
    function(
        "sirs-eliminate",
        "How much vaccination is enough?",
        lambda R0, k: k * (R0 - 1),
        lambda rng: [rng.uniform(1.3, 9), rng.uniform(0.0005, 0.01)],
        givens={"R0": Given("R₀", usual=2), "k": Given("the rate of losing immunity", unit="per day", usual=1 / 365)},
        by_hand=True,
        mistakes=[
            Mistake(
                "share for rate",
                lambda R0, k: 1 - 1 / R0,
                "That is the share who must be immune. Which rate v holds R at that level?",
            ),
            Mistake(
                "vaccinates everyone",
                lambda R0, k: k * (1 - 1 / R0),
                "That is the flow kR that has to be replaced. The flow of vaccinations is v × S, and S is less than 1.",
            ),
            Mistake(
                "S as k over v",
                lambda R0, k: k * R0,
                "That assumes that R is 1. But S and R together make up the population.",
            ),
            Mistake(
                "k and v exchanged",
                lambda R0, k: k / (R0 - 1),
                "That comes from S = v/(k + v), or from a fraction that is upside down. Balance the two flows "
                "again: faster vaccination must make S smaller.",
            ),
        ],
        hints=[
            "At the equilibrium, the flow from S to R equals the flow from R to S. Write that as an equation.",
            "What is S when R₀ × S is exactly 1? With nobody infected, what is R then?",
        ],
        why="The faster immunity wanes, the faster you must vaccinate, and for as long as the infection exists "
        "anywhere.",
    ),
    prose(
        "sirs-quiet",
        "Two quiet winters",
        hints=[
            "What happens to S while there are few cases? See the plot in section 7.",
            "For the exception, think of the island in exercise 7.",
        ],
    ),
)
