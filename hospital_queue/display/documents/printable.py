"""Pages of HTML that work offline and print on A4."""

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

TEMPLATES = Environment(loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined)


def handout_html(title: str, note: str, rows: pd.DataFrame) -> str:
    """One table, to print and hand out."""
    return TEMPLATES.get_template("handout.html").render(title=title, note=note, rows=rows, plotly=None)
