"""The columns of records, checked: ages, events, ages at entry and the names of units."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._checks import Floats, Values, checked, non_negative
from ._errors import InputError

# Among texts, numpy and pandas turn what is missing into text too.
NO_NAME = ("", "nan", "None", "<NA>", "NaT")


def as_ages(time: Any, most: int) -> Floats:
    if hasattr(time, "__len__") and getattr(time, "ndim", 1) != 0 and len(time) > most:
        raise InputError(f"time must have at most {most:,} rows; got {len(time):,}")
    time = np.array(non_negative("time", unmasked(time)), ndmin=1)
    if time.ndim > 1 or not time.size:
        raise InputError(f"time must be one column of ages; got an array of shape {time.shape}")
    return time


def as_events(event: Any, time: Floats) -> NDArray[np.bool_]:
    if event is None:
        return np.ones(len(time), dtype=bool)
    if not (type(event) is np.ndarray and event.dtype == bool):
        allowed = "1 or True for a failure, or 0 or False for a unit still running"
        event = checked("event", unmasked(event), lambda x: (x == 0) | (x == 1), allowed) == 1
    return as_column("event", event, time)


def as_entry(entry: Any, time: Floats) -> Floats | None:
    if entry is None:
        return None
    entry = as_column("entry", non_negative("entry", unmasked(entry)), time)
    no_later("entry", entry, time)
    return entry if entry.any() else None


def as_units(unit: Any, time: Floats) -> Any:
    """A name for each row, in an array that can be sorted."""
    names = as_column("unit", unit, time)
    if names.dtype == object:
        names = names.astype(str)  # names of mixed types have no order
    missing = np.isin(names, NO_NAME) if names.dtype.kind == "U" else names != names
    if isinstance(unit, np.ndarray):
        missing |= getattr(unit, "mask", False)
    if missing.any():
        raise InputError(f"unit[{missing.argmax()}] must name a unit; it is missing")
    return names


def unmasked(value: Any) -> Any:
    """Masked cells as missing ones, where numpy would use whatever lies under the mask."""
    masked = isinstance(value, np.ndarray) and hasattr(value, "filled")
    return np.where(value.mask, np.nan, value.data) if masked else value


def as_column(name: str, value: Values, time: Floats) -> Any:
    column = np.array(value)
    if not column.ndim:
        return np.full(time.shape, column)
    if column.shape != time.shape:
        raise InputError(
            f"{name} must have one value for each of the {len(time):,} times; "
            f"got an array of shape {column.shape}"
        )
    return column


def no_later(name: str, ages: Floats, time: Floats) -> None:
    late = ages > time
    if late.any():
        row = late.argmax()
        raise InputError(
            f"{name}[{row}] must be no later than time[{row}] = {time[row]:.10g}, as both are "
            f"ages since new; got {ages[row]:.10g}"
        )
