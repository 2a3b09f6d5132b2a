"""A waiting list from a row for each referral."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....model.clinic import Array
from ....model.errors import Refused
from ....model.waiting_list import MAX_WAITED, Band
from ...reading import cells
from ...reading.periods import WEEK, YEAR
from ...reading.roles import ROLES
from ...reading.table import Table
from ...reading.times import EPOCH, as_date, read_times
from ...reading.vocabulary import meaning_of
from ..findings import Findings, Interval, ListFound, Rejects, poisson_rate
from ..reading import Reading
from ..relations import NEARLY_ALL, first_of_the_many
from ..visits.times import restrict_dates, row_dates

_SHORTEST_SPAN = 4 * WEEK  # over which a rate is worth giving
_NO_REAL_YEAR, _A_FEW = r"\b(1899|1900|2099|2999|9999)\b", 0.02
_THIN = 0.7
_STILL_RECORDING = 14  # days after the last referral. Anybody who is seen later than that was booked ahead.


def _dates(table: Table, reading: Reading, name: str, rejects: Rejects) -> Array:
    """A word such as “waiting”, or a date such as 1 January 1900, stands for no date."""
    column = table.columns[name]
    day = read_times(column, reading.day_first is not False).day
    has_a_year = pc.match_substring_regex(column, r"\d\d").to_numpy(zero_copy_only=False)
    stands_for_none = pc.match_substring_regex(column, _NO_REAL_YEAR).to_numpy(zero_copy_only=False)
    rejects.add(np.isnan(day) & has_a_year & ~stands_for_none, f"“{name}” cannot be read")
    return np.where(stands_for_none, np.nan, day)


def _day_of(date: dt.date | None, otherwise: float) -> float:
    return otherwise if date is None else (date - EPOCH).days


def is_closed(statuses: pa.Array) -> Array:
    return cells.each_distinct(statuses, lambda text: bool(meaning_of(text, "closed", "cancelled", "attended"))) > 0


def _far_after_the_rest(days: Array) -> Array:
    if np.isnan(days).all():
        return np.zeros(len(days), bool)
    earliest, latest = np.nanquantile(days, [_A_FEW, 1 - _A_FEW])
    return days > latest + max((latest - earliest) / 4, _SHORTEST_SPAN)


def _a_week(days: Array, first: float, last: float) -> Interval | None:
    """From one day to another, but over a year at most."""
    first = max(first, last - round(YEAR) + 1)
    if last - first + 1 < _SHORTEST_SPAN:
        return None
    count = int(((days >= first) & (days <= last)).sum())
    return poisson_rate(count, (last - first + 1) / WEEK, count)


def _by_weeks(weeks: Array) -> ListFound:
    counts = np.bincount(np.clip(weeks, 0, MAX_WAITED).astype(int))
    bands = tuple(Band(week, week + 1, float(count)) for week, count in enumerate(counts) if count)
    return ListFound(size=float(len(weeks)), bands=bands)


def _as_a_list(referred: Array, today: float) -> ListFound:
    weeks, days_more = np.divmod(today - referred, WEEK)
    to_the_day = np.bincount(weeks[(days_more == 0) & (weeks > 0) & (weeks <= MAX_WAITED)].astype(int))
    return _by_weeks(weeks)._replace(counted=as_date(today), to_the_day=tuple(map(float, to_the_day)))


def _complete_from(referred: Array, removed: Array, last: float) -> float:
    """A file of those who were on the list at some date lacks any who had been referred and seen before it."""
    first_removal = np.nanmin(removed, initial=np.inf)
    return float(first_removal if last - first_removal >= _SHORTEST_SPAN else referred.min())


def _thins_out(referred: Array, first: float) -> bool:
    """As the latest referrals do in a file of only those who have been seen."""
    last = referred.max()
    usual = (referred >= first).sum() / (last - first + 1)
    return bool((referred > last - _STILL_RECORDING).sum() < _THIN * usual * _STILL_RECORDING)


def _with_removals(
    referred: Array, removed: Array, closed: Array, since: float, findings: Findings
) -> tuple[ListFound, float, float]:
    """The list and its removals, and the days between which the file has every referral."""
    last, long_wait = referred.max(), np.nanquantile(removed - referred, NEARLY_ALL)
    has_dates_to_come = np.nanmax(removed) > last + _STILL_RECORDING
    today = last if has_dates_to_come else max(last, np.nanmax(removed))
    first = max(_complete_from(referred, removed, last), since)
    # The file lacks the removals of those who were referred before it starts.
    removals = _a_week(removed, max(first, first_of_the_many(referred) + long_wait), today)
    if removals is None:
        findings.notes.append("The file is too short to tell the removals: it lacks those of any earlier referrals.")
    if np.isnan(removed).any() or (has_dates_to_come and not _thins_out(referred, first)):
        waiting = (removed > today) | (np.isnan(removed) & ~closed)
        if has_dates_to_come:
            findings.notes.append("The list is of the day of the last referral, and includes those seen after it.")
        return _as_a_list(referred[waiting], today)._replace(removals=removals), first, last
    findings.warnings.append(
        "Everybody in the file has been seen, so it cannot show the list, or the latest referrals."
    )
    return ListFound(removals=removals), first, min(last, np.nanmax(removed) - long_wait)


def _from_weeks(table: Table, name: str, rejects: Rejects, findings: Findings) -> ListFound:
    weeks = cells.numbers(table.columns[name], table.decimal_comma)
    rejects.add(~(weeks >= 0), f"“{name}” is missing, or not a number of weeks")
    return _by_weeks(weeks[rejects.settle(findings)])


def _from_dates(table: Table, reading: Reading, name: str, rejects: Rejects, findings: Findings) -> ListFound:
    referred, status = _dates(table, reading, name, rejects), table.columns.get(reading.columns.get("status", ""))
    ends = [_dates(table, reading, one, rejects) for one in reading.group("removed")]
    removed = np.fmin.reduce([np.full(len(referred), np.nan), *ends])
    rejects.add(np.isnan(referred), f"“{name}” is missing")
    rejects.add(_far_after_the_rest(referred), f"“{name}” is far later than all the others")
    rejects.add(removed < referred, "it was seen or removed before it was referred")
    restrict_dates(referred, replace(reading, since=None), rejects)  # those referred earlier may still be waiting
    removed[removed > _day_of(reading.until, np.inf)] = np.nan
    good = rejects.settle(findings)
    closed = (np.zeros(len(good), bool) if status is None else is_closed(status))[good]
    referred, removed = referred[good], removed[good]
    if "listed" in reading.columns:
        census = row_dates(table, reading) if "date" in reading.columns else referred
        return _as_a_list(referred[~closed], np.nanmax(np.append(census, referred)))
    since = _day_of(reading.since, -np.inf)
    found, first, last = ListFound(), max(referred.min(), since), referred.max()
    if not np.isnan(removed).all():
        found, first, last = _with_removals(referred, removed, closed, since, findings)
    elif closed.any():
        found = _as_a_list(referred[~closed], last)
    return found._replace(referrals=_a_week(referred, first, last))


def estimate_referrals(table: Table, reading: Reading, findings: Findings) -> None:
    """Add the waiting list to the findings."""
    columns, rejects = reading.columns, Rejects(table.rows, table.overfull)
    if name := columns.get("referred") or columns.get("listed"):
        found = _from_dates(table, reading, name, rejects, findings)
    elif name := columns.get("weeks_waited"):
        found = _from_weeks(table, name, rejects, findings)
    else:
        raise Refused(f"a row for each referral needs a column for “{ROLES['referred']}”")
    if found == ListFound():
        raise Refused("the file has every referral for under four weeks, which is too few to tell their rate")
    findings.waiting_list = found
