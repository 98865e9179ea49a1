"""Exercises of 08_dual_vaccine. The numbers are checked against SciPy in the tests."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from ..exercises import Exercise, Given, Mistake, Verdict, number, prose, rates, register
from ..models import dual_vaccine
from ..ode.run import Run


def judge_revealing_change(answer: Any, rng: np.random.Generator) -> Verdict:
    if not isinstance(answer, Mapping):
        raise ValueError('Give a dictionary from parameter names to values, such as `{"c": 0.3}`.')
    values = dual_vaccine.replace(**answer).parameters_at(0)
    if not math.isclose(values["V_A"], values["V_B"], abs_tol=1e-9):
        return Verdict(
            "passed",
            "With V_A equal to V_B, nothing could tell them apart. Now follow each arrow out of `I` through the code.",
        )
    cause, advice = _why_nothing_shows(answer, values)
    return Verdict("failed", f"The infectious compartments still do not leak. {advice}", cause)


def _why_nothing_shows(answer: Mapping[str, Any], values: Mapping[str, float]) -> tuple[str, str]:
    changed = [name for name, old in dual_vaccine.parameters_at(0).items() if values[name] != old]
    think = "If the code used one parameter in place of another, when would that make no difference?"
    if "V_A" in changed:
        return "keeps the rates equal", (
            "You give `V_A` and `V_B` the same new value, so they are still equal. Using one of them in place of the "
            "other then still makes no difference."
        )
    if cancelling := [f"`{name}`" for name in changed if not name.startswith("beta")]:
        return "changes another parameter", (
            f"Out of those compartments, every flow that uses {' or '.join(cancelling)} leaves and arrives at the same "
            f"rate, so its two terms cancel for any value. {think}"
        )
    if changed:
        return "changes transmission", (
            "`find_leaks` uses only one animal, so nobody is infected and no β has any effect. Look at the parameters "
            "on the arrows that leave an infectious compartment."
        )
    if answer.keys() & dual_vaccine.initial.keys():
        return "changes the start", (
            "`find_leaks` does not use the starting values, because it places one animal itself. Change a parameter."
        )
    return "changes nothing", "With your dictionary, every parameter keeps the value that it has in the table."


@lru_cache(maxsize=256)
def _outbreak(V_A: float = 0, V_B: float = 0, V_AB: float = 0, c: float = 0.1, scale: float = 100) -> Run:
    """Solve the lesson's `farm`, in which each β is divided by the size of the herd, to day 100."""
    betas = {name: value / scale for name, value in dual_vaccine.parameters_at(0).items() if name.startswith("beta")}
    return dual_vaccine.replace(V_A=V_A, V_B=V_B, V_AB=V_AB, c=c, **betas).solve([0, 100])


def _culled(V_A: float = 0, V_B: float = 0, V_AB: float = 0, c: float = 0.1, scale: float = 100) -> float:
    return float(_outbreak(V_A, V_B, V_AB, c, scale)["C"][-1])


_STILL_GET_A = "Some of your animals still get vaccine A, which is not available. Both V_A and V_AB must be 0."

register(
    "08",
    Exercise(
        "dual-expose",
        "Expose the hidden bug",
        judge_revealing_change,
        hints=[
            "Suppose that the code uses one parameter where it should use another. When would no test notice?",
            "Look for equal values in the table of parameters, among those on the arrows out of one compartment.",
        ],
    ),
    rates(
        "dual-repair",
        "Mend the draft",
        dual_vaccine,
        hints=[
            "Each arrow should appear twice: with a minus sign where it starts, and with a plus sign where it ends.",
            "The three susceptible compartments that leak all have an arrow into the same compartment. Follow it.",
            "A right equation is of no use if its result never reaches the solver. Which lines have you not yet read?",
        ],
        why="All three bugs are gone, and all 13 equations match the diagram.",
    ),
    number(
        "dual-reduce",
        "Reduce it to SIR",
        0.015 + 0.1,
        mistakes=[
            Mistake(
                "forgets culling",
                0.015,
                "That is recovery alone. In SIR, γ is the whole rate of leaving `I`, and there is a second way out.",
            ),
            Mistake("forgets recovery", 0.1, "That is culling alone. Animals also leave `I` by recovering."),
            Mistake("vaccinated recovery", 0.4, "That is for animals that have had B. Here none has."),
            Mistake(
                "adds the durations",
                1 / (1 / 0.015 + 1 / 0.1),
                "You add the two mean times, as if an animal had to recover and then be culled. Either one ends the "
                "infection, so a second way out makes it shorter.",
            ),
            Mistake("duration for rate", 1 / 0.115, "That is the time spent infectious. γ is a rate."),
        ],
        hints=[
            "Which arrows leave `I` when nobody is vaccinated?",
            "Write dI/dt for the unvaccinated herd, and compare it with dI/dt of the SIR model.",
        ],
        why="For transmission, it makes no difference how an animal stops being infectious.",
    ),
    number(
        "dual-r0",
        "R₀ of the herd",
        lambda beta, N, gamma, c: beta * N / (gamma + c),
        givens={
            "beta": Given("β₀", 0.2),
            "N": Given("the size of the herd", 100),
            "gamma": Given("the recovery rate", 0.015, "per day"),
            "c": Given("the culling rate", 0.1, "per day"),
        },
        mistakes=[
            Mistake(
                "forgets culling",
                lambda beta, N, gamma: beta * N / gamma,
                "That uses recovery alone. Culling also ends an infection.",
            ),
            Mistake("S for N", 18 / 0.115, "That uses 90 susceptible animals. For R₀, the whole herd is susceptible."),
            Mistake(
                "forgets N",
                lambda beta, gamma, c: beta / (gamma + c),
                "That is β/γ, without the size of the herd. It would be right if infections were βSI/N. Look at the "
                "force of infection: is anything divided by N?",
            ),
        ],
        hints=[
            "R₀ is the number that one case infects each day, times the mean number of days that it is infectious.",
            "One case infects each susceptible animal at the rate β₀. Exercise 3 gives the rate at which a case ends.",
        ],
        why="The arithmetic is right. But could one real animal infect so many?",
    ),
    number(
        "dual-cull",
        "Culling alone",
        0.2 - 0.015,
        tolerance=0.012,
        mistakes=[
            Mistake(
                "forgets recovery",
                0.2,
                "With that c, R₀ is below 1. Recovery already ends some cases, so culling has a little less to do. "
                "If you searched or rounded, go on to three decimal places.",
            ),
            Mistake(
                "S for N",
                0.18 - 0.015,
                "That uses the 90 susceptible animals. R₀ is for a herd in which all 100 are susceptible.",
            ),
            Mistake(
                "model not in proportion",
                20 - 0.015,
                "That is for the model before step 3. In `farm`, each β is divided by 100.",
            ),
            Mistake(
                "the rise in c",
                0.085,
                "That is how much c has to rise, and not its new value. If you used the γ of exercise 3, remember "
                "that it already includes the old culling rate.",
            ),
            Mistake(
                "adds recovery",
                0.2 + 0.015,
                "You add the recovery rate. Recovery already ends some cases, so does culling have more or less to do?",
            ),
        ],
        hints=[
            "Write R₀ as in exercise 4, with the β of `farm`, but keep c as a letter.",
            "When R₀ is 1, cases end exactly as fast as they cause new ones. How much of that does recovery provide?",
        ],
        why="An infected animal would have to be found and culled in about five days, on average. Even then, each of "
        "the ten first cases starts a chain of infections, so the outbreak does not stop at once.",
    ),
    number(
        "dual-saved",
        "Is a slow campaign worth it?",
        lambda V_B: _culled() - _culled(V_B=V_B),
        givens={"V_B": Given("the rate V_B", 0.05, "per day", usual=0.2)},
        tolerance=0.01,
        mistakes=[
            Mistake(
                "culled, not saved",
                lambda V_B: _culled(V_B=V_B),
                "That is the number still culled. Compare it with no vaccine at all.",
            ),
            # These two give almost the same number, so they share a message.
            Mistake("leaves V_AB on", lambda V_B: _culled() - _culled(V_B=V_B, V_AB=0.04), _STILL_GET_A),
            Mistake("leaves V_A on", lambda V_B: _culled() - _culled(V_A=0.2, V_B=V_B), _STILL_GET_A),
            Mistake(
                "leaves A on",
                lambda V_B: _culled() - _culled(V_A=0.2, V_B=V_B, V_AB=0.04),
                "Your animals still get vaccine A. Switch off both rates that deliver it.",
            ),
            Mistake(
                "infections for culls",
                lambda V_B: _outbreak().infections[-1] - _outbreak(V_B=V_B).infections[-1],
                "That is the number of infections prevented. The question asks about the animals culled.",
            ),
            Mistake(
                "model not in proportion",
                lambda V_B: _culled(scale=1) - _culled(scale=1, V_B=V_B),
                "That uses `herd`, whose β is not divided by the size of the herd. Use `farm`.",
            ),
        ],
        hints=[
            "`culled(model)` gives the number for any model. Which two plans does the question compare?",
            "`farm` has three rates of vaccination. Decide what each of them should be, in each of the two plans.",
        ],
        why="Even at this slow rate, vaccine B saves {answer:.0f} of the 100 animals.",
    ),
    number(
        "dual-fair",
        "A neighbour's claim",
        lambda V_B, V_AB: _culled(V_B=V_B + V_AB) - _culled(V_B=V_B, V_AB=V_AB),
        givens={"V_B": Given("the rate V_B", 0.05, usual=0.2), "V_AB": Given("the rate V_AB", 0.15, usual=0.04)},
        tolerance=0.02,
        mistakes=[
            Mistake(
                "changes two things",
                lambda V_B, V_AB: _culled(V_B=V_B) - _culled(V_B=V_B, V_AB=V_AB),
                "That is the neighbour's own comparison. Does B reach the animals equally fast in the two years?",
            ),
            Mistake(
                "A for every animal",
                lambda V_B, V_AB: _culled(V_B=V_B + V_AB) - _culled(V_AB=V_B + V_AB),
                "That compares two plans fairly, but in her plan only some of the injections contain A.",
            ),
            Mistake(
                "one rate of B only",
                lambda V_B, V_AB: _culled(V_B=V_AB) - _culled(V_B=V_B, V_AB=V_AB),
                "Your plan without A gives B more slowly than hers. This year, an animal can get B in two ways.",
            ),
            Mistake(
                "benefit of speed",
                lambda V_B, V_AB: _culled(V_B=V_B) - _culled(V_B=V_B + V_AB),
                "That is about the number that giving B faster saves. To find the benefit of A, compare this year's "
                "plan with one that gives B equally fast.",
            ),
            Mistake(
                "culled, not saved",
                lambda V_B, V_AB: _culled(V_B=V_B, V_AB=V_AB),
                "That is the number culled this year. Compare it with a plan that differs only in having no A.",
            ),
        ],
        hints=[
            "Imagine this year's plan with vaccine A left out of every injection, and nothing else changed.",
            "In that imagined plan, at what rate does an animal get B? `culled(model)` measures any plan.",
        ],
        why="Most of the animals that she saved this year were saved because they got B sooner.",
    ),
    number(
        "dual-elasticity",
        "An elasticity",
        lambda V_A, c: 100 * (_culled(V_A=V_A, c=1.01 * c) / _culled(V_A=V_A, c=c) - 1),
        givens={"V_A": Given("the rate V_A", 0.2), "c": Given("the culling rate", 0.1)},
        tolerance=0.015,
        mistakes=[
            Mistake(
                "change in animals",
                lambda V_A, c: _culled(V_A=V_A, c=1.01 * c) - _culled(V_A=V_A, c=c),
                "That is the change in animals. An elasticity is that change as a percentage of the old result.",
            ),
            Mistake(
                "adds 0.01",
                lambda V_A, c: 100 * (_culled(V_A=V_A, c=c + 0.01) / _culled(V_A=V_A, c=c) - 1),
                "That is the percentage change when c rises by 0.01, which is much more than 1% of {c}. A rise of 1% "
                "adds one hundredth of c's own value.",
            ),
            Mistake(
                "leaves B on",
                lambda V_A, c: 100 * (_culled(V_A, 0.2, 0.04, 1.01 * c) / _culled(V_A, 0.2, 0.04, c) - 1),
                "Your animals still get vaccine B. Switch off both rates that deliver it.",
            ),
            Mistake(
                "slope for elasticity",
                lambda V_A, c: (_culled(V_A=V_A, c=1.01 * c) - _culled(V_A=V_A, c=c)) / (0.01 * c),
                "That is the change in animals divided by the change in c. An elasticity uses both changes in per "
                "cent.",
            ),
        ],
        hints=[
            "You need the number culled twice, from two models that differ only in c.",
            "Then follow the worked example. Keep all the digits, because the two numbers are close together.",
        ],
        why="With A alone, culling 1% faster changes the number culled by {answer:.2f}%.",
    ),
    prose(
        "dual-recommend",
        "Your recommendation",
        hints=[
            "Begin with what the vet should do. Then give the figures of the fair plans, including no vaccine.",
            "Say what you are trying to keep small: infections, or animals lost. Faster culling can lower one and "
            "raise the other.",
            "Read the list of what the model leaves out, below. Which item would most change your advice?",
        ],
    ),
)
