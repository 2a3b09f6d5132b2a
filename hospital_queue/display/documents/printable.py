"""Pages of HTML that work offline and print on A4, and the blocks that they are made of. All text is escaped."""

from collections.abc import Iterable, Mapping
from typing import Literal

import pandas as pd
import plotly.io as pio
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from ...model.results import Result
from ...scenario import Wording
from ..charts.drawing import Chart
from ..words import amounts
from ..words.direction import in_reading_order
from ..words.standing import Check

THIRD_OF_THE_PAGE, ACROSS_THE_PAGE = (228, 250), (690, 350)  # width and height in pixels
_ROWS_KEPT_TOGETHER = 24
_TEMPLATES = Environment(loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined)


def page(title: str, blocks: Iterable[Markup], with_charts: bool = False) -> str:
    """The whole file. One that has charts carries Plotly inside it."""
    plotly = Markup(get_plotlyjs()) if with_charts else None
    blocks = [Markup(in_reading_order(block)) for block in blocks]
    return _TEMPLATES.get_template("page.html").render(title=title, blocks=blocks, plotly=plotly)


def handout_html(title: str, note: str, rows: pd.DataFrame) -> str:
    """One table, to print and hand out."""
    return page(title, [heading(title, level=1), paragraph(note), table(rows)])


def _each(template: str, items: Iterable[object]) -> Markup:
    return Markup().join(Markup(template).format(item) for item in items)


def heading(text: str, level: int = 2) -> Markup:
    return Markup("<h{0}>{1}</h{0}>").format(level, text)


def paragraph(text: str = "", bold: str = "", style: Literal["", "lead", "small"] = "") -> Markup:
    """The `bold` part comes first. With neither part, there is no paragraph."""
    if bold:
        return Markup('<p class="{}"><b>{}</b> {}</p>').format(style, bold, text)
    return Markup('<p class="{}">{}</p>').format(style, text) if text else Markup()


def link(text: str, address: str) -> Markup:
    return Markup('<p class="small">{0} <a href="{1}">{1}</a></p>').format(text, address)


def bullets(lines: Iterable[str]) -> Markup:
    return Markup("<ul>{}</ul>").format(_each("<li>{}</li>", lines))


def together(*blocks: Markup) -> Markup:
    """Blocks that are printed on one sheet of paper, if they fit."""
    return Markup("<section>{}</section>").format(Markup().join(blocks))


def side_by_side(blocks: Iterable[Markup], style: Literal["row", "charts", "cards"] = "row") -> Markup:
    return Markup('<div class="{}">{}</div>').format(style, Markup().join(blocks))


def table(frame: pd.DataFrame, index: bool = False) -> Markup:
    """With an `index`, the rows have names, and so may the columns, which a user can make very long."""
    corner, row_name = ("<td></td>", '<th scope="row">{}</th>') if index else ("", "")
    head = Markup(corner) + _each("<th>{}</th>", frame.columns)
    rows = (Markup(row_name).format(name) + _each("<td>{}</td>", cells) for name, *cells in frame.itertuples())
    return Markup('<table><thead class="{}"><tr>{}</tr></thead><tbody>{}</tbody></table>').format(
        "named" if index else "", head, _each("<tr>{}</tr>", rows)
    )


def listing(frame: pd.DataFrame, *above: Markup) -> Markup:
    """A table that may be long enough to run over several sheets of paper."""
    blocks = [*above, table(frame)]
    return together(*blocks) if len(frame) <= _ROWS_KEPT_TOGETHER else Markup().join(blocks)


def cards(result: Result, notes: Mapping[str, str], words: Wording) -> Markup:
    return row_of_cards(amounts.cards(result, notes, words))


def row_of_cards(shown: Iterable[amounts.Card]) -> Markup:
    card = Markup("<div>{}<b>{}</b>{}</div>")
    return side_by_side((card.format(quantity.title, value, note) for quantity, value, note in shown), "cards")


def target_checks(checked: Iterable[Check]) -> Markup:
    line = Markup('<p><b class="{}">{}.</b> {}</p>')
    return Markup().join(line.format(one.standing.name.lower(), one.standing.value, one.text) for one in checked)


def figure(chart: Chart, size: tuple[int, int] = ACROSS_THE_PAGE) -> Markup:
    """A fixed size, because a printed page gives a chart no chance to redraw."""
    spec, (width, height) = chart.figure.to_dict(), size
    plain = pio.templates["plotly_white"].to_plotly_json()
    spec["layout"] |= {"template": plain, "width": width, "height": height, "font": {"size": 10}}
    config = {"displayModeBar": False, "responsive": False}
    drawn = pio.to_html(spec, config, include_plotlyjs=False, full_html=False, validate=False)
    return Markup('<div role="img" aria-label="{}">{}</div>').format(chart.alt, Markup(drawn))
