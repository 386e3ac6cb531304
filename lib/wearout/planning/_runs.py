"""One subsystem's ways through a calendar, cut into runs from one replacement to the next."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._checks import Floats
from .._errors import InputError
from ..lifetimes._shared import has_risen
from ._horizon import Horizon
from ._plan import Codes
from ._system import LEAVE, REPLACE

MAX_HISTORIES = 200_000


class Runs(NamedTuple):
    """A row for each run. Node 0 is today, j + 1 a replacement at stop j, the last the end.

    The price is that of its own jobs and failures after the first stop, and of any life used.
    """

    part: Codes
    start: Codes
    end: Codes
    price: Floats
    codes: NDArray[np.int8]  # by stop

    def where(self, kept: Any) -> "Runs":
        return Runs(*(column[kept] for column in self))

    def distinct(self) -> "Runs":
        rows = np.column_stack([self.part, self.start, self.codes]).astype(np.int16)
        keys = rows.view(f"V{rows[0].nbytes}").ravel()  # whole rows sort far quicker as bytes
        return self.where(np.unique(keys, return_index=True)[1])


def joined(runs: list[Runs]) -> Runs:
    return Runs(*map(np.concatenate, zip(*runs, strict=True)))


class Part:
    """Subsystem `i`, with the prices of its jobs apart from the downtime that they share."""

    def __init__(self, horizon: Horizon, i: int) -> None:
        self.horizon, self.i = horizon, i
        self.name, life = horizon.system.subsystems[i].name, horizon.system.subsystems[i].life
        time, self.q = horizon.time[i], horizon.q[i]
        reach = horizon.reach(i)
        with np.errstate(all="ignore"):
            ages = np.append(life._landmarks(()), reach)
            hazard = life._hazard(np.sort(ages[ages <= reach]))
        self.rising = not has_risen(-hazard)[-1]
        needs_work = has_risen(hazard)[-1] or reach > horizon.oldest[i]
        useful = (time <= horizon.room) & (self.q < 1) & needs_work
        own = 0 if horizon.system.side_by_side else horizon.per_downtime * time
        self.jobs = np.where(useful, horizon.money * horizon.cost[i] + own, np.inf)
        self.jobs[LEAVE] = 0
        self.lighter = int(useful[LEAVE + 1 : REPLACE].sum())

    def every_run(self, lighter: bool) -> Runs:
        """All runs that keep the floor, with or without the `lighter` actions."""
        tolls = np.zeros((len(self.horizon.gaps), 4))
        tolls[:, LEAVE + 1 : REPLACE] = 0 if lighter else np.inf
        return self._walk(tolls, every=True)[2]

    def best(self, tolls: Floats) -> tuple[float, Codes, Runs]:
        """The least total if jobs pay `tolls`, its history, and the best run to each node."""
        return self._walk(tolls, every=False)

    def _walk(self, tolls: Floats, every: bool) -> tuple[float, Codes, Runs]:
        """Dynamic programming, stop by stop, over the histories so far."""
        horizon, stops, found = self.horizon, len(tolls), []
        age, start = horizon.ages[[self.i]] + horizon.gaps[0], np.zeros(1, np.intp)
        total, price, codes = np.zeros(1), np.zeros(1), np.zeros((1, stops), np.int8)

        def close(rows: Codes, end: int) -> None:
            own = codes[rows] * (np.arange(stops) >= start[rows, None])
            same = np.ones(len(rows), np.intp)
            found.append(Runs(self.i * same, start[rows], end * same, price[rows], own))

        for j, toll in enumerate(tolls):
            actions = np.flatnonzero(self.jobs + toll < np.inf)
            parents = [np.arange(len(age))] * len(actions)
            if actions[-1] == REPLACE and not every:
                parents[-1] = total.argmin(0, keepdims=True)
            action = np.repeat(actions, [len(rows) for rows in parents])
            parent = np.concatenate(parents)
            age, start, codes = age[parent] * self.q[action], start[parent], codes[parent]
            total = total[parent] + (self.jobs + toll)[action]
            price, codes[:, j] = price[parent] + self.jobs[action], action

            # Whatever went before, a replacement starts one and the same new run.
            replaced = np.flatnonzero(action == REPLACE)
            close(replaced, j + 1)
            start[replaced], price[replaced], total[replaced[1:]] = j + 1, 0, np.inf

            if j + 1 < stops:
                span = horizon.gaps[j + 1]
                ahead = horizon.stage(self.i, age, span)
            else:
                span, ahead = horizon.spacing, horizon.used_life(self.i, age)
            age, total, price = age + span, total + ahead, price + ahead
            kept = np.flatnonzero((total < np.inf) & (age <= horizon.oldest[self.i]))
            if not kept.size:
                return np.inf, np.zeros(stops, np.intp), joined(found)
            if not every:
                kept = self._unbeaten(kept, age, total)
            age, start, codes = age[kept], start[kept], codes[kept]
            total, price = total[kept], price[kept]
        least = total.argmin(0, keepdims=True)
        close(np.arange(len(age)) if every else least, stops + 1)
        return float(total.min()), codes[least[0]].astype(np.intp), joined(found)

    def _unbeaten(self, rows: Codes, age: Floats, total: Floats) -> Codes:
        """If the hazard rises, a history that is older and dearer can never catch up."""
        if self.rising:
            rows = rows[np.lexsort((total[rows], age[rows]))]
            rows = rows[
                np.append(True, total[rows[1:]] < np.minimum.accumulate(total[rows])[:-1])
            ]
        if len(rows) > MAX_HISTORIES:
            raise InputError(
                f"calendar leaves more than {MAX_HISTORIES:,} histories of {self.name!r} to "
                "compare; use fewer stops, or rule out its service and repair"
            )
        return rows
