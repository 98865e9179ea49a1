"""Exercises of 02_sirv."""

import numpy as np
from scipy.optimize import brentq

from ..core.parameters import Schedule
from ..exercises import Given, Mistake, from_run, model, number, prose, rates, register
from ..exercises.values import last_place
from ..exercises.variations import with_flows
from ..models import sirv
from ..ode.run import Run


def campaign(v: float | Schedule, beta: float = 0.1, week: float = 10) -> Run:
    return sirv.replace(v=v, beta=beta).solve(np.linspace(0, week, 1001))


def cases(v: float | Schedule, beta: float = 0.1, week: float = 10) -> float:
    return float(campaign(v, beta, week).infections[-1])


def peak(v: float) -> float:
    return campaign(v).peak("I").value


def rate_for_peak(limit: float) -> float:
    return float(brentq(lambda v: peak(v) - limit, 0, 50, xtol=1e-5))


def keeps_the_limit(value: float, percent: float) -> bool | str:
    reached, limit = peak(value), peak(0) * percent / 100
    if reached <= 1.0002 * limit:
        return True
    is_rounded_down = peak(max(1.03 * value, value + last_place(value))) <= limit
    advice = (
        "If you round v, round it up." if is_rounded_down else "Compare your model and your search with the question."
    )
    return f"With v = {value:g} the peak is {reached:.2f} people, which is still above the limit. {advice}"


def visit(v: float, arrives: float, leaves: float) -> Schedule:
    return Schedule({0: 0, arrives: v, leaves: 0})


register(
    "02",
    rates(
        "sirv-rates",
        "Write the rates",
        sirv,
        mistakes=[
            Mistake(
                "the vaccinated vanish",
                with_flows(sirv, {"S -> R": None, "S ->": "v*S"}),
                "The vaccinated leave `S` but arrive nowhere, so the population shrinks. "
                "They become immune: which compartment is that?",
            ),
            Mistake(
                "constant doses",
                with_flows(sirv, {"S -> R": "v"}),
                "`v` is a rate for each susceptible person. "
                "The flow is that rate times the number who are susceptible.",
            ),
            Mistake(
                "no vaccination",
                with_flows(sirv, {"S -> R": None}),
                "That is plain SIR: `v` has no effect. Add the new arrow at both of its ends.",
            ),
        ],
        hints=[
            "Start from the three SIR equations.",
            "Which box does the new arrow leave, and which does it enter? Only those two equations change.",
        ],
        why="The three rates of change still add up to zero, so nobody is lost.",
    ),
    number(
        "sirv-records",
        "Read the records",
        lambda first_I, last_I, first_R, last_R, vaccinated: last_I - first_I + last_R - first_R - vaccinated,
        givens={
            "first_I": Given("I at the start", 20),
            "last_I": Given("I at the end", 65),
            "first_R": Given("R at the start", 100),
            "last_R": Given("R at the end", 540),
            "vaccinated": Given("the number vaccinated", 170),
        },
        mistakes=[
            Mistake(
                "rise in R",
                lambda first_R, last_R: last_R - first_R,
                "That is the rise in R. Two arrows enter R, and only one of them carries people who were infected.",
            ),
            Mistake(
                "rise in I",
                lambda first_I, last_I: last_I - first_I,
                "That is the rise in I. Other people entered I during the month too, and have left it again.",
            ),
            Mistake(
                "recoveries",
                lambda first_R, last_R, vaccinated: last_R - first_R - vaccinated,
                "That is the number of recoveries. If infections had only equalled recoveries, would `I` have changed?",
            ),
            Mistake(
                "subtracts the rise in I",
                lambda first_I, last_I, first_R, last_R, vaccinated: last_R - first_R - vaccinated - (last_I - first_I),
                "That is fewer than the recoveries. `I` rose, so did more people enter it, or leave it?",
            ),
            Mistake(
                "fall in S",
                lambda first_I, last_I, first_R, last_R: last_I - first_I + last_R - first_R,
                "That is everyone who left S. Some of them left because they were vaccinated.",
            ),
        ],
        hints=[
            "Write the numbers on the flow diagram. Two arrows enter R: how many people came along each?",
            "The change in I is the number who entered I minus the number who left it. "
            "You now know two of these three.",
        ],
        why="No single compartment could have given you this number.",
    ),
    number(
        "sirv-count",
        "A faster campaign",
        lambda v, week: from_run(campaign(v, week=week), "infections"),
        givens={"v": Given("the vaccination rate", 1, "per week"), "week": Given("the last time", 10, "weeks")},
        mistakes=[
            Mistake(
                "difference of S",
                lambda v, week: 99 - campaign(v, week=week)["S"][-1],
                "That is everyone who left S, the vaccinated included. Count the flow into `I` alone.",
            ),
            Mistake(
                "vaccinated counted as cases",
                lambda v, week: campaign(v, week=week)["R"][-1],
                "That is R, which holds the vaccinated as well as the recovered. Count the flow into `I`.",
            ),
            Mistake(
                "includes the first case",
                lambda v, week: cases(v, week=week) + 1,
                "That is everyone who has been ill, so it includes the first case, who is not a new infection. "
                "Count only the flow into `I`.",
            ),
            Mistake(
                "counts the vaccinated",
                lambda v, week: campaign(v, week=week).total("S -> R")[-1],
                "That is the number who were vaccinated, and so not infected. "
                "The question asks how many were infected.",
            ),
            Mistake(
                "model unchanged",
                lambda week: cases(0.5, week=week),
                "That is the count for v = 0.5. Solve a copy of the model with the new rate.",
            ),
            Mistake(
                "index for time",
                lambda v: cases(v, week=0.1),
                "That is the count at week 0.1. An index is a position in the array, and not a time. `[-1]` gives "
                "the last value.",
            ),
        ],
        hints=[
            "Make a copy of `models.sirv` with `replace`, and solve the copy.",
            "Which arrow carries the new infections? Its `total` holds the count so far at every time, and you need "
            "one time.",
        ],
        why="Compare this with the 74.46 infections at v = 0.5, and the 99.00 without a campaign.",
    ),
    number(
        "sirv-halve",
        "Halve the peak",
        lambda percent: rate_for_peak(peak(0) * percent / 100),
        givens={"percent": Given("the clinic's limit", 50, "%")},
        tolerance=0.021,
        digits=2,
        accept=keeps_the_limit,
        mistakes=[
            Mistake(
                "limits the infections",
                lambda percent: brentq(lambda v: cases(v) - cases(0) * percent / 100, 0, 50, xtol=1e-4),
                "That lowers the number of infections to {percent}%. The clinic's limit is on the peak.",
            ),
            Mistake(
                "wrong baseline",
                lambda percent: rate_for_peak(peak(0.5) * percent / 100),
                "That starts from the peak of the campaign with v = 0.5. Start from the peak with no vaccination.",
            ),
            Mistake(
                "limit in people",
                lambda percent: rate_for_peak(min(percent, peak(0))),
                "That gives a peak of {percent} people. The limit is {percent}% of the peak without vaccination.",
            ),
            Mistake(
                "coarse search",
                lambda answer: np.ceil(answer * 10) / 10,
                "That meets the limit, but it is not the smallest v that does. Search in smaller steps.",
            ),
            Mistake(
                "gives the peak",
                lambda percent: peak(0) * percent / 100,
                "That is the limit on the peak. Which v produces it?",
            ),
        ],
        hints=[
            "First calculate the limit from the peak at v = 0. Where does the curve in the plot cross that height?",
            "Adapt the `while` loop above. The goal is not met while the peak for your `v` is above the limit.",
        ],
        why="A search like this works for any goal that you can calculate from a model.",
    ),
    model(
        "sirv-failures",
        "Build the model",
        with_flows(sirv, {"S -> R": "p*v*S"}, p=0.6),
        mistakes=[
            Mistake(
                "failures become immune",
                with_flows(sirv, {"S -> R": "(1 - p)*v*S"}, p=0.6),
                "With p = 1 your vaccine would protect nobody. `p` is the share of doses that works.",
            ),
            Mistake(
                "every dose works", with_flows(sirv, {}, p=0.6), "In your flows every dose works: `p` has no effect."
            ),
            Mistake(
                "p on transmission",
                with_flows(sirv, {"S -> I": "(1 - p)*beta*S*I"}, p=0.6),
                "That protects everyone in S, vaccinated or not. `p` belongs on the vaccination arrow.",
            ),
            Mistake(
                "failures become infected",
                with_flows(sirv, {"S -> R": "p*v*S", "S -> I": "beta*S*I + (1 - p)*v*S"}, p=0.6),
                "A failed dose does not infect anyone. The person stays in S, which needs no arrow.",
            ),
        ],
        hints=[
            "Start from the diagram in section 1. Which of its arrows does a failed dose affect?",
            "There are `v*S` doses a week. How many of them move someone to R?",
        ],
        why="A failed dose needs no arrow, because the person stays in S.",
    ),
    number(
        "sirv-burst",
        "A short campaign",
        lambda beta, v, arrives, leaves: cases(0, beta) - cases(visit(v, arrives, leaves), beta),
        givens={
            "beta": Given("the transmission rate", 0.03),
            "v": Given("the vaccination rate", 1, "per week", usual=0.5),
            "arrives": Given("the time of arrival", 0.5, "weeks"),
            "leaves": Given("the time of leaving", 1, "weeks"),
        },
        tolerance=0.01,
        mistakes=[
            Mistake(
                "infections, not prevented",
                lambda beta, v, arrives, leaves: cases(visit(v, arrives, leaves), beta),
                "That is how many are still infected. Compare it with the outbreak without vaccination.",
            ),
            Mistake(
                "vaccinated, not prevented",
                lambda beta, v, arrives, leaves: campaign(visit(v, arrives, leaves), beta).total("S -> R")[-1],
                "That is the number vaccinated. They also protect others, so compare the infections in two solutions.",
            ),
            Mistake(
                "never stops",
                lambda beta, v, arrives: cases(0, beta) - cases(Schedule({0: 0, arrives: v}), beta),
                "Your team never leaves. A value in a Schedule applies until another one replaces it.",
            ),
            Mistake(
                "starts at once",
                lambda beta, v, leaves: cases(0, beta) - cases(Schedule({0: v, leaves: 0}), beta),
                "Your team starts at week 0. The Schedule needs a rate of 0 until it arrives.",
            ),
            Mistake(
                "wrong baseline",
                lambda beta, v, arrives, leaves: cases(0) - cases(visit(v, arrives, leaves), beta),
                "That assumes that almost everyone is infected without the team, as in the earlier, faster outbreak. "
                "Compare with a model that has no team and has β = {beta}.",
            ),
            Mistake(
                "default beta",
                lambda v, arrives, leaves: cases(0) - cases(visit(v, arrives, leaves)),
                "That is for β = 0.1. This infection has β = {beta}.",
            ),
            Mistake(
                "baseline with vaccination",
                lambda beta, v, arrives, leaves: cases(0.5, beta) - cases(visit(v, arrives, leaves), beta),
                "That compares the visit with the model's own v = 0.5. The outbreak without the visit has no "
                "vaccination at all.",
            ),
        ],
        hints=[
            "The Schedule needs three entries: before, during and after the visit.",
            "To count what was prevented, you need two models that differ only in the team's visit.",
        ],
        why="Now compare this with the number of doses that the team gives.",
    ),
    prose(
        "sirv-own",
        "Report on your model",
        hints=[
            "Draw the boxes and arrows on paper first. One new arrow is enough.",
            "Setting your new parameter to 0 should give the SIR peak of 67.07.",
            'For the numbers, use `my_model.replace(...).solve(weeks)`, then `.peak("I")` and `.infections[-1]`.',
        ],
    ),
)
