"""A scenario as the query of a link. docs/formats.md is the specification.

A value that a link leaves out is the default, so the defaults of each version are fixed; test fixtures hold them.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any
from urllib.parse import urlencode

from ..model.clinic import INPUTS
from ..model.costs import Costs
from ..model.errors import Field, Refused
from ..model.inputs import MAX_DURATION, Input, inputs_of, quoted
from ..model.periods import COLUMNS, START_QUEUE
from ..model.shift_rules import ShiftRules
from ..model.speed_options import SpeedOptions
from ..model.targets import Targets
from . import diary_links
from .definition import Scenario, blank
from .diary_links import OMITTED, number_text
from .files import REQUIRED, VERSION
from .kinds import PAPER

LOCAL_ADDRESS = "http://localhost:8501/"
MAX_DAY_CHARACTERS = 4000  # proxies refuse long addresses
NUMBERS: dict[str, tuple[str, Input]] = {
    **{name: ("clinic", spec) for name, spec in INPUTS.items()},
    **{f"cost_{name}": ("costs", spec) for name, spec in inputs_of(Costs).items()},
    **{name: ("targets", spec) for name, spec in inputs_of(Targets).items()},
    **{name: ("speeds", spec) for name, spec in inputs_of(SpeedOptions).items()},
    "start_queue": ("day", START_QUEUE),
}
"""Each numeric key of a link, which is also its flag: the part of the scenario that it sets, and its description."""

_ORDER = {
    "kind": -1,
    "min_batch": 1,
    "vacation_time": 1,
    "shifts": 1,
    "example_prices": 2,
    **dict.fromkeys(diary_links.KEYS, 2),
    "diary_closes": 1,
}
"""The kind comes first because it sets the defaults. The others depend on keys that come before them."""

_OTHERS_KEYS = ("utm_", "fbclid", "gclid", "embed")


def _rows_text(rows: Iterable[Iterable[float | None]] | None) -> str:
    return "~".join("_".join(number_text(cell) for cell in row if cell is not None) for row in rows or ())


def day_fits(scenario: Scenario) -> bool:
    """Whether a link can hold the day's table and rota."""
    return len(_rows_text(scenario.day.periods)) + len(_rows_text(scenario.day.shifts)) <= MAX_DAY_CHARACTERS


def diary_fits(scenario: Scenario) -> bool:
    return len(diary_links.times_text(scenario)) <= MAX_DAY_CHARACTERS


def to_query(scenario: Scenario) -> dict[str, str]:
    """The main inputs, and whatever else is not at its default."""
    default, query = blank(scenario.kind), {"v": str(VERSION), "unit": scenario.unit}
    query |= {} if scenario.kind == PAPER else {"kind": scenario.kind}
    for key, (part, spec) in NUMBERS.items():
        value = getattr(getattr(scenario, part), spec.name)
        if key in REQUIRED or value != getattr(getattr(default, part), spec.name):
            query[key] = number_text(value)
    query |= {} if scenario.ordered else {"ordered": "false"}
    query |= {"illustrative": "true"} if scenario.illustrative else {}
    if scenario.example_prices != replace(scenario, example_prices=None).example_prices:
        query["example_prices"] = "_".join(scenario.example_prices or ["none"])
    query |= {
        key: getattr(scenario.day, key)
        for key in ("opens", "closes", "shape")
        if getattr(scenario.day, key) != getattr(default.day, key)
    }
    if scenario.day.periods is not None:
        query["periods"] = _rows_text(scenario.day.periods) if day_fits(scenario) else OMITTED
    query |= {"repeats": "true"} if scenario.day.repeats else {}
    query |= {"shifts": _rows_text(scenario.day.shifts)} if scenario.day.shifts and day_fits(scenario) else {}
    if rules := scenario.day.shift_rules:
        query["shift_rules"] = _rows_text([rules.lengths, [rules.break_length, rules.break_after]])
    return query | diary_links.diary_query(scenario, with_times=diary_fits(scenario))


def to_link(scenario: Scenario, address: str) -> str:
    """The address that opens this scenario."""
    return f"{address}?{urlencode(to_query(scenario))}"


def _periods(text: str) -> tuple[Any, ...]:
    if text == OMITTED:
        raise Refused("the day's table was too long for a link, so ask the sender for the scenario file")
    rows = [row.split("_") for row in text.split("~")]
    if any(len(row) != len(COLUMNS) for row in rows):
        raise Refused(Field("periods"), " is damaged or cut short")
    return tuple(tuple(spec.parse(cell) for spec, cell in zip(COLUMNS.values(), row, strict=True)) for row in rows)


def _numbers(name: str, text: str) -> tuple[tuple[float, ...], ...]:
    spec = Input("", "duration", "", name=name, low=0, high=MAX_DURATION)
    return tuple(tuple(map(spec.parse, row.split("_"))) for row in text.split("~"))


def _shift_rules(text: str) -> ShiftRules:
    match _numbers("shift_rules", text):
        case lengths, (break_length, *break_after) if len(break_after) < 2:
            return ShiftRules(lengths=lengths, break_length=break_length, break_after=next(iter(break_after), None))
    raise Refused(Field("shift_rules"), " is damaged or cut short")


def _truth(text: str) -> bool | str:
    return {"true": True, "false": False}.get(text, text)


_DAY_READERS: dict[str, Callable[[str], object]] = {
    **dict.fromkeys(("opens", "closes", "shape"), str),
    "periods": _periods,
    "repeats": _truth,
    "shifts": partial(_numbers, "shifts"),
    "shift_rules": _shift_rules,
}


def from_query(query: Mapping[str, Sequence[str]]) -> tuple[Scenario, list[str]]:
    """The scenario with every good value in the link, and a message for each one that could not be used."""
    scenario, problems = Scenario(), []
    if list(query.get("v", ["1"])) not in [[str(version)] for version in range(1, VERSION + 1)]:
        return scenario, [
            f"its version, {quoted(query['v'][-1])}, is newer than this app or damaged, so none of it was used"
        ]
    for key in sorted(query.keys() - {"v"}, key=lambda key: (_ORDER.get(key, 0), key)):
        try:
            if len(set(query[key])) != 1:
                raise Refused(f"{quoted(key)} is given more than once")
            scenario = _with(scenario, key, query[key][0])
        except Refused as error:
            problems.append(str(error))
    if "diary_closes" in query and "times" not in query:
        problems.append("times is missing: the link may have been cut short")
    if "v" in query:
        problems += [
            f"{key} is missing: the link may have been cut short" for key in ("unit", *REQUIRED) if key not in query
        ]
    return scenario, problems


def _with(scenario: Scenario, key: str, text: str) -> Scenario:
    if key in NUMBERS:
        part, spec = NUMBERS[key]
        value = replace(spec, name=key).parse(text)
        return replace(scenario, example_prices=None, **{part: replace(getattr(scenario, part), **{spec.name: value})})
    if key in diary_links.KEYS:
        return diary_links.with_diary_key(scenario, key, text)
    if key == "kind":
        return blank(text)
    if key == "example_prices":
        return replace(scenario, example_prices=() if text == "none" else tuple(text.split("_")))
    if key == "unit":
        return replace(scenario, unit=text)
    changes: dict[str, Any]
    if key in ("ordered", "illustrative"):
        changes = {key: _truth(text)}
        return replace(scenario, **changes)
    if key in _DAY_READERS:
        changes = {key: _DAY_READERS[key](text)}
        return replace(scenario, day=replace(scenario.day, **changes))
    if not key.startswith(_OTHERS_KEYS):
        raise Refused(f"{quoted(key)} is not a setting")
    return scenario
