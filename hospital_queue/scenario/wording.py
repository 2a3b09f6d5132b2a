"""What a kind of clinic calls each number."""

from dataclasses import dataclass, replace
from functools import lru_cache

from ..model.inputs import Quantity
from .quantities import QUANTITIES
from .units import HOURS, TYPED_IN, TypedUnit

TEST_RATES = ("primary_rate", "secondary_rate")

STEADINESS = {0.0: "Always the same", 0.5: "Steady", 1.0: "Varies a lot"}
NEAR_THAT_TIME = 0.25
CV_IN_WORDS = {
    "primary_cv": STEADINESS,
    "secondary_cv": STEADINESS,
    "patience_cv": {NEAR_THAT_TIME: "Near that time", 1.0: "Some far sooner, some far later"},
}
"""The usual values of each variation, as people would say them."""

_VARIATION = "How much its length varies, as standard deviation ÷ average: 0 is always the same, 1 varies a lot."
_OWN_WORDS = {
    "arrival_rate": ("{people} arriving", "How many {people} come, on average."),
    "primary_rate": ("{first} time", "How long one {first} takes, on average."),
    "secondary_rate": ("{second} time", "How much longer a {second} keeps the {station} busy, on average."),
    "secondary_share": ("Need a {second}", "The share of {first}s after which a {second} is needed."),
    "batch_size": ("{batch} size", "The most {people} in one {batch}. 1 means one at a time."),
    "min_batch": ("Smallest {batch}", "A free {station} starts only when this many {people} are waiting."),
    "window": ("{window}", "Room for waiting {people}. A {person} who finds it all taken is turned away."),
    "servers": ("{stations}", "How many are at work at the same time."),
    "primary_cv": ("{first} time variation", _VARIATION),
    "secondary_cv": ("{second} time variation", _VARIATION),
    "patience": ("Give up after", "How long a waiting {person} stays before being lost, on average."),
    "start_queue": ("Backlog at opening", "{people} already waiting when the day starts."),
    "wait_within": ("Target time", "The wait that most {people} should stay within."),
    "turnaround_within": ("Result target", "The time from arrival to result that most {people} should stay within."),
    "wait_share": ("Share in time", "The share of {people} that must be within the target time."),
    "p_turnaround": ("Result in time", "{people} whose result comes within the target time of their arrival."),
    "group_size": ("{people} that arrive together", "On average. 1 means one by one."),
    "max_hold": ("{batch} timer", "A {batch} starts part-filled once a {person} has waited this long."),
    "max_utilization": ("Max. {stations} busy", "The largest share of time that a {station} may be busy."),
    "mean_wait": ("Average wait", "Time in the queue, over all {people} that are not turned away."),
    "wait_q90": ("9 in 10 wait under", "One {person} in ten waits longer."),
    "p_within": ("Started in time", "{people} that wait at most the target time."),
    "p_block": ("Turned away", "{people} that find no room to wait."),
    "p_leave": ("Give up", "{people} that leave the queue untested."),
    "p_lost": ("Lost", "{people} that are turned away or give up."),
    "p_wait": ("Have to wait", "{people} that do not start at once."),
    "utilization": ("{stations} busy", "The share of time that a {station} is busy."),
    "load": ("Load", "Demand, as a share of the most that the {stations} could handle."),
    "throughput": ("Tested", "{people} tested."),
    "effective_arrival_rate": ("Admitted", "{people} that are not turned away."),
    "mean_time_in_system": ("{time_in_system}", "From arrival to result: waiting plus testing."),
    "mean_time": ("{time_in_system}", "From a {person}'s arrival until the last step ends, on average."),
    "mean_in_system": ("{people} in the {clinic}", "The average number waiting or being tested."),
    "mean_batch": ("Average {batch}", "{people} in a {batch} when it starts."),
    "p_secondary": ("Have a {second}", "The share of {first}s that are followed by a {second}."),
    "tests_per_patient": ("Tests per {person}", "One for each {batch}, plus one for each {person} that is retested."),
    "lost": ("{people} lost", "Turned away, or gave up."),
    "cost_server": ("Cost of one {station}", "What each {station} costs you."),
    "cost_waiting": ("Cost of one {person} waiting", "What it is worth to you to spare one {person} the wait."),
    "cost_lost": ("Cost of a lost {person}", "For each {person} that is turned away or gives up."),
    "cost_test": ("Cost of a test", "For each test: one for a {batch}, plus one for each {person} that is retested."),
    "primary_quickest": ("Quickest possible {first}", ""),
    "primary_premium": ("Extra cost of the quickest {first}", ""),
    "primary_slowest": ("Slowest acceptable {first}", ""),
    "primary_priced_from": ("{first} time at no extra cost", ""),
    "secondary_priced_from": ("{second} time at no extra cost", ""),
    "secondary_quickest": ("Quickest possible {second}", ""),
    "secondary_premium": ("Extra cost of the quickest {second}", ""),
    "secondary_slowest": ("Slowest acceptable {second}", ""),
}
"""The label and help of a number outside the paper's kind. An empty help keeps the usual one."""


@dataclass(frozen=True)
class Noun:
    one: str
    many: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Kind:
    """What a kind of clinic calls things, and which inputs it has in sight."""

    key: str  # stored scenarios refer to it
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
    be_done: str = "are done"  # to follow "patients"
    main_average: str = "mean_wait"  # the one that advice quotes
    use_stations: str = "open {}"  # how to tell somebody to work with this many
    gives_results: bool = False  # as a lab does
    thinks_in_minutes: bool = False  # whatever the time unit is
    in_sight: tuple[str, ...]  # the sidebar's sliders
    technical: bool = False  # for a reader of the paper: it has symbols, rates in place of times, and every input
    keeps_symbols: tuple[str, ...] = ("mean_wait", "mean_queue", "p_block")  # even if it is not technical
    station_hours: str = "station-hours"
    command: str = "solve"  # the subcommand that answers for it


@dataclass(frozen=True)
class Wording:
    """A kind's words, with the time unit that the numbers are in."""

    kind: Kind
    unit: str = "hour"

    def __getitem__(self, name: str) -> Quantity:
        return _quantities(self.kind)[name]

    @property
    def typed_in(self) -> TypedUnit:
        """The unit in which durations are typed."""
        return TypedUnit("min", round(60 * HOURS[self.unit])) if self.kind.thinks_in_minutes else TYPED_IN[self.unit]

    def title(self, name: str) -> str:
        """A number's label, with its symbol if this kind shows it."""
        return self[name].title

    def as_time(self, name: str) -> bool:
        """Whether this is a rate that is shown as the time that one test takes."""
        return not self.kind.technical and name in TEST_RATES

    def counted(self, name: str) -> Noun | None:
        """What a number counts, if anything."""
        kind = self.kind
        return {"patients": kind.people, "places": kind.places, "batches": kind.batches}.get(QUANTITIES[name].unit)

    def filled(self, template: str) -> str:
        """Our own text, with this kind's nouns in its braces, and a capital."""
        return _filled(template, self.kind)


def _filled(template: str, kind: Kind) -> str:
    text = template.format(
        clinic=kind.clinic,
        person=kind.people.one,
        people=kind.people.many,
        station=kind.stations.one,
        stations=kind.stations.many,
        batch=kind.batches.one,
        batches=kind.batches.many,
        first=kind.first_test,
        second=kind.second_test,
        window=kind.window,
        time_in_system=kind.time_in_system,
    )
    return text[:1].upper() + text[1:]


@lru_cache(64)
def _quantities(kind: Kind) -> dict[str, Quantity]:
    if kind.technical:
        return QUANTITIES
    worded = {}
    for name, quantity in QUANTITIES.items():
        label, help = _OWN_WORDS.get(name, (quantity.label, ""))
        worded[name] = replace(
            quantity,
            label=_filled(label, kind),
            help=_filled(help, kind) or quantity.help,
            symbol=quantity.symbol if name in kind.keeps_symbols else "",
        )
    return worded
