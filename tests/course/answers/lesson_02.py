import numpy as np
from by_scipy import solved
from in_words import rates_for
from scipy.integrate import odeint
from scipy.optimize import brentq

from coursekit import Model


def outbreak(v, start=0, stop=10, beta=0.1):
    """Return S, I and the infections so far."""

    def rates(t, y):
        caught = beta * y[0] * y[1]
        return [-caught - v * (start <= t < stop) * y[0], caught - y[1], caught]

    return solved(rates, [99, 1, 0], 10)


def cases(*campaign):
    return outbreak(*campaign)[2, -1]


def prevented(start, stop):
    return cases(0, 0, 0, 0.03) - cases(1, start, stop, 0.03)


def by_hand(leaving, arriving):
    def rates(t, y, beta, gamma, v):
        S, I, _ = y
        return (-S * beta * I - leaving(v, S), I * (beta * S - gamma), arriving(v, S) + I * gamma)

    return rates


def each(v, S):
    return v * S


SIR = [("I -> R", "gamma*I"), ("S->I", "I*S*beta")]
RIGHT = {
    "sirv-records": [(65 + 540) - (20 + 100) - 170],
    "sirv-rates": [by_hand(each, each)],
    "sirv-trap": ["B"],
    "sirv-count": [cases(1), 53],
    "sirv-halve": [brentq(lambda v: outbreak(v)[1].max() - 67.07 / 2, 0.5, 2, xtol=1e-5), 0.96, 0.97],
    "sirv-failures": [
        [*SIR, ("S -> R", "v*S - (1 - p)*v*S")],
        Model(
            "m", [("S -> R", "S*v*p"), *SIR], {"p": 0.6, "v": 0.5, "gamma": 1, "beta": 0.1}, {"R": 0, "I": 1, "S": 99}
        ),
    ],
    "sirv-burst": [prevented(0.5, 1), 45],
}
WRONG = {
    "sirv-records": [(440, "rise in R"), (45, "rise in I"), (270, "recoveries"), (485, "left S"), (225, "fewer than")],
    "sirv-rates": [
        (by_hand(each, lambda v, S: 0), "arrive nowhere"),
        (by_hand(lambda v, S: v, lambda v, S: v), "for each susceptible"),
    ],
    "sirv-trap": [("a", "into R"), ("c", "No arrow"), ("d", "out of S")],
    "sirv-count": [
        (99 - outbreak(1)[0, -1], "left S"),
        (100, "That is R"),
        (cases(1) + 1, "first case"),
        (cases(0.5), "v = 0.5"),
        (outbreak(1)[2], "last"),
    ],
    "sirv-halve": [
        (1.09, "number of infections"),
        (1.36, "no vaccination"),
        (0.94, "peak is 33.94"),
        (0.95, "still above the limit"),
        (0.44, "peak of 50 people"),
        (1, "not the smallest"),
        (2, "too high"),
    ],
    "sirv-failures": [
        ([*SIR, ("S -> R", "(1-p)*v*S")], "protect nobody"),
        ([*SIR, ("S -> R", "v*S")], "every dose"),
        ([*SIR, ("S -> R", "pv*S")], "did you mean `p*v`"),
    ],
    "sirv-burst": [
        (cases(1, 0.5, 1, 0.03), "still infected"),
        (prevented(0.5, 10), "never leaves"),
        (prevented(0, 1), "starts at week 0"),
        (37.1, "number vaccinated"),
        (99 - cases(1, 0.5, 1, 0.03), "almost everyone is infected without the team"),
    ],
}


def infections(S, I, beta, gamma, stages):
    """Count new infections through stages of (weeks, v)."""
    state = [S, I, 0]
    for weeks, v in stages:

        def rates(t, y, v=v):
            caught = beta * y[0] * y[1]
            return [-caught - v * y[0], caught - gamma * y[1], caught]

        state = odeint(rates, state, [0, weeks], tfirst=True)[-1]
    return state[2]


def cost_of_delay(people, beta, gamma, v, start):
    late = infections(people - 5, 5, beta, gamma, [(start, 0), (30 - start, v)])
    return late - infections(people - 5, 5, beta, gamma, [(30, v)])


PRACTICE = {
    "sirv-change-now": lambda S, I, beta, wait, unit: -S * (beta * I + 1 / (wait / 7 if unit == "week" else wait)),
    "sirv-prevented-from-records": lambda first, last, doses, works, baseline: (
        (last + 0.01 * works * doses) - (first - baseline)
    ),
    "sirv-read-campaign": lambda people, R0, v, week: people * infections(0.99, 0.01, R0, 1, [(week, v)]),
    "sirv-rate-with-failures": lambda works, goal, days: brentq(
        lambda v: 100 * np.exp(-v / 7 * works / 100 * days) - (100 - goal), 0, 20
    ),
    "sirv-cost-of-delay": cost_of_delay,
    "sirv-in-words": rates_for,
}
