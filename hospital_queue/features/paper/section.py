"""What the answers assume, in a report."""

from ...display.documents import printable
from ...display.documents.printable import heading, paragraph, together
from ...display.documents.section import Context, Section
from ...display.words.assumptions import POOLING_ASSUMPTIONS, assumptions, without_effect
from ...scenario import OneStep
from .words import CITATION


def section(scenario: OneStep, _: Context) -> Section:
    lines = [*assumptions(scenario), *without_effect(scenario)]
    if scenario.clinic.prevalence is not None:
        lines.append(POOLING_ASSUMPTIONS)
    credit = paragraph(f"The model extends {CITATION}.", style="small")
    return Section([together(heading("Assumptions"), printable.bullets(lines), credit)])
