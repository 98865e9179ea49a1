"""Exercises of 01_sir."""

import numpy as np
from scipy.integrate import solve_ivp

from .. import models
from ..exercises import Exercise, Given, Mistake, from_run, function, number, prose, rates, register
from ..exercises.variations import with_flows
from ..ode.run import Run
from .fit_by_eye import judge_fit_by_eye


def final_size(R0: float) -> float:
    z = 1.0
    for _ in range(500):
        z = 1 - np.exp(-R0 * z)
    return z


def outbreak(weeks: float = 10, **changes: float) -> Run:
    return models.sir.replace(**changes).solve(np.linspace(0, weeks, 1001))


def infectious_after_steps(susceptible: float, infectious: float, beta: float, gamma: float, week: float) -> float:
    """What `I[4]` holds when week 4 is asked for, if SciPy is called with the lesson's tolerances."""
    model = models.sir.replace(beta=beta, gamma=gamma)
    steps = solve_ivp(model.rates, (0, week), [susceptible, infectious, 0], rtol=1e-8, atol=1e-10)
    return float(steps.y[1, int(week)])


def euler_step(S: float, I: float, beta: float, gamma: float, step: float) -> tuple[float, float]:
    return S - beta * S * I * step, I + (beta * S * I - gamma * I) * step


register(
    "01",
    number(
        "sir-chance",
        "From a duration to a probability",
        lambda duration, days: 1 - np.exp(-days / duration),
        givens={"duration": Given("the mean duration", 5, "days"), "days": Given("the time allowed", 3, "days")},
        mistakes=[
            Mistake(
                "rate times time",
                lambda duration, days: days / duration,
                "That is rate × time, which is near the probability only for a very short time.",
            ),
            Mistake(
                "still ill",
                lambda duration, days: np.exp(-days / duration),
                "That is the probability of still being ill after {days} days. The question asks about recovering.",
            ),
            Mistake(
                "gives the rate",
                lambda duration: 1 / duration,
                "That is the recovery rate. Now use it to find a probability for {days} days.",
            ),
            Mistake(
                "duration for rate",
                lambda duration, days: 1 - np.exp(-days * duration),
                "That makes recovery almost certain, as it would be with γ = {duration} per day. "
                "But the {duration} days are a duration, and γ is a rate.",
            ),
            Mistake(
                "density for chance",
                lambda duration, days: np.exp(-days / duration) / duration,
                "That is the rate at which the people who were ill at the start recover on day {days} itself. "
                "The question asks for all the recoveries until then.",
            ),
        ],
        hints=[
            "First turn the mean duration into the rate γ.",
            "Find the probability of still being ill at the end of the time. A person who is not ill has recovered.",
        ],
        why="This is less than rate × time, because a person who has already recovered cannot recover again.",
    ),
    rates(
        "sir-rates",
        "Write the SIR rates",
        models.sir,
        mistakes=[
            Mistake(
                "divides by N",
                with_flows(models.sir, {"S -> I": "beta*S*I/(S + I + R)"}),
                "That is the form βSI/N, which comes later. This model's β is per host, so there is no N.",
            ),
            Mistake(
                "infection without I",
                with_flows(models.sir, {"S -> I": "beta*S"}),
                "Your infections would continue with nobody infectious. "
                "An infection needs a pair: one from S and one from I.",
            ),
            Mistake(
                "recovery from R",
                with_flows(models.sir, {"I -> R": "gamma*R"}),
                "It is the infectious who recover, so the number of recoveries depends on I, not on R.",
            ),
        ],
        hints=[
            "Take one box at a time. Which arrows enter it, and which leave it? Write every multiplication with `*`.",
            "`S` has one arrow out, `R` has one arrow in, and `I` has one of each.",
            "The label of each arrow appears twice: with a minus for the box that it leaves, and with a plus for the "
            "box that it enters.",
        ],
        why="Any solver of differential equations can use a function like yours.",
    ),
    number(
        "sir-euler",
        "The second step",
        euler_step,
        givens={
            "S": Given("the number susceptible", 98.01, usual=99),
            "I": Given("the number infectious", 1.89, usual=1),
            "beta": Given("the transmission rate", 0.1),
            "gamma": Given("the recovery rate", 1),
            "step": Given("the length of the step", 0.1, "weeks"),
        },
        tolerance=0.002,
        digits=3,
        parts=["S", "I"],
        mistakes=[
            Mistake(
                "reuses the first rates",
                lambda S, I: (S - 0.99, I + 0.89),
                "Those are the flows of the first step. `S` and `I` have changed, so calculate the flows again.",
            ),
            Mistake(
                "forgets the step size",
                lambda S, I, beta, gamma: euler_step(S, I, beta, gamma, 1),
                "That is the change in a whole week. Multiply each flow by the step, {step} weeks.",
            ),
            Mistake(
                "forgets recovery",
                lambda S, I, beta, step: euler_step(S, I, beta, 0, step),
                "`S` is right. `I` also loses the people who recover during the step.",
            ),
            Mistake(
                "updates S first",
                lambda S, I, beta, gamma, step: (
                    S - beta * S * I * step,
                    euler_step(S - beta * S * I * step, I, beta, gamma, step)[1],
                ),
                "`S` is right, but `I` was calculated from the new `S`. Both use the values at the start of the step.",
            ),
            Mistake(
                "step on one flow only",
                lambda answer, I, gamma, step: (answer[0], answer[1] - gamma * I * (1 - step)),
                "`S` is right. `I` has lost the recoveries of a whole week. Multiply both flows by the length of "
                "the step.",
            ),
            Mistake(
                "only the new cases",
                lambda answer, S, I, beta, step: (answer[0], beta * S * I * step),
                "Your `I` is the new infections alone. The earlier cases stay in `I` until they recover.",
            ),
            Mistake(
                "step on one flow only",
                lambda answer, S, I, beta, step: (answer[0], answer[1] + beta * S * I * (1 - step)),
                "`S` is right. `I` has gained the infections of a whole week. Multiply both flows by the length of "
                "the step.",
            ),
            Mistake(
                "only the changes",
                lambda answer, S, I: (answer[0] - S, answer[1] - I),
                "Those are the changes during the step. Add each change to the value at the start of the step.",
            ),
        ],
        hints=[
            "Make a table like the one in the worked example, with the new values of S and I.",
            "When you know how many people move along each arrow in this step, ask which boxes they leave and enter.",
        ],
        why="When there are more cases, new cases appear faster. That is why an epidemic accelerates at first.",
    ),
    number(
        "sir-solve",
        "Solve your own equations",
        lambda susceptible, infectious, beta, gamma, week: from_run(
            outbreak(week, S=susceptible, I=infectious, beta=beta, gamma=gamma), "I"
        ),
        givens={
            "susceptible": Given("the number susceptible at the start", 400, usual=99),
            "infectious": Given("the number infectious at the start", 2, usual=1),
            "beta": Given("the transmission rate", 0.005, usual=0.1),
            "gamma": Given("the recovery rate", 0.8, usual=1),
            "week": Given("the last time", 4, "weeks", usual=2),
        },
        mistakes=[
            Mistake(
                "steps for weeks",
                infectious_after_steps,
                "That is I after {week} of the solver's steps, which are much shorter than weeks. "
                "Which entry of the array belongs to the last time?",
            )
        ],
        hints=[
            "Copy the hospital's call of `solve_ivp`. Change the function, `t_span`, `y0` and `args`.",
            "`y0` needs three numbers, in the order S, I, R. `solution.y` then holds three arrays, in the same order.",
        ],
        why="You have now gone from a diagram to a result with SciPy alone.",
    ),
    number(
        "sir-peak",
        "A shorter illness",
        lambda duration: from_run(outbreak(gamma=1 / duration), "I", "peak"),
        givens={"duration": Given("the infectious period", 0.5, "weeks")},
        mistakes=[
            Mistake(
                "model unchanged",
                lambda: outbreak().peak("I").value,
                "That peak belongs to the same R₀ as without treatment. Start from the lesson's first model, with "
                "β = 0.1, and change only γ. `replace` returns a new model: solve that one.",
            ),
            Mistake(
                "duration for rate",
                lambda duration: outbreak(gamma=duration).peak("I").value,
                "That is the peak with γ = {duration} per week. But γ is a rate, not a duration: a smaller γ makes "
                "the illness longer.",
            ),
            Mistake(
                "time of the peak",
                lambda duration: outbreak(gamma=1 / duration).peak("I").time,
                "That is when the peak comes. The question asks how high it is.",
            ),
            Mistake(
                "peak in proportion",
                lambda duration: outbreak().peak("I").value * duration,
                "The peak does not change in proportion to the infectious period. Solve the model to see.",
            ),
        ],
        hints=[
            "The model has no parameter for a duration. Which rate gives this mean duration? See section 1.",
            "Make a copy of `sir` with `replace`, and solve the copy. Section 5 shows how to find a peak.",
        ],
        why="The peak is lower, but not in proportion here. The infection still reaches almost everyone, and quickly.",
    ),
    number(
        "sir-turning-point",
        "The turning point",
        lambda beta, gamma: gamma / beta,
        givens={
            "beta": Given("the transmission rate", 0.0004, usual=0.1),
            "gamma": Given("the recovery rate", 1.4, usual=1),
        },
        mistakes=[
            Mistake(
                "nobody left", 0, "`I` peaks before everyone has been infected. When do recoveries equal infections?"
            ),
            Mistake(
                "upside down",
                lambda beta, gamma: beta / gamma,
                "That is far less than one person. Check which side you divided by which when you solved for S.",
            ),
        ],
        hints=[
            "At the peak, dI/dt = 0. So the flow into I equals the flow out of I.",
            "Write that as an equation. `I` appears on both sides, so you can divide by it.",
        ],
        why="You did not need the size of the town. It only has to start with more susceptible people than this.",
    ),
    function(
        "sir-overshoot",
        "The overshoot",
        lambda R0: final_size(R0) - (1 - 1 / R0),
        lambda rng: [rng.uniform(1.3, 5)],
        tolerance=0.003,
        by_hand=True,
        mistakes=[
            Mistake(
                "returns the final size",
                final_size,
                "That is the final size. The overshoot is only the part beyond the herd immunity threshold.",
            ),
            Mistake(
                "threshold as 1/R0",
                lambda R0: final_size(R0) - 1 / R0,
                "1/R₀ is the share still susceptible at the threshold. Subtract the share that is not.",
            ),
            Mistake(
                "threshold without brackets",
                lambda R0: final_size(R0) - 1 - 1 / R0,
                "You subtracted 1 and then 1/R₀. Put brackets round the threshold, so that you subtract all of it.",
            ),
            Mistake(
                "starts from zero",
                lambda R0: 1 / R0 - 1,
                "That is the result for z = 0, which means no epidemic. Start from z = 1, and compare the line in "
                "your loop with the final-size equation.",
            ),
            Mistake(
                "one repetition",
                lambda R0: 1 / R0 - np.exp(-R0),
                "That is the result when the exponent holds 1 in place of the final z. Check that `z` is in the "
                "exponent, that each result is stored back in `z`, and that `return` comes after the loop.",
            ),
            Mistake(
                "fixed R0",
                lambda R0: final_size(2) - (1 - 1 / R0),
                "Your final size is always that for R₀ = 2, as in the example. Use the argument `R0` in the "
                "exponent too.",
            ),
        ],
        hints=[
            "Set `z = 1`, then write a loop: `for repetition in range(100):`.",
            "Inside the loop, replace `z` by the value that it leads to. "
            "After the loop, read the definition of the overshoot again.",
        ],
        why="Try `overshoot(2)`: about 30% of the population is infected after the threshold has been reached.",
    ),
    number(
        "sir-beta",
        "Convert a published β",
        lambda beta, people: beta * 7 / people,
        givens={"people": Given("the size of the town", 50_000), "beta": Given("the paper's β", 0.3, "per day")},
        mistakes=[
            Mistake(
                "days for weeks",
                lambda beta, people: beta / people,
                "You have allowed for N, but that is still a rate per day.",
            ),
            Mistake(
                "forgets N",
                lambda beta: beta * 7,
                "That is per week, but it still belongs with βSI/N. Our flow has no N, so our β must include it.",
            ),
            Mistake(
                "divides by 7",
                lambda beta, people: beta / 7 / people,
                "More happens in a week than in a day, so the weekly rate is the larger one.",
            ),
            Mistake(
                "multiplies by N",
                lambda beta, people: beta * 7 * people,
                "The paper divides by N. To give the same number of infections, should our β be larger or smaller?",
            ),
            Mistake(
                "wrong population",
                lambda beta: beta * 7 / 100,
                "That suits a group of 100 people. Here the model must hold the whole town.",
            ),
            Mistake(
                "no conversion",
                lambda beta: beta,
                "The same symbol has another meaning here. Convert both the form and the unit of time.",
            ),
        ],
        hints=[
            "Both flows must give the same number of infections. Write that as an equation, with two different βs.",
            "When you have solved it for our β, you still have a rate per day. How much more happens in a week?",
        ],
        why="A value of β has a meaning only together with its equation and its unit.",
    ),
    Exercise(
        "sir-school",
        "Fit by eye",
        judge_fit_by_eye,
        hints=[
            "Raise β until the curve climbs through the points of days 3 to 5.",
            "To change the peak and keep the rise, move both sliders by the same amount. "
            "A higher peak needs a larger β/γ: must both go up, or down?",
        ],
    ),
    prose(
        "sir-explain",
        "Advise the head teacher",
        hints=[
            "The head teacher makes two claims. Does anything about the infection itself change in the model?",
            "Look at the phase plane: how far does S fall after the peak?",
        ],
    ),
)
