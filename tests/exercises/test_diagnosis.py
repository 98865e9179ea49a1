"""Slips that no author has listed are named, and a slip that explains nothing is not."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coursekit import Model, analysis, check, models
from coursekit.exercises import Given, Mistake, choice, from_run, function, model, number, rates
from coursekit.exercises.exercise import judge_exercise as judge
from coursekit.exercises.givens import AuthorError

PROTECTED = number(
    "protected",
    "",
    lambda people, coverage, efficacy, weeks, rate: people * coverage / 100 * efficacy * np.exp(-rate * weeks * 7),
    givens={
        "people": Given("the population", 52_300),
        "coverage": Given("the coverage", 64, "%"),
        "efficacy": Given("the efficacy", 0.83, "share", usual=0.7),
        "weeks": Given("the time", 9, "weeks"),
        "rate": Given("the waning rate", 0.0041, "per day"),
    },
)
RIGHT = 52_300 * 0.64 * 0.83 * math.exp(-0.0041 * 63)
STILL_ILL = number(
    "still ill",
    "",
    lambda days, duration: np.exp(-days / duration),
    givens={"days": Given("the time", 3, "days"), "duration": Given("the mean duration", 5, "days")},
)
DOUBLING = number(
    "doubling",
    "",
    lambda beta, gamma: np.log(2) / (beta - gamma),
    givens={"beta": Given("β", 0.47, "per day"), "gamma": Given("γ", 0.13, "per day")},
)
GROWTH = number("r", "", lambda a, b: np.log(b / a) / 14, givens={"a": Given("a", 12), "b": Given("b", 90)})
PER_PAIR = number("β", "", lambda b, N: b * N**-1, givens={"b": Given("β", 0.42), "N": Given("the population", 430)})
LOSSES = number(
    "losses",
    "",
    lambda k, v, beta, gamma: k - v * gamma / beta,
    givens={"k": Given("k", 0.021), "v": Given("v", 0.015), "beta": Given("β", 0.55), "gamma": Given("γ", 0.13)},
)
BITES = number(
    "bites",
    "",
    lambda m, r, g: m / (r * g) * np.exp(-g) / np.exp(-0.11),
    givens={"m": Given("m", 2.4), "r": Given("r", 0.013), "g": Given("g", 0.11)},
)
CHAINS = number("chains", "", lambda q, chains: q**chains, givens={"q": Given("q", 0.37), "chains": Given("n", 3)})
TWO_EFFECTS = number(
    "two effects",
    "",
    lambda R0, a, b: R0 * (1 - a) * (1 - b),
    givens={"R0": Given("R₀", 3.7), "a": Given("one efficacy", 0.55), "b": Given("the other", 0.3)},
)


@pytest.mark.parametrize(
    ("exercise", "answer", "phrase"),
    [
        (PROTECTED, RIGHT / 0.83 * 0.7, "the efficacy is 0.7, as in the lesson"),
        (PROTECTED, RIGHT / 0.83 * 0.17, "the efficacy and one minus that share are confused"),
        (PROTECTED, RIGHT * 100, "as a percentage"),
        (PROTECTED, RIGHT / 0.64, "the coverage is left out"),
        (PROTECTED, 52_300 * 0.64 * 0.83 * math.exp(-0.0041 * 9), "days and weeks are mixed"),
        (PROTECTED, 52_300 * 0.64 * 0.83 * math.exp(-0.0041 * 9 / 7), "wrong direction"),
        (PROTECTED, 52_300 * 0.64 * 0.83 * math.exp(-0.0041 * 70), "too large by one"),
        (PROTECTED, 52_300 * 0.64 * 0.83 * math.exp(0.0041 * 63), "wrong sign"),
        (PROTECTED, RIGHT / 0.83 / 0.83, "divides by the efficacy"),
        (DOUBLING, math.log10(2) / 0.34, "base 10"),
        (DOUBLING, math.log(2) / 0.47 - 0.13, "brackets"),
        (DOUBLING, 0.34, "only one step of the right method"),
        (DOUBLING, 0.7 / 0.34, "Keep more digits"),
        (DOUBLING, 1.16, "wrong sign"),
        (STILL_ILL, 0.8**3, "a rate is confused with a chance"),
        (PROTECTED, 52_300 * 0.64 * 0.83 * (1 - 0.0041 * 63), "the same amount is added or lost"),
        (PROTECTED, RIGHT * 10, "a zero too many or too few"),
        (PROTECTED, RIGHT / 64 * 46, "the coverage is typed as 46"),
        (PROTECTED, RIGHT / 0.64**2, "the coverage multiplies where it should divide"),
        (DOUBLING, math.log(2) / 0.47 - math.log(2) / 0.13, "1/a + 1/b is not the same as 1/(a + b)"),
        (CHAINS, 1 - 0.63**3, "at least one of them"),
        (TWO_EFFECTS, 3.7 * (1 - 0.55 * 0.3), "two effects are combined in the wrong way"),
        (TWO_EFFECTS, 3.7 * (1 - 0.55 - 0.3), "two effects are combined in the wrong way"),
        (GROWTH, math.log(90 - 12) / 14, "Divide first"),
        (PER_PAIR, 0.42 * 430, "multiplies by the population where it should divide"),
        (BITES, 2.4 / 0.013, "a division by g is left out"),
        (BITES, 2.4 / 0.013 * 0.11, "multiplies by g where it should divide"),
        (PROTECTED, RIGHT * 0.64, "the coverage is applied twice"),
        (LOSSES, 0.021 - 0.015, "the step that uses β and γ is left out"),
    ],
    ids=range(29),
)
def test_a_slip_in_a_number_is_named(exercise, answer, phrase):
    verdict = judge(exercise, answer)
    assert not verdict and phrase in verdict.message


@given(st.floats(1.03, 3).filter(lambda factor: len(repr(factor)) > 9))
def test_a_number_that_no_slip_gives_is_only_called_too_high(factor):
    assert judge(PROTECTED, RIGHT * factor * 1.0001234).message == "Your answer is too high."


@pytest.mark.parametrize(
    ("expected", "options", "answer", "passes"),
    [
        (0.14286, {}, 0.14, True),
        (0.14286, {}, 0.15, False),
        (0.14286, {}, 0.1, False),
        (0.14286, {"digits": 3}, 0.14, False),
        (0.14286, {"tolerance": 1e-4}, 0.14, False),
        (0.204, {}, 0.20, True),
        (104, {}, 100, False),
        (0.0354, {"accept": lambda value: value >= 0.0354}, 0.035, False),
        (0.746, {"mistakes": [Mistake("other method", 0.753, "No.")]}, 0.75, False),
        ((1.65, 0.45), {"parts": ["β", "γ"]}, {"gamma": 0.45, "beta": 1.65}, True),
        ((1.65, 0.45), {"parts": ["β", "γ"]}, {"gamma": 1.65, "beta": 0.45}, False),
    ],
)
def test_rounding_and_other_sound_forms(expected, options, answer, passes):
    assert judge(number("n", "", expected, **options), answer).passed is passes


def test_a_slip_that_fits_every_digit_comes_before_a_listed_mistake_that_is_only_near():
    givens = {"a": Given("a", 200.0), "b": Given("b", 0.15), "c": Given("c", 0.1)}
    exercise = number("n", "", lambda a, b, c: a / (b + c), givens=givens, mistakes=[Mistake("no c", 200 / 0.15, "")])
    assert [judge(exercise, answer).mistake for answer in (1333, 200 / 0.15 + 0.1)] == ["no c", "split denominator"]
    assert judge(exercise, 200 / 0.15 - 1 / 37).mistake == "other"


def test_a_listed_mistake_is_not_named_from_the_edge_of_a_wide_tolerance():
    exercise = number("n", "", (10, 100), tolerance=0.08, mistakes=[Mistake("half", (10, 50), "")], parts=["a", "b"])
    causes = [judge(exercise, answer).mistake for answer in [(10.6, 50.7), (10, 53.1)]]
    assert causes == ["half", "other"]


def test_an_uncommon_slip_needs_more_digits_where_many_slips_give_nearly_the_same():
    slipped = RIGHT * 0.83
    assert "one multiplication by the efficacy too many" in judge(PROTECTED, slipped).message
    verdict = judge(PROTECTED, float(f"{slipped:.3g}"))
    assert verdict.mistake == "other" and "give your calculation" in verdict.message


def test_a_slip_that_only_makes_a_part_very_small_is_called_a_part_left_out():
    givens = {"I": Given("I", 91.3), "new": Given("infections", 6.56), "rate": Given("the removals", 0.7, "per year")}
    exercise = number("n", "", lambda I, new, rate: I + new - 3650 * rate / 365, givens=givens)
    message = judge(exercise, 97.9).message
    assert "the removals is left out" in message and "conversion" not in message and "far too small" in message


def test_a_conversion_that_the_question_does_not_need_is_named_only_from_many_digits():
    givens = {"a": Given("the biting rate", 0.2, "per day"), "bitten": Given("the people", 105)}
    exercise = number("n", "", lambda a, bitten: a * bitten, givens=givens)
    assert judge(exercise, 3).mistake == "other"
    assert "days and weeks" in judge(STILL_ILL, math.exp(-3 / 35)).message


def test_a_number_of_people_is_never_taken_for_a_rate():
    givens = {"N": Given("the population", 2720), "R0": Given("R₀", 1.75), "k": Given("k", 0.3)}
    exercise = number("n", "", lambda N, R0, k: N * (k + R0), givens=givens)
    assert "in place of" not in judge(exercise, 2720 * (0.3 + 2720)).message
    assert "k is used in place of R₀" in judge(exercise, 2720 * (0.3 + 0.3) + 1e-9).message


def test_very_small_results_are_not_taken_for_equal_ones():
    exercise = function("f", "", lambda g, n: np.exp(-g * n), lambda rng: [rng.uniform(0.05, 0.2), rng.uniform(8, 15)])
    assert judge(exercise, lambda g, n: np.exp(-n / g)).mistake == "other"


def test_the_wrong_part_of_a_term_is_quoted_and_not_the_right_one():
    def with_rate(rate):
        return Model("m", [("-> x", rate), ("x ->", "x")], {"a": 0.5, "j": 0.1, "p": 0.3}, {"x": 0.2})

    report = str(with_rate("a*x*(1 - p - x) + j*(1 - p - x)").compare(with_rate("a*x*(1 - p - x) + j*x")))
    assert "it uses `x` where" in report


def test_a_total_that_births_keep_constant_may_be_written_as_a_sum():
    def with_births(total):
        flows = [("-> S", f"mu*{total}"), ("S -> I", "b*S*I"), ("S ->", "mu*S"), ("I ->", "mu*I")]
        return lambda S: Model("m", flows, {"mu": 0.1, "b": 2}, {"S": S, "I": 0.1})

    assert with_births("1")(0.9).compare(with_births("(S + I)")(0.9))
    assert not with_births("1")(0.9).compare(with_births("S")(0.9))
    # This population starts below its final size, so the two models differ.
    assert not with_births("1")(0.4).compare(with_births("(S + I)")(0.4))


def test_the_constant_size_of_a_separate_group_may_be_used():
    def with_susceptible(S_v):
        flows = [("S -> I", "b*S*(I + I_v)"), ("S_v -> I_v", f"b*({S_v})*(I + I_v)/2")]
        return Model("m", flows, {"b": 2, "p": 0.4}, {"S": "0.9 - p", "I": 0.1, "S_v": "p", "I_v": 0})

    assert with_susceptible("S_v").compare(with_susceptible("p - I_v"))
    assert not with_susceptible("S_v").compare(with_susceptible("0.4 - I_v"))


def test_an_exact_slip_comes_before_a_listed_mistake_that_is_only_within_the_tolerance():
    givens = {"new": Given("the infections", 12.57), "v": Given("v", 0.0286), "S": Given("S", 180)}
    listed = [Mistake("no vaccination", 12.57, "")]
    exercise = number("n", "", lambda new, v, S: new + v * S, givens=givens, mistakes=listed, tolerance=0.01)
    assert "S is left out" in judge(exercise, 12.5986).message


def test_a_slip_that_fits_only_one_of_two_wrong_parts_needs_more_digits():
    givens = {"n": Given("n", 413.7), "p": Given("the share", 0.29, "share")}
    exercise = number("n", "", lambda n, p: (n * p, n / 3), givens=givens, parts=["a", "b"])
    causes = [judge(exercise, answer).mistake for answer in [(294, 137.9), (293.7, 777.7), (294, 777.7)]]
    assert causes == ["complement", "complement", "other"]


def test_a_right_term_that_joins_three_flows_is_not_blamed():
    flows = [("S -> I", "b*S*I"), ("I -> R", "(1 - q)*g*I"), ("I -> C", "q*g*I"), ("I ->", "(a + mu)*I")]
    right = Model("m", flows, {"b": 1, "q": 0.3, "g": 0.2, "a": 0.1, "mu": 0.05}, {"S": 9, "I": 1, "R": 0, "C": 0})

    def mine(t, y, b, q, g, a, mu):
        S, I, R, C = y
        return [-S * I, S * I - (g + a + mu) * I, (1 - q) * g * I, q * g * I]

    (finding,) = right.compare(mine).findings
    assert "`S*I` stands for the flow S -> I" in finding


def test_an_everyday_slip_is_offered_beside_a_part_left_out():
    givens = {"a": Given("a", 3.104), "b": Given("b", 0.9334), "ve": Given("the efficacy", 70, "%")}
    exercise = number("n", "", lambda a, b, ve: 9 - a * ve / 100 + b, givens=givens)
    # Without b the result is 6.827, and without the efficacy it is 6.829.
    assert all(f"{name} is left out" in judge(exercise, 6.83).message for name in ("b", "the efficacy"))


def test_a_wrong_arrow_is_named_and_an_equivalent_one_is_not():
    def births(*flows):
        return Model("m", [*flows, ("S ->", "mu*S")], {"B": 9, "p": 0.4, "mu": 0.1}, {"S": 50, "V": 1})

    right = births(("-> S", "(1 - p)*B"), ("-> V", "p*B"))
    report = str(right.compare(births(("-> S", "B"), ("S -> V", "p*S"))))
    assert "`S -> V` is not an arrow" in report and "different parameter" not in report
    assert right.compare(births(("-> S", "B"), ("S -> V", "p*B")))
    assert "arrow" not in str(right.compare(births(("-> S", "2*B"), ("S -> V", "p*B"))))


def test_a_common_slip_is_not_named_alone_when_an_uncommon_one_gives_the_same():
    givens = {"I": Given("I", 1.89), "new": Given("infections", 18.5), "old": Given("recoveries", 1.93)}
    exercise = number("n", "", lambda I, new, old, h: I + (new - old) * h, givens=givens | {"h": Given("h", 0.1)})
    # Ten times the recoveries gives this number, and so does a lost pair of brackets.
    assert judge(exercise, 1.81).mistake != "decimal point"


def test_a_common_slip_is_offered_beside_a_listed_mistake_only_if_the_two_agree_by_accident():
    def race(S, gamma):
        givens = {"S": Given("the susceptible", S), "beta": Given("β", 0.25), "gamma": Given("γ", gamma)}
        listed = [Mistake("no removals", lambda S: 1 / S, "Removals count too.")]
        return number("n", "", lambda S, beta, gamma: beta / (beta * S + gamma), givens=givens, mistakes=listed)

    # With these values, 1/S = β/(β + γ).
    assert "Removals count too" in (message := judge(race(7, 1.5), 1 / 7).message)
    assert "the susceptible is left out" in message
    assert judge(race(7, 1.3), 1 / 7).message == "Removals count too."


def test_a_round_number_that_a_common_slip_gives_exactly_is_not_only_called_rounded():
    givens = {"R0": Given("R₀", 5), "coverage": Given("the coverage", 60, "%"), "ve": Given("the efficacy", 95, "%")}
    exercise = number("n", "", lambda R0, coverage, ve: R0 * (1 - coverage / 100 * ve / 100), givens=givens)
    message = judge(exercise, 2).message
    assert "more digits" in message and "the efficacy is left out" in message


def test_a_term_is_still_quoted_when_the_student_sums_a_single_number():
    def mine(t, y, beta, gamma):
        S, I, R = y
        infections = beta * R * np.sum(I)
        return [-infections, infections - gamma * I, gamma * I]

    assert "your term `beta*R*I`" in str(models.sir.compare(mine))


def test_one_part_of_an_answer_is_never_in_the_wrong_order():
    exercise = number("n", "", lambda: (111.8, 110.3), tolerance=1e-4, parts=["A", "B"])
    assert judge(exercise, (108.8, 110.0)).mistake == "other"


@pytest.mark.parametrize(
    ("answer", "phrase"),
    [
        (lambda y, mu, days: 1 + sum(y[-days:]) / sum(np.square(mu[-days:])), "brackets"),
        (lambda y, mu, days: (1 + sum(y[-days:])) / sum(mu[-days:]), "power"),
        (lambda y, mu, days: (1 + sum(y[-days - 1 :])) / sum(np.square(mu[-days - 1 :])), "`days` is too large by one"),
        (lambda y, mu, days: (1 + sum(mu[-days:])) / sum(np.square(y[-days:])), "change places"),
    ],
    ids=range(4),
)
def test_a_slip_in_a_function_of_lists_is_named(answer, phrase):
    def inputs(rng):
        length = int(rng.integers(6, 10))
        return [rng.uniform(1, 9, length), rng.uniform(1, 9, length), int(rng.integers(2, 5))]

    exercise = function("f", "", lambda y, mu, days: (1 + np.sum(y[-days:])) / np.sum(mu[-days:] ** 2), inputs)
    assert phrase in judge(exercise, answer).message


def test_two_listed_mistakes_that_give_the_same_number_are_both_offered():
    exercise = number("n", "", 160, mistakes=[Mistake("a", 10 * 2 * 4, "First."), Mistake("b", 10 * 2**3, "Second.")])
    assert all(message in judge(exercise, 80).message for message in ("First.", "Second."))


def test_more_digits_is_not_said_of_an_answer_that_is_simply_wrong():
    assert "digits" not in judge(DOUBLING, math.log(2) / 0.34 * 1.04).message


def test_another_quantity_or_time_of_a_run_is_named():
    run = models.sirv.solve(np.linspace(0, 10, 101))
    exercise = number("infections", "", lambda: from_run(run, "infections"))
    assert "the last value of `R`" in judge(exercise, run["R"][-1]).message
    assert "the sum of `I` over all the times" in judge(exercise, run["I"].sum()).message
    assert "at time 0.7" in judge(exercise, run.infections[7]).message
    assert "do not add them up" in judge(exercise, run.infections).message


@pytest.mark.parametrize(
    ("answer", "passes"),
    [("B", True), ("(b)", True), ("b) It falls.", True), ("option b", True), ("a or b", False), ("a b", False)],
)
def test_a_choice_may_come_with_its_text(answer, passes):
    assert judge(choice("c", "", "b", mistakes=[Mistake("a", "a", "No.")]), answer).passed is passes


def final_size(R0):
    z = 1.0
    for _ in range(200):
        z = 1 - math.exp(-R0 * z)
    return z


def overshoot(R0, share):
    z = 1.0
    for _ in range(200):
        z = 1 - math.exp(-R0 * z)
    return share * (z - (1 - 1 / R0))


OVERSHOOT = function("o", "", overshoot, lambda rng: [rng.uniform(1.5, 4), rng.uniform(0.2, 0.9)], by_hand=True)


@pytest.mark.parametrize(
    ("answer", "phrase"),
    [
        (lambda R0, share: share * (final_size(R0) - 1 - 1 / R0), "sign"),
        (lambda R0, share: share * final_size(R0) - (1 - 1 / R0), "brackets"),
        (lambda R0, share: 0.37 * (final_size(R0) - 1 + 1 / R0), "does not change when `share` does"),
        (lambda R0, s: s * (analysis.final_size(models.sir.replace(beta=R0 / 100)) - 1 + 1 / R0), "write your own"),
    ],
    ids=range(4),
)
def test_a_slip_in_a_formula_is_named(answer, phrase):
    assert phrase in judge(OVERSHOOT, answer).message


def test_a_slip_in_one_of_several_results_is_named():
    both = function(
        "b", "", lambda a, b: (a / b, a / (a + b)), lambda rng: rng.uniform(1, 2, 2), parts=["odds", "share"]
    )
    message = judge(both, lambda a, b: (a / b, a / a + b)).message
    assert "odds is right" in message and "brackets" in message


def seir_vaccine(**changes):
    flows = {"a": "beta*S*I", "b": "nu*S", "c": "beta*(1 - VE)*V*I", "d": "sigma*E", "e": "gamma*I"} | changes
    source = "def rates(t, y, beta, nu, VE, sigma, gamma):\n S, V, E, I, R = y\n"
    source += " return [-{a} - {b}, {b} - {c}, {a} + {c} - {d}, {d} - {e}, {e}]".format(**flows)
    exec(source, scope := {})
    return scope["rates"]


@pytest.mark.parametrize(
    ("changes", "phrase"),
    [
        ({"e": "gamma*R"}, "`gamma*R` stands for the flow I -> R, but it uses `R` where a different compartment"),
        ({"d": "gamma*E"}, "`gamma*E` stands for the flow E -> I, but it uses `gamma` where a different parameter"),
        ({"b": "nu"}, "`nu` stands for the flow S -> V, but it lacks a factor"),
        ({"e": "I/gamma"}, "`I/gamma` stands for the flow I -> R, but it divides by `gamma`"),
        ({"c": "1 - VE*beta*V*I"}, "stands for the flow V -> E, but an operation that belongs to a whole sum"),
        ({"c": "(1 - VE*beta*V*I)"}, "the term lacks a pair of brackets"),
        ({"c": "beta*VE*V*I"}, "confuses `VE` with one minus `VE`"),
        ({"d": "0.5*E"}, "the fixed number 0.5 where a parameter belongs"),
        ({"a": "beta*S*I/(S + I)"}, "stands for the flow S -> E"),
        ({"e": "gamma*I*S"}, "a factor `S` that does not belong"),
        ({"c": "0"}, "In dV/dt and dE/dt, the flow V -> E is missing"),
        ({"e": "gamma*R", "b": "nu"}, "`nu` stands for the flow S -> V"),
        ({"c": "(1 - beta*VE)*V*I"}, "a bracket is in the wrong place"),
        ({"c": "VE*(1 - beta)*V*I"}, "`beta` and `VE` have changed places"),
        ({"c": "(beta*V*I - VE*V)"}, "stands for the flow V -> E"),
        ({"a": "(1 - VE)*beta*S*I"}, "`(1 - VE)*beta*S*I` stands for the flow S -> E, but it has a factor `1 - VE`"),
    ],
    ids=range(16),
)
def test_a_wrong_term_is_quoted_with_its_flow_and_never_corrected(changes, phrase):
    report = str(models.seir_vaccine.compare(seir_vaccine(**changes)))
    assert phrase in report
    assert not any(f"`{flow.rate}`" in report for flow in models.seir_vaccine.structure.flows)


def in_another_order(t, y, beta, gamma):
    I, S, R = y
    return [-beta * S * I, beta * S * I - gamma * I, gamma * I]


def into_an_array(t, y, beta, gamma):
    change = np.zeros(3)
    change[:] = -beta * y[0] * y[1], beta * y[0] * y[1] - gamma * y[2], gamma * y[2]
    return change


@pytest.mark.parametrize(
    ("answer", "phrase"),
    [
        (in_another_order, "reads `y` in the order I, S, R"),
        (into_an_array, "your term `gamma*R` stands for the flow I -> R, but it uses `R`"),
        (
            lambda t, x, b, g: [-b * x[0] * x[1], x[1] * (b * x[0] - b), g * x[1]],
            "uses `b` where a different parameter",
        ),
        (lambda t, y, beta, gamma: beta * y[0] * y[1] * np.array([-1, 1, 0]), "the flow I -> R is missing"),
        (lambda t, y, b, g: y + np.array([-b * y[0], b * y[0] - g, g]) * y[1], "not the new values"),
        (lambda y, t, beta, gamma: y, "time first"),
        (lambda t, y, beta, gamma: models.sir.rates(t, y, beta, gamma), "write your own"),
    ],
    ids=range(7),
)
def test_other_ways_of_writing_rates_are_read_too(answer, phrase):
    assert phrase in judge(rates("r", "", models.sir), answer).message


def test_any_argument_names_and_any_container_of_flows_will_do():
    assert models.sir.compare(lambda time, x, b, g: [-b * x[0] * x[1], x[1] * (b * x[0] - g), g * x[1]])
    exercise = model("m", "", models.sir)
    assert judge(exercise, {"S -> I": "I*S*beta", "I -> R": "gamma*I"})
    verdict = judge(exercise, [("S -> I", "beta*S*I"), ("I -> R", "gamma*R")])
    assert "`gamma*R` stands for the flow I -> R" in verdict.message
    assert verdict.credit == pytest.approx(1 / 3)
    assert "did you mean `beta*S*I`? Use the names" in judge(exercise, [("S -> I", "betaSI")]).message
    assert "write your own" in judge(exercise, models.sir.replace()).message


def test_a_missing_part_is_not_taken_for_a_part_that_is_very_small():
    def with_rate(rate):
        return Model("m", [("S -> I", rate)], {"b": 0.5, "z": 0.001}, {"S": 1e4, "I": 100})

    assert "one part of the sum is missing" in str(with_rate("b*S*I + z*S").compare(with_rate("b*S*I")))


@given(st.permutations(["k", "A", "B"]), st.integers(0, 2), st.sampled_from(["C", "m"]))
def test_one_wrong_name_anywhere_in_a_product_is_found(factors, position, intruder):
    def with_rate(rate):
        return Model("m", [("A -> B", rate), ("B -> C", "m*B")], {"k": 1, "m": 1}, {"A": 1, "B": 1, "C": 1})

    factors[position] = intruder
    report = str(with_rate("k*A*B").compare(with_rate("*".join(factors))))
    assert f"`{'*'.join(factors)}` stands for the flow A -> B, but it uses `{intruder}`" in report


def test_a_fault_in_the_exercise_is_the_authors(monkeypatch, capsys):
    faulty = function("faulty", "", lambda x: math.exq(x), lambda rng: [1.0])
    with pytest.raises(AuthorError, match="exq"):
        judge(faulty, math.exp)
    monkeypatch.setattr("coursekit.exercises.feedback.find", lambda _: faulty)
    assert check("faulty", math.exp).status == "broken"
    assert "not in your answer" in capsys.readouterr().out
