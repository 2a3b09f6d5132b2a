"""How a waiting list does, what it should change, and how far that would move if it were a little different."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from ...engine.waiting_list import outlook, project_list
from ...model.clinic import Array
from ...model.inputs import inputs_of
from ...model.list_past import last_year
from ...model.waiting_list import WaitingList
from ...runtime.progress import each
from ...scenario import ReferralList
from ...scenario.referral_list import IN_ANY_ORDER, STRICTLY, YEAR
from ...scenario.units import tidied
from .plans import fix as fix
from .plans import projected, to_reach, to_reach_and_keep_up
from .values import DOUBT, Answer, Doubt, Doubts, Rehearsal, Swept, weeks_shown

_REFERRAL_FACTORS = np.linspace(0.8, 1.2, 9)
_STEPS_TO_ENOUGH, _STEPS_BEYOND = 5, 2
_SWEPT_SHARES = {Swept.MISSED: np.linspace(0, 0.2, 9), Swept.IN_TURN: np.linspace(0, 1, 11)}
_HALF_A_YEAR, _TWELVE_COUNTS, _A_MONTH = YEAR // 2, 47, 5  # weeks. Twelve monthly counts span eleven months.


def with_its_slots(scenario: ReferralList) -> ReferralList:
    """Return it with the slots that it needs, if the user left them to be found."""
    return fix(scenario).planned.scenario if scenario.find_slots else scenario


def answer(scenario: ReferralList) -> Answer:
    now = projected(with_its_slots(scenario))
    return replace(now, has_found_slots=True) if now.scenario != scenario else now


@lru_cache(8)
def doubts(scenario: ReferralList) -> Doubts:
    lacks_slots = scenario.find_slots or not projected(scenario).is_in_time
    scenario = with_its_slots(scenario)
    orders = [replace(scenario, in_turn=in_turn) for in_turn in (STRICTLY, IN_ANY_ORDER)]
    demands = [scenario.referring(factor) for factor in (1 - DOUBT, 1 + DOUBT)]

    def doubt(one: ReferralList) -> Doubt:
        (share,) = outlook(one.model, [one.by], one.within).shares
        return Doubt(share, to_reach_and_keep_up(one) if lacks_slots else None)

    return Doubts([doubt(one) for one in (*orders, *demands)], *(projected(one, weeks_shown(one)) for one in demands))


@lru_cache(8)
def rehearsal(scenario: ReferralList) -> Rehearsal | None:
    """Return the last six months as they would have been forecast, if there is a year of counts."""
    if len(scenario.past) < 3 or (last := scenario.past[-1]).weeks_since(scenario.past[0]) < _TWELVE_COUNTS:
        return None
    start = min(scenario.past, key=lambda count: abs(last.weeks_since(count) - _HALF_A_YEAR))
    weeks, before = round(last.weeks_since(start)), last_year(scenario.past[: scenario.past.index(start) + 1])
    if before is None or abs(weeks - _HALF_A_YEAR) > _A_MONTH:
        return None
    then = WaitingList(referrals=before.referrals, slots=before.removals, waiting=[start.waiting], leave=before.leave)
    return Rehearsal(start, last, np.append(start.waiting, project_list(then, weeks).weeks["size"]))


def _slots_to_try(scenario: ReferralList) -> Array:
    """In round steps, from today's to what is needed, and a little beyond both."""
    needed = max(to_reach(scenario) or 0, scenario.referrals)
    step = max(float(f"{max(abs(needed - scenario.slots), needed / 10) / _STEPS_TO_ENOUGH:.1g}"), 1)
    step = scenario.in_whole_clinics(step)
    first = scenario.slots - step * (_STEPS_BEYOND + (_STEPS_TO_ENOUGH if scenario.slots > needed else 0))
    return np.maximum(first + step * np.arange(_STEPS_TO_ENOUGH + 2 * _STEPS_BEYOND + 1), 0)


def _swept(scenario: ReferralList, what: Swept) -> list[ReferralList]:
    if what is Swept.REFERRALS:
        return [scenario.referring(factor) for factor in _REFERRAL_FACTORS.tolist()]
    values = _slots_to_try(scenario) if what is Swept.SLOTS else _SWEPT_SHARES[what]
    highest = inputs_of(scenario)[what.value].high
    changes: list[dict[str, Any]] = [{what.value: tidied(min(value, highest))} for value in values.tolist()]
    return [scenario.changed(**change) for change in changes]


def sweep(scenario: ReferralList, what: Swept) -> list[Answer]:
    """Around today's value, and with it."""
    scenario = with_its_slots(scenario)
    by_value = {what.of(one): one for one in (*_swept(scenario, what), scenario)}
    return each(projected, [by_value[value] for value in sorted(by_value)])
