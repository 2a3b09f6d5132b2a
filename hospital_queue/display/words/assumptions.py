"""How the model takes one clinic to work, and what it leaves out."""

from ...model.clinic import DEFAULTS, Clinic, on_a_timetable
from ...scenario import Scenario
from ...scenario.kinds import PAPER
from ...scenario.lab_rules import deliveries_a_day
from .amounts import duration, listed, lower, number, percent

POOLING_ASSUMPTIONS = (
    "Patients are taken to be independent, and a positive sample is found as easily in a large pool as in a small "
    "one (no dilution). If positives cluster, as in households, use the share of pools that you really retest as the "
    "secondary test share instead."
)


def _arrivals(scenario: Scenario) -> str:
    clinic = scenario.clinic
    if scenario.booked:
        return (
            "{people} come as the diary says, and each misses their booking independently. Nobody booked is turned "
            "away. A wait counts from the later of booking and arrival."
        )
    if on_a_timetable(clinic):
        count = number(deliveries_a_day(clinic.arrival_rate, clinic.group_size, scenario.unit))
        gap = duration(clinic.group_size / clinic.arrival_rate, scenario.unit)
        size = number(clinic.group_size)
        return f"{{people}} are delivered {count} times a day, every {gap} round the clock: about {size} each time."
    timing = {0.0: "to a timetable", 1.0: "at random"}.get(
        clinic.arrival_cv, f"more {'evenly' if clinic.arrival_cv < 1 else 'unevenly'} than at random"
    )
    company = "one by one" if clinic.group_size == 1 else f"in groups of about {number(clinic.group_size)}"
    return f"{{people}} arrive {company}, {timing}, at a steady average rate."


def _starting(clinic: Clinic, unit: str) -> str:
    if clinic.batch_size == 1:
        return "Each {station} takes one {person} at a time, in order of arrival."
    when = "at once" if clinic.min_batch == 1 else f"once {clinic.min_batch} are waiting"
    if clinic.min_batch > 1 and clinic.max_hold is not None:
        when += f" or one has waited {duration(clinic.max_hold, unit)}"
    return (
        f"A free {{station}} starts {when}, with up to {clinic.batch_size} in order of arrival. Nothing joins a "
        "{batch} that has started, and it takes as long for one as when it is full."
    )


def _other_duties(clinic: Clinic, unit: str) -> str:
    if clinic.vacation_time is None:
        return ""
    time = duration(clinic.vacation_time, unit)
    away = f"When nobody is here the staff do other work, for {time} more after the next arrival on average."
    if not clinic.vacation_speed:
        return f"{away} Nothing starts meanwhile."
    recall = f", and each finished {{batch}} calls them back {percent(clinic.vacation_recall)} of the time"
    pace = f"Meanwhile work goes at {percent(clinic.vacation_speed)} of its pace"
    return f"{away} {pace}{recall if clinic.vacation_recall else ''}."


def assumptions(scenario: Scenario) -> list[str]:
    clinic, unit = scenario.clinic, scenario.unit
    variations = {0.0: "are always the same", 1.0: "vary a lot around their average"}
    lines = [
        _arrivals(scenario),
        _starting(clinic, unit),
        "A {person} that cannot start and finds no room to wait is turned away for good." * (not scenario.booked),
        f"Those waiting give up after {duration(clinic.patience, unit)} on average." if clinic.patience else "",
        "{first} times " + variations.get(clinic.primary_cv, "vary around their average") + ".",
        "A {second} keeps the same {station} busy, straight after the {first}."
        * bool(clinic.secondary_share or clinic.prevalence is not None),
        _other_duties(clinic, unit),
        "Results are averages over many days that start empty, with all the {stations} on duty throughout."
        if scenario.booked
        else "Results are long-run averages. A {clinic} that opens empty or has a rush can differ: see The day.",
        _not_modelled(scenario),
    ]
    return [scenario.words.filled(line) for line in lines if line]


def _not_modelled(scenario: Scenario) -> str:
    of_batches = ["several pools on one plate", "a single {person} rejoining a later {batch}"]
    missing = [*of_batches * (scenario.clinic.batch_size > 1 or scenario.kind == PAPER)]
    return f"Not modelled: {listed([*missing, 'a separate room for the {second}', 'urgent {people}'])}."


def without_effect(scenario: Scenario, in_a_diary: bool = False) -> list[str]:
    """A sentence for each input that is set, but that the others make pointless."""
    clinic, words = scenario.clinic, scenario.words
    no_duties = "nobody has other duties" * (clinic.vacation_time is None)
    booked = "the diary says who arrives when" * (scenario.booked or in_a_diary)
    reasons = {
        "max_hold": words.filled("{batches} start without waiting to fill") * (clinic.min_batch == 1),
        "vacation_time": "work goes on at its full pace meanwhile" * (clinic.vacation_speed == 1),
        "vacation_speed": no_duties,
        "vacation_recall": no_duties or "nothing can finish meanwhile" * (not clinic.vacation_speed),
        "group_size": booked,
        "arrival_cv": booked,
    }
    return [
        f"“{words[name].label}” has no effect, because {lower(why)}."
        for name, why in reasons.items()
        if why and getattr(clinic, name) != DEFAULTS[name]
    ]
