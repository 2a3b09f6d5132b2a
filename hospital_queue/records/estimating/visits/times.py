"""A log's times and lengths, in seconds."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ....model.clinic import Array
from ...reading import cells
from ...reading.profile import Profile
from ...reading.roles import ROLES, UNITS
from ...reading.table import Table
from ...reading.times import DAY, EPOCH, Times, read_times
from ...reading.vocabulary import unit_by_name, words
from ..clocks import dates_in, days_from_order
from ..findings import Findings, Rejects
from ..reading import Ask, Reading

_HEAD = 1500  # rows that show what a column holds
_SUMMER_TIME = 3600


class Clock(NamedTuple):
    """Each role's time on one clock."""

    moments: dict[str, Array]
    dated: bool = False
    time_of_day: bool = True  # False if the times count from some start
    days_overlaid: int = 1  # more if several days could not be told apart


def restrict_dates(day: Array, reading: Reading, rejects: Rejects) -> None:
    """Leave out the rows outside the reading's range of dates."""
    if reading.since:
        rejects.leave_out(day < (reading.since - EPOCH).days)
    if reading.until:
        rejects.leave_out(day > (reading.until - EPOCH).days)


def row_dates(table: Table, reading: Reading) -> Array:
    """The days in the date column."""
    return dates_in(table.columns[reading.columns["date"]], reading.day_first is not False)


def _profile(table: Table, name: str) -> Profile:
    return Profile(name, table.columns[name][:_HEAD], table.decimal_comma)


def _require(values: Array, column: pa.Array, role: str, rejects: Rejects, may_be_empty: bool) -> None:
    blank, what = cells.blank(column), ROLES.get(role, role.strip())
    rejects.add(np.isnan(values) & ~blank, f"“{what}” cannot be read")
    if not may_be_empty:
        rejects.add(blank, f"“{what}” is missing")


def _in_seconds(table: Table, reading: Reading, name: str) -> Array:
    """A column of plain numbers, in the unit that its name gives, or the user, or another column's name."""
    numbers = cells.numbers(table.columns[name], table.decimal_comma)
    if not (numbers > 0).any():
        return numbers
    unit = (
        unit_by_name(name)
        or reading.duration_unit
        or next(filter(None, map(unit_by_name, reading.columns.values())), None)
    )
    if unit is None:
        values = _profile(table, name).examples()
        raise Ask("duration_unit", f"is the column {name!r} in seconds, minutes or hours? It has {values}")
    return numbers * UNITS[unit]


def read_length(table: Table, reading: Reading, role: str, rejects: Rejects, may_be_empty: bool) -> Array:
    """A duration, whether its cells carry their unit or not."""
    name = reading.columns[role]
    stated = cells.stated_seconds(table.columns[name], "mm ss" in words(name))
    seconds = np.where(np.isnan(stated), _in_seconds(table, reading, name), stated)
    _require(seconds, table.columns[name], role, rejects, may_be_empty)
    return np.where(seconds == 0, np.nan, seconds) if role == "secondary_duration" else seconds


def _days_in_order(table: Table, reading: Reading, clocks: list[Array]) -> Array | None:
    """Where a patient's rows follow each other, only the first says whether the clock has gone back."""
    if "case" not in reading.columns:
        return days_from_order(clocks)
    case = cells.labels(table.columns[reading.columns["case"]])
    opens = (np.diff(case, prepend=-1) != 0) | (case < 0)
    days = days_from_order([clock[opens] for clock in clocks])
    return None if days is None else days[opens.cumsum() - 1]


def _days_without_dates(table: Table, reading: Reading, days: Array | None, findings: Findings) -> tuple[Array, int]:
    """Each row's day, and how many days lie on top of each other. `days` are those that the rows' order shows."""
    if days is None and reading.days is None:
        raise Ask("days", "the times have no dates and are in no order, so how many days do they cover?")
    if days is None or (reading.days and not days.any()):
        return np.zeros(len(table.rows)), reading.days or 1
    taken = f"{days.max() + 1:,.0f} days, one after another" if days.any() else "a single day"
    findings.warnings.append(f"The times have no dates, so they were taken as {taken}.")
    return days, 1


def read_moments(table: Table, reading: Reading, roles: list[str], rejects: Rejects, findings: Findings) -> Clock:
    """Only the first of the roles must be filled in. With no times at all, the one moment is the `date`."""
    names = {role: reading.columns[role] for role in roles if role in reading.columns}
    day = row_dates(table, reading) if "date" in reading.columns else None
    if not names:
        return Clock({"date": _checked(day, reading, rejects)}, dated=True) if day is not None else Clock({})
    counted = _profile(table, next(iter(names.values()))).counts_time
    nothing = np.full(len(table.rows), np.nan)
    read = {
        role: Times(nothing, _in_seconds(table, reading, name), nothing) if counted
        else read_times(table.columns[name], reading.day_first is not False)
        for role, name in names.items()
    }  # fmt: skip
    for position, (role, times) in enumerate(read.items()):
        _require(times.clock, table.columns[names[role]], role, rejects, may_be_empty=position > 0)
    first, overlaid = next(iter(read.values())), 1
    dated = day is not None or not np.isnan(first.day).all()
    if dated:
        day = _checked(first.day if day is None else np.where(np.isnan(first.day), day, first.day), reading, rejects)
    elif not rejects.good.any():
        day = nothing
    elif (days := _days_in_order(table, reading, [times.clock for times in read.values()])) is None and counted:
        day = np.zeros(len(nothing))  # one long run of time, in whatever order its rows are
    else:
        day, overlaid = _days_without_dates(table, reading, days, findings)
    assert day is not None
    if counted:
        day_length = DAY * max(np.ceil(np.nanmax(first.clock, initial=0) / DAY + 0.25), 1)
        return Clock({role: day * day_length + times.clock for role, times in read.items()}, False, False, overlaid)
    return Clock(_on_one_clock(read, day), dated, True, overlaid)


def _checked(day: Array, reading: Reading, rejects: Rejects) -> Array:
    rejects.add(np.isnan(day), "the date is missing or cannot be read")
    restrict_dates(day, reading, rejects)
    return day


def _on_one_clock(read: dict[str, Times], day: Array) -> dict[str, Array]:
    """In the zone of the row's first time. A time with no date rolls past midnight if it would be over 12 h early.

    The columns need not be in order of time, so a later column can roll back again.
    """
    zone = next(iter(read.values())).offset
    if not np.isnan(zone).all() and np.nanmax(zone) - np.nanmin(zone) > _SUMMER_TIME:
        zone = np.full(len(zone), np.nanmedian(zone))
    moments, latest = {}, day * DAY
    for role, times in read.items():
        own_day = np.where(np.isnan(times.day), latest // DAY, times.day)
        value = own_day * DAY + times.clock + np.nan_to_num(zone - times.offset)
        is_undated = np.isnan(times.day)
        is_after_midnight = is_undated & (value < latest - DAY / 2)
        is_the_evening_before = is_undated & (own_day > day) & (value > latest + DAY / 2)
        moments[role] = value + DAY * is_after_midnight - DAY * is_the_evening_before
        latest = np.where(np.isnan(value), latest, moments[role])
    return moments
