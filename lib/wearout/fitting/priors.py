"""The prior of each model of a lifetime, and the draws from its posterior."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from .._checks import Floats, Values, checked, positive, single
from .._errors import InputError, unknown
from .._numerics import Function, antiderivative
from ..lifetimes import Competing, Lifetime
from ._likelihood import Likelihood
from .families import FAMILIES, PARAMETRISATIONS, known_shape
from .flexible_models import FLEXIBLE_MODELS, FlexibleModel, late_age
from .sample import Sample
from .smc import Model, multiplied, temper

MODELS = (*FAMILIES, *FLEXIBLE_MODELS)
_WEIGHTS = {
    "exponential": 5.0,
    "weibull": 3.0,
    "lognormal": 2.5,
    "gamma": 2.0,
    "mixture": 1.0,
    "competing": 1.0,
    "threshold": 1.0,
}
_LOG_SHAPES = math.log(0.05), math.log(1000)
# Past this many steps, the rounding of an age does not matter.
_COARSE = 50
# The share of the late age below which a failure is out of reach of the usual weak kind.
_EARLY = 0.005
DRAWS = 1000
PARTICLES, MOVES, BINS = 300, 1, 8


@dataclass(frozen=True)
class Prior:
    r"""What is believed of a lifetime before the data are seen.

    Parameters
    ----------
    shape, factor
        The Weibull shape has the median `shape`, and is 95% sure to be within this `factor` of
        it: by default, from 0.5 to 8. Its logarithm is logistic, whose long tails let a few
        failures overrule it. The other models' shapes follow from these.
    weights
        The models that take part, by the names that `wearout.fit` takes, with numbers in
        proportion to their prior probabilities. The default is exponential 5, weibull 3,
        lognormal 2.5, gamma 2, and mixture, competing and threshold 1 each. So a constant
        hazard starts at about one chance in three.

    Notes
    -----
    Ages are measured in :math:`a`, their upper quartile, so no unit of time is preferred. The
    *level* :math:`\ln H(a)` is normal with a standard deviation of 2, about a rough estimate
    from the share that failed. That is vague, and the same for each plain family, so it favours
    none. With :math:`k` for a shape that has the prior above:

    ======================= ================================================================
    Gamma, lognormal        A shape of :math:`k^{1.7}`; :math:`\sigma = 1.25 / k`
    Mixture                 A main kind of shape :math:`1.6 k`. A weak kind of shape
                            :math:`0.8 k`, whose scale is lognormal about :math:`0.25 a`, and
                            whose log odds are normal about the level less 1.5. If a failure
                            comes before :math:`a / 200`, the scale's lower tail reaches to it,
                            and the weak shape is at least 0.5
    Competing               A mode of shape :math:`\sqrt{k} / 1.5`, and one of shape :math:`2 k`
    Threshold               Uniform up to :math:`a`. After it, a shape whose logarithm is
                            exponential with a mean of 0.5
    Defective               The mixture's weak kind alone, with log odds about the level
    Exponential-geometric,  The logarithm of the first hazard over the last is lognormal about 1
    exponential-Poisson
    ======================= ================================================================
    """

    shape: float = 2.0
    factor: float = 4.0
    weights: Mapping[str, float] = field(default_factory=_WEIGHTS.copy)

    def __post_init__(self) -> None:
        known_shape(self.shape)
        allowed = "a number above 1, and at most 100"
        single(
            "factor", checked("factor", self.factor, lambda x: (x > 1) & (x <= 100), allowed)
        )
        if not (isinstance(self.weights, Mapping) and self.weights):
            raise InputError(f"weights must map models to numbers; got {self.weights!r:.80}")
        for name, weight in self.weights.items():
            if name not in MODELS:
                raise unknown("model in weights:", name, MODELS)
            single(f"weights[{name!r}]", positive(f"weights[{name!r}]", weight))

    def log_shape(self, z: Values, times: float = 1, power: float = 1) -> Values:
        """The logarithm of `times` a Weibull shape to a `power`, from a standard normal `z`."""
        logistic = (special.log_ndtr(z) - special.log_ndtr(-z)) / special.logit(0.975)
        drawn = math.log(self.shape) + math.log(self.factor) * logistic
        return math.log(times) + power * np.clip(drawn, *_LOG_SHAPES)


def unrounded(sample: Sample) -> Sample:
    """The sample, with coarsely rounded ages at failure as the intervals that they stand for.

    Ages count as rounded if some tie, and all are multiples of the least gap between them.
    Taken as exact, they would show that nothing fails before the first, or between two.
    """
    exact = sample.event & (sample.last_working == sample.time) & (sample.weight > 0)
    ages = np.unique(sample.time[exact])
    if len(ages) == sample.total(exact):
        return sample
    step = np.diff(ages, prepend=0).min()
    steps = np.round(sample.time / step)
    if abs(sample.time / step - steps)[exact].max() > 0.01:
        return sample
    coarse = exact & (steps <= _COARSE)
    after = np.maximum((sample.time - step / 2) * (steps > 1), sample.start)
    after = np.where(coarse, after, sample.last_working)
    return replace(sample, time=sample.time + coarse * step / 2, after=after)


class DrawnModes(Competing):
    """Many draws of competing Weibulls, whose integrals need only a few of the usual knots."""

    @cached_property
    def _area(self) -> Function:
        knots = [life._landmarks(self._batch)[5:76:7] for life in self.lives]
        return antiderivative(self._survival, np.sort(np.concatenate(knots), axis=0))


class Condensed:
    """What every model needs of a sample, worked out once."""

    def __init__(self, sample: Sample) -> None:
        self.sample = sample.informative().distinct()
        every = self.sample.pooled()
        if not len(every.time):
            raise InputError("no unit was observed for any time, so the records are empty")
        self.late, failures = late_age(every), every.total(every.event)
        # As if the hazard fell with age, so that a few very old units do not rule the estimate.
        gains = np.log1p((every.time - every.start) / (self.late + every.start)) / math.log(2)
        self.level = math.log((failures + 0.5) / (every.weight @ gains))
        first = every.time[every.event & (every.time > 0)].min(initial=self.late)
        self.depth = max(math.log(_EARLY) + math.log(self.late) - math.log(first), 0) * 1.5
        # The error of merging near ages goes as the square of a cell's width, and must stay
        # well below the standard error.
        cells = round(BINS * (failures + 50) ** 0.25)
        self.loglik = Likelihood.of(None, self.sample).merged(cells)


class Sampler:
    """One model on one sample. It turns standard normal scores into the model's coordinates.

    The first score sets the level, and the second the shape that describes ageing.
    """

    def __init__(self, name: str, data: Condensed, prior: Prior, shape: Any = None) -> None:
        self.name, self.prior, self.late, self.level = name, prior, data.late, data.level
        self.depth = data.depth
        self.coords: Any
        if flexible := name in FLEXIBLE_MODELS:
            self.coords = FLEXIBLE_MODELS[name](data.sample, data.late)
        else:
            self.coords = (
                PARAMETRISATIONS[FAMILIES[name]] if shape is None else known_shape(shape)
            )
        loglik = replace(data.loglik, coords=self.coords)
        size = len(self.coords.box if flexible else self.coords.links)
        self.point: Callable[..., Any] = getattr(self, f"_{name}") if flexible else self._plain
        self.model = Model(name, lambda z: loglik(*self.point(*z)), [0] * size, [1] * size)

    @cached_property
    def _run(self) -> tuple[Floats, float]:
        return temper(self.model, PARTICLES, MOVES)

    @property
    def log_evidence(self) -> float:
        # A threshold is drawn only below the first failure, since the rest are impossible.
        possible = self.coords.first / self.late if self.name == "threshold" else 1
        return self._run[1] + math.log(possible)

    @property
    def prior_share(self) -> float:
        """The posterior variance of the shape's score, whose prior variance is 1."""
        scores = self._run[0]
        return float(scores[1].var()) if len(scores) > 1 else 0.0

    @np.errstate(all="ignore")
    def draw(self, size: int) -> Lifetime:
        """So many lifetimes from the posterior, as one with arrays for parameters."""
        points = np.array(self.point(*multiplied(self.model, self._run[0], size, MOVES)))
        flexible = isinstance(self.coords, FlexibleModel)
        lives = self.coords.model(self.coords.ordered(points) if flexible else points)
        return DrawnModes(lives.lives) if self.name == "competing" else lives

    def _plain(self, level: Values, *shape: Values) -> list[Values]:
        shapes = [self._plain_shape(z) for z in shape]
        age = self.coords.unchecked([0, *shapes])._age_at(np.exp(self.level + 2 * level))
        log_scale = np.clip(np.log(self.late / age), -600, 600)
        return [-log_scale if "rate" in self.coords.links else log_scale, *shapes]

    def _plain_shape(self, z: Values) -> Values:
        if self.coords.bounded:
            return np.minimum(np.exp(z), 30)
        if self.name == "lognormal":
            return -self.prior.log_shape(z, 0.8)
        return self.prior.log_shape(z, power=1.7 if self.name == "gamma" else 1)

    def _weibull(self, level: Values, log_shape: Values) -> list[Values]:
        """The coordinates of a part whose ln H at the late age is `level` above the guess."""
        return [np.clip(-(self.level + level) / np.exp(log_shape), -300, 300), log_shape]

    def _weak(self, scale: Values, shape: Values, odds: Values) -> list[Values]:
        return [1.5 * scale - 1.4, self.prior.log_shape(shape, 0.8), min(self.level, 0) + odds]

    def _mixture(self, level: Values, shape: Values, *weak: Values) -> list[Values]:
        *first, odds = self._weak(weak[0], weak[1], 1.3 * weak[2] - 1.5)
        # Failures at commissioning lie far below the usual weak kind. It could reach them only
        # with a shape so small that many of its units would never fail.
        if self.depth:
            scale = first[0] + self.depth * np.minimum(weak[0] + 1, 0)
            first = [scale, np.maximum(first[1], math.log(0.5))]
        return [*first, *self._weibull(2 * level, self.prior.log_shape(shape, 1.6)), odds]

    def _defective(self, odds: Values, shape: Values, scale: Values) -> list[Values]:
        return self._weak(scale, shape, 2 * odds)

    def _competing(self, level: Values, shape: Values, *chance: Values) -> list[Values]:
        first = self.level - 1 + 1.5 * chance[0], self.prior.log_shape(chance[1], 1 / 1.5, 0.5)
        return [*first, self.level - 1 + 2 * level, self.prior.log_shape(shape, 2)]

    def _threshold(self, level: Values, shape: Values, depth: Values) -> list[Values]:
        depth = np.minimum(-special.log_ndtr(-depth), 25)
        log_scale, log_shape = self._weibull(2 * level, -0.5 * special.log_ndtr(-shape))
        left = 1 + self.coords.first / self.late * np.expm1(-depth)
        return [log_scale + np.log(left), log_shape, depth]
