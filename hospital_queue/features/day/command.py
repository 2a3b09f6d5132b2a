"""The `day` and `rota` subcommands."""

from argparse import Namespace

from ...display.terminal.output import as_json, as_text
from ...display.terminal.scenario_flags import scenario_from
from ...display.words import amounts
from ...display.words.estimates import ESTIMATE
from ...engine.budget import DAY
from ...model.day_result import TOTALS, totals_of
from ...model.errors import Field, Refused
from ...model.inputs import MAX_DURATION, MIN_RATE, Input
from ...scenario import HOURS, Scenario
from . import advice, rotas, tables
from .words import day_sentence, roster_sentence, rota_sentence

_LENGTH = Input("", "duration", "", name="lengths", low=MIN_RATE, high=MAX_DURATION)


def _scenario(options: Namespace) -> Scenario:
    scenario = scenario_from(options).scenario
    if scenario.day.periods is not None and (options.servers or options.arrival_rate):
        raise Refused(
            "the day's periods set ", Field("servers"), " and ", Field("arrival_rate"),
            ": edit them, or give --shape to make new ones",
        )  # fmt: skip
    return scenario


def day(options: Namespace) -> str:
    scenario = _scenario(options)
    suggested = advice.roster(scenario) if options.roster else None
    result, words = suggested.day if suggested else advice.day(scenario, DAY), scenario.words
    if options.json:
        values = {name: getattr(result, name) for name in (*TOTALS, "half_width", "periods", "timeline")}
        return as_json({"unit": scenario.unit, "exact": (suggested or result).exact} | values)
    totals = totals_of(result)
    lines = [
        day_sentence(scenario, result),
        "\n".join(
            f"{words[name].label}: {amounts.measured(name, totals, words, interval=True)}" for name in totals.values
        ),
        as_text(tables.periods(scenario, result)),
    ]
    if suggested:
        lines.append(roster_sentence(scenario, suggested))
    elif not result.exact:
        lines.append(ESTIMATE)
    return "\n\n".join(lines)


def rota(options: Namespace) -> str:
    """A rule that is not given is the scenario's; but lengths given alone come with no break."""
    scenario = _scenario(options)
    rules, hours = scenario.shift_rules, HOURS[scenario.unit]
    lengths = [_LENGTH.parse(text) for text in ",".join(options.lengths).split(",")] if options.lengths else None
    usual_break = None if lengths or rules.break_after is None else rules.break_after / hours
    break_length = rules.break_length / hours if options.break_length is None else options.break_length
    found = rotas.rota(
        scenario.clinic,
        scenario.periods(),
        scenario.targets,
        lengths or [length / hours for length in rules.lengths],
        usual_break if options.break_after is None else options.break_after,
        break_length,
        scenario.day.repeats,
        start_queue=scenario.day.start_queue,
    )
    if options.json:
        values = {name: getattr(found, name) for name in ("exact", "paid_time", "borderline", "shifts")}
        return as_json({"unit": scenario.unit, **values, "periods": found.day.periods, "overtime": found.day.overtime})
    staffed = advice.with_rota(scenario, found, break_length)
    lines = [
        rota_sentence(staffed, found.day),
        as_text(tables.shifts(staffed)),
        as_text(tables.periods(staffed, found.day)),
    ]
    return "\n\n".join(lines + ([] if found.exact else [ESTIMATE]))
