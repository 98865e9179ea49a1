import re
from pathlib import Path

import nbformat
import numpy as np
from by_scipy import solved
from scipy import optimize

from coursekit.exercises.problems import Problem, find_kind

STUDENT_COPY = nbformat.read(Path(__file__).parents[3] / "notebooks" / "08_dual_vaccine.ipynb", 4)
DRAFT = next(cell.source for cell in STUDENT_COPY.cells if cell.source.startswith("def draft"))
MENDS = {
    "inflows": ("S_AB + V_AB * S\n", "S_AB + V_AB * S + V_B * S_A + V_A * S_B\n"),
    "twice": ("- V_A * I - V_A * I", "- V_A * I - V_B * I"),
    "returned": ("dS_B, dS_B", "dS_B, dS_AB"),
}


def mended(*bugs):
    """The draft that students are handed, with these bugs mended."""
    source, namespace = DRAFT, {}
    for bug in bugs:
        source = source.replace(*MENDS[bug])
    exec(source, namespace)
    return namespace["draft"]


def by_matrices(t, y, beta_0, beta_A, beta_B, beta_AB, gamma_0, gamma_A, gamma_B, gamma_AB, c, V_A, V_B, V_AB):
    S, I, gamma = y[:4], y[4:8], np.array([gamma_0, gamma_A, gamma_B, gamma_AB])
    doses = np.array([[0, 0, 0, 0], [V_A, 0, 0, 0], [V_B, 0, 0, 0], [V_AB, V_B, V_A, 0]], dtype=float)
    doses -= np.diag(doses.sum(axis=0))
    caught = (I @ [beta_0, beta_A, beta_B, beta_AB]) * S
    return [*(doses @ S - caught), *(doses @ I + caught - (gamma + c) * I), *(gamma * I), c * I.sum()]


def culled(*doses, c=0.1):
    values = (0.002, 0.001, 0.002, 0.001, 0.015, 0.015, 0.3, 0.3, c, *doses)
    return solved(lambda t, y: by_matrices(t, y, *values), [90, 0, 0, 0, 10, *[0] * 8], 100, 2)[-1, -1]


RIGHT = {
    "dual-expose": [{"V_B": 0}, {"V_A": 0.1, "V_B": 0.3, "c": 1}],
    "dual-repair": [by_matrices, mended(*MENDS)],
    "dual-reduce": [0.115],
    "dual-cull": [0.185, 0.186],
    "dual-saved": [culled(0, 0, 0) - culled(0, 0.05, 0), 41],
    "dual-lever": ["B"],
    "dual-r0": [174, 173.91],
    "dual-fair": [culled(0, 0.2, 0) - culled(0, 0.05, 0.15)],
    "dual-elasticity": [100 * (culled(0.2, 0, 0, c=0.101) / culled(0.2, 0, 0) - 1)],
}
WRONG = {
    "dual-expose": [
        ({"c": 0.3, "gamma_B": 1}, "uses `gamma_B` or `c` leaves and arrives"),
        ({"beta_A": 0.3}, "nobody is infected"),
        ({"I": 50}, "starting values"),
        ({"V_A": 0.2}, "keeps the value"),
        ({"V_A": 0.5, "V_B": 0.5}, "still equal"),
        ({"VA": 1}, "did you mean"),
    ],
    "dual-repair": [
        (mended(), "rates of S_AB, I differ"),
        (mended("inflows", "twice"), "really the rate of S_B"),
        (mended("returned", "twice"), "The rate of S_AB differs"),
        (mended("inflows", "returned"), "The rate of I differs"),
    ],
    "dual-reduce": [(0.015, "recovery alone"), (0.1, "culling alone"), (0.013, "two mean times")],
    "dual-cull": [
        (0.2, "Recovery already"),
        (0.165, "90 susceptible"),
        (19.985, "before step 3"),
        (0.2 - 0.115, "γ of exercise 3"),
    ],
    "dual-saved": [
        (culled(0, 0.05, 0), "still culled"),
        (culled(0, 0, 0) - culled(0, 0.05, 0.04), "V_A and V_AB"),
        (round(culled(0, 0, 0) - culled(0.2, 0.05, 0), 1), "V_A and V_AB"),
    ],
    "dual-r0": [(1333, "recovery alone"), (1.739, "divided by N")],
    "dual-fair": [
        (culled(0, 0.05, 0) - culled(0, 0.05, 0.15), "own comparison"),
        (culled(0, 0.05, 0.15), "this year"),
        (culled(0, 0.15, 0) - culled(0, 0.05, 0.15), "two ways"),
    ],
    "dual-elasticity": [
        (culled(0.2, 0, 0, c=0.101) - culled(0.2, 0, 0), "change in animals"),
        (100 * (culled(0.2, 0, 0, c=0.11) / culled(0.2, 0, 0) - 1), "more than 1% of 0.1"),
    ],
    "dual-lever": [("a", "which way"), ("c", "much longer"), ("d", "very few")],
}


def text_of(kind, values):
    return Problem(find_kind(kind), values).text


def leak_by_running(**values):
    """Run the draft as it is printed, with the printed numbers."""
    text = text_of("size-of-a-leak", values)
    numbers = {name: float(value) for name, value in re.findall(r"(\w+) = (\d+\.?\d*)", text.splitlines()[-1])}
    return sum(eval(line, numbers) for line in re.findall(r"`d\w = (.*)`", text))


def mended_by_reading(**values):
    """Take each flow's rate from the term that leaves its source. Of two such terms, one arrives intact."""
    text = text_of("mend-a-draft", values)
    lines = dict(re.findall(r"`d(\w) = (.*)`", text))
    flows = [("S -> I", "beta*S*I")]
    for source in lines:
        targets = [end for end in re.findall(rf"{source} → (\w)", text) if (source, end) != ("S", "I")]
        rates = re.findall(rf"- (\w\*{source})(?!\*)", lines[source])
        orders = [rates, rates[::-1]]
        best = max(orders, key=lambda order: sum(rate in lines[end] for rate, end in zip(order, targets)))
        flows += [(f"{source} -> {end}", rate) for rate, end in zip(best, targets)]
    return flows


def share_culled(days, c):
    return solved(lambda t, y: [-y[0] / days - c * y[0], c * y[0]], [1, 0], 400, 2)[1, -1]


def saved_by_reading(**values):
    rows = re.findall(r"V_B = (\S+) and V_AB = (\S+): (\S+)", text_of("fair-comparison", values))
    plans = sorted((float(AB), float(B), float(lost)) for B, AB, lost in rows)
    AB, B, lost = plans.pop()
    return next(other - lost for _, rate, other in plans if np.isclose(rate, B + AB))


PRACTICE = {
    "mend-a-draft": mended_by_reading,
    "size-of-a-leak": leak_by_running,
    "reduce-to-sir": lambda beta, days, c, cut, faster: {
        "beta": beta - beta * cut / 100,
        "gamma": 1 / (days / faster) + c,
    },
    "put-in-proportion": lambda N, daily, days, c: (daily / N, daily * share_culled(days, c) / c),
    "cull-fast-enough": lambda daily, weeks, cut: optimize.brentq(
        lambda c: 7 * daily * (100 - cut) / 100 / (1 / weeks + 7 * c) - 1, 0, 2
    ),
    "cases-culled": lambda cases, vaccinated, slow, fast, c: (
        cases * np.average([share_culled(fast, c), share_culled(slow, c)], weights=[vaccinated, 100 - vaccinated])
    ),
    "fair-comparison": saved_by_reading,
    "elasticity-from-results": lambda old, new, before, after: (after / before - 1) / (new / old - 1),
}
