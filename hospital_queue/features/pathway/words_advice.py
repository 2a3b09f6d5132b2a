"""What to change in a clinic of several steps, and why."""

from ...display.words.amounts import (
    counted,
    joined,
    listed,
    money,
    sentence,
)
from ...display.words.estimates import CUT_SHORT
from ...display.words.recommending import Advice
from ...display.words.standing import Standing
from ...model.pathway.definition import MAX_COUNT
from ...model.pathway.results import OutOfReach
from ...model.pathway.workload import Overloaded
from ...scenario import SeveralSteps
from ...scenario.resources import Resource
from ...scenario.wording import Noun
from .values import Answer, Fix
from .wording import capital, in_time, noun, promise
from .words import about, in_brief, share_in_time


def change(now: SeveralSteps, then: SeveralSteps) -> str:
    """Add 1 nurse, and have 2 fewer chairs."""
    more = {one.name: one.count - now.resource(one.name).count for one in then.resources}

    def some(name: str, count: int, word: str = "") -> str:
        named, throughout = noun(name), " in every hour" if now.resource(name).by_hour else ""
        return counted(count, Noun(f"{word}{named.one}", f"{word}{named.many}")) + throughout

    added = [some(name, count) for name, count in more.items() if count > 0]
    cut = [some(name, -count, "fewer ") for name, count in more.items() if count < 0]
    parts = [f"{verb} {listed(items)}" for verb, items in (("add", added), ("have", cut)) if items]
    return capital(", and ".join(parts) or "as now")


def daily_cost(scenario: SeveralSteps) -> str:
    return f"{money(scenario.daily_cost)} a day"


def _effect(now: Answer, then: Answer) -> str:
    assert then.result
    scenario, wait = now.scenario, about(then.result.mean_wait, now.scenario.unit, "about")
    if now.result is None:
        return f"The queue stops growing, and patients wait {wait} in all."
    waits = f"the average wait goes from {about(now.result.mean_wait, scenario.unit, 'about')} to {wait}"
    if now.worst is None:
        return sentence(waits)
    after = then.attained[now.attained.index(now.worst)]
    return f"Then {share_in_time(after, 'about')} of {in_time(after.target, scenario.unit)}, and {waits}."


def _basis(found: Fix, then: SeveralSteps) -> str:
    now, worst = found.now.scenario, found.now.bottleneck
    if not now.targets:
        return "That is only enough to keep up: set a target to see what you need."
    if found.by_price:
        extra, whose = then.daily_cost - now.daily_cost, "this example's" if now.illustrative else "your"
        passes_over = worst and extra > 0 and then.resource(worst.resource) == now.resource(worst.resource)
        opening = f"{capital(noun(worst.resource).many)} are tightest, but this" if worst and passes_over else "This"
        cost = f"{money(abs(extra))} a day {'less' if extra < 0 else 'more'}"
        return f"{opening} is the cheapest way at {whose} prices: {cost}."
    what = "people and places" if any(row.place for row in now.steps) else "people"
    why = "Some prices are missing" if any(one.price for one in now.resources) else "No prices were given"
    does = "keep up and meet" if found.now.overloads else "meet"
    return f"{why}, so this is the fewest extra {what} that {does} your targets."


def _no_way(scenario: SeveralSteps, refusal: OutOfReach | Overloaded) -> Advice:
    if isinstance(refusal, Overloaded):
        return _cannot_grow(scenario.resource(refusal.overloads[0].resource))
    if refusal.waited_for:
        return _cannot_grow(scenario.resource(refusal.waited_for))
    return Advice(
        f"More staff cannot meet the target that {promise(refusal.best.target, scenario.unit)}.",
        f"The steps alone take too long: at best {share_in_time(refusal.best, 'about')} would be in time. "
        "Shorten a step, or ease the target.",
    )


def _cannot_grow(one: Resource) -> Advice:
    """Patients wait for this resource, and the search could not add to it."""
    who = noun(one.name).many
    if one.shifts:
        return Advice(f"Ask for a new rota for {who}, on The day.", "More of the other staff is not enough.")
    if 0 in (one.by_hour or ()):
        return Advice(f"Cover the hours that have no {who}, on The day.", "More at other times is not enough.")
    return Advice(f"It would take over {MAX_COUNT} {who}.", "Check the number of patients, and the minutes.")


def _no_change(found: Fix) -> Advice:
    now, scenario = found.now, found.now.scenario
    if not scenario.targets:
        return Advice("Set a target to see how many you need.", "")
    if in_brief(now) == Standing.BORDERLINE.value:
        return Advice("You have only just enough.", "It is too close to call, so one more may be worth having.")
    if not found.by_price:
        return Advice("You need no more staff.", "With a price for each kind, this would look for savings too.")
    if scenario.has_a_target_for_all:
        return Advice("Keep the staff that you have.", "No cheaper counts were found that meet your targets.")
    return Advice("You need no more staff.", "To look for savings, add a target for when all patients are done.")


def recommendation(found: Fix) -> Advice:
    if found.refusal:
        return _no_way(found.now.scenario, found.refusal)
    if found.then is None:
        return _no_change(found)
    then = found.then.scenario
    detail = joined(
        _effect(found.now, found.then),
        _basis(found, then),
        "It is borderline." if in_brief(found.then) == Standing.BORDERLINE.value else "",
        "These counts are for the whole day: with your rush, a rota on The day may need less." if then.busyness else "",
        CUT_SHORT if found.cut_short else "",
    )
    return Advice(f"{change(found.now.scenario, then)}.", detail, then)
