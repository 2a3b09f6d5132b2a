"""Plan's ways to meet a waiting list's target: one change each, with the slots that it then needs."""

import math
from dataclasses import replace
from functools import lru_cache

from ...engine.waiting_list import outlook
from ...model.waiting_list import MAX_SLOTS, MAX_WEEKS
from ...scenario import ReferralList
from ...scenario.referral_list import STRICTLY
from ...scenario.units import tidied
from .goals import to_keep_up
from .plans import (
    changed_after,
    fewest_to_reach,
    fewest_weeks,
    projected,
    reaches,
    staying,
    to_reach,
    with_follow_up_slots,
)
from .slot_search import fewest_slots
from .values import Answer, Lever, Option, balanced_template, limited_time

_LATER = 26  # weeks
_FEWER_MISSED, _FEWER_REFERRALS = 0.5, 0.9  # as a share of today's


def _with_the_slots_it_needs(lever: Lever, changed: ReferralList) -> Option:
    """Slots that are more than enough are cut, but not below those that keep up with referrals."""
    alone, reach = projected(changed), to_reach(changed)
    if reach is None:
        return Option(lever, alone, None)
    least = min(math.ceil(to_keep_up(changed, alone.size_then)), changed.slots) if reaches(alone) else 0
    slots = changed.in_whole_clinics(max(reach, least))
    in_time = projected(changed.with_slots(slots, changed.by, slots))
    return Option(lever, alone, with_follow_up_slots(staying(alone, reach, in_time).planned))


def _down_sooner(more: Option) -> list[Option]:
    """Whole clinics give more slots than are needed, so the extra ones can stop before the date."""
    planned = more.then and more.then.scenario
    if (
        not (planned and planned.clinic_size and planned.changes_slots)
        or (weeks := fewest_weeks(planned)) == planned.by
    ):
        return []
    sooner = replace(planned, for_weeks=weeks, follow_up_slots=more.alone.scenario.follow_up_slots)
    return [Option(Lever.DOWN_SOONER, more.alone, with_follow_up_slots(projected(sooner)))]


def _for_a_time(now: Answer) -> Option:
    """More for a few weeks, and then back to today's."""
    scenario, usual, weeks = now.scenario, now.scenario.slots, limited_time(now.scenario)
    if (found := fewest_to_reach(scenario, lambda slots: changed_after(weeks, slots, usual))) is None:
        return Option(Lever.FOR_A_TIME, now, None)
    then = scenario.with_slots(scenario.in_whole_clinics(found), weeks, usual)
    return Option(Lever.FOR_A_TIME, now, with_follow_up_slots(projected(then)))


def _keeping(scenario: ReferralList, extra: float) -> ReferralList:
    """Return it with so many more slots in every week, all of them for the longest waiters."""
    slots, kept = min(scenario.slots + extra, MAX_SLOTS), min(scenario.kept_for_longest + math.ceil(extra), MAX_SLOTS)
    return replace(scenario.with_slots(tidied(slots), scenario.by, tidied(slots)), kept_for_longest=kept)


def _for_the_longest(now: Answer) -> Option:
    scenario = now.scenario

    def is_enough(extra: int, rough: bool) -> bool:
        found = outlook(_keeping(scenario, extra).model, [scenario.by], scenario.within, rough)
        return bool(found.shares[0] >= scenario.share)

    if (extra := fewest_slots(is_enough)) is None:
        return Option(Lever.LONGEST, now, None)
    needs = _with_the_slots_it_needs(Lever.LONGEST, _keeping(scenario, scenario.in_whole_clinics(extra)))
    return needs._replace(alone=now)


def _later_date(now: Answer) -> int:
    """When today's slots would meet the target, or else half a year later."""
    return now.next_change(now.scenario.by) or min(now.scenario.by + _LATER, MAX_WEEKS)


@lru_cache(8)
def _options(scenario: ReferralList) -> list[Option]:
    now, balanced = projected(scenario), balanced_template(scenario)
    changes = {
        Lever.TEMPLATE: scenario.with_template(balanced) if balanced else scenario,
        Lever.MISSED: replace(scenario, no_show=tidied(scenario.no_show * _FEWER_MISSED)),
        Lever.IN_TURN: replace(scenario, in_turn=STRICTLY),
        Lever.REFERRALS: scenario.referring(_FEWER_REFERRALS),
        Lever.DATE: scenario if now.is_in_time else replace(scenario, by=_later_date(now)),
    }
    needs_more = not (now.is_in_time or scenario.changes_slots)
    more = _with_the_slots_it_needs(Lever.SLOTS, scenario)
    return [
        more,
        *_down_sooner(more),
        *([_for_a_time(now)] if needs_more and scenario.by > limited_time(scenario) else []),
        *([_for_the_longest(now)] if needs_more and scenario.in_turn < STRICTLY else []),
        *(_with_the_slots_it_needs(lever, changed) for lever, changed in changes.items() if changed != scenario),
    ]


def options(scenario: ReferralList) -> list[Option]:
    """Return each lever that could change anything, for a list that has its slots. A new price takes no new search."""
    prices = {"slot_price": scenario.slot_price, "follow_up_price": scenario.follow_up_price}

    def priced(one: Answer) -> Answer:
        return replace(one, scenario=one.scenario.changed(**prices))

    tried = _options(replace(scenario, slot_price=0, follow_up_price=0))
    return [Option(one.lever, priced(one.alone), one.then and priced(one.then)) for one in tried]
