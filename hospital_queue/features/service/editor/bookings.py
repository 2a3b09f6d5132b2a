"""A service's bookings as they are being typed."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from ....scenario import Service
from ....scenario.diaries import a_day_of
from ....scenario.laying_out import Layout, layout_of, slots_that_fit
from ....scenario.service.bookings import Attendance, Booking, spread_over, those_within
from .rows import Row


class Slot(NamedTuple):
    """A booking, with the rows of its type and of any resource that it sees."""

    time: str
    type: Row
    sees: Row | None = None


class Bookings:
    """If it `is_on`, a usual day has the `slots`, or else is laid out afresh because it `follows_its_pattern`.

    A day that differs has its `own` slots, or else those of a usual day that fall within its hours.
    """

    def __init__(self, is_on: bool) -> None:
        self.whole = Row("bookings", is_on=is_on, **vars(Attendance()))
        self.pattern = Row("pattern", **Layout()._asdict())
        self.follows_its_pattern = True
        self.lists: list[Row] = []  # the resources among which a pattern shares its patients
        self.slots: list[Slot] = []
        self.own: dict[str, list[Slot]] = {}
        self.laid_out_for: object = None  # what the slots stand for, so that nothing else makes them move
        self.fills_every_slot = False
        self.types_by_chance = False  # a file may leave its bookings to have each type by its share

    def take(self, service: Service, types: Mapping[str | None, Row], resources: Mapping[str, Row]) -> None:
        """Start from a service that has bookings. `types` has the row of those with no type under None."""

        def slots(bookings: Iterable[Booking]) -> list[Slot]:
            return [Slot(one.time, types[one.type], resources.get(one.sees or "")) for one in bookings]

        usual, *others = service.days
        self.lists = [resources[name] for name in service.lists]
        self.slots = slots(usual.bookings)
        differing = [day for day in others if day.bookings != those_within(usual.bookings, day.hours)]
        self.own = {str(day.weekday): slots(day.bookings) for day in differing}
        self.types_by_chance = not any(who.type for who in service.booked_types) and bool(
            service.types or service.has_walk_ins
        )
        layout = layout_of(a_day_of(service, 0)) if usual.bookings else None
        self.follows_its_pattern = layout is not None
        vars(self.pattern).update((layout or Layout())._asdict())
        if layout and layout.every:
            self.fills_every_slot = sum(slots_that_fit(a_day_of(service, 0), layout).values()) == len(usual.bookings)

    def recount(self, kinds: Sequence[Row]) -> None:
        """Have each type's row say how many slots it has."""
        for row in kinds:
            row.booked = sum(one.type is row for one in self.slots)

    def resize(self, kind: Row, count: int) -> None:
        """A type keeps its part of the day. Any more than it has share its times, or else the others'."""
        own = [one for one in self.slots if one.type is kind] or [one._replace(type=kind) for one in self.slots]
        self.slots = [*(one for one in self.slots if one.type is not kind), *(spread_over(own, count) if own else [])]

    def replace_in_slots(self, change: Callable[[Slot], Slot | None]) -> None:
        """On every day. A slot that gives None goes."""
        for slots in (self.slots, *self.own.values()):
            slots[:] = filter(None, map(change, slots))
