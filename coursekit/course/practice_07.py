"""Practice for 07_stochastic_homework."""

import math

from ..exercises import Between, Given, Mistake, problem_kind, register_practice
from ..exercises.values import all_differ
from .two_groups_in_words import two_groups_in_words


def _with_infections_divided(answer: tuple[float, float], S: int, I: int, R: int = 0) -> tuple[float, float]:
    wait, chance = answer
    infections, removals = chance / wait / (S + I + R), (1 - chance) / wait
    return 1 / (infections + removals), infections / (infections + removals)


NEXT_EVENT_MISTAKES = [
    Mistake(
        "divides by N",
        _with_infections_divided,
        "Your rate of infections is divided by the size of the group. This β is already for one pair of hosts.",
    ),
    Mistake(
        "rate for wait",
        lambda answer: (1 / answer[0], answer[1]),
        "Your first number is the total rate. When events are more frequent, the wait should be shorter.",
    ),
    Mistake(
        "wait for an infection",
        lambda answer: (answer[0] / answer[1], answer[1]),
        "Your wait uses the rate of infections alone. The next event can be of either kind.",
    ),
    Mistake(
        "chance of a removal",
        lambda answer: (answer[0], 1 - answer[1]),
        "Your second number is the chance that the event is a removal.",
    ),
    Mistake(
        "ratio for share",
        lambda answer: (answer[0], answer[1] / (1 - answer[1])),
        "You divide one rate by the other. A chance is a share of the total rate.",
    ),
]

_new_cases = problem_kind(
    "generation-new-cases",
    "New cases in one generation",
    stories=[
        {"place": "a class with chickenpox", "who": "children", "S": Given("the number susceptible", Between(12, 30))},
        {
            "place": "a ship's crew with influenza",
            "who": "sailors",
            "S": Given("the number susceptible", Between(20, 80)),
        },
        {"place": "a kennel with a cough", "who": "dogs", "S": Given("the number susceptible", Between(8, 24))},
    ],
    givens={"I": Given("the number of cases", Between(2, 7)), "p": Given("the chance p", Between(4, 30), "%")},
    text="In {place}, {I} {who} are infectious and {S} are susceptible. In one generation, each case infects each "
    "susceptible one with a chance of {p}%, independently. How many new cases are there in the next generation, on "
    "average? Do not round to a whole number.",
    answer=lambda S, I, p: S * (1 - (1 - p / 100) ** I),
    mistakes=[
        Mistake(
            "p times I",
            lambda S, I, p: S * I * p / 100,
            "That is S × I × p, which counts twice anyone whom two cases would infect. Start from the chance of "
            "escaping.",
        ),
        Mistake("those who escape", lambda S, I, p: S * (1 - p / 100) ** I, "That is the number who escape."),
        Mistake(
            "chance for number", lambda S, I, p: 1 - (1 - p / 100) ** I, "That is the chance for one of the {who}."
        ),
    ],
    hints=[
        "Start with one susceptible individual. What is the chance of escaping one case, and then all {I}?",
        "All {S} have the same chance of infection. On average, that chance is the share of them who are infected.",
    ],
    solution=lambda S, I, p, answer: [
        f"An individual escapes one case with chance 1 − {p / 100:g} = {1 - p / 100:g}.",
        f"The cases are independent, so the chance of escaping all {I} is {1 - p / 100:g}^{I} = {1 - answer / S:.4f}.",
        f"The chance of infection is the opposite: 1 − {1 - answer / S:.4f} = {answer / S:.4f}.",
        f"So on average that share of the {S} is infected: {S} × {answer / S:.4f} = {answer:.3g} new cases.",
    ],
)

_short_chain = problem_kind(
    "generation-short-chain",
    "An outbreak with one further case",
    # With fewer susceptible people, a wrong count of people and a wrong count of generations give the same number.
    stories=[
        {"place": "a family", "illness": "a cold", "S": Given("the number susceptible", Between(4, 6))},
        {"place": "an office", "illness": "influenza", "S": Given("the number susceptible", Between(4, 9))},
        {
            "place": "a shared flat",
            "illness": "a stomach infection",
            "S": Given("the number susceptible", Between(4, 7)),
        },
    ],
    givens={"p": Given("the chance p", Between(0.05, 0.45, 0.002), "share")},
    require=lambda S, p: p * (1 - p) ** (2 * S - 2) > 0.003,
    text="In {place}, one person has {illness} and {S} others are susceptible. The Reed-Frost model holds, with "
    "p = {p}. Ana is one of the susceptible people. What is the chance that Ana is infected, and that nobody else is "
    "infected in the whole outbreak?",
    answer=lambda S, p: p * (1 - p) ** (2 * (S - 1)),
    mistakes=[
        Mistake(
            "one generation only",
            lambda S, p: p * (1 - p) ** (S - 1),
            "In your number, the other people escape in one generation only. In how many generations is somebody "
            "infectious?",
        ),
        Mistake(
            "anyone for Ana",
            lambda S, p: S * p * (1 - p) ** (2 * (S - 1)),
            "That is the chance of one further case, whoever it is. The question is about Ana.",
        ),
        Mistake(
            "three escapes",
            lambda S, p: p * (1 - p) ** (3 * (S - 1)),
            "In your number, each other person escapes a case three times. In the Reed-Frost model, a case is "
            "infectious for one generation only.",
        ),
    ],
    hints=[
        "List what must happen to Ana, and to each other person, in the first generation.",
        "Then list what must happen in the second generation. All these things are independent.",
    ],
    solution=lambda S, p, answer: [
        f"In generation 1, Ana must be infected, which has chance {p}.",
        f"Everyone else must escape the first case, with chance {1 - p:g}^{S - 1} = {(1 - p) ** (S - 1):.4g}.",
        "In generation 2, Ana is the only case. The same people must escape her, which has the same chance again.",
        f"All three things must happen, so multiply: {p} × {(1 - p) ** (S - 1):.4g} × {(1 - p) ** (S - 1):.4g} = "
        f"{answer:.3g}.",
    ],
)

_next_event = problem_kind(
    "gillespie-step",
    "One step of Gillespie's algorithm",
    stories=[
        {"place": "a school", "unit": "day", "length": Given("the length of an infection", Between(2, 8, 0.5), "days")},
        {
            "place": "a herd",
            "unit": "week",
            "length": Given("the length of an infection", Between(1.5, 5, 0.5), "weeks"),
        },
    ],
    givens={
        "S": Given("the number of susceptible hosts", Between(30, 200, 5)),
        "I": Given("the number of cases", Between(2, 15)),
        "R": Given("the number of removed hosts", Between(5, 40)),
        "beta": Given("β", Between(0.002, 0.02, 0.001)),
    },
    require=lambda S, beta, length: 0.4 < beta * S * length < 5,
    text="In {place}, S = {S}, I = {I} and R = {R}. One case infects one particular susceptible host at the rate "
    "β = {beta} per {unit}. An infection lasts {length} {unit}s on average. Find the mean wait for the next event, in "
    "{unit}s, and the chance that this event is an infection.",
    answer=lambda S, I, beta, length: (1 / (beta * S * I + I / length), beta * S * I / (beta * S * I + I / length)),
    parts=["the mean wait", "the chance of an infection"],
    mistakes=NEXT_EVENT_MISTAKES,
    hints=[
        "Turn the length of an infection into the rate γ. Then find the rate of each kind of event in the whole group.",
        "Both answers come from the total of the two rates.",
    ],
    solution=lambda S, I, beta, length, unit, answer: [
        f"Infections happen at the rate βSI = {beta} × {S} × {I} = {beta * S * I:.4g} per {unit}.",
        f"γ is 1/{length:g}, so removals happen at the rate γI = {I}/{length:g} = {I / length:.4g} per {unit}.",
        f"The total rate is {1 / answer[0]:.4g}, so the mean wait is 1/{1 / answer[0]:.4g} = {answer[0]:.3g} {unit}s.",
        f"An infection's chance is its share of the total: {beta * S * I:.4g}/{1 / answer[0]:.4g} = {answer[1]:.3g}.",
    ],
)


def _race_is_clear(S: int, I: int, beta: float, gamma: float) -> bool:
    """Each count can be left out of the one clock or of the total. No such slip may give a listed mistake's number."""
    own, total = beta * I, beta * S * I + gamma * I
    listed = [S * own / total, beta / total, 1 / S, beta / (beta + gamma)]
    totals = (own + gamma, beta + gamma * I, beta * S + gamma * I, S * own + gamma, gamma * I)
    others = [1 / (S + I), gamma * I / total, *(rate / each for rate in (own, beta) for each in totals)]
    return S != I and all(all_differ(*listed, other) for other in others)


_race = problem_kind(
    "clock-race",
    "Whose clock rings first?",
    stories=[
        {"place": "a household", "name": "Ben"},
        {"place": "a hospital ward", "name": "Chen"},
        {"place": "a team", "name": "Dara"},
    ],
    givens={
        "S": Given("the number of susceptible people", Between(2, 12)),
        "I": Given("the number of cases", Between(2, 5)),
        "beta": Given("β", Between(0.1, 0.9, 0.05)),
        "gamma": Given("γ", Between(0.8, 3, 0.1)),
    },
    require=_race_is_clear,
    text="In {place}, {S} people are susceptible and {I} are infectious. One case infects one particular person at the "
    "rate β = {beta} per week, and each case is removed at the rate γ = {gamma} per week. {name} is one of the "
    "susceptible people. What is the chance that the very next event is the infection of {name}?",
    answer=lambda S, I, beta, gamma: beta * I / (beta * S * I + gamma * I),
    mistakes=[
        Mistake(
            "anyone infected",
            lambda S, beta, gamma: beta * S / (beta * S + gamma),
            "That is the chance that the next event is an infection of anyone.",
        ),
        Mistake(
            "one case only",
            lambda S, I, beta, gamma: beta / (beta * S * I + gamma * I),
            "That is the chance that one particular case infects {name} next. Any of the cases can do so.",
        ),
        Mistake(
            "no removals",
            lambda S: 1 / S,
            "That is for a race among the susceptible people alone. The clocks of the cases are in the race too.",
        ),
        Mistake(
            "no other susceptibles",
            lambda beta, gamma: beta / (beta + gamma),
            "That is for a group in which only {name} is susceptible. The clocks of the other susceptible people are "
            "in the race too.",
        ),
    ],
    hints=[
        "What is the rate of {name}'s own clock?",
        "A clock wins with a chance equal to its share of the rates of all the clocks.",
    ],
    solution=lambda S, I, beta, gamma, name, answer: [
        f"{name}'s clock has the rate βI = {beta} × {I} = {beta * I:.4g}, as does that of each susceptible person.",
        f"All the clocks together have the rate {S} × {beta * I:.4g} + {I} × {gamma} = {beta * I / answer:.4g}.",
        f"{name} wins with a chance equal to that clock's share: {beta * I:.4g}/{beta * I / answer:.4g} = "
        f"{answer:.3g}.",
    ],
)

_ARRIVALS = [
    {"place": "A town", "who": "people", "N": Given("the population", Between(2000, 20000, 500))},
    {"place": "A farm", "who": "pigs", "N": Given("the population", Between(800, 4000, 100))},
    {"place": "A university", "who": "students", "N": Given("the population", Between(3000, 15000, 500))},
]
_days = Given("the length of an infection", Between(2, 9, 0.5), "days")


def _nobody_is_clear(rate: float, days: float) -> bool:
    R0 = rate * days / 7
    return 0.5 < R0 < 8 and days != 7 and all_differ(1 / R0, math.exp(-R0), R0 / (1 + R0), 1 - 1 / R0)


_nobody = problem_kind(
    "infects-nobody",
    "A case that infects nobody",
    stories=_ARRIVALS,
    givens={"days": _days, "rate": Given("the rate of infecting others", Between(1, 12, 0.1), "per week")},
    require=_nobody_is_clear,
    text="{place} has {N} susceptible {who}, and one case arrives. While infectious, the case infects others at a "
    "total rate of {rate} per week. The infection lasts an exponential time, with a mean of {days} days. What is the "
    "chance that the case infects nobody?",
    answer=lambda rate, days: 1 / (1 + rate * days / 7),
    mistakes=[
        Mistake(
            "ratio for share",
            lambda rate, days: 7 / (rate * days),
            "That is 1/R₀. Here the very first event must be the removal, and its chance is a share of the total rate.",
        ),
        Mistake(
            "mixed units",
            lambda rate, days: 1 / (1 + rate * days),
            "That mixes two units: the rate is per week, but the length is in days. Put both in the same unit.",
        ),
        Mistake(
            "fixed length",
            lambda rate, days: math.exp(-rate * days / 7),
            "That is for an infection that always lasts exactly {days} days. Here its length is random, so "
            "removal and infection are in a race.",
        ),
    ],
    hints=[
        "Write the rate of removal in the same unit as the rate of infection.",
        "The first event is an infection or the removal. Which must it be, and what is its share of the total rate?",
    ],
    solution=lambda rate, days, answer: [
        f"The infection lasts {days:g}/7 weeks on average, so the rate of removal is 7/{days:g} = {7 / days:.4g} per "
        "week.",
        f"The removal must come first. Its share of the total rate is {7 / days:.4g}/({7 / days:.4g} + {rate:g}) = "
        f"{answer:.3g}.",
        f"This is 1/(1 + R₀), because R₀ = {rate:g} × {days:g}/7 = {rate * days / 7:.3g}.",
    ],
)


def _major_is_clear(N: int, rate: float, days: float, immune: int, first: int) -> bool:
    number = rate * days * (1 - immune / 100)
    # With fewer susceptible, or a number nearer to 1, minor and major outbreaks cannot be told apart.
    if N * (1 - immune / 100) < 1000 or not 1.3 < number < 6 ** (1 / first):
        return False
    q = 1 / number
    return immune != 50 and all_differ(q, 1 - q, q**first, (1 - q) ** first)


_major = problem_kind(
    "major-outbreak",
    "The chance of a major outbreak",
    stories=_ARRIVALS,
    givens={
        "days": _days,
        "rate": Given("the rate of infecting others", Between(0.2, 1.2, 0.01), "per day"),
        "immune": Given("the immune share", Between(10, 60, 5), "%"),
        "first": Given("the number of first cases", Between(2, 4)),
    },
    require=_major_is_clear,
    text="{place} has {N} {who}, and {immune}% of them are completely immune. If nobody were immune, one case would "
    "infect others at a total rate of {rate} per day. An infection lasts an exponential time, with a mean of {days} "
    "days. Now {first} cases arrive. What is the chance of a major outbreak? Use the formula for a large population.",
    answer=lambda rate, days, immune, first: 1 - (1 / (rate * days * (1 - immune / 100))) ** first,
    tolerance=0.01,
    mistakes=[
        Mistake(
            "chance of escape",
            lambda rate, days, immune, first: (rate * days * (1 - immune / 100)) ** -first,
            "That is the chance that there is no major outbreak.",
        ),
        Mistake(
            "ignores immunity",
            lambda rate, days, first: 1 - (rate * days) ** -first,
            "That ignores the immune. A contact with one of them infects nobody.",
        ),
        Mistake(
            "every chain survives",
            lambda rate, days, immune, first: (1 - 1 / (rate * days * (1 - immune / 100))) ** first,
            "That is the chance that every chain survives. One is enough.",
        ),
        Mistake(
            "infects nobody",
            lambda rate, days, immune, first: 1 - (1 + rate * days * (1 - immune / 100)) ** -first,
            "That is the chance that a first case infects somebody. But a chain can also die out later.",
        ),
    ],
    hints=[
        "How many others does one case infect on average, in this population? That number takes the place of R₀.",
        "Find the chance that one chain dies out. A major outbreak is the opposite of all the chains dying out.",
    ],
    solution=lambda rate, days, immune, first, answer: [
        f"With nobody immune, one case would infect R₀ = {rate:g} × {days:g} = {rate * days:.4g} others.",
        f"Only a share {1 - immune / 100:g} can be infected, so one case infects "
        f"{rate * days * (1 - immune / 100):.4g}.",
        f"One chain dies out with a chance of 1 divided by that number, which is {(1 - answer) ** (1 / first):.4f}.",
        f"The {first} chains all die out with chance {(1 - answer) ** (1 / first):.4f}^{first} = {1 - answer:.4f}.",
        f"Otherwise there is a major outbreak, with chance 1 − {1 - answer:.4f} = {answer:.3g}.",
    ],
)

_effects = problem_kind(
    "vaccine-three-effects",
    "Three effects of a vaccine",
    stories=[{"who": "person"}, {"who": "calf"}, {"who": "hen"}],
    givens={
        "plain": Given("the rate between two unvaccinated hosts", Between(0.01, 0.02, 0.001)),
        "catching": Given("the rate to a vaccinated host", Between(0.001, 0.008, 0.0005)),
        "passing": Given("the rate from a vaccinated case", Between(0.003, 0.009, 0.0005)),
        "long": Given("the length of an unvaccinated infection", Between(6, 10), "days"),
        "short": Given("the length of a vaccinated infection", Between(2.5, 5, 0.5), "days"),
    },
    require=lambda plain, catching, passing, long, short: all_differ(
        passing / plain, 1 - passing / plain, catching / plain, short / long, 1 - passing * short / (plain * long)
    ),
    text="An unvaccinated case infects one particular unvaccinated {who} at the rate {plain} per day, and one "
    "particular vaccinated {who} at the rate {catching} per day. A vaccinated case infects one particular unvaccinated "
    "{who} at the rate {passing} per day. Infections last {long} days on average without the vaccine, and {short} days "
    "with it. Find the efficacy against infection. Then find the share by which the vaccine lowers the number that a "
    "case infects over its whole infection, in a large unvaccinated population. Give both as proportions.",
    answer=lambda plain, catching, passing, long, short: (1 - catching / plain, 1 - passing * short / (plain * long)),
    parts=["the efficacy against infection", "the fall in the number infected by a case"],
    mistakes=[
        Mistake(
            "ignores the length",
            lambda plain, catching, passing: (1 - catching / plain, 1 - passing / plain),
            "Your second number is for one day of infection. A vaccinated case also has fewer days.",
        ),
        Mistake(
            "ratio for efficacy",
            lambda answer: (1 - answer[0], 1 - answer[1]),
            "Those are the shares that remain. The question asks for the shares that the vaccine removes.",
        ),
        Mistake(
            "lengths upside down",
            lambda plain, catching, passing, long, short: (1 - catching / plain, 1 - passing * long / (plain * short)),
            "In your second number, a longer infection gives fewer new cases. Multiply each rate by the length "
            "of its own infection.",
        ),
        Mistake(
            "all three effects",
            lambda plain, catching, passing, long, short: (
                1 - catching / plain,
                1 - catching * passing * short / (plain**2 * long),
            ),
            "Your second number also includes the protection against infection. But a case is infected already.",
        ),
    ],
    hints=[
        "For the first number, compare two rates that differ only in the {who} who is at risk.",
        "The number that a case infects grows with its rate of infecting others, and with the length of its infection.",
    ],
    solution=lambda plain, catching, passing, long, short, answer: [
        f"Keep the case unvaccinated, and vaccinate the host at risk: 1 − {catching}/{plain} = {answer[0]:.3g}.",
        f"Over a whole infection, multiply each case's rate by its length. Without the vaccine, {plain} × {long} = "
        f"{plain * long:.4g}. With it, {passing} × {short:g} = {passing * short:.4g}.",
        f"The fall is 1 − {passing * short:.4g}/{plain * long:.4g} = {answer[1]:.3g}. It combines two effects of the "
        "vaccine: a case is less infectious, and is infectious for a shorter time.",
    ],
)

register_practice("07", _new_cases, _short_chain, _next_event, _race, _nobody, _major, _effects, two_groups_in_words)
