"""Decide which of a notebook's statements to run, and where to judge each answer."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from .assignment import Assignment, Task
from .master import CHECK
from .reading import Lined
from .statements import Statement, needed, statements


@dataclass(frozen=True)
class Step:
    """A statement to run, from the cell at position `cell`; or, with `visible` or `hidden` code, a judgement."""

    statement: Statement
    cell: int
    task: str = ""
    own: bool = False  # written or changed by the student
    judges: bool = False
    visible: str = ""
    hidden: str = ""


@dataclass
class Plan:
    numbers: list[int]  # each cell's number in the student's notebook
    steps: list[Step]
    run: list[int]
    notes: list[str] = field(default_factory=list)

    def behind(self, position: int) -> set[int]:
        """The steps that this one depends on."""
        return needed([step.statement for step in self.steps], {position})


def make_plan(lined: Sequence[Lined], assignment: Assignment, run_all: bool = False) -> Plan:
    code_cells = [cell for cell in assignment.cells if cell.kind == "code"]
    given = {s.text for source in assignment.lesson_code for s in statements(source)}
    blanks = {s.text for cell in code_cells if cell.role == "answer" for s in statements(cell.source)}
    plan = Plan([line.number for line in lined], [], [])
    answered: set[str] = set()
    for position, source in _code(lined, assignment, given | blanks, plan.notes).items():
        line = lined[position]
        is_answer = line.origin is not None and assignment.cells[line.origin].role == "answer"
        for statement in statements(source):
            is_blank = statement.text in blanks and "..." in statement.text
            if is_blank and (statement.binds & answered or not line.number):
                continue  # an unfilled copy of an answer cell must not wipe out the answer
            own = statement.text not in blanks and (is_answer or statement.text not in given)
            answered |= statement.binds if own else set()
            plan.steps.append(Step(statement, position, line.task, own))
    for task in assignment.checked:
        _add_judgements(plan, task, lined, assignment)
    by_hand = {task.id for task in assignment.prose}
    wanted = {
        position
        for position, step in enumerate(plan.steps)
        if step.judges or ((run_all or step.own and step.task not in by_hand) and not step.statement.only_shows)
    }
    last = max((position for position, step in enumerate(plan.steps) if step.judges), default=-1)
    plan.run = sorted(needed([step.statement for step in plan.steps], {p for p in wanted if p <= last}))
    return plan


def _code(lined: Sequence[Lined], assignment: Assignment, given: set[str], notes: list[str]) -> dict[int, str]:
    """The code cells, and any answer that is only to be found in a cell that was turned into text."""
    code = {position: line.cell.source for position, line in enumerate(lined) if line.cell.kind == "code"}
    unanswered = {name for task in assignment.checked for name in task.names}
    unanswered -= {n for source in code.values() for s in statements(source) if s.text not in given for n in s.binds}
    for position, line in enumerate(lined):
        original = None if line.origin is None else assignment.cells[line.origin]
        if position in code or (original and original.kind != "code"):
            continue
        source = re.sub(r"(?m)^```\w*$", "", line.cell.source)
        if original and original.role != "answer":
            code[position] = original.source
        elif any(s.binds & unanswered and not s.error and s.text not in given for s in statements(source)):
            code[position] = source
            notes.append(f"Cell {line.number} is text, but holds an answer, so it was run as code.")
    return dict(sorted(code.items()))


def _add_judgements(plan: Plan, task: Task, lined: Sequence[Lined], assignment: Assignment) -> None:
    """Judge where the check cell stands, after any later try, and at the last `check` that was given other code."""
    (origin,) = [i for i, cell in enumerate(assignment.cells) if (cell.task, cell.role) == (task.id, "check")]
    calls = [call for s in statements(assignment.cells[origin].source) for call in s.checks]
    homes = [position for position, line in enumerate(lined) if line.origin == origin]
    places = {homes[0]: task.visible, homes[-1]: task.visible}
    # A name that two exercises share says nothing about which of them a later cell answers.
    names = set(task.names) - {
        name for other in assignment.checked if other.names != task.names for name in other.names
    }
    if any(
        other is not task and other.names == task.names and _has_answer(other, assignment)
        for other in assignment.checked
    ):
        names = set()
    for step in plan.steps:
        if step.own and step.statement.binds & names:
            names |= step.statement.uses_when_called
    later = [s.cell for s in plan.steps if s.own and s.cell > homes[-1] and s.statement.binds & names]
    places |= dict.fromkeys(later[-1:], task.visible)
    inserts = [(sum(step.cell <= cell for step in plan.steps), cell, visible) for cell, visible in places.items()]
    if len(calls) == 1:
        exercise, usual = calls[0]
        typed = [
            (
                position + 1,
                step.cell,
                task.visible.replace(f"{CHECK}({exercise!r}, {usual})", f"{CHECK}({exercise!r}, {answer})"),
            )
            for position, step in enumerate(plan.steps)
            for checked, answer in step.statement.checks
            if checked == exercise and step.own and answer != usual
        ]
        inserts += typed[-1:]
    for position, cell, visible in sorted(inserts, reverse=True):
        parts = statements(f"{visible}\n{task.hidden}")
        reads = replace(
            Statement(""),
            binds=frozenset(name for s in parts for name in s.binds),
            uses=frozenset(name for s in parts for name in s.uses),
            uses_when_called=frozenset(name for s in parts for name in s.uses_when_called),
        )
        plan.steps.insert(position, Step(reads, cell, task.id, judges=True, visible=visible, hidden=task.hidden))


def _has_answer(task: Task, assignment: Assignment) -> bool:
    return any((cell.task, cell.role) == (task.id, "answer") for cell in assignment.cells)
