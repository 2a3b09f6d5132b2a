"""The `diary` subcommand."""

import re
from argparse import ArgumentParser, Namespace
from dataclasses import replace

from ...display.terminal.command import Command
from ...display.terminal.output import as_json, as_text, paragraphs, totals_text
from ...display.terminal.scenario_flags import add_scenario_flags, scenario_from
from ...display.words.amounts import joined
from ...display.words.assumptions import without_effect
from ...display.words.estimates import ESTIMATE
from ...display.words.hours import doubt_about_hours
from ...model.diary import DIARY_TOTALS, Diary
from ...model.errors import Field, Refused
from ...model.inputs import MAX_DURATION, Input, inputs_of
from ...model.results import Result
from ...scenario import BookedClinic, OneStep, diaries
from ...scenario.units import MINUTES_A_DAY, clock_text, from_minutes
from . import advice, tables
from .words import diary_sentence, each_types_wait, made_up_times, search_notes


def _time(scenario: OneStep, name: str, text: str) -> float:
    """A number in the time unit, or a clock time."""
    if ":" not in text:
        return Input("", "duration", "", name=name, low=0, high=MAX_DURATION).parse(text)
    return from_minutes((diaries.clock_minutes(text) - diaries.minutes_at(scenario, 0)) % MINUTES_A_DAY, scenario.unit)


def _with_diary(scenario: OneStep, options: Namespace) -> OneStep:
    texts = re.findall(r"[^\s,;]+", " ".join(options.times or []))
    if options.times is not None and scenario.session.appointments:
        raise Refused(Field("times"), " cannot say each booking's type: change the diary in the scenario file")
    if options.opens is not None:
        scenario = scenario.with_day(opens=options.opens)
    elif texts and all(":" in text for text in texts) and scenario.session.is_plain:
        scenario = scenario.with_day(opens=clock_text(min(map(diaries.clock_minutes, texts))))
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


def diary(options: Namespace) -> str:
    scenario = _with_diary(scenario_from(options, takes=OneStep).scenario, options)
    option, notes = advice.option(scenario), without_effect(scenario.as_kind(BookedClinic))
    if ":" in (options.closes or "") and (doubt := doubt_about_hours(*diaries.hours_of(scenario))):
        notes.append(doubt)
    if options.best or options.may_finish_later or options.step is not None or options.finish_by is not None:
        finish_by = None if options.finish_by is None else _time(scenario, "finish_by", options.finish_by)
        found = advice.rebooked(scenario, options.step, finish_by)
        if options.may_finish_later:
            found = advice.with_time_to_spare(found, options.step)
        option, notes = found.best, notes + search_notes(found)
    if options.times is None and (made_up := made_up_times(option.scenario)):
        notes.append(made_up)
    totals = Result(
        values={name: option.result[name] for name in DIARY_TOTALS if name in option.result},
        exact=option.result.exact,
        half_width=option.result.half_width,
    )
    if options.json:
        values = {"exact": totals.exact, **dict.fromkeys(DIARY_TOTALS), **totals.values}
        values |= {"half_width": totals.half_width, "patients": option.patients, "notes": notes}
        return as_json({"unit": scenario.unit, **vars(option.scenario.diary), **values})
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
