"""The step function of greatest likelihood, for failures known only by interval."""

from typing import NamedTuple

import numpy as np

from .._checks import Floats, Values
from .._errors import InputError
from ._jumps import Hill, cover, totals
from ._sample import Sample

MAX_INSPECTION_ROWS = 100_000


class Steps(NamedTuple):
    """For each fall of a survival curve: its end and start, the units at risk, the failures."""

    ages: Floats
    since: Floats
    at_risk: Values
    failures: Values


def turnbull(sample: Sample) -> Steps:
    """Turnbull's estimate, whose units at risk and failures are expected numbers."""
    if len(sample.time) > MAX_INSPECTION_ROWS:
        raise InputError(
            f"time must have at most {MAX_INSPECTION_ROWS:,} rows for Turnbull's estimate; got "
            f"{len(sample.time):,}. Merge like rows and give their count"
        )
    event, weight, time = sample.event, sample.weight, sample.time
    exact = event & (sample.last_working == time)
    working = np.where(exact, np.nextafter(time, 0), sample.last_working)
    start = np.minimum(sample.start, working)

    # The curve can fall only between a sighting and the next finding or entry.
    ends, sightings = np.union1d(time[event], start[start > 0]), np.unique(working)
    latest = np.searchsorted(sightings, ends) - 1
    fresh = np.diff(latest, prepend=-1) > 0
    ends, since = ends[fresh], sightings[latest[fresh]]
    since = np.where(np.nextafter(since, np.inf) == ends, ends, since)

    # Each unit outlives steps entered:seen, and a failed one fails within seen:found.
    entered, seen, found = (np.searchsorted(ends, x, "right") for x in (start, working, time))
    size = len(ends)
    outlived = cover(entered, seen, weight, size)
    seen, found, weight = seen[event], found[event], weight[event]
    # A step that nobody is known to outlive takes all who may have failed in it.
    fatal = (outlived < 0.5) & (cover(seen, found, weight, size) > 0.5)
    fatal_before = totals(fatal)
    free = fatal_before[found] == fatal_before[seen]
    jumps = _jumps(outlived, seen[free], found[free], weight[free])

    hazard = np.where(fatal, 1.0, -np.expm1(-jumps))
    at_risk = outlived + _unseen(hazard, seen, found, weight)
    failures = hazard * at_risk
    falls = (at_risk > 0) & ((hazard > 1e-10) | (failures > 1e-3))
    return Steps(ends[falls], since[falls], at_risk[falls], failures[falls])


def _jumps(outlived: Floats, seen: Values, found: Values, weight: Floats) -> Floats:
    """The jumps of the cumulative hazard; 0 in a step in which nobody may have failed."""
    used = cover(seen, found, weight, len(outlived)) > 0.5
    jumps = np.zeros(len(outlived))
    if used.any():
        place = totals(used)
        jumps[used] = Hill(outlived[used], place[seen], place[found], weight).top()
    return jumps


def _unseen(hazard: Floats, seen: Values, found: Values, weight: Floats) -> Floats:
    """The expected number of failed units that reach each step after their last sighting."""
    size = len(hazard)
    level = totals(np.minimum(-np.log1p(-hazard), 40))
    share = weight / -np.expm1(level[seen] - level[found])
    beyond = share - weight  # what a unit would add past its finding, had it not been found
    arriving = np.bincount(seen, share, size + 1) - np.bincount(found, beyond, size + 1)
    carried, reached = 0.0, []
    for arrivals, chance in zip(arriving.tolist(), hazard.tolist(), strict=False):
        reached.append(carried + arrivals)
        carried = reached[-1] * (1 - chance)
    return np.array(reached) - cover(seen, found, beyond, size)
