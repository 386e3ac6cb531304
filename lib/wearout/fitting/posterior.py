"""One posterior over several models of a lifetime: Bayesian model averaging."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from .._checks import Floats, Values, checked, paired, unwrap, whole
from .._errors import InputError, unknown
from .._ranking import contest
from .._result import Caveat, Result, canvas
from .._standards import SIGNIFICANT
from .._text import counted, listed, num, p_value, percent, rounded, sentences, when
from ..lifetimes import Lifetime
from .families import FAMILIES
from .fitter import Candidate, family_class, family_name, fit_named, in_order
from .flexible import FlexibleFit, ModesSampler, credible_interval
from .goodness import band_test
from .priors import DRAWS, MODELS, Condensed, Prior, Sampler, unrounded
from .result import Fit
from .sample import Sample, as_sample
from .smc import apportion

MAX_DRAWS = 20_000
# Named modes are known to exist, so their model has this many times the usual prior weight.
_NAMED = 4
# A model is worth naming from this probability.
_LIKELY = 0.1
_TITLES = {
    "weibull": "Weibull",
    "exponential-poisson": "exponential-Poisson",
    "competing": "competing-modes",
    "defective": "defective-fraction",
}


def title(name: str) -> str:
    """A model's name as it is written before "fit" or "model"."""
    return _TITLES.get(name, name)


def name_of(found: Candidate) -> str:
    """The name of a candidate's model."""
    return found.fit.kind if isinstance(found.fit, FlexibleFit) else family_name(found.family)


def as_name(family: Any) -> str:
    """The name of `family`, which may be a class, or "auto"."""
    if not isinstance(family, str):
        return family_name(family)
    if family.lower() not in ("auto", *MODELS):
        raise unknown("family", family, ["auto", *MODELS])
    return family.lower()


@dataclass(frozen=True, eq=False, repr=False)
class Pooled(Lifetime):
    """Draws from several models, side by side along the last axis."""

    parts: Sequence[Lifetime]

    def __post_init__(self) -> None:
        self.__dict__["_batch"] = (sum(part._batch[0] for part in self.parts),)

    def __repr__(self) -> str:
        return f"<{self._batch[0]:,} lifetimes from {len(self.parts)} models>"

    def _joined(self, method: str, x: Values) -> Values:
        x = np.broadcast_to(x, np.broadcast_shapes(np.shape(x), self._batch))
        cuts = np.cumsum([part._batch[0] for part in self.parts[:-1]])
        pairs = zip(self.parts, np.split(x, cuts, axis=-1), strict=True)
        return np.concatenate([getattr(part, method)(own) for part, own in pairs], axis=-1)

    def _cumulative_hazard(self, t: Values) -> Values:
        return self._joined("_cumulative_hazard", t)

    def _hazard(self, t: Values) -> Values:
        return self._joined("_hazard", t)

    def _age_at(self, level: Values) -> Values:
        return self._joined("_age_at", level)

    def _restricted_mean(self, t: Values) -> Values:
        return self._joined("_restricted_mean", t)


@dataclass(frozen=True, eq=False, repr=False)
class Posterior(Result):
    """What the data and the `Prior` together say of a lifetime.

    Estimates are posterior medians, and intervals are percentiles of the draws. Both allow for
    not knowing the model.

    Attributes
    ----------
    probabilities
        The posterior probability of each model, the highest first.
    lives, models
        The draws, as one lifetime whose methods give a value for each along the last axis; and
        the name of the model that each comes from.
    prior_share
        The posterior variance of the shape over its prior variance, on a scale on which the
        prior is normal. Near 0 the data fix the shape, and near 1 they say nothing of it.
    known_shape
        The Weibull shape that was given, if any.
    prior
        The `Prior`.
    """

    probabilities: Mapping[str, float]
    lives: Lifetime
    models: Values
    prior_share: float
    known_shape: float | None
    sample: Sample
    prior: Prior
    _mode: Any
    _fits: dict[str, Fit] = field(default_factory=dict)

    def alone(self, family: str) -> "Posterior":
        """The posterior of one model, on the same data."""
        given = self.known_shape, self._mode, self.lives._batch[0], self.prior
        return _posterior(self.sample, as_name(family), *given)

    def fit_of(self, name: str) -> Fit:
        """The maximum-likelihood fit of the model `name`; an `InputError` if it has none."""
        if name not in self._fits:
            mode = self._mode if name == "competing" else None
            shape = self.known_shape if name == "weibull" else None
            self._fits[name] = fit_named(name, self.sample, shape, mode)
        return self._fits[name]

    @cached_property
    def ranking(self) -> tuple[Candidate, ...]:
        """The fits of the plain families, and of each other model with a probability over 10%.

        The lowest AIC is first. There are none if nothing has failed.
        """
        likely = [name for name, p in self.probabilities.items() if p > _LIKELY]
        names = dict.fromkeys([*FAMILIES, *likely, self.family])

        def refused(name: str, *rest: Any) -> Candidate:
            return Candidate(family_class(name), *rest)

        return tuple(contest(names, self.fit_of, in_order, refused)) if self.fit else ()

    @cached_property
    def _best(self) -> tuple[str, Fit | None]:
        for name in self.probabilities:
            with suppress(InputError):
                return name, self.fit_of(name)
        return next(iter(self.probabilities)), None

    @property
    def family(self) -> str:
        """The most probable model, of those whose likelihood has a peak."""
        return self._best[0]

    @property
    def fit(self) -> Fit | None:
        """Its maximum-likelihood fit; None if nothing has failed."""
        return self._best[1]

    @cached_property
    def p_value(self) -> float | None:
        """From a test of `fit`; None if the failures are too few or too coarsely dated.

        The test frees the hazard in up to eleven bands of age, and takes any kind of record.
        It is not the test of `goodness_of_fit`, so their p-values differ.
        """
        return band_test(self.fit) if self.fit else None

    @property
    def supported_to(self) -> float:
        """The oldest age in the records. Anything later rests on the models alone."""
        return float(self.sample.pooled().time.max())

    @cached_property
    def _slopes(self) -> Floats:
        """Each draw's steepest slope on Weibull paper, at three of the later failures."""
        every = self.sample.pooled()
        ages = every.failure_ages([0.5, 0.75, 0.95]) if every.event.any() else every.time.max()
        ages = np.reshape(ages, (-1, 1))
        with np.errstate(all="ignore"):
            slopes = ages * self.lives._hazard(ages) / self.lives._cumulative_hazard(ages)
        return np.fmax.reduce(slopes, axis=0, initial=0.0)

    @property
    def wear(self) -> float:
        """The probability that the hazard rises above its average so far, within the data."""
        return float(np.mean(self._slopes > 1.05))

    def quantile(self, q: Any) -> Values:
        """The age by which a share `q` has failed; 0.1 gives the B10 life."""
        return unwrap(np.median(self._each(self.lives.ppf, "q", q), axis=-1))

    def quantile_interval(self, q: Any, level: float = 0.95) -> tuple[Values, Values]:
        """A credible interval on `quantile`."""
        return credible_interval(self._each(self.lives.ppf, "q", q), level)

    def survival(self, t: Any) -> Values:
        """The chance of outliving each age `t`."""
        return unwrap(np.median(self._each(self.lives.sf, "t", t), axis=-1))

    def survival_interval(self, t: Any, level: float = 0.95) -> tuple[Values, Values]:
        """A credible interval on `survival`, at each age taken alone."""
        return credible_interval(self._each(self.lives.sf, "t", t), level)

    @staticmethod
    def _each(method: Callable[[Values], Values], name: str, x: Any) -> Values:
        return method(np.expand_dims(checked(name, x, lambda x: x == x, "a number"), -1))

    def summary(self, unit: str = "") -> tuple[str, ...]:
        """Whether the units wear out, their B10 life, and what that rests on."""
        b10, low, high = (
            rounded(x, 3) for x in (self.quantile(0.1), *self.quantile_interval(0.1))
        )
        life = f"""One unit in ten fails by {when(b10, unit)} (the B10 life; 95% interval
            {when(low)} to {when(high)})."""
        life = life if b10 < np.inf else "Probably fewer than one unit in ten ever fails."
        return tuple(sentences([self._finding(), life, self.basis()]))

    def _finding(self) -> str:
        if self.known_shape:
            return f"The Weibull shape is taken to be {num(self.known_shape)}, as given."
        if self.prior_share > 0.3 and self.wear < 0.99:
            return "These records say too little to show whether the units wear out."
        if self.wear > 0.95:
            return "These units wear out: their hazard clearly rises with age."
        if np.mean(self._slopes < 0.99) > 0.95:
            return "Failures become rarer with age: the hazard clearly falls."
        odds = percent(self.wear, 0) if self.wear >= 0.01 else "under 1%"
        found = "show no wear" if self.wear < 0.2 else "neither show wear-out nor rule it out"
        if self.wear > 0.8:
            found = "suggest wear-out, but do not prove it"
        return f"These records {found}: the chance that the hazard rises with age is {odds}."

    def basis(self) -> str:
        """A sentence on the data and the models behind the answers."""
        failed, running = self.sample.totals()
        data = f"This rests on {counted(failed, 'failure')}"
        data += f" and {counted(running, 'unit')} that had not failed" if running else ""
        if len(self.probabilities) == 1:
            shape = f" with a shape of {num(self.known_shape)}" if self.known_shape else ""
            return f"{data}, and on the {title(self.family)} model{shape}, as given."
        likely = [
            f"{title(n)} {percent(p, 0)}" for n, p in self.probabilities.items() if p > _LIKELY
        ]
        models = counted(len(self.probabilities), "model")
        return f"{data}, and on {models} weighted by their probabilities: {listed(likely)}."

    def caveats(self, unit: str) -> Iterator[Caveat]:
        """The warnings that hold whatever the costs."""
        if self.p_value is not None and self.p_value < SIGNIFICANT:
            which, remedy = "Even the most probable model", "Look for batches, sites or causes"
            if self.probabilities[self.family] < max(self.probabilities.values()):
                which = "The most probable model that can be tested"
            if len(self.probabilities) == 1:
                which, remedy = "The given model", "Leave it out, or look for batches or causes"
            text = f"""{which}, the {title(self.family)}, does not follow the data
                ({p_value(self.p_value)}), so the truth may lie outside the intervals. {remedy}
                that should be fitted apart."""
            yield Caveat("misfit", text)
        if self.known_shape:
            with suppress(InputError):
                low, high = fit_named("weibull", self.sample).interval("shape")
                if not low <= self.known_shape <= high:
                    text = f"""The data speak against the given shape of
                        {num(self.known_shape)}: by themselves they put it from {num(low, 3)} to
                        {num(high, 3)} (95% likelihood-ratio interval)."""
                    yield Caveat("wrong-shape", text)

    def plot(self, ax: Any = None, *, unit: str = "") -> Any:
        """Draw a Weibull probability plot with a 95% credible band, and return the axes."""
        ax, fit = canvas(ax), self.fit or self.fit_of(self.family)
        ages = fit._plot_data(ax, unit, sf=self.survival)
        (line,) = ax.plot(ages, 100 * (1 - self.survival(ages)), label="posterior median")
        most, least = 100 * (1 - np.array(self.survival_interval(ages)))
        shade = {"color": line.get_color(), "alpha": 0.2, "lw": 0}
        ax.fill_between(ages, most, least, label="95% credible band", **shade)
        ax.legend(loc="lower right")
        return ax


@paired()
def fit_posterior(
    time: Any,
    event: Any = None,
    count: Any = None,
    entry: Any = None,
    *,
    after: Any = None,
    family: str | type[Lifetime] = "auto",
    shape: float | None = None,
    mode: Any = None,
    resamples: int = DRAWS,
    prior: Prior | None = None,
) -> Posterior:
    r"""Draw lifetimes from one posterior over several models (Bayesian model averaging).

    A model's probability is in proportion to its prior weight times its *evidence*, which is
    its likelihood averaged over its prior:

    .. math:: P(m \mid \text{data}) \propto w_m \int L_m(\theta) \, p_m(\theta) \, d\theta.

    So a flexible model gains only where the data need it. Tempered sequential Monte Carlo
    (Del Moral, Doucet and Jasra, 2006) gives each model's evidence and draws, and the draws are
    pooled in proportion to the probabilities. The seed is fixed, and the answer depends neither
    on the unit of time nor on the order of the rows. Near ages are merged, more finely as the
    failures grow in number. Ages at failure that tie, and are all multiples of one step, are
    taken as rounded to it.

    Parameters
    ----------
    time, event, count, entry, after, shape
        The data, and a known Weibull shape, as for `wearout.fit`.
    family
        One family or flexible model of `wearout.fit`, in place of those of the `prior`.
    mode
        The name of each failure's mode. The competing model then has a Weibull for each, as in
        `wearout.fit`, and four times its prior weight. The other models deal the names by lot.
    resamples
        The number of draws, from 100 to 20,000.
    prior
        By default, ``Prior()``.

    Examples
    --------
    >>> hours = [410, 560, 640, 720, 790, 850, 930, 1000]
    >>> found = fit_posterior(hours, [1, 1, 1, 1, 1, 1, 1, 0], [1, 1, 1, 1, 1, 1, 1, 3])
    >>> found.family, round(found.quantile(0.1), -2), found.lives.sf([[300], [600]]).shape
    ('weibull', 500.0, (2, 1000))
    """
    size, prior = whole("resamples", resamples, 100, MAX_DRAWS), prior or Prior()
    if not isinstance(prior, Prior):
        raise InputError(f"prior must be a wearout.fitting.Prior; got {prior!r:.80}")
    sample, name = as_sample(time, event, count, entry, after, mode), as_name(family)
    mode = getattr(time, "mode", None) if mode is None and hasattr(time, "in_service") else mode
    found = _posterior(sample, name, shape, mode, size, prior)
    if name != "auto" and sample.totals()[0]:  # a model that was asked for must have a fit
        found.fit_of(name)
    return found


def _posterior(
    sample: Sample, name: str, shape: Any, mode: Any, size: int, prior: Prior
) -> Posterior:
    if shape is not None and name not in ("auto", "weibull"):
        raise InputError(f"a known shape is for the family weibull; got the family {name}")
    name = name if shape is None else "weibull"
    weights = dict(prior.weights) if name == "auto" else {name: 1.0}
    # Parts of unknown age have no modes, so only the models of age alone can use them.
    by_mode = "competing" in weights and (name == "competing" or sample.spells is None)
    mode = mode if by_mode and sample.event.any() else None
    data = Condensed(widened := unrounded(sample))
    samplers: dict[str, Any] = {name: Sampler(name, data, prior, shape) for name in weights}
    if mode is not None:
        samplers["competing"] = ModesSampler(widened, mode, prior)
        weights["competing"] *= _NAMED
    evidences = [sampler.log_evidence for sampler in samplers.values()]
    shares, counts = apportion(list(weights.values()), evidences, size)
    parts = [x.draw(n) for x, n in zip(samplers.values(), counts, strict=True) if n]
    ranked = sorted(zip(weights, shares.tolist(), strict=True), key=lambda pair: -pair[1])
    share = samplers.get("weibull", samplers[ranked[0][0]]).prior_share
    return Posterior(
        probabilities=dict(ranked),
        lives=Pooled(parts) if len(parts) > 1 else parts[0],
        models=np.repeat(list(weights), counts),
        prior_share=share if sample.totals()[0] else 1.0,
        known_shape=None if shape is None else float(shape),
        sample=sample,
        prior=prior,
        _mode=mode,
    )
