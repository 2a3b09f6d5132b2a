"""What a log says of each of its steps."""

import numpy as np
import pandas as pd

from ...reading.table import Table
from ..findings import Findings, StepFound, WorkLog
from ..reading import Reading
from ..relations import NEARLY_ALL
from ..visits.rows import Visits
from ..visits.times import Clock
from . import route
from .kinds import describe_types, times_by_type, type_names
from .rows import Taken, steps_taken
from .runs import leaders, runs_of
from .teams import teams

_MINUTE, _FEWEST = 60, 3


def _with_waits(taken: Taken) -> pd.DataFrame:
    """From joining the queue, or else from the end of the step before, or from an arrival that is not just a start."""
    rows = taken.rows
    opens, arrival = rows["visit"] != rows["visit"].shift(), rows["visit"].map(taken.visits["arrival"])
    knows_arrivals = rows["arrival"].notna().any() or (rows["start"] > arrival)[opens].mean() > 1 - NEARLY_ALL
    before = rows["end"].shift().mask(opens, arrival if knows_arrivals else np.nan)
    ready = rows["join"].fillna(before.mask(rows["arrival"] > before, rows["arrival"]))
    gap = rows["start"] - rows["start"].shift().mask(opens, arrival if knows_arrivals else np.nan)
    return rows.assign(wait=(rows["start"] - ready).clip(lower=0), gap=gap, overlaps=rows["start"] < before - _MINUTE)


def _minutes(seconds: pd.Series) -> float | None:
    return float(seconds.mean() / _MINUTE) if seconds.count() >= _FEWEST else None


def _warn(rows: pd.DataFrame, findings: Findings) -> None:
    if rows["overlaps"].mean() > 1 - NEARLY_ALL:
        findings.warnings.append("Some patients have two steps at once. The model takes steps one after another.")
    findings.gave_up = int(rows["start"].isna().sum())
    if gave_up := findings.gave_up:
        findings.warnings.append(f"{gave_up:,} joined a queue and never started. Say how soon they give up yourself.")
    if rows["end"].isna().all():
        findings.warnings.append("Each step has only one stamp, so waiting and work cannot be told apart.")


def described(rows: pd.DataFrame, visits: int) -> list[StepFound]:
    """Return each step of rows that have a visit, step, wait, gap, start, end, staff, kind, and whether each leads."""
    order = route.usual_order(rows)
    moves, team = route.moves(rows, order), teams(rows[rows["leads"]], order)
    places = route.places(order, moves, {name: route.moves(own, order) for name, own in rows.groupby("kind")})
    found = []
    for name, onward, place in zip(order, moves, places, strict=False):
        own = rows[rows["step"] == name]
        lengths = (own["end"] - own["start"])[own["leads"]]
        minutes, runs = _minutes(lengths) or None, runs_of(own)
        found.append(StepFound(
            name=name,
            share=own["visit"].nunique() / visits,
            then={step: float(count / onward.sum()) for step, count in zip(order, onward, strict=False) if count},
            minutes=minutes,
            cv=float(lengths.std() / lengths.mean()) if minutes else None,
            mean_wait_minutes=_minutes(own["wait"]),
            gap_minutes=None if minutes else _minutes(own["gap"]),
            team=team[name],
            place=place,
            by_type=times_by_type(lengths, own["kind"]) if minutes and not runs else None,
            runs=runs,
        ))  # fmt: skip
    return found


def keep_the_log(rows: pd.DataFrame, clock: Clock, findings: Findings) -> None:
    """Add any types to the findings, and the rows without their names, if their times are by the clock."""
    if rows["kind"].notna().any():
        describe_types(rows, [step.name for step in findings.every_step], findings)
    if clock.time_of_day and clock.days_overlaid == 1:
        person = pd.factorize(rows["staff"].mask(rows["staff"] == ""))[0]
        kept = rows[["visit", "arrival", "step", "wait", "start", "end", "leads"]].assign(person=person)
        findings.log = WorkLog(kept.reset_index(drop=True), clock.dated)


def estimate_steps(table: Table, reading: Reading, findings: Findings) -> Visits:
    """Add the steps and types to the findings, and return the arrivals."""
    taken = steps_taken(table, reading, findings)
    rows, kinds = _with_waits(taken), pd.Series(dtype=object)
    if name := reading.columns.get("type"):
        kinds = type_names(table.columns[name].take(taken.visits["row"].to_numpy()), name).set_axis(taken.visits.index)
    rows = rows.assign(kind=rows["visit"].map(kinds), arrival=rows["visit"].map(taken.visits["arrival"]))
    rows = rows.assign(leads=leaders(rows), wait=rows["wait"] if rows["end"].notna().any() else np.nan)
    findings.steps = described(rows, len(taken.visits))
    keep_the_log(rows, taken.clock, findings)
    _warn(rows, findings)
    return Visits(taken.visits[["arrival"]], taken.clock)
