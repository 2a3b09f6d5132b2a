"""What to change in a service, and why. After its headline, advice has two sentences, and the rest folds away."""

from collections.abc import Sequence
from itertools import takewhile

from ...display.words.amounts import counted, duration, joined, listed, lower, number, sentence
from ...display.words.estimates import CUT_SHORT
from ...display.words.recommending import Advice, check_the_units
from ...display.words.standing import Standing
from ...model.pathway.definition import MAX_COUNT, TimeTarget, spelled_twice
from ...model.pathway.results import OutOfReach
from ...model.pathway.targets import ON_WAITS, OVERTIME, SHARES_IN_TIME
from ...model.pathway.workload import Overloaded, daily_visits
from ...scenario import Service
from ...scenario.diaries import days_to_rebook
from ...scenario.service.nouns import noun
from ...scenario.wording import Noun
from .appointments.words_slots import badly_timed
from .shifts.words_gaps import short_of_cover, with_nobody_on
from .values import Answer, Fix
from .wording import all_of, any_one, promise, resource_noun
from .words import (
    attained_text,
    how_it_stands,
    outcome,
    worst_standing,
)
from .words_changes import change
from .words_effects import effect
from .words_reasons import (
    OR_BOOK_FEWER,
    a_rota_may_do_better,
    basis,
    cannot_be_missed,
    hours_are_kept,
    machine_of,
    on_a_tie,
    on_the_diary,
    on_the_weekend,
    on_variation,
    passed_over,
    rests_on_a_guess,
    room_to_grow,
    shifts_tried,
    what_it_asks,
    what_it_counts,
)

_IN_SIGHT = 2  # sentences
_WHETHER_MORE_FIT = "“How many can I book?”, on Appointments, says whether more would fit."
_A_HARDER_SEARCH = "“How many can I book?”, on Appointments, searches harder, and says how many will fit."


def _advice(headline: str, sentences: Sequence[str], proposed: Service | None = None) -> Advice:
    """The sentences are in order of importance. Empty ones are left out."""
    said = list(filter(None, sentences))
    return Advice(headline, joined(*said[:_IN_SIGHT]), proposed, tuple(said[_IN_SIGHT:]))


def _changing(found: Fix, then: Answer) -> Advice:
    service, is_full = then.scenario, found.growth is not None and not found.growth.takes
    sentences = [
        effect(found.now, then),
        short_of_cover(service),
        *with_nobody_on(service),
        on_a_tie(found),
        on_the_weekend(found),
        *on_the_diary(found, service),
        a_rota_may_do_better(found, then),
        "That is too close to your target to rely on." if worst_standing(then) is Standing.BORDERLINE else "",
        room_to_grow(found) if is_full else "",
        *what_it_asks(found.now, then),
        on_variation(found) if rests_on_a_guess(found) else "",
        basis(found, service),
        shifts_tried(found, service),
        "" if rests_on_a_guess(found) else on_variation(found),
        CUT_SHORT if found.cut_short else "",
        "" if is_full else room_to_grow(found),
        passed_over(found),
        hours_are_kept(service),
    ]
    return _advice(f"{change(found.now.scenario, service)}.", sentences, service)


def _on_machines(service: Service, name: str, fewer: Answer | None) -> tuple[str, str]:
    """Return the headline and the reason, for a service that has enough of its mainstay."""
    keep = f"Keep {counted(service.counts[name], noun(name))}."
    if fewer is None:
        return keep, ""
    with_fewer = f"With {counted(fewer.scenario.counts[name], noun(name))}, {outcome(fewer)}"
    if fewer.is_sound and not service.is_priced:
        return (
            "No change is needed.",
            f"{with_fewer}: give {any_one(name)}'s price on Plan to see what fewer would save.",
        )
    return keep, with_fewer + (", which is too close to rely on." if fewer.needs_no_mending else ".")


def _on_staff(service: Service) -> tuple[str, str]:
    what = what_it_counts(service)
    if service.on_shifts:
        spare = f"Plan shows which shift could best be spared, and The {service.period} can look for a leaner rota."
        return f"You need no more {what}.", spare
    if not service.is_priced:
        return f"You need no more {what}.", f"To look for savings, give prices for all your {what} on Plan."
    return f"Keep the {what} that you have.", "No cheaper counts were found that meet your targets."


def _limits_a_wait(service: Service) -> bool:
    """It does so too if nobody can wait at all."""
    on_waits = any(target.measure in ON_WAITS for target in service.targets)
    return on_waits or service.nobody_waits or all(row.seats == 0 for row in service.steps)


def _as_it_is(found: Fix) -> Advice:
    service = found.now.scenario
    if not service.targets:
        return Advice(f"Set a target to see how many {what_it_counts(service)} you need.", "")
    if not _limits_a_wait(service) and (always_met := cannot_be_missed(service)):
        return Advice(f"Set a target on the wait to see how many {what_it_counts(service)} you need.", always_met)
    if worst_standing(found.now) is Standing.BORDERLINE:
        remedy = "booking one fewer would be safer" if service.lists else "one more may be worth having"
        return Advice("You have only just enough.", f"It is too close to call, so {remedy}.")
    if cover := short_of_cover(service):
        return _advice(
            cover, ["Your team meets the targets only in a week when nobody is away.", *with_nobody_on(service)]
        )
    machine = machine_of(service)
    headline, why = _on_machines(service, machine, found.fewer) if machine else _on_staff(service)
    if service.is_priced and not service.has_a_target_for_all:
        headline = "You need nothing more."
        why = f"To look for savings, add a target for when all {service.kind.people.many} {service.kind.be_done}."
    if not _limits_a_wait(service):
        why = "You have no target on the wait: add one under “Your targets”, if waiting matters."
    may_book_more = _WHETHER_MORE_FIT if days_to_rebook(service) else ""
    why = joined(why, CUT_SHORT if found.cut_short and service.has_bookings else "")
    return _advice(
        headline,
        [*with_nobody_on(service), on_a_tie(found), may_book_more, why, room_to_grow(found), hours_are_kept(service)],
    )


def _booking_fewer(service: Service, aim: str) -> Advice:
    headline = f"You may need to book fewer: no times were found that {aim}."
    return _advice(headline, [*badly_timed(service)[:1], _A_HARDER_SEARCH])


def _cannot_grow(service: Service, name: str) -> Advice:
    """Patients wait for this resource, and the search could not add to it."""
    who = all_of(service, name)
    if name in service.lists:
        return _booking_fewer(service, "meet your targets")
    if name in service.on_shifts:
        return Advice(
            f"Ask for a new rota for {who}, on The {service.period}.",
            "Moving or adding a few shifts would not be enough.",
        )
    if name in service.by_the_hour and not all(service.demand.counts[name][service.timetable.is_open]):
        return Advice(
            f"Cover the hours that have no {who}, on The {service.period}.", "More at other times is not enough."
        )
    if any(one.turns == 1 for one in service.resource(name).breaks_taken):
        return Advice(f"Have {who} take their breaks in turns.", "No number is enough while all are away at once.")
    too_many = counted(MAX_COUNT, resource_noun(service, name))
    return Advice(f"It would take over {too_many}.", f"Check the number of {service.kind.people.many}, and the times.")


def _to_keep_up(now: Answer) -> str:
    """Of those that can stand in for each other, it adds only to the first."""
    needed: dict[str, int] = {}
    for one in now.overloads:
        needed |= {} if needed.keys() & one.helped_by else {one.resource: one.needed}
    return listed([counted(count, resource_noun(now.scenario, name)) for name, count in needed.items()])


def _average_times(service: Service) -> dict[str, float]:
    """Return each step's time, taken over any lists' own copies of it."""
    pathway = service.pathway
    visits = daily_visits(pathway, service.demand)
    work = visits * [step.mean_time for step in pathway.steps]
    copies = {row.name: pathway.steps_called(row.name) for row in service.steps}
    return {name: work[own].sum() / (visits[own].sum() or 1) for name, own in copies.items()}


def _longest_step(service: Service, target: TimeTarget) -> str:
    """Of those that come before the target's own."""
    rows = list(takewhile(lambda row: row.name != target.step, service.steps))
    times = _average_times(service)
    name = max([row.name for row in rows or service.steps], key=times.__getitem__)
    takes = f"takes {duration(times[name], service.unit)}"
    return f"the longest step, “{name}”, {takes}" if len(service.steps) > 1 else f"“{name}” {takes}"


def _no_way(found: Fix, refusal: OutOfReach | Overloaded) -> Advice:
    now, service = found.now, found.now.scenario
    if isinstance(refusal, Overloaded):
        return _cannot_grow(service, refusal.overloads[0].resource)
    if refusal.waited_for:
        return _cannot_grow(service, refusal.waited_for)
    if days_to_rebook(service) and refusal.best.target.measure == OVERTIME:
        return _booking_fewer(service, "keep to your overtime")
    what, share = what_it_counts(service), attained_text(refusal.best, "about")
    at_best = f"{share} would be in time" if refusal.best.target.measure in SHARES_IN_TIME else f"it would be {share}"
    sentences = [
        f"Even with no waiting, {at_best}: {_longest_step(service, refusal.best.target)}.",
        on_variation(found) or "Make that quicker, or ease the target.",
        OR_BOOK_FEWER if days_to_rebook(service) else "",
        f"Just to keep up takes {_to_keep_up(now)}." if now.overloads else "",
    ]
    return _advice(f"More {what} cannot meet the target that {promise(refusal.best.target, service)}.", sentences)


def _beyond_what_they_can_have(found: Fix, then: Answer) -> Advice:
    service, refusal = found.now.scenario, found.refusal
    at_best = f"At best, {how_it_stands(refusal.best, service)}." if isinstance(refusal, OutOfReach) else ""
    at_best = "" if service.on_shifts else at_best  # that figure is with today's shifts
    way = f"With no limits, you could {lower(change(service, then.scenario))}."
    aim = "meet your targets" if isinstance(refusal, OutOfReach) else "keep up"
    has_a_team = any(one.team and one.team.people for one in service.resources)
    limits = "the people that you have" if has_a_team else "the most that you could have"
    where = "Your limits are on Plan, and your team is under Rota."
    return _advice(f"No way was found to {aim} with {limits}.", [at_best, way, where])


def _doubting_the_units(now: Answer) -> Advice:
    service, worst = now.scenario, now.overloads[0]
    its_steps = [step for step in service.pathway.steps if worst.resource in step.resources]
    longest, people = (
        max(its_steps, key=lambda step: step.mean_time / step.batch_size + step.turnover),
        service.kind.people,
    )
    takes = f"“{longest.name}” takes {duration(longest.mean_time, service.unit)}"
    batch = f" for up to {counted(longest.batch_size, people)}" if longest.batch_size > 1 else ""
    cleaning = f", with {duration(longest.turnover, service.unit)} of cleaning" if longest.turnover else ""
    coming = number(sum(day.everybody for day in service.cycle), 4)
    facts = f"{coming} {people.many} come a {service.period}, and {takes}{batch}{cleaning}"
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


def _is_late_through_its_last_arrivals(now: Answer) -> bool:
    """Whoever comes as it closes runs over, however many are on."""
    missed = {one.target.measure for one in now.attained if not one.is_met}
    return missed == {OVERTIME} and now.scenario.demand.all_rates[-1] > 0


def _closing_the_door_earlier(found: Fix) -> Advice:
    """The search does not try this, since it changes who can come. What it found instead is offered on Plan."""
    service = found.now.scenario
    who = Noun("walk-in", "walk-ins") if service.has_bookings else service.kind.people
    how = f"{who.many} now come right up to closing: in Set up, end “Between which hours” sooner"
    otherwise = (
        [f"Otherwise, {lower(change(service, found.then.scenario))}.", effect(found.now, found.then)]
        if found.then
        else []
    )
    return _advice(f"First try taking the last {who.one} earlier.", [sentence(how), *otherwise])


def _is_a_free_change_to_a_booked_service(found: Fix) -> bool:
    today = found.now.scenario
    return today.has_bookings and found.then is not None and not today.changes_in_bill(found.then.scenario)


def _for_too_few(now: Answer) -> Advice:
    service = now.scenario
    who = listed([all_of(service, name) for name in now.too_few])
    return Advice(
        f"Ask for a rota that your {who} can work, on The {service.period}.",
        "Under Rota, “Suggest a rota” gives the best that they can do, and says how many more people it would take.",
    )


def _recommended(found: Fix) -> Advice:
    if found.now.is_far_past_full_load:
        return _doubting_the_units(found.now)
    if found.now.too_few:
        return _for_too_few(found.now)
    if _is_late_through_its_last_arrivals(found.now) and not _is_a_free_change_to_a_booked_service(found):
        return _closing_the_door_earlier(found)
    if found.unrestricted:
        return _beyond_what_they_can_have(found, found.unrestricted)
    if found.refusal:
        return _no_way(found, found.refusal)
    return _changing(found, found.then) if found.then else _as_it_is(found)


def recommendation(found: Fix) -> Advice:
    said = _recommended(found)
    return said._replace(detail=joined(_doubting_the_names(found.now.scenario), said.detail))
