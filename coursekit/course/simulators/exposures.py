"""Work out which chance of infection a Reed-Frost simulator uses, from the fate of each susceptible person."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...stochastic.histories import Row
from .evidence import Column, Tally, fits
from .trial import BOOKS, DRAWS, RISK, Fault

_IN_PLACE = (
    "Your labels are changed in place while you are still counting the cases. Everyone changes at the same moment, so "
    "count the cases once, before anyone changes, and build the next generation as a new list."
)
_ESCAPE = "Start from the chance of escaping every case."


@dataclass
class Exposures:
    """A row for each susceptible person in each generation, with what was known when their turn in the list came."""

    setting: Column
    p: Column
    generation: Column
    place: Column  # among the susceptible, from 0
    S: Column
    I: Column
    R: Column
    first_I: Column
    first_R: Column
    previous_I: Column
    most_I: Column  # in any earlier generation
    cases_ahead: Column  # earlier in the list
    infected_ahead: Column
    infected: Column

    @classmethod
    def of(cls, seen: Sequence[Sequence[list[Row]]], chances: Sequence[float]) -> "Exposures":
        parts = [_columns(k, p, np.array(group)) for k, (group, p) in enumerate(zip(seen, chances))]
        return cls(*map(np.concatenate, zip(*parts)))

    @property
    def risk(self) -> Column:
        return np.asarray(1 - (1 - self.p) ** self.I)

    def tallies(self, risk: Column, among: Column | bool = True) -> list[Tally]:
        everyone, later = self.place >= 0, self.generation > 0
        follows = np.roll(self.infected, 1) & (self.place > 0)
        groups = [everyone, later, ~later, self.place == 0, self.place == self.S - 1, follows, ~follows]
        groups += [self.infected_ahead == 0, self.infected_ahead >= self.I, self.cases_ahead == 0]
        groups += [self.I == 1, self.I == 2, self.I > 2, *(self.setting == k for k in np.unique(self.setting))]
        return [Tally.of(self.infected, risk, group & among & (self.I > 0)) for group in groups]


def _columns(setting: int, p: float, labels: Column) -> list[Column]:
    """`labels` has an axis for the realisation, the generation and the person."""
    old, new = labels[:, :-1], labels[:, 1:]
    well, ill = old == "S", old == "I"
    infected = well & (new == "I")
    S, I, R = ((old == label).sum(axis=2, keepdims=True) for label in "SIR")
    previous = np.concatenate((I[:, :1], I[:, :-1]), axis=1)
    generation = np.arange(old.shape[1])[:, None]
    most = np.where(generation > 0, np.maximum.accumulate(previous, axis=1), 0)
    place, cases_ahead, infected_ahead = (flags.cumsum(axis=2) - flags for flags in (well, ill, infected))
    columns = (setting, p, generation, place, S, I, R, I[:, :1], R[:, :1], previous, most, cases_ahead, infected_ahead)
    return [np.broadcast_to(column, old.shape)[well] for column in (*columns, infected)]


def risk_fault(seen: Exposures) -> Fault:
    """Return the explanation that makes the fates likeliest, if it also agrees with them. Otherwise say what is off."""
    exposed = seen.I > 0

    def log_likelihood(risk: Column) -> float:
        return float(np.log(np.where(seen.infected, risk, 1 - risk)[exposed].clip(1e-9)).sum())

    candidates = [(np.clip(risk, 0, 1), fault) for risk, fault in _explanations(seen)]
    risk, fault = max(candidates, key=lambda each: log_likelihood(each[0]))
    if fits(seen.tallies(risk)):
        return fault
    first = seen.generation == 0
    if fits(seen.tallies(seen.risk, first)):
        return Fault(
            RISK,
            "wrong after the first generation",
            "Your first generation is right, but the later ones are not. In each generation, count the cases and draw "
            "the random numbers again, from the latest labels.",
        )
    if not seen.infected[exposed & (seen.infected_ahead >= seen.I)].any():
        advice = "You never have more new cases than old ones. One case can infect several people in a generation."
        return Fault(RISK, "one infection for each case", advice)
    ends = [exposed & (seen.S > 1) & (seen.place == place) for place in (0, seen.S - 1)]
    if sum(not seen.infected[end].any() for end in ends) == 1:
        advice = "A person at one end of the list is never infected. Does your loop visit every person?"
        return Fault(BOOKS, "skips a person", advice)
    first_in_list, last_in_list = (seen.infected[end].mean() for end in ends)
    if abs(first_in_list - last_in_list) > 0.1:
        advice = "A person's risk depends on their place in the list. Every susceptible person must have the same risk."
        return Fault(BOOKS, "risk depends on the place", advice)
    groups = {
        f"With p={seen.p[group][0]:g} and I = {seen.I[group][0]}": Tally.of(seen.infected, seen.risk, group)
        for group in (first & (seen.setting == k) for k in np.unique(seen.setting))
    }
    check = "Print the chance that you use, and check that you compare it with a new `rng.random()`."
    where = max(groups, key=lambda label: groups[label].log_odds())
    return Fault(RISK, "wrong risk", f"{where}, a susceptible person was infected in {groups[where]}. {check}")


def _explanations(seen: Exposures) -> Iterator[tuple[Column, Fault]]:
    """Change one thing at a time: the formula, who is counted as a case, or how the draws are shared."""
    p, I, N = seen.p, seen.I, seen.S + seen.I + seen.R
    alone = seen.infected[I == 1].mean() if (I == 1).any() else 0
    for risk, name, advice in [
        (p * I, "p times I", "Your chance looks like p × I. That counts twice a person whom two cases would infect."),
        (p, "ignores I", "Your chance is p, however many cases there are, as if only one had a try."),
        (1 - p**I, "p for 1 - p", "Your chance looks like `1 - p**I`, as if p were the chance of escaping one case."),
        (
            p**I,
            "all cases must infect",
            "Your chance looks like `p**I`, as if every case had to infect a person, but one is enough. A misplaced "
            "bracket can also give this.",
        ),
        (
            1 - (1 - p) * I,
            "times for power",
            "You multiply the chance of escape by I, but repeated escapes need a power.",
        ),
        (-np.expm1(-p * I), "p as a rate", "You treat p as a rate, inside an exponential. Here p is already a chance."),
        (1 - (1 - p / N) ** I, "divided by N", "You divide by the size of the group, but p is for one pair of people."),
        (1 - (1 - p) ** (I / N), "divided by N", "You use the share who are infectious, but their number is needed."),
        (p * I / N, "divided by N", "Your chance looks like p × I divided by the size of the group."),
    ]:
        yield risk, Fault(RISK, name, f"{advice} {_ESCAPE}")
    advice = (
        "You infect people with the chance that they escape. Either you do not turn that chance into its opposite, or "
        "your comparison with the random number is reversed."
    )
    yield (1 - p) ** I, Fault(RISK, "escape for infection", advice)
    advice = "Your chance is 100 times too small. `p` is already a chance from 0 to 1, not a percentage."
    yield 1 - (1 - p / 100) ** I, Fault(RISK, "p as a percentage", advice)
    for fixed in (max(alone, 0.05), 0.3):
        yield 1 - (1 - fixed) ** I, Fault(RISK, "ignores p", "Your chance does not change with `p`. Use the argument.")
    recount = "Count the cases again in each generation, from the latest labels."
    only_I = "Only those who are infectious now can infect."
    for cases, part, name, advice in [
        (seen.S, RISK, "counts S", f"Your chance grows with the number of susceptible people. {only_I}"),
        (N, RISK, "counts everyone", f"You count everyone as a case. {only_I}"),
        (I + seen.R, RISK, "counts R", f"You count removed people as cases. {only_I}"),
        (I + seen.R - seen.first_R, RISK, "counts R", f"You still count the cases of earlier generations. {only_I}"),
        (I + 1, RISK, "one case too many", "You count one case more than there are."),
        (I - 1, RISK, "one case too few", "You count one case fewer than there are."),
        (seen.first_I, RISK, "stale count", f"You use the number of cases at the start in every generation. {recount}"),
        (seen.previous_I, RISK, "stale count", f"You use the number of cases of the generation before. {recount}"),
        (I + seen.infected_ahead, BOOKS, "updates in place", f"New cases infect in their own generation. {_IN_PLACE}"),
        (I - seen.cases_ahead, BOOKS, "updates in place", f"Cases are removed before they can infect. {_IN_PLACE}"),
        (
            I + seen.infected_ahead - seen.cases_ahead,
            BOOKS,
            "updates in place",
            f"A person's risk depends on their place in the list. {_IN_PLACE}",
        ),
        (
            0 * I,
            "",
            "nobody infected",
            "Nobody is ever infected. Either the cases are removed before you count them, or your chance is not above "
            'zero, or the label "I" is never stored. Print the number of cases and the chance in the first generation.',
        ),
    ]:
        yield 1 - (1 - p) ** cases, Fault(part, name, advice)
    advice = "In a generation, either everyone is infected or nobody is. Draw a new number for each person."
    yield np.where(seen.place == 0, seen.risk, seen.infected_ahead > 0), Fault(DRAWS, "one draw for all", advice)
    advice = "Each person keeps one random number for the whole outbreak. Draw a new one in each generation."
    yield 1 - (1 - p) ** (I - seen.most_I), Fault(DRAWS, "one draw for every generation", advice)
