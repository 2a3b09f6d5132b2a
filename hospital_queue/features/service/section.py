"""Any service, in a report."""

from collections.abc import Mapping, Sequence

import pandas as pd

from ...display.documents import printable
from ...display.documents.printable import heading, paragraph, together
from ...display.documents.section import Context, Section
from ...display.documents.sheets import frame_sheet
from ...display.words.amounts import Card, joined
from ...scenario import Service
from . import advice, tables, words, words_advice
from .values import AnyAnswer


def answer(now: AnyAnswer, cards: Sequence[Card], pictures: Section, method: str) -> Section:
    """The verdict and the advice, and then the service's own cards, and its own `pictures` with their sheets."""
    said, checked = words.verdict(now), words.checks(now)
    found = words_advice.recommendation(advice.fix(now.scenario))
    example = "This is a made-up example, with example prices." if now.scenario.illustrative else ""
    blocks = [
        paragraph(said, style="lead"),
        paragraph(found.detail, bold=found.headline),
        paragraph(joined(*found.reasons), style="small"),
        printable.row_of_cards(cards),
        printable.target_checks(checked),
        *pictures.blocks,
        paragraph(method, bold=example, style="small"),
    ]
    summary = [
        ("Verdict", said),
        ("Advice", found.text),
        *((quantity.label, f"{value} ({note})") for quantity, value, note in cards),
        *((f"Target: {one.standing.value.lower()}", f"{one.promise} Now: {one.actual}.") for one in checked),
        ("Method", joined(example, method)),
    ]
    return Section(blocks, summary, pictures.sheets)


def plan(service: Service, _: Context) -> Section:
    now, found, nearby = advice.answer(service), advice.options(service), advice.one_more_and_fewer(service)
    blocks = []
    if shown := found.worth_showing:
        blocks.append(printable.listing(tables.options(now, shown), heading("What each change would do")))
    blocks.append(paragraph(tables.what_would_not_do(found)))
    blocks.append(printable.listing(tables.options(now, nearby), heading("One more, or one fewer")))
    return Section(blocks, sheets={"Options": frame_sheet(tables.option_numbers(now, [*shown, *nearby]))})


def inputs(assumptions: Sequence[str], settings: Mapping[str, str]) -> Section:
    given = pd.DataFrame(settings.items(), columns=["Input", "Value"])
    assumed = together(heading("Assumptions"), printable.bullets(assumptions))
    return Section([printable.listing(given, heading("Inputs")), assumed], sheets={"Inputs": frame_sheet(given)})
