"""A table of readings of wear."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._errors import InputError
from ._cells.options import Reading, parse_options
from ._dated import _dates
from ._table import Column, Table, naming, read_table

_UNITS = """id, unit id, unit no, name, serial, serial no, serial number, asset, asset id,
machine, equipment, item, part, component, tag, specimen, sample, path, device, location,
point, pump, pipe, cml, tml"""
_TIMES = """age, t, hours, days, weeks, months, years, cycles, km, miles, mileage, odometer,
distance, operating hours, running hours, run hours, hours run, service hours, operating time,
runtime"""
_LEVELS = """wear, reading, value, measurement, degradation, condition, thickness,
wall thickness, wall, depth, wear depth, tread depth, tread, crack, crack length, crack size,
length, rel length, vibration, corrosion, wall loss, clearance, capacity"""
_DATES = "date, inspection date, reading date, inspected, timestamp"


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def _columns(times: str) -> list[Column]:
    return [
        Column("unit", _names(_UNITS), kind="text"),
        Column("time", _names(times), kind="text", required=False),
        Column("level", _names(_LEVELS), blanks=True),
    ]


def read_wear(path: Any, reading: Reading = ()) -> Table:
    """Read the columns ``unit``, ``time`` and ``level``, leaving out rows with no level.

    Without a time, a column ``date`` gives it, as days since the start of the calendar.

    >>> read_wear("data/examples/readings.csv").units["time"]
    'hours'
    """
    options = parse_options(reading, ["unit", "time", "level", "dates"])
    general = [f"{k}={v}" for k in options.given if k != "dates" for v in options.every(k)]
    table = read_table(path, _columns(_TIMES), general)
    if "time" not in table:
        table = read_table(path, _columns(f"{_TIMES}, {_DATES}"), general)
    sheet, read = replace(table._sheet, options=options), ~np.isnan(table["level"])
    with naming(table._name):
        if "time" not in table:
            raise InputError(
                f"no column is called time, age or date. {sheet.listing()}. Add the reading "
                "option time=COLUMN"
            )
        if not read.any():
            raise InputError("no row has a level")
        sheet, place = sheet.take(read), sheet.used["time"]
        if sheet.holds(place) == "dates":
            time = _dates(sheet, [place])[0]
            sheet.units[place] = "days"
        else:
            time = sheet.numbers(place)
        sheet.refuse(place, ~(time >= 0), "must be a date, or a time of 0 or more")
    if not read.all():
        sheet.note(f"Rows with no level are left out: {(~read).sum():,}.")
    values = {"unit": table["unit"][read], "time": time, "level": table["level"][read]}
    units = table.units | {"time": sheet.units[place]}
    return Table(units, tuple(sheet.account(table._name)), values, sheet, table._name)
