"""Recommendations as sentences, each with the scenario that its Apply button sets."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...display.words.amounts import amount, counted, joined, listed, lower, number, per, percent, said, sentence
from ...display.words.recommending import Advice, check_the_units, close_call, cost_change, cost_of, wait_change
from ...display.words.standing import falls_short, promise, results_in_time, started_in_time
from ...model.results import Result
from ...model.targets import FAR_PAST_FULL_LOAD, acceptable, limits_a_wait, overloaded
from ...scenario import OneStep, Wording
from ...scenario.even_deliveries import deliveries_a_day
from .choosing import ALL_LEVERS, Choice, levers_of
from .lab_levers import LAB_LEVERS
from .margins import MOST_GROWTH, Edge

_MUCH_OF_THE_WAIT = 0.5
NO_WAIT_TARGET = "Set a wait target to see how many {stations} you need."


def lever_label(name: str, words: Wording) -> str:
    return "Deliveries a day" if name == "group_size" else words[name].label


def lever_value(name: str, result: Result | Mapping[str, Any], words: Wording) -> str:
    """A lever's setting, short enough for a table's cell."""
    if name == "group_size":
        return number(deliveries_a_day(result["arrival_rate"], result[name], words.unit))
    return "none" if result[name] is None else amount(name, result[name], words, bare=True)


def _step(name: str, now: Result, then: Result, words: Wording) -> str:
    kind, old, new = words.kind, now[name], then[name]
    if name == "group_size":
        count = lever_value(name, then, words)
        return f"have {count} {'delivery' if count == '1' else 'deliveries'} a day"
    if name == "max_hold":
        return f"start a part-filled {kind.batches.one} after {lever_value(name, then, words)}"
    if name == "servers":
        return kind.use_stations.format(counted(new, kind.stations))
    if name == "batch_size":
        return f"test in {kind.batches.many} of up to {new}" if new > 1 else f"test {kind.people.many} singly"
    return f"{'make room for' if new > old else 'allow only'} {counted(new, kind.people)} to wait"


def doubting_the_units(scenario: OneStep, now: Result) -> Advice | None:
    """Ask about a clinic that is far past full load. A reader of the paper may well have moved its sliders that far."""
    if now["load"] <= FAR_PAST_FULL_LOAD or scenario.kind.technical:
        return None
    words, kind = scenario.words, scenario.kind
    come = f"{number(now['arrival_rate'])} {kind.people.many} come {per(words.unit)}"
    takes = f"a {kind.first_test} takes {amount('primary_rate', now['primary_rate'], words)}"
    needed = counted(math.floor(now["load"] * now["servers"]) + 1, kind.stations)
    otherwise = f"If the figures are right, it takes at least {needed} just to keep up."
    return check_the_units(now["load"], f"{come}, and {takes}", otherwise)


def staffing_recommendation(scenario: OneStep, now: Result, choice: Choice) -> Advice:
    """The best option; or the nearest miss, which is described but not offered."""
    if doubt := doubting_the_units(scenario, now):
        return doubt
    best, words, targets = choice.best, scenario.words, scenario.targets
    changes = {name: best[name] for name in ALL_LEVERS if best[name] != now[name]}
    steps = listed([_step(name, now, best, words) for name in changes] or ["stay as you are"])
    if choice.fewest is None:
        nearest = f"The nearest is to {steps}, but it {falls_short(scenario, best) or 'is too close to call'}."
        if overloaded(best) and "servers" in choice.tried:
            nearest = f"Even {counted(choice.tried['servers'].max(), words.kind.stations)} would be overloaded."
        return Advice(
            joined("No option meets your targets.", _other_work(scenario, now)),
            joined(nearest, _what_else(scenario, best)),
        )
    asks = "" if limits_a_wait(targets) else words.filled(NO_WAIT_TARGET)
    if not changes and asks:
        return Advice(asks, "Until then, no cut is suggested: without one, any wait would count as good enough.")
    needs_no_more = acceptable(targets, now) and best["servers"] <= now["servers"]
    if scenario.day.shifts or (scenario.has_a_rush and needs_no_more):
        return _by_the_day(scenario, best)
    outcome = ("at steady demand, " if scenario.has_a_rush else "") + _outcome(scenario, best)
    why, cost = _why(scenario, choice), cost_change(scenario, now, best) if choice.priced else ""
    cost = joined(cost, _instead(scenario, now, choice) if changes.keys() & LAB_LEVERS else "")
    if not changes:
        headline = f"Stay as you are, with {counted(best['servers'], words.kind.stations)}: {outcome}."
        return Advice(headline, joined(why, close_call(scenario, best), cost))
    detail = joined(why, close_call(scenario, best), wait_change(now, best, words), cost, asks)
    other_work = _other_work(scenario, now) if best["servers"] > now["servers"] else ""
    return Advice(joined(sentence(f"{steps}: {outcome}"), other_work), detail, scenario.with_clinic(**changes))


def _outcome(scenario: OneStep, result: Result) -> str:
    if "p_turnaround" in result:
        return results_in_time(scenario, result)
    if scenario.targets.wait_within is not None:
        return started_in_time(scenario, result)
    return f"{scenario.kind.people.many} wait {said('mean_wait', result, scenario.words)} on average"


def _by_the_day(scenario: OneStep, best: Result) -> Advice:
    """What is enough on average may be far too little for a rush, and cannot be set against a rota."""
    why = "you have a rota" if scenario.day.shifts else "your demand changes through it"
    steady = f"Steady demand would need {counted(best['servers'], scenario.kind.stations)} all day."
    return Advice(
        scenario.words.filled(f"Choose your {{stations}} on The day, because {why}."),
        joined(steady, "A rush may need more." if scenario.has_a_rush else ""),
    )


def _other_work(scenario: OneStep, now: Result) -> str:
    """No number of stations shortens the wait for them to come back. Empty unless that is much of the wait."""
    delay = (scenario.clinic.vacation_time or 0) * (1 - scenario.clinic.vacation_speed)
    matters = not overloaded(now) and delay > _MUCH_OF_THE_WAIT * now["mean_wait"]
    return "First try coming back sooner from other work." if matters else ""


def _instead(scenario: OneStep, now: Result, choice: Choice) -> str:
    """What stations alone would take, and what was taken as free for want of a price."""
    words, same = scenario.words, [one for one in choice.shown if all(one[name] == now[name] for name in LAB_LEVERS)]
    enough = next((one for one in same if acceptable(scenario.targets, one)), None)
    alone = ""
    if enough and enough["servers"] > now["servers"]:
        price = f", for {cost_of(enough, scenario)}" if choice.priced else ""
        alone = f"Or {_step('servers', now, enough, words)}{price}."
    free = choice.best["group_size"] != now["group_size"] and not scenario.advice_costs.delivery
    smaller = choice.best["max_hold"] != now["max_hold"] and not scenario.advice_costs.test
    runs = f"{words.kind.batches.many} would hold {said('mean_batch', choice.best, words)} on average"
    return joined(
        alone,
        "Deliveries count as free until you give their cost, on Plan." if free else "",
        sentence(f"{runs}, and count as free until you give the cost of a test, on Plan") if smaller else "",
    )


def _why(scenario: OneStep, choice: Choice) -> str:
    stations, fewest = scenario.kind.stations, choice.fewest or choice.best
    if scenario.has_a_rush:
        return "Your rush may need more than that, so check it on The day."
    if not limits_a_wait(scenario.targets):
        return "That is the cheapest that keeps up with demand." if choice.priced else "That keeps up with demand."
    if not choice.priced or levers_of(fewest) == levers_of(choice.best):
        if choice.tried.keys() & LAB_LEVERS:
            cheapest = ", and is the cheapest at the prices given" if choice.priced else ""
            return f"That meets your targets with the fewest {stations.many}{cheapest}."
        if "servers" in choice.tried:
            return "At today's speeds, that is the fewest that meet your targets" + (
                ", and the cheapest." if choice.priced else "."
            )
        return "That is the smallest change that meets your targets."
    cheapest = "At today's speeds, that is the cheapest way to meet your targets."
    if fewest["servers"] < choice.best["servers"]:
        return f"{cheapest} {counted(fewest['servers'], stations)} would meet them too, but cost more in all."
    return cheapest


def _what_else(scenario: OneStep, nearest: Result) -> str:
    within = scenario.targets.turnaround_within
    if within is not None and within < 1 / nearest["primary_rate"]:
        return scenario.words.filled("A {first} alone takes longer than the result target.")
    if scenario.clinic.min_batch > 1:
        return scenario.words.filled("{people} wait for a {batch} to fill, so try a smaller smallest {batch}.")
    return "Let more change on Plan, or ease a target."


def searched(scenario: OneStep, choice: Choice) -> str:
    """Which values were tried."""
    ranges = [
        f"{lower(scenario.words[name].label)} {values[0]:,} to {values[-1]:,}"
        + (f" ({len(values)} values)" if len(values) <= values[-1] - values[0] else "")
        for name, values in choice.tried.items()
        if name not in LAB_LEVERS
    ]
    for name in [name for name in LAB_LEVERS if name in choice.tried]:
        ends = (vars(scenario.clinic) | {name: end(choice.tried[name])} for end in (np.nanmin, np.nanmax))
        low, high = (lever_value(name, end, scenario.words) for end in ends)
        ranges.append(f"{high} to {low} deliveries a day" if name == "group_size" else f"timers of {low} to {high}")
    return joined(
        f"Tried {listed(ranges)}.",
        "" if choice.exact else "≈ marks an estimate by simulation.",
        "Costs are at this example's prices." if scenario.illustrative else "",
    )


def headroom_sentence(scenario: OneStep, room: Edge) -> str:
    """How far demand can grow, or must fall."""
    if room.factor is None:
        return (
            f"The targets hold even at {MOST_GROWTH} times today's demand."
            if room.met_now
            else "Less demand alone would not meet the targets."
        )
    change = ("" if room.exact else "about ") + percent(abs(room.factor - 1))
    rate = amount("arrival_rate", float(f"{room.factor * scenario.clinic.arrival_rate:.3g}"), scenario.words)
    target = f"the target that {promise(room.breaks, scenario.targets, scenario.words)}" if room.breaks else "a target"
    if room.met_now:
        return f"Demand can grow by {change}, to {rate}, before you miss {target}."
    return f"There is no headroom: demand would have to fall by {change}, to {rate}, to meet {target}."
