"""A laboratory by the clock, in a report."""

from markupsafe import Markup

from ...display.documents import printable
from ...display.documents.printable import heading, paragraph, together
from ...display.documents.section import Context, Section
from ...display.documents.sheets import frame_sheet
from ...scenario import TimedLab
from ..service import advice as service_advice
from ..service import section as service
from . import advice, charts, tables, words, words_advice
from .values import LabAnswer


def _pictures(now: LabAnswer) -> list[Markup]:
    lab, width = now.scenario, printable.ACROSS_THE_PAGE[0]
    day = charts.typical_day(now, advice.typical_runs(lab), 0)
    drawn = {"A typical day": day} if lab.period == "day" else {"A typical Monday": day, "The week": charts.week(now)}
    return [
        together(heading(title), printable.figure(one, (width, one.figure.layout.height)))
        for title, one in drawn.items()
    ]


def _runs_and_deliveries(now: LabAnswer) -> Section:
    if now.result is None:
        return Section()
    blocks = [paragraph(tables.worst_delivery(now)), *_pictures(now), paragraph(words.overnight(now))]
    blocks += [printable.listing(tables.deliveries(now))] if now.scenario.demand.deliveries else []
    return Section(blocks, sheets={"Deliveries": frame_sheet(tables.delivery_numbers(now).drop(columns="day"))})


def answer(lab: TimedLab, _: Context) -> Section:
    now = service_advice.answer(lab)
    return service.answer(now, tables.cards(now), _runs_and_deliveries(now), words.method(now))


def pooling(lab: TimedLab, _: Context) -> Section:
    if lab.prevalence is None:
        return Section()
    found = advice.pools(lab)
    said = words_advice.pooling_advice(found)
    block = printable.listing(tables.pool_sizes(found), heading("Pooling"), paragraph(said.detail, bold=said.headline))
    return Section([block], [("On pooling", said.text)], {"Pools": frame_sheet(tables.pool_numbers(found))})


def inputs(lab: TimedLab, _: Context) -> Section:
    return service.inputs(words.assumptions(lab), tables.settings(lab))
