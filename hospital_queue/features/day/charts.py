"""Charts by clock time and by date."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...display.charts.drawing import BLUE, GREY, ORANGE, Axis, Chart, Spec, band, bars, chart, line, titled
from ...display.words.amounts import amount, clock
from ...display.words.standing import promise
from ...model.day_result import Day, rows_of
from ...model.targets import Limit
from ...scenario import HOURS, OneStep
from ...scenario.day_plan import Shift
from .clinic_judge import missed_by_target
from .words import clock_at, day_sentence, rota_sentence

_BAR_WIDTH = 0.9  # of its period


def clock_axis(first: float, last: float) -> Spec:
    """For hours since the first midnight."""
    step = next(
        (s for s in (0.25, 0.5, 1, 2, 3, 4, 6, 12) if (last - first) / s <= 6), 24 * math.ceil((last - first) / 168)
    )
    ticks = np.arange(math.ceil(first / step - 1e-9), math.floor(last / step + 1e-9) + 1) * float(step)
    labels = [f"day {tick // 24 + 1:.0f}" if step >= 24 else clock(tick, last - first > 24.01) for tick in ticks]
    return titled("Time of day", tickvals=ticks.tolist(), ticktext=labels, range=[first, last])


def _clock(scenario: OneStep, day: Day) -> tuple[list[float], list[str], Spec]:
    """Each timeline row's hour and clock time, and the axis."""
    times = day.timeline["time"]
    hours = (scenario.day.opening_hour + times * HOURS[scenario.unit]).tolist()
    return hours, [clock_at(scenario, time, times.iloc[-1]) for time in times], clock_axis(hours[0], hours[-1])


def _over_time(x: list[float], clocks: list[str], y: Axis, values: pd.Series, name: str = "", style: int = 0) -> Spec:
    return line(
        x, y(values), [f"{at}: <b>{text}</b>" for at, text in zip(clocks, y.texts(values), strict=True)], name, style
    )


def queue(scenario: OneStep, day: Day) -> Chart:
    """The queue, with demand and staffing under it on the same clock."""
    table, (x, clocks, x_axis) = day.timeline, _clock(scenario, day)
    traces = [
        band(x, table["queue_q10"].tolist(), table["queue_q90"].tolist(), "8 days in 10"),
        _over_time(
            x,
            clocks,
            Axis("mean_queue", [], scenario.words),
            table["mean_queue"],
            "Average" if day.exact else "Average (estimate)",
        ),
    ]
    for style, name in ((1, "arrival_rate"), (2, "servers")):
        trace = _over_time(x, clocks, Axis(name, [], scenario.words), table[name], style=style)
        traces.append(
            trace
            | {"yaxis": f"y{style + 1}", "fill": "tozeroy", "line": {"color": trace["line"]["color"], "shape": "vh"}}
        )
    return chart(
        traces,
        x_axis | {"anchor": "y3"},
        titled(scenario.words.filled("{people} waiting"), domain=[0.48, 1], rangemode="tozero"),
        day_sentence(scenario, day),
        500,
        yaxis2=titled(f"Arrivals<br>per {scenario.unit}", domain=[0.24, 0.42], rangemode="tozero"),
        yaxis3=titled(
            scenario.words["servers"].label,
            domain=[0, 0.18],
            rangemode="tozero",
            dtick=max(int(table["servers"].max()) // 2, 1),
        ),
    )


def measure(scenario: OneStep, day: Day, name: str) -> Chart:
    """One column of the timeline."""
    values, (x, clocks, x_axis) = day.timeline[name], _clock(scenario, day)
    y = Axis(
        name, values, scenario.words, "Wait if arriving then" if name == "mean_wait" else scenario.words[name].label
    )
    alt = f"{y.title}: highest near {clocks[int(values.argmax())]}, at {amount(name, values.max(), scenario.words)}."
    return chart(
        [_over_time(x, clocks, y, values, "" if day.exact else "Estimate")], x_axis, y.layout(from_zero=True), alt, 260
    )


def _against_its_target(scenario: OneStep, day: Day, limit: Limit) -> Chart:
    """A bar for each period, hatched where it misses the target."""
    table, words, (hours, _, x_axis) = day.periods, scenario.words, _clock(scenario, day)
    y, misses = Axis(limit.measure, table[limit.measure], words), limit.excess(rows_of(day, table)) > 0
    traces = []
    for name, part in (("Met", table[~misses & (table["arrivals"] > 0)]), ("Missed", table[misses])):
        widths, starts = (part[column] * HOURS[scenario.unit] for column in ("length", "start"))
        clocks = [clock_at(scenario, start, table["length"].sum()) for start in part["start"]]
        hover = [f"From {at}: <b>{text}</b>" for at, text in zip(clocks, y.texts(part[limit.measure]), strict=True)]
        middles, size = (hours[0] + starts + widths / 2).tolist(), (_BAR_WIDTH * widths).tolist()
        traces.append(bars(middles, y(part[limit.measure]), hover, name, hatched=name == "Missed", width=size))
    target = f"Target: {promise(limit, scenario.targets, words)}"
    traces.append(line([hours[0], hours[-1]], y([limit.value] * 2), [target] * 2, target, style=2))
    alt = f"{words[limit.measure].label} in each period. {misses.sum()} of them miss the target."
    return chart(traces, x_axis, y.layout(from_zero=True), alt, 260, barmode="overlay")


def missed_targets(scenario: OneStep, day: Day) -> dict[str, Chart]:
    """A chart for each target that some period misses, by the target's name."""
    return {one.name: _against_its_target(scenario, day, one) for one in missed_by_target(scenario.targets, day)}


def _bars(opens: float, day: float, name: str, spells: list[tuple[int, float, float]], colour: str) -> Spec:
    """Each spell is a shift's number, a start and an end. One that passes the end of the day goes on at its start."""
    pieces = [
        (shift, max(start - lap, 0), min(end - lap, day), f"{clock(opens + start)} to {clock(opens + end)}")
        for shift, start, end in spells
        for lap in (0, day)
        if end > lap and start < lap + day
    ]
    lengths, rows = [end - start for _, start, end, _ in pieces], [shift for shift, *_ in pieces]
    hover, starts = [f"{name}: <b>{text}</b>" for *_, text in pieces], [opens + start for _, start, _, _ in pieces]
    return bars(lengths, rows, hover, name, orientation="h", base=starts, width=0.7, marker={"color": colour})


def shifts_over_demand(shifts: Sequence[Shift], opens: float, day: float, demand: Spec, per: str, alt: str) -> Chart:
    """A bar for each shift with its break, over a line of the demand. The day's length is in hours."""
    numbered = list(enumerate(shifts, 1))
    breaks = [(k, one.break_start, one.break_end or 0) for k, one in numbered if one.break_start is not None]
    traces = [
        _bars(opens, day, "Shift", [(k, one.start, one.end) for k, one in numbered], BLUE),
        *([_bars(opens, day, "Break", breaks, ORANGE)] if breaks else []),
        demand | {"yaxis": "y2", "fill": "tozeroy", "line": {"color": GREY, "shape": "vh"}},
    ]
    return chart(
        traces,
        clock_axis(opens, opens + day) | {"anchor": "y2"},
        titled("Shift", domain=[0.3, 1], autorange="reversed", dtick=math.ceil(len(shifts) / 15), showgrid=False),
        alt,
        int(np.clip(220 + 22 * len(shifts), 320, 640)),
        barmode="overlay",
        yaxis2=titled(f"Arrivals<br>per {per}", domain=[0, 0.24], rangemode="tozero"),
    )


def rota(scenario: OneStep, day: Day) -> Chart:
    (x, clocks, _), plan = _clock(scenario, day), scenario.day
    demand = _over_time(x, clocks, Axis("arrival_rate", [], scenario.words), day.timeline["arrival_rate"])
    alt = rota_sentence(scenario, day)
    return shifts_over_demand(plan.shifts or (), plan.opening_hour, scenario.day_hours, demand, scenario.unit, alt)
