"""Charts of diaries, by clock time."""

import math
from collections.abc import Sequence

import pandas as pd

from ...display.charts.drawing import (
    AS_NOW,
    AS_THE_BEST,
    BAND,
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    RED,
    Axis,
    Chart,
    Spec,
    across,
    bars,
    chart,
    line,
    safe,
    titled,
)
from ...scenario import OneStep
from ...scenario.booked_steps import times_seen
from ...scenario.diaries import clock_of, diary_of, minutes_at
from ...scenario.units import clock_text, to_minutes
from ..service.words import about
from .values import DiaryOption
from .words import described, finish_time

_COLOURS, _SHAPES = (BLUE, ORANGE, GREEN, PURPLE), ("", "/", ".", "x", "|")  # of the types, which differ in both
_PATTERN = {"solidity": 0.15, "fillmode": "overlay"}
_THICKNESS, _MARGIN, _HEIGHT = 0.8, 0.02, 380
_TICKS = (5, 10, 15, 30, 60, 120, 240, 480)  # minutes
_MOST_TICKS = 6


def _clock_axis(title: str, minutes: Sequence[float]) -> Spec:
    first, last = min(minutes), max(minutes)
    step = next((size for size in _TICKS if last - first <= _MOST_TICKS * size), math.ceil((last - first) / 1440) * 240)
    ticks = [step * count for count in range(math.floor(first / step), math.ceil(last / step) + 1)]
    return titled(title, tickvals=ticks, ticktext=list(map(clock_text, ticks)))


def _bars(slots: pd.DataFrame, start: str, length: str, name: str, marker: Spec) -> Spec:
    placed = {"base": slots[start].tolist(), "orientation": "h", "width": _THICKNESS, "marker": marker}
    return bars(slots[length].tolist(), slots["row"].tolist(), slots["hover"].tolist(), name, **placed)


def _each_booking(option: DiaryOption) -> pd.DataFrame:
    """Its times are in minutes."""
    scenario, patients, seen = option.scenario, option.patients, times_seen(option.scenario)
    kinds = patients["type"] if "type" in patients else pd.Series(next(iter(seen)), patients.index)
    labels = ", " + kinds.map(safe) if "type" in patients else [""] * len(kinds)
    table = pd.DataFrame({
        "row": patients.index + 1,
        "type": kinds,
        "booked": [minutes_at(scenario, time) for time in patients["time"]],
        "wait": [to_minutes(wait, scenario.unit) for wait in patients["mean_wait"]],
        "seen": [to_minutes(seen[kind], scenario.unit) for kind in kinds],
        "hover": [
            f"{clock_of(scenario, time)}{label}: waits <b>{about(wait, scenario.unit, 'about')}</b>"
            for time, label, wait in zip(patients["time"], labels, patients["mean_wait"], strict=True)
        ],
    })  # fmt: skip
    return table.assign(starts=table["booked"] + table["wait"])


def _hours(scenario: OneStep) -> list[Spec]:
    closes = minutes_at(scenario, diary_of(scenario).closes)
    shapes = [across(closes, closes, "Closing", type="line", line={"color": RED, "dash": "dash", "width": 2})]
    for number, times in enumerate(scenario.breaks):
        start, end = (minutes_at(scenario, time) for time in times)
        shapes.append(across(start, end, "" if number else "Break", type="rect", fillcolor=BAND, line={"width": 0}))
    return shapes


def diary(option: DiaryOption) -> Chart:
    """A bar for each booking: its expected wait, and then its time being seen, in its type's colour."""
    scenario, slots = option.scenario, _each_booking(option)
    traces = [_bars(slots, "booked", "wait", "Expected wait", {"color": GREY, "opacity": 0.6})]
    for number, kind in enumerate(times_seen(scenario)):
        look = {
            "color": _COLOURS[number % len(_COLOURS)],
            "pattern": {**_PATTERN, "shape": _SHAPES[number % len(_SHAPES)]},
        }
        name = safe(kind) if scenario.session.appointments else "Being seen"
        traces.append(_bars(slots[slots["type"] == kind], "starts", "seen", name, look))
    shapes, worst = _hours(scenario), option.patients.loc[option.patients["mean_wait"].idxmax()]
    first, last = minutes_at(scenario, 0), max(shapes[0]["x0"], (slots["starts"] + slots["seen"]).max())
    x_axis = _clock_axis("Time of day", [first, last]) | {"range": [first, last + _MARGIN * (last - first)]}
    y_axis = titled(
        "Booking", range=[len(slots) + 0.6, 0.4], showgrid=False, tickformat="d", dtick=1 + len(slots) // _MOST_TICKS
    )
    alt = (
        f"{described(scenario)} The wait is longest for {clock_of(scenario, worst['time'])}, "
        f"at {about(worst['mean_wait'], scenario.unit, 'about')}."
    )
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
