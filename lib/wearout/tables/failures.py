"""Reading failure records: from a sheet, through its layout, to lifetimes or histories."""

from collections.abc import Sequence
from functools import partial
from typing import Any, TypeAlias, cast

from .._errors import InputError
from ._alike import check_lives
from ._asking import confirmed
from ._layouts import assign_layout
from ._load import fill_down
from ._meaning import Failures, interpret
from ._names import MAKES, MODES, NAMES, PARTS
from ._options import Reading, parse_options
from ._records import failure_rows
from ._results import HistoryTable, Lifetimes
from ._roles import recognised
from ._select import Selection, conditions, named, select, subject_of
from ._sheet import Field, Sheet
from ._spelling import spelt
from ._status import renews
from ._totals import Totals
from .question import Question

OPTIONS = (
    *("mode", "kind", "layout", "where", "failed", "running", "dates"),
    *("since", "opened", "until", "merge", "fitted", "part", "returns"),
    *("planned", "same", "machines", "has", "scrapped", "apart"),
    *("missing", "unwatched", "reversals"),
)
_FLAGS = ("--planned-cost", "--failure-cost")
Group: TypeAlias = tuple[str, Failures | InputError, tuple[float | None, ...] | None, Any]


def read_lifetimes(path: Any, reading: Reading = ()) -> Lifetimes:
    """Read lifetimes from a CSV, TSV or xlsx file, or a DataFrame.

    >>> data = read_lifetimes("data/examples/lifetimes.csv")
    >>> data.failures + data.censored, data.time_unit
    (60, 'hours')
    """
    if isinstance(found := read_lives_or_totals(path, reading), Totals):
        raise InputError(
            "totals of running time hold no ages, and this needs lifetimes. For their MTBF use "
            "wearout fit, and for spares the chapter forecasts"
        )
    return found


def read_lives_or_totals(path: Any, reading: Reading = ()) -> Lifetimes | Totals:
    return cast(Lifetimes | Totals, _read(path, reading, "lifetimes"))


def read_histories(path: Any, reading: Reading = ()) -> HistoryTable:
    """Read repair histories from a CSV, TSV or xlsx file, or a DataFrame.

    >>> data = read_histories("data/examples/repairs.csv")
    >>> len(set(data.unit)), data.time_unit
    (6, 'hours')
    """
    return cast(HistoryTable, _read(path, reading, "histories"))


def read_failures(path: Any, reading: Reading = ()) -> Failures:
    """Read lifetimes, repair histories or `Totals`, whichever the file holds.

    A note says which. Where the rows could be either, the reading option
    ``kind=lifetimes`` or ``kind=histories`` must say.
    """
    return _read(path, reading, "")


def read_groups(
    path: Any, by: str | Sequence[str], reading: Reading = ()
) -> dict[str, Failures | InputError]:
    """Read the records of each value in the column `by`, as ``where=COLUMN=VALUE`` would.

    With several columns, a group is named as "North / Seal". One that cannot be read has its
    error in place of its records, but a `Question` is raised for the whole file.

    >>> reading = ["layout=replacements", "since=2021-01-01", "until=2024-12-31"]
    >>> sorted(read_groups("data/examples/work-orders.csv", "Component", reading))[:2]
    ['Bearing', 'Belt']
    """
    return {group: data for group, data, *_ in read_priced(path, reading, by, ())}


def _read(path: Any, reading: Reading, wanted: str) -> Failures:
    read = partial(_groups, wanted, [], ())
    return cast(
        Failures, confirmed(path, reading, NAMES, read, *OPTIONS, recognise=recognised)[0][1]
    )


def read_priced(
    path: Any, reading: Reading, by: str | Sequence[str], costs: Sequence[str | float]
) -> list[Group]:
    """Each group's name, records, planned and failure cost, and a key to its alternatives.

    A cost may be a column, and is None for a group of which that gives none. Groups that share
    their key differ only in something such as a make or a site. The key is None if they differ
    in what they are, as components do.
    """
    by = list(filter(None, [by] if isinstance(by, str) else by))
    options = parse_options(reading, [*NAMES, *OPTIONS, "by"])
    if options["by"] and not by:
        raise InputError("by is no reading option: give the command --by COLUMN")
    read = partial(_groups, "", by, costs)
    return confirmed(path, options, NAMES, read, recognise=recognised)


def _groups(
    wanted: str, by: list[str], costs: Sequence[str | float], sheet: Sheet
) -> list[Group]:
    kept = conditions(sheet)
    columns = [sheet.find(header, "--by") for header in by + sheet.options.every("by")]
    priced = [
        sheet.find(x, f) for f, x in zip(_FLAGS, costs, strict=False) if isinstance(x, str)
    ]
    for column in columns + priced:
        column.reserved = True
    for column in columns:
        if not column.is_called(MODES):  # which survivors leave empty
            fill_down(column)
    assign_layout(sheet, wanted)
    whole, places = select(sheet, kept).part, list(dict.fromkeys(c.place for c in columns))
    cells = [spelt(whole.fields[place]) for place in places]
    found: list[Group] = []
    varied = [place for place in places if _names_alternatives(sheet.fields[place])][-1:]
    for group in dict.fromkeys(zip(*cells, strict=True)) or [()]:
        name = " / ".join(cell or "(empty)" for cell in group) if any(group) else ""
        try:
            chosen = select(sheet, kept | {p: [x] for p, x in zip(places, group, strict=True)})
            data = interpret(chosen, wanted)
            if isinstance(data, Lifetimes) and data.layout == "plain":
                check_lives(chosen.part, data)
            prices = tuple(_cost(chosen, costs, index) for index in range(len(costs)))
        except InputError as error:
            if not group or isinstance(error, Question):
                raise
            found.append((name, error, None, None))
            continue
        if name or not group or data.failures:  # rows that name no part may only close records
            rest = tuple(x for p, x in zip(places, group, strict=True) if p not in varied)
            found.append((name, data, prices or None, rest if varied and all(group) else None))
    return found


def _names_alternatives(column: Field) -> bool:
    """Whether its values could take each other's place, as makes can and components cannot."""
    together = "rows" if column.sheet.options["layout"] in ("replacements", "downtime") else ""
    parts = column.mentions(PARTS) and not column.mentions(MAKES)
    parts = parts or column in named(column.sheet, "part")
    return not parts and subject_of(column) not in ("failures", together)


def _cost(chosen: Selection, costs: Sequence[str | float], index: int) -> float | None:
    """A cost as given, or its column's mean. One column for both is split by the status."""
    if not isinstance(header := costs[index], str):
        return header
    sheet, both = chosen.part, costs[0] == costs[1]
    column, what = sheet.find(header, "a cost"), ("a planned replacement", "a failure")[index]
    amounts = column.numbers(blanks=True)
    column.refuse(amounts < 0, "is a negative cost")
    if (log := chosen.log) and (index or both):
        amounts = log.costs(column)[(log.failed == index) & chosen.fits[log.row]]
    elif both:
        event = failure_rows(sheet)
        amounts = amounts[event if index else ~event & renews(sheet)]
    if not (amounts := amounts[amounts > 0]).size:
        return None
    sheet.note(f"The cost of {what} is the mean of {amounts.size:,} in {column}.")
    return float(amounts.mean())
