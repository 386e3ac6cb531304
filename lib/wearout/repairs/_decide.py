"""From repair histories and two costs to a replacement period."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from .._checks import Floats, paired, single_costs
from .._ranking import Ranking
from .._result import Caveat
from .._standards import LEAST_SAVING, SIGNIFICANT
from .._text import money, num, per, percent, rounded, sentences, when
from ..decision.base import BaseDecision, about, chance, present_practice
from ..decision.choice import STRETCH, Choice, choose, reached
from ..decision.fleet import Fleet
from ..replacement import Policy, age_replacement
from ._compare import Candidate
from ._fit import RepairFit, title
from ._periodic import periodic_replacement
from ._trend import TrendTest
from .histories import Histories, as_histories
from .posterior import Counts, RepairPosterior

# An age beyond the records, or beyond a limit, is advised only at this chance that any pays.
_SURE = 0.8
# A named model that fits badly gives no advice if its expected regret is above this.
_REGRET = 0.03
# No limit is dropped while this share of the prior's variance is left, as by seven failures.
_VAGUE = 0.2


@dataclass(frozen=True, eq=False, repr=False)
class Decision(BaseDecision):
    """When to replace the units of a fleet, what that is worth, and how sure it is.

    Read `conclusion` first; `policy` holds the advice. If no limit is in force, savings count
    from replacing at `supported_to`, and "keep repairing" holds up to 1.5 times that age.
    A unit is running if its record has a closing row, or if no record has. Where a repair most
    probably renews a unit, its age counts from the last one.

    Attributes
    ----------
    model
        The most probable model, or the one that was named: a model of `fit_repairs`;
        ``"bathtub"``; ``"homogeneous-frailty"``, ``"power-law-frailty"`` or
        ``"bathtub-frailty"`` for units that differ; or ``"mcf"``, a mean cumulative function
        whose rate changes in steps.
    fit
        That model's maximum-likelihood fit; if it has none, as with ``"mcf"``, that of the
        next most probable.
    age_interval
        A 95% interval on the best period; ``inf`` means never. Its early end is that of the
        draws in which replacement pays, so it errs on the wide side.
    ranking
        The five models of `compare`, and `fit` if it is none of those.
    probabilities
        Each model's posterior probability, the highest first, also if one was named.
    tests
        `laplace_test` and `mil_hdbk_test`; empty if every failure ends a record.
    supported_to
        The oldest age observed.
    planned_cost, repair_cost
        As given.
    """

    repair_cost: float
    model: str
    fit: RepairFit
    ranking: Ranking[Candidate]
    probabilities: dict[str, float]
    tests: tuple[TrendTest, ...]
    posterior: RepairPosterior

    _kind = "periodic"
    _never = "keep repairing"
    _why_never = "the records do not show that replacement would pay"
    # A step is reviewed when the first units reach it, and not after a number of lives.
    review_after = None

    @property
    def trend(self) -> str:
        """What the two tests find: worsening, improving, unclear, none, or untested."""
        signs = [test.worsening for test in self.tests if test.p_value < SIGNIFICANT]
        if not signs:
            return "none" if self.tests else "untested"
        if len(signs) == 2 and signs[0] == signs[1]:
            return "worsening" if signs[0] else "improving"
        return "unclear"

    @cached_property
    def optimum(self) -> Policy:
        """The best period if `fit` were exactly true, whether or not it is advised."""
        costs = {"planned_cost": self.planned_cost, "repair_cost": self.repair_cost}
        return periodic_replacement(self.fit.model, **costs)

    @cached_property
    def alternatives(self) -> dict[str, Policy]:
        """The advice under each model alone that has a probability of 5% or more, by title."""
        given = self.planned_cost, self.repair_cost, self.present_interval
        return {
            title(name): replace(self, choice=_choose(self.posterior, name, *given)).policy
            for name, probability in self.probabilities.items()
            if probability >= 0.05
        }

    @property
    def is_step(self) -> bool:
        """Whether the advised age lies beyond the records, and beyond any limit in force."""
        return max(self.choice.reference, self.choice.seen) < self.policy.age < math.inf

    @property
    def worth_keeping(self) -> list[Any]:
        """Those of `overdue` that fail so seldom that they cost less than an average new unit.

        Only a model with frailty tells units apart.
        """
        records, counts = self.posterior.records, self.posterior.counts.median
        v, ends = self.fit.parameters.get("variance", 0), records.ends
        frailties = (1 + v * records.counts) / (
            1 + v * (counts(ends) - counts(records._entries))
        )
        costs = self.repair_cost * frailties * (counts(1.01 * ends) - counts(ends))
        cheap = set(records.unit[records._last][costs < 0.01 * ends * self.policy.cost_rate])
        return [name for name in self.overdue if v and name in cheap]

    def repriced(self, repair_cost: float) -> "Decision":
        """The decision from the same posterior, at another cost of a repair."""
        _, cost = single_costs(planned_cost=self.planned_cost, repair_cost=repair_cost)
        choice = _choose(self.posterior, None, self.planned_cost, cost, self.present_interval)
        return replace(self, choice=choice, repair_cost=cost)

    def caveats(self, unit: str) -> Iterator[Caveat]:
        yield from self.posterior.caveats()
        if self.policy.age < self.posterior.records._entry.min():
            text = """No unit was observed as young as the advised age, so it rests on the
                models alone. Try it on a few units first."""
            yield Caveat("age-outside-data", text)

    def summary(self, unit: str = "") -> tuple[str, ...]:
        """The advice in plain sentences, the headline first. `unit` follows each age."""
        lines = [*self.advice_lines(unit), *self._by_age(unit)]
        if self.choice.undecided and self.posterior.doubted:
            lines[:2] = [
                f"The records contradict the {title(self.model)} model, so it gives no advice.",
                "Leave the model on auto, which weighs them all.",
            ]
        return (*sentences(lines), *self.posterior.summary(unit))

    @property
    def _premium(self) -> float:
        return self.repair_cost

    @property
    def _doing_nothing(self) -> str:
        return f"replacing at the oldest age seen ({num(self.supported_to)})"

    def _headline(self, unit: str) -> str:
        age, present = self.policy.age, self.present_interval
        if age == math.inf:
            review = about(STRETCH * self.supported_to, unit)
            return f"{super()._headline(unit)} Fit again before a unit reaches {review}."
        if self.is_step:
            start = f"the present {when(present)}" if present < math.inf else "the records"
            return f"""Keep each unit to {about(age, unit)}, a step beyond {start}, and fit
                again before you replace it: the best age may be later."""
        return super()._headline(unit)

    def _worth(self, unit: str) -> str:
        if self.present_interval < math.inf:
            return super()._worth(unit)
        if self.policy.age < math.inf:
            return f"""{super()._worth(unit)} That practice is only an assumption, since no
                present replacement age was given."""
        end = self.supported_to
        rate = money(rounded(self.repair_cost * self.posterior.counts.median(end) / end, 3))
        return f"Up to {about(end, unit)}, a unit's repairs cost about {rate} {per(unit)}."

    def _certainty(self, unit: str) -> str:
        if self.policy.age < math.inf or self.present_interval < math.inf:
            return super()._certainty(unit)
        odds = f"The chance that replacement at some age pays is {chance(self.share_paying)}"
        early = min(self.age_interval[0], STRETCH * self.supported_to)
        return f"""{odds}. The records do not show what that age would be, only that it is
            very unlikely to be before {about(early, unit)}."""

    def _risk(self, unit: str) -> str:
        ages = np.array([self.choice.reference, self.policy.age])
        before, after = self.posterior.counts(ages)
        middle, most = np.quantile(after - before, [0.5, 0.95])
        return f"""In that step a unit will have about {num(middle, 2)} more repairs on average,
            and with 95% probability under {num(most, 2)}."""

    def _by_age(self, unit: str) -> Iterator[str]:
        """Where a repair renews a unit, age replacement may beat replacing on fixed dates."""
        if self.model == "renewal" and not self.choice.undecided:
            costs = {"planned_cost": self.planned_cost, "failure_cost": self.repair_cost}
            best = age_replacement(self.fit.model.life, **costs)
            gain = 1 - best.cost_rate / self.optimum.cost_rate
            if best.age <= self.supported_to and gain >= LEAST_SAVING:
                yield f"""As a repair renews a unit, it is {percent(gain)} cheaper to count age
                    from the last repair or replacement, and to replace at
                    {about(best.age, unit)}."""


@paired()
def decide(
    time: Any,
    unit: Any = None,
    event: Any = None,
    *,
    planned_cost: float,
    repair_cost: float,
    model: str = "auto",
    entry: Any = None,
    present_interval: float | None = None,
) -> Decision:
    r"""Find the best period from repair histories, as ``wearout fit`` does.

    The method is Bayesian model averaging. Each of 600 draws from the posterior is a model with
    its parameters, and so a cost curve. The intervals are their percentiles. The advice is the
    period with the least expected regret, at most half beyond the ages seen. It must be clearly
    cheaper than present practice, which without a limit is to repair up to that age. The advice
    is to keep repairing if replacement probably does not pay; or, for a period beyond the
    records, if the chance that it does is under 80%. The same records always give the same
    answer, in any order and unit of time.

    Parameters
    ----------
    time, unit, event, entry
        As for `fit_repairs`. Failures of one unit at one age all count, as a batch whose size
        may change with age. Ages that are coarse beside a run are taken to be rounded up.
    planned_cost, repair_cost
        The cost of a replacement or a complete overhaul, and of one repair.
    model
        ``"auto"`` for the average; or one that `Decision.model` lists, except ``"mcf"``. The
        case is undecided if that one has a probability under 1%, and its advice costs 3% more
        than the average's.
    present_interval
        The age at which units are now replaced, if there is one. Savings count from it.

    Notes
    -----
    The priors are these. Each range holds 95% of a distribution that is normal in the logarithm
    or, for a share, in the logit.

    ====================== ==================================================================
    Weights of the models  Constant rate 1.5, power law 2 and bathtub 1, and half as much
                           for each with a frailty; renewal, Kijima I, Kijima II and steps 1
    Expected failures      From 1/19 to 19 times the number seen, in every model
    Shape                  From 0.34 to 7.9
    Repair factor q        From 0.03 to 0.97
    Bathtub                A shape of wear from 1.5 to 9, and an early shape from 0.18 to 0.97;
                           wear causes from 5 to 90% of the failures seen
    Variance of a frailty  From 0.03 to 4.7
    Steps                  Two on average; each rate is exponential, with twice the overall
                           rate as its mean
    ====================== ==================================================================

    Examples
    --------
    >>> found = decide([50, 80, 105, 122, 140, 152, 166, 175], planned_cost=4, repair_cost=1)
    >>> found.conclusion, found.model, round(found.policy.age)
    ('replace', 'kijima1', 127)
    """
    planned, repair = single_costs(planned_cost=planned_cost, repair_cost=repair_cost)
    present = present_practice(present_interval, time)
    records = as_histories(time, unit, event, entry)
    found = RepairPosterior(records, model)
    choice = _choose(found, None, planned, repair, present)
    if found.doubted:
        whole = _choose(found, "auto", planned, repair, present)
        own, best = whole.curve(np.minimum([choice.age, whole.age], STRETCH * whole.seen))
        choice = replace(choice, undecided=choice.undecided or own > (1 + _REGRET) * best)
    fleet = _running(records, found.model == "renewal", getattr(time, "retired", ()))
    end = float(records.time.max())
    shown = found.model, found.fit, found.ranking, found.probabilities, found.tests
    return Decision(choice, fleet, planned, end, repair, *shown, found)


def _choose(
    found: RepairPosterior, model: str | None, planned: float, repair: float, present: float
) -> Choice:
    """The choice by the posterior's own draws, or by those of another `model`."""
    counts, ends = found.draws(model) if model else found.counts, found.records.ends
    limited, review = present < math.inf, STRETCH * ends.max()
    seen = reached(ends, np.ones(len(ends))) if limited else ends.max()
    cost = partial(_cost_rates, counts, planned, repair)
    solve = partial(choose, ages=counts.ages[::2], prior_share=found.prior_share, level=0.95)
    solve = partial(solve, present=present, seen=seen, reference=seen)
    choice = solve(cost)
    # Draws without wear would thin out the early tail, so its end is that among the others.
    early = solve(cost, level=1 - 0.05 * choice.share_paying).age_interval[0]
    # Advice binds only until the next fit. With no limit, present practice is to repair so far.
    bound = solve(lambda t: cost(t.clip(0, review)), present=present if limited else review)
    age = choice.age if limited else bound.age
    doubtful = choice.share_paying < (0.5 if age <= (present if limited else seen) else _SURE)
    if doubtful and not (limited and found.prior_share > _VAGUE):
        age = math.inf
    own, now = cost(np.array([age, present if age == present else choice.reference]))
    choice = replace(choice, age=age, chance_cheaper=float(np.mean(own < now)))
    return replace(
        choice, undecided=bound.undecided, age_interval=(early, choice.age_interval[1])
    )


def _cost_rates(counts: Counts, planned: float, repair: float, ages: Floats) -> Floats:
    """Never costs what repairs do where the table ends, at 90 times the oldest age."""
    (before, last), span = counts(counts.ages[-2:]), counts.ages[-1] - counts.ages[-2]
    rates = (planned + repair * counts(ages)) / ages[:, None]
    return np.where(ages[:, None] <= counts.ages[-1], rates, repair * (last - before) / span)


def _running(records: Histories, renews: bool, retired: tuple[str, ...]) -> Fleet:
    ages, stopped = records.ends, records.event[records._last]
    if renews:
        ages = np.where(stopped, 0, ages - records._previous[records._last])
    order = np.argsort(-ages, kind="stable")
    running = order[~stopped[order] | stopped.all()]
    names = records.unit[records._last]
    running = running[~np.isin(names[running], np.array(retired, object))]
    return Fleet(names[running], ages[running], np.ones(len(running)))
