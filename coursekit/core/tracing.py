"""Find out what a Python function calculates, by calling it with symbols that record each operation.

A `Term` keeps the order and the brackets that its author wrote, which a computer algebra system would rearrange.
It also carries its value in each of several test cases, so two terms are compared as numbers.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, reduce
from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np

# A longer part, such as the result of a loop, keeps only its last steps.
_LONGEST_PART = 40
_CALLS: dict[str, Any] = {
    **{name: getattr(np, name) for name in ("exp", "log", "log10", "log2", "sqrt", "sin", "cos")},
    "min": np.minimum,
    "max": np.maximum,
    "sum": np.sum,
}


def _element_by_element(operation: Callable[[Term, Any], Term]) -> Callable[[Term, Any], Term]:
    """Leave `term * array` to the array, which then does it for each of its elements."""

    def method(term: Term, other: Any) -> Any:
        return NotImplemented if isinstance(other, np.ndarray) and other.ndim else operation(term, other)

    return method


class Term:
    """A name, number, result, sum, product, negate, invert, power or call, as in `formula.Node`.

    Examples
    --------
    >>> S, I = Term("name", "S", value=90.0), Term("name", "I", value=10.0)
    >>> rate = -0.5 * S * I / (S + I)
    >>> print(rate, "=", rate.value)
    -0.5*S*I/(S + I) = -4.5
    """

    def __init__(self, kind: str, text: str = "", parts: Sequence[Term] = (), value: Any = None) -> None:
        self.kind, self.text = kind, text
        self.parts: tuple[Term, ...] = tuple(
            part if part.size <= _LONGEST_PART else part.last_steps(3) for part in parts
        )
        self.size: int = 1 + sum(part.size for part in self.parts)
        self.value: Any = np.asarray(value, dtype=float) if value is not None else self._work_out()

    def _work_out(self) -> Any:
        values = [part.value for part in self.parts]
        with np.errstate(all="ignore"), suppress(ValueError):
            match self.kind:
                case "sum":
                    return sum(values)
                case "product":
                    return math.prod(values)
                case "negate":
                    return -values[0]
                case "invert":
                    return np.divide(1.0, values[0])
                case "power":
                    return np.power(*values)
            return reduce(_CALLS[self.text], values) if len(values) > 1 else _CALLS[self.text](values[0])
        return np.array(np.nan)  # a slip can bring two lists of different lengths together

    def last_steps(self, depth: int) -> Term:
        if not self.parts:
            return self
        if not depth:
            return Term("result", "...", value=self.value)
        return Term(self.kind, self.text, [part.last_steps(depth - 1) for part in self.parts], self.value)

    def walk(self) -> Iterator[Term]:
        yield self
        for part in self.parts:
            yield from part.walk()

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset([self.text] if self.kind == "name" else []).union(*(part.names for part in self.parts))

    def members(self, kind: str) -> tuple[Term, ...]:
        """The terms of a sum or the factors of a product; anything else is its own only member."""
        return self.parts if self.kind == kind else (self,)

    def __str__(self) -> str:
        def within(part: Term, *loose: str) -> str:
            return f"({part})" if part.kind in ("sum", *loose) else str(part)

        match self.kind:
            case "sum":
                return " + ".join(map(within, self.parts)).replace("+ -", "- ")
            case "product":
                return "*".join(within(part, "negate") for part in self.parts).replace("*1/", "/")
            case "negate":
                return f"-{within(self.parts[0])}"
            case "invert":
                return f"1/{within(self.parts[0], 'product', 'invert')}"
            case "power":
                return "**".join(within(part, "product", "negate", "invert", "power") for part in self.parts)
            case "call":
                return f"{self.text}({', '.join(map(str, self.parts))})"
        return self.text

    @_element_by_element
    def __add__(self, other: Any) -> Term:
        return Term("sum", parts=[*self.members("sum"), as_term(other)])

    def __radd__(self, other: Any) -> Term:
        return self if other == 0 else as_term(other) + self

    def __neg__(self) -> Term:
        return self.parts[0] if self.kind == "negate" else Term("negate", parts=[self])

    def __pos__(self) -> Term:
        return self

    @_element_by_element
    def __sub__(self, other: Any) -> Term:
        return self + -as_term(other)

    def __rsub__(self, other: Any) -> Term:
        return as_term(other) - self

    @_element_by_element
    def __mul__(self, other: Any) -> Term:
        other = as_term(other)
        if self.kind == "negate":
            return -(self.parts[0] * other)
        if other.kind == "negate":
            return -(self * other.parts[0])
        if "1" in (self.text, other.text) and "invert" not in (self.kind, other.kind):
            return other if self.text == "1" else self
        return Term("product", parts=[*self.members("product"), *other.members("product")])

    def __rmul__(self, other: Any) -> Term:
        return as_term(other) * self

    @_element_by_element
    def __truediv__(self, other: Any) -> Term:
        return self * Term("invert", parts=[as_term(other)])

    def __rtruediv__(self, other: Any) -> Term:
        return as_term(other) / self

    def __pow__(self, other: Any) -> Term:
        if isinstance(other, int) and abs(other) <= 1:  # nobody thinks of these as powers
            return {-1: 1 / self, 0: as_term(1), 1: self}[other]
        return Term("power", parts=[self, as_term(other)])

    def __rpow__(self, other: Any) -> Term:
        return as_term(other) ** self

    def __lt__(self, other: Any) -> bool:
        return _in_every_case(self.value < as_term(other).value)

    def __gt__(self, other: Any) -> bool:
        return _in_every_case(self.value > as_term(other).value)

    def __le__(self, other: Any) -> bool:
        return not self > other

    def __ge__(self, other: Any) -> bool:
        return not self < other

    def sum(self, **_: Any) -> Term:
        """What `np.sum` calls. Without a list, the values of a term are its test cases, which must stay apart."""
        return Term("call", "sum", [self]) if any(isinstance(part, ListName) for part in self.walk()) else self

    def __getattr__(self, name: str) -> Callable[[], Term]:
        """NumPy works out `np.exp(term)` by calling `term.exp()`."""
        if name not in _CALLS:
            raise AttributeError(name)
        return lambda: Term("call", name, [self])


class ListName(Term):
    """The name of a list, in one test case. A part of it keeps the name, and a loop over it gets plain numbers."""

    def __getitem__(self, index: Any) -> ListName:
        def whole(place: Any) -> Any:
            return int(place.value) if isinstance(place, Term) else place

        index = slice(whole(index.start), whole(index.stop), index.step) if isinstance(index, slice) else whole(index)
        return ListName("name", self.text, value=self.value[index])

    def __iter__(self) -> Iterator[Any]:
        return iter(self.value.tolist())

    def __matmul__(self, other: Any) -> Term:
        return (self * other).sum()


def _in_every_case(truth: Any) -> bool:
    if np.any(truth) != np.all(truth):
        raise TypeError("The test cases take different branches.")
    return bool(np.all(truth))


def as_term(value: Any) -> Term:
    if isinstance(value, Term):
        return value
    if np.ndim(value):
        return Term("result", "...", value=value)
    number = float(value)
    if number == math.log(2):
        return Term("call", "log", [as_term(2)])
    return -as_term(-number) if number < 0 else Term("number", f"{number:.6g}", value=number)


def _call(name: str) -> Callable[..., Term]:
    return lambda *values: Term("call", name, [as_term(value) for value in values])


# What `evaluate` needs to turn a model's formula into a term.
FUNCTIONS: dict[str, Any] = {
    **{name: _call(name) for name in _CALLS if name != "sum"},
    "pi": math.pi,
    "e": math.e,
    "pow": lambda base, exponent: base**exponent,
    "divide": lambda top, bottom: top / bottom,
}


class _ArraysOfTerms:
    """NumPy, except that a new array can hold terms."""

    def __getattr__(self, name: str) -> Any:
        if name in ("array", "asarray"):
            return lambda values, *_, **__: np.array(values, dtype=object)
        if name in ("zeros", "empty", "zeros_like", "empty_like"):
            return lambda shape, *_, **__: getattr(np, name.replace("empty", "zeros"))(shape, dtype=object)
        return getattr(np, name)


def trace(function: Callable[..., Any], call: Callable[[Callable[..., Any]], Any]) -> list[Term] | None:
    """Return the terms that `call(function)` gives, or None if the function does something that symbols cannot."""
    if isinstance(function, FunctionType):
        function = _with_stand_ins(function)
    try:
        result = call(function)
        return [as_term(value) for value in ([result] if isinstance(result, Term | float | int) else result)]
    except Exception:
        return None


def _with_stand_ins(function: FunctionType) -> FunctionType:
    """Copy a function, with stand-ins for `math`, `float` and NumPy's arrays, which all need true numbers."""
    scope = function.__globals__ | {"float": as_term}
    for name in function.__code__.co_names:
        value = scope.get(name)
        if value is math:
            scope[name] = SimpleNamespace(**FUNCTIONS)
        elif value is np:
            scope[name] = _ArraysOfTerms()
        elif getattr(value, "__module__", "") == "math":
            scope[name] = FUNCTIONS.get(getattr(value, "__name__", ""), value)
    copy = FunctionType(function.__code__, scope, None, function.__defaults__, function.__closure__)
    copy.__kwdefaults__ = function.__kwdefaults__
    return copy
