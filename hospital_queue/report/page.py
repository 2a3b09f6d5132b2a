"""The report as one HTML file that works offline and prints on A4."""

import datetime as dt

import plotly.io as pio
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from ..paper.tables import CITATION
from ..planning.staffing import runners_up
from ..version import __version__
from . import advice, charts_curves, charts_day, day_words, sentences, tables, words
from .dossier import CURVES, Dossier
from .plot import Chart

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


def report_html(dossier: Dossier) -> str:
    scenario, now, choice, day = dossier.scenario, dossier.now, dossier.choice, dossier.day
    unit, curves = scenario.unit, dossier.curves
    return _TEMPLATES.get_template("page.html").render(
        d=dossier,
        words=words,
        say=sentences,
        advice=advice,
        day_words=day_words,
        tables=tables,
        staffing=choice and advice.staffing_advice(scenario, now, choice),
        options=tables.options(runners_up(choice.met, 4), unit) if choice and len(choice.met) else None,
        speeds=advice.speeds_advice(scenario, now, dossier.speeds),
        curves=[]
        if curves is None
        else [
            _figure(charts_curves.curves(curves, "arrival_rate", name, None, unit, now), 228, 250) for name in CURVES
        ],
        day_chart=day and _figure(charts_day.queue(scenario, day), 690, 350),
        plotly=Markup(get_plotlyjs()),
        citation=CITATION,
        version=__version__,
        today=dt.date.today().isoformat(),
    )
