"""What ``wearout fit`` finds in repair histories."""

from typing import Any

from .. import repairs
from .._errors import InputError
from .._show.repair_advice import appearance, doubts
from .._standards import SIGNIFICANT
from ..repairs._shared import as_histories, examine
from ..tables import HistoryTable
from .fit_answers import ASK_FOR_COSTS, NO_COSTS, Answer, Costs, ranked, rivals


def for_histories(data: HistoryTable, family: str, model: str, costs: Costs) -> Answer:
    if family not in ("auto", "weibull"):
        raise InputError("--family is for lifetimes; for repair histories, use --model")
    given: dict[str, Any] = {"model": model}
    outcome: dict[str, Any]
    if costs:
        given |= {"planned_cost": costs[0], "repair_cost": costs[1]}
        decision = repairs.decide(data, **given)
        evidence = decision._evidence
        advice, warnings = list(decision.summary(data.time_unit)), list(decision.warnings)
        outcome = {
            "conclusion": decision.conclusion,
            "model": decision.model,
            "replacement_age": decision.policy.age,
            "advised_age": decision.advised_age,
            "age_interval": decision.age_interval,
            "supported_to": decision.supported_to,
            "cost_rate": decision.policy.cost_rate,
            "fleet_saving": decision.fleet_saving,
            "overdue": decision.overdue,
            "due_soon": decision.due_soon,
        }
    else:
        evidence = examine(as_histories(data, None, None), model)
        advice = [*appearance(evidence, data.time_unit), ASK_FOR_COSTS]
        warnings, outcome = doubts(evidence), NO_COSTS

    fit, ranking = evidence.fit, evidence.ranking
    lines = [*fit.summary(data.time_unit), rivals(fit, {c.name: c for c in ranking})]
    lines += [test.summary()[0] for test in evidence.tests]
    if len({test.worsening for test in evidence.tests if test.p_value < SIGNIFICANT}) > 1:
        lines.append("The tests can disagree, as the second gives early failures more weight.")
    if outcome.get("model") == "mcf":
        lines.insert(0, "This is the closest model, which the advice does not use.")
    results = {
        "kind": "histories",
        "model": fit.name,
        **outcome,
        "family": "exponential" if "rate" in fit.parameters else "weibull",
        "parameters": fit.parameters,
        "loglik": float(fit.loglik),
        "failures": fit.failures,
        "censored": int((~data.event).sum()),
        "units": fit.units,
        "ranking": [ranked("model", c.name, c) for c in ranking],
        "parameter_intervals": fit._intervals,
    }
    if outcome.get("model") == "mcf":
        results |= {"family": None, "parameters": {}, "loglik": None, "parameter_intervals": {}}
    return Answer(advice, lines, warnings, results, "imperfect-repair", given)
