"""Every kind of practice problem over many seeds, against the answers in answers/, which are worked out another way.

Each case is named like `03-kind`, so `-k 03` picks a lesson.
"""

import json
import re
from functools import cache

import numpy as np
import pytest
from answers import collected

from coursekit import Model
from coursekit.exercises.exercise import by_lesson, every_exercise
from coursekit.exercises.givens import authored, with_values
from coursekit.exercises.problems import Problem, find_kind, kinds_of

PRACTICE = collected("PRACTICE")
LESSONS = [lesson for lesson in by_lesson() if lesson.isdigit() and lesson != "00"]
each_kind = pytest.mark.parametrize(
    "kind", [pytest.param(kind.id, id=f"{lesson}-{kind.id}") for lesson in LESSONS for kind in kinds_of(lesson)]
)
SEEDS = 40


@cache
def problems(kind):
    return [find_kind(kind).draw(np.random.default_rng(seed), homework=seed % 2 == 1) for seed in range(SEEDS)]


@cache
def independent_answers(kind):
    """For a model, the entry is a rates function, or a function of the values that gives one."""
    solver = PRACTICE[kind]
    if isinstance(problems(kind)[0].expected, Model) and solver.__code__.co_varnames[:1] == ("t",):
        return [solver] * SEEDS
    return [with_values(solver, problem.values) for problem in problems(kind)]


@pytest.mark.parametrize("lesson", LESSONS)
def test_each_lesson_has_six_kinds(lesson):
    assert len(kinds_of(lesson)) >= 6
    assert not {kind.id for kind in kinds_of(lesson)} & every_exercise().keys()


@each_kind
def test_an_answer_worked_out_another_way_passes(kind):
    for problem, answer in zip(problems(kind), independent_answers(kind)):
        verdict = problem.judge(answer)
        assert verdict.passed, (problem.text, answer, problem.expected, verdict.message)


@each_kind
def test_named_mistakes_are_told_from_the_right_answer(kind):
    for problem in problems(kind)[:20]:
        for mistake in problem.kind.mistakes:
            wrong = authored(mistake.answer, {"answer": problem.expected, **problem.values})
            if wrong is None or not (isinstance(wrong, Model) or np.isfinite(wrong).all()):
                continue  # this mistake cannot be made in this draw
            verdict = problem.judge(wrong)
            assert verdict.status == "failed", (problem.text, mistake.name)
            assert verdict.mistake in [other.name for other in problem.kind.mistakes], (problem.text, verdict)


@each_kind
def test_texts_are_complete_and_survive_being_stored(kind):
    for problem in problems(kind)[:10]:
        hints, steps = problem.exercise.hints, problem.steps()
        assert len(hints) >= 2 and len(steps) >= 2
        assert not re.search(
            r"\{\w+[:}]|\bnan\b|np\.float|\.\d*(000000|999999)\d", " ".join([problem.text, *hints, *steps])
        )
        stored = Problem(problem.kind, json.loads(json.dumps(problem.values)))
        assert (stored.text, stored.steps(), stored.figure_svg()) == (problem.text, steps, problem.figure_svg())


@each_kind
def test_a_classmates_answer_is_seldom_right(kind):
    drawn, answers = problems(kind), independent_answers(kind)
    if isinstance(drawn[0].expected, Model):
        passes = [problem.judge(answer).passed for problem, answer in zip(drawn, answers[1:])]
    else:
        # The limit of agreement is that of the judge: the tolerance, in every part.
        right = np.array([problem.expected for problem in drawn]).reshape(SEEDS, -1)
        agree = np.isclose(right[:, None], right[None], rtol=drawn[0].kind.tolerance, atol=0).all(axis=2)
        passes = agree[~np.eye(SEEDS, dtype=bool)]
    assert np.mean(passes) <= 0.1


def test_leaving_the_other_susceptibles_out_of_a_race_is_not_taken_for_leaving_out_the_cases():
    kind = find_kind("clock-race")
    assert not kind.require(S=5, I=2, beta=0.3, gamma=1.2)  # both mistakes give 0.2
    for problem in problems("clock-race"):
        I, beta, gamma = (problem.values[name] for name in ("I", "beta", "gamma"))
        assert problem.judge(beta * I / (beta * I + gamma * I)).mistake == "no other susceptibles"
