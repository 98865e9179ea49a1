"""Explain a wrong number or formula: see which slip in the right calculation gives it.

A wrong diagnosis is worse than none. So a slip must match to every digit that the student typed, two slips that
both match are both offered, and with more than two we name none.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import chain
from typing import Any

import numpy as np

from ..core.slips import LOST_BRACKETS
from ..core.tracing import Term, as_term
from ..ode.rates import Array
from .calculation import Calculation, Explanation, Values, as_terms
from .givens import Given, plain, with_values
from .readings import Reading, other_readings, other_time
from .values import close, digits_typed, is_same_number, last_place

_MOST_CHANCE = 0.1
ENOUGH_DIGITS = 4  # with this many, a match is seldom an accident
# Only these are as likely as a mistake that the author expected.
_VERY_COMMON = {"value left out", "the lesson's value", "times for power"}
# A wrong idea often gives the same number as one of these. Only a function shows enough to tell the two apart.
_AMBIGUOUS = {"other name", "misplaced bracket"}
_EVERYDAY = {"value left out", "the lesson's value", "complement", "two values swapped", "wrong value used"}
# With round givens, these often give a short number exactly, by accident.
_FAR_FETCHED = {"needless conversion", "mistyped value", "decimal point"}
# A formula has many slips of these kinds, and a student seldom makes any one of them.
_UNCOMMON = {
    "wrong value used",
    "extra factor",
    "extra division",
    "adds",
    "divides",
    "multiplies",
    "multiplies terms",
    *LOST_BRACKETS,
    "wrong count",
    "one entry only",
    "list reversed",
    "power",
    "base 2",
    *_FAR_FETCHED,
    "100 times too small",
    "stops early",
    "counts wrongly by one",
}


def explain_number(
    got: Array, formula: Callable[..., Any], givens: Mapping[str, Given], values: Values, part: int | None = None
) -> tuple[str, str] | None:
    """Return the cause of a wrong number and a sentence about it, if one or two slips explain it."""
    if not got.any():  # too many slips give zero
        return None
    calculation = Calculation(formula, givens, [values, _other_values(values, givens)], part)
    right = with_values(formula, values)
    reading = right if part is None else right[part]
    # Two solvers, or two grids of times, agree to fewer digits than two calculators do.
    error = 1e-3 if isinstance(reading, Reading) else 1e-6
    digits = max(map(digits_typed, got))
    # The parts of one answer are rounded alike, so 0.3 beside 0.764 stands for 0.300.
    places = np.array([last_place(x) / 10 ** (digits - digits_typed(x)) for x in got])

    def matches(result: Any, least_digits: int, own_error: float = 0.0) -> bool:
        slack = max(error, own_error) * np.abs(got) + (places / 2 if digits >= least_digits else 0)
        return np.size(result) == got.size and bool((np.abs(np.ravel(result) - got) <= slack).all())

    if isinstance(reading, Reading):
        for words, value in other_readings(reading):
            if matches(value, 3) and not close(value, reading, error):
                return "another quantity", f"That is {words}. Read again which quantity the question asks for."
    # Many slips drive a result to its limit, such as the whole population or a chance of 1.
    if close(got, 1, 1e-6) or any(close(got, values[name], 1e-9) for name in calculation.numbers):
        return None
    # Each result is compared several times below, and working it out may mean solving a model.
    tried = [one._replace(result=cache(one.result)) for one in calculation.explanations()]
    fitting = [one for one in tried if matches(one.result(0), one.least_digits, one.error)]
    fitting.sort(key=lambda one: (not close(one.result(0), got, 1e-11), one.cause in _AMBIGUOUS))
    is_plain = is_plain_arithmetic(formula, givens, values)
    if not is_plain:  # in a model, any time that is late enough gives the same
        fitting = [one for one in fitting if one.cause != "needless conversion"]
    # Many slips make one part very small. They all look like leaving the part out, which is the simplest cause.
    omissions = [one.result(0) for one in tried if one.removes_a_part and matches(one.result(0), 2)]
    simplest = [
        one
        for one in fitting
        if not omissions or one.cause in _EVERYDAY or any(close(one.result(0), x, 1e-11) for x in (got, *omissions))
    ]
    found: list[Explanation] = []
    for one in simplest:
        # Two slips that also agree for other values are one slip in different words.
        if not any(one.text == known.text or close(one.result(1), known.result(1), 1e-6) for known in found):
            found.append(one)
    if digits > 8 and any(one.error for one in found) and is_plain:
        found = [one for one in found if close(one.result(0), got, error)]  # nothing was rounded
    for closeness in (error, 1e-11):
        found = [one for one in found if close(one.result(0), got, closeness)] or found
    is_crowded = bool(found) and _chance_of_a_match(got, [one.result(0) for one in tried]) > _MOST_CHANCE
    if all(_may_be_an_accident(one, got, is_crowded) for one in found):
        found = []
    if isinstance(reading, Reading) and all(one.cause != "the lesson's value" for one in found):
        time = other_time(reading, got[0], last_place(got[0]) / 2 + 1e-5 * abs(got[0]))
        if time is not None:
            return "another time", f"That is the right quantity, but at time {time:g}. Check the times that you use."
    found.sort(key=lambda one: one.cause in _UNCOMMON | _AMBIGUOUS)
    if len({one.cause for one in found}) == 1 or len(found) == 2:
        sentences = [f"Your number is what comes out when {found[0].text}."]
        sentences += [f"The same number also comes out when {other.text}." for other in found[1:3]]
        if len(simplest) < len(fitting) and not close(found[0].result(0), got, 1e-11):
            sentences.append("If you did include it, it may be far too small in your calculation.")
        return " or ".join(dict.fromkeys(one.cause for one in found)), " ".join(sentences)
    return None


def rival_slip(
    got: Array, formula: Callable[..., Any], givens: Mapping[str, Given], values: Values, listed: Callable[..., Any]
) -> str | None:
    """Describe a common slip that gives every digit of this number, and that is not `listed` in other words."""
    calculation = Calculation(formula, givens, [values, _other_values(values, givens)])
    facts = [{"answer": plain(np.squeeze(calculation.at(case))[()]), **case} for case in calculation.cases]
    here, elsewhere = map(Calculation(listed, givens, facts).at, facts)
    if not got.any() or not np.isfinite(elsewhere).all():
        return None
    digits = sum(map(digits_typed, got))
    for one in calculation.explanations():
        result = one.result(0)
        if close(result, here, 1e-9):  # no number of digits would tell the two apart
            is_likely = one.cause in _VERY_COMMON and not close(one.result(1), elsewhere, 1e-6)
        else:
            is_likely = one.cause in LOST_BRACKETS or one.cause not in _UNCOMMON | _AMBIGUOUS
        if is_likely and _has_digits(result, got) and (close(result, got, 1e-9) or digits >= 3):
            return one.text
    return None


def _has_digits(result: Any, got: Array) -> bool:
    return np.size(result) == got.size and all(map(is_same_number, got, np.ravel(result)))


def lacks_a_term(result: Array, formula: Callable[..., Any], givens: Mapping[str, Given], values: Values) -> bool:
    """Say whether this is the answer without one of its terms. A term that is far too small gives almost the same."""
    tried = Calculation(formula, givens, [values]).explanations()
    return any(one.cause == "missing term" and close(one.result(0), result, 1e-9) for one in tried)


def hides_a_slip(formula: Callable[..., Any], givens: Mapping[str, Given], values: Values, tolerance: float) -> bool:
    """Say whether a slip in a given would pass with these values, as it does with a share of one half."""
    calculation = Calculation(formula, givens, [values, _other_values(values, givens)])
    right, other = map(calculation.at, calculation.cases)
    return any(
        one.cause in _EVERYDAY and close(one.result(0), right, tolerance) and not close(one.result(1), other, 1e-9)
        for one in chain(calculation.in_one_given(), calculation.in_two_givens())
    )


def _may_be_an_accident(match: Explanation, got: Array, is_crowded: bool) -> bool:
    """`is_crowded` says that many slips give numbers near the student's."""
    if match.cause in _AMBIGUOUS:
        return True
    if match.cause not in _FAR_FETCHED and close(match.result(0), got, 1e-6):
        return False
    digits = sum(map(digits_typed, got))
    return digits < ENOUGH_DIGITS if match.cause in _UNCOMMON else is_crowded and digits <= match.least_digits


def _chance_of_a_match(got: Array, results: Sequence[Any]) -> float:
    """Estimate how often a number of this size, with so few digits, would match one of the results by accident."""
    with np.errstate(all="ignore"):
        ratios = np.array([np.ravel(x) / got for x in results if np.size(x) == got.size]).reshape(-1, got.size)
    nearby = np.unique(ratios[((ratios > 1 / 2) & (ratios < 2)).all(axis=1)].round(9), axis=0)
    return len(nearby) * math.prod(last_place(x) / abs(x) / math.log(4) for x in got if x)


def _other_values(values: Values, givens: Mapping[str, Given]) -> Values:
    """Change each given a little, so that no coincidence between them remains."""
    changed = dict(values)
    for i, name in enumerate(givens):
        value = values.get(name)
        if isinstance(value, int | float):
            changed[name] = value + 1 + i if isinstance(value, int) else value * (1 - math.sqrt(i + 2) / 50)
    return changed


def explain_function(
    got: Sequence[Array],
    formula: Callable[..., Any],
    givens: Mapping[str, Given],
    cases: Sequence[Values],
    error: float,
) -> list[Explanation]:
    """The slips that give a function's results. With several cases, they are all one slip in different words."""
    if all(close(value, 0 * value, 0) for value in got):  # too many slips give zero
        return []
    return [
        explanation
        for explanation in Calculation(formula, givens, cases).explanations()
        if all(close(value, explanation.result(case), error) for case, value in enumerate(got))
    ]


def is_plain_arithmetic(formula: Callable[..., Any], givens: Mapping[str, Given], values: Values) -> bool:
    """Say whether the answer follows from the givens with no solver or search, so that all its digits are exact."""
    terms = as_terms(formula, givens, values)
    return bool(terms) and all(term.names for term in terms)


def is_short_formula(formula: Callable[..., Any], givens: Mapping[str, Given], values: Values) -> bool:
    """Say whether the answer needs no solver and no long loop, so that it is quick to work out many times."""
    steps = [step for term in as_terms(formula, givens, values) for step in term.walk()]
    return any(step.names for step in steps) and all(step.kind != "result" for step in steps)


def rounded_on_the_way(got: float, formula: Callable[..., Any], givens: Mapping[str, Given], values: Values) -> bool:
    """Say whether rounding one intermediate result to a few digits gives the student's number."""
    terms = as_terms(formula, givens, values)

    def versions(term: Term) -> Iterator[Term]:
        if term.parts:
            rounded = (float(f"{float(term.value):.{digits}g}") for digits in (1, 2, 3))
            yield from (as_term(value) for value in rounded if close(value, term.value, 0.05))
        for i, part in enumerate(term.parts):
            for version in versions(part):
                yield Term(term.kind, term.text, [*term.parts[:i], version, *term.parts[i + 1 :]])

    slack = 1e-6 * abs(got) + (last_place(got) / 2 if digits_typed(got) >= 3 else 0)
    return len(terms) == 1 and any(abs(version.value - got) <= slack for version in versions(terms[0]))
