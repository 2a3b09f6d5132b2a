"""The `pathway` subcommand."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from ...display.documents.sheets import as_csv
from ...display.terminal.command import Command
from ...display.terminal.output import as_json, as_text, paragraphs
from ...display.terminal.scenario_flags import add_file_flags, content, from_file
from ...display.words.amounts import least_likely, number
from ...display.words.estimates import UNSETTLED
from ...engine.budget import PATHWAY
from ...engine.pathway import PRECISION, SEED
from ...model.errors import NoAnswer, Refused
from ...model.pathway.results import Attained, PathwayResult
from ...scenario import SeveralSteps
from ...scenario.files import read_json
from ...scenario.pathway_file import Described, described
from ..service.advice import answer, fix
from ..service.staff_search import doubts, staffed
from ..service.tables import cards
from ..service.words import share_in_time, standing, verdict
from ..service.words_advice import recommendation
from . import advice, tables, words


def _figures(result: PathwayResult) -> dict[str, Any]:
    parts = {name: getattr(result, name).reset_index() for name in ("steps", "types", "resources")}
    targets = [
        {**vars(one.target), "attained": one.share, "half_width": one.half_width, "standing": standing(one).value}
        for one in result.attained
    ]
    about = {"half_width": result.half_width, "patients": result.patients, "settled": result.settled, "exact": False}
    return {**result.totals.values, **about, **parts, "targets": targets}


def _for_a_scenario(options: Namespace) -> str:
    scenario, _ = from_file(options.file, options.name, SeveralSteps)
    if options.precision or options.seed:
        raise Refused("--precision and --seed are not for a scenario file, which always gives the dashboard's figures")
    now, found = answer(scenario), fix(scenario)
    said = recommendation(found)
    if options.event_log:
        Path(options.event_log).write_bytes(as_csv(tables.dated(advice.event_log(scenario), scenario)))
    if options.json:
        counts = found.then.scenario.pathway.resources if found.then else None
        summary = {"unit": scenario.unit, "verdict": verdict(now), "loads": now.loads}
        figures = _figures(now.result) if now.result else {}
        advised = {"text": said.text, "resources": counts, "extra_cost": found.extra_cost}
        return as_json(summary | figures | {"advice": advised})
    shown = "\n".join(
        f"{quantity.label}: {value} {f'({note})' if note else ''}" for quantity, value, note in cards(now)
    )
    return paragraphs(verdict(now), said.text, shown, as_text(tables.steps(now)), words.method(now))


def _total(name: str, result: PathwayResult) -> str:
    value, width = result.totals[name], result.half_width[name]
    if not result.settled:
        return f"{name}: at least {number(least_likely(value, width), 2)}"
    return f"{name}: {number(value, 4)} ± {number(width, 2)}"


def _target(one: Attained) -> str:
    share = f"{one.share:.1%} ± {one.half_width:.1%}" if one.settled else share_in_time(one)
    return f"{one.target}: {share}, {standing(one).value.lower()}"


def _as_numbers(result: PathwayResult) -> str:
    totals = [*(_total(name, result) for name in result.totals.values), *map(_target, result.attained)]
    parts = map(tables.without_intervals, (result.steps, result.types, result.resources))
    shown = [as_text(table.map(number).reset_index()) for table in parts if len(table)]
    return paragraphs("\n".join(totals), *shown, "" if result.settled else UNSETTLED)


def _for_a_description(given: Described, options: Namespace) -> str:
    """With prices, a pathway that has too few still gets its counts."""
    if options.name or options.event_log:
        raise Refused("--name and --event-log are for a scenario file")
    precision, seed = PRECISION.parse(options.precision or str(PATHWAY.precision)), SEED.parse(options.seed or "0")
    try:
        result = advice.as_described(given, precision, seed)
        figures, text = _figures(result), _as_numbers(result)
    except NoAnswer as error:
        if given.prices is None:
            raise
        figures, text = {"no_answer": str(error)}, f"As it is, {error}."
    if given.prices is not None:
        found = staffed(*given, seed)
        counts = given.pathway.with_counts(found.counts).resources
        figures["cheapest"] = {
            "resources": counts,
            "borderline": found.result.is_borderline,
            "cut_short": found.cut_short,
        }
        cheapest = ", ".join(f"{name} {count}" for name, count in counts.items())
        text = paragraphs(text, f"The cheapest counts that meet the targets: {cheapest}.", *doubts(found))
    return as_json(figures) if options.json else text


def pathway(options: Namespace) -> str:
    data = read_json(content(options.file))
    is_a_description = isinstance(data, dict) and "format" not in data
    return _for_a_description(described(data), options) if is_a_description else _for_a_scenario(options)


def _flags(parser: ArgumentParser) -> None:
    add_file_flags(parser, "a scenario file, or a JSON file of the arguments of solve_pathway")
    parser.add_argument("--event-log", metavar="FILE", help="also write one simulated day of the scenario, as CSV")
    parser.add_argument("--precision", metavar="X", help="of the average wait, for a file of arguments (default: 0.02)")
    parser.add_argument("--seed", metavar="N", help="of the random numbers, for a file of arguments (default: 0)")


PATHWAY_COMMAND = Command("pathway", "Simulate a clinic of several steps, and staff it.", _flags, pathway)
