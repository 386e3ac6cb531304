"""What ``wearout fit`` finds in lifetimes."""

import math
from typing import Any

from .. import decision, fitting
from .._errors import InputError
from .._show.weibull import describe_modes, portrait
from .._text import when
from ..decision._shared import (
    Diagnosis,
    as_name,
    diagnose,
    few_failures,
    hinted,
    misfit,
    name_of,
    title,
    wrong_shape,
)
from ..fitting._shared import as_sample, family_name
from ..replacement import age_replacement
from ..tables import Lifetimes
from .fit_answers import ASK_FOR_COSTS, NO_COSTS, Answer, Costs, ranked, standing


def for_lifetimes(
    data: Lifetimes, family: str, model: str, shape: float | None, costs: Costs
) -> Answer:
    if model != "auto":
        raise InputError("--model is for repair histories; for lifetimes, use --family")
    if as_name(family) not in ("auto", "weibull") and shape is not None:
        raise InputError(f"--shape is a Weibull's, so it cannot go with --family {family}")
    columns, unit = (data.time, data.event, data.count, data.entry), data.time_unit
    prices: Any = {"planned_cost": costs[0], "failure_cost": costs[1]} if costs else {}
    chapter = "your-data" if shape is None else "weibull-analysis"
    given = prices | ({"family": family} if shape is None else {"shape": shape})
    results: dict[str, Any] = {"kind": "lifetimes"}
    if shape is not None:
        bound = fitting.weibayes(*columns, after=data.after, shape=shape)
        results |= {"scale_lower": bound.lower.scale, "b10_lower": bound.lower.ppf(0.1)}
        if not data.failures:
            advice, found_out = _without_failures(data, bound, prices)
            return Answer(advice, [], [], results | found_out, chapter, given)

    if costs:
        decided = decision.decide(
            *columns,
            after=data.after,
            mode=data.mode,
            names=data.names,
            in_service=data.in_service,
            family=family,
            shape=shape,
            **prices,
        )
        found = decided._found
        advice, warnings = map(list, decided.advice(unit))
        results |= decided.results()
    else:
        found = diagnose(as_sample(*columns, data.after), family, shape, data.mode)
        warnings = [*misfit(found, unit), *hinted(found, unit), *wrong_shape(found)]
        warnings += few_failures(found.fit)
        advice = [*_wear(found, unit), ASK_FOR_COSTS]
        results |= _without_costs(found)

    fit = found.fit
    b10, (low, high) = fit.model.ppf(0.1), fit.quantile_interval(0.1)
    lines = list(fit.summary(unit))
    if b10 < math.inf:
        lines.append(f"The B10 life is from {when(low)} to {when(high, unit)} (95% interval).")
    if shape is not None:
        floor = when(bound.lower.ppf(0.1), unit)
        lines.append(f"To promise a life, use the exact one-sided 95% bound on B10: {floor}.")
    elif fit.parameters:
        lines.append(standing(fit, {title(_name(c)): c for c in found.ranking}))
    results |= {"parameter_intervals": fit._intervals, "b10": b10, "b10_interval": [low, high]}
    if modes := found.by_mode:
        results["modes"] = {
            name: {"failures": each.failures, **each.parameters}
            for name, each in modes.modes.items()
        }
        if modes is not fit:
            lines.append(f"{describe_modes(modes)} To advise by these, add --family competing.")
    return Answer(advice, lines, warnings, results, chapter, given)


def _name(candidate: fitting.Candidate) -> str:
    return name_of(candidate.fit) if candidate.fit else family_name(candidate.family)


def _without_costs(found: Diagnosis) -> dict[str, Any]:
    return {
        **NO_COSTS,
        "family": name_of(found.fit),
        "parameters": found.fit.parameters,
        "loglik": float(found.fit.loglik),
        "failures": found.fit.failures,
        "censored": found.fit.censored,
        "p_value": found.p_value,
        "ranking": [ranked("family", _name(c), c) for c in found.ranking],
    }


def _without_failures(
    data: Lifetimes, bound: fitting.Weibayes, prices: dict[str, float]
) -> tuple[list[str], dict[str, Any]]:
    results = {
        **NO_COSTS,
        "family": "weibull",
        "parameters": {"shape": bound.lower.shape},
        "failures": 0,
        "censored": bound.censored,
    }
    if not prices:
        return [*bound.summary(data.time_unit), ASK_FOR_COSTS], results
    best = age_replacement(bound.lower, **prices)
    return list(bound.advice(data.time_unit, **prices)), results | {
        "conclusion": "undecided" if best.pays else "run to failure",
        "advised_age": None if best.pays else math.inf,
        "age_interval": [best.age, math.inf],
        "supported_to": float(data.time.max()),
        "overdue": [],
    }


def _wear(found: Diagnosis, unit: str) -> list[str]:
    """What the data look like: whether the hazard rises, by the Weibull's shape if one fits."""
    if isinstance(found.fit, fitting.FlexibleFit) and (picture := portrait(found.fit, unit)):
        return list(picture)
    weibull = next(c.fit for c in found.ranking if _name(c) == "weibull")
    if weibull is None or found.fit._known_shape:
        return []
    low, high = weibull._intervals["shape"]
    if weibull.failures <= 3:
        return ["So few failures cannot show whether these units wear out."]
    if low > 1:
        return ["These units wear out: the Weibull shape is clearly above 1."]
    if high < 1:
        return ["Failures grow rarer with age: the Weibull shape is clearly below 1."]
    return ["The data neither show wear-out nor rule it out: the Weibull shape could be 1."]
