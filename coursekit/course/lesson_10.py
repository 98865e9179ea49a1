"""Exercises of 10_childhood_infections."""

from dataclasses import replace

import numpy as np

from ..core.model import Model
from ..exercises import Given, Mistake, function, model, number, prose, rates, register
from ..exercises.variations import with_flows
from ..models import sir_births

_SHARES = np.linspace(0, 1, 5001)

_MATERNAL = Model(
    "SIR with protection from the mother",
    [
        ("-> M", "mu"),
        ("M -> S", "(1 - p)*delta*M"),
        ("M -> R", "p*delta*M"),
        ("S -> I", "beta*S*I"),
        ("I -> R", "gamma*I"),
        *((f"{name} ->", f"mu*{name}") for name in "MSIR"),
    ],
    {**sir_births.parameter_details, "p": replace(sir_births.parameter_details["p"], value=0.5), "delta": 2},
    {"M": 0.01, "S": 0.09, "I": 0.001, "R": 0.899},
    infected=["I"],
)


def _rubella_risks(R0: float) -> np.ndarray:
    force = np.maximum(R0 * (1 - _SHARES) - 1, 0) / 70
    leaving = force + 1 / 70
    return (1 - _SHARES) * force / leaving * (np.exp(-15 * leaving) - np.exp(-40 * leaving))


def _break_even(R0: float) -> float:
    risks = _rubella_risks(R0)
    return float(_SHARES[risks >= risks[0]].max())


register(
    "10",
    rates(
        "births-rates",
        "Write the rates",
        sir_births,
        mistakes=[
            Mistake(
                "only the susceptible have babies",
                with_flows(sir_births, {"-> S": "(1 - p)*mu*S", "-> R": "p*mu*S"}),
                "Your births depend on `S`. Everybody has babies, and the whole population is 1.",
            ),
            Mistake(
                "vaccinates all ages",
                with_flows(sir_births, {"-> S": "mu", "-> R": None, "S -> R": "p*S"}),
                "You use `p` as a rate of vaccinating people in `S`. It is a share of the births.",
            ),
            Mistake(
                "nobody dies",
                with_flows(sir_births, {"S ->": None, "I ->": None, "R ->": None}),
                "Babies are born, but nobody dies. Each compartment needs an arrow for deaths.",
            ),
        ],
        hints=[
            "Start from SIR. Then add the arrows that come from outside, and those that lead outside.",
            "The births are split between two compartments. Deaths from a compartment depend on its own size.",
        ],
        why="Births bring new susceptible people, so this infection need never end.",
    ),
    number(
        "births-incidence",
        "A year of mumps",
        lambda people, R0, life: people / life * (1 - 1 / R0),
        givens={
            "people": Given("the size of the city", 400_000, "people"),
            "R0": Given("R₀", 7, usual=15),
            "life": Given("the length of a life", 60, "years", usual=70),
        },
        mistakes=[
            Mistake(
                "every baby is infected",
                lambda people, life: people / life,
                "That is the number of births in a year, and so also the number who leave S. But some of them leave S "
                "by death, without being infected.",
            ),
            Mistake(
                "force for incidence",
                lambda people, R0, life: people * (R0 - 1) / life,
                "That is βI* times the whole city. Only the susceptible people can be infected.",
            ),
            Mistake(
                "deaths in S",
                lambda people, R0, life: people / life / R0,
                "That is the number who die each year while still susceptible. You need the other way out of S.",
            ),
            Mistake(
                "size of S",
                lambda people, R0: people / R0,
                "That is the number of people in S. You need the flow from S to I in one year.",
            ),
            Mistake(
                "ever infected",
                lambda people, R0: people * (1 - 1 / R0),
                "That is everybody alive who has ever been infected. The question asks about one year.",
            ),
        ],
        hints=[
            "The new infections are one of the flows out of S. At the equilibrium, the flows of S balance.",
            "How many people enter S in a year? How many people are in S, and how many of them die in a year?",
        ],
        why="Each year, almost as many people are infected as are born.",
    ),
    number(
        "births-age",
        "R₀ from an age",
        lambda immune, life, age: life / (age * (1 - immune / 100)),
        givens={
            "immune": Given("the share of babies made immune", 40, "%"),
            "life": Given("the length of a life", 75, "years", usual=70),
            "age": Given("the mean age at infection", 11, "years"),
        },
        mistakes=[
            Mistake(
                "ignores vaccination",
                lambda life, age: life / age,
                "That would be R₀ if nobody were vaccinated. Vaccination has raised the age at infection.",
            ),
            Mistake(
                "multiplies by the share",
                lambda immune, life, age: life / age * (1 - immune / 100),
                "Check where 1 − p goes when you solve for R₀. Put your result back into the formula to test it.",
            ),
            Mistake(
                "force as 1/A",
                lambda answer, immune: answer + 1 / (1 - immune / 100),
                "That takes the force of infection to be 1/A. But people also leave S by death, so A = 1/(λ + μ).",
            ),
        ],
        hints=[
            "Use the formula for A that includes p. It is in the answer to the prediction just above.",
            "Put in the three numbers that you know, and solve for the fourth.",
        ],
        why="Without the correction for vaccination, the infection would seem much easier to control than it is.",
    ),
    function(
        "births-two-doses",
        "Not everybody comes back",
        lambda first, second, works: first * (works + (1 - works) * second * works),
        lambda rng: [rng.uniform(0.6, 0.95), rng.uniform(0.3, 0.8), rng.uniform(0.6, 0.9)],
        givens={
            "first": Given("the coverage of the first dose", unit="share", usual=0.95),
            "second": Given("the share who come back", unit="share"),
            "works": Given("the chance that a dose works", unit="share", usual=0.93),
        },
        mistakes=[
            Mistake(
                "counts children twice",
                lambda first, second, works: first * works + first * second * works,
                "You count some children twice. A second dose adds a child only if the first dose failed.",
            ),
            Mistake(
                "only children with two doses",
                lambda first, second, works: first * second * (1 - (1 - works) ** 2),
                "You count only the children who get both doses. One dose also makes many children immune.",
            ),
            Mistake(
                "second dose for anyone",
                lambda first, second, works: 1 - (1 - first * works) * (1 - second * works),
                "You also give second doses to children who had no first dose. Here, those children get nothing.",
            ),
            Mistake(
                "second as a share of all",
                lambda first, second, works: first * works + second * (1 - works) * works,
                "You use `second` as a share of all children. It is a share of those who had the first dose.",
            ),
            Mistake(
                "adds the doses",
                lambda first, second, works: first * works + second * works,
                "You add up all the doses that work. A second dose adds a child only if that child had a first dose, "
                "and it failed.",
            ),
            Mistake(
                "everybody comes back",
                lambda first, second, works: first * (1 - (1 - works) ** 2),
                "That is right only if every child comes back. Use `second`.",
            ),
            Mistake(
                "both doses must work",
                lambda first, second, works: first * (1 - second) * works + first * second * works**2,
                "In your formula, a child with two doses needs both of them to work. One that works is enough.",
            ),
        ],
        hints=[
            "A child can become immune in two ways: by the first dose, or only by the second. Add the two shares.",
            "For the second way, list everything that must happen to the child, and multiply those chances.",
        ],
        why="The result can never be above `first`. A second dose does nothing for children who are never reached.",
    ),
    number(
        "births-campaign",
        "When is the next campaign due?",
        lambda left, R0, births, immune: (1 / R0 - left / 100) / (births / 1000 * (1 - immune / 100)),
        givens={
            "left": Given("the share still susceptible", 2, "%"),
            "R0": Given("R₀", 16, usual=15),
            "births": Given("the births for every 1,000 people", 35),
            "immune": Given("the share of babies made immune", 70, "%", usual=80),
        },
        mistakes=[
            Mistake(
                "starts from zero",
                lambda R0, births, immune: 1 / R0 / (births / 1000 * (1 - immune / 100)),
                "You start from S = 0. The campaign left {left}% of the people susceptible.",
            ),
            Mistake(
                "all babies are susceptible",
                lambda left, R0, births: (1 / R0 - left / 100) / (births / 1000),
                "You put every baby into S. Routine vaccination keeps many of them out.",
            ),
            Mistake(
                "immune share for threshold",
                lambda left, R0, births, immune: (1 - 1 / R0 - left / 100) / (births / 1000 * (1 - immune / 100)),
                "1 − 1/R₀ is the share who must be immune. You need the threshold for the susceptible share.",
            ),
        ],
        hints=[
            "How far is S below the threshold now, as a share of the population?",
            "By what share of the population does S rise each year? Only the babies who are not made immune count.",
        ],
        why="A high birth rate refills S quickly, so this country needs a campaign every few years.",
    ),
    number(
        "births-break-even",
        "How high must a programme aim?",
        lambda R0: _break_even(R0),
        givens={"R0": Given("R₀", 18, usual=12)},
        tolerance=0.003,
        digits=3,
        mistakes=[
            Mistake(
                "elimination",
                lambda R0: 1 - 1 / R0,
                "That share eliminates rubella. The risk is already below its old level at a smaller p.",
            ),
            Mistake(
                "the peak",
                lambda R0: _SHARES[_rubella_risks(R0).argmax()],
                "That is where the risk is highest. Look further, to where it has fallen back to the risk with no "
                "vaccine. Check that you found both risks with R₀ = {R0}.",
            ),
            Mistake(
                "no vaccine",
                lambda: 0,
                "At p = 0 the two risks are the same risk, if you find both with R₀ = {R0}. Find the larger p at "
                "which they are equal again.",
            ),
            Mistake(
                "the lesson's value",
                lambda: _break_even(12),
                "That is the share for R₀ = 12, as in the lesson's example. Give R₀ = {R0} to each call of the "
                "function.",
            ),
        ],
        hints=[
            "First find the risk with no vaccine. Remember to give `rubella_risk` the new R₀ every time.",
            "Loop over p in steps of 0.001, starting above 0. Compare each risk with the risk at p = 0.",
        ],
        why="The higher R₀ is, the safer the old situation was, and the higher a programme must aim.",
    ),
    model(
        "births-maternal",
        "Protection from the mother",
        _MATERNAL,
        mistakes=[
            Mistake(
                "vaccinates at birth",
                with_flows(_MATERNAL, {"-> M": "(1 - p)*mu", "-> R": "p*mu", "M -> S": "delta*M", "M -> R": None}),
                "You vaccinate at birth. In this model, every baby enters `M`, and is vaccinated on leaving it.",
            ),
            Mistake(
                "share for rate",
                with_flows(_MATERNAL, {"M -> R": "p*M"}),
                "`p` is not a rate. It is a share of the babies who are losing their mothers' protection.",
            ),
        ],
        hints=[
            "Draw the four boxes. There is one arrow for births, and there are four for deaths.",
            "Find the total flow of babies who lose their protection. Then split it between two arrows.",
        ],
        why="To split one flow between two compartments, multiply it by p for one and by 1 − p for the other.",
    ),
    prose(
        "births-advice",
        "Is some vaccination better than none?",
        hints=[
            "Section 3 turns the age into R₀. Then look at the curve in section 7.",
            "Does the total number of cases show at which ages people are infected? When will the babies be adults?",
        ],
    ),
)
