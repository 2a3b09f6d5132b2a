"""How a day goes, and who should be on."""

from dataclasses import replace
from functools import lru_cache

import pandas as pd

from ...engine.budget import DAY_CARDS, DAY_PAGE, RotaBudget, reporting
from ...engine.day import assess_day
from ...model.clinic import Clinic
from ...model.day_result import Day
from ...model.measures import Within
from ...model.periods import COLUMNS, Periods, check_backlog, check_periods
from ...model.targets import Targets, limits_a_wait
from ...runtime.progress import progress
from ...scenario import HOURS, OneStep
from ...scenario.units import rescaled, tidied
from .rosters import find_roster
from .rotas import find_rota
from .shifts import MOST_LENGTHS_ADDED, CannotCover, in_hours, sociable_hours
from .values import Roster, Rota, SuggestedRota

_LEEWAY = 1 + 1e-6  # so that today's roster still meets a limit taken from its own result


@lru_cache(32)
def _day(clinic: Clinic, rows: tuple[tuple[float, ...], ...], repeats: bool, start_queue: int, within: Within) -> Day:
    periods = check_periods(pd.DataFrame(list(rows), columns=list(COLUMNS)), repeats)
    return assess_day(clinic, periods, check_backlog(clinic, start_queue, repeats), within, reporting(DAY_CARDS))


def day(scenario: OneStep) -> Day:
    """The scenario's own day."""
    rows, plan = tuple(scenario.periods().itertuples(index=False, name=None)), scenario.day
    return _day(scenario.clinic, rows, plan.repeats, plan.start_queue, scenario.targets.within)


def _periods(scenario: OneStep) -> Periods:
    return check_periods(scenario.periods(), scenario.day.repeats)


def _with_a_wait_limit(scenario: OneStep) -> tuple[Targets, float | None]:
    """With no limit on the wait, the least pay would leave everybody until overtime. Today's worst stands in."""
    if limits_a_wait(scenario.targets):
        return scenario.targets, None
    assumed = float(day(scenario).periods["mean_wait"].max()) * _LEEWAY
    return replace(scenario.targets, max_mean_wait=assumed), assumed


def roster(scenario: OneStep, budget: RotaBudget = DAY_PAGE) -> Roster:
    """A head-count for each period."""
    (targets, assumed_wait), periods = _with_a_wait_limit(scenario), _periods(scenario)
    found = find_roster(scenario.clinic, periods, targets, scenario.day.start_queue, budget, progress.get())
    return replace(found, assumed_wait=assumed_wait)


def _with_rota(scenario: OneStep, found: Rota, break_length: float) -> OneStep:
    periods = tuple(found.periods.itertuples(index=False, name=None))
    return scenario.with_day(periods=periods, shifts=in_hours(found.shifts, break_length, scenario.unit))


def _rota_within_its_rules(scenario: OneStep, budget: RotaBudget) -> SuggestedRota:
    (targets, assumed_wait), rules = _with_a_wait_limit(scenario), rescaled(scenario.shift_rules, "hour", scenario.unit)
    periods, backlog, has_a_rota = _periods(scenario), scenario.day.start_queue, bool(scenario.day.shifts)
    opens = scenario.day.opening_hour
    sociable = None if scenario.kind.gives_results else sociable_hours(periods, rules, opens, scenario.unit)
    found = find_rota(scenario.clinic, periods, targets, rules, backlog, budget, progress.get(), sociable, has_a_rota)
    return SuggestedRota(_with_rota(scenario, found, rules.break_length), found, assumed_wait, sociable is not None)


@lru_cache(16)
def rota(scenario: OneStep, widen_rules: bool = True, budget: RotaBudget = DAY_PAGE) -> SuggestedRota:
    """If the shift rules cannot cover the day, the nearest ones that can are used, or else it is refused."""
    first_gap = None
    for _ in range(1 + MOST_LENGTHS_ADDED if widen_rules else 1):
        try:
            return replace(_rota_within_its_rules(scenario, budget), cannot_cover=first_gap)
        except CannotCover as gap:
            first_gap = first_gap or gap
            lengths = [tidied(round(length * HOURS[scenario.unit], 6)) for length in gap.lengths]
            scenario = scenario.with_day(shift_rules=scenario.shift_rules.with_lengths(lengths))
    assert first_gap is not None
    raise first_gap
