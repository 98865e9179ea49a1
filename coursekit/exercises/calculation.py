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
from .givens import Given, with_values, written
from .values import close

Values = Mapping[str, Any]
_CONVERSIONS = {
    ("days", "weeks"): 7,
    ("days", "years"): 365,
    ("weeks", "years"): 52,
    ("months", "years"): 12,
    ("hours", "days"): 24,
    ("days", "months"): 30,
}
_DECIMAL_POINT = "one value is 10 times too large or too small. Look for a zero too many or too few, or a lost factor"
_FACTOR_LOST = "a multiplication by {} is left out, or there is one division by it too many"
_DIVISOR_LOST = "a division by {} is left out, or there is one multiplication by it too many"
_ONE_FOR_ANOTHER = "{} is used in place of {}, or the difference between the two is ignored"
_DENOMINATORS = "Check the top and the bottom of each fraction, and the brackets round the bottom"
_SUBTRACTIONS = "Check each minus sign, and the brackets after it"
_EACH_STEP = "Write out each step, and check that nothing is missing from it"
_MOST_ALIKE_RATIO = 100
_WELL_KNOWN = {1, 2, 3, 4, 100, *_CONVERSIONS.values()}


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
            if self._are_alike(a, b):
                replaced = self._changed(lambda v, a=a, b=b: {a: v[b]})
                yield Explanation("wrong value used", _ONE_FOR_ANOTHER.format(second, first), replaced, 3)

    def _are_alike(self, a: str, b: str) -> bool:
        """Nobody takes a number of people for a rate, so a match of that kind is an accident."""
        smaller, larger = sorted(np.max(np.abs(self.cases[0][name])) for name in (a, b))
        return self.givens[a].unit == self.givens[b].unit and bool(larger <= _MOST_ALIKE_RATIO * smaller or not smaller)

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
        small = "the result is 100 times too small. Look for a lost factor of 100, such as that of a percentage"
        changes.append(("100 times too small", small, lambda x: x / 100))
        for cause, text, change in changes:
            yield Explanation(cause, text, partial(lambda case, change: change(right[case]), change=change), 2, 5e-3)

    def _in_given(self, name: str) -> Iterator[Explanation]:
        given, value = self.givens[name], self.cases[0][name]
        meaning, unit = given.meaning, given.unit
        time_unit = _time_unit(given)
        changes: list[tuple[str, str, Callable[[float], float]]] = []
        if given.usual is not None:
            text = f"{meaning} is {written(given.usual)}, as in the lesson's example, and not this question's value"
            changes.append(("the lesson's value", text, lambda x: given.usual or 0))
        for (short, long), factor in _CONVERSIONS.items():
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
        elif any(time_unit in pair for pair in _CONVERSIONS):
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
                counted = self._changed(lambda v, step=step: {name: v[name] + step})
                yield Explanation("counts wrongly by one", f"{meaning} is {words} by one. Count again", counted, 3)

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
        terms = as_terms(self.formula, self.givens, values)
        terms = terms if self.part is None else terms[self.part : self.part + 1]
        right = [term.value for term in terms]
        if any(map(np.ndim, right)) or not close(right, self.at(values), 1e-9):
            return
        for i, formula in enumerate(terms):
            changes = [(slip.kind, self._words(slip), slip.result) for slip in slips(formula, list(symbols.values()))]
            changes.append(("upside down", "the whole fraction is upside down", 1 / formula))
            early = "the calculation gives only one step of the right method. Check what the question asks for"
            changes += [("stops early", early, step) for step in formula.walk() if step.parts and step is not formula]
            for cause, text, changed in changes:
                yield cause, text, np.hstack([*right[:i], changed.value, *right[i + 1 :]])

    def _named(self, term: Term | None) -> str:
        if term is None or term.kind == "number":
            # Any other number is one of the lesson's values, which the student knows by a name.
            return f"the number {term}" if term and float(term.value) in _WELL_KNOWN else "one of the values"
        if term.kind == "negate":
            return self._named(term.parts[0])
        meanings = [given.meaning for name, given in self.givens.items() if name in term.names]
        if term.kind == "name":
            return meanings[0]
        if not meanings:
            return f"the constant {term}"
        return f"the part that depends on {' and '.join(meanings)}" if len(meanings) < 4 else "one part"

    def _words_for_any_form(self, slip: Slip) -> str:
        """A student may arrange the formula in another way, and would then look in vain for a part of ours."""
        part = -slip.right if slip.right.kind == "negate" else slip.right
        lost = [given.meaning for name, given in self.givens.items() if name in part.names - slip.result.names]
        if part.kind == "name" and (lost or slip.kind != "missing term"):
            return ""
        if slip.kind in ("divides", "multiplies"):
            return f"a multiplication and a division are confused. {_DENOMINATORS}"
        if slip.kind == "sign" and not part.names:
            return f"an addition and a subtraction are confused. {_SUBTRACTIONS}"
        if slip.kind == "complement":
            return "a share is confused with the rest of the whole, which is one minus that share. Check each share"
        if slip.kind == "missing term" or (slip.kind in ("missing factor", "missing division") and part.names):
            if lost:
                return f"the step that uses {' and '.join(lost)} is left out"
            return f"one term or factor is left out. {_EACH_STEP}"
        return ""

    def _words(self, slip: Slip) -> str:
        is_cut_short = any(step.kind == "result" for step in slip.right.walk())
        if is_cut_short and (not slip.right.names or slip.kind.startswith("missing")):
            return ""  # this part was too long to keep, so too little is known about it
        is_unit_fraction = slip.right.kind == "invert" and not slip.right.names
        if is_unit_fraction or (slip.right.text == "1" and slip.kind not in ("sign", "missing term")):
            return ""  # a factor such as 1 or 1/100 comes from the author's code, and the student never wrote it
        right, wrong = self._named(slip.right), self._named(slip.wrong)
        if slip.kind == "complement" and slip.right.kind == "name":
            is_share = 0 < np.max(slip.right.value) < 1 and "per " not in self.givens[slip.right.text].unit
            if not is_share:
                return ""
        if slip.kind == "other name" and not (
            slip.wrong and all(self._are_alike(name, slip.wrong.text) for name in slip.right.names)
        ):
            return ""
        if slip.kind == "other name" and right == wrong:
            return f"the wrong entries of {right} are used"
        if words := self._words_for_any_form(slip):
            return words
        return {
            "sign": f"{right} has the wrong sign. {_SUBTRACTIONS}",
            "complement": f"{right} and one minus that value are confused. Check which of the two you need",
            "missing factor": _FACTOR_LOST.format(right),
            "missing division": _DIVISOR_LOST.format(right),
            "divides": f"the calculation divides by {right} where it should multiply",
            "multiplies": f"the calculation multiplies by {right} where it should divide. {_DENOMINATORS}",
            "missing term": f"{right} is left out of a sum or a subtraction",
            "other name": _ONE_FOR_ANOTHER.format(wrong, right),
            "extra factor": _DIVISOR_LOST.format(wrong),
            "extra division": _FACTOR_LOST.format(wrong),
            "brackets": "an operation reaches only one part of what it should act on. Check the formula, and its "
            "brackets",
            "misplaced bracket": "one operation acts on too many or too few of the values. Check each value that you "
            "put into a formula, and each bracket",
            "divides by each": "there is a division by each part of a sum, and not by the whole sum. "
            "1/a + 1/b is not the same as 1/(a + b)",
            "at least one": "the chance of all the events is confused with the chance of at least one of them. "
            "A missing pair of brackets can have the same effect",
            "combines shares": "two effects are combined in the wrong way. The second acts on what the first leaves, "
            "so multiply the two shares that are left",
            "rate for chance": "a rate is confused with a chance for each step. A rate acts at every moment",
            "straight line": "the same amount is added or lost in each step. But each step multiplies what is there",
            "adds": f"{right} is added where it should be multiplied",
            "multiplies terms": "two values are multiplied where they should be added or subtracted",
            "times for power": "a value is added up several times, or multiplied by the exponent, where it should be "
            "raised to that power",
            "exponent off by one": "an exponent is too large or too small by one. Count the steps again",
            "power": "a factor is used too few or too many times. Check the exponent of each power",
            "logarithm": "base 10 is used in place of base e. Use `np.log` and `np.exp`",
            "logarithm of a ratio": "log(a/b) is taken to be log(a − b) or log(a)/log(b). Divide first, and then take "
            "the logarithm",
            "base 2": "powers of 2 and of e are confused. Base 2 goes with a doubling time or a half-life, and base e "
            "with a rate or a mean time",
            "missing function": f"the function `{slip.right.text}` is left out",
        }.get(slip.kind, "")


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
