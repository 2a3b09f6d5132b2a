"""Staff of one kind, machines or places: how many there are, when, and at what price."""

import math
from dataclasses import dataclass, replace

from ...model.costs import MOST
from ...model.errors import Field, Refused
from ...model.inputs import described, one_of
from ...model.pathway.definition import COUNT, MAX_COUNT, Titled, list_of
from ...model.shift_rules import ShiftRules
from ..day_plan import USUAL_BREAK_AFTER, Shift, checked_shifts
from .breaks import MAX_BREAKS, Break
from .hours import DAY, DECIMALS_OF_AN_HOUR, WEEKDAYS, Hours, Profile, uneven

BY_THE_HOUR, BY_THE_OPEN_DAY, BY_THE_DAY = "hour", "open day", "day"


@dataclass(frozen=True, kw_only=True)
class Rota:
    """Its shifts are in hours since midnight. With no `weekday`, it is for each day that has none of its own."""

    shifts: tuple[Shift, ...]
    weekday: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "shifts", checked_shifts(self.shifts))
        if self.weekday is not None:
            one_of("weekday", self.weekday, WEEKDAYS)


def _within(shift: Shift, hours: Hours, break_after: float) -> Shift | None:
    if hours.length == DAY:
        return shift
    openings = (hours.opening_hour + day for day in (0, -DAY, DAY))
    overlaps = [(max(shift.start, opens), min(shift.end, opens + hours.length)) for opens in openings]
    start, end = (round(time, DECIMALS_OF_AN_HOUR) for time in max(overlaps, key=lambda one: one[1] - one[0]))
    if start >= end:
        return None
    if math.isclose(end - start, shift.end - shift.start):
        return shift
    keeps_its_break = (
        end - start > break_after
        and shift.break_start is not None
        and start <= shift.break_start < (shift.break_end or 0) <= end
    )
    return shift._replace(start=start, end=end) if keeps_its_break else Shift(start, end)


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Resource(Titled):
    """While the service is open it has its `count`, or a count `by_hour`, or those on its `rotas`.

    The count is then their peak. The `price` of one is for each hour on duty, each open day, or every day.
    """

    name: str
    count: int = described(1, "How many", "count", 1, MAX_COUNT, "At work at the same time.")
    price: float = described(0.0, "Price", "price", 0, MOST, "0 is not given.")
    priced_by: str = BY_THE_HOUR
    most: int | None = described(None, "The most", "count", 1, MAX_COUNT, "That advice may suggest.")
    by_hour: Profile | None = None
    rotas: tuple[Rota, ...] = ()
    breaks: tuple[Break, ...] = ()  # a rota has its own, and these then wait until it ends
    shift_rules: ShiftRules | None = None  # for a new rota, with the team that is available. None for the usual ones.
    # fmt: on

    def _what(self) -> str:
        return "resource"

    def _check(self) -> None:
        one_of("priced_by", self.priced_by, (BY_THE_HOUR, BY_THE_OPEN_DAY, BY_THE_DAY))
        list_of("breaks", self.breaks, Break, 0, MAX_BREAKS)
        days = [one.weekday for one in list_of("rotas", self.rotas, Rota, 0, len(WEEKDAYS))]
        if days and (None not in days or len(set(days)) < len(days)):
            raise Refused(Field("rotas"), " must have one with no weekday, and at most one for each weekday")
        if self.by_hour is None:
            return
        if self.rotas:
            raise Refused("it can have ", Field("by_hour"), " or ", Field("rotas"), ", but not both")
        if not (most := max(map(COUNT.check, self.by_hour.values))):
            raise Refused("it is never on: its count is 0 in every hour")
        object.__setattr__(self, "count", most)
        object.__setattr__(self, "by_hour", uneven(self.by_hour))

    @property
    def breaks_taken(self) -> tuple[Break, ...]:
        return () if self.rotas else self.breaks

    def most_possible(self, hours: float) -> int:
        """Return how many could be on all through a day this long, given the user's limit and their team."""
        most, rules = self.most or MAX_COUNT, self.shift_rules
        if rules and len(team := dict(rules.available)) == len(rules.lengths):
            most = min(most, int(sum(min(length, hours) * people for length, people in team.items()) / hours))
        return max(most, self.count)

    def fewest_for(self, team: int) -> int:
        """Return the least count that has so many on in each hour that has any, but never more than today's."""
        in_its_quietest = min(filter(None, self.by_hour.values)) if self.by_hour and team > 1 else self.count
        return min(team + self.count - int(in_its_quietest), self.count)

    def shifts_on(self, weekday: str | None) -> tuple[Shift, ...]:
        by_day = {one.weekday: one.shifts for one in self.rotas}
        return by_day.get(weekday, by_day.get(None, ()))

    def shifts_within(self, weekday: str | None, hours: Hours | None) -> tuple[Shift, ...]:
        """Return that day's shifts as they are worked. One that was made for other hours is cut to these."""
        break_after = (self.shift_rules.break_after if self.shift_rules else None) or USUAL_BREAK_AFTER
        cut = (_within(shift, hours, break_after) for shift in self.shifts_on(weekday)) if hours else ()
        return tuple(filter(None, cut))

    def with_count(self, count: int) -> "Resource":
        """Each hour in which it is on gains or loses as many as its busiest. A rota ends."""
        if self.by_hour is None:
            return replace(self, count=count, rotas=())
        hourly = [now and max(now + count - self.count, 1) for now in self.by_hour.values]
        return replace(self, by_hour=replace(self.by_hour, values=hourly))
