"""A day and its roster as sentences."""

from ...answers.values import SuggestedRoster
from ...model.day_result import Day, rows_of
from ...planning.targets import missed
from ...scenario import HOURS, Scenario
from ...scenario.kinds import LAB, WALK_IN
from .amounts import clock, counted, duration, number
from .clinic_sentences import ESTIMATE

_HARDLY_A_QUEUE = 0.05


def clock_at(scenario: Scenario, time: float, length: float) -> str:
    """The clock time of a moment in a day of this length."""
    hours = HOURS[scenario.unit]
    return clock(scenario.day.opening_hour + time * hours, long=length * hours > 24 + 1e-6)


def day_sentence(scenario: Scenario, day: Day) -> str:
    """When the queue peaks, when any backlog is cleared, and how often the targets are missed."""
    line = day.timeline
    peak, length = line.loc[line["mean_queue"].idxmax()], line["time"].iloc[-1]
    when = clock_at(scenario, peak["time"], length)
    people, queue = scenario.words.kind.people, peak["mean_queue"]
    if queue < _HARDLY_A_QUEUE:
        text = "There is hardly a queue all day"
    elif queue < 1:
        text = f"The queue is longest near {when}, and even then averages under 1 {people.one}"
    else:
        text = f"The queue peaks near {when}, at about {counted(round(queue), people)}"
    if day.backlog_cleared is not None:
        cleared = day.backlog_cleared
        text += ", and the backlog is cleared " + (
            f"at about {clock_at(scenario, cleared, length)}" if cleared <= length else "only after closing"
        )
    late = sum(bool(missed(scenario.targets, period)) for period in rows_of(day, day.periods))
    return f"{text}. The targets are missed in {late} of {len(day.periods)} periods." if late else f"{text}."


def hours_label(scenario: Scenario) -> str:
    """What `station_hours` are called."""
    return {WALK_IN: "staff-hours", LAB: "machine-hours"}.get(scenario.kind, "station-hours")


def station_hours(scenario: Scenario) -> str:
    """The hours on shift, added up over the day's stations."""
    periods = scenario.periods()
    return number(float(periods["length"] @ periods["servers"]) * HOURS[scenario.unit])


def roster_sentence(present: Scenario, suggested: SuggestedRoster) -> str:
    """The suggested hours against today's, and what was assumed."""
    then, now = station_hours(suggested.scenario), station_hours(present)
    text = f"{then} {hours_label(present)} meet the targets in every period, against {now} now."
    if suggested.assumed_wait:
        worst = duration(suggested.assumed_wait, present.unit)
        text += f" No target limits the wait, so no period may average more than today's worst, {worst}."
    return text if suggested.exact else f"{text} {ESTIMATE}"
