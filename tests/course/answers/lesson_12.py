import numpy as np
from scipy.optimize import brentq


def growth_of_a_long_outbreak(r, w):
    cases = np.exp(r * np.arange(40))
    return cases[-1] / np.convolve(cases, [0, *w])[39]


def smallest_root(chances):
    roots = np.roots((np.array(chances) - np.eye(len(chances))[1])[::-1])
    return min(root.real for root in roots if abs(root.imag) < 1e-9 and root.real >= 0)


def ring_R(R, period, delay, coverage, efficacy):
    """Add up the infections before and after protection starts."""
    return R / period * (delay + (period - delay) * (1 - coverage * efficacy / 1e4))


def lowest_efficacy(vaccinated, controls, ill):
    return brentq(lambda efficacy: vaccinated * ill / controls * (1 - efficacy) - 3, -5, 1)


RIGHT = {
    "outbreak-doubling": [brentq(lambda days: 12 * 2 ** (14 / days) - 90, 1, 20), 4.8],
    "outbreak-infectiousness": [lambda past, shares: np.convolve(past, shares)[len(past) - 1]],
    "outbreak-growth-to-r": [growth_of_a_long_outbreak],
    "outbreak-window": [lambda c, L, n: (np.mean(c[len(c) - n :]) + 1 / n) / (np.mean(L[len(L) - n :]) + 0.2 / n)],
    "outbreak-late-reports": [46 / (0.3 + 0.7 * 0.3 + 0.49 * 0.3), 70],
    "outbreak-dies-out": [smallest_root],
    "outbreak-ring-delay": [brentq(lambda delay: ring_R(1.8, 12, delay, 75, 95) - 1, 0, 12), 4.5],
    "outbreak-no-cases": [lowest_efficacy(2108, 3075, 16), 0.726],
}
WRONG = {
    "outbreak-doubling": [(0.1439, "growth rate"), (0.688, "weeks"), (3.733, "logarithm")],
    "outbreak-infectiousness": [
        (lambda earlier, w: np.dot(earlier[-len(w) :], w), "opposite order"),
        (lambda earlier, w: sum(earlier[-i] * w[i] for i in range(len(w))), "shifted by one"),
        (lambda earlier, w: sum(earlier[i] * w[i] for i in range(len(w))), "oldest day"),
    ],
    "outbreak-growth-to-r": [
        (lambda r, w: 1 / growth_of_a_long_outbreak(r, w), "divided by"),
        (lambda r, w: 1 / sum(w[s] * np.exp(-r * s) for s in range(len(w))), "0 days"),
        (lambda r, w: growth_of_a_long_outbreak(-r, w), "sign"),
    ],
    "outbreak-window": [
        (lambda c, L, n: sum(c[-n:]) / sum(L[-n:]), "prior is missing"),
        (lambda c, L, n: (1 + np.mean(c[-n:])) / (0.2 + np.mean(L[-n:])), "the means"),
        (lambda c, L, n: 5 * (1 + sum(c[-n:])) + sum(L[-n:]), "0.2 alone"),
        (lambda c, L, n: (1 + sum(c)) / (0.2 + sum(L)), "every day of the outbreak"),
    ],
    "outbreak-late-reports": [(51.1, "do not add up"), (30.2, "fewer"), (134.1, "still unknown"), (24.0, "missing")],
    "outbreak-dies-out": [
        (lambda p: p[0], "infects nobody"),
        (lambda p: 1 - smallest_root(p), "survives"),
        (lambda p: smallest_root([p[0], 0, sum(p[1:])]), "power of q"),
        (lambda p: smallest_root([p[0], 0, p[2]]), "two terms"),
        (lambda p: 0.0, "raise q to the power"),
    ],
    "outbreak-ring-delay": [(7.485, "remain after"), (6.667, "everybody"), (0.376, "share of the 12")],
    "outbreak-no-cases": [
        (0.2735, "ratio"),
        (0.9986, "then compare"),
        (0.8125, "different sizes"),
        (1 - (3 / 3075) / (16 / 3075), "its own group"),
    ],
}
PRACTICE = {
    "response-forecast": lambda first, now, days, weeks: np.exp(
        np.polyval(np.polyfit([-days, 0], np.log([first, now]), 1), 7 * weeks)
    ),
    "response-read-growth": lambda start, interval, doubling: start * np.exp(np.log(2) / doubling * interval),
    "response-renewal": lambda today, c1, c2, c3, w1, w2, w3: today / np.average([c1, c2, c3], weights=[w1, w2, w3]),
    "response-window": lambda cases, total: np.average(
        R := np.linspace(0, 20, 4001), weights=np.exp(-R / 5) * R**cases * np.exp(-R * total)
    ),
    "response-nowcast": lambda reported, known, total: brentq(lambda R: R * total * known / 100 - reported, 0, 10),
    "response-chains": lambda none, one, two, chains: smallest_root(np.array([none, one, two]) / 100) ** chains,
    "response-ring-doses": lambda R, period, delay, coverage, efficacy, first, ring: (
        ring * first * np.sum(ring_R(R, period, delay, coverage, efficacy) ** np.arange(200))
    ),
    "response-rule-of-three": lowest_efficacy,
}
