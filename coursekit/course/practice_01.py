"""Practice for 01_sir: rates, Euler's method, R₀, the meanings of β and the final size."""

import numpy as np

from ..exercises import Between, Given, Mistake, problem_kind, register_practice
from .lesson_01 import euler_step, final_size
from .models_in_words import model_in_words
from .outbreak_charts import READING_AN_OUTBREAK

PLACES = [
    {"place": "a school", "hosts": "pupils", "size": Between(200, 1500, 10)},
    {"place": "a herd", "hosts": "pigs", "size": Between(150, 3000, 10)},
    {"place": "an army camp", "hosts": "soldiers", "size": Between(400, 4000, 20)},
    {"place": "a town", "hosts": "people", "size": Between(5000, 90000, 500)},
]
DAYS_IN = {"day": 1, "week": 7}
PAIRS, DIVIDED, SHARES = (
    "βSI, with S and I as counts",
    "βSI/N, with S and I as counts",
    "βSI, with S and I as proportions",
)


def rounded(value: float, figures: int = 2) -> float:
    """Round a derived value, so that the text can state it exactly."""
    return float(f"{value:.{figures}g}")


def change_of_form(old: str, new: str) -> int:
    """The power of N by which β is multiplied."""
    return (old == PAIRS) - (new == PAIRS)


def conversion_steps(
    beta: float, people: int, old: str, new: str, old_unit: str, new_unit: str, answer: float
) -> list[str]:
    power = change_of_form(old, new)
    same_unit = beta * float(people) ** power
    form = {
        1: f"The old β is for one pair. The new β is for one case and all {people:,} hosts, so multiply by N: "
        f"{beta:g} × {people:,} = {same_unit:.4g}",
        -1: f"The old β is for one case and all {people:,} hosts. The new β is for one pair, so divide by N: {beta:g} "
        f"/ {people:,} = {same_unit:.4g}",
        0: "In both forms, β is the rate at which one case infects anyone. "
        f"So the change of form leaves it at {beta:g}",
    }
    time = "Seven times as much happens in a week as in a day, so " + ("multiply" if new_unit == "week" else "divide")
    return [
        "Both models must give the same number of infections. Change the form first, and then the unit of time.",
        f"{form[power]} per {old_unit}.",
        f"The unit of time is the same, so β = {answer:.4g}."
        if old_unit == new_unit
        else f"{time} by 7: β = {answer:.4g} per {new_unit}.",
    ]


def final_size_steps(R0: float, people: int, answer: float) -> list[str]:
    first = 1 - np.exp(-R0)
    return [
        f"The final size z solves z = 1 − e^(−{R0:g}z). Start from the guess z = 1.",
        f"That guess leads to 1 − e^(−{R0:g}) = {first:.4f}, which leads to {1 - np.exp(-R0 * first):.4f}.",
        f"Repeat until the value stops changing: z = {final_size(R0):.4f}.",
        f"The share that escapes is 1 − z = {1 - final_size(R0):.4f}. Multiply by {people:,} to get {answer:.1f}.",
    ]


register_practice(
    "01",
    problem_kind(
        "sir-still-infectious",
        "From a mean duration to a number",
        stories=[
            {
                "hosts": "patients with influenza",
                "duration": Given("the mean duration", Between(3, 7, 0.5), "days"),
                "unit": "days",
                "per_unit": 1,
            },
            {
                "hosts": "children with whooping cough",
                "duration": Given("the mean duration", Between(2, 4, 0.5), "weeks"),
                "unit": "weeks",
                "per_unit": 7,
            },
            {
                "hosts": "calves with a gut infection",
                "duration": Given("the mean duration", Between(6, 14, 1), "days"),
                "unit": "days",
                "per_unit": 1,
            },
        ],
        givens={
            "cases": Given("the number infectious today", Between(40, 900, 5)),
            "days": Given("the time that passes", Between(2, 20, 1), "days"),
        },
        # After half of the mean duration, or all of it, different methods give one number.
        require=lambda days, duration, per_unit: (
            0.35 < days / (duration * per_unit) < 2.5 and days / (duration * per_unit) not in (0.5, 1)
        ),
        text="Today, {cases} {hosts} are infectious. They recover at a constant rate, and the infectious period lasts "
        "{duration} {unit} on average. How many of them does the model expect to be still infectious {days} days from "
        "now? Do not round to a whole number.",
        answer=lambda cases, days, duration, per_unit: cases * np.exp(-days / (duration * per_unit)),
        tolerance=0.01,
        mistakes=[
            Mistake(
                "recovered",
                lambda cases, days, duration, per_unit: cases * (1 - np.exp(-days / (duration * per_unit))),
                "That is the number who have recovered. The question asks for the others.",
            ),
            Mistake(
                "constant speed",
                lambda cases, days, duration, per_unit: cases * (1 - days / (duration * per_unit)),
                "That keeps today's number of recoveries per day. Recoveries become fewer as the group becomes "
                "smaller.",
            ),
        ],
        hints=[
            "Find the recovery rate per day from the mean duration.",
            "Section 1 gives the share who are still ill at time t. You need a number, not a share.",
        ],
        solution=lambda cases, days, duration, per_unit, answer: [
            f"The mean duration is {duration * per_unit:g} days, so γ = 1/{duration * per_unit:g} = "
            f"{1 / (duration * per_unit):.4g} per day.",
            f"The share still infectious is e^(−γt) = e^(−{1 / (duration * per_unit):.4g} × {days:g}) = "
            f"{answer / cases:.4f}.",
            f"Multiply by the {cases:g} who are infectious today: {answer:.1f}.",
        ],
    ),
    problem_kind(
        "sir-one-step",
        "One step of Euler's method",
        stories=PLACES,
        givens={
            "per_case": Between(0.5, 1.8, 0.1),
            "ill_share": Between(0.02, 0.15, 0.01),
            "S": Given("the number susceptible", lambda size: round(0.7 * size)),
            "I": Given("the number infectious", lambda size, ill_share: round(ill_share * size)),
            "beta": Given("the transmission rate", lambda per_case, size: rounded(per_case / size)),
            "gamma": Given("the recovery rate", Between(0.1, 0.5, 0.05), "per day"),
            "step": Given("the length of the step", [0.2, 0.25, 0.5], "days"),
        },
        require=lambda S, beta, gamma, step: (beta * S - gamma) * step > 0.06,
        text="An SIR outbreak in {place} has the infection flow βSI, with β = {beta} per host per day, and γ = "
        "{gamma} per day. "
        "Now {S} {hosts} are susceptible and {I} are infectious. Take one step of Euler's method, of {step} days. "
        "What is I after this step? Give four significant figures.",
        answer=lambda S, I, beta, gamma, step: euler_step(S, I, beta, gamma, step)[1],
        tolerance=0.003,
        mistakes=[
            Mistake(
                "forgets recovery",
                lambda S, I, beta, step: I + beta * S * I * step,
                "`I` also loses those who recover during the step.",
            ),
            Mistake(
                "forgets the step",
                lambda S, I, beta, gamma: I + beta * S * I - gamma * I,
                "That is the result for a step of one whole day.",
            ),
            Mistake(
                "only the change",
                lambda S, I, beta, gamma, step: (beta * S - gamma) * I * step,
                "That is the change in I. The question asks for its new value.",
            ),
            Mistake(
                "updates S first",
                lambda S, I, beta, gamma, step: euler_step(S - beta * S * I * step, I, beta, gamma, step)[1],
                "Your `I` is calculated from the new `S`. Both flows use the values at the start of the step.",
            ),
        ],
        hints=[
            "Calculate the two flows, in hosts per day.",
            "How many hosts move along each arrow during the step? Which of them enter I, and which leave?",
        ],
        solution=lambda S, I, beta, gamma, step, answer: [
            f"Infections: βSI = {beta:g} × {S} × {I} = {beta * S * I:.5g} per day.",
            f"Recoveries: γI = {gamma:g} × {I} = {gamma * I:.5g} per day.",
            f"So dI/dt = {beta * S * I:.5g} − {gamma * I:.5g} = {(beta * S - gamma) * I:.5g} per day.",
            f"New value = old value + rate of change × step = {I} + {(beta * S - gamma) * I:.5g} × {step:g} = "
            f"{answer:.5g}.",
        ],
    ),
    model_in_words(
        "sir-in-words",
        "From words to a model",
        one_of=["waning", "fatal", "isolation", "births", "relapse", "imports"],
        plus=[
            "waning",
            "fatal",
            "isolation",
            "births",
            "relapse",
            "imports",
            "latency",
            "vaccination",
            "fading vaccine",
        ],
        extras=[1],
    ),
    problem_kind(
        "sir-find-r0",
        "Calculate R₀",
        stories=PLACES,
        givens={
            "form": [PAIRS, DIVIDED, SHARES],
            "unit": ["day", "week"],
            "rough_R0": Between(1.2, 9, 0.1),
            "people": Given("the size of the population", lambda size: size),
            "days": Given("the infectious period", Between(2, 12, 0.5), "days"),
            "beta": Given(
                "the transmission rate",
                lambda rough_R0, days, unit, form, people: rounded(
                    rough_R0 * DAYS_IN[unit] / days / (people if form == PAIRS else 1)
                ),
            ),
        },
        text="In {place}, {people} {hosts} are all susceptible to a new infection. "
        "An SIR model writes the flow of infections as {form}. "
        "It measures time in {unit}s, and has β = {beta}. A case is infectious for {days} days on average. What is R₀?",
        answer=lambda beta, people, days, form, unit: beta * (people if form == PAIRS else 1) * days / DAYS_IN[unit],
        tolerance=0.01,
        mistakes=[
            Mistake(
                "wrong form",
                lambda beta, people, days, form, unit: beta * (1 if form == PAIRS else people) * days / DAYS_IN[unit],
                "That formula belongs to another form of the flow. Is this β for one pair, or for one case and "
                "everyone?",
            ),
            Mistake(
                "duration for rate",
                lambda beta, people, days, form, unit: beta * (people if form == PAIRS else 1) * DAYS_IN[unit] / days,
                "That divides by the duration, which is the same as multiplying by γ. "
                "But a case who is infectious for longer should infect more hosts.",
            ),
        ],
        hints=[
            "How many hosts does one case infect per unit of time, while everyone is susceptible? That depends on the "
            "form.",
            "For how long does the case do that? Use the same unit of time as the model does.",
        ],
        solution=lambda beta, people, days, form, unit, answer: [
            f"This β is for one pair, so one case infects βN = {beta:g} × {people:,} = {beta * people:.4g} hosts per "
            f"{unit}."
            if form == PAIRS
            else f"In this form, β is already for the whole population: one case infects {beta:g} hosts per {unit}. "
            "N is not needed.",
            f"In the model's unit of time, the case is infectious for {days / DAYS_IN[unit]:.4g} {unit}s.",
            f"R₀ is the product of these two numbers: {answer:.3g}. It is above 1, so an epidemic can start.",
        ],
    ),
    problem_kind(
        "sir-convert-beta",
        "Convert between the meanings of β",
        stories=PLACES,
        givens={
            "old": [PAIRS, DIVIDED, SHARES],
            "new": [PAIRS, DIVIDED, SHARES],
            "old_unit": ["day", "week"],
            "new_unit": ["day", "week"],
            "per_case": Between(0.2, 1.8, 0.01),
            "people": Given("the size of the population", lambda size: size),
            "beta": Given(
                "the report's β",
                lambda per_case, old, old_unit, people: rounded(
                    per_case * DAYS_IN[old_unit] / (people if old == PAIRS else 1), 3
                ),
            ),
        },
        require=lambda old, new, old_unit, new_unit: (
            old != new and (change_of_form(old, new) != 0 or old_unit != new_unit)
        ),
        text="A report models an outbreak in {place} with {people} {hosts}. It writes the flow of infections as {old}. "
        "It measures time in {old_unit}s, and has β = {beta}.\nYour model of the same outbreak writes the flow as "
        "{new}. "
        "It measures time in {new_unit}s. What β do you need?",
        answer=lambda beta, people, old, new, old_unit, new_unit: (
            beta * (1.0 * people) ** change_of_form(old, new) * DAYS_IN[new_unit] / DAYS_IN[old_unit]
        ),
        tolerance=0.01,
        mistakes=[
            Mistake(
                "no conversion",
                lambda beta: beta,
                "That is the report's β, but your model needs another number. Find each difference between the two "
                "models.",
            )
        ],
        hints=[
            "For each model, ask: is β the rate at which a case infects one particular host, or anyone at all?",
            "A case infects anyone at all N times as fast as it infects one particular host. "
            "After that, compare the units of time.",
        ],
        solution=conversion_steps,
    ),
    problem_kind(
        "sir-who-escapes",
        "The final size",
        stories=PLACES,
        givens={
            "people": Given("the size of the population", lambda size: size),
            "R0": Given("R₀", Between(1.3, 3, 0.05)),
        },
        text="An infection with R₀ = {R0} reaches {place} with {people} {hosts}, all of them susceptible. "
        "The first cases are very few. "
        "By the final-size equation, how many {hosts} are never infected? Do not round to a whole number.",
        answer=lambda R0, people: people * (1 - final_size(R0)),
        tolerance=0.01,
        mistakes=[
            Mistake(
                "the infected",
                lambda R0, people: people * final_size(R0),
                "That is the number who are infected. The question asks for the others.",
            ),
            Mistake(
                "stops at the peak",
                lambda R0, people: people / R0,
                "That many are susceptible at the peak. The epidemic continues after its peak.",
            ),
            Mistake(
                "one repetition",
                lambda R0, people: people * np.exp(-R0),
                "That is one step from the guess z = 1. Check that z is in the exponent, and repeat the step until z "
                "stops changing.",
            ),
            Mistake(
                "share for number",
                lambda R0: 1 - final_size(R0),
                "That is the share who escape. The question asks for a number of {hosts}.",
            ),
        ],
        hints=[
            "Solve the final-size equation of section 7 by improving a guess many times, in a loop.",
            "z is the share who are infected. What share is left?",
        ],
        solution=final_size_steps,
    ),
    problem_kind(
        "sir-beta-from-growth",
        "Estimate β from the first days",
        givens={
            "place": ["a city", "a large university", "a very large flock of hens"],
            "growth": Between(0.12, 0.7, 0.01),
            "first": Given("the first count", Between(4, 20, 1)),
            "days": Given("the time between the counts", Between(3, 8, 1), "days"),
            "second": Given("the second count", lambda first, growth, days: round(first * np.exp(growth * days))),
            "duration": Given("the infectious period", Between(2, 9, 0.5), "days"),
        },
        require=lambda first, second: 2 * first < second < 400,
        text="Early in an outbreak in {place}, the number of infectious hosts grows from {first} to {second} in "
        "{days} days. Almost all hosts are "
        "still susceptible. A case is infectious for {duration} days on average. "
        "Estimate β per day, for an SIR model with the flow βSI/N.",
        answer=lambda first, second, days, duration: np.log(second / first) / days + 1 / duration,
        tolerance=0.01,
        mistakes=[
            Mistake(
                "growth rate",
                lambda first, second, days: np.log(second / first) / days,
                "That is the growth rate of I. Infections must also replace the cases who recover.",
            ),
            Mistake(
                "subtracts recovery",
                lambda first, second, days, duration: np.log(second / first) / days - 1 / duration,
                "The growth rate is β − γ. Check the sign when you solve that for β.",
            ),
            Mistake(
                "base 10",
                lambda first, second, days, duration: np.log10(second / first) / days + 1 / duration,
                "You used the logarithm to base 10. To undo e^x, use the natural logarithm, `np.log`.",
            ),
        ],
        hints=[
            "At first, I grows exponentially at the rate β − γ. See section 9.",
            "Use a logarithm to find that rate from the two counts. The duration gives γ.",
        ],
        solution=lambda first, second, days, duration, answer: [
            f"At first, I(t) = I(0) × e^((β − γ)t). So e^((β − γ) × {days:g}) = {second:g}/{first:g} = "
            f"{second / first:.4g}.",
            f"Take the natural logarithm, and divide by {days:g}: β − γ = {answer - 1 / duration:.4f} per day.",
            f"γ = 1/{duration:g} = {1 / duration:.4f} per day. Add it to both sides: β = {answer:.4f} per day.",
            f"This outbreak has R₀ = β/γ = {answer * duration:.2f}.",
        ],
    ),
    *READING_AN_OUTBREAK,
)
