"""A booked clinic as versions 2 and 3 stored it, and the service that means the same."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ...model.bookable import Bookable
from ...model.clinic import MAX_WINDOW, Clinic
from ...model.diary import Diary
from ...model.errors import Field, Refused
from ...model.inputs import MAX_NAME, Named, inputs_of
from ...model.pathway.booked import BookedPathway
from ...model.pathway.definition import PatientType, known
from ..diaries import booked_or_walking_in, clock_of, diary_of, diary_targets, kept_mix
from ..kinds import WALK_IN
from ..one_step import OneStep
from ..service import breaks as service_breaks
from ..service.as_a_clinic import row_of
from ..service.bill import Prices
from ..service.bookings import BOOKED, WALKED_IN, Attendance, Booking, time_at
from ..service.days import Day
from ..service.definition import Service
from ..service.hours import Hours, later
from ..service.resources import Resource
from ..service.steps import StepRow
from ..units import from_minutes, tidied, to_minutes
from ..wording import Kind, Wording
from .booked_steps import rows_of, session_pathway
from .session import PLACES, STAFF, Session, noun_of

_NOT_IN_A_SESSION = {"batch_size": 1, "patience": None, "prevalence": None, "vacation_time": None}
_ONLY_A_CLINICS = ("prevalence", "vacation_time")
_SAME_TIME = 1e-8  # hours
_KIND = replace(
    WALK_IN, key="booked", label="Booked clinic", first_test="visit", second_test="second part",
    in_sight=("primary_rate", "servers"), keeps_symbols=(), command="diary",
)  # fmt: skip


@cache
def _seen_by(resource: str) -> Kind:
    return replace(
        _KIND, stations=noun_of(resource), use_stations="use {}" if resource in PLACES else _KIND.use_stations
    )


@dataclass(frozen=True, kw_only=True)
class Booked(OneStep):
    """It opens as a service. One that no service can say, such as with other duties, is answered as it was stored."""

    kind = _KIND
    session: Session = Session()

    def _check_the_diary(self) -> None:
        names = self.session.type_names
        for name in (self.diary and self.diary.types) or ():
            known("types", name, names, "type of appointment")
        if self.session.is_plain:
            return
        if self.diary is None or (names and not self.diary.types):
            raise Refused(Field("session"), " needs a diary" + (", with a type for each booking" if names else ""))
        for name, usual in _NOT_IN_A_SESSION.items():
            if getattr(self.clinic, name) != usual:
                raise Refused(Field(name), " is not for a clinic with types of appointment, breaks or further steps")
        times = np.array(self.diary.times)
        if len(inside := times[Bookable(self.diary.closes, self._breaks).in_a_break(times)]):
            raise Refused(f"the booking at {clock_of(self, inside[0])} is in a break")

    @property
    def _breaks(self) -> tuple[tuple[float, float], ...]:
        """As times from opening."""
        minutes = self.session.breaks_in(self.day.opening_hour, to_minutes(diary_of(self).closes, self.unit))
        return tuple((from_minutes(start, self.unit), from_minutes(end, self.unit)) for start, end in minutes)

    @property
    def mix(self) -> Mapping[str, int]:
        return {kind.name: kind.count for kind in self.session.appointments}

    @property
    def walk_in_mix(self) -> tuple[int, ...]:
        """Walk-ins are of each type in the diary's proportions."""
        times = {kind.name: kind.mean_time for kind in self.session.appointments}
        return tuple(kept_mix(self.mix, diary_of(self), times).values())

    @property
    def diary_model(self) -> Clinic | BookedPathway:
        if self.session.is_plain:
            return self.clinic
        return session_pathway(self.clinic, self.session, self.walk_in_mix, self._breaks, diary_of(self).closes)

    @property
    def words(self) -> Wording:
        return Wording(_seen_by(self.session.seen_by), self.unit)

    @property
    def replaced_inputs(self) -> tuple[str, ...]:
        by_the_session = () if self.session.is_plain else ("window", "min_batch", *_NOT_IN_A_SESSION)
        by_the_types = ("primary_rate",) if self.session.appointments else ()
        return ("arrival_rate", "group_size", "arrival_cv", *by_the_session, *by_the_types)

    @property
    def daily_people(self) -> float:
        return booked_or_walking_in(self)

    def inputs(self) -> dict[str, float | None]:
        used = {name: value for name, value in vars(self.clinic).items() if name not in self.replaced_inputs}
        return used | {name: getattr(diary_of(self), name) for name in inputs_of(Diary)}

    @property
    def main_target(self) -> str:
        return "wait_within"


def _renamed(row: StepRow, earlier: Sequence[StepRow]) -> StepRow:
    """A further step had only a number."""
    when, _ = row.name.split()
    name = {"before": f"{row.staff or 'waiting'} first", "after": f"{row.staff or 'rest'} afterwards"}.get(when)
    name = name or (f"visit: {row.only_for}"[:MAX_NAME] if row.only_for else when)
    return replace(row, name=row.name if name in [one.name for one in earlier] else name)


def _steps(stored: Booked) -> tuple[StepRow, ...]:
    """Types that vary alike share one row. With a second part, each varies in its own way."""
    if stored.session.is_plain:
        return (replace(row_of(stored, stored.session.seen_by, hours_priced=1), seats=None),)
    rows = rows_of(stored.clinic, stored.session)
    visits = [row for row in rows if row.name.startswith("visit")]
    if stored.session.appointments and not stored.clinic.secondary_share:
        times = Named({str(row.only_for): row.mean_time for row in visits[1:]})
        rows = [
            replace(row, only_for=None, times=times) if row is visits[0] else row
            for row in rows
            if row not in visits[1:]
        ]
    named: list[StepRow] = []
    for row in rows:
        named.append(_renamed(row, named))
    return tuple(named)


def _resources(stored: Booked) -> tuple[Resource, ...]:
    session, price = stored.session, stored.advice_costs.server
    price = price and tidied(max(price - stored.speeds.total_surcharge(stored.clinic), 0))
    breaks = tuple(service_breaks.Break(hours=Hours(start=one.start, end=one.end)) for one in session.breaks)
    counts = {session.seen_by: stored.clinic.servers} | {name: session.counts[name] for name in session.others}
    return tuple(
        Resource(
            name=name, count=count, price=price * (name == session.seen_by), breaks=breaks if name in STAFF else ()
        )
        for name, count in counts.items()
    )


def _types(stored: Booked) -> tuple[PatientType, ...]:
    names, mix, has_walk_ins = stored.session.type_names, stored.walk_in_mix, bool(diary_of(stored).walk_in_rate)
    if not names:
        return (PatientType(name=BOOKED), PatientType(name=WALKED_IN, share=1)) if has_walk_ins else ()
    return tuple(
        PatientType(name=name, share=has_walk_ins * part / sum(mix)) for name, part in zip(names, mix, strict=True)
    )


def _converted(stored: Booked, command_unit: str) -> Service:
    diary, opens, types, prices = diary_of(stored), stored.day.opens, _types(stored), stored.advice_costs
    kinds: Sequence[str | None] = diary.types or [BOOKED if types else None] * len(diary.times)
    each = zip(diary.times, kinds, strict=True)
    bookings = tuple(Booking(time=time_at(stored.day.opening_hour + time), type=kind) for time, kind in each)
    hours, walk_ins = Hours(start=opens, end=later(opens, diary.closes)), tidied(diary.walk_in_rate * diary.closes)
    return Service(
        name=stored.name, days=(Day(hours=hours, bookings=bookings, at_random=walk_ins),), types=types,
        steps=_steps(stored), resources=_resources(stored), targets=diary_targets(stored), mix=Named(stored.mix),
        attendance=Attendance(no_show=diary.no_show, lateness=diary.lateness, lateness_sd=diary.lateness_sd),
        prices=Prices(waiting=prices.waiting, lost=prices.lost), illustrative=stored.illustrative, source=stored.source,
        command_unit=command_unit,
    )  # fmt: skip


def _has_what_only_a_clinic_has(stored: Booked) -> bool:
    """A service's seats would turn away those who are booked too."""
    has_seats = stored.session.is_plain and diary_of(stored).walk_in_rate and stored.clinic.window < MAX_WINDOW
    return bool(has_seats) or any(getattr(stored.clinic, name) is not None for name in _ONLY_A_CLINICS)


def booked_as_a_service(stored: Booked) -> Service | None:
    """Return the service that means the same, if there is one. Its session must go by the clock, for under a day."""
    if _has_what_only_a_clinic_has(stored):
        return None
    try:
        hourly = replace(stored, diary=diary_of(stored)).in_unit("hour")
        service = _converted(hourly, stored.unit)
    except Refused:
        return None
    is_as_long = abs(service.demand.length - diary_of(hourly).closes) < _SAME_TIME
    return service if is_as_long and not service.demand.repeats else None
