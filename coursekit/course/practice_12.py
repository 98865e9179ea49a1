"""Practice problems of 12_outbreak_response."""

import numpy as np

from ..exercises import Between, Given, Mistake, problem_kind, register_practice
from ..plots.chart import Chart, plain_chart

_PLACES = ["a city", "a province", "a region", "a district"]


def _growth_chart(start: float, doubling: float) -> Chart:
    days = np.linspace(0, round(3.4 * doubling), 120)
    return plain_chart(days, start * 2 ** (days / doubling), "time (days)", "new cases per day")


def _ring_R(R: float, period: float, delay: float, coverage: float, efficacy: float) -> float:
    return R * (1 - (1 - delay / period) * coverage / 100 * efficacy / 100)


def _infectiousness(c1: float, c2: float, c3: float, w1: float, w2: float, w3: float) -> float:
    return (c1 * w1 + c2 * w2 + c3 * w3) / 100


register_practice(
    "12",
    problem_kind(
        "response-forecast",
        "If the growth goes on",
        stories=[
            {
                "disease": "influenza",
                "factor": Between(2, 5, 0.1),
                "days": Given("the time between the counts", Between(5, 9, 1), "days"),
            },
            {
                "disease": "cholera",
                "factor": Between(1.5, 4, 0.1),
                "days": Given("the time between the counts", Between(8, 13, 1), "days"),
            },
            {
                "disease": "Ebola",
                "factor": Between(1.3, 2.5, 0.1),
                "days": Given("the time between the counts", Between(18, 30, 1), "days"),
            },
        ],
        givens={
            "place": _PLACES,
            "first": Given("the earlier count", Between(10, 60, 1), "cases"),
            "now": Given("today's count", lambda first, factor: round(first * factor), "cases"),
            "weeks": Given("the time ahead", [2, 3], "weeks"),
        },
        text="In {place}, there were {first} new cases of {disease} on one day. Today, {days} days later, there are "
        "{now}. If the growth stays exponential, how many new cases will there be on the day {weeks} weeks from today?",
        require=lambda factor, days, weeks: factor ** (7 * weeks / days) < 40 and days != 7,
        answer=lambda first, now, days, weeks: now * (now / first) ** (7 * weeks / days),
        tolerance=0.02,
        mistakes=[
            Mistake(
                "straight line",
                lambda first, now, days, weeks: now + (now - first) * 7 * weeks / days,
                "You add the same number of cases each day. In exponential growth, each day multiplies them.",
            ),
            Mistake(
                "starts from the earlier count",
                lambda first, now, days, weeks: first * (now / first) ** (7 * weeks / days),
                "You start from the earlier count. The {weeks} weeks start today.",
            ),
            Mistake(
                "rate for daily factor",
                lambda first, now, days, weeks: now * (1 + np.log(now / first) / days) ** (7 * weeks),
                "That is the forecast with a daily factor of 1 + r. But r is a rate, which acts at every moment. "
                "Use the exponential function.",
            ),
            Mistake(
                "days counted twice",
                lambda first, now, days, weeks: now * (now / first) ** (1 + 7 * weeks / days),
                "That forecast is {days} days too late. If you start from today's count, count the days from today.",
            ),
        ],
        hints=["Find the growth rate r from the two counts.", "In t days, the cases are multiplied by e^(rt)."],
        solution=lambda first, now, days, weeks, answer: [
            f"In {days} days, the cases were multiplied by {now}/{first} = {now / first:.4g}.",
            f"So the growth rate is r = ln({now / first:.4g})/{days} = {np.log(now / first) / days:.4g} per day.",
            f"{weeks} weeks are {7 * weeks} days. They multiply the cases by e^({7 * weeks}r) = {answer / now:.4g}.",
            f"That gives {now} × {answer / now:.4g} = {answer:.0f} cases in a day, if nothing slows the growth.",
        ],
    ),
    problem_kind(
        "response-read-growth",
        "R from a curve of cases",
        stories=[
            {
                "disease": "a new respiratory infection",
                "interval": Given("the generation interval", Between(3, 9, 0.1), "days"),
            },
            {
                "disease": "an infection that causes a rash",
                "interval": Given("the generation interval", Between(10, 18, 0.1), "days"),
            },
        ],
        givens={
            "place": _PLACES,
            "start": [5, 10, 20, 25, 50, 100, 200, 500],
            "doubling": Given("the doubling time", Between(2, 14, 0.5), "days"),
        },
        # With other numbers n of doublings in a generation, 2n passes for 2**n, or n looks like 1 + rT.
        require=lambda interval, doubling: 1.35 < interval / doubling < 1.55 or 2.3 < interval / doubling < 2.8,
        text="The figure shows the daily cases of {disease} in {place}, starting from {start} on day 0. Every "
        "generation interval is {interval} days. Read the doubling time from the figure, to the nearest half day. "
        "How many people will the {start} cases of day 0 infect directly, in all? Your answer may be up to 5% from "
        "the true value.",
        figure=_growth_chart,
        answer=lambda start, interval, doubling: start * 2 ** (interval / doubling),
        tolerance=0.05,
        mistakes=[
            Mistake(
                "exponential intervals",
                lambda start, interval, doubling: start * (1 + np.log(2) * interval / doubling),
                "That is what R = 1 + rT gives, which is for exponential intervals. Here, all the intervals are equal, "
                "so find the factor by which the cases grow in one interval.",
            ),
            Mistake(
                "doublings for R",
                lambda start, interval, doubling: start * interval / doubling,
                "That is what comes out if R is the number of doublings in one generation. By what factor do those "
                "doublings multiply the cases?",
            ),
            Mistake(
                "one case",
                lambda interval, doubling: 2 ** (interval / doubling),
                "That is R, for one case. The question asks about all {start} cases.",
            ),
            Mistake(
                "the increase",
                lambda answer, start: answer - start,
                "That is about the rise from one generation to the next. The question asks for the whole of the "
                "next generation.",
            ),
        ],
        hints=[
            "For a more exact reading, find when the cases are 8 times as many as on day 0. That is three doublings.",
            "When all intervals are equal, R is the factor by which the cases grow in one interval.",
        ],
        solution=lambda start, interval, doubling, answer: [
            f"The curve goes from {start} to {8 * start} cases in {3 * doubling:g} days. That is three doublings, "
            f"so the doubling time is {doubling:g} days.",
            f"The growth rate is r = ln 2/{doubling:g} = {np.log(2) / doubling:.3g} per day.",
            f"All intervals are equal, so R = e^(rT) = e^({np.log(2) / doubling:.3g} × {interval:g}) = "
            f"{answer / start:.3g}.",
            f"Each case infects R people, so the {start} cases infect about {answer:.0f}.",
        ],
    ),
    problem_kind(
        "response-renewal",
        "Today's reproduction number",
        stories=[{"disease": "influenza"}, {"disease": "norovirus"}, {"disease": "a common cold"}],
        givens={
            "w1": Given("the share of intervals of 1 day", Between(10, 30, 5), "%"),
            "w2": Given("the share of intervals of 2 days", Between(35, 55, 5), "%"),
            "w3": Given("the share of intervals of 3 days", lambda w1, w2: 100 - w1 - w2, "%"),
            "c3": Given("Monday's cases", Between(15, 90, 1), "cases"),
            "c2": Given("Tuesday's cases", Between(15, 90, 1), "cases"),
            "c1": Given("Wednesday's cases", Between(15, 90, 1), "cases"),
            "today": Given("Thursday's cases", Between(15, 120, 1), "cases"),
        },
        require=lambda c1, c2, c3, today: 0.5 < today / c1 < 2 and 0.5 < c2 / c1 < 2 and 0.5 < c3 / c2 < 2,
        text="An outbreak of {disease} had {c3} new cases on Monday, {c2} on Tuesday, {c1} on Wednesday and {today} on "
        "Thursday. Of the serial intervals, {w1}% last 1 day, {w2}% last 2 days and {w3}% last 3 days. Estimate Rt for "
        "Thursday from that day alone, with no prior.",
        answer=lambda today, c1, c2, c3, w1, w2, w3: today / ((c1 * w1 + c2 * w2 + c3 * w3) / 100),
        tolerance=0.01,
        mistakes=[
            Mistake(
                "interval reversed",
                lambda today, c1, c2, c3, w1, w2, w3: today / _infectiousness(c3, c2, c1, w1, w2, w3),
                "The shares are in the opposite order. Wednesday is 1 day before Thursday, and Monday is 3 days "
                "before.",
            ),
            Mistake(
                "today over yesterday",
                lambda today, c1: today / c1,
                "That is the growth in one day. Thursday's cases were infected by the cases of all three earlier days.",
            ),
            Mistake(
                "starts with the day itself",
                lambda today, c1, c2, w1, w2, w3: today / _infectiousness(today, c1, c2, w1, w2, w3),
                "You count Thursday's own cases as infectious on Thursday. An interval of 1 day goes back to "
                "Wednesday.",
            ),
        ],
        hints=[
            "Multiply each earlier day's cases by the share that acts on Thursday.",
            "Rt is cases over infectiousness.",
        ],
        solution=lambda today, c1, c2, c3, w1, w2, w3, answer: [
            "Wednesday is 1 day before Thursday, Tuesday is 2 days before, and Monday is 3 days before.",
            f"The infectiousness is {c1} × {w1 / 100:g} + {c2} × {w2 / 100:g} + {c3} × {w3 / 100:g} = "
            f"{today / answer:.4g}.",
            f"So Rt = {today}/{today / answer:.4g} = {answer:.3g}. An estimate from one day varies a lot by chance.",
        ],
    ),
    problem_kind(
        "response-window",
        "A window and a prior",
        stories=[{"place": "a school"}, {"place": "a care home"}, {"place": "a factory"}, {"place": "a prison"}],
        givens={
            "cases": Given("the cases in the window", Between(3, 28, 1), "cases"),
            "total": Given("the infectiousness in the window", Between(3, 16, 0.1)),
            "window": [5, 7, 10],
        },
        require=lambda cases, total: 0.3 < cases / total < 3.5 and abs(cases / total - 1) > 0.1,
        text="In the last {window} days, an outbreak in {place} had {cases} cases. The infectiousness of those days "
        "adds "
        "up to {total}. Estimate Rt for this window, with Cori's gamma prior of mean 5 and standard deviation 5.",
        answer=lambda cases, total: (1 + cases) / (0.2 + total),
        tolerance=0.01,
        mistakes=[
            Mistake(
                "no prior", lambda cases, total: cases / total, "That leaves out the prior, which adds to both totals."
            ),
            Mistake(
                "adds 5",
                lambda cases, total: (5 + cases) / (5 + total),
                "The prior does not add 5 to each total. Section 4 says which two numbers it adds. Their ratio is 5.",
            ),
        ],
        hints=[
            "Without a prior, Rt is cases over infectiousness.",
            "The prior acts like a few extra data. Section 4 says how many cases, and how much infectiousness.",
        ],
        solution=lambda cases, total, answer: [
            f"The prior adds 1 to the cases, which gives {cases + 1}.",
            f"It adds 0.2 to the infectiousness, which gives {total + 0.2:.4g}.",
            f"So the estimate is {cases + 1}/{total + 0.2:.4g} = {answer:.3g}. Without the prior it would be "
            f"{cases / total:.3g}. The fewer the cases, the more the prior matters.",
        ],
    ),
    problem_kind(
        "response-nowcast",
        "Late reports",
        stories=[
            {"disease": "measles", "known": Given("the share reported so far", Between(30, 75, 1), "%")},
            {"disease": "COVID-19", "known": Given("the share reported so far", Between(40, 85, 1), "%")},
        ],
        givens={
            "reported": Given("the cases reported so far", Between(40, 300, 1), "cases"),
            "total": Given("the infectiousness", Between(80, 320, 5)),
        },
        require=lambda reported, known, total: 0.5 < reported / (known / 100) / total < 2.8,
        text="So far, {reported} people are reported to have become ill with {disease} on Friday. From experience, "
        "only "
        "{known}% of a day's cases are reported this soon. Friday's infectiousness, already corrected for late "
        "reports, "
        "is {total}. Estimate Friday's true Rt, with no prior.",
        answer=lambda reported, known, total: reported / (known / 100) / total,
        tolerance=0.01,
        mistakes=[
            Mistake(
                "no correction",
                lambda reported, total: reported / total,
                "That is the ratio with no correction for late reports. Correct the cases, and only the cases: the "
                "infectiousness is corrected already.",
            ),
            Mistake(
                "adds the missing share",
                lambda reported, known, total: reported * (2 - known / 100) / total,
                "The missing share is a share of all the cases, not of the reported ones. Divide by the share known.",
            ),
        ],
        hints=["First estimate all of Friday's cases.", "The reported cases are all the cases times the share known."],
        solution=lambda reported, known, total, answer: [
            f"The {reported} cases are {known}% of the total. So the total is {reported}/{known / 100:g} = "
            f"{answer * total:.4g}.",
            f"Rt is cases over infectiousness: {answer * total:.4g}/{total} = {answer:.3g}.",
            f"Without the correction, we would have reported {reported / total:.3g}.",
        ],
    ),
    problem_kind(
        "response-chains",
        "Will every chain die out?",
        stories=[
            {"arrival": "infected travellers arrive in different towns"},
            {"arrival": "people in different villages are infected by wild animals"},
            {"arrival": "infected animals are sold to different farms"},
        ],
        givens={
            "none": Given("the chance of no offspring", Between(12, 42, 1), "%"),
            "two": Given("the chance of two offspring", Between(35, 70, 1), "%"),
            "one": lambda none, two: 100 - none - two,
            "chains": Given("the number of first cases", [2, 3, 4]),
        },
        require=lambda none, two, one, chains: one >= 5 and two > none + 3 and (none / two) ** chains > 0.03,
        text="In one week, {chains} {arrival}, and each starts a separate chain. A case infects nobody with chance "
        "{none}%, one "
        "other with chance {one}%, and two others with chance {two}%. What is the chance that all the chains die "
        "out? Give a number between 0 and 1.",
        answer=lambda none, two, chains: (none / two) ** chains,
        tolerance=0.015,
        mistakes=[
            Mistake(
                "one chain",
                lambda none, two: none / two,
                "That is for one chain. Each of the {chains} chains must die out.",
            ),
            Mistake(
                "first generation only",
                lambda none, chains: (none / 100) ** chains,
                "That is the chance that the first cases infect nobody. A chain can also die out later.",
            ),
            Mistake(
                "one over R",
                lambda one, two, chains: (100 / (one + 2 * two)) ** chains,
                "1/R is right for the SIR model's offspring only. Write the equation for q with these three chances.",
            ),
        ],
        hints=[
            "For one chain, write an equation for q with one term for each number of offspring.",
            "Start from q = 0 and repeat until q settles. Then remember that the chains are independent.",
        ],
        solution=lambda none, one, two, chains, answer: [
            f"For one chain, q = {none / 100:g} + {one / 100:g} × q + {two / 100:g} × q².",
            f"Start from q = 0, and put each result back in. The values settle at q = {none / two:.4g}.",
            f"The chains are independent, so they all die out with chance {none / two:.4g}^{chains} = {answer:.3g}.",
        ],
    ),
    problem_kind(
        "response-ring-doses",
        "Doses for the rings",
        stories=[
            {
                "disease": "a new fever",
                "R": Given("the reproduction number", Between(1.4, 2.2, 0.1)),
                "period": Given("the time of spreading", Between(8, 14, 1), "days"),
            },
            {
                "disease": "a new infection that causes a rash",
                "R": Given("the reproduction number", Between(1.2, 1.9, 0.1)),
                "period": Given("the time of spreading", Between(14, 21, 1), "days"),
            },
        ],
        givens={
            "delay": Given("the delay", Between(1, 5, 1), "days"),
            "coverage": Given("the coverage", Between(65, 95, 5), "%"),
            "efficacy": Given("the efficacy", Between(80, 95, 5), "%"),
            "first": Given("the number of first cases", Between(3, 25, 1), "cases"),
            "ring": Given("the doses for one ring", Between(40, 150, 10), "doses"),
        },
        require=lambda R, period, delay, coverage, efficacy: 0.3 < _ring_R(R, period, delay, coverage, efficacy) < 0.8,
        text="An outbreak of {disease} starts with {first} cases. Without a vaccine, R is {R}, and a case spreads the "
        "infection evenly over {period} days. Around every case, the first ones too, a team vaccinates {coverage}% of "
        "the contacts, which uses {ring} doses. The vaccine has an efficacy of {efficacy}%, and protection starts "
        "after "
        "the first {delay} of the {period} days. How many doses do you expect to use until the outbreak ends?",
        answer=lambda R, period, delay, coverage, efficacy, first, ring: (
            ring * first / (1 - R * (1 - (1 - delay / period) * coverage / 100 * efficacy / 100))
        ),
        tolerance=0.02,
        mistakes=[
            Mistake("first cases only", lambda first, ring: first * ring, "The later cases need rings too."),
            Mistake(
                "no delay",
                lambda R, coverage, efficacy, first, ring: ring * first / (1 - _ring_R(R, 1, 0, coverage, efficacy)),
                "You leave out the delay. Infections that happen before protection starts are not prevented.",
            ),
            Mistake(
                "later cases only",
                lambda answer, first, ring: answer - first * ring,
                "You count only the later cases. The {first} first cases need rings too.",
            ),
            Mistake(
                "cases for doses",
                lambda R, period, delay, coverage, efficacy, first: (
                    first / (1 - _ring_R(R, period, delay, coverage, efficacy))
                ),
                "That is the number of cases. Each of them needs a ring.",
            ),
            Mistake(
                "coverage twice",
                lambda answer, coverage: answer * coverage / 100,
                "Your number uses only {coverage}% of the {ring} doses for each ring. Those doses already allow for "
                "the coverage.",
            ),
        ],
        hints=[
            "First find R with the rings.",
            "When R is below 1, a chain has 1/(1 − R) cases, the first one included.",
        ],
        solution=lambda R, period, delay, coverage, efficacy, first, ring, answer: [
            f"The share of infections prevented is (1 − {delay}/{period}) × {coverage / 100:g} × {efficacy / 100:g} = "
            f"{1 - _ring_R(1, period, delay, coverage, efficacy):.4g}.",
            f"With rings, R is {R:g} × {_ring_R(1, period, delay, coverage, efficacy):.4g} = "
            f"{_ring_R(R, period, delay, coverage, efficacy):.4g}.",
            f"A chain has 1/(1 − R) = {answer / ring / first:.4g} cases, so {first} chains have {answer / ring:.4g}.",
            f"Each case needs {ring} doses, which makes about {answer:,.0f} doses.",
        ],
    ),
    problem_kind(
        "response-rule-of-three",
        "A trial with no cases",
        stories=[{"disease": "cholera"}, {"disease": "typhoid"}, {"disease": "hepatitis A"}, {"disease": "meningitis"}],
        givens={
            "vaccinated": Given("the number vaccinated", Between(800, 6000, 50), "people"),
            "controls": Given("the number not vaccinated", Between(800, 6000, 50), "people"),
            "ill": Given("the cases among those not vaccinated", Between(4, 16, 1), "cases"),
        },
        require=lambda vaccinated, controls, ill: (
            0.45 < vaccinated / controls < 2.2 and 0.2 < 3 * controls / (vaccinated * ill) < 0.9
        ),
        text="A trial of a vaccine against {disease} finds no cases among {vaccinated} vaccinated people, and {ill} "
        "cases among {controls} people who were not vaccinated. By the rule of three, what is the lowest efficacy that "
        "fits? Treat the risk without the vaccine as exactly known. Give a share between 0 and 1.",
        answer=lambda vaccinated, controls, ill: 1 - (3 / vaccinated) / (ill / controls),
        tolerance=0.01,
        mistakes=[
            Mistake(
                "counts for risks",
                lambda ill: 1 - 3 / ill,
                "That compares 3 cases with {ill}, as if the two groups were equally large. They have different "
                "sizes, so divide each number of cases by the size of its own group.",
            ),
            Mistake(
                "ratio for efficacy",
                lambda vaccinated, controls, ill: (3 / vaccinated) / (ill / controls),
                "That is the ratio of the two risks. One more step turns it into an efficacy.",
            ),
            Mistake(
                "difference of risks",
                lambda vaccinated, controls, ill: ill / controls - 3 / vaccinated,
                "That is the difference between the two risks. An efficacy says what share of the risk without the "
                "vaccine is removed.",
            ),
        ],
        hints=[
            "When you see no cases, the expected number could still be 3.",
            "Efficacy is 1 minus the ratio of risks.",
        ],
        solution=lambda vaccinated, controls, ill, answer: [
            f"With the vaccine, the risk could be as high as 3/{vaccinated} = {3 / vaccinated:.4g}.",
            f"Without it, the risk is {ill}/{controls} = {ill / controls:.4g}.",
            f"The ratio of the risks is {1 - answer:.3g}, so the efficacy could be as low as {answer:.3g}. "
            "The estimate is 100%, but a trial with so few cases leaves much doubt.",
        ],
    ),
)
