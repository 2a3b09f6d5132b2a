"""A laboratory by the clock, in a report."""

import pandas as pd
from markupsafe import Markup

from ...display.documents import printable
from ...display.documents.printable import heading, paragraph, together
from ...display.documents.section import Context, Section
from ...display.documents.sheets import frame_sheet
from ...scenario import TimedLab
from . import advice, charts, tables, words, words_advice
from .values import Answer


def _pictures(now: Answer) -> list[Markup]:
    lab, width = now.scenario, printable.ACROSS_THE_PAGE[0]
    day = charts.typical_day(now, advice.typical_runs(lab), 0)
    drawn = {"A typical day": day} if lab.period == "day" else {"A typical Monday": day, "The week": charts.week(now)}
    return [
        together(heading(title), printable.figure(one, (width, one.figure.layout.height)))
        for title, one in drawn.items()
    ]


def answer(lab: TimedLab, _: Context) -> Section:
    now, found = advice.answer(lab), words_advice.recommendation(advice.fix(lab))
    blocks = [
        paragraph(words.verdict(now), style="lead"),
        paragraph(found.detail, bold=found.headline),
        printable.row_of_cards(tables.cards(now)),
        printable.target_checks(words.checks(now)),
    ]
    sheets = {}
    if now.result:
        blocks += [paragraph(tables.worst_delivery(now)), *_pictures(now), paragraph(words.overnight(now))]
        blocks += [printable.listing(tables.deliveries(now))] if lab.demand.deliveries else []
        sheets["Deliveries"] = frame_sheet(tables.delivery_numbers(now).drop(columns="day"))
    summary = [
        ("Verdict", words.verdict(now)),
        ("Advice", found.text),
        *((quantity.label, f"{value} ({note})") for quantity, value, note in tables.cards(now)),
        ("Method", words.method(now)),
    ]
    return Section([*blocks, paragraph(words.method(now), style="small")], summary, sheets)


def plan(lab: TimedLab, _: Context) -> Section:
    now, tried = advice.answer(lab), advice.options(lab)
    shown = tables.worth_showing(advice.fix(lab), tried)
    table = tables.options(now, shown)
    numbers = pd.DataFrame([tables.numbers(one) for one in (now, *shown)])
    blocks = [printable.listing(table, heading("What each change would do")), paragraph(tables.no_help(now, tried))]
    return Section(
        blocks, sheets={"Options": frame_sheet(pd.concat([table["Change"], numbers, table["Cost"]], axis=1))}
    )


def pooling(lab: TimedLab, _: Context) -> Section:
    if lab.prevalence is None:
        return Section()
    found = advice.pools(lab)
    said = words_advice.pooling_advice(found)
    block = printable.listing(tables.pool_sizes(found), heading("Pooling"), paragraph(said.detail, bold=said.headline))
    return Section([block], [("On pooling", said.text)], {"Pools": frame_sheet(tables.pool_numbers(found))})


def inputs(lab: TimedLab, _: Context) -> Section:
    given = tables.given(lab)
    assumed = together(heading("Assumptions"), printable.bullets(words.assumptions(lab)))
    return Section([printable.listing(given, heading("Inputs")), assumed], sheets={"Inputs": frame_sheet(given)})
