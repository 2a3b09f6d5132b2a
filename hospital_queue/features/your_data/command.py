"""The `fit` subcommand."""

import datetime as dt
from argparse import ArgumentParser, Namespace
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...display.terminal.command import Command
from ...display.terminal.output import as_json, as_text, paragraphs
from ...display.terminal.scenario_flags import content
from ...display.terminal.shells import as_one_argument
from ...display.words.amounts import joined
from ...model.errors import Refused
from ...model.inputs import quoted
from ...records.estimating import fit as fitting
from ...records.estimating.choices import columns_to_choose_by, pooled
from ...records.estimating.findings import FITTED, PATTERN, Findings, ListFound
from ...records.estimating.guess import corrected, guess, settled
from ...records.estimating.reading import ANSWERS, Ask, Reading
from ...records.estimating.visits.statuses import STATUSES
from ...records.reading.across import with_periods_down
from ...records.reading.roles import LAYOUTS, MOMENTS, ROLES, UNITS
from ...records.reading.table import Table, read_table
from ...scenario import PaperClinic
from ..waiting_list.words_past import disagreement
from . import advice_list, tables
from .command_output import Fitted, check_figures, fitted, write_scenario
from .words import LOOKS_BOOKED, demand_sentence, other_removals, pattern_sentence
from .words_reading import pooled_sentence, reading_sentence, unused_sentence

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


def _first_guess(table: Table, options: Namespace) -> Reading:
    """In the layout that is given; or else in the first that has all the given roles, unless the likeliest has."""
    if options.layout or options.activity:
        return guess(table, options.layout or "events")
    roles = {text.partition("=")[0].strip().replace("-", "_") for text in options.column}
    possible, likeliest = [name for name, layout in LAYOUTS.items() if roles <= set(layout.roles)], guess(table)
    return likeliest if likeliest.layout in possible or not possible else guess(table, possible[0])


def _only(texts: list[str], exact: dict[str, str]) -> dict[str, str]:
    pairs = [text.partition("=") for text in texts]
    return {exact.get(name.strip().casefold(), name.strip()): value.strip() for name, _, value in pairs}


def _reading(table: Table, options: Namespace) -> Reading:
    reading, exact = _first_guess(table, options), {name.casefold(): name for name in table.columns}
    given = _pairs(options.column, LAYOUTS[reading.layout].roles)
    columns = [(role, exact.get(name.casefold(), name)) for role, name in given]
    activities, only = dict(_pairs(options.activity, MOMENTS)), _only(options.only, exact)
    reading = corrected(settled(reading, [*dict(columns), *activities, *only]), columns)
    answers = Reading(
        layout=reading.layout,
        statuses={word: meaning for meaning, word in _pairs(options.status, STATUSES)},
        only=only,
        **{name: getattr(options, name) for name in ANSWERS},
    )
    chosen = {role: name for role, name in (reading.activities | activities).items() if name}
    return fitting.with_answers(replace(reading, activities=chosen), answers)


def _as_flags(reading: Reading) -> list[tuple[str, str, str]]:
    parts = {"--column": reading.pairs, "--activity": reading.activities.items(), "--only": reading.only.items()}
    return [(flag, role, name) for flag, pairs in parts.items() for role, name in pairs]


def _flags_for(option: Reading, asked: Reading, others: list[Reading]) -> str:
    """What turns the reading that was `asked` about into one of its options."""
    if option.layout != asked.layout:
        return f"--layout {option.layout}"
    known = _as_flags(asked)
    new = [flag for flag in _as_flags(option) if flag not in known]
    if not new:  # an answer that only takes away
        open_roles = [
            (flag, role) for other in others for flag, role, name in _as_flags(other) if (flag, role, name) not in known
        ]
        new = [(flag, role, "") for flag, role in dict.fromkeys(open_roles) if flag != "--only"] or [
            ("--column", "count", "")
        ]
    flags = [f"{flag} {as_one_argument(f'{role}={name}')}" for flag, role, name in new]
    return " ".join(flags + ([f"--duration-unit {option.duration_unit}"] if option.duration_unit else []))


def _how_to_answer(question: Ask, reading: Reading) -> str:
    if not question.options:
        return f"Give {_FLAGS[question.field]}."
    others = [option.reading for option in question.options]
    return " ".join(f"{label}: give {_flags_for(option, reading, others)}." for label, option in question.options)


def _steps(found: Findings) -> list[dict[str, Any]] | None:
    keys = ("name", "minutes", "cv", "share", "mean_wait_minutes", "gap_minutes", "then")
    each = [
        {key: getattr(step, key) for key in keys} | {"servers": step.team.servers, "staff": step.team.name}
        for step in found.steps
    ]
    return each or None


def _mean_wait(found: Findings) -> float | None:
    """Return each patient's waits in the file, added up, if it has those at every step."""
    if found.log is None or any(step.mean_wait_minutes is None for step in found.every_step):
        return None
    return float(found.log.rows["wait"].sum() / found.log.rows["visit"].nunique() / 60)


def _waiting_list(found: ListFound) -> dict[str, Any]:
    return {
        "referrals_per_week": found.referrals and found.referrals.value,
        "removals_per_week": found.removals and found.removals.value,
        "other_removals_per_week": found.last_year and found.last_year.other_removals,
        "counted": found.counted and found.counted.isoformat(),
        "list_size": None if found.size is None else round(found.size),
        "bands": [band._asdict() for band in found.bands] or None,
    }


def _as_json(found: Findings, checked: Fitted | None) -> str:
    estimates = found.estimates | ({"no_show": found.no_show} if found.no_show else {})
    return as_json(
        {name: estimates[name].value if name in estimates else None for name in (*FITTED, "no_show")}
        | {name: found.pattern.get(name) for name in PATTERN}
        | {"steps": _steps(found), "types": found.types or None, "mean_wait_minutes": _mean_wait(found)}
        | {"check": check_figures(checked)}
        | _waiting_list(found.waiting_list or ListFound())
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


def _estimates(found: Findings) -> str:
    if found.steps:
        return paragraphs(demand_sentence(found), as_text(tables.steps(found.steps)))
    if found.waiting_list:
        return as_text(tables.waiting_list(found.waiting_list))
    return as_text(tables.estimates(found, PaperClinic().words))


def _add_remarks(found: Findings, table: Table, reading: Reading) -> None:
    if found.pattern and not found.has_deliveries:
        flags = " ".join(f"--{name.replace('_', '-')} {value:.4g}" for name, value in found.pattern.items())
        found.warnings.append(f"{pattern_sentence(found)} Allow for it with {flags}.")
    if found.looks_booked and not (found.steps or found.book):
        found.warnings.append(LOOKS_BOOKED)
    if found.waiting_list:
        found.warnings[:0] = filter(None, [disagreement(found.waiting_list.last_year)])
        found.notes += filter(None, [other_removals(found.waiting_list)])
    found.notes += filter(None, [pooled_sentence(pooled(table, reading, columns_to_choose_by(table, reading)))])


def _the_check(checked: Fitted | None, is_asked_for: bool) -> list[str]:
    if checked and checked.checked:
        return [checked.said, "", as_text(tables.waits(checked.checked.comparison)), ""]
    return [
        "The model was not checked: that takes a whole service, and the times at which people waited.",
        "",
    ] * is_asked_for


def fit(options: Namespace) -> str:
    """A refusal also says how the file was read, because a wrong guess is its likeliest cause."""
    table = with_periods_down(read_table(content(options.file), options.sheet))
    reading = _reading(table, options)
    try:
        found = fitting.fit(table, reading)
    except Ask as question:
        raise Refused(
            f"{question}{'' if str(question).endswith('?') else '.'} {_how_to_answer(question, reading)}"
        ) from None
    except Refused as error:
        stop = "" if str(error).endswith(".") else "."
        raise Refused(
            *error.parts, stop, " ", joined(reading_sentence(reading, table), unused_sentence(reading, table))
        ) from None
    _add_remarks(found, table, reading)
    if options.output and Path(options.output).resolve() == Path(options.file).resolve():
        raise Refused("--output would overwrite the file that is being read")
    checked = fitted(found, options.correct) if options.output or options.check or options.correct else None
    if options.output:
        write_scenario(checked, found, advice_list.source_of(Path(options.file).name, reading.only), options.output)
    if options.json:
        return _as_json(found, checked)
    used = reading.question.options[0].reading if reading.question else reading
    lines = [
        joined(reading_sentence(used, table, found.period), unused_sentence(used, table)),
        "",
        _estimates(found),
        "",
    ]
    lines += _the_check(checked, options.check or options.correct)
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
    parser.add_argument(
        "--only", action="append", default=[], metavar="COLUMN=VALUE", help="read only these rows, such as one site's"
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
    parser.add_argument(
        "--check", action="store_true", help="set the model's waits beside the file's, as --output does"
    )
    parser.add_argument("--correct", action="store_true", help="take any correction that the check offers")
    parser.add_argument("-o", "--output", metavar="FILE", help="write a scenario file")


FIT = Command("fit", "Estimate a clinic's or a list's numbers from a CSV file or a workbook.", _flags, fit)
