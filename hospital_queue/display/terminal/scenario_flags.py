"""What the command line gives: a scenario, lists of values, and files."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ...model.errors import Field, Refused
from ...model.inputs import Input, quoted
from ...model.ranges import MAX_POINTS
from ...records.reading.limits import MAX_BYTES
from ...scenario import HOURS, OneStep, PaperClinic, Scenario, Service, Unbooked
from ...scenario.files import read_as_stored
from ...scenario.links import numbers_of
from ...scenario.service.as_a_clinic import as_a_clinic, as_one_queue, queue_of
from ...scenario.stored import opened

S = TypeVar("S", bound=Scenario)
LISTS = "A list is 1,2,5 or a range: 1:8 for whole numbers, or 0.2:1.2:11 for 11 values."
_AS_ONE_QUEUE = "Note: this takes the usual day as one queue, with random arrivals. The advise command follows it all."
_NUMBERS = numbers_of(OneStep)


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


def _most_permissive(key: str, values: list[Any]) -> Any:
    """The value of a list that is likeliest to let a batch fill, to stand in the scenario's own clinic."""
    return min(values) if key == "min_batch" else max(values)


def add_scenario_flags(parser: ArgumentParser, parts: Collection[str], with_lists: bool = False) -> None:
    """A scenario file, and a flag for each number in these parts of it. The clinic's may take lists of values."""
    parser.add_argument("file", nargs="?", help="a scenario file to start from; flags override it")
    parser.add_argument("--scenario", metavar="FILE", help="the same")
    parser.add_argument("--name", help="use this kept scenario of the file, not its current one")
    parser.add_argument("--unit", choices=HOURS, help="what the rates are per (default: hour)")
    for key, (part, spec) in _NUMBERS.items():
        if part in parts:
            parser.add_argument(
                f"--{key.replace('_', '-')}",
                nargs="+" if with_lists and part == "clinic" else None,
                metavar="X",
                help=f"{spec.label}: {''.join(spec.allowed)}".replace("%", "%%"),
            )


def add_file_flags(parser: ArgumentParser, what: str = "a scenario file") -> None:
    """For a command that takes only a file."""
    parser.add_argument("file", help=what)
    parser.add_argument("--name", help="use this kept scenario of the file, not its current one")


def add_estimate_flag(parser: ArgumentParser) -> None:
    parser.add_argument("--estimate", action="store_true", help="simulate what cannot be solved exactly")


def add_unordered_flag(parser: ArgumentParser) -> None:
    parser.add_argument("--unordered", action="store_true", help="let the secondary test be faster than the primary")


class Request(NamedTuple):
    scenario: OneStep
    kept: list[Scenario]
    axes: dict[str, list[Any]]


def chosen_from(path: str | None, name: str | None) -> tuple[Scenario, list[Scenario]]:
    """Return the chosen scenario before it is `opened`, and the file's kept ones after."""
    scenario, kept = read_as_stored(content(path)) if path else (PaperClinic(), [])
    named = {other.name: other for other in kept}
    if name is not None and name not in named:
        raise Refused(f"no kept scenario is named {quoted(name)}; there are: {', '.join(named) or 'none'}")
    return scenario if name is None else named[name], list(map(opened, kept))


def _of_a_kind(scenario: Scenario, takes: type[S]) -> S:
    if not isinstance(scenario, takes):
        raise Refused(
            f"this command is not for a {scenario.kind.label.lower()}: use the {scenario.kind.command} command"
        )
    return scenario


def from_file(path: str | None, name: str | None, takes: type[S]) -> tuple[S, list[Scenario]]:
    """Return the chosen scenario, and the file's kept ones. A kind that the command does not take is refused."""
    scenario, kept = chosen_from(path, name)
    return _of_a_kind(opened(scenario), takes), kept


def _simple_enough(service: Service) -> Service:
    """`fit --output` writes a whole week for a log of one step, and these commands must still take that file."""
    if queue_of(service) or not (service.source and service.has_one_step):
        return service
    print(_AS_ONE_QUEUE, file=sys.stderr)
    return as_one_queue(service)


def scenario_from(options: Namespace, may_vary: Collection[str] = (), takes: type[OneStep] = Unbooked) -> Request:
    """Return the scenario with the flags applied, the kept ones, and the lists given for inputs that may vary.

    A clinic is taken just as it was stored, and a service as the clinic that it is.
    """
    scenario, kept = chosen_from(options.file or options.scenario, options.name)
    if not isinstance(scenario, OneStep) and isinstance(scenario := opened(scenario), Service):
        scenario = as_a_clinic(_simple_enough(scenario)).in_unit(scenario.command_unit)
    return _with_flags(_of_a_kind(scenario, takes), kept, options, may_vary)


def _with_flags(scenario: OneStep, kept: list[Scenario], options: Namespace, may_vary: Collection[str] = ()) -> Request:
    flags = vars(options)
    parts: dict[str, dict[str, Any]] = {part: {} for part, _ in _NUMBERS.values()}
    axes = {}
    for key, (part, spec) in _NUMBERS.items():
        if (text := flags.get(key)) is not None:
            values = _values(spec, text) if isinstance(text, list) else [replace(spec, name=key).parse(text)]
            if len(values) > 1:
                if key not in may_vary:
                    raise Refused(Field(key), " takes one value here")
                axes[key] = values
            parts[part][spec.name] = values[0] if spec.optional else _most_permissive(key, values)
    scenario = scenario.with_prices(**parts.pop("costs"))
    changed: dict[str, Any] = {part: replace(getattr(scenario, part), **values) for part, values in parts.items()}
    ordered = scenario.ordered and not flags.get("unordered")
    return Request(replace(scenario, unit=options.unit or scenario.unit, ordered=ordered, **changed), kept, axes)


def any_scenario_from(options: Namespace) -> tuple[Scenario, list[Scenario]]:
    """Of any kind. The flags describe a clinic of the paper's model, so any other must come without them."""
    scenario, kept = chosen_from(options.file or options.scenario, options.name)
    if isinstance(scenario, OneStep):
        return opened(_with_flags(scenario, kept, options).scenario), kept
    if given := [key for key in (*_NUMBERS, "unit", "unordered", "levers") if vars(options).get(key)]:
        raise Refused(f"--{given[0].replace('_', '-')} is not for a {scenario.kind.label.lower()}")
    return opened(scenario), kept
