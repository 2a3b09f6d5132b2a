"""From a table, and how to read it, to estimates; and from estimates to a clinic."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...model.clinic import INPUTS, Clinic
from ...model.errors import Refused
from ...model.inputs import Input
from ..reading.roles import MOMENTS, role_by_name
from ..reading.table import Table
from ..reading.times import day_first
from .count_rows import estimate_counts
from .demand import from_dates
from .findings import FITTED, Findings, Interval
from .guess import Ask, Reading
from .pool_rows import estimate_pools
from .visit_estimates import estimate_visits
from .visit_rows import from_event_rows, from_visit_rows

OPEN_HOURS = Input("Open hours a day", "number", "", name="open_hours", low=0.1, high=24, optional=True)
POOL_SIZE = replace(INPUTS["batch_size"], label="Pool size", name="pool_size", optional=True)


def fit(table: Table, reading: Reading) -> Findings:
    """Raises `Ask` for what only the user can settle, and a ValueError if the file cannot be used."""
    OPEN_HOURS.check(reading.open_hours), POOL_SIZE.check(reading.pool_size)
    for name in (*reading.columns.values(), *reading.counts):
        if name not in table.columns:
            raise Refused(f"there is no column named {name!r}")
    if not reading.columns and not reading.counts:
        raise Refused("no column was recognised: say which holds what, or start from the template")
    if reading.day_first is not None:
        return _fit(table, reading)
    dated = [table.columns[name] for role, name in reading.columns.items() if role in ("date", "time", *MOMENTS)]
    order, matters = day_first(dated)
    if order is not None or not matters:
        return _fit(table, replace(reading, day_first=order))
    one, other = (_fit(table, replace(reading, day_first=first)) for first in (True, False))
    same = one.estimates.keys() == other.estimates.keys() and one.warnings == other.warnings
    if not (same and all(np.isclose(one.estimates[name].value, other.estimates[name].value) for name in one.estimates)):
        raise Ask("day_first", "the dates could be day-first or month-first, and that changes the estimates")
    one.daily, one.profile = None, None if one.profile is None else one.profile.assign(weekday=-1)
    one.notes.append(
        "The dates could be day-first or month-first. The estimates are the same, but weekdays are unknown."
    )
    return one


def _unused_times(table: Table, reading: Reading, findings: Findings) -> None:
    unused = [name for name in table.columns if role_by_name(name) in MOMENTS and name not in reading.columns.values()]
    if unused:
        findings.warnings.append(f"These columns sound like times, but were not used: {', '.join(unused)}.")


def _fit(table: Table, reading: Reading) -> Findings:
    findings = Findings(notes=list(table.notes))
    if reading.layout in ("visits", "events"):
        visits, dated = (from_visit_rows if reading.layout == "visits" else from_event_rows)(table, reading, findings)
        if "date" in visits:
            from_dates(visits.pop("date").to_numpy(), reading.open_hours, findings)
        if reading.layout == "visits":
            _unused_times(table, reading, findings)
        if len(visits.columns):
            estimate_visits(visits, dated, findings)
    else:
        (estimate_counts if reading.layout == "counts" else estimate_pools)(table, reading, findings)
    found, findings.estimates = findings.estimates, {}
    for name in (name for name in FITTED if name in found):
        spec, (value, low, high, rows) = INPUTS[name], found[name]
        if spec.low <= value <= spec.high:
            findings.estimates[name] = Interval(
                spec.check(value), float(low), None if high is None else float(high), rows
            )
        else:
            findings.warnings.append(
                f"{spec.label} came out as {value:,.4g}, but must be {''.join(spec.allowed)}, so it was left out."
            )
    if not findings.estimates:
        raise Refused(" ".join(["nothing could be estimated from these columns.", *findings.warnings]))
    return findings


def usable(findings: Findings, hours_per_unit: float) -> dict[str, Interval]:
    """The estimates that should set a clinic, in its time unit.

    An observed secondary share is used in place of prevalence, which would assume independent patients. A cv that
    could be 1 is taken as 1, which the solver handles at any size.
    """
    chosen = {}
    for name, (value, low, high, rows) in findings.estimates.items():
        scale = hours_per_unit if INPUTS[name].kind == "rate" else 1
        if name.endswith("_cv") and low <= 1 <= (high or 0):
            value = low = high = 1
        chosen[name] = Interval(value * scale, low * scale, high and high * scale, rows)
    if "secondary_share" in chosen:
        chosen.pop("prevalence", None)
    return chosen


def fitted_clinic(clinic: Clinic, findings: Findings, hours_per_unit: float) -> Clinic:
    """The clinic with whatever the file could tell. The window grows to hold the longest queue that was seen."""
    changes: dict[str, Any] = {
        name: float(f"{found.value:.4g}") for name, found in usable(findings, hours_per_unit).items()
    }
    if "secondary_share" in changes:
        changes["prevalence"] = None
    changes["min_batch"] = min(clinic.min_batch, changes.get("batch_size", clinic.batch_size))
    changes["window"] = min(max(clinic.window, findings.longest_queue), INPUTS["window"].high)
    return replace(clinic, **changes)
