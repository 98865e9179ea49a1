"""Exercises of 12_outbreak_response."""

from collections.abc import Sequence

import numpy as np

from ..exercises import Given, Mistake, function, number, prose, register

Numbers = Sequence[float]


def _interval(rng: np.random.Generator) -> list[float]:
    """Shares in whole per cents, which a student can retype."""
    length = int(rng.integers(3, 6))
    return ((5 + rng.multinomial(100 - 5 * length, rng.dirichlet(np.ones(length)))) / 100).tolist()


def _counts(rng: np.random.Generator, days: int) -> list[int]:
    return rng.integers(1, 30, days).tolist()


def _weighted(latest_first: Numbers, w: Numbers) -> float:
    return sum(cases * share for cases, share in zip(latest_first, w))


def _discounted(r: float, w: Numbers, first_day: int = 1) -> float:
    return sum(share * np.exp(-r * day) for day, share in enumerate(w, first_day))


def _mean_interval(w: Numbers) -> float:
    return sum(day * share for day, share in enumerate(w, 1))


def _offspring_chances(rng: np.random.Generator) -> list[float]:
    """The mean is well above 1, so that the steps settle quickly, and at a value below 1."""
    while True:
        chances = _interval(rng)
        if _mean_interval(chances) - 1 > 1.25:
            return chances


def extinction_chance(chances: Numbers, steps: int = 300) -> float:
    q = 0.0
    for _ in range(steps):
        q = sum(chance * q**offspring for offspring, chance in enumerate(chances))
    return q


register(
    "12",
    number(
        "outbreak-doubling",
        "A doubling time",
        lambda first, later, weeks: np.log(2) / (np.log(later / first) / (7 * weeks)),
        givens={
            "first": Given("the cases on the first day", 12, "cases"),
            "later": Given("the cases on the later day", 90, "cases"),
            "weeks": Given("the time between the two counts", 2, "weeks"),
        },
        mistakes=[
            Mistake(
                "growth rate for doubling time",
                lambda first, later, weeks: np.log(later / first) / (7 * weeks),
                "That is the growth rate, per day. One more step turns it into a doubling time.",
            ),
            Mistake(
                "weeks for days",
                lambda first, later, weeks: np.log(2) * weeks / np.log(later / first),
                "That is the doubling time in weeks. The question asks for days.",
            ),
            Mistake(
                "no logarithm",
                lambda first, later, weeks: 7 * weeks / (later / first / 2),
                "Doublings multiply: three doublings make 8 times as many cases, not 6 times. Use the logarithm.",
            ),
        ],
        hints=[
            "By what factor were the daily cases multiplied, and in how many days?",
            "Find the growth rate per day first, as in steps 1 and 2 of the worked example.",
        ],
        why="The cases double every {answer:.2g} days. That alone does not say how many people each case infects.",
    ),
    function(
        "outbreak-infectiousness",
        "Today's infectiousness",
        lambda earlier, w: _weighted(earlier[::-1], w),
        lambda rng: [_counts(rng, 6), _interval(rng)],
        by_hand=True,
        mistakes=[
            Mistake(
                "interval reversed",
                lambda earlier, w: _weighted(earlier[-len(w) :], w),
                "You use the right days, but in the opposite order. `w[0]` belongs to yesterday, the last day.",
            ),
            Mistake(
                "starts from the oldest day",
                lambda earlier, w: _weighted(earlier, w),
                "You pair `w[0]` with the oldest day. It belongs to yesterday, which is at the end of `earlier`.",
            ),
            Mistake(
                "uses the oldest days",
                lambda earlier, w: _weighted(earlier[: len(w)][::-1], w),
                "You use the first days of `earlier`. The list can be longer than `w`, so count back from its end.",
            ),
            Mistake(
                "minus zero",
                lambda earlier, w: _weighted([earlier[0], *earlier[::-1]], w),
                "Your days are shifted by one. `earlier[-0]` is the first item of the list, and not the last.",
            ),
            Mistake(
                "last share left out",
                lambda earlier, w: _weighted(earlier[::-1], w[:-1]),
                "The last share in `w` is never used. Remember that a `range` or a slice stops before its end.",
            ),
            Mistake(
                "only yesterday",
                lambda earlier, w: earlier[-1] * w[0],
                "Only yesterday is counted, but every share in `w` needs a term. Check that each pass of the loop "
                "adds to the total, and that `return` comes after the loop.",
            ),
            Mistake(
                "total overwritten",
                lambda earlier, w: earlier[-len(w)] * w[-1],
                "Only the day of the last share is counted. Start the total at 0 before the loop, and add each "
                "product to it inside the loop.",
            ),
        ],
        hints=[
            "Start a total at 0. Use a loop with one pass for each row of the table.",
            "Let `days_ago` go from 1 to `len(w)`. Which item of `earlier`, and which item of `w`, belong to it?",
        ],
        why="Multiply this by R, and you have a forecast of today's cases.",
    ),
    function(
        "outbreak-growth-to-r",
        "R from a growth rate",
        lambda r, w: 1 / _discounted(r, w),
        lambda rng: [rng.uniform(0.1, 0.5), _interval(rng)],
        givens={"r": Given("the growth rate", unit="per day")},
        by_hand=True,
        mistakes=[
            Mistake(
                "not divided",
                lambda r, w: _discounted(r, w),
                "That is the infectiousness for each of today's cases. R is cases divided by infectiousness.",
            ),
            Mistake(
                "intervals start at day 0",
                lambda r, w: 1 / _discounted(r, w, first_day=0),
                "You treat `w[0]` as an interval of 0 days. It is the share for 1 day.",
            ),
            Mistake(
                "forwards in time",
                lambda r, w: 1 / _discounted(-r, w),
                "In a growing outbreak, the earlier days had fewer cases. Check the sign in the exponent.",
            ),
            Mistake(
                "mean of the factors",
                lambda r, w: _discounted(-r, w),
                "You average the growth over each interval. Go back in time instead: add up the earlier cases "
                "with their shares, and divide only at the end.",
            ),
            Mistake(
                "all intervals equal",
                lambda r, w: np.exp(r * _mean_interval(w)),
                "That uses only the mean interval, as if all intervals were equal. Give each day its own share.",
            ),
            Mistake(
                "exponential intervals",
                lambda r, w: 1 + r * _mean_interval(w),
                "That is the formula for the SIR model's intervals. Give each day its own share from `w`.",
            ),
        ],
        hints=[
            "Take today's cases to be 1. How many cases were there 1, 2 and 3 days ago?",
            "Use a loop like that of exercise 2, with the cases of each earlier day worked out from `r`.",
        ],
        why="As a formula, R = 1 / (w₁e^(−r) + w₂e^(−2r) + …). It also holds when the cases fall and r is negative.",
    ),
    function(
        "outbreak-window",
        "Cori's estimate",
        lambda cases, Lambda, window: (1 + np.sum(cases[-window:])) / (0.2 + np.sum(Lambda[-window:])),
        lambda rng: [_counts(rng, 8), rng.uniform(1, 12, 8).round(1).tolist(), int(rng.integers(2, 8))],
        by_hand=True,
        mistakes=[
            Mistake(
                "no prior",
                lambda cases, Lambda, window: sum(cases[-window:]) / sum(Lambda[-window:]),
                "The window is right, but the prior is missing. It adds a little to each of the two totals.",
            ),
            Mistake(
                "no window",
                lambda cases, Lambda, window: (1 + sum(cases)) / (0.2 + sum(Lambda)),
                "You use every day of the outbreak. Use only the last `window` days of both lists.",
            ),
            Mistake(
                "first days",
                lambda cases, Lambda, window: (1 + sum(cases[:window])) / (0.2 + sum(Lambda[:window])),
                "You use the first days of the outbreak. Today is at the end of the lists.",
            ),
            Mistake(
                "fixed window",
                lambda cases, Lambda, window: (1 + sum(cases[-3:])) / (0.2 + sum(Lambda[-3:])),
                "Your window always has 3 days. Use the argument `window`.",
            ),
            Mistake(
                "no brackets below",
                lambda cases, Lambda, window: (1 + sum(cases[-window:])) / 0.2 + sum(Lambda[-window:]),
                "You divide by 0.2 alone, and then add the infectiousness. Put brackets around all that you divide by.",
            ),
            Mistake(
                "mean of ratios",
                lambda cases, Lambda, window: np.mean(np.divide(cases, Lambda)[-window:]),
                "You average the daily ratios, so one day with little infectiousness can decide the result. "
                "Add up first, and divide once.",
            ),
            Mistake(
                "prior on every day",
                lambda cases, Lambda, window: (window + sum(cases[-window:])) / (0.2 * window + sum(Lambda[-window:])),
                "The prior counts once for every day in your result. This happens if you add it to each day, or to "
                "the means of the window. Add it once, to the totals.",
            ),
        ],
        hints=[
            "Follow the three steps of the worked example. Make one total from each list.",
            "Cut each list to its last `window` items before you add it up. Put brackets around each total.",
        ],
        why="Health agencies use this estimate during real outbreaks.",
    ),
    number(
        "outbreak-late-reports",
        "The cases that are still missing",
        lambda chance, reporting_days, reported: reported / (1 - (1 - chance / 100) ** reporting_days),
        givens={
            "chance": Given("the daily chance of a report", 30, "%", usual=40),
            "reporting_days": Given("the number of days of reporting", 3, "days"),
            "reported": Given("the cases that are known", 46, "cases"),
        },
        tolerance=0.01,
        mistakes=[
            Mistake(
                "adds the chances",
                lambda chance, reporting_days, reported: reported / (chance / 100 * reporting_days),
                "The daily chances do not add up, because a case can be reported only once. "
                "Find the chance that a case stays unknown on every day.",
            ),
            Mistake(
                "multiplies by the share",
                lambda chance, reporting_days, reported: reported * (1 - (1 - chance / 100) ** reporting_days),
                "That is fewer than the cases that are already known. The known cases are a share of the total.",
            ),
            Mistake(
                "share unknown",
                lambda chance, reporting_days, reported: reported / (1 - chance / 100) ** reporting_days,
                "You divide by the share that is still unknown. The {reported} cases are the share that is known.",
            ),
            Mistake(
                "only the missing",
                lambda chance, reporting_days, reported: (
                    reported / (1 - (1 - chance / 100) ** reporting_days) - reported
                ),
                "Those are the cases that are still missing. The question asks for all of Monday's cases.",
            ),
            Mistake(
                "adds the missing share",
                lambda chance, reporting_days, reported: reported * (1 + (1 - chance / 100) ** reporting_days),
                "You add a share of the known cases. But the share that is missing is a share of the total.",
            ),
        ],
        hints=[
            "What is the chance that a case is still unknown after all those days?",
            "The known cases are the total times the share that is known. Solve this for the total.",
        ],
        why="This correction is called nowcasting. It is least certain for the latest days, where little is known.",
    ),
    function(
        "outbreak-dies-out",
        "Any distribution of offspring",
        lambda chances: extinction_chance(chances),
        lambda rng: [_offspring_chances(rng)],
        by_hand=True,
        mistakes=[
            Mistake(
                "first generation only",
                lambda chances: chances[0],
                "That is the chance that the first case infects nobody. A chain can also die out later, "
                "so put each result back in as the new q. Check too that `return` comes after all the steps.",
            ),
            Mistake(
                "survives for dies out",
                lambda chances: 1 - extinction_chance(chances),
                "That is the chance that the chain survives. The question asks for the chance that it dies out.",
            ),
            Mistake(
                "starts from 1",
                lambda chances: 1,
                "Your result is always 1. That always solves the equation, but it is not the solution that we need. "
                "Start from q = 0, and raise q to the number of offspring.",
            ),
            Mistake(
                "product for power",
                lambda chances: 0,
                "Your result is always 0, but the first step should already give `chances[0]`. That term must not be "
                "multiplied by q, and the sum must become the new q. For the other terms, raise q to the power (`**`) "
                "of the number of offspring.",
            ),
            Mistake(
                "one over R",
                lambda chances: 1 / (_mean_interval(chances) - 1),
                "1/R is right for the SIR model's offspring, but not for every distribution. Use each of the chances.",
            ),
            Mistake(
                "always two offspring",
                lambda chances: extinction_chance([chances[0], 0, 1 - chances[0]]),
                "You use q² for every case that has offspring. The power of q must be the number of offspring.",
            ),
            Mistake(
                "only the example's terms",
                lambda chances: extinction_chance([chances[0], 0, chances[2]]),
                "You use only the two terms of the worked example. Every item of `chances` needs a term.",
            ),
            Mistake(
                "at most two offspring",
                lambda chances: extinction_chance(chances[:3]),
                "You stop at two offspring. The list can be longer, so loop over all of it.",
            ),
            Mistake(
                "chance inside the power",
                lambda chances: extinction_chance(
                    [chance ** max(offspring, 1) for offspring, chance in enumerate(chances)]
                ),
                "The chance of each number of offspring is raised to the power too. Only q has the power.",
            ),
        ],
        hints=[
            "If the first case infects 3 people, 3 chains must all die out. What is the chance of that, in terms of q?",
            "Use two loops. The inner one adds one term for each number of offspring. Change q only after it ends.",
        ],
        why="The chance depends on the whole distribution, and not only on its mean.",
    ),
    number(
        "outbreak-ring-delay",
        "How quick must the team be?",
        lambda R, period, coverage, efficacy: period * (1 - (1 - 1 / R) / (coverage / 100 * efficacy / 100)),
        givens={
            "R": Given("the reproduction number", 1.8, usual=2),
            "period": Given("the time over which a case spreads the infection", 12, "days", usual=10),
            "coverage": Given("the coverage", 75, "%", usual=80),
            "efficacy": Given("the efficacy", 95, "%", usual=90),
        },
        mistakes=[
            Mistake(
                "days after the delay",
                lambda R, period, coverage, efficacy: period * (1 - 1 / R) / (coverage / 100 * efficacy / 100),
                "Those are the days that must remain after protection starts. The delay is the time before it starts.",
            ),
            Mistake(
                "perfect rings",
                lambda R, period: period / R,
                "That would be right if everybody in the ring were protected. Include the coverage and the efficacy.",
            ),
            Mistake(
                "share for days",
                lambda R, coverage, efficacy: 1 - (1 - 1 / R) / (coverage / 100 * efficacy / 100),
                "That is the delay as a share of the {period} days. The question asks for days.",
            ),
            Mistake(
                "prevents 1/R",
                lambda R, period, coverage, efficacy: period * (1 - 1 / R / (coverage / 100 * efficacy / 100)),
                "1/R is the share of infections that may remain. The rings must prevent the rest.",
            ),
        ],
        hints=[
            "What share of the infections must be prevented, to bring the reproduction number down to 1?",
            "That share is a product of three shares, and you know two of them. The third tells you the delay.",
        ],
        why="The team has {answer:.2g} days to find the case, list the ring, vaccinate it, and let the vaccine work.",
    ),
    number(
        "outbreak-no-cases",
        "The lowest efficacy that fits",
        lambda vaccinated, ill, waited: 1 - (3 / vaccinated) / (ill / waited),
        givens={
            "vaccinated": Given("the number vaccinated at once", 2108, "people"),
            "ill": Given("the cases among those who waited", 16, "cases"),
            "waited": Given("the number who waited", 3075, "people"),
        },
        mistakes=[
            Mistake(
                "ratio for efficacy",
                lambda vaccinated, ill, waited: (3 / vaccinated) / (ill / waited),
                "That is the ratio of the two risks. One more step turns it into an efficacy.",
            ),
            Mistake(
                "no comparison",
                lambda vaccinated: 1 - 3 / vaccinated,
                "That is 1, or very nearly. Use the rule of three for the highest risk with the vaccine, and then "
                "compare that with the risk of those who waited.",
            ),
            Mistake(
                "counts for risks",
                lambda ill: 1 - 3 / ill,
                "That compares 3 cases with {ill}, as if the two groups were equally large. They have different "
                "sizes, so divide each number of cases by the size of its own group.",
            ),
            Mistake(
                "risk for efficacy",
                lambda vaccinated: 3 / vaccinated,
                "That is the highest risk of a vaccinated person. Now compare it with the risk of those who waited.",
            ),
        ],
        hints=[
            "By the rule of three, how high could the risk of a vaccinated person be?",
            "Work out the efficacy as the lesson did, but with that risk in place of 0.",
        ],
        why="The trial shows that the vaccine is very good. It cannot show that the vaccine is perfect.",
    ),
    prose(
        "outbreak-briefing",
        "The morning meeting",
        hints=[
            "The director has two pieces of evidence. What does section 4, 5 or 6 say about each?",
            "The estimate was made while the teams were working. What would R be without them?",
        ],
    ),
)
