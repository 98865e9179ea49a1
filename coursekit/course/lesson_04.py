"""Exercises of 04_vaccine_types."""

import numpy as np

from ..analysis import final_size
from ..core.parameters import Schedule
from ..exercises import Given, Mistake, choice, function, number, prose, rates, register
from ..exercises.variations import with_flows
from ..models import all_or_nothing, leaky, perfect_vaccine, rollout_proportional, rollout_supply, three_factor


def vaccinated_before(doses: float, beta: float) -> float:
    return final_size(perfect_vaccine.replace(beta=beta, coverage=doses))


def campaign(pace: float, start: float, stop: float) -> Schedule:
    return Schedule({0: 0, start: pace, stop: 0})


def vaccinated_during(beta: float, pace: float, start: float, stop: float) -> float:
    return final_size(rollout_supply.replace(beta=beta, theta=campaign(pace, start, stop)))


register(
    "04",
    number(
        "types-exposures",
        "Four exposures",
        lambda ve, exposures: (1 - ve, 1 - ve**exposures),
        givens={
            "ve": Given("the efficacy", 0.8, "share", usual=0.7),
            "exposures": Given("the number of exposures", 4, usual=6),
        },
        parts=["all-or-nothing", "leaky"],
        mistakes=[
            Mistake(
                "adds the risks",
                lambda ve, exposures: (1 - ve, exposures * (1 - ve)),
                "All-or-nothing is right. Your second number is the sum of the {exposures} risks, but risks do not "
                "add. Find the chance of escaping every exposure.",
            ),
            Mistake(
                "efficacy for risk",
                lambda ve: (1 - ve, ve),
                "Your second number is the efficacy, which is the chance of escaping one exposure. The question asks "
                "who is infected after {exposures} exposures.",
            ),
            Mistake(
                "share that escapes",
                lambda ve, exposures: (1 - ve, ve**exposures),
                "All-or-nothing is right. For the leaky vaccine, that is the share who escape.",
            ),
            Mistake(
                "infected every time",
                lambda ve, exposures: (1 - ve, (1 - ve) ** exposures),
                "All-or-nothing is right. For the leaky vaccine, that is the chance that every exposure passes the "
                "vaccine. But one is enough to infect a person.",
            ),
            Mistake(
                "both leaky",
                lambda ve, exposures: (1 - ve**exposures, 1 - ve**exposures),
                "Leaky is right. With all-or-nothing, can later exposures infect anyone whom the first did not?",
            ),
            Mistake(
                "both all-or-nothing",
                lambda ve: (1 - ve, 1 - ve),
                "All-or-nothing is right. With a leaky vaccine, each exposure is a new chance of infection.",
            ),
            Mistake(
                "share protected",
                lambda ve, exposures: (ve, ve**exposures),
                "Those are the shares who escape. The question asks who is infected.",
            ),
            Mistake(
                "rate for exposures",
                lambda ve, exposures: (1 - ve, 1 - np.exp(-(1 - ve) * exposures)),
                "All-or-nothing is right. The formula with e is for exposures that come at random times. Here their "
                "number is fixed, so find the chance of escaping each one.",
            ),
            Mistake(
                "first share protected",
                lambda ve, exposures: (ve, 1 - ve**exposures),
                "Leaky is right. Your first number is the share that the vaccine protects. The question asks who is "
                "infected.",
            ),
        ],
        hints=[
            "All-or-nothing: look at the top row of pictures. Does the number of exposures matter?",
            "Leaky: what share escapes the first exposure? What share of those also escapes the second?",
        ],
        why="The two vaccines have the same efficacy, but repeated exposures infect more people with the leaky one.",
    ),
    number(
        "types-start",
        "Where does everybody start?",
        lambda coverage, ve: (1 - coverage, coverage * (1 - ve), coverage * ve),
        givens={
            "coverage": Given("the coverage", 0.6, "share", usual=0.5),
            "ve": Given("the efficacy", 0.85, "share", usual=0.7),
        },
        parts=["S", "S_v", "V"],
        mistakes=[
            Mistake(
                "shares of the vaccinated",
                lambda coverage, ve: (1 - coverage, 1 - ve, ve),
                "Your S_v and V are shares of the vaccinated. Give them as shares of the whole population.",
            ),
            Mistake(
                "all the vaccinated in V",
                lambda coverage, ve: (1 - coverage, coverage * (1 - ve), coverage),
                "Your three shares add up to more than 1. V holds only those in whom the vaccine worked.",
            ),
            Mistake(
                "S_v and V swapped",
                lambda coverage, ve: (1 - coverage, coverage * ve, coverage * (1 - ve)),
                "S is right, but S_v and V are swapped. V holds the people in whom the vaccine worked.",
            ),
            Mistake(
                "all the vaccinated in S_v",
                lambda coverage: (1 - coverage, coverage, 0),
                "S is right. But this vaccine protects some people completely from day 0. Where do they start?",
            ),
            Mistake(
                "failures counted twice",
                lambda coverage, ve: (1 - coverage * ve, coverage * (1 - ve), coverage * ve),
                "You have counted the people in whom the vaccine failed twice. S holds only the unvaccinated.",
            ),
        ],
        hints=[
            "Think of 1,000 people. How many are vaccinated, and how many are not?",
            "Divide the vaccinated into two groups: the vaccine worked, or it failed. Which compartment holds each?",
        ],
        why="The three shares add up to 1, as they must.",
    ),
    rates(
        "types-all-or-nothing",
        "Write the all-or-nothing rates",
        all_or_nothing,
        mistakes=[
            Mistake(
                "efficacy used twice",
                with_flows(all_or_nothing, {"S_v -> I_v": "(1 - ve)*lambda*S_v"}),
                "Your people in `S_v` are partly protected. But these are the people in whom the vaccine failed.",
            ),
            Mistake(
                "the vaccinated do not transmit",
                with_flows(all_or_nothing, {"S -> I": "beta*I*S", "S_v -> I_v": "beta*I*S_v"}),
                "Your vaccinated cases infect nobody. Read assumption 2 again.",
            ),
            Mistake(
                "groups do not mix",
                with_flows(all_or_nothing, {"S -> I": "beta*I*S", "S_v -> I_v": "beta*I_v*S_v"}),
                "Your two groups never meet. Read assumption 1 again.",
            ),
        ],
        hints=[
            "Begin with a line `force = ...`. Which compartments hold people who can infect others?",
            "Write the three SIR equations for the unvaccinated, using `force`. What is different for the vaccinated?",
            "A compartment that nobody enters or leaves does not change. Does anybody enter or leave `V` after day 0?",
        ],
        why="Neither `coverage` nor `ve` is in the rates. Both only decide where people start.",
    ),
    rates(
        "types-rates",
        "Write the leaky rates",
        leaky,
        mistakes=[
            Mistake(
                "ve for 1 - ve",
                with_flows(leaky, {"S_v -> I_v": "ve*lambda*S_v"}),
                "In your function, a better vaccine lets more exposures through. `ve` is the share of exposures that "
                "it blocks.",
            ),
            Mistake(
                "the vaccinated do not transmit",
                with_flows(leaky, {"S -> I": "beta*I*S", "S_v -> I_v": "(1 - ve)*beta*I*S_v"}),
                "Your vaccinated cases infect nobody. The force of infection comes from both `I` and `I_v`.",
            ),
            Mistake(
                "groups do not mix",
                with_flows(leaky, {"S -> I": "beta*I*S", "S_v -> I_v": "(1 - ve)*beta*I_v*S_v"}),
                "Your two groups never meet. Everybody meets the same force of infection, from both kinds of case.",
            ),
            Mistake(
                "no protection",
                with_flows(leaky, {"S_v -> I_v": "lambda*S_v"}),
                "Those are the all-or-nothing rates, where `ve` is on no arrow. "
                "Here it lowers the rate at which `S_v` is infected.",
            ),
            Mistake(
                "coverage in the rates",
                with_flows(leaky, {"S_v -> I_v": "(1 - coverage*ve)*lambda*S_v"}),
                "Everyone in `S_v` is vaccinated. Coverage only decides the starting values.",
            ),
        ],
        hints=[
            "Start from your all-or-nothing equations, without `V`. Does the force of infection change?",
            "Only one arrow changes. What share of the exposures of a vaccinated person passes the vaccine?",
        ],
        why="Coverage sets where people start, and has no part in the rates.",
    ),
    choice(
        "types-why",
        "Explain the result",
        "a",
        mistakes=[
            Mistake(
                "leaky confused with infectiousness",
                "b",
                "In the force of infection, `I` and `I_v` count equally, in both models.",
            ),
            Mistake(
                "leaky confused with waning",
                "c",
                "`ve` is a constant: the protection at each exposure is the same on the last day as on the first.",
            ),
            Mistake(
                "different early growth",
                "d",
                "Both have the same reproduction number at the start, and the curves begin together. "
                "What differs later?",
            ),
        ],
        hints=[
            "Take the statements one at a time. If this one were true, what would you see in the equations or in the "
            "panel?",
            "Write the equations of the two models side by side, and mark every difference. Which statement agrees "
            "with both your marks and the curves?",
        ],
        why="With the all-or-nothing vaccine, a growing share of those who have escaped is fully protected.",
    ),
    function(
        "types-coverage",
        "Herd immunity with an imperfect vaccine",
        lambda R0, ve: (1 - 1 / R0) / ve,
        lambda rng: [rng.uniform(1.5, 9), rng.uniform(0.55, 0.95)],
        givens={"R0": Given("R₀", usual=4), "ve": Given("the efficacy", unit="share", usual=0.7)},
        mistakes=[
            Mistake(
                "perfect vaccine",
                lambda R0, ve: 1 - 1 / R0,
                "That is the threshold for a perfect vaccine. This vaccine prevents only a share of infections.",
            ),
            Mistake(
                "multiplies by efficacy",
                lambda R0, ve: (1 - 1 / R0) * ve,
                "With your formula a worse vaccine needs fewer people. It should need more.",
            ),
            Mistake(
                "missing brackets",
                lambda R0, ve: 1 - 1 / R0 / ve,
                "In your formula, the efficacy acts only on 1/R₀. It must act on the whole threshold, because it "
                "multiplies the coverage and not R₀. Look for a missing pair of brackets.",
            ),
            Mistake(
                "capped at 1",
                lambda R0, ve: min(1, (1 - 1 / R0) / ve),
                "Return results above 1 as they are, so that the impossible cases can be seen.",
            ),
        ],
        hints=[
            "The first case would infect R₀ people. How many of them are vaccinated, and how many of those infections "
            "does the vaccine prevent?",
            "Subtract the prevented infections from R₀, set the result equal to 1, and solve for the coverage.",
        ],
        why="Try `critical_coverage(4, 0.7)`: with this lesson's vaccine, even 100% is not enough.",
    ),
    number(
        "types-risk",
        "The risk in one winter",
        lambda early_force, early_days, late_force, late_days: (
            1 - np.exp(-(early_force * early_days + late_force * late_days))
        ),
        givens={
            "early_force": Given("the first force of infection", 0.01, "per day"),
            "early_days": Given("the length of the first period", 30, "days"),
            "late_force": Given("the second force of infection", 0.04, "per day"),
            "late_days": Given("the length of the second period", 15, "days"),
        },
        tolerance=0.012,  # stepping day by day is sound too
        mistakes=[
            Mistake(
                "H for risk",
                lambda early_force, early_days, late_force, late_days: (
                    early_force * early_days + late_force * late_days
                ),
                "That is H, her average number of exposures. Some people have several exposures and some have none, "
                "so the risk is less than H.",
            ),
            Mistake(
                "chance of escape",
                lambda early_force, early_days, late_force, late_days: np.exp(
                    -early_force * early_days - late_force * late_days
                ),
                "That is her chance of escaping infection. The question asks for her risk.",
            ),
            Mistake(
                "adds the risks",
                lambda early_force, early_days, late_force, late_days: (
                    2 - np.exp(-early_force * early_days) - np.exp(-late_force * late_days)
                ),
                "You added the risks of the two periods. But she can be infected in the second only if she escaped "
                "in the first. It is the values of H that add.",
            ),
            Mistake(
                "plain mean of the forces",
                lambda early_force, early_days, late_force, late_days: (
                    1 - np.exp(-(early_force + late_force) / 2 * (early_days + late_days))
                ),
                "You use the plain mean of the two forces. The periods differ in length, so multiply each force by "
                "its own number of days.",
            ),
            Mistake(
                "multiplies the risks",
                lambda early_force, early_days, late_force, late_days: (
                    np.expm1(-early_force * early_days) * np.expm1(-late_force * late_days)
                ),
                "That is the product of the two risks. But one infection, in either period, is enough. Which two "
                "chances can you multiply?",
            ),
        ],
        hints=[
            "Sketch the force of infection against time. The area under it is made of two rectangles.",
            "That area is H. What is the chance of escaping a cumulative force of infection H?",
        ],
        why="Her risk is less than H, because only her first exposure can infect her.",
    ),
    function(
        "types-apparent",
        "The efficacy that a study would see",
        lambda ve, risk: 1 - (1 - (1 - risk) ** (1 - ve)) / risk,
        lambda rng: [rng.uniform(0.55, 0.95), rng.uniform(0.1, 0.95)],
        givens={
            "ve": Given("the true efficacy", unit="share", usual=0.7),
            "risk": Given("the risk of the unvaccinated", unit="share"),
        },
        mistakes=[
            Mistake(
                "risk scales with efficacy",
                lambda ve, risk: ve,
                "That is the true efficacy, which compares H in the two groups. The study compares their risks, and a "
                "risk is not proportional to H.",
            ),
            Mistake(
                "ve for 1 - ve",
                lambda ve, risk: 1 - (1 - (1 - risk) ** ve) / risk,
                "Your vaccinated people meet the share ve of the force of infection. But ve is the share that the "
                "vaccine blocks.",
            ),
            Mistake(
                "returns the risk",
                lambda ve, risk: 1 - (1 - risk) ** (1 - ve),
                "That is the risk of the vaccinated. One step remains: compare it with `risk`.",
            ),
            Mistake(
                "returns the risk ratio",
                lambda ve, risk: (1 - (1 - risk) ** (1 - ve)) / risk,
                "That is the ratio of the risks. Efficacy is 1 minus that.",
            ),
            Mistake(
                "risk taken for H",
                lambda ve, risk: 1 - (1 - np.exp(-(1 - ve) * risk)) / risk,
                "`risk` is not H. A risk cannot be above 1, but H can. First find H from the risk.",
            ),
        ],
        hints=[
            "This section showed how to get a risk from H. Go backwards: which H gives the unvaccinated their risk?",
            "A leaky vaccine blocks a share of the exposures. How large is H for a vaccinated person, and what risk "
            "does that give?",
        ],
        why="Try `measured_efficacy(0.7, 0.01)` for a trial, and `measured_efficacy(0.7, 0.956)` for our epidemic.",
    ),
    rates(
        "types-three-factor",
        "Write the three-factor rates",
        three_factor,
        mistakes=[
            Mistake(
                "the dead recover too",
                with_flows(three_factor, {"-> R": "IFR*gamma*I", "-> R_v": "(1 - ve_p)*IFR*gamma*I_v"}),
                "Everybody who leaves your `I` or `I_v` recovers, and some of them also die. Divide each outflow "
                "between the recovered and the dead.",
            ),
            Mistake(
                "ve_i protects the wrong person",
                with_flows(
                    three_factor,
                    {"S -> I": "beta*(I + I_v)*S", "S_v -> I_v": "(1 - ve_s)*(1 - ve_i)*beta*(I + I_v)*S_v"},
                ),
                "In your function, `ve_i` protects vaccinated people from infection. It should make vaccinated "
                "cases less dangerous to everybody else.",
            ),
            Mistake(
                "ve_i for every case",
                with_flows(
                    three_factor,
                    {
                        "S -> I": "(1 - ve_i)*beta*(I + I_v)*S",
                        "S_v -> I_v": "(1 - ve_s)*(1 - ve_i)*beta*(I + I_v)*S_v",
                    },
                ),
                "In your force of infection, `ve_i` makes every case less infectious. Which cases are vaccinated?",
            ),
            Mistake(
                "IFR as a rate",
                with_flows(
                    three_factor,
                    {
                        "I -> R": "gamma*I",
                        "I -> D": "IFR*I",
                        "I_v -> R_v": "gamma*I_v",
                        "I_v -> D": "(1 - ve_p)*IFR*I_v",
                    },
                ),
                "You used `IFR` as a rate per day. It is a share of the people whose infection ends. "
                "Read assumptions 3 and 4 again.",
            ),
        ],
        hints=[
            "Start from your leaky model. Which efficacy changes the force of infection, and which takes the place of "
            "`ve`?",
            "People still leave `I` at the rate `gamma`. What share of that flow goes to `D`, and where does the rest "
            "go?",
            "Work out the share of vaccinated cases who die, and give it a name. Then treat `I_v` as you treated `I`.",
        ],
        why="Your seven rates add up to zero, because the dead are still counted, in `D`.",
    ),
    number(
        "types-trial",
        "Split the 95%",
        lambda ve_s, against_disease: 1 - (1 - against_disease) / (1 - ve_s),
        givens={
            "ve_s": Given("the efficacy against infection", 0.6, "share"),
            "against_disease": Given("the efficacy against disease", 0.95, "share"),
        },
        tolerance=0.007,
        mistakes=[
            Mistake(
                "efficacies add",
                lambda ve_s, against_disease: against_disease - ve_s,
                "Efficacies do not add. The second step acts only on the infections that the first step leaves.",
            ),
            Mistake(
                "risk that remains",
                lambda ve_s, against_disease: (1 - against_disease) / (1 - ve_s),
                "That is the share of the illness that remains at the second step. An efficacy is the share that is "
                "prevented.",
            ),
            Mistake(
                "efficacies multiply",
                lambda ve_s, against_disease: against_disease / ve_s,
                "An efficacy cannot be above 1. It is the shares that remain which multiply, not the efficacies.",
            ),
            Mistake(
                "ve for 1 - ve",
                lambda ve_s, against_disease: 1 - (1 - against_disease) / ve_s,
                "An efficacy of {ve_s} is the share of infections that is prevented, not the share that is left.",
            ),
        ],
        hints=[
            "Suppose that the placebo group has 100 cases. How many cases does the vaccinated group have?",
            "How many cases would it have if the vaccine only prevented infections? `ve_p` must explain the "
            "difference.",
        ],
        why="This vaccine allows many more infections than its efficacy against disease suggests.",
    ),
    prose(
        "types-brief",
        "Brief a minister",
        hints=[
            "What did the trial count? The vaccine is 95% effective against what?",
            "Compare vaccines A and C. Which of the three efficacies help a person who is not vaccinated?",
        ],
    ),
    number(
        "types-equal-doses",
        "The same doses, early or late",
        lambda doses, beta, pace, start: (
            vaccinated_before(doses, beta),
            vaccinated_during(beta, pace, start, start + doses / pace),
        ),
        givens={
            "doses": Given("the share for whom there are doses", 0.3, "share", usual=0.5),
            "beta": Given("the transmission rate", 0.4, "per day", usual=0.8),
            "pace": Given("the doses given each day", 0.01, "per day"),
            "start": Given("the first day of the campaign", 20, "days"),
        },
        parts=["before", "during"],
        mistakes=[
            Mistake(
                "default beta",
                lambda doses, beta, pace, start: (
                    vaccinated_before(doses, 0.8),
                    vaccinated_during(beta, pace, start, start + doses / pace),
                ),
                "Your second number is right. Your first is for R₀ = 4, as in section 1. Use this question's β in both "
                "models.",
            ),
            Mistake(
                "campaign never stops",
                lambda doses, beta, pace, start: (
                    vaccinated_before(doses, beta),
                    vaccinated_during(beta, pace, start, start + 1 / pace),
                ),
                "Your first number is right. Your second is for a campaign that uses more doses than there are. On "
                "which day must it stop?",
            ),
            Mistake(
                "length for last day",
                lambda doses, beta, pace, start: (
                    vaccinated_before(doses, beta),
                    vaccinated_during(beta, pace, start, max(doses / pace, start + 1)),
                ),
                "Your first number is right. Your campaign stops too soon. A `Schedule` needs the day on which it "
                "ends, not its length.",
            ),
            Mistake(
                "limited by demand",
                lambda doses, beta, pace, start: (
                    vaccinated_before(doses, beta),
                    final_size(rollout_proportional.replace(beta=beta, xi=campaign(pace, start, start + doses / pace))),
                ),
                "Your first number is right. Your campaign becomes slower as S falls, so some doses are not used. "
                "Which model gives the same number of doses every day?",
            ),
            Mistake(
                "rollout of the lesson",
                lambda doses, beta: (vaccinated_before(doses, beta), final_size(rollout_supply.replace(beta=beta))),
                "Your first number is right. Your second is for a campaign that begins on day 0 and does not stop.",
            ),
        ],
        hints=[
            "Vaccination before the outbreak is a starting value, as in section 1. A steady campaign is a flow, as in "
            "this section.",
            "For how many days do the doses last? Make a `Schedule` for `theta` that starts and stops on the right "
            "days.",
            "`model.replace(...)` changes parameters, and `analysis.final_size(model)` follows a model to its end.",
        ],
        why="The doses and the vaccine are the same in both plans, so the whole difference comes from the timing.",
    ),
)
