"""Finding the maximum of the likelihood, or the reason why there is none."""

import math
from typing import Any

import numpy as np

from .._checks import Floats
from .._errors import InputError
from ..lifetimes import Exponential, ExponentialGeometric, Weibull
from ._families import CHARTS, Chart
from ._likelihood import Likelihood
from ._sample import Sample
from ._search import Peak, climb, ridge
from ._weibull import solve_truncated, solve_weibull

# Shape coordinates at which the exponential-geometric and -Poisson are surveyed for peaks.
SHAPES = np.concatenate([np.arange(0, 4, 0.25), np.arange(4, 8, 0.5), [8, 9, 10, 12, 14]])


def need_failures(sample: Sample) -> None:
    if not sample.event.any():
        raise InputError(
            "there are no failures, so no lifetime can be estimated: the data say only that "
            "units last at least this long. Check that event is true for a unit that failed. "
            "If none has, a known Weibull shape gives a lower bound: --shape on the command "
            "line, or fitting.weibayes in Python"
        )


def estimate(chart: Chart, sample: Sample, start: Floats | None = None) -> Peak:
    """The highest peak for an informative `sample`; `start` is the peak of one like it."""
    need_failures(sample)
    if chart.fixed:
        peak = _scale_alone(chart, sample)
    elif chart.family is Exponential:
        peak = _exponential(sample)
    elif chart.guess is None:
        peak = _highest(Likelihood.of(chart, sample), sample)
    else:
        peak = _solved(chart, sample) or _climbed(chart, sample, start)
    if not peak.converged or (abs(peak.point[0]) > 700 and "mu" not in chart.links):
        raise _no_maximum(
            chart,
            "it keeps rising, or stays level, as the parameters run to extremes. The data "
            "show too little of the lifetime's shape, as when every unit entered late or was "
            "inspected at much the same age",
        )
    return peak


def _solved(chart: Chart, sample: Sample) -> Peak | None:
    """The peak of a Weibull on exact ages, from its one equation, if that shows it."""
    if chart.family is not Weibull or sample.after is not None:
        return None
    solved = solve_weibull(sample) if sample.entry is None else solve_truncated(sample)
    if solved is None and sample.entry is None:
        raise _one_age(chart, sample)
    return None if solved is None else Peak(np.array(solved[:2]), solved[2])


def _climbed(chart: Any, sample: Sample, start: Floats | None) -> Peak:
    if sample.last_working.max() <= sample.time[sample.event].min():
        raise _one_age(chart, sample)
    loglik = Likelihood.of(chart, sample)
    coarse = loglik.coarse()
    peak = climb(coarse, chart.guess(*_rough(sample)) if start is None else start)
    return climb(loglik, peak.point) if peak.converged and coarse is not loglik else peak


def _no_maximum(chart: Chart, why: str) -> InputError:
    return InputError(
        f"no finite maximum of the {chart.family.__name__} likelihood exists: {why}. "
        "Give a known Weibull shape, fit a simpler family such as Exponential, or add data"
    )


def _one_age(chart: Chart, sample: Sample) -> InputError:
    return _no_maximum(
        chart,
        f"every failure {'is' if sample.after is None else 'could be'} at age "
        f"{sample.time[sample.event].min():.10g} and no unit is known to have outlived it, so "
        "the fit only improves as the spread of lifetimes shrinks to nothing",
    )


def _rough(sample: Sample) -> tuple[float, float]:
    """ln(scale) and ln(shape) of a Weibull that roughly fits."""
    rough = sample.rough()
    solved = solve_weibull(rough)
    if solved is None or (sample.after is not None and solved[1] > 1):
        # Mid-interval ages can hide the spread altogether.
        return math.log(rough.time.max()), 0.0
    return solved[:2]


def _exponential(sample: Sample) -> Peak:
    chart, weight = CHARTS[Exponential], sample.weight
    unit = sample.time.max()  # so that no sum overflows
    working = float(weight @ ((sample.last_working - sample.start) / unit))
    if working == 0:
        raise InputError(
            "no finite maximum of the likelihood exists: no unit was seen working for any "
            "time, so the fit only improves as lifetimes shrink to nothing"
        )
    failures = float(weight @ sample.event)
    unseen = float(weight @ ((sample.time - sample.last_working) / unit))
    log_rate = math.log(failures / (working + unseen / 2)) - math.log(unit)
    if sample.after is None:
        return Peak(np.array([log_rate]), failures * (log_rate - 1))
    return climb(Likelihood.of(chart, sample), [log_rate])


def _scale_alone(chart: Chart, sample: Sample) -> Peak:
    """A Weibull of known shape is an exponential in that power of age."""
    shape, unit = chart.fixed["shape"], sample.time.max()
    found = _exponential(sample.with_ages(lambda ages: (ages / unit) ** shape))
    point = math.log(unit) - found.point / shape
    return Peak(point, float(Likelihood.of(chart, sample)(*point)), found.converged)


def survey(loglik: Likelihood, sample: Sample, log_rate: float) -> tuple[Floats, Floats]:
    """The best ln(rate), and the log-likelihood, at each of `SHAPES`."""
    scales, values = ridge(loglik, SHAPES, log_rate - 0.8 * SHAPES)
    if sample.entry is not None:  # the early hazard may have passed before any unit entered
        others, rivals = ridge(loglik, SHAPES, log_rate + 0 * SHAPES)
        scales, values = np.where(rivals > values, others, scales), np.maximum(rivals, values)
    return scales, values


def _highest(loglik: Likelihood, sample: Sample) -> Peak:
    """The best of all peaks and the exponential boundary, for a family of falling hazards."""
    limit, coarse = _exponential(sample), loglik.coarse()
    best = Peak(np.append(limit.point, 0.0), limit.loglik, limit.converged)
    scales, values = survey(coarse, sample, limit.point[0])
    noise = 1e-11 * (loglik.failures + abs(limit.loglik))
    padded = np.concatenate([[-np.inf], values, [-np.inf]])
    tops = (values > padded[:-2] + noise) & (values >= padded[2:] - noise)
    tops[values.argmax()] = True
    for i in np.flatnonzero(tops[:-1]):
        peak = climb(coarse, [scales[i], SHAPES[i]], (0, SHAPES[-1]))
        if coarse is not loglik:
            polish = peak.converged and peak.loglik > values.max() - 10
            peak = climb(loglik, peak.point, (0, SHAPES[-1])) if polish else peak
            peak = peak._replace(loglik=float(loglik(*peak.point)))
        # A peak too flat to converge on is still the highest ground.
        if peak.point[1] > 0 and peak.loglik > best.loglik + noise:
            best = peak._replace(converged=True)
    far = float(loglik(scales[-1], SHAPES[-1]))
    if far > limit.loglik + 1e-6 + noise and far > best.loglik - 1e-7 - noise:
        name = "p nears 1" if loglik.chart.family is ExponentialGeometric else "lam grows"
        raise _no_maximum(
            loglik.chart,
            f"it keeps rising as {name}, because the hazard falls faster than this family "
            "allows (a Weibull's or a Lognormal's can fall faster)",
        )
    return best
