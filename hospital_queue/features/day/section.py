"""The day and its rota, in a report."""

from contextlib import suppress

from markupsafe import Markup

from ...display.documents import printable
from ...display.documents.printable import heading, paragraph, together
from ...display.documents.section import Context, Section
from ...display.documents.sheets import Number, Sheet, results_sheet
from ...display.words.amounts import joined
from ...display.words.estimates import ESTIMATE
from ...model.day_result import Day, rows_of, totals_of
from ...model.errors import Refused
from ...scenario import OneStep
from ..performance.advice import priced
from . import advice, charts, tables
from .words import day_sentence, origin, rota_sentence, standing_sentence, steady_only, why_it_differs


def section(scenario: OneStep, _: Context) -> Section:
    """A day that the user did not give is left out."""
    if not scenario.has_its_own_day:
        return Section()
    day = advice.day(scenario)
    remarks = joined(
        "" if day.exact else ESTIMATE,
        origin(scenario),
        why_it_differs(scenario, day, priced(scenario)),
    )
    answer = together(
        heading("The day"),
        paragraph(remarks, bold=day_sentence(scenario, day)),
        printable.cards(totals_of(day), tables.cards(scenario), scenario.words),
        printable.figure(charts.queue(scenario, day)),
    )
    sheets = {"Rota": _rota_sheet(scenario)} if scenario.day.shifts else {}
    for title, frame in (("Day by period", day.periods), ("Day timeline", day.timeline)):
        sheets[title] = results_sheet(rows_of(day, frame), frame.columns, scenario)
    failing = [printable.figure(drawn) for drawn in charts.missed_targets(scenario, day).values()]
    return Section(blocks=[answer, *failing, printable.listing(tables.periods(scenario, day))], sheets=sheets)


def _rota_sheet(scenario: OneStep) -> Sheet:
    """The printed rota, with each shift's hours as a number."""
    rota, hours = tables.shifts(scenario), [Number(one.end - one.start, "0.0#") for one in scenario.day.shifts or ()]
    return [list(rota), *([*row[:-1], length] for row, length in zip(rota.to_numpy(), hours, strict=True))]


def _day_if_possible(scenario: OneStep) -> Day | None:
    """The day's own section gives the reason, if it is refused."""
    with suppress(Refused):
        return advice.day(scenario)
    return None


def rota_in_force(scenario: OneStep) -> Section | None:
    """For the report's opening."""
    if not scenario.day.shifts or not (day := _day_if_possible(scenario)):
        return None
    said, drawn = rota_sentence(scenario, day), printable.figure(charts.rota(scenario, day))
    blocks = [paragraph(said, style="lead"), together(drawn), printable.listing(tables.shifts(scenario))]
    return Section(blocks, summary=[("Rota", said)])


def caveat(scenario: OneStep) -> Markup:
    """To follow a verdict for steady demand, if the user's own day is not steady."""
    day = _day_if_possible(scenario) if steady_only(scenario) else None
    return paragraph(standing_sentence(scenario, day), bold=steady_only(scenario)) if day else Markup()
