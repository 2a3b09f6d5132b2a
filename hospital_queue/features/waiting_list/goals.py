"""What a waiting list must do to reach its targets, to stay there, and to keep up with its follow-ups."""

from collections.abc import Sequence

import numpy as np

from ...model.clinic import Array
from ...model.waiting_list import MAX_WEEKS, Parts, share_under
from ...scenario import ReferralList
from ...scenario.referral_list import YEAR
from ...scenario.units import tidied

TO_RECOVER, TO_GET_AHEAD = 8, 26
"""The weeks that a list with closed weeks is given: after each of them, and after the target's date."""

WEEKS_BEHIND = 2
"""Follow-ups keep up if no more are overdue than fall due in so many weeks, besides those who missed their slot."""


def afterwards(scenario: ReferralList) -> list[int]:
    """Return the weeks in which the target must hold: as far as can be projected, or for a year if referrals grow.

    Closed weeks make it dip, so there is time to recover from each, and more to get ahead of the first.
    """
    last = min(scenario.by + YEAR, MAX_WEEKS) if scenario.growth > 0 else MAX_WEEKS
    first = scenario.by + (TO_GET_AHEAD if scenario.closed else 0)
    settled = [week for week in range(first, last + 1) if scenario.is_open[max(week - TO_RECOVER, 0) : week].all()]
    return sorted({scenario.by, *(settled or [last])})


def for_follow_ups(scenario: ReferralList) -> list[int]:
    """Return the weeks in which they must keep up. There is at least a year to clear those who are overdue."""
    *weeks, last = afterwards(scenario)
    return [*(week for week in weeks if week >= YEAR and not (scenario.closed and week == scenario.by)), last]


def to_keep_up(scenario: ReferralList, size_then: float) -> float:
    """Return the slots a week that match the referrals of the year after the date, for a list of this size."""
    start = min(scenario.by, MAX_WEEKS - YEAR)
    to_be_seen = scenario.each_weeks_referrals[start : start + YEAR].mean() - scenario.leave * size_then
    return max(tidied(float(to_be_seen / scenario.used_share)), 0)


def _year_to(flow: Array, week: int) -> Array:
    return flow[max(week - YEAR, 0) : week]


def urgent_in_time(parts: Parts, week: int) -> float:
    """Return the share who were in time, of the urgent patients seen in the year up to this week. It is 0 of none."""
    booked = _year_to(parts.urgent_booked, week).sum()
    return float(share_under(_year_to(parts.urgent_late, week).sum(), booked)) if booked else 0.0


def furthest_behind(scenario: ReferralList, parts: Parts, weeks: Sequence[int]) -> int | None:
    """Return the one of these weeks in which follow-ups are furthest behind, or None if they keep up in all."""
    back = scenario.model.back_on_the_list
    falling_due = np.array([_year_to(parts.falling_due, week).mean() for week in weeks])
    allowed = np.maximum(falling_due * (WEEKS_BEHIND + back / (1 - back)), 1)
    too_many = parts.overdue[np.array(weeks) - 1] - allowed
    return weeks[int(too_many.argmax())] if too_many.max() > 0 else None
