"""How a table is to be read: a first guess from its names and values, which the user may correct."""

import datetime as dt
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...model.errors import Refused
from ..reading import cells
from ..reading.roles import DURATIONS, LAYOUTS, MOMENTS, is_derived, role_by_name, words
from ..reading.table import Table
from ..reading.times import read_ranges, read_times


@dataclass(frozen=True, kw_only=True)
class Reading:
    """`columns` and `activities` map roles to names in the file. `counts` are the columns to add up."""

    layout: str
    columns: dict[str, str] = field(default_factory=dict)
    activities: dict[str, str] = field(default_factory=dict)
    counts: tuple[str, ...] = ()
    day_first: bool | None = None
    duration_unit: str | None = None
    open_hours: float | None = None
    pool_size: int | None = None
    since: dt.date | None = None
    until: dt.date | None = None


class Ask(Refused):
    """The file cannot settle this field of `Reading`, and the answer matters."""

    def __init__(self, setting: str, question: str) -> None:
        super().__init__(question)
        self.setting = setting

    @property
    def field(self) -> str:
        return self.setting


def _kind(column: pa.Array, decimal_comma: bool) -> str:
    """What most of a column's cells hold: stamp, date, clock, range, number, text or nothing."""
    filled = column.filter(~cells.blank(column))
    sample = filled.take(np.unique(np.linspace(0, len(filled) - 1, 200).astype(int))) if len(filled) else filled
    if not len(sample):
        return "nothing"
    dated, timed = np.zeros((2, len(sample)), bool)
    for days_first in (True, False):
        times = read_times(sample, days_first)
        dated, timed = dated | ~np.isnan(times.day), timed | (times.clock > 0)
    numbers = cells.numbers(sample, decimal_comma)
    numeric = ~np.isnan(numbers)
    if numeric.mean() > 0.6:  # Excel's serial dates and fractions of a day are told from other numbers by name
        if dated.mean() > 0.9:
            return "number or stamp" if timed.any() else "number or date"
        return "number or clock" if timed.mean() > 0.95 else "number"
    if (~np.isnan(read_ranges(sample)[1])).mean() > 0.6:
        return "range"
    if dated.mean() > 0.5:
        return "stamp" if timed.any() else "date"
    return "clock" if timed.mean() > 0.5 else "text"


def _role(name: str, kind: str) -> str | None:
    role, holds = role_by_name(name), kind.split()[-1]
    if is_derived(name):
        return None
    if holds == "range":
        return "time"
    if kind == "date" or (holds == "date" and role in ("date", "time", *MOMENTS)):
        return "date"
    if role in MOMENTS or role == "time":
        hour = role == "time" and kind == "number"
        return role if holds in ("stamp", "clock") or hour or (kind == "nothing" and "secondary" in role) else None
    if kind == "stamp" or (kind == "clock" and role not in DURATIONS):
        return "primary_start" if role == "primary_duration" else "time"
    if role in ("count", "rate", "pool_size") and not kind.startswith("number"):
        return None
    if role == "date":
        return "time" if holds == "stamp" else "weekday" if kind == "text" else None
    return role


def activity_names(table: Table, columns: dict[str, str]) -> pa.Array:
    """Each event's activity, with `start` or `complete` after it where the log has both."""
    names = table.columns[columns["activity"]]
    if "lifecycle" in columns:
        stage = table.columns[columns["lifecycle"]]
        if pc.any(pc.match_substring_regex(stage, "^(start|begin)", ignore_case=True)).as_py():
            return pc.binary_join_element_wise(names, stage, " ")
    return names


def _sounds_like_the_test(name: str) -> bool:
    return any(word.startswith(("primary", "test", "serv")) for word in words(name).split())


def _activities(table: Table, columns: dict[str, str]) -> dict[str, str]:
    """For each moment, the commonest activity whose name suggests it; but a test's name beats, say, triage."""
    counts = pc.value_counts(activity_names(table, columns)).to_pylist()
    common = [item["values"] for item in sorted(counts, key=lambda item: (-item["counts"], item["values"]))[:200]]
    found: dict[str, str] = {}
    for name in sorted(common, key=lambda name: not _sounds_like_the_test(name)):
        if (role := role_by_name(name)) in MOMENTS:
            found.setdefault(role, name)
    return found


def _count_columns(roles: dict[str, str | None], spare: list[str]) -> list[str]:
    """A total; or columns named alike, such as north_visits and south_visits; or else the unexplained numbers."""
    named = [name for name, role in roles.items() if role == "count"]
    if totals := [name for name in named if "total" in words(name)]:
        return totals[:1]
    alike = any(len({words(name).split()[end] for name in named}) == 1 for end in (0, -1))
    return (named if alike else named[:1]) or ([] if "rate" in roles.values() else spare)


def _second_test(table: Table, roles: dict[str, str | None], found: dict[str, str]) -> None:
    """With no column named as such, a second start and end that only some rows have are the secondary test."""
    some = [
        name
        for name, column in table.columns.items()
        if roles[name] in MOMENTS[1:3] and cells.blank(column).mean() > 0.15
    ]
    pair = {f"secondary_{str(roles[name]).split('_')[1]}": name for name in some}
    rest = {str(role): name for name, role in reversed(roles.items()) if role in MOMENTS[1:3] and name not in some}
    if len(some) == len(pair) == len(rest) == 2 and not found.keys() & pair.keys():
        found |= pair | {role: name for role, name in rest.items() if found[role] in some}


def guess(table: Table, layout: str | None = None) -> Reading:
    """The likeliest reading, in the given layout if there is one."""
    kinds = {name: _kind(column, table.decimal_comma) for name, column in table.columns.items()}
    roles = {name: _role(name, kind) for name, kind in kinds.items()}
    found: dict[str, str] = {}
    for name in sorted(roles, key=lambda name: not _sounds_like_the_test(name)):
        if role := roles[name]:
            found.setdefault(role, name)
    _second_test(table, roles, found)
    numeric = [name for name, kind in kinds.items() if kind in ("number", "number or clock") and not is_derived(name)]
    spare = [name for name in numeric if roles[name] in (None, "site", "station") and not name.startswith("column ")]
    if sum(role_by_name(name) in MOMENTS for name in kinds) > 1:
        spare = []  # times that could not be read are no counts
    layout = layout or _layout(table, found, spare)
    if layout == "visits" and "time" in found and kinds[found["time"]] not in ("number", "range"):
        found.setdefault("arrival", found["time"])
    if layout in ("events", "counts") and (moments := [found[role] for role in MOMENTS[:3] if role in found]):
        found.setdefault("time", moments[0])
    if layout in ("counts", "pools") and "result" in found:
        found.setdefault("positives", found["result"])
    if layout == "pools" and "count" in found:
        found.setdefault("pool_size", found["count"])
    columns = {role: found[role] for role in LAYOUTS[layout].roles if role in found and role != "count"}
    counts = _count_columns(roles, spare) if layout == "counts" else []
    if "positives" in columns and len(counts) == 1 and words(counts[0]).startswith("neg"):
        counts.insert(0, columns["positives"])
    if counts:
        columns = {role: name for role, name in columns.items() if role == "positives" or name not in counts}
        columns.pop("rate", None)
    activities = _activities(table, columns) if "activity" in columns else {}
    return Reading(layout=layout, columns=columns, activities=activities, counts=tuple(counts))


def _layout(table: Table, found: dict[str, str], spare: list[str]) -> str:
    timed = found.keys() & {*MOMENTS, *DURATIONS}
    if "activity" in found and "case" in found and ("time" in found or len(timed) == 1):
        return "events"
    dated = found.keys() & {"date", "time", "weekday"}
    if "batch" in found and found.keys() & {"positives", "result"} and not timed and "time" not in found:
        batches = table.columns[found["batch"]]
        if "positives" in found or len(pc.unique(batches)) == len(batches):
            return "pools"
    if found.keys() & {"count", "rate"} and "case" not in found and len(timed) < 3 and timed <= set(MOMENTS):
        return "counts"
    if dated and spare and not timed and not found.keys() & {"case", "batch"}:
        return "counts"
    return "pools" if "positives" in found and not dated and not timed else "visits"
