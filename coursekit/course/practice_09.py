"""Practice for 09_fitting_outbreaks: scoring a fit, and choosing between fits."""

import math

import numpy as np

from ..exercises import Between, Given, Mistake, problem_kind, register_practice
from ..exercises.values import all_differ
from .lesson_09 import SCATTER_MISTAKES

Numbers = tuple[float, ...]

_COUNTED = [
    {"what": "pupils ill with influenza", "period": "day"},
    {"what": "new cases of measles", "period": "week"},
    {"what": "patients in hospital with cholera", "period": "day"},
    {"what": "newly infected farms", "period": "week"},
]


def _near(expected: Numbers, seed: int, spread: float) -> Numbers:
    """Whole counts that scatter round the expected ones."""
    rng = np.random.default_rng(seed)
    return tuple(max(0, round(mu + spread * math.sqrt(mu) * rng.normal())) for mu in expected)


def _residuals(observed: Numbers, expected: Numbers) -> list[float]:
    return [y - mu for y, mu in zip(observed, expected)]


def _squares_are_clear(observed: Numbers, expected: Numbers) -> bool:
    """With small whole numbers, different wrong sums often agree."""
    misses = _residuals(observed, expected)
    plain, sse, signed = sum(misses), sum(x**2 for x in misses), sum(x * abs(x) for x in misses)
    return all_differ(abs(plain), plain**2, sum(map(abs, misses)), abs(signed), sse / 4, math.sqrt(sse))


def _squares_steps(observed: Numbers, expected: Numbers) -> list[str]:
    residuals = _residuals(observed, expected)
    differences = "; ".join(f"{y} − {mu} = {y - mu}" for y, mu in zip(observed, expected))
    largest = max(residual**2 for residual in residuals)
    share = largest / sum(residual**2 for residual in residuals)
    return [
        f"Each residual is observed minus expected: {differences}.",
        "Square each one, so that misses above and below the curve cannot cancel. Then add: "
        + " + ".join(str(residual**2) for residual in residuals)
        + " = {answer}.",
        f"The largest miss alone gives {share:.0%} of the sum. So the large misses matter most to least squares.",
    ]


squares = problem_kind(
    "residual-squares",
    "Residuals and their squares",
    stories=_COUNTED,
    givens={
        "first": Between(8, 60),
        "factor": Between(1.3, 1.9, 0.1),
        "expected": lambda first, factor: tuple(round(first * factor**power) for power in (0, 1, 2, 1.4)),
        "seed": Between(0, 9999),
        "observed": lambda expected, seed: _near(expected, seed, 1.5),
    },
    require=_squares_are_clear,
    text="The numbers of {what}, for four {period}s in a row, were {observed}. A model expects {expected}. "
    "What is the sum of squared errors (SSE)?",
    answer=lambda observed, expected: sum(residual**2 for residual in _residuals(observed, expected)),
    tolerance=0.001,
    mistakes=[
        Mistake(
            "no square",
            lambda observed, expected: sum(_residuals(observed, expected)),
            "That is the plain sum of the residuals, in which misses above and below the curve cancel.",
        ),
        Mistake(
            "squares the sum",
            lambda observed, expected: sum(_residuals(observed, expected)) ** 2,
            "You added the residuals and then squared the sum. Square each one first.",
        ),
        Mistake(
            "absolute values",
            lambda observed, expected: sum(map(abs, _residuals(observed, expected))),
            "You added the sizes of the misses. Least squares adds their squares.",
        ),
        Mistake("mean", lambda answer: answer / 4, "That is the mean of the squares. The SSE is their sum."),
        Mistake(
            "minus outside the square",
            lambda observed, expected: sum(x * abs(x) for x in _residuals(observed, expected)),
            "Some of your squares are negative. Python reads `-3**2` as `-(3**2)`, so write `(-3)**2`.",
        ),
    ],
    hints=["Find the four residuals first.", "What must be done to each residual so that they cannot cancel?"],
    solution=_squares_steps,
)


def _log_chances(observed: Numbers, expected: Numbers) -> list[float]:
    return [y * math.log(mu) - mu - math.lgamma(y + 1) for y, mu in zip(observed, expected)]


def _poisson_steps(observed: Numbers, expected: Numbers) -> list[str]:
    logs = _log_chances(observed, expected)
    return [
        *(
            f"For the count {y} with μ = {mu:g}: P = {mu:g}^{y} × e^(−{mu:g}) / {y}! = {math.exp(log):.4g}. "
            f"Its natural logarithm is {log:.3f}."
            for y, mu, log in zip(observed, expected, logs)
        ),
        "The chances of independent counts multiply, so their logarithms add. The sum is {answer:.3f}.",
        "A curve with a log-likelihood nearer to zero would fit these counts better.",
    ]


poisson = problem_kind(
    "poisson-score",
    "A Poisson log-likelihood",
    stories=_COUNTED,
    givens={
        "first": Between(1.2, 6, 0.1),
        "factor": Between(1.2, 2.2, 0.1),
        "expected": lambda first, factor: (first, round(first * factor, 1)),
        "seed": Between(0, 9999),
        "observed": lambda expected, seed: _near(expected, seed, 1.5),
    },
    text="The numbers of {what}, for two {period}s in a row, were {observed}. A model expects {expected}. Treat "
    "them as independent Poisson counts, for which P(y) = μ^y × e^(−μ) / y!. What is the log-likelihood? Use natural "
    "logarithms, and give three significant figures.",
    answer=lambda observed, expected: sum(_log_chances(observed, expected)),
    tolerance=0.003,
    digits=3,
    mistakes=[
        Mistake(
            "no logarithm",
            lambda answer: math.exp(answer),
            "That is the likelihood. The question asks for its logarithm.",
        ),
        Mistake(
            "adds the chances",
            lambda observed, expected: math.log(sum(map(math.exp, _log_chances(observed, expected)))),
            "You added the two chances. For independent counts, the chances multiply.",
        ),
        Mistake("base 10", lambda answer: answer / math.log(10), "You used logarithms to base 10. Use `np.log`."),
        Mistake(
            "no factorial",
            lambda answer, observed: answer + sum(math.lgamma(y + 1) for y in observed),
            "You left out the division by y!.",
        ),
        Mistake(
            "multiplies the logarithms",
            lambda observed, expected: math.prod(_log_chances(observed, expected)),
            "You multiply the logarithms. The chances multiply, so what do their logarithms do?",
        ),
        Mistake(
            "y for its factorial",
            lambda answer, observed: answer + sum(math.lgamma(y + 1) - math.log(max(y, 1)) for y in observed),
            "You subtract the logarithm of y. The formula divides by y!, which is 1 × 2 × … × y.",
        ),
    ],
    hints=[
        "Work out P(y) for each count. y is what was observed, and μ is what the model expects.",
        "`math.factorial(y)` gives y!. How do the chances of independent events combine?",
    ],
    solution=_poisson_steps,
)


def _scatter_steps(count: int, expected: int, size: float, answer: float) -> list[str]:
    variance = expected + expected**2 / size
    verdict = "is no surprise" if abs(answer) < 2 else "is unusual"
    return [
        f"The variance is μ + μ²/k = {{expected}} + {{expected}}²/{{size}} = {variance:,.1f}.",
        f"The standard deviation is its square root, {math.sqrt(variance):.4g}.",
        f"The residual is {{count}} − {{expected}} = {count - expected}. Divided by the standard deviation, it is "
        "{answer:.3g}.",
        f"Most counts are within 2 standard deviations, so this one {verdict}. With Poisson scatter it would be "
        f"{abs(count - expected) / math.sqrt(expected):.1f} standard deviations away.",
    ]


scatter = problem_kind(
    "count-scatter",
    "Scatter in the negative binomial",
    stories=_COUNTED,
    givens={
        "expected": Given("the expected count", Between(40, 400, 5)),
        "size": Given("the size k", Between(3, 30)),
        "ratio": Between(1.15, 1.9, 0.01),
        "count": Given("the observed count", lambda expected, ratio: round(expected * ratio)),
    },
    text="For one {period}, a fitted model expects {expected} {what}, and {count} were counted. The counts follow a "
    "negative binomial distribution with size k = {size}. How many standard deviations is this count above the "
    "expected value?",
    answer=lambda count, expected, size: (count - expected) / np.sqrt(expected + expected**2 / size),
    tolerance=0.01,
    mistakes=SCATTER_MISTAKES,
    hints=[
        "The variance is μ + μ²/k.",
        "Turn the variance into a standard deviation, and compare the residual with it.",
    ],
    solution=_scatter_steps,
)


def _parameters(names: tuple[str, ...], scatter: str) -> int:
    return len(names) if scatter == "Poisson" else len(names) + 1


def _aics(simple: float, larger: float, shared: tuple[str, ...], extra: tuple[str, ...], scatter: str) -> Numbers:
    return 2 * _parameters(shared, scatter) - 2 * simple, 2 * _parameters(shared + extra, scatter) - 2 * larger


def _and(names: tuple[str, ...]) -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"


def _aic_steps(shared: tuple[str, ...], extra: tuple[str, ...], scatter: str, answer: Numbers) -> list[str]:
    few, many, gap = _parameters(shared, scatter), _parameters(shared + extra, scatter), abs(answer[0] - answer[1])
    spread = {
        "Poisson": "Poisson scatter has no parameter of its own.",
        "negative binomial": "The size k is estimated too, and counts as one.",
        "normal": "The standard deviation of the scatter is estimated too, and counts as one.",
    }[scatter]
    lower = "A" if answer[0] < answer[1] else "B"
    meaning = (
        "supports that fit, but is too small to reject the other"
        if gap < 10
        else "is large enough to reject the other fit"
    )
    return [
        f"Count what is estimated. {spread} So fit A has {few} parameters, and fit B has {many}.",
        f"Fit A: AIC = 2 × {few} − 2 × ({{simple}}) = {answer[0]:.1f}.",
        f"Fit B: AIC = 2 × {many} − 2 × ({{larger}}) = {answer[1]:.1f}.",
        f"Fit {lower} has the lower AIC, by {gap:.1f}. Such a gap {'is too small to decide' if gap < 2 else meaning}.",
    ]


aic = problem_kind(
    "aic-gap",
    "Two fits and their AIC",
    stories=[
        {"disease": "influenza", "shared": ("β", "γ"), "extra": [("the initial I",), ("σ", "the initial E")]},
        {"disease": "measles", "shared": ("β", "the initial S", "the initial I"), "extra": ("the reporting fraction",)},
        {"disease": "Ebola", "shared": ("β", "the initial I"), "extra": ("a second β for funerals", "the burial rate")},
        {"disease": "dengue", "shared": ("β", "γ"), "extra": ("σ", "the initial I", "the reporting fraction")},
    ],
    givens={
        "scatter": ["Poisson", "negative binomial", "normal"],
        "simple": Given("the log-likelihood of fit A", Between(-160, -30, 0.1)),
        "gain": [Between(0.1, 3, 0.1), Between(3, 12, 0.1)],
        "larger": Given("the log-likelihood of fit B", lambda simple, gain: round(simple + gain, 1)),
    },
    require=lambda gain, extra: round(abs(gain - len(extra)), 1) not in (0, 1, 5),  # no gap lies on a border
    text=lambda shared, extra, scatter: (
        "Two models are fitted to the same counts of {disease}, both "
        + ("by least squares. " if scatter == "normal" else "with the {scatter} likelihood. ")
        + f"In fit A the free values are {_and(shared)}, and the log-likelihood is {{simple}}. In fit B they are "
        f"{_and(shared + extra)}, and the log-likelihood is {{larger}}. What is the AIC of each, to one decimal place?"
    ),
    answer=_aics,
    parts=["the AIC of fit A", "the AIC of fit B"],
    tolerance=0.0001,
    digits=4,
    mistakes=[
        Mistake(
            "miscounts the scatter",
            lambda answer, scatter: np.add(answer, 2 if scatter == "Poisson" else -2),
            "In both fits, your count of estimated values is wrong by one. Count every free value, even an initial "
            "value. Does this method also estimate a value that describes the scatter?",
        ),
        Mistake(
            "sign of the log-likelihood",
            lambda answer, simple, larger: (answer[0] + 4 * simple, answer[1] + 4 * larger),
            "The log-likelihood is negative, and it is subtracted. Subtracting a negative number adds.",
        ),
        Mistake(
            "no charge",
            lambda simple, larger: (-2 * simple, -2 * larger),
            "That measures only the misfit. AIC also has a penalty for each estimated value.",
        ),
    ],
    hints=[
        "AIC = 2 × the number of estimated values − 2 × the log-likelihood.",
        "Some methods also estimate how wide the scatter is. Does this one?",
    ],
    solution=_aic_steps,
)

register_practice("09", squares, poisson, scatter, aic)
