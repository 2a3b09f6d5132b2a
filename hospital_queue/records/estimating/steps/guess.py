"""Whether a table is the log of several steps, and how to read it if so."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from ....model.errors import Refused
from ...reading.profile import Holds, Profile
from ...reading.vocabulary import concepts, says_only
from .. import relations
from ..events.guess import case_and_activity, event_columns
from ..findings import Findings
from ..reading import Reading
from ..sample import Sample
from ..visits.guess import guess_visits
from ..visits.placings import LONGEST_UNNAMED, Moment
from .naming import Stage, paired_stems, stage_named, stem, step_staffed
from .rows import steps_taken

_ALL_BUT_SLIPS = 0.98
_FEWEST_MILESTONES = 4  # fewer may be an arrival, and the start and end of one test
_FEW_MILESTONES = 5  # so may this many, with a second test or a departure, if their values show a test


def _staff(sample: Sample, taken: set[str]) -> list[Profile]:
    labels = [one for one in sample.profiles.values() if one.holds in (Holds.TEXT, Holds.NUMBERS)]
    labels = [one for one in labels if one.name not in taken and (one.holds is Holds.TEXT or one.says("id"))]
    return [one for one in labels if one.says("station", "staff")]


def _with_date_and_staff(sample: Sample, reading: Reading, first: str) -> Reading:
    columns, staff = reading.columns, _staff(sample, reading.used)
    if sample.date and sample.profiles[first].holds is not Holds.STAMPS:
        columns = columns | {"date": sample.date.name}
    if "activity" in columns:
        staff = sorted(staff, key=lambda one: not says_only(one.name, "station", "staff", "id"))[:1]
    else:
        stems = {stem(name) for name in reading.group("step_start")}
        staff = [one for one in staff if step_staffed(one.name) in stems]
    groups = reading.groups | ({"step_staff": tuple(one.name for one in staff)} if staff else {})
    return replace(reading, columns=sample.with_its_types(columns), groups=groups)


def _happened(sample: Sample) -> list[Moment]:
    """In the order in which they do."""
    moments = [one for one in sample.every_moment if one.named not in ("booked", "entered") and one.filled]
    fullest = max(moments, key=lambda one: one.filled, default=None)
    moments = [one for one in moments if fullest and not np.isnan(one.seconds - fullest.seconds).all()]
    return sorted(moments, key=lambda one: float(np.nanmedian(one.seconds - fullest.seconds)) if fullest else 0)


def _as_arrival(moments: list[Moment]) -> dict[str, str]:
    return {"arrival": moments[0].name} if moments else {}


def _as_events(sample: Sample) -> Reading | None:
    if not (columns := event_columns(sample)):
        return None
    reading = Reading(layout="steps", columns=columns)
    lengths = [one.name for one in sample.lengths if one.named in ("test", "length")]
    if lengths and "lifecycle" not in columns and not sample.counts_time:
        others = {role: name for role, name in columns.items() if role != "time"}
        reading = Reading(
            layout="steps", columns=others | {"step_duration": lengths[0]}, groups={"step_start": (columns["time"],)}
        )
    return _with_date_and_staff(sample, reading, columns["time"])


def _as_rows(sample: Sample) -> Reading | None:
    """The last two times of each row are a start and an end, and any before them is an arrival."""
    moments = [one for one in _happened(sample) if one.filled > 0.5]
    if len(moments) not in (2, 3) or not relations.precedes(moments[-2].seconds, moments[-1].seconds):
        return None
    *arrival, start, end = moments
    could_be_a_start = start.named == "start" or (start.named is None and not sample.counts_time)
    if not could_be_a_start or not (columns := case_and_activity(sample, start)):
        return None
    columns = {role: columns[role] for role in ("case", "activity")} | _as_arrival(arrival)
    reading = Reading(layout="steps", columns=columns, groups={"step_start": (start.name,), "step_end": (end.name,)})
    return _with_date_and_staff(sample, reading, start.name)


def _encloses(outer: tuple[Moment, Moment], inner: tuple[Moment, Moment]) -> bool:
    return relations.precedes(outer[0].seconds, inner[0].seconds) and relations.precedes(
        inner[1].seconds, outer[1].seconds
    )


def _pairs(moments: list[Moment]) -> list[tuple[Moment, Moment]]:
    """Each step's start, or else its plain “time”, and its end. A pair that encloses another is a stay or a shift."""
    ends = {(stem(one.name), stage_named(one.name)): one for one in moments if "wait" not in concepts(one.name)}
    ends = {(name, Stage.START): one for (name, stage), one in ends.items() if stage is Stage.MILESTONE} | ends
    stems = [name for name, stage in ends if name and stage is Stage.START and (name, Stage.END) in ends]
    pairs = [(ends[one, Stage.START], ends[one, Stage.END]) for one in stems]
    pairs.sort(key=lambda pair: [one.name for one in moments].index(pair[0].name))
    return [pair for pair in pairs if not any(other is not pair and _encloses(pair, other) for other in pairs)]


def _repeats_an_end(moment: Moment, pairs: list[tuple[Moment, Moment]]) -> bool:
    """As the time at which a patient is ready for the next step does."""
    is_an_end = np.any([moment.seconds == end.seconds for _, end in pairs], axis=0)
    return stage_named(moment.name) is Stage.MILESTONE and is_an_end.mean() > _ALL_BUT_SLIPS * moment.filled


def _around_the_pairs(moments: list[Moment], pairs: list[tuple[Moment, Moment]]) -> tuple[list[str], list[str]]:
    """The starts and ends, with any lone stamp that comes among them.

    So does a lone start after them. The time after that is its end, if the values show it to be.
    """
    paired, names = {stem(start.name) for start, _ in pairs}, [one.name for one in moments]
    first, last = (names.index(pairs[k][0].name) for k in (0, -1))
    lone = [one for one in moments if stem(one.name) not in paired and "wait" not in concepts(one.name)]
    lone = [one for one in lone if stem(one.name) not in paired_stems(names) and not _repeats_an_end(one, pairs)]
    among = [one for one in lone if first < names.index(one.name) < last and stage_named(one.name) is not Stage.END]
    later = [one for one in lone if names.index(one.name) > last]
    last_start = [one for one in later[:1] if stage_named(one.name) is Stage.START]
    its_end = [one for one in later[1:2] if last_start and relations.is_work(last_start[0].seconds, one.seconds)]
    starts = {one.name for one in (*(start for start, _ in pairs), *among, *last_start)}
    return [name for name in names if name in starts], [one.name for one in (*(end for _, end in pairs), *its_end)]


def _are_milestones(sample: Sample, moments: list[Moment]) -> bool:
    if len(moments) < _FEWEST_MILESTONES or sample.counts_time:
        return False
    return not guess_visits(sample).columns.keys() & {"primary_end", "primary_duration"}


def _as_columns(sample: Sample) -> Reading | None:
    moments = [one for one in _happened(sample) if sample.profiles[one.name].distinct > 1]
    if pairs := _pairs(moments):
        starts, ends = _around_the_pairs(moments, pairs)
    elif _are_milestones(sample, moments):
        starts, ends = [one.name for one in moments[1:]], []
    else:
        return None
    arrival = [one for one in moments[:1] if one.name not in starts]
    groups = {role: tuple(names) for role, names in (("step_start", starts), ("step_end", ends)) if names}
    return _with_date_and_staff(
        sample, Reading(layout="steps", columns=_as_arrival(arrival), groups=groups), moments[0].name
    )


def _shows_one_test(taken: pd.DataFrame) -> bool:
    stamps = taken.pivot_table(index="visit", columns="step", values="start", aggfunc="min")
    in_order = stamps.sub(stamps.min(axis=1), axis=0).median().sort_values(kind="stable").index
    return any(relations.is_work(stamps[one].to_numpy(), stamps[later].to_numpy()) for one, later in pairwise(in_order))


def _is_a_second_test(taken: pd.DataFrame) -> bool:
    """Whether only some have the later of two steps, always straight after the first and with the same staff."""
    follows = taken["visit"] == taken["visit"].shift()
    at_once = (taken["start"] == taken["end"].shift()) & (taken["staff"] == taken["staff"].shift())
    only_some = 0 < follows.sum() < relations.NEARLY_ALL * taken["visit"].nunique()
    return bool(only_some and at_once[follows].mean() > _ALL_BUT_SLIPS)


def _has_several_steps(sample: Sample, reading: Reading) -> bool:
    """A first and a second test are one step, and so is a test with an arrival and a departure."""
    try:
        taken = steps_taken(
            sample.table, replace(reading, day_first=sample.days_first, duration_unit="minute"), Findings()
        ).rows
    except Refused:
        return False
    names = [name for name in taken["step"].unique() if "second" not in concepts(name)]
    if taken["end"].notna().any():
        return len(names) > 2 or (len(names) == 2 and not _is_a_second_test(taken))
    stays = taken.groupby("visit")["start"].agg(np.ptp)
    if len(names) + ("arrival" in reading.columns) < _FEWEST_MILESTONES:
        return False
    if "activity" not in reading.columns:
        return bool(stays.median() < LONGEST_UNNAMED)
    return len(names) > _FEW_MILESTONES or not _shows_one_test(taken)


def guess_steps(sample: Sample, insist: bool) -> Reading | None:
    """None if the table does not show several steps, unless the user `insist`s that it does."""
    for attempt in (_as_events, _as_rows, _as_columns):
        if (reading := attempt(sample)) and (insist or _has_several_steps(sample, reading)):
            return reading
    return Reading(layout="steps") if insist else None
