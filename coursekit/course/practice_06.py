"""Practice for 06_malaria: bites, reproduction numbers, equilibria, elasticities and incubation."""

from typing import TYPE_CHECKING

import numpy as np

from ..exercises import Between, Given, Mistake, problem_kind, register_practice
from ..exercises.values import all_differ
from .vectors_in_words import vector_model

if TYPE_CHECKING:
    from ..plots.chart import Chart

PLACES = [
    {"place": "a village near a river"},
    {"place": "a district with rice fields"},
    {"place": "a town on the coast"},
]
DENSITY = Given("the number of mosquitoes for each person", Between(1.5, 12, 0.5))
BITING = Given("the biting rate", Between(0.1, 0.4, 0.01), "per day")
TO_PERSON = Given("the chance that a bite infects a person", Between(0.1, 0.6, 0.05), "share")
TO_MOSQUITO = Given("the chance that a bite infects a mosquito", Between(0.05, 0.5, 0.05), "share")
LIFE = Given("the mean life of a mosquito", Between(6, 14, 1), "days", usual=10)
INCUBATION = Given("the incubation period", Between(9, 16, 1), "days")


def crossing(mab: float, ac: float, r: float, g: float) -> tuple[float, float]:
    """The endemic x and z of the Ross-Macdonald model."""
    x = (mab * ac - r * g) / (mab * ac + r * ac)
    return x, ac * x / (ac * x + g)


def nullcline_chart(m: float, a: float, b: float, c: float, r: float, life: float) -> "Chart":
    from ..plots.chart import Chart, Curve
    from ..plots.style import scenario_look

    x_star, z_star = crossing(m * a * b, a * c, r, 1 / life)
    x = np.linspace(0, min(0.99, 1.5 * x_star), 300)
    people = r * x / (m * a * b * (1 - x))
    shown = people < 1.6 * z_star
    curves = [
        Curve("dx/dt = 0", x[shown], people[shown], *scenario_look(0)),
        Curve("dz/dt = 0", x, a * c * x / (a * c * x + 1 / life), *scenario_look(1)),
    ]
    return Chart(curves, "prevalence in people, x (share)", "prevalence in mosquitoes, z (share)")


new_infections = problem_kind(
    "vector-new-infections",
    "New infections in both hosts",
    stories=[
        {"infection": "malaria", "hosts": "people", "host": "person", "vectors": "mosquitoes", "vector": "mosquito"},
        {"infection": "bluetongue", "hosts": "sheep", "host": "sheep", "vectors": "midges", "vector": "midge"},
        {"infection": "trypanosomiasis", "hosts": "cattle", "host": "cow", "vectors": "tsetse flies", "vector": "fly"},
    ],
    givens={
        "H": Given("the number of people or farm animals", Between(1000, 6000, 100)),
        "M": Given("the number of insects", Between(8000, 40000, 1000)),
        "x": Given("the prevalence in the people or farm animals", Between(10, 45, 1), "%"),
        "z": Given("the prevalence in the insects", Between(2, 9, 1), "%"),
        "a": BITING,
        "b": Given("the chance that a bite passes the infection from an insect", Between(0.1, 0.6, 0.05), "share"),
        "c": Given("the chance that a bite passes the infection to an insect", Between(0.05, 0.3, 0.05), "share"),
    },
    text="An area has {H} {hosts} and {M} {vectors}, which carry {infection}. Today, {x}% of the {hosts} and {z}% of "
    "the {vectors} are infected. Each {vector} bites {hosts} at the rate {a} per day. A bite by an infected {vector} "
    "infects an uninfected {host} with chance {b}. A bite on an infected {host} infects an uninfected {vector} with "
    "chance {c}. In the Ross–Macdonald model, how many {hosts} and how many {vectors} are newly infected per day?",
    answer=lambda M, x, z, a, b, c: (M * z / 100 * a * (1 - x / 100) * b, M * (1 - z / 100) * a * x / 100 * c),
    parts=["the number for people or farm animals", "the number for insects"],
    tolerance=0.015,
    mistakes=[
        Mistake(
            "everybody can be infected",
            lambda M, x, z, a, b, c: (M * z / 100 * a * b, M * a * x / 100 * c),
            "You counted infections of {hosts} and {vectors} that are infected already.",
        ),
        Mistake(
            "bites counted from the bitten",
            lambda H, M, x, z, a, b, c: (H * z / 100 * a * (1 - x / 100) * b, M * (1 - z / 100) * a * x / 100 * c),
            "The second number is right. For the first, the number of bites depends on the number of {vectors}, "
            "because they do the biting.",
        ),
    ],
    hints=[
        "Count the daily bites of the infected {vectors}, and separately those of the uninfected {vectors}.",
        "For each kind of bite, which {hosts} must be bitten for a new infection? What share of the {hosts} are they?",
    ],
    solution=lambda M, x, z, a, b, c, hosts, vectors, answer: [
        f"The {M * z / 100:.0f} infected {vectors} give {M * z / 100 * a:.1f} bites a day, and {100 - x}% of these are "
        f"on uninfected {hosts}.",
        f"So {M * z / 100 * a:.1f} × {1 - x / 100:.2f} × {b} = {answer[0]:.1f} {hosts} are newly infected per day.",
        f"The {M * (1 - z / 100):.0f} uninfected {vectors} give {M * (1 - z / 100) * a:.1f} bites a day, and {x}% of "
        f"these are on infected {hosts}.",
        f"So {M * (1 - z / 100) * a:.1f} × {x / 100} × {c} = {answer[1]:.1f} {vectors} are newly infected per day.",
    ],
)

_VILLAGE = (
    "In {place}, there are {m} mosquitoes for each person. A mosquito bites people at the rate {a} per day, and lives "
    "for {life} days on average. A bite by an infectious mosquito infects a person with chance {b}. A bite on an "
    "infected person infects a mosquito with chance {c}. A malaria infection lasts {weeks} weeks on average. Leave out "
    "incubation. "
)
_VILLAGE_GIVENS = {
    "m": DENSITY,
    "a": BITING,
    "b": TO_PERSON,
    "c": TO_MOSQUITO,
    "life": LIFE,
    "weeks": Given("the duration of an infection", Between(4, 24, 1), "weeks"),
    "R0": lambda m, a, b, c, life, weeks: m * a**2 * b * c * life * weeks * 7,
}

reproduction = problem_kind(
    "vector-reproduction-number",
    "Two reproduction numbers and a threshold",
    stories=PLACES,
    givens=_VILLAGE_GIVENS,
    # Leaving out one a must differ from leaving out b or c, and from using m twice.
    require=lambda R0, m, a, b, c: 1.5 < R0 < 80 and a not in (b, c) and all_differ(1 / a, m),
    text=_VILLAGE
    + "Find R₀ from person to person, the number that the next-generation matrix gives, and the critical number of "
    "mosquitoes for each person.",
    answer=lambda m, a, b, c, life, weeks: (
        m * a**2 * b * c * life * weeks * 7,
        np.sqrt(m * a**2 * b * c * life * weeks * 7),
        1 / (a**2 * b * c * life * weeks * 7),
    ),
    parts=["person to person", "next-generation", "critical density"],
    tolerance=0.01,
    mistakes=[
        Mistake(
            "missing square",
            lambda R0, m, a: (R0 / a, np.sqrt(R0 / a), m * a / R0),
            "You used the biting rate once. The parasite needs two bites.",
        ),
        Mistake(
            "threshold from one step",
            lambda R0, m: (R0, np.sqrt(R0), m / np.sqrt(R0)),
            "Both reproduction numbers are right. But the density acts on only one of the two steps, so it needs the "
            "number from person to person.",
        ),
        Mistake(
            "half for square root",
            lambda R0, m: (R0, R0 / 2, m / R0),
            "The first and third numbers are right. The two steps multiply, so the number for one step is not half of "
            "R₀.",
        ),
    ],
    hints=[
        "Count the mosquitoes that one person infects, and the people that one mosquito infects. Use days throughout.",
        "The next-generation number, used twice, gives the same growth as R₀. R₀ is proportional to the density of "
        "mosquitoes.",
    ],
    solution=lambda m, a, b, c, life, weeks, answer: [
        f"A person is infected for {7 * weeks} days, and infects {m:g} × {a} × {7 * weeks} × {c} = "
        f"{m * a * 7 * weeks * c:.4g} mosquitoes.",
        f"A mosquito infects {a} × {life} × {b} = {a * life * b:.4g} people.",
        f"From person to person, R₀ = {m * a * 7 * weeks * c:.4g} × {a * life * b:.4g} = {answer[0]:.4g}.",
        f"The next-generation matrix counts each of the two steps as a generation, so it gives √{answer[0]:.4g} = "
        f"{answer[1]:.4g}.",
        f"R₀ is proportional to the density. It is 1 at a density of {m:g} / {answer[0]:.4g} = {answer[2]:.3g} "
        "mosquitoes for each person.",
    ],
)

equilibrium = problem_kind(
    "vector-equilibrium",
    "Derive the endemic prevalences",
    stories=PLACES,
    givens=_VILLAGE_GIVENS,
    require=lambda R0, b, c: 1.5 < R0 < 10 and b != c,
    text=_VILLAGE
    + "Balance the flows of the Ross–Macdonald model. What are the endemic prevalences in people and in mosquitoes, as "
    "shares between 0 and 1?",
    answer=lambda m, a, b, c, life, weeks: crossing(m * a * b, a * c, 1 / (7 * weeks), 1 / life),
    parts=["x", "z"],
    tolerance=0.015,
    mistakes=[
        Mistake(
            "mosquitoes never saturate",
            lambda R0, a, c, life: (1 - 1 / R0, a * c * life * (1 - 1 / R0)),
            "You left out the factor 1 − z. A mosquito that is infected already cannot be newly infected.",
        ),
        Mistake(
            "one-host formula",
            lambda R0, a, c, life: (1 - 1 / R0, 1 - 1 / (1 + a * c * life * (1 - 1 / R0))),
            "Your x equals 1 − 1/R₀, which does not hold with two hosts. Solve the two balances together, and keep "
            "both 1 − x and 1 − z in them.",
        ),
        Mistake(
            "every mosquito can be infected",
            lambda answer, a, c, life: (answer[0], a * c * life * answer[0]),
            "x is right. For z, you let every mosquito become infected. Only the share 1 − z can be.",
        ),
    ],
    hints=[
        "Find r and g per day. Set infections equal to deaths for the mosquitoes, and solve for z in terms of x.",
        "Put that z into the balance for people. After you divide by x, the equation is a straight line in x.",
    ],
    solution=lambda m, a, b, c, life, weeks, answer: [
        f"Per day, mab = {m * a * b:.4g}, ac = {a * c:.4g}, r = 1/{7 * weeks} = {1 / (7 * weeks):.4g} and g = 1/{life} "
        f"= {1 / life:.4g}.",
        f"For mosquitoes, ac × x × (1 − z) = gz. So z = {a * c:.4g}x / ({a * c:.4g}x + {1 / life:.4g}).",
        f"For people, mab × z × (1 − x) = rx. Put in z, divide by x, and multiply by the bracket: "
        f"{m * a * b * a * c:.4g} × (1 − x) = {a * c / (7 * weeks):.4g}x + {1 / (7 * weeks * life):.4g}.",
        f"Collect the terms with x, which gives x = {answer[0]:.4g}. The formula for z then gives z = {answer[1]:.4g}.",
    ],
)

read_nullclines = problem_kind(
    "vector-read-nullclines",
    "Read a phase plane",
    stories=PLACES,
    givens={
        "m": DENSITY,
        "a": BITING,
        "b": Between(0.1, 0.5, 0.05),
        "c": Between(0.05, 0.4, 0.05),
        "r": Between(0.005, 0.03, 0.005),
        "life": Between(6, 12, 1),
        "x": lambda m, a, b, c, r, life: crossing(m * a * b, a * c, r, 1 / life)[0],
        "z": lambda m, a, b, c, r, life: crossing(m * a * b, a * c, r, 1 / life)[1],
    },
    # An EIR without a must differ from one with x in place of z, and from one that counts all bites.
    require=lambda x, z, a: 0.35 < x < 0.85 and all_differ(z / a, x, 1, by=0.1),
    text="The figure shows the two nullclines of a Ross–Macdonald model of {place}. There are {m} mosquitoes for each "
    "person, and each bites people at the rate {a} per day. At the endemic equilibrium, what is the prevalence in "
    "people, as a share? And what is the EIR there, in infectious bites per person per year? Each answer must be "
    "within 8% of its true value, so a careful reading by eye is enough.",
    figure=nullcline_chart,
    answer=lambda x, z, m, a: (x, 365 * m * a * z),
    parts=["x", "annual EIR"],
    tolerance=0.08,
    mistakes=[
        Mistake(
            "days for years",
            lambda x, z, m, a: (x, m * a * z),
            "The prevalence is right. Your EIR is for one day, but the question asks for a year.",
        ),
        Mistake(
            "x for z",
            lambda x, m, a: (x, 365 * m * a * x),
            "The prevalence is right. But whether a bite is infectious depends on the prevalence in mosquitoes.",
        ),
        Mistake(
            "all bites",
            lambda x, m, a: (x, 365 * m * a),
            "The prevalence is right. Your second number counts all bites, and only some are infectious.",
        ),
        Mistake(
            "one mosquito for each person",
            lambda x, z, a: (x, 365 * a * z),
            "The prevalence is right. Your EIR counts only one mosquito for each person.",
        ),
    ],
    hints=[
        "At an equilibrium, neither x nor z changes. Where in the figure is that true, apart from at zero?",
        "How many bites does one person receive in a year? Which axis tells you the share that is infectious?",
    ],
    solution=lambda x, z, m, a, answer: [
        f"Both prevalences are steady where the nullclines cross. The crossing with malaria is at about x = {x:.2f} "
        f"and z = {z:.3g}.",
        f"One person receives {m:g} × {a} × 365 = {365 * m * a:.0f} bites a year.",
        f"A share z of them is infectious, so the EIR is about {365 * m * a:.0f} × {z:.3g} = {answer[1]:.3g} a year.",
    ],
)

inoculation = problem_kind(
    "vector-inoculation-rate",
    "From a mosquito survey to a prevalence",
    stories=PLACES,
    givens={
        "bites": Given("the bites on one person each night", Between(1.5, 12, 0.5)),
        "tested": Given("the number of mosquitoes tested", Between(1500, 4000, 100)),
        "positive": Given("the number of infectious mosquitoes", Between(6, 45, 1)),
        "b": TO_PERSON,
        "days": Given("the duration of an infection", Between(60, 200, 10), "days"),
        "daily": lambda bites, positive, tested: bites * positive / tested,
    },
    text="In {place}, a person receives {bites} mosquito bites a night on average, all year. Of {tested} mosquitoes "
    "that are tested, {positive} are infectious. An infectious bite infects a person with chance {b}, and an infection "
    "lasts {days} days on average. Find the annual EIR, and the prevalence in people at the equilibrium, as a share "
    "between 0 and 1.",
    answer=lambda bites, positive, tested, b, days: (
        365 * bites * positive / tested,
        1 - 1 / (1 + b * bites * positive / tested * days),
    ),
    parts=["annual EIR", "prevalence"],
    tolerance=0.015,
    mistakes=[
        Mistake(
            "annual EIR with a daily rate",
            lambda daily, b, days: (365 * daily, 1 - 1 / (1 + 365 * b * daily * days)),
            "The EIR is right. Your prevalence comes from a rate of infection that is far too large. That rate must be "
            "per day, like the recovery rate, and must count only the infectious bites.",
        ),
        Mistake(
            "no saturation",
            lambda daily, b, days: (365 * daily, b * daily * days),
            "The EIR is right. But only bites on uninfected people cause new infections.",
        ),
        Mistake(
            "every bite infects",
            lambda daily, days: (365 * daily, 1 - 1 / (1 + daily * days)),
            "The EIR is right. But only some infectious bites cause an infection.",
        ),
    ],
    hints=[
        "What share of bites is infectious? Find the EIR for one day first.",
        "At the equilibrium, new infections among the uninfected equal recoveries among the infected. Use rates per "
        "day.",
    ],
    solution=lambda bites, positive, tested, b, days, daily, answer: [
        f"The EIR is {bites:g} × {positive}/{tested} = {daily:.4g} per day, which is {answer[0]:.3g} per year.",
        f"An uninfected person is infected at the rate {b} × {daily:.4g} = {b * daily:.4g} per day. The recovery rate "
        f"is 1/{days} = {1 / days:.4g} per day.",
        f"Infections equal recoveries when {b * daily:.4g} × (1 − x) = {1 / days:.4g} × x.",
        f"So x = {b * daily:.4g} / ({b * daily:.4g} + {1 / days:.4g}) = {answer[1]:.3f}.",
    ],
)

programme = problem_kind(
    "vector-programme",
    "Nets that also kill",
    stories=PLACES,
    givens={
        "R0": Given("R₀ before the programme", Between(8, 90, 1)),
        "n": INCUBATION,
        "life": Given("the mean life of a mosquito before the programme", Between(9, 14, 1), "days"),
        "new_life": Given("the mean life of a mosquito with nets", Between(5, 8, 0.5), "days"),
        "cut": Given("the cut in the biting rate", Between(15, 55, 5), "%"),
        "survival": lambda n, life, new_life: float(np.exp(n / life - n / new_life)),
    },
    # Each part of R₀ must change by a different factor, so that we can tell which part was left out.
    require=lambda cut, life, new_life, survival: (
        cut != 50 and all_differ(1 - cut / 100, (1 - cut / 100) ** 2, new_life / life, survival)
    ),
    text="In {place}, R₀ for malaria is {R0} from person to person. This figure includes {n} days of incubation in the "
    "mosquito. Treated nets now cut the biting rate by {cut}%, and shorten the mean life of a mosquito from {life} "
    "days to {new_life} days. Assume that nothing else changes, including the number of mosquitoes. What is the new "
    "R₀?",
    answer=lambda R0, n, life, new_life, cut: (
        R0 * (1 - cut / 100) ** 2 * new_life / life * np.exp(n / life - n / new_life)
    ),
    tolerance=0.015,
    mistakes=[
        Mistake(
            "no incubation",
            lambda R0, life, new_life, cut: R0 * (1 - cut / 100) ** 2 * new_life / life,
            "With a shorter life, fewer mosquitoes survive the incubation period. You have left that out.",
        ),
        Mistake(
            "missing square",
            lambda R0, life, new_life, cut, survival: R0 * (1 - cut / 100) * new_life / life * survival,
            "You used the cut in biting once. The parasite needs two bites.",
        ),
        Mistake(
            "survival alone",
            lambda R0, cut, survival: R0 * (1 - cut / 100) ** 2 * survival,
            "The mosquitoes that survive incubation also have fewer days left in which to bite.",
        ),
        Mistake(
            "incubation counted twice",
            lambda R0, n, life, new_life, cut: R0 * (1 - cut / 100) ** 2 * new_life / life * np.exp(-n / new_life),
            "The old R₀ already includes the old survival through incubation. Multiply by the change in that survival.",
        ),
    ],
    hints=[
        "You do not need the other parameters. Find the factor by which each part of R₀ changes.",
        "Three parts change: the bites, the share that survives incubation, and the days that a survivor has left.",
    ],
    solution=lambda R0, n, life, new_life, cut, survival, answer: [
        f"The parasite needs two bites, so fewer bites multiply R₀ by {1 - cut / 100:.2f}² = "
        f"{(1 - cut / 100) ** 2:.4f}.",
        f"The share that survives incubation was e^(−{n}/{life}) = {np.exp(-n / life):.4f}, and is now "
        f"e^(−{n}/{new_life:g}) = {np.exp(-n / new_life):.4f}. That multiplies R₀ by {survival:.4f}.",
        f"A survivor has {new_life:g} days left in place of {life}. That multiplies R₀ by {new_life / life:.4f}.",
        f"The new R₀ is {R0} × {(1 - cut / 100) ** 2:.4f} × {survival:.4f} × {new_life / life:.4f} = {answer:.3g}. "
        + ("It is above 1, so malaria stays." if answer > 1 else "It is below 1, so malaria dies out."),
    ],
)

elasticity = problem_kind(
    "vector-elasticity",
    "Elasticities with incubation",
    stories=[
        {"power": 1, "density": "Assume that m does not depend on g."},
        {"power": 2, "density": "New mosquitoes appear at a fixed rate, so m is itself proportional to 1/g."},
    ],
    givens={
        "infection": ["malaria", "dengue", "Zika"],
        "g": Given("the death rate of mosquitoes", Between(0.06, 0.25, 0.005), "per day"),
        "n": Given("the incubation period", Between(7, 18, 1), "days"),
    },
    # If gn is a whole number, the effect of the exponent looks like that of a power of g.
    require=lambda g, n: g * n < 3.2 and all_differ(g * n, 1, 2, 3),
    text="For {infection}, use R₀ = m × a² × b × c × e^(−gn) / (r × g). The death rate of mosquitoes is g = {g} per "
    "day, and the incubation period is n = {n} days. {density} Find the elasticity of R₀ to n, and its elasticity to "
    "g. Use a change of 0.1% or less, and include the signs.",
    answer=lambda g, n, power: (-g * n, -power - g * n),
    parts=["to n", "to g"],
    tolerance=0.01,
    mistakes=[
        Mistake(
            "signs",
            lambda g, n, power: (g * n, power + g * n),
            "The sizes are right. Does R₀ rise or fall when each parameter rises?",
        ),
        Mistake(
            "survival alone", lambda g, n: (-g * n, -g * n), "The first is right. But g is not only in the exponent."
        ),
        Mistake(
            "density",
            lambda g, n, power: (-g * n, power - 3 - g * n),
            "The first is right. For the second, count the factors 1/g in R₀, and read again what the question says "
            "about m.",
        ),
        Mistake(
            "slope for elasticity",
            lambda g, n, power: (-g, -power / g - n),
            "You divided by the change in the parameter itself. An elasticity uses the change in per cent.",
        ),
        Mistake(
            "no survival",
            lambda g, n, power: (-g * n, -power),
            "The first is right. The second ignores that g is also in the exponent.",
        ),
    ],
    hints=[
        "Parameters that do not change cancel when you divide the new R₀ by the old one, so you may set them to 1.",
        "Multiply one parameter by 1.001, everywhere that it acts. Compare the per cent change in R₀ with 0.1%.",
    ],
    solution=lambda g, n, power, answer: [
        f"Raise n by 0.1%. The exponent gn rises from {g * n:.4g} to {1.001 * g * n:.7g}, so R₀ is multiplied by "
        f"e^(−{0.001 * g * n:.6f}) = {np.exp(-0.001 * g * n):.6f}.",
        f"That is a fall of about {0.1 * g * n:.3g}%. Divide by the 0.1%, and the elasticity to n is −{g * n:.3g}.",
        "Now raise g by 0.1%. The exponent changes just as before. The factor 1/g also falls by 0.1%"
        + (", and so does m." if power == 2 else "."),
        f"Small changes in per cent add up, so the elasticity to g is −{g * n:.3g} − {power} = −{-answer[1]:.3g}.",
    ],
)

register_practice(
    "06", new_infections, vector_model, reproduction, equilibrium, read_nullclines, inoculation, programme, elasticity
)
