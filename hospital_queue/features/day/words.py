"""A day and its roster as sentences."""

from collections import Counter
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...display.words.amounts import (
    clock,
    counted,
    duration,
    grows_without_end,
    joined,
    listed,
    money,
    number,
    percent,
    said,
)
from ...display.words.estimates import CUT_SHORT, ESTIMATE
from ...display.words.standing import promise
from ...model.day_result import Day
from ...model.errors import Refused, Row
from ...model.periods import check_periods, cycle_load
from ...model.results import Result
from ...model.targets import Limit
from ...scenario import HOURS, SHAPES, OneStep
from ...scenario.day_plan import EARLIEST_CHANGE, LATEST_CHANGE
from ...scenario.opening_hours import closing_time
from ...scenario.wording import Noun
from .clinic_judge import borderline_periods, missed_by_target, too_much_overtime
from .values import Roster, SuggestedRota

_HARDLY_A_QUEUE = 0.05
_MOST_NAMED = 4
_DECIMALS_OF_AN_HOUR = 6  # lengths of shift that agree this far are the same
_MUCH_LONGER, _NOTICEABLE = 1.2, 0.1  # times; and a share of a test's time, or of demand


def clock_at(scenario: OneStep, time: float, length: float) -> str:
    """The clock time of a moment in a day of this length."""
    hours = HOURS[scenario.unit]
    return clock(scenario.day.opening_hour + time * hours, long=length * hours > 24 + 1e-6)


def day_sentence(scenario: OneStep, day: Day) -> str:
    """When the queue peaks, when any backlog is cleared, and how often the targets are missed."""
    line = day.timeline
    peak, length = line.loc[line["mean_queue"].idxmax()], line["time"].iloc[-1]
    when = clock_at(scenario, peak["time"], length)
    people, queue = scenario.kind.people, peak["mean_queue"]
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
    return joined(overload_sentence(scenario), f"{text}.", standing_sentence(scenario, day, only_trouble=True))


def _periods_named(scenario: OneStep, day: Day, rows: list[int]) -> str:
    starts = [clock_at(scenario, day.periods["start"].iloc[row], day.timeline["time"].iloc[-1]) for row in rows]
    return f"the period{'s' if len(rows) > 1 else ''} from {listed(starts, _MOST_NAMED)}"


def hours_of_all(scenario: OneStep, day: Day, rows: list[int]) -> str:
    """3.5 of 9: how long these periods are, of all that have arrivals. A rota's breaks cut periods into pieces."""
    hours = day.periods["length"].to_numpy() * HOURS[scenario.unit]
    judged = max(hours @ (day.periods["arrivals"].to_numpy() > 0), hours[rows].sum())
    return f"{number(hours[rows].sum())} of {number(judged)}"


def _miss(scenario: OneStep, day: Day, limit: Limit, rows: list[int]) -> str:
    judged = max(np.count_nonzero(day.periods["arrivals"]), len(rows))
    which = "periods" if judged == len(day.periods) else "periods with arrivals"
    when = f"{hours_of_all(scenario, day, rows)} hours" if scenario.day.shifts else f"{len(rows)} of {judged} {which}"
    return f"The target that {promise(limit, scenario.targets, scenario.words)} is missed in {when}."


def standing_sentence(scenario: OneStep, day: Day, only_trouble: bool = False) -> str:
    """How the periods stand against the targets. It reads the same day as their table, so the two always agree."""
    targets = scenario.targets
    late, close = missed_by_target(targets, day), borderline_periods(targets, day)
    overtime = "Overtime is over its limit." if too_much_overtime(targets, day) else ""
    if late:
        return joined(*(_miss(scenario, day, limit, rows) for limit, rows in late.items()), overtime)
    if only_trouble:
        return overtime
    if close:
        return joined(
            f"No period misses the targets, but it is borderline in {_periods_named(scenario, day, close)}.",
            overtime,
        )
    return joined("The targets are met in every period.", overtime)


def overload_sentence(scenario: OneStep) -> str:
    """For a service that never closes, and so never catches up; empty if it is not overloaded."""
    demand = cycle_load(scenario.clinic, check_periods(scenario.periods()))
    if not scenario.day.repeats or demand < 1:
        return ""
    return scenario.words.filled(
        f"This {{clinic}} is overloaded: demand is {percent(demand)} of what its {{stations}} can handle, so the "
        "backlog grows from day to day until there is no more room."
    )


def why_it_differs(scenario: OneStep, day: Day, overview: Result) -> str:
    """Empty unless the day's average wait is far from Overview's."""
    clinic, table, words = scenario.clinic, day.periods, scenario.words
    shorter, longer = sorted([day.mean_wait, overview["mean_wait"]])
    if longer < _MUCH_LONGER * shorter + _NOTICEABLE / clinic.primary_rate or overload_sentence(scenario):
        return ""
    demand = np.average(table["arrival_rate"], weights=table["length"])
    reasons = {
        "it has its own number of {stations} in each period": (table["servers"] != clinic.servers).any(),
        "its average demand is not the sidebar's": abs(demand / clinic.arrival_rate - 1) > _NOTICEABLE,
        "its rush builds a queue that steady demand would not": day.mean_wait == longer
        and table["arrival_rate"].max() > (1 + _NOTICEABLE) * demand,
        "it starts with a backlog": scenario.day.start_queue and day.mean_wait == longer,
        "it starts empty and ends before the queue has built up": not scenario.day.repeats and day.mean_wait == shorter,
    }
    why = listed([reason for reason, applies in reasons.items() if applies] or ["its demand is not steady"])
    steady = (
        "a queue that keeps growing"
        if grows_without_end(overview)
        else f"a wait of {said('mean_wait', overview, words)}"
    )
    never_closes = (
        " If you never close, choose “Open round the clock”."
        if not scenario.day.repeats and day.mean_wait == shorter
        else ""
    )
    return words.filled(
        f"Overview, where demand is steady and never stops, gives {steady}. "
        f"This day differs because {why}.{never_closes}"
    )


def station_hours(periods: pd.DataFrame, unit: str) -> str:
    """The hours on shift, added up over the day's stations."""
    return number(float(periods["length"] @ periods["servers"]) * HOURS[unit])


def assumed_sentence(scenario: OneStep, assumed_wait: float | None) -> str:
    if not assumed_wait:
        return ""
    worst = duration(assumed_wait, scenario.unit)
    return f"No target limits the wait, so no period may average more than today's worst, {worst}."


def roster_sentence(present: OneStep, suggested: Roster) -> str:
    """The suggested hours against today's, and what was assumed."""
    then, now = (station_hours(periods, present.unit) for periods in (suggested.day.periods, present.periods()))
    return joined(
        f"It takes {then} {present.kind.station_hours}, against {now} now.",
        standing_sentence(present, suggested.day),
        assumed_sentence(present, suggested.assumed_wait),
        CUT_SHORT if suggested.cut_short else "",
        "" if suggested.exact else ESTIMATE,
    )


def more_shifts(by_length: Mapping[float, int]) -> str:
    """2 more 8-hour shifts and 1 more 4-hour shift."""
    each = by_length.items()
    return listed([f"{count} more {number(hours)}-hour {'shift' if count == 1 else 'shifts'}" for hours, count in each])


def shortage_sentence(suggested: SuggestedRota) -> str:
    """Empty if the team can meet the targets."""
    if not suggested.rota.extra:
        return ""
    more = more_shifts(
        {length * HOURS[suggested.scenario.unit]: count for length, count in suggested.rota.extra.items()}
    )
    return f"Your team cannot meet the targets. It could with {more}. This is the best that it can do."


def cannot_be_worked(scenario: OneStep) -> str:
    """Empty unless its rota has more shifts of some length than there are people for."""
    lacking = scenario.shift_rules.beyond([shift.end - shift.start for shift in scenario.day.shifts or ()])
    return f"Your team cannot work this rota: you have nobody for {more_shifts(lacking)}." if lacking else ""


def unlimited_sentence(suggested: SuggestedRota) -> str:
    """Empty unless the team has been given for some lengths of shift, and the rota uses another."""
    scenario, rules = suggested.scenario, suggested.scenario.shift_rules
    limited, shifts = dict(rules.available), scenario.day.shifts or ()
    used = Counter(round(shift.end - shift.start, _DECIMALS_OF_AN_HOUR) for shift in shifts)
    unlimited = {length: used[round(length, _DECIMALS_OF_AN_HOUR)] for length in rules.lengths if length not in limited}
    others = [f"{count} of {number(length)} hours" for length, count in unlimited.items() if count]
    if not limited or not others:
        return ""
    return f"This also uses shifts that you set no limit on: {listed(others)}. Give 0 if nobody can work them."


def rota_notes(suggested: SuggestedRota) -> list[str]:
    """What the search assumed, and how sure its answer is."""
    night = f"No shift starts or ends between {clock(LATEST_CHANGE)} and {clock(EARLIEST_CHANGE)}."
    notes = [
        assumed_sentence(suggested.scenario, suggested.assumed_wait),
        night if suggested.sociable else "",
        CUT_SHORT if suggested.rota.cut_short else "",
        "" if suggested.rota.exact else ESTIMATE,
    ]
    return [note for note in notes if note]


def _paid_time(scenario: OneStep, day: Day) -> float:
    """The day counts nobody who is on a break, but breaks are paid."""
    breaks = sum((shift.break_end or 0) - (shift.break_start or 0) for shift in scenario.day.shifts or ())
    return day.paid_time + breaks / HOURS[scenario.unit]


def paid_hours(scenario: OneStep, day: Day) -> str:
    return number(round(_paid_time(scenario, day) * HOURS[scenario.unit], 1), 4)


def day_cost(scenario: OneStep, day: Day) -> str:
    """Of the paid time; empty without a price."""
    price = scenario.advice_costs.server
    return money(round(price * _paid_time(scenario, day))) if price else ""


def rota_sentence(scenario: OneStep, day: Day) -> str:
    """The shifts, their pay, and how they stand against the targets."""
    shifts, cost = scenario.day.shifts or (), day_cost(scenario, day)
    hours = number(sum(shift.end - shift.start for shift in shifts), 4)
    paid = f"{paid_hours(scenario, day)} with the work that runs past a shift's end"
    costing = f", and cost {cost}{' at example prices' if scenario.illustrative else ''}" if cost else ""
    text = f"{counted(len(shifts), Noun('shift comes', 'shifts come'))} to {hours} hours, or {paid}{costing}."
    most = f"Up to {counted(day.periods['servers'].max(), scenario.kind.stations)} are on at once."
    standing = cannot_be_worked(scenario) or standing_sentence(scenario, day)
    return joined(text, most if day.periods["servers"].max() > 1 else "", standing)


def rota_heading(scenario: OneStep, day: Day) -> str:
    """Whose rota it is, for what hours, and anything that is wrong with it."""
    hours = "round the clock" if scenario.day.repeats else f"{scenario.day.opens} to {closing_time(scenario)}"
    trouble = standing_sentence(scenario, day, only_trouble=True)
    return joined(f"{scenario.name}, open {hours}.", cannot_be_worked(scenario), trouble)


def steady_only(scenario: OneStep) -> str:
    """For pages that take demand as steady; empty unless the user's own day says otherwise."""
    if scenario.day.shifts:
        return scenario.words.filled("This is without your rota: the same {stations} all day. See The day.")
    if scenario.has_a_rush:
        return "This is for steady demand. Yours changes through the day, so check your targets on The day."
    return ""


def origin(scenario: OneStep) -> str:
    """Where the day's demand comes from."""
    if scenario.day.periods is not None:
        return scenario.words.filled("This day has its own table of demand and {stations}.")
    shape = SHAPES[scenario.day.shape].label.lower()
    whose = "This day" if scenario.has_its_own_day else "This day is only an example, until you give your own. It"
    how = "evenly over its hours" if scenario.day.shape == "flat" else f"over its hours, in the shape “{shape}”"
    return f"{whose} spreads the average demand {how}."


def in_clock_time(error: Refused, scenario: OneStep) -> Refused:
    """With a period named by when it starts, rather than by its row."""
    length = scenario.periods()["length"].sum()
    return Refused(
        *(
            f"the period from {clock_at(scenario, part.start, length)}" if isinstance(part, Row) else part
            for part in error.parts
        )
    )
