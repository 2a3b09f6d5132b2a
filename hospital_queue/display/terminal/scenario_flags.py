"""What the command line gives: a scenario, lists of values, and files."""

from argparse import Namespace
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...model.errors import Field, Refused
from ...model.inputs import Input, quoted
from ...model.periods import COLUMNS
from ...model.ranges import MAX_POINTS
from ...records.reading import cells, vocabulary
from ...records.reading.limits import MAX_BYTES
from ...records.reading.table import read_table
from ...scenario import Scenario
from ...scenario.files import read_file
from ...scenario.links import NUMBERS


def content(path: str) -> bytes:
    """Just enough of a file for its reader to see that it is too large."""
    with Path(path).open("rb") as file:
        return file.read(MAX_BYTES + 1)


def _values(spec: Input, texts: list[str]) -> list[Any]:
    values = []
    for text in ",".join(texts).split(","):
        ends = text.split(":")
        if len(ends) == 1:
            values.append(spec.parse(text))
            continue
        low, high = (replace(spec, optional=False).parse(end) for end in ends[:2])
        if low > high:
            raise Refused("a range of ", Field(spec.name), " must run upwards; got ", quoted(text))
        if len(ends) == 2 and spec.kind == "count":
            values += range(low, high + 1)
        elif len(ends) == 3:
            count = Input("", "count", "", name=f"the number of values of {spec.name}", low=2, high=MAX_POINTS).parse(
                ends[2]
            )
            values += [spec.check(float(f"{value:.12g}")) for value in np.linspace(low, high, count)]
        else:
            raise Refused("a range of ", Field(spec.name), " is written from:to:count; got ", quoted(text))
    return values


def _periods(path: str) -> tuple[Any, ...]:
    table = read_table(content(path))
    columns = {vocabulary.words(name).replace(" ", "_"): column for name, column in table.columns.items()}
    if missing := [name for name in COLUMNS if name not in columns]:
        raise Refused(f"{path} has no column named {missing[0]}")
    if table.overfull.any():
        raise Refused(f"row {table.rows[table.overfull][0]} of {path} has more cells than there are column names")
    numbers = {name: cells.numbers(columns[name], table.decimal_comma).tolist() for name in COLUMNS}
    # What is not a number is passed on as its text, so that the message can show it.
    read = [
        [
            text or None if np.isnan(value) else value
            for value, text in zip(numbers[name], columns[name].to_pylist(), strict=True)
        ]
        for name in COLUMNS
    ]
    return tuple(zip(*read, strict=True))


def _most_permissive(key: str, values: list[Any]) -> Any:
    """The value of a list that is likeliest to let a batch fill, to stand in the scenario's own clinic."""
    return min(values) if key == "min_batch" else max(values)


class Request(NamedTuple):
    scenario: Scenario
    kept: list[Scenario]
    axes: dict[str, list[Any]]


def scenario_from(options: Namespace, may_vary: Collection[str] = (), booked: bool = False) -> Request:
    """The scenario with the flags applied, the file's kept scenarios, and the lists given for inputs that may vary.

    A booked clinic is refused unless the command can answer for `booked` ones.
    """
    path, flags = options.file or options.scenario, vars(options)
    scenario, kept = read_file(content(path)) if path else (Scenario(), [])
    if options.name is not None:
        named = {other.name: other for other in kept}
        if options.name not in named:
            raise Refused(f"no kept scenario is named {quoted(options.name)}; there are: {', '.join(named) or 'none'}")
        scenario = named[options.name]
    if scenario.booked and not booked:
        raise Refused("this command is for random arrivals, and the clinic is booked: use the diary command")
    parts: dict[str, dict[str, Any]] = {part: {} for part, _ in NUMBERS.values()}
    axes = {}
    for key, (part, spec) in NUMBERS.items():
        if (text := flags.get(key)) is not None:
            values = _values(spec, text) if isinstance(text, list) else [replace(spec, name=key).parse(text)]
            if len(values) > 1:
                if key not in may_vary:
                    raise Refused(Field(key), " takes one value here")
                axes[key] = values
            parts[part][spec.name] = values[0] if spec.optional else _most_permissive(key, values)
    parts["day"] |= {"shape": flags["shape"], "periods": None} if flags.get("shape") else {}
    parts["day"] |= {"opens": flags["opens"]} if flags.get("opens") is not None else {}
    parts["day"] |= {"periods": _periods(flags["periods"])} if flags.get("periods") else {}
    parts["day"] |= {"shifts": None} if "periods" in parts["day"] else {}
    if flags.get("repeats"):
        parts["day"] |= {"repeats": True, "closes": parts["day"].get("opens", scenario.day.opens)}
    parts["day"] |= {"closes": flags["day_closes"]} if flags.get("day_closes") is not None else {}
    scenario = scenario.with_prices(**parts.pop("costs"))
    changed: dict[str, Any] = {part: replace(getattr(scenario, part), **values) for part, values in parts.items()}
    ordered = scenario.ordered and not flags.get("unordered")
    return Request(replace(scenario, unit=options.unit or scenario.unit, ordered=ordered, **changed), kept, axes)
