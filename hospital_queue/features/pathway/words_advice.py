"""What to change in a clinic of several steps, and why."""

from ...display.words.amounts import (
    counted,
    duration,
    joined,
    listed,
    money,
    number,
    sentence,
)
from ...display.words.estimates import CUT_SHORT
from ...display.words.recommending import Advice, check_the_units
from ...display.words.standing import Standing
from ...model.pathway.definition import MAX_COUNT, spelled_twice
from ...model.pathway.results import OutOfReach
from ...model.pathway.workload import Overloaded
from ...scenario import HOURS, SeveralSteps
from ...scenario.resources import Resource
from ...scenario.wording import Noun
from .values import Answer, Fix
from .wording import capital, in_time, noun, promise
from .words import in_brief, share_in_time, time_in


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
    scenario, wait = now.scenario, time_in(then.result, then.result.mean_wait, now.scenario.unit, "about")
    if now.result is None:
        return f"The queue stops growing, and patients wait {wait} in all."
    before = time_in(now.result, now.result.mean_wait, scenario.unit, "about")
    waits = f"the average wait goes from {before} to {wait}"
    if now.worst is None:
        return sentence(waits)
    after = then.attained[now.attained.index(now.worst)]
    return f"Then {share_in_time(after, 'about')} of {in_time(after.target, scenario.unit)}, and {waits}."


def _basis(found: Fix, then: SeveralSteps) -> str:
    now, worst = found.now.scenario, found.now.bottleneck
    if not now.targets:
        return "That is the fewest that can keep up: set a target to see whether you need more."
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


def _doubting_the_units(now: Answer) -> Advice:
    scenario, worst = now.scenario, now.overloads[0]
    its_steps = [row for row in scenario.steps if worst.resource in (row.staff, row.place)]
    longest, an_hour = max(its_steps, key=lambda row: row.mean_time), scenario.arrival_rate / HOURS[scenario.unit]
    takes = f"“{longest.name}” takes {duration(longest.mean_time, scenario.unit)}"
    needed = listed([counted(one.needed, noun(one.resource)) for one in now.overloads])
    otherwise = f"If the figures are right, it takes at least {needed} just to keep up."
    return check_the_units(worst.load, f"{number(an_hour)} patients come an hour, and {takes}", otherwise)


def _doubting_the_names(scenario: SeveralSteps) -> str:
    """Set up takes two spellings as one team, but a file or a link may hold both, and must open as it was stored."""
    if not (twins := spelled_twice(scenario.pathway.resources)):
        return ""
    return (
        f"“{twins[0]}” and “{twins[1]}” are counted as two teams, which never help each other. "
        "If they are one, give their steps the same name before you rely on this."
    )


def recommendation(found: Fix) -> Advice:
    said = _recommended(found)
    return said._replace(detail=joined(_doubting_the_names(found.now.scenario), said.detail))


def _recommended(found: Fix) -> Advice:
    if found.now.is_far_past_full_load:
        return _doubting_the_units(found.now)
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
