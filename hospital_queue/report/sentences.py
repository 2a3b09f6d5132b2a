"""Results as sentences. Every page, the report and the command line say them the same way."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from ..model.clinic import INPUTS, Clinic
from ..model.day_result import Day
from ..planning.evaluate import Row
from ..planning.fit_check import WaitCheck
from ..planning.margins import MOST_GROWTH, Headroom
from ..planning.pooling import Pooling
from ..planning.staffing import LEVERS, Choice
from ..planning.targets import Limit, Targets, limits_of, missed
from ..records.findings import FITTED, Findings
from ..records.guess import Reading
from ..records.roles import LAYOUTS, ROLES
from ..scenario import HOURS, Scenario
from .answers import Speeds
from .words import (
    QUANTITIES,
    amount,
    clock,
    counted,
    duration,
    listed,
    lower,
    measured,
    number,
    percent,
    plain,
    sentence,
    share,
)

ESTIMATE = "Estimated by simulation, because there is no quick exact answer for this clinic."
UNSETTLED = "The queue changes too slowly for the simulation to settle, so the intervals may be too narrow."
ASSUMPTIONS = (
    "Patients arrive at random, at a steady average rate, and are taken in order of arrival.",
    "A free station takes everybody waiting, up to the batch size, once the smallest batch has gathered. "
    "Nobody joins a batch that has started.",
    "A patient who cannot start and finds the booking window full is turned away, and does not come back.",
    "A batch that needs the secondary test stays on the same station. A test takes as long for one patient as for a "
    "full batch.",
    "Test times vary at random around their average: a lot, unless you say that they are steadier.",
    "Results are long-run averages. A clinic that opens empty or has a rush can differ: see The day.",
)
POOLING_ASSUMPTIONS = (
    "Patients are taken to be independent, and a positive sample is found as easily in a large pool as in a small "
    "one (no dilution). If positives cluster, as in households, use the share of pools that you really retest as the "
    "secondary test share instead."
)
_ORDINALS = {2: "second", 3: "third", 4: "fourth", 5: "fifth", 6: "sixth", 7: "seventh", 8: "eighth", 9: "ninth"}


def _about(row: Row) -> str:
    return "" if row["exact"] else "about "


def verdict(scenario: Scenario, row: Row) -> str:
    unit, failing = scenario.unit, missed(scenario.targets, row)
    state = "is overloaded" if row["load"] >= 1 else "misses its targets" if failing else "meets its targets"
    waits = (
        f"patients wait {_about(row)}{duration(row['mean_wait'], unit)} on average"
        if row["mean_wait"]
        else "nobody waits"
    )
    lost = "almost nobody" if row["p_lost"] < 1e-6 else _about(row) + share(row["p_lost"])
    verb = "are" if lost.endswith("%") else "is"
    fate = f"{verb} turned away" + (f" or give{'' if verb == 'are' else 's'} up" if scenario.clinic.patience else "")
    return f"This clinic {state}: {waits}, and {lost} {fate}."


def promise(limit: Limit, targets: Targets, unit: str) -> str:
    if limit.measure == "p_within":
        return f"at least {percent(limit.value, 4)} start within {duration(targets.wait_within or 0, unit)}"
    return {
        "p_lost": f"at most {percent(limit.value, 4)} are lost",
        "mean_wait": f"the average wait is at most {duration(limit.value, unit)}",
        "utilization": f"stations are at most {percent(limit.value, 4)} busy",
    }[limit.measure]


class Check(NamedTuple):
    promise: str
    actual: str
    met: bool


def checks(scenario: Scenario, row: Row) -> list[Check]:
    return [
        Check(
            sentence(promise(limit, scenario.targets, scenario.unit))[:-1],
            measured(limit.measure, row, scenario.unit, interval=True),
            bool(limit.excess(row) <= 0),
        )
        for limit in limits_of(scenario.targets)
    ]


def _cost_change(now: Row, then: Row, unit: str) -> str:
    change = then["cost"] - now["cost"]
    if abs(change) < 5e-4 * now["cost"] or not change:
        return "costs about the same"
    size = _about(then) + amount("cost", abs(change), unit)
    return f"costs {size} more" if change > 0 else f"cuts the cost by {size} ({percent(-change / now['cost'])})"


def _effect(now: Row, then: Row, unit: str) -> str:
    before, after = (measured("mean_wait", row, unit) for row in (now, then))
    waits = f"stays at {after}" if before == after else f"goes from {before} to {after}"
    return f"That {_cost_change(now, then, unit)}, and the average wait {waits}."


class Advice(NamedTuple):
    """`changes` is what an Apply button sets; it is empty when there is nothing to do."""

    headline: str
    detail: str
    changes: dict[str, float]


def speeds_advice(scenario: Scenario, now: Row, best: Speeds) -> Advice:
    if best.problem:
        return Advice("There is no best speed to recommend.", plain(best.problem), {})
    unit, row = scenario.unit, best.row
    tests = [("primary", "μ1*")] + ([] if best.secondary_unused else [("secondary", "μ2*")])
    rates = [f"{symbol}\u00a0=\u00a0{amount(f'{test}_rate', row[f'{test}_rate'], unit)}" for test, symbol in tests]
    notes = [f"The best rate{'s are' if len(tests) > 1 else ' is'} {_about(row)}{listed(rates)}."]
    held = [
        promise(limit, scenario.targets, unit) for limit in limits_of(scenario.targets) if limit.name in best.binding
    ]
    notes += [f"Slower tests would be cheaper, but for the target that {listed(held)}."] if held else []
    notes += ["The primary test is held at least as fast as the secondary."] if "ordered" in best.binding else []
    notes += ["The secondary test rate has no effect, as no batch has that test."] if best.secondary_unused else []
    if row["cost"] >= now["cost"] * (1 - 5e-4) and not missed(scenario.targets, now):
        return Advice("Keep your test speeds: they are already the cheapest.", " ".join(notes), {})
    times = [f"the {test} test in {_about(row)}{duration(1 / row[f'{test}_rate'], unit)}" for test, _ in tests]
    return Advice(f"Run {listed(times)}.", " ".join([_effect(now, row, unit), *notes]), best.changes)


def _step(name: str, old: int, new: int) -> str:
    if name == "servers":
        if new == old + 1 and new in _ORDINALS:
            return f"open {'an' if new == 8 else 'a'} {_ORDINALS[new]} station"
        return f"{'open' if new > old else 'run just'} {counted(new, 'stations')}" + (" in all" if new > old else "")
    if name == "batch_size":
        return f"test in batches of up to {new}" if new > 1 else "test patients singly"
    return f"{'widen' if new > old else 'narrow'} the booking window to {counted(new, 'places')}"


def staffing_advice(scenario: Scenario, now: Row, choice: Choice) -> Advice:
    best, unit, clinic = choice.best, scenario.unit, scenario.clinic
    changes = {name: best[name] for name in LEVERS if best[name] != getattr(clinic, name)}
    steps = listed(
        [_step(name, getattr(clinic, name), value) for name, value in changes.items()] or ["stay as you are"]
    )
    if choice.met.empty:
        failing = [
            f"{lower(check.promise)} (it gives {check.actual})" for check in checks(scenario, best) if not check.met
        ]
        detail = f"The nearest is to {steps}" + (
            f", which misses the target that {listed(failing)}." if failing else "."
        )
        return Advice("No option meets your targets.", detail + " Let more change, or ease a target.", changes)
    fewest = int(choice.met["servers"].min())
    aside = (
        f" {sentence(counted(fewest, 'stations') + ' would meet the targets too, but cost more in all')}"
        if fewest < best["servers"]
        else ""
    )
    if not changes:
        return Advice("Stay as you are: this is the cheapest way to meet your targets.", aside.strip(), {})
    results = (
        [f"{measured('p_within', best, unit)} start within {duration(scenario.targets.wait_within, unit)}"]
        if scenario.targets.wait_within is not None
        else []
    )
    headline = sentence(f"{steps}: {results[0] if results else 'the cheapest way to meet your targets'}")
    return Advice(headline, _effect(now, best, unit) + aside, changes)


def searched(choice: Choice) -> str:
    ranges = [
        f"{lower(INPUTS[name].label)} {values[0]:,} to {values[-1]:,}"
        + (f" ({len(values)} values)" if len(values) <= values[-1] - values[0] else "")
        for name, values in choice.tried.items()
    ]
    return f"Tried {listed(ranges)}." + ("" if choice.exact else " Some or all options were estimated by simulation.")


def headroom_sentence(scenario: Scenario, room: Headroom) -> str:
    if room.arrival_rate is None:
        return (
            f"The targets hold even at {MOST_GROWTH} times today's demand."
            if room.met_now
            else "Less demand alone would not meet the targets."
        )
    about = "" if room.exact else "about "
    change = about + percent(abs(room.arrival_rate / scenario.clinic.arrival_rate - 1))
    rate = amount("arrival_rate", float(f"{room.arrival_rate:.3g}"), scenario.unit)
    target = f"the target that {promise(room.breaks, scenario.targets, scenario.unit)}" if room.breaks else "a target"
    if room.met_now:
        return f"Demand can grow by {change}, to {rate}, before you miss {target}."
    return f"There is no headroom: demand would have to fall by {change}, to {rate}, to meet {target}."


def pooling_advice(scenario: Scenario, found: Pooling) -> Advice:
    best, book, unit = found.best, found.textbook, scenario.unit
    size, fill = best["batch_size"], best["min_batch"]
    start = "only when full" if fill == size else "with whoever is waiting" if fill == 1 else f"once {fill} are waiting"
    headline = f"Use pools of up to {size}, started {start}." if size > 1 else "Test patients singly."
    if best["excess"] > 0:
        headline = f"No pool size meets your targets. The nearest: {lower(headline)}"
    if found.dorfman_size == 1:
        why = "At this prevalence pooling saves no tests" + (
            "." if size == 1 else ", but larger batches keep the queue down."
        )
    elif size == fill == found.dorfman_size:
        why = "That is also the textbook answer: here full pools cost little waiting."
    else:
        lead = f"The textbook says full pools of {found.dorfman_size}, but it counts only tests, and here such pools"
        if book is None:
            why = f"{lead} could not fill within the booking window."
        elif book["load"] >= 1:
            why = f"{lead} would overload the stations."
        elif failing := missed(scenario.targets, book):
            why = f"{lead} would miss the target that {promise(failing[0], scenario.targets, unit)}."
        else:
            waits = [measured("mean_wait", row, unit) for row in (book, best)]
            why = f"{lead} would mean an average wait of {waits[0]} rather than {waits[1]}, and cost {amount('cost', book['cost'] - best['cost'], unit)} more."
    clinic: Clinic = scenario.clinic
    same = (size, fill) == (clinic.batch_size, clinic.min_batch)
    return Advice(headline, why, {} if same else {"batch_size": size, "min_batch": fill})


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
    text = f"{station_hours(proposed)} station-hours meet the targets in every period, against {station_hours(present)} now."
    hint = (
        " No target limits the wait, so check that it is acceptable."
        if present.targets.wait_within is present.targets.max_mean_wait is None
        else ""
    )
    return text + hint + ("" if exact else f" {ESTIMATE}")


def range_sentence(table: pd.DataFrame, measure: str, unit: str) -> str:
    low, high = (
        measured(measure, table.iloc[index], unit) for index in (table[measure].argmin(), table[measure].argmax())
    )
    return f"{QUANTITIES[measure].label}: " + (
        f"{low} throughout." if low == high else f"from {low} to {high} over this range."
    )


def spread_sentence(row: Row, unit: str) -> str:
    at_once = f"{_about(row)}{percent(1 - row['p_wait'])} of patients start at once"
    return sentence(
        at_once + (f", and 9 in 10 within {_about(row)}{duration(row['wait_q90'], unit)}" if row["wait_q90"] else "")
    )


def comparison_sentence(rows: pd.DataFrame, quote: Callable[[str], str]) -> str:
    quickest, cheapest = (f"“{quote(rows['scenario'][rows[name].idxmin()])}”" for name in ("mean_wait", "cost"))
    if quickest == cheapest:
        return f"{quickest} has both the shortest wait and the lowest cost."
    return f"{quickest} has the shortest wait, and {cheapest} the lowest cost."


def agreement(now: Row, run: Row) -> dict[str, bool]:
    """Whether each simulated measure's interval reaches the other result."""
    names = (
        "mean_wait",
        "wait_q90",
        "mean_queue",
        "p_lost",
        "p_wait",
        "utilization",
        "mean_time_in_system",
        "mean_batch",
        "tests_per_patient",
    )
    reach = {name: run[f"{name}_half_width"] + now.get(f"{name}_half_width", 0) for name in names}
    return {name: abs(now[name] - run[name]) <= reach[name] + 1e-9 * now[name] for name in names}


def agreement_sentence(now: Row, run: Row) -> str:
    agreed = agreement(now, run)
    subject = (
        "The simulation agrees with the exact answer"
        if now["exact"]
        else "This clinic has no quick exact answer. Two simulations agree"
    )
    return f"{subject} on {sum(agreed.values())} of {len(agreed)} measures."


def findings_sentence(findings: Findings, synthetic: bool) -> str:
    source = "This made-up log" if synthetic else "Your file"
    return f"{source} gives {len(findings.estimates)} of the clinic's {len(FITTED)} numbers."


def reading_sentence(reading: Reading) -> str:
    """Which column, or activity, was taken for what."""
    taken = [*reading.columns.items(), *(("count", name) for name in reading.counts), *reading.activities.items()]
    pairs = ", ".join(f"“{name}” as {lower(ROLES[role])}" for role, name in taken)
    return f"Read as {lower(LAYOUTS[reading.layout][0])}, with {pairs}."


def applying_note(old: Clinic, new: Clinic, findings: Findings) -> str:
    """What “Use these” does, beyond copying the table."""
    found = findings.estimates
    notes = {
        "Inputs that were not found stay as they are.": len(found) < len(FITTED),
        "The observed secondary test share is used rather than the prevalence.": {"secondary_share", "prevalence"}
        <= found.keys(),
        "The prevalence will decide which batches are retested.": "prevalence" in found
        and "secondary_share" not in found,
        "A variation that could be 1 is set to 1.": any(
            name.endswith("_cv") and getattr(new, name) == 1 for name in found
        ),
        f"The booking window grows to the longest queue seen, {new.window:,}.": new.window > old.window,
        f"The smallest batch falls to {new.min_batch}.": new.min_batch < old.min_batch,
    }
    return " ".join(note for note, applies in notes.items() if applies)


def fit_sentence(check: WaitCheck, unit: str) -> str:
    predicted, low, high = (duration(wait, unit) for wait in (check.predicted, check.low, check.high))
    text = (
        f"With these estimates, and the sidebar for the rest, the model {'predicts' if check.exact else 'estimates by simulation'} "
        f"an average wait of {predicted}: between {low} and {high}, allowing for their uncertainty."
    )
    if check.observed is None:
        return text
    seen = f"The file shows {duration(check.observed, unit)}."
    if check.fits:
        return f"**The model fits.** {text} {seen}"
    why = "Demand that changes through the day, opening with an empty queue, breaks and batches that wait to fill can all cause this: try The day."
    return f"**The model does not fit well.** {text} {seen} {why}"
