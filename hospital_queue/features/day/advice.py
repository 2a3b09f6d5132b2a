"""How a day goes, and who should be on."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from ...engine.budget import DAY, DAY_CARDS, Budget, reporting
from ...engine.day import assess_day
from ...model.clinic import Array, Clinic
from ...model.day_result import Day
from ...model.measures import Within
from ...model.periods import COLUMNS, Periods, check_backlog, check_periods
from ...model.shift_rules import ShiftRules
from ...model.targets import Targets, limits_a_wait
from ...scenario import HOURS, Scenario
from ...scenario.day_plan import EARLIEST_CHANGE, LATEST_CHANGE, Shift
from ...scenario.kinds import LAB
from ...scenario.units import tidied
from .rosters import find_roster
from .rotas import Rota, find_rota
from .shifts import CannotCover, Sociable, choices
from .values import SuggestedRoster, SuggestedRota

_LEEWAY = 1 + 1e-6  # so that today's roster still meets a limit taken from its own result
_MOST_LENGTHS_ADDED = 3


@lru_cache(32)
def _day(
    clinic: Clinic, rows: tuple[tuple[float, ...], ...], repeats: bool, start_queue: int, within: Within,
    budget: Budget,
) -> Day:  # fmt: skip
    periods = check_periods(pd.DataFrame(list(rows), columns=list(COLUMNS)), repeats)
    return assess_day(clinic, periods, check_backlog(clinic, start_queue, repeats), within, reporting(budget))


def day(scenario: Scenario, budget: Budget = DAY_CARDS) -> Day:
    """The scenario's own day."""
    rows, plan = tuple(scenario.periods().itertuples(index=False, name=None)), scenario.day
    return _day(scenario.clinic, rows, plan.repeats, plan.start_queue, scenario.targets.within, budget)


def _periods(scenario: Scenario) -> Periods:
    return check_periods(scenario.periods(), scenario.day.repeats)


def _with_a_wait_limit(scenario: Scenario, budget: Budget) -> tuple[Targets, float | None]:
    """With no limit on the wait, the least pay would leave everybody until overtime. Today's worst stands in."""
    if limits_a_wait(scenario.targets):
        return scenario.targets, None
    assumed = float(day(scenario, budget).periods["mean_wait"].max()) * _LEEWAY
    return replace(scenario.targets, max_mean_wait=assumed), assumed


def roster(scenario: Scenario) -> SuggestedRoster:
    """A head-count for each period."""
    (targets, assumed_wait), periods = _with_a_wait_limit(scenario, DAY), _periods(scenario)
    found = find_roster(scenario.clinic, periods, targets, scenario.day.start_queue, reporting(DAY))
    rows = periods._replace(servers=np.array(found.servers)).rows()
    proposed = replace(scenario, day=replace(scenario.day, periods=tuple(rows), shifts=None))
    return SuggestedRoster(proposed, found.day, found.exact, assumed_wait)


def _in_unit(rules: ShiftRules, hours: float) -> ShiftRules:
    """From hours, to a unit of so many."""
    return ShiftRules(
        lengths=[length / hours for length in rules.lengths],
        break_after=rules.break_after and rules.break_after / hours,
        break_length=rules.break_length / hours,
    )


def with_rota(scenario: Scenario, found: Rota, break_length: float) -> Scenario:
    """The rota's times, and the `break_length`, are in the scenario's unit."""

    def hours(time: float) -> float | None:
        return None if np.isnan(time) else round(time * HOURS[scenario.unit], 9)

    shifts = tuple(
        Shift(hours(start) or 0, hours(end) or 0, hours(pause), hours(pause + break_length))
        for start, end, pause in found.shifts.itertuples(index=False)
    )
    periods = tuple(found.periods.itertuples(index=False, name=None))
    return replace(scenario, day=replace(scenario.day, periods=periods, shifts=shifts))


def _sociable_hours(scenario: Scenario, rules: ShiftRules) -> Sociable | None:
    """People who work round the clock do not change over at night, if the day can be covered without that."""
    if not scenario.day.repeats or scenario.kind == LAB:
        return None

    def sociable(times: Array) -> Array:
        clock = (scenario.day.opening_hour + times * HOURS[scenario.unit]).round(6) % HOURS["day"]
        return (clock >= EARLIEST_CHANGE) & (clock <= LATEST_CHANGE)

    with suppress(CannotCover):
        choices(_periods(scenario), rules, sociable)
        return sociable
    return None


@lru_cache(16)
def rota(scenario: Scenario) -> SuggestedRota:
    """If the shift rules cannot cover the day, the nearest ones that can are used."""
    (targets, assumed_wait), hours = _with_a_wait_limit(scenario, DAY_CARDS), HOURS[scenario.unit]
    gaps: list[CannotCover] = []
    while True:
        rules = _in_unit(scenario.shift_rules, hours)
        sociable = _sociable_hours(scenario, rules)
        try:
            found = find_rota(
                scenario.clinic,
                _periods(scenario),
                targets,
                rules,
                scenario.day.start_queue,
                reporting(DAY_CARDS),
                sociable,
            )
        except CannotCover as gap:
            gaps.append(gap)
            if len(gaps) > _MOST_LENGTHS_ADDED:
                raise gaps[0] from None
            wider = replace(scenario.shift_rules, lengths=[tidied(round(length * hours, 6)) for length in gap.lengths])
            scenario = replace(scenario, day=replace(scenario.day, shift_rules=wider))
        else:
            proposed = with_rota(scenario, found, rules.break_length)
            return SuggestedRota(
                proposed, found.day, found.exact, assumed_wait, next(iter(gaps), None), sociable is not None
            )
