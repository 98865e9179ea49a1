import numpy as np
from in_words import rates_for
from scipy.integrate import quad
from scipy.optimize import brentq


def by_hand(t, y, beta, gamma, mu, p):
    S, I, R = y
    return np.array([1 - p, 0, p]) * mu - mu * np.array(y) + [-beta * S * I, beta * S * I - gamma * I, gamma * I]


def force_at_rest(R0, p, life):
    """The force of infection at which births balance what leaves S, with S at 1/R0."""
    return brentq(lambda force: (1 - p) / life - (force + 1 / life) / R0, -1, 10)


def risk(R0, p, life=70, young=15, old=40):
    force = force_at_rest(R0, p, life)
    return quad(lambda age: force * (1 - p) * np.exp(-(force + 1 / life) * age), young, old)[0]


def maternal(*flows):
    deaths = [(f"{name} ->", f"{name}*mu") for name in "RISM"]
    return [*deaths, ("I -> R", "I*gamma"), ("S -> I", "I*S*beta"), *flows]


RIGHT = {
    "births-rates": [by_hand],
    "births-incidence": [force_at_rest(7, 0, 60) * 400_000 / 7, 5700],
    "births-age": [brentq(lambda R0: 1 / (force_at_rest(R0, 0.4, 75) + 1 / 75) - 11, 2, 30), 11.4],
    "births-two-doses": [lambda a, b, w: a * (b * (1 - (1 - w) ** 2) + (1 - b) * w)],
    "births-campaign": [brentq(lambda years: 16 * (20 + 35 * 0.3 * years) - 1000, 0, 20)],
    "births-break-even": [brentq(lambda p: risk(18, p) - risk(18, 0), 0.5, 0.94)],
    "births-maternal": [maternal(("-> M", "mu"), ("M -> S", "delta*M - p*delta*M"), ("M -> R", "M*delta*p"))],
}
WRONG = {
    "births-rates": [
        (lambda t, y, beta, gamma, mu, p: by_hand(t, y, beta, gamma, mu, p) + mu * np.array(y), "nobody dies"),
        (
            lambda t, y, beta, gamma, mu, p: by_hand(t, y, beta, gamma, mu, 0) + p * y[0] * np.array([-1, 0, 1]),
            "share of the births",
        ),
    ],
    "births-incidence": [(6667, "births"), (40_000, "whole city"), (952, "other way"), (57_143, "people in S")],
    "births-age": [(6.82, "nobody were vaccinated"), (4.09, "1 − p")],
    "births-two-doses": [
        (lambda a, b, w: a * w * (1 + b), "twice"),
        (lambda a, b, w: a * b * w * (2 - w), "both doses"),
        (lambda a, b, w: a * w + b * w - b * w * w, "share of all children"),
        (lambda a, b, w: (a + b) * w, "all the doses"),
    ],
    "births-campaign": [(5.95, "S = 0"), (1.214, "every baby"), (87.4, "must be immune")],
    "births-break-even": [
        (0.944, "eliminates"),
        (0.631, "highest"),
        (0, "equal again"),
        # The risk with no vaccine from the lesson's R0 is above the whole new curve, so the peak is nearest to it.
        (min(np.arange(0, 0.9, 0.001), key=lambda p: abs(risk(18, p) - risk(12, 0))), "both risks with R₀ = 18"),
    ],
    "births-maternal": [
        (maternal(("-> M", "mu*(1 - p)"), ("-> R", "mu*p"), ("M -> S", "delta*M")), "at birth"),
        (maternal(("-> M", "mu"), ("M -> S", "(1 - p)*delta*M"), ("M -> R", "p*M")), "not a rate"),
    ],
}
PRACTICE = {
    "childhood-model": rates_for,
    "childhood-prevalence": lambda people, life, days, immune, R0: (
        people * force_at_rest(R0, immune / 100, life) / (R0 * (365 / days + 1 / life))
    ),
    "childhood-new-age": lambda age, coverage, works: (
        1 / (force_at_rest(840 / age, coverage * works / 1e4, 70) + 1 / 70)
    ),
    "childhood-antibodies": lambda tested, positive, age, life: brentq(
        lambda R0: tested * (1 - np.exp(-force_at_rest(R0, 0, life) * age)) - positive, 1, 50
    ),
    "childhood-waves": lambda period, days, susceptible: (
        susceptible * brentq(lambda force: 2 * np.pi * np.sqrt(days / 365 / force) - period, 0.01, 1)
    ),
    "childhood-missed": lambda R0, works, births: brentq(
        lambda missed: R0 * (missed + (births - missed) * (1 - works / 100) ** 2) - births, 0, births
    ),
    "childhood-quiet-years": lambda people, R0, left, births, immune: brentq(
        lambda years: R0 * (left + years * births * (100 - immune) / 100) / people - 1, 0, 20
    ),
    "childhood-adult-risk": lambda R0, immune, life, young, old: risk(R0, immune / 100, life, young, old),
}
