"""Further reading, from the book's one BibTeX file."""

from typing import Any

from .._places import PAGES
from .._text import listed, plain
from ._outputs import say


def cite(entry: Any) -> str:
    """An entry of pybtex's as Markdown."""
    fields = entry.fields
    authors = listed(
        " ".join(person.first_names + person.middle_names + person.prelast_names)
        + f" {' '.join(person.last_names)}"
        for person in entry.persons["author"]
    )
    title = plain(fields["title"])
    if within := fields.get("journal") or fields.get("booktitle"):
        stop = "" if title.endswith("?") else "."
        title = f"{title}{stop} *{plain(within)}* {fields.get('volume', '')}".strip()
    else:
        title = f"*{title}*"
    details = [
        fields.get("edition") and f"{fields['edition'].lower()} edition",
        fields.get("publisher") or fields.get("institution"),
        entry.type == "techreport" and f"report {fields['number']}",
        fields.get("pages", "").replace("--", "–"),
    ]
    text = ", ".join([title, *(plain(detail) for detail in details if detail)])
    link = f" [DOI](<https://doi.org/{fields['doi']}>)." if "doi" in fields else ""
    return f"{plain(authors)} ({fields['year']}). {text}.{link}"


def entries() -> Any:
    from pybtex.database import parse_file

    return parse_file(PAGES / "references.bib", encoding="utf-8").entries


def further_reading(**reasons: str) -> None:
    """List works by their keys in ``book/references.bib``, each with a reason to read it."""
    known = entries()
    say("\n".join(f"- {cite(known[k])} {' '.join(why.split())}" for k, why in reasons.items()))
