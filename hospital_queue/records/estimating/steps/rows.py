"""Any log of several steps, as one table with a row each time that a patient had a step. Times are in seconds."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ....model.clinic import Array
from ....model.errors import Refused
from ....model.inputs import MAX_NAME
from ....model.pathway.definition import MAX_STEPS
from ...reading import cells
from ...reading.roles import ROLES
from ...reading.table import Table
from ...reading.times import DAY
from ..events.rows import MOST_ACTIVITIES
from ..findings import Findings, Rejects, named_in_full
from ..reading import Reading
from ..visits.times import Clock, read_length, read_moments
from .naming import Stage, in_columns, paired_stems, stage_named, stage_of, stem

_ANOTHER_VISIT = 4 * 3600  # a patient's first step again, after so long without any
_FEWEST_VISITS, _RAREST = 3, 0.01  # that a step must have
_TIMES_THE_USUAL, _OFTEN = 50, 0.2


class Taken(NamedTuple):
    """`rows` has each one's visit, step, join, start, end, staff and row of the file, by visit and then by start.

    `visits` has each one's arrival and first row. With no end, a step has only one stamp. With no start, they gave up.
    """

    rows: pd.DataFrame
    visits: pd.DataFrame
    clock: Clock


def _names(column: pa.Array) -> Array:
    """As they are first spelt, whatever their case and spacing elsewhere."""
    encoded, first = pc.dictionary_encode(column), {"": ""}
    if len(encoded.dictionary) > MOST_ACTIVITIES:
        raise Refused(f"the column of activities has over {MOST_ACTIVITIES} different ones, so it cannot be the steps")
    texts = [" ".join(text[:MAX_NAME].split()) for text in encoded.dictionary.to_pylist()]
    return np.array([first.setdefault(cells.tidy(text), text) for text in texts], object)[encoded.indices.to_numpy()]


def _staff(table: Table, name: str | None) -> Array:
    if name is None:
        return np.full(len(table.rows), "", object)
    column = pc.replace_substring_regex(table.columns[name], r" \+ .*", "")  # a team goes by its first member
    return np.where(cells.blank(column), "", pc.utf8_lower(column).to_numpy(zero_copy_only=False))


def _without_placeholders(column: pa.Array) -> pa.Array:
    """A clock time of 00:00, in many rows, marks a step that was skipped."""
    is_midnight = pc.match_substring_regex(column, "^0?0:00(:00)?$")
    return pc.if_else(is_midnight, "", column) if pc.mean(is_midnight).as_py() > _RAREST else column


def _times(table: Table, reading: Reading, names: list[str], rejects: Rejects, findings: Findings) -> Clock:
    """By the names of their columns. Each row must have the one that most have."""
    table = replace(table, columns=table.columns | {name: _without_placeholders(table.columns[name]) for name in names})
    names = sorted(names, key=lambda name: cells.blank(table.columns[name]).sum())
    keys = {f" {name}": name for name in names}  # so that none is a role
    others = {role: name for role, name in reading.columns.items() if role in ("date", "step_duration", "case")}
    clock = read_moments(table, replace(reading, columns=others | keys), list(keys), rejects, findings)
    return clock._replace(moments={keys[key]: times for key, times in clock.moments.items()})


def _from_columns(table: Table, reading: Reading, times: dict[str, Array]) -> pd.DataFrame:
    row, arrival = np.arange(len(table.rows)), times.get(reading.columns.get("arrival", ""), np.nan)
    steps = in_columns(*(reading.group(role) for role in ("step_start", "step_end", "step_staff")))
    each = [
        pd.DataFrame({
            "row": row, "case": row, "step": one.name[:MAX_NAME], "join": np.nan, "start": times[one.start],
            "end": times.get(one.end or "", np.nan), "staff": _staff(table, one.staff), "arrival": arrival,
        })
        for one in steps
    ]  # fmt: skip
    return pd.concat(each).dropna(subset="start")


def _each_row(table: Table, reading: Reading) -> pd.DataFrame:
    case, activity = (table.columns[reading.columns[role]] for role in ("case", "activity"))
    staff = _staff(table, next(iter(reading.group("step_staff")), None))
    return pd.DataFrame(
        {
            "row": np.arange(len(case)),
            "case": cells.labels(pc.utf8_normalize(case, "NFKC")),
            "step": _names(activity),
            "staff": staff,
        }
    )


def _from_rows(table: Table, reading: Reading, times: dict[str, Array], rejects: Rejects) -> pd.DataFrame:
    start, end = times[reading.group("step_start")[0]], times.get(next(iter(reading.group("step_end")), ""), np.nan)
    if "step_duration" in reading.columns:
        end = start + read_length(table, reading, "step_duration", rejects, may_be_empty=True)
    arrival = times.get(reading.columns.get("arrival", ""), np.nan)
    return _each_row(table, reading).assign(join=np.nan, start=start, end=end, arrival=arrival).dropna(subset="start")


def _stages_in(column: pa.Array, times: pd.Series) -> Array:
    """Of two words that are not both known, the one that comes earlier is the start."""
    stages, words = cells.each_distinct(column, stage_of), cells.labels(column)
    if len(np.unique(words)) != 2 or Stage.OTHER not in stages:
        return stages
    return np.where(words == times.groupby(words).mean().idxmin(), Stage.START, Stage.END)


def _with_stages(events: pd.DataFrame, table: Table, reading: Reading) -> pd.DataFrame:
    """From a column that says which each event is, or else from its name, such as “triage starts”."""
    column = table.columns.get(reading.columns.get("lifecycle", ""))
    if column is not None and len(pc.unique(column)) > 1:
        return events.assign(stage=_stages_in(column, events["time"]))
    names = list(events["step"].unique())
    stems = paired_stems(names)
    staged = {name: stem(name) in stems and stage_named(name) is not Stage.MILESTONE for name in names}
    steps = {name: (stem(name) or "visit") if staged[name] else name for name in names}
    stages = {name: stage_named(name) if staged[name] else Stage.MILESTONE for name in names}
    return events.assign(stage=events["step"].map(stages), step=events["step"].map(steps))


def _from_events(table: Table, reading: Reading, times: dict[str, Array], good: Array) -> pd.DataFrame:
    """A start goes with the end that follows it, and with any joining of the queue that comes just before it."""
    events = _with_stages(_each_row(table, reading).assign(time=times[reading.columns["time"]]), table, reading)[good]
    started = events["step"].isin(events.loc[events["stage"] == Stage.START, "step"].unique())
    events = events.assign(stage=events["stage"].where(started | (events["stage"] != Stage.END), Stage.MILESTONE))
    events = events[events["stage"] != Stage.OTHER].sort_values(["time", "stage"], kind="stable")
    events["turn"] = events.groupby(["case", "step", "stage"]).cumcount()

    def at(*stages: Stage) -> pd.DataFrame:
        return events[events["stage"].isin(stages)].set_index(["case", "step", "turn"])

    begun, joined = at(Stage.START, Stage.MILESTONE), at(Stage.JOIN)
    begun = begun[~begun.index.duplicated()]
    rows = pd.concat([begun, joined[~joined.index.isin(begun.index)].assign(time=np.nan)])
    rows = rows.assign(start=rows["time"], join=joined["time"], end=at(Stage.END)["time"], arrival=np.nan)
    return rows.reset_index()


def _with_visits(rows: pd.DataFrame, ids_recur: bool) -> pd.DataFrame:
    """An id comes again if, after hours with no step, it has one with which visits often open."""
    rows = rows.assign(first=rows["start"].fillna(rows["join"])).sort_values(["case", "first", "end"], kind="stable")
    another_case = rows["case"] != rows["case"].shift()
    openings = rows.loc[rows["first"] == rows.groupby("case")["first"].transform("min"), "step"].value_counts()
    opens = rows["step"].isin(openings.index[openings > _OFTEN * another_case.sum()])
    idle = rows["first"] - rows[["first", "end"]].max(axis=1).shift()
    return rows.assign(visit=(another_case | (ids_recur & opens & (idle > _ANOTHER_VISIT))).cumsum())


def _without_slips(rows: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """An end that cannot be right is unknown. The patient still came, and still had the step."""
    length = rows["end"] - rows["start"]
    longest = np.maximum(_TIMES_THE_USUAL * length.groupby(rows["step"]).transform("median"), DAY / 2)
    if slips := int((wrong := (length < 0) | (length > longest)).sum()):
        findings.warnings.append(
            f"{slips:,} steps end before they start, or impossibly long after. Their times were not used."
        )
    stays = rows.groupby("visit")["first"].agg(["min", "max"]).diff(axis=1)["max"]
    findings.slips = slips + int((stays > max(_TIMES_THE_USUAL * stays.median(), 7 * DAY)).sum())
    return rows.assign(end=rows["end"].mask(wrong))


def _steps_worth_keeping(rows: pd.DataFrame, are_activities: bool, findings: Findings) -> list[str]:
    """Where some steps take time, an activity that takes none, such as a discharge, is no step."""
    visits = rows.groupby("step")["visit"].nunique().sort_values(ascending=False, kind="stable")
    lasts = ((rows["end"] - rows["start"]).groupby(rows["step"]).median() > 0).reindex(visits.index)
    instants = ~lasts & lasts.any() & are_activities
    rare = (visits < max(_FEWEST_VISITS, _RAREST * rows["visit"].nunique())) & (visits < visits.max())
    kept = [name for name in visits.index[~instants & ~rare] if name][:MAX_STEPS]
    for names, why in ((visits.index[instants], "they take no time"), (visits.index[~instants], "they are rare")):
        if left_out := [name for name in names if name and name not in kept]:
            findings.notes.append(f"Left out, because {why}: {named_in_full(left_out)}.")
    return kept


def _require(reading: Reading, *roles: str) -> None:
    for role in roles:
        if role not in reading.columns and role not in reading.groups:
            raise Refused(f"this log of steps needs a column for “{ROLES[role]}”")


def _as_read(table: Table, reading: Reading, rejects: Rejects, findings: Findings) -> tuple[pd.DataFrame, Clock]:
    has_events, has_activities = "time" in reading.columns, "activity" in reading.columns
    _require(reading, "activity" if has_events else "step_start", *(["case"] if has_activities else []))
    names = [name for role, name in reading.pairs if role in ("time", "arrival", "step_start", "step_end")]
    clock = _times(table, reading, names, rejects, findings)
    if not has_activities:
        return _from_columns(table, reading, clock.moments), clock
    rejects.add(cells.labels(table.columns[reading.columns["case"]]) < 0, f"“{ROLES['case']}” is missing")
    if has_events:
        return _from_events(table, reading, clock.moments, rejects.good), clock
    return _from_rows(table, reading, clock.moments, rejects), clock


def steps_taken(table: Table, reading: Reading, findings: Findings) -> Taken:
    rejects = Rejects(table.rows, table.overfull)
    rows, clock = _as_read(table, reading, rejects, findings)
    rows = rows[rejects.settle(findings)[rows["row"]]].reset_index(drop=True)
    if rows.empty:
        raise Refused("no step has a time at which it started")
    rows = _without_slips(_with_visits(rows, "case" in reading.columns), findings)
    earliest = rows[["arrival", "join", "start"]].min(axis=1).groupby(rows["visit"]).min()
    visits = pd.DataFrame({"arrival": earliest, "row": rows.groupby("visit")["row"].first()})
    kept = rows[rows["step"].isin(_steps_worth_keeping(rows, "activity" in reading.columns, findings))]
    if kept.empty:
        raise Refused("no step has a name")
    if not (kept["end"] > kept["start"]).any():
        kept = kept.assign(end=np.nan)
    return Taken(kept, visits, clock)
