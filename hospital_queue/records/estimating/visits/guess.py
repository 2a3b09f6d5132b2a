"""How to read a table with a row for each visit."""

import numpy as np
import pandas as pd

from ...reading import cells
from ...reading.profile import Holds, Profile
from ...reading.times import DAY, read_times
from ...reading.vocabulary import concepts, is_exactly, says_only
from ..reading import Option, Reading, asking
from ..relations import NEARLY_ALL, step_of
from ..sample import Sample
from .naming import moment_named
from .placings import Moment
from .statuses import is_status
from .timeline import Timeline, timelines

_SHORTEST_SLOT, _FEW_FREE = 300, 0.01  # seconds, and a share of the slots
_MOST_ROWS_A_PATIENT = 8  # on average; more rows than that with one id and one time are a delivery or a period


def label_roles(sample: Sample) -> dict[str, str]:
    """The batch, station and result. The first two are checked against the times when the file is fitted."""
    labels = sample.holding(Holds.TEXT, Holds.NUMBERS)
    batches = [one for one in labels if one.says("batch") and not one.says("size", "positives", "length", "result")]
    stations = [
        one for one in labels if one.says("station") and says_only(one.name, "station", "id") and one.distinct > 1
    ]
    found = {"batch": batches, "station": stations, "result": list(filter(_is_result, labels))}
    return {role: columns[0].name for role, columns in found.items() if columns}


def _is_result(profile: Profile) -> bool:
    counts = cells.commonest(profile.column, 10)
    in_words = sum(n for text, n in counts.items() if is_exactly(text, "positive") or is_exactly(text, "negative"))
    if profile.says("result", "positives"):
        return bool(in_words or (~np.isnan(cells.results(profile.column))).mean() > 0.5)
    return in_words > NEARLY_ALL * len(profile.column) and not profile.concepts


def _case(sample: Sample, arrival: Moment | None, taken: set[str]) -> Profile | None:
    """An id that gives one patient several rows: the rows share a time, or by its name, a day."""
    if arrival is None:
        return None
    for one in sample.holding(Holds.TEXT, Holds.NUMBERS):
        if one.name in taken or one.says("time", "date", "period"):
            continue
        if not len(one.column) / _MOST_ROWS_A_PATIENT < one.distinct < len(one.column):
            continue
        known = (one.labels >= 0) & ~np.isnan(arrival.seconds)
        gaps = pd.Series(arrival.seconds[known]).sort_values().groupby(pd.Series(one.labels[known])).diff().dropna()
        same_day = gaps[gaps < DAY / 2]
        named = one.says("case") and not one.says("length", "wait", "count")
        many = len(same_day) > (1 - NEARLY_ALL) * len(one.column) / 2
        if many and (named or ((same_day == 0).mean() >= NEARLY_ALL and (one.holds is Holds.TEXT or one.is_whole))):
            return one
    return None


def _are_slots(moment: Moment) -> bool:
    return step_of(moment.seconds) >= _SHORTEST_SLOT


def _taken(sample: Sample, first: Moment | None, used: set[str]) -> Profile | None:
    """In a diary with a row for each slot, the patient's id is empty in those that are free."""
    ids = [one for one in sample.named("case") if one.name not in used and says_only(one.name, "case", "id")]
    some_empty = [one for one in ids if _FEW_FREE < cells.blank(one.column).mean() < NEARLY_ALL]
    return some_empty[0] if some_empty and first and _are_slots(first) else None


def _booked_by_date(sample: Sample) -> bool:
    """Whether the book gives only the day of each appointment, and its time stamps are of when they were made."""
    if not sample.date or not sample.date.says("booked"):
        return False
    days = read_times(sample.date.column, sample.days_first).day
    return all((moment.seconds // DAY != days).mean() > 1 - NEARLY_ALL for moment in sample.moments)


def _reading(sample: Sample, timeline: Timeline) -> Reading:
    columns = label_roles(sample) | timeline.roles
    first = next(
        (columns[role] for role in ("arrival", "booked", "primary_start", "primary_end") if role in columns), None
    )
    if sample.date and (first is None or sample.profiles[first].holds is not Holds.STAMPS):
        columns["date"] = sample.date.name
    in_a_book = "booked" in columns or bool(sample.date and sample.date.says("booked"))
    spare = [one for one in sample.profiles.values() if one.name not in columns.values()]
    if status := next((one for one in spare if is_status(one, in_a_book)), None):
        columns["status"] = status.name
    arrival = next((moment for moment in sample.moments if moment.name == first), None)
    if taken := _taken(sample, arrival, set(columns.values())):
        columns["taken"] = taken.name
    if "arrival" in columns and arrival and arrival.named is None and columns.keys() & {"taken", "status"}:
        columns["booked" if _are_slots(arrival) else "arrival"] = columns.pop("arrival")
    if case := _case(sample, arrival, set(columns.values())):
        columns["case"] = case.name
    if "primary_start" in columns:  # an empty column for the second test says that nobody had one
        empty = [one for one in sample.holding(Holds.NOTHING) if "second" in concepts(one.name)]
        columns = {
            f"secondary_{moment_named(one.name)}": one.name
            for one in empty
            if moment_named(one.name) in ("start", "end")
        } | columns
    return Reading(layout="visits", columns=sample.with_its_types(columns), duration_unit=timeline.unit)


def question_about(found: list[Timeline], examples: dict[str, str]) -> str:
    """What sets these readings apart, with a few values of the columns that they differ in."""
    differing = dict.fromkeys(
        name
        for one in found
        for role, name in one.roles.items()
        if any(other.roles.get(role) != name for other in found)
    )
    about_the_test = (
        len({str({role: name for role, name in one.roles.items() if role != "arrival"}) for one in found}) > 1
    )
    question = "which is the test itself, without any waiting?" if about_the_test else "which is the time of arrival?"
    return f"{question} {'; '.join(f'“{name}” has {examples[name]}' for name in differing if name in examples)}".strip()


def guess_visits(sample: Sample) -> Reading:
    found = timelines([] if _booked_by_date(sample) else sample.moments, sample.lengths)
    examples = {name: sample.profiles[name].examples() for one in found for name in one.roles.values()}
    return asking(question_about(found, examples), [Option(one.label, _reading(sample, one)) for one in found])
