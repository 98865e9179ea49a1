"""The judges of hand-written simulators. benchmarks/stochastic_checks.py tries the whole catalogue, with many seeds."""

import sys

import numpy as np
import pytest
from scipy import stats
from simulator_catalogue import COUNTS, FAULTY, SOUND, edited

from coursekit.course.simulators.evidence import Tally
from coursekit.exercises.exercise import judge

SIMULATORS = [f"chance-{kind}" for kind in SOUND]
SAMPLE = {
    "generations": ["stale count", "one draw for all", "records one list", "never moves on", "wrong length"],
    "counts": [
        *("rate for scale", "stale rates", "events swapped", "infection divided by N", "uniform waits", "round times"),
        *("waits for times", "total changes", "loses the last event", "crashes at extinction", "ignores rng"),
        *("wrong rate of removal", "compares the wait with the end", "goes on after the end"),
    ],
    "clocks": ["first in line", "infection without I", "records one list", "changes the caller's list"],
}


@pytest.mark.parametrize(("kind", "style"), [(kind, k) for kind in SOUND for k in range(1, len(SOUND[kind]))])
def test_a_sound_simulator_passes_in_any_style(kind, style):
    verdict = judge(f"chance-{kind}", SOUND[kind][style], 100 + style)
    assert verdict.passed, verdict.message


@pytest.mark.parametrize(("kind", "name"), [(kind, name) for kind, names in SAMPLE.items() for name in names])
def test_a_fault_is_named(kind, name):
    simulator = next(simulator for fault, simulator in FAULTY[kind] if fault == name)
    verdict = judge(f"chance-{kind}", simulator)
    assert (verdict.status, verdict.mistake) == ("failed", name), verdict.message


@pytest.mark.parametrize("chances", [[0.001] * 60, [0.5] * 60, [0.97] * 60, np.linspace(0.01, 0.9, 60)])
def test_the_evidence_against_a_right_model_has_a_mean_of_at_most_one(chances):
    """By Markov's inequality, that is what limits the chance of a false refusal."""
    distribution = [1.0]
    for chance in chances:
        distribution = np.convolve(distribution, stats.bernoulli.pmf([0, 1], chance))
    odds = [np.exp(Tally(60, seen, sum(chances)).log_odds()) for seen in range(61)]
    assert np.dot(distribution, odds) <= 1 + 1e-9
    assert max(odds) > 1e6


def test_a_skeleton_with_a_blank_left_in_it_is_not_attempted():
    unfinished = edited(COUNTS, "a, b = beta * S * I, gamma * I", "a = ...; b = 1", "a + b", "b", "a / total", "0.5")
    assert judge("chance-counts", unfinished).status == "blank"


@pytest.mark.parametrize("exercise", SIMULATORS)
def test_an_endless_loop_is_stopped_and_a_stub_is_blank(exercise):
    def endless(*given):
        history = []
        while True:
            try:
                history.append(list(given[0]))
            except Exception:
                continue

    tracer = sys.gettrace()
    assert judge(exercise, endless).mistake == "endless loop"
    assert sys.gettrace() is tracer
    assert judge(exercise, lambda *given: ...).status == "blank"
    assert judge(exercise, lambda *given: None).mistake == "returns nothing"


def test_an_ordinary_bug_is_reported_by_its_line_and_not_blamed_on_extinction():
    def typo(counts, beta, gamma, t, rng):
        return rng.exponentail(1)

    verdict = judge("chance-counts", typo)
    assert verdict.mistake == "code fails" and "rng.exponentail(1)" in verdict.message
