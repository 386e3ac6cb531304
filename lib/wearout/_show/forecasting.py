"""The words, figures and tables of forecasts."""

from typing import Any

import numpy as np

from .._standards import FEW_FAILURES
from .._text import num, percent, when
from ..forecasting import Count, Forecast
from .common import canvas, frame, titled
from .diagnosis import title
from .systems import count

# The share of a forecast that may lie past the records before it is pointed out.
_NOTABLE = 0.1


def _span(ends: tuple[int, int]) -> str:
    return f"{ends[0]:,} to {ends[1]:,}"


def _time(time: float, unit: str) -> str:
    singular = unit.removesuffix("s") if time == 1 else unit
    return when(time, singular or "units of time")


def describe_count(number: Count) -> tuple[str, ...]:
    about = f"Expect {num(number.expected, 3)}"
    return (f"{about}, with a 90% prediction interval of {_span(number.interval())}.",)


def count_table(number: Count) -> Any:
    k = np.unique(np.linspace(number.ppf(0.001), number.ppf(0.999), 200).round().astype(int))
    below = number.cdf(k)
    return frame({"number": k, "chance": below - number.cdf(k - 1), "cumulative": below})


def plot_count(number: Count, ax: Any) -> Any:
    ax, rows = canvas(ax), count_table(number)
    ax.fill_between(rows["number"], rows["chance"], step="mid", alpha=0.6)
    ax.set(xlabel="Number", ylabel="Chance")
    ax.locator_params(axis="x", integer=True)
    return ax


def describe(found: Forecast, unit: str) -> tuple[str, ...]:
    running, live = round(found.counts.sum()), found.ages < found.age_limit
    if not running:
        return (
            "No unit in these records is still running, so there is no failure to forecast.",
            "Add a row for each unit in service, with its present age. Without them the fitted "
            "lives are also too short.",
        )
    if not live.any():
        limit = _time(found.age_limit, unit)
        return (f"Every running unit has reached {limit}, past which no failure is counted.",)
    limited = f", before the age of {_time(found.age_limit, unit)}"
    level = f"{num(100 * found.level)}%"
    sentences = [
        f"{'As a rough guide only, expect' if found.rough else 'Expect'} "
        f"{num(found.failures.expected, 3)} of the {count(running, 'unit')} now running to "
        f"fail in the next {_time(found.horizon, unit)}"
        f"{limited if found.age_limit < np.inf else ''}; the {level} prediction interval is "
        f"{_span(found.interval)}.",
        f"The interval allows for chance, and for the error of {_model(found)} to "
        f"{count(found.fit.failures, 'failure')}. Taking the fit as exact would give "
        f"{_span(found._within(found.horizon, found.fit.model).interval(found.level))}.",
    ]
    if found.fit.failures == 1 and (assumed := _assumed(found)):
        return (
            "One failure is too few for a forecast, unless you give a shape that is known from "
            "like parts.",
            f"For the {count(running, 'unit')} now running, over the next "
            f"{_time(found.horizon, unit)}, {assumed}.",
            f"Do not plan on the fit alone, which expects {num(found.failures.expected, 3)} "
            f"({_span(found.interval)}).",
        )
    risks = found.risks[live]
    if risks[0] <= risks[-1] * (1 + 1e-6):
        return *sentences, f"Every unit at risk has the same chance, {_chance(risks[0])}."
    first = f" ({found.names[0]})" if _named_alone(found) else ""
    spread = (
        f"the risk is highest, {_chance(risks[0])}, at the age of {_time(found.ages[0], unit)}"
        f"{first}, and lowest, {_chance(risks[-1])}, at {num(found.ages[live][-1])}"
    )
    if found.ages[live].max() + found.horizon > found.age_limit:
        spread += "; the oldest have less time left before the age limit"
    if found._order_chance < 0.95:
        return (
            *sentences,
            f"The records cannot say which will fail first. By the fit, {spread}.",
        )
    return *sentences, f"{spread[0].upper()}{spread[1:]}."


def _named_alone(found: Forecast) -> bool:
    return isinstance(found.names[0], str) and (found.ages == found.ages[0]).sum() == 1


def _assumed(found: Forecast) -> str:
    """What assumed shapes give, where the records cannot fix one; else nothing."""
    spans = [_span(number.interval(found.level)) for number in found._by_shape.values()]
    words = "a Weibull shape of 1 (no wear) gives {} failures, and one of 3 (strong wear) {}"
    return words.format(*spans) if spans else ""


def _chance(risk: float) -> str:
    return f"{num(100 * risk, 3)}%" if risk >= 1e-5 else "under 0.001%"


def _model(found: Forecast) -> str:
    if (shape := found.fit._known_shape) is not None:
        return f"the Weibull fit, with an assumed shape of {num(shape)},"
    return f"the {title(found.family)} fit"


def doubts(found: Forecast, unit: str) -> tuple[str, ...]:
    if not (found.ages < found.age_limit).any():
        return ()
    checks, sentences = found._found, []
    if checks.rejected:
        best, p = checks.ranking[0], checks.p_value or 0
        size = f"= {num(p, 2)}" if p >= 0.001 else "< 0.001"
        better = best.fit is not None and best.fit._age_aic < found.fit._age_aic - 2
        sentences.append(
            f"The {title(found.family)} model does not fit these records (p {size}), so the "
            "true number may lie well outside the interval. "
            + (
                "Another model fits better: try the family auto."
                if better and not checks.automatic
                else "Look for batches, sites or causes that should be forecast apart."
            )
        )
    elif found.fit.failures < FEW_FAILURES:
        advice = " Plan on the interval, not on the expected number."
        if assumed := _assumed(found):
            advice = f" Give a shape if like parts have shown one: {assumed}."
        if not assumed or found.fit.failures > 1:  # else the headline says it
            few = count(found.fit.failures, "failure")
            sentences.append(f"With only {few} the model cannot be checked.{advice}")
    elif checks.p_value is None:
        sentences.append("The failures are too coarsely dated for the model to be checked.")
    if found.beyond > _NOTABLE:
        sentences.append(
            f"Of the expected failures, {percent(found.beyond, 0)} come after the age of "
            f"{when(checks.supported_to, unit)}, which no unit has yet passed. Wear that "
            "starts later would not show in the interval. A shorter horizon is safer."
        )
    low, high = found.interval
    for name, rival in found.rivals.items():
        ends = rival.interval(found.level)
        if max(low - ends[0], ends[1] - high) > max(1, (high - low) / 4):
            sentences.append(
                f"The {title(name)} model is plausible too, and gives {_span(ends)}."
            )
    return tuple(sentences)


def plot(found: Forecast, ax: Any, unit: str) -> Any:
    ax, times = canvas(ax), np.linspace(0, found.horizon, 7)
    steps = [found._within(time, found.fit) for time in times[1:-1]] + [found.failures]
    low, high = np.transpose([(0, 0), *(step.interval(found.level) for step in steps)])
    ax.plot(times, [0, *(step.expected for step in steps)], label="expected")
    label = f"{num(100 * found.level)}% prediction interval"
    ax.fill_between(times, low, high, alpha=0.2, linewidth=0, label=label)
    ax.set(xlabel=titled("Running time from now", unit), ylabel="Failures so far")
    ax.set(xlim=(0, found.horizon), ylim=(0, 1.05 * max(high[-1], steps[-1].expected, 1)))
    ax.locator_params(axis="y", integer=True)
    ax.legend(loc="upper left")
    return ax
