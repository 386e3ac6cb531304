"""A decision from lifetimes, with its summary and its warnings."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from .._checks import Floats, single_costs
from .._result import Caveat, frame
from .._text import at, counted, duration, percent, rounded, sentences
from ..fitting import Candidate, Fit, Posterior
from ..fitting.posterior import name_of, title
from ..lifetimes import Lifetime
from ..replacement import Policy, age_replacement
from .base import BaseDecision, about, share
from .choice import STRETCH, choose, reached
from .fleet import Fleet

# The records end early if more than this share of units outlive them.
_UNSEEN = 0.2
_NO_WEAR = ("exponential", "exponential-geometric", "exponential-poisson")


@dataclass(frozen=True, repr=False)
class Alternative(Candidate):
    """One family's place in the ranking, as in `wearout.fitting.Candidate`, and its advice.

    Attributes
    ----------
    policy
        The best policy if this fit is the true lifetime; None if it cannot be fitted.
    probability
        The model's posterior probability; 0 if it takes no part in the posterior.
    """

    policy: Policy | None
    probability: float

    @property
    def name(self) -> str:
        """The family's name, as `wearout.fit` takes it."""
        return name_of(self)

    def summary(self, unit: str = "") -> tuple[str, ...]:
        """The family, its estimates, its place and its advice."""
        (place,), best, says = super().summary(unit), self.policy, "run to failure"
        if best and best.pays:
            says = f"replace at {at(best.age, unit)} and save {percent(best.saving)}"
        return (f"{place} It says {says}." if best else place,)


def cost_rates(lives: Lifetime, planned: float, failure: float, ages: Floats) -> Floats:
    """The cost rate of age replacement, with a row for each age and a column for each life."""
    failed = -np.expm1(-lives._cumulative_hazard(ages[:, None]))
    return (planned + (failure - planned) * failed) / lives._restricted_mean(ages[:, None])


@dataclass(frozen=True, eq=False, repr=False)
class Decision(BaseDecision):
    """Whether to replace working parts, at what age, and how sure that is.

    Read `conclusion` first; `policy` holds the advice. An age of ``inf`` means never.

    Attributes
    ----------
    posterior
        The `wearout.fitting.Posterior` from which every answer is read.
    supported_to
        The oldest age in the records. Anything later rests on the models alone.
    planned_cost, failure_cost
        As given.
    """

    posterior: Posterior
    failure_cost: float

    _kind = "age"
    _never = "run to failure"

    @classmethod
    def of(
        cls,
        found: Posterior,
        fleet: Fleet,
        costs: tuple[float, float],
        now: float,
        level: float,
    ) -> Self:
        """The rest of `decide`, once its arguments are checked. `now` is the limit in force."""
        (planned, failure), every, end = costs, found.sample.pooled(), found.supported_to
        # No age can pay at which planned changes alone cost more than running to failure.
        least = min(np.median(found.lives.mean()), end) * min(planned / failure, 1) / 3
        ages = np.append(
            np.geomspace(least, end, 30), end * 1e4 ** np.linspace(0.2, 1, 12) ** 2
        )
        if every.event.any():  # a steep life has its dips among its failures
            ages = np.append(ages, 0.97 * every.failure_ages([0, 0.03, 0.1, 0.3, 0.5, 0.7]))
        choice = choose(
            partial(cost_rates, found.lives, planned, failure),
            ages,
            present=now,
            seen=reached(every.time, every.weight),
            prior_share=found.prior_share,
            level=level,
        )
        return cls(choice, fleet, planned, end, found, failure)

    def given(self, *, failure_cost: float | None = None, model: str | None = None) -> Self:
        """The decision for another cost of a failure, or by one `model` alone."""
        found, failure = self.posterior, failure_cost or self.failure_cost
        planned, failure = single_costs(planned_cost=self.planned_cost, failure_cost=failure)
        found = found.alone(model) if model else found
        return self.of(found, self.fleet, (planned, failure), self.present_interval, self.level)

    @property
    def family(self) -> str:
        """The name of the most probable model, of those whose likelihood has a peak."""
        return self.posterior.family

    @property
    def fit(self) -> Fit | None:
        """That model's maximum-likelihood fit; None if nothing has failed."""
        return self.posterior.fit

    @property
    def probabilities(self) -> dict[str, float]:
        """The posterior probability of each model, the highest first."""
        return dict(self.posterior.probabilities)

    @property
    def lives(self) -> Lifetime:
        """The posterior draws, as one lifetime whose methods give a value for each."""
        return self.posterior.lives

    @property
    def p_value(self) -> float | None:
        """From the test of `fit`: see `wearout.fitting.Posterior.p_value`."""
        return self.posterior.p_value

    @cached_property
    def ranking(self) -> tuple[Alternative, ...]:
        """The fits of `wearout.fitting.Posterior.ranking`, each with its own advice."""
        costs: Any = {"planned_cost": self.planned_cost, "failure_cost": self.failure_cost}
        return tuple(
            Alternative(
                **vars(c),
                policy=age_replacement(c.fit.model, **costs) if c.fit else None,
                probability=self.probabilities.get(name_of(c), 0.0),
            )
            for c in self.posterior.ranking
        )

    @property
    def optimum(self) -> Policy | None:
        """The best policy if `fit` were the true lifetime. It is not the advice."""
        return next((c.policy for c in self.ranking if c.name == self.family), None)

    def regret(self, truth: Policy | None) -> float:
        """The share by which the advice costs more than `truth`, where that is the best policy.

        It is NaN if undecided.
        """
        if truth is None or self.conclusion == "undecided":
            return math.nan
        rates = np.clip([truth.cost_curve(self.policy.age), truth.cost_rate], 1e-150, 1e150)
        return max(float(rates[0] / rates[1]) - 1, 0.0)

    def summary(self, unit: str = "") -> tuple[str, ...]:
        """The answer in plain sentences, the headline first. `unit` follows each age."""
        lines = list(self.advice_lines(unit))
        if self.review_after and (self.is_step or self.conclusion != "replace"):
            lines[-1] += f" {self._review(self.review_after, unit)}"
        if self.conclusion == "undecided" and not self.posterior.known_shape:
            lines.append("If similar parts have a known Weibull shape, give it: it may decide.")
        return tuple(sentences([*lines, self.posterior.basis()]))

    def to_frame(self) -> Any:
        """A pandas table of the fits and their advice, the lowest AIC first.

        ``extra_cost`` is the `regret` of this decision, if that fit were the true lifetime.
        """
        rows = []
        for c in self.ranking:
            advice = (c.policy.age, c.policy.saving) if c.policy else (math.nan, math.nan)
            place = c.name, c.name == self.family, c.probability, c.delta_aic
            rows.append([*place, *advice, self.regret(c.policy), c.reason])
        names = "family used probability delta_aic replacement_age saving extra_cost reason"
        return frame(rows).set_axis(names.split(), axis="columns")

    @property
    def _premium(self) -> float:
        return self.failure_cost - self.planned_cost

    @property
    def _unseen(self) -> float:
        """The share of units that outlive the records, where no limit is in force."""
        if self.present_interval < math.inf or self.posterior.sample.pooled().event.all():
            return 0
        return float(self.posterior.survival(self.supported_to))

    @property
    def _why_never(self) -> str:
        if self._premium > 0 and self._unseen > 0.5:
            return "most units outlive the records, so it is too soon to show that a limit pays"
        return super()._why_never

    def _risk(self, unit: str) -> str:
        now, then = 1 - self.posterior.survival([self.present_interval, self.policy.age])
        most = 1 - self.posterior.survival_interval(self.policy.age, self.level)[0]
        return f"""The risk: about {share(then)} of parts will fail before their change, and
            perhaps {share(most)}, against {share(now)} at present."""

    def _review(self, lives: int, unit: str) -> str:
        """What counts as one of the `lives` before a review, and how long they take."""
        now, size = self.present_interval, self.fleet.size
        age = self.policy.age if self.is_step else STRETCH * now
        text = f"""For the review, count one life for each part that fails or reaches
            {about(age, unit)}."""
        if not size:
            return text
        # No part reaches the new age until those at the old limit have run on to it.
        wait = age - now + lives * float(np.median(self.lives.restricted_mean(age))) / size
        return f"""{text} With {counted(size, "part")} in service, {lives:,} lives take about
            {duration(rounded(wait, 2), unit)} of running."""

    def caveats(self, unit: str) -> Iterator[Caveat]:
        if self._premium <= 0:
            return
        found, age, end = self.posterior, self.policy.age, self.supported_to
        yield from found.caveats(unit)
        if all(name in _NO_WEAR for name in found.probabilities):
            text = f"""No {title(self.family)} lifetime wears out, so this family says never
                whatever the data. Leave it out, to test for wear."""
            yield Caveat("cannot-wear", text)
        if self.conclusion == "undecided":
            return
        spent = self.fleet.counts[
            np.isclose(self.fleet.ages, self.present_interval, atol=0)
        ].sum()
        if spent > max(self.fleet.size / 5, 1):
            text = f"""Of the units that count as in service, {spent:,.0f} are exactly at the
                present limit. If they were changed then, give them the status "planned": the
                advice stands, but the fleet's saving and the units due leave them out."""
            yield Caveat("at-the-limit", text)
        every = found.sample.pooled()
        start, first = every.start.min(), every.first_inspection
        if age < start or found.survival(start) < 0.5:
            text = f"""No unit was observed before {about(start, unit)}, so the cost of a new
                part rests on the models alone. Add records of units observed from new."""
            yield Caveat("starts-late", text)
        if age < first or found.survival(first) < 0.7:
            text = f"""No unit was inspected before {at(first, unit)}, so the risk at earlier
                ages rests on the models alone. Inspect some units sooner."""
            yield Caveat("late-inspection", text)
        if self._unseen > _UNSEEN:
            text = f"""About {share(self._unseen)} of units outlive {about(end, unit)}, where
                the records end, so the cost of running to failure rests on the models. If a
                limit on age is in force, give it as the present interval. If not, repeat this
                analysis as the units grow older."""
            yield Caveat("ends-early", text)
