"""``wearout fit --by``: an answer for each component of one export, ranked by money."""

import argparse
import json
import math
import os
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from .._csv import csv_text
from .._errors import InputError
from .._json import jsonable
from .._text import bullets, money, num, per, plain, when
from ..decision._shared import as_name
from .fit import finish, section, stamped
from .fit_answers import Answer
from .fit_table import answer_for

# Starting a process takes about as long as this many answers.
_WORTH_A_PROCESS = 12
_CSV_KEYS = "conclusion advised_age fleet_saving time_unit failures planned_cost failure_cost"


def for_fleet(groups: list[Any], options: argparse.Namespace, assumed: bool) -> None:
    as_name(options.family)
    if options.output:
        from .._runner.files import check_folder

        check_folder(options.output)
    found = dict(
        zip(
            (g[0] or "(empty)" for g in groups), _answers(groups, options, assumed), strict=True
        )
    )
    answers = {name: x for name, x in found.items() if isinstance(x, Answer)}
    answers = dict(
        sorted(answers.items(), key=lambda pair: -pair[1].results.get("fleet_saving", 0))
    )
    errors = {name: x for name, x in found.items() if isinstance(x, str)}
    if not answers:
        raise InputError(
            "no group can be fitted:\n" + "\n".join(f"  {n}: {x}" for n, x in errors.items())
        )

    results = {name: stamped(answer.results) for name, answer in answers.items()}
    results = {
        "by": options.by,
        "groups": results | {n: {"error": x} for n, x in errors.items()},
    }
    headline, rows = _overview(answers, options.by)
    closing = _closing(answers, errors)
    if not options.json:
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        parts = [section("Answer", headline), "\n".join(lines)]
        print("\n\n".join(parts + [section(*pair) for pair in closing.items() if pair[1]]))
    written = []
    if options.output:
        page = _markdown(options.file.name, headline, rows, answers, closing)
        written = _write(options, page, results)
    finish(options, results, written)


def _answer(group: Any, options: argparse.Namespace, assumed: bool) -> Answer | str:
    _, data, costs = group
    try:
        return (
            str(data)
            if isinstance(data, InputError)
            else answer_for(data, costs, options, assumed)
        )
    except InputError as error:
        return str(error)


def _answers(
    groups: list[Any], options: argparse.Namespace, assumed: bool
) -> Iterator[Answer | str]:
    work = partial(_answer, options=options, assumed=assumed)
    workers = max(min(os.cpu_count() or 1, len(groups) // _WORTH_A_PROCESS, 32), 1)
    pool = ProcessPoolExecutor(workers, get_context("spawn"))
    # A terminal gets one line that counts up, and a log a line for each tenth.
    live, step = sys.stderr.isatty(), math.ceil(len(groups) / 10)
    try:
        for done, answer in enumerate((pool.map if workers > 1 else map)(work, groups), 1):
            last = done == len(groups)
            if live or last or done % max(step, 10) == 0:
                end = "\r" if live and not last else "\n"
                print(f"Fitted {done:,} of {len(groups):,}", end=end, file=sys.stderr)
            yield answer
    finally:
        pool.shutdown(cancel_futures=True)


def _overview(answers: dict[str, Answer], by: str) -> tuple[list[str], list[list[str]]]:
    """The sentences above the table, and its rows of text, the header first."""
    first = next(iter(answers.values())).results
    unit = first["time_unit"]
    if first["planned_cost"] is None:
        rows = [[n, f"{a.results['failures']:,}", a.advice[0]] for n, a in answers.items()]
        return [next(iter(answers.values())).advice[-1]], [[by, "Failures", "Finding"], *rows]

    span, stretch = (365, "a year") if unit == "days" else (1, per(unit))
    if unit == "hours":
        span, stretch = 1000, "per 1,000 hours"
    rows = [
        [by, "Failures", "Advice", "95% interval", f"Saves {stretch}", "Due now", "Warnings"]
    ]
    for name, answer in answers.items():
        found = answer.results
        advice, interval, saved, due = found["conclusion"], "", "", ""
        if advice == "replace":
            early, late = found["age_interval"]
            advice = f"replace at {when(found['advised_age'], unit)}"
            interval = f"{num(early)} to {when(late)}"
            saved, due = money(span * found["fleet_saving"]), f"{len(found['overdue']):,}"
        rows.append(
            [
                name,
                f"{found['failures']:,}",
                advice,
                interval,
                saved,
                due,
                str(len(answer.warnings) or ""),
            ]
        )
    conclusions = [answer.results["conclusion"] for answer in answers.values()]
    total = span * sum(answer.results.get("fleet_saving", 0) for answer in answers.values())
    headline = [
        f"Planned replacement pays for {conclusions.count('replace'):,} of {len(answers):,} "
        "groups."
    ]
    if total:
        headline.append(
            f"On the units now running, that saves {money(total)} {stretch} of running. Each "
            "saving is against running to failure or, where the records end early, against "
            "replacing at their last age."
        )
    if undecided := conclusions.count("undecided"):
        headline.append(
            f"For {undecided:,}, the records cannot decide: they hold too few failures, or end "
            "too soon. Keep the present policy there."
        )
    return headline, rows


def _closing(answers: dict[str, Answer], errors: dict[str, str]) -> dict[str, list[str]]:
    """What holds for every group is said once."""
    warnings = {name: answer.warnings for name, answer in answers.items()}
    notes = {name: answer.results["notes"] for name, answer in answers.items()}

    def common(texts: dict[str, Any]) -> list[str]:
        return [
            x for x in next(iter(texts.values())) if all(x in own for own in texts.values())
        ]

    shared, (first, reading) = common(warnings), next(iter(notes.items()))
    own = [f"{name}: {x}" for name, texts in warnings.items() for x in texts if x not in shared]
    return {
        "Warnings": shared + own,
        "Not fitted": [f"{name}: {error}." for name, error in errors.items()],
        f"How the file was read, for {first}": list(reading),
    }


def _markdown(
    file: str,
    headline: list[str],
    rows: list[list[str]],
    answers: dict[str, Answer],
    closing: dict[str, list[str]],
) -> str:
    cells = [[plain(cell) for cell in row] for row in rows]
    table = [f"| {' | '.join(row)} |" for row in [cells[0], [":--"] * len(rows[0]), *cells[1:]]]
    blocks = [
        f"# Replacement plan for {plain(file)}",
        f"**{plain(headline[0])}**",
        bullets(headline[1:]),
        "\n".join(table),
    ]
    blocks += [
        f"## {plain(name)}\n\n{bullets(lines)}" for name, lines in closing.items() if lines
    ]
    blocks.append("## Each group")
    blocks += [f"### {plain(name)}\n\n{bullets(a.advice)}" for name, a in answers.items()]
    return "\n\n".join(blocks)


def _write(options: argparse.Namespace, page: str, results: dict[str, Any]) -> list[Path]:
    from .._runner.files import write_all
    from .._runner.standalone import document

    keys, stored = _CSV_KEYS.split(), jsonable(stamped(results))
    rows = [["group", *keys, "age_from", "age_to", "overdue", "due_soon", "warnings", "error"]]
    for name, found in stored["groups"].items():
        lists = (
            "; ".join(map(str, found.get(k, ()))) for k in ("overdue", "due_soon", "warnings")
        )
        ends = found.get("age_interval", (None, None))
        rows.append([name, *map(found.get, keys), *ends, *lists, found.get("error")])
    files = {
        "fleet.html": document("Replacement plan", page, "report"),
        "fleet.csv": csv_text(rows),
        "fleet.json": json.dumps(stored, indent=2, ensure_ascii=False, allow_nan=False) + "\n",
    }
    if any((options.output / name).resolve() == options.file.resolve() for name in files):
        raise InputError(f"the output would overwrite {options.file}; choose another folder")
    return write_all(options.output, files)
