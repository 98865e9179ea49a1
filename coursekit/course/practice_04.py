"""Practice for 04_vaccine_types: kinds of vaccine, thresholds, risks, trials and rollouts."""

from itertools import product
from math import isclose
from typing import TYPE_CHECKING

import numpy as np

from ..exercises import Between, Given, Mistake, problem_kind, register_practice
from .models_in_words import model_in_words

if TYPE_CHECKING:
    from ..plots.chart import Chart


def percent(meaning: str, low: float, high: float) -> Given:
    return Given(meaning, Between(low, high, 1), "%")


def study_risk(week: float, exposures: float, middle: float, leak: float = 1) -> float:
    """The risk by this week, in an epidemic whose cumulative force of infection rises along an S-shaped curve."""
    rise = 1 / (1 + np.exp((middle - week) / 3)) - 1 / (1 + np.exp(middle / 3))
    return float(1 - np.exp(-leak * exposures * rise))


def study_chart(exposures: float, middle: float, leak: float, unvaccinated: int, vaccinated: int) -> "Chart":
    from ..plots.chart import plain_chart

    weeks = np.linspace(0, 30, 121)
    infected = {
        "unvaccinated": [unvaccinated * study_risk(week, exposures, middle) for week in weeks],
        "vaccinated": [vaccinated * study_risk(week, exposures, middle, leak) for week in weeks],
    }
    return plain_chart(weeks, infected, "time (weeks)", "infected so far (people)")


def study_result(week: int, exposures: float, middle: float, leak: float) -> tuple[float, float]:
    risk = study_risk(week, exposures, middle)
    return risk, 1 - study_risk(week, exposures, middle, leak) / risk


def exposure_mistakes_differ(ve: int, exposures: int) -> bool:
    """The named mistakes must not look like the result of one exposure, or like "everybody is infected"."""
    blocked = ve / 100
    named = [exposures * (1 - blocked), blocked**exposures]
    return not any(isclose(a, b, rel_tol=0.03) for a, b in product(named, [blocked, 1 - blocked, 1]))


def study_is_clear(week: int, exposures: float, middle: float, leak: float, larger: int) -> bool:
    efficacy = study_result(week, exposures, middle, leak)[1]
    # A lower efficacy could not be read from the chart to within the tolerance. And if the ratio of the risks is the
    # unvaccinated share of the study, different mistakes give the same numbers.
    return efficacy > 0.28 and not isclose(1 - efficacy, 1 / (1 + larger), rel_tol=0.12)


repeated_exposures = problem_kind(
    "vaccine-exposures",
    "Repeated exposures",
    stories=[
        {"group": "nurses", "infection": "influenza"},
        {"group": "children", "infection": "rotavirus"},
        {"group": "calves", "infection": "a respiratory virus"},
        {"group": "travellers", "infection": "typhoid"},
    ],
    givens={
        "size": Given("the size of the group", Between(200, 5000, 50)),
        "ve": percent("the efficacy", 55, 95),
        "exposures": Given("the number of exposures", Between(2, 8, 1)),
    },
    require=exposure_mistakes_differ,
    text="A group of {size} {group} receives a vaccine against {infection}, with an efficacy of {ve}%. Each of them "
    "then has {exposures} exposures, and any one exposure would infect an unvaccinated individual. How many do you "
    "expect to be infected at least once if the vaccine is all-or-nothing, and how many if it is leaky?",
    answer=lambda size, ve, exposures: (size * (1 - ve / 100), size * (1 - (ve / 100) ** exposures)),
    parts=["all-or-nothing", "leaky"],
    tolerance=0.02,
    mistakes=[
        Mistake(
            "adds the risks",
            lambda size, ve, exposures: (size * (1 - ve / 100), size * exposures * (1 - ve / 100)),
            "All-or-nothing is right. For the leaky vaccine you added the risks, which counts some individuals more "
            "than once.",
        ),
        Mistake(
            "number that escapes",
            lambda size, ve, exposures: (size * (1 - ve / 100), size * (ve / 100) ** exposures),
            "All-or-nothing is right. For the leaky vaccine, that is the number who escape.",
        ),
    ],
    hints=[
        "With an all-or-nothing vaccine, who can be infected? Does the number of exposures matter?",
        "With a leaky vaccine, find the chance of escaping one exposure, and then of escaping all of them.",
    ],
    solution=lambda size, ve, exposures, answer: [
        f"An all-or-nothing vaccine fails in {100 - ve}% of the group. The first exposure infects all of those, and "
        f"nobody else can be infected. That gives {size} × {1 - ve / 100:.2f} = {answer[0]:.0f}.",
        f"A leaky vaccine blocks each exposure with chance {ve / 100}. The chance that it blocks all {exposures} is "
        f"{ve / 100}^{exposures} = {(ve / 100) ** exposures:.4f}.",
        f"Everybody else is infected: {size} × (1 − {(ve / 100) ** exposures:.4f}) = {answer[1]:.0f}.",
        "The leaky vaccine does worse, because every exposure is a new chance of infection.",
    ],
)

doses_needed = problem_kind(
    "vaccine-herd-immunity",
    "How many must be vaccinated?",
    stories=[
        {"infection": "a new influenza", "hosts": "people", "R0": Given("R₀", Between(1.3, 2.5, 0.1))},
        {"infection": "mumps", "hosts": "people", "R0": Given("R₀", Between(4, 7, 0.1))},
        {"infection": "rabies", "hosts": "dogs", "R0": Given("R₀", Between(1.2, 2, 0.1))},
        {"infection": "foot-and-mouth disease", "hosts": "cattle", "R0": Given("R₀", Between(2.5, 5, 0.1))},
    ],
    givens={
        "size": Given("the size of the population", Between(4000, 90000, 500)),
        "ve": percent("the efficacy", 55, 92),
    },
    require=lambda R0, ve: R0 != 2 and (1 - 1 / R0) / (ve / 100) < 0.98,
    text="A district has {size} {hosts}, and none is immune to {infection}. Take R₀ as {R0}. A vaccine has an efficacy "
    "of {ve}% against infection. How many {hosts} must be vaccinated to bring the reproduction number at the start "
    "down to 1?",
    answer=lambda size, R0, ve: size * (1 - 1 / R0) / (ve / 100),
    tolerance=0.01,
    mistakes=[
        Mistake(
            "perfect vaccine",
            lambda size, R0: size * (1 - 1 / R0),
            "That would be enough with a perfect vaccine. This vaccine is not perfect.",
        ),
        Mistake(
            "multiplies by efficacy",
            lambda size, R0, ve: size * (1 - 1 / R0) * ve / 100,
            "That is fewer than a perfect vaccine would need. A weaker vaccine needs more.",
        ),
        Mistake(
            "share for count",
            lambda R0, ve: (1 - 1 / R0) / (ve / 100),
            "That is the coverage. The question asks for a number of {hosts}.",
        ),
    ],
    hints=[
        "What share of the first case's infections must be prevented, so that only one is left?",
        "A campaign prevents a share coverage × efficacy of them. Find the coverage, and then the number.",
    ],
    solution=lambda size, R0, ve, hosts, answer: [
        f"The first case would infect {R0} others. To leave only 1, we must prevent a share 1 − 1/{R0} = "
        f"{1 - 1 / R0:.4f} of these infections.",
        f"A campaign prevents a share coverage × {ve / 100}. So the coverage must be {1 - 1 / R0:.4f} / {ve / 100} = "
        f"{answer / size:.4f}.",
        f"That is {answer / size:.4f} × {size}, or about {answer:.0f} {hosts}. The answer is the same for an "
        "all-or-nothing vaccine and a leaky one.",
    ],
)

three_efficacies = problem_kind(
    "vaccine-three-efficacies",
    "A vaccine with three effects",
    stories=[
        {"infection": "a coronavirus", "R0": Given("R₀", Between(2.5, 8, 0.1))},
        {"infection": "influenza", "R0": Given("R₀", Between(1.3, 2.5, 0.1))},
        {"infection": "whooping cough", "R0": Given("R₀", Between(6, 15, 0.5))},
    ],
    givens={
        "coverage": percent("the coverage", 40, 95),
        "ve_s": percent("the efficacy against infection", 25, 85),
        "ve_i": percent("the efficacy against infecting others", 20, 70),
        "ve_p": percent("the efficacy against severe disease", 50, 95),
    },
    # With equal shares, or a share of one half, the wrong one could be used and nobody could tell.
    require=lambda coverage, ve_s, ve_i, ve_p: len({50, coverage, ve_s, ve_i, ve_p}) == 5,
    text="For {infection}, take R₀ as {R0}. Before an outbreak, {coverage}% of people are vaccinated, and nobody else "
    "is immune. The vaccine lowers the chance of infection at each exposure by {ve_s}%. In those who are infected, it "
    "lowers the chance of severe disease by {ve_p}%, and the rate of infecting others by {ve_i}%. The infection lasts "
    "equally long in everybody. What is the reproduction number at the start?",
    answer=lambda R0, coverage, ve_s, ve_i: (
        R0 * (1 - coverage / 100 + coverage / 100 * (1 - ve_s / 100) * (1 - ve_i / 100))
    ),
    tolerance=0.01,
    mistakes=[
        Mistake(
            "progression counted",
            lambda R0, coverage, ve_s, ve_i, ve_p: (
                R0 * (1 - coverage / 100 + coverage / 100 * (1 - ve_s / 100) * (1 - ve_i / 100) * (1 - ve_p / 100))
            ),
            "You included the protection against severe disease. That changes how an infection ends, but not how many "
            "people it infects.",
        ),
        Mistake(
            "infectiousness left out",
            lambda R0, coverage, ve_s: R0 * (1 - coverage * ve_s / 10_000),
            "You counted only the protection against infection. Vaccinated cases also infect fewer people.",
        ),
        Mistake(
            "unvaccinated left out",
            lambda R0, coverage, ve_s, ve_i: R0 * coverage / 100 * (1 - ve_s / 100) * (1 - ve_i / 100),
            "That is only the part that comes from vaccinated people. The unvaccinated also spread the infection.",
        ),
        Mistake(
            "each effect averaged",
            lambda R0, coverage, ve_s, ve_i: R0 * (1 - coverage * ve_s / 1e4) * (1 - coverage * ve_i / 1e4),
            "That spreads each effect over the whole population separately. But both effects act on the same "
            "people. Treat the vaccinated and the unvaccinated as two groups.",
        ),
    ],
    hints=[
        "To continue a chain of infection, a person must be infected and then infect others. Which two effects act on "
        "that?",
        "Count an unvaccinated person as 1. How much does a vaccinated person count? Average over the population.",
    ],
    solution=lambda R0, coverage, ve_s, ve_i, answer: [
        "Protection against severe disease does not change transmission in this model, so we do not use it.",
        f"A vaccinated person is {1 - ve_s / 100:.2f} times as likely to be infected, and then {1 - ve_i / 100:.2f} "
        f"times as infectious. So that person counts as {(1 - ve_s / 100) * (1 - ve_i / 100):.4f} of an unvaccinated "
        "person.",
        f"The average over the population is {1 - coverage / 100:.2f} × 1 + {coverage / 100} × "
        f"{(1 - ve_s / 100) * (1 - ve_i / 100):.4f} = {answer / R0:.4f}.",
        f"The reproduction number at the start is {R0} × {answer / R0:.4f} = {answer:.3g}. An epidemic "
        f"{'can' if answer > 1 else 'cannot'} start.",
    ],
)

rate_to_risk = problem_kind(
    "vaccine-risk",
    "From a force of infection to a risk",
    stories=[
        {
            "infection": "influenza",
            "force": Given("the force of infection", Between(0.003, 0.006, 0.0005), "per day"),
            "length": Given("the length of the study", Between(10, 16, 1), "weeks"),
            "rate_unit": "day",
            "time_unit": "weeks",
            "factor": 7,
        },
        {
            "infection": "rotavirus",
            "force": Given("the force of infection", Between(0.03, 0.09, 0.005), "per month"),
            "length": Given("the length of the study", Between(2, 4, 1), "years"),
            "rate_unit": "month",
            "time_unit": "years",
            "factor": 12,
        },
        {
            "infection": "malaria",
            "force": Given("the force of infection", Between(1, 4, 0.1), "per year"),
            "length": Given("the length of the study", Between(4, 18, 1), "months"),
            "rate_unit": "year",
            "time_unit": "months",
            "factor": 1 / 12,
        },
    ],
    givens={
        "size": Given("the number of vaccinated children", Between(400, 9000, 100)),
        "ve": percent("the efficacy", 30, 75),
        "H": lambda force, length, factor: force * length * factor,
    },
    text="For unvaccinated children, the force of infection of {infection} is {force} per {rate_unit}. A study follows "
    "{size} vaccinated children for {length} {time_unit}. Their vaccine is leaky, with an efficacy of {ve}%. How many "
    "of them do you expect to be infected at least once?",
    answer=lambda size, force, length, factor, ve: size * (1 - np.exp(-(1 - ve / 100) * force * length * factor)),
    tolerance=0.015,
    mistakes=[
        Mistake(
            "H for risk",
            lambda size, H, ve: size * (1 - ve / 100) * H,
            "That counts every exposure that passes the vaccine, so it counts some children more than once. Turn H "
            "into a risk.",
        ),
        Mistake(
            "all-or-nothing",
            lambda size, H, ve: size * (1 - ve / 100) * (1 - np.exp(-H)),
            "That is the result for an all-or-nothing vaccine. A leaky vaccine lowers H, before H is turned into a "
            "risk.",
        ),
        Mistake(
            "number that escapes",
            lambda size, H, ve: size * np.exp(-(1 - ve / 100) * H),
            "That is the number who escape infection.",
        ),
        Mistake(
            "one unit of time",
            lambda size, ve, force: size * (1 - np.exp(-(1 - ve / 100) * force)),
            "That is the number for a study of one {rate_unit}. This study lasts {length} {time_unit}.",
        ),
    ],
    hints=[
        "Put the rate and the time in the same unit. Their product is H for an unvaccinated child.",
        "What is H for a vaccinated child? From that, find the chance of escape.",
    ],
    solution=lambda size, force, length, factor, rate_unit, ve, H, answer: [
        f"In {rate_unit}s, the length of the study is {length * factor:.4g}. So an unvaccinated child has H = {force} "
        f"× {length * factor:.4g} = {H:.4g}.",
        f"The vaccine lets {100 - ve}% of exposures pass. So a vaccinated child has H = {1 - ve / 100:.2f} × {H:.4g} = "
        f"{(1 - ve / 100) * H:.4g}.",
        f"The chance of escape is e^(−{(1 - ve / 100) * H:.4g}) = {1 - answer / size:.4f}, so the risk is "
        f"{answer / size:.4f}.",
        f"We expect {size} × {answer / size:.4f}, or about {answer:.0f} children, to be infected.",
    ],
)

split_trial = problem_kind(
    "vaccine-trial",
    "What did the trial measure?",
    stories=[
        {"infection": "a coronavirus"},
        {"infection": "influenza"},
        {"infection": "rotavirus"},
        {"infection": "cholera"},
    ],
    givens={
        "placebo_size": Given("the size of the placebo group", Between(8000, 14000, 500)),
        "vaccine_size": Given("the size of the vaccine group", Between(16000, 24000, 500)),
        "placebo_cases": Given("the cases in the placebo group", Between(90, 260, 1)),
        "vaccine_cases": Given("the cases in the vaccine group", Between(15, 160, 1)),
        "ve_s": percent("the efficacy against infection", 20, 70),
        "ratio": lambda placebo_size, vaccine_size, placebo_cases, vaccine_cases: (
            vaccine_cases / vaccine_size / (placebo_cases / placebo_size)
        ),
    },
    require=lambda ratio, ve_s: 0.1 < ratio / (1 - ve_s / 100) < 0.8,
    text="In a trial of a vaccine against {infection}, {vaccine_cases} of {vaccine_size} vaccinated people became ill. "
    "In the placebo group, {placebo_cases} of {placebo_size} became ill. Regular tests of everybody show that the "
    "efficacy against infection is {ve_s}%. Find the efficacy against disease, and the efficacy against progression "
    "from infection to disease (ve_p). Give both as numbers between 0 and 1.",
    answer=lambda placebo_size, vaccine_size, placebo_cases, vaccine_cases, ve_s: (
        1 - vaccine_cases / vaccine_size / (placebo_cases / placebo_size),
        1 - vaccine_cases / vaccine_size / (placebo_cases / placebo_size) / (1 - ve_s / 100),
    ),
    parts=["against disease", "ve_p"],
    tolerance=0.015,
    mistakes=[
        Mistake(
            "efficacies add",
            lambda ratio, ve_s: (1 - ratio, 1 - ratio - ve_s / 100),
            "The efficacy against disease is right. But efficacies do not add: ve_p acts only on the infections that "
            "still happen.",
        ),
        Mistake(
            "group sizes ignored",
            lambda placebo_cases, vaccine_cases, ve_s: (
                1 - vaccine_cases / placebo_cases,
                1 - vaccine_cases / placebo_cases / (1 - ve_s / 100),
            ),
            "You compared the numbers of cases. The groups have different sizes, so compare the risks.",
        ),
        Mistake(
            "shares that remain",
            lambda ratio, ve_s: (ratio, ratio / (1 - ve_s / 100)),
            "Those are the shares of the risk that remain. An efficacy is the share that is prevented.",
        ),
    ],
    hints=[
        "Find the risk of illness in each group. What share of the placebo group's risk remains in the vaccinated?",
        "That share is the product of the shares that remain at two steps. You know the first step.",
    ],
    solution=lambda placebo_size, vaccine_size, placebo_cases, vaccine_cases, ve_s, ratio, answer: [
        f"The risks are {vaccine_cases} / {vaccine_size} = {vaccine_cases / vaccine_size:.4g} with the vaccine, and "
        f"{placebo_cases} / {placebo_size} = {placebo_cases / placebo_size:.4g} with the placebo.",
        f"Their ratio is {ratio:.4f}, so the efficacy against disease is 1 − {ratio:.4f} = {answer[0]:.3f}.",
        f"The vaccine leaves {1 - ve_s / 100:.2f} of the infections. So {1 - ve_s / 100:.2f} × (1 − ve_p) = "
        f"{ratio:.4f}.",
        f"This gives ve_p = 1 − {ratio:.4f} / {1 - ve_s / 100:.2f} = {answer[1]:.3f}. This part of the protection "
        "helps only the vaccinated person.",
    ],
)

read_study = problem_kind(
    "vaccine-read-study",
    "Read a study's curves",
    stories=[
        {"place": "a refugee camp"},
        {"place": "a university"},
        {"place": "a small town"},
        {"place": "an army base"},
    ],
    givens={
        "unvaccinated": Given("the size of the unvaccinated group", Between(1000, 6000, 20)),
        "larger": [2, 3, 3],  # with 2, ignoring the sizes hardly changes a high efficacy
        "vaccinated": Given("the size of the vaccinated group", lambda unvaccinated, larger: unvaccinated * larger),
        "week": [20, 25],
        "log_exposures": Between(-3, 0.3, 0.02),  # so that small and large risks are equally common
        "exposures": lambda log_exposures: round(float(np.exp(log_exposures)), 4),
        "middle": Between(12, 16, 1),
        "log_ve": Between(-1.2, -0.05, 0.01),  # the tolerance is relative, so this favours no one guess
        "leak": lambda log_ve: round(1 - float(np.exp(log_ve)), 3),
    },
    require=study_is_clear,
    text="During an outbreak in {place}, a study follows {unvaccinated} unvaccinated and {vaccinated} vaccinated "
    "people. The figure shows how many in each group have been infected. Read it at week {week}. What is the risk of "
    "the unvaccinated by then, and what is the efficacy by risks? Give both as numbers between 0 and 1. Each must be "
    "within 8% of its true value, so a careful reading by eye is enough.",
    figure=study_chart,
    answer=study_result,
    parts=["risk of the unvaccinated", "efficacy"],
    tolerance=0.08,
    mistakes=[
        Mistake(
            "group sizes ignored",
            lambda week, exposures, middle, leak, larger: (
                study_risk(week, exposures, middle),
                1 - larger * (1 - study_result(week, exposures, middle, leak)[1]),
            ),
            "The risk is right. For the efficacy you compared the numbers of cases, but the groups have different "
            "sizes.",
        ),
        Mistake(
            "ratio for efficacy",
            lambda week, exposures, middle, leak: (
                study_risk(week, exposures, middle),
                1 - study_result(week, exposures, middle, leak)[1],
            ),
            "The risk is right. Your second number is the ratio of the two risks, which is the share that the vaccine "
            "leaves.",
        ),
        Mistake(
            "risk of both groups",
            lambda answer, larger: (answer[0] / (1 + larger), answer[1]),
            "The efficacy is right. Your risk is what comes out when the unvaccinated cases are divided by everybody "
            "in the study. Divide them by the size of their own group.",
        ),
        Mistake(
            "difference of risks",
            lambda answer: (answer[0], answer[0] * answer[1]),
            "Your second number is about the difference between the two risks. An efficacy says what share of "
            "the risk of the unvaccinated is removed.",
        ),
    ],
    hints=[
        "Go up from the week on the horizontal axis, and read the height of each curve.",
        "Turn each count into a risk, with the size of its own group. Then compare the two risks.",
    ],
    solution=lambda week, unvaccinated, vaccinated, answer: [
        f"At week {week}, the curves show about {unvaccinated * answer[0]:.0f} infections in the unvaccinated and "
        f"{vaccinated * answer[0] * (1 - answer[1]):.0f} in the vaccinated.",
        f"Divide each count by the size of its group, {unvaccinated} or {vaccinated}. The risks are {answer[0]:.3f} "
        f"and {answer[0] * (1 - answer[1]):.3f}.",
        f"The efficacy by risks is 1 − {answer[0] * (1 - answer[1]):.3f} / {answer[0]:.3f} = {answer[1]:.2f}.",
    ],
)

rollout = problem_kind(
    "vaccine-rollout",
    "Limited by supply or by demand",
    stories=[
        {"hosts": "people", "infection": "cholera"},
        {"hosts": "children", "infection": "polio"},
        {"hosts": "dogs", "infection": "rabies"},
    ],
    givens={
        "size": Given("the number who are susceptible", Between(20000, 200000, 5000)),
        "doses": Given("the doses on the first day", Between(300, 3000, 50)),
        "weeks": Given("the length of the campaign", Between(3, 12, 1), "weeks"),
    },
    require=lambda size, doses, weeks: 0.25 < 7 * weeks * doses / size < 0.95,
    text="A region has {size} susceptible {hosts}, and no cases of {infection} yet. A campaign begins at a speed of "
    "{doses} doses a day, and works every day for {weeks} weeks. How many {hosts} are vaccinated if the campaign is "
    "limited by supply, so that the flow is constant? How many if it is limited by demand, so that the flow is ξS?",
    answer=lambda size, doses, weeks: (doses * weeks * 7, size * (1 - np.exp(-doses / size * weeks * 7))),
    parts=["supply", "demand"],
    tolerance=0.015,
    mistakes=[
        Mistake(
            "demand does not slow",
            lambda doses, weeks: (doses * weeks * 7, doses * weeks * 7),
            "The first number is right. But the flow ξS becomes smaller as S falls.",
        ),
        Mistake(
            "number not vaccinated",
            lambda size, doses, weeks: (doses * weeks * 7, size * np.exp(-doses / size * weeks * 7)),
            "The first number is right. The second is the number who are still not vaccinated.",
        ),
    ],
    hints=[
        "For the second campaign, find ξ from the flow at the start.",
        "A constant rate ξ empties S just as a constant force of infection does. What takes the place of H?",
    ],
    solution=lambda size, doses, weeks, answer: [
        f"The campaign lasts {7 * weeks} days. A constant flow vaccinates {doses} × {7 * weeks} = {answer[0]:.0f}.",
        f"For the other campaign, ξ × {size} = {doses} at the start, so ξ = {doses / size:.4g} per day.",
        f"The share that is still not vaccinated is e^(−{doses / size:.4g} × {7 * weeks}) = "
        f"{1 - answer[1] / size:.4f}.",
        f"So {size} × (1 − {1 - answer[1] / size:.4f}), or about {answer[1]:.0f}, are vaccinated. This campaign slows "
        "down as fewer are left.",
    ],
)

vaccine_model = model_in_words(
    "vaccine-in-words",
    "A model with a vaccine, from words",
    one_of=["leaky vaccine", "failed doses", "vaccination at birth"],
    plus=["latency", "fatal", "isolation", "carriers", "births", "imports"],
)

register_practice(
    "04",
    repeated_exposures,
    vaccine_model,
    doses_needed,
    three_efficacies,
    rate_to_risk,
    split_trial,
    read_study,
    rollout,
)
