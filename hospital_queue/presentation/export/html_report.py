"""The report as one HTML file that works offline and prints on A4."""

import datetime as dt

import pandas as pd
import plotly.io as pio
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from ...answers.values import BookedContents, ReportContents
from ...model.day_result import totals_of
from ...paper.tables import CITATION
from ...version import __version__
from .. import day_tables, diary_tables, tables
from ..charts import curve_charts, day_charts, diary_charts
from ..charts.drawing import Chart
from ..text import advice, amounts, clinic_sentences, day_sentences, diary_sentences, verdict
from ..text.assumptions import assumptions, without_effect
from ..text.data_sentences import source_sentence
from ..text.refusals import gaps
from ..text.speed_advice import speeds_advice

CURVES = ("mean_wait", "mean_queue", "p_block")
_THIRD_OF_THE_PAGE, _ACROSS_THE_PAGE = (228, 250), (690, 350)  # width and height in pixels, on A4
_TEMPLATES = Environment(loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined)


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


def handout_html(title: str, note: str, rows: pd.DataFrame) -> str:
    """One table, to print and hand out."""
    return _TEMPLATES.get_template("handout.html").render(title=title, note=note, rows=rows, plotly=None)


def report_html(contents: ReportContents | BookedContents) -> str:
    """The whole page, with Plotly inside it."""
    scenario = contents.scenario
    name, parts = (
        ("booked_report.html", _booked_parts(contents))
        if isinstance(contents, BookedContents)
        else ("report.html", _parts(contents))
    )
    return _TEMPLATES.get_template(name).render(
        **parts,
        contents=contents,
        scenario=scenario,
        words=scenario.words,
        title=f"{scenario.name}: capacity report",
        amounts=amounts,
        say=clinic_sentences,
        tables=tables,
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
        "verdict": verdict,
        "day_sentences": day_sentences,
        "day_tables": day_tables,
        "rota_chart": day and scenario.day.shifts and _figure(day_charts.rota(scenario, day), *_ACROSS_THE_PAGE),
        "day_totals": day and totals_of(day),
        "staffing": choice and advice.staffing_advice(scenario, now, choice),
        "speeds": speeds_advice(scenario, now, contents.speeds),
        "curves": [_figure(chart, *_THIRD_OF_THE_PAGE) for chart in demand],
        "day_chart": day and _figure(day_charts.queue(scenario, day), *_ACROSS_THE_PAGE),
    }


def _booked_parts(contents: BookedContents) -> dict[str, object]:
    ways = diary_tables.ways_to_book(contents.booking)
    return {
        "diary_sentences": diary_sentences,
        "diary_tables": diary_tables,
        "ways": ways,
        "booking": diary_sentences.booking_advice(contents.booking),
        "staffing": diary_sentences.stations_advice(contents.booking, contents.stations),
        "waits": _figure(diary_charts.waits_by_time(ways), *_ACROSS_THE_PAGE),
    }
