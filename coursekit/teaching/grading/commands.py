"""`assign` and `grade`, from start to finish."""

import json
import os
import queue
import secrets
import shutil
import tempfile
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from ..files import write_notebook, write_whole
from .assignment import Assignment, load
from .handout import choose, make_handout, without_answers
from .marks import Marks, add_rows, read_marks
from .master import files_used, find_master, read_master, tasks_in
from .pages import write_pages
from .results import Results
from .scoring import Record, fingerprint, grade_submission
from .sources import Entry, open_source
from .submissions import Submission, by_student
from .supervisor import Limits, Supervisor

Say = Callable[[str], None]


def assign(lesson: str, out: Path, only: Sequence[str] = (), include: Sequence[Path] = ()) -> Assignment:
    """Write the assignment, once the master's own answers have scored full marks on it."""
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise ValueError(f"{out} exists already, and an assignment is never overwritten. Name a new folder.")
    path = find_master(lesson)
    with tempfile.TemporaryDirectory(prefix="coursekit-") as draft, closing(Supervisor(Limits())) as supervisor:
        assignment = prepare(path, Path(draft), only, include)
        try_master(assignment, supervisor)
        # assignment.json goes last, so that an interrupted copy is never taken for an assignment.
        for file in sorted(filter(Path.is_file, Path(draft).rglob("*")), key=lambda f: f.name == "assignment.json"):
            write_whole(out / file.relative_to(draft), file.read_bytes())
    return replace(assignment, folder=out)


def prepare(path: Path, folder: Path, only: Sequence[str] = (), include: Sequence[Path] = ()) -> Assignment:
    master = read_master(path)
    placed, blank = tasks_in(master), without_answers(master)
    chosen, kept = choose(master, placed, only)
    headings = [cell.source[2:].partition("\n")[0] for cell in blank.cells[:1] if cell.source.startswith("# ")]
    title = headings[0] if headings and blank.cells[0].cell_type == "markdown" else path.stem
    handout, cells = make_handout(blank, chosen, kept, path.stem, title)
    write_notebook(handout, folder / "handout" / f"{path.stem}.ipynb")
    write_whole(folder / "master" / path.name, path.read_bytes())

    # A file that only solutions or hidden tests use stays with the instructor.
    public = files_used([cell.source for cell in cells if cell.kind == "code"], path.parent)
    used = files_used([master.cells[i].source for i in kept if master.cells[i].cell_type == "code"], path.parent)
    for name in used:
        for place in ("files", "handout") if name in public else ("files",):
            write_whole(folder / place / name, (path.parent / name).read_bytes())
    for extra in include:
        if not extra.exists() or path.resolve().is_relative_to(extra.resolve()):
            raise ValueError(
                f"{extra} cannot be included: it {'holds the master' if extra.exists() else 'is missing'}."
            )
        for place in ("files", "handout"):
            target = folder / place / extra.resolve().name
            target.parent.mkdir(exist_ok=True)
            shutil.copytree(extra, target, dirs_exist_ok=True) if extra.is_dir() else shutil.copyfile(extra, target)

    answers = {position for exercise in placed for position in exercise.answers}
    code = [cell.source for i, cell in enumerate(blank.cells) if cell.cell_type == "code" and i not in answers]
    modules = [name.stem for name in used if name.suffix == ".py" and len(name.parts) == 1]
    tasks, seed = [exercise.task for exercise in chosen], 2 + secrets.randbits(62)
    assignment = Assignment(folder, path.stem, title, seed, tasks, cells, code, modules)
    assignment.save()
    return assignment


def try_master(assignment: Assignment, supervisor: Supervisor) -> None:
    """Grade the handout with the master's answers filled in."""
    (path,) = (assignment.folder / "master").iterdir()
    solved = {c.metadata.get("nbgrader", {}).get("grade_id"): c.source for c in read_master(path).cells}
    cells = [
        {"cell_type": c.kind, "id": c.id, "source": solved[c.grade_id] if c.role == "answer" else c.source}
        for c in assignment.cells
    ]
    content = json.dumps({"cells": cells}).encode()
    entry = Entry(("master.ipynb",), len(content), 0, lambda: content)
    record = grade_submission(Submission("master", [entry]), assignment, supervisor)
    failed = [
        f"\n  {name}: {o['result']}. {o['message']}" for name, o in record.outcomes.items() if o["result"] != "right"
    ]
    if failed or not record.graded:
        reasons = "".join(failed) or " ".join(record.notes)
        raise ValueError(f"Nothing was assigned, because the answers in {path.name} do not score full marks:{reasons}")


def grade(
    source: Path,
    assignment_folder: Path,
    out: Path,
    *,
    limits: Limits,
    jobs: int | None = None,
    regrade: bool = False,
    run_all: bool = False,
    say: Say = print,
) -> None:
    assignment = load(assignment_folder)
    for taken, why in ((source, "which is never changed"), (assignment_folder / "handout", "which students get")):
        if out.resolve().is_relative_to(taken.resolve()):
            raise ValueError(f"The results cannot go inside {taken}, {why}. Name a folder outside it.")
    if assignment_folder.resolve().is_relative_to(source.resolve()):
        raise ValueError(f"{source} holds the assignment itself. Put the submissions in a folder of their own.")
    warnings: list[str] = []
    with open_source(source, warnings.append) as entries:
        submissions = by_student(entries, assignment.lesson, warnings.append)
        if not submissions:
            raise ValueError(" ".join([f"There are no submissions in {source}.", *warnings[:5]]))
        students = [submission.student for submission in submissions]
        results = Results(out, assignment)
        marks, _ = read_marks(out, students, assignment.prose)  # so that a slip in it shows before the long wait
        if regrade:
            results.start_regrading(students)
        _grade_all(submissions, results, marks, limits, jobs or _cores(), run_all, say)
        results.finish()
    marks, strangers = read_marks(out, students, assignment.prose)
    warnings += [f'The marks for "{name}" are kept but not used: there is no such submission.' for name in strangers]
    add_rows(out, students, assignment.prose)
    if kept := results.write_grades(students, marks):
        warnings.append(f"grades.csv had been edited, and is kept as backups/{kept.name}. Enter marks in marks.csv.")
    write_pages(results, students, marks, warnings)
    for warning in warnings:
        say(warning)
    unusual = sum(record.status != "ok" for record in results.records(students))
    say(
        f"Wrote {out / 'grades.csv'}. Submissions: {len(students)}; to look at: {unusual}. Open {out / 'summary.html'}."
    )
    if assignment.prose:
        say(f"To mark prose, read the pages in {out / 'prose'}, fill in {out / 'marks.csv'} and run this again.")


def _grade_all(
    submissions: Sequence[Submission],
    results: Results,
    marks: Marks,
    limits: Limits,
    jobs: int,
    run_all: bool,
    say: Say,
) -> None:
    assignment, stop = results.assignment, threading.Event()
    context = f"{assignment.fingerprint()} {limits} {run_all}"
    idle: queue.LifoQueue[Supervisor] = queue.LifoQueue()
    out_of = sum(task.points for task in assignment.checked)

    def one(submission: Submission) -> str:
        current, record = fingerprint(submission, context), results.load(submission.student)
        unchanged = record is not None and record.fingerprint == current
        if record is None or not unchanged:
            supervisor = idle.get()
            try:
                earlier, record = record, grade_submission(submission, assignment, supervisor, run_all)
            finally:
                idle.put(supervisor)
            record.fingerprint, record.old_marks = current, _old_marks(earlier, record, marks)
            results.save(record)
        score = f"{sum(map(record.points, assignment.checked)):g}/{out_of:g}, " if record.graded else ""
        return f"{record.student}: {score}{record.status}{' (graded before)' * unchanged}"

    with ExitStack() as stack:
        for _ in range(min(jobs, len(submissions))):
            idle.put(stack.enter_context(closing(Supervisor(limits, stop))))
        pool = ThreadPoolExecutor(idle.qsize())
        try:
            futures = [pool.submit(one, submission) for submission in submissions]
            for done, future in enumerate(as_completed(futures), 1):
                say(f"[{done}/{len(futures)}] {future.result()}")
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)


def _old_marks(earlier: Record | None, record: Record, marks: Marks) -> dict[str, float]:
    if earlier is None:
        return {}
    changed = [name for name, answer in record.prose.items() if earlier.prose.get(name, answer) != answer]
    given = {name: marks[record.student, name].points for name in changed if (record.student, name) in marks}
    return earlier.old_marks | {name: points for name, points in given.items() if points is not None}


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
