"""The `fit` subcommand."""

from argparse import Namespace
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from ..model.clinic import Clinic
from ..model.errors import Refused
from ..model.inputs import quoted
from ..presentation import tables
from ..presentation.text import data_sentences
from ..records.estimating import fit as fitting
from ..records.estimating.demand import typical_day
from ..records.estimating.findings import FITTED
from ..records.estimating.guess import Ask, Reading, guess
from ..records.reading.roles import LAYOUTS, MOMENTS
from ..records.reading.table import Table, read_table
from ..scenario import Scenario, Wording
from ..scenario.files import REQUIRED, write_file
from .output import as_json, as_text
from .scenario_flags import content

_ANSWERS = {
    "day_first": "--day-first or --month-first",
    "duration_unit": "--duration-unit",
    "activities": "--activity ROLE=NAME",
}


def _pairs(texts: list[str], roles: Collection[str]) -> list[tuple[str, str]]:
    pairs = [
        (role.strip().replace("-", "_"), name.strip()) for role, _, name in (text.partition("=") for text in texts)
    ]
    for role, _ in pairs:
        if role not in roles:
            raise Refused(f"{quoted(role)} is not a role here; choose from {', '.join(roles)}, or change --layout")
    return pairs


def _reading(table: Table, options: Namespace) -> Reading:
    reading = guess(table, options.layout or ("events" if options.activity else None))
    exact = {name.casefold(): name for name in table.columns}
    columns = [
        (role, exact.get(name.casefold(), name)) for role, name in _pairs(options.column, LAYOUTS[reading.layout].roles)
    ]
    counts, taken = [name for role, name in columns if role == "count"], {name for _, name in columns}
    chosen = {role: name for role, name in reading.columns.items() if name not in taken} | dict(columns)
    activities = reading.activities | dict(_pairs(options.activity, MOMENTS))
    return replace(
        reading,
        columns={role: name for role, name in chosen.items() if name and role != "count"},
        counts=tuple(filter(None, counts))
        if counts or dict(columns).get("rate")
        else tuple(name for name in reading.counts if name not in taken),
        activities={role: name for role, name in activities.items() if name},
        **{
            name: getattr(options, name)
            for name in ("day_first", "duration_unit", "open_hours", "pool_size", "since", "until")
        },
    )


def fit(options: Namespace) -> str:
    table = read_table(content(options.file), options.sheet)
    reading = _reading(table, options)
    try:
        found = fitting.fit(table, reading)
    except Ask as question:
        raise Refused(f"{question}: give {_ANSWERS[question.field]}") from None
    if options.output:
        if Path(options.output).resolve() == Path(options.file).resolve():
            raise Refused("--output would overwrite the file that is being read")
        scenario = Scenario(name="Fitted clinic", clinic=fitting.fitted_clinic(Clinic(), found, 1))
        if found.profile is not None:
            scenario = replace(scenario, day=scenario.hourly_day(*typical_day(found.profile)))
        Path(options.output).write_text(write_file(scenario), "utf-8")
        defaults = [name for name in REQUIRED if name not in found.estimates]
        found.notes.append(f"In {options.output}, these are the paper's values, not yours: {', '.join(defaults)}.")
    if options.json:
        values = {name: found.estimates[name].value if name in found.estimates else None for name in FITTED}
        intervals = {
            name: {"low": low, "high": high, "rows": rows} for name, (_, low, high, rows) in found.estimates.items()
        }
        counts = {"rows_used": found.rows_used, "rows_skipped": len(found.skipped)}
        return as_json(
            values
            | counts
            | {"warnings": found.warnings, "notes": found.notes, "intervals": intervals, "skipped": found.skipped}
        )
    lines = [data_sentences.reading_sentence(reading), "", as_text(tables.estimates(found, Wording())), ""]
    lines += [
        f"{found.rows_used:,} rows used, {len(found.skipped):,} skipped.",
        *found.notes,
        *(f"Warning: {text}" for text in found.warnings),
    ]
    lines += [f"Row {row}: {reason}" for row, reason in found.skipped.head(20).to_numpy()]
    return "\n".join(lines + (["--json lists every skipped row."] if len(found.skipped) > 20 else []))
