"""The report as one HTML file that works offline and prints on A4."""

import datetime as dt

import plotly.io as pio
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from ..display import text_tables as tables
from ..display.charts import curve_charts
from ..display.charts.drawing import Chart
from ..display.documents.printable import TEMPLATES
from ..display.words import amounts, standing
from ..display.words.assumptions import POOLING_ASSUMPTIONS, assumptions, without_effect
from ..features.appointments import charts as appointments_charts
from ..features.appointments import tables as appointments_tables
from ..features.appointments import tables as diary_tables
from ..features.appointments import words as diary_sentences
from ..features.appointments.words import booking_advice, stations_advice
from ..features.day import charts as day_charts
from ..features.day import tables as day_tables
from ..features.day import words as day_sentences
from ..features.paper.words import CITATION
from ..features.staffing import tables as staffing_tables
from ..features.staffing import words as advice
from ..features.staffing.speeds.words import speeds_recommendation
from ..features.staffing.words import staffing_recommendation
from ..features.what_if.comparing import tables as comparing_tables
from ..features.your_data.tables import estimates
from ..features.your_data.words import source_sentence
from ..model.day_result import totals_of
from ..version import __version__
from .contents import BookedContents, ReportContents, gaps

CURVES = ("mean_wait", "mean_queue", "p_block")
_THIRD_OF_THE_PAGE, _ACROSS_THE_PAGE = (228, 250), (690, 350)  # width and height in pixels, on A4


def _figure(chart: Chart, width: int, height: int) -> dict[str, object]:
    """A fixed size, because a printed page gives a chart no chance to redraw."""
    spec = chart.figure.to_dict()
    spec["layout"] |= {
        "template": pio.templates["plotly_white"].to_plotly_json(),
        "width": width,
        "height": height,
        "font": {"size": 10},
    }
    config = {"displayModeBar": False, "responsive": False}
    return {
        "html": Markup(pio.to_html(spec, config, include_plotlyjs=False, full_html=False, validate=False)),
        "alt": chart.alt,
    }


def report_html(contents: ReportContents | BookedContents) -> str:
    """The whole page, with Plotly inside it."""
    scenario = contents.scenario
    name, parts = (
        ("booked_report.html", _booked_parts(contents))
        if isinstance(contents, BookedContents)
        else ("report.html", _parts(contents))
    )
    return TEMPLATES.get_template(name).render(
        **parts,
        contents=contents,
        scenario=scenario,
        words=scenario.words,
        title=f"{scenario.name}: capacity report",
        amounts=amounts,
        say=estimates,
        pooling_assumptions=POOLING_ASSUMPTIONS,
        tables=tables,
        staffing_tables=staffing_tables,
        comparing_tables=comparing_tables,
        source=source_sentence(scenario),
        gaps=gaps(contents),
        assumptions=[*assumptions(scenario), *without_effect(scenario)],
        plotly=Markup(get_plotlyjs()),
        citation=CITATION,
        version=__version__,
        today=dt.date.today().isoformat(),
    )


def _parts(contents: ReportContents) -> dict[str, object]:
    scenario, now, choice, day = contents.scenario, contents.now, contents.choice, contents.day
    words, curves = scenario.words, contents.curves
    demand = [curve_charts.curves(curves, "arrival_rate", name, None, words, now) for name in CURVES] if curves else []
    return {
        "advice": advice,
        "verdict": standing,
        "day_sentences": day_sentences,
        "day_tables": day_tables,
        "rota_chart": day and scenario.day.shifts and _figure(day_charts.rota(scenario, day), *_ACROSS_THE_PAGE),
        "day_totals": day and totals_of(day),
        "staffing": choice and staffing_recommendation(scenario, now, choice),
        "speeds": speeds_recommendation(scenario, now, contents.speeds),
        "curves": [_figure(chart, *_THIRD_OF_THE_PAGE) for chart in demand],
        "day_chart": day and _figure(day_charts.queue(scenario, day), *_ACROSS_THE_PAGE),
    }


def _booked_parts(contents: BookedContents) -> dict[str, object]:
    ways = appointments_tables.ways_to_book(contents.booking)
    return {
        "diary_sentences": diary_sentences,
        "diary_tables": diary_tables,
        "ways": ways,
        "booking": booking_advice(contents.booking),
        "staffing": stations_advice(contents.booking, contents.stations),
        "waits": _figure(appointments_charts.waits_by_time(ways), *_ACROSS_THE_PAGE),
    }
