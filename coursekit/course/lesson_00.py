"""Exercises of 00_start_here."""

from ..exercises import Given, Mistake, function, number, register

register(
    "00",
    number(
        "start-doubling",
        "Doubling",
        lambda first_cases, doubling_time, days: first_cases * 2 ** (days / doubling_time),
        givens={
            "first_cases": Given("the number of cases today", 10),
            "doubling_time": Given("the doubling time", 3, "days"),
            "days": Given("the number of days", 12, "days"),
        },
        mistakes=[
            Mistake(
                "multiplies by the number of doublings",
                lambda first_cases, doubling_time, days: first_cases * 2 * days / doubling_time,
                "Perhaps you multiplied by 2 and by the number of doublings. But each doubling doubles the result of "
                "the doubling before it.",
            ),
            Mistake(
                "doubling time for the number of doublings",
                lambda first_cases, doubling_time: first_cases * 2**doubling_time,
                "Your answer is the number of cases after {doubling_time} doublings. One doubling takes "
                "{doubling_time} days, so how many fit into {days} days?",
            ),
            Mistake(
                "doubles daily",
                lambda first_cases, days: first_cases * 2**days,
                "That doubles every day. The cases double only every {doubling_time} days.",
            ),
            Mistake(
                "adds instead of doubling",
                lambda first_cases, doubling_time, days: first_cases * (1 + days / doubling_time),
                "That adds {first_cases} cases each time. Doubling adds more and more.",
            ),
            Mistake(
                "forgets the first cases",
                lambda doubling_time, days: 2 ** (days / doubling_time),
                "That is the growth of one case, and the outbreak has {first_cases}. "
                "Or did you type `^`? In Python that is not a power: use `**`.",
            ),
            Mistake(
                "the increase",
                lambda answer, first_cases: answer - first_cases,
                "That is the increase in the cases. The question asks how many cases there will be.",
            ),
            Mistake(
                "adds every doubling",
                lambda first_cases, answer: 2 * answer - first_cases,
                "That is the total of the counts at every doubling. The question asks only for the last count.",
            ),
        ],
        hints=[
            "How many cases are there after the first {doubling_time} days? And {doubling_time} days after that?",
            "Count how many times the cases double in {days} days.",
        ],
        why="Growth by repeated multiplication is called exponential, and epidemics begin that way.",
    ),
    function(
        "start-growth",
        "The same, as a function",
        lambda days, first_cases, doubling_time: first_cases * 2 ** (days / doubling_time),
        lambda rng: [rng.uniform(5, 20), int(rng.integers(3, 30)), rng.uniform(2, 4.5)],
        givens={"days": Given("`days`", unit="days"), "doubling_time": Given("`doubling_time`", unit="days")},
        tolerance=0.005,  # 0.693 for ln 2 passes
        mistakes=[
            Mistake(
                "missing brackets",
                lambda days, first, time: first * 2**days / time,
                "Python takes the power before it divides. Put brackets around the whole exponent.",
            ),
            Mistake(
                "multiplies by the number of doublings",
                lambda days, first, time: first * 2 * days / time,
                "The number of doublings belongs in the exponent: a power is `**`, not `*`.",
            ),
            Mistake(
                "whole doublings only",
                lambda days, first, time: first * 2 ** (days // time),
                "Cases also grow between one doubling and the next. Divide with `/`, since `//` rounds down.",
            ),
        ],
        hints=["How many doublings fit into `days`?", "In exercise 1, what did you do with the number of doublings?"],
        why="You are ready for lesson 01.",
    ),
)
