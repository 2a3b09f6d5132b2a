"""A service, in a report."""

import pandas as pd
from markupsafe import Markup

from ...display.charts.drawing import Chart
from ...display.documents import printable
from ...display.documents.printable import heading, paragraph, together
from ...display.documents.section import Context, Section
from ...display.documents.sheets import Number, Sheet, frame_sheet
from ...display.words.amounts import joined
from ...display.words.data_source import against_the_data
from ...model.pathway.results import PathwayResult
from ...scenario import Service
from ...scenario.service.as_a_clinic import queue_of
from ...scenario.units import to_minutes
from . import (
    advice,
    charts,
    tables,
    week,
    words,
    words_advice,
    words_assumptions,
    words_day,
    words_facts,
    words_pooling,
)
from .panels import day as day_panel
from .panels import flow, places, pools, runs
from .panels import week as week_panel
from .shifts import tables as shift_tables
from .shifts import words as shift_words
from .values import Answer, Swept
from .wording import all_of, capital

_MINUTES, _SHARE, _NUMBER = "#,##0.0", "0.0%", "#,##0.00"
_COLUMNS = {
    "count": ("How many", "0"),
    "share": ("Share of all", _SHARE),
    "visits": ("Visits for each", _NUMBER),
    "mean_time": ("Total time, min", _MINUTES),
    "mean_wait": ("Average wait, min", _MINUTES),
    "mean_seen": ("Being seen, min", _MINUTES),
    "mean_queue": ("Average queue", _NUMBER),
    "p_leave": ("Give up", _SHARE),
    "p_block": ("Turned away", _SHARE),
    "load": ("Busy, as a share of time on duty", _SHARE),
}
_WIDTH = "_half_width"


def _sheet(table: pd.DataFrame, unit: str) -> Sheet:
    """One of a result's tables, with each interval beside its figure."""
    columns: list[list[str | Number]] = [[capital(str(table.index.name)), *table.index]]
    for name in table:
        if (measure := name.removesuffix(_WIDTH)) in _COLUMNS:
            title, style = _COLUMNS[measure]
            values = [to_minutes(value, unit) if style == _MINUTES else value for value in table[name]]
            columns.append(
                [title if name == measure else f"{title}: ± (95%)", *(Number(value, style) for value in values)]
            )
    return list(zip(*columns, strict=True))


def _sheets(result: PathwayResult, unit: str) -> dict[str, Sheet]:
    parts = {"Steps": result.steps, "Types": result.types, "Staff and places": result.resources}
    if result.exact or not result.settled:
        parts = {title: tables.without_intervals(table) for title, table in parts.items()}
    return {title: _sheet(table, unit) for title, table in parts.items()}


def _across_the_page(drawn: Chart, *above: Markup) -> Markup:
    return together(*above, printable.figure(drawn, (printable.ACROSS_THE_PAGE[0], drawn.figure.layout.height)))


def _curves(service: Service) -> Section:
    answers = advice.sweep(service, swept := Swept("demand"))
    drawn = [printable.figure(one, printable.THIRD_OF_THE_PAGE) for one in charts.three_curves(swept, answers, service)]
    block = together(heading("If demand changes"), printable.side_by_side(drawn, "charts"))
    sheet = tables.numbers_sheet(tables.sweep_numbers(swept, answers, service), service)
    return Section([block] if drawn else [], sheets={"Curves": sheet})


def _places(now: Answer) -> Section:
    service, blocks, sheets = now.scenario, [], {}
    if not service.workers and (swept := Swept("count", service.places[0])) in advice.things_to_sweep(service):
        answers = advice.sweep(service, swept)
        title = heading(f"With more or fewer {all_of(service, swept.name)}")
        drawn = charts.sweep(swept, answers, service)
        blocks += [_across_the_page(one, *([title] if one is drawn[0] else [])) for one in drawn]
        sheets["Curves"] = tables.numbers_sheet(tables.sweep_numbers(swept, answers, service), service)
    if (counted := advice.with_its_places(now)).result is None:
        return Section(blocks, sheets=sheets)
    for name in service.places:
        title, said = heading(f"Occupancy of {all_of(service, name)}"), paragraph(places.summary(counted, name))
        blocks.append(_across_the_page(places.how_often(counted, name), title, said))
        blocks += [printable.listing(table)] if len(table := places.by_weekday(counted, name)) else []
    return Section(blocks, sheets=sheets | {"Occupancy": frame_sheet(places.numbers(counted), ["Share of the time"])})


def _pictures(now: Answer) -> Section:
    service, blocks, sheets = now.scenario, [], _sheets(now.result, now.scenario.unit) if now.result else {}
    of_places = _places(now) if service.places else Section()
    if service.has_only_places and service.has_one_wait:
        return Section(of_places.blocks, sheets=sheets | of_places.sheets)
    if queue_of(service):
        curves = _curves(service)
        return Section(curves.blocks, sheets=sheets | curves.sheets)
    if now.result and service.run:
        title = heading("A typical day" if service.period == "day" else "A typical Monday")
        drawn = runs.typical_day(advice.with_its_queue(now), advice.typical_runs(service), 0)
        blocks.append(_across_the_page(drawn, title))
    if now.result and service.demand.deliveries:
        blocks += [paragraph(runs.worst_delivery(now)), printable.listing(runs.deliveries(now))]
        sheets["Deliveries"] = tables.numbers_sheet(runs.delivery_numbers(now).drop(columns="day"), service)
    if len(service.steps) > 1 or service.types or not blocks:
        blocks += map(_across_the_page, [flow.flow(now), *([flow.time_spent(now)] if now.result else [])])
    return Section([*blocks, paragraph(words.places_held(now)), *of_places.blocks], sheets=sheets | of_places.sheets)


def answer(service: Service, _: Context) -> Section:
    now, found = advice.answer(service), words_advice.recommendation(advice.fix(service))
    said, checked, cards, pictures = words.verdict(now), words.checks(now), tables.cards(now), _pictures(now)
    example, method = "This is a made-up example, with example prices." * service.illustrative, words_facts.method(now)
    checked_against = against_the_data(service)
    blocks = [
        paragraph(said, style="lead"),
        paragraph(found.detail, bold=found.headline),
        paragraph("", bold=checked_against),
        paragraph(joined(*found.reasons), style="small"),
        printable.row_of_cards(cards),
        printable.target_checks(checked),
        *pictures.blocks,
        paragraph(method, bold=example, style="small"),
    ]
    summary = [
        ("Verdict", said),
        ("Advice", found.text),
        *([("Against your data", checked_against)] if service.check else []),
        *((quantity.label, f"{value} ({note})") for quantity, value, note in cards),
        *((f"Target: {one.standing.value.lower()}", f"{one.promise} Now: {one.actual}.") for one in checked),
        ("Method", joined(example, method)),
    ]
    return Section(blocks, summary, pictures.sheets)


def plan(service: Service, _: Context) -> Section:
    now, found, nearby = advice.answer(service), advice.options(service), advice.one_more_and_fewer(service)
    blocks = []
    if shown := found.worth_showing:
        blocks.append(printable.listing(shift_tables.options(found), heading("What each change would do")))
    blocks.append(paragraph(joined(shift_words.on_the_spare_shift(found), tables.what_would_not_do(found))))
    if nearby:
        blocks.append(printable.listing(tables.options(now, nearby), heading("One more, or one fewer")))
    sheet = tables.numbers_sheet(tables.option_numbers(now, [*shown, *nearby]), service)
    return Section(blocks, sheets={"Options": sheet})


def _rotas(now: Answer) -> Section:
    service, blocks, each = now.scenario, [], []
    for name in service.on_shifts:
        table, title = shift_tables.rota(service, name), heading(f"The rota for {all_of(service, name)}")
        said = joined(shift_words.handout_note(now, name), shift_words.posts(service, name, "For these shifts"))
        blocks.append(printable.listing(table, title, paragraph(said)))
        each.append(pd.concat({capital(all_of(service, name)): table}, names=["Staff", None]).reset_index("Staff"))
    return Section(blocks, sheets={"Rota": frame_sheet(pd.concat(each).fillna(""))} if each else {})


def _by_the_hour(now: Answer) -> Section:
    service, worst = now.scenario, now.bottleneck
    if not (service.period == "week" or service.has_a_rush or service.on_shifts):
        return Section()
    names = service.on_shifts or ([worst.resource] if worst else [])
    drawn = [week_panel.demand(service)]
    drawn += [one for name in names for one in (week_panel.on_duty(service, name), week_panel.busy(now, name))]
    drawn += [week_panel.in_time(now, target) for target in week.by_the_hour(service)]
    return Section(list(map(_across_the_page, drawn)), sheets={"By the hour": frame_sheet(week_panel.numbers(now))})


def day(service: Service, _: Context) -> Section:
    if not service.has_a_day_to_staff:
        return Section()
    now = advice.with_its_queue(advice.answer(service))
    rotas = _rotas(now)
    if now.result is None or now.result.timeline is None or len(service.demand.lengths) == 1:
        return rotas
    said = paragraph(joined(words_day.worst_stretch(now), words_day.day_sentence(now), words_day.overnight(now)))
    block = together(heading(f"The {service.period}"), said, printable.figure(day_panel.queues(now)))
    timeline, hourly = now.result.timeline.add_prefix("Waiting for: "), _by_the_hour(now)
    timeline.insert(0, "Time", [words_day.clock_at(service, time) for time in timeline.index])
    sheets = {"Day timeline": frame_sheet(timeline)} | hourly.sheets | rotas.sheets
    return Section([block, *hourly.blocks, *rotas.blocks], sheets=sheets)


def pooling(service: Service, _: Context) -> Section:
    if not (service.run and service.run.pools):
        return Section()
    found = advice.pools(service)
    said = words_pooling.pooling_advice(found)
    block = printable.listing(pools.sizes(found), heading("Pooling"), paragraph(said.detail, bold=said.headline))
    return Section([block], [("On pooling", said.text)], {"Pools": tables.numbers_sheet(pools.numbers(found), service)})


def inputs(service: Service, _: Context) -> Section:
    given = pd.DataFrame(words_facts.settings(service).items(), columns=["Input", "Value"])
    assumed = together(heading("Assumptions"), printable.bullets(words_assumptions.assumptions(service)))
    return Section([printable.listing(given, heading("Inputs")), assumed], sheets={"Inputs": frame_sheet(given)})
