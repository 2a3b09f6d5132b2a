"""Booked clinics, typed in as a user would."""

from hospital_queue.features.service.editor.booking_edits import give_lists_to
from hospital_queue.features.service.editor.reading import read
from hospital_queue.features.service.editor.starting import new_draft
from hospital_queue.scenario.service.breaks import breaks_in
from hospital_queue.scenario.service.templates import TEMPLATES


def started(hours="08:30 to 12:30", wait=30):
    draft = new_draft(TEMPLATES["Booked clinic"])
    draft.change(draft.week.usual, "hours", hours)
    draft.targets[0].within, draft.targets[1].within = wait / 60, 0.25
    return draft


def gp_surgery(wait=30):
    draft = started(wait=wait)
    (visit,), usual = draft.steps, draft.week.usual
    for row, field, value in (
        (draft.booked_types[0], "booked", 48), (usual, "count", 12), (usual, "way", "flat"),
        (draft.rest, "priority", 1),
        (visit, "mean_time", 11 / 60), (visit.times, draft.rest.id, 10 / 60), (draft.bookings.pattern, "every", 12),
        (draft.bookings.whole, "no_show", 0.05),
    ):  # fmt: skip
        draft.change(row, field, value)
    draft.name_resources(visit, "staff", "Dr A or Dr B or Dr C")
    give_lists_to(draft, draft.resources)
    for row, text in zip(draft.resources, ("10:06 to 10:21", "10:30 to 10:45", "10:54 to 11:09"), strict=True):
        row.breaks = breaks_in(text)
    return read(draft)


GP = gp_surgery()


def physios(new=2, follow_up=4):
    """Two with their own lists, who both stop from 10:30 to 11:00."""
    draft = started("09:00 to 12:00", wait=15)
    step = draft.steps[0]
    draft.name_resources(step, "staff", "physio")
    draft.resources[0].count, draft.resources[0].breaks = 2, breaks_in("10:30 to 11:00")
    first, second = draft.booked_types[0], draft.add_type("follow-up", is_booked=True)
    first.name, first.booked, second.booked = "new", new, follow_up
    step.mean_time = 0.5
    vars(step.times).update({first.id: 40 / 60, second.id: 20 / 60})
    give_lists_to(draft, draft.resources)
    draft.change(draft.bookings.pattern, "every", 30)
    return read(draft)
