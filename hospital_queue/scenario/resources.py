"""Staff of one kind, machines or places: how many there are, when, and at what price."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from ..model.clinic import Array
from ..model.costs import MOST
from ..model.errors import Field, Refused
from ..model.inputs import described
from ..model.pathway.definition import COUNT, MAX_COUNT, Titled
from .day_plan import Shift, checked_shifts


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Resource(Titled):
    """It has its `count` all day, or a count `by_hour` from opening, or `shifts`. The count is then their peak."""

    name: str
    count: int = described(1, "How many", "count", 1, MAX_COUNT, "At work at the same time.")
    price: float = described(0.0, "Price", "money", 0, MOST, "Of one, in each time unit on duty. 0 is not given.")
    by_hour: Sequence[Annotated[int, COUNT]] | None = None
    shifts: tuple[Shift, ...] | None = None
    # fmt: on

    def _what(self) -> str:
        return "resource"

    def _check(self) -> None:
        if self.by_hour is not None and self.shifts is not None:
            raise Refused("it can have ", Field("by_hour"), " or ", Field("shifts"), ", but not both")
        if self.shifts is not None:
            object.__setattr__(self, "shifts", checked_shifts(self.shifts))
        if self.by_hour is not None:
            hourly = tuple(map(COUNT.check, self.by_hour))
            if not any(hourly):
                raise Refused("it is never on: its count is 0 in every hour")
            object.__setattr__(self, "count", max(hourly))
            object.__setattr__(self, "by_hour", hourly if len(set(hourly)) > 1 else None)

    @property
    def changes_at(self) -> list[float]:
        """The hours after opening at which a shift or a break starts or ends."""
        return [time for shift in self.shifts or () for time in shift if time is not None]

    def on_duty(self, hours: Array, day: float) -> Array:
        """How many are at work at these hours after opening. A shift that passes the day's end goes on at its start."""
        if self.shifts is None:
            return np.array(self.by_hour)[hours.astype(int)] if self.by_hour else np.full(len(hours), self.count)

        def during(start: float, end: float) -> Array:
            return ((hours - start) % day < end - start).astype(int)

        return np.sum([during(one.start, one.end) - during(one.break_start or 0, one.break_end or 0)
                       for one in self.shifts], axis=0)  # fmt: skip

    def with_count(self, count: int) -> "Resource":
        """Each hour in which it is on gains or loses as many as its busiest. A rota ends."""
        if self.by_hour is None:
            return replace(self, count=count, shifts=None)
        return replace(self, by_hour=[now and max(now + count - self.count, 1) for now in self.by_hour])
