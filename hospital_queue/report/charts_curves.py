"""Charts of how a measure depends on the inputs, and of distributions."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..planning.evaluate import Row
from .plot import BLUE, COLOURS, SCALE, Axis, Chart, Spec, band, chart, mark, safe, series, titled
from .words import QUANTITIES, amount, lower, share


def _trend(x: Axis, y: Axis, table: pd.DataFrame) -> str:
    xs, ys = (axis.texts(table[axis.name].to_numpy()[[0, -1]]) for axis in (x, y))
    return f"from {ys[0]} at {xs[0]} to {ys[1]} at {xs[1]}"


def lines(
    groups: Mapping[str, pd.DataFrame], x_name: str, y_name: str, unit: str, marks: Mapping[str, Row], height: int = 380
) -> Chart:
    """A curve for each named table. Estimates get their 95% interval as a band."""
    every = pd.concat(groups.values()) if len(groups) > 1 else next(iter(groups.values()))
    highest = every[y_name] + np.nan_to_num(every.get(f"{y_name}_half_width", 0))
    x, y = Axis(x_name, every[x_name], unit), Axis(y_name, highest, unit)
    traces: list[Spec] = []
    for style, (name, table) in enumerate(groups.items()):
        if f"{y_name}_half_width" in table:
            values, width = table[y_name], table[f"{y_name}_half_width"].fillna(0)
            label = "" if any("fill" in trace for trace in traces) else "Estimate, 95% interval"
            traces.append(band(x(table[x_name]), y((values - width).clip(0)), y(values + width), label))
        traces.append(series(x, table[x_name], y, table[y_name], safe(name), style))
    for number, (name, row) in enumerate(marks.items()):
        if row.get(x_name) is not None and y_name in row:
            traces.append(mark(x, row[x_name], y, row[y_name], safe(name)))
            if len(marks) > 1:  # each on its own curve, in that curve's colour
                traces[-1] |= {"showlegend": False, "marker": traces[-1]["marker"] | {"color": COLOURS[number % 6]}}
    trends = "; ".join(f"{name} {_trend(x, y, table)}".strip() for name, table in groups.items())
    alt = f"{QUANTITIES[y_name].label} against {lower(QUANTITIES[x_name].label)}: {trends}."
    if len(traces) > 2 or any(groups):
        return chart(traces, x.layout(), y.layout(from_zero=True), alt, height)
    # A legend or automatic margins make the browser lay a chart out twice, which shows as a slider moves.
    traces[-1] |= (
        {"mode": "markers+text", "text": ["Now"], "textposition": "top left"} if traces[-1]["name"] == "Now" else {}
    )
    margin = {"l": 64 + 7 * max(len(f"{y.largest * y.factor:.0f}") - 4, 0), "r": 14, "t": 20, "b": 56}
    fixed = {"automargin": False}
    return chart(
        traces, x.layout() | fixed, y.layout(from_zero=True) | fixed, alt, height, showlegend=False, margin=margin
    )


def curves(table: pd.DataFrame, x: str, y: str, by: str | None, unit: str, now: Row | None, height: int = 380) -> Chart:
    groups = {"": table}
    if by:
        values = {value: re.sub(" (patient|place)s?$", "", amount(by, value, unit)) for value in table[by].unique()}
        groups = {f"{QUANTITIES[by].label} {text}": table[table[by] == value] for value, text in values.items()}
    return lines(groups, x, y, unit, {"Now": now} if now else {}, height)


def surface(table: pd.DataFrame, x: Axis, y: Axis, z: Axis) -> Spec:
    """A heat map's trace. Combinations that are missing stay blank."""
    cells = table.pivot_table(index=y.name, columns=x.name, values=z.name)
    hover = [
        [
            "" if np.isnan(value) else f"{a}, {b}: <b>{z.texts([value])[0]}</b>"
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


def heat_map(table: pd.DataFrame, x_name: str, y_name: str, z_name: str, unit: str, now: Row) -> Chart:
    x, y, z = (Axis(name, table[name], unit) for name in (x_name, y_name, z_name))
    marks = [] if None in (now[x_name], now[y_name]) else [mark(x, now[x_name], y, now[y_name])]
    low, high = z.texts([table[z_name].min(), table[z_name].max()])
    alt = f"{QUANTITIES[z_name].label} ranges from {low} to {high} over {x.title} and {y.title}."
    return chart([surface(table, x, y, z), *marks], x.layout(), y.layout(), alt, 440)


def queue_lengths(table: pd.DataFrame, now: Row) -> Chart:
    hover = [f"{row.waiting} waiting: <b>{share(row.share)}</b> of the time" for row in table.itertuples()]
    bars = {
        "type": "bar",
        "x": table["waiting"].tolist(),
        "y": (100 * table["share"]).tolist(),
        "hovertext": hover,
        "hoverinfo": "text",
        "marker": {"color": BLUE},
        "showlegend": False,
    }
    x, y = Axis("mean_queue", [], "hour"), Axis("p_wait", [], "hour")
    average = mark(x, now["mean_queue"], y, 0, "Average") | {"hovertext": x.texts([now["mean_queue"]])}
    alt = f"The queue most often holds {table['waiting'][table['share'].idxmax()]} patients."
    return chart(
        [bars, average],
        titled("Patients waiting", **({"dtick": 1} if len(table) < 12 else {})),
        titled("Share of the time, %"),
        alt,
    )


def wait_shares(table: pd.DataFrame, columns: Mapping[str, str], unit: str, q90: float | None = None) -> Chart:
    """The share who wait at most each time, for each named column."""
    x, y = Axis("mean_wait", table["wait"], unit, "Wait"), Axis("p_within", [1], unit, "Patients who wait no longer")
    traces = [
        series(x, table["wait"], y, table[column], name, style) for style, (name, column) in enumerate(columns.items())
    ]
    traces += [mark(x, q90, y, 0.9, "9 in 10")] if q90 else []
    firsts = "; ".join(f"{name} {y.texts(table[column][:1])[0]}".strip() for name, column in columns.items())
    return chart(
        traces,
        x.layout(),
        y.layout() | {"range": [0, 102]},
        f"The share of patients within each wait. Starting at once: {firsts}.",
    )
