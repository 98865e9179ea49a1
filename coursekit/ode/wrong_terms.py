"""Set the terms of a student's equation against a model's flows, and say what is wrong with those that differ.

No message writes out a right rate.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from ..core.evaluate import evaluate
from ..core.model import Model
from ..core.slips import Slip, slips
from ..core.structure import Flow
from ..core.tracing import FUNCTIONS, Term, as_term
from .rates import Array

# Matching tries sets of terms, so a longer equation is compared as a whole.
_MOST_TERMS = 12


class Finding(NamedTuple):
    """`text` follows "In dS/dt, "; `cause` names the slip in a few words."""

    text: str
    cause: str


class Expected(NamedTuple):
    """A flow with its rate as it enters one equation: negative for an outflow."""

    flow: Flow
    rate: Term


def flow_terms(model: Model, symbols: Mapping[str, Term]) -> list[Term]:
    """The rate of each flow, with named formulas written out."""
    known = dict(symbols)
    for name, tree in model.structure.formulas.items():
        known[name] = as_term(evaluate(tree, known, FUNCTIONS))
    return [as_term(evaluate(flow.rate, known, FUNCTIONS)) for flow in model.structure.flows]


def expected_in(compartment: str, flows: Sequence[Flow], rates: Sequence[Term]) -> list[Expected]:
    return [
        Expected(flow, rate if flow.target == compartment else -rate)
        for flow, rate in zip(flows, rates)
        if compartment in (flow.source, flow.target)
    ]


def total(terms: Sequence[Term]) -> Term:
    return terms[0] if len(terms) == 1 else Term("sum", parts=terms) if terms else as_term(0)


def _same(a: Array, b: Array, tolerance: float = 1e-8) -> bool:
    return bool((np.abs(a - b) <= tolerance * np.abs(b)).all())


def _signed_terms(term: Term) -> list[Term]:
    if term.kind == "sum":
        return [inner for part in term.parts for inner in _signed_terms(part)]
    if term.kind == "negate":
        return [-inner for inner in _signed_terms(term.parts[0])]
    return [term] if np.any(term.value) else []


def _multiplied_out(term: Term) -> Iterator[list[Term]]:
    """Each way to open one bracket: -(a + b)*S gives -a*S and -b*S."""
    if term.kind == "negate":
        yield from ([-piece for piece in pieces] for pieces in _multiplied_out(term.parts[0]))
    elif term.kind == "product":
        for i, factor in enumerate(term.parts):
            if factor.kind == "sum":
                before, after = term.parts[:i], term.parts[i + 1 :]
                yield [_product([*before, piece, *after]) for piece in _signed_terms(factor)]


def _product(factors: Sequence[Term]) -> Term:
    result = factors[0]
    for factor in factors[1:]:
        result = result * factor
    return result


def _cancel(terms: list[Term], flows: list[Expected]) -> tuple[list[Term], list[Expected]]:
    """Take away the terms that are right, with their flows, however the student has grouped them."""
    for term_count, flow_count in [*product((1, 2, 3, 4), (1, 2)), (1, 3), (1, 4), (2, 3)]:
        for some, theirs in product(combinations(terms, term_count), combinations(flows, flow_count)):
            if _same(total(some).value, total([flow.rate for flow in theirs]).value):
                return _cancel([t for t in terms if t not in some], [f for f in flows if f not in theirs])
    for term in terms:
        for pieces in _multiplied_out(term):
            found = sum(any(_same(abs(piece.value), abs(flow.rate.value)) for flow in flows) for piece in pieces)
            # In (1 - p)*beta*S*I, the bracket is a share of one flow, unless both of its pieces are flows.
            is_share = any(part.kind == "sum" and part.parts[0].text == "1" for part in term.walk())
            if found > 1 or (found and not is_share):
                return _cancel([t for t in terms if t is not term] + pieces, flows)
    return terms, flows


@dataclass
class Equations:
    """A model's flows as terms over some test cases. `symbols` has one for each name, under the student's spelling."""

    model: Model
    symbols: Mapping[str, Term]

    def __post_init__(self) -> None:
        self.rates = flow_terms(self.model, self.symbols)
        self.population = total([self.symbols[name] for name in self.model.compartments])

    def findings(self, compartment: str, written: Term | None, got: Array) -> list[Finding]:
        """Explain one wrong equation. `written` is None if the student's function could not be traced."""
        flows = expected_in(compartment, self.model.structure.flows, self.rates)
        terms = _signed_terms(written) if written else []
        if written and max(len(terms), len(flows)) <= _MOST_TERMS:
            return self._one_term_too_many(compartment, terms, flows) or self._paired(
                compartment, *_cancel(terms, flows)
            )
        error = got - sum(flow.rate.value for flow in flows)
        for flow in flows:
            if _same(-error, flow.rate.value):
                return self._paired(compartment, [], [flow])
        unread = [(flow, Term("result", value=error + flow.rate.value)) for flow in flows]
        for flow, term in unread:
            if finding := self._one_slip(term, flow):
                return [finding]
        if stray := self._other_flow(compartment, Term("result", value=error)):
            return [stray]
        if not flows:
            return [Finding(f"the result is not zero, but no flow enters or leaves {compartment}.", "extra flow")]
        routes = " and ".join(_named(flow.flow) for flow in flows)
        return [Finding(f"the terms must stand for {routes}. Check the names, signs and brackets in each.", "other")]

    def _one_term_too_many(self, compartment: str, terms: list[Term], flows: list[Expected]) -> list[Finding]:
        """If the other terms are right together, none of them may be blamed for lacking what this term repeats."""
        right = total([flow.rate for flow in flows]).value
        for term in terms:
            others = total([other for other in terms if other is not term])
            if _same(others.value, right) and (stray := self._other_flow(compartment, term)):
                return [stray]
        return []

    def _paired(self, compartment: str, terms: list[Term], flows: list[Expected]) -> list[Finding]:
        """Give each wrong term to the flow that it stands for."""

        def without(some: Sequence[Term], flow: Expected | None = None) -> list[Finding]:
            return self._paired(compartment, [t for t in terms if t not in some], [f for f in flows if f is not flow])

        # Lost brackets turn one term into several, so the largest sets come first.
        for count in range(min(len(terms), 4), 0, -1):
            options = []
            for some, flow in product(combinations(terms, count), flows):
                if finding := self._one_slip(total(some), flow):
                    is_reversed = (some[0].kind == "negate") != (flow.rate.kind == "negate")
                    options.append((is_reversed and finding.cause != "sign", finding, some, flow))
            if options:
                _, finding, some, flow = min(options, key=lambda option: option[0])
                return [finding, *without(some, flow)]
        for term in terms:
            if stray := self._other_flow(compartment, term):
                return [stray, *without([term])]
        if len(flows) > len(terms):
            for term in terms:
                for pieces in _multiplied_out(term):
                    if all(any(self._one_slip(piece, flow) for flow in flows) for piece in pieces):
                        return self._paired(compartment, *_cancel([t for t in terms if t is not term] + pieces, flows))
        for term, flow in sorted(product(terms, flows), key=lambda pair: -len(pair[0].names & pair[1].rate.names)):
            if term.names & flow.rate.names or len(terms) == len(flows) == 1:
                some = tuple(terms) if len(flows) == 1 and term.names < flow.rate.names else (term,)
                return [self._several_slips(total(some), flow), *without(some, flow)]
        strays = [f"{_quoted(term)} stands for no flow that this model has there." for term in terms]
        missing = [f"{_named(flow.flow)} is missing." for flow in flows]
        return [Finding(text, "extra flow") for text in strays] + [Finding(text, "missing flow") for text in missing]

    def _other_flow(self, compartment: str, term: Term) -> Finding | None:
        for flow, rate in zip(self.model.structure.flows, self.rates):
            if _same(abs(term.value), abs(rate.value)):
                if compartment in (flow.source, flow.target):
                    if (term.value * rate.value * (1 if compartment == flow.target else -1) < 0).all():
                        text = f"{_quoted(term)} takes {_named(flow)} back, so that it does not count."
                        return Finding(text, "flow cancelled")
                    text = f"{_quoted(term)} is {_named(flow)}, but your other terms include that flow already."
                    advice = "To count it only once, remove a term, or give a term the factor that it lacks."
                    return Finding(f"{text} {advice}", "flow counted twice")
                text = f"{_quoted(term)} is {_named(flow)}, which does not touch {compartment}."
                return Finding(text, "flow in the wrong equation")
        return None

    def _one_slip(self, term: Term, expected: Expected) -> Finding | None:
        spelt = {symbol.text: symbol for symbol in self.symbols.values()}
        numbers = [part for part in term.walk() if part.kind == "number" and part.text != "1"]
        others = [spelt[name] for name in sorted(term.names)] if term.kind != "result" else list(spelt.values())
        others += [*numbers, *(part for part in term.walk() if part.kind == "sum" and part is not term)]
        forms = [expected.rate]
        if term.kind == "sum":  # the student may have multiplied a bracket out
            forms += map(total, _multiplied_out(expected.rate))
        candidates = (slip for form in forms for slip in slips(form, [*others, self.population]))
        fitting = [slip for slip in candidates if _same(term.value, slip.result.value)]
        if not fitting:
            return None
        # A slip that makes one part very small looks almost like one that leaves the part out.
        slip = next((slip for slip in fitting if _same(term.value, slip.result.value, 1e-15)), fitting[0])
        if slip.kind == "other name":  # x in place of 1 - x is also 1 - x in place of x; quote the shorter part
            alike = (other for other in fitting if other.kind == slip.kind)
            slip = min(alike, key=lambda other: other.wrong.size if other.wrong else 0)
        fault = self._words(slip, term, expected)
        return Finding(f"{_quoted(term)} stands for {_named(expected.flow)}, but {fault}", slip.kind)

    def _several_slips(self, term: Term, expected: Expected) -> Finding:
        faults = []
        if extra := sorted(term.names - expected.rate.names):
            faults.append(f"that flow does not depend on {' or '.join(f'`{name}`' for name in extra)}")
        if lacking := expected.rate.names - term.names:
            kinds = sorted({self._sort_of(symbol) for symbol in self.symbols.values() if symbol.text in lacking})
            faults.append(f"it lacks at least {' and '.join(f'one {kind}' for kind in kinds)}")
        if (term.value * expected.rate.value < 0).all():
            faults.append("its sign is wrong")
        fault = ", and ".join(faults) or "its parts are not combined in the right way. Check each sign and bracket"
        return Finding(f"{_quoted(term)} seems to stand for {_named(expected.flow)}, but {fault}.", "wrong term")

    def _sort_of(self, term: Term) -> str:
        compartments = {self.symbols[name].text for name in self.model.compartments}
        if term.kind == "name":
            return "compartment" if term.text in compartments else "parameter"
        if term.kind == "sum" and term.names <= compartments:
            return "sum of compartments"
        return "number" if term.kind == "number" else "part"

    def _words(self, slip: Slip, term: Term, expected: Expected) -> str:
        sort, right, wrong = self._sort_of(slip.right), slip.right, slip.wrong
        if slip.kind == "sign" and _same(term.value, -expected.rate.value):
            return "it has the wrong sign. A flow is subtracted where it starts, and added where it ends."
        if slip.kind == "missing factor":
            has_sum = any(part.kind == "sum" for part in term.walk())
            if has_sum and not _same(term.value * right.value, expected.rate.value):
                return f"one part of {_spoilt_sum(term, expected.rate) or 'the sum'} lacks a factor."
            if right.kind == "sum" and right.parts[0].text == "1":
                return "it lacks a factor between 0 and 1. Read again what makes this flow smaller."
            if right.text and right is self.symbols.get(expected.flow.source):
                return "it lacks a factor. The flow must be larger when more hosts are able to leave by it."
            if sort == "compartment" or sort == "sum of compartments":
                return "it lacks a factor. Which other compartments does this flow depend on?"
            return "it lacks a factor. Check that it has every parameter that affects this flow."
        if slip.kind == "missing term" and (spoilt := _spoilt_sum(term, expected.rate)):
            return f"one part of the sum is missing in {spoilt}."
        return {
            "sign": "one sign inside it is wrong.",
            "complement": f"it confuses `{right}` with one minus `{right}`. Which share takes part in this flow?",
            "missing division": f"it lacks a division by a {sort}.",
            "divides": f"it divides by `{right}`. Should a larger `{right}` make this flow smaller?",
            "multiplies": f"it multiplies by `{right}`. Should a larger `{right}` make this flow larger?",
            "missing term": "that flow has several parts, which are added, and one part of the sum is missing.",
            "other name": f"it uses `{wrong}` where a different {sort} belongs.",
            "fixed number": f"it has the fixed number {wrong} where a {sort} belongs. Use the name, not its value.",
            "extra factor": f"it has a factor `{wrong}` that does not belong there.",
            "extra division": f"it divides by `{wrong}`, and this flow has no such division.",
            "brackets": "an operation that belongs to a whole sum reaches only one part of it. "
            "Either the other part lacks a factor, or the term lacks a pair of brackets.",
            "misplaced bracket": "one factor reaches too many or too few parts of a sum. "
            "One part has a factor too many or too few, or a bracket is in the wrong place.",
            "split denominator": "it divides by only a part of the denominator. Look for a missing pair of brackets.",
            "split exponent": "only a part of its exponent is in the power. Look for a missing pair of brackets.",
            "reach of a power": "a power in it acts on too many or too few values. Check the brackets.",
            "wrong count": "a power in it is wrong.",
            "names swapped": f"`{right}` and `{wrong}` have changed places.",
            "divides by each": "it divides by each part of a sum, and not by the whole sum.",
            "combines shares": "it combines two shares in the wrong way. What does each of them leave?",
            "at least one": "it confuses the chance of all the events with the chance of at least one, "
            "or it lacks a pair of brackets.",
            "rate for chance": "it confuses a rate with a chance for each step.",
            "straight line": "it has a straight line where the change is exponential.",
            "adds": "it adds two things that must be multiplied.",
            "multiplies terms": "it multiplies two things that must be added or subtracted.",
            "times for power": "it multiplies by an exponent. A power is written with `**`.",
            "exponent off by one": "a power in it is wrong.",
            "power": "a power in it is wrong.",
            "logarithm": "it uses base 10 where base e belongs.",
            "logarithm of a ratio": "it does not take the logarithm of a whole ratio.",
            "base 2": "it confuses a power of 2 with a power of e.",
            "missing function": "it lacks a function, such as exp or cos.",
            "extra term": f"`{wrong}` does not belong in the sum inside it.",
        }[slip.kind]


def _spoilt_sum(term: Term, rate: Term) -> str:
    """Quote the student's innermost sum that the right rate does not have, if there is one."""
    sums = [part for part in term.walk() if part.kind == "sum" and part is not term]
    wrong = [part for part in sums if not any(_same(abs(part.value), abs(step.value)) for step in rate.walk())]
    return f"`{min(wrong, key=lambda part: part.size)}`" if wrong else ""


def _named(flow: Flow) -> str:
    if not flow.source:
        return f"the flow into {flow.target} (from no other compartment)"
    if not flow.target:
        return f"the flow out of {flow.source} (to no other compartment)"
    return f"the flow {flow}"


def _quoted(term: Term) -> str:
    """Leave the sign out, so that the same slip at both ends of a flow is reported once."""
    if term.kind == "result":
        return "one term"
    return f"your term `{-term if term.kind == 'negate' else term}`"
