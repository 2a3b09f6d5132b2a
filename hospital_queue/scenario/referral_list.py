"""A service whose patients wait weeks on a list: its referrals, its slots, and a target by a date."""

import datetime as dt
import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np

from ..model.clinic import Array
from ..model.costs import MOST
from ..model.errors import Field, Refused
from ..model.inputs import Checked, check_name, described, inputs_of, one_of, quoted, true_or_false
from ..model.list_past import MOST_LEAVING, Count, checked_counts, checked_date, date_in
from ..model.pathway.definition import list_of
from ..model.waiting_list import (
    IN_A_BAND,
    MAX_SLOTS,
    MAX_WAITED,
    MAX_WAITING,
    MAX_WEEKS,
    MOST_BANDS,
    WEEKS_A_YEAR,
    Band,
    WaitingList,
    a_week_younger,
    checked_bands,
    spread,
)
from .definition import Scenario
from .list_text import DAYS_A_WEEK, LARGEST_CLINIC, RULES, UNDER, WITHIN, Template, Wait, nearest_weeks
from .units import tidied
from .wording import Kind

YEAR = 52  # weeks
STRICTLY, MOSTLY, IN_ANY_ORDER = 1.0, 0.8, 0.0
ORDERS = {STRICTLY: "Strictly in turn", MOSTLY: "Mostly in turn", IN_ANY_ORDER: "In any order"}
MOST_CLOSED = 26  # weeks of a year
_MOST_REFERRALS, _MOST_DAYS = 1_000_000, MAX_WAITED * DAYS_A_WEEK
_LEAP_YEAR = 2000
_IN_DAYS = {"within": "within_days", "urgent_within": "urgent_days"}
_ON_THE_DAY = replace(IN_A_BAND, name="to_the_day")


def _as_in_the_model(name: str, default: float | None, **changes: Any) -> Any:
    return field(default=default, metadata={"input": replace(inputs_of(WaitingList)[name], **changes)})


@dataclass(frozen=True, kw_only=True)
class ListSource:
    """The file that a list came from, and the `part` of it that was chosen, such as a specialty."""

    file: str
    part: str | None = None

    def __post_init__(self) -> None:
        check_name(self.file, "file")
        check_name(self.file if self.part is None else self.part, "part")


# fmt: off
@dataclass(frozen=True, kw_only=True)
class ReferralList(Scenario, Checked):
    """Week 1 starts on the day after the list was `counted`, which is today unless it is given.

    With `bands`, `waiting` is their total, and with a target in days, its weeks are the nearest. `closed` has days such
    as 12-25, whose week has no slots in any year. `to_the_day` counts those in each week of the bands who have waited
    just that many weeks, and no day more. With `find_slots`, the user has not given the slots.
    """

    kind = Kind(
        key="waiting_list", label="Waiting list", clinic="list", in_sight=(), keeps_symbols=(), command="waiting-list",
    )

    unit: str = "week"
    counted: str | None = None
    referrals: float = described(
        260.0, "Referrals a week", "number", 0.1, _MOST_REFERRALS, "Leave out any that you count as urgent.")
    urgent: float = described(
        0.0, "Urgent referrals a week, on top", "number", 0, _MOST_REFERRALS, "They get the next free slots.")
    growth: float = described(0.0, "Growth in referrals a year", "share", -0.5, 0.5, "Below 0 if they are falling.")
    slots: float = described(
        250.0, "Slots a week", "number", 0, MAX_SLOTS, "For patients on this list, missed or not.")
    find_slots: bool = False
    for_weeks: int | None = described(None, "Slots change after, weeks", "count", 1, MAX_WEEKS, "")
    later_slots: float | None = described(None, "Slots a week after that", "number", 0, MAX_SLOTS, "")
    closed: tuple[str, ...] = ()
    waiting: float = described(1400.0, "Waiting now", "number", 0, MAX_WAITING, "Include any who have an appointment.")
    bands: tuple[Band, ...] = ()
    to_the_day: tuple[Annotated[float, _ON_THE_DAY], ...] = ()
    past: tuple[Count, ...] = ()
    source: ListSource | None = None
    no_show: float = _as_in_the_model("no_show", 0.0, high=0.9)
    rebook: float = _as_in_the_model("rebook", 1.0)
    in_turn: float = _as_in_the_model("in_turn", MOSTLY)
    kept_for_longest: int = _as_in_the_model("kept_for_longest", 0)
    leave: float = _as_in_the_model("leave", 0.0, high=MOST_LEAVING)
    follow_ups: float = _as_in_the_model("follow_ups", 0.0)
    follow_up_after: int = _as_in_the_model("follow_up_after", WaitingList.follow_up_after)
    follow_up_slots: float | None = described(
        None, "Follow-up slots a week", "number", 0, MAX_SLOTS,
        "Besides any in a clinic's template. If they have none of their own, follow-ups share the other slots.")
    follow_ups_due: float | None = _as_in_the_model("follow_ups_due", None)
    overdue: float = _as_in_the_model("overdue", 0.0)
    share: float = described(0.92, "Share of the list", "share", 0.01, 0.999, "For “nobody”, ask for 99.9%.")
    rule: str = UNDER
    within: int = described(18, "Has waited under, weeks", "count", 1, MAX_WAITED, "")
    within_days: int | None = described(None, "Has waited under, days", "count", 1, _MOST_DAYS, "")
    by: int = described(YEAR, "Weeks to get there", "count", 1, MAX_WEEKS, "")
    urgent_share: float = described(
        0.9, "Share of urgent patients", "share", 0.01, 0.999, "Of those who are seen in the year up to the date.")
    urgent_within: int = _as_in_the_model("urgent_within", WaitingList.urgent_within)
    urgent_days: int | None = described(None, "Urgent patients are seen within, days", "count", 1, _MOST_DAYS, "")
    clinic_size: float | None = described(
        None, "Patients in one clinic", "number", 1, LARGEST_CLINIC, "Or in one session or theatre list.")
    clinic_follow_ups: float | None = described(
        None, "Follow-ups in one clinic, on top", "number", 0, LARGEST_CLINIC, "")
    slot_price: float = described(0.0, "Cost of one extra slot", "price", 0, MOST, "")
    follow_up_price: float = described(0.0, "Cost of one follow-up slot", "price", 0, MOST, "")
    # fmt: on

    def __post_init__(self) -> None:
        Scenario.__post_init__(self)
        self._check_the_list()
        Checked.__post_init__(self)
        if self.unit != "week":
            raise Refused(Field("unit"), " must be week, for a waiting list")
        self._check_the_dates()
        self._check_the_targets()
        self._check_the_slots()
        if self.waiting > self.referrals * MAX_WAITED and not self.bands:
            raise Refused(
                f"{self.waiting:,.0f} waiting is over {MAX_WAITED} weeks of referrals at {self.referrals:g} a week: "
                "check both, or give the list by weeks waited"
            )

    def _check_the_list(self) -> None:
        object.__setattr__(self, "bands", checked_bands(self.bands))
        if self.bands:
            object.__setattr__(self, "waiting", tidied(sum(band.patients for band in self.bands)))
        on_the_day = list_of("to_the_day", self.to_the_day, object, 0, MOST_BANDS)
        object.__setattr__(self, "to_the_day", tuple(map(_ON_THE_DAY.check, on_the_day)))
        object.__setattr__(self, "past", checked_counts(self.past))

    def _check_the_dates(self) -> None:
        counted = dt.date.today().isoformat() if self.counted is None else self.counted
        object.__setattr__(self, "counted", checked_date("counted", counted))
        object.__setattr__(self, "closed", tuple(sorted(set(list_of("closed", self.closed, str, 0, MOST_CLOSED)))))
        for text in self.closed:
            if date_in(f"{_LEAP_YEAR}-{text}") is None:
                raise Refused(Field("closed"), " must have days of the year, such as 12-25; got ", quoted(text))

    def _check_the_targets(self) -> None:
        one_of("rule", self.rule, RULES)
        for weeks, days in _IN_DAYS.items():
            if getattr(self, days) is not None:
                object.__setattr__(self, weeks, nearest_weeks(getattr(self, days)))

    def _check_the_slots(self) -> None:
        true_or_false("find_slots", self.find_slots)
        if self.find_slots and (self.slots or self.changes_slots):
            raise Refused(Field("find_slots"), " needs slots of 0, which do not change later")
        if self.clinic_follow_ups is not None and self.clinic_size is None:
            raise Refused(Field("clinic_follow_ups"), " needs a ", Field("clinic_size"), " too")

    def changed(self, **values: Any) -> Self:
        """Return it with these values, and without whatever would overrule them."""
        overruled: dict[str, Any] = {days: None for weeks, days in _IN_DAYS.items() if weeks in values}
        overruled |= {"find_slots": False} if values.keys() & {"slots", "later_slots", "for_weeks"} else {}
        overruled |= {"to_the_day": ()} if "bands" in values else {}
        return replace(self, **overruled | values)

    # Dates

    def date(self, week: float) -> dt.date:
        """On which it ends."""
        return dt.date.fromisoformat(str(self.counted)) + dt.timedelta(weeks=week)

    @cached_property
    def is_open(self) -> Array:
        """In each week from 1."""
        days = np.datetime64(self.counted) + np.arange(1, 7 * MAX_WEEKS + 1)
        is_closed = np.isin([str(day)[len("yyyy-") :] for day in days], self.closed)
        return is_closed.reshape(MAX_WEEKS, 7).sum(axis=1) == 0

    @property
    def closed_weeks(self) -> list[int]:
        """Of the coming year, from 1."""
        return (np.flatnonzero(~self.is_open[:YEAR]) + 1).tolist()

    def closed_in(self, weeks: list[int]) -> Self:
        """Each week is remembered by its middle day, or the day before if that is one which few years have."""
        days = (f"{self.date(week - 0.5):%m-%d}".replace("02-29", "02-28") for week in weeks)
        return replace(self, closed=tuple(days))

    # Targets

    @property
    def wait(self) -> Wait:
        return Wait(self.within, self.within_days, self.rule)

    @property
    def urgent_wait(self) -> Wait:
        return Wait(self.urgent_within, self.urgent_days)

    def with_wait(self, wait: Wait) -> Self:
        return replace(self, within=wait.weeks, within_days=wait.days, rule=wait.rule or self.rule)

    def with_urgent_wait(self, wait: Wait) -> Self:
        return replace(self, urgent_within=wait.weeks, urgent_days=wait.days)

    # Slots and clinics

    @property
    def has_follow_ups(self) -> bool:
        return self.model.has_follow_ups

    @property
    def follow_ups_have_slots(self) -> bool:
        """Whether they have their own, and so do not share the new patients'."""
        return self.follow_up_slots is not None or self.clinic_follow_ups is not None

    @property
    def follow_up_slots_each(self) -> float:
        """The slots that follow-ups take in the end, for each that a new patient has."""
        return self.model.needs_another / (1 - self.model.needs_another)

    @property
    def used_share(self) -> float:
        """Of a year's slots, if it were never closed: those that take somebody off the list."""
        for_new_patients = 1 if self.follow_ups_have_slots else 1 / (1 + self.follow_up_slots_each)
        return for_new_patients * (1 - self.model.back_on_the_list) * (1 - len(self.closed) / YEAR)

    @property
    def changes_slots(self) -> bool:
        return self.for_weeks is not None and self.later_slots is not None

    @property
    def when_open(self) -> Array:
        """The slots of each week from 1, if it is open."""
        slots = np.full(MAX_WEEKS, self.slots)
        if self.changes_slots:
            slots[self.for_weeks :] = self.later_slots
        return slots

    def follow_up_slots_beside(self, slots: Any) -> Any:
        """Return the follow-ups' own slots, in an open week that has so many of the others."""
        in_the_clinics = slots * (self.clinic_follow_ups or 0) / (self.clinic_size or 1)
        return np.minimum(in_the_clinics + (self.follow_up_slots or 0), MAX_SLOTS)

    def with_slots(self, first: float, weeks: int, then: float) -> Self:
        if first == then or weeks == MAX_WEEKS:
            return self.changed(slots=first, for_weeks=None, later_slots=None)
        return self.changed(slots=first, for_weeks=weeks, later_slots=then)

    def with_slots_to_be_found(self) -> Self:
        return replace(self, slots=0, for_weeks=None, later_slots=None, find_slots=True)

    @property
    def template(self) -> Template | None:
        return None if self.clinic_size is None else Template(self.clinic_size, self.clinic_follow_ups)

    def with_template(self, template: Template | None) -> Self:
        """One template in place of another keeps the number of clinics. Otherwise the slots stay."""
        if template is None:
            in_all = float(self.follow_up_slots_beside(self.slots)) if self.follow_ups_have_slots else None
            return replace(self, clinic_size=None, clinic_follow_ups=None, follow_up_slots=in_all)
        changed = replace(self, clinic_size=template.new, clinic_follow_ups=template.follow_ups)
        if self.clinic_size is None:
            return changed if template.follow_ups is None else replace(changed, follow_up_slots=None)
        factor = template.new / self.clinic_size
        later = self.later_slots and tidied(self.later_slots * factor)
        return replace(changed, slots=tidied(self.slots * factor), later_slots=later)

    def in_whole_clinics(self, slots: float) -> float:
        """Return the slots of the fewest whole clinics that have so many, or else the fewest whole slots."""
        size = self.clinic_size or 1
        return min(tidied(math.ceil(tidied(slots / size)) * size), MAX_SLOTS)

    # The model

    @property
    def growth_by_week(self) -> Array:
        return (1 + self.growth) ** (np.arange(MAX_WEEKS) / WEEKS_A_YEAR)

    @property
    def each_weeks_referrals(self) -> Array:
        """Routine and urgent together."""
        return (self.referrals + self.urgent) * self.growth_by_week

    def _growing(self, a_week: float) -> list[float] | float:
        return (a_week * self.growth_by_week).tolist() if self.growth and a_week else a_week

    @property
    def _by_weeks_waited(self) -> list[float] | float:
        """A wait of just 18 weeks is within 18 weeks, so under that rule it counts with the week before."""
        if not self.bands:
            return self.waiting
        return a_week_younger(spread(self.bands), self.to_the_day if self.rule == WITHIN else ()).tolist()

    def with_weekly(self, slots: Array | float) -> WaitingList:
        """The model, with these slots in its open weeks."""
        own = (self.follow_up_slots_beside(slots) * self.is_open).tolist() if self.follow_ups_have_slots else None
        return WaitingList(
            referrals=self._growing(self.referrals),
            urgent=self._growing(self.urgent),
            slots=(slots * self.is_open).tolist(),
            follow_up_slots=own,
            waiting=self._by_weeks_waited,
            **{name: getattr(self, name) for name in inputs_of(WaitingList)},
        )

    @cached_property
    def model(self) -> WaitingList:
        return self.with_weekly(self.when_open)

    # Today's list

    def with_waiting(self, total: float) -> Self:
        """Any bands change in proportion."""
        if not (self.bands and self.waiting and total):
            return self.changed(waiting=total, bands=())
        factor = total / self.waiting
        scaled = tuple(band._replace(patients=tidied(band.patients * factor)) for band in self.bands)
        return replace(self, bands=scaled, to_the_day=tuple(tidied(count * factor) for count in self.to_the_day))

    def referring(self, factor: float) -> Self:
        """So many times as many routine referrals from now on. Today's list, and its follow-ups, stay as they are."""
        allowed = inputs_of(self)["referrals"]
        referrals = min(max(tidied(self.referrals * factor), allowed.low), allowed.high)
        if referrals == self.referrals:
            return self
        due = min(tidied(self.model.due_at_first), MAX_WAITING) if self.follow_ups else self.follow_ups_due
        if self.bands or not self.waiting:
            return replace(self, referrals=referrals, follow_ups_due=due)
        full_weeks, rest = divmod(self.waiting, self.referrals)
        end = int(full_weeks)
        bands = [Band(0, end, tidied(self.waiting - rest)), Band(end, end + 1, tidied(rest))]
        return replace(self, referrals=referrals, follow_ups_due=due, bands=tuple(one for one in bands if one.patients))
