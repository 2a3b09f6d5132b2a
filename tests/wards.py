"""Wards, made by the edits that Set up offers."""

from dataclasses import replace

from hospital_queue.features.service.editor import stays
from hospital_queue.features.service.editor.draft import lead, rows_in
from hospital_queue.features.service.editor.reading import read
from hospital_queue.features.service.editor.starting import draft_of, new_draft
from hospital_queue.model.pathway.targets import LOST, TOTAL_WAIT, Target
from hospital_queue.scenario.service.hours import DAY, WEEKEND, WORKING_WEEK
from hospital_queue.scenario.service.templates import TEMPLATES

FEW_SENT_ELSEWHERE = Target(measure=LOST, share=0.05)
FEW_CANCELLED = replace(FEW_SENT_ELSEWHERE, type="planned")
A_BED_IN_FOUR_HOURS = Target(measure=TOTAL_WAIT, within=4, share=0.9)


def ward(admissions=5.2, days=4.6, beds=28, targets=(FEW_SENT_ELSEWHERE,), **stay):
    draft = new_draft(TEMPLATES["Ward"])
    stays.set_average_at_random(draft, admissions)
    vars(draft.steps[0]).update(mean_time=DAY * days, **stay)
    lead(draft.steps[0], "place").count = beds
    return replace(read(draft), targets=targets)


def _surgical_ward():
    """That of the reference."""
    draft = draft_of(ward(3.6, 5, targets=(), cv=1.5, seats=None, turnover=2))
    for weekday in WEEKEND:
        stays.set_at_random(draft, weekday, 2.52)
    stays.start_planning(draft)
    for weekday in WORKING_WEEK:
        stays.set_planned(draft, weekday, 3)
    planned, emergency = draft.steps
    planned.mean_time, planned.cv = 3 * DAY, 0.5
    stays.set_spares(draft, emergency, True)
    rows_in(emergency, "place")[1].count = 2
    return read(draft)


def with_a_second_ward(service, share=0.2, days=12, beds=14):
    draft = draft_of(service)
    stays.add_a_ward(draft)
    vars(draft.steps[-1]).update(share=share, mean_time=DAY * days)
    lead(draft.steps[-1], "place").count = beds
    return read(draft)


def closing_at_weekends(service, beds):
    return service.with_resources(replace(service.resource("bed"), closed_at_weekends=beds))


WARD, SURGICAL_WARD = ward(), _surgical_ward()
WAITING_WARD = ward(seats=None, targets=(A_BED_IN_FOUR_HOURS,))
