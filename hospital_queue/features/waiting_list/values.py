"""The forms that the answers about a waiting list take."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model.clinic import Array
from ...model.list_past import Count
from ...model.waiting_list import MAX_WEEKS, Outlook, Projection, share_under
from ...scenario import ReferralList
from ...scenario.list_text import Template
from ...scenario.referral_list import YEAR
from ...scenario.units import tidied
from .goals import TO_GET_AHEAD, TO_RECOVER, for_follow_ups, furthest_behind, urgent_in_time

DOUBT = 0.05
"""How much higher and lower referrals are also tried."""

_ALL_BUT_A_FEW = 0.99

_SHORTEST_DRIVE = 13  # weeks
_HALF_A_PLACE, _A_TENTH = 0.5, 0.1  # templates can take turns
_NEARLY_AS_MANY = 0.97


@dataclass(frozen=True)
class Answer:
    """Its arrays are by week from 0, which is today. It `has_found_slots` if the user left them to be found."""

    scenario: ReferralList
    projection: Projection
    has_found_slots: bool = False

    @cached_property
    def lists(self) -> Array:
        """With a column for each number of weeks waited."""
        return self.projection.by_weeks_waited.to_numpy()

    def _from_today(self, name: str, today: float) -> Array:
        return np.concatenate([[today], self.projection.weeks[name]])

    def sizes(self, name: str = "size") -> Array:
        """Expected, or at one edge of the band."""
        return self._from_today(name, self.lists[0].sum())

    @cached_property
    def shares(self) -> Array:
        """Of the list, under the target."""
        today = self.lists[0]
        return self._from_today("p_within", share_under(today[self.scenario.within :].sum(), today.sum()))

    @property
    def is_met(self) -> Array:
        return self.shares >= self.scenario.share

    @property
    def size_then(self) -> float:
        """On the target's date."""
        return float(self.sizes()[self.scenario.by])

    @property
    def share_then(self) -> float:
        return float(self.shares[self.scenario.by])

    @property
    def is_in_time(self) -> bool:
        return bool(self.is_met[self.scenario.by])

    def outlook(self, weeks: Sequence[int]) -> Outlook:
        return Outlook(self.sizes()[list(weeks)], self.shares[list(weeks)], self.projection.parts)

    @property
    def urgent_share(self) -> float:
        """Of the urgent patients who are seen in the year up to the target's date, those in time."""
        return urgent_in_time(self.projection.parts, self.scenario.by)

    @property
    def misses_urgent_target(self) -> bool:
        return bool(self.scenario.urgent) and self.urgent_share < self.scenario.urgent_share

    @property
    def overdue(self) -> Array:
        return self._from_today("overdue", self.scenario.overdue)

    @property
    def follow_ups_fall_behind(self) -> bool:
        scenario, parts = self.scenario, self.projection.parts
        return scenario.has_follow_ups and bool(furthest_behind(scenario, parts, for_follow_ups(scenario)))

    @property
    def meets_every_target(self) -> bool:
        return self.is_in_time and not (self.misses_urgent_target or self.follow_ups_fall_behind)

    @property
    def weeks_of_referrals(self) -> float:
        """On the list in a year. By Little's law, that is about the average wait."""
        return float(self.sizes()[YEAR] / self.scenario.each_weeks_referrals[YEAR])

    def next_change(self, week: int) -> int | None:
        """The first week after this one in which the target goes from missed to met, or from met to missed."""
        changes = np.flatnonzero(self.is_met[week:] != self.is_met[week])
        return week + int(changes[0]) if len(changes) else None

    @property
    def only_dips(self) -> bool:
        """Whether a target that is met on its date is then lost to closed weeks, and soon met again."""
        lost = self.next_change(self.scenario.by)
        regained = None if lost is None else self.next_change(lost)
        return bool(
            self.is_in_time
            and self.scenario.closed
            and lost
            and regained
            and regained <= lost + TO_GET_AHEAD + TO_RECOVER
        )

    def last_change(self, week: int) -> int:
        """The week since which it has been met, or missed, as it is in this one."""
        changes = np.flatnonzero(self.is_met[:week] != self.is_met[week])
        return int(changes[-1]) + 1 if len(changes) else 0

    @property
    def mean_wait(self) -> float | None:
        """Of the first week's routine referrals, until they are off the list; if nearly all are by the last week."""
        still_waiting = self.projection.routine_left
        return None if self.wait(_ALL_BUT_A_FEW) is None else float(still_waiting.sum() / still_waiting[0])

    def wait(self, share: float) -> int | None:
        """The weeks within which this share of those are off the list, if it can be told."""
        still_waiting = self.projection.routine_left
        weeks = np.flatnonzero(still_waiting <= (1 - share) * still_waiting[0])
        return int(weeks[0]) if len(weeks) else None


def weeks_shown(scenario: ReferralList) -> int:
    """Two years, or until a year after the target's date."""
    return min(max(2 * YEAR, scenario.by + YEAR), MAX_WEEKS)


def limited_time(scenario: ReferralList) -> int:
    """The weeks for which extra slots are tried: half of those until the target's date."""
    return max(scenario.by // 2, _SHORTEST_DRIVE)


def balanced_template(scenario: ReferralList) -> Template | None:
    """Return the template with as many places, and the most new patients whose follow-ups it has room for."""
    template = scenario.template
    if template is None or template.follow_ups is None or not scenario.follow_ups or scenario.follow_up_slots:
        return None
    most = template.places / (1 + scenario.follow_up_slots_each)
    in_halves, in_tenths = (tidied(math.floor(tidied(most / step)) * step) for step in (_HALF_A_PLACE, _A_TENTH))
    new = max(in_halves if in_halves >= _NEARLY_AS_MANY * in_tenths else in_tenths, 1)
    return Template(new, round(template.places - new, 3))


class Slots(NamedTuple):
    """A total over some weeks."""

    slots: float = 0
    follow_up_slots: float = 0

    def cost(self, scenario: ReferralList) -> float:
        return round(self.slots) * scenario.slot_price + round(self.follow_up_slots) * scenario.follow_up_price


def _open_until_the_date(scenario: ReferralList) -> Array:
    return scenario.is_open & (np.arange(MAX_WEEKS) < scenario.by)


def a_years_slots(scenario: ReferralList) -> Slots:
    slots, is_open = scenario.when_open[:YEAR], scenario.is_open[:YEAR]
    return Slots(float(slots @ is_open), float(scenario.follow_up_slots_beside(slots) @ is_open))


def extra(now: ReferralList, then: ReferralList) -> Slots:
    """Return those until the target's date, beyond the ones that were planned."""
    weeks = _open_until_the_date(then)
    follow_ups = then.follow_up_slots_beside(then.when_open) - now.follow_up_slots_beside(now.when_open)
    return Slots(float((then.when_open - now.when_open) @ weeks), float(follow_ups @ weeks))


class Fix(NamedTuple):
    """`reach` is the fewest slots a week that meet the targets on their date, if any do.

    `stay` is the fewest that then hold them. `then` has enough for both, in whole clinics, and enough for follow-ups,
    unless nothing needs to change.
    """

    now: Answer
    reach: int | None
    stay: int | None = None
    then: Answer | None = None
    enough: int | None = None  # the fewest that would do for good, if today's do
    best_share: float = 1.0  # with a slot for everybody, if no number will do
    best_for_urgent: float | None = None  # likewise, for their target

    @property
    def planned(self) -> Answer:
        return self.then or self.now

    @property
    def extra(self) -> Slots:
        return extra(self.now.scenario, self.planned.scenario)

    @property
    def one_off_slots(self) -> float:
        """Those of the extra slots that are also beyond what is needed for good."""
        if self.then is None or self.stay is None:
            return 0
        then = self.then.scenario
        beyond = (then.when_open - then.when_open[-1]).clip(0) @ _open_until_the_date(then)
        return max(min(float(beyond), self.extra.slots), 0)


class Lever(Enum):
    SLOTS, DOWN_SOONER, FOR_A_TIME, LONGEST, TEMPLATE, MISSED, IN_TURN, REFERRALS, DATE = range(9)


class Option(NamedTuple):
    """How the list does with this change `alone`, and `then` with the slots that it still needs, if any will do."""

    lever: Lever
    alone: Answer
    then: Answer | None


class Swept(Enum):
    """Each is the name of an input."""

    SLOTS, REFERRALS, MISSED, IN_TURN = "slots", "referrals", "no_show", "in_turn"

    def of(self, scenario: ReferralList) -> float:
        return float(getattr(scenario, self.value))


class Doubt(NamedTuple):
    """The share on the target's date. If the list as given lacks slots, also about those that it would need."""

    share: float
    needed: int | None


class Doubts(NamedTuple):
    """`each` is for strict order, any order, lower referrals and higher. The last two are also projected."""

    each: list[Doubt]
    lower: Answer
    higher: Answer


class Rehearsal(NamedTuple):
    """The `sizes` that would have been forecast at the `start`, for each week from then until the `last` count."""

    start: Count
    last: Count
    sizes: Array

    @property
    def error(self) -> float:
        """As a share of the last count. It is above 0 if the forecast was too high."""
        return float(self.sizes[-1] - self.last.waiting) / max(self.last.waiting, 1)
