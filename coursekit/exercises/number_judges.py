"""Judge an answer that is a number, or a function that gives numbers."""

import copy
import dis
import inspect
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..core.checks import brief
from ..core.slips import LOST_BRACKETS
from ..ode.rates import Array
from .diagnosis import (
    ENOUGH_DIGITS,
    explain_function,
    explain_number,
    is_plain_arithmetic,
    lacks_a_term,
    rival_slip,
    rounded_on_the_way,
)
from .exercise import Mistake, Verdict
from .givens import AuthorError, Given, as_author, authored, fill, plain
from .values import as_numbers, close, digits_typed, is_cut_short, is_rounding, is_same_number, too_high_or_low

_TRIALS = 8


def _authors_numbers(value: Any) -> Array:
    return as_author(lambda: np.array(value, dtype=float).ravel())  # type: ignore[no-any-return]


@dataclass
class NumberJudge:
    """See `kinds.number`. `values` has the value of each given, and any others that the functions need."""

    expected: Any
    givens: Mapping[str, Any]
    values: Mapping[str, Any]
    tolerance: float
    digits: int | None
    accept: Callable[..., bool | str] | None
    parts: Sequence[str]
    mistakes: Sequence[Mistake]
    why: str

    @cached_property
    def right(self) -> Array:
        right = _authors_numbers(authored(self.expected, self.values))
        if not np.isfinite(right).all():
            raise AuthorError(f"The right answer of this exercise is not a finite number with {dict(self.values)}.")
        return right

    @cached_property
    def facts(self) -> dict[str, Any]:
        """What a message or a mistake may refer to."""
        return {"answer": plain(self.right) if self.right.size > 1 else float(self.right[0]), **self.values}

    @cached_property
    def wrong(self) -> list[tuple[Mistake, Array]]:
        with np.errstate(all="ignore"):
            return [(mistake, _authors_numbers(authored(mistake.answer, self.facts))) for mistake in self.mistakes]

    def agreement(self, got: Array, target: Array) -> list[bool]:
        """For each part, whether it is within the tolerance or correctly rounded."""
        digits = self.digits or (2 if self.tolerance >= 0.005 else 12)
        if got.size != target.size:
            return [False]
        return [bool(close(a, b, self.tolerance) or is_rounding(a, b, digits)) for a, b in zip(got, target)]

    def __call__(self, answer: Any, rng: np.random.Generator) -> Verdict:
        got = as_numbers(answer, self.right.size, self.parts)
        agrees = self.agreement(got, self.right)
        named = [mistake for mistake, value in self.wrong if all(self.agreement(got, value))]
        if close(got, self.right, self.tolerance) or (all(agrees) and not named):
            met = self.accept is None or self._meets_the_goal(self.accept, got)
            if met is True:
                return Verdict("passed", fill(self.why, self.facts))
            advice = "That is close, but it does not meet the goal in the question. Put it into the model, and see."
            return Verdict("failed", met or advice, "misses the goal")
        if all(agrees):
            return Verdict("failed", "Give more digits. With so few, a wrong method gives the same.", "too few digits")
        cause, message = self._listed_mistake(got) or self._diagnose(got, agrees)
        if cause in ("other", "too few digits") and self.accept is not None:
            cause, message = self._distance_from_the_goal(self.accept, got) or (cause, message)
        return Verdict("failed", message, cause, sum(agrees) / len(agrees))

    def _listed_mistake(self, got: Array) -> tuple[str, str] | None:
        """The author's mistake that gives the student's number, unless a slip fits its digits better."""
        fitting = [(mistake, value) for mistake, value in self.wrong if all(self.agreement(got, value))]
        if not fitting:
            return None
        near = [(mistake, value) for mistake, value in fitting if self._is_near(got, value)]
        if exact := [(mistake, value) for mistake, value in fitting if all(map(is_same_number, got, value))]:
            return exact[0][0].name, self._offer(got, exact + near)
        # A wide tolerance is for a value that is read from a figure or searched for, so it has few exact digits.
        is_narrow, digits = self.tolerance <= 0.005, max(map(digits_typed, got))
        if not near:
            return None
        mistake, value = near[0]
        is_plain = is_plain_arithmetic(self._formula, self.stated, self.values)
        is_only_near = not close(got, value, 2e-4)  # two solvers, or two grids of times, may differ by less
        may_be_a_slip = (is_narrow and is_plain) or (is_only_near and (is_narrow or digits >= ENOUGH_DIGITS))
        if may_be_a_slip and (slip := explain_number(got, self._formula, self.stated, self.values)):
            return slip
        if is_narrow and digits > 8 and is_plain:
            return None  # the listed mistake would have given the same digits
        message = self._offer(got, near)
        if is_only_near:
            message += "\nYour answer is only close to what that mistake gives, so the cause may be a different one."
            if is_plain and lacks_a_term(value, self._formula, self.stated, self.values):
                message += " If you did include every part, one of them may be far too small."
        return mistake.name, message

    def _offer(self, got: Array, fitting: Sequence[tuple[Mistake, Array]]) -> str:
        """The message of the first mistake, and of a second cause if one gives that number too."""
        messages = list(dict.fromkeys(fill(mistake.message, self.facts) for mistake, _ in fitting))
        if len(messages) == 1 and (rival := self._rival_of(fitting[0][0].answer, got)):
            messages.append(f"It is what comes out when {rival}.")
        return "\nOr the cause is another mistake, which gives the same number. ".join(messages[:2])

    def _rival_of(self, mistaken: Any, got: Array) -> str | None:
        if callable(mistaken) and is_plain_arithmetic(self._formula, self.stated, self.values):
            return rival_slip(got, self._formula, self.stated, self.values, mistaken)
        return None

    def _is_near(self, got: Array, mistaken: Array) -> bool:
        """The whole tolerance around each listed mistake would catch too many answers that have another cause."""
        reach = self.tolerance / (2 if self.accept else 4)  # a value that must meet a goal is often rounded up
        parts = zip(got, mistaken, self.agreement(got, self.right))
        return all(is_right or close(a, b, reach) or is_cut_short(a, b) for a, b, is_right in parts)

    def _distance_from_the_goal(self, accept: Callable[..., bool | str], got: Array) -> tuple[str, str] | None:
        with suppress(AuthorError):  # the model may refuse a value that is far from the answer
            met = self._meets_the_goal(accept, got)
            if met is True:
                remark = too_high_or_low(got, self.right, self.tolerance, self.parts)
                return "more than is needed", f"That meets the goal, but it does more than is needed. {remark}"
            if met:
                return "misses the goal", met
        return None

    @property
    def _formula(self) -> Callable[..., Any]:
        return self.expected if callable(self.expected) else lambda: self.expected  # type: ignore[no-any-return]

    @cached_property
    def stated(self) -> dict[str, Given]:
        stated = {name: given for name, given in self.givens.items() if isinstance(given, Given)}
        return {name: replace(given, meaning=fill(given.meaning, self.values)) for name, given in stated.items()}

    def _meets_the_goal(self, accept: Callable[..., bool | str], got: Array) -> bool | str:
        value = plain(got) if got.size > 1 else float(got[0])
        met = authored(accept, {**self.values, next(iter(inspect.signature(accept).parameters)): value})
        return met if isinstance(met, str) else bool(met)

    def _diagnose(self, got: Array, agrees: list[bool]) -> tuple[str, str]:
        formula, givens = self._formula, self.stated
        is_near = close(got, self.right, 0.12)
        rounded = [fits or is_rounding(a, b, 1) or is_cut_short(a, b) for a, b, fits in zip(got, self.right, agrees)]
        if is_near and all(rounded):
            advice = too_high_or_low(got, self.right, self.tolerance, self.parts) + " If you rounded, give more digits."
            if rival := self._rival_of(formula, got):
                advice += f" If you did not: your number is also what comes out when {rival}."
            else:
                advice += " If you did not, check your method."
            return "too few digits", advice
        # If some parts are right, the feedback must say which of the others it is about.
        if not any(agrees) and (explanation := explain_number(got, formula, givens, self.values)):
            return explanation
        if is_near and got.size == 1 and rounded_on_the_way(got[0], formula, givens, self.values):
            advice = "Your number is what comes out when a step on the way is rounded. Keep more digits until the end."
            return "rounds too early", f"{advice} If you did not round, check your method."
        explained: dict[tuple[str, str], list[str]] = {}
        for i, part in enumerate(self.parts if got.size > 1 else ()):
            if not agrees[i] and (explanation := explain_number(got[[i]], formula, givens, self.values, i)):
                explained.setdefault(explanation, []).append(part)
        # One mistake usually spoils all the wrong parts, so a slip that fits only some of them needs more digits.
        if sum(map(len, explained.values())) < agrees.count(False):
            sure = {part for part, value in zip(self.parts, got) if digits_typed(value) >= ENOUGH_DIGITS}
            explained = {explanation: parts for explanation, parts in explained.items() if sure & set(parts)}
        lines = [too_high_or_low(got, np.where(agrees, got, self.right), self.tolerance, self.parts)]
        lines += [f"About {' and '.join(parts)}: {text}" for (_, text), parts in explained.items()]
        if not explained and min(map(digits_typed, got)) <= 3 and is_plain_arithmetic(formula, givens, self.values):
            lines.append(
                "If you rounded it, give your calculation in place of the number. The check may then say more."
            )
        return next((cause for cause, _ in explained), "other"), "\n".join(lines)


@dataclass
class FunctionJudge:
    """See `kinds.function`."""

    reference: Callable[..., Any]
    inputs: Callable[[np.random.Generator], Sequence[Any]]
    givens: Mapping[str, Given]
    tolerance: float
    parts: Sequence[str]
    mistakes: Sequence[Mistake]
    why: str

    @cached_property
    def names(self) -> list[str]:
        return list(inspect.signature(self.reference).parameters)

    def __call__(self, answer: Any, rng: np.random.Generator) -> Verdict:
        cases = [[_short(value) for value in as_author(self.inputs, rng)] for _ in range(_TRIALS)]
        right = [_authors_numbers(as_author(self.reference, *copy.deepcopy(case))) for case in cases]
        if not callable(answer):
            raise ValueError(f"Give the function itself, by its name and without brackets, not {brief(answer)}.")
        try:
            inspect.signature(answer).bind(*cases[0])
        except TypeError:
            raise ValueError(f"The function must take the arguments ({', '.join(self.names)}).") from None
        results = [self._call(answer, case) for case in cases]
        first = results[0]
        if isinstance(first, np.ndarray) and first.size > 1 and close(first.sum(), right[0], self.tolerance):
            return Verdict("failed", "Your function returns an array. Add its values up to get one number.", "no sum")
        got = [as_numbers(result, value.size, self.parts) for result, value in zip(results, right)]
        wrong = [i for i in range(_TRIALS) if not close(got[i], right[i], self.tolerance)]
        if not wrong:
            return Verdict("passed", self.why)
        credit = 0.0
        if self.parts:
            credit = float(np.isclose(got, right, rtol=self.tolerance, atol=1e-12).all(axis=0).mean())
        cause, message = self._diagnose(answer, cases, got, right, wrong[0])
        return Verdict("failed", message, cause, credit)

    def _call(self, answer: Callable[..., Any], case: Sequence[Any]) -> Any:
        case = copy.deepcopy(case)
        # The same names in another order are as good.
        if sorted(inspect.signature(answer).parameters) == sorted(self.names):
            return answer(**dict(zip(self.names, case)))
        return answer(*case)

    def _result(self, answer: Callable[..., Any], case: Sequence[Any], size: int) -> Array:
        return as_numbers(self._call(answer, case), size, self.parts)

    def _diagnose(
        self, answer: Any, cases: list[list[Any]], got: list[Array], right: list[Array], first_wrong: int
    ) -> tuple[str, str]:
        named_cases = [dict(zip(self.names, case)) for case in cases]
        found = explain_function(got, self.reference, self.givens, named_cases, self.tolerance)
        # A student who only lost a bracket has not misunderstood anything, so that is always offered too.
        bracket = " If that is not what you meant, look for a missing pair of brackets."
        if not any(slip.cause in LOST_BRACKETS for slip in found):
            bracket = ""
        for mistake in self.mistakes:
            results = (as_author(mistake.answer, *copy.deepcopy(case)) for case in cases)
            if all(close(value, result, self.tolerance) for value, result in zip(got, results)):
                return mistake.name, mistake.message + ("" if "bracket" in mistake.message else bracket)
        if all(np.array_equal(value, got[0]) for value in got):
            advice = "Follow one example through your code by hand, and see where the arguments stop mattering."
            return "ignores its arguments", f"The function gives the same result whatever it is given. {advice}"
        remark = too_high_or_low(got[first_wrong], right[first_wrong], self.tolerance, self.parts)
        unused = self._unused(answer, cases, got, right)
        is_effect_lost = bool(unused) and _reads_argument(answer, unused, self.names.index(unused))
        # Code that reads an argument has not put another name in its place.
        if found and not (is_effect_lost and found[0].cause in ("other name", "wrong value used")):
            message = f"Your function gives what comes out when {found[0].text}."
            if self.parts:
                message = f"{remark} {message}"
            return found[0].cause, message + ("" if "bracket" in message else bracket)
        if unused:
            advice = "Look for a fixed number, or a variable from another cell, where that argument belongs."
            if is_effect_lost:
                advice = "Your code does use it, but its effect is lost. Follow one example through your code by hand."
            return "ignores an argument", f"The result of your function does not change when `{unused}` does. {advice}"
        given = ", ".join(f"{name}={brief(value)}" for name, value in named_cases[first_wrong].items())
        returned = ", ".join(f"{value:.5g}" for value in got[first_wrong][:6])
        return "other", f"With {given}, your function returns {returned}. {remark}"

    def _unused(self, answer: Any, cases: list[list[Any]], got: list[Array], right: list[Array]) -> str:
        """Name an argument that changes the right result, but not the student's."""
        for i, name in enumerate(self.names[: len(cases[0])]):
            mixed = [[*case[:i], other[i], *case[i + 1 :]] for case, other in zip(cases, cases[::-1])]
            try:
                matters = not all(close(self.reference(*case), value, 1e-6) for case, value in zip(mixed, right))
                if matters and all(np.array_equal(self._result(answer, c, v.size), v) for c, v in zip(mixed, got)):
                    return name
            except Exception:  # values from two cases need not suit each other
                continue
        return ""


def _reads_argument(function: Callable[..., Any], name: str, position: int) -> bool:
    """Say whether the code ever loads an argument, which the student may have given another name."""
    code = getattr(function, "__code__", None)
    if code is None or position >= code.co_argcount:
        return False
    own = code.co_varnames[: code.co_argcount]
    name = name if name in own else own[position]
    loads = (np.atleast_1d(step.argval) for step in dis.get_instructions(code) if "LOAD_FAST" in step.opname)
    return name in code.co_cellvars or any(name in names for names in loads)


def _short(value: Any) -> Any:
    """Round a test input, so that a student can retype it."""
    return float(f"{value:.3g}") if isinstance(value, float) else value
