"""Charts of diaries, by clock time."""

import math
from collections.abc import Sequence
from functools import partial

import pandas as pd

from ....display.charts.drawing import (
    AS_NOW,
    AS_THE_BEST,
    BAND,
    BLUE,
    GREEN,
    ORANGE,
    PURPLE,
    RED,
    Axis,
    Chart,
    Spec,
    bars,
    chart,
    line,
    safe,
    titled,
)
from ....scenario.diaries import HasADiary, bookable, diary_of, minutes_at
from ....scenario.units import clock_text
from ..wording import about
from .columns import bookings, breaks, columns
from .values import DiaryOption
from .words import described, finish_time

_COLOURS, _SHAPES = (BLUE, ORANGE, GREEN, PURPLE), ("", "/", ".", "x", "|")  # of the types, which differ in both
_PATTERN = {"solidity": 0.15, "fillmode": "overlay", "fgcolor": "white", "fgopacity": 0.4}  # faint, behind its label
_THICKNESS, _MARGIN, _HEIGHT = 0.9, 0.02, 520
_WIDEST = 3  # columns: a diary with fewer is drawn as narrow as this many
_LABELLED = 8  # columns. With more, a booking has no room for its text.
_TICKS = (5, 10, 15, 30, 60, 120, 240, 480)  # minutes
_MOST_TICKS = 6


def _clock_axis(title: str, minutes: Sequence[float]) -> Spec:
    first, last = min(minutes), max(minutes)
    step = next((size for size in _TICKS if last - first <= _MOST_TICKS * size), math.ceil((last - first) / 1440) * 240)
    ticks = [step * count for count in range(math.floor(first / step), math.ceil(last / step) + 1)]
    return titled(title, tickvals=ticks, ticktext=list(map(clock_text, ticks)))


def _band(start: float, end: float, label: str, column: int | None = None, **look: object) -> Spec:
    """From one time to another, in one column or across them all."""
    sides = {"xref": "paper", "x0": 0, "x1": 1} if column is None else {"x0": column - 0.5, "x1": column + 0.5}
    return sides | {"y0": start, "y1": end, "layer": "below", "name": label, "showlegend": bool(label), **look}


def _hours(scenario: HasADiary) -> list[Spec]:
    closes = minutes_at(scenario, diary_of(scenario).closes)
    shapes = [_band(closes, closes, "Closing", type="line", line={"color": RED, "dash": "dash", "width": 2})]
    own = [(column, *times) for column, each in enumerate(breaks(scenario)) for times in each]
    of_all = [
        (None, minutes_at(scenario, start), minutes_at(scenario, end)) for start, end in bookable(scenario).breaks
    ]
    for number, (column, start, end) in enumerate(own or of_all):
        shapes.append(
            _band(start, end, "" if number else "Break", column, type="rect", fillcolor=BAND, line={"width": 0})
        )
    return shapes


def _label(unit: str, time: str, wait: float) -> str:
    return f"{time} · waits {about(wait, unit, '')}" if wait else f"{time} · no wait"


def _blocks(slots: pd.DataFrame, number: int, kind: str, unit: str, is_labelled: bool) -> Spec:
    """Those of one type, in its own colour and pattern."""
    waits = [about(wait, unit, "about") for wait in slots["wait"]]
    hover = [f"{time} {safe(kind)}: waits <b>{wait}</b>" for time, wait in zip(slots["time"], waits, strict=True)]
    pattern = {**_PATTERN, "shape": _SHAPES[number % len(_SHAPES)]}
    look: Spec = {"marker": {"color": _COLOURS[number % len(_COLOURS)], "pattern": pattern, "line": {"width": 1}}}
    if is_labelled:
        texts = list(map(partial(_label, unit), slots["time"], slots["wait"]))
        look |= {"text": texts, "textposition": "inside", "insidetextanchor": "middle", "textangle": 0}
    x, y, base = (slots[name].tolist() for name in ("column", "lasts", "starts"))
    return bars(x, y, hover, safe(kind), base=base, width=_THICKNESS, **look)


def diary(option: DiaryOption) -> Chart:
    """A block for each booking, in the column of its clinician or room."""
    scenario, slots, drawn = option.scenario, bookings(option), columns(option.scenario)
    count, shapes = len(drawn.titles), _hours(scenario)
    traces = [
        _blocks(own, number, str(kind), scenario.unit, is_labelled=count <= _LABELLED)
        for number, (kind, own) in enumerate(slots.groupby("type"))
    ]
    first, last = slots["starts"].min(), max(shapes[0]["y0"], (slots["starts"] + slots["lasts"]).max())
    y_axis = _clock_axis("Time of day", [first, last]) | {"range": [last + _MARGIN * (last - first), first]}
    spare = max(_WIDEST - count, 0) / 2
    x_axis = titled(
        "Who or what they are booked with", range=[-0.5 - spare, count - 0.5 + spare], showgrid=False, zeroline=False,
        tickvals=list(range(count)), ticktext=list(map(safe, drawn.titles)),
    )  # fmt: skip
    worst = slots.loc[slots["wait"].idxmax()]
    longest = about(worst["wait"], scenario.unit, "about")
    alt = f"{described(scenario)} The wait is longest for {worst['time']}, at {longest}."
    return chart(traces, x_axis, y_axis, alt, _HEIGHT, barmode="overlay", shapes=shapes)


def trade_off(frontier: list[DiaryOption], today: DiaryOption, best: DiaryOption) -> Chart:
    """The least wait for each finishing time."""
    y = Axis("mean_wait", [one.result["mean_wait"] for one in (*frontier, today)], today.scenario.words)

    def trace(options: list[DiaryOption], name: str, **style: object) -> Spec:
        waits = [one.result["mean_wait"] for one in options]
        hover = [f"Finish at {finish_time(one)}: <b>{y.text(one.result['mean_wait'])}</b>" for one in options]
        return line([minutes_at(one.scenario, one.result["finish"]) for one in options], y(waits), hover, name) | style

    traces = [
        trace(frontier, "Least wait", mode="lines+markers"),
        trace([best], "Best", **AS_THE_BEST),
        trace([today], "Today", **AS_NOW),
    ]
    alt = " ".join(f"Finishing at {finish_time(one)}: {y.text(one.result['mean_wait'])}." for one in frontier)
    x_axis = _clock_axis("Average finish", [minute for one in traces for minute in one["x"]])
    return chart(traces, x_axis, y.layout(from_zero=True), f"The least wait. {alt}", 300)
