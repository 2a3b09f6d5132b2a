"""The forms that the answers about a waiting list take."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model.clinic import Array
from ...model.waiting_list import MAX_WEEKS, Projection, share_under
from ...scenario import ReferralList
from ...scenario.referral_list import YEAR

DOUBT = 0.05
"""How much higher and lower referrals are also tried."""

_ALL_BUT_A_FEW = 0.99

TO_RECOVER, TO_GET_AHEAD = 8, 26
"""The weeks that a list with closed weeks is given: after each of them, and after the target's date."""

_SHORTEST_DRIVE = 13  # weeks


@dataclass(frozen=True)
class Answer:
    """Its arrays are by week from 0, which is today."""

    scenario: ReferralList
    projection: Projection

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
        """Of the coming week's referrals, until they are off the list; if nearly all of them are by the last week."""
        still_waiting = np.diagonal(self.lists[1:])
        return None if self.wait(_ALL_BUT_A_FEW) is None else float(still_waiting.sum() / still_waiting[0])

    def wait(self, share: float) -> int | None:
        """The weeks within which this share of the coming week's referrals are off the list, if it can be told."""
        still_waiting = np.diagonal(self.lists[1:])
        weeks = np.flatnonzero(still_waiting <= (1 - share) * still_waiting[0])
        return int(weeks[0]) if len(weeks) else None


def weeks_shown(scenario: ReferralList) -> int:
    """Two years, or until a year after the target's date."""
    return min(max(2 * YEAR, scenario.by + YEAR), MAX_WEEKS)


def limited_time(scenario: ReferralList) -> int:
    """The weeks for which extra slots are tried: half of those until the target's date."""
    return max(scenario.by // 2, _SHORTEST_DRIVE)


class Fix(NamedTuple):
    """`reach` is the fewest slots a week that meet the target on its date, if any do.

    `stay` is the fewest that then hold it. `then` has them both, unless today's slots need no change.
    """

    now: Answer
    reach: int | None
    stay: int | None = None
    then: Answer | None = None
    best_share: float = 1.0  # with a slot for everybody, if no number will do

    @property
    def extra_slots(self) -> float:
        """In all, until the date, beyond those that are planned."""
        return 0 if self.then is None else extra_slots(self.now.scenario, self.then.scenario)

    @property
    def one_off_slots(self) -> float:
        """Those of the extra slots that are also beyond what is needed for good."""
        if self.then is None or self.stay is None:
            return 0
        then = self.then.scenario
        beyond = np.maximum(then.when_open - self.stay, 0) @ _open_until_the_date(then)
        return min(float(beyond), self.extra_slots)


def _open_until_the_date(scenario: ReferralList) -> Array:
    return scenario.is_open & (np.arange(MAX_WEEKS) < scenario.by)


def extra_slots(now: ReferralList, then: ReferralList) -> float:
    return float((then.when_open - now.when_open) @ _open_until_the_date(then))


class Lever(Enum):
    SLOTS, FOR_A_TIME, MISSED, IN_TURN, REFERRALS, DATE = range(6)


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
    """The share on the target's date. If the list as given misses its target, also the slots to reach it."""

    share: float
    reach: int | None


class Doubts(NamedTuple):
    """`each` is for strict order, any order, lower referrals and higher. The last two are also projected."""

    each: list[Doubt]
    lower: Answer
    higher: Answer
