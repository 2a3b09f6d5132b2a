"""A log with a row for each visit, or for each event, as one checked table of visits. Times are in seconds."""

import numpy as np
import pandas as pd
import pyarrow as pa

from ...model.clinic import Array
from ...model.errors import Refused
from ..reading import cells
from ..reading.roles import DURATIONS, MOMENTS, ROLES, UNITS, unit_by_name, words
from ..reading.table import Table
from ..reading.times import DAY, EPOCH, Times, read_times
from .findings import Findings, Rejects
from .guess import Ask, Reading, activity_names

_TESTS = ("primary", "secondary")


def restrict_dates(day: Array, reading: Reading, rejects: Rejects) -> None:
    """Leave out the rows outside the reading's range of dates."""
    if reading.since:
        rejects.leave_out(day < (reading.since - EPOCH).days)
    if reading.until:
        rejects.leave_out(day > (reading.until - EPOCH).days)


def row_dates(table: Table, reading: Reading) -> Array:
    """The date column. Where most of it is blank, a date holds until the next, as in a diary."""
    column = table.columns[reading.columns["date"]]
    day, blank = read_times(column, reading.day_first is not False).day, cells.blank(column)
    return np.where(blank, pd.Series(day).ffill(), day) if blank.mean() > 0.5 else day


def _require(values: Array, column: pa.Array, role: str, rejects: Rejects) -> None:
    blank = cells.blank(column)
    rejects.add(np.isnan(values) & ~blank, f"“{ROLES[role]}” cannot be read")
    if not role.startswith("secondary") and role != "wait":
        rejects.add(blank, f"“{ROLES[role]}” is missing")


def _days_from_order(clock: Array, findings: Findings) -> Array:
    """With no dates, rows in time order start a new day whenever the clock jumps back."""
    known = pd.Series(clock).ffill().bfill().to_numpy()
    known = -known if np.median(np.sign(np.diff(known, append=known[-1]))) < 0 else known  # newest first
    steps = np.diff(known, prepend=known[0])
    back = steps < -max(np.ptp(known) / 2, 1)
    in_order = back.any() and (steps < -np.ptp(known) / 10).mean() < 0.1
    days = back.cumsum() if in_order else np.zeros(len(clock))
    taken = f"{days[-1] + 1:,.0f} days, one after another" if in_order else "a single day"
    findings.warnings.append(f"The times have no dates, so they were taken as {taken}.")
    return days.astype(float)


def _moments(
    table: Table, reading: Reading, roles: list[str], rejects: Rejects, findings: Findings
) -> tuple[dict[str, Array], bool]:
    """Each role's time on the clock of the row's first one, and whether the file has dates."""
    read: dict[str, Times] = {
        role: read_times(table.columns[reading.columns[role]], reading.day_first is not False)
        for role in roles
        if role in reading.columns
    }
    day = row_dates(table, reading) if "date" in reading.columns else None
    for role, times in read.items():
        _require(times.clock, table.columns[reading.columns[role]], role, rejects)
    if not read:
        if day is None:
            return {}, False
        rejects.add(np.isnan(day), "the date is missing or cannot be read")
        restrict_dates(day, reading, rejects)
        return {"date": day}, True
    first = next(iter(read.values()))
    dated = day is not None or not np.isnan(first.day).all()
    if dated:
        day = first.day if day is None else np.where(np.isnan(first.day), day, first.day)
        rejects.add(np.isnan(day), "the date is missing or cannot be read")
        restrict_dates(day, reading, rejects)
    else:
        day = _days_from_order(first.clock, findings) if not np.isnan(first.clock).all() else first.clock
    zone = first.offset
    if not np.isnan(zone).all() and np.nanmax(zone) - np.nanmin(zone) > 3600:  # more than summer time
        zone = np.full(len(zone), np.nanmedian(zone))
    moments, latest = {}, day * DAY
    for role, times in read.items():
        value = (
            np.where(np.isnan(times.day), latest // DAY, times.day) * DAY
            + times.clock
            + np.nan_to_num(zone - times.offset)
        )
        past_midnight = np.isnan(times.day) & (value < latest - DAY / 2)
        moments[role] = value + DAY * past_midnight
        latest = np.where(np.isnan(value), latest, moments[role])
    return moments, dated


def _duration(table: Table, reading: Reading, role: str, rejects: Rejects) -> Array:
    name = reading.columns[role]
    column = table.columns[name]
    seconds, numbers = cells.stated_seconds(column, "mm ss" in words(name)), cells.numbers(column, table.decimal_comma)
    if (numbers > 0).any():
        hinted = (unit_by_name(reading.columns[other]) for other in (role, *DURATIONS) if other in reading.columns)
        unit = unit_by_name(name) or reading.duration_unit or next(filter(None, hinted), None)
        if unit is None:
            raise Ask("duration_unit", f"the column {name!r} does not say whether it is in seconds, minutes or hours")
        numbers = numbers * UNITS[unit]
    seconds = np.where(np.isnan(seconds), numbers, seconds)
    _require(seconds, column, role, rejects)
    return np.where(seconds == 0, np.nan, seconds) if role == "secondary_duration" else seconds


def _labels(table: Table, reading: Reading) -> dict[str, Array]:
    readers = {"batch": cells.labels, "station": cells.labels, "result": cells.results}
    return {
        role: read(table.columns[reading.columns[role]]) for role, read in readers.items() if role in reading.columns
    }


def _faults(visits: dict[str, Array]) -> list[tuple[Array, str]]:
    """Fill in what follows from the rest, and list what is impossible."""
    faults, order = [], [role for role in MOMENTS if role in visits]
    for position, later in enumerate(order):
        faults += [
            (visits[later] < visits[role], f"“{ROLES[later]}” is before “{ROLES[role]}”")
            for role in order[:position][::-1]
        ]
    spans = {f"{test}_duration": (f"{test}_start", f"{test}_end") for test in _TESTS} | {"wait": MOMENTS[:2]}
    for length, (start, end) in spans.items():
        if start in visits and end in visits:
            faults.append(
                (
                    np.isnan(visits[start]) != np.isnan(visits[end]),
                    f"only one of “{ROLES[start]}” and “{ROLES[end]}” is given",
                )
            )
            visits[length] = visits[end] - visits[start]
    for length, (start, end) in (*list(spans.items())[::-1], *spans.items()):
        if length in visits and (start in visits) != (end in visits):
            known, missing, sign = (start, end, 1) if start in visits else (end, start, -1)
            visits[missing] = visits[known] + sign * visits[length]
        elif length not in visits and start in visits and end in visits:
            visits[length] = visits[end] - visits[start]
    for length in (name for name in spans if name in visits):
        values = visits[length]
        usual = np.median(values[values > 0]) if (values > 0).any() else 0
        floor, ceiling = (7 * DAY, 365 * DAY) if length == "wait" else (DAY / 2, 60 * DAY)
        faults.append((values < 0, f"“{ROLES[length]}” is negative"))
        faults.append((values > min(max(50 * usual, floor), ceiling), f"“{ROLES[length]}” is impossibly long"))
    return faults


def _note_lost_arrivals(visits: dict[str, Array], findings: Findings) -> None:
    if "arrival" in visits and len(findings.skipped) > max(0.02 * findings.rows_used, 5):
        findings.warnings.append(
            "Skipped rows count towards no estimate. If they were real patients, such as those who left untested, "
            "the arrival rate is too low. To count them, use the arrival column alone."
        )


def from_visit_rows(table: Table, reading: Reading, findings: Findings) -> tuple[pd.DataFrame, bool]:
    """The usable visits, and whether they have dates."""
    rejects = Rejects(table.rows, table.overfull)
    visits, dated = _moments(table, reading, list(MOMENTS), rejects, findings)
    timed = {f"{test}_duration" for test in _TESTS if {f"{test}_start", f"{test}_end"} <= visits.keys()}
    timed |= {"wait"} if {"arrival", "primary_start"} <= visits.keys() else set()
    visits |= {
        role: _duration(table, reading, role, rejects) for role in DURATIONS if role in reading.columns.keys() - timed
    }
    for bad, reason in _faults(visits):
        rejects.add(bad, reason)
    good = rejects.settle(findings)
    _note_lost_arrivals(visits, findings)
    return pd.DataFrame({name: column[good] for name, column in (visits | _labels(table, reading)).items()}), dated


def from_event_rows(table: Table, reading: Reading, findings: Findings) -> tuple[pd.DataFrame, bool]:
    """The same, by joining each case's events."""
    for role in ("case", "activity", "time"):
        if role not in reading.columns:
            raise Refused(f"a log of events needs a column for “{ROLES[role]}”")
    if not reading.activities:
        raise Ask("activities", "say which activity is the arrival, and which start and end a test")
    rejects = Rejects(table.rows, table.overfull)
    moments, dated = _moments(table, reading, ["time"], rejects, findings)
    case, names = cells.labels(table.columns[reading.columns["case"]]), activity_names(table, reading.columns)
    rejects.add(case < 0, "“Case” is missing")
    marks = {
        role: cells.each_distinct(names, cells.tidy(name[:80]).__eq__) > 0
        for role in MOMENTS
        if (name := reading.activities.get(role))
    }
    for role, marked in marks.items():
        if not marked.any():
            raise Refused(f"no event has the activity {reading.activities[role]!r}")
    # A patient who comes again starts a new visit with the first of the chosen activities.
    opening, usable = next(iter(marks.values())), np.flatnonzero(rejects.good)
    order = usable[np.lexsort([~opening[usable], moments["time"][usable], case[usable]])]
    again = pd.Series(opening[order]).groupby(case[order]).cumsum().to_numpy() > 1
    number = ((np.diff(case[order], prepend=-2) != 0) | (opening[order] & again)).cumsum() - 1
    events = {role: np.where(marked, moments["time"], np.nan) for role, marked in marks.items()}
    events |= {role: np.where(values < 0, np.nan, values) for role, values in _labels(table, reading).items()}
    first = pd.DataFrame({name: column[order] for name, column in events.items()}).groupby(number).first()
    visits = {name: first[name].to_numpy() for name in first}
    visits |= {role: np.nan_to_num(visits[role], nan=-1) for role in ("batch", "station") if role in visits}
    missing = [
        (np.isnan(visits[role]), f"its case has no “{ROLES[role]}”") for role in marks if "secondary" not in role
    ]
    sound = np.ones(len(first), bool)
    for bad, reason in missing + _faults(visits):
        rejects.add(np.bincount(order, bad[number], len(case)) > 0, reason)
        sound &= ~bad
    rejects.settle(findings)
    _note_lost_arrivals(visits, findings)
    return pd.DataFrame(visits)[sound], dated
