"""How a waiting list does, and the slots that it needs."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from ...engine.waiting_list import project_list, shares_within
from ...model.clinic import Array
from ...model.inputs import inputs_of
from ...model.waiting_list import MAX_WEEKS, WaitingList
from ...runtime.progress import each
from ...scenario import ReferralList
from ...scenario.referral_list import IN_ANY_ORDER, STRICTLY, YEAR
from ...scenario.units import tidied
from .slot_search import best_share, fewest_slots
from .values import (
    DOUBT,
    TO_GET_AHEAD,
    TO_RECOVER,
    Answer,
    Doubt,
    Doubts,
    Fix,
    Lever,
    Option,
    Swept,
    limited_time,
    weeks_shown,
)

_LATER = 26  # weeks
_FEWER_MISSED, _FEWER_REFERRALS = 0.5, 0.9  # as a share of today's
_REFERRAL_FACTORS = np.linspace(0.8, 1.2, 9)
_STEPS_TO_ENOUGH, _STEPS_BEYOND = 5, 2
_SWEPT_SHARES = {Swept.MISSED: np.linspace(0, 0.2, 9), Swept.IN_TURN: np.linspace(0, 1, 11)}


@lru_cache(32)
def answer(scenario: ReferralList, weeks: int = MAX_WEEKS) -> Answer:
    return Answer(scenario, project_list(scenario.model, weeks, scenario.within))


def _changed_after(scenario: ReferralList, week: int, before: float | None, after: float | None) -> WaitingList:
    """Where no number is given, the slots are as planned."""
    first, then = (scenario.when_open if slots is None else slots for slots in (before, after))
    return scenario.with_weekly(np.where(np.arange(MAX_WEEKS) < week, first, then))


def _on_the_date(scenario: ReferralList) -> range:
    return range(scenario.by, scenario.by + 1)


@lru_cache(32)
def _to_reach(scenario: ReferralList) -> int | None:
    return fewest_slots(scenario.with_weekly, _on_the_date(scenario), scenario.within, scenario.share)


def _afterwards(scenario: ReferralList) -> list[int]:
    """The weeks in which the target must hold: as far as can be projected, or for a year if referrals grow.

    Closed weeks make it dip, so there is time to recover from each, and more to get ahead of the first.
    """
    last = min(scenario.by + YEAR, MAX_WEEKS) if scenario.growth > 0 else MAX_WEEKS
    first = scenario.by + (TO_GET_AHEAD if scenario.closed else 0)
    settled = [week for week in range(first, last + 1) if scenario.is_open[max(week - TO_RECOVER, 0) : week].all()]
    return sorted({scenario.by, *(settled or [last])})


def _to_keep_up(in_time: Answer) -> float:
    """The slots a week that match the referrals of the year after the date."""
    scenario = in_time.scenario
    start = min(scenario.by, MAX_WEEKS - YEAR)
    to_be_seen = scenario.each_weeks_referrals[start : start + YEAR].mean() - scenario.leave * in_time.size_then
    return max(tidied(float(to_be_seen / scenario.used_share)), 0)


def _to_stay(in_time: Answer) -> int | None:
    scenario, least = in_time.scenario, math.ceil(_to_keep_up(in_time))

    def with_slots(slots: int) -> WaitingList:
        return _changed_after(scenario, scenario.by, None, slots)

    return fewest_slots(with_slots, _afterwards(scenario), scenario.within, scenario.share, least)


def _stays(now: Answer) -> bool:
    scenario = now.scenario
    return bool(now.is_met[_afterwards(scenario)].all() and scenario.when_open[-1] >= _to_keep_up(now))


def _staying(now: Answer, reach: int | None, in_time: Answer) -> Fix:
    """`in_time` has the same slots in every week until the date."""
    scenario, stay = in_time.scenario, _to_stay(in_time)
    then = in_time if stay is None else answer(scenario.with_slots(scenario.slots, scenario.by, stay))
    return Fix(now, reach, stay, None if then.scenario == now.scenario else then)


def _staying_from_the_change(now: Answer, reach: int | None) -> Fix:
    """Slots that already change before the date keep that week, since a scenario has only one change."""
    scenario, week = now.scenario, now.scenario.for_weeks or 0
    least = math.ceil(max(_to_keep_up(now), scenario.when_open[-1]))
    weeks, within = _afterwards(scenario), scenario.within
    stay = fewest_slots(lambda slots: _changed_after(scenario, week, None, slots), weeks, within, scenario.share, least)
    return Fix(now, reach, stay, None if stay is None else answer(scenario.with_slots(scenario.slots, week, stay)))


@lru_cache(32)
def fix(scenario: ReferralList) -> Fix:
    """Slots that meet the target in time are never cut before its date. Once applied, the advice stands."""
    now, reach = answer(scenario), _to_reach(scenario)
    if now.is_in_time and _stays(now):
        return Fix(now, reach, _to_stay(now))
    if now.is_in_time and scenario.when_open[scenario.by - 1] != scenario.slots:
        return _staying_from_the_change(now, reach)
    if now.is_in_time:
        return _staying(now, reach, now)
    if reach is None:
        return Fix(now, None, best_share=best_share(scenario.with_weekly, scenario.by, scenario.within))
    return _staying(now, reach, answer(scenario.with_slots(reach, scenario.by, reach)))


def _referring(scenario: ReferralList, factor: float) -> ReferralList:
    allowed = inputs_of(scenario)["referrals"]
    return scenario.referring(min(max(tidied(scenario.referrals * factor), allowed.low), allowed.high))


@lru_cache(8)
def doubts(scenario: ReferralList) -> Doubts:
    orders = [replace(scenario, in_turn=in_turn) for in_turn in (STRICTLY, IN_ANY_ORDER)]
    demands = [_referring(scenario, factor) for factor in (1 - DOUBT, 1 + DOUBT)]

    def doubt(one: ReferralList) -> Doubt:
        (share,) = shares_within(one.model, _on_the_date(one), one.within)
        return Doubt(share, None if answer(scenario).is_in_time else _to_reach(one))

    return Doubts([doubt(one) for one in (*orders, *demands)], *(answer(one, weeks_shown(one)) for one in demands))


def _with_the_slots_it_needs(lever: Lever, changed: ReferralList) -> Option:
    """Slots that are more than enough are cut, but not below those that keep up with referrals."""
    alone, reach = answer(changed), _to_reach(changed)
    if reach is None:
        return Option(lever, alone, None)
    slots = max(reach, min(math.ceil(_to_keep_up(alone)), changed.slots)) if alone.is_in_time else reach
    in_time = answer(changed.with_slots(slots, changed.by, slots))
    return Option(lever, alone, _staying(alone, reach, in_time).then or alone)


def _for_a_time(now: Answer) -> Option:
    """More for a few weeks, and then back to today's."""
    scenario, usual, weeks = now.scenario, now.scenario.slots, limited_time(now.scenario)

    def with_slots(slots: int) -> WaitingList:
        return _changed_after(scenario, weeks, slots, usual)

    found = fewest_slots(with_slots, _on_the_date(scenario), scenario.within, scenario.share)
    return Option(Lever.FOR_A_TIME, now, None if found is None else answer(scenario.with_slots(found, weeks, usual)))


def _later_date(now: Answer) -> int:
    """When today's slots would meet the target, or else half a year later."""
    return now.next_change(now.scenario.by) or min(now.scenario.by + _LATER, MAX_WEEKS)


@lru_cache(8)
def options(scenario: ReferralList) -> list[Option]:
    """Each lever that could change anything."""
    now = answer(scenario)
    changes = {
        Lever.MISSED: replace(scenario, no_show=tidied(scenario.no_show * _FEWER_MISSED)),
        Lever.IN_TURN: replace(scenario, in_turn=STRICTLY),
        Lever.REFERRALS: _referring(scenario, _FEWER_REFERRALS),
        Lever.DATE: scenario if now.is_in_time else replace(scenario, by=_later_date(now)),
    }
    a_drive_could_help = scenario.by > limited_time(scenario) and not (now.is_in_time or scenario.changes_slots)
    return [
        _with_the_slots_it_needs(Lever.SLOTS, scenario),
        *([_for_a_time(now)] if a_drive_could_help else []),
        *(_with_the_slots_it_needs(lever, changed) for lever, changed in changes.items() if changed != scenario),
    ]


def _slots_to_try(scenario: ReferralList) -> Array:
    """In round steps, from today's to what is needed, and a little beyond both."""
    needed = max(_to_reach(scenario) or 0, scenario.referrals)
    step = max(float(f"{max(abs(needed - scenario.slots), needed / 10) / _STEPS_TO_ENOUGH:.1g}"), 1)
    first = scenario.slots - step * (_STEPS_BEYOND + (_STEPS_TO_ENOUGH if scenario.slots > needed else 0))
    return np.maximum(first + step * np.arange(_STEPS_TO_ENOUGH + 2 * _STEPS_BEYOND + 1), 0)


def _swept(scenario: ReferralList, what: Swept) -> list[ReferralList]:
    if what is Swept.REFERRALS:
        return [_referring(scenario, factor) for factor in _REFERRAL_FACTORS.tolist()]
    values = _slots_to_try(scenario) if what is Swept.SLOTS else _SWEPT_SHARES[what]
    highest = inputs_of(scenario)[what.value].high
    changes: list[dict[str, Any]] = [{what.value: tidied(min(value, highest))} for value in values.tolist()]
    return [replace(scenario, **change) for change in changes]


def sweep(scenario: ReferralList, what: Swept) -> list[Answer]:
    """Around today's value, and with it."""
    by_value = {what.of(one): one for one in (*_swept(scenario, what), scenario)}
    return each(answer, [by_value[value] for value in sorted(by_value)])
