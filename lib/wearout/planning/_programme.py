"""Plans on a calendar, as a mixed-integer linear programme.

Each subsystem takes a chain of runs from today to the end, and each run is a variable. So is
each length, or level, that a stop may reach. A job can be done only at a stop that is long
enough.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint, linprog, milp

from .._checks import Floats
from ._horizon import Horizon
from ._plan import Codes
from ._runs import Part, Runs
from ._system import LEAVE

TOLERANCE = 1e-6


class Stops:
    """What the jobs ask of a stop. In sequence it has one level: it is made or not."""

    def __init__(self, horizon: Horizon, parts: list[Part]) -> None:
        system, prices = horizon.system, horizon.prices
        self.count, self.room = len(horizon.gaps), horizon.room
        # `price` is by level; `is_job`, `time`, `level` and `alone` by subsystem and action.
        self.is_job = np.array([part.jobs < np.inf for part in parts])
        self.is_job[:, LEAVE] = False
        self.time = np.where(self.is_job, system._menu.time, 0)
        shared = prices.shared_time
        lengths = np.unique(shared[self.is_job]) if self.is_job.any() else np.zeros(1)
        self.level = np.where(self.is_job, np.searchsorted(lengths, shared), -1)
        self.price = prices.downtime * (system.stop_time + lengths)
        self.alone = np.where(self.is_job, self.price[self.level], 0)
        # Whether jobs in sequence compete for the window.
        self.crowded = not system.side_by_side and self.time.max(1).sum() > self.room

    def limits(self) -> tuple[Any, Any]:
        """Two matrices, such that `needs @ jobs <= gives @ levels` at every stop."""
        levels, width = len(self.price), self.is_job.size
        # A job needs its level, and so do the longer jobs that could take its place.
        part, action = np.nonzero(self.is_job)
        row, longer = np.nonzero(self.level[part] >= self.level[part, action, None])
        needs = [_ones(row, 4 * part[row] + longer, len(part), width)]
        gives = [_ones(np.arange(len(part)), self.level[part, action], len(part), levels)]
        # To reach a level, the stop must reach the one below.
        needs.append(sparse.csr_array((levels - 1, width)))
        gives.append(sparse.csr_array(-np.diff(np.eye(levels), axis=0)))
        if self.crowded:
            needs.append(sparse.csr_array(self.time.reshape(1, -1) / self.room))
            gives.append(sparse.eye_array(1))
        each = sparse.eye_array(self.count)
        return (
            sparse.kron(each, sparse.vstack(needs), "csr"),
            sparse.kron(each, sparse.vstack(gives), "csr"),
        )


class Relaxation(NamedTuple):
    """The best mix of plans, which costs no more than any one plan of the same runs."""

    value: float
    reached: Floats  # by stop and level: the share of the mix that reaches it
    tolls: Floats  # by subsystem, stop and action: what a job pays towards its stop
    profit: float  # what the stops earn in tolls beyond their prices
    run_excess: Floats  # the least by which a plan with this run exceeds the value
    level_excess: Floats  # and one that reaches this level, or if negative fails to


class Programme:
    """The programme over `runs`. Its columns are the runs, and then each stop's levels."""

    def __init__(self, stops: Stops, runs: Runs, typical: float) -> None:
        self.stops, self.runs, self.count = stops, runs, len(runs.part)
        # The solver's tolerances are absolute, so a typical plan is scaled to 10,000.
        self.unit = typical / 1e4 or 1.0
        steps = np.tile(np.diff(stops.price, prepend=0), stops.count)
        self.prices = np.append(runs.price, steps) / self.unit

        # One run leaves today's node, and as many leave a replacement as reach it.
        parts, nodes = len(stops.time), stops.count + 1
        first, shape = runs.part * nodes, (parts * nodes, len(self.prices))
        inner = np.flatnonzero(runs.end < nodes)
        self.chains = _ones(first + runs.start, np.arange(self.count), *shape)
        self.chains -= _ones((first + runs.end)[inner], inner, *shape)
        self.sources = (np.arange(shape[0]) % nodes == 0).astype(float)

        run, stop = np.nonzero(runs.codes)
        job = 4 * (stop * parts + runs.part[run]) + runs.codes[run, stop]
        self.needs, gives = stops.limits()
        jobs = _ones(job, run, self.needs.shape[1], self.count)
        self.limits = sparse.hstack([self.needs @ jobs, -gives], "csr")

    def relax(self, seconds: float) -> Relaxation | None:
        upper = np.where(np.arange(len(self.prices)) < self.count, np.inf, 1)
        found = linprog(
            self.prices,
            self.limits,
            np.zeros(self.limits.shape[0]),
            self.chains,
            self.sources,
            bounds=np.column_stack([np.zeros_like(upper), upper]),
            method="highs-ipm",
            options={"time_limit": max(seconds, 0.05)},
        )
        if not found.success:
            return None
        duals = -self.unit * found.ineqlin.marginals
        excess = self.unit * (self.prices - found.eqlin.marginals @ self.chains)
        run_excess, excess = np.split(excess + duals @ self.limits, [self.count])
        return Relaxation(
            value=self.unit * found.fun,
            reached=found.x[self.count :].reshape(self.stops.count, -1),
            tolls=(duals @ self.needs).reshape(self.stops.count, -1, 4).swapaxes(0, 1),
            profit=-np.minimum(excess, 0).sum(),
            run_excess=run_excess,
            level_excess=excess.reshape(self.stops.count, -1),
        )

    def solve(
        self, must: Any, may: Any, tolerance: float, seconds: float
    ) -> tuple[Codes | None, float]:
        """The best plan with the levels that stops `must` and `may` reach, and a bound."""
        found = milp(
            self.prices,
            integrality=1,
            bounds=(np.append(np.zeros(self.count), must), np.append(np.ones(self.count), may)),
            constraints=[
                LinearConstraint(self.chains, self.sources, self.sources),
                LinearConstraint(self.limits, ub=0),
            ],
            options={"time_limit": max(seconds, 0.05), "mip_rel_gap": tolerance / 2},
        )
        if found.x is None:
            return None, 0.0
        chosen = self.runs.where(found.x[: self.count] > 0.5)
        codes = np.zeros((len(self.stops.time), self.stops.count), np.intp)
        np.add.at(codes, chosen.part, chosen.codes)
        return codes.T, self.unit * found.mip_dual_bound


def _ones(rows: Any, columns: Any, *shape: int) -> Any:
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape)
