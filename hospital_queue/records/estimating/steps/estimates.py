"""What a log says of each of its steps."""

import numpy as np
import pandas as pd

from ....model.errors import Refused
from ....model.inputs import MAX_NAME
from ....model.pathway.definition import MAX_TYPES
from ...reading.table import Table
from ..findings import Findings, StepFound, named_in_full
from ..reading import Reading
from ..relations import NEARLY_ALL
from ..visits.rows import Visits
from . import route
from .rows import Taken, steps_taken
from .teams import teams

_MINUTE, _FEWEST = 60, 3
_IN_BATCHES = 0.5  # the share of a step's rows that repeat another's times
_ENOUGH_OF_A_TYPE, _MUCH_LONGER = 30, 1.5
_NO_TYPE = "other"


def _with_waits(taken: Taken) -> pd.DataFrame:
    """From joining the queue, or else from the end of the step before, or from an arrival that is not just a start."""
    rows = taken.rows
    opens, arrival = rows["visit"] != rows["visit"].shift(), rows["visit"].map(taken.visits["arrival"])
    knows_arrivals = rows["arrival"].notna().any() or (rows["start"] > arrival)[opens].mean() > 1 - NEARLY_ALL
    before = rows["end"].shift().mask(opens, arrival if knows_arrivals else np.nan)
    ready = rows["join"].fillna(before.mask(rows["arrival"] > before, rows["arrival"]))
    gap = rows["start"] - rows["start"].shift().mask(opens, arrival if knows_arrivals else np.nan)
    return rows.assign(wait=(rows["start"] - ready).clip(lower=0), gap=gap, overlaps=rows["start"] < before - _MINUTE)


def _types(table: Table, reading: Reading, visits: pd.DataFrame) -> pd.Series:
    """Of each visit; empty if no column has been chosen."""
    if "type" not in reading.columns:
        return pd.Series(dtype=object)
    texts = table.columns[reading.columns["type"]].take(visits["row"].to_numpy()).to_pandas()
    types = texts.str.split().str.join(" ").str.lower().str[:MAX_NAME].replace("", _NO_TYPE).set_axis(visits.index)
    if types.nunique() > min(MAX_TYPES, len(types) / 2):
        raise Refused(f"“{reading.columns['type']}” has too many different values to be a type of patient")
    return types


def _minutes(seconds: pd.Series) -> float | None:
    return float(seconds.mean() / _MINUTE) if seconds.count() >= _FEWEST else None


def _differing_by_type(rows: pd.DataFrame, kinds: pd.Series) -> list[str]:
    """The steps that take one type much longer than another."""
    each = (rows["end"] - rows["start"]).groupby([rows["step"], kinds]).agg(["mean", "count"])
    means = each.loc[each["count"] >= _ENOUGH_OF_A_TYPE, "mean"].groupby(level=0)
    return [step for step, ratio in (means.max() / means.min()).items() if ratio > _MUCH_LONGER]


def _warn(rows: pd.DataFrame, findings: Findings) -> None:
    if rows["overlaps"].mean() > 1 - NEARLY_ALL:
        findings.warnings.append("Some patients have two steps at once. The model takes steps one after another.")
    timed = rows.dropna(subset="end")
    together = timed.duplicated(["step", "start", "end"]).groupby(timed["step"]).mean()
    if batched := list(together.index[together > _IN_BATCHES]):
        findings.warnings.append(
            f"At {named_in_full(batched)} many start and end together, but each is counted as work of its own. "
            "If they are batches, set this up as a laboratory."
        )
    if gave_up := int(rows["start"].isna().sum()):
        findings.warnings.append(f"{gave_up:,} joined a queue and never started. Say how soon they give up yourself.")
    if rows["end"].isna().all():
        findings.warnings.append("Each step has only one stamp, so waiting and work cannot be told apart.")


def estimate_steps(table: Table, reading: Reading, findings: Findings) -> Visits:
    """Add the steps and types to the findings, and return the arrivals."""
    taken = steps_taken(table, reading, findings)
    rows, types = _with_waits(taken), _types(table, reading, taken.visits)
    order, kinds = route.usual_order(rows), rows["visit"].map(types)
    moves, team = route.moves(rows, order), teams(rows, order)
    places = route.places(order, moves, {name: route.moves(own, order) for name, own in rows.groupby(kinds)})
    for name, onward, place in zip(order, moves, places, strict=False):
        own = rows[rows["step"] == name]
        lengths = own["end"] - own["start"]
        minutes = _minutes(lengths) or None
        findings.steps.append(StepFound(
            name=name,
            share=own["visit"].nunique() / len(taken.visits),
            then={step: float(count / onward.sum()) for step, count in zip(order, onward, strict=False) if count},
            minutes=minutes,
            cv=float(lengths.std() / lengths.mean()) if minutes else None,
            mean_wait_minutes=_minutes(own["wait"]) if rows["end"].notna().any() else None,
            gap_minutes=None if minutes else _minutes(own["gap"]),
            team=team[name],
            place=place,
        ))  # fmt: skip
    findings.types = types.value_counts(normalize=True).to_dict()
    if differing := _differing_by_type(rows, kinds):
        findings.warnings.append(
            f"Some types take much longer than others at {named_in_full(differing)}, but all are given the average. "
            "To tell them apart, give each type a step of its own afterwards."
        )
    _warn(rows, findings)
    return Visits(taken.visits[["arrival"]], taken.clock)
