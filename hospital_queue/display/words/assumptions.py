"""How the model takes one clinic to work, and what it leaves out."""

from ...model.clinic import DEFAULTS, MAIN_INPUTS, Clinic, on_a_timetable
from ...scenario import OneStep, Unbooked
from ...scenario.even_deliveries import deliveries_a_day
from ...scenario.released.booked import Booked
from .amounts import duration, listed, lower, number, percent

POOLING_ASSUMPTIONS = (
    "Patients are taken to be independent, and a positive sample is found as easily in a large pool as in a small "
    "one (no dilution). If positives cluster, as in households, use the share of pools that you really retest as the "
    "secondary test share instead."
)


def _arrivals(scenario: OneStep) -> str:
    clinic = scenario.clinic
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


def _giving_up(clinic: Clinic, unit: str) -> str:
    if clinic.patience is None:
        return ""
    spread = (
        ": some almost at once, and a few far later"
        if clinic.patience_cv >= 1
        else f", give or take {duration(clinic.patience_cv * clinic.patience, unit)}"
    )
    return f"Those waiting give up after {duration(clinic.patience, unit)} on average{spread}."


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


def _the_work(scenario: OneStep) -> list[str]:
    clinic, unit = scenario.clinic, scenario.unit
    variations = {0.0: "are always the same", 1.0: "vary a lot around their average"}
    has_a_second = clinic.secondary_share or clinic.prevalence is not None
    return [
        _starting(clinic, unit),
        _giving_up(clinic, unit),
        "{first} times " + variations.get(clinic.primary_cv, "vary around their average") + ".",
        "A {second} keeps the same {station} busy, straight after the {first}." if has_a_second else "",
        _other_duties(clinic, unit),
    ]


def _unbooked(scenario: OneStep) -> list[str]:
    return [
        _arrivals(scenario),
        "A {person} that cannot start and finds no room to wait is turned away for good.",
        *_the_work(scenario),
        "Results are long-run averages. A {clinic} that opens empty or has a rush can differ: see The day.",
    ]


def _booked(scenario: OneStep) -> list[str]:
    return [
        "{people} come as the diary says, and each misses their booking independently. Nobody booked is turned "
        "away. A wait counts from the later of booking and arrival.",
        *_the_work(scenario),
        "Results are averages over many days that start empty, with everybody on duty until the last patient leaves.",
    ]


def assumptions(scenario: OneStep) -> list[str]:
    describe = scenario.pick({Unbooked: _unbooked, Booked: _booked})
    return [scenario.words.filled(line) for line in (*describe(scenario), _not_modelled(scenario)) if line]


def _not_modelled(scenario: OneStep) -> str:
    of_batches = ["several pools on one plate", "a single {person} rejoining a later {batch}"]
    missing = of_batches if scenario.clinic.batch_size > 1 or scenario.kind.technical else []
    own = (
        "a {person} who must see one particular {station}"
        if isinstance(scenario, Booked)
        else "a separate room for the {second}"
    )
    return f"Not modelled: {listed([*missing, own, 'urgent {people}'])}."


def without_effect(scenario: OneStep) -> list[str]:
    """A sentence for each input that is set, but that the others make pointless."""
    clinic, words = scenario.clinic, scenario.words
    reasons = {name: "the diary says who arrives when" for name in scenario.replaced_inputs if name not in MAIN_INPUTS}
    if clinic.min_batch == 1:
        reasons["max_hold"] = lower(words.filled("{batches} start without waiting to fill"))
    if clinic.patience is None:
        reasons["patience_cv"] = "nobody gives up"
    if clinic.vacation_speed == 1:
        reasons |= dict.fromkeys(("vacation_time", "vacation_recall"), "work goes on at its full pace meanwhile")
    if clinic.vacation_time is None:
        reasons |= dict.fromkeys(("vacation_speed", "vacation_recall"), "nobody has other duties")
    elif not clinic.vacation_speed:
        reasons["vacation_recall"] = "nobody is seen until they are back"
    return [
        f"“{words[name].label}” has no effect, because {why}."
        for name, why in reasons.items()
        if getattr(clinic, name) != DEFAULTS[name]
    ]
