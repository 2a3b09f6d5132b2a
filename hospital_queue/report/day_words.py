"""A day and its roster as sentences."""

from ..model.day_result import Day
from ..planning.evaluate import Row
from ..scenario import HOURS, Scenario
from .answers import roster_targets
from .sentences import ESTIMATE
from .words import (
    QUANTITIES,
    clock,
    counted,
    duration,
    number,
)


def clock_at(scenario: Scenario, time: float, length: float) -> str:
    """The clock time of a moment in a day of this length."""
    hours = HOURS[scenario.unit]
    return clock(scenario.day.opening_hour + time * hours, long=length * hours > 24 + 1e-6)


def day_sentence(scenario: Scenario, day: Day) -> str:
    line = day.timeline
    peak, length = line.loc[line["mean_queue"].idxmax()], line["time"].iloc[-1]
    when = clock_at(scenario, peak["time"], length)
    people = counted(
        round(peak["mean_queue"]) if peak["mean_queue"] >= 3 else float(f"{peak['mean_queue']:.2g}"), "patients"
    )
    text = (
        f"The queue peaks near {when} at {'' if day.exact else 'about '}{people}"
        if peak["mean_queue"] >= 0.05
        else "There is hardly a queue all day"
    )
    if day.backlog_cleared is not None:
        cleared = day.backlog_cleared
        text += ", and the backlog is cleared " + (
            f"at about {clock_at(scenario, cleared, length)}" if cleared <= length else "only after closing"
        )
    return text + "."


def day_row(day: Day) -> Row:
    """The day's totals in the form that `words.measured` takes."""
    totals = {name: value for name, value in vars(day).items() if name in QUANTITIES and value is not None}
    return totals | {f"{name}_half_width": width for name, width in day.half_width.items()} | {"exact": day.exact}


def station_hours(scenario: Scenario) -> str:
    periods = scenario.periods()
    return number(float(periods["length"] @ periods["servers"]) * HOURS[scenario.unit])


def roster_sentence(present: Scenario, proposed: Scenario, exact: bool) -> str:
    then, now, limit = station_hours(proposed), station_hours(present), roster_targets(present).max_mean_wait
    text, hint = f"{then} station-hours meet the targets in every period, against {now} now.", ""
    if limit and limit != present.targets.max_mean_wait:
        worst = duration(limit, present.unit)
        hint = f" No target limits the wait, so no period may average more than today's worst, {worst}."
    return text + hint + ("" if exact else f" {ESTIMATE}")
