"""Read one realisation of a continuous-time simulator, and refuse it if no right simulator could have returned it."""

import math
from dataclasses import dataclass
from itertools import pairwise
from numbers import Real
from typing import Any, NamedTuple

from ...core.checks import brief
from ...stochastic.histories import Row, read_events
from .trial import BOOKS, CHOICE, WAITS, Fault, Symptom, require_copies, require_labels, require_start

INFECTION, REMOVAL = (-1, 1, 0), (0, -1, 1)


class Case(NamedTuple):
    """The arguments of one call. `start` holds labels or counts."""

    start: list[Any]
    beta: float
    gamma: float
    t: float

    @property
    def people(self) -> bool:
        return isinstance(self.start[0], str)

    @classmethod
    def of(cls, labels: str, beta: float, gamma: float, t: float, *, people: bool) -> "Case":
        return cls(list(labels if people else count(labels)), beta, gamma, t)


@dataclass
class Realisation:
    """The start and each event. Entries at which nothing changes are left out, since some sound methods record them."""

    case: Case
    times: list[float]
    states: list[Row]
    counts: list[Row]
    symptom: Symptom | None = None  # if there is one, the events stop just before it


def count(labels: Any) -> Row:
    return labels.count("S"), labels.count("I"), labels.count("R")


def read_realisation(case: Case, result: Any) -> Realisation:
    times, states = times_and_states(case, result)
    if case.people:
        require_labels(states, case.start)
    elif len(states[0]) != 3 or not all(isinstance(n, Real) for state in states for n in state):
        raise Fault(BOOKS, "not counts", f"Each state should be three numbers, [S, I, R], not {brief(states[-1])}.")
    try:
        require_start(states, case.start, overwritten=times[0] == 0)
        # A negative count makes a negative rate, so what the clock does after that is not a fault of its own.
        _require_clock(times[: next((i for i, row in enumerate(states, 1) if not case.people and min(row) < 0), None)])
        return _events(case, times, states)
    except Fault:
        if isinstance(result, tuple | list) and len(result) == 2:
            require_copies(result[1])
        raise


def times_and_states(case: Case, result: Any) -> tuple[list[float], list[Row]]:
    if isinstance(result, tuple) and len(result) == 2 and all(isinstance(part, list) for part in result):
        if not all(result):
            raise Fault(BOOKS, "no starting state", "One of your lists lacks the start. Record it before the loop.")
        if isinstance(result[1][0], Real) and not isinstance(result[0][0], Real):
            raise Fault(BOOKS, "results swapped", "You return the two lists in the wrong order. `times` comes first.")
    try:
        return read_events(result, tuple(case.start))
    except ValueError as error:
        raise Fault(BOOKS, "unreadable result", str(error)) from None


def _require_clock(times: list[float]) -> None:
    if times[0] != 0:
        raise Fault(BOOKS, "late start", f"`times` should begin with 0, the time of the start, not {times[0]:.3g}.")
    if min(times) < 0:
        advice = "Your clock goes below 0. A wait is positive, and it is added to the clock. Check the signs."
        raise Fault(WAITS, "negative waits", advice)
    if any(late < early for early, late in pairwise(times)):
        raise Fault(
            BOOKS,
            "waits for times",
            "Your `times` go down as well as up, so they look like the single waits. Each entry should be the time "
            "on the clock, which adds up the waits so far. A new wait is counted from now, not from 0.",
        )


def _events(case: Case, times: list[float], states: list[Row]) -> Realisation:
    counts = list(map(count, states)) if case.people else states
    found = Realisation(case, times[:1], states[:1], counts[:1])
    for i in range(1, len(times)):
        before, after, moved = counts[i - 1], counts[i], states[i] != states[i - 1]
        if before[1] == 0 and (moved or not math.isfinite(times[i])):
            advice = "You record an event when nobody is infectious. Every rate is then zero, so the loop must stop."
            found.symptom = Symptom(BOOKS, "event after extinction", advice)
            break
        if not math.isfinite(times[i]):
            found.symptom = Symptom(WAITS, "endless wait", f"You record the time {times[i]} while cases remain.")
            break
        if times[i] > case.t or (times[i] == case.t and moved):
            raise Fault(
                BOOKS,
                "event after the end",
                f"With t={case.t:g}, you record an event at time {times[i]:.4g}, which is not before the end time. "
                "If a wait takes the clock past `t`, that event never happens. Add the wait to the clock, and "
                "compare the clock with `t` before you change or record anything. Do not round the time or move it "
                "back to `t`.",
            )
        if not moved:
            continue
        change = tuple(new - old for old, new in zip(before, after))
        changed = [pair for pair in zip(states[i - 1], states[i]) if pair[0] != pair[1]] if case.people else []
        if change not in (INFECTION, REMOVAL) or len(changed) > 1:
            name, advice = _impossible_labels(changed) if case.people else _impossible_counts(change)
            step = f"One step goes from {brief(list(states[i - 1]), 90)} to {brief(list(states[i]), 90)}."
            raise Fault(BOOKS, name, f"{advice} {step}")
        if min(after) < 0:
            advice = f"You choose an infection when nobody is susceptible, so your counts reach {list(after)}."
            found.symptom = Symptom(CHOICE, "negative count", f"{advice} Its rate should be zero then.")
            break
        found.times.append(times[i])
        found.states.append(states[i])
        found.counts.append(after)
    return found


def _impossible_labels(changed: list[tuple[str, str]]) -> tuple[str, str]:
    if len(changed) > 1:
        return "several events at once", (
            "Several people change in one step. Only the first clock to ring counts, so each entry differs from the "
            "one before in one label, and each person keeps their place in the list."
        )
    old, new = changed[0]
    if old == "R":
        return "removed person changes", (
            f"A removed person becomes {new}. Their clock must never ring, and the position of each wait must be the "
            "position of its owner in the list of labels."
        )
    if old == "S":
        return "two events at once", (
            "A susceptible person goes straight to R. The winner moves one step only. Do you give every winner the "
            "label R, "
            "or does a second `if` see the label that the first has just written?"
        )
    return "recovers to S", "A case becomes susceptible again. In this model, a case that ends is removed."


def _impossible_counts(change: Row) -> tuple[str, str]:
    if any(n % 1 for n in change):
        return "part of a person", "Your counts change by fractions, as in an ODE. An event moves one whole person."
    if sum(change):
        return "total changes", (
            "S + I + R does not stay the same. An event moves one person, so one count falls by 1 and another rises "
            "by 1."
        )
    if change == (-1, 0, 1):
        return "two events at once", (
            "S falls and R rises in the same step, as if an infection and a removal had both happened. Each step has "
            "exactly one event, so choose between the two with one draw."
        )
    if change == (1, -1, 0):
        return "recovers to S", "A case becomes susceptible again. In this model, a case that ends is removed."
    return "impossible event", "Each entry should follow one event, which moves one person from S to I or from I to R."
