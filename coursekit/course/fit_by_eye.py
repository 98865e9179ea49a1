"""Judge a pair of values for β and γ against the boarding school's counts."""

from typing import Any

import numpy as np

from .. import models
from ..data import boarding_school
from ..exercises import Verdict
from ..exercises.values import as_numbers

ALLOWED_MISS = 25  # boys


def school_errors(beta: float, gamma: float) -> np.ndarray:
    school = models.sir.replace(beta=beta / boarding_school.population, gamma=gamma, S=762, I=1)
    return np.asarray(school.solve([0, *boarding_school.days])["I"][1:] - np.array(boarding_school.in_bed))


def school_miss(beta: float, gamma: float) -> float:
    return float(np.sqrt(np.mean(school_errors(beta, gamma) ** 2)))


def judge_fit_by_eye(answer: Any, rng: np.random.Generator) -> Verdict:
    beta, gamma = as_numbers(answer, 2, ["beta", "gamma"])
    if min(beta, gamma) <= 0:
        return Verdict("failed", "Both values are rates, so both must be above 0.", "not a rate")
    miss = school_miss(beta, gamma)
    result = f"The typical distance between your curve and the points is {miss:.1f} boys"
    if miss <= ALLOWED_MISS:
        return Verdict("passed", f"{result}. It has R₀ = {beta / gamma:.1f}, and {1 / gamma:.1f} infectious days.")
    # A slip is named only if undoing it gives a curve near the data.
    slips = [
        ((gamma, beta), "swapped", "The two values seem to be swapped. Give β first, and then γ."),
        ((beta, 1 / gamma), "duration for rate", "Your γ looks like a duration in days. γ is a rate, per day."),
        ((beta / 7, gamma / 7), "weeks for days", "Those look like rates per week. The school's model is in days."),
        (
            (beta * boarding_school.population, gamma),
            "beta for the wrong form",
            "That β suits the flow βSI. The school's model uses βSI/N, so copy the value on the slider.",
        ),
        ((beta * gamma, gamma), "R0 for beta", "Your first value looks like R₀. Copy β from the slider."),
    ]
    for meant, name, message in slips:
        # A β that is simply too high can resemble R₀, so that reading needs a value beyond the slider.
        if (name != "R0 for beta" or beta > 3) and school_miss(*meant) <= 1.4 * ALLOWED_MISS:
            return Verdict("failed", message, name)
    if beta <= gamma:
        advice = "Your β is no larger than your γ, so R₀ is at most 1 and no outbreak starts."
        return Verdict("failed", advice, "below the threshold")
    cause, advice = _next_move(school_errors(beta, gamma))
    return Verdict("failed", f"{result}. {advice}", cause)


def _next_move(errors: np.ndarray) -> tuple[str, str]:
    """Say which part of the curve to mend first, and how."""
    # Day 5 is so near the peak that a low curve misses it even when the growth rate is right.
    start, later = errors[:4].sum(), errors[5:].mean()
    if -25 < start < 70 and abs(later) > 20:
        height, move = ("high", "Raise") if later > 0 else ("low", "Lower")
        return "wrong fall", (
            f"The first four days are about right, but after them most of the curve is too {height}. "
            f"{move} γ, and {move.lower()} β by the same amount, so that β − γ stays the same."
        )
    is_early = start >= 70 or (start > -25 and errors[:5].sum() > 0)
    advice = "too soon: lower β, or raise γ" if is_early else "too late: raise β, or lower γ"
    return "wrong rise", f"It rises {advice}. The early growth rate is β − γ."
