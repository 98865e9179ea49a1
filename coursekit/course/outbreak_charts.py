"""Practice for 01_sir in which the student reads a chart of an SIR outbreak."""

from dataclasses import replace

import numpy as np

from .. import models
from ..exercises import Between, Given, Mistake, problem_kind
from ..ode.run import Run
from ..plots.chart import Chart, Curve, run_chart
from ..plots.style import DOTTED, GREY
from .lesson_01 import final_size

SIZES = [
    200,
    300,
    400,
    500,
    600,
    800,
    1000,
    1500,
    2000,
    3000,
    4000,
    5000,
    6000,
    8000,
    10000,
    15000,
    20000,
    30000,
    40000,
]
SEED = 0.002  # the share infectious at the start


def outbreak(people: float, R0: float, weeks: float) -> Run:
    """Solve for long enough to show the whole epidemic. A case is infectious for `weeks`."""
    model = models.sir.replace(S=people * (1 - SEED), I=people * SEED, beta=R0 / weeks / people, gamma=1 / weeks)
    return model.solve(np.linspace(0, weeks * (14 / (R0 - 1) + 4), 400))


def peak_week(people: float, R0: float, weeks: float) -> float:
    return outbreak(people, R0, weeks).peak("I").time


def upright(x: float, top: float) -> Curve:
    return Curve("the peak of I", np.array([x, x]), np.array([0, top]), GREY, DOTTED, width=1.5)


def phase_plane(people: float, R0: float) -> Chart:
    run = outbreak(people, R0, 1)
    curves = [Curve("the epidemic", run["S"], run["I"]), upright(people / R0, run["I"].max())]
    return Chart(curves, "susceptible, S (people)", "infectious, I (people)")


def time_course(people: float, R0: float, weeks: float) -> Chart:
    run = outbreak(people, R0, weeks)
    chart = run_chart(run, ["S", "I"])
    return replace(chart, curves=[*chart.curves, upright(run.peak("I").time, people)])


READING_AN_OUTBREAK = [
    problem_kind(
        "sir-read-phase-plane",
        "Read a phase plane",
        givens={
            "people": Given("the size of the population", SIZES),
            "R0": Between(1.4, 3.6, 0.05),
            "days": Given("the infectious period", Between(2, 14, 0.5), "days"),
            "place": ["A community", "An island", "A district"],
        },
        # Near 2, N − S at the peak equals S there, and S at the end equals the height of the peak.
        require=lambda R0: not 1.85 < R0 < 2.22,
        text="{place} of {people} people, almost all susceptible, has the SIR epidemic in this phase plane. "
        "A case is infectious for {days} days "
        "on average. Estimate R₀, and then β per host per day for the flow βSI in counts. "
        "Each may be up to 8% from the true value.",
        figure=phase_plane,
        answer=lambda people, R0, days: (R0, R0 / days / people),
        parts=["R0", "beta"],
        tolerance=0.08,
        mistakes=[
            Mistake(
                "beta for the wrong form",
                lambda R0, days: (R0, R0 / days),
                "R₀ is right. That β belongs with the flow βSI/N. For the flow βSI in counts, β also depends on the "
                "size of the population.",
            ),
            Mistake(
                "duration for rate",
                lambda people, R0, days: (R0, R0 * days / people),
                "R₀ is right. That β has the duration in the place of the rate γ.",
            ),
            Mistake(
                "height of the peak",
                lambda answer, R0: np.divide(answer, R0 - 1 - np.log(R0)),
                "Those values follow from the height of the peak, which is I. Read S at the peak, on the horizontal "
                "axis.",
            ),
        ],
        hints=[
            "Read the value of S at which I is highest.",
            "At the peak, each case causes exactly one new case. Section 6 connects S at that moment with R₀, and "
            "with β and γ.",
        ],
        solution=lambda people, R0, days: [
            f"The curve is highest at about S = {people / R0:,.0f}.",
            f"At the peak, S = N/R₀. So R₀ = {people:,} / {people / R0:,.0f} = {R0:.2f}.",
            f"γ = 1/{days:g} = {1 / days:.4g} per day.",
            f"At the peak, S = γ/β too. So β = γ/S = {1 / days:.4g} / {people / R0:,.0f} = {R0 / days / people:.3g} "
            "per host per day.",
        ],
    ),
    problem_kind(
        "sir-read-time-course",
        "Read the chart of an outbreak",
        givens={
            "people": SIZES,
            # Below 1.9, the last value of S is near the answer. Near 2, half of the people are susceptible at the peak.
            "R0": [1.9, 2.1, 2.15, 2.2, 2.25, 2.3, 2.35, 2.4],
            "weeks": Between(0.4, 3, 0.1),
            "place": ["a community", "a valley", "a district", "a port", "a mining town"],
            "disease": ["a skin infection", "a new virus", "a cough", "an eye infection"],
            "stated": Given("the size of the population", lambda people: people),
            "colleague": ["A nurse", "A journalist", "The mayor"],
        },
        text="The chart shows an SIR epidemic of {disease} among {stated} people in {place}. "
        "{colleague} thinks that infections stop at the peak. "
        "At what time, in weeks, does I peak, and how many new infections are there after that time? "
        "Each may be up to 12% from the true value.",
        figure=time_course,
        answer=lambda people, R0, weeks: (
            peak_week(people, R0, weeks),
            people / R0 - outbreak(people, R0, weeks)["S"][-1],
        ),
        parts=["the time of the peak", "the new infections after it"],
        tolerance=0.12,
        mistakes=[
            Mistake(
                "whole epidemic",
                lambda people, R0, weeks: (peak_week(people, R0, weeks), people * final_size(R0)),
                "The time is right. That number is for the whole epidemic, but the question asks only for the part "
                "after the peak.",
            ),
            Mistake(
                "before the peak",
                lambda people, R0, weeks: (peak_week(people, R0, weeks), people * (1 - 1 / R0)),
                "The time is right. That many people are infected before the peak, but the question asks for the part "
                "after it.",
            ),
            Mistake(
                "nobody escapes",
                lambda people, R0, weeks: (peak_week(people, R0, weeks), people / R0),
                "The time is right. That many people are susceptible at the peak, but some of them are never infected.",
            ),
            Mistake(
                "recoveries after the peak",
                lambda people, R0, weeks, answer: (answer[0], answer[1] + outbreak(people, R0, weeks)["I"].max()),
                "The time is right. That many people recover after the peak, but some of them were infected before it.",
            ),
        ],
        hints=["In SIR, infection is the only way to leave S.", "Read S at two times. Which two?"],
        solution=lambda people, R0, answer: [
            f"I is highest near week {answer[0]:.1f}. At that time, S is about {people / R0:,.0f}.",
            f"At the end, S is about {people / R0 - answer[1]:,.0f}.",
            f"Everyone who leaves S is infected. So the difference, about {answer[1]:,.0f} people, are infected after "
            "the peak. They are the overshoot.",
        ],
    ),
]
