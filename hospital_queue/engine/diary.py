"""A diary: exact if its patients are punctual and that is affordable, and otherwise simulated."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ..exact.transient.diary import deep_enough, exact_diary
from ..exact.transient.diary_chain import DiaryChain
from ..model.clinic import Array, Clinic
from ..model.diary import Diary, DiaryResult, Score, Shifted
from ..model.errors import TooLarge
from ..model.inputs import WAIT_WITHIN
from ..model.pathway.booked import BookedPathway
from ..model.pathway.targets import TOTAL_WAIT, Target
from ..runtime.allowance import Allowance
from ..runtime.progress import Progress
from ..simulation.diary import Outcome as Outcome
from ..simulation.diary import days_for
from ..simulation.pathway.diary import PathwayDays, days_in, visits_each
from ..simulation.pathway.estimate import Sample
from ..simulation.pathway.run_length import Runs
from ..simulation.pathway.sections import Simulation
from ..simulation.patients import Streams
from ..simulation.station.diary import DiaryDays, simulate_diary
from ..simulation.station.steady import SECONDS_PER_PATIENT
from .budget import DIARY, DIARY_TRIAL, SECONDS_PER_VISIT, Budget

Model = Clinic | BookedPathway
"""What a diary's patients go through."""

_SEED, _SEARCH_SEED = 1, 2  # they differ, so that a search is judged on fresh random numbers
_SECTIONS = 64  # enough for the width of an interval to be steady, since a search keeps to its top
_WORK_PER_TRIAL = 3e-4  # whatever its size
_STEADIEST_STAND_IN = 0.35  # a cv of nine phases
_USUAL_BOOKINGS = 500  # a longer diary gets more time for each trial
_LONGEST_RUN = 24  # bookings that move together in an exact diary
_PASSES_FOR_SLOPES, _PASSES_FOR_MOVES = 3, 10  # their work, against that of one score
_PLACES_TRIED = 8  # where runs start and end in a simulated one, whose moves can share no work


def solve_diary(
    clinic: Clinic, diary: Diary, wait_within: float | None = None, *, progress: Progress | None = None
) -> DiaryResult:
    """The waits, finish, overtime and idle time of a clinic whose patients are booked.

    The diary replaces the clinic's arrivals, and its window limits only walk-ins. With `wait_within`, the result
    has the share who wait at most that long. A diary with no exact answer is simulated, and its `exact` is False.
    """
    return assess_diary(clinic, diary, WAIT_WITHIN.check(wait_within), DIARY.reporting_to(progress))


def assess_diary(model: Model, diary: Diary, wait_within: float | None, budget: Budget) -> DiaryResult:
    """`solve_diary`, within a budget."""
    if isinstance(model, Clinic):
        with suppress(TooLarge):
            return exact_diary(_without_its_arrivals(model), diary, wait_within, budget.seconds)
    return simulated_diary(model, diary, wait_within, budget.patients or 0, _SEED, budget.progress)


def _through_a_pathway(
    booked: BookedPathway, diary: Diary, wait_within: float | None, visits: int, seed: int
) -> DiaryResult:
    targets = [] if wait_within is None else [Target(measure=TOTAL_WAIT, within=wait_within)]
    runs = Runs(in_a_section=math.ceil(days_in(booked, diary, visits) / _SECTIONS))
    sample = Sample(Simulation(booked.pathway, booked.demand_with(diary), targets, runs, seed))
    sample.grow_to(_SECTIONS)
    found = sample.diary()
    assert found
    return found


def simulated_diary(
    model: Model, diary: Diary, wait_within: float | None, visits: int, seed: int, progress: Progress | None
) -> DiaryResult:
    if isinstance(model, BookedPathway):
        return _through_a_pathway(model, diary, wait_within, visits, seed)
    return simulate_diary(_without_its_arrivals(model), diary, wait_within, visits, seed, progress)


class SampledDays:
    """The same made-up days for every diary that a search tries: a sample of each size, in `visits` to steps."""

    def __init__(self, model: Model, diary: Diary, visits: Sequence[int], allowance: Allowance) -> None:
        self._allowance, seeds = allowance, np.random.SeedSequence(_SEARCH_SEED)
        self._samples: list[PathwayDays] | list[DiaryDays]
        if isinstance(model, BookedPathway):
            counts = sorted({days_in(model, diary, size) for size in visits})
            self._samples = [PathwayDays(model, diary, count, seeds) for count in counts]
            patients = model.demand_with(diary).unbooked + len(diary.times)
            work_a_day = patients * visits_each(model, diary) * SECONDS_PER_VISIT
        else:
            counts = sorted({days_for(diary, size) for size in visits})
            self._samples = [DiaryDays(_without_its_arrivals(model), diary, count, Streams(seeds)) for count in counts]
            work_a_day = (len(diary.times) + diary.walk_in_rate * diary.closes) * SECONDS_PER_VISIT
        self._work = [_WORK_PER_TRIAL + count * work_a_day for count in counts]

    def __len__(self) -> int:
        return len(self._samples)

    def outcome(self, sample: int, times: Array, who: Array) -> Outcome:
        self._allowance.spend(self._work[sample])
        return self._samples[sample].outcome(times, who)


class DiaryTrials:
    """One diary's patients at many other times, all by the same method. It is set up for times like its own.

    The *smooth* score is an exact chain's, whose slopes can guide a search. For a simulated diary that chain has
    punctual patients and tests that vary a little. If even that is too large, `has_slopes` is False.
    """

    def __init__(self, clinic: Clinic, diary: Diary, allowance: Allowance) -> None:
        clinic, self.allowance = _without_its_arrivals(clinic), allowance
        chain = _chain(clinic, diary)
        self.exact = chain is not None
        self._smooth = chain or _chain(*_stand_ins(clinic, diary))
        self.has_slopes = self._smooth is not None
        days, streams = days_for(diary, DIARY_TRIAL.patients or 0), Streams(np.random.SeedSequence(_SEARCH_SEED))
        self._days = None if self.exact else DiaryDays(clinic, diary, days, streams)
        self._patients = days * (len(diary.times) + diary.walk_in_rate * diary.closes)

    def _smooth_chain(self, times: Array, passes: float) -> DiaryChain:
        """It is asked for in order to make this many passes over these times, which are counted."""
        assert self._smooth is not None
        self.allowance.spend(passes * self._smooth.seconds(len(times), times[-1]))
        return self._smooth

    def score(self, times: Array) -> Score:
        if self._days is None:
            return self.smooth_score(times)
        self.allowance.spend(self._patients * SECONDS_PER_PATIENT)
        outcome = self._days.outcome(times, np.arange(len(times)))
        return Score(float(outcome.wait.sum() / max(outcome.attended.sum(), 1)), float(outcome.finish.mean()))

    def smooth_score(self, times: Array) -> Score:
        return self._smooth_chain(times, passes=1).score(times)

    def slopes(self, times: Array) -> Array:
        """[gap, mean wait | finish], of the smooth score."""
        return self._smooth_chain(times, _PASSES_FOR_SLOPES).slopes(times)

    def shifted(self, times: Array, step: float) -> Shifted:
        """Runs of neighbouring bookings, each moved a step either way."""
        if self.exact:
            return self._smooth_chain(times, _PASSES_FOR_MOVES).shifted(times, step, _LONGEST_RUN)
        count, rows = len(times), []
        for first in np.unique(np.linspace(0, count - 1, _PLACES_TRIED).round().astype(int)):
            for last in sorted({first, count - 1}):
                for by in (-step, step):
                    moved = times + by * ((np.arange(count) >= first) & (np.arange(count) <= last))
                    if moved.min() >= 0:
                        rows.append((first, last, by, *self.score(np.sort(moved))))
        return Shifted(*map(np.array, zip(*rows, strict=True)))


def _without_its_arrivals(clinic: Clinic) -> Clinic:
    return replace(clinic, group_size=1, arrival_cv=1)


def _chain(clinic: Clinic, diary: Diary) -> DiaryChain | None:
    seconds = DIARY_TRIAL.seconds * max(len(diary.times) / _USUAL_BOOKINGS, 1)
    with suppress(TooLarge), deep_enough(clinic, diary, seconds) as (chain, _):
        return chain
    return None


def _stand_ins(clinic: Clinic, diary: Diary) -> tuple[Clinic, Diary]:
    cvs: dict[str, Any] = {
        name: max(getattr(clinic, name), _STEADIEST_STAND_IN) for name in ("primary_cv", "secondary_cv")
    }
    plain = replace(
        clinic, patience=None, max_hold=None, vacation_time=None, vacation_speed=0, vacation_recall=0, **cvs
    )
    return plain, replace(diary, lateness=0, lateness_sd=0, walk_in_rate=0)
