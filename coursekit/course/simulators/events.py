"""Judge a continuous-time SIR simulator, whether its state is a label for each person or three counts."""

from collections.abc import Callable

import numpy as np

from ...core.tracebacks import explain_exception
from . import boundaries
from .bookkeeping import Case, Realisation, read_realisation, times_and_states
from .evidence import FALSE_ALARM, luck
from .first_event import first_event_fault
from .later_events import remaining_fault, reused_draw_fault, stale_fault
from .steps import Steps, event_tallies, person_tallies
from .trial import BAD_VALUES, BOOKS, WAITS, Fault, Simulator, Symptom
from .waiting_times import mean_wait_fault, shape_fault

RUNS = 2000
# Labels, beta, gamma and t: a fast outbreak, a slow one, a crowded one, and one that is usually cut short.
_SETTINGS = [
    ("SISSRISS", 1.5, 3.5, 0.503),
    ("SSSISSSS", 0.1, 0.3, 9.07),
    ("ISSIRSISSISS", 0.25, 1.6, 1.013),
    ("RSSISIS", 0.6, 0.9, 0.353),
]
_ROUNDED = (
    "Your events happen only at round times. Time is continuous here: do not move the clock in fixed steps, and do "
    "not round the times. Each wait is one draw from the exponential distribution."
)
_NO_EVENTS = "No event ever happens before the end time. Print your first wait, and compare it with `t`."


def examine(simulator: Simulator, *, people: bool) -> float:
    """Raise a `Fault` for a wrong simulator. Otherwise return the p-value of what it did."""
    cases = [Case.of(*setting, people=people) for setting in _SETTINGS]
    busy = Case.of("SI" * 8, 0.31, 0.7, 0.15203, people=people)
    simulator(busy._replace(t=boundaries.MOMENT))  # a crash here is an ordinary bug, to be reported by its line
    seen: list[list[Realisation]] = []
    plain = _symptom_of(lambda: _require_plain_record(simulator, busy))
    symptoms = [
        _symptom_of(lambda: boundaries.require_empty_compartments(simulator, people)),
        plain,
        _symptom_of(lambda: boundaries.require_whole_outbreaks(simulator, people)),
        _symptom_of(lambda: simulator.require_rng(busy, lambda result: times_and_states(busy, result))),
        _symptom_of(lambda: _collect(simulator, cases, seen)),
    ]
    steps = Steps.of(seen) if any(len(found.times) > 1 for group in seen for found in group) else None
    if any(symptoms) or not steps:
        raise _cause(simulator, people, steps) or next(filter(None, symptoms), Fault(WAITS, "no events", _NO_EVENTS))
    infection, removal = steps.rates
    tallies = event_tallies(steps, infection + removal, infection / (infection + removal))
    if (p_value := luck(tallies + (person_tallies(steps) if people else []))) < FALSE_ALARM:
        raise _cause(simulator, people, steps) or remaining_fault(steps, people)
    boundaries.require_no_limit(simulator, people)
    return p_value


def _symptom_of(test: Callable[[], None]) -> Symptom | None:
    try:
        test()
    except Symptom as symptom:
        return symptom
    except BAD_VALUES as error:
        return Symptom("", "code fails", explain_exception(error))
    return None


def _cause(simulator: Simulator, people: bool, steps: Steps | None) -> Fault | None:
    """The first event shows the student's formulas alone. If it is right, later events show what is carried over."""
    return (
        (steps and (mean_wait_fault(steps) or shape_fault(steps, people)))
        or boundaries.end_fault(simulator, people)
        or first_event_fault(simulator, people)
        or (steps and (reused_draw_fault(steps) or stale_fault(steps)))
        or None
    )


def _require_plain_record(simulator: Simulator, case: Case) -> None:
    """Look for slips that show in every realisation of a busy outbreak, which is most unlikely to end."""
    simulator.require_fresh_start(case._replace(t=0.05))
    results = [result for _ in range(40) if (result := simulator.attempt(case, lambda _, result: result)) is not None]
    results.sort(key=lambda result: -len(repr(result)))  # a long history shows its fault most clearly
    raw = [(t, states) for t, states in (times_and_states(case, result) for result in results) if len(t) > 2]
    times = np.array([time for t, _ in raw for time in t if 0 < time < case.t])
    if len(set(times)) > 1 and np.allclose(times, times.round(6), rtol=0, atol=1e-13):
        raise Fault(WAITS, "round times", _ROUNDED)
    boundaries.require_a_stop(case, [t for t, _ in raw])
    for result in results:
        read_realisation(case, result)
    if len(raw) < 15:
        return
    if all(len(set(states)) == 1 for _, states in raw):
        advice = "Your clock moves on, but every entry of `history` is the starting state. Record the changed state."
        raise Symptom(BOOKS, "nothing changes", advice)
    if all(t[1] > 0 and states[0] == states[1] != states[2] for t, states in raw):
        advice = "Each time is paired with the state from before its event. Make the change first, and then record it."
        raise Fault(BOOKS, "records before the change", advice)
    if all(t[1] == 0 and states[1] != states[0] for t, states in raw):
        if all(t[-1] == 0 for t, _ in raw):
            advice = (
                "Every event is at time 0. Either you do not add the waits to the clock, or your waits are 0, as a "
                "draw of whole numbers often is."
            )
            raise Fault("", "clock stands still", advice)
        advice = "Your first event is at time 0. Add the wait to the clock before you record the event that ends it."
        raise Fault(BOOKS, "records before the wait", advice)


def _collect(simulator: Simulator, cases: list[Case], seen: list[list[Realisation]]) -> None:
    """Fill `seen`, unless a call fails: the realisations that happen to finish are not a fair sample."""
    seen += [[read_realisation(case, simulator(case)) for _ in range(RUNS // len(cases))] for case in cases]
    for group in seen:
        for found in group:
            if found.symptom:
                raise found.symptom
