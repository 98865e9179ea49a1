"""Compare a hand-written rates function with a model, and say how they differ."""

import dis
import inspect
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import takewhile
from typing import Any

import numpy as np

from ..core.checks import brief
from ..core.drivers import reached
from ..core.model import Model
from ..core.parameters import Schedule
from ..core.structure import Flow
from ..core.tracing import Term, trace
from .rates import Array, changes, flow_rates
from .wrong_terms import Equations, Finding, expected_in, flow_terms, total

_TRIALS = 8
# More findings than this would bury the first, which is often the cause of the others.
_MOST_EXPLAINED = 8
_MOST_SHOWN = 4


@dataclass(frozen=True)
class Comparison:
    """What `Model.compare` found: `ok`, the `wrong` compartments, and an explanation when printed."""

    wrong: list[str]
    findings: list[str] = field(default_factory=list)
    cause: str = ""

    @property
    def ok(self) -> bool:
        return not self.wrong

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        if self.ok:
            return "Every rate agrees with the model."
        heading = f"The rate{' of {} differs' if len(self.wrong) == 1 else 's of {} differ'} from the model."
        return "\n".join([heading.format(", ".join(self.wrong)), *self.findings])


def compare(model: Model, answer: Callable[..., Any] | Model, seed: int = 0, *, explain: bool = True) -> Comparison:
    """Compare the rates of a function, or of another model with the same names, on varied inputs."""
    structure, names = model.structure, model.compartments
    function = _rates_of(answer, names) if isinstance(answer, Model) else answer
    call = caller(model, function)
    rng = np.random.default_rng(seed)
    cases = [_varied_inputs(model, rng) for _ in range(_TRIALS)]
    rates = np.array([flow_rates(structure)(t, y.tolist(), list(values.values())) for t, y, values in cases]).T
    got = np.array([as_rates(call(function, t, y.copy(), values), names) for t, y, values in cases]).T
    expected = changes(structure) @ rates
    slack = 1e-7 * (np.abs(changes(structure)) @ np.abs(rates)) + 1e-12 * np.abs(rates).max(axis=0)
    wrong = [name for name, fits in zip(names, (np.abs(got - expected) <= slack).all(axis=1)) if not fits]
    if not wrong or not explain:
        return Comparison(wrong)

    if order := _other_order(function, names):
        text = f"Your function reads `y` in the order {', '.join(order)}, but `y` holds {', '.join(names)}."
        return Comparison(wrong, [text], "order of the compartments")
    if np.allclose(got - expected, np.array([y for _, y, _ in cases]).T, rtol=1e-6, atol=0):
        text = "Your function adds each compartment to its rate. Return the rates of change, not the new values."
        return Comparison(wrong, [text], "new values for rates")
    columns = np.array([[t, *y, *values.values()] for t, y, values in cases]).T
    spelling = _argument_names(model, function) or {}
    symbols = {
        name: Term("name", spelling.get(name, name), value=column)
        for name, column in zip(["t", *names, *model.parameters], columns)
    }
    written = _written(model, answer, symbols, got)
    equations = Equations(model, symbols)
    places: dict[Finding, list[str]] = {}
    strays = _stray_flows(model, answer, wrong) if isinstance(answer, Model) else []
    touched = {end for flow in strays for end in (flow.source, flow.target)}
    for name in wrong[:_MOST_EXPLAINED]:
        row = names.index(name)
        whole = _as_a_whole(row, got, expected, names)
        for finding in [whole] if whole else equations.findings(name, written[row], got[row]):
            # The rate of a wrong arrow would otherwise be taken for a slip in a right one.
            if name not in touched or finding.cause in ("missing flow", "flow in the wrong equation"):
                places.setdefault(finding, []).append(f"d{name}/dt")
    findings = [f"Your flow `{flow}` is not an arrow of the model. Check where it starts and ends." for flow in strays]
    findings += [f"In {' and '.join(where)}, {finding.text}" for finding, where in places.items()]
    if len(findings) > _MOST_SHOWN:
        findings[_MOST_SHOWN:] = ["Mend these first, and then check again: more terms differ."]
    if _is_closed(model) and (np.abs(got.sum(axis=0)) > slack.sum(axis=0)).any():
        findings.append("Your rates do not add up to zero, so hosts appear or vanish.")
    return Comparison(wrong, findings, "wrong arrow" if strays else next((one.cause for one in places), "other"))


def _stray_flows(model: Model, answer: Model, wrong: Sequence[str]) -> list[Flow]:
    """Other arrows can give the same equations, so an arrow counts only if the equations at its ends are wrong.

    An arrow that lacks one end spoils only the equation of the compartment that it should have had there.
    """
    routes = {(flow.source, flow.target) for flow in model.structure.flows}
    strays = [flow for flow in answer.structure.flows if (flow.source, flow.target) not in routes]
    return [
        flow
        for flow in strays
        if all(end in wrong for end in (flow.source, flow.target) if end)
        or (len(strays) == 1 and any((flow.source or end, flow.target or end) in routes for end in wrong))
    ]


def _is_closed(model: Model) -> bool:
    return all(flow.source and flow.target for flow in model.structure.flows)


def _rates_of(other: Model, order: Sequence[str]) -> Callable[..., Any]:
    def net_rates(t: float, y: Any, /, **parameters: float) -> list[float]:
        state = dict(zip(order, y))
        known = {name: value for name, value in parameters.items() if name in other.parameters}
        net = dict(zip(other.compartments, other.rates(t, [state[name] for name in other.compartments], **known)))
        return [net[name] for name in order]

    return net_rates


def _written(
    model: Model, answer: Callable[..., Any] | Model, symbols: dict[str, Term], got: Array
) -> Sequence[Term | None]:
    """Each equation as the student wrote it, or None where it cannot be read."""
    names = model.compartments
    if isinstance(answer, Model):
        own = {name: Term("name", name, value=value) for name, value in answer.parameters_at(0.0).items()}
        rates = flow_terms(answer, own | symbols)
        return [total([flow.rate for flow in expected_in(name, answer.structure.flows, rates)]) for name in names]
    state = np.array([None] * len(names))
    state[:] = [symbols[name] for name in names]
    parameters = {name: symbols[name] for name in model.parameters}
    terms = trace(answer, lambda function: caller(model, answer)(function, symbols["t"], state, parameters))
    if terms is None or len(terms) != len(names):
        return [None] * len(names)
    return [term if np.allclose(term.value, row, rtol=1e-6, atol=0) else None for term, row in zip(terms, got)]


def _other_order(function: Callable[..., Any], names: Sequence[str]) -> list[str]:
    """The order in which a line such as `S, R, I = y` unpacks the state, if it is not the model's."""
    code = getattr(function, "__code__", None)
    steps = list(dis.get_instructions(code)) if code else []
    for i, step in enumerate(steps):
        if step.opname == "UNPACK_SEQUENCE":
            stores = takewhile(lambda store: store.opname.startswith("STORE_"), steps[i + 1 :])
            order = [str(name) for store in stores for name in np.atleast_1d(store.argval)][: len(names)]
            if sorted(order) == sorted(names):
                return order if order != list(names) else []
    return []


def _as_a_whole(row: int, got: Array, expected: Array, names: Sequence[str]) -> Finding | None:
    if not np.isfinite(got[row]).all():
        return Finding("the result is not a finite number. Look for a division by zero.", "not finite")
    if np.allclose(got[row], -expected[row], rtol=1e-6, atol=0) and np.allclose(got, -expected, rtol=1e-6, atol=0):
        return Finding("every term has the wrong sign. Inflows are added, and outflows are subtracted.", "sign")
    for other, name in enumerate(names):
        if other != row and expected[other].any() and np.allclose(got[row], expected[other], rtol=1e-6, atol=0):
            advice = "Check the names in its terms. In a function, check the order of the rates after `return` too."
            return Finding(f"the result is really the rate of {name}. {advice}", "order of the rates")
    return None


def _argument_names(model: Model, function: Callable[..., Any]) -> dict[str, str] | None:
    """Match each parameter to an argument: by name where the function uses that name, and otherwise in order."""
    arguments = list(inspect.signature(function).parameters.values())[2:]
    if any(argument.kind not in (argument.POSITIONAL_OR_KEYWORD, argument.KEYWORD_ONLY) for argument in arguments):
        return None
    own = [argument.name for argument in arguments]
    spare = [name for name in own if name not in model.parameters]
    return {name: name if name in own or not spare else spare.pop(0) for name in model.parameters}


def caller(model: Model, function: Callable[..., Any]) -> Callable[..., Any]:
    """Check a rates function's arguments, and return `call(function, t, y, parameters)`, which suits them."""
    wanted = f"(t, y, {', '.join(model.parameters)})"
    if not callable(function):
        raise ValueError(f"Give a function of {wanted}, by its name alone, not {brief(function)}.")
    signature = inspect.signature(function)
    first, second, *_ = [*signature.parameters, "", ""]
    if second in ("t", "time") and first not in ("t", "time"):
        raise ValueError(f"The function must take the arguments {wanted}, with the time first and the state second.")
    spelling = _argument_names(model, function) or {}

    def by_name(function: Callable[..., Any], t: Any, y: Any, parameters: dict[str, Any]) -> Any:
        return function(t, y, **{spelling.get(name, name): value for name, value in parameters.items()})

    def in_order(function: Callable[..., Any], t: Any, y: Any, parameters: dict[str, Any]) -> Any:
        return function(t, y, *parameters.values())

    for call in (by_name, in_order):
        with suppress(TypeError):
            call(signature.bind, 0, [], dict(model.parameters))
            return call
    raise ValueError(
        f"The function must take the arguments {wanted}, but it takes ({', '.join(signature.parameters)})."
    )


def _varied_inputs(model: Model, rng: np.random.Generator) -> tuple[float, Array, dict[str, float]]:
    """Fill every compartment and make all parameters unequal: equal values hide swapped names."""
    parameters = {}
    for name, value in model.parameters.items():
        typical = max(value.values) if isinstance(value, Schedule) else value
        if model.parameter_details[name].proportion:
            parameters[name] = rng.uniform(0.1, 0.9)
        else:
            # Never cross 1, in case it is a share that was not declared as one.
            parameters[name] = (typical or 0.5) * rng.uniform(0.5, 0.99)
    state = rng.uniform(0.2, 1.6, len(model.compartments))
    t = float(10 ** rng.uniform(-1, 2.5))
    return t, _at_possible_size(model, t, state, parameters), parameters


def _at_possible_size(model: Model, t: float, state: Array, parameters: dict[str, float]) -> Array:
    """Where a population's total never changes, a function may rightly use 1 - S - I for R, or S + I + R for 1."""
    structure, names = model.structure, model.compartments
    with suppress(ValueError):  # a starting value may be impossible with these parameters
        model = model.replace(**parameters)
    start = np.array([model.initial[name] for name in names])
    for groups in (_separate_populations(model), [np.full(len(names), True)]):
        if all(start[group].sum() for group in groups):
            scaled: Array = state * sum(group * start[group].sum() / state[group].sum() for group in groups)
            rates = np.array(flow_rates(structure)(t, scaled.tolist(), list(parameters.values())))
            net = changes(structure) @ rates
            if all(abs(net[group].sum()) <= 1e-12 * np.abs(rates).sum() for group in groups):
                return scaled
    return state * (start.sum() or 1.0) / (state.sum() if _is_closed(model) else state.size)


def _separate_populations(model: Model) -> list[Any]:
    """A mask of the compartments for each part of the model that no flow joins to another part."""
    links = [(flow.source, flow.target) for flow in model.structure.flows if flow.source and flow.target]
    links += [link[::-1] for link in links]
    masks: list[Any] = []
    for i, name in enumerate(model.compartments):
        if not any(mask[i] for mask in masks):
            masks.append(np.isin(model.compartments, list(reached([name], links))))
    return masks


def as_rates(returned: Any, names: Sequence[str]) -> Array:
    wanted = f"a list of {len(names)} numbers, the rates of {', '.join(names)} in that order"
    if returned is None:
        raise ValueError(f"The function returns nothing. End it with `return` and {wanted}.")
    if returned is ... or (isinstance(returned, list | tuple) and any(rate is ... for rate in returned)):
        raise NotImplementedError("The function still has a `...` to fill in.")
    try:
        rates = np.array(returned, dtype=float).ravel()
    except (TypeError, ValueError):
        raise ValueError(f"The function must return {wanted}, not {brief(returned)}.") from None
    if len(rates) != len(names):
        raise ValueError(f"The function must return {wanted}, but it returns {len(rates)}.")
    return rates
