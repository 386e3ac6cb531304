"""Which layout a table of failures has, and the roles of its columns in each."""

import numpy as np

from .._errors import InputError
from .._text import listed
from ._cohorts import holds_months, is_cumulative, periods
from ._hints import likely_units
from ._logs import read_rows
from ._names import (
    FAILURES,
    INSPECTED,
    NAMES,
    PARTS,
    RETURNS,
    SHIPPED,
    is_other_thing,
    is_other_time,
    sounds_like_age,
)
from ._records import greatest, least
from ._reversals import as_reversals
from ._roles import ROLE_NAMES, assign_roles, claim_status, claim_unit
from ._schema import Role, assign, confirm_unused, dates, numbers
from ._select import conditions, select
from ._sheet import Field, Sheet
from ._status import status_kind
from ._unused import confirm_rows
from ._values import to_month
from ._words import HOURS, keys
from .question import Choice

_MEANINGS = {
    "replacements": "each row is an order that renews a part on a machine",
    "downtime": "each row is a stop of a machine, and gives the length of a repair",
    "inspected": "each row is a group that was inspected once, with the number found failed",
    "totals": "each row has a total running time, and the failures in it",
    "plain": "each row is a life or a failure",
    "warranty": "the table counts the returns from batches of known size",
}
_SIZES = INSPECTED | SHIPPED | NAMES["count"] | keys("units, total, size")
_DURATIONS = keys("duration, downtime, down time, repair time, time to repair, ttr, outage")


def _counts_failures(column: Field) -> bool:
    return bool(FAILURES.search(column.header.lower())) and column.whole


def _is_inspected(column: Field) -> bool:
    return column.is_called(INSPECTED) or (column.mentions(INSPECTED) and not _is_time(column))


def _is_time(column: Field) -> bool:
    return sounds_like_age(column.header, strictly=False)


def _is_first_date(column: Field) -> bool:
    """Whether it is the earlier of two columns of dates or months."""
    both = [c for c in column.sheet.spare() if dates(c) or holds_months(c)]
    times = [c.rough() if dates(c) else np.array([*map(to_month, c.head)], float) for c in both]
    return len(both) == 2 and column == both[int(np.nansum(times[0] - times[1]) > 0)]


def _is_last_date(column: Field) -> bool:
    return "start" in column.sheet and (column.holds == "dates" or holds_months(column))


def _is_timed(column: Field) -> bool:
    return column.unit in HOURS and not column.reserved


_SIZE = Role("count", "the number of units in each group", _SIZES, numbers, needed=True)
_SIZE_FIRST = _SIZE._replace(
    known=lambda c: _is_inspected(c) or c.is_called(SHIPPED), needed=False
)
_FAILED = Role("event", "the numbers that failed", _counts_failures, numbers, True, size=-1)
_AGED = (
    Role("event", _FAILED.means, lambda c: _counts_failures(c) and not is_cumulative(c)),
    _FAILED,
    Role("time", "the groups' ages", _is_time, numbers, unless=["start"]),
    Role("start", "the dates on which groups were new", _is_first_date, unless=["time"]),
    Role("end", "the dates of the failures", _is_last_date, unless=["time"]),
    Role("time", "the groups' ages", holds=numbers, needed=True, sole=True, unless=["end"]),
)
_TOTALS = (
    _FAILED._replace(known=lambda c: _counts_failures(c) and not _is_time(c)),
    Role(
        "time",
        "the total running times",
        lambda c: (_is_time(c) or c.mentions({"exposure"})) and not is_other_time(c.header),
        lambda c: numbers(c) and not is_other_thing(c),
        needed=True,
        sole=True,
    ),
)
_WORK = Role("end", "the date of the work", dates, unless=["time"], size=1)
_METER = Role("time", "the meter readings", NAMES["time"], numbers, unless=["end"])
_RENEWALS = (
    _WORK._replace(known=lambda c: c.sheet.holding("dates") == [c]),
    Role("start", "the day on which each machine was new", NAMES["start"], dates),
    _WORK,
    _METER._replace(known=lambda c: c.mentions({"meter"})),
    _METER._replace(needed=True),
)
_STOP = Role("start", "the start of each stop", NAMES["start"], dates, size=-1)
_STOPS = (
    _STOP,
    _STOP._replace(known=lambda c: c.sheet.holding("dates") == [c] or _is_first_date(c)),
    _STOP._replace(needed=True),
    Role("end", "the end of each stop", dates, unless=["time"], size=1),
    Role("time", "the length of each stop", _DURATIONS, unless=["end"]),
    Role("time", "the length of each stop", _is_timed, numbers, True, unless=["end"]),
)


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
        assign(sheet, _TOTALS)
    elif layout == "inspected":
        assign(
            sheet, [_SIZE_FIRST, _SIZE, *_AGED] if sheet.lacks("count", "censored") else _AGED
        )
    elif layout == "warranty":
        _assign_warranty(sheet)
    else:
        assign(sheet, _STOPS if layout == "downtime" else _RENEWALS)
        claim_status(sheet, loose=True)
        claim_unit(sheet, "histories")
        kept = _kept(sheet)
        if layout == "replacements":  # first, or the reversals would pass for a status
            confirm_unused(kept.unexplained(), as_reversals)
        confirm_rows(kept)


def _assign_warranty(sheet: Sheet) -> None:
    labelled = len(periods(sheet)) < 2 and any(map(_counts_failures, sheet.spare()))
    long = labelled or "event" in sheet
    beside = _SIZE._replace(holds=lambda c: numbers(c) and c not in periods(sheet), size=1)
    assign(sheet, [_SIZE_FIRST, _SIZE._replace(needed=False, size=1), beside, *_AGED * long])
    if long and "start" not in sheet:  # some column names the batches
        spare = sheet.spare()
        labels = [c for c in spare if c.is_called(RETURNS)]
        labels += [c for c in spare if not c.whole or c.numbers_rows] + spare
        sheet.claim("unit", labels[:1])


def assign_plain(sheet: Sheet, kind: str) -> None:
    """Give the columns their roles, unless the table seems to have another layout."""
    if not sheet.options["layout"] and (likely := _like_counts(sheet) or _like_stops(sheet)):
        layouts = likely | {"plain": 0}
        choices = [Choice(_MEANINGS[x], [f"layout={x}"], odds=y) for x, y in layouts.items()]
        first = listed((x for x in likely if likely[x] == max(likely.values())), joint="or")
        raise sheet.ask("layout", f"This looks like the layout {first}", *choices)
    assign_roles(sheet)
    claim_unit(sheet, kind)
    opened = sheet.options["opened"] and sheet.options["kind"] != "lifetimes"
    if "end" in sheet and not ("start" in sheet or sheet.options["since"] or opened):
        renewed = any(c.mentions(PARTS) for c in sheet.fields) or not _crowds(sheet["end"])
        raise sheet.ask(
            "layout",
            f"The {sheet['end']} dates the rows, but nothing says when units were new",
            Choice(
                _MEANINGS["replacements"],
                ["layout=replacements"],
                odds=renewed,
            ),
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


def _crowds(column: Field) -> bool:
    """Whether dates come ever closer, by Laplace's test, as failures of aging machines do."""
    days = np.sort(column.rough(column.sample))
    days = days[np.isfinite(days)]
    late = days[1:-1] - days[0] - np.ptp(days) / 2 if len(days) > 5 else np.zeros(1)
    return bool(late.any() and late.sum() > 2 * np.ptp(days) * np.sqrt(len(late) / 12))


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
    numeric = sheet.holding("numbers")
    flagged = any(map(status_kind, sheet.called(NAMES["event"] | NAMES["censored"])))
    if sheet.options["event"] or sheet.options["censored"]:
        return {}
    if any(
        c.whole and (c.is_called({"failures"}) or not c.is_called(ROLE_NAMES))
        for c in _lone_total(sheet)
    ):
        return {"totals": 1}
    across = periods(sheet)
    sizes = [
        c
        for c in numeric
        if c not in across and not any((x.peek > c.peek).any() for x in across)
    ]
    wide = (
        sizes
        and len(across) > 2 - bool(sheet.called(SHIPPED))
        and all(c.whole or not c.sample for c in across)
    )
    if not flagged and (
        _is_chart(sheet) or (wide and not sheet.called("time") and sheet.lacks("time"))
    ):
        return {"warranty": 1}
    for size in [
        column for column in numeric if column.is_called(_SIZES) or _is_inspected(column)
    ]:
        within = [c for c in numeric if c != size and not (c.peek > size.peek).any()]
        failures, inspected = list(filter(_counts_failures, within)), _is_inspected(size)
        if not (inspected and (size.peek > 1).any()):  # 0 and 1 may then be counts, not flags
            failures = [
                c for c in failures if (c.peek > 1).any() and not (flagged or c.counts_up)
            ]
        if failures and (size.is_called(SHIPPED) or (sheet.called(RETURNS) and not inspected)):
            return {"warranty": 1}
        if failures and not sheet.called("censored"):
            # Inspections are listed in order of age.
            unsorted = any((np.diff(c.peek) < 0).any() for c in numeric if _is_time(c))
            summed = any(c.mentions({"total", "unit"}) for c in numeric if _is_time(c))
            return {"totals": 1 + 2 * (unsorted or summed), "inspected": 2}
    return {}


def _like_stops(sheet: Sheet) -> dict[str, float]:
    """The layouts of a log, if a machine's rows span little of its time."""
    if not (dated := sheet.holding("dates")):
        return {}
    # Work orders have one date, and a column of parts or of hours worked.
    aged = list(filter(numbers, sheet.called(NAMES["time"] - _DURATIONS)))
    orders = len(dated) == 1 and (aged or any(c.mentions(PARTS) for c in sheet.fields))
    layouts = {"replacements": 1.0 + 2 * bool(orders), "downtime": 2}
    if len(dated) == 1 and sheet.called({"duration"}) and not (_is_directed(sheet) or aged):
        return layouts
    some = sheet.take(slice(2000))
    some.claim("unit", some.called("unit")[-1:] or list(filter(None, [likely_units(some)])))
    try:
        assign(some, _STOPS)
        rows = read_rows(some, stops=True)
    except InputError:
        return {}
    lengths = (rows.clock - rows.began)[np.isfinite(rows.clock - rows.began)]
    spans = greatest(rows.owner, rows.clock) - least(rows.owner, rows.began)
    lost, uptime = lengths.sum(), spans.clip(0).sum() - lengths.sum()
    aged = [column for column in aged if some.fields[column.place] in some.free()]
    if len(lengths) < 4 or (aged and "end" not in some) or (lengths < 0).any():
        return {}
    named = "end" in some or some["time"].is_called(_DURATIONS)
    if not (named or orders):  # hours may be those of labour
        layouts["downtime"] = 1
    often = len(lengths) >= 2 * len(rows.names)
    # A status speaks for lives, unless the same machines come again and again.
    status = sheet.called(NAMES["event"] | NAMES["censored"]) and not (often and "unit" in some)
    clear = lost < uptime / 20 and named and often and not aged
    brief = lost < uptime / (4 if named else 20) and np.median(lengths) < 10  # days
    return layouts if clear or (brief and not (status or _is_directed(sheet))) else {}
