import numpy as np
from in_words import rates_for
from scipy.integrate import odeint, solve_ivp
from scipy.optimize import brentq
from scipy.stats import expon

from coursekit import analysis, models

WEEKS = np.linspace(0, 10, 1001)


def peak(**changes):
    return models.sir.replace(**changes).solve(WEEKS).peak("I")


def size(R0):
    return brentq(lambda z: np.log(1 - z) + R0 * z, 0.01, 1 - 1e-12)


def sir(S, I, beta, gamma, end):
    return odeint(lambda y, t: [-beta * y[0] * y[1], (beta * y[0] - gamma) * y[1]], [S, I], np.linspace(0, end, 2001)).T


def village(beta=0.005, gamma=0.8):
    return sir(400, 2, beta, gamma, 4)


def village_in_scipy_steps():
    def rates(t, y):
        return [-0.005 * y[0] * y[1], (0.005 * y[0] - 0.8) * y[1], 0.8 * y[1]]

    return solve_ivp(rates, (0, 4), [400, 2, 0], rtol=1e-8, atol=1e-10).y


RIGHT = {
    "sir-chance": [expon(scale=5).cdf(3), 0.45],
    "sir-solve": [village()[1, -1]],
    "sir-turning-point": [3500],
    "sir-euler": [(96.16, 3.55), np.array([96.1576, 3.5534])],
    "sir-rates": [lambda t, y, gamma, beta: np.array([[-1, 0], [1, -1], [0, 1]]) @ [beta * y[0] * y[1], gamma * y[1]]],
    "sir-peak": [48, peak(gamma=2).value],
    "sir-turning": ["C", " (c) ", "c."],
    "sir-overshoot": [lambda R0: size(R0) - 1 + 1 / R0],
    "sir-beta": [4.2e-5],
    "sir-school": [[1.66, 1 / 2.2], (1.73, 0.48), {"beta": 1.65, "gamma": 0.45}],
}
WRONG = {
    "sir-chance": [(0.6, "very short time"), (expon(scale=5).sf(3), "still being ill"), (0.2, "recovery rate")],
    "sir-solve": [
        (village()[0, -1], "S"),
        (village(0.8, 0.005)[1, -1], "change places"),
        (village_in_scipy_steps()[1, 4], "solver's steps"),
    ],
    "sir-turning-point": [(0, "before everyone"), (1 / 3500, "less than one person")],
    "sir-euler": [
        ((98.01 - 0.99, 1.89 + 0.89), "flows again"),
        ((96.16, 3.74), "recover"),
        ((96.16, 0.1 * 98.01 * 1.89 * 0.1), "new infections alone"),
        ((96.16, 9), "I is too high"),
    ],
    "sir-rates": [
        (
            lambda t, y, beta, gamma: [-beta * y[0] * y[1], beta * y[0] * y[1], gamma * y[1]],
            "I -> R is missing",
        ),
        (
            lambda t, y, beta, gamma: [beta * y[0] * y[1], (beta * y[0] - gamma) * y[1], gamma * y[1]],
            "it has the wrong sign",
        ),
        (lambda t, y, beta, gamma: [-beta * y[0], beta * y[0] - gamma * y[1], gamma * y[1]], "nobody infectious"),
        (
            lambda t, y, beta, gamma: [-beta * y[0] * y[1], (beta * y[0] - 1) * y[1], y[1]],
            "lacks a factor",
        ),
    ],
    "sir-peak": [
        (peak().value, "without treatment"),
        (peak(gamma=0.5).value, "longer"),
        (peak(gamma=2).time, "when"),
        (peak(gamma=2), ".value"),
    ],
    "sir-turning": [("a", "still susceptible"), ("b", "constant"), ("d", "does not appear")],
    "sir-overshoot": [
        (size, "final size"),
        (lambda R0: (1 - np.exp(-R0)) - (1 - 1 / R0), "`z` is in the exponent"),
        (lambda R0: size(R0) - 1 / R0, "still susceptible"),
        (lambda R0: size(R0) - 1 - 1 / R0, "brackets"),
        (lambda R0: analysis.final_size(models.sir.replace(beta=R0 / 100, S=100, I=1e-4)) - 1 + 1 / R0, "library"),
    ],
    "sir-beta": [(6e-6, "per day"), (2.1, "no N"), (0.021, "100 people")],
    "sir-school": [
        ((1.2, 0.6), "raise β"),
        ((2.5, 0.45), "lower β"),
        ((0.44, 1.67), "swapped"),
        ((1.67, 2.27), "duration in days"),
        ((1.67 / 763, 0.44), "suits the flow βSI."),
        ((11.7, 3.1), "per week"),
        ((3.8, 0.44), "looks like R₀"),
        ((0.5, 0.9), "no outbreak"),
        ((1.5, 0.27), "too high. Raise γ"),
        ((1.9, 0.75), "too low. Lower γ"),
        ((1.5, 0.45), "too late"),
    ],
}


def infections_per_day(form, beta, unit, people):
    """How many people one case infects in a day, among people who are all susceptible."""
    flow = beta * people * 1
    if "/N" in form:
        flow = beta * people * 1 / people
    if "proportions" in form:
        flow = beta * 1 * (1 / people) * people
    return flow / {"day": 1, "week": 7}[unit]


def read_phase_plane(people, R0, days):
    S, I = sir(0.998 * people, 0.002 * people, R0 / people, 1, 30)
    return people / S[I.argmax()], 1 / days / S[I.argmax()]


def read_time_course(people, R0, weeks):
    S, I = sir(0.998 * people, 0.002 * people, R0 / weeks / people, 1 / weeks, 40 * weeks)
    return I.argmax() * 40 * weeks / 2000, S[I.argmax()] - S[-1]


def beta_from_growth(first, second, days, duration):
    return brentq(lambda beta: first * np.exp((beta - 1 / duration) * days) - second, 0, 5)


PRACTICE = {
    "sir-still-infectious": lambda cases, days, duration, unit: (
        cases * expon.sf(days, scale=duration * {"days": 1, "weeks": 7}[unit])
    ),
    "sir-one-step": lambda S, I, beta, gamma, step: I * (1 + step * beta * S - step * gamma),
    "sir-in-words": rates_for,
    "sir-find-r0": lambda form, beta, unit, people, days: infections_per_day(form, beta, unit, people) * days,
    "sir-convert-beta": lambda beta, people, old, new, old_unit, new_unit: (
        infections_per_day(old, beta, old_unit, people) / infections_per_day(new, 1, new_unit, people)
    ),
    "sir-who-escapes": lambda R0, people: people * (1 - size(R0)),
    "sir-beta-from-growth": beta_from_growth,
    "sir-read-phase-plane": read_phase_plane,
    "sir-read-time-course": read_time_course,
}
