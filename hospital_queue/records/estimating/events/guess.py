"""Whether a table has a row for each event, and how to read it if so."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from ....model.clinic import Array
from ...reading import cells
from ...reading.profile import Holds, Profile, in_order
from ...reading.roles import MOMENTS, UNITS
from ...reading.times import DAY
from ...reading.vocabulary import is_exactly
from ..reading import Option, Reading, asking
from ..relations import NEARLY_ALL
from ..sample import Sample
from ..visits.guess import label_roles, question_about
from ..visits.placings import Moment
from ..visits.timeline import timelines
from .rows import activity_names, visit_numbers

_STAGES = ("joins", "begins", "completes", "quits")
_MOST_TRIED = 8  # columns as the case, and as the activity
_MOST_EVENTS = 12  # kinds of event that are weighed as moments
_REPEATS = 1.5  # rows for each case, on average
_SAME_OPENING = 0.8  # the share of cases that open with one kind of event


def _time(sample: Sample) -> Moment | None:
    """The one column of times; or failing that, of numbers that could count time."""
    moments = [moment for moment in sample.moments if moment.filled > NEARLY_ALL and moment.named != "entered"]
    if moments:
        return moments[0] if len(moments) == 1 else None
    amounts = [one for one in sample.holding(Holds.NUMBERS) if one.is_amount and not one.says("id", "case", "count")]
    amounts = [one for one in amounts if one.says("time") or (not one.is_whole and one.distinct > len(one.column) / 4)]
    best = min(amounts, key=lambda one: (not one.says("time"), not in_order(one.numbers)), default=None)
    return Moment(best.name, best.numbers * UNITS[best.unit or "minute"]) if best else None


def _steps_of_a_visit(case: Array, kind: Array, time: Array) -> bool:
    """Whether each case's events differ in kind and in time, and mostly open with the same one."""
    events = pd.DataFrame({"case": case, "day": time // DAY, "kind": kind, "time": time}).dropna()
    visits = events.groupby(["case", "day"])["time"]
    if not len(events) or len(events) < _REPEATS * visits.ngroups:
        return False
    first = events[events["time"] == visits.transform("min")]
    takes_time = (visits.max() > visits.min()).mean() > 0.5
    distinct = 1 - events.duplicated(["case", "day", "kind"]).mean() >= NEARLY_ALL
    return bool(takes_time and distinct and first["kind"].value_counts().max() >= _SAME_OPENING * visits.ngroups)


def _is_stage(profile: Profile) -> bool:
    counts = cells.commonest(profile.column, _MOST_EVENTS)
    bare = sum(n for text, n in counts.items() if any(is_exactly(text, stage) for stage in _STAGES))
    return profile.holds is Holds.TEXT and bare >= NEARLY_ALL * len(profile.column)


def _by_values(sample: Sample, time: Moment) -> dict[str, str] | None:
    labels = [one for one in sample.holding(Holds.TEXT, Holds.NUMBERS) if one.name != time.name]
    cases = [one for one in labels if 2 < one.distinct <= len(one.column) / _REPEATS]
    cases = sorted(cases, key=lambda one: (not one.says("case"), -one.distinct))[:_MOST_TRIED]
    kinds = sorted((one for one in labels if one.is_category), key=lambda one: (not one.says("activity"), one.distinct))
    kinds = kinds[:_MOST_TRIED]
    pairs = [(activity, stage) for activity, stage in permutations(kinds, 2) if _is_stage(stage) or stage.distinct == 2]
    for case in cases:
        for activity in kinds:
            if _steps_of_a_visit(case.labels, activity.labels, time.seconds):
                return {"case": case.name, "activity": activity.name}
        for activity, stage in pairs:
            both = activity.labels * (stage.distinct + 1) + stage.labels
            if _steps_of_a_visit(case.labels, both, time.seconds):
                return {"case": case.name, "activity": activity.name, "lifecycle": stage.name}
    return None


def _by_names(sample: Sample) -> dict[str, str]:
    """For logs whose cases wander too much for their values to show it."""
    labels = sample.holding(Holds.TEXT, Holds.NUMBERS)
    stages = list(filter(_is_stage, labels))
    activities = [one for one in labels if one.says("activity") and one.holds is Holds.TEXT and not one.says("case")]
    activities = [one for one in activities if one not in stages] or activities
    stages = [one for one in stages if one not in activities]
    cases = [
        one for one in labels if one.says("case", "id") and not one.says("activity") and one.distinct < len(one.column)
    ]
    found = {"case": sorted(cases, key=lambda one: not one.says("case")), "activity": activities, "lifecycle": stages}
    return {role: columns[0].name for role, columns in found.items() if columns}


def _as_moments(sample: Sample, columns: dict[str, str], time: Moment) -> list[Moment]:
    """A moment for each common kind of event: when it first happens in each visit."""
    names, case = activity_names(sample.table, columns), sample.profiles[columns["case"]].labels
    marks = {
        name: pc.equal(names, name).to_numpy(zero_copy_only=False) for name in cells.commonest(names, _MOST_EVENTS)
    }
    if not marks:
        return []
    earliest = time.seconds == pd.Series(time.seconds).groupby(case).transform("min").to_numpy()
    opening = max(marks.values(), key=lambda marked: (marked & earliest).sum())
    order, number = visit_numbers(case, time.seconds, opening)
    first = pd.DataFrame({name: np.where(marked, time.seconds, np.nan)[order] for name, marked in marks.items()})
    return [
        Moment(name, column.to_numpy())
        for name, column in first.groupby(number).first().items()
        if column.notna().any()
    ]


def case_and_activity(sample: Sample, time: Moment | None) -> dict[str, str] | None:
    """Their columns, and any that says whether each row is a start or an end."""
    columns = (time and _by_values(sample, time)) or _by_names(sample)
    return columns if {"case", "activity"} <= columns.keys() else None


def event_columns(sample: Sample) -> dict[str, str] | None:
    """The same with the time, if the table is a log of events."""
    time = _time(sample)
    columns = time and case_and_activity(sample, time)
    return columns | {"time": time.name} if time and columns else None


def guess_events(sample: Sample, insist: bool) -> Reading | None:
    """None if the table is no log of events, unless the user `insist`s that it is."""
    time = _time(sample) or (next(iter(sample.moments), None) if insist else None)
    if not time or not (columns := case_and_activity(sample, time)):
        known = _by_names(sample) | ({"time": time.name} if time else {})
        return Reading(layout="events", columns=known) if insist else None
    columns["time"] = time.name
    if sample.date and sample.profiles[time.name].holds is not Holds.STAMPS:
        columns["date"] = sample.date.name
    columns |= {role: name for role, name in label_roles(sample).items() if name not in columns.values()}
    found, reading = (
        timelines(_as_moments(sample, columns, time), []),
        Reading(layout="events", columns=sample.with_its_types(columns)),
    )
    options = [
        Option(one.label, replace(reading, activities={role: one.roles[role] for role in MOMENTS if role in one.roles}))
        for one in found
    ]
    return asking(question_about(found, {}), options)
