import numpy as np
from by_scipy import solved
from in_words import rates_for
from scipy.optimize import brentq
from scipy.stats import expon


def by_hand(back):
    return lambda t, y, beta, gamma, k: (
        np.array([[-1, 0, back], [1, -1, 0], [0, 1, -1]]) @ [beta * y[0] * y[1], gamma * y[1], k * y[2]]
    )


def small_wave_period():
    """Time the waves of a slightly disturbed equilibrium."""
    I = solved(lambda t, y: by_hand(1)(t, y, 0.4, 0.2, 1 / 365), [0.501, 0.00676, 0.49224], 1500, 15001)[1]
    return np.diff(np.flatnonzero((I[1:-1] > I[:-2]) & (I[1:-1] > I[2:]))).mean() / 10


def at_rest(beta, gamma, k, v=0, immune=1):
    """S, I and R, from the three linear equations that hold when I is not zero."""
    return np.linalg.solve([[beta, 0, 0], [v, immune * gamma, -k], [1, 1, 1]], [gamma, 0, 1])


RIGHT = {
    "sirs-equilibrium": [lambda beta, gamma, k: at_rest(beta, gamma, k)[:2]],
    "sirs-season": [(0.5, 0.3)],
    "sirs-rates": [by_hand(1), lambda t, y, **p: by_hand(1)(t, [y[0], y[1], 1 - y[0] - y[1]], **p)],
    "sirs-units": [1 / (2 * 365.25), 0.0014],
    "sirs-half-life": [288.5, 290],
    "sirs-incidence": [(1 - 0.5 - 0.001366) / 5 * 100_000],
    "sirs-period": [small_wave_period(), 270],
    "sirs-trough": ["C"],
    "sirs-eliminate": [lambda R0, k: k * (1 - 1 / R0) / (1 / R0)],
}
WRONG = {
    "sirs-equilibrium": [
        (lambda beta, gamma, k: at_rest(beta, gamma, k)[::2], "second value is R"),
        (lambda beta, gamma, k: (gamma / beta, k / gamma - k / beta), "Some of them are in I"),
        (lambda beta, gamma, k: (gamma / beta, 1 - gamma / beta), "I and R together"),
    ],
    "sirs-season": [
        ((2, 0.3), "average R₀"),
        ((2, 0.6), "distance from it"),
        ((0.5, 0.6), "lowest rate to the highest"),
        ((0.5, 2.6 - 2), "to the winter R₀"),
        ((0.5, 0.15), "share of the average"),
    ],
    "sirs-rates": [(by_hand(0), "arrive nowhere"), (by_hand(-1), "has the wrong sign")],
    "sirs-units": [(1 / 2, "per year"), (1 / 5, "per year"), (1 / 2 * 365, "brackets"), (730, "asks for a rate")],
    "sirs-half-life": [(200, "half-life"), (138.6, "longer"), (400, "straight line")],
    "sirs-incidence": [
        (136.6, "one moment"),
        (27.3, "one day"),
        (49863, "every day"),
        (100_000 * at_rest(0.4, 0.2, 1 / 1825)[2], "people in `R` at one moment"),
        (100_000 / 5, "k times the whole city"),
    ],
    "sirs-period": [(601, "five years"), (116, "worked example"), (43, "cosine"), (365, "need not be the same")],
    "sirs-trough": [("a", "how many people"), ("b", "below one person"), ("d", "wanes")],
    "sirs-eliminate": [(lambda R0, k: 1 - 1 / R0, "share"), (lambda R0, k: k - k / R0, "S is less than 1")],
}


DAYS = {"weeks": 7, "years": 365}


def survey(time, left):
    mean = brentq(lambda scale: expon.sf(time, scale=scale) - left / 100, 0.01, 1000)
    return mean, expon.median(scale=mean)


def endemic(people, R0, days, length, unit):
    S, I, _ = at_rest(R0 / days, 1 / days, 1 / length / DAYS[unit])
    return people * I, 365 * people * R0 / days * S * I


def waves(R0, days, immune_days):
    beta, k = R0 / days, 1 / immune_days
    S, I, _ = at_rest(beta, 1 / days, k)
    return I, np.linalg.eigvals([[-beta * I - k, -beta * S - k], [beta * I, 0]]).imag.max()


def next_peak(fade, b, gap):
    times = np.linspace(3 / b, 9 / b, 60001)
    top = np.exp(1j * b * times).real.argmax()
    return times[top], gap * abs(np.exp(complex(-fade, b) * times[top]))


PRACTICE = {
    "waning-in-words": rates_for,
    "waning-survey": survey,
    "waning-endemic-level": endemic,
    "waning-derive-equilibrium": lambda beta, gamma, k, v, no_immunity: at_rest(
        beta, gamma, k, v, 1 - no_immunity / 100
    )[1],
    "waning-eigenvalues": next_peak,
    "waning-read-waves": waves,
    "waning-last-case": lambda people, prevalence, R0, S, days: brentq(
        lambda t: people * prevalence / 100 * np.exp((R0 / days * S - 1 / days) * t) - 1, 0, 2000
    ),
    "waning-season": lambda beta, amplitude, day, days, S: (
        S * days * (beta + beta * amplitude * np.sin(np.radians(90 - day * 360 / 365)))
    ),
    "waning-daily-doses": lambda people, R0, length, unit: (R0 - 1) / (length * DAYS[unit]) * people / R0,
}
