"""The `diary` subcommand."""

import re
from argparse import Namespace
from dataclasses import replace

from ...display.terminal.output import as_json, as_text
from ...display.terminal.scenario_flags import scenario_from
from ...display.words import amounts
from ...display.words.assumptions import without_effect
from ...display.words.estimates import ESTIMATE
from ...engine.diary import solve_diary
from ...model.diary import DIARY_TOTALS, Diary, diary_totals
from ...model.errors import Field, Refused
from ...model.inputs import MAX_DURATION, Input, inputs_of
from ...scenario import Scenario, diaries
from ...scenario.units import from_minutes
from . import tables
from .rebooking import best_diary
from .values import DiaryOption
from .words import diary_sentence

_DAY = 24 * 60


def _time(scenario: Scenario, name: str, text: str) -> float:
    """A number in the time unit, or a clock time."""
    if ":" not in text:
        return Input("", "duration", "", name=name, low=0, high=MAX_DURATION).parse(text)
    return from_minutes((diaries.clock_minutes(text) - diaries.minutes_at(scenario, 0)) % _DAY, scenario.unit)


def _with_diary(scenario: Scenario, options: Namespace) -> Scenario:
    texts = re.findall(r"[^\s,;]+", " ".join(options.times or []))
    if options.opens is None and texts and all(":" in text for text in texts):
        opens = diaries.clock_text(min(map(diaries.clock_minutes, texts)))
        scenario = replace(scenario, day=replace(scenario.day, opens=opens))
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
    scenario = _with_diary(scenario_from(options, booked=True).scenario, options)
    scenario = replace(scenario, targets=replace(scenario.targets, turnaround_within=None))
    booked, notes = diaries.diary_of(scenario), without_effect(scenario, in_a_diary=True)
    if options.best or options.step is not None or options.finish_by is not None:
        finish_by = None if options.finish_by is None else _time(scenario, "finish_by", options.finish_by)
        booked = best_diary(scenario.clinic, booked, finish_by, options.step)
    found = solve_diary(scenario.clinic, booked, scenario.targets.wait_within)
    if options.json:
        values = {name: getattr(found, name) for name in ("exact", *DIARY_TOTALS, "half_width", "patients")}
        return as_json({"unit": scenario.unit, **vars(booked), **values, "notes": notes})
    totals, words = diary_totals(found), scenario.words
    option = DiaryOption(replace(scenario, diary=booked), totals, found.patients)
    lines = [
        diary_sentence(option),
        "\n".join(
            f"{words[name].label}: {amounts.measured(name, totals, words, interval=True)}" for name in totals.values
        ),
        as_text(tables.slot_list(option)),
    ]
    return "\n\n".join(lines + notes + ([] if found.exact else [ESTIMATE]))
