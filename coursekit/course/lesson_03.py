"""Exercises of 03_seir_vaccine."""

import numpy as np
from scipy.optimize import brentq

from ..exercises import Given, Mistake, number, prose, rates, register
from ..exercises.values import last_place
from ..exercises.variations import with_flows
from ..models import seir_vaccine
from ..ode.run import Run


def campaign(nu: float, VE: float = 0.8) -> Run:
    return seir_vaccine.replace(nu=nu, VE=VE).solve(range(151))


def rate_for_share(VE: float, limit: float) -> float:
    return float(brentq(lambda nu: campaign(nu, VE).share_infected - limit, 0, 0.5, xtol=1e-6))


def meets_the_goal(value: float, VE: float, limit: float) -> bool | str:
    reached = campaign(value, VE).share_infected
    if reached <= 1.0002 * limit:
        return True
    is_rounded_down = campaign(max(1.03 * value, value + last_place(value)), VE).share_infected <= limit
    advice = "If you round ν, round it up." if is_rounded_down else "Print the values that your model uses."
    return (
        f"With ν = {value:g} the share infected is {reached:.4f}, which is still above the goal of {limit:g}. {advice}"
    )


TRIAL_MISTAKES = [
    Mistake(
        "divides by the wrong risk",
        lambda answer: answer / (1 - answer),
        "That is the difference between the risks, as a share of the risk with the vaccine. Which risk does the "
        "vaccine lower?",
    ),
    Mistake(
        "risk ratio",
        lambda vaccine_cases, vaccine_size, placebo_cases, placebo_size: (
            vaccine_cases / vaccine_size / (placebo_cases / placebo_size)
        ),
        "That is the ratio of the risks: the share of the risk that remains. Efficacy is the share removed.",
    ),
    Mistake(
        "ignores group sizes",
        lambda vaccine_cases, placebo_cases: 1 - vaccine_cases / placebo_cases,
        "The groups differ in size, so compare risks, not numbers of cases.",
    ),
    Mistake(
        "risk difference",
        lambda vaccine_cases, vaccine_size, placebo_cases, placebo_size: (
            placebo_cases / placebo_size - vaccine_cases / vaccine_size
        ),
        "That is the difference between the risks. Efficacy uses their ratio.",
    ),
    Mistake(
        "share not infected",
        lambda vaccine_cases, vaccine_size: 1 - vaccine_cases / vaccine_size,
        "That is the share of the vaccinated who escaped infection. But most of the placebo group escaped too, so "
        "compare the two groups.",
    ),
]


def trial_efficacy(vaccine_cases: float, vaccine_size: float, placebo_cases: float, placebo_size: float) -> float:
    return 1 - (vaccine_cases / vaccine_size) / (placebo_cases / placebo_size)


register(
    "03",
    number(
        "seir-r0",
        "Follow one case",
        lambda beta, infectious: beta * infectious,
        givens={
            "beta": Given("the transmission rate", 0.45, "per day", usual=0.7),
            "latent": Given("the latent period", 4, "days"),
            "infectious": Given("the infectious period", 6, "days", usual=7),
        },
        mistakes=[
            Mistake(
                "counts the latent days",
                lambda beta, latent, infectious: beta * (latent + infectious),
                "That counts every day of the infection. Does a person in E infect anyone?",
            ),
            Mistake(
                "subtracts the latent days",
                lambda beta, latent, infectious: beta * (infectious - latent),
                "The infectious period starts when the latent period ends, so latency does not shorten it.",
            ),
            Mistake(
                "latent for infectious",
                lambda beta, latent: beta * latent,
                "That uses the days in E. In which compartment does a person infect others?",
            ),
            Mistake(
                "duration for rate",
                lambda beta, infectious: beta / infectious,
                "That divides β by the infectious period, which is the same as multiplying by γ. "
                "But a person who is infectious for longer should infect more people.",
            ),
            Mistake(
                "adds the two rates",
                lambda beta, latent, infectious: beta / (1 / latent + 1 / infectious),
                "That divides β by the sum of the rates of leaving E and I. A case passes through one after the "
                "other, and infects only while in I.",
            ),
        ],
        hints=[
            "Take the two compartments in turn. How many people does the person infect per day in E, and in I?",
            "As in lesson 01, infections per day × days gives a number of infections.",
        ],
        why="The latent period delays these infections, but does not change their number.",
    ),
    rates(
        "seir-rates",
        "Write the rates",
        seir_vaccine,
        mistakes=[
            Mistake(
                "VE for 1 - VE",
                with_flows(seir_vaccine, {"V -> E": "beta*VE*V*I"}),
                "In your function a better vaccine causes more breakthrough infections. "
                "VE is the share of the rate of infection that is removed: what share is left?",
            ),
            Mistake(
                "no breakthrough",
                with_flows(seir_vaccine, {"V -> E": None}),
                "Your vaccinated are never infected. Add the flow from V to E, at both of its ends.",
            ),
            Mistake(
                "breakthrough without contact",
                with_flows(seir_vaccine, {"V -> E": "(1 - VE)*V"}),
                "Your vaccinated would be infected with nobody infectious. "
                "1 − VE is only a share: it must multiply the rate at which an unvaccinated person is infected.",
            ),
            Mistake(
                "breakthrough skips latency",
                with_flows(seir_vaccine, {"V -> E": None, "V -> I": "beta*(1 - VE)*V*I"}),
                "Your breakthrough infections skip the latent period. Like all new infections, they enter E.",
            ),
            Mistake(
                "the exposed infect",
                with_flows(seir_vaccine, {"S -> E": "beta*S*E", "V -> E": "beta*(1 - VE)*V*E"}),
                "In your function it is the exposed who infect others. They are not infectious yet.",
            ),
            Mistake(
                "constant doses",
                with_flows(seir_vaccine, {"S -> V": "nu"}),
                "`nu` is a rate for each susceptible person, so the flow also depends on S.",
            ),
        ],
        hints=[
            "There are five arrows, and each appears twice. Your five lines should hold ten terms in all.",
            "At what rate is one unvaccinated person infected? What share of that rate is left for a person in V?",
            "E has two arrows in and one out. V has one in and one out.",
        ],
        why="You have built a model from its assumptions alone.",
    ),
    number(
        "seir-efficacy",
        "Read a trial",
        trial_efficacy,
        givens={
            "vaccine_cases": Given("the cases with the vaccine", 15),
            "vaccine_size": Given("the size of the vaccine group", 6000),
            "placebo_cases": Given("the cases with the placebo", 40),
            "placebo_size": Given("the size of the placebo group", 4000),
        },
        mistakes=TRIAL_MISTAKES,
        hints=[
            "The groups differ in size. Start by finding the risk in each group.",
            "What share of the placebo group's risk do the vaccinated keep? What share has the vaccine removed?",
        ],
        why="The vaccine removed a share {answer:.2f} of the risk.",
    ),
    number(
        "seir-doses",
        "From doses to ν",
        lambda doses, people: doses / 7 / people,
        givens={
            "people": Given("the size of the city", 250_000),
            "doses": Given("the number of doses", 35_000, "per week"),
        },
        mistakes=[
            Mistake(
                "weeks for days",
                lambda doses, people: doses / people,
                "That is per week, and this model's time is in days.",
            ),
            Mistake(
                "counts for proportions",
                lambda doses: doses / 7,
                "That is doses a day. The model is in proportions, so ν is doses a day for each person.",
            ),
            Mistake(
                "wrong population",
                lambda doses: doses / 7 / 10_000,
                "That divides by the town of 10,000. Use the size of this city.",
            ),
            Mistake(
                "wait for rate",
                lambda doses, people: 7 * people / doses,
                "That is the mean wait in days. A rate is 1 divided by the wait.",
            ),
        ],
        hints=["How many doses is that a day?", "What share of the city is that?"],
        why="The model gives the city's number of doses on the first day. After that, its doses fall with S.",
    ),
    number(
        "seir-share",
        "More doses",
        lambda doses, people: campaign(doses / people).share_infected,
        givens={"people": Given("the size of the town", 10_000), "doses": Given("the number of doses", 200, "per day")},
        tolerance=0.003,
        digits=3,
        mistakes=[
            Mistake(
                "vaccinated counted as cases",
                lambda doses, people: 1 - campaign(doses / people)["S"][-1],
                "That is everyone who left S, so it counts the vaccinated as cases. Count the flows into E.",
            ),
            Mistake(
                "omits breakthrough",
                lambda doses, people: campaign(doses / people).total("S -> E")[-1],
                "That counts only the people infected while unvaccinated. There is a second route into E.",
            ),
            Mistake(
                "only breakthrough",
                lambda doses, people: campaign(doses / people).total("V -> E")[-1],
                "That counts only the breakthrough infections. There is a second route into E.",
            ),
            Mistake(
                "model unchanged",
                lambda: campaign(0.01).share_infected,
                "That is the result for 100 doses a day. Solve a copy of the model with the new ν.",
            ),
            Mistake(
                "peak for total",
                lambda doses, people: campaign(doses / people).peak("I").value,
                "That is the share infectious at the peak. The question asks for everyone ever infected.",
            ),
            Mistake(
                "infectious now",
                lambda doses, people: campaign(doses / people)["I"][-1],
                "That is the share still infectious on day 150. The question asks for everyone ever infected.",
            ),
            Mistake(
                "doses for rate",
                lambda doses: campaign(doses).share_infected,
                "You used the {doses} doses as ν. But ν is the rate for one person, as in section 3.",
            ),
            Mistake(
                "share never infected",
                lambda doses, people: 1 - campaign(doses / people).share_infected,
                "That is the share never infected. The question asks for the others.",
            ),
        ],
        hints=[
            "First turn the doses into ν, as in section 3.",
            "Solve a copy of the model with that ν. Remember that there are two routes into infection.",
        ],
        why="Compare this with the share 0.869 that was infected with 100 doses a day.",
    ),
    number(
        "seir-speed",
        "Keep it under half",
        rate_for_share,
        givens={
            "VE": Given("the efficacy", 0.8, "share"),
            "limit": Given("the limit on the share infected", 0.5, "share"),
        },
        tolerance=0.016,
        digits=3,
        accept=meets_the_goal,
        mistakes=[
            Mistake(
                "omits breakthrough",
                lambda VE, limit: brentq(lambda nu: campaign(nu, VE).total("S -> E")[-1] - limit, 0, 0.5, xtol=1e-5),
                "At that rate, the infections of unvaccinated people alone reach the limit. "
                "Add the breakthrough infections.",
            ),
            Mistake(
                "coarse search",
                lambda answer: np.ceil(answer * 100) / 100,
                "That meets the goal, but it is not the smallest ν that does. Check the goal that you aim for, and the "
                "size of the steps in your search.",
            ),
            Mistake(
                "perfect vaccine",
                lambda limit: rate_for_share(1, limit),
                "That would be enough with a perfect vaccine. Keep VE at {VE}.",
            ),
            Mistake(
                "doses for rate",
                lambda VE, limit: 10_000 * rate_for_share(VE, limit),
                "That is doses a day in 10,000 people. Give ν, the rate for each person.",
            ),
            Mistake(
                "share for rate",
                lambda limit: limit,
                "That is about the limit on the share infected. The question asks for the vaccination rate ν that "
                "reaches it.",
            ),
        ],
        hints=[
            "On the heat map, start at your VE and move right until you meet the contour of the limit.",
            "Start a little below that guess, and raise ν in small steps with a `while` loop, as in lesson 02. "
            "When should the loop stop?",
        ],
        why="Multiply this by 10,000 to find the doses a day with which the town would have to start.",
    ),
    prose(
        "seir-advice",
        "Advise two towns",
        hints=[
            "You need six numbers: each town as it is, faster, and better. Use `share_by_day_150`.",
            "Find each town on the heat map. Are the contours there nearer to vertical, or to horizontal?",
        ],
    ),
)
