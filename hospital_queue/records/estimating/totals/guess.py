"""Whether a table has totals for weeks or longer, or a waiting list's, and how to read it if so."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from ....model.clinic import Array
from ...reading import cells
from ...reading.across import UNDER_A_PERIOD
from ...reading.periods import WEEK
from ...reading.profile import Holds, Profile
from ...reading.roles import ROLES
from ...reading.table import Table
from ...reading.times import read_times
from ...reading.vocabulary import words
from ..findings import named_in_full
from ..reading import Option, Reading, asking
from ..relations import NEARLY_ALL
from ..sample import Sample, profiles_of
from ..visits.naming import HOUR_OF_THE_DAY
from .figures import (
    LIST_ROLES,
    Figure,
    band_named,
    by_role,
    is_the_sum,
    making_the_whole,
    past_thresholds,
    role_named,
    sums_among,
)
from .levels import labels_of
from .rows import MOST_MEASURES, periods_of

_NAMES_A_PERIOD = ("date", "period", "week", "month", "quarter", "year")
_MOST_OPTIONS, _FEWEST_BANDS, _MOST_BAND_LABELS = 5, 2, 600
_UNREPORTED, _FAR_MORE = 0.25, 5
_FEWEST_WITH_NO_UNIT = 6  # bands, which another column must then say are of weeks
_EVENLY_SPACED = 0.8  # a short gap between periods, as a share of a long one
_FEWEST_TO_BALANCE = 8  # periods


def _has_times_of_day(sample: Sample) -> bool:
    timed = [
        one for one in sample.holding(Holds.STAMPS, Holds.CLOCKS) if not _is_a_number(one) and not one.says("entered")
    ]
    hours = [
        one for one in sample.holding(Holds.NUMBERS, Holds.PERIODS) if words(one.name) in (*HOUR_OF_THE_DAY, "time")
    ]
    return any(one.distinct > 1 for one in (*timed, *hours))


def _is_a_number(column: Profile) -> bool:
    """A count of those seen or discharged can look like a clock time, or like a spreadsheet's date."""
    return column.holds is Holds.NUMBERS or (
        column.holds is not Holds.NOTHING and column.is_numeric and not column.says("time", "date")
    )


def _is_like_birthdays(column: Profile) -> bool:
    """Weeks and months may be in any order too, and may span decades, but they are evenly spaced."""
    if not column.is_scattered:
        return False
    days = read_times(column.column, True).day
    shorter, longer = np.quantile(np.diff(np.unique(days[~np.isnan(days)])), [0.25, 0.75])
    return bool(shorter < _EVENLY_SPACED * longer)


def _period_columns(sample: Sample) -> dict[str, str]:
    """Those that say most finely which period each row is for."""
    every = [one for one in sample.profiles.values() if not one.says("entered") and one.holds is not Holds.NOTHING]
    named = [one for one in every if one.says(*_NAMES_A_PERIOD) and not one.says("count", "wait")]
    dates = [one for one in every if one.holds in (Holds.DATES, Holds.TEXT) and not one.is_numeric]
    dates = [one for one in dates if not one.says("not_an_input") and not _is_like_birthdays(one)]
    alone = [{"date": one.name} for one in (*named, *dates)]
    in_two = product(named, (one for one in named if one.says("year")))
    choices = alone + [{"date": one.name, "year": year.name} for one, year in in_two if one is not year]

    def periods_in(table: Table, columns: dict[str, str]) -> int:
        day = periods_of(table, Reading(layout="counts", columns=columns, day_first=sample.days_first)).day
        return len(np.unique(day[~np.isnan(day)])) if np.isnan(day).mean() < 1 - NEARLY_ALL else 0

    readable = [columns for columns in choices if periods_in(sample.table, columns)]
    return max(readable, key=lambda columns: periods_in(sample.whole, columns), default={})


def _has_bands_of_weeks(label: Profile) -> bool:
    """In its cells. Bands of age are in years, or have no unit and no name that speaks of waiting."""
    if label.says("not_an_input") or not _FEWEST_BANDS < label.distinct < _MOST_BAND_LABELS:
        return False
    spans = [band_named(text) for text in cells.commonest(label.column, _MOST_BAND_LABELS)]
    units = {span.unit for span in spans if span}
    is_of_waits = bool(units - {None, "y"}) or label.says("wait")
    return is_of_waits and sum(span is not None for span in spans) >= max(len(spans) - 2, _FEWEST_BANDS)


def _bands(figures: list[Figure], headings: list[str]) -> list[Figure]:
    """The columns that part a list among them. A count past a threshold that others reach is none of them."""
    spans = {one.name: band_named(one.name) for one in figures if not one.says("not_an_input", "removals", "total")}
    timed = {name: span for name, span in spans.items() if span and span.unit}
    bare = {name: span for name, span in spans.items() if span and not span.unit and not span.is_one_week}
    if len(bare) >= _FEWEST_WITH_NO_UNIT and any("weeks" in words(name) for name in headings):
        timed = bare
    ends = [span.weeks(span.end) for span in timed.values() if span.end is not None]
    if len({span.start for span in timed.values() if span.end is not None}) < _FEWEST_BANDS:
        return []
    last = [name for name, span in timed.items() if span.end is None and span.weeks(span.start) >= max(ends)][:1]
    bands = [one for one in figures if one.name in last or (one.name in timed and timed[one.name].end is not None)]
    are_of_those_seen = any(one.says("removals") and is_the_sum(one, bands) for one in figures)
    return [] if are_of_those_seen else bands


def _measure(labels: list[Profile], has_bands: bool) -> Profile | None:
    """The column that says what each row counts."""

    def roles_in(label: Profile) -> set[str | None]:
        return {role_named(text, True) for text in cells.commonest(label.column, MOST_MEASURES)} & set(LIST_ROLES)

    few = [one for one in labels if one.distinct <= MOST_MEASURES]
    enough = 1 if has_bands else 2
    return next((one for one in few if len(roles_in(one)) >= (1 if one.says("measure") else enough)), None)


def _unnamed_removals(found: dict[str, list[Figure]], unnamed: list[Figure], day: Array) -> list[Figure]:
    """Return the column, or all of them, with about as many as must have left, unless the named ones have."""
    joined, size, named = (making_the_whole(found.get(role, [])) for role in ("referrals", "waiting", "removals"))
    if not joined or not size or len(np.unique(day[size[0].numbers > 0])) <= _FEWEST_TO_BALANCE:
        return []
    first, last = np.nanmin(day), np.nanmax(day[size[0].numbers > 0])
    growth = np.nansum(size[0].numbers[day == last]) - np.nansum(size[0].numbers[day == first])

    def in_all(figures: Sequence[Figure]) -> float:
        return sum(np.nansum(one.numbers[(day > first) & (day <= last)]) for one in figures)

    left = in_all(joined) - growth
    fitting = [
        some for some in (named, *([one] for one in unnamed), unnamed) if abs(in_all(some) - left) < _UNREPORTED * left
    ]
    return min(fitting, key=lambda some: abs(in_all(some) - left)) if fitting and fitting[0] is not named else []


def _with_group(reading: Reading, role: str, figures: list[Figure]) -> Reading:
    return replace(reading, groups=reading.groups | {role: tuple(one.name for one in figures)}) if figures else reading


def _asking_which(sample: Sample, reading: Reading, role: str, figures: list[Figure]) -> Reading:
    shown = figures[:_MOST_OPTIONS]
    options = [Option(f"“{one.name}”", _with_group(reading, role, [one])) for one in shown]
    options.append(Option("All of them, added up", _with_group(reading, role, figures)))
    examples = "; ".join(f"“{one.name}” has {sample.profiles[one.name].examples()}" for one in shown)
    return asking(f"which column has the {ROLES[role].lower()} for each period? {examples}", options)


def _with_roles(sample: Sample, reading: Reading, found: dict[str, list[Figure]]) -> Reading:
    """The first role that is unclear is asked about, and any other is left out."""
    chosen = {role: making_the_whole(figures, may_add=role != "waiting") for role, figures in found.items()}
    for role, figures in chosen.items():
        reading = _with_group(reading, role, figures)
    unclear = next((role for role, figures in chosen.items() if not figures), None)
    return reading if unclear is None else _asking_which(sample, reading, unclear, found[unclear])


def _fullest(figures: list[Figure]) -> list[Figure]:
    return sorted(figures, key=lambda one: (np.isnan(one.numbers).sum(), -one.total))[:1]


def _asking_what_the_cells_count(reading: Reading) -> Reading:
    """Under periods that run across the top, no heading says so."""
    meanings = {
        "Arrivals": "count",
        "Referrals to a waiting list": "referrals",
        "Patients on a waiting list": "waiting",
    }
    options = [Option(said, replace(reading, groups={role: reading.counts})) for said, role in meanings.items()]
    return asking("what do the numbers under each period count?", options)


def _asking_what_to_count(reading: Reading, labels: list[Profile]) -> Reading:
    """Different indicators cannot be added up."""
    label = next((one for one in labels if one.says("measure", "status") and one.distinct > 1), None)
    if reading.question:
        return reading
    if label is None:
        return _asking_what_the_cells_count(reading) if reading.counts == (UNDER_A_PERIOD,) else reading
    values = cells.commonest(label.column, _MOST_OPTIONS)
    options = [Option(f"“{value[:60]}”", replace(reading, only={label.name: value})) for value in values]
    return asking(f"which “{label.name}” counts the arrivals?", options, otherwise=replace(reading, groups={}))


def _is_about_patients(profiles: list[Profile], labels: list[Profile], day: Array) -> bool:
    """Whether rows that nothing tells apart recur, or each has a patient's id."""
    ids = [one for one in profiles if one.says("case") and not one.says("count") and one.distinct > len(day) / 2]
    keys = pd.DataFrame({"day": day} | {one.name: one.labels for one in labels})
    return any(one.holds is Holds.TEXT or one.says("id") for one in ids) or keys.duplicated().mean() > 0.5


class _Columns(NamedTuple):
    """What a table has besides its periods. Its `bands` are not among its `figures`."""

    labels: list[Profile]
    figures: list[Figure]
    bands: list[Figure]
    weeks_waited: Profile | None
    measure: Profile | None

    @classmethod
    def of(cls, profiles: list[Profile], used: set[str]) -> Self:
        labels = labels_of(profiles, used)
        amounts = [one for one in profiles if _is_a_number(one) and one.name not in used and one not in labels]
        figures = [Figure(one.name, one.counts) for one in amounts if not one.says("not_an_input")]
        figures = [one for one in figures if one.could_count]
        bands = _bands(figures, [one.name for one in profiles])
        weeks_waited = next(filter(_has_bands_of_weeks, labels), None)
        others = [one for one in figures if all(one is not band for band in bands)]
        measure = _measure([one for one in labels if one is not weeks_waited], bool(bands or weeks_waited))
        return cls(labels, others, bands, weeks_waited, measure)

    @property
    def has_bands(self) -> bool:
        return bool(self.bands or self.weeks_waited)


def _is_one_outcome(found: dict[str, list[Figure]], counts: list[Figure]) -> bool:
    """As the referrals that an emergency department makes are, beside its attendances."""
    most = max(one.total for figures in found.values() for one in figures)
    return "waiting" not in found and any(one.total > _FAR_MORE * most for one in counts)


def _is_mainly_a_list(figures: list[Figure]) -> bool:
    """A list is longer than a day's arrivals, and those who are left in a waiting room are fewer."""
    return bool(figures) and role_named(max(figures, key=lambda one: one.total).name, False) == "waiting"


def _with_figures(sample: Sample, reading: Reading, columns: _Columns, day: Array) -> Reading:
    found = by_role(columns.figures, columns.has_bands)
    counts = found.pop("count", [])
    if columns.measure:
        values = counts or found.get("waiting") or ([] if columns.bands else columns.figures)
        return _with_group(reading, "count", _fullest(values))
    if columns.has_bands:
        sizes = [*found.pop("waiting", []), *counts]
        sizes = [one for one in sizes if is_the_sum(one, columns.bands)] if columns.bands else sizes
        return _with_roles(sample, _with_group(reading, "waiting", _fullest(sizes)), found)
    if not found or _is_one_outcome(found, counts):
        return _plain_counts(sample, reading, columns.figures, counts, columns.labels)
    for size in making_the_whole(found.get("waiting", []), may_add=False):
        reading = _with_group(reading, "band", past_thresholds(columns.figures, size))
    reading = _with_roles(sample, reading, found)
    unnamed = [one for one in columns.figures if role_named(one.name, True) in (None, "count")]
    removals = [] if reading.question else _unnamed_removals(found, unnamed, day)
    return _with_removals(reading, removals) if removals else reading


def _with_removals(reading: Reading, removals: list[Figure]) -> Reading:
    """If other columns are named as the removals, the user is asked."""
    balanced = _with_group(reading, "removals", removals)
    if not reading.group("removals"):
        return balanced
    options = [Option(named_in_full(one.group("removals")), one) for one in (balanced, reading)]
    return asking("which columns count all who left the list?", options)


def guess_totals(sample: Sample, insist: bool) -> Reading | None:
    """None if the rows are not such totals. Counts for hours and days have a guess of their own."""
    if _has_times_of_day(sample) or not any(map(_is_a_number, sample.profiles.values())):
        return None
    when, profiles = _period_columns(sample), profiles_of(sample.whole)
    periods = periods_of(sample.whole, Reading(layout="counts", columns=when, day_first=sample.days_first))
    columns = _Columns.of(profiles, set(when.values()))
    found = by_role(columns.figures)
    counts = found.pop("count", [])
    has_referrals = "referrals" in found and not _is_one_outcome(found, counts)
    is_a_list = columns.measure or has_referrals or _is_mainly_a_list(columns.figures)
    if not columns.has_bands and not (when and (is_a_list or periods.length >= WEEK)):
        return None
    if not insist and _is_about_patients(profiles, columns.labels, np.nan_to_num(periods.day)):
        return None
    named = {"measure": columns.measure, "weeks_waited": columns.weeks_waited}
    reading = Reading(layout="counts", columns=when | {role: one.name for role, one in named.items() if one})
    return _with_figures(sample, _with_group(reading, "band", columns.bands), columns, periods.day)


def _plain_counts(
    sample: Sample, reading: Reading, figures: list[Figure], named: list[Figure], labels: list[Profile]
) -> Reading:
    if positives := [one.name for one in figures if one.says("positives") and not one.says("rate")]:
        reading = replace(reading, columns=reading.columns | {"positives": positives[0]})
    might_count = [one for one in figures if not one.says("rate", "length", "wait", "time", "size")]
    might_count = [one for one in might_count if one.says("count") or not one.says("id", *_NAMES_A_PERIOD)]
    counts = sums_among(might_count)[:1] or named or might_count
    if len(counts) > 1 and not named:
        return _asking_which(sample, reading, "count", counts)
    return _asking_what_to_count(_with_roles(sample, reading, {"count": counts} if counts else {}), labels)
