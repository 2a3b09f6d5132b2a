"""The clinic that a file describes. Nothing here is cached, because findings belong to one visitor."""

from dataclasses import replace

import numpy as np

from ...model.clinic import MAX_SERVERS, Clinic
from ...model.inputs import Named
from ...records.estimating.demand import typical_day
from ...records.estimating.findings import Findings, UsualBook
from ...records.estimating.fit import fitted_clinic, usable, without_unseen_extras
from ...scenario import HOURS, Laboratory, OneStep, PaperClinic, Unbooked, WalkInClinic
from ...scenario.laying_out import without_its_session
from ...scenario.source import DataSource
from ...scenario.step_table import STEADY
from ...scenario.units import from_minutes

_MOST_SEEN_TOGETHER = 10  # people


def _filling_the_slots(example: Clinic, book: UsualBook, unit: str) -> Clinic:
    """For want of anything better: a visit lasts until the next booking, and all who are booked together are seen."""
    times, together = np.unique([*book.clocks, book.closes], return_counts=True)
    slot = from_minutes(float(np.median(np.diff(times))), unit)
    return replace(example, primary_rate=1 / slot, primary_cv=STEADY, servers=min(int(together.max()), MAX_SERVERS))


def clinic(scenario: OneStep, found: Findings) -> Clinic:
    """The scenario's clinic, with whatever the file could tell."""
    start = without_unseen_extras(scenario.clinic, found) if scenario.is_made_up else scenario.clinic
    if scenario.is_made_up and found.book:
        start = _filling_the_slots(start, found.book, scenario.unit)
    fitted = fitted_clinic(start, found, HOURS[scenario.unit])
    has_no_second_test = not fitted.secondary_share and fitted.prevalence is None
    return replace(fitted, secondary_rate=fitted.primary_rate) if scenario.is_made_up and has_no_second_test else fitted


def likeliest_kind(scenario: OneStep, found: Findings, fitted: Clinic) -> type[OneStep]:
    """Only the paper's example has not said what it is. Large batches, or results with no visits, are a lab's."""
    if not isinstance(scenario, PaperClinic):
        return type(scenario)
    only_results = "prevalence" in found.estimates and "primary_rate" not in found.estimates
    return Laboratory if only_results or fitted.batch_size > _MOST_SEEN_TOGETHER else WalkInClinic


def proposed(
    scenario: OneStep, found: Findings, fitted: Clinic, kind: type[OneStep], fits: bool | None = None,
    synthetic: bool = False,
) -> OneStep:  # fmt: skip
    """The user's own clinic of this `kind`, with the file's day, and a record of which inputs came from the file."""
    inputs = Named({name: getattr(fitted, name) for name in usable(found, HOURS[scenario.unit])})
    source = DataSource(inputs=inputs, rows=found.rows_used, dates=found.dates, fits=fits, synthetic=synthetic)
    own = replace(without_its_session(scenario).as_users_own(kind), clinic=fitted, source=source)
    if found.profile is None or not isinstance(own, Unbooked):
        return own
    return replace(own, day=own.hourly_day(*typical_day(found.profile)))
