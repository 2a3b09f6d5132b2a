"""Better ways to book the same patients."""

import logging
import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from ....engine.budget import DIARY, DIARY_SEARCH_WORK, REARRANGING_WORK, Budget
from ....engine.diary import DiaryTrials, assess_diary
from ....model.clinic import Array, Clinic
from ....model.diary import ROUNDING, Diary, DiaryResult, with_times
from ....model.errors import Field, Figure, NoAnswer, Refused
from ....model.inputs import MAX_DURATION, MIN_RATE, Input
from ....model.pathway.booked import BookedPathway, booked_pathway
from ....model.pathway.definition import Pathway
from ....runtime.allowance import Allowance
from ....runtime.progress import Progress
from .booking_search import BookingSearch, Tried
from .rearranging import Rearranging
from .scoring import Aim, figures_of

FINISH_BY = Input("Finish by", "duration", "", name="finish_by", low=0, high=MAX_DURATION, optional=True)
STEP = Input("Step", "duration", "", name="step", low=MIN_RATE, high=MAX_DURATION, optional=True)
_RETRIES = 4  # at a diary that finishes in time on the search's random numbers, but not on fresh ones
SAME_FINISH = 1e-9


def best_diary(
    clinic: Clinic | Pathway, diary: Diary, finish_by: float | None = None, step: float | None = None, *,
    periods: pd.DataFrame | None = None, streams: Mapping[str, Sequence[float]] | None = None,
    progress: Progress | None = None,
) -> Diary:  # fmt: skip
    """As many patients, booked for the least `mean_wait` whose `finish` is at most `finish_by`, or this diary's.

    With `step`, the times are multiples of it. If nothing better is found, the diary comes back as it is. A search
    that uses up its allowance of work logs a warning. Raises a ValueError if `finish_by` is impossible.

    For a pathway it chooses the order of the diary's `types` too, and books nobody into a break of their own staff.
    """
    finish_by, step, budget = FINISH_BY.check(finish_by), STEP.check(step), DIARY.reporting_to(progress)
    if isinstance(clinic, Pathway):
        return _for_a_pathway(booked_pathway(clinic, diary, periods, streams), diary, finish_by, step, budget)
    if periods is not None or streams is not None:
        raise Refused(Field("streams" if periods is None else "periods"), " are only for a pathway")
    rebooking = Rebooking(clinic, diary, step, budget, DIARY_SEARCH_WORK)
    best = rebooking.best(finish_by)
    if rebooking.cut_short:
        logging.getLogger("hospital_queue").warning("best_diary stopped at its limit, with the best that it had found.")
    return best


def _for_a_pathway(
    booked: BookedPathway, diary: Diary, finish_by: float | None, step: float | None, budget: Budget
) -> Diary:
    judge = cache(partial(assess_diary, booked, wait_within=None, budget=budget.reporting_to(None)))
    bookable, allowance = booked.bookable(diary.closes, diary.types), Allowance(REARRANGING_WORK, budget.progress)
    diary = booked.out_of_breaks(diary)
    today = judge(diary)
    aim = Aim(today.finish if finish_by is None else finish_by)
    found = Rearranging(booked, diary, aim, bookable, step, judge, allowance).best()
    will_do = aim.is_kept_by(figures_of(today)) and bookable.allows(np.array(diary.times)).all()
    if found and not (will_do and today.mean_wait <= judge(found).mean_wait):
        return found
    if finish_by is not None and not will_do:
        raise NoAnswer(Field("finish_by"), " cannot be met, even with everybody booked at the start")
    return diary


class Judged(NamedTuple):
    diary: Diary
    result: DiaryResult


class Rebooking:
    """Searches for one diary's patients. What a search finds is judged afresh, within the `budget`.

    Each search may take so much `work`. If the diary is a later session of a longer one, it `opens` at that one's time,
    and keeps to that one's grid. The search's own times then count from the first step of the grid in the session.
    """

    def __init__(
        self, clinic: Clinic, diary: Diary, step: float | None, budget: Budget, work: float, opens: float = 0
    ) -> None:
        self._clinic, self._diary, self._step, self._work = clinic, diary, STEP.check(step), work
        self._opens = opens
        self._first_slot = math.ceil(opens / step * (1 - SAME_FINISH)) * step - opens if step else 0
        self._allowances: list[Allowance] = []
        self._budget, self._progress = budget.reporting_to(None), budget.progress
        self._today = Judged(diary, assess_diary(clinic, diary, None, self._budget))

    @property
    def cut_short(self) -> bool:
        """Whether any search so far used up its allowance."""
        return any(allowance.used_up for allowance in self._allowances)

    def _judged(self, times: Array) -> Judged:
        times = (times + self._first_slot).clip(0)
        diary = self._diary if np.array_equal(times, self._diary.times) else with_times(self._diary, times)
        return Judged(diary, assess_diary(self._clinic, diary, None, self._budget))

    def _search(self, finish_by: float | None) -> BookingSearch:
        today, times = self._today.result.finish, np.array(self._diary.times)
        limit = today if finish_by is None else finish_by
        if limit < today:
            earliest = self._judged(0 * times).result.finish
            if limit < earliest * (1 - ROUNDING):
                raise NoAnswer(
                    Field("finish_by"), " cannot be met: even with everybody booked at the start of their session,",
                    " the clinic finishes at ", Figure(f"{self._opens + earliest:.6g}"),
                )  # fmt: skip
            times = times * max(1 - (today - limit) / (today - earliest or 1), 0)  # to prepare for longer queues
        self._allowances.append(Allowance(self._work, self._progress))
        trials = DiaryTrials(self._clinic, with_times(self._diary, times), self._allowances[-1])
        if not trials.exact:  # the search's own days run a little long or short
            limit += trials.score(np.array(self._diary.times)).finish - today
        closes, limit = (max(time - self._first_slot, 0) for time in (self._diary.closes, limit))
        return BookingSearch(self._clinic, trials, len(times), closes, limit, self._step)

    def best(self, finish_by: float | None = None, thorough: bool = True) -> Diary:
        """See `best_diary`. A search that is not `thorough` moves no single bookings."""
        search = self._search(finish_by)
        starts = [*search.starts(), *filter(None, [search.tried(np.array(self._diary.times))])]
        found = search.best_from(starts) if thorough else min(starts, key=lambda one: one.score)
        return self._confirmed(search, found, finish_by, lambda: search.stretched(found.times))

    def best_pattern(self, finish_by: float | None = None) -> Diary:
        """The best simple rule that finishes in time; or the diary as it is, if that is better."""
        search = self._search(finish_by)
        return self._confirmed(search, search.simple_rules()[0], finish_by, lambda: search.simple_rules()[0])

    def _confirmed(
        self, search: BookingSearch, found: Tried, finish_by: float | None, again: Callable[[], Tried]
    ) -> Diary:
        limit = (self._today.result.finish if finish_by is None else finish_by) * (1 + SAME_FINISH)
        fit = [self._today] if self._today.result.finish <= limit else []
        for attempt in range(_RETRIES):
            judged = self._judged(found.times)
            if judged.result.finish <= limit:
                fit.append(judged)
                break
            search.finish_by = found.score.finish - 2**attempt * (judged.result.finish - limit)
            found = again()
        fit = fit or [self._judged(0 * found.times)]
        return min(fit, key=lambda one: one.result.mean_wait).diary
