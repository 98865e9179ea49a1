"""Describe a slip in one operation of a formula, in the words of the question."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from ..core.slips import Slip
from ..core.tracing import Term
from .givens import CONVERSIONS, Given

ONE_FOR_ANOTHER = "{} is used in place of {}, or the difference between the two is ignored"
_DENOMINATORS = "Check the top and the bottom of each fraction, and the brackets round the bottom"
_SUBTRACTIONS = "Check each minus sign, and the brackets after it"
_SAME_KIND = "Check the brackets, and that the amounts which you add or subtract are of the same kind"
_EACH_STEP = "Write out each step, and check that nothing is missing from it"
_WELL_KNOWN = {1, 2, 3, 4, 100, *CONVERSIONS.values()}


def _named(term: Term | None, givens: Mapping[str, Given]) -> str:
    if term is None or term.kind == "number":
        # Any other number is one of the lesson's values, which the student knows by a name.
        return f"the number {term}" if term and float(term.value) in _WELL_KNOWN else "one of the values"
    if term.kind == "negate":
        return _named(term.parts[0], givens)
    meanings = [given.meaning for name, given in givens.items() if name in term.names]
    if term.kind == "name":
        return meanings[0]
    if not meanings:
        return f"the constant {term}"
    return f"the part that depends on {' and '.join(meanings)}" if len(meanings) < 4 else "one part"


def _uses(term: Term) -> Counter[str]:
    return Counter(step.text for step in term.walk() if step.kind == "name")


def _words_for_any_form(slip: Slip, givens: Mapping[str, Given]) -> str:
    """A student may arrange the formula in another way, and would then look in vain for a part of ours."""
    part = -slip.right if slip.right.kind == "negate" else slip.right
    lost = [given.meaning for name, given in givens.items() if name in part.names - slip.result.names]
    if part.kind == "name" and (lost or slip.kind != "missing term"):
        return ""
    if slip.kind in ("divides", "multiplies"):
        return f"a multiplication and a division are confused, or a pair of brackets is missing. {_DENOMINATORS}"
    if slip.kind == "sign":
        elsewhere = _uses(slip.result) - _uses(part)
        own = [given.meaning for name, given in givens.items() if name in part.names - set(elsewhere)]
        term = f"the term that uses {' and '.join(own)}" if 0 < len(own) < 3 else "one term"
        return f"{term} has the wrong sign. {_SUBTRACTIONS}"
    if slip.kind == "complement":
        return "a share is confused with the rest of the whole, which is one minus that share. Check each share"
    if slip.kind == "missing term" or (slip.kind in ("missing factor", "missing division") and part.names):
        if lost:
            return f"the step that uses {' and '.join(lost)} is left out"
        return f"one term or factor is left out. {_EACH_STEP}"
    return ""


def describe(slip: Slip, givens: Mapping[str, Given]) -> str:
    """Words that follow "when", or nothing if no student would make this slip."""
    is_cut_short = any(step.kind == "result" for step in slip.right.walk())
    if is_cut_short and (not slip.right.names or slip.kind.startswith("missing")):
        return ""  # this part was too long to keep, so too little is known about it
    is_unit_fraction = slip.right.kind == "invert" and not slip.right.names
    if is_unit_fraction or (slip.right.text == "1" and slip.kind not in ("sign", "missing term")):
        return ""  # a factor such as 1 or 1/100 comes from the author's code, and the student never wrote it
    right, wrong = _named(slip.right, givens), _named(slip.wrong, givens)
    if slip.kind == "complement" and slip.right.kind == "name":
        is_share = 0 < np.max(slip.right.value) < 1 and givens[slip.right.text].unit in ("", "share")
        if not is_share:
            return ""
    if slip.kind == "other name" and slip.right.kind == "sum":
        return f"{wrong} is used alone where a sum or a difference is needed"
    if slip.kind == "other name" and right == wrong:
        return f"the wrong entries of {right} are used"
    if words := _words_for_any_form(slip, givens):
        return words
    place = " in one place" if slip.right.text in slip.result.names else ""
    return {
        "sign": f"{right} has the wrong sign. {_SUBTRACTIONS}",
        "complement": f"{right} and one minus that value are confused. Check which of the two you need",
        "missing factor": f"a multiplication by {right} is left out{place}, or there is one division by it too many",
        "missing division": f"a division by {right} is left out{place}, or there is one multiplication by it too many",
        "divides": f"the calculation divides by {right} where it should multiply",
        "multiplies": f"the calculation multiplies by {right} where it should divide. {_DENOMINATORS}",
        "missing term": f"{right} is left out of a sum or a subtraction",
        "other name": ONE_FOR_ANOTHER.format(wrong, right),
        "extra factor": f"there is one multiplication by {wrong} too many, or a division by it is left out",
        "extra division": f"there is one division by {wrong} too many, or a multiplication by it is left out",
        "brackets": "a factor or a minus sign that belongs to a whole sum or subtraction reaches only one part of it. "
        f"{_SAME_KIND}",
        "misplaced bracket": f"a factor reaches too many or too few parts of a sum or a subtraction. {_SAME_KIND}",
        "split denominator": "the bottom of a fraction lacks its brackets, or a value is added or subtracted where it "
        "should divide",
        "split exponent": "one part of an exponent stands outside the power. Put brackets round the whole exponent",
        "reach of a power": "a power acts on too many or too few of the values. Check which of them is raised to the "
        "power, and the brackets round it",
        "wrong count": "one factor is repeated the wrong number of times. Count again how many times it occurs",
        "divides by each": "there is a division by each part of a sum, and not by the whole sum. "
        "1/a + 1/b is not the same as 1/(a + b)",
        "at least one": "the chance of all the events is confused with the chance of at least one of them. "
        "A missing pair of brackets can have the same effect",
        "combines shares": "two effects are combined in the wrong way. The second acts on what the first leaves, "
        "so multiply the two shares that are left",
        "rate for chance": "a rate is confused with a chance for each step. A rate acts at every moment",
        "straight line": "the same amount is added or lost in each step. But each step multiplies what is there",
        "adds": f"{right} is added where it should be multiplied",
        "multiplies terms": "two values are multiplied where they should be added or subtracted",
        "times for power": "a value is added up several times, or multiplied by the exponent, where it should be "
        "raised to that power",
        "exponent off by one": "there is one step too many or too few in a power. Check where your count starts and "
        "ends, and the brackets in the exponent",
        "power": "a power is wrong or missing. Check which value is multiplied by itself, and how many times",
        "logarithm": "base 10 is used in place of base e. Use `np.log` and `np.exp`",
        "logarithm of a ratio": "log(a/b) is taken to be log(a − b) or log(a)/log(b). Divide first, and then take "
        "the logarithm",
        "base 2": "powers of 2 and of e are confused. Base 2 goes with a doubling time or a half-life, and base e "
        "with a rate or a mean time",
        "missing function": f"the function `{slip.right.text}` is left out",
    }.get(slip.kind, "")
