"""The report as one HTML file that works offline and prints on A4."""

import datetime as dt

import plotly.io as pio
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from ...answers.values import ReportContents
from ...model.day_result import totals_of
from ...paper.tables import CITATION
from ...version import __version__
from .. import tables
from ..charts import curve_charts, day_charts
from ..charts.drawing import Chart
from ..text import advice, amounts, clinic_sentences, day_sentences, verdict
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


def report_html(contents: ReportContents) -> str:
    """The whole page, with Plotly inside it."""
    scenario, now, choice, day = contents.scenario, contents.now, contents.choice, contents.day
    words, curves = scenario.words, contents.curves
    demand = [curve_charts.curves(curves, "arrival_rate", name, None, words, now) for name in CURVES] if curves else []
    return _TEMPLATES.get_template("report.html").render(
        contents=contents,
        amounts=amounts,
        say=clinic_sentences,
        advice=advice,
        verdict=verdict,
        day_sentences=day_sentences,
        tables=tables,
        source=source_sentence(scenario),
        day_totals=day and totals_of(day),
        gaps=gaps(contents),
        staffing=choice and advice.staffing_advice(scenario, now, choice),
        speeds=speeds_advice(scenario, now, contents.speeds),
        curves=[_figure(chart, *_THIRD_OF_THE_PAGE) for chart in demand],
        day_chart=day and _figure(day_charts.queue(scenario, day), *_ACROSS_THE_PAGE),
        plotly=Markup(get_plotlyjs()),
        citation=CITATION,
        version=__version__,
        today=dt.date.today().isoformat(),
    )
