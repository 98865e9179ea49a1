"""Read numerical answers in any sound form, and compare them."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import combinations
from math import isclose
from typing import Any

import numpy as np

from ..core.checks import brief
from ..ode.rates import Array
from .exercise import is_unanswered


def as_numbers(answer: Any, count: int, parts: Sequence[str] = ()) -> Array:
    """Read a number, list, tuple or array as `count` floats, or a dictionary with a key for each of the `parts`."""
    if answer is not None and is_unanswered(answer):
        raise NotImplementedError
    wanted = "one number" if count == 1 else f"{count} numbers"
    if answer is None:
        raise ValueError(f"The function returns nothing. End it with `return` and {wanted}.")
    if isinstance(answer, Mapping):
        answer = list(answer.values()) if count == len(answer) == 1 else _in_order(answer, parts)
    if isinstance(answer, str):
        raise ValueError(f"{brief(answer)} is text. Give {wanted}, without quotes or units.")
    if isinstance(answer, complex):
        raise ValueError("That is a complex number. Take the part that you need, with `.real` or `.imag`.")
    try:
        values = np.array(answer, dtype=float).ravel()
    except (TypeError, ValueError):
        raise ValueError(f"The answer should be {wanted}, not {brief(answer)}.") from None
    if values.size != count:
        advice = ""
        if count == 1 and hasattr(answer, "_fields"):
            advice = f" Take the part that is asked for, with {' or '.join(f'`.{name}`' for name in answer._fields)}."
        elif count == 1 and type(answer) is tuple:
            advice = " A comma splits a number in two: write 100_000 and 0.5, not 100,000 and 0,5."
        elif count == 1:
            advice = " Pick the one that is asked for: `[-1]` gives the last value of an array."
            if values.size > 3 and (np.diff(values) >= -1e-9 * np.abs(values).max()).all():
                advice += " These values never fall. If they are a running total, do not add them up."
        raise ValueError(f"The answer should be {wanted}, but it holds {values.size}.{advice}")
    if not np.isfinite(values).all():
        raise ValueError(
            "The answer includes nan or inf. Look for a division by zero, the log of zero or of a negative number, "
            "or an exponent that is far too large."
        )
    return values


def close(got: Any, expected: Any, tolerance: float) -> bool:
    return np.size(got) == np.size(expected) and bool(
        np.allclose(np.ravel(got), np.ravel(expected), rtol=tolerance, atol=1e-12)
    )


def all_differ(*values: float, by: float = 0.03) -> bool:
    """For a kind's `require`: it keeps out the draws in which two mistakes would give nearly the same number."""
    return not any(isclose(a, b, rel_tol=by) for a, b in combinations(values, 2))


def digits_typed(value: float) -> int:
    """The significant digits of a number, without zeros at its end: 2 for 0.035 and for 1200."""
    return len(Decimal(f"{value:.12g}").normalize().as_tuple().digits)


def last_place(value: float) -> float:
    """What the last significant digit is worth: 0.001 for 0.035."""
    return 10.0 ** int(Decimal(f"{value:.12g}").normalize().as_tuple().exponent)


def is_rounding(got: float, exact: float, digits: int) -> bool:
    """Say whether `got` is `exact`, correctly rounded to at least this many significant digits."""
    if not got or not np.isfinite(exact):
        return False
    place = last_place(got) / 10 ** max(digits - digits_typed(got), 0)
    if Decimal(f"{abs(got):.12g}").normalize().as_tuple().digits == (1,) and digits > 1:
        place /= 10  # 1 and 100 are too often the answer to some other question
    return abs(got - exact) <= place / 2 * (1 + 1e-9)


def is_cut_short(got: float, exact: float) -> bool:
    """Say whether `got` is the first digits of `exact`, with the rest dropped and not rounded."""
    return digits_typed(got) > 1 and bool(0 < (exact - got) * np.sign(exact) < last_place(got))


def is_same_number(got: float, exact: float) -> bool:
    """Say whether `got` is `exact` in every digit that was typed, allowing for the error of a solver."""
    return abs(got - exact) <= last_place(got) / 2 + 1e-6 * abs(got)


def too_high_or_low(got: Array, expected: Array, tolerance: float, parts: Sequence[str]) -> str:
    """Say what can be said about any wrong value, without giving the right one."""
    words = ["right" if close(a, b, tolerance) else "too high" if a > b else "too low" for a, b in zip(got, expected)]
    if got.size == 1 and not parts:
        return f"Your answer is {words[0]}."
    names = parts or [f"value {i + 1}" for i in range(got.size)]
    remarks = [f"{name} is {word}" for name, word in zip(names, words)]
    return f"In your answer, {'; '.join(remarks[:6])}."


def _in_order(answer: Mapping[Any, Any], parts: Sequence[str]) -> list[Any]:
    """Take the values of a dictionary whose keys name the parts, in Greek or Latin letters."""

    def words(text: Any) -> list[str]:
        spelt = re.sub("[α-ω]", lambda letter: unicodedata.name(letter[0]).split()[-1], str(text))
        return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", spelt).lower().replace("lamda", "lambda"))

    values = []
    for part in parts:
        keys = [key for key in answer if words(key) == words(part)]
        keys = keys or [key for key in answer if set(words(key)) <= set(words(part))]
        values += [answer[key] for key in keys if len(keys) == 1]
    if not parts or not len(values) == len(parts) == len(answer):
        order = f", in this order: {', '.join(parts)}" if parts else ""
        raise ValueError(f"Give only the numbers, without a dictionary{order}.")
    return values
