"""Exercises of 06_malaria."""

from collections.abc import Callable

import numpy as np
from scipy.special import lambertw

from ..exercises import Given, Mistake, function, number, prose, rates, register
from ..exercises.variations import with_flows
from ..models import ross_macdonald


def basic_times(factor: Callable[[float, float, float], float]) -> Callable[..., float]:
    """Return the R₀ without incubation, multiplied by factor(a, g, n)."""
    return lambda m, a, b, c, r, g, n: m * a**2 * b * c / (r * g) * factor(a, g, n)


with_incubation = basic_times(lambda a, g, n: np.exp(-g * n))


def needed_death_rate(n: float) -> float:
    """Solve g·exp(gn) = 4.5, which is R₀ = 1 in the lesson's village."""
    return float(lambertw(4.5 * n).real / n)


def _elasticity_mistakes(step: float) -> list[Mistake]:
    """A rise of 1% and a derivative give slightly different numbers, and a student may use either."""

    def elasticity(n: float, g: float) -> float:
        return float(np.exp(-g * n * step) / (1 + step) - 1) / step

    return [
        Mistake(
            "survival alone",
            lambda n, g: np.expm1(-g * n * step) / step,
            "That is only the effect on survival through incubation, which is also the elasticity to n. With a larger "
            "g, the survivors also have less time to bite.",
        ),
        Mistake(
            "the lesson's value",
            lambda g: elasticity(10, g),
            "That is the elasticity with the lesson's incubation period of 10 days. This question has {n} days.",
        ),
        Mistake(
            "sign",
            lambda n, g: -elasticity(n, g),
            "The size is right. Does R₀ rise or fall when mosquitoes die sooner?",
        ),
        Mistake(
            "change in R0 alone",
            lambda n, g: elasticity(n, g) / 100,
            "That is the share by which R₀ changes when g rises by 1%. Divide it by the share by which g changed.",
        ),
        Mistake(
            "slope for elasticity",
            lambda n, g: elasticity(n, g) / g,
            "You divided by the change in g itself. An elasticity uses the change in per cent.",
        ),
        Mistake(
            "slope for elasticity",
            lambda n, g: elasticity(n, g) / g * with_incubation(2, 0.3, 0.5, 0.5, 0.01, g, n),
            "That is the slope: the change in R₀ divided by the change in g. An elasticity uses both changes in "
            "per cent.",
        ),
    ]


register(
    "06",
    number(
        "malaria-bites",
        "Count the bites",
        lambda people, infected_people, mosquitoes, infected_mosquitoes, a, c: (
            (mosquitoes - infected_mosquitoes) * a * infected_people / people * c
        ),
        givens={
            "people": Given("the number of people", 400),
            "infected_people": Given("the number of infected people", 100),
            "mosquitoes": Given("the number of mosquitoes", 1200),
            "infected_mosquitoes": Given("the number of infected mosquitoes", 150),
            "a": Given("the biting rate", 0.2, "per day", usual=0.3),
            "b": Given("the chance that a bite infects a person", 0.3, "share"),
            "c": Given("the chance that a bite infects a mosquito", 0.4, "share", usual=0.5),
        },
        mistakes=[
            Mistake(
                "all mosquitoes",
                lambda people, infected_people, mosquitoes, a, c: mosquitoes * a * infected_people / people * c,
                "You counted the bites of all the mosquitoes. A mosquito that is infected already cannot be newly "
                "infected.",
            ),
            Mistake(
                "b for c",
                lambda people, infected_people, mosquitoes, infected_mosquitoes, a, b: (
                    (mosquitoes - infected_mosquitoes) * a * infected_people / people * b
                ),
                "You used b, which is the chance that a bite infects a person. Here the bite infects a mosquito.",
            ),
            Mistake(
                "people for mosquitoes",
                lambda people, infected_people, infected_mosquitoes, a, b: (
                    infected_mosquitoes * a * (1 - infected_people / people) * b
                ),
                "That is the number of people who are newly infected. The question asks about mosquitoes.",
            ),
            Mistake(
                "bites on the uninfected",
                lambda people, infected_people, mosquitoes, infected_mosquitoes, a, c: (
                    (mosquitoes - infected_mosquitoes) * a * (1 - infected_people / people) * c
                ),
                "That counts the bites on uninfected people. Those bites cannot infect a mosquito.",
            ),
            Mistake(
                "extra factor m",
                lambda people, infected_people, mosquitoes, infected_mosquitoes, a, c: (
                    (mosquitoes - infected_mosquitoes) * a * infected_people / people * c * mosquitoes / people
                ),
                "That has an extra factor m, the number of mosquitoes for each person. A mosquito does not bite more "
                "often when there are more mosquitoes.",
            ),
        ],
        hints=[
            "Which mosquitoes can be newly infected? How many bites do they give today?",
            "What share of those bites is on people who carry the parasite? Then read assumption 3.",
        ],
        why="You did not need b, because it describes the other direction, from mosquito to person.",
    ),
    rates(
        "malaria-rates",
        "Write the rates",
        ross_macdonald,
        mistakes=[
            Mistake(
                "m in both",
                with_flows(ross_macdonald, {"-> z": "m*a*c*x*(1 - z)"}),
                "More mosquitoes mean more bites for each person, but each mosquito bites no more often. "
                "`m` belongs in one equation only.",
            ),
            Mistake(
                "m left out",
                with_flows(ross_macdonald, {"-> x": "a*b*z*(1 - x)"}),
                "The bites that a person gets depend on how many mosquitoes there are for each person.",
            ),
            Mistake(
                "b and c swapped",
                with_flows(ross_macdonald, {"-> x": "m*a*c*z*(1 - x)", "-> z": "a*b*x*(1 - z)"}),
                "`b` and `c` are swapped: `b` is the chance of infecting a person.",
            ),
            Mistake(
                "no saturation",
                with_flows(ross_macdonald, {"-> x": "m*a*b*z", "-> z": "a*c*x"}),
                "Your prevalences could pass 1. Only the uninfected share of each host can be newly infected.",
            ),
        ],
        hints=[
            "Each equation is new infections minus losses. For mosquitoes, write your steps from exercise 1 with "
            "symbols.",
            "Divide the equation for X by H, and the equation for Z by M. What are (H − X)/H and (M − Z)/M in terms of "
            "x and z?",
            "The equation for people is left with Z/H. Put in Z = zM. Which parameter is M/H?",
        ],
        why="`m` sets how often a person is bitten, not how often a mosquito bites.",
    ),
    number(
        "malaria-chain",
        "Follow the parasite from person to person",
        lambda m, a, b, c, r, g: (m * a * c / r, a * b / g, m * a**2 * b * c / (r * g)),
        givens={
            "m": Given("the number of mosquitoes for each person", 5, usual=2),
            "a": Given("the biting rate", 0.2, "per day", usual=0.3),
            "b": Given("the chance that a bite infects a person", 0.3, "share", usual=0.5),
            "c": Given("the chance that a bite infects a mosquito", 0.4, "share", usual=0.5),
            "r": Given("the recovery rate", 0.02, "per day", usual=0.01),
            "g": Given("the death rate of mosquitoes", 0.125, "per day", usual=0.1),
        },
        parts=["mosquitoes per person", "people per mosquito", "R0"],
        mistakes=[
            Mistake(
                "m in both steps",
                lambda m, a, b, c, r, g: (m * a * c / r, m * a * b / g, m**2 * a**2 * b * c / (r * g)),
                "The first number is right. The second has the factor m, but that step follows one mosquito. It does "
                "not bite more often when there are more mosquitoes.",
            ),
            Mistake(
                "one bite a day",
                lambda m, a, b, c, r, g: (m * a * c / r, b / g, m * a * b * c / (r * g)),
                "Your second number is for a mosquito that bites once a day. The biting rate belongs in this step too.",
            ),
            Mistake(
                "adds the steps",
                lambda m, a, b, c, r, g: (m * a * c / r, a * b / g, m * a * c / r + a * b / g),
                "Both steps are right, but you added them. Every one of the infected mosquitoes goes on to infect "
                "people.",
            ),
            Mistake(
                "b and c swapped",
                lambda m, a, b, c, r, g: (m * a * b / r, a * c / g, m * a**2 * b * c / (r * g)),
                "b and c are swapped: b is the chance that a bite infects a person.",
            ),
        ],
        hints=[
            "For the first number, repeat the worked example. A mean duration is 1 divided by a rate.",
            "For the second, ask how many days the mosquito lives, how many bites it gives, and how many of them "
            "infect.",
            "For the third, remember that each mosquito of the first step goes on to the second step.",
        ],
        why="You used the biting rate in both steps, so anything that prevents bites acts twice.",
    ),
    number(
        "malaria-control",
        "Read a paper correctly",
        lambda reported: (1 - 1 / reported**2, 1 - 1 / reported),
        givens={"reported": Given("the reproduction number for one step", 2.5)},
        parts=["cut in m", "cut in a"],
        mistakes=[
            Mistake(
                "one step for m",
                lambda reported: (1 - 1 / reported, 1 - 1 / reported),
                "The second share is right. But m acts on only one of the two steps, so it needs the number from "
                "person to person.",
            ),
            Mistake(
                "a acts once",
                lambda reported: (1 - 1 / reported**2, 1 - 1 / reported**2),
                "The first share is right. But the biting rate acts on both steps, so a smaller cut is enough.",
            ),
            Mistake(
                "reported number as R0",
                lambda reported: (1 - 1 / reported, 1 - 1 / np.sqrt(reported)),
                "You treated {reported} as the number from person to person. The paper gives the number for one step.",
            ),
            Mistake(
                "share that remains",
                lambda reported: (1 / reported**2, 1 / reported),
                "Those are the shares that may remain. The question asks for the shares that must be removed.",
            ),
            Mistake(
                "half the cut",
                lambda answer: (answer[0], answer[0] / 2),
                "The cut in m is right, and your cut in a is half of it. But R₀ is in proportion to a². Find the "
                "share of a² that may remain, and then the share of a.",
            ),
        ],
        hints=[
            "First turn the reported number into R₀ from person to person.",
            "What happens to that R₀ if you multiply m by some factor? What if you multiply a by that factor?",
        ],
        why="The biting rate needs the smaller cut, because it acts on both steps.",
    ),
    number(
        "malaria-critical",
        "The threshold with bed nets",
        lambda a: 0.01 * 0.1 / (a**2 * 0.25),
        givens={"a": Given("the biting rate with nets", 0.1, "per day", usual=0.3)},
        mistakes=[
            Mistake(
                "missing square",
                lambda a: 0.004 / a,
                "That is the threshold with the wrong power of a: the parasite needs two bites. If you did square a, "
                "check your values of r and g against the table.",
            ),
            Mistake(
                "missing square",
                lambda a: 0.004 / (0.3 * a),
                "You changed the biting rate in only one of the two steps. The parasite needs two bites.",
            ),
            Mistake(
                "wrong direction",
                lambda a: 0.4 / 9 * (a / 0.3) ** 2,
                "When each mosquito bites less often, does malaria need fewer mosquitoes to survive, or more?",
            ),
            Mistake("model unchanged", 0.4 / 9, "That is the threshold without nets. Use the new a."),
            Mistake("gives R0", lambda a: 500 * a**2, "That is R₀ with nets, at m = 2. Which m would make it 1?"),
            Mistake(
                "upside down",
                lambda a: 250 * a**2,
                "That is R₀ with one mosquito for each person. Which m would make it 1?",
            ),
            Mistake(
                "one-step number",
                lambda a: 2 / np.sqrt(500 * a**2),
                "That is m divided by the reproduction number for one step. That number grows only with the square "
                "root of m. Use the number from person to person.",
            ),
        ],
        hints=["Work out R₀ with nets, leaving m as a symbol.", "At the critical density, what is the value of R₀?"],
        why="Nets raise the critical density. Compare it with the 2 mosquitoes for each person in our village.",
    ),
    number(
        "malaria-eir",
        "A target for control",
        lambda target: 365 * 0.01 * (target / 100) / (0.5 * (1 - target / 100)),
        givens={"target": Given("the target prevalence", 20, "%")},
        tolerance=0.015,
        mistakes=[
            Mistake(
                "days for years",
                lambda target: 0.02 * target / (100 - target),
                "That is the number of bites a day. The question asks for a year.",
            ),
            Mistake(
                "assumes proportion",
                lambda target: 7.3 * target / 50,
                "Prevalence is not in proportion to the EIR. Set infections equal to recoveries.",
            ),
            Mistake(
                "no saturation",
                lambda target: 7.3 * target / 100,
                "Only bites on the uninfected share, 1 − x, cause new infections.",
            ),
            Mistake(
                "every bite infects",
                lambda target: 3.65 * target / (100 - target),
                "That is the force of infection per year. The EIR counts all infectious bites, and only a share b of "
                "them infects.",
            ),
            Mistake(
                "multiplies by b",
                lambda answer: answer / 4,
                "That is the EIR when b multiplies where it should divide. If fewer bites infect, are more bites "
                "needed, or fewer?",
            ),
        ],
        hints=[
            "Write the balance of the worked example again. This time x is known, and the EIR is not.",
            "Solve for the EIR. In which unit of time is your result?",
        ],
        why="Compare that with the 128 infectious bites a year that our village has now.",
    ),
    function(
        "malaria-incubation",
        "R₀ with incubation",
        with_incubation,
        lambda rng: [
            *rng.uniform([1, 0.1, 0.2, 0.2, 0.005, 0.05], [9, 0.5, 0.9, 0.9, 0.02, 0.2]),
            int(rng.integers(8, 16)),
        ],
        mistakes=[
            Mistake(
                "missing square",
                basic_times(lambda a, g, n: np.exp(-g * n) / a),
                "Check the power of a: the parasite needs two bites.",
            ),
            Mistake(
                "no incubation", basic_times(lambda a, g, n: 1), "That is R₀ without incubation: `n` has no effect."
            ),
            Mistake(
                "counts the dead",
                basic_times(lambda a, g, n: 1 - np.exp(-g * n)),
                "That keeps the mosquitoes that die during incubation. Only the survivors pass it on.",
            ),
            Mistake(
                "survival in whole days",
                basic_times(lambda a, g, n: (1 - g) ** n),
                "You used g as the chance of dying in one day. It is a rate, so use exponential decay.",
            ),
            Mistake(
                "incubation taken from the mean life",
                basic_times(lambda a, g, n: 1 - g * n),
                "Your function has the factor 1 − gn, as if all mosquitoes lived equally long, or as if the same "
                "number died each day. But their number decays exponentially, and each survivor can still expect a "
                "full mean life.",
            ),
            Mistake(
                "death rate of the example",
                basic_times(lambda a, g, n: np.exp(-0.1 * n)),
                "The 0.1 in the worked example was the death rate of our village. Use the parameter in its place.",
            ),
            Mistake(
                "sign of the exponent",
                basic_times(lambda a, g, n: np.exp(g * n)),
                "In your function, a longer incubation period helps the parasite. Check the sign in the exponent.",
            ),
            Mistake(
                "missing brackets",
                basic_times(lambda a, g, n: np.exp(-g * n) * g**2),
                "Your function multiplies by g. To divide by both r and g, write `/ (r * g)`.",
            ),
            Mistake(
                "square root",
                lambda m, a, b, c, r, g, n: np.sqrt(with_incubation(m, a, b, c, r, g, n)),
                "That is the next-generation number. Give the one from person to person.",
            ),
        ],
        hints=[
            "There are now three steps: a person infects mosquitoes, some of those survive, and each survivor infects "
            "people.",
            "In the worked example, 368 of 1,000 survived. Which two numbers gave that share, and what are their "
            "symbols?",
        ],
        why="In our village, nearly two in three infected mosquitoes die before they can infect anyone.",
    ),
    number(
        "malaria-elasticity",
        "How much does the death rate matter now?",
        lambda n, g: -(1 + g * n),
        givens={
            "n": Given("the incubation period", 12, "days", usual=10),
            "g": Given("the death rate of mosquitoes", 0.15, "per day", usual=0.1),
        },
        tolerance=0.025,  # a step of 1% is accurate only to about 2%
        mistakes=[
            Mistake(
                "no incubation",
                -1,
                "That is the elasticity without incubation. The death rate also changes the share that survives.",
            ),
            Mistake(
                "adds 0.01",
                lambda n, g: 100 * (g / (g + 0.01) * np.exp(-0.01 * n) - 1),
                "You add 0.01 to g. A rise of 1% adds one hundredth of g's own value.",
            ),
            *_elasticity_mistakes(step=0.01),
            *_elasticity_mistakes(step=1e-7),
        ],
        hints=[
            "Use your function from exercise 7 twice: once with this g, and once with g larger by 1%.",
            "By how many per cent did R₀ change? Compare that with the change in g.",
        ],
        why="Without incubation, the elasticity was −1. The longer the incubation period, the more the death rate "
        "matters.",
    ),
    number(
        "malaria-spraying",
        "Spraying alone",
        needed_death_rate,
        givens={"n": Given("the incubation period", 10, "days")},
        tolerance=0.019,
        mistakes=[
            Mistake(
                "no incubation",
                4.5,
                "That is the answer without incubation. With incubation, a much lower death rate is enough.",
            ),
            Mistake(
                "survival held fixed",
                lambda n: 4.5 * np.exp(-0.1 * n),
                "That keeps the share that survives incubation fixed. It falls too as g rises.",
            ),
            Mistake(
                "incubation of the last exercise",
                needed_death_rate(12),
                "That is the answer for 12 days of incubation. In this question, n is {n}.",
            ),
            Mistake(
                "survival alone",
                lambda n: np.log(45) / n,
                "You changed g only in the share that survives incubation. The survivors also have less time to bite.",
            ),
            Mistake(
                "lifetime for rate",
                lambda n: 1 / needed_death_rate(n),
                "That is the mosquito's mean lifetime in days. Give the rate.",
            ),
        ],
        hints=[
            "Try your function from exercise 7 with a few values of g. Between which two does R₀ pass 1?",
            "A `while` loop can raise g in small steps. When should it stop?",
        ],
        why="Mosquitoes do not have to be killed at once. It is enough that few of them survive the incubation period.",
    ),
    prose(
        "malaria-advice",
        "Choose a programme",
        hints=[
            "Compare R₀ under the two programmes, with incubation and without it.",
            "Then look at the endemic prevalence with incubation, in section 7. Does it fall as much as R₀ does?",
        ],
    ),
)
