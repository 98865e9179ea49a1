"""Practice problems of 11_who_goes_first."""

import numpy as np

from ..exercises import Between, Given, Mistake, problem_kind, register_practice

_PAIRS = [
    {"one": "pupils", "other": "teachers"},
    {"one": "residents", "other": "carers"},
    {"one": "passengers", "other": "crew members"},
    {"one": "patients", "other": "nurses"},
]
_NEXT_GENERATION = {
    "aa": Given("the number of {one} infected by one of the {one}", Between(0.4, 3, 0.1), "cases"),
    "ba": Given("the number of {other} infected by one of the {one}", Between(0.1, 1, 0.1), "cases"),
    "ab": Given("the number of {one} infected by one of the {other}", Between(0.5, 2.5, 0.1), "cases"),
    "bb": Given("the number of {other} infected by one of the {other}", Between(0.2, 1.5, 0.1), "cases"),
}
_WHO_INFECTS_WHOM = (
    "Everybody is susceptible. On average, one case among the {one} infects {aa} {one} and {ba} {other}. One case "
    "among the {other} infects {ab} {one} and {bb} {other}. "
)


def _settled(aa: float, ab: float, ba: float, bb: float) -> float:
    return (aa + bb) / 2 + np.sqrt((aa - bb) ** 2 / 4 + ab * ba)


def _two_generations(aa: float, ab: float, ba: float, bb: float, first: float, second: float) -> list[np.ndarray]:
    matrix = np.array([[aa, ab], [ba, bb]])
    return [matrix @ [first, second], matrix @ matrix @ [first, second]]


def _settling_steps(one: str, aa: float, ab: float, ba: float, bb: float, answer: float) -> list[str]:
    matrix = np.array([[aa, ab], [ba, bb]])
    totals = [np.linalg.matrix_power(matrix, generation)[:, 0].sum() for generation in range(5)]
    factors = ", ".join(f"{later / earlier:.3f}" for earlier, later in zip(totals, totals[1:]))
    return [
        f"Give each kind of case a column: `K = np.array([[{aa:g}, {ab:g}], [{ba:g}, {bb:g}]])`.",
        f"Start from one case among the {one}, and repeat `cases = K @ cases`. The total grows by the factors "
        f"{factors}, and so on.",
        f"The factor settles at {answer:.3g}. This is the largest eigenvalue of K.",
    ]


def _ever_infected(contacts: list[list[float]], chance: float, days: float, steps: int = 200) -> np.ndarray:
    shares = np.ones(2)
    for _ in range(steps):
        shares = 1 - np.exp(-chance / 100 * days * (np.array(contacts) @ shares))
    return shares


def _contacts(many: float, few: float, within: float, between: float, among_few: float) -> list[list[float]]:
    return [[within, between], [between * many / few, among_few]]


def _final_size_steps(
    other: str, many: float, few: float, within: float, between: float, among_few: float, chance: float, days: float
) -> list[str]:
    contacts = _contacts(many, few, within, between, among_few)
    first, settled = _ever_infected(contacts, chance, days, steps=1), _ever_infected(contacts, chance, days)
    return [
        f"By reciprocity, each of the {other} has {many:,} × {between:g}/{few:,} = {contacts[1][0]:.4g} contacts a day "
        f"with the first group. So `C = np.array([[{within:g}, {between:g}], [{contacts[1][0]:.4g}, {among_few:g}]])`.",
        f"Start from `z = np.ones(2)`, and repeat `z = 1 - np.exp(-{chance / 100:g} * {days} * (C @ z))`. The "
        f"first step gives the shares {first[0]:.3f} and {first[1]:.3f}.",
        f"The shares settle at {settled[0]:.3f} and {settled[1]:.3f}. So {settled[1]:.3f} × {few:,}, or about "
        f"{settled[1] * few:,.0f}, of the {other} are infected.",
        f"To test this, give an SIR model the two groups with `stratify`. Use `contacts=C`, β = {chance / 100:g} and "
        f"γ = 1/{days}, start from very few cases, and solve until the epidemic is over.",
    ]


register_practice(
    "11",
    problem_kind(
        "priority-reciprocity",
        "Contacts in the other direction",
        stories=_PAIRS,
        givens={
            "many": Given("the number of {one}", Between(120, 900, 10), "people"),
            "few": Given("the number of {other}", Between(30, 110, 5), "people"),
            "weekly": Given("the contacts in a week", Between(5, 30, 1)),
        },
        require=lambda many, few, weekly: many * weekly / 7 / few < 30 and weekly != 7 and many != 7 * few,
        text="There are {many} {one} and {few} {other}. On average, each of the {one} has {weekly} contacts with "
        "{other} "
        "in a week of 7 days. How many contacts with {one} does each of the {other} have in one day?",
        answer=lambda many, few, weekly: many * weekly / 7 / few,
        tolerance=0.01,
        mistakes=[
            Mistake(
                "symmetric matrix",
                lambda weekly: weekly / 7,
                "The groups differ in size. It is their totals that must agree.",
            ),
            Mistake(
                "sizes swapped",
                lambda many, few, weekly: few * weekly / 7 / many,
                "The {other} are fewer, so each of them has more of the meetings.",
            ),
            Mistake(
                "a week for a day",
                lambda many, few, weekly: many * weekly / few,
                "That is for a week. The question asks about one day.",
            ),
        ],
        hints=[
            "Count all the meetings between the two groups in one day.",
            "Both groups take part in the same meetings.",
        ],
        solution=lambda one, other, many, few, weekly, answer: [
            f"The {one} have {many} × {weekly}/7 = {many * weekly / 7:.4g} meetings with {other} in a day.",
            f"The {few} {other} share these same meetings, so each has {many * weekly / 7:.4g}/{few} = {answer:.3g}.",
        ],
    ),
    problem_kind(
        "priority-new-infections",
        "New infections in one group",
        stories=[
            {"one": "children", "other": "adults"},
            {"one": "students", "other": "other residents"},
            {"one": "older people", "other": "younger people"},
        ],
        givens={
            "size": Given("the number of {one}", Between(1000, 3000, 100), "people"),
            "other_size": Given("the number of {other}", Between(4000, 9000, 500), "people"),
            "ill": Given("the number of {one} who are infectious", Between(10, 90, 5), "people"),
            "other_ill": Given("the number of {other} who are infectious", Between(50, 400, 10), "people"),
            "within": Given("the number of contacts among {one}", Between(3, 10, 0.5)),
            "between": Given("the number of contacts with {other}", Between(2, 6, 0.5)),
            "susceptible": Given("the number of {one} who are susceptible", Between(400, 900, 50), "people"),
            "chance": Given("the chance of infection in one contact", Between(2, 9, 1), "%"),
        },
        text="A town has {size} {one}, of whom {ill} are infectious and {susceptible} are susceptible. It also has "
        "{other_size} {other}, of whom {other_ill} are infectious. Each of the {one} has {within} contacts a day with "
        "{one}, and {between} with {other}. A contact with an infectious person infects with a chance of {chance}%. At "
        "what rate are {one} being infected, in people per day?",
        answer=lambda size, other_size, ill, other_ill, within, between, susceptible, chance: (
            susceptible * chance / 100 * (within * ill / size + between * other_ill / other_size)
        ),
        tolerance=0.01,
        mistakes=[
            Mistake(
                "force for flow",
                lambda size, other_size, ill, other_ill, within, between, chance: (
                    chance / 100 * (within * ill / size + between * other_ill / other_size)
                ),
                "That is the force of infection, for one susceptible person. How many such people are there?",
            ),
            Mistake(
                "share of everybody",
                lambda size, other_size, ill, other_ill, within, between, susceptible, chance: (
                    susceptible * chance / 100 * (within * ill + between * other_ill) / (size + other_size)
                ),
                "You divide by the whole town. Find the share who are infectious within each group.",
            ),
            Mistake(
                "everybody is susceptible",
                lambda answer, size, susceptible: answer * size / susceptible,
                "You multiply the force of infection by the whole group. Only the susceptible people can be infected.",
            ),
        ],
        hints=[
            "What share of each group is infectious?",
            "Find the force of infection on one susceptible person first.",
        ],
        solution=lambda size, other_size, ill, other_ill, within, between, susceptible, chance, answer: [
            f"One person's contacts with infectious people are {within:g} × {ill}/{size} + {between:g} × "
            f"{other_ill}/{other_size} = "
            f"{answer / susceptible / chance * 100:.4g} a day.",
            f"Multiply by {chance / 100:g} to get the force of infection, {answer / susceptible:.4g} per day.",
            f"It acts on {susceptible} susceptible people, so {answer:.3g} people are infected per day.",
        ],
    ),
    problem_kind(
        "priority-generations",
        "Two generations later",
        stories=_PAIRS,
        givens={
            **_NEXT_GENERATION,
            "first": Given("the number of first cases among {one}", Between(2, 9, 1), "cases"),
            "second": Given("the number of first cases among {other}", Between(2, 6, 1), "cases"),
        },
        text=_WHO_INFECTS_WHOM + "Generation 0 is {first} {one} and {second} {other}. How many cases do you expect in "
        "generation 2, in both groups together?",
        answer=lambda aa, ab, ba, bb, first, second: _two_generations(aa, ab, ba, bb, first, second)[1].sum(),
        tolerance=0.01,
        mistakes=[
            Mistake(
                "one generation",
                lambda aa, ab, ba, bb, first, second: _two_generations(aa, ab, ba, bb, first, second)[0].sum(),
                "That is generation 1. Take one more step.",
            ),
            Mistake(
                "rows for columns",
                lambda aa, ab, ba, bb, first, second: _two_generations(aa, ba, ab, bb, first, second)[1].sum(),
                "You have exchanged the two numbers for infections between the groups. Check who infects whom.",
            ),
            Mistake(
                "squares each entry",
                lambda aa, ab, ba, bb, first, second: (aa**2 + ba**2) * first + (ab**2 + bb**2) * second,
                "You square each number of the matrix, as `K**2` does. Go one generation at a time, with `K @ cases`.",
            ),
            Mistake(
                "chains stay in their group",
                lambda aa, ab, ba, bb, first, second: (aa + ba) ** 2 * first + (ab + bb) ** 2 * second,
                "That lets each new case infect as many people as the case who infected it. But it may belong to the "
                "other group, so count the two groups of generation 1 separately.",
            ),
            Mistake(
                "all generations",
                lambda aa, ab, ba, bb, first, second: (
                    first + second + sum(cases.sum() for cases in _two_generations(aa, ab, ba, bb, first, second))
                ),
                "That is the total of generations 0, 1 and 2. The question asks for generation 2 alone.",
            ),
        ],
        hints=[
            "Keep the two groups apart until the end.",
            "The new cases in one group come from the cases of both groups.",
        ],
        solution=lambda one, other, aa, ab, ba, bb, first, second, answer: [
            f"Generation 1 has {first} × {aa:g} + {second} × {ab:g} = {first * aa + second * ab:.4g} {one}, and "
            f"{first} × {ba:g} + {second} × {bb:g} = {first * ba + second * bb:.4g} {other}.",
            "The same step, from these new numbers, gives {:.4g} {one} and {:.4g} {other}.".format(
                *_two_generations(aa, ab, ba, bb, first, second)[1], one=one, other=other
            ),
            f"Together, generation 2 has {answer:.3g} cases.",
        ],
    ),
    problem_kind(
        "priority-r0",
        "R₀ for two groups",
        stories=_PAIRS,
        givens=_NEXT_GENERATION,
        # Otherwise different sums of the four numbers are equal, and the feedback cannot tell which one was meant.
        require=lambda aa, ab, ba, bb: len({aa, ab, ba, bb}) == 4 and abs(aa + bb - ab - ba) > 0.05,
        text=_WHO_INFECTS_WHOM + "What is R₀?",
        answer=lambda aa, ab, ba, bb: (aa + bb) / 2 + np.sqrt((aa - bb) ** 2 / 4 + ab * ba),
        tolerance=0.01,
        mistakes=[
            Mistake(
                "plain mean",
                lambda aa, ab, ba, bb: (aa + ab + ba + bb) / 2,
                "That is the plain mean of the two kinds of case. But the two kinds are not equally common.",
            ),
            Mistake(
                "one kind of case",
                lambda aa, ba: aa + ba,
                "That is what one case among the {one} causes. Follow the generations until the growth settles.",
            ),
            Mistake(
                "the other eigenvalue",
                lambda answer, aa, bb: aa + bb - answer,
                "That is the smaller eigenvalue. The larger one decides the growth in the long run.",
            ),
            Mistake(
                "adds the diagonal",
                lambda aa, bb: aa + bb,
                "That is the sum of the two numbers within the groups. R₀ is the larger eigenvalue, which also "
                "depends on the infections between the groups.",
            ),
            Mistake(
                "the other kind of case",
                lambda ab, bb: ab + bb,
                "That is what one case among the {other} causes. Follow the generations until the growth settles.",
            ),
        ],
        hints=["Write the four numbers as a next-generation matrix.", "R₀ is the factor at which the growth settles."],
        solution=_settling_steps,
    ),
    problem_kind(
        "priority-one-group",
        "Vaccinating one group",
        stories=_PAIRS,
        givens={
            **_NEXT_GENERATION,
            "coverage": Given("the coverage", Between(40, 95, 5), "%"),
            "efficacy": Given("the efficacy", Between(60, 95, 5), "%"),
        },
        text=_WHO_INFECTS_WHOM + "Now {coverage}% of the {one} get an all-or-nothing vaccine of efficacy {efficacy}%. "
        "None of the {other} are vaccinated. At what factor does the growth of each generation settle now?",
        answer=lambda aa, ab, ba, bb, coverage, efficacy: _settled(
            aa * (1 - coverage / 100 * efficacy / 100), ab * (1 - coverage / 100 * efficacy / 100), ba, bb
        ),
        tolerance=0.01,
        mistakes=[
            Mistake(
                "both groups protected",
                lambda aa, ab, ba, bb, coverage, efficacy: _settled(aa, ab, ba, bb) * (1 - coverage * efficacy / 1e4),
                "You lower all four numbers. Only the new cases among the {one} are prevented.",
            ),
            Mistake(
                "one number lowered",
                lambda aa, ab, ba, bb, coverage, efficacy: _settled(aa * (1 - coverage * efficacy / 1e4), ab, ba, bb),
                "The vaccine also protects the {one} against infection from the {other}.",
            ),
            Mistake(
                "protected share",
                lambda aa, ab, ba, bb, coverage, efficacy: _settled(
                    aa * coverage * efficacy / 1e4, ab * coverage * efficacy / 1e4, ba, bb
                ),
                "That is the factor if only the protected share of the {one} could be infected. Which share is "
                "still susceptible?",
            ),
            Mistake(
                "mean of the totals",
                lambda aa, ab, ba, bb, coverage, efficacy: ((aa + ab) * (1 - coverage * efficacy / 1e4) + ba + bb) / 2,
                "That is the plain mean for the two kinds of case. But the two kinds are not equally common in "
                "later generations.",
            ),
            Mistake(
                "the other group",
                lambda aa, ab, ba, bb, coverage, efficacy: _settled(
                    aa, ab, *np.multiply([ba, bb], 1 - coverage * efficacy / 1e4)
                ),
                "That is the factor if the {other} are vaccinated. Which two numbers count the new cases among the "
                "{one}?",
            ),
        ],
        hints=[
            "What share of the vaccinated group is still susceptible?",
            "Two of the four numbers change. Then find the settled growth.",
        ],
        solution=lambda one, aa, ab, ba, bb, coverage, efficacy, answer: [
            f"The share of the {one} who are still susceptible is 1 − {coverage / 100:g} × {efficacy / 100:g} = "
            f"{1 - coverage * efficacy / 1e4:.4g}.",
            f"Multiply both numbers of new cases among the {one} by this share.",
            *_settling_steps(
                one, aa * (1 - coverage * efficacy / 1e4), ab * (1 - coverage * efficacy / 1e4), ba, bb, answer
            ),
        ],
    ),
    problem_kind(
        "priority-final-size",
        "A whole epidemic in two groups",
        stories=[{"one": "younger people", "other": "old people"}, {"one": "townspeople", "other": "farmers"}],
        givens={
            "many": Given("the number of {one}", Between(20_000, 60_000, 5000), "people"),
            "few": Given("the number of {other}", Between(4000, 15_000, 500), "people"),
            "within": Given("the number of contacts among {one}", Between(7, 12, 0.5)),
            "between": Given("the number of contacts with {other}", Between(0.4, 1.2, 0.1)),
            "among_few": Given("the number of contacts among {other}", Between(1, 4, 0.5)),
            "chance": Given("the chance of infection in one contact", Between(3, 6, 0.5), "%"),
            "days": Given("the infectious period", Between(3, 7, 1), "days"),
        },
        require=lambda many, few, within, between, chance, days: (
            1.3 < within * chance / 100 * days < 2.2 and between * many / few < 4
        ),
        text="A district has {many} {one} and {few} {other}. Each of the {one} has {within} contacts a day with {one}, "
        "and {between} with {other}. Each of the {other} has {among_few} contacts a day with {other}. A "
        "contact with a case infects with a chance of {chance}%, and a case is infectious for {days} days. Everybody "
        "is susceptible, and an SIR epidemic starts from very few cases. How many of the {other} are ever infected?",
        answer=lambda many, few, within, between, among_few, chance, days: (
            few * _ever_infected(_contacts(many, few, within, between, among_few), chance, days)[1]
        ),
        tolerance=0.01,
        mistakes=[
            Mistake(
                "symmetric matrix",
                lambda few, within, between, among_few, chance, days: (
                    few * _ever_infected(_contacts(1, 1, within, between, among_few), chance, days)[1]
                ),
                "You give each of the {other} {between} contacts with {one}. The groups differ in size, so use "
                "reciprocity.",
            ),
            Mistake(
                "one step",
                lambda many, few, within, between, among_few, chance, days: (
                    few * _ever_infected(_contacts(many, few, within, between, among_few), chance, days, steps=1)[1]
                ),
                "That many are infected if everybody whom they meet is infected at some time. But only a share of "
                "each group is, so these two shares belong in the exposure. Section 5 finds them by repeating a step.",
            ),
        ],
        hints=[
            "First complete the contact matrix. One of its four numbers is not given.",
            "Repeat the step of section 5 for the two groups. Or write an SIR model, and use `stratify`.",
        ],
        solution=_final_size_steps,
    ),
    problem_kind(
        "priority-direct",
        "Deaths that a plan prevents directly",
        stories=[
            {"disease": "COVID-19", "old_ifr": Given("the IFR of the old", Between(2, 8, 0.1), "%")},
            {"disease": "a new influenza", "old_ifr": Given("the IFR of the old", Between(0.8, 3, 0.1), "%")},
        ],
        givens={
            "supply": Given("the supply", Between(20_000, 90_000, 5000), "doses"),
            "to_old": Given("the share of the doses for the old", Between(20, 80, 5), "%"),
            "young_ifr": Given("the IFR of the young", Between(0.1, 0.4, 0.05), "%"),
            "risk": Given("the share infected", Between(30, 80, 5), "%"),
            "efficacy": Given("the efficacy", Between(60, 90, 5), "%"),
        },
        require=lambda risk, efficacy: risk != efficacy,
        text="A region has {supply} doses against {disease}. It gives {to_old}% of them to old people, whose IFR is "
        "{old_ifr}%, and the rest to younger people, whose IFR is {young_ifr}%. The vaccine prevents death with an "
        "efficacy "
        "of {efficacy}%, but does not change who is infected. In both groups, {risk}% will be infected. How many "
        "deaths does the plan prevent?",
        answer=lambda supply, to_old, old_ifr, young_ifr, risk, efficacy: (
            supply * risk / 100 * efficacy / 100 * (to_old / 100 * old_ifr / 100 + (1 - to_old / 100) * young_ifr / 100)
        ),
        tolerance=0.01,
        mistakes=[
            Mistake(
                "everybody is infected",
                lambda supply, to_old, old_ifr, young_ifr, efficacy: (
                    supply * efficacy * (to_old * old_ifr + (100 - to_old) * young_ifr) / 1e6
                ),
                "The IFR is a share of the infected, and not everybody is infected.",
            ),
            Mistake(
                "old only",
                lambda supply, to_old, old_ifr, risk, efficacy: supply * risk * efficacy * to_old * old_ifr / 1e8,
                "Those are the deaths prevented among the old. The other doses prevent some too.",
            ),
            Mistake(
                "plain mean",
                lambda supply, old_ifr, young_ifr, risk, efficacy: (
                    supply * risk * efficacy * (old_ifr + young_ifr) / 2e6
                ),
                "That uses the plain mean of the two IFRs. But the two groups get different numbers of doses.",
            ),
        ],
        hints=[
            "Work with one group at a time.",
            "How many of the vaccinated would have been infected, and then have died?",
        ],
        solution=lambda supply, to_old, old_ifr, young_ifr, risk, efficacy, answer: [
            f"Without the vaccine, {supply * to_old / 100:,.0f} × {risk / 100:g} × {old_ifr / 100:g} = "
            f"{supply * to_old * risk * old_ifr / 1e6:.4g} of the vaccinated old people would die.",
            f"So would {supply * (100 - to_old) / 100:,.0f} × {risk / 100:g} × {young_ifr / 100:g} = "
            f"{supply * (100 - to_old) * risk * young_ifr / 1e6:.4g} of the vaccinated younger people.",
            f"The vaccine prevents {efficacy}% of these deaths, which is {answer:.0f}. It gives no indirect "
            "protection.",
        ],
    ),
    problem_kind(
        "priority-uncertain",
        "When would you change the plan?",
        stories=[{"place": "a town"}, {"place": "a city"}, {"place": "a district"}],
        givens={
            "young_low": Given("the deaths with the young first, in the slow epidemic", Between(10, 70, 2), "deaths"),
            "old_low": Given("the deaths with the old first, in the slow epidemic", Between(80, 180, 2), "deaths"),
            "young_high": Given(
                "the deaths with the young first, in the fast epidemic", Between(330, 750, 5), "deaths"
            ),
            "old_high": Given("the deaths with the old first, in the fast epidemic", Between(200, 300, 5), "deaths"),
        },
        text="The epidemic in {place} will be either slow or fast. If it is slow, a model gives {young_low} deaths "
        'with the plan "young first", and {old_low} with the plan "old first". If it is fast, it gives {young_high} '
        "and {old_high}, in the same order. The expected deaths of a plan are its deaths in each epidemic times the "
        "chance of that epidemic, added up. At what chance of a fast epidemic do both plans have the same expected "
        "deaths? Give a number between 0 and 1.",
        answer=lambda young_low, old_low, young_high, old_high: (
            (old_low - young_low) / (old_low - young_low + young_high - old_high)
        ),
        tolerance=0.01,
        mistakes=[
            Mistake(
                "slow for fast",
                lambda young_low, old_low, young_high, old_high: (
                    (young_high - old_high) / (old_low - young_low + young_high - old_high)
                ),
                "That is the chance of a slow epidemic. The question asks about a fast one.",
            ),
            Mistake(
                "ratio for chance",
                lambda young_low, old_low, young_high, old_high: (old_low - young_low) / (young_high - old_high),
                "That is the ratio of the two costs of a wrong choice, and not yet a chance. If a fast epidemic has "
                "the chance x, a slow one has the chance 1 − x.",
            ),
            Mistake(
                "one plan held fixed",
                lambda young_low, old_low, young_high: (old_low - young_low) / (young_high - young_low),
                'That is the chance if "old first" always had the deaths of the slow epidemic. The expected deaths '
                "of both plans depend on the chance.",
            ),
        ],
        hints=[
            "In each epidemic, how many extra deaths does the wrong plan cause?",
            "Call the chance x. Make the two expected costs of a wrong choice equal.",
        ],
        solution=lambda young_low, old_low, young_high, old_high, answer: [
            f'In a slow epidemic, "old first" costs {old_low - young_low} extra deaths. In a fast one, '
            f'"young first" costs {young_high - old_high}.',
            f"Call the chance of a fast epidemic x. The plans are equal when "
            f"(1 − x) × {old_low - young_low} = x × {young_high - old_high}.",
            f"So x = {old_low - young_low}/{old_low - young_low + young_high - old_high} = {answer:.3g}. If a fast "
            'epidemic is more likely than this, "old first" has fewer expected deaths.',
        ],
    ),
    problem_kind(
        "priority-years",
        "Years of life under two plans",
        stories=[{"place": "a city"}, {"place": "a region"}, {"place": "a province"}],
        givens={
            "young_a": Given("the younger people who die under plan A", Between(8, 30, 1), "deaths"),
            "old_a": Given("the old people who die under plan A", Between(110, 220, 5), "deaths"),
            "young_b": Given("the younger people who die under plan B", Between(40, 90, 1), "deaths"),
            "old_b": Given("the old people who die under plan B", Between(30, 100, 5), "deaths"),
            "young_years": Given("the years that a younger person loses", Between(35, 50, 1), "years"),
            "old_years": Given("the years that an old person loses", Between(8, 14, 1), "years"),
        },
        require=lambda young_a, old_a, young_b, old_b, young_years, old_years: (
            young_b + old_b < young_a + old_a and (young_b - young_a) * young_years + (old_b - old_a) * old_years > 100
        ),
        text="In {place}, plan A leads to the deaths of {young_a} younger people and {old_a} old people. Plan B leads "
        "to "
        "the deaths of {young_b} younger people and {old_b} old people. A younger person loses {young_years} years of "
        "life, "
        "and an old person loses {old_years}. How many more years of life are lost under plan B than under plan A?",
        answer=lambda young_a, old_a, young_b, old_b, young_years, old_years: (
            (young_b - young_a) * young_years + (old_b - old_a) * old_years
        ),
        tolerance=0.005,
        mistakes=[
            Mistake(
                "one plan",
                lambda young_b, old_b, young_years, old_years: young_b * young_years + old_b * old_years,
                "That is all the years lost under plan B. Compare it with plan A.",
            ),
            Mistake(
                "younger people only",
                lambda young_a, young_b, young_years: (young_b - young_a) * young_years,
                "That counts only the younger people. Plan B saves years among the old.",
            ),
        ],
        hints=[
            "Find the years lost under each plan separately.",
            "Multiply each group's deaths by the years that one of its people loses.",
        ],
        solution=lambda young_a, old_a, young_b, old_b, young_years, old_years, answer: [
            f"Plan A loses {young_a} × {young_years} + {old_a} × {old_years} = "
            f"{young_a * young_years + old_a * old_years} years.",
            f"Plan B loses {young_b} × {young_years} + {old_b} × {old_years} = "
            f"{young_b * young_years + old_b * old_years} years, which is {answer:.0f} more.",
            f"Yet plan B has fewer deaths: {young_b + old_b} against {young_a + old_a}. Choosing between the two goals "
            "is a choice of values.",
        ],
    ),
)
