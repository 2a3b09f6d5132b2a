"""A diary and the advice on it, in a report."""

from collections.abc import Iterable

import numpy as np
from markupsafe import Markup

from ....display.documents import printable
from ....display.documents.printable import heading, paragraph, together
from ....display.documents.section import Context, Section
from ....display.documents.sheets import Sheet, beside, results_sheet
from ....display.words.amounts import counted, joined, listed
from ....display.words.estimates import estimate_note
from ....model.diary import DIARY_TOTALS
from ....model.results import ResultTable
from ....scenario import OneStep, Service
from ....scenario.diaries import HasADiary, a_day_of, days_to_rebook
from ....scenario.service.nouns import noun
from .. import advice as service_advice
from . import advice, charts, tables
from .columns import bookings
from .values import BookingOptions, DiaryOption
from .words import break_sentence, described, diary_sentence, each_types_wait, made_up_times, pattern_text, search_notes
from .words_advice import booking_advice


def _picture(option: DiaryOption, title: str) -> list[Markup]:
    drawn = charts.diary(option)
    figure = printable.figure(drawn, (printable.ACROSS_THE_PAGE[0], drawn.figure.layout.height))
    return [
        together(heading(title), figure),
        printable.listing(tables.by_column(option), heading(f"{title}: its slots")),
    ]


def _totals(scenario: HasADiary, options: Iterable[DiaryOption]) -> Sheet:
    return results_sheet(ResultTable.of([one.result for one in options]), DIARY_TOTALS, scenario)


def _each_booking(option: DiaryOption) -> Sheet:
    columns = {name: option.patients[name].to_numpy() for name in option.patients if name != "type"}
    waits = ResultTable(values=columns, exact=np.full(len(option.patients), option.result.exact))
    sheet, each = results_sheet(waits, DIARY_TOTALS, option.scenario), bookings(option)
    for title, name in (("Type", "type"), ("List", "list"), ("Booked for", "time")):
        sheet = beside(title, each[name], sheet) if each[name].any() else sheet
    return sheet


def _diaries(found: BookingOptions, recommended: dict[str, DiaryOption], when: str = "") -> Section:
    """Today's diary, the better ones beside it, and then the one to hand out."""
    today, booking, notes = found.today, booking_advice(found), joined(*search_notes(found))
    ways = {"Today": today} | found.suggested | recommended
    given = joined(described(today.scenario), made_up_times(today.scenario))
    details = joined(each_types_wait(today), break_sentence(today))
    on_booking = together(
        paragraph(booking.detail, bold=booking.headline),
        paragraph(notes, style="small"),
        *(paragraph(f"{name}: {pattern_text(way.scenario)}.") for name, way in ways.items()),
        printable.table(tables.diaries(ways), index=True),
    )
    suggested = recommended or ({"The best diary": found.best} if booking.proposed else {})
    blocks = [*_picture(today, f"Today's diary{when}"), paragraph(joined(given, details)), on_booking]
    blocks += [block for title, one in suggested.items() for block in _picture(one, title + when)]
    sheets = {f"Diaries{when}": beside("Diary", ways, _totals(today.scenario, ways.values()))}
    sheets |= {f"Slots, {name.split(',')[0].lower()}{when}": _each_booking(one) for name, one in ways.items()}
    return Section(
        blocks, [(f"Diary{when}", joined(given, details)), (f"On booking{when}", joined(booking.text, notes))], sheets
    )


def section(scenario: OneStep, _: Context) -> Section:
    found = advice.with_the_best_rule(advice.better(scenario))
    said, method, diaries = diary_sentence(found.today), estimate_note(found.today.result), _diaries(found, {})
    cards = printable.cards(found.today.result, tables.cards(scenario), scenario.words)
    blocks = [paragraph(said, style="lead"), paragraph(method), cards, *diaries.blocks]
    return Section(blocks, [("Verdict", said), *diaries.summary, ("Method", method or "Exact")], diaries.sheets)


def _recommended(service: Service, number: int) -> dict[str, DiaryOption]:
    """A diary for other staff says so wherever it is named, so that nobody hands it out for today's."""
    then = service_advice.fix(service).then
    if then is None or then.scenario.days[number].bookings == service.days[number].bookings:
        return {}
    more = [
        counted(count, noun(name)) for name, count in then.scenario.counts.items() if count != service.counts.get(name)
    ]
    return {f"Recommended, with {listed(more)}": advice.option(a_day_of(then.scenario, number))} if more else {}


def of_a_service(service: Service, _: Context) -> Section:
    each = []
    for number in days_to_rebook(service):
        found = advice.with_the_best_rule(advice.better(a_day_of(service, number)))
        weekday = service.days[number].weekday
        each.append(_diaries(found, _recommended(service, number), f" ({weekday[:3]})" if weekday else ""))
    return Section(
        [block for one in each for block in one.blocks],
        [line for one in each for line in one.summary],
        {title: sheet for one in each for title, sheet in one.sheets.items()},
    )
