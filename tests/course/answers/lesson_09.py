import math

import numpy as np
from scipy import stats
from scipy.optimize import brentq
from scipy.special import gammaln
from scipy.stats import poisson

# tests/fitting/test_fit.py derives the answers that need a fit with plain SciPy.
RIGHT = {
    "fit-squares": [lambda y, mu: sum((a - b) ** 2 for a, b in zip(y, mu)), lambda y, mu: (mu - y) @ (mu - y)],
    "fit-poisson": [lambda y, mu: poisson.logpmf(y, mu).sum()],
    "fit-threshold": [(0.63, 0.735), 1 - 1 / np.array([2.72, 3.77])],
    "fit-scatter": [110 / stats.nbinom.std(8, 8 / 208), 1.5],
    "fit-aic": [(103.2, 105.8)],
    "fit-profile": [4.17, 4.2],
    "fit-growth": [0.6 / 0.25, 2.4],
    "fit-immune": [8, 7.996],
    "fit-early": ["B", "(b)"],
    "fit-town": [(1.65, 0.195), (1.65, 0.2), [1.648, 0.19]],
}
WRONG = {
    "fit-squares": [
        (lambda y, mu: sum(y - mu), "Square each"),
        (lambda y, mu: sum(y - mu) ** 2, "brackets"),
        (lambda y, mu: np.mean((mu - y) ** 2), "mean"),
        (lambda y, mu: np.linalg.norm(y - mu), "square root"),
        (lambda y, mu: (y - mu) ** 2, "one number"),
    ],
    "fit-poisson": [
        (lambda y, mu: sum(y * np.log(mu) - mu), "leaves out"),
        (lambda y, mu: sum(y * np.log(mu) - mu + gammaln(y + 1)), "dividing"),
        (lambda y, mu: sum(y * np.log(mu) - gammaln(y + 1)), "missing"),
        (lambda y, mu: sum(np.log(mu) ** y - mu - gammaln(y + 1)), "a power"),
        (lambda y, mu: sum(y * np.log(mu) + mu - gammaln(y + 1)), "You add μ"),
        (lambda y, mu: sum(y * np.log10(mu) - mu - gammaln(y + 1)), "base 10"),
        (lambda y, mu: poisson.pmf(y, mu).sum(), "probabilities themselves"),
        (lambda y, mu: -poisson.logpmf(y, mu).sum(), "sign"),
    ],
    "fit-threshold": [
        ((2.72, 3.77), "R₀ itself"),
        ((1 / 3.77, 1 / 2.72), "stay susceptible"),
        ((1 - 1 / 3.51, 1 - 1 / 4.04), "least-squares"),
        ((1 - 0.641 / 1.63, 1 - 0.462 / 1.83), "too wide"),
        ((63.2, 73.5), "percentage"),
    ],
    "fit-scatter": [(110 / 200**0.5, "Poisson"), (110 / 5200, "variance"), (72.1, "itself"), (0.991, "observed")],
    "fit-aic": [((101.2, 103.8), "one more value"), ((-91.2, -85.8), "negative"), ((103.2, 103.8), "Count again")],
    "fit-profile": [
        (4.71, "fitted again"),
        (-63.83, "itself"),
        (-4.17, "sign"),
        (0, "`free`"),
        (13.0, "first guess"),
        (63.8, "minus"),
        (3360, "SSE"),
    ],
    "fit-growth": [(1.4, "growth rate divided by γ"), (1.0875, "duration"), (0.6, "That is β"), (4.06, "factor")],
    "fit-immune": [(5.41, "nobody is immune"), (3.76, "again"), (4.98, "more than 763")],
    "fit-early": [("a", "did not fail"), ("c", "one more way"), ("d", "more scatter")],
    "fit-town": [
        ((1.64, 0.443), "a flow"),
        ((1.66, 0.207), "least-squares"),
        ((1.82, 0.263), "day 7"),
        ((0.549, 0.195), "is β"),
    ],
}


def profile_ends(estimate, width):
    def height(value):
        return stats.norm.logpdf(math.log(value), math.log(estimate), width)

    def above(value):
        return height(value) - height(estimate) + stats.chi2.ppf(0.95, 1) / 2

    return brentq(above, estimate / 9, estimate), brentq(above, estimate, 9 * estimate)


def carried(low, high, wanted):
    formula = {
        "duration": lambda rate: stats.expon.mean(scale=1 / rate),
        "doubling": lambda rate: brentq(lambda t: math.exp(rate * t) - 2, 0, 100),
        "susceptible": lambda R0: brentq(lambda percent: R0 * percent / 100 - 1, 0, 100),
    }[wanted]
    values = [formula(value) for value in np.linspace(low, high, 5)]
    return min(values), max(values)


def early_r0(first, second, apart, duration):
    gamma = 1 / duration
    return brentq(lambda beta: first * math.exp((beta - gamma) * apart) - second, 0, 9) / gamma


def aic(log_likelihood, names, scatter):
    return -2 * (log_likelihood - len(names) - {"Poisson": 0, "negative binomial": 1, "normal": 1}[scatter])


PRACTICE = {
    "residual-squares": lambda observed, expected: math.dist(observed, expected) ** 2,
    "poisson-score": lambda observed, expected: poisson.logpmf(observed, expected).sum(),
    "count-scatter": lambda count, expected, size: (
        (count - expected) / stats.nbinom.std(size, size / (size + expected))
    ),
    "aic-gap": lambda simple, larger, shared, extra, scatter: (
        aic(simple, shared, scatter),
        aic(larger, shared + extra, scatter),
    ),
    "profile-reading": profile_ends,
    "interval-carried": carried,
    "growth-to-r0": early_r0,
    "prevalence-to-rate": lambda counts, step, cases: cases / np.repeat(counts, step).sum(),
    "totals-to-infections": lambda totals, week, percent: np.diff(totals)[week - 2] * 100 / percent,
}
