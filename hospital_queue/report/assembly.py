"""Every section of a report, gathered once for the printable page and for the workbook."""

import datetime as dt
import io
from typing import NamedTuple

import xlsxwriter

from ..display.documents import printable
from ..display.documents.section import Context, Section
from ..display.documents.sheets import Sheet, write_sheet
from ..display.words.refusals import plain
from ..features.what_if.comparing.naming import name_of
from ..model.errors import Refused
from ..scenario import Scenario
from ..scenario.links import LOCAL_ADDRESS, to_link
from ..version import __version__
from .sections import SECTIONS


class Report(NamedTuple):
    name: str
    link: str
    sections: list[Section]

    @property
    def notes(self) -> list[str]:
        """What is left out, and why."""
        return [note for section in self.sections for note in section.notes]


def gather(scenario: Scenario, context: Context | None = None, address: str = LOCAL_ADDRESS) -> Report:
    """Ask every question. One that is refused is left out, with its reason."""
    sections: list[Section] = []
    context = context or Context()
    for name, write in scenario.pick(SECTIONS).items():
        try:
            sections.append(write(scenario, context))
        except Refused as error:
            if not sections:
                raise
            sections.append(Section(notes=[f"{name} is left out. {plain(error, scenario.words)}"]))
    return Report(name_of(scenario, context.kept), to_link(scenario, address), sections)


def report_html(report: Report) -> str:
    blocks = [
        printable.heading(report.name, level=1),
        printable.paragraph(f"Capacity report, {dt.date.today().isoformat()}", style="small"),
        *(block for section in report.sections for block in section.blocks),
        *map(printable.paragraph, report.notes),
        printable.link(f"Made with hospital-queue {__version__}. Open it in the dashboard:", report.link),
    ]
    return printable.page(f"{report.name}: capacity report", blocks, with_charts=True)


def report_workbook(report: Report) -> bytes:
    """The whole workbook, made in memory."""
    summary: Sheet = [
        ("Scenario", report.name),
        *(row for section in report.sections for row in section.summary),
        *(("Note", note) for note in report.notes),
        ("Version", __version__),
        ("Link", report.link),
    ]
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        write_sheet(book, "Summary", summary)
        for section in report.sections:
            for title, rows in section.sheets.items():
                write_sheet(book, title, rows)
    return file.getvalue()
