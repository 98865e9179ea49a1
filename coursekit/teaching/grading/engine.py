"""Hand a job to nbgrader, which executes it as a notebook in a kernel and scores its test cells."""

from collections.abc import Callable
from typing import Any

from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode, from_dict
from nbgrader.preprocessors import Execute
from nbgrader.utils import determine_grade, is_grade

from .launcher import LINE_MARK, NOTE

Report = Callable[..., None]


def autograde(job: dict[str, Any], manager: AsyncKernelManager, report: Report) -> NotebookNode:
    """Report each step as it starts, and what came of it. Return the notebook as far as it was executed."""
    notebook = make_notebook(job)
    executor = _Reporting(
        # The supervisor stops a step sooner. This ends an endless loop if the supervisor has itself been killed.
        timeout_func=lambda cell: int(job["give_up"] if "step" in cell.metadata else job["start_within"]),
        iopub_timeout=int(job["give_up"]),
        interrupt_on_timeout=False,
        shutdown_kernel="immediate",
        store_widget_state=False,
        record_timing=False,
    )
    executor.manager, executor.report, executor.passed = manager, report, set()
    try:
        executor.preprocess(notebook, {"metadata": {"path": job["folder"]}})
    except (DeadKernelError, CellTimeoutError):
        return notebook
    report(finished=True)
    return notebook


def make_notebook(job: dict[str, Any]) -> NotebookNode:
    """Each statement is a cell, so that an error costs one statement. Each judgement is an nbgrader test cell."""
    cells = [_cell(_calling("begin", job["folder"], job["modules"], job["seed"], job["memory"]))]
    for step in job["steps"]:
        position = step["position"]
        if "task" in step:
            # An exercise earns all its points or none, so a test cell counts as 1 even if the exercise is worth 0.
            test = {"grade": True, "solution": False, "grade_id": f"{step['task']}-{position}", "points": 1}
            source = _calling("run_tests", step["visible"], step["hidden"], step["names"])
            cells.append(_cell(source, step=position, exercise=step["task"], nbgrader=test))
        else:
            ending = "" if step["is_output"] else "\npass"  # or its value would become `_`
            cells.append(_cell(f"{LINE_MARK}{step['line']}\n{step['source']}{ending}", step=position))
    return from_dict({"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4})


def _calling(function: str, *arguments: Any) -> str:
    """Imported afresh in each cell, since the notebook may have rebound any name."""
    return f"from {__package__}.judging import {function} as _graded\n_graded({', '.join(map(ascii, arguments))})"


def _cell(source: str, **metadata: Any) -> dict[str, Any]:
    return {"cell_type": "code", "source": source, "metadata": metadata, "outputs": [], "execution_count": None}


class _Reporting(Execute):
    """nbgrader's executor, which here says what it is doing, so that a kernel's death loses no earlier score."""

    manager: AsyncKernelManager
    report: Report
    passed: set[str]
    notes: dict[str, Any]  # what the kernel has said about the current cell

    def create_kernel_manager(self) -> AsyncKernelManager:
        return self.manager

    def preprocess_cell(self, cell: NotebookNode, resources: Any, index: int) -> tuple[NotebookNode, Any]:
        if cell.metadata.get("exercise") in self.passed:
            return cell, resources
        if "step" in cell.metadata:
            self.report(step=cell.metadata.step)
        else:
            self.report(pid=self.manager.provisioner.pid)  # type: ignore[union-attr]
        self.notes = {}
        self.execute_cell(cell, index, store_history=False)  # the history would show the hidden tests
        if is_grade(cell):
            self._score(cell)
        elif "step" not in cell.metadata and cell.outputs:
            self.report(broken=f"The assignment's own code cannot be loaded. {self.notes.get('error', '')}")
        return cell, resources

    def _score(self, cell: NotebookNode) -> None:
        (score, out_of), diagnosis = determine_grade(cell), self.notes.get("diagnosis")
        # nbgrader gives full marks to any cell without an error, even one that was made to do nothing.
        if score == out_of and diagnosis == []:
            self.passed.add(cell.metadata.exercise)
            self.report(verdict=["passed", "", ""])
        elif diagnosis:
            self.report(verdict=diagnosis)
        else:
            self.report(error="The notebook kept this exercise's tests from running.")

    def process_message(self, msg: dict[str, Any], cell: NotebookNode, cell_index: int) -> NotebookNode | None:
        if msg["msg_type"] != NOTE:
            return super().process_message(msg, cell, cell_index)
        self.notes |= msg["content"]
        self.report(**msg["content"])
        return None
