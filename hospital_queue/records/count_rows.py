"""Estimates from totals: counts or rates for each day or period, and positives for each pool."""

import numpy as np
import pandas as pd

from ..model.clinic import Array
from ..model.errors import Refused
from . import cells
from .demand import HOUR, from_periods
from .findings import Findings, Interval, Rejects, at_least, pooled_prevalence, proportion
from .guess import Reading
from .roles import UNITS, unit_by_name
from .table import Table
from .times import DAY, read_ranges, read_times
from .visit_rows import restrict_dates


def _amount(table: Table, name: str, rejects: Rejects, whole: bool = True) -> Array:
    values = cells.numbers(table.columns[name], table.decimal_comma, whole)
    rejects.add(np.isnan(values) & ~cells.blank(table.columns[name]), f"“{name}” is not a number")
    rejects.add(values < 0, f"“{name}” is negative")
    rejects.add(values > 1e9, f"“{name}” is impossibly large")
    return values


def _when(table: Table, reading: Reading, rejects: Rejects) -> tuple[Array, Array, Array]:
    """Each row's day, time of day and length; NaN throughout where the file does not say."""
    day, clock, length = np.full((3, len(table.rows)), np.nan)
    if "time" in reading.columns:
        column = table.columns[reading.columns["time"]]
        times, (start, length) = read_times(column, reading.day_first is not False), read_ranges(column)
        day, clock = times.day, np.where(np.isnan(start), times.clock, start)
        rejects.add(np.isnan(clock), "the time or period is missing or cannot be read")
    if "date" in reading.columns:
        day = read_times(table.columns[reading.columns["date"]], reading.day_first is not False).day
    if "date" in reading.columns or not np.isnan(day).all():
        rejects.add(np.isnan(day), "the date is missing or cannot be read")
        restrict_dates(day, reading, rejects)
    steps = np.diff(np.unique(clock[rejects.good & ~np.isnan(clock)]))
    return day, clock, np.where(np.isnan(length), np.median(steps) if len(steps) else HOUR, length)


def _periods(rows: pd.DataFrame, by_site: bool, counted: bool) -> pd.DataFrame:
    """One row for each period, with sites added up, and then a piece for each clock hour that it covers."""
    if rows["day"].notna().all() or by_site:
        keys = ["day", "weekday", "clock"]
        rows = rows.groupby(keys, dropna=False, as_index=False).agg(
            {"length": "max", "hours": "max", "arrivals": "sum" if counted or by_site else "mean"}
        )
    if rows["clock"].isna().all():
        return rows.assign(hour=np.nan, day=rows["day"].fillna(pd.Series(range(len(rows)), rows.index)))
    rows = rows[rows.groupby("clock")["arrivals"].transform("sum").gt(0) | (rows["arrivals"].sum() == 0)]  # else closed
    rows = rows.assign(day=rows["day"].fillna(rows.groupby("clock").cumcount())).reset_index(drop=True)
    spans = np.ceil((rows["clock"] % HOUR + rows["length"]) / HOUR).astype(int)
    pieces = rows.loc[rows.index.repeat(spans)]
    hour = pieces["clock"] // HOUR + pieces.groupby(level=0).cumcount()
    covered = np.minimum(pieces["clock"] + pieces["length"], (hour + 1) * HOUR) - np.maximum(
        pieces["clock"], hour * HOUR
    )
    pieces = pieces.assign(
        hour=hour % 24, hours=covered / HOUR, arrivals=pieces["arrivals"] * covered / pieces["length"]
    )
    return pieces.groupby(["day", "weekday", "hour"], as_index=False)[["arrivals", "hours"]].sum()


def estimate_counts(table: Table, reading: Reading, findings: Findings) -> None:
    columns, rejects, counted = reading.columns, Rejects(table.rows, table.overfull), bool(reading.counts)
    if not counted and "rate" not in columns:
        raise Refused("no column of counts or rates was found")
    if not columns.keys() & {"date", "time", "weekday"}:
        raise Refused("no column says which day or period each count is for")
    day, clock, length = _when(table, reading, rejects)
    amounts = np.array([_amount(table, name, rejects, counted) for name in reading.counts or [columns["rate"]]])
    rejects.add(np.isnan(amounts).all(axis=0), "the count or rate is missing")
    arrivals, whole_days = np.nansum(amounts, axis=0), "time" not in columns
    positives = (
        _amount(table, columns["positives"], rejects) if counted and "positives" in columns else 0 * day * np.nan
    )
    rejects.add(positives > arrivals, "there are more positives than tests")
    good = rejects.settle(findings)

    hours = np.full(len(day), reading.open_hours or 24.0) if whole_days else length / HOUR
    if not counted:
        unit = unit_by_name(columns["rate"]) or ("day" if whole_days else "hour")
        findings.notes.append(f"The rates were read as arrivals per {unit}.")
        arrivals = arrivals * (1 if unit == "day" and whole_days else hours * HOUR / UNITS[unit])
    if whole_days and reading.open_hours is None:
        findings.warnings.append(
            "The file has totals for whole days, so the rate assumes 24 open hours a day. Give the real opening hours if they are fewer."
        )
    if whole_days and len(steps := np.diff(np.unique(day[good]))) > 2 and steps.min() >= 7:
        findings.warnings.append("The dates are a week or more apart, and each row was read as one day's total.")
    if len(amounts) > 1:
        blanks = " An empty cell counts as none." if np.isnan(amounts[:, good]).any() else ""
        findings.warnings.append(
            f"{len(amounts)} columns were added up, as one clinic. Choose one to model a single site.{blanks}"
        )
    weekday = np.nan_to_num(cells.weekdays(table.columns[columns["weekday"]]), nan=-1) if "weekday" in columns else -1
    rows = pd.DataFrame(
        {"day": day, "weekday": weekday, "clock": clock % DAY, "length": length, "hours": hours, "arrivals": arrivals}
    )[good]
    from_periods(
        _periods(rows, "site" in columns, counted), bool(rows["day"].notna().all()), len(rows), findings, counted
    )
    known = good & ~np.isnan(positives)
    if arrivals[known].sum():
        findings.estimates["prevalence"] = proportion(positives[known].sum(), arrivals[known].sum(), int(known.sum()))


def estimate_pools(table: Table, reading: Reading, findings: Findings) -> None:
    if "positives" not in reading.columns:
        raise Refused("no column of positives was found")
    rejects, column = Rejects(table.rows, table.overfull), table.columns[reading.columns["positives"]]
    numbers = cells.numbers(column, table.decimal_comma)
    worded = np.isnan(numbers).mean() > 0.5
    positives = cells.results(column) if worded else numbers
    rejects.add(
        ~(positives >= 0) | (positives != positives.round()), "the positives are missing, or not a whole number"
    )
    sizes = np.full(len(positives), reading.pool_size or np.nan)
    if "pool_size" in reading.columns:
        sizes = _amount(table, reading.columns["pool_size"], rejects)
        rejects.add(~(sizes >= 1), "the pool size is missing or zero")
    rejects.add(positives > sizes, "there are more positives than patients in the pool")
    good = rejects.settle(findings)
    positives, sizes, rows = positives[good], sizes[good], int(good.sum())
    share = findings.estimates["secondary_share"] = proportion((positives > 0).sum(), rows, rows)
    if np.isnan(sizes).all():
        findings.warnings.append("The file does not give the pool size, which is needed to tell the prevalence.")
        return
    findings.estimates["batch_size"] = at_least(int(sizes.max()), rows)
    if worded or (positives.max() == 1 and "positives" not in reading.columns["positives"].lower()):
        findings.estimates["prevalence"] = pooled_prevalence(positives > 0, sizes, rows)
        return
    findings.estimates["prevalence"] = _clustered(positives, sizes, rows)
    independent = float((1 - (1 - positives.sum() / sizes.sum()) ** sizes).mean())
    if independent > (share.high or 1):
        findings.warnings.append(
            f"Positives cluster: {share.value:.1%} of pools hold one, where independent patients would give "
            f"{independent:.1%}. The observed secondary test share is a better guide than the prevalence."
        )


def _clustered(positives: Array, sizes: Array, rows: int) -> Interval:
    """Prevalence, with the interval widened by how much more than binomially the pools vary."""
    p = positives.sum() / sizes.sum()
    effect = max(((positives - p * sizes) ** 2).sum() / (sizes.sum() * p * (1 - p)), 1) if 0 < p < 1 else 1
    return proportion(positives.sum() / effect, sizes.sum() / effect, rows)
