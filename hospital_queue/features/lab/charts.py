"""A laboratory's typical day, its week, and its sizes of pool."""

import math

import numpy as np
import pandas as pd

from ...display.charts.drawing import (
    AS_NOW,
    AS_THE_BEST,
    BAND,
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    Chart,
    Spec,
    across,
    bars,
    chart,
    line,
    titled,
)
from ...display.words.amounts import clock, number
from ...scenario import TimedLab
from ...scenario.lab_days import DAY, MINUTES_AN_HOUR, WEEKDAYS
from ...scenario.service import MACHINE
from ...scenario.timed_lab import RETEST, RUN
from ..service.charts import averages, curve
from ..service.runs import tests
from ..service.words import average
from .values import LabAnswer, Pools, waiting
from .words import day_text, overnight, whole

MOST_RUNS_DRAWN = 600  # in a day
_MOST_LABELLED, _MOST_ROWS = 40, 12  # runs, and machines
_CLOSED = "rgba(140, 140, 140, 0.18)"
_LOOKS: dict[str, Spec] = {
    RUN: {"color": BLUE},
    RETEST: {"color": ORANGE, "pattern": {"shape": "/", "solidity": 0.15, "fillmode": "overlay"}},
}
_LOWER, _ROW, _AROUND = 170, 34, 120  # pixels: the queue's panel, each machine, and the margins
_GAP = 0.06  # between the two panels, as a share of the height
_HOURS_A_TICK, _MINUTES_A_POINT = 4, 5


def runs_on(runs: pd.DataFrame, day: int) -> pd.DataFrame:
    return runs[(runs["ends"] > DAY * day) & (runs["starts"] < DAY * (day + 1))]


def _closed(lab: TimedLab) -> list[Spec]:
    spells = lab.demand.spells(lab.demand.counts[MACHINE] == 0)
    return [
        across(start, end, "" if k else "Closed", type="rect", fillcolor=_CLOSED, line={"width": 0})
        for k, (start, end) in enumerate(spells)
    ]


def _queue(now: LabAnswer, first: float, last: float) -> Spec:
    """From one hour of the day or week until another."""
    minutes = np.arange(round(MINUTES_AN_HOUR * first), round(MINUTES_AN_HOUR * last) + 1, _MINUTES_A_POINT)
    times, counts = minutes / MINUTES_AN_HOUR, waiting(now).take(minutes, mode="wrap")
    hover = [
        f"{clock(time)}: <b>{whole(count, 'about')}</b> waiting" for time, count in zip(times, counts, strict=True)
    ]
    look = {"fill": "tozeroy", "fillcolor": BAND, "line": {"color": GREY, "width": 2, "shape": "hv"}}
    return line(times.tolist(), counts.round(2).tolist(), hover, "Waiting, on average") | look


def _deliveries(lab: TimedLab, day: int) -> Spec:
    each = lab.cycle[day].deliveries
    hover = [f"{one.time}: a courier brings <b>{number(one.samples)}</b>" for one in each]
    marker = {"symbol": "triangle-down", "size": 13, "color": GREEN}
    trace = line([DAY * day + one.hour for one in each], [one.samples for one in each], hover, "Delivery")
    return trace | {"mode": "markers", "marker": marker, "cliponaxis": False}


def _runs(lab: TimedLab, runs: pd.DataFrame, step: str, labelled: bool) -> Spec:
    runs = runs[runs["step"] == step]
    used = np.ceil(runs["size"] / (lab.pool_size if step == RUN else 1))
    name = "Retests" if step == RETEST else "Run" if lab.pool_size == 1 else "Pools"
    hover = [
        f"{clock(starts)} to {clock(ends)}: <b>{size:,} samples</b>, in {wells:,.0f} of {lab.wells:,} wells"
        for starts, ends, size, wells in zip(runs["starts"], runs["ends"], runs["size"], used, strict=True)
    ]
    machine = [int(unit.removeprefix(MACHINE)) for unit in runs["unit"]]
    placed: Spec = {"base": runs["starts"].tolist(), "orientation": "h", "width": 0.8, "yaxis": "y2"}
    look: Spec = {"marker": _LOOKS[step] | {"line": {"color": "white", "width": 1}}, "textfont": {"color": "black"}}
    labels: Spec = {
        "text": [f"{wells / lab.wells:.0%}" for wells in used],
        "insidetextanchor": "middle",
        "textangle": 0,
        "textposition": "inside",
    }
    lengths = (runs["ends"] - runs["starts"]).tolist()
    return bars(lengths, machine, hover, name, **placed, **look, **(labels if labelled else {}))


def typical_day(now: LabAnswer, runs: pd.DataFrame, day: int) -> Chart:
    """Above, each machine's runs and how full they are. Below, the deliveries and the queue."""
    lab, first, runs = now.scenario, DAY * day, runs_on(runs, day)
    traces = [_queue(now, first, first + DAY), *([_deliveries(lab, day)] if lab.cycle[day].deliveries else [])]
    if len(runs) <= MOST_RUNS_DRAWN:
        traces += [_runs(lab, runs, step, len(runs) <= _MOST_LABELLED) for step in _LOOKS if step in set(runs["step"])]
    upper = _ROW * (min(lab.machines, _MOST_ROWS) + 1)
    split, ticks = _LOWER / (_LOWER + upper), first + np.arange(0, DAY + 1, _HOURS_A_TICK)
    x_axis = titled(
        "Time of day", range=[first, first + DAY], tickvals=ticks.tolist(), ticktext=list(map(clock, ticks))
    )
    y_axis = titled("Samples", domain=[0, split - _GAP], rangemode="tozero")
    by_machine = titled(
        "Machine", domain=[split, 1], range=[lab.machines + 0.6, 0.4], showgrid=False, anchor="x",
        dtick=math.ceil(lab.machines / _MOST_ROWS),
    )  # fmt: skip
    alt = f"A typical day, with {len(runs):,} runs: {day_text(lab.cycle[day])}. {overnight(now)}"
    layout = {"yaxis2": by_machine, "barmode": "overlay", "shapes": _closed(lab)}
    layout["uniformtext"] = {"minsize": 9, "mode": "hide"}  # a label that does not fit its run
    return chart(traces, x_axis, y_axis, alt, _LOWER + upper + _AROUND, **layout)


def week(now: LabAnswer) -> Chart:
    days = len(WEEKDAYS)
    x_axis = titled(
        "Day of the week", range=[0, DAY * days], tickvals=[DAY * (day + 0.5) for day in range(days)],
        ticktext=[name[:3] for name in WEEKDAYS],
    )  # fmt: skip
    y_axis = titled("Samples waiting", rangemode="tozero")
    return chart([_queue(now, 0, DAY * days)], x_axis, y_axis, overnight(now), 260, shapes=_closed(now.scenario))


def by_pool_size(found: Pools) -> list[Chart]:
    """The tests that each size takes, and its time to result."""
    answers: dict[float, LabAnswer] = {one.scenario.pool_size: one for one in found.sizes}
    marks = {"Now": (found.now.scenario.pool_size, AS_NOW)}
    marks |= {"Suggested": (found.best.scenario.pool_size, AS_THE_BEST)} if found.best.is_sound else {}
    x_axis = titled("Pool size", **({"dtick": 1} if max(answers) <= _MOST_ROWS else {}))
    title = f"Tests a {found.now.scenario.period}"
    points = {size: (tests(one), f"{tests(one):,.0f}") for size, one in answers.items()}
    of_tests = f"{title}, by pool size. " + " ".join(f"{size}: {text}." for size, (_, text) in points.items())
    of_times = "Time to result, by pool size. " + " ".join(f"{size}: {average(one)}." for size, one in answers.items())
    return [
        chart(curve(points, marks), x_axis, titled(title, rangemode="tozero"), of_tests),
        averages(answers, x_axis, marks, of_times),
    ]
