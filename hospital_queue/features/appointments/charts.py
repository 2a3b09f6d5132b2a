"""Charts of diaries, by clock time."""

import math
from collections.abc import Mapping, Sequence

from ...display.charts.drawing import AS_NOW, AS_THE_BEST, Axis, Chart, Spec, chart, line, titled
from ...scenario import OneStep
from ...scenario.diaries import clock_of, clock_text, minutes_at
from .tables import by_slot
from .values import DiaryOption
from .words import finish_time

_TICKS = (5, 10, 15, 30, 60, 120, 240, 480)  # minutes
_MOST_TICKS = 6


def _clock_axis(title: str, minutes: Sequence[float]) -> Spec:
    first, last = min(minutes), max(minutes)
    step = next((size for size in _TICKS if last - first <= _MOST_TICKS * size), math.ceil((last - first) / 1440) * 240)
    ticks = [step * count for count in range(math.floor(first / step), math.ceil(last / step) + 1)]
    return titled(title, tickvals=ticks, ticktext=list(map(clock_text, ticks)))


def waits_by_time(options: Mapping[str, DiaryOption]) -> Chart:
    """The average wait of those booked at each time, for each named diary."""
    slots = {name: by_slot(option) for name, option in options.items()}
    scenario: OneStep = next(iter(options.values())).scenario
    y, traces, alt = Axis("mean_wait", [table["mean_wait"].max() for table in slots.values()], scenario.words), [], []
    for style, (name, table) in enumerate(slots.items()):
        hover = [
            f"{clock_of(scenario, time)}, {patients} booked: <b>{y.text(wait)}</b>"
            for time, patients, wait in table.itertuples(index=False)
        ]
        x = [minutes_at(scenario, time) for time in table["time"]]
        traces.append(
            line(x, y(table["mean_wait"]), hover, name if len(slots) > 1 else "", style, mode="lines+markers")
        )
        worst = table.loc[table["mean_wait"].idxmax()]
        alt.append(f"{name}: longest for {clock_of(scenario, worst['time'])}, at {y.text(worst['mean_wait'])}.")
    x_axis = _clock_axis("Booked for", [minute for trace in traces for minute in trace["x"]])
    return chart(traces, x_axis, y.layout(from_zero=True), " ".join(alt), 300)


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
