"""Practice problems of 10_childhood_infections."""

import numpy as np

from ..exercises import Between, Given, Mistake, problem_kind, register_practice
from ..plots.chart import Chart, plain_chart
from .models_in_words import model_in_words

_DISEASES = [
    {"disease": "measles", "R0": Given("R₀", Between(12, 18, 0.5))},
    {"disease": "chickenpox", "R0": Given("R₀", Between(7, 12, 0.5))},
    {"disease": "mumps", "R0": Given("R₀", Between(4, 10, 0.5))},
    {"disease": "rubella", "R0": Given("R₀", Between(5, 12, 0.5))},
]
_LIFE = Given("the length of a life", Between(55, 82, 1), "years", usual=70)


def _waves(period: float) -> Chart:
    years = np.linspace(0, round(4.4 * period), 400)
    cases = np.exp(0.5 * np.exp(-years / (6 * period)) * np.cos(2 * np.pi * years / period))
    return plain_chart(years, cases, "time (years)", "I divided by I* (no unit)")


def _risk_steps(R0: float, immune: float, life: float, young: float, old: float, answer: float) -> list[str]:
    leaving = R0 * (1 - immune / 100) / life
    force = leaving - 1 / life
    return [
        f"The force of infection is λ = ({R0:g} × {1 - immune / 100:g} − 1)/{life} = {force:.4g} per year. "
        f"So λ + μ = {leaving:.4g}.",
        f"The baby is born into S with chance {1 - immune / 100:g}.",
        f"It leaves S between the two ages with chance e^(−{young} × {leaving:.4g}) − e^(−{old} × {leaving:.4g}) = "
        f"{np.exp(-young * leaving) - np.exp(-old * leaving):.4g}.",
        f"It leaves by infection with chance λ/(λ + μ) = {force / leaving:.4g}.",
        f"The product of the three chances is {answer:.3g}.",
    ]


def _risk(R0: float, immune: float, life: float, young: float, old: float) -> float:
    leaving = R0 * (1 - immune / 100) / life
    return (1 - immune / 100) * (np.exp(-young * leaving) - np.exp(-old * leaving)) * (1 - 1 / (life * leaving))


register_practice(
    "10",
    model_in_words(
        "childhood-model",
        "A model with births, from words",
        one_of=["births", "vaccination at birth"],
        plus=["vaccination", "latency", "waning", "fatal", "imports", "carriers", "isolation"],
    ),
    problem_kind(
        "childhood-prevalence",
        "How many are infected at the equilibrium?",
        stories=_DISEASES,
        givens={
            "people": Given("the size of the population", Between(500_000, 9_000_000, 100_000), "people"),
            "life": _LIFE,
            "days": Given("the length of an infection", Between(12, 22, 1), "days"),
            "immune": Given("the share of babies made immune", Between(10, 70, 5), "%"),
        },
        require=lambda R0, immune: R0 * (1 - immune / 100) > 1.8 and abs(immune - 100 / R0) > 1,
        text="In a region of {people} people, {disease} has an R₀ of {R0}, and an infection lasts {days} days. A life "
        "lasts {life} years on average, births replace deaths, and {immune}% of babies are made immune. "
        "How many people are in I at the endemic equilibrium? Take a year as 365 days.",
        answer=lambda people, life, days, immune, R0: people / life * (1 - immune / 100 - 1 / R0) * days / 365,
        tolerance=0.01,
        mistakes=[
            Mistake(
                "incidence for prevalence",
                lambda people, life, immune, R0: people / life * (1 - immune / 100 - 1 / R0),
                "That is the new infections in a year. Each of them stays in I for only a small part of a year.",
            ),
            Mistake(
                "ignores vaccination",
                lambda people, life, days, R0: people / life * (1 - 1 / R0) * days / 365,
                "You put every baby into S. Those who are made immune never enter it.",
            ),
            Mistake(
                "in proportion to the unvaccinated",
                lambda people, life, days, immune, R0: people / life * (1 - immune / 100) * (1 - 1 / R0) * days / 365,
                "You lower the infections in proportion to the babies who are not immune. They fall by more, "
                "because the share in S must stay at 1/R₀.",
            ),
        ],
        hints=[
            "At the equilibrium, S is 1/R₀. Balance the flows of S to find the infections in a year.",
            "The number in I is the infections in a year times the length of an infection, in years.",
        ],
        solution=lambda people, life, days, immune, R0, answer: [
            f"Each year, {people:,}/{life} × {1 - immune / 100:g} = {people / life * (1 - immune / 100):,.0f} babies "
            "enter S.",
            f"S holds 1/{R0:g} of the people, and 1/{life} of those die each year. That is {people / R0 / life:,.0f} "
            "deaths.",
            f"S does not change, so the difference, {answer * 365 / days:,.0f}, is the infections in a year.",
            f"Each lasts {days}/365 years, so {answer:,.0f} people are in I at any moment.",
        ],
    ),
    problem_kind(
        "childhood-new-age",
        "The age at infection after vaccination",
        stories=[
            {"disease": "measles", "age": Given("the old mean age", Between(36, 72, 1), "months")},
            {"disease": "mumps", "age": Given("the old mean age", Between(72, 120, 1), "months")},
        ],
        givens={
            "coverage": Given("the coverage", Between(30, 85, 1), "%"),
            "works": Given("the chance that the vaccine works", Between(80, 95, 1), "%"),
        },
        require=lambda age, coverage, works: age / 12 / (1 - coverage * works / 1e4) < 30 and coverage != works,
        text="Before there was a vaccine, the mean age at infection with {disease} was {age} months. Now {coverage}% "
        "of "
        "babies are vaccinated, and the vaccine works in {works}% of them. The infection stays endemic. What is the "
        "mean "
        "age at infection at the new equilibrium, in years?",
        answer=lambda age, coverage, works: age / 12 / (1 - coverage / 100 * works / 100),
        tolerance=0.01,
        mistakes=[
            Mistake(
                "coverage for immunity",
                lambda age, coverage: age / 12 / (1 - coverage / 100),
                "You count every vaccinated baby as immune. The vaccine sometimes fails.",
            ),
            Mistake(
                "age falls",
                lambda age, coverage, works: age / 12 * (1 - coverage / 100 * works / 100),
                "With fewer cases, a susceptible person waits longer to be infected. The age must rise.",
            ),
            Mistake(
                "efficacy on the unvaccinated",
                lambda age, coverage, works: age / 12 / ((1 - coverage / 100) * works / 100),
                "In your number, the chance that the vaccine works multiplies the unvaccinated share. First find "
                "the share of babies who become immune, and then the share who do not.",
            ),
        ],
        hints=["First find p, the share of babies who become immune.", "In A = L/(R₀(1 − p)), L and R₀ do not change."],
        solution=lambda age, coverage, works, answer: [
            f"The share made immune is p = {coverage / 100:g} × {works / 100:g} = {coverage * works / 1e4:.4g}.",
            f"With no vaccine, A = L/R₀ = {age}/12 = {age / 12:.4g} years.",
            f"With vaccination, divide this by 1 − p = {1 - coverage * works / 1e4:.4g}. The mean age rises to "
            f"{answer:.3g} years.",
        ],
    ),
    problem_kind(
        "childhood-antibodies",
        "R₀ from antibodies",
        stories=[
            {
                "disease": "measles",
                "age": Given("the age of the children", Between(3, 7, 1), "years"),
                "force": Between(0.15, 0.3, 0.01),
            },
            {
                "disease": "rubella",
                "age": Given("the age of the children", Between(6, 14, 1), "years"),
                "force": Between(0.06, 0.16, 0.01),
            },
            {
                "disease": "mumps",
                "age": Given("the age of the children", Between(6, 14, 1), "years"),
                "force": Between(0.05, 0.14, 0.01),
            },
        ],
        givens={
            "tested": Given("the number tested", Between(80, 400, 10), "people"),
            "positive": Given(
                "the number with antibodies",
                lambda tested, force, age: round(tested * (1 - np.exp(-force * age))),
                "people",
            ),
            "life": _LIFE,
        },
        # In this range, the logarithm of the wrong share gives the right answer or the straight line's.
        require=lambda tested, positive: not 0.49 < positive / tested < 0.58,
        text="Nobody in a region is vaccinated against {disease}. Of {tested} children aged {age} years, {positive} "
        "have antibodies from an infection. A life lasts {life} years on average. Assume the same force of infection "
        "at every age, and estimate R₀.",
        answer=lambda tested, positive, age, life: 1 - life * np.log(1 - positive / tested) / age,
        tolerance=0.01,
        mistakes=[
            Mistake(
                "straight line",
                lambda tested, positive, age, life: 1 + life * positive / tested / age,
                "The share with antibodies is not λ × age, because a child can be infected only once. Use e^(−λa).",
            ),
            Mistake(
                "force for R0",
                lambda tested, positive, age: -np.log(1 - positive / tested) / age,
                "That is the force of infection, per year. One more step gives R₀.",
            ),
            Mistake(
                "forgets the 1",
                lambda tested, positive, age, life: -life * np.log(1 - positive / tested) / age,
                "That is λ/μ, a common approximation. In our model, λ = μ(R₀ − 1).",
            ),
        ],
        hints=["The share without antibodies is e^(−λa). Take logarithms.", "With no vaccine, λ = μ(R₀ − 1)."],
        solution=lambda tested, positive, age, life, answer: [
            f"The share who have escaped infection is 1 − {positive}/{tested} = {1 - positive / tested:.4g}.",
            f"This equals e^(−{age}λ), so λ = −ln({1 - positive / tested:.4g})/{age} = {(answer - 1) / life:.4g} per "
            "year.",
            f"Since λ = μ(R₀ − 1) and μ = 1/{life}, R₀ = 1 + {life} × {(answer - 1) / life:.4g} = {answer:.3g}.",
        ],
    ),
    problem_kind(
        "childhood-waves",
        "Infections from the waves",
        stories=[{"place": "a large city"}, {"place": "a country"}, {"place": "a province"}],
        givens={
            "period": Between(1.8, 6, 0.1),
            "days": Given("the length of an infection", Between(8, 24, 1), "days"),
            "susceptible": Given(
                "the number of susceptible people",
                [20_000, 30_000, 50_000, 80_000, 120_000, 200_000, 350_000, 600_000],
                "people",
            ),
        },
        # Near 4 years, a period that is not squared, or a miscount of the waves, looks like a listed mistake.
        require=lambda period, days: 0.04 < days / 365 * (2 * np.pi / period) ** 2 < 0.4 and not 3.3 < period < 4.3,
        text="The figure shows small waves of a childhood infection in {place}. There is a peak in year 0, and "
        "seasons play no part. An infection lasts {days} days. Read the period from the figure, to the nearest 0.1 "
        "year, and use it to find the force of infection. If {susceptible} people are susceptible, how many are "
        "infected in an average year? Your answer may be up to 7% from the true value.",
        figure=_waves,
        answer=lambda period, days, susceptible: susceptible * days / 365 * (2 * np.pi / period) ** 2,
        tolerance=0.07,
        mistakes=[
            Mistake(
                "not squared",
                lambda period, days, susceptible: susceptible * days / 365 * 2 * np.pi / period,
                "The period has a square root in its formula. To remove it, square both sides.",
            ),
            Mistake(
                "days for years",
                lambda period, days, susceptible: susceptible * days * (2 * np.pi / period) ** 2,
                "The period is in years, so the length of an infection must be in years too.",
            ),
            Mistake(
                "force for incidence",
                lambda period, days: days / 365 * (2 * np.pi / period) ** 2,
                "That is the force of infection, which acts on each susceptible person.",
            ),
            Mistake(
                "half a wave",
                lambda answer: 4 * answer,
                "That is what a period of only half a wave gives. A whole wave goes from one peak to the next peak.",
            ),
        ],
        hints=["For a more exact period, read the time of four whole waves.", "The period is about 2π√(D/λ)."],
        solution=lambda period, days, susceptible, answer: [
            f"Four whole waves take about {4 * period:.3g} years, so the period is T = {period:g} years.",
            "Square both sides of T = 2π√(D/λ), and solve for λ. This gives λ = D × (2π/T)².",
            f"With D = {days}/365 years, λ = {answer / susceptible:.3g} per year.",
            f"It acts on {susceptible:,} people, so about {answer:,.0f} are infected in a year.",
        ],
    ),
    problem_kind(
        "childhood-missed",
        "How many children may be missed?",
        stories=_DISEASES,
        givens={
            "works": Given("the chance that a dose works", Between(78, 95, 1), "%"),
            "births": Given("the births in a year", Between(20_000, 400_000, 5000), "babies"),
        },
        require=lambda R0, works: 1 - (1 - 1 / R0) / (1 - (1 - works / 100) ** 2) > 0.03,
        text="A country with {births} births a year wants to eliminate {disease}, whose R₀ is {R0}. Each child gets "
        "either two doses or none. Each dose works with a chance of {works}%, independently. At most how many of each "
        "year's babies may get no dose?",
        answer=lambda R0, works, births: births * (1 - (1 - 1 / R0) / (1 - (1 - works / 100) ** 2)),
        tolerance=0.02,
        mistakes=[
            Mistake(
                "perfect vaccine",
                lambda R0, births: births / R0,
                "That many may stay susceptible. But some of those are children in whom both doses fail.",
            ),
            Mistake(
                "vaccinated for missed",
                lambda R0, works, births: births * (1 - 1 / R0) / (1 - (1 - works / 100) ** 2),
                "That is the number who must be vaccinated. The question asks how many may be missed.",
            ),
            Mistake(
                "one dose",
                lambda R0, works, births: births * (1 - (1 - 1 / R0) / (works / 100)),
                "That uses the chance that one dose works. A vaccinated child gets two doses, and stays susceptible "
                "only if both fail.",
            ),
        ],
        hints=[
            "What share must be immune? What is the chance that both doses fail?",
            "The share immune is the coverage times the chance that at least one dose works.",
        ],
        solution=lambda R0, works, births, answer: [
            f"Elimination needs a share 1 − 1/{R0:g} = {1 - 1 / R0:.4f} to be immune.",
            f"At least one dose works with chance 1 − {1 - works / 100:.2g}² = {1 - (1 - works / 100) ** 2:.4f}.",
            f"Divide the first number by the second. The coverage must be {1 - answer / births:.4f}.",
            f"So {answer / births:.4f} × {births:,} = {answer:,.0f} babies may be missed each year.",
        ],
    ),
    problem_kind(
        "childhood-quiet-years",
        "How long do the quiet years last?",
        stories=_DISEASES,
        givens={
            "people": Given("the size of the population", Between(200_000, 900_000, 50_000), "people"),
            "birth_rate": Between(0.02, 0.042, 0.002),
            "births": Given("the births in a year", lambda people, birth_rate: round(people * birth_rate), "babies"),
            "left": Given("the people still susceptible", Between(4000, 40_000, 1000), "people"),
            "immune": Given("the share of babies made immune", Between(30, 75, 5), "%"),
        },
        require=lambda people, R0, left, births, immune: (
            immune != 50 and 1 < (people / R0 - left) / (births * (1 - immune / 100)) < 8
        ),
        text="After a campaign against {disease}, {left} of a region's {people} people are still susceptible, and "
        "there "
        "are no cases. R₀ is {R0}. There are {births} births a year, and {immune}% of the babies are made immune. "
        "After "
        "how many years could an infected visitor start an epidemic? Ignore deaths and the growth of the population.",
        answer=lambda people, R0, left, births, immune: (people / R0 - left) / (births * (1 - immune / 100)),
        tolerance=0.01,
        mistakes=[
            Mistake(
                "starts from zero",
                lambda people, R0, births, immune: people / R0 / (births * (1 - immune / 100)),
                "You start with nobody susceptible. The campaign left {left} people.",
            ),
            Mistake(
                "all babies are susceptible",
                lambda people, R0, left, births: (people / R0 - left) / births,
                "You put every baby into S. Routine vaccination keeps many of them out.",
            ),
            Mistake(
                "threshold for the immune",
                lambda people, R0, left, births, immune: (people * (1 - 1 / R0) - left) / (births * (1 - immune / 100)),
                "1 − 1/R₀ is the share who must be immune. You need the threshold for the susceptible share.",
            ),
        ],
        hints=[
            "An epidemic can start when more than 1/R₀ of the people are susceptible.",
            "How many join S each year?",
        ],
        solution=lambda people, R0, left, births, immune, answer: [
            f"The threshold is {people:,}/{R0:g} = {people / R0:,.0f} susceptible people, which is "
            f"{people / R0 - left:,.0f} more than now.",
            f"Each year, {births:,} × {1 - immune / 100:g} = {births * (1 - immune / 100):,.0f} babies join S.",
            f"So the threshold is reached after {answer:.3g} years. The next campaign should come before then.",
        ],
    ),
    problem_kind(
        "childhood-adult-risk",
        "The risk of an infection in adult life",
        stories=[
            {
                "disease": "Rubella",
                "harm": "in pregnancy",
                "R0": Given("R₀", Between(6, 16, 0.5)),
                "young": Given("the lower age", [15, 18, 20], "years", usual=15),
                "old": Given("the upper age", [35, 40, 45], "years", usual=40),
            },
            {
                "disease": "Mumps",
                "harm": "after childhood",
                "R0": Given("R₀", Between(5, 11, 0.5)),
                "young": Given("the lower age", [12, 13, 14], "years", usual=15),
                "old": Given("the upper age", [25, 30, 50], "years", usual=40),
            },
        ],
        givens={"immune": Given("the share of babies made immune", Between(20, 80, 5), "%"), "life": _LIFE},
        require=lambda R0, immune: R0 * (1 - immune / 100) > 1.4,
        text="{disease} does more harm {harm}. In one country its R₀ is {R0}, and {immune}% of babies are made immune. "
        "People die at the same rate at every age, and a life lasts {life} years on average. At the equilibrium, "
        "what is the chance that a newborn baby will be infected between "
        "the ages of {young} and {old}? Count all babies, vaccinated or not. Give a number between 0 and 1.",
        answer=lambda R0, immune, life, young, old: _risk(R0, immune, life, young, old),
        tolerance=0.015,
        mistakes=[
            Mistake(
                "unvaccinated only",
                lambda R0, immune, life, young, old: _risk(R0, immune, life, young, old) / (1 - immune / 100),
                "That is the risk of a baby who is not made immune. The question counts all babies.",
            ),
            Mistake(
                "old force of infection",
                lambda R0, immune, life, young, old: _risk(R0, 0, life, young, old) * (1 - immune / 100),
                "You use the force of infection from before vaccination. Vaccination lowers it.",
            ),
        ],
        hints=[
            "First find λ = μ(R₀(1 − p) − 1).",
            "The baby must be born into S, leave it between the two ages, and leave by infection.",
        ],
        solution=_risk_steps,
    ),
)
