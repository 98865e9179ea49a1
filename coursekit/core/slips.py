"""Every formula that is one slip away from a right one. A wrong answer is explained by the slip that reproduces it."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

from .tracing import Term, as_term

# Where two slips give the same formula, the earlier one is the more natural description.
KINDS = (
    "sign",
    "complement",
    "missing factor",
    "missing division",
    "divides",
    "multiplies",
    "missing term",
    "other name",
    "fixed number",
    "extra factor",
    "extra division",
    "combines shares",
    "at least one",
    "exponent off by one",
    "wrong count",
    "split denominator",
    "split exponent",
    "reach of a power",
    "brackets",
    "misplaced bracket",
    "names swapped",
    "divides by each",
    "rate for chance",
    "straight line",
    "adds",
    "multiplies terms",
    "times for power",
    "power",
    "logarithm",
    "logarithm of a ratio",
    "base 2",
    "missing function",
    "extra term",
)
LOST_BRACKETS = {"brackets", "split denominator", "split exponent", "reach of a power"}
_IN_A_DIVISOR = {"missing factor": "missing division", "divides": "multiplies"}
# Many ways of counting give the same small whole number, so a whole exponent does not show how it came about.
_IN_A_COUNT = {"sign", "adds", "multiplies terms", "brackets", "misplaced bracket"}
_ONE = as_term(1)


class Slip(NamedTuple):
    """`result` is the whole formula after the slip, `right` the part that it spoils, `wrong` what it brings in."""

    kind: str
    result: Term
    right: Term
    wrong: Term | None = None


def slips(formula: Term, others: Sequence[Term]) -> list[Slip]:
    """List the slips, most natural first. `others` are the names and numbers that could be brought in by mistake."""
    found = [Slip("sign", -formula, formula), *_anywhere(formula, others)]
    for other in others:
        found.append(Slip("extra factor", formula * other, formula, other))
        found.append(Slip("extra division", formula / other, formula, other))
    names = {term.text: term for term in formula.walk() if term.kind == "name"}
    for a, b in combinations(names.values(), 2):
        found.append(Slip("names swapped", _renamed(formula, {a.text: b, b.text: a}), a, b))
    return sorted(found, key=lambda slip: KINDS.index(slip.kind))


def _renamed(term: Term, new: dict[str, Term]) -> Term:
    if not term.parts:
        return new.get(term.text, term)
    return Term(term.kind, term.text, [_renamed(part, new) for part in term.parts])


def _anywhere(term: Term, others: Sequence[Term]) -> Iterator[Slip]:
    yield from _here(term, others)
    for i, part in enumerate(term.parts):
        for slip in _anywhere(part, others):
            parts = [*term.parts[:i], slip.result, *term.parts[i + 1 :]]
            is_divisor = term.kind == "invert" and slip.right in part.members("product")
            kind = _IN_A_DIVISOR.get(slip.kind, slip.kind) if is_divisor else slip.kind
            if term.kind == "power" and i == 1 and kind in _IN_A_COUNT and _is_count(part) and _is_count(slip.result):
                kind = "wrong count"
            yield slip._replace(kind=kind, result=Term(term.kind, term.text, parts))


def _is_count(term: Term) -> bool:
    return all((step.value % 1 == 0).all() for step in term.walk()) and bool((term.value > 0).all())


def _here(term: Term, others: Sequence[Term]) -> Iterator[Slip]:
    if term.kind == "name":
        yield Slip("complement", 1 - term, term)
    if term.kind == "name" or (term.kind == "sum" and all(part.size <= 2 for part in term.parts)):
        for other in others:
            yield Slip("fixed number" if other.kind == "number" else "other name", other, term, other)
    match term.kind:
        case "sum":
            yield from _in_sum(term, others)
        case "product":
            yield from _in_product(term)
        case "power":
            yield from _in_power(term)
        case "negate":
            inner = term.parts[0]
            yield Slip("sign", inner, inner)
            yield from _lost_brackets([-_ONE, *inner.members("product")])
        case "call":
            yield Slip("missing function", term.parts[0], term)
            if term.text == "log":
                yield Slip("logarithm", Term("call", "log10", term.parts), term)
                yield from _in_logarithm(term)
            if term.text == "exp":
                yield Slip("logarithm", 10 ** term.parts[0], term)
                yield from _in_exponential(term)


def _joined(kind: str, parts: Sequence[Term]) -> Term:
    return Term(kind, parts=parts) if len(parts) > 1 else parts[0] if parts else _ONE


def _each_factor(term: Term) -> Iterator[tuple[Term, Term]]:
    """Each factor of a product, with the product of the others."""
    if term.kind == "product":
        for i, factor in enumerate(term.parts):
            yield factor, _joined("product", [*term.parts[:i], *term.parts[i + 1 :]])


def _in_logarithm(term: Term) -> Iterator[Slip]:
    """Write log(a/b) as log(a - b) and as log(a)/log(b)."""
    for factor, top in _each_factor(term.parts[0]):
        if factor.kind == "invert":
            (bottom,) = factor.parts
            for wrong in ((top - bottom).log(), top.log() / bottom.log()):
                yield Slip("logarithm of a ratio", wrong, term)


def _in_exponential(term: Term) -> Iterator[Slip]:
    """Write exp(-k*t) as 1 - k*t, 2**(-k*t), (1 - k)**t and exp(-k)*t."""
    (exponent,) = term.parts
    yield Slip("straight line", 1 + exponent, term)
    is_decay = exponent.kind == "negate"
    yield Slip("base 2", 2**exponent, term)
    for time, rate in _each_factor(-exponent if is_decay else exponent):
        yield Slip("rate for chance", (1 - rate if is_decay else 1 + rate) ** time, term)
        yield Slip("split exponent", Term("call", "exp", [-rate if is_decay else rate]) * time, term)


def _in_sum(term: Term, others: Sequence[Term]) -> Iterator[Slip]:
    parts = term.parts
    yield Slip("sign", -term, term)
    if len(parts) == 2:
        first, second = parts
        if _is_complement(term):
            yield Slip("complement", -second, -second)
        yield Slip("multiplies terms", first * (-second if second.kind == "negate" else second), term)
    # A lost minus sign is more usual than an extra one, and in a square the two give the same.
    for i, part in sorted(enumerate(parts), key=lambda pair: pair[1].kind != "negate"):
        rest = [*parts[:i], *parts[i + 1 :]]
        yield Slip("missing term", _joined("sum", rest), part)
        yield Slip("sign", _joined("sum", [*rest, -part]), part)
        # a + k*b as k*(a + b), and a + b/k as (a + b)/k
        is_subtracted = part.kind == "negate"
        for factor, remainder in _each_factor(-part if is_subtracted else part):
            inside = _joined("sum", [*rest, -remainder if is_subtracted else remainder])
            yield Slip("misplaced bracket", factor * inside, term)
    for other in others:
        yield Slip("extra term", term + other, term, other)


def _in_product(term: Term) -> Iterator[Slip]:
    factors: list[Term] = []
    for part in term.parts:
        below = part.parts[0].members("product") if part.kind == "invert" else ()
        factors += [Term("invert", parts=[factor]) for factor in below] or [part]
    for i, factor in enumerate(factors):
        rest = _joined("product", [*factors[:i], *factors[i + 1 :]])
        if factor.kind == "invert":
            yield Slip("missing division", rest, factor.parts[0])
            yield Slip("multiplies", rest * factor.parts[0], factor.parts[0])
        else:
            yield Slip("missing factor", rest, factor)
            yield Slip("divides", rest / factor, factor)
            yield Slip("adds", rest + factor, factor)
    # A lost ratio a/b would otherwise be described as b used in place of a.
    for top, bottom in permutations(factors, 2):
        if len(factors) > 2 and top.kind == "name" and bottom.kind == "invert" and bottom.parts[0].kind == "name":
            rest = _joined("product", [factor for factor in factors if factor is not top and factor is not bottom])
            yield Slip("missing factor", rest, top * bottom)
    for part in term.parts:
        if part.kind == "invert" and part.parts[0].kind == "product":
            rest = _joined("product", [factor for factor in term.parts if factor is not part])
            for kept in part.parts[0].parts:
                yield Slip("split denominator", rest * part.parts[0] / kept / kept, part.parts[0])
    for factor, rest in _each_factor(term):
        if factor.kind == "power":  # a*b**c as (a*b)**c
            yield Slip("reach of a power", (rest * factor.parts[0]) ** factor.parts[1], factor)
    yield from _lost_brackets(factors)
    for first, second in combinations(filter(_is_complement, factors), 2):
        rest = _joined("product", [factor for factor in factors if factor not in (first, second)])
        a, b = -first.parts[1], -second.parts[1]
        for wrong in (a * b, 1 - a * b, 1 - a - b):  # in place of (1 - a)*(1 - b)
            yield Slip("combines shares", rest * wrong, term)


def _is_complement(term: Term) -> bool:
    return term.kind == "sum" and len(term.parts) == 2 and term.parts[0].text == "1" and term.parts[1].kind == "negate"


def _lost_brackets(factors: Sequence[Term]) -> Iterator[Slip]:
    """Write a*(b + c)*d as a*b + c*d, with the other factors on either side, and a/(b + c) as a/b + c."""
    for i, factor in enumerate(factors):
        rest = [*factors[:i], *factors[i + 1 :]]
        if factor.kind == "invert" and factor.parts[0].kind == "sum":
            each = [_joined("product", rest) / part for part in factor.parts[0].parts]
            yield Slip("divides by each", _joined("sum", each), factor.parts[0])
            for first in factor.parts[0].parts:
                loose = [part for part in factor.parts[0].parts if part is not first]
                split = _joined("sum", [_joined("product", rest) / first, *loose])
                yield Slip("split denominator", split, factor.parts[0])
        elif factor.kind == "sum" and len(rest) <= 5 and len(factor.parts) <= 4:
            for k, outer in enumerate(rest):  # a*(b + c)*d as (a*b + c)*d
                for part in factor.parts:
                    inside = _joined("sum", [outer * part if p is part else p for p in factor.parts])
                    yield Slip("misplaced bracket", _joined("product", [*rest[:k], inside, *rest[k + 1 :]]), factor)
            ends = [(a, [p for p in factor.parts if p not in (a, b)], b) for a, b in permutations(factor.parts, 2)]
            if len(factor.parts) > 2:  # the first terms may be one variable in the student's code
                ends.append((_joined("sum", factor.parts[:-1]), [], factor.parts[-1]))
            for first, middle, last in ends:
                for count in range(len(rest) + 1):
                    for left in combinations(range(len(rest)), count):
                        before = _joined("product", [first, *(rest[k] for k in left)])
                        after = _joined("product", [last, *(f for k, f in enumerate(rest) if k not in left)])
                        yield Slip("brackets", _joined("sum", [before, *middle, after]), factor)


def _in_power(term: Term) -> Iterator[Slip]:
    base, exponent = term.parts
    yield Slip("times for power", base * exponent, term)
    for step in (1, -1):
        yield Slip("exponent off by one" if exponent.names else "power", base ** (exponent + step), term)
    for wrong in (base, exponent**base):
        yield Slip("power", wrong, term)
    yield Slip("logarithm", base ** (exponent / math.log(10)), term)  # exp(exponent * log10(base))
    if ((base.value > 0) & (base.value < 1)).all():
        yield Slip("at least one", 1 - (1 - base) ** exponent, term)
    if base.text == "2":
        yield Slip("base 2", Term("call", "exp", [exponent]), term)
    if base.kind == "sum" and base.parts[0].text == "1":
        change = (base - 1) * exponent
        yield Slip("straight line", 1 + change, term)
        yield Slip("rate for chance", Term("call", "exp", [change]), term)
    if exponent.kind in ("product", "sum"):
        first, *rest = exponent.parts
        yield Slip("split exponent", _joined(exponent.kind, [base**first, *rest]), exponent)
    if base.kind in ("product", "sum"):
        *rest, last = base.parts
        raised = Term(last.kind, parts=[last.parts[0] ** exponent]) if last.kind == "negate" else last**exponent
        yield Slip("reach of a power", _joined(base.kind, [*rest, raised]), base)
