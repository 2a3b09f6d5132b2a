"""Charts of how a measure depends on the inputs, and of distributions."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...model.results import Result, ResultTable
from ...scenario import Wording
from ..words.amounts import amount, lower
from .drawing import COLOURS, SCALE, Axis, Chart, Spec, band, chart, mark, safe, series

_LEFT_MARGIN, _DIGIT_WIDTH, _DIGITS_THAT_FIT = 64, 7, 4  # the first two are pixels


def _trend(x: Axis, y: Axis, table: ResultTable) -> str:
    first, last = (f"{y.text(table[y.name][end])} at {x.text(table[x.name][end])}" for end in (0, -1))
    return f"from {first} to {last}"


def lines(
    groups: Mapping[str, ResultTable], x_name: str, y_name: str, words: Wording, marks: Mapping[str, Result],
    height: int = 380,
) -> Chart:  # fmt: skip
    """A curve for each named table. Estimates get their 95% interval as a band."""
    x = Axis(x_name, np.concatenate([table[x_name] for table in groups.values()]), words)
    y = Axis(y_name, np.concatenate([table[y_name] + table.margin(y_name) for table in groups.values()]), words)
    traces: list[Spec] = []
    for style, (name, table) in enumerate(groups.items()):
        if y_name in table.half_width:
            values, width = table[y_name], table.margin(y_name)
            label = "" if any("fill" in trace for trace in traces) else "Estimate, 95% interval"
            traces.append(band(x(table[x_name]), y((values - width).clip(0)), y(values + width), label))
        traces.append(series(x, table[x_name], y, table[y_name], safe(name), style))
    for number, (name, row) in enumerate(marks.items()):
        if row[x_name] is not None and y_name in row:
            traces.append(mark(x, row[x_name], y, row[y_name], safe(name)))
            if len(marks) > 1:  # each on its own curve, in that curve's colour
                traces[-1] |= {
                    "showlegend": False,
                    "marker": traces[-1]["marker"] | {"color": COLOURS[number % len(COLOURS)]},
                }
    trends = "; ".join(f"{name} {_trend(x, y, table)}".strip() for name, table in groups.items())
    alt = f"{words[y_name].label} against {lower(words[x_name].label)}: {trends}."
    if len(traces) > 2 or any(groups):
        return chart(traces, x.layout(), y.layout(from_zero=True), alt, height)
    # A legend or automatic margins make the browser lay a chart out twice, which shows as a slider moves.
    traces[-1] |= (
        {"mode": "markers+text", "text": ["Now"], "textposition": "top left"} if traces[-1]["name"] == "Now" else {}
    )
    extra_digits = max(len(f"{y.largest * y.factor:.0f}") - _DIGITS_THAT_FIT, 0)
    margin = {"l": _LEFT_MARGIN + _DIGIT_WIDTH * extra_digits, "r": 14, "t": 20, "b": 56}
    fixed = {"automargin": False}
    return chart(
        traces, x.layout() | fixed, y.layout(from_zero=True) | fixed, alt, height, showlegend=False, margin=margin
    )


def curves(
    table: ResultTable, x: str, y: str, by: str | None, words: Wording, now: Result | None, height: int = 380
) -> Chart:
    """One measure against an input, with a curve for each value of a second input if there is one."""
    groups = {"": table}
    if by:
        groups = {
            f"{words[by].label} {amount(by, value, words, bare=True)}": table.take(table[by] == value)
            for value in pd.unique(table[by])
        }
    return lines(groups, x, y, words, {"Now": now} if now else {}, height)


def surface(table: ResultTable, x: Axis, y: Axis, z: Axis) -> Spec:
    """A heat map's trace. Combinations that are missing stay blank."""
    cells = table.frame().pivot_table(index=y.name, columns=x.name, values=z.name)
    hover = [
        [
            "" if np.isnan(value) else f"{a}, {b}: <b>{z.text(value)}</b>"
            for a, value in zip(x.texts(cells.columns), row, strict=True)
        ]
        for b, row in zip(y.texts(cells.index), cells.to_numpy(), strict=True)
    ]
    values: Any = [[None if np.isnan(value) else value for value in row] for row in z(cells)]
    return {
        "type": "heatmap",
        "x": x(cells.columns),
        "y": y(cells.index),
        "z": values,
        "hovertext": hover,
        "hoverinfo": "text",
        "colorscale": SCALE,
        "colorbar": {"title": {"text": z.title, "side": "right"}, "thickness": 12, "exponentformat": "none"},
    }


def wait_shares(table: pd.DataFrame, columns: Mapping[str, str], words: Wording, q90: float | None = None) -> Chart:
    """The share who wait at most each time, for each named column."""
    x, y = Axis("mean_wait", table["wait"], words, "Wait"), Axis("p_within", [1], words, "Share that wait no longer")
    traces = [
        series(x, table["wait"], y, table[column], name, style) for style, (name, column) in enumerate(columns.items())
    ]
    traces += [mark(x, q90, y, 0.9, "9 in 10")] if q90 else []
    firsts = "; ".join(f"{name} {y.text(table[column].iloc[0])}".strip() for name, column in columns.items())
    return chart(
        traces,
        x.layout(),
        y.layout() | {"range": [0, 102]},
        f"The share of patients within each wait. Starting at once: {firsts}.",
    )
