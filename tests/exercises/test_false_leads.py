"""Feedback points to the place of a mistake, and never to a part that the student has right."""

import math

import numpy as np
import pytest

from coursekit import Model
from coursekit.exercises import Given, Mistake, function, number
from coursekit.exercises.exercise import judge_exercise as judge

WEIGHTED = function(
    "weighted",
    "",
    lambda cases, w: np.dot(cases, w),
    lambda rng: [rng.integers(5, 90, 4).tolist(), np.diff([0, *sorted(rng.uniform(size=3)), 1])],
)


def with_flows(*flows):
    return Model("m", flows, {"b": 0.5, "g": 0.2, "f": 0.1, "e": 0.3}, {"S": 90, "I": 8, "R": 1, "D": 1})


@pytest.mark.parametrize(
    ("answer", "phrase"),
    [
        (lambda cases, w: cases[-1] * w[-1], "only the last entry counts"),
        (lambda cases, w: cases[0] * w[0], "`return` comes after the loop"),
        (lambda cases, w: sum(cases[-1] * share for share in w), "the last entry of `cases` is used every time"),
        (lambda cases, w: sum(x * y for x, y in zip(cases[::-1], w)), "opposite order"),
        (lambda cases, w: sum(cases) / 4, "Look for a fixed number"),
        (lambda x, shares: max(x) * round(sum(shares)), "Your code does use it"),
    ],
    ids=range(6),
)
def test_a_slip_in_a_loop_is_named(answer, phrase):
    assert phrase in judge(WEIGHTED, answer).message


def test_a_whole_exponent_does_not_show_how_it_was_miscounted():
    givens = {"p": Given("p", 0.31, "share"), "S": Given("the number susceptible", 5)}
    exercise = number("n", "", lambda p, S: p * (1 - p) ** (2 * (S - 1)), givens=givens)
    # Both 3*(S - 1) and 2*(S + 1) are 12.
    message = judge(exercise, 0.31 * 0.69**12).message
    assert "wrong number of times" in message and "sign" not in message


def test_a_term_with_the_wrong_sign_is_named_by_the_value_that_only_it_uses():
    givens = {"S": Given("S", 0.61), "k": Given("the waning", 0.023), "v": Given("the vaccination", 0.017)}
    exercise = number("n", "", lambda S, k, v: k * (1 - S) - v * S, givens=givens)
    assert "the term that uses the vaccination has the wrong sign" in judge(exercise, 0.00897 + 0.01037).message


def test_the_values_of_the_lesson_are_named_together_and_in_the_words_of_the_question():
    givens = {"a": Given("the age", 16, usual=15), "b": Given("the share at age {a}", 64, "%", usual=90)}
    exercise = number("n", "", lambda a, b: math.sqrt(a) * b / 100, givens=givens)
    assert "the age and the share at age 16 have the values" in judge(exercise, math.sqrt(15) * 0.9).message
    assert "is 90%, as in the lesson" in judge(exercise, 3.6).message
    assert "by one" not in judge(exercise, math.sqrt(15) * 0.64).message


def test_two_listed_mistakes_near_one_reading_are_both_offered():
    mistakes = [Mistake("curve", 331, "Other curve."), Mistake("town", 327, "Other town.")]
    message = judge(number("n", "", 495, tolerance=0.08, mistakes=mistakes), 329).message
    assert "Other curve." in message and "Other town." in message


def test_a_flow_that_another_term_includes_is_not_called_a_missing_factor_alone():
    right = with_flows(("S -> I", "b*S*I"), ("I -> R", "(1 - f)*g*I"), ("I -> D", "f*g*I"))

    def mine(t, y, b, g, f, e):
        S, I, R, D = y
        return [-b * S * I, b * S * I - g * I - f * g * I, (1 - f) * g * I, f * g * I]

    assert "`f*g*I` is the flow I -> D, but your other terms include that flow already" in str(right.compare(mine))


@pytest.mark.parametrize(
    ("rate", "phrase"),
    [
        ("(1 - f)*g*I", "one part of `1 - f` lacks a factor"),
        ("g*I", "a factor between 0 and 1"),
    ],
)
def test_a_missing_factor_is_placed_inside_or_outside_the_bracket(rate, phrase):
    right, mine = (with_flows(("S -> I", "b*S*I"), ("I -> R", r), ("R -> D", "e*R")) for r in ("(1 - e*f)*g*I", rate))
    assert phrase in str(right.compare(mine))


def test_an_arrow_that_lacks_its_start_is_named():
    rest = [("I -> R", "g*I"), ("R -> D", "f*R")]
    report = with_flows(("S -> I", "b*S*I + e*S"), *rest).compare(
        with_flows(("S -> I", "b*S*I"), ("-> I", "e*S"), *rest)
    )
    assert "`-> I` is not an arrow" in str(report)


def test_a_term_that_is_far_too_small_is_offered_beside_a_listed_omission():
    givens = {"new": Given("the infections", 118.2), "v": Given("v", 0.04), "S": Given("S", 900)}
    listed = [Mistake("no vaccination", lambda new: new, "No doses.")]
    exercise = number("n", "", lambda new, v, S: new + v * S, givens=givens, mistakes=listed, tolerance=0.01)

    # With v in place of v*S the result is 118.24, which has the same three digits.
    assert all(words in judge(exercise, 118).message for words in ("No doses.", "S is left out"))
    assert "far too small" in judge(exercise, 118.2 + 1 / 7).message
    assert "far too small" not in judge(exercise, 118.2).message


def test_a_right_term_in_a_bracket_with_a_wrong_one_is_not_blamed():
    right = with_flows(("S -> I", "(1 - e)*b*S*I"), ("I -> R", "g*I"), ("R -> D", "f*R"))

    def mine(t, y, b, g, f, e):
        S, I, R, D = y
        return [-(1 - e) * b * S * I, (1 - e) * (b * S * I - g * I), g * I - f * R, f * R]

    assert "S -> I" not in str(right.compare(mine)) and "factor `1 - e` that does not" in str(right.compare(mine))


def test_the_parts_of_one_answer_are_taken_to_be_rounded_alike():
    givens = {"ve": Given("the efficacy", 0.8, "share", usual=0.7)}
    exercise = number("n", "", lambda ve: (1 - ve, 1 - ve**4), givens=givens, parts=["a", "b"])
    assert [judge(exercise, answer).mistake for answer in [(0.3, 0.76), (0.3, 0.79)]] == ["the lesson's value", "other"]


def test_a_slip_with_the_same_digits_as_a_listed_mistake_is_offered_until_more_digits_separate_them():
    givens = {"r": Given("r", 2.02), "days": Given("the duration", 1.5175)}
    listed = [Mistake("divides", lambda r, days: np.log(r) / days, "It divides.")]
    exercise = number("n", "", lambda r, days: np.log(r) * days, givens=givens, mistakes=listed, tolerance=0.01)
    # ln(2.02)/1.5175 is 0.46332, and log10(2.02) × 1.5175 is 0.46337.
    assert all(words in judge(exercise, 0.463).message for words in ("It divides.", "base 10"))
    assert judge(exercise, math.log(2.02) / 1.5175).message == "It divides."


def test_a_slip_that_a_wrong_idea_often_imitates_is_not_named_from_a_number():
    givens = {"winter": Given("winter", 2.6), "summer": Given("summer", 1.4)}
    exercise = number("n", "", lambda winter, summer: (winter - summer) / (winter + summer), givens=givens)
    # Half the swing as a share of the winter value is also what `winter` in place of one `summer` gives.
    assert judge(exercise, 0.6 / 2.6).mistake == "other"


def test_a_term_that_undoes_a_flow_is_not_said_to_count_it_twice():
    right = with_flows(("S -> I", "b*S*I"), ("I -> R", "g*I"), ("R -> D", "f*R"))

    def mine(t, y, b, g, f, e):
        S, I, R, D = y
        return [-b * S * I, b * S * I - g * I, g * I - f * R + f * R, f * R]

    assert "`f*R` takes the flow R -> D back" in str(right.compare(mine))


def test_an_event_that_never_happens_is_not_blamed_on_a_unit_that_the_question_lacks():
    exercise = number(
        "n", "", lambda start: np.interp(start, [0, 30], [0, 30**1.5]), givens={"start": Given("it", 1.25, "weeks")}
    )
    # Any start after week 30 gives this number, and 52 times the start is one of them.
    assert judge(exercise, 30**1.5).mistake == "other"
