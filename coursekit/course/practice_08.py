"""Practice for 08_dual_vaccine."""

import math
from itertools import combinations

from ..exercises import Between, Given, Mistake, problem_kind, register_practice
from ..exercises.values import all_differ
from .faulty_drafts import mend_a_draft, size_of_a_leak

_HERDS = [
    {"herd": "a herd of cattle", "N": Given("the number of animals", Between(80, 400, 10), usual=100)},
    {"herd": "a flock of sheep", "N": Given("the number of animals", Between(200, 900, 20), usual=100)},
    {"herd": "a herd of pigs", "N": Given("the number of animals", Between(500, 2000, 50), usual=100)},
]
_recovery = Given("the time to recovery", Between(6, 30), "days")
_culling = Given("the culling rate", Between(0.04, 0.3, 0.01), "per day", usual=0.1)
_daily = Given("the number that one case infects each day", Between(0.15, 0.8, 0.01), "per day", usual=0.2)


def _reduction_is_clear(beta: float, N: int, days: int, c: float, cut: int, faster: int) -> bool:
    gamma = 1 / days
    wrong_gammas = (faster * gamma, faster * (gamma + c), c, gamma + c, gamma / faster + c)
    return 1.2 < beta * N / (gamma + c) < 8 and cut != 50 and all_differ(*wrong_gammas)


_reduction = problem_kind(
    "reduce-to-sir",
    "Reduce a model to SIR",
    stories=_HERDS,
    givens={
        "beta": Given("β", Between(0.0002, 0.003, 0.0001)),
        "days": _recovery,
        "c": _culling,
        "cut": Given("the fall in transmission", Between(20, 80, 5), "%"),
        "faster": Given("the factor on recovery", Between(2, 5)),
    },
    require=_reduction_is_clear,
    text="In {herd} with {N} animals, an unvaccinated case infects each susceptible animal at the rate {beta} per day. "
    "Without culling it would recover after {days} days on average. Every case is culled at the rate {c} per day. A "
    "vaccine does not prevent infection, but it lowers a case's rate of infecting others by {cut}%, and multiplies "
    "its rate of recovery by {faster}. To test the code, you start with every animal vaccinated. S and I should then "
    "follow the plain SIR model, with infections βSI. Which β and γ does that model need, per day?",
    answer=lambda beta, days, c, cut, faster: (beta * (1 - cut / 100), faster / days + c),
    parts=["beta", "gamma"],
    mistakes=[
        Mistake(
            "forgets culling",
            lambda beta, days, cut, faster: (beta * (1 - cut / 100), faster / days),
            "Your γ is recovery alone. In SIR, γ is the whole rate of leaving I.",
        ),
        Mistake(
            "speeds up culling",
            lambda beta, days, c, cut, faster: (beta * (1 - cut / 100), faster * (1 / days + c)),
            "The vaccine speeds up recovery, but it does not change the rate of culling.",
        ),
    ],
    hints=["Write dI/dt for a vaccinated case, with one term for each arrow.", "Compare it with dI/dt = βSI − γI."],
    solution=lambda beta, days, c, cut, faster, answer: [
        f"Every case is vaccinated, so a share {1 - cut / 100:g} of transmission remains: β = {beta} × "
        f"{1 - cut / 100:g} = {answer[0]:.3g}.",
        f"Recovery has the rate 1/{days} without the vaccine, and {faster}/{days} = {faster / days:.4g} with it.",
        f"A case leaves I by recovery or by culling, and the rates add: γ = {faster / days:.4g} + {c} = "
        f"{answer[1]:.3g}.",
    ],
)

_proportion = problem_kind(
    "put-in-proportion",
    "Put a model in proportion",
    stories=_HERDS,
    givens={"daily": _daily, "days": _recovery, "c": _culling},
    require=lambda daily, days, c: 1.1 < daily / (1 / days + c) < 6 and all_differ(1 / days, c, c - 1 / days),
    text="In {herd} with {N} animals, all susceptible, one case infects {daily} animals per day in all. Without "
    "culling "
    "it would recover after {days} days on average, and cases are culled at the rate {c} per day. A draft model counts "
    "animals, and has βSI infections per day. Which β should it use? What is R₀, with the culling?",
    answer=lambda N, daily, days, c: (daily / N, daily / (1 / days + c)),
    parts=["beta", "R0"],
    mistakes=[
        Mistake(
            "not in proportion",
            lambda N, daily, days, c: (daily, daily * N / (1 / days + c)),
            "In βSI, β is the rate for one case and one particular animal. The question gives the rate for all the "
            "animals together.",
        ),
        Mistake(
            "forgets culling",
            lambda N, daily, days: (daily / N, daily * days),
            "Your R₀ leaves out culling, which also ends an infection.",
        ),
    ],
    hints=[
        "With one case, and every animal susceptible, how many infections per day does βSI give?",
        "For R₀, find how long an infection lasts when it can end in two ways.",
    ],
    solution=lambda N, daily, days, c, answer: [
        f"With I = 1 and S = {N}, the model gives β × {N} infections per day. So β = {daily}/{N} = {answer[0]:.3g}.",
        f"A case ends at the total rate 1/{days} + {c} = {1 / days + c:.4g} per day.",
        f"R₀ is infections per day divided by that rate: {daily}/{1 / days + c:.4g} = {answer[1]:.3g}. With β = "
        f"{daily}, the draft's R₀ would have been {N} times as large.",
    ],
)


def _critical_is_clear(daily: float, weeks: float, cut: int) -> bool:
    infects, gamma = daily * (1 - cut / 100), 1 / (7 * weeks)
    wrong_rates = (infects, daily - gamma, infects + gamma, daily - infects - gamma)
    return 1.4 < infects / gamma < 8 and cut != 50 and all_differ(*wrong_rates)


_critical = problem_kind(
    "cull-fast-enough",
    "How fast must cases be culled?",
    stories=_HERDS,
    givens={
        "daily": _daily,
        "weeks": Given("the time to recovery", Between(1.5, 4, 0.5), "weeks"),
        "cut": Given("the fall in transmission", Between(10, 60, 5), "%"),
    },
    require=_critical_is_clear,
    text="In {herd} with {N} animals, all susceptible, one unvaccinated case would infect {daily} animals per day. "
    "Every "
    "animal has had a vaccine that lowers this by {cut}% and does nothing else. Without culling, the mean time to "
    "recovery is {weeks} weeks. What is the smallest culling rate, per day, that brings the reproduction number down "
    "to 1?",
    answer=lambda daily, weeks, cut: daily * (1 - cut / 100) - 1 / (7 * weeks),
    mistakes=[
        Mistake(
            "forgets recovery",
            lambda daily, cut: daily * (1 - cut / 100),
            "Recovery already ends some cases, so culling has less to do.",
        ),
        Mistake(
            "forgets the vaccine",
            lambda daily, weeks: daily - 1 / (7 * weeks),
            "That is for unvaccinated animals. A vaccinated case infects fewer animals per day.",
        ),
        Mistake(
            "subtracts the share",
            lambda daily, weeks, cut: daily - cut / 100 - 1 / (7 * weeks),
            "In your number, the share {cut}% is subtracted from a number of animals per day. The vaccine "
            "removes that share of the infections, so multiply. Check your brackets too.",
        ),
    ],
    hints=[
        "Write the reproduction number with c as a letter, and with every rate per day.",
        "It is 1 when cases end exactly as fast as they cause new cases.",
    ],
    solution=lambda daily, weeks, cut, answer: [
        f"A vaccinated case infects {daily} × {1 - cut / 100:g} = {daily * (1 - cut / 100):.4g} animals per day.",
        f"Recovery takes {7 * weeks:g} days, so its rate is γ = 1/{7 * weeks:g} = {1 / (7 * weeks):.4g} per day.",
        f"The reproduction number is {daily * (1 - cut / 100):.4g}/(γ + c). It is 1 when γ + c = "
        f"{daily * (1 - cut / 100):.4g}.",
        f"So c = {daily * (1 - cut / 100):.4g} − {1 / (7 * weeks):.4g} = {answer:.3g} per day.",
    ],
)

_losses = problem_kind(
    "cases-culled",
    "How many of the cases are culled?",
    stories=_HERDS,
    givens={
        "cases": Given("the number of cases", Between(20, 75)),
        "vaccinated": Given("the vaccinated share", Between(20, 80, 5), "%"),
        "slow": Given("the time to recovery without the vaccine", Between(12, 30), "days"),
        "fast": Given("the time to recovery with the vaccine", Between(2, 7), "days"),
        "c": _culling,
    },
    require=lambda vaccinated, c: all_differ(vaccinated / 100, 1 - vaccinated / 100, c),
    text="An outbreak in {herd} has {cases} cases in all. Of these, {vaccinated}% were vaccinated before they were "
    "infected, "
    "and the others are never vaccinated. Without culling, recovery would take {slow} days on average, or {fast} days "
    "with the vaccine. Recovery happens at a constant rate, and every case is culled at the rate {c} per day. How many "
    "of the cases does the model expect to be culled? Do not round to a whole number.",
    answer=lambda cases, vaccinated, slow, fast, c: (
        cases * (vaccinated / 100 * c / (c + 1 / fast) + (1 - vaccinated / 100) * c / (c + 1 / slow))
    ),
    mistakes=[
        Mistake("those who recover", lambda cases, answer: cases - answer, "That is the number of cases that recover."),
        Mistake(
            "rate for share",
            lambda cases, c: cases * c,
            "c is a rate per day, not the share that is culled in the end. Culling competes with recovery.",
        ),
        Mistake(
            "fixed times",
            lambda cases, vaccinated, slow, fast, c: (
                cases * (1 - vaccinated / 100 * math.exp(-c * fast) - (1 - vaccinated / 100) * math.exp(-c * slow))
            ),
            "That is for cases that always recover after exactly the mean time. Here recovery has a constant "
            "rate, so it is in a race with culling.",
        ),
        Mistake(
            "one mean duration",
            lambda cases, vaccinated, slow, fast, c: (
                cases * c / (c + 100 / (vaccinated * fast + (100 - vaccinated) * slow))
            ),
            "That is the number if every case had the same mean duration. Find the number culled in each group, "
            "and then add.",
        ),
        Mistake(
            "one mean rate",
            lambda cases, vaccinated, slow, fast, c: (
                cases * c / (c + (vaccinated / fast + (100 - vaccinated) / slow) / 100)
            ),
            "That is the number if every case had the same mean rate of recovery. Find the number culled in "
            "each group, and then add.",
        ),
    ],
    hints=[
        "Take the vaccinated and the unvaccinated cases separately.",
        "Two flows leave I. The share that takes one of them is its share of the total rate.",
    ],
    solution=lambda cases, vaccinated, slow, fast, c, answer: [
        f"Of the unvaccinated cases, the share culled is c/(c + γ) = {c}/({c} + 1/{slow}) = {c / (c + 1 / slow):.4f}.",
        f"Of the vaccinated cases, it is {c}/({c} + 1/{fast}) = {c / (c + 1 / fast):.4f}.",
        f"There are {cases * (1 - vaccinated / 100):.4g} unvaccinated cases and {cases * vaccinated / 100:.4g} "
        f"vaccinated ones. Multiply each number by its share, and add: {answer:.3g} are culled.",
    ],
)


def _plans(alone: float, together: float, results: tuple[float, ...], order: int) -> str:
    rates = [(alone, 0), (together, 0), (round(alone + together, 2), 0), (alone, together)]
    lines = [f"• V_B = {B} and V_AB = {AB}: {culled:.1f} culled" for (B, AB), culled in zip(rates, results)]
    return "\n".join(lines[order:] + lines[:order])


def _results(alone: float, together: float, N: int, effect: float) -> tuple[float, ...]:
    """Invent believable results: fewer are culled when B comes sooner, and when more of the injections hold A."""
    by_speed = [0.65 * N / (1 + 25 * rate) for rate in (alone, together, alone + together)]
    return tuple(round(culled, 1) for culled in (*by_speed, by_speed[2] * (1 - effect * together / (alone + together))))


_TWO_CHANGES = "That is the gap between two plans that differ not only in A, but also in how fast an animal gets B."

_fair = problem_kind(
    "fair-comparison",
    "Compare like with like",
    stories=_HERDS,
    givens={
        "alone": Between(0.03, 0.2, 0.01),
        "together": Between(0.03, 0.2, 0.01),
        "effect": Between(0.15, 0.35, 0.01),
        "order": [0, 1, 2, 3],
        "results": _results,
    },
    require=lambda results: all_differ(*(abs(a - b) for a, b in combinations(results, 2)), by=0.02),
    text=lambda alone, together, results, order: (
        "A report on {herd} with {N} animals lists four plans. V_B is the rate per day of giving vaccine B alone, and "
        f"V_AB is the rate of giving A and B in one injection.\n{_plans(alone, together, results, order)}\n"
        "In the plan that uses vaccine A, how many animals does A itself save?"
    ),
    answer=lambda results: results[2] - results[3],
    mistakes=[
        Mistake(
            "changes two things",
            lambda results: results[0] - results[3],
            _TWO_CHANGES,
        ),
        Mistake(
            "changes two things",
            lambda results: results[1] - results[3],
            _TWO_CHANGES,
        ),
    ],
    hints=[
        "A fair comparison changes one thing only.",
        "In the plan with A, an animal can get B in two ways. At what rate does it get B?",
    ],
    solution=lambda alone, together, results, answer: [
        f"In the plan with A, an animal gets B at the rate {alone} + {together} = {alone + together:.2g}.",
        f"The fair comparison is the plan with B alone at that same rate, in which {results[2]} animals are culled.",
        f"So A saves {results[2]} − {results[3]} = {answer:.1f} animals. The other plans differ in the speed of B too.",
    ],
)

_elasticity = problem_kind(
    "elasticity-from-results",
    "An elasticity from two results",
    stories=[
        {"parameter": "the rate of giving vaccine B", "result": "animals culled", "slope": Between(-0.8, -0.2, 0.01)},
        {"parameter": "the culling rate", "result": "new infections", "slope": Between(-1.6, -0.3, 0.01)},
        {"parameter": "the transmission rate", "result": "new infections", "slope": Between(0.4, 2.2, 0.01)},
    ],
    givens={
        "old": Given("the old value of the parameter", Between(0.1, 0.4, 0.05)),
        "rise": [2, 3, 4, 5],
        "new": Given("the new value of the parameter", lambda old, rise: round(old * (1 + rise / 100), 4)),
        "before": Given("the old result", Between(120, 480, 0.5)),
        "after": Given("the new result", lambda before, slope, rise: round(before * (1 + slope * rise / 100), 1)),
    },
    # Dividing by the rise itself, or leaving the result's change in animals, must not look like the whole change.
    require=lambda old, rise, before: all_differ(rise, 1 / old, before / 100),
    text="In a model of a large farm, raising {parameter} from {old} to {new} per day changes the number of {result} "
    "from "
    "{before} to {after}. Estimate the elasticity: the percentage change in that number for each 1% rise in the "
    "parameter. Take each percentage from the old value, and keep the sign.",
    answer=lambda old, new, before, after: ((after - before) / before) / ((new - old) / old),
    tolerance=0.01,
    mistakes=[
        Mistake(
            "slope for elasticity",
            lambda old, new, before, after: (after - before) / (new - old),
            "That divides the two changes themselves. First turn each into a percentage of its old value.",
        ),
        Mistake(
            "whole change",
            lambda before, after: 100 * (after - before) / before,
            "That is the percentage change in the result, but the parameter rose by more than 1%.",
        ),
        Mistake(
            "absolute change of the parameter",
            lambda old, new, before, after: (after - before) / before / (new - old),
            "That divides by the rise of the parameter itself. Turn that rise into a percentage of the old "
            "value first.",
        ),
    ],
    hints=[
        "By what percentage did the parameter rise? By what percentage did the result change?",
        "How much of the change in the result belongs to each 1% of the rise?",
    ],
    solution=lambda old, new, before, after, rise, answer: [
        f"The parameter rose by 100 × ({new} − {old})/{old} = {rise}%.",
        f"The result changed by 100 × ({after} − {before})/{before} = {answer * rise:.3g}%.",
        f"So the elasticity is {answer * rise:.3g}/{rise} = {answer:.3g}. A rise of 1% in the parameter "
        f"{'raises' if answer > 0 else 'lowers'} the result by about {abs(answer):.2g}%.",
    ],
)

register_practice("08", mend_a_draft, size_of_a_leak, _reduction, _proportion, _critical, _losses, _fair, _elasticity)
