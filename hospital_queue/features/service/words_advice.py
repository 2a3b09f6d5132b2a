"""What to change in a service, and why. After its headline, advice has two sentences, and the rest folds away."""

from collections.abc import Sequence

from ...display.words.amounts import counted, duration, joined, listed, lower, number, percent, sentence
from ...display.words.estimates import CUT_SHORT
from ...display.words.recommending import Advice, check_the_units
from ...display.words.standing import Standing
from ...model.pathway.definition import MAX_COUNT, TimeTarget, spelled_twice
from ...model.pathway.results import OutOfReach
from ...model.pathway.workload import Overloaded
from ...scenario import Service, TimedLab
from ...scenario.service import MACHINE, Overhead
from . import runs
from .values import AnyAnswer, Fix, Slip
from .wording import all_of, any_one, in_a_row, noun, promise, resource_noun
from .words import (
    CANNOT_KEEP_UP,
    average,
    average_label,
    how_many_in_time,
    outcome,
    share_in_time,
    worst_standing,
)
from .words_changes import change, cost_change

_IN_SIGHT = 2  # sentences


def _advice(headline: str, sentences: Sequence[str], proposed: Service | None = None) -> Advice:
    """The sentences are in order of importance. Empty ones are left out."""
    said = list(filter(None, sentences))
    return Advice(headline, joined(*said[:_IN_SIGHT]), proposed, tuple(said[_IN_SIGHT:]))


def _machines(service: Service) -> str:
    return counted(service.counts[MACHINE], noun(MACHINE))


def _staff_or_machines(service: Service) -> str:
    return "machines" if MACHINE in service.counts else "staff"


def _share_then(now: AnyAnswer, then: AnyAnswer) -> str:
    """For the target that is tightest today."""
    if (worst := now.worst or then.worst) is None:
        return ""
    after = next(one for one in then.attained if one.target == worst.target)
    before = share_in_time(worst, "about") if now.worst else ""
    is_news = before and before != share_in_time(after, "about")
    return how_many_in_time(after, now.scenario) + (f" (now {before})" if is_news else "")


def _average_then(now: AnyAnswer, then: AnyAnswer) -> str:
    what, before, after = lower(average_label(now.scenario)), average(now, "about"), average(then, "about")
    if now.result and before != after:
        return f"the {what} goes from {before} to {after}"
    return f"the {what} is {after}"


def _effect(now: AnyAnswer, then: AnyAnswer) -> str:
    cost = cost_change(now.scenario, then.scenario)
    opening = f"For {cost}," if cost else "Then"
    keeps_up = f"the {now.scenario.kind.clinic} keeps up" if now.overloads else ""
    clauses = filter(None, [keeps_up, _share_then(now, then), _average_then(now, then)])
    return f"{opening} {in_a_row(list(clauses))}."


def _despite_the_longest_wait(found: Fix, then: Service) -> str:
    """Say so if the advice adds none of what is waited for most."""
    now, worst = found.now.scenario, found.now.bottleneck
    if found.now.needs_no_mending or worst is None or now.kind.main_average != "mean_wait":
        return ""
    is_left = then.counts[worst.resource] == now.counts[worst.resource]
    return f"The longest wait is for {any_one(worst.resource)}, but " if is_left else ""


def _basis(found: Fix, then: Service) -> str:
    now = found.now.scenario
    if not now.targets:
        return "That is the least that keeps up: set a target to see whether you need more."
    if now.is_priced and found.extra_cost is not None:
        whose = "this example's" if now.illustrative else "your"
        cheapest = f"this is the cheapest way that was found at {whose} prices"
        return sentence(_despite_the_longest_wait(found, then) + cheapest)
    if not now.changes_in_bill(then):
        return ""
    why = "Some prices are missing" if now.daily_cost else "No prices were given"
    has_places = any(step.place for step in now.pathway.steps)
    what = "staff and machines" if MACHINE in now.counts else "staff and places" if has_places else "staff"
    return f"{why}, so this is the way with the fewest extra hours of {what}."


def if_it_slips(slip: Slip, service: Service) -> str:
    """If the 17:30 courier comes five minutes late, about 80% of samples have a result within 8 h."""
    if slip.missed is None:
        return f"if {slip.what}, the {service.kind.clinic} {CANNOT_KEEP_UP}"
    return f"if {slip.what}, {how_many_in_time(slip.missed, service)}"


def _on_a_tie(found: Fix) -> str:
    return f"It is a close thing: {if_it_slips(found.slip, found.now.scenario)}." if found.slip else ""


def _passed_over(found: Fix) -> str:
    if found.passed_over is None or found.cut_short:
        return ""
    today, (cheaper, slip) = found.now.scenario, found.passed_over
    return f"It would cost less to {lower(change(today, cheaper))}, but {if_it_slips(slip, today)}."


def _room_to_grow(found: Fix) -> str:
    if found.growth is None:
        return ""
    kind, (takes, fails) = found.now.scenario.kind, found.growth
    subject = f"{'After this change' if found.then else 'As it is'}, the {kind.clinic}"
    if not takes:
        return f"{subject} has no room to grow: {percent(fails or 0)} more {kind.people.many} would be too many."
    but = f", but not {percent(fails)} more" if fails else ""
    return f"{subject} could take {percent(takes)} more {kind.people.many}{but}."


def _hours_are_kept(service: Service) -> str:
    hours = service.bill.get(Overhead.OPEN_HOURS)
    return "Shorter hours are never tried, since your staff may have other work." if hours and hours.price else ""


def _on_a_lab(now: AnyAnswer, then: AnyAnswer) -> list[str]:
    before, after = now.scenario, then.scenario
    if not (isinstance(before, TimedLab) and isinstance(after, TimedLab)):
        return []
    applying = {
        "That leaves no machine to fall back on if it breaks down.": after.machines == 1 < before.machines,
        "The samples must be ready to collect by then; if not, Plan has other ways.": (
            after.demand.deliveries != before.demand.deliveries
        ),
        f"It takes about {runs.tests(then):,.0f} tests a {before.period}, against {runs.tests(now):,.0f} now.": (
            after.pool_size != before.pool_size
        ),
    }
    return [line for line, applies in applying.items() if applies]


def _changing(found: Fix, then: AnyAnswer) -> Advice:
    service, is_full = then.scenario, found.growth is not None and not found.growth.takes
    rush = "These counts are for the whole day: with your rush, a rota on The day may need less."
    sentences = [
        _effect(found.now, then),
        _on_a_tie(found),
        "That is too close to your target to rely on." if worst_standing(then) is Standing.BORDERLINE else "",
        _room_to_grow(found) if is_full else "",
        *_on_a_lab(found.now, then),
        _basis(found, service),
        CUT_SHORT if found.cut_short else "",
        rush if service.has_a_rush else "",
        "" if is_full else _room_to_grow(found),
        _passed_over(found),
        _hours_are_kept(service),
    ]
    return _advice(f"{change(found.now.scenario, service)}.", sentences, service)


def _on_machines(service: Service, fewer: AnyAnswer | None) -> tuple[str, str]:
    """Return the headline and the reason, for a service that has enough machines."""
    keep = f"Keep {_machines(service)}."
    if fewer is None:
        return keep, ""
    effect = f"With {_machines(fewer.scenario)}, {outcome(fewer)}"
    if fewer.is_sound and not service.is_priced:
        return "No change is needed.", f"{effect}: give a machine's price on Plan to see what fewer would save."
    return keep, effect + (", which is too close to rely on." if fewer.needs_no_mending else ".")


def _on_staff(service: Service) -> tuple[str, str]:
    if not service.is_priced:
        return "You need no more staff.", "To look for savings, give prices for all your staff on Plan."
    return "Keep the staff that you have.", "No cheaper counts were found that meet your targets."


def _as_it_is(found: Fix) -> Advice:
    service = found.now.scenario
    if not service.targets:
        return Advice(f"Set a target to see how many {_staff_or_machines(service)} you need.", "")
    if worst_standing(found.now) is Standing.BORDERLINE:
        return Advice("You have only just enough.", "It is too close to call, so one more may be worth having.")
    headline, why = _on_machines(service, found.fewer) if MACHINE in service.counts else _on_staff(service)
    if service.is_priced and not service.has_a_target_for_all:
        headline = "You need nothing more."
        why = f"To look for savings, add a target for when all {service.kind.people.many} {service.kind.be_done}."
    return _advice(headline, [_on_a_tie(found), why, _room_to_grow(found), _hours_are_kept(service)])


def _cannot_grow(service: Service, name: str) -> Advice:
    """Patients wait for this resource, and the search could not add to it."""
    who = all_of(service, name)
    if name in service.on_a_rota:
        return Advice(f"Ask for a new rota for {who}, on The day.", "More of the other staff is not enough.")
    if name in service.by_the_hour and not all(service.demand.counts[name]):
        return Advice(f"Cover the hours that have no {who}, on The day.", "More at other times is not enough.")
    too_many = counted(MAX_COUNT, resource_noun(service, name))
    return Advice(f"It would take over {too_many}.", f"Check the number of {service.kind.people.many}, and the times.")


def _to_keep_up(now: AnyAnswer) -> str:
    return listed([counted(one.needed, resource_noun(now.scenario, one.resource)) for one in now.overloads])


def _longest_step(service: Service, target: TimeTarget) -> str:
    """Of those that come before the target's own."""
    pathway = service.pathway
    steps = pathway.steps[: pathway.step_names.index(target.step)] if target.step else ()
    longest = max(steps or pathway.steps, key=lambda step: step.mean_time)
    takes = f"takes {duration(longest.mean_time, service.unit)}"
    return f"the longest step, “{longest.name}”, {takes}" if len(pathway.steps) > 1 else f"“{longest.name}” {takes}"


def _no_way(now: AnyAnswer, refusal: OutOfReach | Overloaded) -> Advice:
    service = now.scenario
    if isinstance(refusal, Overloaded):
        return _cannot_grow(service, refusal.overloads[0].resource)
    if refusal.waited_for:
        return _cannot_grow(service, refusal.waited_for)
    what, share = _staff_or_machines(service), share_in_time(refusal.best, "about")
    sentences = [
        f"Even with no waiting, {share} would be in time: {_longest_step(service, refusal.best.target)}.",
        "Make that quicker, or ease the target.",
        f"Just to keep up takes {_to_keep_up(now)}." if now.overloads else "",
    ]
    return _advice(f"More {what} cannot meet the target that {promise(refusal.best.target, service)}.", sentences)


def _doubting_the_units(now: AnyAnswer) -> Advice:
    service, worst = now.scenario, now.overloads[0]
    its_steps = [step for step in service.pathway.steps if worst.resource in (step.staff, step.place)]
    longest, people = max(its_steps, key=lambda step: step.mean_time / step.batch_size), service.kind.people
    takes = f"“{longest.name}” takes {duration(longest.mean_time, service.unit)}"
    batch = f" for up to {counted(longest.batch_size, people)}" if longest.batch_size > 1 else ""
    facts = f"{number(service.people, 4)} {people.many} come a {service.period}, and {takes}{batch}"
    otherwise = f"If the figures are right, it takes at least {_to_keep_up(now)} just to keep up."
    return check_the_units(worst.load, facts, otherwise)


def _doubting_the_names(service: Service) -> str:
    """Set up takes two spellings as one team, but a file or a link may hold both, and must open as it was stored."""
    if not (twins := spelled_twice(service.pathway.resources)):
        return ""
    return (
        f"“{twins[0]}” and “{twins[1]}” are counted as two teams, which never help each other. "
        "If they are one, give their steps the same name before you rely on this."
    )


def _recommended(found: Fix) -> Advice:
    if found.now.is_far_past_full_load:
        return _doubting_the_units(found.now)
    if found.refusal:
        return _no_way(found.now, found.refusal)
    return _changing(found, found.then) if found.then else _as_it_is(found)


def recommendation(found: Fix) -> Advice:
    said = _recommended(found)
    return said._replace(detail=joined(_doubting_the_names(found.now.scenario), said.detail))
