"""A table of cells: its columns, the roles that they are given, and the notes on both."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property
from typing import Any, TypeAlias, TypeVar

import numpy as np

from .._checks import Floats
from .._errors import InputError
from .._result import Caveat
from .._text import counted, listed
from . import _values as parse
from ._options import Options
from ._words import is_called, key, known_unit, printable, quoted, shown, split_unit, words
from .question import Choice, Doubt, Preview, Question

# For each role, the keys of the headers that its column may have.
Schema: TypeAlias = Mapping[str, frozenset[str]]
# The ways in which an unused column could change the reading, if there are any.
Use: TypeAlias = Callable[["Field"], Sequence[Choice]]
Owner = TypeVar("Owner")
Found = TypeVar("Found")

_SAMPLE_ROWS = 1000
_WHOLE = re.compile(r"\d+(?:[, ']\d{3})*(?:\W0)?")
_FORMS = {"workbook": "a workbook", "none": "one column", "frame": "its header is row 1"}


def remembered(find: Callable[[Owner], Found]) -> Callable[[Owner], Found]:
    """Make `find` do its work once for each sheet or column, as a cached property does."""

    def recall(owner: Owner) -> Found:
        cache: dict[str, Found] = vars(owner).setdefault("remembered", {})
        if find.__name__ not in cache:  # by name, so that a table can be pickled
            cache[find.__name__] = find(owner)
        return cache[find.__name__]

    return recall


def numbered(cells: list[str]) -> tuple[list[str], Any]:
    """The different cells in order of appearance, and the place of each cell among them."""
    places = {cell: place for place, cell in enumerate(dict.fromkeys(cells))}
    return list(places), np.fromiter(map(places.__getitem__, cells), np.intp, len(cells))


def _rough_numbers(cells: list[str]) -> Floats:
    if not parse.marks_that_fit(lines := parse.as_lines(cells)):
        numbers = [x.rstrip("+%") if parse.is_quantity(x) else "" for x in cells]
        lines = parse.split_units(parse.as_lines(numbers))[0]
    marks = parse.marks_that_fit(lines)
    return parse.to_floats(lines, marks[0]) if marks else np.full(len(cells), np.nan)


@dataclass(eq=False)
class Field:
    """One column of a sheet. In a sentence it reads as ``column "Age"``."""

    sheet: "Sheet" = field(repr=False)
    place: int  # from 0
    header: str
    unit: str
    values: Any  # an array of text, or a DataFrame's own numbers
    reserved: bool = False  # it selects rows, or holds costs, and so needs no role

    def __post_init__(self) -> None:
        self.key, self.words = key(self.header), words(self.header)
        self.label = quoted(self.header) if self.header else str(self.place + 1)

    def __str__(self) -> str:
        return f"column {self.label}"

    @property
    def handle(self) -> str:
        """What to write in an option for this column, safe in quotes and in a list."""
        simple = re.fullmatch(r"(?i)(?!none$)[^\W\d][\w ()°./-]{0,39}", self.header)
        unique = sum(other.header == self.header for other in self.sheet.fields) == 1
        return self.header if simple and unique else str(self.place + 1)

    @property
    def entire(self) -> "Field":
        """This column with all the rows of the table."""
        return (self.sheet.whole or self.sheet).fields[self.place]

    def choice(self, option: str, meaning: str, odds: float = 0) -> Choice:
        """The choice of naming this column in an option."""
        return Choice(meaning, [f"{option}={self.handle}"], odds=odds)

    def is_called(self, names: str | Set[str]) -> bool:
        """Whether the header, with or without a unit, is a role's or has one of some keys."""
        known = self.sheet.schema[names] if isinstance(names, str) else names
        timed = names == "unit" and known_unit(self.unit)  # "Engine hours" names no engine
        return is_called(self.header, known) and not timed

    def mentions(self, names: Set[str]) -> bool:
        return not names.isdisjoint(self.words)

    @property
    def cells(self) -> Any:
        return parse.as_cells(self.values)

    @property
    def filled(self) -> Any:
        return parse.is_filled(self.values)

    @cached_property
    def sample(self) -> list[str]:
        """Filled cells from the whole length of the column."""
        rows = np.flatnonzero(self.filled)
        cells = parse.as_cells(self.values[rows[:: 1 + len(rows) // _SAMPLE_ROWS]])
        return [cell for cell in cells.tolist() if not parse.is_nothing(cell)]

    @cached_property
    def head(self) -> list[str]:
        return list(parse.as_cells(self.values[:_SAMPLE_ROWS]))

    @cached_property
    def peek(self) -> Floats:
        """The first rows as numbers, roughly, and NaN where a cell is none."""
        return _rough_numbers(self.head)

    def rough(self, cells: list[str] | None = None) -> Floats:
        """Cells, by default the first, as numbers or days, and NaN where one is neither."""
        cells = self.head if cells is None else cells
        if self.holds != "dates":
            return _rough_numbers(cells)
        order = self.sheet.date_orders()[0]
        return np.array([parse.to_days(cell, order) for cell in cells], float)

    @property
    def whole(self) -> bool:
        """Whether it holds whole numbers, such as 3, 3.0 or 1,300."""
        return all(_WHOLE.fullmatch(printable(cell)) for cell in self.sample or [""])

    @property
    def repeats(self) -> bool:
        """Whether it has several values, and they come again and again."""
        return 1 < len(set(self.head)) <= 0.7 * len(self.head)

    @property
    def counts_up(self) -> bool:
        """Whether it runs 1, 2, 3 and so on, or from 0."""
        x = self.peek[:20]
        return len(x) > 2 and x[0] in (0, 1) and bool((np.diff(x) == 1).all())

    @property
    def numbers_rows(self) -> bool:
        """Whether it runs through a range of whole numbers, as labels of rows do."""
        x = self.peek
        different = len(x) > 2 and len(set(x)) == len(x)
        return bool(different and (x % 1 == 0).all() and np.ptp(x) < 1.2 * len(x))

    @cached_property
    def holds(self) -> str:
        """What most of the cells are: numbers, dates, text or nothing."""
        cells = self.sample[:50]
        for kind, test in (("numbers", parse.is_quantity), ("dates", parse.is_date)):
            if cells and 2 * sum(map(test, cells)) >= len(cells):
                return kind
        return "text" if cells else "nothing"

    @cached_property
    def lines(self) -> str:
        """The text that must be parsed, a cell to a line. A DataFrame's numbers have none."""
        return parse.as_lines(self.values.tolist()) if self.values.dtype == parse.TEXT else ""

    def marked(self, sign: re.Pattern[str]) -> Any:
        """The rows whose number is written with a sign, such as % or +."""
        found = [bool(sign.search(line)) for line in self.lines.split("\n")]
        return np.resize(found, len(self.values))

    @remembered
    def distinct(self) -> tuple[list[str], Any]:
        """The different cells in order of appearance, and each row's place among them."""
        return numbered(self.cells.tolist())

    def texts(self) -> Any:
        names, places = self.distinct()
        return np.array(list(map(printable, names)), object)[places]

    def names(self) -> Any:
        """The texts, none of which may be empty."""
        texts = self.texts()
        self.refuse(texts == "", "must hold a name")
        return texts

    def numbers(
        self, *, blanks: bool = False, lines: str | None = None, percent: bool = False
    ) -> Floats:
        """The cells as numbers, from `lines` if they had first to be trimmed.

        A unit in the cells becomes the column's `unit`. So does % if `percent`: 5% is then 5.
        """
        lines = self.lines if lines is None else lines
        if self.values.dtype != parse.TEXT:
            values: Floats = self.values.astype(float)
        elif (hours := parse.clock_hours(lines)) is not None:
            values, self.unit = hours, "hours"
            self.sheet.note(f"The durations in {self} are read as hours:minutes.")
        else:
            if re.search(r"[^0-9.,\n]", lines):
                lines = re.sub(rf"(?mi)^(?:{parse.NOTHING})$", "", lines)
                bare, units = parse.split_units(lines, self.unit)
                if units and (percent or "%" not in units or self.unit == "%"):
                    lines, self.unit = bare, self.one_unit(units)
            values = parse.to_floats(lines, self._decimal_mark(lines))
        self.refuse(np.isinf(values) if blanks else ~np.isfinite(values), "is not a number")
        return values

    def one_unit(self, units: set[str]) -> str:
        if len(units) > 1:
            raise InputError(f"{self} mixes {listed(sorted(units))}; use one unit")
        return units.pop()

    def _decimal_mark(self, lines: str) -> str:
        given, fitting = self.sheet.options["decimal"], parse.marks_that_fit(lines)
        if not fitting and (row := parse.first_misfit(lines, "either")) is not None:
            raise self.fault(row, f"is not a number. {self.mend(row)}")
        if not fitting or (given and given not in fitting):
            rows = {mark: parse.first_misfit(lines, mark) or 0 for mark in ("point", "comma")}
            mark = given or max(rows, key=rows.__getitem__)
            source = "the reading option asks for" if given else "the rows above it have"
            complaint = f"is not a number with a decimal {mark}, which {source}"
            raise self.fault(rows[mark], complaint)
        if not re.search(r"[.,]", lines):
            return fitting[0]
        mark = given or (fitting[0] if len(fitting) == 1 else self._settle(lines))
        if mark == "comma" or "," in lines:
            self.sheet.note(f"Numbers have a decimal {mark}.")
        return mark

    def _settle(self, lines: str) -> str:
        """The decimal mark of a column in which every marked number is like 1,234."""
        sheet = self.sheet
        if "," not in lines and sheet.form == "comma":
            return "point"
        samples = (parse.as_lines(other.sample) for other in (sheet.whole or sheet).fields)
        fitting = (parse.marks_that_fit(parse.split_units(x)[0]) for x in samples)
        evidence = {marks[0] for marks in fitting if len(marks) == 1}
        if len(evidence) == 1:
            return evidence.pop()
        # Points between thousands would leave the numbers below 1000 with none.
        whole = re.search(r"(?m)^[0-9]{1,3}$", lines)
        if "," not in lines and sheet.form not in ("semicolon", "workbook") and not whole:
            sheet.note(
                f"The point in {self} is read as a decimal point. If it separates thousands, "
                "add the reading option decimal=comma."
            )
            return "point"
        row, cell = next(p for p in enumerate(lines.split("\n")) if re.search("[.,]", p[1]))
        point, comma = (f"{parse.to_floats(cell, mark)[0]:g}" for mark in ("point", "comma"))
        doubt = self.fault(
            row, f"could be {point} or {comma}, and nothing in the file settles it"
        )
        raise sheet.ask(
            "decimal",
            str(doubt),
            Choice(f"it is {point}", ["decimal=point"]),
            Choice(f"it is {comma}", ["decimal=comma"], odds=sheet.form == "semicolon"),
        )

    def fault(self, row: Any, complaint: str) -> InputError:
        cell = quoted(self.cells[row]) if self.filled[row] else "the empty cell"
        return InputError(f"row {self.sheet.rows[row]}, {self}: {cell} {complaint}")

    def refuse(self, bad: Any, complaint: str, remedy: str = "") -> None:
        """Raise for the first of the rows marked `bad`, if there is one."""
        if not np.any(bad):
            return
        row, others = np.argmax(bad), np.count_nonzero(bad) - 1
        more = f" (and {others:,} more like it)" if others else ""
        if self.sheet.form == "workbook" and not self.filled[row]:
            more += ". A formula counts as empty until a spreadsheet has saved its value"
        if others > max(len(self.values) / 2, 3) and not remedy:
            remedy = "A column may have the wrong role: name it, as in the option time=COLUMN"
        raise self.fault(row, f"{complaint}{more}. {remedy or self.mend(row)}")

    def require(self, ok: Any, allowed: str) -> None:
        self.refuse(~np.asarray(ok, bool), f"must be {allowed}")

    def mend(self, row: Any) -> str:
        number = self.sheet.rows[row]
        return f"Correct it, or leave the row out with the reading option skip={number}"


@dataclass(eq=False)
class Sheet:
    """Columns, the roles that they have been given, and what has been said about them.

    ``sheet[role]`` is a role's column, if ``role in sheet``.
    """

    source: str  # the file's name
    schema: Schema
    options: Options
    form: str = "frame"  # or "workbook", or the separator's name
    rows: Any = ()  # the number of each row in the file
    fields: list[Field] = field(default_factory=list)
    used: dict[str, Field] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[Caveat] = field(default_factory=list)
    whole: "Sheet | None" = None  # the table from which these rows were taken
    # Each test of whether a spare column predicts lives: its p-value, and the column's uses.
    # All parts of a table share this list.
    evidence: list[tuple[Field, float, Use]] = field(default_factory=list)

    def __getitem__(self, role: str) -> Field:
        return self.used[role]

    def __contains__(self, role: str) -> bool:
        return role in self.used

    def take(self, rows: Any = slice(None)) -> "Sheet":
        """Some rows, with the roles and notes so far. Reading them adds none to this sheet."""
        part = replace(self, rows=self.rows[rows], whole=self.whole or self)
        part.notes, part.warnings = list(self.notes), list(self.warnings)
        part.fields = [replace(c, sheet=part, values=c.values[rows]) for c in self.fields]
        part.used = {role: part.fields[column.place] for role, column in self.used.items()}
        return part

    def put(self, column: Field) -> Field:
        """Put a column in the place and role of the one that it was made from."""
        self.fields[column.place] = column
        self.used = {role: self.fields[other.place] for role, other in self.used.items()}
        return column

    def having(self, *roles: str) -> list[Field]:
        """The columns of those of these roles that have one."""
        return [self[role] for role in roles if role in self]

    def lacks(self, *roles: str) -> bool:
        """Whether these roles are open: none has a column, or an option that denies it one."""
        return not any(role in self or self.options[role] for role in roles)

    @property
    def is_plain(self) -> bool:
        """Whether each row is a life or a failure, as no other layout has been named."""
        return self.options["layout"] in ("", "plain")

    @property
    def status(self) -> Field | None:
        """The column that says which units failed."""
        return self.used.get("event", self.used.get("censored"))

    def free(self) -> list[Field]:
        """The columns that have no role, and are neither ignored nor wholly empty."""
        used = {*self.used.values(), *self.ignored()}
        return [c for c in self.fields if c not in used and (c.header or c.sample)]

    def ignored(self) -> list[Field]:
        return [self.find(x, "the reading option ignore") for x in self.options.every("ignore")]

    def spare(self) -> list[Field]:
        """The free columns that nothing else accounts for."""
        return [column for column in self.free() if not column.reserved]

    def unexplained(self) -> list[Field]:
        """The spare columns that have cells, and that no option has named or set aside."""
        roles = (*self.schema, "mode", "part", "fitted")
        said = [x for role in roles for x in self.options.every(role) if x.lower() != "none"]
        named = [self.find(header, "a column") for header in said]
        denied = [self.schema[x] for x in self.schema if self.options[x].lower() == "none"]
        found = [column for column in self.spare() if column.sample and column not in named]
        return [column for column in found if not any(map(column.is_called, denied))]

    def holding(self, kind: str) -> list[Field]:
        """The spare columns that hold numbers, dates, text or nothing."""
        return [column for column in self.spare() if column.holds == kind]

    def called(self, names: str | Set[str]) -> list[Field]:
        """The free columns whose header is a role's, or has one of some keys."""
        return [column for column in self.free() if column.is_called(names)]

    def describes_units(
        self, column: Field, repeats: int = 0, names: Field | None = None
    ) -> bool:
        """Whether each unit has one value, as it has one site, in over so many `repeats`."""
        names = names or self.used.get("unit")
        units = names.head if names else []
        pairs = set(zip(units, column.head, strict=False))
        return len(pairs) == len(set(units)) < len(units) - repeats

    def find(self, wanted: str, option: str) -> Field:
        """The column with this header or number."""
        found = (
            [c for c in self.fields if c.header == wanted]
            or [c for c in self.fields if str(c.place + 1) == wanted]
            or [c for c in self.fields if c.header and c.key == key(wanted)]
            or [c for c in self.fields if c.header and split_unit(c.header)[0] == key(wanted)]
        )
        if len(found) != 1:
            raise InputError(
                f"{option}={shown(wanted)} names {'several columns' if found else 'no column'}"
                f". {self.listing()}. A column's number, from 1, also serves"
            )
        return found[0]

    def claim_named(self, roles: Iterable[str]) -> None:
        """Give their columns to the roles that options name."""
        for role in roles:
            wanted, option = self.options[role], f"the reading option {role}"
            if wanted.lower() not in ("", "none") and role not in self:
                if (column := self.find(wanted, option)) in self.used.values():
                    raise InputError(f"{option} names a column that another option has taken")
                self.used[role] = column

    def claim(self, role: str, found: list[Field], means: str = "", size: int = 0) -> None:
        """Give `role` the one column found, unless it has one or an option says none."""
        if not found or not self.lacks(role):
            return
        found = [column for column in found if column.sample] or found[:1]
        exact = [column for column in found if column.is_called({key(role)})]
        if len(found) > 1 and len(exact) != 1:
            means = means or f"the {role.replace('_', ' ')}"
            named = [column.key for column in self.fields if column.key]
            if named.count(found[0].key) > 1 < len(named) - len(set(named)):
                raise InputError(
                    f"{found[0].label} heads several columns, as if tables lay side by side. "
                    f"Put one under the other, or choose by number: {role}={found[0].place + 1}"
                )
            doubt = f"The {listed(map(str, found))} could each hold {means}"
            raise self.ask("several", doubt, *self.offers(role, found, means, size))
        self.used[role] = (exact or found)[0]

    def offers(self, role: str, found: list[Field], means: str, size: int = 0) -> list[Choice]:
        """The choices that give `role` to each column `found`.

        A header like the role's speaks for one. So does being the greatest of them in nearly
        every row, if `size` is 1, or the least if it is -1.
        """
        names, choices = [role, *self.schema.get(role, ())], []
        for column in found:
            beyond = (size * (other.rough() - column.rough()) > 0 for other in found if size)
            odds = 2 * (bool(size) and all(rows.mean() < 0.05 for rows in beyond))
            odds += bool(get_close_matches(column.key, names, cutoff=0.7))
            choices.append(column.choice(role, f"{column} holds {means}", odds))
        return choices

    def ask(self, code: str, text: str, *choices: Choice) -> Question:
        """The question to raise. Choices that this reader cannot take are left out."""
        open_ = [choice for choice in choices if self.options.accepts(choice.said)]
        doubt = Doubt(code, text, tuple(sorted(open_, key=lambda choice: -float(choice.odds))))
        return Question(self.source, [doubt])

    def preview(self) -> tuple[Preview, ...]:
        """Each column with a few different cells, and its role so far."""
        roles = {c: "used" if c.reserved else "not used" for c in self.fields}
        roles |= dict.fromkeys(self.ignored(), "ignored")
        roles |= {column: role for role, column in self.used.items()}
        return tuple(
            Preview(
                c.place + 1, c.header, [shown(x, 20) for x in numbered(c.head)[0][:3]], roles[c]
            )
            for c in self.fields
            if c.header or c.sample
        )

    def listing(self) -> str:
        if headers := [column.label for column in self.fields if column.header]:
            return f"The header has {listed(headers, most=20)}"
        return "No header was found; the reading option header=ROW names its row"

    def date_orders(self) -> list[str]:
        """The orders of day and month that are open, given the dates of the whole file."""
        return self.options.every("dates") or _fitting_orders(self.whole or self)

    def common_unit(self, *roles: str) -> str:
        units = {column.unit: column for column in self.having(*roles) if column.unit}
        if len(units) > 1:
            stated = listed(f"{column} is in {unit}" for unit, column in units.items())
            raise InputError(f"{stated}. Give them all in one unit")
        return next(iter(units), "")

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def warn(self, code: str, sentence: str) -> None:
        if (caveat := Caveat(code, sentence)) not in self.warnings:
            self.warnings.append(caveat)

    def unused(self) -> tuple[Caveat, ...]:
        """The sentence that lists the spare columns, if there are any."""
        labels = listed(column.label for column in self.spare())
        return (Caveat("unused-columns", f"Columns not used: {labels}."),) if labels else ()

    def account(self) -> tuple[str, ...]:
        """How the file was read, in sentences."""
        form, roles = _FORMS.get(self.form, f"text separated by {self.form}s"), []
        for role, column in sorted(self.used.items(), key=lambda item: item[1].place):
            if role in ("from", "to", "after", "before"):  # which would read as prepositions
                roles.append(f'"{role}" in {column}')
            else:
                roles.append(f"{role.replace('_', ' ')} from {column}")
        read = f"Read {counted(len(self.rows), 'row')} of {self.source} ({form})"
        return f"{read}: {listed(roles, most=30)}.", *self.unused(), *self.notes


@remembered
def _fitting_orders(sheet: Sheet) -> list[str]:
    cells = [cell for c in sheet.fields if c.holds == "dates" for cell in c.sample]
    read = {x: sum(bool(parse.to_days(cell, x)) for cell in cells) for x in ("dmy", "mdy")}
    return [order for order in read if read[order] == max(read.values())]
