"""Estimates from counts or rates for each day or period."""

import numpy as np
import pandas as pd
import pyarrow as pa

from ....model.clinic import Array
from ....model.errors import Refused
from ...reading import cells
from ...reading.roles import UNITS
from ...reading.table import Table
from ...reading.times import DAY, read_ranges, read_times
from ...reading.vocabulary import unit_by_name
from ..demand import HOUR, from_periods, whole_day_hours
from ..findings import Findings, Rejects, proportion
from ..reading import Reading
from ..totals.levels import counted_once, labels_in
from ..visits.times import restrict_dates, row_dates


def amount(table: Table, name: str, rejects: Rejects, whole: bool = True) -> Array:
    """A column of numbers that cannot be negative. Rows without one are rejected."""
    values = cells.numbers(table.columns[name], table.decimal_comma, whole)
    is_empty = cells.blank(table.columns[name]) | cells.suppressed(table.columns[name])
    rejects.add(np.isnan(values) & ~is_empty, f"“{name}” is not a number")
    rejects.add(values < 0, f"“{name}” is negative")
    rejects.add(values > 1e9, f"“{name}” is impossibly large")
    return values


def _slots(column: pa.Array, days_first: bool) -> tuple[Array, Array, Array]:
    """The day, time of day and length of each period. Without an end, a period lasts until the next."""
    times, (start, length) = read_times(column, days_first), read_ranges(column)
    clock = np.where(np.isnan(start), times.clock, start) % DAY
    steps = np.diff(np.unique(clock[~np.isnan(clock)]))
    return times.day, clock, np.where(np.isnan(length), np.median(steps) if len(steps) else HOUR, length)


def _when(table: Table, reading: Reading, rejects: Rejects) -> pd.DataFrame:
    """Each row's day, weekday, time of day and length; NaN, or a weekday of -1, where the file does not say."""
    columns, (day, clock, length) = reading.columns, np.full((3, len(table.rows)), np.nan)
    if "time" in columns:
        day, clock, length = _slots(table.columns[columns["time"]], reading.day_first is not False)
        rejects.add(np.isnan(clock), "the time or period is missing or cannot be read")
    if "date" in columns:
        day = row_dates(table, reading)
    if "date" in columns or not np.isnan(day).all():
        rejects.add(np.isnan(day), "the date is missing or cannot be read")
        restrict_dates(day, reading, rejects)
    weekday = np.nan_to_num(cells.weekdays(table.columns[columns["weekday"]]), nan=-1) if "weekday" in columns else -1
    return pd.DataFrame({"day": day, "weekday": weekday, "clock": clock, "length": length})


def _stacked(rows: pd.DataFrame, names: tuple[str, ...], amounts: Array, findings: Findings) -> pd.DataFrame:
    """One column of arrivals. Several columns are weekdays or hours if they are named so, and otherwise sites."""
    headers, across = pa.array(names), {}
    if len(names) > 1 and rows["day"].isna().all() and not np.isnan(weekdays := cells.weekdays(headers)).any():
        across = {"weekday": weekdays}
    elif len(names) > 1 and rows["clock"].isna().all() and not np.isnan((slots := _slots(headers, True))[1]).any():
        across = {"clock": slots[1], "length": slots[2]}
    if across:
        long = rows.loc[rows.index.repeat(len(names))].reset_index(drop=True)
        tiled = {name: np.tile(values, len(rows)) for name, values in across.items()}
        return long.assign(**tiled, arrivals=amounts.T.ravel()).dropna(subset="arrivals")
    if len(names) > 1:
        blanks = " An empty cell counts as none." if np.isnan(amounts).any() else ""
        findings.warnings.append(
            f"Added up to give the arrivals: {', '.join(names)}. Choose fewer if that is wrong.{blanks}"
        )
    return rows.assign(arrivals=np.nansum(amounts, axis=0))


def _with_empty_slots(rows: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Small counts with never a zero come from a query that leaves the empty periods out."""
    days, slots = (
        rows[["day", "weekday"]].drop_duplicates(),
        rows.drop_duplicates("clock")[["clock", "length", "hours"]],
    )
    if rows["arrivals"].min() == 0 or rows["arrivals"].mean() > 3 or not len(rows) < len(days) * len(slots) < 3e6:
        return rows
    findings.warnings.append("No count is 0, so periods that are missing from a day were taken as open and empty.")
    every = days.merge(slots, how="cross")
    return every.merge(rows[["day", "clock", "arrivals"]], how="left", on=["day", "clock"]).fillna({"arrivals": 0})


def _by_hour(rows: pd.DataFrame) -> pd.DataFrame:
    """A piece of each period for each clock hour that it covers."""
    rows = rows.assign(day=rows["day"].fillna(rows.groupby("clock").cumcount())).reset_index(drop=True)
    pieces = rows.loc[rows.index.repeat(np.ceil((rows["clock"] % HOUR + rows["length"]) / HOUR).astype(int))]
    start, hour = pieces["clock"], pieces["clock"] // HOUR + pieces.groupby(level=0).cumcount()
    covered = np.minimum(start + pieces["length"], (hour + 1) * HOUR) - np.maximum(start, hour * HOUR)
    arrivals = pieces["arrivals"] * covered / pieces["length"]
    pieces = pieces.assign(hour=hour % 24, hours=covered / HOUR, arrivals=arrivals)
    return pieces.groupby(["day", "weekday", "hour"], as_index=False)[["arrivals", "hours"]].sum()


def _open_periods(rows: pd.DataFrame, reading: Reading, findings: Findings) -> pd.DataFrame:
    """One row for each period, with sites added up. A weekday or a time at which nobody ever comes is closed."""
    dated, by_site = rows["day"].notna().all(), "site" in reading.columns
    if dated or by_site:
        sums = {"length": "max", "hours": "max", "arrivals": "sum" if reading.counts or by_site else "mean"}
        rows = rows.groupby(["day", "weekday", "clock"], dropna=False, as_index=False).agg(sums)
    if rows["arrivals"].any():
        for when in (rows["day"] % 7 if dated else rows["weekday"], rows["clock"]):
            rows = rows[rows["arrivals"].groupby(when, dropna=False).transform("sum") > 0]
    if rows["clock"].isna().all():
        return rows.assign(hour=np.nan, day=rows["day"] if dated else np.arange(len(rows)))
    return _by_hour(_with_empty_slots(rows, findings) if dated and reading.counts else rows)


def estimate_counts(table: Table, reading: Reading, findings: Findings) -> None:
    """Add the arrival rate and its pattern to the findings."""
    columns, rejects, counted = reading.columns, Rejects(table.rows, table.overfull), bool(reading.counts)
    if not counted and "rate" not in columns:
        raise Refused("no column of counts or rates was found")
    if not columns.keys() & {"date", "time", "weekday"}:
        raise Refused("no column says which day or period each count is for")
    when, names = _when(table, reading, rejects), reading.counts or (columns["rate"],)
    amounts = np.array([amount(table, name, rejects, counted) for name in names])
    rejects.add(np.isnan(amounts).all(axis=0), "the count or rate is missing")
    tests, positives = np.nansum(amounts, axis=0), np.full(len(when), np.nan)
    if counted and "positives" in columns:
        positives = amount(table, columns["positives"], rejects)
        rejects.add(positives > tests, "there are more positives than tests")
    good = rejects.settle(findings)
    if when.duplicated().any():
        period = when.groupby(list(when), dropna=False).ngroup().to_numpy()
        labels = labels_in(table, reading)
        sites = [one for one in labels if one.name == columns.get("site")]
        good = counted_once(sites or labels, period, tests, good, findings)

    rows = _stacked(when[good], names, amounts[:, good], findings)
    whole_days = rows["clock"].isna().all()
    if whole_days:
        rows["hours"] = whole_day_hours(reading.open_hours, findings)
    else:
        rows["hours"] = rows["length"] / HOUR
    if not counted:
        unit = unit_by_name(columns["rate"]) or ("day" if whole_days else "hour")
        findings.notes.append(f"The rates were read as arrivals per {unit}.")
        rows["arrivals"] *= 1 if unit == "day" and whole_days else rows["hours"] * HOUR / UNITS[unit]
    dated = bool(rows["day"].notna().all())
    from_periods(_open_periods(rows, reading, findings), dated, findings.rows_used, findings, counted)
    known = good & ~np.isnan(positives)
    if tests[known].sum():
        findings.estimates["prevalence"] = proportion(positives[known].sum(), tests[known].sum(), int(known.sum()))
