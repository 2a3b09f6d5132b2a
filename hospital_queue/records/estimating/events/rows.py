"""A log with a row for each event, as visits."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ....model.clinic import Array
from ....model.errors import Field, Refused
from ...reading import cells
from ...reading.roles import MOMENTS, ROLES
from ...reading.table import Table
from ...reading.vocabulary import meaning_of
from ..findings import Findings, Rejects, named_in_full
from ..reading import Ask, Reading
from ..visits.checks import complete_and_check, note_lost_arrivals
from ..visits.rows import Visits, read_labels
from ..visits.times import read_moments

MOST_ACTIVITIES = 500


def activity_names(table: Table, columns: dict[str, str]) -> pa.Array:
    """Each event's activity, with its stage after it, such as `start` or `complete`, where the log has several."""
    names = table.columns[columns["activity"]]
    if "lifecycle" in columns and len(pc.unique(stage := table.columns[columns["lifecycle"]])) > 1:
        return pc.binary_join_element_wise(names, stage, " ")
    return names


def visit_numbers(case: Array, time: Array, opening: Array) -> tuple[Array, Array]:
    """An order by case and time, and each event's visit in that order. A second `opening` event starts a new visit."""
    order = np.lexsort([~opening, time, case])
    again = pd.Series(opening[order]).groupby(case[order]).cumsum().to_numpy() > 1
    return order, ((np.diff(case[order], prepend=-2) != 0) | (opening[order] & again)).cumsum() - 1


def _at_stage(stage: pa.Array, meaning: str) -> Array:
    return cells.each_distinct(stage, lambda text: bool(meaning_of(text, meaning))) > 0


def _marks(table: Table, reading: Reading) -> dict[str, Array]:
    """Which events are each moment. An activity's own name stands for its start, or as an end, its completion."""
    names, own = activity_names(table, reading.columns), table.columns[reading.columns["activity"]]
    stage = table.columns.get(reading.columns.get("lifecycle", ""))
    wanted, marks = dict(reading.activities), {}
    for test in ("primary", "secondary"):  # naming one end by the activity names the other too
        for name in filter(None, (wanted.get(f"{test}_start"), wanted.get(f"{test}_end"))):
            if not cells.equal_to(names, name).any():
                wanted = {f"{test}_start": name, f"{test}_end": name} | wanted
    for role in filter(wanted.get, MOMENTS):
        marks[role] = cells.equal_to(names, wanted[role])
        if not marks[role].any() and stage is not None:
            itself = cells.equal_to(own, wanted[role])
            staged = itself & _at_stage(stage, "completes" if role.endswith("end") else "begins")
            marks[role] = itself if role == "arrival" and not staged.any() else staged
        if not marks[role].any():
            raise Refused("no event has the ", Field("activity"), f" {wanted[role]!r} for “{ROLES[role]}”")
    return marks


def from_event_rows(table: Table, reading: Reading, findings: Findings) -> Visits:
    """The usable visits, by joining each case's events."""
    for role in ("case", "activity", "time"):
        if role not in reading.columns:
            raise Refused(f"a log of events needs a column for “{ROLES[role]}”")
    if not reading.activities:
        some = ", ".join(f"“{name[:30]}”" for name in cells.commonest(activity_names(table, reading.columns), 6))
        raise Ask("activities", f"which activity is the arrival, and which start and end a test? There are {some}")
    rejects = Rejects(table.rows, table.overfull)
    clock = read_moments(table, reading, ["time"], rejects, findings)
    time, case = clock.moments["time"], cells.labels(table.columns[reading.columns["case"]])
    rejects.add(case < 0, f"“{ROLES['case']}” is missing")
    marks, usable = _marks(table, reading), np.flatnonzero(rejects.good)
    unused = activity_names(table, reading.columns).filter(~np.any(list(marks.values()), axis=0))
    if left_out := list(cells.commonest(unused, MOST_ACTIVITIES)):
        findings.notes.append(f"These activities were left out: {named_in_full(left_out)}.")
    order, number = visit_numbers(case[usable], time[usable], next(iter(marks.values()))[usable])
    order = usable[order]
    events = {role: np.where(marked, time, np.nan) for role, marked in marks.items()}
    events |= {role: np.where(values < 0, np.nan, values) for role, values in read_labels(table, reading).items()}
    first = pd.DataFrame({name: column[order] for name, column in events.items()}).groupby(number).first()
    visits = {name: first[name].to_numpy() for name in first}
    visits |= {role: np.nan_to_num(visits[role], nan=-1) for role in ("batch", "station") if role in visits}
    needed = next(iter(marks))  # a patient who left untested still arrived
    faults = [(np.isnan(visits[needed]), f"its case has no “{ROLES[needed]}”"), *complete_and_check(visits)]
    sound = np.ones(len(first), bool)
    for bad, reason in faults:
        rejects.add(np.bincount(order, bad[number], len(case)) > 0, reason)
        sound &= ~bad
    rejects.settle(findings)
    note_lost_arrivals(visits, findings)
    return Visits(pd.DataFrame(visits)[sound], clock)
