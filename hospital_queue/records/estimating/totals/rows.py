"""Estimates from totals for each week or longer, or from a waiting list's."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ....model.clinic import Array
from ....model.errors import Refused
from ....model.waiting_list import Band
from ...reading import cells
from ...reading.periods import MONTH, WEEK, YEAR, Periods, read_periods, with_years
from ...reading.roles import ROLES
from ...reading.spans import Span, as_bands, between_thresholds, unit_in
from ...reading.table import Table
from ...reading.vocabulary import words
from ..counts.rows import amount
from ..demand import from_periods, whole_day_hours
from ..findings import Findings, Interval, ListFound, Rejects, named_in_full, poisson_rate, proportion
from ..reading import Reading
from ..relations import NEARLY_ALL
from ..visits.times import restrict_dates
from .figures import LIST_ROLES, Figure, band_named, by_role, making_the_whole
from .levels import counted_once, labels_in, without_running_totals
from .past import last_day, lengths, past_counts

MOST_MEASURES = 40
_TO_COMPARE = 3  # periods, with the last
_INCOMPLETE = "The last rows are for a period that is empty or incomplete, and were left out."
_FLOWS = ("count", "referrals", "removals", "positives")


def periods_of(table: Table, reading: Reading) -> Periods:
    """A table with no dates is one period, of unknown length."""
    if "date" not in reading.columns:
        return Periods(np.zeros(len(table.rows)), math.nan)
    name = reading.columns["date"]
    column = table.columns[name]
    if "year" in reading.columns:
        column = with_years(column, name, table.columns[reading.columns["year"]])
    return read_periods(column, reading.day_first is not False)


def are_totals(table: Table, reading: Reading) -> bool:
    """Rather than counts for hours or days."""
    if (reading.columns.keys() | reading.groups.keys()) & {*LIST_ROLES, "band", "weeks_waited", "measure", "year"}:
        return True
    return bool(reading.counts) and "time" not in reading.columns and periods_of(table, reading).length >= WEEK


def _added(columns: Sequence[Array]) -> Array:
    """NaN where they all are."""
    return np.where(np.isnan(columns).all(axis=0), np.nan, np.nansum(columns, axis=0))


def _by_measure(table: Table, reading: Reading, values: Array, day: Array, findings: Findings) -> dict[str, Array]:
    """Each role has the `values` of the rows whose measure counts it."""
    column, rows = table.columns[reading.columns["measure"]], {}
    for name in cells.commonest(column, MOST_MEASURES):
        rows[name] = np.where(cells.equal_to(column, name), values, np.nan)
    figures = [Figure(name, pd.Series(numbers).groupby(day).sum().to_numpy()) for name, numbers in rows.items()]
    found = by_role(figures, has_bands=True)
    chosen = {
        role: [one.name for one in making_the_whole(found.get(role, []), role != "waiting")] for role in LIST_ROLES
    }
    said = [f"the {ROLES[role].lower()} from {named_in_full(names)}" for role, names in chosen.items() if names]
    left_out = [name for name in rows if not any(name in names for names in chosen.values())]
    findings.notes.append(f"The rows give {'; '.join(said) or 'no figure that is known'}.")
    findings.notes += [f"Left out: {named_in_full(left_out)}."] if left_out else []
    return {role: _added([rows[name] for name in names]) for role, names in chosen.items() if names}


def _figures(table: Table, reading: Reading, day: Array, rejects: Rejects, findings: Findings) -> dict[str, Array]:
    """By role, for each row."""
    groups = {role: names for role, names in reading.groups.items() if role in (*_FLOWS, "waiting", "band")}
    groups |= {"positives": (reading.columns["positives"],)} if "positives" in reading.columns else {}
    figures = {role: _added([amount(table, name, rejects) for name in names]) for role, names in groups.items()}
    for role, names in groups.items():
        if len(names) > 1 and role != "band":
            findings.warnings.append(f"Added up: {named_in_full(names)}. Choose fewer if that is wrong.")
    if hidden := sum(int(cells.suppressed(table.columns[name]).sum()) for names in groups.values() for name in names):
        findings.notes.append(f"{hidden:,} counts are suppressed, and were taken as 0.")
    in_bands = figures.pop("band", None)
    if "measure" in reading.columns and (values := figures.get("count", in_bands)) is not None:
        return _by_measure(table, reading, values, day, findings)
    return figures if in_bands is None else {"waiting": in_bands} | figures


def _keys(table: Table, reading: Reading, day: Array) -> Array:
    """Rows have the same one if they are for the same period, measure and band."""
    roles = [role for role in ("measure", "weeks_waited") if role in reading.columns]
    parts = pd.DataFrame({"day": day} | {role: cells.labels(table.columns[reading.columns[role]]) for role in roles})
    return parts.groupby(list(parts), dropna=False).ngroup().to_numpy()


def _spans_of_rows(table: Table, name: str) -> dict[str, Span | None]:
    """A band with no unit has the column's."""
    usual = next((unit for unit in map(unit_in, words(name).split()) if unit), None)
    spans = {text: band_named(text) for text in cells.commonest(table.columns[name], len(table.rows))}
    return {text: span and span._replace(unit=span.unit or usual) for text, span in spans.items()}


def _bands(table: Table, reading: Reading, waiting: Array, findings: Findings) -> tuple[Band, ...]:
    """`waiting` has numbers only in the rows of the latest list."""
    rows = ~np.isnan(waiting)
    if name := reading.columns.get("weeks_waited"):
        spans = _spans_of_rows(table.take(np.flatnonzero(rows)), name)
        found = [(span, np.nansum(waiting[cells.equal_to(table.columns[name], text)])) for text, span in spans.items()]
    else:
        in_band = {
            name: cells.numbers(table.columns[name], table.decimal_comma, whole=True) for name in reading.group("band")
        }
        found = [(band_named(name), np.nansum(counts[rows])) for name, counts in in_band.items()]
    counts = [(span, float(count)) for span, count in found if span]
    if counts and all(span.end is None and span.start > 0 for span, _ in counts):
        if "weeks_waited" in reading.columns:
            raise Refused(
                "each row counts everybody past some wait, so the rows overlap and leave out the shortest waits"
            )
        counts = between_thresholds(counts, float(np.nansum(waiting)))
    try:
        return as_bands(counts)
    except Refused as error:
        findings.warnings.append(f"The list by weeks waited was left out: {error}.")
        return ()


def _a_week(flow: pd.Series | None, length: float) -> Interval | None:
    """Over its last year. Days with no row are taken to have had none, and longer periods with none to be unknown."""
    if flow is None:
        return None
    flow = flow[flow.index > flow.index[-1] - YEAR + min(length, MONTH) / 2]
    days = np.ptp(flow.index) + 1 if length == 1 else lengths(flow.index, length).sum()
    dispersion = flow.var() / flow.mean() if len(flow) > 2 and flow.any() else 1
    return poisson_rate(flow.sum(), days / WEEK, len(flow), max(dispersion, 1))


def _flows(sums: pd.DataFrame, periods: Periods, findings: Findings) -> dict[str, pd.Series]:
    flows = {role: sums[role].dropna() for role in _FLOWS if role in sums and sums[role].notna().any()}
    if flows and math.isnan(periods.length):
        findings.warnings.append("The file has one date or none, so it cannot tell how long its counts took to come.")
        return {}
    running = {
        role: without_running_totals(flow, periods.length) for role, flow in flows.items() if periods.length >= WEEK
    }
    if running := {role: own for role, own in running.items() if own is not None}:
        findings.warnings.append("The counts are running totals within each year, so each period's own was worked out.")
    return flows | running


def _arrivals(flows: dict[str, pd.Series], length: float, reading: Reading, findings: Findings) -> None:
    flow, hours = flows["count"], whole_day_hours(reading.open_hours, findings)
    each = {
        "day": flow.index,
        "hour": np.nan,
        "arrivals": flow.to_numpy(),
        "hours": hours * lengths(flow.index, length),
    }
    from_periods(pd.DataFrame(each), True, findings.rows_used, findings, counted=length == 1)
    both = pd.DataFrame({"positives": flows.get("positives"), "tests": flow}).dropna().sum()
    if 0 <= both["positives"] <= both["tests"] > 0:
        findings.estimates["prevalence"] = proportion(both["positives"], both["tests"], findings.rows_used)


def _complete(rows: Array, day: Array, weight: Array, findings: Findings) -> Array:
    """Without any last periods that have only zeros, or a last one for which some have yet to report."""
    reports = pd.Series(weight[rows] > 0).groupby(day[rows]).sum()
    reported = reports[reports > 0]
    if len(reported) > _TO_COMPARE and reported.iloc[-1] < NEARLY_ALL * reported.iloc[-1 - _TO_COMPARE : -1].min():
        reported = reported.iloc[:-1]
    if reported.empty or reported.index[-1] == reports.index[-1]:
        return rows
    findings.notes += [] if _INCOMPLETE in findings.notes else [_INCOMPLETE]
    return rows & (day <= reported.index[-1])


def _without_totals_of_bands(table: Table, reading: Reading, rejects: Rejects) -> None:
    if name := reading.columns.get("weeks_waited"):
        totals = cells.each_distinct(table.columns[name], lambda text: "total" in text or text.startswith("all")) > 0
        rejects.add(totals, "it is a total of other rows")


def estimate_totals(table: Table, reading: Reading, findings: Findings) -> None:
    """Add the arrival rate, and any waiting list, to the findings."""
    rejects, periods = Rejects(table.rows, table.overfull), periods_of(table, reading)
    rejects.add(np.isnan(periods.day), "the period is missing, cannot be read or is longer than the others")
    restrict_dates(periods.day, reading, rejects)
    _without_totals_of_bands(table, reading, rejects)
    if not (figures := _figures(table, reading, periods.day, rejects, findings)):
        raise Refused("no column of counts was found")
    keys, weight = _keys(table, reading, periods.day), _added(list(figures.values()))
    rows = _complete(rejects.settle(findings), periods.day, weight, findings)
    rows = counted_once(labels_in(table, reading), keys, weight, rows, findings)
    rows = _complete(rows, periods.day, weight, findings)  # the parts may be in before their total is
    sums = pd.DataFrame(figures)[rows].groupby(periods.day[rows]).sum(min_count=1)
    flows, findings.period = _flows(sums, periods, findings), "" if math.isnan(periods.length) else periods.name
    if "count" in flows:
        _arrivals(flows, periods.length, reading, findings)
    found = ListFound(_a_week(flows.get("referrals"), periods.length), _a_week(flows.get("removals"), periods.length))
    if "waiting" in sums and (day := sums["waiting"].last_valid_index()) is not None:
        latest = np.where(rows & (periods.day == day), figures["waiting"], np.nan)
        counted = last_day(day, periods.length) if "date" in reading.columns else None
        found = found._replace(
            size=float(np.nansum(latest)), bands=_bands(table, reading, latest, findings), counted=counted
        )
        found = found._replace(past=past_counts(sums["waiting"], flows, periods.length) if counted else ())
    findings.waiting_list = found if found != ListFound() else None
