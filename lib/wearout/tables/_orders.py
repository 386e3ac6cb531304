"""Whether the rows of a log are what they seem: each a job that renews one and the same part.

Greasing, follow-up orders, cancelled orders, other parts and other makes go by any name in any
language. So they are known by the timing of the rows, and known headers only spare a question.
"""

from functools import partial
from itertools import compress
from typing import Any

import numpy as np
from scipy import special

from .._checks import Floats
from .._text import counted, listed
from ._alike import log_rank
from ._logs import Log
from ._names import HARMLESS, MAKES, MODES, PARTS, is_other_thing
from ._presence import part_column
from ._schema import confirm_unused, dates, numbers, text
from ._select import Selection, named
from ._sheet import Field, Sheet
from ._spelling import label, spellings, values
from ._status_words import CANCELLED, is_status_word, word
from ._windows import written
from ._words import keys, quoted
from .question import Choice

_STATES = keys("status, state, cancelled, canceled, deleted, statut, estado")
_HARMLESS = HARMLESS | MAKES | keys("quantity, qty, cause, mode, reason")
_LEVEL = 0.001  # of each test, so that few logs draw a needless question
_SOON = 3, 7, 14  # days within which a follow-up order may come
_MOST_ROWS = 2000
# The shapes among which a rate of failures is sought, to see whether it explains a silence.
_SHAPES = np.geomspace(0.3, 15, 30)
_FEW = 4
_ENOUGH = 40  # jobs, to tell anything from their timing


def confirm_jobs(chosen: Selection, log: Log) -> None:
    """Ask about whatever may keep the jobs of `log` from being what they are taken for."""
    sheet, renewals = chosen.part, chosen.part.options["layout"] == "replacements"
    spare = [column for column in sheet.unexplained() if _may_sort_jobs(log, column)]
    if not (renewals or log.rows.dated):
        return
    _confirm_follow_ups(sheet, log)
    if renewals:
        # The timing of other work means little until the parts are told apart.
        confirm_unused(spare, partial(_as_part, log, log.failed))
        confirm_unused(sheet.unexplained(), partial(_as_start, log))
        _confirm_changes(sheet, log)
        confirm_unused(spare, partial(_as_part, log, np.ones_like(log.failed)))
        if part := part_column(chosen):
            _confirm_merged(log, part)
        _confirm_machines(sheet, log)
        _confirm_meter(sheet, log)
        _confirm_first_lives(sheet, log)
        for column in chosen.picks:
            _confirm_part(chosen, log, column)
    confirm_unused(spare, partial(_as_cancelled, log))


def _may_sort_jobs(log: Log, column: Field) -> bool:
    """Whether a column has codes that vary among like jobs on one machine."""
    coded = text(column) or (numbers(column) and not (column.unit or is_other_thing(column)))
    # A mode of failure is given for failures alone.
    mode = not log.failed.all() and (column.filled[log.row] == log.failed).all()
    if not coded or mode or column.mentions(_HARMLESS) or column.is_called(MODES):
        return False
    marks = values(column)[1][log.row]
    follows = ~log.is_first & (log.failed == np.roll(log.failed, 1))
    return bool((marks != np.roll(marks, 1))[follows].any())


def _as_start(log: Log, column: Field) -> list[Choice]:
    """One date for each machine, before its jobs but not always before the records open."""
    sheet = column.sheet
    if not (dates(column) and sheet.lacks("start") and sheet.describes_units(column)):
        return []
    days = column.rough(column.cells[log.row].tolist())
    inside = log.rows.dated and (days <= log.clock).all() and (days > log.whole.opening()).any()
    return [column.choice("start", "it holds the day on which each machine was new", 1)] * bool(
        inside
    )


def _confirm_machines(sheet: Sheet, log: Log) -> None:
    """A name with far more jobs than any other may stand for many machines."""
    watched = log.windows
    counts = np.bincount(watched.machine[log.position], minlength=1)
    if not (np.count_nonzero(counts) > 4 and sheet.lacks("machines")):
        return
    usual = np.quantile(np.sort(counts[counts > 0])[:-1], 0.75)
    if counts.max() > 3 * usual and special.pdtrc(counts.max() - 1, usual) < _LEVEL / len(
        counts
    ):
        name = watched.machine_names[watched.machine == counts.argmax()][0]
        raise sheet.ask(
            "catch-all",
            f"{quoted(name)} has {counts.max():,} jobs, and most machines at most {usual:.0f}",
            Choice(
                "it stands for many, or is unlike the rest",
                [f"where={sheet['unit'].handle}!={name}"],
            ),
            Choice("it is one machine like the others", [f"machines={len(log.whole.names)}"]),
        )


def _confirm_merged(log: Log, column: Field) -> None:
    """Names that were merged are of several parts if they take turns, each in its own time."""
    sheet, known = column.sheet, values(column)[0]
    said = {*map(label, sheet.options.every("apart"))} & {"none", *known}
    if said or not sheet.options["same"]:
        return
    (name,), (names, places) = known.values(), spellings(column)
    if _are_sequences(log.position, log.clock, places[log.row], log.failed):
        raise sheet.ask(
            "positions",
            f"In {column}, {listed(map(quoted, names.values()))} were taken as one part, but "
            "the jobs of each form a sequence of their own",
            Choice("a machine has one of each", [f"apart={name}"], odds=1),
            Choice("they are one part in one place", ["apart=none"]),
        )


def _confirm_changes(sheet: Sheet, log: Log) -> None:
    """Work that is no failure renews the part only if its word and its timing allow that."""
    if (column := sheet.status) is None:
        return
    known, places = values(column)
    words, names = places[log.row], list(known.values())
    counts = np.bincount(words[~log.failed], minlength=len(names))
    planned, running = ({*map(label, sheet.options.every(x))} for x in ("planned", "running"))
    for place in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]:
        name, timing = word(names[place]), _timing(log, words == place)
        usual = (is_status_word(name) or name in ("0", "1")) and timing != "round"
        said = np.count_nonzero(counts) == 1 and label(name) in running
        if (
            usual
            or label(name) in planned
            or (said and (timing == "change" or counts[place] < _FEW))
        ):
            continue
        # Changes by the calendar leave the failures random. Greasing leaves them their lives.
        changes = timing in ("change", "") or (is_status_word(name) and not log.fails_evenly)
        without = [f"where={column.handle}!={name}"]
        raise sheet.ask(
            "work",
            f"In {column}, {quoted(name)} is no failure, and may or may not renew the part",
            Choice("it is a planned change of the part", [f"planned={name}"], odds=changes),
            Choice("it is other work, such as greasing, or was cancelled", without, odds=0.5),
        )


def _timing(log: Log, marked: Any) -> str:
    """Whether `marked` jobs act as a "change", as a "round" or at "random", if enough show it.

    A failure starts the wait for a planned change again, but a round of greasing goes on. So
    does a change by the calendar, but the failures then come late in its intervals.
    """
    some = np.flatnonzero(marked | log.failed)
    pairs = np.flatnonzero(np.diff(log.position[some]) == 0)
    gaps, first, second = (
        np.diff(log.clock[some])[pairs],
        marked[some][pairs],
        marked[some][pairs + 1],
    )
    if len(ages := gaps[second]) < _FEW:
        return ""
    usual, resumed, lives = np.median(ages), gaps[second & ~first], gaps[first & ~second]
    near = np.count_nonzero(abs(ages - usual) <= 0.2 * usual)
    if near < len(ages) / 2 or special.bdtrc(near - 1, len(ages), 0.3) > 0.02:
        return "random"
    if len(resumed) < _FEW:
        return ""
    late = special.bdtrc(np.count_nonzero(lives > usual / 2) - 1, len(lives), 0.5) < _LEVEL
    return "change" if late or np.median(resumed) > 0.8 * usual else "round"


def _confirm_meter(sheet: Sheet, log: Log) -> None:
    """A meter that falls as the dates go on has been changed."""
    for column in sheet.holding("dates")[:1] if "time" in sheet else ():
        days = column.rough(column.cells[log.row].tolist())
        if ((np.diff(days) < 0) & ~log.is_first[1:]).any():
            raise sheet.ask(
                "meter",
                f"On some machine, {sheet['time']} falls as {column} goes on",
                Choice("a meter was changed: add its last reading to the later ones", odds=1),
                Choice("the readings are right", [f"ignore={column.handle}"]),
            )


def confirm_opening(
    sheet: Sheet, log: Log, ends: Floats, failures: Floats, *, may_renew: bool = False
) -> None:
    """Ask if the time between the machines' start and the first row looks unrecorded.

    Wear also leaves a silence at first, but one that ends gently. So a power law is fitted to
    the ages at `failures` and the `ends` of all runs, with and without the silent time, and the
    two are compared by their likelihoods.
    """
    rows, whole, built = log.rows, log.whole, log.windows.built
    first, _, gap = whole.span()
    silent = (first - gap - built)[built < first - gap]
    if not rows.dated or sheet.options["opened"] or "entry" in sheet or not len(silent):
        return
    share, count, unit = silent.sum() / ends.sum(), len(failures), ends.max()
    if count * share < 3 * (1 - share):
        return
    seen, unseen = (
        np.array([((x / unit) ** k).sum() for k in _SHAPES]) for x in (ends, silent)
    )
    fit = count * np.log(_SHAPES) + _SHAPES * np.log(failures / unit).sum()
    watched = (seen - unseen).clip(1e-300)
    gain = (fit - count * np.log(watched)).max() - (fit - count * np.log(seen)).max()
    # Less is enough if the user did not vouch for the start. A steep law explains any silence,
    # so one that takes up most of the time is always asked about.
    if (share > 0.5 or gain > (1.5 if share > 1 / 3 or "start" in sheet else 6)) and count > 3:
        source = sheet.used.get(
            "start", "the reading option since" if sheet.options["since"] else "the register"
        )
        opening, start = (written(rows, x) for x in (whole.opening(), np.nanmin(built)))
        late = [f"opened={opening}"]
        choices = [
            Choice("the records open only then", late, odds=1),
            Choice("they are complete, and nothing failed before", [f"opened={start}"]),
        ]
        if may_renew:
            meaning = "they open only then, and each row renews a part"
            odds = 2 * (log.fails_evenly and len(built) > 1)
            choices.append(Choice(meaning, ["layout=replacements", *late], odds=odds))
        raise sheet.ask(
            "opening",
            f"By {source}, machines were new from {start}, but the first row is of "
            f"{written(rows, first)}. Years that were not recorded would pass for long lives",
            *choices,
        )


def _confirm_first_lives(sheet: Sheet, log: Log) -> None:
    """Meters share no calendar, so only long first lives show that their log opened late."""
    if log.rows.dated or sheet.options["opened"]:
        return
    gaps, first = log.clock - log.previous, log.is_first
    longer = not first.all() and np.median(gaps[first]) > 2 * np.median(gaps[~first])
    if longer and log_rank(gaps, gaps > 0, 1 * first, np.arange(len(gaps))) < _LEVEL:
        raise sheet.ask(
            "opening",
            "Each machine's first part seems to last far longer than the later ones",
            Choice(
                "the log began on used machines, leave out since, or add start=none", odds=1
            ),
            Choice("the log is complete from new", ["opened=0"]),
        )


def _confirm_follow_ups(sheet: Sheet, log: Log) -> None:
    """Far more jobs come within days of a failure than in the weeks after those."""
    if (
        sheet.options["layout"] == "downtime"
        or log.rows.unit != "days"
        or sheet.options["merge"]
    ):
        return
    gaps = (log.clock - log.previous)[~log.is_first & np.roll(log.failed, 1)]
    if any(_bunch(gaps := gaps[gaps > 0], days) for days in _SOON):
        # The time reaches as far as jobs come more densely than in the two months after.
        counts = np.histogram(gaps, [0, *np.add(_SOON, 1e-9), 70])[0]
        dense = special.pdtrc(counts[:-1] - 1, np.diff([0, *_SOON]) * (counts[-1] + 0.5) / 56)
        days = max(compress(_SOON, dense < 0.05), default=_SOON[0])
        orders = counted(int(np.count_nonzero(gaps <= days)), "order")
        raise sheet.ask(
            "follow-ups",
            f"By {sheet.having('end', 'time')[0]}, {orders} came within {days} days of a "
            "failure of the same part, which is far more than chance would give",
            Choice("they follow it up, and are one job with it", [f"merge={days}"], odds=1),
            Choice("they are early failures", ["merge=0"]),
        )


def _bunch(gaps: Floats, days: int) -> bool:
    soon, later, far = (np.count_nonzero(gaps <= x * days) for x in (1, 10, 100))
    # A Weibull has the same share of its early failures in each first tenth of the ages.
    share = np.clip((later - soon) / max(int(far - later), 1), 0.2, 0.35)
    rare = 15 * days * len(gaps) < gaps.sum()
    return bool(rare and special.bdtrc(soon - 1, later, share) < 5 * _LEVEL)


def _are_sequences(position: Any, clock: Floats, marks: Any, failed: Any) -> bool:
    """Whether marks take turns, each in a sequence of its own, by a permutation test.

    A row may come at once after that of another part, but seldom after one of its own, if it
    wears. So a part's gaps are more even than those of a technician. The rows are in order.
    """
    position, clock, marks, failed = (x[:_MOST_ROWS] for x in (position, clock, marks, failed))
    # A name or a make that gave way to another has even gaps too, but does not come back.
    one = position[2:] == position[:-2]
    turns = one & (marks[2:] == marks[:-2]) & (marks[1:-1] != marks[2:])
    if 20 * turns.sum() <= one.sum():
        return False
    rng, least, scores = np.random.default_rng(0), np.ptp(clock) / 1000, []
    marks, sides = marks.copy(), [np.flatnonzero(failed == x) for x in (True, False)]
    for _ in range(100):
        sequence = position * (marks.max() + 1) + marks
        order = np.argsort(sequence, kind="stable")
        gaps = np.diff(clock[order])[np.diff(sequence[order]) == 0] + least
        if len(gaps) < 10 or not least:
            return False
        scores.append(np.log(gaps).mean() - np.log(gaps.mean()))
        for side in sides:
            marks[side] = rng.permutation(marks[side])
    limit = np.mean(scores[1:]) - special.ndtri(_LEVEL) * np.std(scores[1:])
    return bool(scores[0] > limit + 1e-9)


def _confirm_part(chosen: Selection, log: Log, column: Field) -> None:
    """A column that picks rows may name a part, or the make of whichever part is fitted."""
    sheet, rows, (known, places) = column.sheet, log.rows, values(column)
    said = column == sheet.status or column in named(sheet, "part") or column.mentions(PARTS)
    others = [values(other)[1] for other in chosen.picks if other != column]
    alike = [np.isfinite(rows.clock), *(np.isin(x, x[chosen.places]) for x in others)]
    some = np.flatnonzero(np.all(alike, axis=0))
    if said or len(some) < _ENOUGH or len(known) > 8 or len(chosen.places) > 0.85 * len(some):
        return
    some = some[np.lexsort((rows.clock[some], rows.owner[some]))]
    owner, clock, marks = rows.owner[some], rows.clock[some], places[some]
    pairs = np.diff(owner) == 0
    if not np.diff(marks)[pairs].any() or _are_sequences(owner, clock, marks, 0 * some):
        return
    # Several sequences together look random, and one alone may be more even than that.
    gaps = np.diff(clock)[pairs]
    make = (
        "it describes the part that a row fits, as a make does, and the next row ends its life"
    )
    raise sheet.ask(
        "part",
        f"The {column} may tell parts apart, or the makes of one",
        column.choice("part", "the other rows are of other parts, or other work"),
        column.choice("fitted", make, gaps.std() < 0.8 * gaps.mean()),
    )


def _as_part(log: Log, some: Any, column: Field) -> list[Choice]:
    """Codes that sort `some` of the jobs into sequences."""
    known, places = values(column)
    position, clock, marks, failed = (
        x[some] for x in (log.position, log.clock, places[log.row], log.failed)
    )
    counts = np.bincount(marks, minlength=1)
    if not 0 < np.count_nonzero(counts) <= len(marks) / 2:
        return []
    # A few rows of another kind are better left out, as `_as_cancelled` proposes.
    usual = sum(np.bincount(marks[side], minlength=1).max() for side in (failed, ~failed))
    mixed = usual < 0.8 * len(marks) and not any(map(CANCELLED.match, known.values()))
    if not (
        column.mentions(PARTS) or (mixed and _are_sequences(position, clock, marks, failed))
    ):
        return []
    part, first = (
        f"part={column.handle}",
        word([*known.values()][counts.argmax()]),
    )
    each, one = f"by={column.handle}", f"where={column.handle}={first}"
    return [
        Choice("it names the part, and each is to have its answer", [each, part], odds=2),
        Choice("it names the part, and that one is wanted", [one, part], odds=1),
        Choice("it names like parts in several places, to be pooled", [part], odds=0.5),
        column.choice("fitted", "it describes the part that a row fits, as a make does"),
    ]


def _intrudes(log: Log, side: Any, marked: Any) -> float:
    """The p-value that `marked` jobs lie as far from their neighbours as others of a `side`.

    An order that renewed nothing cuts a life in two. Its rank is combined by Fisher's method.
    """
    before = np.where(log.is_first, np.inf, log.clock - log.previous)
    nearest = np.minimum(before, np.roll(before, -1))[side]
    ranks = np.searchsorted(np.sort(nearest), nearest[marked[side]], "right") / len(nearest)
    return float(special.chdtrc(2 * len(ranks), -2 * np.log(ranks).sum()))


def _as_cancelled(log: Log, column: Field) -> list[Choice]:
    """Codes that say "cancelled", or that are rare and mark jobs which come too soon."""
    known, places = values(column)
    names, marks = list(known.values()), places[log.row]
    odd = {x for x in np.unique(marks)[:50] if CANCELLED.match(names[x])}
    for side in (log.failed, ~log.failed):
        counts = np.bincount(marks[side], minlength=1)
        seen, size = np.count_nonzero(counts), counts.sum()
        if 1 < seen <= 8:
            unlikely = special.bdtr(counts, size, 1 / seen) < _LEVEL / seen
            rare = np.flatnonzero(unlikely & (counts > 0) & (counts < size / seen / 2))
            # A few false failures do much harm and show little, so less evidence is enough.
            odd |= {
                x
                for x in rare
                if _intrudes(log, side, marks == x) < 10 * _LEVEL / (seen - 1) ** 2
            }
    if not (odd or (column.mentions(_STATES) and len(names) <= len(marks) / 2)):
        return []
    cells = [
        word(names[x]) for x in sorted(odd) or [min(marks, key=np.bincount(marks).__getitem__)]
    ]
    meaning = f"the rows with {listed(map(quoted, cells))} were cancelled, or renewed nothing"
    return [Choice(meaning, [f"where={column.handle}!={x}" for x in cells], odds=bool(odd))]
