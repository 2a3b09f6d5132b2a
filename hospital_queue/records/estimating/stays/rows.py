"""A ward's admissions and lengths of stay, from a row for each stay. Times are in seconds."""

import numpy as np
import pandas as pd

from ....model.clinic import Array
from ....model.errors import Refused
from ...reading import cells
from ...reading.roles import ROLES, UNITS
from ...reading.table import Table
from ...reading.times import DAY, read_times
from ...reading.vocabulary import unit_by_name
from ..demand import HOUR, from_periods
from ..findings import Findings, PlaceInTheRoute, Rejects, StepFound, Team, rate_and_cv
from ..reading import Reading
from ..relations import at_once, first_of_the_many
from ..steps.kinds import times_by_type, type_names
from ..visits.times import restrict_dates
from ..week import week_of_times

_LONGEST, _FEWEST, _MINUTE = 3 * 365 * DAY, 3, 60
_ONLY_THE_ADMITTED = (
    "The file has only those who were admitted. If you send any elsewhere when you are full, add them to the "
    "admissions, or the advice will have too few beds."
)
_FOR_EVERYBODY = PlaceInTheRoute(1.0, None, None, None, 0.0)


def _times(table: Table, reading: Reading, role: str, rejects: Rejects) -> Array:
    column = table.columns[reading.columns[role]]
    times = read_times(column, reading.day_first is not False)
    rejects.add(np.isnan(times.day) & ~cells.blank(column), f"“{ROLES[role]}” cannot be read")
    return DAY * times.day + np.nan_to_num(times.clock)


def _lengths(table: Table, reading: Reading, admitted: Array, rejects: Rejects) -> Array:
    """Return NaN for those who are still in. A length with no unit is in days."""
    if "discharged" in reading.columns:
        return _times(table, reading, "discharged", rejects) - admitted
    if (name := reading.columns.get("stay")) is None:
        return np.full(len(admitted), np.nan)
    unit = unit_by_name(name) or reading.duration_unit or "day"
    return cells.numbers(table.columns[name], table.decimal_comma) * UNITS[unit]


def _admissions(admitted: Array, findings: Findings) -> None:
    """A file of those who left in some months has a few who came long before, and they show no rate."""
    admitted = admitted[admitted // DAY >= first_of_the_many(admitted // DAY)]
    first = (admitted // DAY).min()
    counts = np.bincount((admitted // DAY - first).astype(int))
    days = {"day": first + np.arange(len(counts)), "hour": np.nan, "arrivals": counts, "hours": DAY / HOUR}
    from_periods(pd.DataFrame(days), True, len(admitted), findings)
    findings.hours_a_day = DAY / HOUR
    if (admitted % DAY).any():
        findings.week = week_of_times(admitted, dated=True)


def _stay(admitted: Array, lengths: Array, kinds: pd.Series, findings: Findings) -> StepFound:
    """The days so far of those who are still in are shared among the finished stays, since they are the long ones."""
    is_finished, minutes, cv = ~np.isnan(lengths), None, None
    left = np.where(is_finished, admitted + lengths, np.nanmax([admitted, admitted + lengths]))
    if is_finished.sum() >= _FEWEST and lengths[is_finished].any():
        rate, spread = rate_and_cv(lengths[is_finished] / HOUR, int(is_finished.sum()))
        rate = rate.times(lengths[is_finished].sum() / (left - admitted).sum())
        findings.estimates |= {"primary_rate": rate, "primary_cv": spread}
        minutes, cv = _MINUTE / rate.value, spread.value
    if minutes and (still_in := int((~is_finished).sum())):
        findings.notes.append(
            f"{still_in:,} have not been discharged. Their days so far count towards the average stay."
        )
    beds = Team("bed", None, int(at_once(admitted, left).max()) if minutes else 0)
    by_type = times_by_type(pd.Series(lengths) * _MINUTE * minutes / np.nanmean(lengths), kinds) if minutes else None
    return StepFound("stay", 1.0, {}, minutes, cv, None, None, beds, _FOR_EVERYBODY, by_type)


def estimate_stays(table: Table, reading: Reading, findings: Findings) -> None:
    """Add the admissions and the stay to the findings. The file cannot show how many beds there were."""
    if "admitted" not in reading.columns:
        raise Refused(f"a row for each stay needs a column for “{ROLES['admitted']}”")
    rejects = Rejects(table.rows, table.overfull)
    admitted = _times(table, reading, "admitted", rejects)
    lengths = _lengths(table, reading, admitted, rejects)
    rejects.add(np.isnan(admitted), f"“{ROLES['admitted']}” is missing")
    rejects.add((lengths < 0) | (lengths > _LONGEST), "the stay is negative, or impossibly long")
    restrict_dates(admitted // DAY, reading, rejects)
    good, kinds = rejects.settle(findings), pd.Series(dtype=object)
    if name := reading.columns.get("type"):
        kinds = type_names(table.columns[name].filter(good), name)
    _admissions(admitted[good], findings)
    findings.warnings.append(_ONLY_THE_ADMITTED)
    findings.types, findings.has_stays = kinds.value_counts(normalize=True).to_dict(), True
    findings.only_step = _stay(admitted[good], lengths[good], kinds, findings)
