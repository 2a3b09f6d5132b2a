"""A waiting list, in a report."""

import pandas as pd

from ...display.documents import printable
from ...display.documents.printable import heading, paragraph, together
from ...display.documents.section import Context, Section
from ...display.documents.sheets import frame_sheet
from ...display.words.amounts import joined
from ...scenario import ReferralList
from . import advice, charts, tables, words, words_advice, words_doubts, words_follow_ups, words_past
from .options import options


def answer(scenario: ReferralList, _: Context) -> Section:
    now, found, doubts = advice.answer(scenario), advice.fix(scenario), advice.doubts(scenario)
    said = words_advice.recommendation(found)
    tried, balance = advice.rehearsal(scenario), words_follow_ups.balance(found)
    moves = joined(balance, words_doubts.how_much_it_moves(found, doubts), words.assumed(scenario))
    past = words_past.checked_against_the_past(scenario, tried)
    drawn = {
        "The size of the list": charts.size(now, doubts, tried),
        "The share in time": charts.share(now, doubts),
        "Who is waiting, now and then": charts.who_is_waiting(now),
    }
    if scenario.has_follow_ups:
        drawn |= {"Follow-ups falling due": charts.falling_due(found), "Follow-ups overdue": charts.overdue(found)}
        moves = joined(words_follow_ups.wave(found), moves)
    size = printable.ACROSS_THE_PAGE[0], printable.THIRD_OF_THE_PAGE[1]
    blocks = [
        paragraph(words_past.verdict(now), style="lead"),
        paragraph(past),
        paragraph(joined(said.detail, *said.reasons), bold=said.headline),
        paragraph(moves, style="small"),
        printable.row_of_cards(tables.cards(now)),
        *(together(heading(title), printable.figure(one, size)) for title, one in drawn.items()),
    ]
    summary = [
        ("Verdict", words_past.verdict(now)),
        ("Advice", said.text),
        ("How sure it is", moves),
        ("The list so far", past),
        *((quantity.label, f"{value} ({note})") for quantity, value, note in tables.cards(now)),
    ]
    sheets = {"Weeks": tables.weeks_that_apply(now), "By weeks waited": tables.by_weeks_waited(now)}
    titled = {title: table.rename(columns=tables.HEADINGS) for title, table in sheets.items()}
    return Section(blocks, summary, {title: frame_sheet(table, tables.SHARES) for title, table in titled.items()})


def plan(scenario: ReferralList, _: Context) -> Section:
    scenario = advice.with_its_slots(scenario)
    tried = options(scenario)
    above = heading("Ways to meet the target"), paragraph(words_advice.each_row(tried))
    sheet = frame_sheet(tables.option_numbers(scenario, tried), tables.SHARES)
    return Section([printable.listing(tables.options(scenario, tried), *above)], sheets={"Options": sheet})


def inputs(scenario: ReferralList, _: Context) -> Section:
    given = pd.DataFrame(tables.settings(scenario).items(), columns=["Input", "Value"])
    assumed = printable.bullets([*words.assumptions(scenario), words.METHOD, words_advice.METHOD])
    blocks = [printable.listing(given, heading("Inputs")), together(heading("Assumptions"), assumed)]
    return Section(blocks, sheets={"Inputs": frame_sheet(given)})
