"""Grade one student: choose the notebook, run it, and turn what happened into an outcome for each exercise."""

import hashlib
import re
import shutil
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from .assignment import Assignment, Task
from .plan import Plan, make_plan
from .reading import Lined, has_work, is_this_lesson, line_up, prose_answer, read_cells
from .sources import MAX_FILE_BYTES, Entry, Ungradable, inside
from .submissions import Submission, attempt_order, is_notebook, own_name
from .supervisor import Supervisor, Trace

ORDINARY = ("right", "wrong", "blank")
_FATAL = ("timeout", "flood of output", "out of memory", "crashed")
_UNFINISHED = "The answer is `None`, or it depends on a `...` or a `raise NotImplementedError` that is still there."


@dataclass
class Record:
    """One student's result. `outcomes` maps an exercise to its result, message and mistake."""

    student: str
    status: str = "ok"
    graded: bool = True
    file: str = ""
    outcomes: dict[str, dict[str, str]] = field(default_factory=dict)
    prose: dict[str, list[dict[str, Any]]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    fingerprint: str = ""
    old_marks: dict[str, float] = field(default_factory=dict)  # given to a prose answer that has changed since

    def points(self, task: Task) -> float:
        return task.points if self.outcomes[task.id]["result"] == "right" else 0


def fingerprint(submission: Submission, context: str) -> str:
    digest = hashlib.sha256(context.encode())
    for entry in sorted(submission.entries, key=attempt_order):
        digest.update(f"{entry}\0{entry.size}\0".encode())
        with suppress(Ungradable):
            digest.update(entry.read())
    return digest.hexdigest()


def grade_submission(
    submission: Submission, assignment: Assignment, supervisor: Supervisor, run_all: bool = False
) -> Record:
    record = Record(submission.student)
    try:
        entry, lined, entries, flags = _choose(submission, assignment, record.notes)
        plan = make_plan(lined, assignment, run_all)
    except RecursionError:
        return Record(submission.student, "unreadable", graded=False, notes=["Its code is nested too deeply to read."])
    except Ungradable as error:
        return Record(submission.student, error.status, graded=False, notes=[*record.notes, str(error)])
    record.file = str(entry)
    record.prose = {task.id: prose_answer(lined, task, assignment.cells) for task in assignment.prose}
    trace = supervisor.run(plan, assignment, partial(_furnish, entry, entries, assignment))
    record.outcomes = {task.id: _outcome(task, plan, trace) for task in assignment.checked}
    troubles: dict[str, list[str]] = {}
    for name, outcome in record.outcomes.items():
        if outcome["result"] not in ORDINARY:
            troubles.setdefault(outcome["result"], []).append(name)
    flags += [] if has_work(lined, assignment) else ["not attempted"]
    record.status = "; ".join([*flags, *(f"{kind}: {', '.join(names)}" for kind, names in troubles.items())]) or "ok"
    cells = {plan.numbers[plan.steps[p].cell]: kind for p, (kind, _) in trace.problems.items() if kind in _FATAL}
    record.notes += [*plan.notes, *(f"Cell {number} was stopped: {kind}." for number, kind in cells.items() if number)]
    return record


def _choose(
    submission: Submission, assignment: Assignment, notes: list[str]
) -> tuple[Entry, list[Lined], list[Entry], list[str]]:
    """The last attempt at this lesson that has any work in it, with the student's other files and any warning."""
    entries, failures = list(submission.entries), []
    for entry in submission.entries:
        if entry.fetch and entry.parts[-1].lower().endswith(".zip"):
            try:
                entries += inside(entry, notes.append)
            except Ungradable as error:
                failures.append(error)
    candidates = sorted(filter(is_notebook, entries), key=attempt_order, reverse=True)
    if any(".ipynb" in entry.parts[-1].lower() for entry in candidates):
        candidates = [entry for entry in candidates if ".ipynb" in entry.parts[-1].lower()]
    best: tuple[Entry, list[Lined]] | None = None
    worked, flags = False, []
    for entry in candidates:
        if best and worked and attempt_order(entry)[:2] < attempt_order(best[0])[:2]:
            break
        try:
            lined = line_up(read_cells(entry), assignment.cells)
        except Ungradable as error:
            failures.append(error)
            continue
        if is_this_lesson(lined, assignment):
            best = best or (entry, lined)
            if not has_work(lined, assignment):
                continue
            if not worked:
                best, worked = (entry, lined), True
            elif [line.cell.source for line in lined] != [line.cell.source for line in best[1]]:
                flags = ["several attempts"]  # only the files' times tell them apart, and copying changes those
    if best is None:
        if failures:
            raise failures[0]
        if candidates:
            raise Ungradable(
                "wrong lesson", f"{candidates[0].parts[-1]} has none of the exercises of {assignment.lesson}."
            )
        files = ", ".join(entry.parts[-1] for entry in entries[:5] if entry.fetch)
        raise Ungradable("no notebook", f"There is no .ipynb file{f', only {files}' if files else ''}.")
    if len(candidates) > 1:
        notes.append(f"Of {len(candidates)} notebooks, {best[0]} was graded.")
    notes += map(str, failures)
    return *best, entries, flags + ["another file unreadable"] * bool(failures)


def _furnish(notebook: Entry, entries: Sequence[Entry], assignment: Assignment, scratch: Path) -> None:
    """Copy in the files that lay beside the notebook, then the assignment's own, which take precedence."""
    depth, room = len(notebook.parts) - 1, MAX_FILE_BYTES
    reserved = {name.casefold() for name in assignment.modules}
    for entry in entries:
        parts = [own_name(part) for part in entry.parts[depth:]]
        if not entry.fetch or entry.parts[:depth] != notebook.parts[:depth] or not parts or entry.size > room:
            continue
        if parts[-1].lower().endswith((".ipynb", ".zip")) or parts[0].partition(".")[0].casefold() in reserved:
            continue
        if any(re.search(r"[:\\]|^[. ]*$", part) for part in parts):  # these could lead out of the folder
            continue
        with suppress(OSError, Ungradable):
            scratch.joinpath(*parts).parent.mkdir(parents=True, exist_ok=True)
            scratch.joinpath(*parts).write_bytes(entry.read())
            room -= entry.size
    if assignment.files.is_dir():
        shutil.copytree(assignment.files, scratch, dirs_exist_ok=True, copy_function=shutil.copyfile)


def _outcome(task: Task, plan: Plan, trace: Trace) -> dict[str, str]:
    def outcome(result: str, message: str = "", mistake: str = "") -> dict[str, str]:
        return {"result": result, "message": message, "mistake": mistake}

    judgements = [position for position, step in enumerate(plan.steps) if step.judges and step.task == task.id]
    verdicts = [trace.verdicts[position] for position in reversed(judgements) if position in trace.verdicts]
    best = {status: (message, mistake) for status, message, mistake in reversed(verdicts)}
    if "passed" in best:
        return outcome("right")
    causes = {cause for position in judgements for cause in plan.behind(position)}
    nearby = {position for position, step in enumerate(plan.steps) if step.task == task.id and step.own}
    for position, (kind, message) in sorted(trace.problems.items()):
        if kind in _FATAL and position in causes | nearby:
            return outcome(kind, message)
    for position, (kind, message) in sorted(trace.problems.items()):
        if position in causes or (position in nearby and "failed" not in best):
            return outcome(kind, message)
    typed = any(plan.steps[position].visible != task.visible for position in judgements)
    own = {position for position in causes if plan.steps[position].own}
    if "failed" in best and (typed or own):
        # The self-checks of simulators stop an endless loop themselves, long before the supervisor would.
        return outcome("timeout" if best["failed"][1] == "endless loop" else "wrong", *best["failed"])
    if best.keys() == {"missing"} and not causes & trace.unfilled:
        return outcome("missing", best["missing"][0])
    started = any(plan.steps[position].statement.binds & set(task.names) for position in own)
    return outcome("blank", _UNFINISHED if started else "")
