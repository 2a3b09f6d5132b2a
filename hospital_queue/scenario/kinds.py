"""The kinds of clinic. A kind decides the words, the inputs in sight and the pages offered, and no mathematics."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Noun:
    one: str
    many: str


@dataclass(frozen=True, kw_only=True)
class Kind:
    label: str
    clinic: str = "clinic"
    people: Noun = Noun("patient", "patients")
    stations: Noun = Noun("station", "stations")
    places: Noun = Noun("place", "places")
    batches: Noun = Noun("batch", "batches")
    first_test: str = "primary test"
    second_test: str = "secondary test"
    window: str = "booking window"
    time_in_system: str = "time in the clinic"
    use_stations: str = "open {}"  # how to tell somebody to work with this many
    thinks_in_minutes: bool = False  # whatever the time unit is
    in_sight: tuple[str, ...]  # the sidebar's sliders
    pages_not_offered: tuple[str, ...] = ()


PAPER, WALK_IN, BOOKED, LAB = "paper", "walk_in", "booked", "lab"
PAGES_FOR_RANDOM_ARRIVALS = ("plan", "pooling", "day")
KINDS = {
    PAPER: Kind(
        label="The paper's model",
        in_sight=(
            "arrival_rate",
            "primary_rate",
            "secondary_rate",
            "secondary_share",
            "batch_size",
            "window",
            "servers",
        ),
    ),
    WALK_IN: Kind(
        label="Walk-in clinic",
        stations=Noun("member of staff", "staff"),
        places=Noun("seat", "seats"),
        first_test="test",
        second_test="follow-up",
        window="seats",
        use_stations="have {} on duty",
        thinks_in_minutes=True,
        in_sight=("arrival_rate", "primary_rate", "secondary_share", "secondary_rate", "servers", "window"),
        pages_not_offered=("pooling", "appointments"),
    ),
    BOOKED: Kind(
        label="Booked clinic",
        stations=Noun("clinician", "clinicians"),
        places=Noun("seat", "seats"),
        first_test="visit",
        second_test="follow-up",
        window="seats",
        use_stations="have {} on duty",
        thinks_in_minutes=True,
        in_sight=("primary_rate", "secondary_share", "secondary_rate", "servers"),
        pages_not_offered=PAGES_FOR_RANDOM_ARRIVALS,
    ),
    LAB: Kind(
        label="Laboratory",
        clinic="lab",
        people=Noun("sample", "samples"),
        stations=Noun("machine", "machines"),
        batches=Noun("run", "runs"),
        first_test="run",
        second_test="repeat",
        window="storage",
        time_in_system="time to result",
        use_stations="run {}",
        in_sight=("arrival_rate", "batch_size", "primary_rate", "secondary_share", "servers"),
        pages_not_offered=("appointments",),
    ),
}
"""Stored scenarios refer to these by key."""
