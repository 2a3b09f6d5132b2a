"""The slots that a waiting list needs, for new patients and then for follow-ups. See docs/waiting-lists.md."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ...engine.waiting_list import outlook, project_list
from ...model.clinic import Array
from ...model.waiting_list import MAX_SLOTS, MAX_WEEKS, Outlook
from ...scenario import ReferralList
from .goals import afterwards, for_follow_ups, furthest_behind, to_keep_up, urgent_in_time
from .slot_search import fewest_slots
from .values import Answer, Fix, balanced_template

Weekly = Callable[[int], Array | float]
"""It takes the number that is being searched for, and returns the slots of each open week."""


@lru_cache(32)
def projected(scenario: ReferralList, weeks: int = MAX_WEEKS) -> Answer:
    return Answer(scenario, project_list(scenario.model, weeks, scenario.within))


def _outlook(scenario: ReferralList, slots: Array | float, weeks: Sequence[int], rough: bool = False) -> Outlook:
    return outlook(scenario.with_weekly(slots), weeks, scenario.within, rough)


@lru_cache(32)
def at_best(scenario: ReferralList) -> Outlook:
    """Return how it would stand on the target's date, with a slot for everybody."""
    return _outlook(scenario, MAX_SLOTS, [scenario.by])


def _urgent_share_to_meet(scenario: ReferralList) -> float:
    """Return 0 if slots cannot meet their target, so that the rest of the list still gets advice."""
    is_in_reach = scenario.urgent and urgent_in_time(at_best(scenario).parts, scenario.by) >= scenario.urgent_share
    return scenario.urgent_share if is_in_reach else 0


def _meets(scenario: ReferralList, found: Outlook, weeks: Sequence[int]) -> bool:
    urgent = min(urgent_in_time(found.parts, week) for week in (weeks[0], weeks[-1]))
    return bool(found.shares.min() >= scenario.share and urgent >= _urgent_share_to_meet(scenario))


def _stays(scenario: ReferralList, found: Outlook, last_slots: float) -> bool:
    """`found` is for the weeks `afterwards`, of which the first is the target's date."""
    return _meets(scenario, found, afterwards(scenario)) and last_slots >= to_keep_up(scenario, found.sizes[0])


def reaches(now: Answer) -> bool:
    return _meets(now.scenario, now.outlook([now.scenario.by]), [now.scenario.by])


def _holds(now: Answer) -> bool:
    return _stays(now.scenario, now.outlook(afterwards(now.scenario)), now.scenario.when_open[-1])


def changed_after(week: int, first: Array | float, then: Array | float) -> Array:
    return np.where(np.arange(MAX_WEEKS) < week, first, then)


def fewest_to_reach(scenario: ReferralList, weekly: Weekly) -> int | None:
    date = [scenario.by]
    return fewest_slots(lambda slots, rough: _meets(scenario, _outlook(scenario, weekly(slots), date, rough), date))


@lru_cache(32)
def to_reach(scenario: ReferralList) -> int | None:
    return fewest_to_reach(scenario, float)


def to_reach_and_keep_up(scenario: ReferralList) -> int | None:
    """Return about the number that the advice would start with. It takes one search, and the advice up to three."""
    if (reach := to_reach(scenario)) is None:
        return None
    size_then = _outlook(scenario, reach, [scenario.by], rough=True).sizes[0] if scenario.leave else 0
    return max(reach, math.ceil(to_keep_up(scenario, size_then)))


def _to_stay(scenario: ReferralList, week: int, least: float = 0) -> int | None:
    """Return the fewest slots that hold the target, if they take the place of its own after this week."""
    weeks = afterwards(scenario)

    def is_enough(slots: int, rough: bool) -> bool:
        return _stays(scenario, _outlook(scenario, changed_after(week, scenario.when_open, slots), weeks, rough), slots)

    largest_list = projected(scenario).size_then if scenario.leave else 0
    return fewest_slots(is_enough, math.ceil(max(least, to_keep_up(scenario, largest_list) if week else 0)))


def fewest_weeks(scenario: ReferralList) -> int:
    """Return the fewest weeks of its first slots with which its later ones still reach the target, and hold it."""
    weeks, last = afterwards(scenario), scenario.when_open[-1]

    def is_enough(week: int, rough: bool) -> bool:
        slots = changed_after(week, scenario.slots, last)
        return week >= scenario.by or _stays(scenario, _outlook(scenario, slots, weeks, rough), last)

    return fewest_slots(is_enough, least=1) or scenario.by


def staying(now: Answer, reach: int | None, in_time: Answer) -> Fix:
    """`in_time` has the same slots in every week until the date. If staying takes more, one number does both."""
    scenario, first = in_time.scenario, in_time.scenario.slots
    stay = _to_stay(scenario, scenario.by)
    if stay is not None and scenario.in_whole_clinics(stay) > first:
        stay = _to_stay(scenario, 0, least=first)
        first = max(scenario.in_whole_clinics(stay or 0), first)
    then = scenario if stay is None else scenario.with_slots(first, scenario.by, scenario.in_whole_clinics(stay))
    return Fix(now, reach, stay, None if then == now.scenario else projected(then))


def _staying_from_the_change(now: Answer, reach: int | None) -> Fix:
    """Slots that already change before the date keep that week, since a scenario has only one change."""
    scenario, week = now.scenario, now.scenario.for_weeks or 0
    if (stay := _to_stay(scenario, week, least=scenario.when_open[-1])) is None:
        return Fix(now, reach)
    return Fix(now, reach, stay, projected(scenario.with_slots(scenario.slots, week, scenario.in_whole_clinics(stay))))


def _for_new_patients(scenario: ReferralList) -> Fix:
    """Slots that meet the target in time are never cut before its date."""
    now, reach = projected(scenario), to_reach(scenario)
    if reaches(now) and _holds(now):
        enough = None if scenario.changes_slots else _to_stay(scenario, 0, least=reach or 0)
        return Fix(now, reach, _to_stay(scenario, scenario.by), enough=enough)
    if reaches(now) and scenario.when_open[scenario.by - 1] != scenario.slots:
        return _staying_from_the_change(now, reach)
    if reaches(now):
        return staying(now, reach, now)
    if reach is None:
        return Fix(now, None, best_share=float(at_best(scenario).shares[0]))
    first = scenario.in_whole_clinics(reach)
    return staying(now, reach, projected(scenario.with_slots(first, scenario.by, first)))


def with_follow_up_slots(planned: Answer) -> Answer:
    """Return it with as many more as its follow-ups need. Those that share the slots are seen first anyway."""
    scenario, weeks = planned.scenario, for_follow_ups(planned.scenario)
    if not planned.follow_ups_fall_behind or not scenario.follow_ups_have_slots:
        return planned

    def is_enough(slots: int, rough: bool) -> bool:
        found = outlook(replace(scenario, follow_up_slots=slots).model, weeks[-1:], scenario.within, rough)
        return not furthest_behind(scenario, found.parts, weeks)

    found = fewest_slots(is_enough, math.ceil(scenario.follow_up_slots or 0))
    return planned if found is None else projected(replace(scenario, follow_up_slots=found))


def _with_room_for_follow_ups(found: Fix) -> Fix:
    """They get more slots, or a balanced template if that takes no more slots in all."""
    now, balanced = found.now, balanced_template(found.now.scenario)
    ways = [found]
    if balanced and found.planned.follow_ups_fall_behind and balanced.new < (now.scenario.clinic_size or 0):
        again = _for_new_patients(now.scenario.with_template(balanced))
        ways.insert(0, again._replace(enough=None, best_for_urgent=found.best_for_urgent))
    topped_up = [one._replace(now=now, then=with_follow_up_slots(one.planned)) for one in ways]
    best = min(topped_up, key=lambda one: round(sum(one.extra)))
    return best._replace(then=None) if best.planned.scenario == now.scenario else best


@lru_cache(32)
def fix(scenario: ReferralList) -> Fix:
    """Return the advice. Once it is applied, it stands."""
    found = _for_new_patients(scenario)
    if scenario.urgent and not _urgent_share_to_meet(scenario):
        found = found._replace(best_for_urgent=urgent_in_time(at_best(scenario).parts, scenario.by))
    return found if found.reach is None else _with_room_for_follow_ups(found)
