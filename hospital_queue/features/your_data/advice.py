"""The clinic that a file describes. Nothing here is cached, because findings belong to one visitor."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...model.clinic import MAX_SERVERS, Clinic
from ...model.inputs import Named
from ...model.speed_options import SpeedOptions
from ...records.estimating.demand import typical_day
from ...records.estimating.findings import Findings, UsualBook
from ...records.estimating.fit import fitted_clinic, usable, without_unseen_extras
from ...scenario import HOURS, OneStep, OwnClinic, PaperClinic, Scenario, Service, Unbooked
from ...scenario.kinds import LAB, WALK_IN
from ...scenario.laying_out import without_its_session
from ...scenario.service.as_a_clinic import as_a_clinic, queue_of
from ...scenario.service.spread import USUAL_CV
from ...scenario.source import DataSource
from ...scenario.stored import opened
from ...scenario.units import from_minutes
from ...scenario.wording import Kind

_MOST_SEEN_TOGETHER = 10  # people


def _filling_the_slots(example: Clinic, book: UsualBook, unit: str) -> Clinic:
    """For want of anything better: a visit lasts until the next booking, and all who are booked together are seen."""
    times, together = np.unique([*book.clocks, book.closes], return_counts=True)
    slot = from_minutes(float(np.median(np.diff(times))), unit)
    return replace(example, primary_rate=1 / slot, primary_cv=USUAL_CV, servers=min(int(together.max()), MAX_SERVERS))


def to_start_from(now: Scenario) -> OneStep:
    """Return the clinic whose numbers stand wherever the file has none: their own queue, or else an example."""
    if isinstance(now, Service) and queue_of(usual := now.on_days_like(now.usual)):
        return as_a_clinic(usual)
    return now if isinstance(now, OneStep) else PaperClinic()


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
    own = replace(without_its_session(scenario).as_users_own(), clinic=fitted, source=source)
    own = replace(own, speeds=SpeedOptions()) if scenario.illustrative else own
    own = own if kind is scenario.kind else own.as_kind(OwnClinic, called=kind)
    if found.profile is None or not isinstance(own, Unbooked):
        return own
    return replace(own, day=own.hourly_day(*typical_day(found.profile)))


def _brought_into(own: Service, before: Service, fitted: Service) -> Service:
    """Return the user's service with whatever differs between the other two, which are each one queue."""

    def changed(record: Any, old: Any, new: Any) -> Any:
        return replace(record, **{name: value for name, value in vars(new).items() if value != getattr(old, name)})

    (row,), (staff,), (old_row,), (new_row,) = own.steps, own.resources, before.steps, fitted.steps
    if (old_row.mean_time, old_row.cv) != (new_row.mean_time, new_row.cv):
        row = replace(row, shortest=None, longest=None)
    days = (changed(own.usual, before.usual, fitted.usual), *own.days[1:])
    is_counted_afresh = fitted.resources[0].count != before.resources[0].count and not staff.rotas
    resources = (staff.with_count(fitted.resources[0].count) if is_counted_afresh else staff,)
    return replace(own, days=days, steps=(changed(row, old_row, new_row),), resources=resources, source=fitted.source)


def to_use(now: Scenario, proposed: OneStep) -> Scenario:
    """Return what "Use these" opens. A user's own service keeps its names, week, targets, prices and rota."""
    new, start = opened(proposed), to_start_from(now)
    if not isinstance(now, Service) or now.illustrative:
        return new
    before = opened(start)
    return _brought_into(now, before, new) if isinstance(before, Service) and isinstance(new, Service) else new
