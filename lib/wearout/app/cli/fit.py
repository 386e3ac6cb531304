"""``wearout fit``: its options, and the reading of its file."""

import argparse
import math
from pathlib import Path
from typing import Any

from ..._errors import InputError
from .extras import need_book

_EPILOG = """\
reading options, each after its own -r:
  time=COLUMN     the column of ages, by its header or its number; likewise
                  event, censored, count, entry, after, before, gap, unit,
                  start, end, last_seen and mode. none says that there is none
  ignore=COLUMN                 this column does not matter; repeatable
  where=COLUMN=VALUE            keep only these rows, or with != drop them; repeatable
  failed=WORD, running=WORD     status words of your own
  planned=WORD                  in a log, the word for a planned change
  kind=lifetimes|histories      one life a row, or repeated repairs
  layout=replacements|downtime|inspected|warranty|totals|plain
  since=DATE                    when the units were new
  opened=DATE, until=DATE       when the records open, and when they close
  part=COLUMN                   the component, in a log of many
  fitted=COLUMN                 a property of the part fitted, such as its make
  same=WRONG=RIGHT              two spellings of one name; repeatable
  apart=PART                    its spellings are places of their own; repeatable
  has=PART=all|logged|MACHINE   which machines have this part; repeatable
  scrapped=MACHINE[=DATE]|none  a machine that left service; repeatable
  unwatched=DATE..DATE|none     a time that the records do not cover; repeatable
  missing=CELL                  leave out the rows with this age or date, such as 99999
  reversals=COLUMN              its negative amounts each cancel the row before
  machines=N                    how many were watched, if some are in no row
  merge=DAYS                    orders on one part within this time are one job
  returns=period|cumulative     what the cells of a warranty chart, or totals, count
  decimal=point|comma           dates=dmy|mdy|ymd
  sheet=NAME, header=ROW|none, skip=ROW[-ROW], separator=NAME, encoding=NAME
  options=FILE                  a file of these options, one to a line

examples:
  wearout fit pumps.xlsx --planned-cost 400 --failure-cost 3000 -r "time=Hours run"
  wearout fit orders.csv --by Component --planned-cost Cost --failure-cost Cost \\
      -r layout=replacements -r since=2021-01-01 -r until=2024-12-31 -o plan
"""


def add_command(commands: Any) -> None:
    fit = commands.add_parser(
        "fit",
        help="fit a file of failures, and say when to replace",
        description="Fit lifetimes, repair histories or totals. With both costs, say whether\n"
        "planned replacement pays, at what age, and how sure that is.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = fit.add_argument
    add("file", type=Path, metavar="FILE", help="a CSV, TSV or xlsx file")
    cost = "whole cost of %s: a number, or a column to average"
    add("--planned-cost", type=_price, metavar="X", help=cost % "a planned replacement")
    add("--failure-cost", type=_price, metavar="Y", help=cost % "a failure")
    present = "the age limit now in force, from which savings are counted"
    add("--present-interval", type=float, metavar="X", help=present)
    by = "answer for each value of this column, and compare makes or sites; repeatable"
    add("--by", action="append", default=[], metavar="COLUMN", help=by)
    family = """for lifetimes: weibull, gamma, lognormal, exponential, exponential-geometric,
        exponential-poisson, mixture, competing, threshold or defective (default: an
        average of several, each by its probability)"""
    add("--family", type=str.lower, default="auto", help=family)
    shape = "for lifetimes: a Weibull shape that is known; it needs few failures, or none"
    add("--shape", type=float, metavar="X", help=shape)
    model = """for repair histories: homogeneous, power-law, renewal, kijima1, kijima2, bathtub
        or, for units that differ, homogeneous-frailty, power-law-frailty or bathtub-frailty
        (default: an average of several)"""
    add("--model", type=str.lower, default="auto", help=model)
    reading = "an option for reading the file; see below"
    add("-r", "--reading", action="append", default=[], metavar="NAME=VALUE", help=reading)
    add("--json", action="store_true", help="print the answer as JSON")
    add("-o", "--output", type=Path, metavar="DIR", help="also write a printable report")
    fit.set_defaults(action=_fit)


def _price(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _fit(options: argparse.Namespace) -> None:
    # These load numpy, which the other commands and --help do without.
    from ...fitting.posterior import as_name
    from ...tables.failures import read_priced
    from ...tables.question import Question
    from ..advice import EXAMPLE_COSTS
    from .answers import check_costs, for_one

    costs = _costs(options)
    if as_name(options.family) not in ("auto", "weibull") and options.shape is not None:
        raise InputError(f"--shape is a Weibull's: it cannot go with --family {options.family}")
    if options.present_interval is not None and not (costs and options.present_interval > 0):
        given = f"got {options.present_interval:g}"
        raise InputError(f"--present-interval needs both costs, and an age above 0; {given}")
    if options.output:
        need_book()
        costs = costs or (() if options.by else EXAMPLE_COSTS)
    try:
        groups: Any = read_priced(options.file, options.reading, options.by, costs)
    except Question:
        raise
    except InputError as error:
        hint = "Reading options are given as -r NAME=VALUE; wearout fit --help lists them."
        raise InputError(f"{error}\n{hint}") from None
    if options.by:
        from .groups import for_groups

        for_groups(groups, options)
    else:
        _, table, prices, _ = groups[0]
        check_costs(prices, options)
        for_one(table, prices, options)


def _costs(options: argparse.Namespace) -> tuple[float | str, ...]:
    given = {"--planned-cost": options.planned_cost, "--failure-cost": options.failure_cost}
    if all(cost is None for cost in given.values()):
        return ()
    for name, cost in given.items():
        if cost is None:
            raise InputError(f"{name} is missing: give both costs, or neither")
        if not isinstance(cost, str) and not 0 < cost < math.inf:
            raise InputError(f"{name} must be a finite number above 0; got {cost:g}")
    return options.planned_cost, options.failure_cost
