import numpy as np
from by_scipy import solved
from in_words import rates_for
from scipy.optimize import brentq
from scipy.special import expit
from scipy.stats import binom, poisson


def by_hand(leak, weight=1):
    def rates(t, y, beta, gamma, coverage, ve):
        S, I, _ = np.reshape(y, (2, 3)).T
        caught = beta * (I[0] + weight * I[1]) * S * [1, leak(ve)]
        return np.column_stack([-caught, caught - gamma * I, gamma * I]).ravel()

    return rates


def final_size(R0, coverage):
    return brentq(lambda z: 1 - coverage - (0.999 - coverage) * np.exp(-R0 * z) - z, 0, 1)


def measured(leak, risk):
    return 1 + np.expm1(leak * np.log(1 - risk)) / risk


def with_V(rates):
    return lambda t, y, beta, gamma, coverage, ve: [*rates(t, y[:6], beta, gamma, coverage, ve), 0]


def three_factor(dead_recover=False, misplaced=False):
    def rates(t, y, beta, gamma, coverage, ve_s, ve_i, ve_p, IFR):
        S, I, _ = np.reshape(y[:6], (2, 3)).T
        infectious, open_to = ([1, 1], [1, 1 - ve_i]) if misplaced else ([1, 1 - ve_i], [1, 1])
        caught = beta * (I @ infectious) * S * [1, 1 - ve_s] * open_to
        dying = gamma * I * IFR * [1, 1 - ve_p]
        return [
            *np.column_stack([-caught, caught - gamma * I, gamma * I - dying * (not dead_recover)]).ravel(),
            dying.sum(),
        ]

    return rates


def every_case_weaker(t, y, beta, gamma, coverage, ve_s, ve_i, ve_p, IFR):
    return three_factor()(t, y, beta * (1 - ve_i), gamma, coverage, ve_s, 0, ve_p, IFR)


def fatality_as_rate(t, y, beta, gamma, coverage, ve_s, ve_i, ve_p, IFR):
    dying, dying_v = IFR * y[1], IFR * (1 - ve_p) * y[4]
    nobody_dies = three_factor()(t, y, beta, gamma, coverage, ve_s, ve_i, ve_p, 0)
    return np.add(nobody_dies, [0, -dying, 0, 0, -dying_v, 0, dying + dying_v])


def campaign(start, stop):
    """The final size when 1% are vaccinated each day between two days, solved in three pieces."""
    state = [0.999, 0.001, 0]
    for theta, length in ((0, start), (0.01, stop - start), (0, 600)):
        state = solved(
            lambda t, y, theta=theta: [-0.4 * y[0] * y[1] - theta, (0.4 * y[0] - 0.2) * y[1], 0.2 * y[1]],
            state,
            length,
            2,
        )[:, -1]
    return state[2]


RIGHT = {
    "types-start": [(400 / 1000, 90 / 1000, 510 / 1000)],
    "types-all-or-nothing": [with_V(by_hand(lambda ve: 1))],
    "types-risk": [poisson.sf(0, 0.9), 1 - 0.99**30 * 0.96**15, 0.59],
    "types-three-factor": [three_factor()],
    "types-equal-doses": [(final_size(2, 0.3), campaign(20, 50)), (0.36, 0.57)],
    "types-exposures": [[0.2, 0.59], (0.2, sum(0.2 * 0.8**i for i in range(4)))],
    "types-rates": [by_hand(lambda ve: 1 - ve)],
    "types-why": ["A"],
    "types-coverage": [lambda R0, ve: brentq(lambda c: R0 * (1 - c * ve) - 1, 0, 9)],
    "types-apparent": [lambda ve, risk: measured(1 - ve, risk)],
    "types-trial": [7 / 8, 0.88],
    "types-head-start": [final_size(2, 0.3), 0.36],
}
WRONG = {
    "types-start": [
        ((0.4, 0.15, 0.85), "shares of the vaccinated"),
        ((0.49, 0.09, 0.51), "twice"),
        ((0.4, 0.51, 0.09), "swapped"),
        ((0.4, 0.6, 0), "completely from day 0"),
    ],
    "types-all-or-nothing": [
        (with_V(by_hand(lambda ve: 1 - ve)), "partly protected"),
        (with_V(by_hand(lambda ve: 1, 0)), "infect nobody"),
    ],
    "types-risk": [(0.9, "That is H"), (0.4066, "escaping"), (0.2592 + 0.4512, "added the risks")],
    "types-three-factor": [
        (three_factor(dead_recover=True), "also die"),
        (three_factor(misplaced=True), "everybody else"),
        (every_case_weaker, "every case less infectious"),
        (fatality_as_rate, "as a rate per day"),
    ],
    "types-equal-doses": [
        ((final_size(4, 0.3), 0.5717), "R₀ = 4"),
        ((0.3592, campaign(20, 30)), "too soon"),
        ((0.3592, 0.2574), "day 0"),
        ((0.3592, 0.6543), "slower as S falls"),
    ],
    "types-exposures": [
        ((0.2, 0.8), "do not add"),
        ((0.2, 0.8), "is the efficacy"),
        ((0.2, 0.41), "escape"),
        ((0.59, 0.2), "wrong order"),
        ((20, 59), "percentage"),
    ],
    "types-rates": [
        (by_hand(lambda ve: ve), "lets more exposures through"),
        (by_hand(lambda ve: 1 - ve, 0), "infect nobody"),
    ],
    "types-why": [("b", "count equally"), ("c", "constant"), ("d", "begin together")],
    "types-coverage": [
        (lambda R0, ve: 1 - 1 / R0, "perfect"),
        (lambda R0, ve: ve - ve / R0, "worse vaccine"),
        (lambda R0, ve: min(1, (R0 - 1) / R0 / ve), "above 1"),
    ],
    "types-apparent": [
        (lambda ve, risk: 1 - (1 - ve) * risk / risk, "true efficacy"),
        (measured, "that the vaccine blocks"),
    ],
    "types-trial": [(0.95 - 0.6, "do not add"), (0.125, "remains")],
    "types-head-start": [(final_size(4, 0.3), "R₀ = 4"), (final_size(2, 0.5), "50%"), (0.257, "rollout")],
}


def trial(placebo_size, vaccine_size, placebo_cases, vaccine_cases, ve_s):
    expected = placebo_cases * vaccine_size / placebo_size
    after_blocking = expected * (100 - ve_s) / 100
    return (expected - vaccine_cases) / expected, (after_blocking - vaccine_cases) / after_blocking


def study(week, exposures, middle, leak):
    H = exposures * (expit((week - middle) / 3) - expit(-middle / 3))
    return poisson.sf(0, H), 1 - poisson.sf(0, leak * H) / poisson.sf(0, H)


def largest_eigenvalue(R0, coverage, ve_s, ve_i):
    matrix = R0 * np.outer([100 - coverage, coverage * (1 - ve_s / 100)], [100, 100 - ve_i]) / 10_000
    return max(np.linalg.eigvals(matrix).real)


def vaccinated_risk(size, force, length, rate_unit, time_unit, ve):
    days = {"day": 1, "week": 7, "month": 365 / 12, "year": 365}
    return size * poisson.sf(0, force / days[rate_unit] * length * days[time_unit[:-1]] * (100 - ve) / 100)


PRACTICE = {
    "vaccine-in-words": rates_for,
    "vaccine-exposures": lambda size, ve, exposures: size * binom.sf(0, [1, exposures], 1 - ve / 100),
    "vaccine-herd-immunity": lambda size, R0, ve: brentq(lambda n: R0 * (size - n * ve / 100) - size, 0, size),
    "vaccine-three-efficacies": largest_eigenvalue,
    "vaccine-risk": vaccinated_risk,
    "vaccine-trial": trial,
    "vaccine-read-study": study,
    "vaccine-rollout": lambda size, doses, weeks: solved(
        lambda t, V: [doses, doses * (1 - V[1] / size)], [0, 0], 7 * weeks, 2
    )[:, -1],
}
