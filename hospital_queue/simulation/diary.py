"""A diary by simulation: many independent days through one queue."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Protocol

import numpy as np
import pandas as pd

from ..model.clinic import Array, Points
from ..model.diary import Diary, DiaryResult, booking_table
from ..model.errors import Field, Refused
from ..runtime import memory
from ..runtime.progress import Progress
from .intervals import RULE_OF_THREE, Interval, joined_runs, ratio

_MOST_WALK_INS = 20_000  # in one day
_FEWEST_DAYS, _MOST_DAYS = 30, 200_000
_AT_ONCE, _BYTES_PER_VISIT = 200_000, 300


class Outcome(NamedTuple):
    """Each has a row for each day. The first two have a column for each booking, in order of time."""

    attended: Array
    wait: Array
    finish: Array
    break_lost: Array  # for one member of staff


class Days(Protocol):
    """Everything random about some days, drawn once. They can then be run with any booking times."""

    servers: int
    moment: float  # times closer than this differ only by rounding

    def outcome(self, times: Array, who: Array) -> Outcome:
        """`who` has each time's patient, by their place in the diary that the days were drawn for."""

    def as_booked(self) -> tuple[Outcome, Points]:
        """Also each day's `work`, `came`, `tested`, `walk_ins` and `walk_in_wait`."""


def days_for(diary: Diary, patients: float, others: float = 0) -> int:
    """How many days hold about this many patients, if so many `others` come besides the diary's."""
    walk_ins = diary.walk_in_rate * diary.closes + others
    if walk_ins > _MOST_WALK_INS:
        raise Refused(Field("walk_in_rate"), f" brings over {_MOST_WALK_INS:,} patients a day, too many to follow")
    return int(np.clip(patients / (len(diary.times) + walk_ins), _FEWEST_DAYS, _MOST_DAYS))


def _sums(days: Days, wait_within: float | None) -> tuple[Points, Points]:
    """For each day, and for each booking."""
    outcome, by_day = days.as_booked()
    limit = np.inf if wait_within is None else wait_within + days.moment
    each = {"attended": outcome.attended, "wait": outcome.wait, "in_time": outcome.attended & (outcome.wait <= limit)}
    by_day |= {"finish": outcome.finish}
    by_day |= {name: table.sum(axis=1) for name, table in each.items()}
    return by_day, {name: table.sum(axis=0) for name, table in each.items()}


def average_day(
    draw: Callable[[int], Days], diary: Diary, wait_within: float | None, days_in: Callable[[int], int], visits: int,
    progress: Progress | None = None,
) -> DiaryResult:  # fmt: skip
    """Of days that hold about this many `visits` in all, with 95% intervals. `draw` gives so many fresh days."""
    count, at_once = days_in(visits), days_in(_AT_ONCE)
    daily, by_booking = [], []
    with memory.reserved(_BYTES_PER_VISIT * _AT_ONCE):
        for done in range(0, count, at_once):
            days = draw(min(at_once, count - done))
            each_day, each_booking = _sums(days, wait_within)
            daily.append(each_day)
            by_booking.append(each_booking)
            if progress:
                progress(min((done + at_once) / count, 1))
    total = {name: np.sum([part[name] for part in by_booking], axis=0) for name in by_booking[0]}
    attended = np.maximum(total["attended"], 1)
    table = booking_table(diary, total["wait"] / attended, None if wait_within is None else total["in_time"] / attended)
    return _result(joined_runs(daily), table, diary, days)


def _result(day: Points, table: pd.DataFrame, diary: Diary, days: Days) -> DiaryResult:
    one, overtime = np.ones(len(day["finish"])), np.maximum(day["finish"] - diary.closes, 0)
    on_duty = days.servers * day["finish"]
    found = {
        "mean_wait": ratio(day["wait"], day["attended"]),
        "finish": ratio(day["finish"], one),
        "overtime": ratio(overtime, one),
        "p_overtime": ratio(overtime > days.moment, one),
        "idle": ratio(np.maximum(on_duty - day["work"], 0), one),
        "utilization": ratio(day["work"], on_duty),
        "p_lost": ratio(day["came"] - day["tested"], day["came"]),
    }
    found |= {"p_within": ratio(day["in_time"], day["attended"])} if "p_within" in table else {}
    found |= {"walk_in_wait": ratio(day["walk_in_wait"], day["walk_ins"])} if diary.walk_in_rate else {}
    return estimated(found, table, len(one))


def estimated(found: Mapping[str, Interval], table: pd.DataFrame, days: int) -> DiaryResult:
    """From so many days. A share that never varied in them is still not certain."""
    half_width = {name: interval.half_width for name, interval in found.items()}
    half_width |= {name: RULE_OF_THREE / days for name in ("p_overtime", "p_within") if half_width.get(name) == 0}
    values: dict[str, Any] = {"p_within": None} | {name: interval.value for name, interval in found.items()}
    return DiaryResult(exact=False, patients=table, half_width=half_width, **values)
