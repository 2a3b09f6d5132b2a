"""What a released booked clinic has besides its diary: types of appointment, breaks, and further steps."""

from collections.abc import Sequence
from dataclasses import MISSING, dataclass
from itertools import pairwise

from ...model.diary import MAX_BOOKINGS
from ...model.errors import Field, Refused
from ...model.inputs import MAX_DURATION, MIN_RATE, Checked, Input, Named, described, one_of, true_or_false
from ...model.pathway.definition import MAX_COUNT, Titled, by_name, distinct, known, list_of
from ..day_plan import hour_of
from ..units import HOURS
from ..wording import Noun

MAX_APPOINTMENT_TYPES, MAX_BREAKS, MAX_FURTHER_STEPS = 12, 6, 6
STAFF = ("clinician", "doctor", "nurse", "therapist", "assistant", "technician", "clerk", "machine")
PLACES = ("chair", "room", "bed")
"""Stored scenarios refer to these by name."""
_LONGEST_BREAK = 12  # hours
_COUNT = Input("How many", "count", "", name="counts", low=1, high=MAX_COUNT)


def noun_of(resource: str) -> Noun:
    return Noun(resource, f"{resource}s")


# fmt: off
@dataclass(frozen=True, kw_only=True)
class AppointmentType(Titled):
    """`count` is its part in the mix, which a fuller diary keeps to. The diary says how many are booked."""

    name: str
    mean_time: float = described(MISSING, "Time", "duration", MIN_RATE, MAX_DURATION, "")
    count: int = described(1, "How many", "count", 0, MAX_BOOKINGS, "")

    def _what(self) -> str:
        return "type"


@dataclass(frozen=True, kw_only=True)
class FurtherStep(Checked):
    """It comes `before` the appointment, or after. With no `staff`, it is only time passing."""

    mean_time: float = described(MISSING, "Time", "duration", MIN_RATE, MAX_DURATION, "")
    staff: str | None = None
    before: bool = True
    share: float = described(1.0, "Share who need it", "share", 0, 1, "")
    only_for: str | None = None  # a type of appointment
    in_place: bool = True  # the patient has their chair, room or bed for it, if the clinic has those
    # fmt: on

    def __post_init__(self) -> None:
        super().__post_init__()
        true_or_false("before", self.before)
        true_or_false("in_place", self.in_place)
        if self.staff is not None:
            one_of("staff", self.staff, STAFF)


@dataclass(frozen=True, kw_only=True)
class Break:
    """By the clock. All the staff take it together."""

    start: str
    end: str

    def __post_init__(self) -> None:
        if not 0 < (hour_of("end", self.end) - hour_of("start", self.start)) % HOURS["day"] < _LONGEST_BREAK:
            raise Refused(f"the break at {self.start} must end after it starts")

    def __str__(self) -> str:
        return f"the break from {self.start} to {self.end}"

    def minutes_after(self, opening_hour: float) -> tuple[int, int]:
        """When it starts and ends."""
        start, end, day = hour_of("start", self.start), hour_of("end", self.end), HOURS["day"]
        since = (start - opening_hour) % day
        return round(60 * since), round(60 * (since + (end - start) % day))


@dataclass(frozen=True, kw_only=True)
class Session:
    """The clinic's stations are those that patients are `seen_by`. `counts` has its other staff, and its `place`."""

    seen_by: str = STAFF[0]
    appointments: tuple[AppointmentType, ...] = ()
    breaks: tuple[Break, ...] = ()
    further_steps: tuple[FurtherStep, ...] = ()
    place: str | None = None  # which a patient needs besides, and keeps from step to step
    counts: Named = Named()

    def __post_init__(self) -> None:
        one_of("seen_by", self.seen_by, (*STAFF, *PLACES))
        list_of("appointments", self.appointments, AppointmentType, 0, MAX_APPOINTMENT_TYPES)
        list_of("breaks", self.breaks, Break, 0, MAX_BREAKS)
        list_of("further_steps", self.further_steps, FurtherStep, 0, MAX_FURTHER_STEPS)
        distinct("types of appointment", [name.casefold() for name in self.type_names])
        for step in self.further_steps:
            if step.only_for is not None:
                known("only_for", step.only_for, self.type_names, "type of appointment")
        if self.place is not None:
            one_of("place", self.place, PLACES)
            if self.seen_by in PLACES:
                raise Refused(f"patients already have a {self.seen_by}, so they can have no other ", Field("place"))
        object.__setattr__(self, "counts", by_name("counts", self.counts, _COUNT))
        if set(self.counts) != set(self.others):
            raise Refused(Field("counts"), f" must give a number for exactly these: {', '.join(self.others) or 'none'}")

    @property
    def type_names(self) -> list[str]:
        return [kind.name for kind in self.appointments]

    @property
    def others(self) -> list[str]:
        """The staff and place that it needs, besides those that patients are seen by."""
        return other_resources(self.seen_by, [*(step.staff for step in self.further_steps), self.place])

    @property
    def held_place(self) -> str | None:
        return self.seen_by if self.seen_by in PLACES else self.place

    @property
    def has_staff(self) -> bool:
        """Whether it needs anything but places, which take no break."""
        return any(name in STAFF for name in (self.seen_by, *self.others))

    @property
    def is_plain(self) -> bool:
        """Whether a clinic of one step can say all of it."""
        return not (self.appointments or self.breaks or self.further_steps or self.place)

    def breaks_in(self, opening_hour: float, minutes_open: float) -> list[tuple[int, int]]:
        """In minutes after opening, and in order. One that is outside the session, or overlaps, is refused.

        With no staff to take them there are none, though the session still remembers them.
        """
        in_order = sorted(self.breaks, key=lambda one: one.minutes_after(opening_hour))
        times = [one.minutes_after(opening_hour) for one in in_order]
        for one, (start, end) in zip(in_order, times, strict=True):
            if start == 0 or end >= minutes_open:
                raise Refused(f"{one} must start after the clinic opens, and end before it closes")
        for one, ((_, end), (start, _)) in zip(in_order, pairwise(times), strict=False):
            if start < end:
                raise Refused(f"{one} overlaps the next one")
        return times if self.has_staff else []


def other_resources(seen_by: str, named: Sequence[str | None]) -> list[str]:
    return [name for name in dict.fromkeys(named) if name and name != seen_by]
