"""Whether a table has a row for each period or pool, and how to read it if so.

A number is a count only where the rows are periods, and then only if its name says so or it is the only one.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from ...reading import cells
from ...reading.profile import Holds, Profile
from ...reading.times import read_times
from ...reading.vocabulary import words
from ..reading import NONE_OF_THESE, Option, Reading, asking
from ..relations import NEARLY_ALL, step_of
from ..sample import Sample
from ..totals.figures import Figure, sums_among, taking_in_the_others
from ..visits.guess import guess_visits

_SHORTEST_PERIOD = 300  # seconds
_MOST_OPTIONS, _MONTHS = 5, 12
_NO_FLOW = ("rate", "size", "gap", "wait", "length", "list", "present")
_NOT_A_COUNT = ("id", "case", "batch", "station", "length", "wait", "gap", "date", "time", "period", "size", "rate")


def _is_hour(profile: Profile) -> bool:
    """Whole hours of the day: so named, or else running through the day again and again."""
    hours = profile.numbers
    if not profile.is_whole or not 0 <= np.nanmin(hours) <= np.nanmax(hours) <= 24:
        return False
    named = profile.says("period", "time") and not profile.says("count", "rate", "length", "wait", "test")
    is_named_otherwise = profile.concepts and not profile.says("start", "arrival")
    could_be_a_code = is_named_otherwise or (np.nanmin(hours) <= 1 and np.nanmax(hours) <= _MONTHS)
    return named or (not could_be_a_code and profile.running and 3 < profile.distinct <= len(hours) / 2)


def _on_a_grid(sample: Sample, profile: Profile) -> bool:
    return step_of(read_times(profile.column, sample.days_first).clock) >= _SHORTEST_PERIOD


def _when(sample: Sample) -> dict[str, str] | None:
    """The columns that say which period each row is; None if some time is too fine to be a period's."""
    timed = sample.holding(Holds.STAMPS, Holds.CLOCKS)
    if not all(_on_a_grid(sample, one) for one in timed if not one.says("entered")):
        return None
    timed = [one for one in timed if not one.says("entered")]
    times = sample.holding(Holds.PERIODS) or timed or list(filter(_is_hour, sample.holding(Holds.NUMBERS)))
    days = [one for one in sample.holding(Holds.TEXT) if (~np.isnan(cells.weekdays(one.column))).mean() > NEARLY_ALL]
    found = {
        "date": [sample.date] if sample.date else [],
        "time": times,
        "weekday": [one for one in days if one.distinct > 1 or one.says("date")],
    }
    return {role: columns[0].name for role, columns in found.items() if columns}


def _one_row_each(sample: Sample, names: list[str]) -> bool:
    keys = pd.DataFrame({name: sample.profiles[name].labels for name in names})
    return bool(1 - keys.duplicated().mean() >= NEARLY_ALL)


def _has_a_row_for_each_record(sample: Sample, when: list[str]) -> bool:
    """Each row has an id of its own, and the periods do not all have as many rows as a table of counts would."""
    has_ids = any(one.says("id") and one.distinct == len(one.column) for one in sample.holding(Holds.TEXT))
    if not has_ids or not when:
        return has_ids
    rows_in_each = pd.DataFrame({name: sample.profiles[name].labels for name in when}).value_counts()
    return bool(rows_in_each.value_counts(normalize=True).max() < NEARLY_ALL)


def _site(sample: Sample, when: list[str]) -> Profile | None:
    """The column that tells apart the rows of one period."""
    labels = [
        one for one in sample.holding(Holds.TEXT) if one.name not in when and (one.is_category or one.says("site"))
    ]
    return next((one for one in labels if _one_row_each(sample, [*when, one.name])), None)


def _named_counts(amounts: list[Profile]) -> list[Profile]:
    """A total; or those named alike, as north_visits and south_visits are; or as days, hours or sites."""
    named = [one for one in amounts if one.says("count") and not one.says("positives", "negatives")]
    if totals := [one for one in named if one.says("total")]:
        return totals[:1]
    if whole := taking_in_the_others([Figure(one.name, one.numbers) for one in named]):
        return [one for one in named if one.name == whole[0].name]
    if named:
        alike = any(len({words(one.name).split()[end] for one in named}) == 1 for end in (0, -1))
        return named if alike else named[:1]
    if any(one.says("positives") for one in amounts) and any(one.says("negatives") for one in amounts):
        return [next(one for one in amounts if one.says(meaning)) for meaning in ("positives", "negatives")]
    if len(amounts) < 2:
        return []
    headers = pa.array([one.name for one in amounts])
    across = not np.isnan(cells.weekdays(headers)).any() or Profile("", headers, False).holds in (
        Holds.CLOCKS,
        Holds.PERIODS,
    )
    return amounts if across or all(one.says("site") for one in amounts) else []


def _total_of(amounts: list[Profile]) -> list[Profile]:
    """A column that is the sum of all the others."""
    sums = {one.name for one in sums_among([Figure(one.name, one.numbers) for one in amounts])}
    return [one for one in amounts if one.name in sums][:1]


def _counting(columns: list[Profile]) -> dict[str, tuple[str, ...]]:
    return {"count": tuple(one.name for one in columns)}


def guess_counts(sample: Sample, insist: bool) -> Reading | None:
    """None if the rows are no periods, unless the user `insist`s that they are."""
    columns = _when(sample)
    if not columns:
        first = next(iter(sample.holding(Holds.STAMPS, Holds.CLOCKS)), None)
        if not insist:
            return None
        columns = {"time": first.name} if first else {}
    when = list(columns.values())
    periods = bool(when) and _one_row_each(sample, when)
    if not periods and when and (site := _site(sample, when)):
        columns["site"], periods = site.name, True
    numbers = [one for one in sample.holding(Holds.NUMBERS) if one.name not in when]
    amounts = [
        one for one in numbers if one.says("count") or (one.is_amount and one.is_whole and not one.says(*_NOT_A_COUNT))
    ]
    rates = [one for one in numbers if one.says("rate")]
    counts = _named_counts([one for one in amounts if not one.says(*_NO_FLOW)])
    about_visits = any(one.says("case") and not one.says("count") for one in sample.profiles.values())
    is_of_counts = periods or (counts and not _has_a_row_for_each_record(sample, when))
    if not insist and (about_visits or not is_of_counts):
        return None
    positives = [one for one in numbers if one.says("positives") and not one.says("rate")]
    reading = Reading(layout="counts", columns=columns | ({"positives": positives[0].name} if positives else {}))
    if counts:
        return replace(reading, groups=_counting(counts))
    if rates:
        return replace(reading, columns=reading.columns | {"rate": rates[0].name})
    unnamed = [
        one
        for one in amounts
        if not one.says("positives", "negatives", "list") and (one.distinct > 1 or len(one.column) < 3)
    ]
    return _unnamed(sample, reading, _total_of(unnamed) or unnamed, insist)


def _unnamed(sample: Sample, reading: Reading, amounts: list[Profile], insist: bool) -> Reading | None:
    """Evenly spaced times may as well be appointments, and the number beside them an age or a room."""
    if not amounts:
        return reading if insist else None
    options = [Option(f"“{one.name}”", replace(reading, groups=_counting([one]))) for one in amounts[:_MOST_OPTIONS]]
    if len(amounts) > 1:
        options.append(Option("All of them, added up", replace(reading, groups=_counting(amounts))))
    time = sample.profiles.get(reading.columns.get("time", ""))
    could_be_visits = "site" in reading.columns or (time and time.holds in (Holds.STAMPS, Holds.CLOCKS))
    if could_be_visits and not insist:
        visits = guess_visits(sample)
        if visits.columns.keys() & {"status", "primary_duration", "primary_end"}:
            return None
        options.append(Option(f"{NONE_OF_THESE}: each row is one patient", replace(visits, question=None)))
    shown = "; ".join(f"“{one.name}” has {one.examples()}" for one in amounts[:_MOST_OPTIONS])
    return asking(f"which column counts the arrivals in each period? {shown}", options)


def guess_pools(sample: Sample, insist: bool) -> Reading | None:
    """A row for each pool has its positives or its result, and no times."""
    positives = [one for one in (*sample.named("positives"), *sample.named("result")) if not one.says("rate")]
    sizes = [
        one
        for one in (*sample.named("size"), *sample.named("count"))
        if one.holds is Holds.NUMBERS and one not in positives
    ]
    pools = [one for one in sample.named("batch") if one not in positives and not one.says("size")]
    counted = any(one.holds is Holds.NUMBERS and one.says("positives") for one in positives)
    a_row_each = any(one.distinct == len(one.column) for one in pools)
    timed = sample.moments or any(length.named in ("test", "wait") for length in sample.lengths)
    if not insist and (timed or not positives or not (a_row_each or (counted and (pools or not sample.date)))):
        return None
    found = {"positives": positives, "pool_size": sizes}
    return Reading(layout="pools", columns={role: columns[0].name for role, columns in found.items() if columns})
