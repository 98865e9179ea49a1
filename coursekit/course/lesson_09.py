"""Exercises of 09_fitting_outbreaks."""

import math
from typing import Any

import numpy as np

from ..exercises import Given, Mistake, function, number, prose, register
from ..ode.rates import Array


def counts_and_curve(rng: np.random.Generator) -> list[Any]:
    expected = rng.uniform(2, 30, rng.integers(3, 6)).round(1)
    return [rng.poisson(1.3 * expected), expected]


def log_chances(observed: Array, expected: Array) -> Array:
    return observed * np.log(expected) - expected - [math.lgamma(y + 1) for y in observed]  # type: ignore[no-any-return]


SCATTER_MISTAKES = [
    Mistake(
        "Poisson scatter",
        lambda count, expected: (count - expected) / np.sqrt(expected),
        "That is the answer for Poisson counts. The negative binomial's variance has a second term.",
    ),
    Mistake(
        "variance for standard deviation",
        lambda count, expected, size: (count - expected) / (expected + expected**2 / size),
        "You divided by the variance. How is a standard deviation found from a variance?",
    ),
    Mistake(
        "scatter of the count",
        lambda count, expected, size: (count - expected) / np.sqrt(count + count**2 / size),
        "You put the observed count into the variance. μ is the count that the model expects.",
    ),
]

GROWTH_AS_BETA = (
    "That is the growth rate divided by γ, but R₀ is β divided by γ. The growth rate is only what is left of β after "
    "recovery is taken away."
)
DURATION_AS_GAMMA = (
    "In your number, the growth rate is divided by the infectious period. Either you used that duration as γ, which "
    "is a rate, or you multiplied by γ where you should divide."
)

register(
    "09",
    function(
        "fit-squares",
        "The sum of squares",
        lambda observed, expected: np.sum((observed - expected) ** 2),
        counts_and_curve,
        mistakes=[
            Mistake(
                "no square",
                lambda y, mu: np.sum(y - mu),
                "Misses above and below the curve cancel in your sum. Square each one.",
            ),
            Mistake(
                "squares the sum",
                lambda y, mu: np.sum(y - mu) ** 2,
                "You add first and square afterwards, so the residuals still cancel. Check your brackets.",
            ),
            Mistake(
                "difference of squares",
                lambda y, mu: np.sum(y**2 - mu**2),
                "You square the two values and then subtract. It is the residual that is squared.",
            ),
            Mistake(
                "mean", lambda y, mu: np.mean((y - mu) ** 2), "That is the mean of the squares. The SSE is their sum."
            ),
            Mistake(
                "absolute values",
                lambda y, mu: np.sum(np.abs(y - mu)),
                "That adds up the sizes of the misses. Least squares adds up their squares.",
            ),
            Mistake("square root", math.dist, "That is the square root of the SSE."),
        ],
        hints=[
            "`observed - expected` is an array of all the residuals.",
            "`** 2` acts on every element of an array, and `np.sum` adds the elements up. Which must come first?",
        ],
        why="Squaring also makes one miss of 20 count as much as four misses of 10.",
    ),
    function(
        "fit-poisson",
        "The Poisson log-likelihood",
        lambda observed, expected: log_chances(observed, expected).sum(),
        counts_and_curve,
        mistakes=[
            Mistake(
                "no factorial",
                lambda y, mu: np.sum(y * np.log(mu) - mu),
                "That would find the same best fit, but it leaves out the y! in the denominator.",
            ),
            Mistake(
                "adds the factorial",
                lambda y, mu: np.sum(2 * (y * np.log(mu) - mu) - log_chances(y, mu)),
                "y! is in the denominator. What does dividing become when you take logarithms?",
            ),
            Mistake(
                "no exponential",
                lambda y, mu: np.sum(log_chances(y, mu) + mu),
                "One factor of P(y) is missing. What is the logarithm of e to the power −μ?",
            ),
            Mistake(
                "sign of mu",
                lambda y, mu: np.sum(log_chances(y, mu) + 2 * mu),
                "You add μ. Look at the sign in the power of e.",
            ),
            Mistake(
                "base 10",
                lambda y, mu: np.sum(log_chances(y, mu) + y * (np.log10(mu) - np.log(mu))),
                "You take the logarithm of μ to base 10. The natural logarithm is `np.log`.",
            ),
            Mistake(
                "keeps the power",
                lambda y, mu: np.sum(log_chances(y, mu) - y * np.log(mu) + np.log(mu) ** y),
                "You raise log μ to the power y. What does a power become when you take logarithms?",
            ),
            Mistake(
                "no logarithm",
                lambda y, mu: np.exp(log_chances(y, mu)).sum(),
                "You add up the probabilities themselves. It is their logarithms that add.",
            ),
            Mistake(
                "mean",
                lambda y, mu: log_chances(y, mu).mean(),
                "That is the mean over the counts. The log-likelihood is the sum.",
            ),
        ],
        hints=[
            "A logarithm turns a product into a sum, a division into a subtraction, and a power into a product.",
            "P(y) has three factors, so its logarithm has three terms. Take the factors one at a time.",
        ],
        why="It is always negative, since probabilities are below 1. Nearer to zero is better.",
    ),
    number(
        "fit-scatter",
        "How surprising is this count?",
        lambda count, expected, size: (count - expected) / np.sqrt(expected + expected**2 / size),
        givens={
            "count": Given("the observed count", 310),
            "expected": Given("the expected count", 200, usual=100),
            "size": Given("the size k", 8, usual=25),
        },
        mistakes=[
            *SCATTER_MISTAKES,
            Mistake(
                "stops at the standard deviation",
                lambda expected, size: np.sqrt(expected + expected**2 / size),
                "That is the standard deviation itself. How many of those is the count above the expected value?",
            ),
        ],
        hints=[
            "Work out the variance first, from the expected count and the size.",
            "Turn the variance into a standard deviation, and compare the residual with it.",
        ],
        why="About 19 counts in 20 are within 2 standard deviations. The Poisson distribution has less scatter, so it "
        "would have judged the same count to be more surprising.",
    ),
    number(
        "fit-aic",
        "Is the larger model worth it?",
        lambda simple, larger: (2 * 3 - 2 * simple, 2 * 5 - 2 * larger),
        givens={
            "simple": Given("the log-likelihood of the SIR fit", -48.6),
            "larger": Given("the log-likelihood of the SEIR fit", -47.9),
        },
        tolerance=0.0004,
        digits=4,
        parts=["the AIC of the SIR fit", "the AIC of the SEIR fit"],
        mistakes=[
            Mistake(
                "forgets the size",
                lambda simple, larger: (2 * 2 - 2 * simple, 2 * 4 - 2 * larger),
                "Each fit estimates one more value than you counted. What else does a negative binomial fit estimate?",
            ),
            Mistake(
                "forgets the initial value",
                lambda simple, larger: (2 * 3 - 2 * simple, 2 * 4 - 2 * larger),
                "The first is right, but the second has one estimated value too few. Count again for the SEIR fit: "
                "an initial value counts, and so does each value that you counted for the SIR fit.",
            ),
            Mistake(
                "sign of the log-likelihood",
                lambda simple, larger: (2 * 3 + 2 * simple, 2 * 5 + 2 * larger),
                "The log-likelihood is negative, and it is subtracted. Subtracting a negative number adds.",
            ),
            Mistake(
                "charges 1",
                lambda simple, larger: (3 - 2 * simple, 5 - 2 * larger),
                "You added 1 for each parameter. Look again at the penalty for one in the formula.",
            ),
            Mistake(
                "same count for both",
                lambda simple, larger: (2 * 3 - 2 * simple, 2 * 3 - 2 * larger),
                "The first is right. The second counts as many estimated values as the first, but the SEIR fit "
                "estimates more.",
            ),
            Mistake(
                "only the rates",
                lambda simple, larger: (2 * 2 - 2 * simple, 2 * 3 - 2 * larger),
                "You count too few estimated values. The rates are not the only ones: look at each row of the table "
                "of a fit.",
            ),
        ],
        hints=[
            "List every value that each fit estimates, and count them.",
            "One of the estimated values describes the scatter, and is not a part of the model's equations.",
        ],
        why="Use the fit with the lower AIC, even if the other has the higher log-likelihood. An extra parameter "
        "must raise the log-likelihood by more than 1 to lower the AIC.",
    ),
    number(
        "fit-profile",
        "One point of another profile",
        4.1715,
        tolerance=0.02,
        mistakes=[
            Mistake(
                "no refit",
                4.7052,
                "You kept γ at its old estimate. In a profile, γ is fitted again to suit the value of β that is held.",
            ),
            Mistake("log-likelihood", -63.832, "That is the log-likelihood itself. How far is it below the best one?"),
            Mistake(
                "minus the log-likelihood", 63.832, "That is minus the log-likelihood. Compare it with the best one."
            ),
            Mistake("rise in SSE", 3358, "That is the rise in the SSE. The question asks about `log_likelihood`."),
            Mistake("twice the drop", 8.343, "That is twice the drop, as in a gap in AIC. Give the drop itself."),
            Mistake("gamma", 0.46354, "That is the new estimate of γ. The question asks about the log-likelihood."),
            Mistake(
                "frees the wrong parameter",
                13.013,
                "You fitted β again, and held γ at its first guess. Here β is held, so γ belongs in `free`.",
            ),
            Mistake(
                "beta is free",
                0.0,
                "That compares the best fit with itself. Compare it with a fit in which β is held at 1.75, and is "
                "not in `free`.",
            ),
            Mistake(
                "other start",
                11.557,
                "That is the drop when the second fit starts on day 1. Both fits must start on the same day.",
            ),
        ],
        hints=[
            "In the loop above, γ was held and β was free. Now they exchange roles.",
            "`replace` sets the value that is held. Every result of `fit` has a `log_likelihood`.",
        ],
        why="This drop is larger than the cut-off, so β = 1.75 is outside the 95% interval.",
    ),
    number(
        "fit-threshold",
        "An interval for the head teacher",
        (1 - 1 / 2.7199, 1 - 1 / 3.7693),
        tolerance=0.01,
        parts=["the lower end", "the upper end"],
        mistakes=[
            Mistake(
                "interval of R0", (2.7199, 3.7693), "That is the interval of R₀ itself. Turn each end into a threshold."
            ),
            Mistake(
                "threshold as 1/R0",
                (1 / 2.7199, 1 / 3.7693),
                "1/R₀ is the share that may stay susceptible. The question asks for the share that is immune.",
            ),
            Mistake(
                "threshold as 1/R0",
                (1 / 3.7693, 1 / 2.7199),
                "1/R₀ is the share that may stay susceptible. The question asks for the share that is immune.",
            ),
            Mistake("least-squares fit", (0.7149, 0.7523), "That comes from the least-squares fit. Use `negbin`."),
            Mistake(
                "Poisson fit", (0.7057, 0.7303), "That comes from the Poisson fit, whose intervals are too narrow."
            ),
            Mistake(
                "combines two intervals",
                (0.6068, 0.7481),
                "You paired the ends of the intervals of β and γ. "
                "Both are unlikely to be at an extreme at once, so that is too wide. R₀ has an interval of its own.",
            ),
            Mistake(
                "interval of beta",
                (0.38696, 0.45475),
                "Those are the thresholds at the ends of the interval of β. The formula needs R₀, which has its own "
                "interval.",
            ),
        ],
        hints=[
            '`low, high = negbin.interval("R0")` gives the two ends for R₀.',
            "Does the threshold rise or fall when R₀ rises? That tells you which end of R₀ gives which end.",
        ],
        why="You can put the two ends of an interval into any formula that only rises or only falls.",
    ),
    number(
        "fit-growth",
        "What one outside fact adds",
        lambda growth, duration: 1 + growth * duration,
        givens={
            "growth": Given("the growth rate", 0.35, "per day", usual=1.12),
            "duration": Given("the infectious period", 4, "days"),
        },
        mistakes=[
            Mistake("growth rate as beta", lambda growth, duration: growth * duration, GROWTH_AS_BETA),
            Mistake("duration as gamma", lambda growth, duration: 1 + growth / duration, DURATION_AS_GAMMA),
            Mistake(
                "fixed interval",
                lambda growth, duration: np.exp(growth * duration),
                "That is the factor by which the cases grow in {duration} days. In the SIR model a case infects others "
                "throughout its infection, so that factor is not R₀. Find β and γ first.",
            ),
            Mistake(
                "beta for R0",
                lambda growth, duration: growth + 1 / duration,
                "That is β. One step is left, from β to R₀.",
            ),
        ],
        hints=[
            "First turn the duration into the recovery rate γ.",
            "The growth rate is β − γ. Which β does that give?",
        ],
        why="The same growth rate with another duration gives another R₀. So an early estimate of R₀ is only as good "
        "as the outside fact that it uses.",
    ),
    number(
        "fit-town",
        "A town that misses cases",
        (1.6483, 0.1946),
        tolerance=0.03,
        parts=["R₀", "the reporting fraction"],
        mistakes=[
            Mistake(
                "incidence as prevalence",
                (1.6397, 0.4431),
                "You fitted the counts as the number infectious at each moment. They are new cases: a flow.",
            ),
            Mistake("least squares", (1.6556, 0.2069), "That is the least-squares fit. Set `method`."),
            Mistake(
                "no start",
                (1.8222, 0.2632),
                "Your model starts at the time of the first count. That count belongs to day 7, but when were 5 "
                "people infectious? Check your times, and `start`.",
            ),
            Mistake("beta for R0", (0.5494, 0.1946), "The fraction is right, but the first number is β, not R₀."),
            Mistake("counts recoveries", (1.7219, 0.1932), "You fitted the recoveries. Which flow makes a new case?"),
            Mistake(
                "weeks for days",
                (6.3048, 0.17691),
                "That is the fit when the reports are one day apart. They are one week apart, and the model counts "
                "in days.",
            ),
        ],
        hints=[
            "Start from the call that made `negbin`. Which of its arguments must change for the town?",
            "New cases are a flow. γ is known, so it is not free, but the share that is reported is unknown.",
            "The result has `estimates`, a dictionary, and `model`, whose reproduction number you can ask for.",
        ],
        why="The counts were simulated with R₀ = 1.65 and a fraction of 0.2. "
        "The fraction can be found because R₀ and the population fix how many must have been infected.",
    ),
    number(
        "fit-immune",
        "If some boys were already immune",
        7.9963,
        tolerance=0.01,
        mistakes=[
            Mistake(
                "effective number",
                5.4078,
                "That is the reproduction number when only the susceptible boys can be infected. R₀ is for a school "
                "where nobody is immune. Check that the 247 immune boys are in R, and that you calculate R₀ itself.",
            ),
            Mistake(
                "no refit",
                3.7642,
                "That is the estimate for a school in which every boy is susceptible. Take the immune boys out of S, "
                "and fit the changed model again.",
            ),
            Mistake(
                "larger school",
                4.9827,
                "You added 247 immune boys, so your school has more than 763. Take them out of the susceptible.",
            ),
            Mistake("beta for R0", 2.3253, "That is β. One step is left, from β to R₀."),
            Mistake(
                "old fit rescaled",
                3.7642 * 763 / 516,
                "You correct the old R₀ for the immune boys. But fewer susceptible boys also change the shape of "
                "the curve, so fit the model again.",
            ),
        ],
        hints=[
            "`replace` changes initial values too. The immune boys belong in R, and the school still has 763 boys.",
            "`reproduction_number()` allows for the immune boys, so it is not R₀ here. Section 1 has the formula.",
        ],
        why="This fit infects 512 boys, as the report says. Fewer boys can be infected. So to fill the same beds, the "
        "fit needs a higher β and a longer infection.",
    ),
    prose(
        "fit-criticise",
        "Criticise the fit",
        hints=[
            "What does an interval assume to be true? Look again at the residuals, and at the other values of R₀ "
            "that you found.",
            "Go through the three assumptions of section 1. Which could make the model infect too many?",
        ],
    ),
)
