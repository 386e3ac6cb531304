"""Which layout a table of failures has. It is asked, unless an option or the table says."""

from itertools import product

import numpy as np

from .._errors import InputError
from .._text import listed
from ._cohorts import holds_months, periods
from ._hints import likely_units
from ._layout_roles import (
    DURATIONS,
    RENEWALS,
    SIZES,
    STOPS,
    TOTALS,
    assign_inspected,
    assign_warranty,
    counts_failures,
    is_inspected,
    is_time,
)
from ._logs import are_even, read_rows
from ._names import (
    NAMES,
    PARTS,
    RETURNS,
    SHIPPED,
)
from ._records import greatest, least
from ._reversals import as_reversals
from ._roles import ROLE_NAMES, assign_roles, claim_status, claim_unit
from ._schema import assign, confirm_unused, numbers
from ._select import conditions, select
from ._sheet import Field, Sheet
from ._status import status_kind
from ._status_words import word
from ._unused import confirm_rows
from ._values import to_month
from ._words import keys, quoted
from .question import Choice

_MEANINGS = {
    "replacements": "each row is an order that renews a part on a machine",
    "downtime": "each row is a stop of a machine, and gives the length of a repair",
    "inspected": "each row is a group that was inspected once, with the number found failed",
    "totals": "each row has a total running time, and the failures in it",
    "plain": "each row is a life or a failure",
    "warranty": "the table counts the returns from batches of known size",
}
_COUNTED = keys("failures, number of failures, no of failures")


def assign_layout(sheet: Sheet, wanted: str) -> None:
    """Give the columns their roles in the table's layout."""
    kind, layout = sheet.options["kind"], sheet.options["layout"]
    if kind and wanted and kind != wanted:
        raise InputError(f"the reading option kind={kind} cannot be used: {wanted} are needed")
    if "histories" in (kind, wanted) and layout not in ("", "plain", "downtime"):
        raise InputError(f"the reading option layout={layout} gives no histories")
    if not layout and wanted != "histories" and (layout := _sure_layout(sheet)):
        sheet.options.given["layout"] = [layout]
        sheet.note(
            f"Taken as the layout {layout}: {_MEANINGS[layout]}. If {_MEANINGS['plain']}, add "
            "the reading option layout=plain."
        )
    if layout in ("", "plain"):
        assign_plain(sheet, kind or wanted)
        return
    sheet.claim_named(NAMES)
    if layout == "totals":
        assign(sheet, TOTALS)
    elif layout == "inspected":
        assign_inspected(sheet)
    elif layout == "warranty":
        assign_warranty(sheet)
    else:
        assign(sheet, STOPS if layout == "downtime" else RENEWALS)
        claim_status(sheet, loose=True)
        claim_unit(sheet, "histories")
        kept = _kept(sheet)
        # First, or such a column would pass for a status.
        confirm_unused(
            kept.unexplained(), as_reversals if layout == "replacements" else _as_undated
        )
        confirm_rows(kept)


def _as_undated(column: Field) -> list[Choice]:
    """Words that mark just the rows with no start, which are then no stops."""
    dated = column.sheet["start"].filled
    cells = [*dict.fromkeys(column.cells[~dated].tolist())]
    if (
        not 0 < len(cells) < min(4, int((~dated).sum()))
        or np.isin(cells, column.cells[dated]).any()
    ):
        return []
    meaning = f"the rows with {listed(map(quoted, cells))}, which have no start, are no stops"
    return [Choice(meaning, [f"where={column.handle}!={word(x)}" for x in cells], odds=1)]


def assign_plain(sheet: Sheet, kind: str) -> None:
    """Give the columns their roles, unless the table seems to have another layout."""
    if not sheet.options["layout"] and (likely := _like_counts(sheet) or _like_stops(sheet)):
        layouts = likely | {"plain": likely.get("plain", 0)}
        choices = [Choice(_MEANINGS[x], [f"layout={x}"], odds=y) for x, y in layouts.items()]
        raise sheet.ask("layout", "The rows of this table may not be lives", *choices)
    assign_roles(sheet)
    claim_unit(sheet, kind)
    opened = sheet.options["opened"] and sheet.options["kind"] != "lifetimes"
    if "end" in sheet and not ("start" in sheet or sheet.options["since"] or opened):
        renewed = any(c.mentions(PARTS) for c in sheet.fields) or _fails_evenly(sheet)
        raise sheet.ask(
            "layout",
            f"The {sheet['end']} dates the rows, but nothing says when units were new",
            Choice(_MEANINGS["replacements"], ["layout=replacements"], odds=renewed),
            Choice(
                "machines that were new on that day were repaired",
                ["kind=histories"],
                ["since=DATE"],
            ),
            Choice("they were repaired, but their ages are unknown", blanks=["opened=DATE"]),
            Choice("each row is a life, from its own date", blanks=["start=COLUMN"]),
        )
    kept = _kept(sheet)
    confirm_rows(kept)
    sheet.used |= {role: sheet.fields[column.place] for role, column in kept.used.items()}


def _fails_evenly(sheet: Sheet) -> bool:
    """Whether each machine's rows come more evenly than at random, as renewals do."""
    some = sheet.take(slice(2000))
    some.claim("unit", list(filter(None, [likely_units(some)])))
    try:
        return are_even(read_rows(some).gaps())
    except InputError:
        return False


def _kept(sheet: Sheet) -> Sheet:
    """The rows that the options keep."""
    return sheet if sheet.lacks("where", "reversals") else select(sheet, conditions(sheet)).part


def _is_directed(sheet: Sheet) -> bool:
    """Whether the options already say how the rows are to be read."""
    return not sheet.lacks("time", "end", "event", "count", "gap", "kind")


def _is_chart(sheet: Sheet) -> bool:
    """Whether months label both the rows and the columns, as in a Nevada chart."""
    across = [column for column in periods(sheet) if to_month(column.header)]
    return len(across) > 1 and any(map(holds_months, sheet.spare()))


def _lone_total(sheet: Sheet) -> list[Field]:
    """The smaller number, in a table of one row with two."""
    both = sheet.holding("numbers")
    return [min(both, key=lambda c: c.peek[0])] if len(sheet.rows) == 1 == len(both) - 1 else []


def _sure_layout(sheet: Sheet) -> str:
    """A Nevada chart with the numbers shipped needs no option, nor one row of many failures."""
    if _is_directed(sheet):
        return ""
    chart = sheet.called(SHIPPED) and _is_chart(sheet)
    total = any(c.is_called({"failures"}) and c.peek[0] > 1 for c in _lone_total(sheet))
    return "warranty" if chart else "totals" if total else ""


def _like_counts(sheet: Sheet) -> dict[str, float]:
    """The layouts that count failures and may be this table's, with their odds."""
    if sheet.options["event"] or sheet.options["censored"]:
        return {}
    if any(
        c.whole and (c.is_called({"failures"}) or not c.is_called(ROLE_NAMES))
        for c in _lone_total(sheet)
    ):
        return {"totals": 1}
    if not any(map(status_kind, sheet.called(NAMES["event"] | NAMES["censored"]))):
        if _is_chart(sheet) or _has_periods(sheet):
            return {"warranty": 1}
        return _like_groups(sheet, flagged=False)
    return _like_groups(sheet, flagged=True) or _like_few_failures(sheet)


def _has_periods(sheet: Sheet) -> bool:
    """Whether numbered columns hold counts, beside a size that none exceeds, and no ages."""
    across, others = periods(sheet), sheet.holding("numbers")
    sized = any(not any((x.peek > c.peek).any() for x in across) for c in {*others} - {*across})
    counts = len(across) > 2 - bool(sheet.called(SHIPPED)) and all(
        c.whole for c in across if c.sample
    )
    return sized and counts and sheet.lacks("time") and not sheet.called("time")


def _like_groups(sheet: Sheet, *, flagged: bool) -> dict[str, float]:
    """The layouts that have a size, and failures within it. Some column may be `flagged`."""
    numeric = sheet.holding("numbers")
    for size in (c for c in numeric if c.is_called(SIZES) or is_inspected(c)):
        within = [c for c in numeric if c != size and not (c.peek > size.peek).any()]
        failures, inspected = list(filter(counts_failures, within)), is_inspected(size)
        if not (inspected and (size.peek > 1).any()):  # 0 and 1 may then be counts, not flags
            failures = [
                c for c in failures if (c.peek > 1).any() and not (flagged or c.counts_up)
            ]
        if failures and (size.is_called(SHIPPED) or (sheet.called(RETURNS) and not inspected)):
            return {"warranty": 1}
        if failures and not sheet.called("censored"):
            # Inspections are listed in order of age.
            unsorted = any((np.diff(c.peek) < 0).any() for c in numeric if is_time(c))
            summed = any(c.mentions({"total", "unit"}) for c in numeric if is_time(c))
            return {"totals": 1 + 2 * (unsorted or summed), "inspected": 2}
    return {}


def _like_few_failures(sheet: Sheet) -> dict[str, float]:
    """Totals may have only the counts 0 and 1. A test, unlike them, ends with its survivors."""
    if sheet.called(NAMES["count"] | NAMES["censored"]) or sheet.options["kind"]:
        return {}
    for column, age in product(
        sheet.called(_COUNTED), filter(is_time, sheet.holding("numbers"))
    ):
        some, none = (age.peek[column.peek == x] for x in (1, 0))
        if some.max(initial=-np.inf) > none.min(initial=np.inf):
            return {"totals": 1, "plain": 1}
    return {}


def _like_stops(sheet: Sheet) -> dict[str, float]:
    """The layouts of a log, if a machine's rows span little of its time."""
    if not (dated := sheet.holding("dates")):
        return {}
    # Work orders have one date, and a column of parts or of hours worked.
    aged = list(filter(numbers, sheet.called(NAMES["time"] - DURATIONS)))
    orders = len(dated) == 1 and (aged or any(c.mentions(PARTS) for c in sheet.fields))
    layouts = {"replacements": 1.0 + 2 * bool(orders), "downtime": 2}
    if len(dated) == 1 and sheet.called({"duration"}) and not (_is_directed(sheet) or aged):
        return layouts
    some = sheet.take(slice(2000))
    some.claim("unit", some.called("unit")[-1:] or list(filter(None, [likely_units(some)])))
    try:
        assign(some, STOPS)
        rows = read_rows(some, stops=True)
    except InputError:
        return {}
    lengths = (rows.clock - rows.began)[np.isfinite(rows.clock - rows.began)]
    spans = greatest(rows.owner, rows.clock) - least(rows.owner, rows.began)
    lost, uptime = lengths.sum(), spans.clip(0).sum() - lengths.sum()
    aged = [column for column in aged if some.fields[column.place] in some.free()]
    if len(lengths) < 4 or (aged and "end" not in some) or (lengths < 0).any():
        return {}
    named = "end" in some or some["time"].is_called(DURATIONS)
    if not (named or orders):  # hours may be those of labour
        layouts["downtime"] = 1
    often = len(lengths) >= 2 * len(rows.names)
    # A status speaks for lives, unless the same machines come again and again.
    status = sheet.called(NAMES["event"] | NAMES["censored"]) and not (often and "unit" in some)
    clear = lost < uptime / 20 and named and often and not aged
    brief = lost < uptime / (4 if named else 20) and np.median(lengths) < 10  # days
    return layouts if clear or (brief and not (status or _is_directed(sheet))) else {}
