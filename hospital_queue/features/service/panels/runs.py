"""Runs and deliveries: a typical day of them, and how each delivery fares."""

import math

import numpy as np
import pandas as pd

from ....display.charts.drawing import BAND, BLUE, GREEN, GREY, ORANGE, Chart, Spec, bars, chart, line, safe, titled
from ....display.words.amounts import Card, clock, joined, number
from ....model.inputs import Quantity
from ....model.pathway.targets import SHARES_IN_TIME, Target
from ....scenario import Service
from ....scenario.service.hours import DAY, MINUTES_AN_HOUR, WEEKDAYS
from ....scenario.service.nouns import noun
from ....scenario.service.routes import RETEST
from ..runs import fullness, items, left_overnight, run_of, runs, waiting_at
from ..values import Answer
from ..wording import capital, in_time, share_text, title
from ..words import time_in
from ..words_day import clock_at, overnight, whole
from ..words_facts import day_text
from .day import closed_hours

MOST_RUNS_DRAWN = 600  # in a day
_MOST_LABELLED, _MOST_ROWS = 40, 12  # runs, and machines
_RUN_LOOK: Spec = {"color": BLUE}
_RETEST_LOOK: Spec = {"color": ORANGE, "pattern": {"shape": "/", "solidity": 0.15, "fillmode": "overlay"}}
_LOWER, _ROW, _AROUND = 170, 34, 120  # pixels: the queue's panel, each machine, and the margins
_GAP = 0.06  # between the two panels, as a share of the height
_HOURS_A_TICK, _MINUTES_A_POINT = 4, 5


def cards(now: Answer) -> list[Card]:
    """Those that only a service with batches, or with work left overnight, has."""
    service, found = now.scenario, []
    if service.run and items(now):
        label = f"{capital(service.kind.batches.many)} a {service.period}"
        quantity = Quantity(label, "number", f"Of “{service.run.name}”, all together.")
        found.append((quantity, f"≈ {number(runs(now), 2)}", f"{fullness(now):.0%} full, on average"))
    if now.result and (left := left_overnight(now)):
        day = min(left)
        label, when = ("Left overnight", "") if service.period == "day" else ("Backlog", f" on {WEEKDAYS[day]}")
        quantity = Quantity(label, "number", "Those that are still waiting just before it opens, on average.")
        found.append((quantity, whole(left[day]), f"at opening{when}"))
    return found


def runs_on(each: pd.DataFrame, day: int) -> pd.DataFrame:
    return each[(each["ends"] > DAY * day) & (each["starts"] < DAY * (day + 1))]


def _queue(now: Answer, day: int) -> Spec:
    times = DAY * day + np.arange(0, MINUTES_AN_HOUR * DAY + 1, _MINUTES_A_POINT) / MINUTES_AN_HOUR
    counts = waiting_at(now, times)
    hover = [
        f"{clock(time)}: <b>{whole(count, 'about')}</b> waiting" for time, count in zip(times, counts, strict=True)
    ]
    look = {"fill": "tozeroy", "fillcolor": BAND, "line": {"color": GREY, "width": 2, "shape": "hv"}}
    return line(times.tolist(), counts.round(2).tolist(), hover, "Waiting, on average") | look


def _deliveries(service: Service, day: int) -> Spec:
    each = service.cycle[day].deliveries
    hover = [f"{one.time}: <b>{number(one.size)}</b> arrive" for one in each]
    marker = {"symbol": "triangle-down", "size": 13, "color": GREEN}
    trace = line([DAY * day + one.hour for one in each], [one.size for one in each], hover, "Delivery")
    return trace | {"mode": "markers", "marker": marker, "cliponaxis": False}


def _machines(service: Service) -> list[tuple[str, int]]:
    """Return a name and a number for each row of the picture. A team is drawn on the row of its first member."""
    names = dict.fromkeys(next(iter(team)) for team in run_of(service).teams)
    return [(name, number) for name in names for number in range(1, service.counts[name] + 1)]


def _runs(service: Service, each: pd.DataFrame, step: str, labelled: bool) -> Spec:
    run, each = run_of(service), each[each["step"] == step]
    is_a_retest = step == RETEST and run.pool_size > 1
    full = np.ceil(each["size"] / (1 if is_a_retest else run.pool_size)) / run.batch_size
    name = "Retests" if is_a_retest else capital(service.kind.batches.one) if run.pool_size == 1 else "Pools"
    hover = [
        f"{clock(starts)} to {clock(ends)}: <b>{size:,} {service.kind.people.many}</b>, {share:.0%} full"
        for starts, ends, size, share in zip(each["starts"], each["ends"], each["size"], full, strict=True)
    ]
    rows = _machines(service)
    machine = [1 + rows.index(units[0]) for units in each["units"]]
    placed: Spec = {"base": each["starts"].tolist(), "orientation": "h", "width": 0.8, "yaxis": "y2"}
    marker = (_RETEST_LOOK if is_a_retest else _RUN_LOOK) | {"line": {"color": "white", "width": 1}}
    labels: Spec = {
        "text": [f"{share:.0%}" for share in full],
        "textfont": {"color": "black"},
        "insidetextanchor": "middle",
        "textangle": 0,
        "textposition": "inside",
    }
    lengths = (each["ends"] - each["starts"]).tolist()
    return bars(lengths, machine, hover, name, marker=marker, **placed, **(labels if labelled else {}))


def typical_day(now: Answer, each: pd.DataFrame, day: int) -> Chart:
    """Above, the runs of each machine and how full they are. Below, the deliveries and the queue."""
    service, first, each = now.scenario, DAY * day, runs_on(each, day)
    run, machines = run_of(service), len(_machines(service))
    machine = " or ".join(dict.fromkeys(noun(next(iter(team))).one for team in run.teams))
    traces = [_queue(now, day), *([_deliveries(service, day)] if service.cycle[day].deliveries else [])]
    if len(each) <= MOST_RUNS_DRAWN:
        traces += [_runs(service, each, step, len(each) <= _MOST_LABELLED) for step in each["step"].unique()]
    upper = _ROW * (min(machines, _MOST_ROWS) + 1)
    split, ticks = _LOWER / (_LOWER + upper), first + np.arange(0, DAY + 1, _HOURS_A_TICK)
    x_axis = titled(
        "Time of day", range=[first, first + DAY], tickvals=ticks.tolist(), ticktext=list(map(clock, ticks))
    )
    y_axis = titled(capital(service.kind.people.many), domain=[0, split - _GAP], rangemode="tozero")
    by_machine = titled(
        safe(capital(machine)), domain=[split, 1], range=[machines + 0.6, 0.4], showgrid=False, anchor="x",
        dtick=math.ceil(machines / _MOST_ROWS),
    )  # fmt: skip
    kind = service.kind
    told = f"A typical day, with {len(each):,} {kind.batches.many}: {day_text(service.cycle[day], service)}."
    layout = {"yaxis2": by_machine, "barmode": "overlay", "shapes": closed_hours(service)}
    layout["uniformtext"] = {"minsize": 9, "mode": "hide"}  # a label that does not fit its run
    return chart(traces, x_axis, y_axis, joined(told, overnight(now)), _LOWER + upper + _AROUND, **layout)


def _time_label(service: Service) -> str:
    return f"Average {service.kind.time_in_system}"


def _target_times(service: Service) -> dict[int, Target]:
    return {k: target for k, target in enumerate(service.targets) if target.measure in SHARES_IN_TIME}


def delivery_numbers(now: Answer) -> pd.DataFrame:
    """A row for each delivery in the day or week, and one for all that come at random. That has no `day`."""
    service, found = now.scenario, items(now)
    assert found
    origin, sizes = service.timetable.origin, pd.DataFrame(service.demand.deliveries).groupby(0)[1].sum()
    rows = [
        ((origin + time) // DAY % len(service.cycle), clock_at(service, time), size) for time, size in sizes.items()
    ]
    rest = (
        None,
        "The rest" if service.period == "day" else "The rest, all week",
        sum(day.at_random for day in service.cycle),
    )
    table = pd.DataFrame([*rows, rest], columns=["day", "Delivery", "How many"])
    table[f"{_time_label(service)}, hours"] = found.mean_time
    for row, target in _target_times(service).items():
        table[title(target, service)] = found.in_time[row]
    return table[table["How many"] > 0]


def deliveries(now: Answer, day: int | None = None) -> pd.DataFrame:
    """Of one day, or of all."""
    assert now.result
    table, service = delivery_numbers(now), now.scenario
    table = table if day is None else table[table["day"].isna() | (table["day"] == day)]
    titles, label = [title(one, service) for one in _target_times(service).values()], _time_label(service)
    return pd.DataFrame({
        "Delivery": table["Delivery"].tolist(),
        capital(service.kind.people.many): [number(count) for count in table["How many"]],
        label: [time_in(now.result, time, service.unit) for time in table[f"{label}, hours"]],
        **{name: list(map(share_text, table[name])) for name in titles},
    })  # fmt: skip


def worst_delivery(now: Answer) -> str:
    """Name any delivery that would miss the first target time by itself, and by the most."""
    table, service = delivery_numbers(now), now.scenario
    if len(table) < 2 or not (target := next(iter(_target_times(service).values()), None)):
        return ""
    column = title(target, service)
    worst = table.loc[table[column].idxmin()]
    if worst[column] >= target.share:
        return ""
    who = "Those that come one by one do" if pd.isna(worst["day"]) else f"The {worst['Delivery']} delivery does"
    return f"{who} worst: {share_text(worst[column], 'about')} of {in_time(target, service)}."
