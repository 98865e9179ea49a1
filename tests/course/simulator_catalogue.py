"""Simulators for lesson 07: sound ones in many styles, and faulty ones with the name that each fault should get.

A faulty simulator is a sound one with its text edited. The tests try some; benchmarks/stochastic_checks.py tries all.
"""

import heapq
import math
import random

import numpy as np

GENERATIONS = """
def simulate(labels, p, generations, rng):
    old = list(labels)
    history = [list(old)]
    for _ in range(generations):
        cases = old.count("I")
        risk = 1 - (1 - p) ** cases
        new = list(old)
        for i in range(len(old)):
            if old[i] == "I":
                new[i] = "R"
            elif old[i] == "S" and rng.random() < risk:
                new[i] = "I"
        history.append(new)
        old = new
    return history
"""
COUNTS = """
def simulate(counts, beta, gamma, t, rng):
    S, I, R = counts
    now = 0
    times, history = [0], [[S, I, R]]
    while I > 0:
        a, b = beta * S * I, gamma * I
        total = a + b
        wait = rng.exponential(1 / total)
        now += wait
        if now > t: break
        if rng.random() < a / total:
            S, I = S - 1, I + 1
        else:
            I, R = I - 1, R + 1
        times.append(now)
        history.append([S, I, R])
    return times, history
"""
CLOCKS = """
def simulate(labels, beta, gamma, t, rng):
    state = list(labels)
    now = 0
    times, history = [0], [list(state)]
    while "I" in state:
        I = state.count("I")
        waits = []
        for x in state:
            if x == "S": waits.append(rng.exponential(1 / (beta * I)))
            elif x == "I": waits.append(rng.exponential(1 / gamma))
            else: waits.append(np.inf)
        k = waits.index(min(waits))
        now += waits[k]
        if now > t: break
        state[k] = "I" if state[k] == "S" else "R"
        times.append(now)
        history.append(list(state))
    return times, history
"""


def edited(source, *edits):
    """Make a function from the source, replacing each first text of a pair by the second."""
    for old, new in zip(edits[::2], edits[1::2]):
        assert old in source, old
        source = source.replace(old, new)
    namespace = {"np": np, "math": math, "random": random, "kept": [0]}
    exec(source, namespace)
    return namespace["simulate"]


def pair_by_pair(labels, p, generations, rng):
    """Strings, a draw for each pair, and no rows once it is over."""
    history = ["".join(labels)]
    while len(history) <= generations and (cases := history[-1].count("I")):
        history.append("".join("SI"[any(rng.random(cases) < p)] if x == "S" else "R" for x in history[-1]))
    return history


def by_binomial(labels, p, generations, rng):
    """Draw how many are infected and then who, in an array with a row for each person."""
    rows = [np.array(labels)]
    for _ in range(generations):
        well = np.flatnonzero(rows[-1] == "S")
        new = np.where(rows[-1] == "S", "S", "R")
        new[rng.permutation(well)[: rng.binomial(len(well), 1 - (1 - p) ** np.sum(rows[-1] == "I"))]] = "I"
        rows.append(new)
    return np.array(rows).T


def two_clocks(counts, beta, gamma, t, rng):
    """A clock for each kind of event, four separate arrays, and a last row at the end time."""
    rows, now, (S, I, R) = [], 0.0, counts
    while now < t:
        rows.append((now, S, I, R))
        infect, remove = (-math.log(1 - rng.random()) / x if x else math.inf for x in (beta * S * I, gamma * I))
        now += min(infect, remove)
        S, I, R = (S - 1, I + 1, R) if infect < remove else (S, I - 1, R + 1)
    return tuple(np.array([*rows, (t, *rows[-1][1:])]).T)


def by_queue(labels, beta, gamma, t, rng):
    """Schedule each case's removal and contacts when it begins; return (time, state) pairs."""
    state, queue = list(labels), []

    def begin(person, now):
        end = now + rng.exponential(1 / gamma)
        heapq.heappush(queue, (end, person, "I", "R"))
        for other, wait in enumerate(rng.exponential(1 / beta, len(state))):
            if now + wait < end:
                heapq.heappush(queue, (now + wait, other, "S", "I"))

    for person in [i for i, label in enumerate(labels) if label == "I"]:
        begin(person, 0)
    log = [(0, tuple(state))]
    while queue and queue[0][0] < t:
        now, person, old, new = heapq.heappop(queue)
        if state[person] == old:
            state[person] = new
            log.append((now, tuple(state)))
            if new == "I":
                begin(person, now)
    return log


def by_thresholds(labels, beta, gamma, t, rng):
    """Each person changes when the rate that they have been exposed to adds up to a threshold of their own."""
    state, left, times = np.array(labels), rng.exponential(size=len(labels)), [0.0]
    history = [state.copy()]
    while (state == "I").any():
        rates = np.where(state == "S", beta * (state == "I").sum(), gamma * (state == "I"))
        waits = np.where(rates > 0, left / np.maximum(rates, 1e-300), np.inf)
        k = waits.argmin()
        if times[-1] + waits[k] > t:
            break
        left -= rates * waits[k]
        left[k], state[k] = rng.exponential(), "I" if state[k] == "S" else "R"
        times.append(times[-1] + waits[k])
        history.append(state.copy())
    return np.array(times), history


DRAW, CHOOSE, RISK = "rng.exponential(1 / total)", "rng.random() < a / total", "1 - (1 - p) ** cases"
S_CLOCK, I_CLOCK = "rng.exponential(1 / (beta * I))", "rng.exponential(1 / gamma)"
START, LATE, RECORD = "    now = 0\n", "if now > t: break", "times.append(now)"

SOUND = {
    "generations": [edited(GENERATIONS), pair_by_pair, by_binomial],
    "counts": [
        edited(COUNTS),
        two_clocks,
        edited(COUNTS, "return times, history", "return dict(zip(times, history))"),
        # Uniformisation: a faster clock, at some of whose rings nothing happens.
        edited(
            COUNTS,
            *("total = a + b", "total = 2 * (a + b)"),
            *(CHOOSE, "(u := rng.random() * total) < a"),
            *("else:", "elif u < a + b:"),
        ),
        # One uniform number can serve twice, if it is stretched back over (0, 1) in between.
        edited(
            COUNTS,
            *(f"wait = {DRAW}", "u = rng.random() * total; wait = -math.log(u / a if u < a else (u - a) / b) / total"),
            *(CHOOSE, "u < a"),
        ),
    ],
    "clocks": [edited(CLOCKS), by_queue, by_thresholds],
}


def before_loop(line):
    return START, f"{START}    {line}\n"


_GENERATIONS = [
    ("p times I", RISK, "p * cases"),
    ("ignores I", RISK, "p"),
    ("ignores I", RISK, "p if cases else 0"),
    ("escape for infection", "< risk", "> risk"),
    ("p for 1 - p", RISK, "1 - p**cases"),
    ("all cases must infect", RISK, "p**cases"),
    ("times for power", RISK, "1 - (1 - p) * cases"),
    ("p as a rate", RISK, "1 - math.exp(-p * cases)"),
    ("divided by N", RISK, "1 - (1 - p / len(old)) ** cases"),
    ("divided by N", RISK, "1 - (1 - p) ** (cases / len(old))"),
    ("ignores p", RISK, "1 - 0.7**cases"),
    ("p as a percentage", RISK, "1 - (1 - p / 100) ** cases"),
    ("one infection for each case", "< risk", '< risk and new[:i].count("I") < cases'),
    ("records too often", "        history.append(new)", "            history.append(new)"),
    ("no history", "return history", "return history[-1]"),
    ("counts S", 'old.count("I")', 'old.count("S")'),
    ("counts everyone", 'old.count("I")', "len(old)"),
    ("counts R", 'old.count("I")', 'len(old) - old.count("S")'),
    ("stale count", 'old.count("I")', 'labels.count("I")'),
    ("updates in place", "< risk", '< 1 - (1 - p) ** new.count("I")'),
    ("updates in place", "< risk", '< 1 - (1 - p) ** sum("I" in pair for pair in zip(old, new))'),
    ("nobody infected", 'new[i] = "I"', 'new[i] == "I"'),
    ("one draw for all", "new = list(old)", "new = list(old); u = rng.random()", "rng.random() <", "u <"),
    ("one draw for every generation", "(labels)\n", "(labels); u = rng.random(99)\n", "rng.random() <", "u[i] <"),
    ("straight to R", "history.append(new)", 'new = ["R" if x == "I" else x for x in new]; history.append(new)'),
    ("cases not removed", 'new[i] = "R"', "pass"),
    ("impossible change", 'old[i] == "S" and ', ""),
    ("impossible change", 'new[i] = "R"', 'new[i] = "S"'),
    ("records one list", "new = list(old)", "new = old"),
    ("records one list", "new = list(old)", "new = old", "[list(old)]", "[old]"),
    ("records one list", "new = list(old)", "new = history[-1]", "append(new)", "append(list(new))"),
    ("changes the caller's list", "old = list(labels)", "old = labels", "new = list(old)", "new = old"),
    ("no starting state", "[list(old)]", "[]"),
    ("wrong length", "range(generations)", "range(generations - 1)"),
    ("wrong length", "range(generations)", "range(generations + 1)"),
    ("wrong length", "        old = new\n", "        old = new\n        return history\n"),
    ("wrong length", "        old = new\n", '        old = new\n        if "S" not in new: break\n'),
    ("never moves on", "        old = new\n", ""),
    ("skips a person", 'old[i] == "S" and', 'old[i] == "S" and i > 0 and'),
    ("ignores rng", "rng.random()", "random.random()"),
    ("always the same", "old = list(labels)", "old = list(labels); rng = np.random.default_rng(1)"),
]
_BOTH = [
    ("event after the end", LATE, "pass", "    return", "        if now > t: break\n    return"),
    ("event after the end", LATE, "if times[-1] >= t: break\n        now = min(now, t)"),
    ("event after the end", LATE, "if times[-1] > t: break"),
    ("compares the wait with the end", LATE, "if now - times[-1] > t: break"),
    ("compares the wait with the end", LATE, "pass",
     "    return", "        if times[-1] - times[-2] > t: break\n    return"),
    ("goes on after the end", LATE, "pass"),
    ("goes on after the end", LATE, "if now > 2: break"),
    ("draws again at the end", LATE, "if now > t:\n            now = times[-1]; kept.append(0)\n"
     "            if len(kept) % 4: continue\n            break"),
    ("waits for times", RECORD, "times.append(now - sum(times))"),
    ("records before the wait", RECORD, "times.append(before)", "now +=", "before = now; now +="),
    ("round times", RECORD, "times.append(math.floor(now * 1000) / 1000)"),
    ("only one event", "    return", "        return times, history\n    return"),
    ("stops early", LATE, "if now > t or len(times) > 100: break"),
    ("loses the last event", LATE,
     "if now > t:\n            if len(times) > 1: times.pop(); history.pop()\n            break"),
    ("results swapped", "return times, history", "return history, times"),
    ("ignores rng", "rng.exponential", "np.random.exponential"),
    ("always the same", *before_loop("rng = np.random.default_rng(2)")),
    ("infection ignores β", *before_loop("beta = 0.8")),
    ("removal ignores γ", *before_loop("gamma = 1.5")),
]  # fmt: skip
_COUNTS = [
    ("mean wait", DRAW, "1 / total"),
    ("rate for scale", DRAW, "rng.exponential(total)"),
    ("rate for scale", DRAW, "-math.log(rng.random()) * total"),
    ("one draw used twice", DRAW, "-math.log(u := rng.random()) / total", CHOOSE, "u < a / total"),
    ("one draw used twice", DRAW, "-math.log(1 - (u := rng.random())) / total", CHOOSE, "u < a / total"),
    ("one draw used twice", *before_loop("u = rng.random()"), DRAW, "-math.log(u) / total",
     CHOOSE, "(u := rng.random()) < a / total"),
    ("stale rates", "beta * S * I, gamma * I", "beta * counts[0] * counts[1], gamma * counts[1]"),
    ("stale rates", "beta * S * I", "beta * counts[0] * I"),
    ("stale rates", "gamma * I", "gamma * counts[1]"),
    ("stale rates", "total = a + b", "total = (beta * counts[0] + gamma) * counts[1]"),
    ("one draw for every wait", *before_loop("e = rng.exponential()"), DRAW, "e / total"),
    ("one draw for every choice", *before_loop("u = rng.random()"), CHOOSE, "u < a / total"),
    ("uniform waits", DRAW, "rng.random() / total"),
    ("uniform waits", DRAW, "rng.uniform(0, 2 / total)"),
    ("waits not exponential", DRAW, "abs(rng.normal(1 / total, 0.3 / total))"),
    ("waits added", DRAW, "(rng.exponential(1 / a) if a else 0) + rng.exponential(1 / b)"),
    ("waits scaled", DRAW, "-math.log10(rng.random()) / total"),
    ("waits scaled", DRAW, "rng.exponential(1.2 / total)"),
    ("negative waits", DRAW, "math.log(rng.random()) / total"),
    ("round times", DRAW, "0.01"),
    ("wait ignores removal", DRAW, "rng.exponential(1 / a)"),
    ("wait ignores infection", DRAW, "rng.exponential(1 / b)"),
    ("wait ignores the rates", DRAW, "rng.exponential()"),
    ("waits scaled", DRAW, "rng.exponential(1 / (a if (u := a > rng.random() * total) else b))",
     CHOOSE, "u"),
    ("brackets", DRAW, "rng.exponential(1 / a + b)"),
    ("events swapped", "< a / total", "> a / total"),
    ("events swapped", "< a / total", "< b / total"),
    ("even choice", "a / total:", "0.5:"),
    ("larger rate wins", CHOOSE, "a > b"),
    ("rate for chance", "a / total:", "a:"),
    ("one kind only", "a / total:", "a / a + b:"),
    ("ratio for share", "a / total:", "a / b:"),
    ("choice ignores the counts", "a / total:", "beta / (beta + gamma):"),
    ("second draw for the choice", "else:", "elif rng.random() < b / total:"),
    ("two events at once", "else:", "if rng.random() < b / total:"),
    ("infection divided by N", "beta * S * I", "beta * S * I / (S + I + R)"),
    ("infection without I", "beta * S * I", "beta * S"),
    ("parameters swapped", *before_loop("beta, gamma = gamma, beta")),
    ("even choice", "a / total:", "0.5:", DRAW, "-math.log(rng.random()) / total"),
    ("infection without S", "beta * S * I", "beta * I"),
    ("removal without I", "gamma * I", "gamma"),
    ("removal divided by γ", "gamma * I", "I / gamma"),
    ("wrong rate of infection", "beta * S * I", "1.33 * beta * S * I"),
    ("wrong rate of removal", "gamma * I", "1.15 * gamma * I"),
    ("total changes", "I - 1, R + 1", "I - 1, R"),
    ("recovers to S", "I, R = I - 1, R + 1", "I, S = I - 1, S + 1"),
    ("wrong starting state", *before_loop("R = 0")),
    ("no starting state", "[0], [[S, I, R]]", "[], []"),
    ("crashes at extinction", "while I > 0", "while now < t"),
    ("crashes at extinction", "while I > 0:", "while now < t:\n        if I == 0: continue"),
    ("stops without susceptibles", "while I > 0", "while I > 0 and S > 0"),
    ("stops early", "while I > 0", "while I > 1"),
    ("records before the change", "        history.append([S, I, R])\n", "",
     LATE, LATE + "\n        history.append([S, I, R])"),
    ("keeps earlier results", "times, history = [0],", "times, history = kept,"),
]  # fmt: skip
_CLOCKS = [
    ("no infection", 'state[k] = "I" if state[k] == "S" else "R"', 'state[k] = "S" if state[k] == "S" else "R"'),
    ("rate for scale", "1 / (beta * I)", "beta * I", "1 / gamma", "gamma"),
    ("rate for scale", "1 / (beta * I)", "beta * I"),
    ("rate for scale", "1 / gamma", "gamma"),
    ("mean wait", "rng.exponential", ""),
    ("mean wait", I_CLOCK, "1 / gamma"),
    ("mean wait", S_CLOCK, "1 / (beta * I)"),
    ("uniform waits", "rng.exponential", "rng.random() * "),
    ("slowest clock", "min(waits)", "max(w for w in waits if w < np.inf)"),
    ("slowest clock", "min(waits)", "max(waits)"),
    ("waits added", "now += waits[k]", "now += sum(w for w in waits if w < np.inf)"),
    ("first in line", "waits = []", "waits = []; e = rng.exponential()", "rng.exponential(1", "e * (1"),
    ("infection without I", "(beta * I)", "beta"),
    ("infection divided by I", "(beta * I)", "beta * I"),
    ("infection with extra S", "(beta * I)", '(beta * I * state.count("S"))'),
    ("infection divided by N", "(beta * I)", "(beta * I / len(state))"),
    ("infection counts R", 'state.count("I")', 'len(state) - state.count("S")'),
    ("removal with extra I", "1 / gamma", "1 / (gamma * I)"),
    ("stale rates", 'state.count("I")', 'labels.count("I")'),
    ("carried over", *before_loop("old = {}"), "k = waits.index",
     "waits = [old.setdefault((i, state[i]), w) for i, w in enumerate(waits)]\n        k = waits.index"),
    ("first in line", LATE, LATE + "\n        k = state.index(state[k])"),
    ("choice ignores the rates", LATE, LATE + '\n        k = rng.choice([i for i, x in enumerate(state) if x != "R"])'),
    ("positions do not match", "else: waits.append(np.inf)", ""),
    ("crashes with removed people", "waits.append(np.inf)", "waits.append(0)"),
    ("two events at once", 'state[k] = "I" if state[k] == "S" else "R"', 'state[k] = "R"'),
    ("several events at once", RECORD,
     'state = ["R" if x == y == "I" and w < t else x for x, y, w in zip(state, history[-1], waits)]; ' + RECORD),
    ("records one list", "history.append(list(state))", "history.append(state)"),
    ("records one list", "[list(state)]", "[state]"),
    ("changes the caller's list", "state = list(labels)", "state = labels"),
    ("crashes at extinction", 'while "I" in state', "while now < t"),
]  # fmt: skip
FAULTY = {
    kind: [(name, edited(source, *edits)) for name, *edits in faults]
    for kind, source, faults in [
        ("generations", GENERATIONS, _GENERATIONS),
        ("counts", COUNTS, _COUNTS + _BOTH),
        ("clocks", CLOCKS, _CLOCKS + _BOTH),
    ]
}
