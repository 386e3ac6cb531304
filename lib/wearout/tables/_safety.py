"""A safety function, from a table of its subsystems."""

from typing import Any

import numpy as np

from .._errors import InputError
from .._text import listed
from ..systems import VotedGroup
from ._hours import in_hours, may_hold, optional, or_blank
from ._load import naming
from ._options import Reading
from ._table import Column, Table, confirmed_table
from ._words import quoted

_SHARES = ("coverage", "beta", "detected_beta", "test_coverage")
_TIMES = ("test_interval", "repair_time", "renewal_interval")
_RATES = ("dangerous_rate", "undetected_rate", "detected_rate")
_SUBSYSTEMS = [
    Column("name", ["subsystem", "group"], kind="text"),
    Column("voting", ["vote", "architecture", "moon"], kind="text"),
    optional("dangerous_rate", "lambda d", "λd"),
    optional("undetected_rate", "lambda du", "λdu"),
    optional("detected_rate", "lambda dd", "λdd"),
    optional("coverage", "dc", "diagnostic coverage", kind="share"),
    optional("beta", "β", "beta factor", "ccf", kind="share"),
    optional("detected_beta", "beta d", "βd", kind="share"),
    optional("test_coverage", "proof test coverage", "ptc", kind="share"),
    optional("test_interval", "proof test interval", "interval", "ti", "t1", "pti"),
    optional("repair_time", "mttr"),
    optional("renewal_interval", "mission time", "useful life"),
]


def read_safety_function(
    path: Any, reading: Reading = (), **defaults: float | None
) -> tuple[dict[str, VotedGroup], Table]:
    """Read the subsystems of a safety function, each a `wearout.systems.VotedGroup` by name.

    A row has a ``name``, a ``voting``, and either a ``dangerous_rate`` and its ``coverage``, or
    an ``undetected_rate`` and a ``detected_rate``. A blank there claims no diagnostics. The
    group's other fields are columns too, and where they are blank, `defaults` are used. Without
    either, ``detected_beta`` is half of ``beta``. The `Table` comes second.
    """
    table = confirmed_table(path, _SUBSYSTEMS, reading, may_hold(*_TIMES, *_SHARES, *_RATES))
    total, hidden, found = in_hours(table, *_RATES, rate=True)
    fields = {name: or_blank(table, name) for name in _SHARES}
    fields |= zip(_TIMES, in_hours(table, *_TIMES), strict=True)
    split = np.isnan(total) & np.isnan(fields["coverage"]) & (hidden >= 0)
    one_way = split | ((total > 0) & np.isnan(hidden) & np.isnan(found))
    ways = "a dangerous_rate and any coverage, or else an undetected_rate and any detected_rate"
    table.require("name", one_way, f"in a row that has {ways}")
    names = list(table["name"])
    table.require("name", [names.index(x) == i for i, x in enumerate(names)], "in one row only")
    fields["dangerous_rate"] = np.where(split, hidden + np.nan_to_num(found), total)
    coverage = np.where(split, found / fields["dangerous_rate"], fields["coverage"])
    fields["coverage"], groups = np.nan_to_num(coverage), {}
    for row, name in enumerate(names):
        given = {field: float(x[row]) for field, x in fields.items() if not np.isnan(x[row])}
        values: dict[str, Any] = {k: x for k, x in defaults.items() if x is not None} | given
        with naming(f"{table._sheet.source}, {quoted(name)}"):
            if missing := {"beta", "test_interval", "repair_time"} - values.keys():
                raise InputError(f"the row needs {listed(sorted(missing))}")
            values.setdefault("detected_beta", values["beta"] / 2)
            groups[name] = VotedGroup(table["voting"][row], **values)
    return groups, table
