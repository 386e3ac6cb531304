"""The question with which reading stops, where a table can be read in more than one way."""

import json
import re
import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from .._errors import InputError
from ._words import printable, quoted

LIFE_TEST = "wearout run life-tests --report -o life-test -p data"
_SETTLED = "Check the roles above. If each first choice is right,"
_OPEN = "Check the roles above. The file does not show which choice is right, so pick yours and"
_PARTLY = "Check the roles above. Pick your line, add your choices for the later doubts, and"
_READING = "\nreading = "


class Choice(NamedTuple):
    """One answer to a doubt.

    Attributes
    ----------
    meaning
        When it is the right one: words that follow "if".
    options
        The reading options that say so. There are none if the remedy is in `meaning` alone.
    blanks
        Further options that the user must complete, such as ``until=DATE``.
    odds
        A rank among the doubt's choices: the higher, the more the file speaks for it.
    """

    meaning: str
    options: Sequence[str] = ()
    blanks: Sequence[str] = ()
    odds: float = 0

    @property
    def said(self) -> tuple[str, ...]:
        return (*self.options, *self.blanks)


class Doubt(NamedTuple):
    """What is unclear: a `code` for programs, a `text`, and `choices`, the likeliest first.

    If only some choices of earlier doubts raise it, `when` has the options of each of those.
    """

    code: str
    text: str
    choices: Sequence[Choice] = ()
    when: Sequence[tuple[str, ...]] = ()

    def __str__(self) -> str:
        if not self.when:
            return self.text
        causes = ", or ".join(map(_as_typed, self.when))
        return f"Only with {causes}: {self.text}"

    @property
    def is_open(self) -> bool:
        """Whether the first choice is no likelier than the next."""
        return len(self.choices) > 1 and self.choices[0].odds <= self.choices[1].odds

    @property
    def offered(self) -> list[Choice]:
        """The choices that get a command: the proposal, or all if the doubt is open."""
        return [x for x in (self.choices if self.is_open else [self.proposal]) if x.said]

    @property
    def proposal(self) -> Choice:
        """The first choice, or an empty one if the doubt is open."""
        return self.choices[0] if self.choices and not self.is_open else Choice("")


class Preview(NamedTuple):
    """A column's `number` from 1, its `header`, a few `cells` and its proposed `role`."""

    number: int
    header: str
    cells: Sequence[str]
    role: str


class Glimpse(NamedTuple):
    """A table as it was read, whether or not reading came to an end.

    It has the file's name, its `columns`, what an option calls each of them, its first `rows`,
    and the `roles` that an option can give to a column.
    """

    source: str
    columns: Sequence[Preview]
    handles: Sequence[str]
    rows: Sequence[Sequence[str]]
    roles: Sequence[str]


# Each of these is shown every table that is read.
watchers: list[Callable[[Glimpse], None]] = []


@dataclass(eq=False)
class Question(InputError):  # noqa: N818
    """A table can be read in more than one way. The message shows all of the following.

    Attributes
    ----------
    source
        The file's name.
    doubts
        Each has a ``code``, a ``text`` and ``choices``. A choice has a ``meaning``, the reading
        ``options`` that say so, and ``blanks``: options to complete, such as ``until=DATE``.
        A doubt ``is_open`` if none of its choices is likeliest.
    columns
        Each has its ``number``, ``header``, a few ``cells``, and its ``role`` as `proposed`.
    given
        The reading options that were given.
    answers
        Lists of options to add to those. Each takes the likeliest choice of every doubt, and
        there is one for each choice of an open doubt.
    is_whole
        False if the answers would be too many, and so leave some open doubts to the user.
    """

    source: str
    doubts: Sequence[Doubt]
    columns: Sequence[Preview] = ()
    given: Sequence[str] = ()
    answers: Sequence[Sequence[str]] = ()
    is_whole: bool = True

    @property
    def is_open(self) -> bool:
        return any(doubt.is_open for doubt in self.doubts)

    @property
    def proposed(self) -> list[str]:
        """The one answer; none if a doubt is open, or the likeliest remedy lies in the file."""
        return [] if self.is_open else [*next(iter(self.answers), ())]

    def __str__(self) -> str:
        lists = (json.dumps([*self.given, *x], ensure_ascii=False) for x in self.answers)
        return self._ending("read it with", [_READING + x for x in lists])

    def for_fit(self, arguments: Sequence[str]) -> str:
        """The message, ending in ``wearout`` with these `arguments` and those proposed."""
        flags = ([word for x in added for word in _flag(x, "-r")] for added in self.answers)
        message = self._ending("run", [_command([*arguments, *x]) for x in flags])
        path = next((x for x in arguments if Path(x).name == self.source), "FILE")
        return message.replace(f"{LIFE_TEST} FILE", f"{LIFE_TEST} {shell_words([path])}")

    def _ending(self, verb: str, lines: list[str]) -> str:
        closing = (_OPEN if self.is_whole else _PARTLY) if self.is_open else _SETTLED
        return self._body() + (f"\n\n{closing} {verb}{''.join(lines)}" if lines else "")

    def _body(self) -> str:
        lines = []
        for doubt in self.doubts:
            lines.append(f"{doubt}." + " Add the reading option" * bool(doubt.choices))
            # A remedy in the file comes after the options.
            for choice in sorted(doubt.choices, key=lambda x: not x.said):
                said, meaning = _as_typed(choice.said), choice.meaning
                lines.append(f"  {said} if {meaning}" if said else f"  But if {meaning}.")
            lines.append("")
        rows = [("Column", "Read as", "Cells")] + [
            (f"{c.number} {quoted(c.header)}", c.role, ", ".join(map(quoted, c.cells)))
            for c in self.columns
        ]
        first, second = (max(len(row[place]) for row in rows) for place in (0, 1))
        lines += [f"  {name:{first}}  {role:{second}}  {cells}" for name, role, cells in rows]
        return f"{self.source}: " + "\n".join(lines if self.columns else lines[:-2])


def source_name(path: str | PathLike[str]) -> str:
    """What questions and errors call a file."""
    return printable(Path(path).name or str(path))


def for_run(message: str, arguments: Sequence[str]) -> str:
    """A chapter's message. If it is a question, it ends in ``wearout`` and its `arguments`.

    Only the text of an error leaves a chapter's process, so its last lines are JSON.
    """
    body, found, lists = message.rpartition(f" read it with{_READING}")
    if not found:
        return message
    commands = []
    for reading in lists.split(_READING):
        if not re.search(r"[^\w =.!/()°-]", "".join(options := json.loads(reading))):
            reading = ",".join(options)  # which Windows can paste too
        commands.append(_command([*arguments, "-p", "reading", reading]))
    return f"{body} run{''.join(commands)}"


def _flag(option: str, *before: str) -> list[str]:
    name, _, value = option.partition("=")
    return ["--by", value] if name == "by" else [*before, option]


def _as_typed(options: Sequence[str]) -> str:
    return shell_words([word for option in options for word in _flag(option)])


def _command(arguments: Sequence[str]) -> str:
    return "\n" + shell_words(["wearout", *arguments])


def shell_words(words: Sequence[str]) -> str:
    """Words for a shell. Double quotes serve on Windows too, so they are used where safe."""
    safe = re.compile(r"(?:[\w =.,:/+*#?&()°'-]|!=)+").fullmatch
    quotes = [shlex.quote(word) for word in words]
    return " ".join(
        f'"{w}"' if q != w and safe(w) else q for w, q in zip(words, quotes, strict=True)
    )
