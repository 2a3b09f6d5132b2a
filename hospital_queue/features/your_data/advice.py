"""The paper's kind of clinic, from a file whose patients no service can describe, or for a user who has that kind.

Nothing here is cached, because findings belong to one visitor.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from ...model.clinic import MAX_SERVERS, Clinic
from ...model.inputs import Named
from ...model.speed_options import SpeedOptions
from ...records.estimating.demand import typical_day
from ...records.estimating.findings import Findings, UsualBook
from ...records.estimating.fit import fitted_clinic, usable, without_unseen_extras
from ...scenario import HOURS, OneStep, OwnClinic, PaperClinic, Unbooked
from ...scenario.check import DataCheck
from ...scenario.diaries import diary_of
from ...scenario.kinds import LAB, WALK_IN
from ...scenario.service.spread import USUAL_CV
from ...scenario.service.templates import TEMPLATES
from ...scenario.slots import with_clocks
from ...scenario.source import DataSource
from ...scenario.units import from_minutes
from ...scenario.wording import Kind
from .advice_service import template_of


def needs_a_clinic(found: Findings) -> bool:
    """Return whether patients come in random groups, or more evenly than at random, which only a `Clinic` can say."""
    is_not_random = "group_size" in found.pattern or found.pattern.get("arrival_cv", 1) < 1
    return is_not_random and not found.has_deliveries and not found.book


def _filling_the_slots(example: Clinic, book: UsualBook, unit: str) -> Clinic:
    """For want of anything better: a visit lasts until the next booking, and all who are booked together are seen."""
    times, together = np.unique([*book.clocks, book.closes], return_counts=True)
    slot = from_minutes(float(np.median(np.diff(times))), unit)
    return replace(example, primary_rate=1 / slot, primary_cv=USUAL_CV, servers=min(int(together.max()), MAX_SERVERS))


def clinic(scenario: OneStep, found: Findings) -> Clinic:
    """The scenario's clinic, with whatever the file could tell."""
    start = without_unseen_extras(scenario.clinic, found) if scenario.is_made_up else scenario.clinic
    if scenario.is_made_up and found.book:
        start = _filling_the_slots(start, found.book, scenario.unit)
    fitted = fitted_clinic(start, found, HOURS[scenario.unit])
    has_no_second_test = not fitted.secondary_share and fitted.prevalence is None
    return replace(fitted, secondary_rate=fitted.primary_rate) if scenario.is_made_up and has_no_second_test else fitted


def likeliest_kind(scenario: OneStep, found: Findings) -> Kind:
    """Only the paper's example has not said what it is. Large batches, or results with no visits, are a lab's."""
    if not isinstance(scenario, PaperClinic):
        return scenario.kind
    return LAB if TEMPLATES[template_of(found)].nouns.gives_results else WALK_IN


def proposed(
    scenario: OneStep, found: Findings, fitted: Clinic, check: DataCheck | None = None, synthetic: bool = False
) -> OneStep:
    """Return the user's own clinic, with the file's day, and a record of which inputs came from the file."""
    kind, fits = likeliest_kind(scenario, found), check.fits if check else None
    inputs = Named({name: getattr(fitted, name) for name in usable(found, HOURS[scenario.unit])})
    source = DataSource(inputs=inputs, rows=found.rows_used, dates=found.dates, fits=fits, synthetic=synthetic)
    own = replace(scenario.as_users_own(), clinic=fitted, source=source, check=check)
    own = replace(own, speeds=SpeedOptions()) if scenario.illustrative else own
    own = own if kind is scenario.kind else own.as_kind(OwnClinic, called=kind)
    if found.profile is None or not isinstance(own, Unbooked):
        return own
    return replace(own, day=own.hourly_day(*typical_day(found.profile)))


def from_book(scenario: OneStep, book: UsualBook) -> OneStep:
    """Return it with an appointment book's usual diary."""
    scenario = with_clocks(scenario, book.clocks, book.closes)
    known: dict[str, Any] = {} if book.no_show is None else {"no_show": round(book.no_show, 3)}
    if book.lateness is not None:
        minutes = {"lateness": book.lateness, "lateness_sd": book.lateness_sd}
        known |= {name: from_minutes(round(value, 1), scenario.unit) for name, value in minutes.items()}
    return replace(scenario, diary=replace(diary_of(scenario), **known))
