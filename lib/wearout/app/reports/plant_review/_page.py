"""A review's pages: the plan, what has changed, and the records behind it."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.ticker import FuncFormatter

from .... import page
from ...._result import Advice, titled
from ...._text import bullets, label, listed, money, num, rounded, when
from ....decision.base import chance, share
from ....tables import HistoryTable
from .._study import header, show_list
from ._ahead import show_due, show_outlook, show_spares, show_work
from ._findings import remarks
from ._format import ROWS, Rows, amount, basis, day, limit, ranged, roughly, table
from ._previous import Since, count_interval
from ._review import LEVEL, YEAR, Item, Review

_BARS = 12
_FIELDS = {
    "present_interval": "present interval",
    "planned_cost": "cost of a planned change",
    "failure_cost": "cost of a failure",
}
_PRACTICES = {True: "the plan", False: "the old practice", None: "either"}


def show(review: Review, since: Since | None, results: dict[str, Any]) -> None:
    rows = [(item, results["components"][item.source.name]) for item in review.items]
    _show_chart(review)
    if review.judged:
        _show_plan(review, rows)
    if said := list(remarks(review)):
        page.say(bullets(said[:ROWS]))
    _export_plan(rows)
    if found := results["differences"]:
        show_list("Where a site or a make matters", [row["text"] for row in found[:_BARS]])
    if since:
        _show_since(since)
    if review.ahead:
        show_outlook(review, rows)
    if stocked := [(item, found) for item, found in rows if found["stock"]]:
        show_spares(review, stocked)
    if review.judged and review.ahead and review.records.closed:
        show_work(review, review.records.closed)
    elif review.judged:
        show_due(review)
    _show_records(review)
    show_list("Assumptions", _assumptions(review))


def _show_chart(review: Review) -> None:
    """Where the money goes; or without costs, where the failures are."""
    sizes = [(x, x.spend if review.priced else x.recorded) for x in review.items]
    bars = [(label(x.source.name), size or 0, (size or 0) - x.saving) for x, size in sizes]
    bars.sort(key=lambda bar: -bar[1])
    if len(rest := bars[_BARS - 1 :]) > 1:
        sums = sum(bar[1] for bar in rest), sum(bar[2] for bar in rest)
        bars[_BARS - 1 :] = [(f"{len(rest):,} others", *sums)]
    (names, now, then), places = zip(*bars, strict=True), np.arange(len(bars))
    ax = page.axes(height=1.0 + 0.27 * len(bars))
    if review.judged:
        ax.barh(places - 0.2, now, 0.4, color="0.72", label="present practice")
        ax.barh(places + 0.2, then, 0.4, label="the plan")
        ax.legend(loc="lower right")
    else:
        ax.barh(places, now, 0.6)
    ax.set_yticks(places, names)
    ax.set(ylim=(len(bars) - 0.4, -0.6), xlabel="Failures on record")
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: money(value)))
    ax.locator_params(axis="x", nbins=6)
    ax.grid(False, axis="y")
    caption = "Where the failures are."
    if review.priced:
        ax.set_xlabel(titled(f"Cost {label(basis(review), 50)}", review.records.currency))
        caption = "Where the money goes in the long run, on failures and planned changes."
    page.figure(caption, alt="Bars for each component, the largest first.")


def _show_plan(review: Review, rows: Rows) -> None:
    unit, lines = review.records.unit, []
    for item, found in rows:
        changed, lives = found["chance_cheaper"] is not None, item.posterior
        saving = found["saving"] if changed and item.scale else None
        early = lives and item.interval < math.inf and share(1 - lives.survival(item.interval))
        line = {
            "Component": item.source.name,
            "Action": found["action"] if item.is_settled else "not judged",
            header("Now", unit): limit(item.present),
            header("Plan", unit): limit(item.interval),
            f"Saves {basis(review)}": ranged(saving, found["saving_interval"], roughly),
            "Chance of a saving": chance(found["chance_cheaper"]) if changed else "",
            "Fail first": early or "",
        }
        lines.append(line)
    page.heading("The plan")
    caption = (
        f"The age at which to change each part, and the saving with its {LEVEL:.0%} interval."
    )
    if any(line["Fail first"] for line in lines):
        caption += " The last column is the share of parts that will fail before their change."
    table(lines, caption)


def _export_plan(rows: Rows) -> None:
    def short(value: Any) -> Any:
        return rounded(value, 4) if isinstance(value, float) else value

    columns: dict[str, list[Any]] = {"component": [item.source.name for item, _ in rows]}
    for name in rows[0][1]:
        values = [found[name] for _, found in rows]
        if name.endswith("_interval") and name != "present_interval":
            for i, end in enumerate(("low", "high")):
                ends = [None if x is None else short(x[i]) for x in values]
                columns[name.replace("interval", end)] = ends
        else:
            columns[name] = list(map(short, values))
    page.export("plan.csv", columns)


def _show_since(since: Since) -> None:
    page.heading(f"Since the review of {day(since.day)}")
    changes = [
        f"{item.source.name}: from {limit(then)} to {limit(item.interval)} (days)."
        if then
        else f"{item.source.name} is new in this review."
        for item, then in since.changed
    ]
    page.say(bullets(changes or ["No advised interval has changed."]))
    lines = [
        {
            "Component": row.item.source.name,
            "Planned changes followed": _PRACTICES[row.followed],
            "Failures forecast": ranged(row.mean, count_interval(row.mean, row.variance)),
            "Failures since": row.failures,
        }
        for row in since.rows
    ]
    if lines:
        caption = f"""The {num(since.days)} days after that review, with {LEVEL:.0%} intervals.
            Each forecast is the one for the practice that was followed. One count in ten may
            fall outside its interval by chance."""
        table(lines, caption)


def _life(item: Item, unit: str) -> dict[str, str]:
    wear = b10 = finding = ""
    if found := item.posterior:
        wear = "yes" if found.wear > 0.95 else "no" if found.wear < 0.25 else "unclear"
        b10 = when(rounded(found.quantile(0.1), 2))
    elif repairs := getattr(item.advice, "posterior", None):
        finding = repairs.summary(unit)[0]
    elif isinstance(item.advice, Advice):
        finding = item.advice.headline
    return {"Shows wear": wear, header("B10 life", unit): b10, "Finding": finding}


def _billed(item: Item, review: Review) -> str:
    opened, closed, jobs = review.records.opened, review.records.closed, item.source.jobs
    if not (jobs and opened and closed and (paid := np.nansum(jobs.cost))):
        return ""
    return amount(YEAR * paid / max((closed - opened).days - jobs.missing, 1))


def _show_records(review: Review) -> None:
    lines = [
        {
            "Component": item.source.name,
            "In service": len(item.outlook.names) if item.outlook else None,
            "Failures": item.recorded,
            **_life(item, review.records.unit),
            "One planned change": amount(item.source.part.planned_cost, 4),
            "One failure": amount(item.source.part.failure_cost, 4),
            f"Cost {basis(review)}": amount(item.spend),
            "Bills a year": _billed(item, review),
        }
        for item in review.items
    ]
    page.heading("What the records show")
    caption = "Each component's records."
    if any(item.posterior for item in review.items):
        caption += " One part in ten fails by its B10 life."
    if any(line["Bills a year"] for line in lines):
        caption += " The log's own bills are a check on the cost that the fit gives."
    table(lines, caption)
    sources = [item.source for item in review.items]
    notes = [
        f"The {words} was taken from the records for {listed(names)}."
        for field, words in _FIELDS.items()
        if (names := [source.name for source in sources if field in source.borrowed])
    ]
    if none := listed(x.name for x in sources if x.part.present_interval is None):
        notes.append(f"No present interval is given, or shown by the records, for {none}.")
    page.say(bullets([*notes, *review.records.notes]))


def _assumptions(review: Review) -> Iterator[str]:
    yield """Each cost is the whole cost of a job, with the part and the lost production. Work
        that renews nothing, such as greasing, is in no figure here."""
    yield """A replacement is as good as new, parts fail independently, and the machines will
        run as they have. The intervals allow for limited records and for chance, not for wrong
        costs."""
    if review.ahead and review.judged:
        yield "The budget assumes that the plan starts at once, and that its jobs are on time."
    if any(isinstance(x.source.table, HistoryTable) and x.saving for x in review.items):
        yield """Where a repaired machine has no age limit, its saving counts from replacing it
            at the oldest age on record."""
    if review.stops is not None:
        text = "Planned work waits for the stops, whose calendar is taken to repeat."
        free = (x for x, outlook in review.ahead if outlook.stops is None)
        if between := listed(x.source.name for x in free if x.interval < math.inf):
            text += f" That leaves out {between}, now changed more often than that."
        yield text
    yield """The aim is the lowest cost. Never stretch or drop a task that safety or law
        requires."""
