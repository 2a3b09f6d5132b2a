"""A diary as keys of a link. docs/formats.md is the specification."""

from dataclasses import replace
from itertools import groupby
from typing import Any

from ..model.diary import MAX_BOOKINGS, Diary
from ..model.errors import Field, Refused
from ..model.inputs import MAX_DURATION, Input, inputs_of
from .definition import Scenario
from .units import from_minutes, to_minutes

_NUMBERS = {"diary_closes" if name == "closes" else name: spec for name, spec in inputs_of(Diary).items()}
KEYS = ("times", *_NUMBERS)
_TIME = Input("", "duration", "", name="times", low=0, high=MAX_DURATION)
_REPEATS = Input("", "count", "", name="times", low=1, high=MAX_BOOKINGS)
OMITTED = "omitted"


def number_text(number: float) -> str:
    """As short as it can be written without loss."""
    return repr(number).removesuffix(".0").replace("e+", "e")


def _time_text(time: float, unit: str) -> str:
    minutes = to_minutes(time, unit)
    return f"{number_text(minutes)}m" if from_minutes(minutes, unit) == time else number_text(time)


def times_text(scenario: Scenario) -> str:
    """Such as 0mx2_10m_20m: two at opening, and then one after 10 and after 20 minutes."""
    slots = [(time, len(list(same))) for time, same in groupby(scenario.diary.times if scenario.diary else ())]
    return "_".join(_time_text(time, scenario.unit) + (f"x{count}" if count > 1 else "") for time, count in slots)


def diary_query(scenario: Scenario, with_times: bool) -> dict[str, str]:
    if scenario.diary is None:
        return {}
    numbers = {key: getattr(scenario.diary, spec.name) for key, spec in _NUMBERS.items()}
    query = {key: number_text(value) for key, value in numbers.items() if value or key == "diary_closes"}
    return query | {"times": times_text(scenario) if with_times else OMITTED}


def _times(text: str, unit: str) -> list[float]:
    if text == OMITTED:
        raise Refused("the diary was too long for a link, so ask the sender for the scenario file")
    times: list[float] = []
    for slot in text.split("_"):
        time, _, count = slot.partition("x")
        value = _TIME.parse(time.removesuffix("m"))
        times += [from_minutes(value, unit) if time.endswith("m") else value] * _REPEATS.parse(count or "1")
        if len(times) > MAX_BOOKINGS:
            break  # the diary will refuse them
    return times


def with_diary_key(scenario: Scenario, key: str, text: str) -> Scenario:
    """`diary_closes` must be read first, and after the unit."""
    if key == "diary_closes":
        return replace(scenario, diary=Diary(times=[0], closes=_NUMBERS[key].parse(text)))
    if scenario.diary is None:
        raise Refused(Field(key), " needs diary_closes")
    value: Any = _times(text, scenario.unit) if key == "times" else _NUMBERS[key].parse(text)
    return replace(scenario, diary=replace(scenario.diary, **{key: value}))
