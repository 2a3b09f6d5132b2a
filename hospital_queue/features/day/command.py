"""The `day` and `rota` subcommands."""

import logging
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

import numpy as np

from ...display.terminal.command import Command
from ...display.terminal.output import as_json, as_text, paragraphs, totals_text
from ...display.terminal.scenario_flags import add_scenario_flags, content, scenario_from
from ...display.words.estimates import ESTIMATE
from ...display.words.hours import doubt_about_hours
from ...model.day_result import TOTALS, totals_of
from ...model.errors import Field, Refused
from ...model.inputs import quoted
from ...model.periods import COLUMNS
from ...model.shift_rules import AVAILABLE, SHIFT_LENGTH, Available, ShiftRules
from ...records.reading import cells, vocabulary
from ...records.reading.table import read_table
from ...scenario import SHAPES, OneStep
from ...scenario.units import rescaled
from . import advice, tables
from .words import day_sentence, roster_sentence, rota_notes, rota_sentence, shortage_sentence, unlimited_sentence


def _read_periods(path: str) -> tuple[Any, ...]:
    table = read_table(content(path))
    columns = {vocabulary.words(name).replace(" ", "_"): column for name, column in table.columns.items()}
    if missing := [name for name in COLUMNS if name not in columns]:
        raise Refused(f"{path} has no column named {missing[0]}")
    if table.overfull.any():
        raise Refused(f"row {table.rows[table.overfull][0]} of {path} has more cells than there are column names")
    numbers = {name: cells.numbers(columns[name], table.decimal_comma).tolist() for name in COLUMNS}
    # What is not a number is passed on as its text, so that the message can show it.
    read = [
        [
            text or None if np.isnan(value) else value
            for value, text in zip(numbers[name], columns[name].to_pylist(), strict=True)
        ]
        for name in COLUMNS
    ]
    return tuple(zip(*read, strict=True))


def _scenario(options: Namespace) -> OneStep:
    """With the flags that describe its day."""
    scenario = scenario_from(options).scenario
    changes: dict[str, Any] = {} if options.opens is None else {"opens": options.opens}
    if options.shape:
        changes |= {"shape": options.shape, "periods": None, "shifts": None}
    if options.periods:
        changes |= {"periods": _read_periods(options.periods), "shifts": None}
    if options.repeats:
        changes |= {"repeats": True, "closes": changes.get("opens", scenario.day.opens)}
    if options.day_closes is not None:
        changes["closes"] = options.day_closes
    scenario = scenario.with_day(**changes)
    closes = None if scenario.day.repeats else options.day_closes
    if closes and (doubt := doubt_about_hours(scenario.day.opens, closes)):
        logging.getLogger("hospital_queue").warning(doubt)
    if scenario.day.periods is not None and (options.servers or options.arrival_rate):
        raise Refused(
            "the day's periods set ", Field("servers"), " and ", Field("arrival_rate"),
            ": edit them, or give --shape to make new ones",
        )  # fmt: skip
    return scenario


def day(options: Namespace) -> str:
    scenario = _scenario(options)
    suggested = advice.roster(scenario) if options.roster else None
    result = suggested.day if suggested else advice.day(scenario)
    if options.json:
        values = {name: getattr(result, name) for name in (*TOTALS, "half_width", "periods", "timeline")}
        search = {"cut_short": suggested.cut_short} if suggested else {}
        return as_json({"unit": scenario.unit, "exact": (suggested or result).exact} | values | search)
    method = "" if result.exact else ESTIMATE
    return paragraphs(
        day_sentence(scenario, result),
        totals_text(totals_of(result), scenario.words),
        as_text(tables.periods(scenario, result)),
        roster_sentence(scenario, suggested) if suggested else method,
    )


def _available(text: str) -> Available:
    length, equals, people = text.partition("=")
    if not equals:
        raise Refused(Field("available"), " must be lengths with their people, such as 8=5,4=4; got ", quoted(text))
    return Available(SHIFT_LENGTH.parse(length), AVAILABLE.parse(people))


def _shift_rules(scenario: OneStep, options: Namespace) -> ShiftRules:
    """In the time unit. A rule that is not given is the scenario's; but lengths given alone come with no break."""
    rules = rescaled(scenario.shift_rules, "hour", scenario.unit)
    given: dict[str, Any] = {}
    if options.lengths:
        lengths = list(map(SHIFT_LENGTH.parse, ",".join(options.lengths).split(",")))
        rules = replace(rules, break_after=None).with_lengths(lengths)
    if options.available:
        given["available"] = list(map(_available, options.available.split(",")))
    for name in ("break_after", "break_length"):
        if getattr(options, name) is not None:
            given[name] = getattr(options, name)
    return replace(rules, **given)


def rota(options: Namespace) -> str:
    """Where the page would offer the nearest rules that can cover the day, the command refuses, and names them."""
    scenario = _scenario(options)
    rules = rescaled(_shift_rules(scenario, options), scenario.unit, "hour")
    suggested = advice.rota(scenario.with_day(shift_rules=rules), widen_rules=False)
    found, staffed, notes = suggested.rota, suggested.scenario, rota_notes(suggested)
    if options.json:
        values = {name: getattr(found, name) for name in ("exact", "paid_time", "borderline", "shifts", "cut_short")}
        values |= {"periods": found.day.periods, "overtime": found.day.overtime, "notes": notes}
        values["extra"] = [{"length": length, "shifts": count} for length, count in found.extra.items()]
        return as_json({"unit": scenario.unit, **values})
    shifts, periods = tables.shifts(staffed), tables.periods(staffed, found.day)
    said = shortage_sentence(suggested), unlimited_sentence(suggested), rota_sentence(staffed, found.day)
    return paragraphs(*said, as_text(shifts), as_text(periods), *notes)


def _period_flags(parser: ArgumentParser) -> None:
    add_scenario_flags(parser, ("clinic", "targets", "day"))
    parser.add_argument("--periods", metavar="FILE", help="a table with the columns length, arrival_rate and servers")
    parser.add_argument("--shape", choices=SHAPES, help="make the periods from the clinic instead")
    parser.add_argument("--opens", metavar="HH:MM")
    parser.add_argument("--closes", metavar="HH:MM", dest="day_closes", help="of a day that is made from a shape")
    parser.add_argument("--repeats", action="store_true", help="it never closes: give the cycle that it settles into")


def _day_flags(parser: ArgumentParser) -> None:
    _period_flags(parser)
    parser.add_argument("--roster", action="store_true", help="choose the stations first, keeping any breaks")


def _rota_flags(parser: ArgumentParser) -> None:
    _period_flags(parser)
    parser.add_argument("--lengths", nargs="+", metavar="X", help="the lengths that a shift may have, such as 4,8")
    parser.add_argument("--available", metavar="X=N", help="the most shifts of each length, such as 8=5,4=4")
    parser.add_argument("--break-after", type=float, metavar="X", help="a longer shift has a break")
    parser.add_argument("--break-length", type=float, metavar="X", help="default: half an hour")


DAY = Command("day", "A day of changing demand and shifts.", _day_flags, day)
ROTA = Command("rota", "Shifts with the least paid time that meet the targets.", _rota_flags, rota, uses_highs=True)
