"""Try a continuous-time simulator where mistakes gather: at empty compartments, at the end time, and on a long run."""

import numpy as np

from .bookkeeping import Case, Realisation, read_realisation
from .trial import BOOKS, Fault, Simulator, Symptom

MOMENT = 1e-4  # long enough for one turn of the loop, and nearly always too short for an event
_LONG = 40


def require_empty_compartments(simulator: Simulator, people: bool) -> None:
    removed = "Your function fails as soon as somebody is removed."
    if people:
        removed += " Their clock must never ring."
    for labels, mistake, advice in [
        (
            "SSSS",
            "crashes at extinction",
            "Your function fails when nobody is infectious. Every rate is then zero, so stop before drawing a wait.",
        ),
        ("SISIRR", "crashes with removed people", removed),
        (
            "IIII",
            "crashes without susceptibles",
            "Your function fails when nobody is susceptible. The rate of infection is then zero, and only removals "
            "can happen.",
        ),
    ]:
        case = Case.of(labels, 0.5, 2, MOMENT if "I" in labels else 3, people=people)
        if symptom := read_realisation(case, simulator.survives(case, mistake, advice)).symptom:
            raise symptom


def require_whole_outbreaks(simulator: Simulator, people: bool) -> None:
    cases = [Case.of(labels, 0.5, 2, _LONG, people=people) for labels in ["III", "SISS", "SSIIS"] * 8]
    found = [read_realisation(case, simulator(case)) for case in cases]
    for each in found:
        if each.symptom:
            raise each.symptom
    if not (early := [each for each in found if each.counts[-1][1]]):
        return
    if all(each.counts[-1][0] == 0 for each in early):
        advice = "Your loop stops when S is 0, but the cases have still to be removed."
        raise Symptom(BOOKS, "stops without susceptibles", advice)
    if all(len(each.times) == 2 for each in found):
        advice = "You never record more than one event. Is the recording outside the loop, or `return` inside it?"
        raise Fault(BOOKS, "only one event", advice)
    raise Symptom(BOOKS, "stops early", _stops_early(early[0]))


def require_no_limit(simulator: Simulator, people: bool) -> None:
    """Catch a loop with a fixed number of turns."""
    size = 60 if people else 1500
    case = Case.of("S" * size + "I" * 10, 10 / size, 2, _LONG, people=people)
    try:
        found = read_realisation(case, simulator(case))
    except Symptom:  # a sound but slow method may pass the limit on lines here
        return
    if found.counts[-1][1]:
        raise Fault(BOOKS, "stops early", f"{_stops_early(found)} Do not limit the number of events.")


def _stops_early(found: Realisation) -> str:
    return (
        f"With t={found.case.t:g}, which leaves time for the whole outbreak, your record ends with I = "
        f"{found.counts[-1][1]}. Record every event until nobody is infectious or the clock passes `t`."
    )


def require_a_stop(case: Case, records: list[list[float]]) -> None:
    """One late event shows an end test in the wrong place. Several show that the clock is not what is tested."""
    clocks = [np.array([time for time in times if np.isfinite(time)]) for times in records]
    if any((np.diff(times) < 0).any() for times in clocks):
        return
    if not any(len(set(times[times > case.t])) > 1 for times in clocks):
        return
    found = f"With t={case.t:g}, you record several events after the end time."
    # The last wait is left out, since a test that comes after the recording lets it through.
    if all((np.diff(times[:-1]) <= case.t).all() for times in clocks):
        advice = (
            "Your loop goes on until one single wait is longer than `t`. But `t` is a time on the clock, so compare "
            "it with the clock, which adds up all the waits so far."
        )
        raise Fault(BOOKS, "compares the wait with the end", f"{found} {advice}")
    advice = "After each wait, compare the clock with the argument `t`, and leave the loop if the clock has passed it."
    raise Fault(BOOKS, "goes on after the end", f"{found} {advice}")


def end_fault(simulator: Simulator, people: bool) -> Fault | None:
    """With the same seed, watching for longer should add later events and leave the earlier ones as they were."""
    case, missing, extra = Case.of("SI" * 6, 0.31, 0.7, 0.14, people=people), 0, 0
    for seed in range(30):
        short, long = (
            simulator.attempt(each, read_realisation, np.random.default_rng(seed))
            for each in (case, case._replace(t=0.4))
        )
        if not short or not long:
            continue
        wanted = [time for time in long.times if time < case.t]
        if any(ours != theirs for ours, theirs in zip(short.times, wanted)):
            return None  # this method's draws depend on `t`, so the two cannot be compared
        missing += len(short.times) < len(wanted)
        extra += len(short.times) > len(wanted)
    if missing >= 3 and not extra:
        advice = (
            "Events that happen before `t` are missing from the end of your record. Only an event after `t` is left "
            "out."
        )
        return Fault(BOOKS, "loses the last event", advice)
    if extra >= 3 and not missing:
        advice = "When a wait takes the clock past `t`, you try again. Stop instead: nothing more happens before `t`."
        return Fault(BOOKS, "draws again at the end", advice)
    return None
