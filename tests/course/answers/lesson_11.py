import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from coursekit import Model
from coursekit.data import us_age_groups as us

PEOPLE = 100_000 * np.array(us.shares)
ADULTS, OLD = [0, 15_000, 0, 0], [0, 0, 0, 15_000]


def deaths(doses, R0, efficacy=0.9):
    """By age, from the differential equations in plain NumPy, with time in infectious periods."""

    def rates(t, y):
        infections = R0 / 8.7876 * y[:4] * us.susceptibility * (us.contacts @ y[4:])
        return [*-infections, *(infections - y[4:])]

    start = 1 - efficacy * np.array(doses) / PEOPLE
    end = solve_ivp(rates, [0, 600], [*start, *[1e-9] * 4], "LSODA", rtol=1e-9, atol=1e-15).y[:4, -1]
    return (start - end) * PEOPLE * us.ifr


def by_generations(matrix):
    cases = np.linalg.matrix_power(matrix, 200) @ [1, 1]
    return (matrix @ cases).sum() / cases.sum()


def force(pick):
    return lambda a, beta, u, C, I, N: beta * sum(pick(a, b, u, C, I, N) for b in range(len(N)))


def two_generations(aa, ab, ba, bb, first, second):
    """Count the grandchildren of each first case."""
    return first * (aa * (aa + ba) + ba * (ab + bb)) + second * (ab * (aa + ba) + bb * (ab + bb))


def infected_in_the_smaller_group(many, few, within, between, among_few, chance, days):
    """With `stratify`, as the worked solution suggests, where the problem itself uses the final-size equation."""
    flows = [("S -> I", "beta*S*I"), ("I -> R", "gamma*I")]
    sir = Model(
        "SIR", flows, {"beta": chance / 100, "gamma": 1 / days}, {"S": 1 - 1e-7, "I": 1e-7, "R": 0}, infected=["I"]
    )
    shares = {"many": many / (many + few), "few": few / (many + few)}
    groups = sir.stratify(shares, contacts=[[within, between], [between * many / few, among_few]])
    return (many + few) * groups.solve([0, 2000])["R_few"][-1]


TIE = brentq(lambda efficacy, rival: deaths(OLD, 2, efficacy).sum() - rival, 0, 0.9, deaths(ADULTS, 2).sum(), 1e-5)
BOTH = np.array([deaths(ADULTS, 1.35), deaths(OLD, 1.35)])

RIGHT = {
    "first-reciprocity": [1.2],
    "first-force": [force(lambda a, b, u, C, I, N: u[a] * C[a][b] * I[b] / N[b])],
    "first-r0": [by_generations(np.array([[1.2, 0.24], [1.44, 1.68]])), 2.1],
    "first-indirect": [90.3 - 13_500 * 0.932 * 0.00062],
    "first-plan": [[0, 5000, 0, 10_000], (0, 4500, 0, 10_500), np.array([0, 4000, 500, 10_500])],
    "first-weak-vaccine": [TIE, round(TIE, 3)],
    "first-years": [tuple(BOTH @ [70, 45, 27, 12])],
}
WRONG = {
    "first-reciprocity": [
        (4.5, "same size"),
        (16.875, "fewer"),
        (0.947, "whole population"),
        (10_800, "all the meetings"),
    ],
    "first-force": [
        (force(lambda a, b, u, C, I, N: u[a] * C[b][a] * I[b] / N[b]), "column"),
        (force(lambda a, b, u, C, I, N: u[a] * C[a][b] * I[b]), "is a share"),
        (force(lambda a, b, u, C, I, N: u[b] * C[a][b] * I[b] / N[b]), "might be infected"),
    ],
    "first-r0": [
        (2.946, "fully susceptible"),
        (2.64, "child case"),
        ((2 * 0.5 + 7) * 0.24, "one row"),
        ((10 + 6) * 0.5 * 0.24, "one row"),
        (2.28, "plain mean"),
        (1.473, "all four"),
        (2.305, "by an adult"),
    ],
    "first-indirect": [(7.8, "direct ones"), (81.63, "efficacy"), (-689.8, "divided by 100")],
    "first-plan": [
        (OLD, "rule, because too few doses go to those who spread"),
        (ADULTS, "die, because too few doses go to those most in danger"),
        ([11_000, 0, 4000, 0], "Check your order"),
        ([15_000, 0, 0, 0], "rule, and too many people die"),
        ([5000, 0, 0, 10_000], "5,000 doses for ages 0–19"),
        ([0, 15_000, 0, 15_000], "needs 30,000"),
        ([0, 2000, 0, 9000], "still have 4,000"),
        ([0, 0.3, 0, 0.7], "not shares"),
        ([-5000, 5000, 0, 15_000], "0 or more"),
        ([0, 0, 15_000, 0], "only 13,900"),
    ],
    "first-weak-vaccine": [(1 - TIE, "not protected"), (0.132, "2.5")],
    "first-years": [
        (tuple(BOTH.sum(axis=1)), "the deaths"),
        ([deaths(plan, 1.3) @ [70, 45, 27, 12] for plan in (ADULTS, OLD)], "round 4"),
        (tuple(BOTH @ [12, 27, 45, 70]), "opposite order"),
        (tuple(BOTH.sum(axis=1) * [45, 12]), "got the doses"),
    ],
}
PRACTICE = {
    "priority-reciprocity": lambda many, few, weekly: brentq(lambda daily: 7 * daily * few - many * weekly, 0, 99),
    "priority-new-infections": lambda size, other_size, ill, other_ill, within, between, susceptible, chance: (
        (ill * within + other_ill * between * size / other_size) * susceptible / size * chance / 100
    ),
    "priority-final-size": infected_in_the_smaller_group,
    "priority-generations": two_generations,
    "priority-r0": lambda aa, ab, ba, bb: by_generations(np.array([[aa, ab], [ba, bb]])),
    "priority-one-group": lambda aa, ab, ba, bb, coverage, efficacy: by_generations(
        np.diag([1 - coverage * efficacy / 1e4, 1]) @ [[aa, ab], [ba, bb]]
    ),
    "priority-direct": lambda supply, to_old, old_ifr, young_ifr, risk, efficacy: (
        np.average([old_ifr, young_ifr], weights=[to_old, 100 - to_old]) * supply * risk * efficacy / 1e6
    ),
    "priority-uncertain": lambda young_low, old_low, young_high, old_high: brentq(
        lambda x: np.dot([1 - x, x], [young_low, young_high]) - np.dot([1 - x, x], [old_low, old_high]), 0, 1
    ),
    "priority-years": lambda young_a, old_a, young_b, old_b, young_years, old_years: (
        sum([young_years] * int(young_b) + [old_years] * int(old_b))
        - sum([young_years] * int(young_a) + [old_years] * int(old_a))
    ),
}
