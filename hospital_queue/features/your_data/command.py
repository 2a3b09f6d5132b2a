"""The `fit` subcommand."""

import datetime as dt
import shlex
from argparse import ArgumentParser, Namespace
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from ...display.terminal.command import Command
from ...display.terminal.output import as_json, as_text
from ...display.terminal.scenario_flags import content
from ...model.clinic import DEFAULTS, MAIN_INPUTS
from ...model.errors import Refused
from ...model.inputs import quoted
from ...records.estimating import fit as fitting
from ...records.estimating.findings import FITTED, PATTERN, Findings
from ...records.estimating.guess import corrected, guess, settled
from ...records.estimating.reading import ANSWERS, Ask, Reading
from ...records.estimating.visits.statuses import STATUSES
from ...records.reading.roles import LAYOUTS, MOMENTS, ROLES, UNITS
from ...records.reading.table import Table, read_table
from ...scenario import PaperClinic
from ...scenario.files import write_file
from ...scenario.set_up import from_book
from . import advice, tables
from .words import LOOKS_BOOKED, pattern_sentence, reading_sentence

_FLAGS = {
    "day_first": "--day-first or --month-first",
    "duration_unit": "--duration-unit",
    "activities": "--activity ROLE=NAME",
    "statuses": "--status missed=WORD, and likewise attended and cancelled",
    "days": "--days",
}
"""What answers each question."""

_SKIPPED_PRINTED = 20


def _pairs(texts: list[str], roles: Collection[str]) -> list[tuple[str, str]]:
    pairs = [
        (role.strip().replace("-", "_"), name.strip()) for role, _, name in (text.partition("=") for text in texts)
    ]
    for role, _ in pairs:
        if role not in roles:
            raise Refused(f"{quoted(role)} is not a role here; choose from {', '.join(roles)}, or change --layout")
    return pairs


def _layout(options: Namespace) -> str | None:
    """The one given, or else the only one that has all the roles that were given."""
    roles = {text.partition("=")[0].strip().replace("-", "_") for text in options.column}
    possible = [name for name, layout in LAYOUTS.items() if roles <= set(layout.roles)]
    return options.layout or ("events" if options.activity else possible[0] if len(possible) == 1 else None)


def _reading(table: Table, options: Namespace) -> Reading:
    reading, exact = guess(table, _layout(options)), {name.casefold(): name for name in table.columns}
    given = _pairs(options.column, LAYOUTS[reading.layout].roles)
    columns = [(role, exact.get(name.casefold(), name)) for role, name in given]
    activities = dict(_pairs(options.activity, MOMENTS))
    counts = [name for role, name in columns if role == "count"]
    reading = settled(reading, [*dict(columns), *activities])
    reading = corrected(reading, {role: name for role, name in columns if role != "count"}, counts or None)
    answers = Reading(
        layout=reading.layout,
        statuses={word: meaning for meaning, word in _pairs(options.status, STATUSES)},
        **{name: getattr(options, name) for name in ANSWERS},
    )
    chosen = {role: name for role, name in (reading.activities | activities).items() if name}
    return fitting.with_answers(replace(reading, activities=chosen), answers)


def _flags_for(option: Reading, asked: Reading, others: list[Reading]) -> str:
    """What turns the reading that was `asked` about into one of its options."""
    if option.layout != asked.layout:
        return f"--layout {option.layout}"
    flags = [f"--column {shlex.quote(f'count={name}')}" for name in option.counts]
    for flag, part in (("--column", "columns"), ("--activity", "activities")):
        new = {role: name for role, name in getattr(option, part).items() if getattr(asked, part).get(role) != name}
        if not new and not flags:  # an answer that only takes away
            new = {role: "" for other in others for role in getattr(other, part) if role not in getattr(asked, part)}
        flags += [f"{flag} {shlex.quote(f'{role}={name}')}" for role, name in new.items()]
    return " ".join(flags + ([f"--duration-unit {option.duration_unit}"] if option.duration_unit else []))


def _how_to_answer(question: Ask, reading: Reading) -> str:
    if not question.options:
        return f"Give {_FLAGS[question.field]}."
    others = [option.reading for option in question.options]
    return " ".join(f"{label}: give {_flags_for(option, reading, others)}." for label, option in question.options)


def _write_scenario(found: Findings, options: Namespace) -> None:
    if Path(options.output).resolve() == Path(options.file).resolve():
        raise Refused("--output would overwrite the file that is being read")
    example = PaperClinic(name="Fitted clinic")
    fitted = advice.clinic(example, found)
    scenario = advice.proposed(example, found, fitted, advice.likeliest_kind(example, found, fitted))
    if found.book:
        scenario = from_book(scenario, found.book, as_booked=False)  # so that `solve` still takes the file
    Path(options.output).write_text(write_file(scenario), "utf-8")
    unchanged = (name for name in MAIN_INPUTS if getattr(scenario.clinic, name) == DEFAULTS[name])
    defaults = [name for name in unchanged if name not in found.estimates]
    found.notes.append(f"In {options.output}, these are the paper's values, not yours: {', '.join(defaults)}.")


def _as_json(found: Findings) -> str:
    estimates = found.estimates | ({"no_show": found.no_show} if found.no_show else {})
    return as_json(
        {name: estimates[name].value if name in estimates else None for name in (*FITTED, "no_show")}
        | {name: found.pattern.get(name) for name in PATTERN}
        | {
            "rows_used": found.rows_used,
            "rows_skipped": len(found.skipped),
            "warnings": found.warnings,
            "notes": found.notes,
            "intervals": {
                name: {"low": one.low, "high": one.high, "rows": one.rows} for name, one in estimates.items()
            },
            "skipped": found.skipped,
        }
    )


def fit(options: Namespace) -> str:
    """A refusal also says how the file was read, because a wrong guess is its likeliest cause."""
    table = read_table(content(options.file), options.sheet)
    reading = _reading(table, options)
    try:
        found = fitting.fit(table, reading)
    except Ask as question:
        raise Refused(
            f"{question}{'' if str(question).endswith('?') else '.'} {_how_to_answer(question, reading)}"
        ) from None
    except Refused as error:
        raise Refused(*error.parts, f". {reading_sentence(reading, table.columns)}") from None
    if found.pattern:
        flags = " ".join(f"--{name.replace('_', '-')} {value:.4g}" for name, value in found.pattern.items())
        found.warnings.append(f"{pattern_sentence(found)} Allow for it with {flags}.")
    if found.looks_booked:
        found.warnings.append(LOOKS_BOOKED)
    if options.output:
        _write_scenario(found, options)
    if options.json:
        return _as_json(found)
    used = reading.question.options[0].reading if reading.question else reading
    lines = [reading_sentence(used, table.columns), "", as_text(tables.estimates(found, PaperClinic().words)), ""]
    lines += [f"{found.rows_used:,} rows used, {len(found.skipped):,} skipped.", *found.notes]
    lines += [f"Warning: {text}" for text in found.warnings]
    lines += [f"Row {row}: {reason}" for row, reason in found.skipped.head(_SKIPPED_PRINTED).to_numpy()]
    return "\n".join(lines + (["--json lists every skipped row."] if len(found.skipped) > _SKIPPED_PRINTED else []))


def _flags(parser: ArgumentParser) -> None:
    parser.add_argument("file")
    parser.add_argument("--sheet")
    parser.add_argument("--layout", choices=LAYOUTS)
    parser.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="ROLE=NAME",
        help=f"correct the guess; no name drops the role. Roles: {', '.join(ROLES)}",
    )
    parser.add_argument(
        "--activity",
        action="append",
        default=[],
        metavar="ROLE=NAME",
        help=f"what an event means, by its own name or with its stage after it. Roles: {', '.join(MOMENTS)}",
    )
    order = parser.add_mutually_exclusive_group()
    order.add_argument("--day-first", action="store_const", const=True)
    order.add_argument("--month-first", action="store_const", const=False, dest="day_first")
    parser.add_argument("--duration-unit", choices=UNITS)
    parser.add_argument("--open-hours", type=float, help="open hours a day, for daily totals")
    parser.add_argument("--pool-size", type=int)
    parser.add_argument("--days", type=int, help="how many days the rows cover, if they have no dates and no order")
    parser.add_argument("--servers", type=int, help="the stations, if the file cannot show them")
    parser.add_argument(
        "--status",
        action="append",
        default=[],
        metavar="MEANING=WORD",
        help=f"what a word in the status column means. Meanings: {', '.join(STATUSES)}",
    )
    for name in ("--since", "--until"):
        parser.add_argument(name, type=dt.date.fromisoformat, metavar="YYYY-MM-DD")
    parser.add_argument("-o", "--output", metavar="FILE", help="write a scenario file")


FIT = Command("fit", "Estimate a clinic's numbers, per hour, from a CSV file or a workbook.", _flags, fit)
