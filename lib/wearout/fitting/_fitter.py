"""Maximum likelihood, for any family or model."""

from typing import Any

from .._errors import InputError, unknown
from .._labels import paired
from ..lifetimes import Competing, Lifetime, Mixture, Shifted
from ._families import FAMILIES, chart_of, known_shape
from ._fit import Fit, fit_sample
from ._flexible import fit_flexible
from ._forms import FORMS
from ._modes import fit_modes
from ._sample import Sample, as_sample

_KINDS: dict[type, str] = {Mixture: "mixture", Competing: "competing", Shifted: "threshold"}


@paired()
def fit(
    family: type[Lifetime] | str,
    time: Any,
    event: Any = None,
    count: Any = None,
    entry: Any = None,
    *,
    after: Any = None,
    shape: float | None = None,
    mode: Any = None,
) -> Fit:
    r"""Fit a family of lifetimes by maximum likelihood.

    A unit that failed at age :math:`t` contributes :math:`f(t)`, one still running
    :math:`S(t)`, and one that failed between two inspections :math:`S(a) - S(t)`. Each is
    divided by :math:`S(e)`, the chance of reaching the age at which its record starts.

    Parameters
    ----------
    family
        One of the classes `Exponential`, `Weibull`, `Gamma`, `Lognormal`,
        `ExponentialGeometric` and `ExponentialPoisson`, or its name, such as ``"weibull"``.
        Or a flexible model, which gives a `FlexibleFit`:

        - ``"mixture"`` or `Mixture`: two Weibull kinds of unit;
        - ``"competing"`` or `Competing`: two Weibull modes of failure;
        - ``"threshold"`` or `Shifted`: a Weibull that starts after a failure-free period;
        - ``"defective"``: a share of units is Weibull, and the rest never fail.
    time
        Each unit's age when it failed, was found failed, or was last seen running. Or the
        table that `wearout.tables.read_lifetimes` returns, or a ``scipy.stats.CensoredData``,
        in place of all the columns.
    event
        True or 1 for a failure; false or 0 for a unit still running (right censoring). By
        default all failed.
    count
        The number of units that each row stands for.
    entry
        The age :math:`e` from which the unit was watched, where one that had failed earlier
        would be missing from the data (left truncation).
    after
        For a unit found failed, the last age :math:`a` at which it was seen working (interval
        censoring), or 0 if there is none (left censoring). NaN, or `time` itself, marks an
        exact age. It is ignored for units still running.
    shape
        For the Weibull, a shape that is known and not estimated.
    mode
        For competing modes, the name of each failure's mode. Each gets a Weibull of its own,
        for which the other failures are censoring (at mid-interval, if found by inspection).
        Modes with under three failures, and all after the seven commonest, are pooled; if they
        are still under three, their hazard is taken as constant.

    Notes
    -----
    Three of the flexible likelihoods have no highest point: a part of a mixture, or a mode,
    can narrow onto one failure, and a threshold can close on the first. So the fit is the
    highest peak at which no part's shape exceeds three times the number of failures that it
    explains (or the single Weibull's shape times that number, if greater). After a threshold
    the shape is held at 1 or more. Above about 8,000 rows, near ages are merged to find it.

    Raises
    ------
    InputError
        For a bad value, named by its row from 0; if nothing failed; and if the likelihood has
        no finite maximum.

    Examples
    --------
    >>> import wearout as wo
    >>> result = fit(wo.Weibull, [1, 2, 3, 4, 5, 6], [1, 1, 1, 1, 1, 0], [1, 1, 1, 1, 1, 100])
    >>> round(result.model.shape, 4), round(result.model.scale, 2), round(result.loglik, 3)
    (1.2155, 71.83, -28.97)
    """
    sample = as_sample(time, event, count, entry, after, mode)
    return fit_named(family_name(family), sample, shape, mode)


def family_name(family: Any) -> str:
    """The name of a family or a flexible model, which may be given by its class."""
    if isinstance(family, str):
        if family.lower() not in (*FAMILIES, *FORMS):
            raise unknown("family", family, [*FAMILIES, *FORMS])
        return family.lower()
    if isinstance(family, type) and family in _KINDS:
        return _KINDS[family]
    known = chart_of(family).family
    return next(name for name in FAMILIES if FAMILIES[name] is known)


def family_class(family: Any) -> type[Lifetime]:
    """The class of a fit of `family`, which may be given by its name."""
    if not isinstance(family, str):
        return family
    name = family_name(family)
    return FAMILIES[name] if name in FAMILIES else FORMS[name].family


def fit_named(name: str, sample: Sample, shape: Any = None, mode: Any = None) -> Fit:
    if shape is not None and name != "weibull":
        raise InputError(f"a known shape is for the family weibull; got the family {name}")
    if mode is not None and name != "competing":
        raise InputError(f"mode is for the family competing; got the family {name}")
    if mode is not None:
        return fit_modes(sample, mode)
    if name in FORMS:
        return fit_flexible(name, sample)
    return fit_sample(chart_of(FAMILIES[name]) if shape is None else known_shape(shape), sample)
