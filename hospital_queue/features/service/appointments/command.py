"""The `diary` subcommand."""

import re
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

from ....display.terminal.command import Command
from ....display.terminal.output import as_json, as_text, paragraphs, totals_text
from ....display.terminal.scenario_flags import add_scenario_flags, any_scenario_from, chosen_from, scenario_from
from ....display.words.amounts import joined
from ....display.words.assumptions import without_effect
from ....display.words.estimates import ESTIMATE
from ....display.words.hours import doubt_about_hours
from ....model.clinic import Clinic
from ....model.diary import DIARY_TOTALS, Diary
from ....model.errors import Field, Refused
from ....model.inputs import MAX_DURATION, Input, inputs_of
from ....model.results import Result
from ....scenario import OneStep, Service, diaries
from ....scenario.clock_times import clock_minutes
from ....scenario.diaries import HasADiary, a_day_of
from ....scenario.released.booked import Booked, booked_as_a_service
from ....scenario.service.bookings import BOOKED
from ....scenario.units import HOURS, MINUTES_A_DAY, clock_text, from_minutes, in_unit, rescaled, tidied
from . import advice, tables
from .values import BookingOptions, DiaryOption
from .words import diary_sentence, each_types_wait, made_up_times, search_notes
from .words_advice import booking_advice


def _time(scenario: HasADiary, name: str, text: str) -> float:
    """A number in the time unit, or a clock time."""
    if ":" not in text:
        return Input("", "duration", "", name=name, low=0, high=MAX_DURATION).parse(text)
    return from_minutes((clock_minutes(text) - diaries.minutes_at(scenario, 0)) % MINUTES_A_DAY, scenario.unit)


def _with_diary(scenario: OneStep, options: Namespace) -> OneStep:
    texts = re.findall(r"[^\s,;]+", " ".join(options.times or []))
    if options.times is not None and scenario.mix:
        raise Refused(Field("times"), " cannot say each booking's type: change the diary in the scenario file")
    if options.opens is not None:
        scenario = scenario.with_day(opens=options.opens)
    elif texts and all(":" in text for text in texts) and isinstance(scenario.diary_model, Clinic):
        scenario = scenario.with_day(opens=clock_text(min(map(clock_minutes, texts))))
    values = dict(vars(scenario.diary)) if scenario.diary else {}
    for name, spec in inputs_of(Diary).items():
        if (text := getattr(options, name)) is not None:
            values[name] = _time(scenario, name, text) if name == "closes" else spec.parse(text)
    if options.times is not None:
        values["times"] = [_time(scenario, "times", text) for text in texts]
    for name in ("times", "closes"):
        if name not in values:
            raise Refused(Field(name), f" is missing: give --{name}, or a scenario file with a diary")
    return replace(scenario, diary=Diary(**values))


def _its_usual_day(service: Service) -> Service:
    if not service.usual.bookings or service.demand.repeats:
        raise Refused("this is for a service that has bookings, and whose day starts empty: use the advise command")
    return a_day_of(service, 0)


def _asked_about(options: Namespace) -> tuple[HasADiary, str, list[str]]:
    """Return it as the pages would open it, with the unit of the command's own times, and any notes."""
    stored, _ = chosen_from(options.file or options.scenario, options.name)
    if isinstance(stored, Service) and stored.has_bookings:
        given = [name for name in ("times", "opens", *inputs_of(Diary)) if getattr(options, name) is not None]
        if given:
            raise Refused(f"--{given[0].replace('_', '-')} is not for a service: change the diary in the scenario file")
        service, _ = any_scenario_from(options)
        assert isinstance(service, Service)
        return _its_usual_day(service), service.command_unit, []
    scenario = _with_diary(scenario_from(options, takes=OneStep).scenario, options)
    notes = without_effect(scenario if isinstance(scenario, Booked) else scenario.as_kind(Booked))
    if ":" in (options.closes or "") and (doubt := doubt_about_hours(*diaries.hours_of(scenario))):
        notes.append(doubt)
    return (isinstance(scenario, Booked) and booked_as_a_service(scenario)) or scenario, scenario.unit, notes


def _rebooked(scenario: HasADiary, unit: str, options: Namespace) -> BookingOptions:
    def own(time: float) -> float:
        return time if unit == scenario.unit else time * HOURS[unit]

    step, finish_by = options.step and own(options.step), None
    if options.finish_by is not None:
        finish_by = _time(scenario, "finish_by", options.finish_by)
        finish_by = finish_by if ":" in options.finish_by else own(finish_by)
    found = advice.rebooked(scenario, step, finish_by)
    return advice.with_time_to_spare(found, step) if options.may_finish_later else found


def _advised(today: HasADiary, suggested: BookingOptions | None) -> dict[str, Any]:
    """Other times cost nothing."""
    if suggested is None:
        return {"text": None, "extra_cost": None}
    is_priced = today.is_priced if isinstance(today, Service) else today.advice_costs.server
    return {"text": booking_advice(suggested).text, "extra_cost": 0.0 if is_priced else None}


def _as_json(option: DiaryOption, totals: Result, unit: str) -> dict[str, Any]:
    scenario, diary, patients = option.scenario, diaries.diary_of(option.scenario), option.patients
    if isinstance(scenario, Service):
        diary = replace(diary, walk_in_rate=tidied(scenario.usual.at_random / (diary.closes or 1)))
    if set(diary.types or ()) == {BOOKED}:  # it is a type only to tell them from walk-ins
        diary, patients = replace(diary, types=None), patients.drop(columns="type")
    diary, totals = rescaled(diary, scenario.unit, unit), in_unit(totals, scenario.unit, unit)
    patients = patients.assign(time=diary.times, mean_wait=patients["mean_wait"] * (HOURS[scenario.unit] / HOURS[unit]))
    values = {"exact": totals.exact, **dict.fromkeys(DIARY_TOTALS), **totals.values}
    return {"unit": unit, **vars(diary), **values, "half_width": totals.half_width, "patients": patients}


def diary(options: Namespace) -> str:
    scenario, unit, notes = _asked_about(options)
    option, found = advice.option(scenario), None
    if options.best or options.may_finish_later or options.step is not None or options.finish_by is not None:
        found = _rebooked(scenario, unit, options)
        option, notes = found.best, notes + search_notes(found)
    if options.times is None and (made_up := made_up_times(option.scenario)):
        notes.append(made_up)
    totals = replace(
        option.result, values={name: option.result[name] for name in DIARY_TOTALS if name in option.result}
    )
    if options.json:
        return as_json(_as_json(option, totals, unit) | {"notes": notes, "advice": _advised(scenario, found)})
    slots, method = as_text(tables.slot_list(option)), "" if totals.exact else ESTIMATE
    said = joined(diary_sentence(option), each_types_wait(option))
    return paragraphs(said, totals_text(totals, scenario.words), slots, *notes, method)


def _flags(parser: ArgumentParser) -> None:
    add_scenario_flags(parser, ("clinic", "targets"))
    parser.add_argument("--times", nargs="*", metavar="T", help="one for each patient: times from opening, or HH:MM")
    parser.add_argument("--opens", metavar="HH:MM", help="default: the first clock time")
    for name, spec in inputs_of(Diary).items():
        parser.add_argument(f"--{name.replace('_', '-')}", metavar="X", help=spec.help)
    parser.add_argument(
        "--best", action="store_true", help="rebook for the least waiting, inside closing time and no later"
    )
    finishing = parser.add_mutually_exclusive_group()
    finishing.add_argument("--finish-by", metavar="T", help="the same, but finishing by this time")
    finishing.add_argument(
        "--may-finish-later",
        action="store_true",
        help="the same, but later if a wait target needs it, as on the page",
    )
    parser.add_argument("--step", type=float, help="the same, with times that are multiples of this")


DIARY = Command("diary", "A booked clinic's waits, or its best times.", _flags, diary)
