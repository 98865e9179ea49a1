"""Have nbgrader run a plan under limits. A step that overruns is struck out, and the rest is run again."""

import json
import os
import queue
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import psutil

from .assignment import Assignment
from .launcher import python_calling
from .plan import Plan

# Forking after the system's libraries have loaded is not safe on macOS, and Windows cannot fork.
FORK = sys.platform == "linux"
_WAITING = 3  # a step may take this many times its limit by the clock, so that a busy machine changes no score
_STEPS_A_SUBMISSION = 10
_START_SECONDS = 300
_NEEDS_INPUT = ("needs input", "This calls input(), and nobody is there to type during grading.")
_ENVIRONMENT = {
    "MPLBACKEND": "agg",
    "PYTHONBREAKPOINT": "0",
    "PYTHONDONTWRITEBYTECODE": "1",
    "PYTHONHASHSEED": "0",
    "PYTHONUTF8": "1",
} | {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}


@dataclass(frozen=True)
class Limits:
    seconds: float = 60
    megabytes: int = 2000


@dataclass
class Trace:
    """What happened, by the position of the step: verdicts, and problems as (kind, message)."""

    verdicts: dict[int, tuple[str, str, str]] = field(default_factory=dict)
    problems: dict[int, tuple[str, str]] = field(default_factory=dict)
    unfilled: set[int] = field(default_factory=set)  # stopped by a blank that was still to be filled in


class Stopped(Exception):
    """The whole run is being interrupted."""


class Supervisor:
    """Owns one runner process at a time. Use one supervisor for each thread."""

    def __init__(self, limits: Limits, stop: threading.Event | None = None) -> None:
        self.limits, self._stop = limits, stop or threading.Event()
        self._home = tempfile.TemporaryDirectory(prefix="coursekit-", ignore_cleanup_errors=True)
        self._runner: subprocess.Popen[bytes] | None = None
        self._events: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()

    def close(self) -> None:
        self._end_runner()
        self._home.cleanup()

    def run(self, plan: Plan, assignment: Assignment, furnish: Callable[[Path], None]) -> Trace:
        """`furnish` puts the files that the notebook may read into a new scratch folder."""
        trace = Trace(problems={p: ("error", e) for p, step in enumerate(plan.steps) if (e := step.statement.error)})
        pending = [position for position in plan.run if position not in trace.problems]
        deadline = time.monotonic() + _STEPS_A_SUBMISSION * _WAITING * self.limits.seconds
        while any(plan.steps[position].judges for position in pending):
            with tempfile.TemporaryDirectory(prefix="coursekit-work-", ignore_cleanup_errors=True) as scratch:
                furnish(Path(scratch))
                failure = self._attempt(self._job(plan, pending, assignment, scratch), trace)
            if failure is None:
                break
            at, problem = failure
            if trace.problems.get(at) == _NEEDS_INPUT and problem[0] in ("timeout", "flood of output"):
                problem = _NEEDS_INPUT  # it kept asking
            lost = [at]
            if time.monotonic() > deadline:
                problem = ("timeout", "The notebook as a whole took too long, so grading stopped before this.")
                lost = [position for position in pending if position >= at]
            elif not plan.steps[at].judges:
                cell = plan.steps[at].cell
                lost = [p for p in pending if p >= at and plan.steps[p].cell == cell and not plan.steps[p].judges]
            trace.problems |= dict.fromkeys(lost, problem)
            passed = {plan.steps[p].task for p, verdict in trace.verdicts.items() if verdict[0] == "passed"}
            pending = [
                position
                for position in pending
                if position not in lost
                and not (
                    plan.steps[position].judges and (position in trace.verdicts or plan.steps[position].task in passed)
                )
            ]
        return trace

    def _job(self, plan: Plan, pending: list[int], assignment: Assignment, scratch: str) -> dict[str, Any]:
        names = {task.id: task.names for task in assignment.tasks}
        steps: list[dict[str, Any]] = []
        work: dict[str, Any]
        for position in pending:
            step = plan.steps[position]
            if step.judges:
                work = {"task": step.task, "names": names[step.task], "visible": step.visible, "hidden": step.hidden}
            else:
                work = {
                    "line": step.statement.line,
                    "source": step.statement.source,
                    "is_output": step.statement.is_output,
                }
            steps.append({"position": position} | work)
        return {
            "steps": steps,
            "folder": scratch,
            "seed": assignment.seed,
            "modules": assignment.modules,
            "memory": self.limits.megabytes * 10**6,
            "give_up": _WAITING * self.limits.seconds + 10,
            "start_within": _START_SECONDS,
        }

    def _attempt(self, job: dict[str, Any], trace: Trace) -> tuple[int, tuple[str, str]] | None:
        """Run the job once. If it does not finish, return the step at fault and why."""
        self._send(job)
        process: psutil.Process | None = None
        at: int | None = None
        problem: tuple[str, str] | None = None
        finished = flood = False
        began, used = time.monotonic(), 0.0
        next_look = began
        while not self._stop.is_set():
            event = self._next_event()
            if "ended" in event:
                if event["ended"] == "runner":
                    _kill(process)
                    self._end_runner()
                if at is None:
                    raise ValueError(f"The process that runs notebooks did not start. {self._complaint()}")
                return None if finished else (at, problem or ("crashed", "Python stopped dead while running this."))
            if "broken" in event:
                self._end_runner()
                raise ValueError(event["broken"])
            if "pid" in event:
                with suppress(psutil.Error):
                    process = psutil.Process(event["pid"])
            elif "finished" in event and not problem:
                finished = True
            elif "step" in event and not problem:
                at, flood, began, used = event["step"], False, time.monotonic(), _usage(process, alone=True)[0]
            elif at is not None and not problem:
                flood |= "flood" in event
                _record(event, at, trace)
                if "memory" in event:
                    problem = _out_of_memory(self.limits)
                    _kill(process)
            if (now := time.monotonic()) < next_look or problem:
                continue
            next_look = now + 0.1
            if at is None and now - began > _START_SECONDS:
                self._end_runner()
                raise ValueError(f"Loading the assignment's own code took more than {_START_SECONDS} seconds.")
            seconds, memory = _usage(process)
            if at is not None and memory > self.limits.megabytes * 1e6:
                problem = _out_of_memory(self.limits)
            elif at is not None and max(seconds - used, (now - began) / _WAITING) > self.limits.seconds:
                stopped = (
                    f"was stopped at the limit of {self.limits.seconds:g} seconds. Look for a loop that never ends."
                )
                problem = (
                    ("flood of output", f"This kept printing, and {stopped}")
                    if flood
                    else ("timeout", f"This {stopped}")
                )
            if problem:
                _kill(process)
        self._end_runner()
        raise Stopped

    def _next_event(self) -> dict[str, Any]:
        alive = self._runner is not None and self._runner.poll() is None
        try:
            return self._events.get(timeout=0.05 if alive else 2)
        except queue.Empty:
            return {} if alive else {"ended": "runner"}  # a process that it left behind holds the pipe open

    def _send(self, job: dict[str, Any]) -> None:
        if self._runner is None or self._runner.poll() is not None:
            self._end_runner()
            with open(Path(self._home.name, "errors"), "wb") as errors:
                self._runner = subprocess.Popen(
                    python_calling("runner", "main") + ["--fork"] * FORK,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=errors,
                    env=os.environ | _ENVIRONMENT | {"IPYTHONDIR": self._home.name},
                    start_new_session=True,  # Ctrl+C is for the grader, and must not look like a student's crash
                    creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                )
            self._events = queue.SimpleQueue()
            threading.Thread(target=_listen, args=(self._runner.stdout, self._events), daemon=True).start()
        assert self._runner.stdin
        with suppress(OSError):  # if the runner has died, the listener says so
            self._runner.stdin.write(json.dumps(job).encode() + b"\n")
            self._runner.stdin.flush()

    def _end_runner(self) -> None:
        if runner := self._runner:
            self._runner = None
            if runner.poll() is None:
                with suppress(psutil.Error):
                    _kill(psutil.Process(runner.pid))
            runner.wait()
            with suppress(OSError):
                assert runner.stdin
                runner.stdin.close()

    def _complaint(self) -> str:
        return Path(self._home.name, "errors").read_text(encoding="utf-8", errors="replace")[-1000:]


def _out_of_memory(limits: Limits) -> tuple[str, str]:
    return "out of memory", f"This needed more than the limit of {limits.megabytes:,} MB of memory."


def _record(event: dict[str, Any], at: int, trace: Trace) -> None:
    if "verdict" in event:
        trace.verdicts[at] = tuple(event["verdict"])
    elif "asked" in event:
        trace.problems[at] = _NEEDS_INPUT
    elif "unfilled" in event:
        trace.unfilled.add(at)
    elif "error" in event:
        trace.problems.setdefault(at, ("error", event["error"]))


def _listen(stream: IO[bytes], events: queue.SimpleQueue[dict[str, Any]]) -> None:
    with stream:
        while line := stream.readline(1_000_000):
            with suppress(ValueError, TypeError):
                events.put(dict(json.loads(line)))
    events.put({"ended": "runner"})


def _usage(process: psutil.Process | None, alone: bool = False) -> tuple[float, int]:
    """Seconds of processor time that the process has used, and the memory that it and its children hold."""
    with suppress(psutil.Error):
        if process:
            family = [] if alone else [process, *process.children(recursive=True)]
            return sum(process.cpu_times()[:2]), sum(member.memory_info().rss for member in family)
    return 0, 0


def _kill(process: psutil.Process | None) -> None:
    family = []
    with suppress(psutil.Error):
        family = [process, *process.children(recursive=True)] if process else []
    for member in family:
        with suppress(psutil.Error):
            member.kill()
