import numpy as np
from scipy.optimize import brentq
from scipy.stats import expon


def right(t, y, m, a, b, c, r, g):
    return a * np.array([m * b, c]) * y[::-1] * (1 - y) - [r, g] * y


def two_steps(m, a, b, c, r, g, n):
    return (m * a * c / r) * np.exp(-g) ** n * (a * b / g)


def elasticity(outcome, step=1e-6):
    """`outcome` takes the factor by which the parameter is multiplied."""
    return (outcome(1 + step) / outcome(1) - 1) / step


RIGHT = {
    "malaria-bites": [1200 * right(0, np.array([0.25, 0.125]), 3, 0.2, 0.3, 0.4, 0, 0)[1]],
    "malaria-chain": [(20, 0.48, 9.6)],
    "malaria-control": [(0.84, 0.6)],
    "malaria-elasticity": [
        elasticity(lambda f: two_steps(2, 0.3, 0.5, 0.5, 0.01, 0.15 * f, 12), step) for step in (0.01, -0.01, 1e-6)
    ],
    "malaria-rates": [right],
    "malaria-square": ["D"],
    "malaria-critical": [2 / 45 * 9],
    "malaria-eir": [7.3 / 4, 1.8],
    "malaria-incubation": [two_steps],
    "malaria-spraying": [brentq(lambda g: two_steps(2, 0.3, 0.5, 0.5, 0.01, g, 10) - 1, 0.1, 1), 0.28],
}
WRONG = {
    "malaria-bites": [
        (24, "infected already"),
        (15.75, "You used b"),
        (6.75, "number of people"),
        (1050 * 0.2 * 0.75 * 0.4, "on uninfected people"),
        (3 * 21, "extra factor m"),
    ],
    "malaria-chain": [
        ((20, 2.4, 48), "one mosquito"),
        ((20, 0.3 * 8, 48), "once a day"),
        ((20, 0.48, 20.48), "added"),
        ((15, 0.64, 9.6), "swapped"),
    ],
    "malaria-control": [((0.6, 0.6), "only one of the two"), ((0.84, 0.84), "both steps"), ((0.16, 0.4), "remain")],
    "malaria-elasticity": [
        (-1, "without incubation"),
        (-1.8, "less time to bite"),
        (2.8, "rise or fall"),
        (-0.0276, "Divide it"),
        (-91.3, "the slope"),
    ],
    "malaria-spraying": [
        (4.5, "without incubation"),
        (1.655, "falls too"),
        (0.243, "12 days"),
        (0.381, "less time to bite"),
    ],
    "malaria-rates": [
        (lambda t, y, m, a, b, c, r, g: right(t, y, m, a, c, b, r, g), "swapped"),
        (lambda t, y, m, a, b, c, r, g: right(t, y, m, a, b, m * c, r, g), "one equation only"),
    ],
    "malaria-square": [("a", "m is fixed"), ("b", "appear once"), ("c", "no matrix")],
    "malaria-critical": [
        (0.04, "power of a"),
        (0.0444 * 3, "only one of the two steps"),
        (0.0444, "without nets"),
        (0.00493, "or more"),
    ],
    "malaria-eir": [(1.825 / 365, "a day"), (2.92, "not in proportion"), (1.46, "1 − x")],
    "malaria-incubation": [
        (lambda m, a, *rest: two_steps(m, a, *rest) / a, "power of a"),
        (lambda *values: two_steps(*values[:-1], 0), "without incubation"),
        (lambda *values: two_steps(*values) ** 0.5, "next-generation"),
        (lambda m, a, b, c, r, g, n: two_steps(m, a, b, c, r, g, 0) * (1 - g) ** n, "It is a rate"),
        (lambda m, a, b, c, r, g, n: m * a * c / r * a * b * (1 / g - n), "equally long"),
        (lambda m, a, b, c, r, g, n: two_steps(m, a, b, c, r, g, 0.1 * n / g), "our village"),
    ],
}


def settled(m, a, b, c, r, g):
    """Pass the prevalences round the life cycle until they stop changing."""
    x = 1.0
    for _ in range(300):
        z = 1 / (1 + g / (a * c * x))
        x = 1 / (1 + r / (m * a * b * z))
    return x, z


def numbers(m, a, b, c, life, weeks):
    def one_step(m):
        return np.linalg.eigvals([[0, a * b * life], [m * a * c * 7 * weeks, 0]]).real.max()

    return one_step(m) ** 2, one_step(m), brentq(lambda m: one_step(m) - 1, 1e-6, 100)


def read_plane(m, a, b, c, r, life):
    x, _ = settled(m, a, b, c, r, 1 / life)
    return x, 365 * r * x / (b * (1 - x))


def with_nets(R0, n, life, new_life, cut):
    def capacity(a, life):
        return a * expon.sf(n, scale=life) * a * life

    return R0 * capacity(100 - cut, new_life) / capacity(100, life)


PRACTICE = {
    "vector-new-infections": lambda H, M, x, z, a, b, c: (
        [H, M] * right(0, np.array([x, z]) / 100, M / H, a, b, c, 0, 0)
    ),
    "vector-reproduction-number": numbers,
    "vector-equilibrium": lambda m, a, b, c, life, weeks: settled(m, a, b, c, 1 / weeks / 7, 1 / life),
    "vector-read-nullclines": read_plane,
    "vector-inoculation-rate": lambda bites, positive, tested, b, days: (
        bites * 365 * positive / tested,
        brentq(lambda x: b * bites * positive / tested * (1 - x) - x / days, 0, 1),
    ),
    "vector-programme": with_nets,
    "vector-elasticity": lambda g, n, density: (
        elasticity(lambda f: two_steps(1, 1, 1, 1, 1, g, n * f)),
        elasticity(lambda f: two_steps(1 / f if "fixed rate" in density else 1, 1, 1, 1, 1, g * f, n)),
    ),
}


def changed_model(changes):
    def rates(t, y, m, a, b, c, r, g, **others):
        given = dict(zip(changes, others.values(), strict=True))
        repellent, vaccine, blocking, treatment, traps, imports, onset = (
            given.get(name, 0)
            for name in ("repellent", "vaccine", "blocking", "treatment", "traps", "imports", "incubation")
        )
        x, w, z = y if len(y) == 3 else (y[0], 0, y[1])
        bites = a - a * repellent
        dx = (imports + bites * m * z * b) * (1 - x - vaccine) - r * x - treatment * x
        caught = bites * (1 - z - w) * x * (c - c * blocking)
        if len(y) == 2:
            return [dx, caught - g * z - traps * z]
        return [dx, caught - w * (onset + g + traps), onset * w - g * z - traps * z]

    return rates


PRACTICE["vector-in-words"] = changed_model
