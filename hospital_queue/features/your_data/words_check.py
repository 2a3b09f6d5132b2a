"""Why a model's waits differ from a file's, as sentences that may hold the user's names."""

from ...display.words.amounts import joined, listed, percent
from ...display.words.data_source import about_a_wait
from ...scenario import Service
from ...scenario.service.nouns import is_equipment
from ..service.wording import all_of
from .values import CAN_BE_CORRECTED, Change, Correction, Examined, Reason

_CAUSES = {
    Reason.IDLE: (
        "The likely cause: for {share} of the time that {people} were waiting for “{step}”, some of the {staff} who "
        "were on had nobody with them. They may have other work, such as notes and calls, or lack a free room."
    ),
    Reason.DELAY: (
        "The likely cause: even with no queue, {people} did not start “{step}” at once. Something that the file does "
        "not show takes time first, such as a walk, or loading a machine."
    ),
    Reason.ANOTHER_SHARE: (
        "The likely cause: your service has the {staff} with {people} {share} of their time, and this file needs "
        "another share. When they are busy, a point or two changes the waits a great deal."
    ),
    Reason.UNEVEN: (
        "The likely cause: demand in the file varies more than chance would make it, and the model has one usual "
        "week. Choose dates that are alike, under “How the file was read”."
    ),
    Reason.GAVE_UP: "The likely cause: some gave up, and in the model nobody does. Say under Set up how soon they do.",
    Reason.BOOKED: (
        "The likely cause: {people} came too steadily to be walking in. If they have appointments, give the column "
        "of booked times, or set up a booked clinic."
    ),
    Reason.MORE_STAFF: (
        "The likely cause: there are more {staff} than were seen at work together. Give their real shifts under Set "
        "up, and then check again here."
    ),
    Reason.UNKNOWN: (
        "The gap is largest at “{step}”, and the file does not show why. Check its columns, and whether the {staff} "
        "differ from one week to the next."
    ),
}


_STOOD_EMPTY = (
    "The likely cause: for {share} of the time that {people} were waiting for “{step}”, some of the {staff} stood "
    "empty. They may need cleaning or setting up between one and the next, or be waiting for staff."
)
_BY_HAND = "No single correction fits the file. Put in what you know under Set up, and then check again here."


def cause(checked: Examined, service: Service) -> str:
    """Return why the model differs, if it does, and what to do if there is no correction."""
    if (found := checked.cause) is None:
        return ""
    lead = service.step(found.step).lead
    text = _STOOD_EMPTY if found.reason is Reason.IDLE and lead and is_equipment(lead) else _CAUSES[found.reason]
    staff, people = all_of(service, lead) if lead else "staff", service.kind.people.many
    said = text.format(step=found.step, share=percent(found.share), staff=staff, people=people)
    return joined(said, _BY_HAND if found.reason in CAN_BE_CORRECTED and not checked.correction else "")


def change(made: Change, service: Service) -> str:
    people, shares = service.kind.people.many, made.with_patients.items()
    said = [f"{all_of(service, name)} are with {people} {percent(share)} of their time" for name, share in shares]
    return listed(said + [f"“{step}” follows a delay of {about_a_wait(hours)}" for step, hours in made.delays.items()])


def on_the_rest(correction: Correction, service: Service) -> str:
    check = correction.on_the_rest
    model, observed = about_a_wait(check.model or 0), about_a_wait(check.observed)
    return (
        f"This passed a test. When it was worked out from half of your dates, it gave {model} for the other half, on "
        f"which {service.kind.people.many} waited {observed}. That is within what chance allows."
    )
