"""From readings as they were taken to steps that a gamma process can have made."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._checks import Floats, non_negative, single, whole
from .._columns import as_units, unmasked
from .._errors import InputError
from ._process import finite


@dataclass(frozen=True, eq=False)
class Readings:
    """Readings in order of unit and time. A unit holds one part after another."""

    names: list[Any]
    unit: Any
    part: Any
    age: Floats
    level: Floats
    failure_level: float
    new_level: float
    source: str  # of the new level: "given", "read" or "guessed"
    aged: bool  # whether the times can be ages
    repeats: int
    strays: tuple[tuple[Any, float], ...] = ()  # the unit and level of each reading left out

    @property
    def young(self) -> bool:
        """Whether much of the way to failure is still unseen."""
        return bool(self.used.max() < 0.7)

    @property
    def used(self) -> Floats:
        return (self.level - self.new_level) / (self.failure_level - self.new_level)

    def ends(self, of: Any) -> tuple[Any, Any]:
        """The first and last reading of each part, or of each unit."""
        first = np.flatnonzero(np.diff(of, prepend=-1))
        return first, np.append(first[1:], len(of)) - 1

    def pairs(self, every: int = 1) -> tuple[Any, Any]:
        """The two ends of each step, between every so many of a part's readings."""
        first, last = (ends[self.part] for ends in self.ends(self.part))
        index = np.arange(len(self.part))
        # Counted from the latest; the oldest step takes up the remainder.
        regular = ((last - index) % every == 0) & (index - first >= every)
        return _within(self.part, np.flatnonzero(regular | (index == first) | (index == last)))

    def steps(self) -> tuple[Any, Any, int]:
        """The ends of steps that all rise, and the thinning that was needed.

        Thinning takes no notice of which readings fell, so it does not favour the high ones.
        """
        used, every = self.used, 1
        start, end = self.pairs()
        fewest = max(12, 2 * len(set(self.part[start])))
        while np.mean(used[end] <= used[start]) > 0.02:
            wider = max(every + 1, round(1.3 * every))
            if len((pairs := self.pairs(wider))[0]) < fewest:
                break
            (start, end), every = pairs, wider
        kept, lasts = list[int](), set(self.ends(self.part)[1])
        for i in np.union1d(start, end):
            while i in lasts and kept and self.part[kept[-1]] == self.part[i]:
                if used[i] > used[kept[-1]] + 1e-12:
                    break
                kept.pop()  # the last step joins the one before, as it has none after
            if (
                not kept
                or self.part[kept[-1]] < self.part[i]
                or used[i] > used[kept[-1]] + 1e-12
            ):
                kept.append(i)
        return *_within(self.part, np.array(kept)), every


def _within(group: Any, index: Any) -> tuple[Any, Any]:
    same = np.diff(group[index]) == 0
    return index[:-1][same], index[1:][same]


def _strays(start: Any, end: Any, rise: Floats, gap: Floats, back: Any, scatter: float) -> Any:
    """The readings that leap far off a path, which the next reading resumes.

    One of the two steps is a large step `back`. After a true replacement the path would not
    resume, unless the other step had time enough for all its wear.
    """
    calm = ~(back | np.roll(back, 1) | np.roll(back, -1))
    if not calm.any():
        return end[:0]
    usual = rise[calm].sum() / gap[calm].sum() * gap
    leap = rise > 3 * usual + 2 * scatter
    out = (leap[:-1] & back[1:]) | (back[:-1] & leap[1:])
    resumed = rise[:-1] + rise[1:] >= -2 * scatter
    return end[:-1][out & resumed & (end[:-1] == start[1:])]


def arrange(unit: Any, time: Any, level: Any, failure_level: Any, new_level: Any) -> Readings:
    time, level = non_negative("time", unmasked(time)), finite("level", unmasked(level))
    limit = single("failure_level", finite("failure_level", failure_level))
    if np.ndim(time) != 1 or not np.shape(unit) == time.shape == np.shape(level):
        raise InputError("unit, time and level must be lists of the same length")
    whole("the number of readings", len(time), 4, 200_000)
    as_units(unit, time)  # for its check alone: the names stay as they were given
    labels = np.asarray(unit).tolist()
    places = {name: place for place, name in enumerate(dict.fromkeys(labels))}
    keys = np.column_stack([[places[name] for name in labels], time])
    keys, row, count = np.unique(keys, axis=0, return_inverse=True, return_counts=True)
    raw, level = level, np.bincount(row, level) / count
    if (apart := abs(raw - level[row]) > 0.15 * np.ptp(raw)).any():
        raise InputError(
            f"unit {labels[apart.argmax()]!r:.60} has very different levels at time "
            f"{time[apart.argmax()]:g}. Correct them, or give each part a name of its own"
        )
    unit, time = keys[:, 0].astype(int), keys[:, 1]
    start, end = _within(unit, np.arange(len(unit)))
    rise, gap = level[end] - level[start], time[end] - time[start]
    if np.count_nonzero(rise) < 3:
        raise InputError(
            "at least 3 changes of level are needed, between readings of the same unit. If the "
            "level when new is known, add it for each unit at time 0"
        )
    # Few steps are replacements, however large; so the largest are cut down to size.
    cap = np.quantile(abs(rise[rise != 0]), 0.6)
    sign = np.sign(np.clip(rise, -cap, cap).sum()) or np.sign(limit - level[0]) or 1.0
    rise = sign * rise
    scatter = 1.48 * np.median(abs(rise - np.median(rise / gap) * gap))
    reach = max(np.max(sign * (limit - level)), 0)
    renewed = -rise > np.clip(4 * scatter, 0.1 * min(reach, np.ptp(level)), 0.5 * reach)
    strays = _strays(start, end, rise, gap, renewed, scatter)
    if 0 < len(strays) <= max(2, 0.02 * len(level)):  # more would be no slips of the pen
        rows = np.flatnonzero(~np.isin(row, strays))
        rest = arrange([labels[i] for i in rows], time[row[rows]], raw[rows], limit, new_level)
        names = list(places)
        left = tuple((names[unit[i]], float(level[i])) for i in strays)
        return replace(rest, strays=left + rest.strays)
    speed = rise[~renewed].sum() / gap[~renewed].sum() if not renewed.all() else 0
    if speed <= 0:
        raise InputError("the levels show no trend, so there is no wear to model")

    firsts = np.diff(unit, prepend=-1) > 0
    new, source = np.median(level[firsts] - sign * speed * time[firsts]), "guessed"
    back = speed * np.median(time[firsts])
    aged = bool(back < 0.9 * sign * (limit - new) or back < 5 * np.ptp(level))
    if new_level is not None:
        new, source = single("new_level", finite("new_level", new_level)), "given"
    elif (time == 0).any():
        new, source = np.median(level[time == 0]), "read"
    else:
        new = new if aged else sign * np.min(sign * level)
        new = 0.0 if sign > 0 and level.min() >= 0 and new < 0.1 * limit else new
    if sign * (limit - new) <= 0:
        raise InputError(
            f"the levels {'rise' if sign > 0 else 'fall'} from {new:g}, so failure_level must "
            f"be {'above' if sign > 0 else 'below'} that; got {limit:g}. If they only "
            "scatter, there is no wear to model"
        )
    # A part was fitted as long before its first reading as its wear suggests.
    born, fresh = np.zeros(len(time)), firsts.copy()
    fresh[end[renewed]] = True
    worn = np.maximum(sign * (level - new), 0) / speed
    born[firsts] = 0 if aged else (time - worn)[firsts]
    born[end[renewed]] = (time[end] - np.minimum(worn[end], gap))[renewed]
    part = np.cumsum(fresh) - 1
    age, repeats = time - born[fresh][part], len(raw) - len(level)
    return Readings(list(places), unit, part, age, level, limit, new, source, aged, repeats)
