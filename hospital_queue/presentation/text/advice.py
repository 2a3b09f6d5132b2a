"""Recommendations as sentences, each with the changes that its Apply button makes."""

from typing import NamedTuple

from ...answers.values import Speeds
from ...model.clinic import INPUTS
from ...model.errors import Refused
from ...model.results import Result
from ...planning.margins import MOST_GROWTH, Headroom
from ...planning.pooling import Pooling
from ...planning.staffing import LEVERS, Choice
from ...planning.targets import limits_of, missed
from ...scenario import Scenario
from .amounts import amount, counted, duration, listed, lower, measured, percent, sentence
from .clinic_sentences import about, checks, promise
from .refusals import plain

_SAME_COST = 5e-4  # a smaller relative change is not worth advising
_ORDINALS = {2: "second", 3: "third", 4: "fourth", 5: "fifth", 6: "sixth", 7: "seventh", 8: "eighth", 9: "ninth"}


def _cost_change(now: Result, then: Result, unit: str) -> str:
    change = then["cost"] - now["cost"]
    if abs(change) < _SAME_COST * now["cost"] or not change:
        return "costs about the same"
    size = about(then) + amount("cost", abs(change), unit)
    return f"costs {size} more" if change > 0 else f"cuts the cost by {size} ({percent(-change / now['cost'])})"


def _effect(now: Result, then: Result, unit: str) -> str:
    before, after = (measured("mean_wait", row, unit) for row in (now, then))
    waits = f"stays at {after}" if before == after else f"goes from {before} to {after}"
    return f"That {_cost_change(now, then, unit)}, and the average wait {waits}."


class Advice(NamedTuple):
    """`changes` is what an Apply button sets; it is empty when there is nothing to do."""

    headline: str
    detail: str
    changes: dict[str, float]

    @property
    def text(self) -> str:
        return f"{self.headline} {self.detail}"


def speeds_advice(scenario: Scenario, now: Result, best: Speeds | Refused) -> Advice:
    """What the best test speeds would save."""
    if isinstance(best, Refused):
        return Advice("There is no best speed to recommend.", plain(best), {})
    unit, row = scenario.unit, best.result
    tests = [("primary", "μ1*")] + ([] if best.secondary_unused else [("secondary", "μ2*")])
    rates = [f"{symbol}\u00a0=\u00a0{amount(f'{test}_rate', row[f'{test}_rate'], unit)}" for test, symbol in tests]
    notes = [f"The best rate{'s are' if len(tests) > 1 else ' is'} {about(row)}{listed(rates)}."]
    held = [
        promise(limit, scenario.targets, unit) for limit in limits_of(scenario.targets) if limit.name in best.binding
    ]
    notes += [f"Slower tests would be cheaper, but for the target that {listed(held)}."] if held else []
    notes += ["The primary test is held at least as fast as the secondary."] if "ordered" in best.binding else []
    notes += ["The secondary test rate has no effect, as no batch has that test."] if best.secondary_unused else []
    if row["cost"] >= now["cost"] * (1 - _SAME_COST) and not missed(scenario.targets, now):
        return Advice("Keep your test speeds: they are already the cheapest.", " ".join(notes), {})
    times = [f"the {test} test in {about(row)}{duration(1 / row[f'{test}_rate'], unit)}" for test, _ in tests]
    return Advice(f"Run {listed(times)}.", " ".join([_effect(now, row, unit), *notes]), best.changes)


def _step(name: str, old: int, new: int) -> str:
    if name == "servers":
        if new == old + 1 and new in _ORDINALS:
            return f"open {'an' if new == 8 else 'a'} {_ORDINALS[new]} station"
        return f"{'open' if new > old else 'run just'} {counted(new, 'stations')}" + (" in all" if new > old else "")
    if name == "batch_size":
        return f"test in batches of up to {new}" if new > 1 else "test patients singly"
    return f"{'widen' if new > old else 'narrow'} the booking window to {counted(new, 'places')}"


def staffing_advice(scenario: Scenario, now: Result, choice: Choice) -> Advice:
    """The cheapest option, or the nearest miss."""
    best, unit, clinic = choice.best, scenario.unit, scenario.clinic
    changes = {name: best[name] for name in LEVERS if best[name] != getattr(clinic, name)}
    steps = listed(
        [_step(name, getattr(clinic, name), value) for name, value in changes.items()] or ["stay as you are"]
    )
    if not len(choice.met):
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
    """Which values were tried."""
    ranges = [
        f"{lower(INPUTS[name].label)} {values[0]:,} to {values[-1]:,}"
        + (f" ({len(values)} values)" if len(values) <= values[-1] - values[0] else "")
        for name, values in choice.tried.items()
    ]
    return f"Tried {listed(ranges)}." + ("" if choice.exact else " Some or all options were estimated by simulation.")


def headroom_sentence(scenario: Scenario, room: Headroom) -> str:
    """How far demand can grow, or must fall."""
    if room.arrival_rate is None:
        return (
            f"The targets hold even at {MOST_GROWTH} times today's demand."
            if room.met_now
            else "Less demand alone would not meet the targets."
        )
    roughly = "" if room.exact else "about "
    change = roughly + percent(abs(room.arrival_rate / scenario.clinic.arrival_rate - 1))
    rate = amount("arrival_rate", float(f"{room.arrival_rate:.3g}"), scenario.unit)
    target = f"the target that {promise(room.breaks, scenario.targets, scenario.unit)}" if room.breaks else "a target"
    if room.met_now:
        return f"Demand can grow by {change}, to {rate}, before you miss {target}."
    return f"There is no headroom: demand would have to fall by {change}, to {rate}, to meet {target}."


def pooling_advice(scenario: Scenario, found: Pooling) -> Advice:
    """The best pools, and why they are not the textbook's."""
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
            extra = amount("cost", max(book["cost"] - best["cost"], 0), unit)
            why = f"{lead} would mean an average wait of {waits[0]} rather than {waits[1]}, and cost {extra} more."
    same = (size, fill) == (scenario.clinic.batch_size, scenario.clinic.min_batch)
    return Advice(headline, why, {} if same else {"batch_size": size, "min_batch": fill})
