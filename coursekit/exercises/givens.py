"""The values that a question states: what they mean, how they are drawn, and how they enter its text."""

import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

CONVERSIONS = {
    ("days", "weeks"): 7,
    ("days", "years"): 365,
    ("weeks", "years"): 52,
    ("months", "years"): 12,
    ("hours", "days"): 24,
    ("days", "months"): 30,
}
_PLACE = re.compile(r"\{(\w+)(?::([^{}]*))?\}")


class AuthorError(Exception):
    """A fault in the definition of an exercise. It is never the student's mistake."""


@dataclass(frozen=True)
class Given:
    """A value that a question states.

    Parameters
    ----------
    meaning : str
        Words for feedback, such as "the recovery rate". `{name}` stands for another value of the question.
    value : number, list, Between or function
        A fixed value; or, for practice, a list to choose from, a range, or a function of earlier values.
    unit : str
        Feedback understands "hours", "days", "weeks", "months", "years", "per day" and so on, "%" and "share".
    usual : number, optional
        The value in the lesson's own example, which a student may use by mistake.

    Examples
    --------
    >>> Given("the infectious period", 5, "days").value
    5
    """

    meaning: str
    value: Any = None
    unit: str = ""
    usual: float | None = None


@dataclass(frozen=True)
class Between:
    """The numbers from `low` to `high`, in steps.

    Examples
    --------
    >>> Between(2, 10, 0.5).high
    10
    """

    low: float
    high: float
    step: float = 1

    def __post_init__(self) -> None:
        if not (self.low <= self.high and self.step > 0):
            raise ValueError(f"{self} needs a low end that is not above its high end, and a step above zero.")

    def draw(self, rng: np.random.Generator) -> float:
        steps = int((self.high - self.low) / self.step + 1e-9)
        value = self.low + self.step * int(rng.integers(steps + 1))
        return value if isinstance(value, int) else float(f"{value:.12g}")


def draw_values(entries: Mapping[str, Any], rng: np.random.Generator) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for name, entry in entries.items():
        value = entry.value if isinstance(entry, Given) else entry
        if callable(value):
            value = authored(value, values)
        if isinstance(value, list):
            value = value[rng.integers(len(value))]
        values[name] = plain(value.draw(rng) if isinstance(value, Between) else value)
    return values


def plain(value: Any) -> Any:
    """Use Python's own numbers and tuples, so that a value is the same after it has been stored as JSON."""
    if isinstance(value, list | tuple | np.ndarray):
        return tuple(plain(item) for item in value)
    return value.item() if isinstance(value, np.generic) else value


def with_values(function: Callable[..., Any], values: Mapping[str, Any]) -> Any:
    """Call a function with those of the values that it names."""
    arguments = inspect.signature(function).parameters
    if any(argument.kind is argument.VAR_KEYWORD for argument in arguments.values()):
        return function(**values)
    return function(**{name: values[name] for name in arguments if name in values})


def authored(part: Any, values: Mapping[str, Any]) -> Any:
    """Work out a part of a definition that may be fixed, or a function of the values."""
    return as_author(with_values, part, values) if callable(part) else part


def as_author(function: Callable[..., Any], *arguments: Any) -> Any:
    """Run an author's code, so that its failure cannot be taken for a student's."""
    try:
        return function(*arguments)
    except AuthorError:
        raise
    except Exception as error:
        raise AuthorError(f"The code that defines this exercise fails with {type(error).__name__}: {error}") from error


def fill(text: Any, values: Mapping[str, Any]) -> str:
    """Put values in place of `{name}` and `{name:.3g}`. Other braces are left alone.

    Examples
    --------
    >>> fill("{people} people, {rate:.2g} per day", {"people": 20000, "rate": 1 / 7})
    '20,000 people, 0.14 per day'
    """

    def value_for(place: re.Match[str]) -> str:
        if place[1] not in values:
            return place[0]
        return as_author(format, values[place[1]], place[2]) if place[2] else written(values[place[1]])

    return _PLACE.sub(value_for, authored(text, values))


def written(value: Any) -> str:
    if isinstance(value, tuple | list):
        return ", ".join(map(written, value))
    if not isinstance(value, int | float):
        return str(value)
    if abs(value) >= 10_000:
        return f"{value:,.0f}" if value % 1 == 0 or abs(value) >= 1e6 else f"{value:,.6g}"
    return np.format_float_positional(float(value), 6, fractional=False, trim="-")
