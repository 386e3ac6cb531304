"""Which model the records bear out, if any."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from .._errors import InputError, unknown
from .._ranking import Ranking
from .._standards import CLEAR_LEAD, FEW_FAILURES, SIGNIFICANT
from ._compare import Candidate, choose, compare, enough_failures, pick, rank
from ._fit import MODELS, REMEMBERING, RepairFit
from ._histories import Histories, merge_ties
from ._rates import FURTHER, fit_rates
from ._trend import TrendTest, trend_tests

# The p-value below which a check rejects a model. There are several checks, so it is low.
REJECTS = 0.01
_DEGREES = 6
_NAMES = (*MODELS, *FURTHER)


@dataclass(frozen=True)
class Evidence:
    """The fit to act on, every fit by name, and what `pick` alone would take."""

    fit: RepairFit
    ranking: Ranking[Candidate]
    fits: dict[str, RepairFit]
    tests: tuple[TrendTest, ...]
    simple: RepairFit
    # Whether `fit` fails the checks, and whether the others were tried before settling for it.
    rejected: bool
    searched: bool
    # The failures that repeat a unit and an age. If they are kept, the evidence without.
    ties: int = 0
    merged: "Evidence | None" = None

    @property
    def unexplained(self) -> bool:
        """Whether every model was tried, and none passes the checks."""
        return self.rejected and self.searched

    @property
    def imposed(self) -> bool:
        """Whether `fit` fails the checks, and no other was tried in its place."""
        return self.rejected and not self.searched


def examine(fleet: Histories, model: str) -> Evidence:
    """The `model` named; or for "auto", the simplest good fit that passes the checks.

    AICs compare only on the same data, and not every model allows ties, so all compete with the
    ties merged. A winner that allows them meets the constant rate and the power law again with
    the ties kept. No other model joins in, since a cluster would pass for a frailty or a spike.
    """
    if not isinstance(model, str) or model not in ("auto", *_NAMES):
        raise unknown("model", model, ["auto", *_NAMES])
    ties = int(fleet._tied.sum())
    if not ties:
        return _examine(fleet, model)
    merged = _examine(merge_ties(fleet), model if model in REMEMBERING else "auto")
    won = merged.fit.name in REMEMBERING and not merged.unexplained
    if model in REMEMBERING or (model == "auto" and won):
        return replace(merged, ties=ties)
    kept = _examine(fleet, model, (*MODELS, merged.fit.name))
    reason = "they competed only with failures of one unit at one age counted as one"
    why = {c.name: c.reason or reason for c in merged.ranking if c.name in REMEMBERING}
    ranking = [replace(c, reason=why.get(c.name, c.reason)) for c in kept.ranking]
    return replace(kept, ranking=Ranking(ranking), ties=ties, merged=merged)


def _examine(fleet: Histories, model: str, allowed: tuple[str, ...] = _NAMES) -> Evidence:
    ranking, tests = compare(fleet), trend_tests(fleet)
    fits = {c.name: c.fit for c in ranking if c.fit}
    if "power-law" in fits and fleet.event.sum() >= FEW_FAILURES:
        fits |= {fit.name: fit for fit in fit_rates(fits["power-law"])}
    extended = Ranking([*rank(list(fits.values())), *(c for c in ranking if not c.fit)])
    if model in FURTHER:
        if model not in fits:
            raise InputError(
                f"these records cannot support the model {model!r}. It takes {FEW_FAILURES} "
                "failures; a frailty also takes two units, and a bathtub five failures that "
                "are due to wear"
            )
        ranking = extended
    simple = pick(ranking, model)
    if model != "auto" or simple.failures < FEW_FAILURES:
        return Evidence(
            simple, ranking, fits, tests, simple, _fails(simple, tests), searched=False
        )

    fit, rejected = _first_to_pass(
        [x for x in fits.values() if x.name in allowed], simple, tests
    )
    ranking = extended if fit.name in FURTHER else ranking
    return Evidence(fit, ranking, fits, tests, simple, rejected, searched=True)


def _first_to_pass(
    fits: list[RepairFit], simple: RepairFit, tests: tuple[TrendTest, ...]
) -> tuple[RepairFit, bool]:
    """The best fit that passes the checks, or else the best of all; and whether it fails."""
    # Passing the checks does not redeem a model that minimal repair clearly beats.
    ceiling = best_of([fit for fit in fits if fit.model.q == 1]).aic + CLEAR_LEAD
    pool = [fit for fit in fits if fit.aic < ceiling and enough_failures(fit)]
    failed = []
    while pool:
        fit = best_of(pool)
        if fit.name in MODELS and simple in pool:
            fit = simple
        if not _fails(fit, tests):
            return fit, False
        pool.remove(fit)
        failed.append(fit)
    return failed[0], True


def best_of(fits: list[RepairFit]) -> RepairFit:
    return choose(rank(fits))


def contradictions(fit: RepairFit, tests: tuple[TrendTest, ...]) -> list[TrendTest]:
    """The tests that find worsening where `fit` has no wear, or improvement where it has.

    A bathtub may improve on the whole, and still wear out.
    """
    wears = fit.parameters.get("shape", 1) > 1
    against = [test for test in tests if test.p_value < SIGNIFICANT and test.worsening != wears]
    return [test for test in against if test.worsening or "early_shape" not in fit.parameters]


def _fails(fit: RepairFit, tests: tuple[TrendTest, ...]) -> bool:
    return any(test.p_value < REJECTS for test in contradictions(fit, tests)) or strays(fit)


def strays(fit: RepairFit) -> bool:
    """Whether the fitted count W bends otherwise than the mean cumulative function.

    If W is right, W(t) / W(end) is uniform over the failures, however much the units differ.
    This is Neyman's smooth test of that. Its statistic over the number of failures is about the
    mean squared relative error of the rate, and an error below 10% is let pass.
    """
    fleet = fit._fleet
    last, owner = fleet._last, fleet._owner
    # Unless repair is minimal, a short record that stops at a failure is not uniform.
    fair = ~fleet.event[last] | (fleet.counts >= FEW_FAILURES) | (fit.model.q == 1)
    free = fleet.event & ~last & fair[owner]
    if free.sum() < FEW_FAILURES:
        return False
    try:
        counts = fit._expected_since_entry()
    except InputError:  # so extreme that its failures cannot be counted
        return False
    shares = counts[free] / np.maximum(counts[last][owner[free]], 1e-300)
    means = np.polynomial.legendre.legvander(2 * shares - 1, _DEGREES).mean(axis=0)
    error = means[1:] ** 2 @ (2 * np.arange(1, _DEGREES + 1) + 1)
    freedom = _DEGREES - sum("shape" in name for name in fit.parameters)
    return bool(error > 0.01 and special.chdtrc(freedom, error * free.sum()) < REJECTS)
