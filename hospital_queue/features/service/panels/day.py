"""The day or the week: its queues, who is in time, its rotas, and a simulated one."""

import numpy as np
import pandas as pd

from ....display.charts.drawing import Chart, Spec, across, bars, chart, line, safe, titled
from ....display.words.amounts import number, percent
from ....model.pathway.targets import SHARES_IN_TIME
from ....scenario import Service
from ....scenario.service.as_a_clinic import moved
from ....scenario.service.days import Day
from ....scenario.service.hours import ALL_DAY, DAY, WEEKDAYS
from ....scenario.service.routes import with_retests
from ...day.charts import clock_axis, shifts_over_demand
from ...day.tables import shift_list
from ..values import Answer
from ..wording import capital, in_time
from ..words_day import clock_at, day_sentence, rota_sentence
from ..words_facts import day_name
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


def in_time_by_period(now: Answer) -> list[Chart]:
    """For each target time, a bar for those who come at random in each period, hatched where they miss it."""
    assert now.result
    service, drawn, mark = now.scenario, [], "" if now.result.exact else "≈ "
    demand, origin = service.demand, service.timetable.origin
    if len(demand.lengths) == 1 or not demand.all_rates.any():
        return []
    for target, late in zip(service.targets, now.result.late, strict=True):
        if target.measure not in SHARES_IN_TIME:
            continue
        shares, traces = 1 - late, []
        misses = (shares < target.share) & (demand.all_rates > 0)
        for name, which in (("Met", ~misses & (demand.all_rates > 0)), ("Missed", misses)):
            starts, widths = demand.edges[:-1][which], demand.lengths[which]
            each = zip(starts, shares[which], strict=True)
            hover = [f"From {clock_at(service, start)}: <b>{mark}{percent(share)}</b>" for start, share in each]
            x, y, size = (
                column.tolist() for column in (origin + starts + widths / 2, 100 * shares[which], 0.9 * widths)
            )
            traces.append(bars(x, y, hover, name, hatched=name == "Missed", width=size))
        goal = safe(f"Target: {in_time(target, service)}")
        traces.append(line([origin, origin + demand.length], [100 * target.share] * 2, [goal] * 2, goal, style=2))
        alt = f"How many {in_time(target, service)}, by when they arrive. {misses.sum()} periods miss the target."
        x_axis = _axis(service) | {"title": {"text": "Time of arrival"}}
        drawn.append(chart(traces, x_axis, titled("Within target, %", range=[0, 102]), alt, 280, barmode="overlay"))
    return drawn


def rota(now: Answer, resource: str, day: Day) -> Chart:
    """One day's shifts, over its demand."""
    hours, shifts = day.hours or ALL_DAY, now.scenario.resource(resource).shifts_within(day.weekday, day.hours)
    edges = (day.coming_hours or hours).edges(day.shape.minutes if day.shape else 60)
    hourly = (day.coming_between(edges) / np.diff(edges)).tolist()
    hourly = [hourly[0], *hourly]  # each value is drawn up to its own hour
    demand = line(edges.tolist(), hourly, [f"<b>{number(rate)} an hour</b>" for rate in hourly])
    opens = min([hours.opening_hour, *(shift.start for shift in shifts)])
    length = max([hours.opening_hour + hours.length, *(shift.end for shift in shifts)]) - opens
    return shifts_over_demand(
        moved(shifts, -opens), opens, min(length, DAY), demand, "hour", rota_sentence(now, resource)
    )


def shifts_table(service: Service, resource: str) -> pd.DataFrame:
    """A row for each shift. If the days differ, each has its day."""
    staffed, days = service.resource(resource), [day for day in service.days if day.hours]
    each = {day_name(service, day): shift_list(staffed.shifts_within(day.weekday, day.hours), 0) for day in days}
    table = pd.concat(each, names=["Day", None]).reset_index("Day").reset_index(drop=True)
    return table if len(each) > 1 else table.drop(columns="Day")


def dated(log: pd.DataFrame, service: Service) -> pd.DataFrame:
    """Return an event log with its times as dates and clock times."""
    since_midnight = pd.to_timedelta(service.timetable.origin + log["time"], unit="h")
    return log.assign(time=(_LOG_MONDAY + since_midnight).dt.round("s").dt.strftime("%Y-%m-%d %H:%M:%S"))
