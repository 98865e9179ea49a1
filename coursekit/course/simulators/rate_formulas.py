"""Work out which formulas a simulator uses for its rates, its mean wait and its choice, from many first events."""

from itertools import product

import numpy as np
from scipy.special import chdtrc, xlogy

from .evidence import Column, Tally, fits, refutes
from .steps import Steps, choice_tallies
from .trial import CHOICE, RATES, WAITS, Fault

_SCALE = (
    "Higher rates make your waits longer, but they should make them shorter. `rng.exponential` wants the scale, which "
    "is the mean wait, not the rate."
)
_FACTORS = ("β", "γ", "S", "I", "N", "I + R")
_POWERS = np.array(list(product((-1, 0, 1, 2), repeat=len(_FACTORS))))
_RIGHT = {"infection": (1, 0, 1, 1, 0, 0), "removal": (0, 1, 0, 1, 0, 0)}


class _Counts:
    """For each start, the time spent waiting, and the values of the factors that a rate could be made of."""

    def __init__(self, steps: Steps) -> None:
        self.groups = steps.by_setting()
        self.time = self.sums(np.minimum(steps.wait, steps.room))
        columns = (steps.beta, steps.gamma, steps.S, steps.I, steps.S + steps.I + steps.R, steps.I + steps.R)
        self.factors = np.array([self.values(column) for column in columns])

    def sums(self, column: Column) -> Column:
        return np.array([column[group].sum() for group in self.groups])

    def values(self, column: Column) -> Column:
        return np.array([column[group][0] for group in self.groups], dtype=float)

    def agreement(self, events: Column, rates: Column) -> Column:
        """Return the p-value of the Poisson deviance, for one set of rates or for a row of sets."""
        expected = rates * self.time
        deviance = 2 * (xlogy(events, events / expected) - events + expected).sum(axis=-1)
        return np.asarray(chdtrc(len(events), np.maximum(deviance, 0)))

    def agrees(self, events: Column, rates: Column) -> bool:
        return bool(self.agreement(events, rates) > 1e-5)

    def multiple(self, events: Column, rates: Column) -> float | None:
        """Return the constant by which these rates must be multiplied to agree, if there is one."""
        factor = float(events.sum() / (rates * self.time).sum())
        return factor if factor and self.agreement(events, factor * rates) > 1e-3 else None


def rate_fault(steps: Steps, people: bool) -> Fault | None:
    """Of the total rate, the choice, and the two single rates, see which are still right, and explain the rest."""
    counts, (a, b) = _Counts(steps), steps.rates
    everything = counts.sums(steps.happened)
    events = {"infection": counts.sums(steps.infection), "removal": everything - counts.sums(steps.infection)}
    choices = choice_tallies(steps, a / (a + b), [steps.order == 0, *counts.groups])
    waits_right, choice_right = counts.agreement(everything, counts.values(a + b)) > 1e-7, not refutes(choices)
    if waits_right and choice_right:
        return None
    right = {"infection": counts.values(a), "removal": counts.values(b)}
    wrong = [kind for kind in events if not counts.agrees(events[kind], right[kind])]
    if choice_right and len(wrong) == 1 and _both_scaled(counts, events, right, wrong[0]):
        wrong = list(events)
    if choice_right and len(wrong) != 1 and (fault := _wait_fault(counts, everything)):
        return fault
    if waits_right and len(wrong) != 1:
        return _choice_fault(steps, counts.groups, choices, people)
    if len(wrong) == 1 and counts.agrees(events[wrong[0]], right[wrong[0]] ** 2 / counts.values(a + b)):
        return Fault(
            CHOICE,
            "second draw for the choice",
            f"Some of your {wrong[0]}s are lost, as if a second random number had to agree with the first. One draw "
            "decides the choice: if the event is not of one kind, it is of the other.",
        )
    beta, gamma, S, I = counts.factors[:4]
    if counts.agrees(events["infection"], gamma * S * I) and counts.agrees(events["removal"], beta * I):
        return Fault(RATES, "parameters swapped", "You use γ for infection and β for removal. They are swapped.")
    found = [_formula(counts, events[kind], kind, people) for kind in wrong]
    if found and all(found):
        names, sentences = zip(*dict.fromkeys(filter(None, found)))
        return Fault(WAITS if names == ("rate for scale",) else RATES, " and ".join(names), " ".join(sentences))
    if len(wrong) == 1:
        (kind,) = wrong
        if not events[kind].any():
            advice = (
                f"No {kind} ever happens. Check that its branch can be reached, that it changes the state (with `=`, "
                "not `==`), and that its rate is not zero."
            )
            return Fault("", f"no {kind}", advice)
        ratios = events[kind] / counts.time / right[kind]
        how = "too high" if ratios.min() > 0.9 else "too low" if ratios.max() < 1.1 else "wrong"
        advice = f"Your rate of {kind} is {how}, while the other rate is right. Compare it with the question."
        return Fault(RATES, f"wrong rate of {kind}", advice)
    if choice_right:
        advice = "You choose the events with the right chances, but the mean wait is not 1 divided by the total rate."
        return Fault(WAITS, "wrong mean wait", advice)
    return _wait_fault(counts, everything, any_multiple=False) or Fault(
        "",
        "wrong rates",
        "From the first event on, both the waits and the choice of event are wrong. Both are made from the rates, so "
        "compare your two rates with the question, and then check the mean wait that you make from them.",
    )


def _both_scaled(counts: _Counts, events: dict[str, Column], right: dict[str, Column], suspect: str) -> bool:
    """Say whether one factor on both rates explains the counts at least as well as a factor on the suspect alone."""
    seen = {kind: events[kind].sum() for kind in events}
    expected = {kind: (right[kind] * counts.time).sum() for kind in events}

    def gain(found: float, wanted: float) -> float:
        return float(xlogy(found, found / wanted) - found + wanted)

    return gain(sum(seen.values()), sum(expected.values())) >= gain(seen[suspect], expected[suspect])


def _wait_fault(counts: _Counts, events: Column, any_multiple: bool = True) -> Fault | None:
    beta, gamma, S, I = counts.factors[:4]
    a, b = beta * S * I, gamma * I
    whole = "The wait is for the next event of either kind, so it needs the total rate."
    brackets = "Your mean wait divides by only a part of the total rate. Put the whole total in brackets."
    for rate, name, advice in [
        (1 / (a + b), "rate for scale", _SCALE),
        (a, "wait ignores removal", f"Your waits depend on the rate of infection alone. {whole}"),
        (b, "wait ignores infection", f"Your waits depend on the rate of removal alone. {whole}"),
        (1 / (1 / a + 1 / b), "means added", f"You add two mean waits, but it is the rates that add. {whole}"),
        *((1 / mean, "brackets", brackets) for mean in (1 / a + b, 1 / b + a, S * I / beta + b, I / gamma + a)),
        ((a + b) / I, "wait ignores I", f"Your waits do not become shorter when there are more cases. {whole}"),
    ]:
        if counts.agrees(events, rate):
            return Fault(WAITS, name, advice)
    if not any_multiple:
        return None
    if counts.multiple(events, np.ones(len(events))):
        return Fault(WAITS, "wait ignores the rates", f"Your mean wait is the same whatever the rates are. {whole}")
    if factor := counts.multiple(events, a + b):
        advice = f"Your waits are about {1 / factor:.2g} times as long as they should be, whatever the rates are."
        if abs(factor / np.log(10) - 1) < 0.08:
            advice += " A logarithm to base 10, in place of the natural logarithm, has this effect."
        if abs(factor / 0.5 - 1) < 0.1:
            advice += (
                " That happens if the clock moves on by two waits for each event, or if you choose the event and then "
                "wait at its own rate."
            )
        return Fault(WAITS, "waits scaled", advice)
    return None


def _choice_fault(steps: Steps, groups: list[Column], right: list[Tally], people: bool) -> Fault:
    a, b = steps.rates
    beta, gamma, S, I = steps.beta, steps.gamma, steps.S, steps.I
    raw = "You compare the random number with a rate. A rate is not a chance, and it can be larger than 1."
    ratio = "You divide one rate by the other rate, and not by the total."
    per_person = [beta / (beta + gamma), beta * I / (beta * I + gamma)]
    explanations = [
        ([b / (a + b)], "events swapped", "You choose an infection with the chance of a removal. Is a test reversed?"),
        ([0 * a + 0.5], "even choice", "You choose each kind of event half of the time, whatever the rates are."),
        ([a > b], "larger rate wins", "The event with the larger rate always happens, so chance plays no part."),
        (
            [0 * a, 0 * a + 1],
            "one kind only",
            "You always choose the same kind of event. Print the chance that you use, and check its brackets.",
        ),
        ([a, 1 - b], "rate for chance", raw),
        ([a / b, 1 - b / a], "ratio for share", ratio),
        (per_person, "choice ignores the counts", "Your choice leaves out how many people each event could happen to."),
        ([S / (S + I)], "choice ignores the rates", "You choose any S or I with equal chance, whatever their rate."),
    ]
    rule = "The clock that rings first decides the event." if people else "An event's chance is its share of the total."
    groups = [steps.order == 0, *groups]
    for shares, name, advice in explanations:
        if any(fits(choice_tallies(steps, np.clip(share * 1.0, 0, 1), groups)) for share in shares):
            return Fault(CHOICE, name, f"Your waits are right. {advice} {rule}")
    worst = max(right[1:], key=Tally.log_odds)
    return Fault(CHOICE, "wrong choice", f"Your waits are right, but you chose an infection in {worst}. {rule}")


def _formula(counts: _Counts, events: Column, kind: str, people: bool) -> tuple[str, str] | None:
    """Find the one product of powers, nearest to the right one, that explains a rate. Name it and describe it."""
    right, rates = np.array(_RIGHT[kind]), np.exp(_POWERS @ np.log(counts.factors))
    # With a clock for each person, the number of clocks stays right when the rate of each is turned upside down.
    owners = np.array(_FACTORS) == ("S" if kind == "infection" else "I")
    upside_down = [np.where(owners & people, right, -right), -right]
    if any(counts.agrees(events, np.exp(powers @ np.log(counts.factors))) for powers in upside_down):
        return ("rate for scale", _SCALE) if events.any() else None
    changes = (right != _POWERS).sum(axis=1)
    possible = (counts.agreement(events, rates) > 1e-5) & (changes <= 2) & events.any()
    if possible.any() and len(nearest := _POWERS[possible & (changes == changes[possible].min())]) == 1:
        return _describe(kind, right, nearest[0], people)
    parameter = "β" if kind == "infection" else "γ"
    if counts.multiple(events, np.exp(np.r_[0, 0, right[2:]] @ np.log(counts.factors))):
        return f"{kind} ignores {parameter}", f"Your rate of {kind} does not change with {parameter}. Use the argument."
    return None


def _describe(kind: str, right: Column, found: Column, people: bool) -> tuple[str, str]:
    if found[5] == 1 and found[3] == 0:
        return f"{kind} counts R", f"Your rate of {kind} counts the removed people as well as the infectious."
    names, phrases = [], []
    for factor, wanted, power in zip(_FACTORS, right, found):
        if power == wanted:
            continue
        if power < 0:
            names.append(f"divided by {factor}")
            phrases.append(f"is divided by {factor}" + (" where it should be multiplied by it" if wanted else ""))
        elif power < wanted:
            names.append(f"without {factor}")
            phrases.append(f"does not grow with {factor}")
        else:
            names.append(f"with extra {factor}")
            phrases.append(f"is multiplied by {factor}" + (" once too often" if wanted else ", which it should not be"))
    advice = f"Your total rate of {kind} {', and it '.join(phrases)}."
    if found[4] < 0:
        advice += " N is the size of the population. This β is for one pair of people, so it needs no such division."
    elif ((found < 0) & (right > 0)).any():
        advice += " In the mean wait, is the whole rate in brackets?"
    elif people and (found[2:4] != right[2:4]).any():
        advice += " That total adds up one clock for each person, so check one person's rate, and who gets a clock."
    return f"{kind} {' and '.join(names)}", advice
