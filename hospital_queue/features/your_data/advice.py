"""The clinic that a file describes. Nothing here is cached, because findings belong to one visitor."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...model.clinic import MAX_SERVERS, MAX_WINDOW, Clinic
from ...model.inputs import Named
from ...model.speed_options import SpeedOptions
from ...records.estimating.demand import typical_day
from ...records.estimating.findings import Findings, UsualBook
from ...records.estimating.fit import fitted_clinic, usable, without_unseen_extras
from ...scenario import HOURS, OneStep, OwnClinic, PaperClinic, Scenario, Service, Unbooked
from ...scenario.day_plan import DayPlan
from ...scenario.diaries import a_day_of, diary_of, model_for
from ...scenario.kinds import LAB, WALK_IN
from ...scenario.released.booked import Booked
from ...scenario.service.as_a_clinic import as_a_clinic, queue_of
from ...scenario.service.spread import USUAL_CV
from ...scenario.slots import with_clocks
from ...scenario.source import DataSource
from ...scenario.stored import opened
from ...scenario.units import from_minutes
from ...scenario.wording import Kind
from ..service.answers import answer
from ..service.appointments.options import option

_MOST_SEEN_TOGETHER = 10  # people


def booked_wait(now: Scenario) -> float | None:
    """Return the model's average wait for those who are booked, if there are any."""
    if isinstance(now, Service):
        result = answer(now).result
        return result.diary.mean_wait if result and result.diary else None
    return option(now).result["mean_wait"] if isinstance(now, Booked) else None


def _filling_the_slots(example: Clinic, book: UsualBook, unit: str) -> Clinic:
    """For want of anything better: a visit lasts until the next booking, and all who are booked together are seen."""
    times, together = np.unique([*book.clocks, book.closes], return_counts=True)
    slot = from_minutes(float(np.median(np.diff(times))), unit)
    return replace(example, primary_rate=1 / slot, primary_cv=USUAL_CV, servers=min(int(together.max()), MAX_SERVERS))


def _as_a_booked_clinic(service: Service) -> Booked | None:
    """Return None unless its usual day is one queue."""
    usual = a_day_of(service, 0)
    if not isinstance(clinic := model_for(usual), Clinic):
        return None
    day = DayPlan(opens=usual.usual_hours.start, shape="flat")
    return Booked(clinic=clinic, diary=replace(diary_of(usual), types=None), day=day, source=service.source)


def to_start_from(now: Scenario) -> OneStep:
    """Return the clinic whose numbers stand wherever the file has none: their own queue, or else an example."""
    if isinstance(now, Service) and queue_of(usual := now.on_days_like(now.usual)):
        return as_a_clinic(usual)
    if isinstance(now, Service) and now.usual.bookings and (booked := _as_a_booked_clinic(now)):
        return booked
    return now if isinstance(now, OneStep) and isinstance(now.diary_model, Clinic) else PaperClinic()


def clinic(scenario: OneStep, found: Findings) -> Clinic:
    """The scenario's clinic, with whatever the file could tell."""
    start = without_unseen_extras(scenario.clinic, found) if scenario.is_made_up else scenario.clinic
    if scenario.is_made_up and found.book:
        start = _filling_the_slots(start, found.book, scenario.unit)
    fitted = fitted_clinic(start, found, HOURS[scenario.unit])
    has_no_second_test = not fitted.secondary_share and fitted.prevalence is None
    return replace(fitted, secondary_rate=fitted.primary_rate) if scenario.is_made_up and has_no_second_test else fitted


def likeliest_kind(scenario: OneStep, found: Findings, fitted: Clinic) -> Kind:
    """Only the paper's example has not said what it is. Large batches, or results with no visits, are a lab's."""
    if not isinstance(scenario, PaperClinic):
        return scenario.kind
    only_results = "prevalence" in found.estimates and "primary_rate" not in found.estimates
    return LAB if only_results or fitted.batch_size > _MOST_SEEN_TOGETHER else WALK_IN


def proposed(
    scenario: OneStep, found: Findings, fitted: Clinic, kind: Kind, fits: bool | None = None,
    synthetic: bool = False,
) -> OneStep:  # fmt: skip
    """The user's own clinic of this `kind`, with the file's day, and a record of which inputs came from the file."""
    inputs = Named({name: getattr(fitted, name) for name in usable(found, HOURS[scenario.unit])})
    source = DataSource(inputs=inputs, rows=found.rows_used, dates=found.dates, fits=fits, synthetic=synthetic)
    own = replace(scenario.as_users_own(), clinic=fitted, source=source)
    own = replace(own, speeds=SpeedOptions()) if scenario.illustrative else own
    own = own if kind is scenario.kind else own.as_kind(OwnClinic, called=kind)
    if found.profile is None or not isinstance(own, Unbooked):
        return own
    return replace(own, day=own.hourly_day(*typical_day(found.profile)))


def from_book(scenario: OneStep, book: UsualBook, as_booked: bool = True) -> OneStep:
    """With an appointment book's usual diary. A booked clinic keeps none of the paper's prices."""
    if as_booked and not isinstance(scenario, Booked):
        hourly = scenario.in_unit("hour").with_clinic(window=MAX_WINDOW)
        scenario = replace(hourly.as_users_own().as_kind(Booked), day=DayPlan(shape="flat"))
    scenario = with_clocks(scenario, book.clocks, book.closes)
    known: dict[str, Any] = {} if book.no_show is None else {"no_show": round(book.no_show, 3)}
    if book.lateness is not None:
        minutes = {"lateness": book.lateness, "lateness_sd": book.lateness_sd}
        known |= {name: from_minutes(round(value, 1), scenario.unit) for name, value in minutes.items()}
    return replace(scenario, diary=replace(diary_of(scenario), **known))


def _brought_into(own: Service, before: Service, fitted: Service) -> Service:
    """Return the user's service with whatever differs between the other two, which are each one queue."""

    def changed(record: Any, old: Any, new: Any) -> Any:
        return replace(record, **{name: value for name, value in vars(new).items() if value != getattr(old, name)})

    (row,), (staff,), (old_row,), (new_row,) = own.steps, own.resources, before.steps, fitted.steps
    if (old_row.mean_time, old_row.cv) != (new_row.mean_time, new_row.cv):
        row = replace(row, shortest=None, longest=None)
    days = (changed(own.usual, before.usual, fitted.usual), *own.days[1:])
    is_counted_afresh = fitted.resources[0].count != before.resources[0].count and not staff.shifts
    resources = (staff.with_count(fitted.resources[0].count) if is_counted_afresh else staff,)
    steps, attendance = (changed(row, old_row, new_row),), fitted.attendance
    return replace(own, days=days, steps=steps, resources=resources, attendance=attendance, source=fitted.source)


def to_use(now: Scenario, proposed: OneStep) -> Scenario:
    """Return what "Use these" opens. A user's own service keeps its names, week, targets, prices and rota."""
    new, start = opened(proposed), to_start_from(now)
    if not isinstance(now, Service) or now.illustrative:
        return new
    before = opened(start)
    if isinstance(before, Service) and isinstance(new, Service) and before.has_bookings == new.has_bookings:
        return _brought_into(now, before, new)
    return new
