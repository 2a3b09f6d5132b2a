"""What every chart shares: colours, axes in readable units, hover text and a text alternative."""

import html
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from ...model.clinic import Array
from ...scenario import HOURS, Wording
from ..words.amounts import amount
from ..words.direction import in_reading_order

Spec = dict[str, Any]
BLUE = "#2B8CCE"
ORANGE = "#E69F00"
GREEN = "#009E73"
PURPLE = "#CC79A7"
RED = "#D55E00"
GREY = "#8C8C8C"
COLOURS = (BLUE, ORANGE, GREEN, PURPLE, RED, GREY)
"""After Okabe and Ito, with a blue light enough for the dark theme. Lines differ by dash as well."""
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
BAND = "rgba(43, 140, 206, 0.2)"
SCALE = "Cividis"
_POINT, _OUTLINE = {"mode": "markers", "cliponaxis": False}, {"line": {"color": "white", "width": 1.5}}
AS_NOW: Spec = {**_POINT, "marker": {"size": 12, "symbol": "diamond", "color": RED, **_OUTLINE}}
AS_THE_BEST: Spec = {**_POINT, "marker": {"size": 16, "symbol": "star", "color": GREEN, **_OUTLINE}}


class Chart(NamedTuple):
    figure: go.Figure
    alt: str


def _time_unit(longest_hours: float) -> tuple[str, float]:
    """The unit that keeps an axis's ticks between about 2 and 200, and its length in hours."""
    if 0 < longest_hours < 0.03:
        return "seconds", 1 / 3600
    if longest_hours < 3:
        return "minutes", 1 / 60
    return ("hours", 1) if longest_hours < 96 else ("days", 24)


class Axis:
    """An input or measure on an axis. Durations are drawn in whichever unit suits their size."""

    def __init__(self, name: str, values: Any, words: Wording, title: str | None = None) -> None:
        quantity, noun = words[name], words.counted(name)
        self.name, self.words, self.factor = name, words, 1.0
        self.largest = float(self._shown(values).max(initial=0))
        suffix = noun.many if noun else ""
        if quantity.kind == "duration" or words.as_time(name):
            suffix, hours_in_one = _time_unit(self.largest * HOURS[words.unit])
            self.factor = HOURS[words.unit] / hours_in_one
        elif quantity.kind == "share":
            suffix, self.factor = "%", 100
        elif quantity.kind in ("rate", "money"):
            suffix = f"per {words.unit}"
        self.title = title or quantity.title
        self.title += f", {suffix}" if suffix and suffix != self.title.lower() else ""

    def _shown(self, values: Any) -> Array:
        numbers = np.asarray(values, float)
        return 1 / numbers if self.words.as_time(self.name) else numbers

    def __call__(self, values: Any) -> list[Any]:
        return (self._shown(values) * self.factor).tolist()

    def text(self, value: float) -> str:
        """A value in words, for hovering."""
        return amount(self.name, value, self.words)

    def texts(self, values: Iterable[float]) -> list[str]:
        return [self.text(value) for value in values]

    def layout(self, from_zero: bool = False) -> Spec:
        spec = titled(self.title)
        if from_zero:
            spec |= {"range": [0, 0.01]} if self.largest * self.factor < 0.001 else {"rangemode": "tozero"}
        if self.words[self.name].kind == "count" and self.largest <= 12:
            spec["dtick"] = 1
        return spec


def titled(title: str, **more: Any) -> Spec:
    """An axis's layout."""
    return {"title": {"text": title}, "exponentformat": "none", "automargin": True, **more}


def safe(text: str) -> str:
    """Plotly reads some HTML in labels, and maths between dollar signs."""
    return html.escape(in_reading_order(text), quote=False).replace("$", "&#36;").replace("%{", "%&#123;")


def line(x: Any, y: Any, hover: list[str], name: str = "", style: int = 0, **more: Any) -> Spec:
    """A trace in the colour and dash of this style."""
    return {
        "type": "scatter",
        "mode": "lines",
        "x": x,
        "y": y,
        "name": name,
        "hovertext": hover,
        "hoverinfo": "text",
        "line": {"color": COLOURS[style % len(COLOURS)], "dash": DASHES[style % len(DASHES)], "width": 2.5},
        "showlegend": bool(name),
        **more,
    }


def bars(x: Any, y: Any, hover: list[str], name: str = "", hatched: bool = False, **more: Any) -> Spec:
    """Upright, unless given an `orientation`. A second set is `hatched`, so that it differs by more than colour."""
    marker = {"color": ORANGE, "pattern": {"shape": "/", "solidity": 0.15, "fillmode": "overlay"}}
    trace = {"type": "bar", "x": x, "y": y, "name": name, "hovertext": hover, "hoverinfo": "text"}
    return trace | {"marker": marker if hatched else {"color": BLUE}, "showlegend": bool(name)} | more


def series(x: Axis, xs: Any, y: Axis, ys: Any, name: str = "", style: int = 0) -> Spec:
    """A line through these values; whole numbers also get a dot each."""
    label = f"{name}<br>" if name else ""
    hover = [f"{label}{a}: <b>{b}</b>" for a, b in zip(x.texts(xs), y.texts(ys), strict=True)]
    dotted = x.words[x.name].kind == "count" or len(hover) < 3
    return line(x(xs), y(ys), hover, name, style, mode="lines+markers" if dotted else "lines", marker={"size": 5})


def mark(x: Axis, x_value: float, y: Axis, y_value: float, name: str = "Now", best: bool = False) -> Spec:
    """A diamond for the clinic as it is, or a star for the best one."""
    return series(x, [x_value], y, [y_value], name) | (AS_THE_BEST if best else AS_NOW)


def band(x: Any, low: Any, high: Any, name: str) -> Spec:
    """The shaded area between two curves."""
    return {
        "type": "scatter",
        "mode": "lines",
        "x": [*x, *x[::-1]],
        "y": [*high, *low[::-1]],
        "fill": "toself",
        "fillcolor": BAND,
        "line": {"width": 0},
        "hoverinfo": "skip",
        "name": name,
        "showlegend": bool(name),
    }


def across(start: float, end: float, label: str, **look: object) -> Spec:
    """A shape from top to bottom, which the legend names."""
    place = {"x0": start, "x1": end, "y0": 0, "y1": 1, "yref": "paper", "layer": "below"}
    return place | {"name": label, "showlegend": bool(label), **look}


def chart(traces: list[Spec], x: Spec, y: Spec, alt: str, height: int = 340, **layout: Any) -> Chart:
    """Plotly's validation takes longer than solving the clinic, so it is left to the tests."""
    layout = {
        "xaxis": x,
        "yaxis": y,
        "height": height,
        "margin": {"l": 10, "r": 14, "t": 34, "b": 10},
        "hovermode": "closest",
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "dragmode": False,
        "template": {"layout": {"font": {}}},
        **layout,
    }
    return Chart(go.Figure({"data": traces, "layout": layout}, _validate=False), alt)
