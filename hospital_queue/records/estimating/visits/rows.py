"""A log with a row for each visit, as one checked table of visits. Times are in seconds."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from ....model.clinic import Array
from ...reading import cells
from ...reading.profile import Profile
from ...reading.roles import DURATIONS, MOMENTS, ROLES
from ...reading.table import Table
from ...reading.times import DAY
from ..findings import Findings, Rejects
from ..reading import Reading
from ..relations import NEARLY_ALL
from .checks import SPANS, complete_and_check, note_lost_arrivals
from .statuses import ATTENDED, CANCELLED, MISSED, PENDING, statuses
from .times import Clock, read_length, read_moments

_ONE_VISIT = 4 * 3600  # seconds; a patient's rows that are further apart are separate visits
_STILL_TO_COME = "the appointment had not happened yet"


class Visits(NamedTuple):
    """A column for each role that is known. Missed and cancelled bookings are among the rows, with their `status`."""

    rows: pd.DataFrame
    clock: Clock


def read_labels(table: Table, reading: Reading) -> dict[str, Array]:
    """Return the batch, station and result, as numbers. A type is the number of a row that has it."""
    readers = {"batch": cells.labels, "station": cells.labels, "result": cells.results}
    readers["type"] = lambda column: np.arange(len(column))
    return {
        role: read(table.columns[reading.columns[role]]) for role, read in readers.items() if role in reading.columns
    }


def _status(table: Table, reading: Reading, rejects: Rejects) -> Array:
    """A free slot counts as a cancelled one: it brings nobody, but shows that the clinic was open."""
    status = np.full(len(table.rows), ATTENDED)
    if name := reading.columns.get("status"):
        status = statuses(Profile(name, table.columns[name], table.decimal_comma), reading.statuses)
    if name := reading.columns.get("taken"):
        status = np.where(cells.blank(table.columns[name]), CANCELLED, status)
    rejects.add(np.isnan(status), f"“{ROLES['status']}” is missing or cannot be read")
    rejects.add(status == PENDING, _STILL_TO_COME)
    return status


def _leave_out_days_to_come(status: Array, booked: Array, rejects: Rejects) -> None:
    """Their free and cancelled slots do not show a day on which nobody came."""
    has_happened = np.isin(status, (ATTENDED, MISSED)) & ~np.isnan(booked)
    if (status == PENDING).any() and has_happened.any():
        rejects.add(booked // DAY > booked[has_happened].max() // DAY, _STILL_TO_COME)


def _with_a_time_for_everybody(table: Table, arrival: str, booked: str) -> tuple[Table, Array]:
    """Return it with the booked time in place of each missing arrival, and which those were."""
    is_missing = cells.blank(table.columns[arrival])
    filled = pc.if_else(is_missing, table.columns[booked], table.columns[arrival])
    return replace(table, columns=table.columns | {arrival: filled}), is_missing & ~cells.blank(table.columns[booked])


def from_visit_rows(table: Table, reading: Reading, findings: Findings) -> Visits:
    """The usable visits."""
    rejects, columns = Rejects(table.rows, table.overfull), reading.columns
    visits = {"status": _status(table, reading, rejects)} if columns.keys() & {"status", "taken"} else {}
    # Only the first time has to be there. In a book that is the booked one, unless some come without a booking.
    booked_first = "booked" in columns and (
        "arrival" not in columns or not cells.blank(table.columns[columns["booked"]]).any()
    )
    roles = ["booked", *MOMENTS] if booked_first else ["arrival", "booked", *MOMENTS[1:]]
    never_came = None
    if {"arrival", "booked"} <= columns.keys() and not booked_first:
        table, never_came = _with_a_time_for_everybody(table, columns["arrival"], columns["booked"])
    clock = read_moments(table, reading, roles, rejects, findings)
    if never_came is not None and never_came.any():
        visits.setdefault("status", np.where(never_came, MISSED, ATTENDED))
    visits |= clock.moments
    if {"status", "booked"} <= visits.keys():
        _leave_out_days_to_come(visits["status"], visits["booked"], rejects)
    for role in DURATIONS:
        if role in columns and not set(SPANS[role]) <= clock.moments.keys():
            visits[role] = read_length(
                table, reading, role, rejects, may_be_empty=role != "primary_duration" or bool(visits)
            )
    if "gap" in columns and "arrival" not in visits:
        gaps = read_length(table, reading, "gap", rejects, may_be_empty=True)
        rejects.add(gaps < 0, f"“{ROLES['gap']}” is negative")
        visits.pop("date", None)
        visits["arrival"], clock = np.nancumsum(gaps.clip(0)), clock._replace(dated=False, time_of_day=False)
    came = visits.get("status", ATTENDED) == ATTENDED  # the others have no test that could be wrong
    for bad, reason in complete_and_check(visits):
        rejects.add(bad & came, reason)
    good = rejects.settle(findings)
    note_lost_arrivals(visits, findings)
    rows = pd.DataFrame({name: column[good] for name, column in (visits | read_labels(table, reading)).items()})
    if booked_first and "arrival" in rows and "status" not in rows and rows["arrival"].isna().any():
        rows["status"] = np.where(rows["arrival"].isna(), MISSED, ATTENDED)
        findings.warnings.append("Bookings with no time of arrival were taken as missed.")
    if "case" in columns:
        rows = _a_row_each(rows, cells.labels(table.columns[columns["case"]])[good], findings)
    return Visits(rows, clock)


def _a_row_each(rows: pd.DataFrame, case: Array, findings: Findings) -> pd.DataFrame:
    """Join the rows of one patient's visit. If they hold different tests, no one test time describes it."""
    when = next((role for role in ("booked", *MOMENTS, "date") if role in rows), None)
    if when is None:
        return rows
    order = np.lexsort([rows[when], case])
    rows, case = rows.iloc[order], case[order]
    repeats = (np.diff(case, prepend=-2) == 0) & (case >= 0) & (rows[when].diff() < _ONE_VISIT).to_numpy()
    if not repeats.any():
        return rows.sort_index()
    findings.notes.append(f"{repeats.sum():,} rows are further rows of a patient's visit, and count as no arrival.")
    test = [name for name in rows if name.startswith(("primary", "secondary"))]
    same_test = (rows[test].fillna(-1).diff()[repeats] == 0).all(axis=1).mean()
    if test and same_test < NEARLY_ALL and repeats.mean() > 1 - NEARLY_ALL:
        findings.warnings.append(
            "A patient's rows have different tests, so no test time or stations were estimated. "
            "Keep the rows of one test to get those."
        )
        rows = rows.drop(columns=[*test, "batch", "station"], errors="ignore")
    return rows[~repeats].sort_index()
