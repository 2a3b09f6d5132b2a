"""Charts of how a measure depends on the inputs, and of distributions."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...model.results import Result, ResultTable
from ...scenario import Wording
from ..words.amounts import amount, lower
from .drawing import COLOURS, SCALE, Axis, Chart, Spec, band, chart, mark, safe, series

_LEFT_MARGIN, _DIGIT_WIDTH, _DIGITS_THAT_FIT = 64, 7, 4  # the first two are pixels
_HEIGHT, _COMPACT_HEIGHT = 380, 260
_NOW, _BEST = "Now", "Best rates"


class Curve(NamedTuple):
    """A clinic's measures over a range of one input, and at its own value of that input."""

    table: ResultTable
    point: Result


def _trend(x: Axis, y: Axis, table: ResultTable) -> str:
    first, last = (f"{y.text(table[y.name][end])} at {x.text(table[x.name][end])}" for end in (0, -1))
    return f"from {first} to {last}"


def _described(groups: Mapping[str, ResultTable], x: Axis, y: Axis) -> str:
    trends = "; ".join(f"{name} {_trend(x, y, table)}".strip() for name, table in groups.items())
    return f"{y.words[y.name].label} against {lower(x.words[x.name].label)}: {trends}."


def _axes(groups: Mapping[str, ResultTable], x_name: str, y_name: str, words: Wording) -> tuple[Axis, Axis]:
    x = Axis(x_name, np.concatenate([table[x_name] for table in groups.values()]), words)
    y = Axis(y_name, np.concatenate([table[y_name] + table.margin(y_name) for table in groups.values()]), words)
    return x, y


def _traces(groups: Mapping[str, ResultTable], x: Axis, y: Axis) -> list[Spec]:
    """Estimates get their 95% interval as a band."""
    traces: list[Spec] = []
    for style, (name, table) in enumerate(groups.items()):
        if y.name in table.half_width:
            values, width = table[y.name], table.margin(y.name)
            label = "" if any("fill" in trace for trace in traces) else "Estimate, 95% interval"
            traces.append(band(x(table[x.name]), y((values - width).clip(0)), y(values + width), label))
        traces.append(series(x, table[x.name], y, table[y.name], safe(name), style))
    return traces


def _coloured(spot: Spec, style: int) -> Spec:
    """A mark in the colour of its curve."""
    return spot | {"showlegend": False, "marker": spot["marker"] | {"color": COLOURS[style % len(COLOURS)]}}


def _labelled(trace: Spec, name: str) -> Spec:
    """With a name at its last point."""
    text = [*[""] * (len(trace["x"]) - 1), name]
    return trace | {"mode": f"{trace['mode']}+text", "text": text, "textposition": "top left"}


def lines(
    groups: Mapping[str, ResultTable], x_name: str, y_name: str, words: Wording, marks: Mapping[str, Result]
) -> Chart:
    """A curve for each named table."""
    x, y = _axes(groups, x_name, y_name, words)
    traces = _traces(groups, x, y)
    for number, (name, row) in enumerate(marks.items()):
        if row[x_name] is not None and y_name in row:
            spot = mark(x, row[x_name], y, row[y_name], safe(name))
            traces.append(_coloured(spot, number) if len(marks) > 1 else spot)
    return chart(traces, x.layout(), y.layout(from_zero=True), _described(groups, x, y), _HEIGHT)


def compact_curves(now: Curve, best: Curve | None, x_name: str, y_name: str, words: Wording) -> Chart:
    """The clinic's curve, and perhaps the best one's. They are named where they are drawn.

    A legend or automatic margins make the browser lay a chart out twice, which shows as a slider moves.
    """
    groups = {_NOW: now.table, _BEST: best.table} if best else {"": now.table}
    x, y = _axes(groups, x_name, y_name, words)
    traces = _traces(groups, x, y)
    if best:
        traces[-1] = _labelled(traces[-1], _BEST)
    if now.point[x_name] is not None and y_name in now.point:
        if best:
            traces.append(_coloured(mark(x, best.point[x_name], y, best.point[y_name], _BEST, best=True), 1))
        traces.append(_coloured(_labelled(mark(x, now.point[x_name], y, now.point[y_name], _NOW), _NOW), 0))
    extra_digits = max(len(f"{y.largest * y.factor:.0f}") - _DIGITS_THAT_FIT, 0)
    margin = {"l": _LEFT_MARGIN + _DIGIT_WIDTH * extra_digits, "r": 14, "t": 16, "b": 50}
    fixed = {"automargin": False}
    return chart(
        traces, x.layout() | fixed, y.layout(from_zero=True) | fixed, _described(groups, x, y), _COMPACT_HEIGHT,
        showlegend=False, margin=margin,
    )  # fmt: skip


def curves(table: ResultTable, x: str, y: str, by: str | None, words: Wording, now: Result | None) -> Chart:
    """One measure against an input, with a curve for each value of a second input if there is one."""
    groups = {"": table}
    if by:
        groups = {
            f"{words[by].label} {amount(by, value, words, bare=True)}": table.take(table[by] == value)
            for value in pd.unique(table[by])
        }
    return lines(groups, x, y, words, {"Now": now} if now else {})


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
