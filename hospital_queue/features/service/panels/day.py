"""The day or the week: its queues, its shifts, and a simulated one."""

import math

import numpy as np
import pandas as pd

from ....display.charts.drawing import Chart, Spec, across, chart, line, safe, titled
from ....display.words.amounts import number
from ....scenario import Service
from ....scenario.service.days import week_of
from ....scenario.service.hours import ALL_DAY, DAY, WEEKDAYS
from ....scenario.service.routes import with_retests
from ....scenario.service.shifts import moved, single_shifts
from ...day.charts import clock_axis, shifts_over_demand
from .. import week
from ..values import Answer
from ..wording import all_of, capital
from ..words_day import clock_at, day_sentence
from .flow import short

_CLOSED = "rgba(140, 140, 140, 0.18)"
_MOST_POINTS = 700  # of a line
_LOG_MONDAY = pd.Timestamp("2024-01-01")  # any would do, but process-mining tools need a date


def closed_hours(service: Service) -> list[Spec]:
    origin, spells = service.timetable.origin, service.demand.spells(~service.timetable.is_open)
    return [
        across(origin + start, origin + end, "" if k else "Closed", type="rect", fillcolor=_CLOSED, line={"width": 0})
        for k, (start, end) in enumerate(spells)
    ]


def _axis(service: Service) -> Spec:
    first = service.timetable.origin
    last = first + service.demand.length
    if service.period == "day":
        return clock_axis(first, last)
    middays = [DAY * (day + 0.5) for day in range(len(WEEKDAYS))]
    return titled("Day of the week", range=[first, last], tickvals=middays, ticktext=[name[:3] for name in WEEKDAYS])


def queues(now: Answer) -> Chart:
    """Each step's queue through the day or the week."""
    assert now.result and now.result.timeline is not None
    service, mark = now.scenario, "" if now.result.exact else "≈ "
    timeline = now.result.timeline.iloc[:: len(now.result.timeline) // _MOST_POINTS + 1]
    at = (service.timetable.origin + timeline.index).tolist()
    clocks = [clock_at(service, time) for time in timeline.index]
    names, traces = [row.name for row in with_retests(service.steps) if row.staff or row.place], []
    for style, step in enumerate(names):
        waiting = timeline.loc[:, service.pathway.steps_called(step)].sum(axis=1).clip(lower=0).round(3)
        hover = [f"{safe(step)}, {when}: <b>{mark}{number(y, 2)}</b>" for when, y in zip(clocks, waiting, strict=True)]
        traces.append(line(at, waiting.tolist(), hover, short(step) if len(names) > 1 else "", style))
    y_axis = titled(f"{capital(service.kind.people.many)} waiting", rangemode="tozero")
    return chart(traces, _axis(service), y_axis, day_sentence(now), shapes=closed_hours(service))


def rota(service: Service, name: str, weekday: int) -> Chart:
    """One day's shifts, over its demand."""
    hours = week_of(service.days)[weekday].hours or ALL_DAY
    shifts = single_shifts(one for one in service.week_worked(name) if one.day == weekday)
    opens = min([hours.opening_hour, *(shift.start for shift in shifts)])
    length = max([hours.opening_hour + hours.length, *(shift.end for shift in shifts)]) - opens
    edges, coming = np.arange(math.floor(opens), math.ceil(opens + length) + 1), np.nan_to_num(week.coming(service))
    hourly = coming.ravel()[
        (int(DAY) * weekday + edges - 1) % coming.size
    ].tolist()  # each is drawn up to its hour's end
    demand = line(edges.tolist(), hourly, [f"<b>{number(rate)} an hour</b>" for rate in hourly])
    alt = f"The shifts of {all_of(service, name)} on {WEEKDAYS[weekday]}, over the demand."
    return shifts_over_demand(moved(shifts, -opens), opens, min(length, DAY), demand, "hour", alt)


def dated(log: pd.DataFrame, service: Service) -> pd.DataFrame:
    """Return an event log with its times as dates and clock times."""
    since_midnight = pd.to_timedelta(service.timetable.origin + log["time"], unit="h")
    return log.assign(time=(_LOG_MONDAY + since_midnight).dt.round("s").dt.strftime("%Y-%m-%d %H:%M:%S"))
