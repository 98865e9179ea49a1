"""`practice` as a student meets it, with a kind that an instructor has defined."""

import re

import numpy as np
import pytest

from coursekit import practice, progress
from coursekit.exercises import Between, Given, Mistake, feedback, problem_kind, problems, register_practice
from coursekit.exercises.givens import AuthorError


def kind(id="own-rate", **changes):
    definition = {
        "givens": {"days": Given("the duration", Between(1, 40, 0.1), "days"), "host": ["<b>cats</b>", "dogs"]},
        "text": "In {host}, it lasts {days} days. What is the rate per day?",
        "answer": lambda days: 1 / days,
        "mistakes": [Mistake("duration", lambda days: days, "{days} is the duration.")],
        "hints": ["First hint.", "Start from {days}."],
        "solution": ["One over {days} is {answer:.3g}."],
    }
    return problem_kind(id, f"Title of {id}", **definition | changes)


@pytest.fixture(autouse=True)
def own_lesson(monkeypatch):
    problems.every_kind()
    monkeypatch.setattr(problems, "_kinds", dict(problems._kinds))
    register_practice("own", kind(), kind("own-second"))
    feedback.practised.clear()


def days_in(problem):
    return float(re.search(r"lasts (\S+) days", problem.text)[1])


def test_a_seed_repeats_a_problem_and_an_id_repeats_its_kind():
    assert practice("own", seed=7).text == practice("own", seed=7).text
    assert len({practice("own", seed=seed).text for seed in range(10)}) > 7
    assert {practice("own-second").id for _ in range(5)} == {"own-second"}
    assert {practice("own").id for _ in range(20)} == {"own-rate", "own-second"}


def test_feedback_hints_and_solution_use_this_problems_numbers(capsys):
    problem = practice("own", seed=1)
    days = days_in(problem)
    assert problem.check(days).message == f"{days:g} is the duration."
    assert "days and weeks are mixed" in problem.check(7 / days).message
    assert problem.check(1 / days).passed
    problem.hint(), problem.hint()
    assert problem.solution().answer == pytest.approx(1 / days)
    shown = capsys.readouterr().out
    assert f"Start from {days:g}." in shown and f"is {1 / days:.3g}." in shown


def test_progress_counts_only_what_was_solved_before_the_solution_was_seen(capsys):
    first, second = practice("own-rate", seed=1), practice("own-rate", seed=2)
    first.check(1 / days_in(first))
    second.check(second.solution().answer)
    progress("own")
    shown = capsys.readouterr().out
    assert "1 of 2 kinds" in shown and "Title of own-rate (1 of 2 solved)" in shown


def test_practice_never_shows_a_homework_problem_or_an_unclear_one():
    rng = np.random.default_rng(0)
    homework, other = ([kind().draw(rng, homework=half) for _ in range(1000)] for half in (True, False))
    assert not {problem.text for problem in homework} & {problem.text for problem in other}
    assert min(problem.values["days"] for problem in homework + other) > 1  # one day is its own rate


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["own-rat"], "did you mean `own-rate`"), (["99"], "no lesson"), (["00"], "no practice"), (["own", -1], "seed")],
)
def test_a_bad_request_is_explained(arguments, message):
    with pytest.raises(ValueError, match=message):
        practice(*arguments)


@pytest.mark.parametrize(("shares", "drawn"), [([40, 50], {40}), ([50], {50})])
def test_a_value_with_which_a_slip_would_pass_is_drawn_only_if_there_is_no_other(shares, drawn):
    kind = problem_kind(
        "left",
        "",
        givens={"people": Given("the people", Between(200, 900)), "immune": Given("the immune share", shares, "%")},
        text="{immune}% of {people} people are immune. How many are not?",
        answer=lambda people, immune: people * (1 - immune / 100),
        solution=["It is {answer}."],
    )
    assert {kind.draw(np.random.default_rng(seed)).values["immune"] for seed in range(30)} == drawn


def test_a_kind_that_cannot_be_drawn_says_so():
    with pytest.raises(AuthorError, match="Widen its ranges"):
        kind(require=lambda days: days > 99).draw(np.random.default_rng(0))


@pytest.mark.parametrize(
    ("first", "drawn"), [([0.3, 0.4, 0.8], {0.4}), ([0.3], {0.3})], ids=["there is another", "there is no other"]
)
def test_equal_values_and_an_answer_of_one_half_are_avoided(first, drawn):
    kind = problem_kind(
        "gap",
        "",
        givens={"a": Given("a", first), "b": Given("b", 0.3), "day": Between(1, 900)},
        text="On day {day}, how far is {a} from {b}?",
        answer=lambda a, b: float(abs(a - b)),
        solution=["It is {answer}."],
    )
    assert {kind.draw(np.random.default_rng(seed)).values["a"] for seed in range(30)} == drawn
