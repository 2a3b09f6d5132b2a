"""The steps that a released booked clinic's session meant."""

import math
from functools import lru_cache

import numpy as np

from ...model.clinic import Clinic
from ...model.pathway.booked import BookedPathway
from ...model.pathway.definition import Pathway, PatientType
from ...model.pathway.demand import Demand
from ..service.routes import pathway_of
from ..service.steps import StepRow
from .session import STAFF, FurtherStep, Session


def _with_its_second_part(mean_time: float, clinic: Clinic) -> tuple[float, float]:
    """The mean and cv of a whole visit."""
    share, second = clinic.secondary_share, 1 / clinic.secondary_rate
    if not share:
        return mean_time, clinic.primary_cv
    variance = (clinic.primary_cv * mean_time) ** 2 + share * second**2 * (clinic.secondary_cv**2 + 1 - share)
    return mean_time + share * second, math.sqrt(variance) / (mean_time + share * second)


def _further_rows(steps: list[FurtherStep], when: str, place: str | None) -> list[StepRow]:
    return [
        StepRow(
            name=f"{when} {number}", staff=step.staff, mean_time=step.mean_time, share=step.share,
            only_for=step.only_for, place=place if step.in_place else None,
        )
        for number, step in enumerate(steps, 1)
    ]  # fmt: skip


def rows_of(clinic: Clinic, session: Session) -> list[StepRow]:
    staff, place = session.seen_by if session.seen_by in STAFF else None, session.held_place
    times: dict[str | None, float] = {kind.name: kind.mean_time for kind in session.appointments}
    visits = []
    for number, (kind, time) in enumerate((times or {None: 1 / clinic.primary_rate}).items(), 1):
        mean_time, cv = _with_its_second_part(time, clinic)
        visits.append(
            StepRow(name=f"visit {number}", staff=staff, place=place, mean_time=mean_time, cv=cv, only_for=kind)
        )
    before = [step for step in session.further_steps if step.before]
    after = [step for step in session.further_steps if not step.before]
    return [*_further_rows(before, "before", place), *visits, *_further_rows(after, "after", place)]


def _pathway(clinic: Clinic, session: Session, mix: tuple[int, ...]) -> Pathway:
    """Walk-ins are of each type in the proportions of the `mix`."""
    types = [PatientType(name=name, share=part / sum(mix)) for name, part in zip(session.type_names, mix, strict=False)]
    return pathway_of(rows_of(clinic, session), {session.seen_by: clinic.servers, **session.counts}, types, None)


@lru_cache(256)
def session_pathway(
    clinic: Clinic, session: Session, mix: tuple[int, ...], breaks: tuple[tuple[float, float], ...], closes: float
) -> BookedPathway:
    """It is cached so that the same clinic is the same object, by which other caches know it."""
    pathway, lengths = _pathway(clinic, session, mix), np.diff([0, *np.ravel(breaks), closes])
    usual_or_none = np.resize([np.nan, 0], len(lengths))
    counts = {name: usual_or_none[lengths > 0] for name in pathway.resources if name in STAFF}
    lengths = lengths[lengths > 0] if closes else lengths
    return BookedPathway(
        pathway, Demand(lengths=lengths, rates=np.zeros(len(lengths)), counts=counts if breaks else {})
    )
