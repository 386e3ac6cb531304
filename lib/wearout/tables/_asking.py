"""Reading a table to the end, or else asking about all its doubts at once.

One doubt hides the next. So reading is tried again with each proposal, and with every choice of
a doubt that has none, until it passes. The commands that the question offers are those trials.
"""

from collections.abc import Callable, Iterator
from datetime import date
from functools import cache
from itertools import islice
from typing import Any, NamedTuple, TypeAlias, TypeVar, cast

from .._errors import InputError
from ._load import Source, count_known, naming
from ._options import Options, Reading, parse_options
from ._placeholders import NO_DATES
from ._schema import confirm_alike, dates
from ._sheet import Schema, Sheet
from ._words import shown
from .question import Choice, Doubt, Glimpse, Question, watchers

Result = TypeVar("Result")
# Reads with further options. It gives the sheet, and the result or what stopped the reading.
Trial: TypeAlias = Callable[[tuple[str, ...]], tuple[Sheet, Any]]
_MOST_DOUBTS, _MOST_COMMANDS = 30, 12
_ROOM = 10  # for choices on one way, from its first open doubt on


class _Way(NamedTuple):
    """Doubts in the order that they arise, and a choice for each but perhaps the last."""

    doubts: tuple[Doubt, ...] = ()
    choices: tuple[Choice, ...] = ()
    tried: tuple[str, ...] = ()  # their options, with stand-ins for the blanks

    @property
    def has_blanks(self) -> bool:
        return any(choice.blanks for choice in self.choices)


def confirmed(
    path: Any,
    reading: Reading | Options,
    schema: Schema,
    read: Callable[[Sheet], Result],
    *further: str,
    recognise: Callable[[Sheet, list[str]], int] = count_known,
) -> Result:
    """What `read` makes of a file or a DataFrame, unless there must be a `Question`.

    The options are those for any table, one for each role of the `schema`, and the `further`.
    """
    source, names = Source(path, recognise), [*schema, *further]
    given = reading if isinstance(reading, Options) else parse_options(reading, names)

    @cache
    def trial(added: tuple[str, ...]) -> tuple[Sheet, Any]:
        sheet = Sheet(source.name, schema, given)
        try:
            sheet.options = given.adding(added)
            result = read(source.fill(sheet))
            confirm_alike(sheet)
        except InputError as error:
            return sheet, error.with_traceback(None)  # which would hold all its arrays
        return sheet, None if added else result

    sheet, outcome = trial(())
    if isinstance(outcome, Question):
        raise _question(trial, given.items)
    _show(sheet)
    if isinstance(outcome, InputError):
        with naming(source.name):
            raise outcome
    return cast(Result, outcome)


def _ways(trial: Trial, way: _Way, room: int, all_: bool = True) -> Iterator[_Way]:
    """The ways on that take each proposal, and every choice of an open doubt.

    From the first open doubt on, a way has `room` for so many choices. Unless `all_`, those
    of an open doubt are only its likeliest.
    """
    sheet, outcome = trial(way.tried)
    # A fault may be that of a stand-in, so only the doubts behind one are told.
    if not isinstance(outcome, Question if way.has_blanks else InputError):
        yield way
        return
    fault = Doubt("fault", f"Reading would stop at a fault: {outcome}")
    doubt = outcome.doubts[0] if isinstance(outcome, Question) else fault
    doubts = (*way.doubts, doubt)
    room -= any(each.is_open for each in doubts)
    if not doubt.offered or room < 0 or doubt in way.doubts or len(doubts) > _MOST_DOUBTS:
        yield way._replace(doubts=doubts)
        return
    for choice in (x for x in doubt.offered if all_ or x.odds == doubt.offered[0].odds):
        tried = (*choice.options, *(_stand_in(sheet, blank) for blank in choice.blanks))
        on = _Way(doubts, (*way.choices, choice), way.tried + tried * all(tried))
        yield from _ways(trial, on, room, all_) if all(tried) else [on]


def _stand_in(sheet: Sheet, blank: str) -> str:
    """An option such as ``until=DATE`` with a value that the rows allow, or else empty text."""
    name, _, value = blank.partition("=")
    if value == "N":
        return f"{name}={len(sheet['unit'].distinct()[0])}"
    columns = filter(dates, sheet.having("start", "end") if value == "DATE" else ())
    days = [day for c in columns for day in c.rough(c.distinct()[0]) if day > 0]
    if not (days := [day for day in days if day // 1 not in NO_DATES]):
        return ""
    return f"{name}={date.fromordinal(int(max(days) if name == 'until' else min(days) - 1))}"


def _question(trial: Trial, given: Reading) -> Question:
    for all_ in (True, False):
        ways = [*islice(_ways(trial, _Way(), _ROOM, all_), _MOST_COMMANDS + 1)]
        if len(ways) <= _MOST_COMMANDS:
            break
    else:
        ways = [*_ways(trial, _Way(), 1)]
    doubts, settled = _merged(ways), next(_ways(trial, _Way(), 0))
    _show(sheet := trial(settled.tried)[0])
    # An open doubt needs a command for each choice, even if the file must then be mended.
    is_open = any(doubt.is_open for doubt in settled.doubts)
    ways = [way for way in ways if is_open or len(way.choices) == len(way.doubts)]
    # Those that can be pasted as they are come last.
    ways.sort(key=lambda way: len(way.choices) == len(way.doubts) and not way.has_blanks)
    answers = [[x for choice in way.choices for x in choice.said] for way in ways]
    whole = not any(doubt.offered for way in ways for doubt in way.doubts[len(way.choices) :])
    return Question(sheet.source, doubts, sheet.preview(), given, answers, whole)


def _merged(ways: list[_Way]) -> tuple[Doubt, ...]:
    """Each doubt once, with the choices that raise it unless all do."""
    found: list[tuple[Doubt, dict[int, int]]] = []  # with its place on each way that has it
    for number, way in enumerate(ways):
        for place, doubt in enumerate(way.doubts):
            same = (i for i, (other, _) in enumerate(found) if _is_same(doubt, other))
            if (i := next(same, len(found))) == len(found):
                found.append((doubt, {}))
            first, places = found[i]
            new = [x for x in doubt.choices if x.said not in [y.said for y in first.choices]]
            found[i] = first._replace(choices=(*first.choices, *new)), {number: place} | places
    doubts = []
    for doubt, places in found:
        others = [way for number, way in enumerate(ways) if number not in places]
        others = [way for way in others if not way.choices[-1].blanks]  # which hide the rest
        harmless = {choice.said for way in others for choice in way.choices}
        causes = ([x.said for x in ways[n].choices[:place]] for n, place in places.items())
        when = (next((x for x in each if x not in harmless), each[-1]) for each in causes)
        doubts.append(doubt._replace(when=tuple(dict.fromkeys(when)) if others else ()))
    return tuple(doubts)


def _is_same(one: Doubt, other: Doubt) -> bool:
    shared = {x.said for x in one.choices} & {x.said for x in other.choices} - {()}
    return one.code == other.code and (
        one.text == other.text or (bool(shared) and one.code != "unused")
    )


def _show(sheet: Sheet) -> None:
    for watch in watchers if sheet.fields else ():
        columns = sheet.preview()
        fields = [sheet.fields[column.number - 1] for column in columns]
        rows = list(zip(*(map(shown, field.head[:5]) for field in fields), strict=True))
        named = dict.fromkeys([*sheet.schema, "mode", "part", "fitted", "cost"])
        roles = [role for role in named if role in sheet.options.names]
        watch(Glimpse(sheet.source, columns, [field.handle for field in fields], rows, roles))
