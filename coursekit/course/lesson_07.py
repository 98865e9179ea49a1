"""Exercises of 07_stochastic_homework."""

from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np

from .. import models
from ..exercises import Exercise, Given, Mistake, Verdict, choice, number, prose, rates, register
from ..exercises.variations import with_flows
from .practice_07 import NEXT_EVENT_MISTAKES


def simulator_judge(kind: str) -> Callable[[Any, np.random.Generator], Verdict]:
    def judge(answer: Any, rng: np.random.Generator) -> Verdict:
        from .simulators.judging import judge_simulator  # only when it is needed, since it loads SciPy

        return judge_simulator(kind, answer, rng)

    return judge


def _totals(week: float, **changes: float) -> list[float]:
    run = models.two_group.replace(**changes).solve([0, week])
    return [run[f"V_{health}"][-1] + run[f"U_{health}"][-1] for health in "SIR"]


_NO_VACCINE = {"beta_1": 0.008, "beta_2": 0.008, "beta_4": 0.008}
_BOTH_VACCINATED = "In β₂, both people are vaccinated. To measure one effect, change only one of the two people."

register(
    "07",
    number(
        "chance-risk",
        "Three cases in the house",
        lambda p, cases: 1 - (1 - p) ** cases,
        givens={"cases": Given("the number of cases", 3), "p": Given("the chance p", 0.3, "share", usual=0.1)},
        mistakes=[
            Mistake(
                "p times I",
                lambda p, cases: p * cases,
                "That is p × I, which would be larger than 1 with enough cases. Start from the chance of escaping.",
            ),
            Mistake(
                "chance of escape",
                lambda p, cases: (1 - p) ** cases,
                "That is the chance of escaping all the cases. The question asks for the opposite.",
            ),
            Mistake(
                "all cases must infect",
                lambda p, cases: p**cases,
                "That is the chance that every case infects you. One is enough.",
            ),
            Mistake(
                "p for 1 - p",
                lambda p, cases: 1 - p**cases,
                "That is 1 minus the chance that every case infects you. You need the chance of escaping every case, "
                "and p is the chance of infection, not of escape.",
            ),
            Mistake(
                "exactly one case",
                lambda p, cases: cases * p * (1 - p) ** (cases - 1),
                "That is the chance that exactly one case would infect you. You are also infected if two or more "
                "would.",
            ),
        ],
        hints=[
            "Being infected by at least one case is like at least one bus being late. What is its opposite?",
            "What is the chance of escaping one case? You must escape each of them, independently.",
        ],
        why="That is less than {cases} × {p}, because nobody can be infected twice.",
    ),
    Exercise(
        "chance-generations",
        "People, in generations",
        simulator_judge("generations"),
        hints=[
            "Step 1 is exercise 1 again, for any `p` and any number of cases. Which list holds the present cases?",
            "In step 2 there are three labels to think about. For which of them is the next label certain?",
            "Only a susceptible person needs a draw, as in `simulate_well`. Unlike there, a case does not stay a case.",
        ],
        by_hand=True,
    ),
    number(
        "chance-next-event",
        "The next event",
        lambda S, I, beta, gamma: (1 / (beta * S * I + gamma * I), beta * S * I / (beta * S * I + gamma * I)),
        givens={
            "S": Given("the number of susceptible people", 20),
            "I": Given("the number of cases", 5),
            "beta": Given("β", 0.07, "per week"),
            "gamma": Given("γ", 0.9, "per week"),
        },
        parts=["the mean wait", "the chance of an infection"],
        mistakes=NEXT_EVENT_MISTAKES,
        hints=[
            "First find the rate of infections and the rate of removals, each for the whole group.",
            "Both answers need the total rate. Follow steps 2 and 3 of the worked example.",
        ],
        why="Your simulator will work out these two numbers before every event.",
    ),
    Exercise(
        "chance-counts",
        "Gillespie's algorithm",
        simulator_judge("counts"),
        hints=[
            "Steps 1 and 2 are exercise 3, with names in place of numbers. The wait must be drawn: its mean is not "
            "enough.",
            "`simulate_removals` shows how to stop and how to record. Its one rate is now the total of two rates.",
            "For step 4, look at how the first example of this lesson makes something happen with a given chance. "
            "Which chance do you need here, and which two counts does each kind of event change?",
        ],
        by_hand=True,
    ),
    Exercise(
        "chance-clocks",
        "Race the clocks",
        simulator_judge("clocks"),
        hints=[
            "Steps 1 and 2 are the race for the telephone call. Here a person's label decides the rate of their clock.",
            "Each rate is for one person, not for the whole group. Which of the rates changes from one race to the "
            "next?",
            "The winner's old label tells you which event has happened. When you record the labels, think about what "
            "the next event will do to the list that you have just recorded.",
        ],
        by_hand=True,
    ),
    choice(
        "chance-same",
        "How are the two simulators related?",
        "b",
        mistakes=[
            Mistake(
                "counting approximates",
                "a",
                "Look for a step of Gillespie's algorithm at which something is rounded or averaged. Is there one?",
            ),
            Mistake(
                "same seed, same run",
                "c",
                "One draws a number for each person, and the other draws two numbers for each event. So one seed "
                "takes them along different paths.",
            ),
            Mistake(
                "needs a large population",
                "d",
                "Try two susceptible people and one case. At what rate do infections happen in each simulator?",
            ),
        ],
        hints=[
            "Add up the rates of all the susceptible people's clocks. Then do the same for the cases.",
            "Does any rate depend on which people are infectious, or only on how many there are?",
        ],
        why="The rates of the clocks add up to the two rates of Gillespie's algorithm.",
    ),
    number(
        "chance-nobody",
        "A case who infects nobody",
        lambda R0: 1 / (1 + R0),
        givens={"R0": Given("R₀", 3.5, usual=0.008 * 1000 / 3.5)},
        mistakes=[
            Mistake(
                "ratio for share",
                lambda R0: 1 / R0,
                "That is 1/R₀, the rate of removal divided by the rate of infection. Here the very first event must "
                "be the removal, and its chance is a share of the total rate.",
            ),
            Mistake(
                "chance of an infection",
                lambda R0: R0 / (1 + R0),
                "That is the chance that the first event is an infection.",
            ),
            Mistake(
                "fixed length",
                lambda R0: np.exp(-R0),
                "That would be right if every infection had the same length. Here removal can come at any moment.",
            ),
            Mistake(
                "major outbreak",
                lambda R0: 1 - 1 / R0,
                "That is the chance of a major outbreak. This question is only about the first event: an infection "
                "or a removal.",
            ),
        ],
        hints=[
            "Write the removal's share of the total rate with the symbols β, γ and N.",
            "The unit of time is yours to choose, so try γ = 1. What must the rate of infections, βN, be then?",
        ],
        why="In this model, even with an R₀ of {R0}, a share {answer:.2f} of first cases infect nobody.",
    ),
    number(
        "chance-extinction",
        "Three travellers",
        lambda people, travellers, beta, gamma: (gamma / (beta * people)) ** travellers,
        givens={
            "people": Given("the number of susceptible people", 5000, usual=1000),
            "travellers": Given("the number of travellers", 3),
            "beta": Given("β", 0.001, "per week", usual=0.008),
            "gamma": Given("γ", 2, "per week", usual=3.5),
        },
        mistakes=[
            Mistake(
                "one case",
                lambda people, beta, gamma: gamma / (beta * people),
                "That is for one first case. Here each traveller starts a chain.",
            ),
            Mistake("chance of an epidemic", lambda answer: 1 - answer, "That is the chance of a major outbreak."),
            Mistake(
                "adds chances",
                lambda people, travellers, beta, gamma: travellers * gamma / (beta * people),
                "That is the sum of the chances of the chains. But they must all die out, and they are independent.",
            ),
            Mistake(
                "divides by the cases",
                lambda people, travellers, beta, gamma: gamma / (beta * people * travellers),
                "That is 1/R₀ divided by the number of travellers. R₀ is for one case, and each traveller starts a "
                "separate chain. How do the chances of independent things combine?",
            ),
            Mistake(
                "all take off",
                lambda people, travellers, beta, gamma: (1 - gamma / (beta * people)) ** travellers,
                "That is the chance that every one of the chains survives.",
            ),
            Mistake(
                "nobody infected at all",
                lambda people, travellers, beta, gamma: (gamma / (gamma + beta * people)) ** travellers,
                "That is the chance that they infect nobody. A chain can also die out after a few cases.",
            ),
        ],
        hints=[
            "First find R₀ for this town, and from it the chance that one chain dies out.",
            "Each traveller starts a chain of their own. What must happen to the chains for the town to escape?",
        ],
        why="Each further traveller makes an escape less likely, although R₀ stays the same.",
    ),
    prose(
        "chance-formulate",
        "Formulate the model",
        hints=[
            "To know what can happen to a person next, you need their health and their group. How many pairs is that?",
            "An infection needs a case and a person at risk. How many kinds of such a pair are there?",
            "To measure one effect of the vaccine, compare two pairs that differ in only one of their two people.",
        ],
    ),
    rates(
        "chance-groups",
        "Write the two-group rates",
        models.two_group,
        mistakes=[
            Mistake(
                "groups do not mix",
                with_flows(models.two_group, {"V_S -> V_I": "beta_2*V_S*V_I", "U_S -> U_I": "beta_3*U_S*U_I"}),
                "Your groups never infect each other. Each susceptible person is at risk from both kinds of case.",
            ),
            Mistake(
                "direction reversed",
                with_flows(
                    models.two_group,
                    {"V_S -> V_I": "V_S*(beta_4*U_I + beta_2*V_I)", "U_S -> U_I": "U_S*(beta_3*U_I + beta_1*V_I)"},
                ),
                "β₁ and β₄ are swapped. In the table, the row is who is infected and the column is who infects.",
            ),
            Mistake(
                "removal rates swapped",
                with_flows(models.two_group, {"V_I -> V_R": "gamma_2*V_I", "U_I -> U_R": "gamma_1*U_I"}),
                "The two removal rates are swapped: γ₁ is for the vaccinated.",
            ),
        ],
        hints=[
            "Draw a box for each compartment. Which events can move a person from one box to another?",
            "Think of one susceptible person. Who can infect that person, and at what rate does each of them do so?",
        ],
        why="The two groups never exchange people, but each group's cases infect the other group.",
    ),
    number(
        "chance-efficacy",
        "Two efficacies",
        lambda beta_1, beta_3, beta_4: (1 - beta_1 / beta_3, 1 - beta_4 / beta_3),
        givens={
            "beta_1": Given("β₁", 0.0024),
            "beta_2": Given("β₂", 0.0012),
            "beta_3": Given("β₃", 0.008),
            "beta_4": Given("β₄", 0.004),
        },
        parts=["the efficacy against infection", "the efficacy against transmission"],
        mistakes=[
            Mistake(
                "ratio for efficacy",
                lambda answer: (1 - answer[0], 1 - answer[1]),
                "You give the share of a rate that remains. An efficacy is the share that the vaccine removes.",
            ),
            Mistake(
                "directions swapped",
                lambda answer: answer[::-1],
                "They are swapped. Against infection, it is the person at risk who is vaccinated.",
            ),
            Mistake("both effects", lambda answer, beta_2, beta_3: (1 - beta_2 / beta_3, answer[1]), _BOTH_VACCINATED),
            Mistake("both effects", lambda answer, beta_2, beta_3: (answer[0], 1 - beta_2 / beta_3), _BOTH_VACCINATED),
            Mistake(
                "difference for efficacy",
                lambda beta_1, beta_3, beta_4: (beta_3 - beta_1, beta_3 - beta_4),
                "Those are the differences between the rates. An efficacy says what share of the rate without the "
                "vaccine is removed.",
            ),
            Mistake(
                "one efficacy twice",
                lambda answer: (answer[0], answer[0]),
                "Your second number is the efficacy against infection again. For transmission, compare two rates "
                "that differ only in the case who infects.",
            ),
        ],
        hints=[
            "An efficacy compares a rate with the vaccine and a rate without it. In which pair is nobody vaccinated?",
            "For each efficacy, which one person of that pair must you vaccinate? Find the new pair in the table.",
        ],
        why="Each efficacy compares two kinds of pair that differ in only one person.",
    ),
    number(
        "chance-add-up",
        "Do the groups add up?",
        lambda week: _totals(week, **_NO_VACCINE),
        givens={"week": Given("the time", 1, "weeks", usual=2)},
        parts=["the total S", "the total I", "the total R"],
        mistakes=[
            Mistake(
                "vaccine still works",
                lambda week: _totals(week),
                "Those are the totals with the vaccine still working. `replace` returns a new model, so check that "
                "you solve the new one.",
            ),
            *(
                Mistake(
                    "one effect remains",
                    lambda week, kept=kept: _totals(week, **{name: 0.008 for name in _NO_VACCINE if name not in kept}),
                    "Your vaccine still does something. Look at every β that has a vaccinated person in its pair.",
                )
                for size in (1, 2)
                for kept in combinations(_NO_VACCINE, size)
            ),
            Mistake(
                "still lowers transmission",
                lambda week: _totals(week, beta_1=0.008, beta_2=0.004),
                "Your vaccine no longer protects against infection, but a vaccinated case still passes on less.",
            ),
            Mistake(
                "still lowers infection",
                lambda week: _totals(week, beta_2=0.0024, beta_4=0.008),
                "Your vaccine no longer lowers transmission, but a vaccinated person is still harder to infect.",
            ),
            Mistake(
                "perfect vaccine",
                lambda week: _totals(week, **dict.fromkeys(_NO_VACCINE, 0)),
                "With a β of 0, the vaccine is perfect. A vaccine that does nothing leaves each rate as it would be "
                "without a vaccine.",
            ),
        ],
        hints=[
            "If the vaccine does nothing, it cannot matter whether either person of a pair is vaccinated.",
            "Which β is for a pair with no vaccine at all? Afterwards, each total is the sum of two compartments.",
        ],
        why="The SIR model of the village gives the same three numbers.",
    ),
    prose(
        "chance-interpret",
        "Interpret the six parameters",
        hints=[
            "For each β, say who infects whom, and give its unit.",
            "How many people a case infects depends on the rate of infecting others, and also on one more thing.",
        ],
    ),
)
