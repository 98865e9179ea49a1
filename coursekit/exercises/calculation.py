"""The right calculation of an answer, worked out again with each slip that a student could make in it."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from ..core.slips import Slip, slips
from ..core.tracing import ListName, Term, trace
from ..ode.rates import Array
from .givens import CONVERSIONS, Given, with_values, written
from .slip_words import ONE_FOR_ANOTHER, describe
from .values import close

Values = Mapping[str, Any]
_ZEROS = "Look for a zero too many or too few, or for a factor that is missing or does not belong"
_DECIMAL_POINT = f"one value is 10 times too large or too small. {_ZEROS}"
_MOST_ALIKE_RATIO = 100


class Explanation(NamedTuple):
    """`text` follows "when"; `result(case)` is the answer that this slip gives in one of the test cases."""

    cause: str
    text: str
    result: Callable[[int], Any]
    least_digits: int = 2  # with fewer digits than this, the student's number must match exactly
    error: float = 0.0
    removes_a_part: bool = False


@dataclass
class Calculation:
    """The right answer as a function of named values, and the cases in which it is tried."""

    formula: Callable[..., Any]
    givens: Mapping[str, Given]
    cases: Sequence[Values]
    part: int | None = None

    def at(self, values: Values) -> Array:
        """A slip often makes the calculation impossible, and then it explains nothing."""
        with suppress(Exception), np.errstate(all="ignore"):
            result = np.array(with_values(self.formula, values), dtype=float).ravel()
            return result if self.part is None else result[[self.part]]
        return np.array([np.nan])

    @property
    def numbers(self) -> list[str]:
        return [name for name in self.givens if isinstance(self.cases[0].get(name), int | float)]

    def explanations(self) -> Iterator[Explanation]:
        yield from self._in_result()
        yield from self.in_one_given()
        yield from self._in_lists()
        yield from self._in_operations()
        yield from self.in_two_givens()

    def in_one_given(self) -> Iterator[Explanation]:
        for name in self.numbers:
            yield from self._in_given(name)

    def in_two_givens(self) -> Iterator[Explanation]:
        for a, b in permutations(_symbols(self.givens, self.cases[0]), 2):
            first, second = self.givens[a].meaning, self.givens[b].meaning
            if a < b and self.givens[a].unit == self.givens[b].unit:
                swapped = self._changed(lambda v, a=a, b=b: {a: v[b], b: v[a]})
                yield Explanation("two values swapped", f"{first} and {second} change places", swapped, 3)
            if a < b and (usual := self._usual(a, b)):
                text = f"{first} and {second} have the values of the lesson's example, and not those of this question"
                yield Explanation("the lesson's value", text, self._changed(lambda v, usual=usual: usual), 3)
            if self._are_alike(a, b):
                replaced = self._changed(lambda v, a=a, b=b: {a: v[b]})
                yield Explanation("wrong value used", ONE_FOR_ANOTHER.format(second, first), replaced, 3)

    def _usual(self, *names: str) -> Values:
        """The values of the lesson's example, if this question changes each of them."""
        usual = {name: self.givens[name].usual for name in names}
        return usual if all(value not in (None, self.cases[0][name]) for name, value in usual.items()) else {}

    def _are_alike(self, a: str, b: str) -> bool:
        """Nobody takes a number of people for a rate, so a match of that kind is an accident."""
        smaller, larger = sorted(np.max(np.abs(self.cases[0][name])) for name in (a, b))
        return self.givens[a].unit == self.givens[b].unit and bool(larger <= _MOST_ALIKE_RATIO * smaller or not smaller)

    def _is_plausible(self, slip: Slip) -> bool:
        brought_in = slip.wrong.names if slip.wrong and slip.kind == "other name" else ()
        return all(self._are_alike(a, b) for a in slip.right.names for b in brought_in)

    def _changed(self, change: Callable[..., Values]) -> Callable[[int], Array]:
        return lambda case: self.at({**self.cases[case], **change(self.cases[case])})

    def _in_result(self) -> Iterator[Explanation]:
        right = [self.at(case) for case in self.cases]
        changes: list[tuple[str, str, Callable[[Array], Array]]] = [
            ("wrong sign", "the sign of the result is reversed", lambda x: -x),
        ]
        if right[0].size > 1:
            changes.append(("wrong order", "the right values are given in the wrong order", lambda x: x[::-1]))
        if (np.abs(right[0]) <= 1).all():
            rest = "the calculation finds the rest of the whole, which is one minus the share that is asked for"
            changes.append(("complement", rest, lambda x: 1 - x))
            percentage = "the result is given as a percentage. Give a proportion: 0.25 for 25%"
            changes.append(("per cent for proportion", percentage, lambda x: 100 * x))
        small = (
            "the result is 100 times too small. Look for a division by 100 too many, or for a multiplication by 100 "
            "that is left out. The 100 may belong to a percentage, or to a population"
        )
        changes.append(("100 times too small", small, lambda x: x / 100))
        for cause, text, change in changes:
            yield Explanation(cause, text, partial(lambda case, change: change(right[case]), change=change), 2, 5e-3)
        for scale, size in ((10, "large"), (0.1, "small")):
            text = f"the result is 10 times too {size}. {_ZEROS}"
            yield Explanation("factor of 10", text, partial(lambda case, scale: scale * right[case], scale=scale), 3)

    def _in_lists(self) -> Iterator[Explanation]:
        lists = [name for name, term in _symbols(self.givens, self.cases[0]).items() if isinstance(term, ListName)]
        for end, i in (("first", 0), ("last", -1)) if lists else ():
            alone = self._changed(lambda v, i=i: {name: np.asarray(v[name])[[i]] for name in lists})
            advice = "`return` comes after the loop" if i == 0 else "each round of the loop adds to the total"
            yield Explanation("one entry only", f"only the {end} entry counts. Check that {advice}", alone, 3)
            for name in lists:
                same = self._changed(lambda v, i=i, name=name: {name: np.full(np.shape(v[name]), v[name][i])})
                text = f"the {end} entry of {self.givens[name].meaning} is used every time. Check the index"
                yield Explanation("one entry only", text, same, 3)
        for name in lists:
            turned = self._changed(lambda v, name=name: {name: np.asarray(v[name])[::-1]})
            text = f"{self.givens[name].meaning} is read in the opposite order. Check which entries belong together"
            yield Explanation("list reversed", text, turned, 3)

    def _in_given(self, name: str) -> Iterator[Explanation]:
        given, value = self.givens[name], self.cases[0][name]
        meaning, unit = given.meaning, given.unit
        time_unit = _time_unit(given)
        changes: list[tuple[str, str, Callable[[float], float]]] = []
        if given.usual is not None:
            usual = f"{written(given.usual)}{'%' if unit == '%' else ''}"
            text = f"{meaning} is {usual}, as in the lesson's example, and not this question's value"
            changes.append(("the lesson's value", text, lambda x: given.usual or 0))
        for (short, long), factor in CONVERSIONS.items():
            if time_unit in (short, long):
                mixed = f"{short} and {long} are mixed. Check the unit of each time and rate, and of the answer"
                reverse = f"the conversion between {short} and {long} goes in the wrong direction"
                is_needed = self._converts(factor) or {short, long} <= set(map(_time_unit, self.givens.values()))
                cause = "units of time" if is_needed else "needless conversion"
                for power in (1, -1, 2, -2) if is_needed else (1, -1):
                    text = mixed if abs(power) == 1 else reverse
                    changes.append((cause, text, partial(np.multiply, float(factor) ** power)))
        if unit in ("%", "share"):
            whole = 100 if unit == "%" else 1
            rest = f"{meaning} and one minus that share are confused. Check which of the two you need"
            changes.append(("complement", rest, lambda x: whole - x))
            percentage = f"a share is used as a percentage, not as a proportion. Check {meaning}, and any other share"
            changes.append(("per cent", percentage, lambda x: 100 * x))
            changes.append(("value left out", f"{meaning} is left out", lambda x: whole))
            if unit == "%":  # a slip in one operation would move the value, but leave its 100 behind
                reverse = f"{meaning} multiplies where it should divide, or divides where it should multiply"
                changes.append(("share upside down", reverse, lambda x: 100**2 / x))
                changes.append(("extra factor", f"{meaning} is applied twice", lambda x: x * x / 100))
        elif any(time_unit in pair for pair in CONVERSIONS):
            text = f"{meaning} is turned upside down. A rate is one divided by a duration: check which you need"
            changes.append(("rate for duration", text, lambda x: 1 / x))
        if value:
            without = self._changed(lambda v: {name: 0})
            yield Explanation("value left out", f"{meaning} is left out", without, removes_a_part=True)
        if unit != "%":
            changes.append(("value left out", f"{meaning} is left out", lambda x: 1))
        for cause, text, change in changes:
            if value:
                yield Explanation(cause, text, self._changed(lambda v, change=change: {name: change(v[name])}))
        if value:
            for scale in (10, 0.1):
                shifted = self._changed(lambda v, scale=scale: {name: scale * v[name]})
                yield Explanation("decimal point", _DECIMAL_POINT, shifted, 3)
            for typed in _mistyped(value):
                text = f"{meaning} is typed as {written(typed)}. Compare it with the question"
                yield Explanation("mistyped value", text, self._changed(lambda v, typed=typed: {name: typed}), 5)
        if isinstance(value, int) and unit != "%" and "per " not in unit and value < 60:
            for step, words in ((1, "too large"), (-1, "too small")):
                if value + step != given.usual:
                    counted = self._changed(lambda v, step=step: {name: v[name] + step})
                    text = f"{meaning} is {words} by one. Compare it with the question"
                    yield Explanation("counts wrongly by one", text, counted, 3)

    def _converts(self, factor: int) -> bool:
        return any(step.text == str(factor) for term in self._terms for step in term.walk())

    @cached_property
    def _terms(self) -> list[Term]:
        return as_terms(self.formula, self.givens, self.cases[0])

    def _in_operations(self) -> Iterator[Explanation]:
        # Lists differ in length from case to case, so each case is traced alone, and only when it is needed.
        in_case = cache(lambda case: list(self._changed_formulas(self.cases[case])))

        def result(i: int, case: int) -> Any:
            return in_case(case)[i][2] if len(in_case(case)) == len(in_case(0)) else np.nan

        for i, (cause, text, _) in enumerate(in_case(0)):
            if text:
                yield Explanation(cause, text, partial(result, i), 3, removes_a_part=cause == "missing term")

    def _changed_formulas(self, values: Values) -> Iterator[tuple[str, str, Any]]:
        """Yield the cause, the words and the result of each slip in one operation."""
        symbols = _symbols(self.givens, values)
        terms = self._terms if values is self.cases[0] else as_terms(self.formula, self.givens, values)
        terms = terms if self.part is None else terms[self.part : self.part + 1]
        right = [term.value for term in terms]
        if any(map(np.ndim, right)) or not close(right, self.at(values), 1e-9):
            return
        for i, formula in enumerate(terms):
            plausible = filter(self._is_plausible, slips(formula, list(symbols.values())))
            changes = [(slip.kind, describe(slip, self.givens), slip.result) for slip in plausible]
            changes.append(("upside down", "the whole fraction is upside down", 1 / formula))
            early = "the calculation gives only one step of the right method. Check what the question asks for"
            changes += [("stops early", early, step) for step in formula.walk() if step.parts and step is not formula]
            for cause, text, changed in changes:
                yield cause, text, np.hstack([*right[:i], changed.value, *right[i + 1 :]])


def _time_unit(given: Given) -> str:
    return given.unit.rpartition("per ")[2].removesuffix("s") + "s"


def _mistyped(value: float) -> set[float]:
    """The value with two neighbouring digits exchanged, or with a zero left out from between its digits."""
    text = written(value).replace(",", "")
    exchanged = [
        text[:i] + text[i + 1] + text[i] + text[i + 2 :] for i in range(len(text) - 1) if text[i : i + 2].isdigit()
    ]
    shortened = re.sub(r"(?<=[1-9])0(?=[1-9])", "", text)
    return set(map(float, [*exchanged, shortened])) - {value, value * 10, value / 10}


def _symbols(givens: Mapping[str, Given], values: Values) -> dict[str, Term]:
    symbols = {}
    for name in givens:
        if isinstance(value := values.get(name), int | float):
            symbols[name] = Term("name", name, value=value)
        elif isinstance(value, list | np.ndarray):
            with suppress(TypeError, ValueError):  # a list of other things than numbers
                symbols[name] = ListName("name", name, value=value)
    return symbols


def as_terms(formula: Callable[..., Any], givens: Mapping[str, Given], values: Values) -> list[Term]:
    symbols = _symbols(givens, values)
    return trace(formula, lambda function: with_values(function, {**values, **symbols})) or []
