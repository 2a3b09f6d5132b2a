"""The services that Set up can start from. A template chooses the nouns and the first questions, and nothing else."""

from typing import NamedTuple

from .nouns import Nouns
from .resources import BY_THE_DAY, BY_THE_HOUR, BY_THE_OPEN_DAY


class Template(NamedTuple):
    """`step`, `staff` and `place` name its first step. `asks` has those of its details that are in sight at once."""

    description: str
    nouns: Nouns
    step: str
    staff: str
    asks: tuple[str, ...]
    cv: float | None = None  # None is the usual
    carries_over: bool = False
    priced_by: str = BY_THE_HOUR
    has_bookings: bool = False
    place: str = ""
    seats: int | None = None


TEMPLATES = {
    "Walk-in clinic": Template("Patients turn up, for one step or several.", Nouns(), "", "", asks=("seats",)),
    "Booked clinic": Template(
        "Patients have appointments, and some may walk in.", Nouns(), "", "", asks=(), has_bookings=True
    ),
    "Laboratory": Template(
        "Samples are tested in runs, on machines.", Nouns(people="samples", place="lab", gives_results=True),
        "run", "machine", asks=("batch_size",), cv=0, carries_over=True, priced_by=BY_THE_OPEN_DAY,
    ),
    "Phone line": Template(
        "Callers wait for a call handler.", Nouns(people="callers", place="phone line"), "call", "call handler",
        asks=("patience",),
    ),
    "Ward": Template(
        "Patients stay for days, in beds.", Nouns(place="ward", has_stays=True), "stay", "", asks=(),
        priced_by=BY_THE_DAY, place="bed", seats=0,
    ),
}  # fmt: skip
