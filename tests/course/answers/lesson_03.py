import numpy as np
from by_scipy import solved
from in_words import rates_for
from scipy.integrate import odeint
from scipy.optimize import brentq

from coursekit import models


def by_hand(risk_left):
    def rates(t, y, beta, nu, VE, sigma, gamma):
        S, V, E, I, _ = y
        flows = [beta * I * S, nu * S, beta * I * V * risk_left(VE), sigma * E, gamma * I]
        return (
            np.array([[-1, -1, 0, 0, 0], [0, 1, -1, 0, 0], [1, 0, 1, -1, 0], [0, 0, 0, 1, -1], [0, 0, 0, 0, 1]]) @ flows
        )

    return rates


right = by_hand(lambda VE: 1 - VE)


def without_contact(t, y, beta, nu, VE, sigma, gamma):
    return right(t, y, beta, nu, 1, sigma, gamma) + (1 - VE) * y[1] * np.array([0, -1, 1, 0, 0])


def day_150(nu, VE=0.8):
    return solved(lambda t, y: right(t, y, 0.7, nu, VE, 1 / 2, 1 / 7), [0.9999, 0, 0, 0.0001, 0], 150, 2)[:, -1]


RIGHT = {
    "seir-r0": [2.7],
    "seir-latency": ["D"],
    "seir-rates": [right],
    "seir-efficacy": [3 / 4],
    "seir-doses": [1 / 50],
    "seir-share": [day_150(0.02)[4], 0.732],
    "seir-speed": [brentq(lambda nu: day_150(nu)[2:].sum() - 0.5, 0.03, 0.04, xtol=1e-7), 0.0355, 0.0359],
}
WRONG = {
    "seir-r0": [(4.5, "every day"), (0.9, "does not shorten"), (1.8, "days in E"), (0.075, "by γ")],
    "seir-latency": [("a", "fail to reach"), ("b", "infect nobody"), ("c", "lasts longer")],
    "seir-rates": [
        (by_hand(lambda VE: VE), "better vaccine"),
        (by_hand(lambda VE: 0), "never infected"),
        (without_contact, "nobody infectious"),
        (models.seir_vaccine.rates, "your own"),
    ],
    "seir-efficacy": [(0.25, "remains"), (0.625, "differ in size"), (75, "percentage")],
    "seir-doses": [(35 / 250, "per week"), (5000, "proportions")],
    "seir-share": [
        (1 - day_150(0.02)[0], "vaccinated as cases"),
        (day_150(0.01)[4], "100 doses"),
        (day_150(0.02)[3], "still infectious"),
        (73.2, "percentage"),
    ],
    "seir-speed": [
        (0.0167, "perfect vaccine"),
        (355, "doses a day"),
        (0.04, "not the smallest"),
        (0.05, "too high"),
        (0.035, "0.5069, which is still above the goal"),
    ],
}


def ever_infected(nu, VE, beta):
    def rates(y, t):
        S, V, E, I = y
        caught, breakthrough = beta * I * S, beta * I * V * (1 - VE)
        return [-caught - nu * S, nu * S - breakthrough, caught + breakthrough - E / 2, E / 2 - I / 7]

    return 1 - odeint(rates, [0.9999, 0, 0, 0.0001], [0, 150], mxstep=5000)[-1, :2].sum()


def two_routes(people, beta, VE, S, V, E, I):
    change = right(0, [S, V, E, I, 0], beta, 0, VE, 0.5, 0.1)
    return -people * (change[0] + change[1])


PRACTICE = {
    "seir-r0-with-vaccine": lambda beta, infectious, efficacy: tuple(
        models.seir_vaccine.replace(
            beta=beta, gamma=1 / infectious, VE=efficacy / 100, nu=0, S=1 - V, V=V, I=0
        ).reproduction_number()
        for V in (0, 1)
    ),
    "seir-in-words": rates_for,
    "seir-trial": lambda vaccine_cases, vaccine_size, placebo_cases, placebo_size: (
        1 - vaccine_cases / (placebo_cases * vaccine_size / placebo_size)
    ),
    "seir-rate-from-doses": lambda doses, people, period, unit: (
        1 / (people / doses * {"d": 1, "w": 7, "m": 30}[period[0]] / {"day": 1, "week": 7}[unit])
    ),
    "seir-two-routes": two_routes,
    "seir-faster-or-better": lambda beta, nu, VE, better, factor: (
        ever_infected(nu * factor, VE, beta),
        ever_infected(nu, better, beta),
    ),
    "seir-read-doses": lambda people, beta, VE, goal: (
        people * brentq(lambda nu: ever_infected(nu, VE, beta) - goal, 0.01, 0.04, xtol=3e-4)
    ),
}
