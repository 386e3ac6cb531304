"""What the reader says about a table, as reading options: answers to a question, and roles."""

from collections.abc import Iterator, Mapping, Sequence

from ..._errors import InputError
from ...tables.question import Doubt, Glimpse

IGNORED = "ignored"


def chosen(doubts: Sequence[Doubt], fields: Mapping[str, str]) -> list[str]:
    """The options of the choices in `fields`, but not for doubts that other choices raise."""
    options: list[str] = []
    made: set[tuple[str, ...]] = set()
    for number, doubt in enumerate(doubts):
        places = {str(place): choice for place, choice in enumerate(doubt.choices)}
        place = fields.get(f"choice-{number}", "")
        if place not in places or (doubt.when and made.isdisjoint(doubt.when)):
            continue
        made.add(places[place].said)
        options += places[place].options
        for index, blank in enumerate(places[place].blanks):
            if text := fields.get(f"blank-{number}-{place}-{index}"):
                options.append(f"{blank.partition('=')[0]}={text}")
    return options


def with_roles(reading: Sequence[str], table: Glimpse, fields: Mapping[str, str]) -> list[str]:
    """`reading`, with the roles that were changed in place of what it said of them."""
    kept, added = list(reading), []
    for names, option in _changes(table, fields):
        for item in list(kept):
            name, _, value = (part.strip() for part in item.partition("="))
            is_of_column = name in (*table.roles, "ignore") and value in names
            if is_of_column or name == option != "ignore":
                kept.remove(item)
        added.append(f"{option}={names[0]}")
    return kept + added


def _changes(table: Glimpse, fields: Mapping[str, str]) -> Iterator[tuple[list[str], str]]:
    """For each column whose role was changed, its names and the option for the new one."""
    for column, handle in zip(table.columns, table.handles, strict=True):
        role = fields.get(f"role-{column.number}", column.role)
        if role != column.role:
            if role not in (*table.roles, IGNORED):
                raise InputError(f"a column cannot be read as {role!r:.40}")
            names = [handle, column.header, str(column.number)]
            yield names, "ignore" if role == IGNORED else role
