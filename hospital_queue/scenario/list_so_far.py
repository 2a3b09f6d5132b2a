"""What a user knows of their list besides its size: how much of it is in time, and how large it has been."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..model.errors import Refused
from ..model.inputs import Input
from ..model.list_past import Count, last_year
from ..model.waiting_list import MAX_SLOTS, MAX_WAITING, Band, share_under
from ..records.reading.spans import open_end
from .referral_list import YEAR, ReferralList
from .units import tidied

IN_TIME_TODAY = Input(
    "In time today",
    "share",
    "The share of today's list that is within the target.",
    name="in_time_today",
    low=0,
    high=1,
    optional=True,
)
A_YEAR_AGO = Input(
    "Waiting a year ago", "number",
    "It shows how many leave without being seen. Leave it empty if your referrals or slots have changed much since.",
    name="a_year_ago", low=0, high=MAX_WAITING, optional=True,
)  # fmt: skip
_DECIMALS, _ROUNDING = 2, 0.01  # of a patient, and of the slots


def _between(bands: Sequence[Band], start: int, end: float) -> list[Band]:
    """Return the parts of these bands that lie between two weeks, and have somebody."""
    parts = ((max(one.start, start), int(min(one.end, end)), one) for one in bands if one.patients)
    return [Band(a, b, one.patients * (b - a) / (one.end - one.start)) for a, b, one in parts if a < b]


def _adding_up_to(bands: Sequence[Band], total: float) -> list[Band]:
    """Return them in proportion. The last takes up any rounding."""
    factor = total / sum(band.patients for band in bands)
    *others, last = (band._replace(patients=round(band.patients * factor, _DECIMALS)) for band in bands)
    return [*others, last._replace(patients=max(round(total - sum(one.patients for one in others), _DECIMALS), 0))]


def share_in_time(scenario: ReferralList) -> float | None:
    """Return that of today's list, to a tenth of a per cent, if it is known."""
    if not (scenario.bands and scenario.waiting):
        return None
    routine = scenario.model.by_weeks_waited
    return round(float(share_under(routine[scenario.within :].sum(), routine.sum() + scenario.model.urgent_today)), 3)


def with_share_in_time(scenario: ReferralList, share: float | None) -> ReferralList:
    """Return it with bands in which this share of today's list is in time. Urgent patients are among those."""
    if share is None:
        return scenario.changed(bands=())
    if not scenario.waiting:
        raise Refused("nobody is waiting, so there is no share in time to give")
    urgent, edge = scenario.model.urgent_today, scenario.within
    in_time = max(round(share * (scenario.waiting + urgent) - urgent, _DECIMALS), 0)
    late = scenario.waiting - in_time
    younger = _between(scenario.bands, 0, edge) or [Band(0, edge, 1)]
    older = _between(scenario.bands, edge, float("inf")) or [
        Band(edge, open_end(edge, late, Band(0, edge, in_time)), 1)
    ]
    return scenario.changed(bands=(*_adding_up_to(younger, in_time), *_adding_up_to(older, late)))


def _with_flows(scenario: ReferralList, count: Count) -> Count:
    """Return the count, with today's flows for any that it lacks, as far as those are known."""
    referrals = scenario.referrals + scenario.urgent
    removals = None if scenario.find_slots else tidied(scenario.slots * scenario.used_share)
    return replace(
        count,
        referrals=referrals if count.referrals is None else count.referrals,
        removals=removals if count.removals is None else count.removals,
    )


def with_past(scenario: ReferralList, counts: Sequence[Count]) -> ReferralList:
    """Return it with these counts, and with the share who leave unseen worked out from them."""
    past = (*counts[:1], *(_with_flows(scenario, count) for count in counts[1:]))
    if stretch := last_year(past):
        return replace(scenario, past=past, leave=stretch.leave)
    came_from_the_past = (before := last_year(scenario.past)) and before.leave == scenario.leave
    return replace(scenario, past=past, leave=0 if came_from_the_past else scenario.leave)


def with_a_year_ago(scenario: ReferralList, waiting: float | None) -> ReferralList:
    if waiting is None:
        return with_past(scenario, ())
    then, now = (scenario.date(week).isoformat() for week in (-YEAR, 0))
    return with_past(scenario, [Count(date=then, waiting=waiting), Count(date=now, waiting=scenario.waiting)])


def typed_a_year_ago(scenario: ReferralList) -> float | None:
    """Return the size that the user gave, if that is all of the past that is known."""
    if len(scenario.past) != 2:
        return None
    then, now = scenario.past
    return then.waiting if now.weeks_since(then) == YEAR else None


def read_with_todays_numbers(scenario: ReferralList) -> ReferralList:
    """Return it with today's flows in its past, unless a file gave those."""
    if (a_year_ago := typed_a_year_ago(scenario)) is not None:
        return with_a_year_ago(scenario, a_year_ago)
    return scenario if last_year(scenario.past) else with_past(scenario, scenario.past)


def with_slots_for_its_removals(scenario: ReferralList) -> ReferralList | None:
    """Return it with more slots, if they are still the file's removals although not all take somebody off the list."""
    stretch = last_year(scenario.past)
    if not (stretch and math.isclose(scenario.slots, stretch.removals, rel_tol=_ROUNDING)) or not scenario.slots:
        return None
    slots = min(round(scenario.slots / scenario.used_share), MAX_SLOTS)
    is_clearly_more = slots > scenario.slots * (1 + 2 * _ROUNDING) and typed_a_year_ago(scenario) is None
    return replace(scenario, slots=slots) if is_clearly_more else None
