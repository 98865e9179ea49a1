"""Problems with fresh numbers. One definition serves practice and personal homework."""

import hashlib
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..core.checks import suggest
from ..core.model import Model
from ..panels.svg import picture
from .diagnosis import hides_a_slip, is_short_formula
from .equation_judges import judge_flows, judge_rates
from .exercise import SELF_CHECK_SEED, Exercise, Mistake, Verdict, by_lesson, judge_exercise, load_course
from .givens import AuthorError, Given, authored, draw_values, fill, plain
from .number_judges import NumberJudge
from .values import close

_MOST_DRAWS = 2000
_MOST_SECOND_TRIES = 20
_MOST_COINCIDENCES = 100


@dataclass(frozen=True)
class ProblemKind:
    """See `problem_kind`."""

    id: str
    title: str
    text: Any
    answer: Callable[..., Any]
    solution: Any
    givens: Mapping[str, Any]
    stories: Sequence[Mapping[str, Any]]
    require: Callable[..., bool] | None
    tolerance: float
    digits: int | None
    parts: Sequence[str]
    mistakes: Sequence[Mistake]
    hints: Sequence[Any]
    figure: Callable[..., Any] | None
    why: str

    def entries(self, story: int) -> dict[str, Any]:
        """What is drawn for a story: its own entries, then those that all stories share."""
        own = {name: entry for name, entry in self.stories[story].items() if name != "text"}
        return own | {name: entry for name, entry in self.givens.items() if name not in own}

    def draw(self, rng: np.random.Generator, homework: bool = False) -> "Problem":
        """Draw a problem whose named mistakes can be told from its answer, and its common slips too if possible.

        Half of all possible problems are kept for homework, so that practice can never show their solutions.
        """
        for _ in range(_MOST_SECOND_TRIES):
            problem = self._draw_clear(rng, homework)
            if not (self._is_short and hides_a_slip(self.answer, problem.stated, problem.values, self.tolerance)):
                break
        return problem

    @cached_property
    def _is_short(self) -> bool:
        sample = self._draw_clear(np.random.default_rng(0), homework=False)
        return not isinstance(sample.expected, Model) and is_short_formula(self.answer, sample.stated, sample.values)

    def _draw_clear(self, rng: np.random.Generator, homework: bool) -> "Problem":
        other_half = None
        for attempt in range(_MOST_DRAWS):
            story = int(rng.integers(len(self.stories)))
            values = draw_values(self.entries(story), rng)
            if self.require and not authored(self.require, values):
                continue
            problem = Problem(self, {**values, "_story": story})
            if problem.is_homework != homework:
                other_half = problem
            elif (attempt >= _MOST_COINCIDENCES or not problem.has_coincidence) and problem.is_clear:
                return problem
        if other_half and other_half.is_clear and not homework:
            return other_half  # a kind with fixed numbers has only one problem
        raise AuthorError(
            f"No problem of the kind `{self.id}` could be drawn. Widen its ranges, or check `require`, "
            "and check that no mistake always gives the right answer."
        )


class Problem:
    """A kind of problem with particular values. It shows nothing; `practice` does that."""

    def __init__(self, kind: ProblemKind, values: Mapping[str, Any]) -> None:
        self.kind, self.id, self.parts = kind, kind.id, kind.parts
        self.values = {name: plain(value) for name, value in values.items()}
        self._story = self.values.get("_story", 0)
        self._drawn = {name: value for name, value in self.values.items() if name != "_story"}

    @cached_property
    def _question(self) -> str:
        return fill(self.kind.stories[self._story].get("text", self.kind.text), self._drawn)

    @property
    def is_homework(self) -> bool:
        seen = self._question + (repr(self._drawn) if self.kind.figure else "")
        return hashlib.sha256(seen.encode()).digest()[0] % 2 == 1

    @cached_property
    def text(self) -> str:
        if isinstance(self.expected, Model):
            arguments = ", ".join(["t", "y", *self.expected.parameters])
            return (
                f"{self._question}\n\nAnswer with a function `rates({arguments})` that returns the rates of change of "
                f"{', '.join(self.expected.compartments)} in that order. Or answer with a list of flows, in the form "
                '`[("X -> Y", "moving*X"), ("-> X", "arrivals"), ("Y ->", "leaving*Y")]`.'
            )
        if len(self.parts) > 1:
            return f"{self._question}\n\nAnswer with a list of {len(self.parts)} numbers: {'; '.join(self.parts)}."
        return self._question

    @cached_property
    def expected(self) -> Any:
        """The right answer: a float, a tuple of floats, or a model."""
        result = authored(self.kind.answer, self._drawn)
        if isinstance(result, Model):
            return result
        return tuple(map(float, result)) if np.ndim(result) else float(result)

    @cached_property
    def _numbers(self) -> NumberJudge:
        kind, givens = self.kind, self.kind.entries(self._story)
        return NumberJudge(
            kind.answer, givens, self._drawn, kind.tolerance, kind.digits, None, kind.parts, kind.mistakes, kind.why
        )

    @property
    def is_clear(self) -> bool:
        """Whether each named mistake is far from the right answer, even after rounding to two digits."""
        if isinstance(self.expected, Model):
            return True
        right = self._numbers.right
        rounded = np.array([float(f"{value:.{self.kind.digits or 2}g}") for value in right])
        return not any(
            close(wrong, right, 3 * self.kind.tolerance) or all(self._numbers.agreement(rounded, wrong))
            for _, wrong in self._numbers.wrong
        )

    @property
    def has_coincidence(self) -> bool:
        """Whether two stated values are equal, or the answer is also one minus itself. Either would hide a cause."""
        stated = [(self.values[name], given.unit) for name, given in self.stated.items()]
        numbers = [value / 100 if unit == "%" else value for value, unit in stated if isinstance(value, int | float)]
        if len(set(numbers)) < len(numbers):
            return True
        if isinstance(self.expected, Model):
            return False
        return any(close(1 - value, value, 3 * self.kind.tolerance + 0.02) for value in self._numbers.right)

    @property
    def stated(self) -> dict[str, Given]:
        return self._numbers.stated

    @cached_property
    def exercise(self) -> Exercise:
        judge = self._judge_equations if isinstance(self.expected, Model) else self._numbers
        hints = [fill(hint, self._drawn) for hint in self.kind.hints]
        return Exercise(self.id, self.kind.title, judge, hints, by_hand=True)

    def _judge_equations(self, answer: Any, rng: np.random.Generator) -> Verdict:
        why = fill(self.kind.why, self._drawn)
        if answer is self.expected:
            return Verdict("passed", why)
        mistakes = [
            replace(mistake, answer=wrong, message=fill(mistake.message, self._drawn))
            for mistake in self.kind.mistakes
            if (wrong := mistake.answer if isinstance(mistake.answer, Model) else authored(mistake.answer, self._drawn))
        ]
        return (judge_rates if callable(answer) else judge_flows)(self.expected, mistakes, why, answer, rng)

    def judge(self, answer: Any, seed: int = SELF_CHECK_SEED) -> Verdict:
        return judge_exercise(self.exercise, answer, seed)

    def steps(self) -> list[str]:
        """The worked solution, with this problem's numbers."""
        facts = {"answer": self.expected, **self._drawn}
        steps = authored(self.kind.solution, facts)
        return [fill(step, facts) for step in ([steps] if isinstance(steps, str) else steps)]

    def figure_svg(self) -> str:
        if self.kind.figure is None:
            return ""
        chart = authored(self.kind.figure, self._drawn)
        return picture([chart], chart.alt())


def problem_kind(
    id: str,
    title: str,
    *,
    text: str | Callable[..., str] = "",
    answer: Callable[..., Any],
    solution: Sequence[str] | Callable[..., Sequence[str]],
    givens: Mapping[str, Any] | None = None,
    stories: Sequence[Mapping[str, Any]] = (),
    require: Callable[..., bool] | None = None,
    tolerance: float = 0.005,
    digits: int | None = None,
    parts: Sequence[str] = (),
    mistakes: Sequence[Mistake] = (),
    hints: Sequence[str | Callable[..., str]] = (),
    figure: Callable[..., Any] | None = None,
    why: str = "",
) -> ProblemKind:
    """Define a kind of problem. Each function receives the drawn values that it names.

    Parameters
    ----------
    text : str or function
        The question, as plain text. `{name}` stands for a value, here and in hints, messages and steps.
    answer : function
        It gives a number, a tuple of numbers named by `parts`, or a `Model` for the student to write.
    solution : list of str, or function
        The steps of the worked solution. They may also use `answer`.
    givens : dict
        The values, drawn in order. Each is fixed, a list to choose from, a `Between`, or a function of earlier
        values. Wrap it in `Given` if the question states it, so that feedback can find slips in it.
    stories : list of dict
        One is chosen. Its entries are drawn before `givens`, and it may have its own "text".
    require : function, optional
        If it gives False, the values are drawn again.
    figure : function, optional
        It gives a `Chart` for the student to read.
    tolerance, digits, parts, mistakes, hints, why
        As for `number`.

    Examples
    --------
    >>> from coursekit.exercises import Between, Given
    >>> problem_kind(
    ...     "my-rate",
    ...     "From a duration to a rate",
    ...     givens={"days": Given("the infectious period", Between(2, 12, 0.5), "days")},
    ...     text="People are infectious for {days} days on average. What is γ per day?",
    ...     answer=lambda days: 1 / days,
    ...     solution=["A rate is one divided by the mean duration: 1/{days} = {answer:.3g} per day."],
    ... ).id
    'my-rate'
    """
    if not text and not (stories and all("text" in story for story in stories)):
        raise ValueError(f"The kind `{id}` needs a `text`, or one in each of its stories.")
    return ProblemKind(
        id,
        title,
        text,
        answer,
        solution,
        givens or {},
        stories or [{}],
        require,
        tolerance,
        digits,
        parts,
        mistakes,
        hints,
        figure,
        why,
    )


_kinds: dict[str, dict[str, ProblemKind]] = {}


def register_practice(lesson: str, *kinds: ProblemKind) -> None:
    """Make kinds of problem known to `practice` and to personal homework. Registering an id again replaces it.

    Examples
    --------
    >>> kind = problem_kind("my-sum", "A sum", text="What is 2 + 3?", answer=lambda: 5, solution=["It is 5."])
    >>> register_practice("extra", kind)
    """
    for kind in kinds:
        for other, known in _kinds.items():
            if other != lesson and kind.id in known:
                raise ValueError(f"Lesson {other} already has a kind of problem `{kind.id}`. Choose another id.")
    _kinds.setdefault(lesson, {}).update({kind.id: kind for kind in kinds})


def lesson_name(lesson: str | int) -> str:
    """Read 3, "03" or "03_seir_vaccine" as "03"."""
    known = [*by_lesson(), *(name for name in _kinds if name not in by_lesson())]
    name = str(lesson) if lesson in known else re.split(r"[_\W]", str(lesson))[0].zfill(2)
    if name not in known:
        raise ValueError(f"There is no lesson `{lesson}`; {suggest(name, known)}")
    return name


def kinds_of(lesson: str | int) -> list[ProblemKind]:
    return list(_kinds.get(lesson_name(lesson), {}).values())


def every_kind() -> dict[str, ProblemKind]:
    load_course()
    return {id: kind for kinds in _kinds.values() for id, kind in kinds.items()}


def find_kind(id: str) -> ProblemKind:
    if id not in every_kind():
        raise ValueError(f"There is no kind of problem `{id}`; {suggest(id, every_kind())}")
    return every_kind()[id]
