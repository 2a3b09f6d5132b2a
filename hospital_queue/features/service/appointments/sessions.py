"""A diary with long gaps, such as for lunch. Each part is rebooked within itself, so nobody is moved into a gap."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ....engine.budget import Budget
from ....engine.diary import assess_diary
from ....model.clinic import Clinic
from ....model.diary import Diary, with_times
from ....model.errors import Field, NoAnswer
from .rebooking import SAME_FINISH, Rebooking

_LONG_GAP = 2.5  # times the usual gap between slots, or a test's time if that is longer
_MOST_SESSIONS = 14  # each takes a search of its own, so a diary with more is left as it is


class Rebooked(NamedTuple):
    best: Diary
    simple: Diary
    cut_short: bool


def sessions(visit: float, diary: Diary) -> list[tuple[float, Diary]]:
    """The diary's parts between its long gaps: when each starts, and its times from then. A `visit` is a time."""
    times = np.array(diary.times)
    gaps = np.diff(times)
    usual = np.median(gaps[gaps > 0]) if gaps.any() else 0
    parts = np.split(times, np.flatnonzero(gaps > _LONG_GAP * max(usual, visit)) + 1)
    starts = [0.0, *(part[0] for part in parts[1:])]
    ends = [*(part[-1] + usual for part in parts[:-1]), diary.closes]
    return [
        (start, replace(diary, times=(part - start).tolist(), types=None, closes=end - start))
        for start, end, part in zip(starts, ends, parts, strict=True)
    ]


def long_gaps(visit: float, diary: Diary) -> tuple[tuple[float, float], ...]:
    """Return the booking before each, and the one after it."""
    return tuple((start + part.times[-1], later) for (start, part), (later, _) in pairwise(sessions(visit, diary)))


def by_session(
    clinic: Clinic, diary: Diary, step: float | None, finish_by: float | None, budget: Budget, work: float
) -> Rebooked:
    """`finish_by` binds the last session. Work can run into that from the one before, so the whole is checked too."""
    parts = sessions(1 / clinic.primary_rate, diary)
    found = Rebooked(diary, diary, cut_short=True)
    if len(parts) <= _MOST_SESSIONS:
        best, simple, cut_short = [], [], False
        for number, (start, part) in enumerate(parts, 1):
            rebooking = Rebooking(clinic, part, step, budget, work, start)
            limit = finish_by - start if finish_by is not None and number == len(parts) else None
            best += [start + time for time in rebooking.best(limit).times]
            simple += [start + time for time in rebooking.best_pattern(limit).times]
            cut_short |= rebooking.cut_short
        found = Rebooked(with_times(diary, best), with_times(diary, simple), cut_short)
    if finish_by is None:
        return found
    latest, best_first = finish_by * (1 + SAME_FINISH), (found.best, found.simple, diary)
    in_time = [one for one in best_first if assess_diary(clinic, one, None, budget).finish <= latest]
    if not in_time:
        raise NoAnswer("no times were found that keep the diary's long gaps and meet ", Field("finish_by"))
    return found._replace(best=in_time[0], simple=found.simple if found.simple in in_time else in_time[0])
