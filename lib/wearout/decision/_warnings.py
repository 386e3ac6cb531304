"""Reasons for doubt that an interval does not show."""

import math
from collections.abc import Iterator

import numpy as np

from .._standards import CLEAR_LEAD, FEW_FAILURES
from .._text import num, percent, when
from ..fitting import Fit
from ..fitting._shared import first_inspection
from ..replacement import Policy
from ._diagnose import FAILURES_FOR_THRESHOLD, Diagnosis
from ._families import can_wear, name_of, title
from ._result import UNSEEN, Decision

# Two policies differ if either costs this much more where the other is right.
_LOSS = 0.01
# Among many units a test finds any flaw. It matters if a share failed is off by this much.
_MISFIT = 0.02


def at(age: float, unit: str) -> str:
    """An age as it follows "at", where a bare number would be unclear."""
    return when(age, unit) if unit else f"age {when(age)}"


def action(policy: Policy, unit: str) -> str:
    """What a family says to do, as part of a sentence."""
    if not policy.pays:
        return "run to failure"
    return f"replace at {at(policy.age, unit)} and save {percent(policy.saving)}"


def doubts(decision: Decision, unit: str) -> Iterator[str]:
    if decision._foregone:
        return
    found, opinion = decision._found, decision._opinion
    yield from misfit(found, unit)
    if opinion and not opinion.objects and any(misfit(found, unit)):
        yield (
            "By the data alone the fit's age is still within 3% of the lowest cost, but its "
            "saving and its intervals are less sure than they look."
        )
    yield from hinted(found, unit)
    if opinion and opinion.objects:
        given = "shape" if decision.fit._known_shape else "family"
        yield (
            f"The data alone, with no family, point to {at(opinion.best_age, unit)}, "
            f"and find this advice {percent(opinion.extra, 0)} dearer. Leave out the {given} "
            "to have the advice follow them."
        )
    yield from wrong_shape(found)
    if not decision._too_few:
        yield from few_failures(decision.fit)
        if decision._cut:
            yield (
                "The data hardly limit the shape of the lifetime, so the intervals depend on "
                "the range of shapes that was tried and may be too narrow."
            )
        if not decision.fit._known_shape:
            yield from _families(decision, unit)
    yield from _coarse(decision, unit)
    if decision.conclusion == "replace":
        yield from _reach(decision, unit)
    elif decision.conclusion == "run to failure" and decision.policy.pays:
        sample = decision.fit._sample
        if sample.total(sample.start > 0) > sample.total(sample.start == 0):
            yield (
                "Most units were not watched from new, so the data cannot rule out many early "
                "failures, and that tilts the advice towards running to failure. Records of "
                "new units could reverse it."
            )


def _coarse(decision: Decision, unit: str) -> Iterator[str]:
    """Whether a much cheaper age could hide before the first inspection."""
    first, age = first_inspection(decision.fit._sample), decision.advised_age
    if not first or age is None or age < first:
        return
    # Replacing before then costs at least `planned / first`, even if nothing fails.
    share, planned = decision.fit.model.cdf(first), decision._costs[0]
    if share > 0.1 and planned / first < decision.policy.cost_curve(age) / 2:
        yield (
            f"About {percent(share, 0)} of units fail before the first inspection, at "
            f"{at(first, unit)}, and the records cannot say when. If they fail by wear, an "
            "earlier replacement could cost much less. Inspect some units sooner."
        )


def few_failures(fit: Fit) -> Iterator[str]:
    if fit.failures < FEW_FAILURES and not fit._known_shape:
        failures = "1 failure" if fit.failures == 1 else f"{fit.failures} failures"
        yield (
            f"The data hold only {failures}. With fewer than {FEW_FAILURES} the fit tends to "
            "overstate wear, the intervals are rough, and the family cannot be checked."
        )


def hinted(found: Diagnosis, unit: str) -> Iterator[str]:
    if found.hint and found.hint._age_aic < found.fit._age_aic:
        yield (
            f"The data hint that nothing fails before {at(found.hint.model.ppf(0), unit)}, but "
            f"under {FAILURES_FOR_THRESHOLD} failures are too few to rely on that. If there is "
            "a physical reason for it, choose the family threshold."
        )


def wrong_shape(found: Diagnosis) -> Iterator[str]:
    """Whether the data reject a shape that was given as known."""
    known = found.fit._known_shape
    free = next((c.fit for c in found.ranking if c.fit and name_of(c.fit) == "weibull"), None)
    if known and free and not (span := free._intervals["shape"])[0] <= known <= span[1]:
        yield (
            f"The data speak against the given shape of {num(known)}: by themselves they put "
            f"it from {num(span[0], 3)} to {num(span[1], 3)} (95% likelihood-ratio interval)."
        )


def _differs(decision: Decision, other: Policy) -> bool:
    """Whether `other` acts otherwise, or expects a saving that the interval leaves out."""
    own, (least, most) = decision.policy, decision.saving_interval
    if not (own.pays and other.pays):
        return own.pays or other.pays
    losses = (a.cost_curve(b.age) / a.cost_rate - 1 for a, b in [(own, other), (other, own)])
    return max(*losses, least - other.saving, other.saving - most) > _LOSS


def _families(decision: Decision, unit: str) -> Iterator[str]:
    def says(name: str, policy: Policy) -> str:
        return f"the {title(name)} fit says {action(policy, unit)}"

    used, fit, leader = title(decision.family), decision.fit, decision.ranking[0]
    if not can_wear(fit):
        yield (
            f"No {used} lifetime wears out, so this family says never whatever the data, and "
            "gives no measure of doubt. Choose the Weibull to test for wear."
        )
    if (
        leader.fit
        and leader.policy
        and (gap := fit._age_aic - leader.fit._age_aic) > CLEAR_LEAD
    ):
        yield (
            f"The {used} fit is clearly worse than another, whose AIC is lower by "
            f"{num(gap, 3)}: {says(leader.name, leader.policy)}."
        )
        return
    rivals = [
        says(other.name, other.policy)
        for other in decision.ranking
        if other.fit and other.policy and (can_wear(other.fit) or not other.fit.boundary)
        if other.fit is not fit and abs(other.fit._age_aic - fit._age_aic) <= CLEAR_LEAD
        if _differs(decision, other.policy)
    ]
    if rivals:
        listed = "; ".join([says(decision.family, decision.policy), *rivals])
        yield (
            f"The data cannot tell these models apart, yet their advice differs: {listed}. "
            "The intervals do not allow for this."
        )


def _reach(decision: Decision, unit: str) -> Iterator[str]:
    fit, best, end = decision.fit, decision.policy, decision.supported_to
    youngest, oldest = fit._sample.start.min(), fit._sample.last_working.max()
    if oldest < best.age < math.inf:
        yield (
            f"The best age, {when(best.age, unit)}, lies beyond the data: no unit was seen "
            f"working after {at(oldest, unit)}. It rests on the model alone."
        )
    elif best.age < youngest:
        yield (
            f"The best age, {when(best.age, unit)}, lies before the data: no unit was watched "
            f"until {at(youngest, unit)}. It rests on the model alone."
        )
    elif best.age < (first := first_inspection(fit._sample)):
        yield (
            f"The best age, {when(best.age, unit)}, lies before the data: no unit was "
            f"inspected until {at(first, unit)}. It rests on the model alone."
        )
    elif _before_any_failure(decision):
        yield (
            f"By {at(best.age, unit)} the fit expects hardly a failure among so few units, so "
            "the risk there rests on the model. Rare early failures would make the best age "
            "later and the saving smaller."
        )
    elif decision._found.unseen > UNSEEN:
        yield (
            f"The records end at {at(end, unit)}, which about "
            f"{percent(decision._found.unseen, 0)} of units may outlive, so the cost of "
            "running to failure rests on the model. Against replacing at that age, the saving "
            f"is {percent(1 - best.cost_rate / best.cost_curve(end))}."
        )
    elif fit.censored > fit.failures:
        # A few old units do not settle it: models that agree early differ in their means.
        yield (
            f"Most units, {fit.censored:,} of {fit.censored + fit.failures:,}, have not "
            "failed. The saving depends on how long they would last, so unless the model holds "
            "to the end it can lie well outside its interval."
        )


def _before_any_failure(decision: Decision) -> bool:
    """Whether dear failures push the best age to where the data are too few to check it."""
    fit = decision.fit
    return 0 < (fit.failures + fit.censored) * fit.model.cdf(decision.policy.age) < 0.5


def misfit(found: Diagnosis, unit: str) -> Iterator[str]:
    """The best model can still be wrong."""
    if not found.rejected:
        return
    fit, where = found.fit, ""
    if found.free:
        ages = fit._sample.failure_ages(np.linspace(0.02, 0.98, 49))
        fitted, seen = fit.model.cdf(ages), found.free.model.cdf(ages)
        worst = abs(fitted - seen).argmax()
        if abs(fitted - seen)[worst] < _MISFIT * seen[-1]:
            return
        where = (
            f": it has {percent(fitted[worst])} of units failed by {at(ages[worst], unit)}, "
            f"where the data show {percent(seen[worst])}"
        )
    chance = "below 0.001" if (found.p_value or 0) < 0.001 else num(found.p_value or 0, 2)
    yield (
        f"The {title(name_of(fit))} fit does not follow the data (p-value {chance}){where}. "
        "Look for several batches or causes of failure, and for coarsely rounded ages."
    )
