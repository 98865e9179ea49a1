"""Exercises of 11_who_goes_first."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.model import Model
from ..data import us_age_groups as us
from ..exercises import Exercise, Given, Mistake, Verdict, function, number, prose, register
from ..exercises.values import as_numbers

Numbers = Sequence[float]

_SUPPLY, _MOST_AT_ONCE, _DEATHS_TO_BEAT = 15_000, 16_000, 400
_PEOPLE = 100_000 * np.array(us.shares)
_SPREAD = np.array(us.susceptibility)[:, None] * us.contacts
_FACTOR = np.linalg.eigvals(_SPREAD).real.max()
_ADULTS_FIRST, _OLD_FIRST = (0, _SUPPLY, 0, 0), (0, 0, 0, _SUPPLY)
_YEARS_LEFT = np.array([70, 45, 27, 12])


def _deaths(doses: ArrayLike, R0: float, efficacy: Any = 0.9) -> np.ndarray:
    """Deaths in each age group, from the final-size equation. A column of efficacies gives a row for each."""
    unprotected = 1 - efficacy * np.array(doses) / _PEOPLE
    infected = unprotected
    for _ in range(200):
        infected = unprotected * (1 - np.exp(-R0 / _FACTOR * infected @ _SPREAD.T))
    return infected * _PEOPLE * us.ifr


def _tie_efficacy(R0: float, rival: ArrayLike = _ADULTS_FIRST) -> float:
    efficacies = np.linspace(1, 0, 51)
    deaths = _deaths(_OLD_FIRST, R0, efficacies[:, None]).sum(axis=1)
    return float(np.interp(_deaths(rival, R0).sum(), deaths, efficacies))


def _both_plans(R0: float, weights: ArrayLike) -> tuple[float, float]:
    return float(_deaths(_ADULTS_FIRST, R0) @ weights), float(_deaths(_OLD_FIRST, R0) @ weights)


def _town(doses: np.ndarray) -> Model:
    flows = [("S -> I", "beta*u*S*I/100000"), ("I -> R", "(1 - ifr)*I/5"), ("I -> D", "ifr*I/5")]
    parameters = {"beta": 2.5 / (5 * _FACTOR), "u": 1, "ifr": 0, "coverage": 0}
    initial: dict[str, float | str] = {"S": "100000*(1 - 0.9*coverage) - 1", "I": 1, "R": 0, "D": 0}
    return Model("Town", flows, parameters, initial, infected=["I"]).stratify(
        dict(zip(("child", "adult", "fifties", "old"), us.shares)),
        contacts=us.contacts,
        u=us.susceptibility,
        ifr=us.ifr,
        coverage=doses / _PEOPLE,
    )


def _scores(doses: np.ndarray) -> tuple[float, float]:
    run = _town(doses).solve(np.arange(161))
    return run.peak("I").value, run["D"][-1]


def _meets_both_goals(peak: float, deaths: float) -> bool:
    return peak <= _MOST_AT_ONCE and deaths < _DEATHS_TO_BEAT


def _judge_plan(answer: Any, rng: np.random.Generator) -> Verdict:
    doses = as_numbers(answer, 4)
    if not (doses >= 0).all():
        return Verdict("failed", "Each number of doses must be 0 or more.", "negative doses")
    if 0 < doses.sum() <= 100:
        return Verdict("failed", "Give numbers of doses, and not shares or thousands of doses.", "shares for doses")
    if doses.sum() > _SUPPLY + 2:  # the game's table rounds each of the four numbers
        return Verdict("failed", f"That plan needs {doses.sum():,.0f} doses. You have {_SUPPLY:,}.", "too many doses")
    if (too_many := np.flatnonzero(doses > _PEOPLE.round())).size:
        advice = f"There are only {_PEOPLE[too_many[0]]:,.0f} people aged {us.ages[too_many[0]]}."
        return Verdict("failed", advice, "more doses than people")
    peak, deaths = _scores(doses)
    result = f"Your plan has {peak:,.0f} people infectious at once, and {deaths:.1f} deaths."
    if _meets_both_goals(peak, deaths):
        return Verdict("passed", f"{result} That beats every standard plan that obeys the rule.")
    cause, advice = _fault_of_plan(doses, peak, deaths)
    return Verdict("failed", f"{result} {advice}", cause)


def _fault_of_plan(doses: np.ndarray, peak: float, deaths: float) -> tuple[str, str]:
    """Say which goal a plan misses, and what in the plan is the reason."""
    if doses[0] > doses[-1] and _meets_both_goals(*_scores(doses[::-1])):
        return "oldest first", "The first number is for ages 0–19, and the last is for ages 60+. Check your order."
    if doses.sum() < _SUPPLY - 100:
        return "doses unused", f"You still have {_SUPPLY - doses.sum():,.0f} doses to give."
    if peak <= _MOST_AT_ONCE:
        cause = "too many deaths"
        advice = "It obeys the rule, but too many people die, because too few doses go to those most in danger."
        next_step = "Which doses could you move without breaking the rule?"
    elif deaths < _DEATHS_TO_BEAT:
        cause = "peak too high"
        advice = "That breaks the council's rule, because too few doses go to those who spread the infection most."
        next_step = "Which age group's doses lower the peak the most?"
    else:
        cause, advice = "misses both goals", "That breaks the council's rule, and too many people die."
        next_step = "Which age group's doses lower the peak the most, and which prevent the most deaths?"
    if doses[0] >= 500:
        next_step = (
            f"The {doses[0]:,.0f} doses for ages 0–19 would do more in another group: children catch this infection "
            "less easily, and very few of them die."
        )
    return cause, f"{advice} {next_step}"


def _village(rng: np.random.Generator) -> list[Any]:
    count = int(rng.integers(2, 5))
    people = 100 * rng.choice(np.arange(2, 10), count, replace=False)
    meetings = rng.uniform(200, 1200, (count, count))
    contacts = ((meetings + meetings.T) / people[:, None]).round(1)
    u, infectious = rng.uniform(0.3, 0.9, count).round(2), rng.integers(2, 60, count)
    return [int(rng.integers(count)), rng.uniform(0.02, 0.1), u, contacts, infectious, people]


def _two_group_matrix(days: float, chance: float, u_child: float) -> np.ndarray:
    return days * chance * np.array([[10 * u_child, 2 * u_child], [6, 7]])


def _two_group_R0(days: float, chance: float, u_child: float) -> float:
    return float(np.abs(np.linalg.eigvals(_two_group_matrix(days, chance, u_child))).max())


register(
    "11",
    number(
        "first-reciprocity",
        "The missing number",
        lambda children, adults, contacts: children * contacts / adults,
        givens={
            "children": Given("the number of children", 2400, "people"),
            "adults": Given("the number of adults", 9000, "people"),
            "contacts": Given("a child's contacts with adults", 4.5),
        },
        mistakes=[
            Mistake(
                "symmetric matrix",
                lambda contacts: contacts,
                "The two numbers are equal only if the groups have the same size. It is the totals that must agree.",
            ),
            Mistake(
                "sizes swapped",
                lambda children, adults, contacts: adults * contacts / children,
                "There are more adults than children to share the same meetings, so each adult must have fewer.",
            ),
            Mistake(
                "shared by everybody",
                lambda children, adults, contacts: children * contacts / (children + adults),
                "You divide by the whole population. Only the adults have these contacts with children.",
            ),
            Mistake(
                "all the meetings",
                lambda children, contacts: children * contacts,
                "That is all the meetings in a day. How many is that for one adult?",
            ),
        ],
        hints=["How many meetings with adults do all the children have in a day?", "The adults share those meetings."],
        why="Reciprocity is a useful test of any contact matrix that you are given.",
    ),
    function(
        "first-force",
        "The force of infection on any group",
        lambda a, beta, u, C, infectious, people: beta * u[a] * (C[a] @ (infectious / people)),
        _village,
        by_hand=True,
        mistakes=[
            Mistake(
                "column for row",
                lambda a, beta, u, C, infectious, people: beta * u[a] * (C[:, a] @ (infectious / people)),
                "You use column `a` of the matrix. The contacts of a person in group `a` are in row `a`.",
            ),
            Mistake(
                "counts for shares",
                lambda a, beta, u, C, infectious, people: beta * u[a] * (C[a] @ infectious),
                "You use the number who are infectious. The chance that a contact is infectious is a share.",
            ),
            Mistake(
                "share of everybody",
                lambda a, beta, u, C, infectious, people: beta * u[a] * (C[a] @ infectious) / people.sum(),
                "You divide by the whole population. Find the share who are infectious within each group.",
            ),
            Mistake(
                "size of the wrong group",
                lambda a, beta, u, C, infectious, people: beta * u[a] * (C[a] @ infectious) / people[a],
                "You divide by the size of group `a`. Each share belongs to the group of the people who are met.",
            ),
            Mistake(
                "no susceptibility",
                lambda a, beta, u, C, infectious, people: beta * (C[a] @ (infectious / people)),
                "The susceptibility is missing. It was 1 in the example, but it is not always 1.",
            ),
            Mistake(
                "susceptibility of the case",
                lambda a, beta, u, C, infectious, people: beta * (C[a] @ (u * infectious / people)),
                "You use the susceptibility of the people who are met. It belongs to the person who might be infected.",
            ),
            Mistake(
                "two groups only",
                lambda a, beta, u, C, infectious, people: (
                    beta * u[a] * (C[a] @ (infectious / people * (np.arange(len(u)) < 2)))
                ),
                "You use only the first two groups. Loop over all of them.",
            ),
        ],
        hints=[
            "Loop over the groups `b` that the person meets, and keep a total.",
            "For each `b`, find the contacts with infectious people of that group. Do step 3 after the loop.",
        ],
        why="This is the only new idea in a model with age groups. The rest is SIR, once for each group.",
    ),
    number(
        "first-r0",
        "Build the matrix yourself",
        lambda days, chance, u_child: _two_group_R0(days, chance, u_child),
        givens={
            "days": Given("the infectious period", 4, "days", usual=5),
            "chance": Given("the chance of infection in one contact", 0.06, "share", usual=0.05),
            "u_child": Given("the susceptibility of children", 0.5),
        },
        mistakes=[
            Mistake(
                "no susceptibility",
                lambda days, chance: _two_group_R0(days, chance, 1),
                "You treat children as fully susceptible. Both numbers of new child cases must be smaller.",
            ),
            Mistake(
                "everybody is less susceptible",
                lambda days, chance, u_child: _two_group_R0(days, chance * u_child, 1),
                "You lower all four numbers. Only the children are less susceptible.",
            ),
            Mistake(
                "one number lowered",
                lambda days, chance, u_child: days * chance * np.linalg.eigvals([[10 * u_child, 2], [6, 7]]).max(),
                "You lower only the infections from child to child. A child is also less easily infected by an adult.",
            ),
            Mistake(
                "one child case",
                lambda days, chance, u_child: _two_group_matrix(days, chance, u_child)[:, 0].sum(),
                "That is what one child case causes. R₀ is the factor at which the growth settles.",
            ),
            Mistake(
                "one adult case",
                lambda days, chance, u_child: _two_group_matrix(days, chance, u_child)[:, 1].sum(),
                "That comes from one row of the contact table alone, so it describes only one kind of case. R₀ needs "
                "all four numbers: it is the factor at which the growth settles.",
            ),
            Mistake(
                "plain mean",
                lambda days, chance, u_child: _two_group_matrix(days, chance, u_child).sum() / 2,
                "That is the plain mean of a child case and an adult case. But the cases are not half children. "
                "Follow the generations until the growth settles.",
            ),
            Mistake(
                "child cases lowered too",
                lambda days, chance, u_child: (
                    days * chance * np.linalg.eigvals([[10 * u_child, 2 * u_child], [6 * u_child, 7]]).max()
                ),
                "That lowers the infections from a child to adults too. Children are less easily infected, but they "
                "infect others as easily as adults do.",
            ),
            Mistake(
                "the wrong group",
                lambda days, chance, u_child: (
                    days * chance * np.linalg.eigvals([[10, 2], [6 * u_child, 7 * u_child]]).max()
                ),
                "That is R₀ if the adults are the less susceptible group. Which row counts the children who are "
                "infected?",
            ),
        ],
        hints=[
            "How many children does one child case infect in all its days? Do this for all four pairs.",
            "Put the new child cases in the first row, and the new adult cases in the second. Then follow the growth.",
        ],
        why="R₀ lies between what one child case causes and what one adult case causes.",
    ),
    number(
        "first-indirect",
        "Whose lives are saved?",
        lambda doses, efficacy, saved, attack, fatality: saved - doses * efficacy * attack / 100 * fatality / 100,
        givens={
            "doses": Given("the number of doses", 15_000, "doses"),
            "efficacy": Given("the efficacy", 0.9, "share"),
            "saved": Given("all the deaths prevented", 90.3, "deaths"),
            "attack": Given("the share who would have been infected", 93.2, "%"),
            "fatality": Given("the infection fatality ratio", 0.062, "%"),
        },
        tolerance=0.003,
        digits=3,
        mistakes=[
            Mistake(
                "direct for indirect",
                lambda doses, efficacy, attack, fatality: doses * efficacy * attack / 100 * fatality / 100,
                "Those are the direct ones. The question asks for the others.",
            ),
            Mistake(
                "IFR as a share",
                lambda doses, efficacy, saved, attack, fatality: saved - doses * efficacy * attack / 100 * fatality,
                "One of your percentages is not divided by 100. Even a small one, such as {fatality}%, must be.",
            ),
            Mistake(
                "every dose works",
                lambda doses, saved, attack, fatality: saved - doses * attack / 100 * fatality / 100,
                "You count every vaccinated person as fully protected. Use the efficacy.",
            ),
        ],
        hints=[
            "Each prevented death is either direct or indirect. Which kind can you count from the numbers given?",
            "Think of the people whom the vaccine fully protects. What would have happened to them without it?",
        ],
        why="About nine in ten of the lives that this plan saves are saved indirectly. Most of those people are aged "
        "60 or over, and had no dose.",
    ),
    Exercise(
        "first-plan",
        "Your plan for the council",
        _judge_plan,
        [
            "Start from the plan that won round 1. By how much does it break the rule?",
            "Move 1,000 doses to another group, and note the change in the peak. Try each group. Which helps most?",
        ],
    ),
    number(
        "first-weak-vaccine",
        "How weak is too weak?",
        lambda R0: _tie_efficacy(R0),
        givens={"R0": Given("R₀", 2, usual=2.5)},
        tolerance=0.01,
        digits=3,
        mistakes=[
            Mistake(
                "compared with all alike",
                lambda R0: _tie_efficacy(R0, _SUPPLY * np.array(us.shares)),
                'That matches the deaths of "all alike". Compare with "20-49 first".',
            ),
            Mistake(
                "share not protected",
                lambda R0: 1 - _tie_efficacy(R0),
                "That is the share of vaccinated old people who are not protected. The efficacy is the rest.",
            ),
            Mistake(
                "the lesson's value",
                lambda: _tie_efficacy(2.5),
                "That is the efficacy for R₀ = 2.5, as in the lesson's example. This question has R₀ = {R0}.",
            ),
        ],
        hints=[
            'The deaths under "20-49 first" do not depend on the efficacy in the old. Find them once, with 0.9.',
            'Then try many efficacies for "60+ first" in a loop, as the lesson did for R₀.',
        ],
        why="At this R₀, the vaccine must be very weak in old people before the advice changes.",
    ),
    number(
        "first-years",
        "Deaths or years?",
        lambda R0: _both_plans(R0, _YEARS_LEFT),
        givens={"R0": Given("R₀", 1.35, usual=2.5)},
        parts=["20-49 first", "60+ first"],
        mistakes=[
            Mistake(
                "deaths for years",
                lambda R0: _both_plans(R0, np.ones(4)),
                "Those are the deaths. Multiply each group's deaths by the years that one of its people loses.",
            ),
            Mistake(
                "infections for deaths",
                lambda R0: _both_plans(R0, _YEARS_LEFT / us.ifr),
                "You use the people infected. `outcome` returns two arrays, and the deaths are the second.",
            ),
            Mistake(
                "R0 of round 4",
                lambda: _both_plans(1.3, _YEARS_LEFT),
                "You use R₀ = 1.3, from round 4. This question has R₀ = {R0}.",
            ),
            Mistake(
                "years reversed",
                lambda R0: _both_plans(R0, _YEARS_LEFT[::-1]),
                "The years are in the opposite order. The youngest group loses the most years.",
            ),
            Mistake(
                "years of the vaccinated group",
                lambda R0: np.multiply(_both_plans(R0, np.ones(4)), _YEARS_LEFT[[1, 3]]),
                "You give every death the years of the group that got the doses. People die in all four groups, "
                "so multiply group by group.",
            ),
            Mistake(
                "mean years",
                lambda R0: _both_plans(R0, np.full(4, _YEARS_LEFT.mean())),
                "You use the same number of years for every death. Multiply group by group, and then add up.",
            ),
        ],
        hints=[
            "`infected, deaths = outcome(plan, R0)` gives the deaths in each of the four groups.",
            "Each group has its own number of years. Combine them with the deaths as in the example above.",
        ],
        why='Here "20-49 first" loses fewer years of life, although "60+ first" has fewer deaths. '
        "The same model gives opposite advice for two reasonable goals.",
    ),
    prose(
        "first-briefing",
        "Advise the mayor",
        hints=[
            "Begin with the decision: if your goal is this, then do that. Then give two or three rounded numbers.",
            "Sections 5 and 6 say when the advice changes. Section 7 says which part is the mayor's own choice.",
        ],
    ),
)
