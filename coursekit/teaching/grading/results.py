"""The results folder: a record for each student, which lets a run resume, and the table of grades."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from pathlib import Path

from ..files import copy_beside, write_whole
from .assignment import Assignment, Task, read_json, write_json
from .marks import Marks, student_key, write_table
from .scoring import Record


class Results:
    """Records are read from disk one at a time, so that a large class needs no more memory than a small one."""

    def __init__(self, folder: Path, assignment: Assignment) -> None:
        self.folder, self.assignment = folder, assignment
        self._stamp, self._regrading = folder / "results.json", folder / "records" / "regrading"
        self._identity = {"lesson": assignment.lesson, "exercises": [task.id for task in assignment.tasks]}
        if self._stamp.exists():
            stored = read_json(self._stamp)
            if {key: stored.get(key) for key in self._identity} != self._identity:
                raise ValueError(f"{folder} holds the results of another assignment. Name another folder.")
        elif folder.exists() and (not folder.is_dir() or any(p.name[0] != "." for p in folder.iterdir())):
            raise ValueError(f"{folder} exists and holds no results of this command. Name a new or empty folder.")
        else:
            write_json(self._stamp, self._identity)

    def _path(self, student: str) -> Path:
        return self.folder / "records" / f"{student_key(student)}.json"

    def load(self, student: str) -> Record | None:
        try:
            return Record(**read_json(self._path(student)))
        except (OSError, ValueError, TypeError):
            return None  # a record can always be made again

    def save(self, record: Record) -> None:
        write_json(self._path(record.student), asdict(record))

    def start_regrading(self, students: Sequence[str]) -> None:
        """Mark every record as out of date, unless this carries on from a regrading that was interrupted."""
        if not self._regrading.exists():
            for record in filter(None, map(self.load, students)):
                self.save(replace(record, fingerprint=""))
            write_whole(self._regrading, b"")

    def finish(self) -> None:
        self._regrading.unlink(missing_ok=True)

    def records(self, students: Sequence[str]) -> Iterator[Record]:
        for student in students:
            if (record := self.load(student)) is None:
                raise ValueError(f"The record of {student} vanished from {self.folder}. Run this again.")
            yield record

    def write_grades(self, students: Sequence[str], marks: Marks) -> Path | None:
        """Write grades.csv. If someone has edited the last one, keep a copy and return where."""
        path, kept = self.folder / "grades.csv", None
        if path.exists() and _digest(path) != read_json(self._stamp).get("grades"):
            kept = copy_beside(path, self.folder / "backups" / path.name)
        checked, prose = self.assignment.checked, self.assignment.prose
        header = ["student", "score", "max_score", "status", *(task.id for task in (*checked, *prose))]
        header += ["prose_score", "prose_max", "total", "file", "notes"]
        write_table(path, [header, *(self._row(record, marks) for record in self.records(students))])
        write_json(self._stamp, self._identity | {"grades": _digest(path)})
        return kept

    def _row(self, record: Record, marks: Marks) -> list[object]:
        checked, prose = self.assignment.checked, self.assignment.prose
        points = [record.points(task) if record.graded else None for task in checked]
        given = [prose_points(record, task, marks) for task in prose]
        score = _total(points) if record.graded else None
        notes = record.notes + [
            f"The answer to {task.id} has changed since it was marked."
            for task, mark in zip(prose, given)
            if mark is not None and record.old_marks.get(task.id) == mark
        ]
        start = [record.student, score, sum(task.points for task in checked), record.status]
        totals = [_total(given), sum(task.points for task in prose), _total([score, *given])]
        return [*start, *points, *given, *totals, record.file, " ".join(notes)]


def prose_points(record: Record, task: Task, marks: Marks) -> float | None:
    """The mark entered; 0 where there is no answer to mark; otherwise None."""
    mark = marks.get((record.student, task.id))
    if mark and mark.points is not None:
        return mark.points
    return 0 if record.graded and not record.prose[task.id] else None


def page_name(student: str) -> str:
    """The student's name, unless some file system would refuse it."""
    safe = re.sub(r"[^\w ()',.-]", "_", student).strip(" .").encode()[:120].decode(errors="ignore")
    if safe != student or re.match(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", safe, re.IGNORECASE):
        safe = f"{safe.replace('.', '_')}-{student_key(student)}"
    return f"{safe}.html"


def _total(points: Sequence[float | None]) -> float | None:
    return None if None in points else sum(filter(None, points))


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
