"""The `pathway` and `lab` subcommands."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ...display.documents.sheets import as_csv
from ...display.terminal.command import Command
from ...display.terminal.output import as_json, as_text, paragraphs
from ...display.terminal.scenario_flags import add_file_flags, content, from_file
from ...display.words.amounts import least_likely, number
from ...display.words.data_source import against_the_data
from ...display.words.estimates import UNSETTLED
from ...engine.budget import PATHWAY
from ...engine.pathway import PRECISION, SEED
from ...model.errors import NoAnswer, Refused
from ...model.pathway.results import PathwayResult
from ...model.pathway.targets import CEILINGS_ON_A_TIME, Attained
from ...scenario import HOURS, Service
from ...scenario.files import read_json
from ...scenario.pathway_file import Described, described
from ...scenario.units import tidied
from . import advice, runs, tables, words_day, words_facts, words_pooling
from .panels import day as day_panel
from .panels import flow
from .panels import runs as runs_panel
from .staff_search import doubts, staffed
from .values import Answer
from .wording import standing
from .words import attained_text, verdict
from .words_advice import recommendation

_TIMES = {
    name
    for measure in ("mean_time", "mean_wait", "mean_seen", "overtime", "finish")
    for name in (measure, f"{measure}_half_width")
}


def _in_unit(figures: Any, hours: float) -> Any:
    """Return a mapping or a table with its times in a unit of so many hours."""
    converted = {name: figures[name] / hours for name in figures if name in _TIMES}
    return figures.assign(**converted) if isinstance(figures, pd.DataFrame) else {**figures, **converted}


def _target_figures(one: Attained, hours: float) -> dict[str, Any]:
    per = hours if one.target.measure in CEILINGS_ON_A_TIME else 1
    figures = {"attained": one.value / per, "half_width": one.half_width / per, "standing": standing(one).value}
    return vars(one.target) | {"within": tidied(one.target.within / hours)} | figures


def _figures(result: PathwayResult, hours: float = 1) -> dict[str, Any]:
    parts = {name: _in_unit(getattr(result, name).reset_index(), hours) for name in ("steps", "types", "resources")}
    about = {"patients": result.patients, "settled": result.settled, "exact": result.exact}
    targets = [_target_figures(one, hours) for one in result.attained]
    totals = _in_unit(result.totals.values, hours) | {"half_width": _in_unit(result.half_width, hours)}
    return totals | about | parts | {"targets": targets}


def _with_its_finish(now: Answer) -> PathwayResult | None:
    """An exact day does not give the time at which the last one leaves, so that alone is simulated."""
    result = now.result
    if (
        not (result and result.exact)
        or now.scenario.demand.repeats
        or not (run := advice.simulated(now.scenario).result)
    ):
        return result
    return replace(result, finish=run.finish, half_width=result.half_width | {"finish": run.half_width["finish"]})


def _cards(now: Answer) -> str:
    return "\n".join(f"{quantity.label}: {value} ({note})" for quantity, value, note in tables.cards(now))


def _for_a_scenario(options: Namespace) -> str:
    service, _ = from_file(options.file, options.name, Service)
    if options.precision or options.seed:
        raise Refused("--precision and --seed are not for a scenario file, which always gives the dashboard's figures")
    now, found = advice.answer(service), advice.fix(service)
    said = recommendation(found)
    if options.event_log:
        Path(options.event_log).write_bytes(as_csv(day_panel.dated(advice.event_log(service), service)))
    if not options.json:
        checked = against_the_data(service)
        return paragraphs(
            verdict(now), said.text, checked, _cards(now), as_text(flow.steps_table(now)), words_facts.method(now)
        )
    summary = {"unit": service.command_unit, "verdict": verdict(now), "loads": now.loads}
    figures = _figures(result, HOURS[service.command_unit]) if (result := _with_its_finish(now)) else {}
    advised = {
        "text": said.text,
        "resources": found.then and found.then.scenario.counts,
        "extra_cost": found.extra_cost,
    }
    return as_json(summary | figures | {"advice": advised})


def _total(name: str, result: PathwayResult) -> str:
    value, width = result.totals[name], result.half_width[name]
    if not result.settled:
        return f"{name}: at least {number(least_likely(value, width), 2)}"
    return f"{name}: {number(value, 4)} ± {number(width, 2)}"


def _target(one: Attained) -> str:
    share = f"{one.value:.1%} ± {one.half_width:.1%}" if one.settled else attained_text(one)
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


def _lab_figures(now: Answer) -> dict[str, Any]:
    service = now.scenario
    if now.result is None:
        return {"capacity": service.capacity(now.overloads[0].resource)}
    return {
        "mean_time": now.result.mean_time,
        "half_width": {"mean_time": now.result.half_width["mean_time"]},
        "runs": runs.runs(now if runs.items(now) else advice.simulated(service)) if service.run else None,
        "tests": runs.tests(now) if service.run else None,
        "targets": [_target_figures(one, 1) for one in now.attained],
    }


def lab(options: Namespace) -> str:
    service, _ = from_file(options.file, options.name, Service)
    now, found = advice.answer(service), advice.fix(service)
    said = recommendation(found)
    pooling = words_pooling.pooling_advice(advice.pools(service)).text if service.run and service.run.pools else ""
    if options.json:
        exact = bool(now.result and now.result.exact)
        about = {"unit": service.unit, "period": service.period, "exact": exact, "keeps_up": now.result is not None}
        advised = {"text": said.text, "extra_cost": found.extra_cost}
        return as_json(
            about | _lab_figures(now) | {"verdict": verdict(now), "advice": advised, "pooling": pooling or None}
        )
    deliveries = as_text(runs_panel.deliveries(now)) if now.result and service.demand.deliveries else ""
    overnight = words_day.overnight(now) if now.result else ""
    return paragraphs(verdict(now), said.text, pooling, _cards(now), deliveries, overnight, words_facts.method(now))


PATHWAY_COMMAND = Command("pathway", "A service's steps, and the staff that it needs.", _flags, pathway)
LAB = Command("lab", "A service's runs and deliveries, and what to change.", add_file_flags, lab)
