"""A service's week as it is being typed."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ....model.errors import Refused
from ....scenario import SHAPES
from ....scenario.service.day_text import deliveries_in, figures_in, hours_in, sizes_text
from ....scenario.service.days import Day, demand_per
from ....scenario.service.hours import MINUTES_AN_HOUR, WEEKDAYS, Hours, named_shape
from ....scenario.units import tidied
from .rows import Row

EVENLY, OWN_FIGURES, DELIVERED, AS_USUAL = "flat", "figures", "delivered", "as usual"
"""The ways of arriving, besides the other `SHAPES`."""

_SHORTER_SLOT = 30  # minutes
_NO_ARRIVALS: dict[str, Any] = {
    "way": None,
    "figures": "",
    "times": "",
    "sizes": "",
    "has_a_rest": False,
    "between": "",
}


def _figures_text(day: Day) -> str:
    assert day.shape and day.coming_hours
    minutes = _SHORTER_SLOT if day.shape.minutes % MINUTES_AN_HOUR else MINUTES_AN_HOUR
    return ", ".join(f"{round(count, 2):.10g}" for count in day.coming_between(day.coming_hours.edges(minutes)))


def shape_as_typed(day: Day) -> dict[str, Any]:
    named = [key for key in SHAPES if day.coming_hours and named_shape(key, day.coming_hours) == day.shape]
    return {"way": named[0]} if named else {"way": OWN_FIGURES, "figures": _figures_text(day)}


def _like(usual: Day, weekday: str, hours: Hours | None, people: float) -> Day:
    """Return a day whose arrivals have the usual one's pattern."""
    if not usual.people:
        return Day(weekday=weekday, hours=hours, at_random=people)
    return replace(usual.scaled(people / usual.people), weekday=weekday, hours=hours)


def _is_like(usual: Day, day: Day) -> bool:
    with suppress(Refused):
        return day.weekday is not None and (not day.people or _like(usual, day.weekday, day.hours, day.people) == day)
    return False


def _arrivals_as_typed(day: Day, usual: Day) -> dict[str, Any]:
    if day.weekday is None and not day.people:
        return dict(_NO_ARRIVALS)
    if _is_like(usual, day):
        return _NO_ARRIVALS | {"way": AS_USUAL}
    typed = _NO_ARRIVALS | {"between": str(day.arrival_hours or "")}
    if day.deliveries:
        times, has_a_rest = ", ".join(one.time for one in day.deliveries), bool(day.at_random)
        return typed | {
            "way": DELIVERED,
            "times": times,
            "sizes": sizes_text(day.deliveries, has_a_rest),
            "has_a_rest": has_a_rest,
        }
    return typed | shape_as_typed(day)


class Week:
    """`days` has a row for the usual day, under None, and for each weekday. Only those that are `differing` count.

    A row that `was` a day gives that day back, to its last digit, in whatever has not been retyped. One that
    `is_recounted` has just been given its number, which new hours then leave alone.
    """

    def __init__(self, carries_over: bool, per: str) -> None:
        self.whole = Row("week", carries_over=carries_over, per=per, open_on=list(WEEKDAYS), differing=[])
        self.may_be_empty = False  # if others have bookings, nobody need come without one
        self.days = {
            weekday: Row(
                f"day {weekday}", weekday=weekday, was=None, hours="", count=None, is_recounted=False, **_NO_ARRIVALS
            )
            for weekday in (None, *WEEKDAYS)
        }
        for weekday in WEEKDAYS:
            self.days[weekday].way = AS_USUAL

    @property
    def usual(self) -> Row:
        return self.days[None]

    @property
    def has_arrivals(self) -> bool:
        return any(self.days[weekday].count for weekday in (None, *self.whole.differing))

    def show(self, days: Sequence[Day]) -> None:
        """Have the rows say these days."""
        days = [replace(day, bookings=()) for day in days]
        usual = days[0]
        for day in days:
            follows = day.weekday and day.hours in (None, usual.hours)
            count = day.people if day.weekday else demand_per(self.whole.per, days)
            typed = {
                "was": day,
                "hours": "" if follows else str(day.hours),
                "count": count if day.weekday else count or None,
            }
            vars(self.days[day.weekday]).update(typed | _arrivals_as_typed(day, usual))

    def start_from(self, days: Sequence[Day]) -> None:
        self.show(days)
        closed = [day.weekday for day in days if day.hours is None]
        self.whole.open_on = [weekday for weekday in WEEKDAYS if weekday not in closed]
        self.whole.differing = [day.weekday for day in days[1:] if day.hours or day.everybody]

    # Reading it

    def _hours(self, row: Row, usual: Day | None) -> Hours | None:
        if row.weekday and row.weekday not in self.whole.open_on:
            return None
        if not row.hours.strip() and usual is None:
            raise Refused("“Opening hours” needs an answer, such as 08:00 to 16:00, or all day")
        return hours_in(row.hours) if row.hours.strip() or usual is None else usual.hours

    def _coming_hours(self, row: Row, hours: Hours | None) -> Hours | None:
        """Return any of its own. Where work waits overnight, they stay when the opening hours change."""
        return hours_in(row.between) if row.between.strip() else hours if self.whole.carries_over else None

    def _as_retyped(self, row: Row, hours: Hours | None, people: float) -> Day:
        if row.way is None:
            raise Refused("“When do they come?” needs an answer: a rush can change the advice a great deal")
        own_hours = self._coming_hours(row, hours)
        day = Day(weekday=row.weekday, hours=hours)
        if row.way == DELIVERED:
            day = replace(day, deliveries=deliveries_in(row.times, row.sizes, people, row.has_a_rest))
            return (
                replace(day, at_random=tidied(people - day.people), arrival_hours=own_hours) if row.has_a_rest else day
            )
        if (coming := own_hours or hours) is None:
            raise Refused("say between which hours they come, since it is closed")
        shape = figures_in(row.figures, coming) if row.way == OWN_FIGURES else named_shape(row.way, coming)
        return replace(day, at_random=people, arrival_hours=own_hours, shape=shape)

    def _is_as_it_was(self, row: Row) -> bool:
        typed = _arrivals_as_typed(row.was, self.usual.was) if row.was else {}
        return bool(typed) and row.was.people and all(getattr(row, name) == value for name, value in typed.items())

    def _day(self, row: Row, people: float, usual: Day | None = None) -> Day:
        hours = self._hours(row, usual)
        if not people:
            return Day(weekday=row.weekday, hours=hours)
        if usual and row.way == AS_USUAL:
            return _like(usual, row.weekday, hours, people)
        if not self._is_as_it_was(row):
            return self._as_retyped(row, hours, people)
        same = replace(row.was, hours=hours)
        return same if math.isclose(people, same.people, rel_tol=1e-9) else same.scaled(people / same.people)

    def _others_come(self) -> dict[str, float]:
        """Return how many come on each day that is not a usual one."""
        differing, closed = self.whole.differing, set(WEEKDAYS) - {*self.whole.open_on}
        if len({*differing, *closed}) == len(WEEKDAYS):
            raise Refused("at least one day of the week must be a usual one, and open")
        for weekday in differing:
            if self.days[weekday].count is None and not self.may_be_empty:
                raise Refused(f"“How many come on {weekday}” needs an answer")
        return dict.fromkeys(closed, 0.0) | {weekday: self.days[weekday].count or 0.0 for weekday in differing}

    def _usual_people(self, others: dict[str, float]) -> float:
        row, per = self.usual, self.whole.per
        if not row.count and self.may_be_empty:
            return 0.0
        if not row.count:
            raise Refused("“How many come” needs an answer above 0")
        if per == "week":
            if row.count <= sum(others.values()):
                raise Refused("the days that differ have as many as come in the whole week")
            return tidied((row.count - sum(others.values())) / (len(WEEKDAYS) - len(others)))
        hours = hours_in(row.between) if row.between.strip() else self._hours(row, None)
        return tidied(row.count * hours.length) if per == "hour" and hours else row.count

    def read(self) -> tuple[Day, ...]:
        others = self._others_come()
        days = [usual := self._day(self.usual, self._usual_people(others))]
        for weekday in sorted(others, key=WEEKDAYS.index):
            try:
                days.append(self._day(self.days[weekday], others[weekday], usual))
            except Refused as error:
                raise error.located(f"on {weekday}, ") from None
        return tuple(days)

    def problems(self) -> list[Refused]:
        """Return what is missing or wrong. The first three questions are each named if they are unanswered."""
        unanswered = {
            "How many come": self.usual.count,
            "Opening hours": self.usual.hours.strip(),
            "When do they come?": self.usual.way,
        }
        if self.may_be_empty and not self.usual.count:
            unanswered = {"Opening hours": unanswered["Opening hours"]}
        if missing := [label for label, answer in unanswered.items() if answer is None or answer == ""]:
            return [Refused(f"“{label}” needs an answer") for label in missing]
        try:
            self.read()
        except Refused as problem:
            return [problem]
        return []

    # Changing it

    def _with_hours(self, days: Sequence[Day]) -> list[Day]:
        """Return the days with the hours that are now typed, which any day that has none of its own follows."""

        def moved(day: Day, usual: Day | None) -> Day:
            row = self.days[day.weekday]
            hours, is_by_the_hour = self._hours(row, usual), day.weekday is None and self.whole.per == "hour"
            return replace(day, hours=hours) if row.is_recounted and not is_by_the_hour else day.with_hours(hours)

        usual = moved(days[0], None)
        return [usual, *(moved(day, usual) for day in days[1:])]

    def _follow_the_figures(self, row: Row, was_editing_them: bool) -> None:
        """Figures by the hour give the total too, unless they replace another shape for a total that is known."""
        if not row.figures.strip():
            return
        coming = hours_in(row.between or row.hours or self.usual.hours)
        shape = figures_in(row.figures, coming)
        total = shape.summed_over(coming.edges()).sum()
        if total and "%" not in row.figures and (was_editing_them or row.count is None):
            daily = tidied(float(total) * MINUTES_AN_HOUR / shape.minutes)
            per = "day" if row.weekday else self.whole.per
            row.count = {"day": daily, "hour": tidied(daily / coming.length)}.get(per, row.count)

    def change(self, row: Row, field: str, value: Any) -> None:
        """In a service that exists, demand stays with the clock, and stays the same in another unit."""
        exists, before = self.usual.was is not None, None if self.problems() else self.read()
        if field in ("hours", "between") and value.strip():
            hours_in(value)
        had_figures = bool(getattr(row, "figures", "")) and exists
        setattr(row, field, value)
        if field == "count":
            row.is_recounted = True
        with suppress(Refused):
            if field == "figures":
                self._follow_the_figures(row, had_figures)
            if exists and before and field in ("hours", "per"):
                self.show(self._with_hours(before))
            elif exists and before and field in ("open_on", "differing"):
                self._keep_the_usual_day(before[0])
            elif exists:
                self.show([day for day in self.read() if day.weekday in (None, *self.whole.differing)])

    def _keep_the_usual_day(self, usual: Day) -> None:
        """A day that is newly said to differ starts as a usual one."""
        for weekday in self.whole.differing:
            if self.days[weekday].count is None or (not self.days[weekday].count and weekday in self.whole.open_on):
                self.days[weekday].count = usual.people * (weekday in self.whole.open_on)
        if self.whole.per == "week":
            others = self._others_come()
            self.usual.count = tidied(usual.people * (len(WEEKDAYS) - len(others)) + sum(others.values()))
