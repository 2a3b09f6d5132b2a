"""The `plan` subcommand."""

from argparse import ArgumentParser, Namespace

from ...display.terminal.command import Command
from ...display.terminal.output import advice_json, as_json, as_text, paragraphs
from ...display.terminal.scenario_flags import LISTS, add_estimate_flag, add_scenario_flags, scenario_from
from ...display.words.recommending import Advice
from ...display.words.standing import Standing, checks
from ...engine.budget import ESTIMATE, for_library
from ...model.clinic import Points
from ...model.results import ResultTable
from ...scenario import OneStep, Service
from ...scenario.service.as_a_clinic import as_a_clinic, queue_of
from ...scenario.stored import opened
from ..performance.advice import priced
from ..service.advice import fix
from ..service.words_advice import recommendation
from . import advice, screening, tables
from .choosing import nearest_miss, screen
from .words import staffing_recommendation

_OPTIONS_PRINTED = 20


def _dashboards_advice(scenario: OneStep) -> Advice:
    """One that opens as a service is advised on as that, and the advice is put back in its own terms."""
    if not isinstance(service := opened(scenario), Service):
        return staffing_recommendation(scenario, priced(scenario), advice.choice(scenario))
    said = recommendation(fix(service))
    proposed = said.proposed if isinstance(said.proposed, Service) and queue_of(said.proposed) else None
    return said._replace(proposed=proposed and as_a_clinic(proposed).in_unit(scenario.unit))


def plan(options: Namespace) -> str:
    """Given no lists to try, it leads with the dashboard's advice and lists the stations, simulating if need be."""
    scenario, _, axes = scenario_from(options, screening.LEVERS)
    usual = (
        {"servers": [scenario.clinic.servers]}
        if options.servers
        else screening.lever_values(scenario.clinic, advice.STATIONS)
    )
    rows = screening.options(scenario.clinic, axes or usual)
    table = screening.meeting(rows, scenario.costs, scenario.targets, for_library(options.estimate or not axes))
    suggestion = None if axes else _dashboards_advice(scenario)
    if options.json:
        advised = advice_json(suggestion) if suggestion else None
        return as_json({"unit": scenario.unit, "options": table.frame(), "advice": advised})
    listing = _cheapest_first(scenario, table) if len(table) else _nearest_miss(scenario, rows)
    return paragraphs(suggestion.text if suggestion else "", listing)


def _cheapest_first(scenario: OneStep, table: ResultTable) -> str:
    prices = ", with example prices" if scenario.example_prices else ""
    shown = tables.options(table.take(slice(_OPTIONS_PRINTED)), scenario.words)
    return paragraphs(f"{len(table):,} of the options meet the targets. The cheapest first{prices}:", as_text(shown))


def _nearest_miss(scenario: OneStep, rows: Points) -> str:
    nearest = nearest_miss(screen(scenario.clinic, rows, scenario.costs, scenario.targets, ESTIMATE), scenario.targets)
    misses = [f"Missed: {one.promise}" for one in checks(scenario, nearest) if one.standing is Standing.MISSED]
    return paragraphs(
        "No option meets the targets. The nearest:", as_text(tables.options([nearest], scenario.words)), *misses
    )


def _flags(parser: ArgumentParser) -> None:
    add_scenario_flags(parser, ("clinic", "costs", "targets"), with_lists=True)
    add_estimate_flag(parser)


PLAN = Command("plan", f"The cheapest of the listed --servers, --batch-size and --window. {LISTS}", _flags, plan)
