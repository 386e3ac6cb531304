"""What the answers of ``wearout fit`` share, for lifetimes and for histories."""

from dataclasses import dataclass
from typing import Any

from .._standards import CLEAR_LEAD
from .._text import num

Costs = tuple[float, float] | None

NO_COSTS = {"conclusion": "no costs given", "replacement_age": None}
ASK_FOR_COSTS = "To learn whether replacement pays, add --planned-cost X --failure-cost Y."


@dataclass
class Answer:
    advice: list[str]
    fit: list[str]
    warnings: list[str]
    results: dict[str, Any]
    # The chapter that makes the report, and its parameters other than the file.
    chapter: str
    parameters: dict[str, Any]


def rivals(fit: Any, candidates: dict[str, Any]) -> str:
    """The log-likelihood of `fit`, and its `standing`."""
    return f"The log-likelihood is {num(fit.loglik, 6)}. {standing(fit, candidates)}"


def standing(fit: Any, candidates: dict[str, Any]) -> str:
    """How the other families or models compare with `fit`."""
    own = next((c.delta_aic for c in candidates.values() if c.fit is fit), 0)
    leads = {n: own - c.delta_aic for n, c in candidates.items() if c.fit and c.fit is not fit}
    better = [name for name, lead in leads.items() if lead > CLEAR_LEAD]
    alike = [name for name, lead in leads.items() if abs(lead) <= CLEAR_LEAD]
    if better:
        return f"A clearly better fit, by AIC: {', '.join(better)}."
    if alike:
        return f"About as good a fit, by AIC: {', '.join(alike)}."
    return "The others fit clearly worse." if leads else "No other can be fitted."


def ranked(kind: str, name: str, candidate: Any) -> dict[str, Any]:
    if candidate.fit is None:
        return {kind: name, "reason": candidate.reason}
    return {kind: name, "delta_aic": float(candidate.delta_aic)}
