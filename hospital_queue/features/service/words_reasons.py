"""The sentences that go under a service's advice: what it rests on, what it asks, and what else might do."""

from ...display.words.amounts import listed, lower, number, percent, sentence
from ...model.pathway.targets import LOST
from ...scenario import Service
from ...scenario.diaries import days_to_rebook
from ...scenario.service.bill import Overhead
from ...scenario.service.nouns import noun
from ...scenario.service.shifts import Contracts
from ...scenario.service.spread import USUAL_CV
from . import runs
from .shifts.people import weekly_hours
from .values import Answer, Fix, Slip
from .wording import all_of
from .words import (
    CANNOT_KEEP_UP,
    how_it_stands,
    waited_for,
)
from .words_changes import change, cost_change, is_rebooked, pool_text
from .words_day import still_misses
from .words_facts import spread_of

OR_BOOK_FEWER = "Or book fewer: “How many can I book?”, on Appointments, says how many will fit."


def machine_of(service: Service) -> str | None:
    """Return its mainstay, if that has a name."""
    return None if service.mainstay in service.known_by_their_step else service.mainstay


def what_it_counts(service: Service) -> str:
    """Nurses, if it has no other resource; beds, if it has no staff; or else machines, or staff."""
    name = next(iter(service.counts)) if len(service.counts) == 1 else machine_of(service)
    return noun(name or "staff").many


def _despite_the_longest_wait(found: Fix, then: Service) -> str:
    """Say so if the advice adds none of what is waited for most."""
    now, worst = found.now.scenario, found.now.bottleneck
    if found.now.needs_no_mending or worst is None or now.kind.main_average != "mean_wait" or len(now.counts) == 1:
        return ""
    could_help = [worst.resource, *now.pathway.stand_ins(worst.resource)]
    is_left = all(then.resource(name) == now.resource(name) for name in could_help)
    return f"The longest wait is for {waited_for(worst, now)}, but " if is_left else ""


def basis(found: Fix, then: Service) -> str:
    now = found.now.scenario
    if not now.changes_in_bill(then) and is_rebooked(now, then):
        return ""
    if any(_all_the_time(then, name) > _all_the_time(now, name) for name in now.on_shifts):
        return ""
    if not now.targets:
        return "That is the least that keeps up: set a target to see whether you need more."
    if now.is_priced and found.extra_cost is not None:
        whose = "this example's" if now.illustrative else "your"
        cheapest = f"this is the cheapest way that was found at {whose} prices"
        return sentence(_despite_the_longest_wait(found, then) + cheapest)
    if not now.changes_in_bill(then):
        return ""
    why = "Some prices are missing" if now.daily_cost else "No prices were given"
    others = "places" if any(step.place for step in now.pathway.steps) else ""
    what = listed(list(filter(None, dict.fromkeys(["staff", what_it_counts(now), others]))))
    if then.on_shifts:
        return f"{why}, so this is the way that was found with the fewest extra hours."
    if (len(now.counts) == 1 and not now.carries_over) or not now.workers:
        return f"{why}, so this is the fewest {what_it_counts(now)} that will do."
    return f"{why}, so this is the way with the fewest extra hours of {what}."


def shifts_tried(found: Fix, then: Service) -> str:
    """Return what the search of shifts kept to, if its advice changes any."""
    now = found.now.scenario
    changed = [name for name in then.on_shifts if then.resource(name).shifts != now.resource(name).shifts]
    lengths = sorted({length for name in changed for length in now.rules_for(name).lengths})
    if not lengths:
        return ""
    return (
        f"Moves and new shifts were tried, for the staff who are waited for. Only shifts of "
        f"{listed(list(map(number, lengths)))} hours were tried: allow others under Rota, on The {now.period}. Fewer "
        "changes were preferred, unless each further one saved a tenth of what is added."
    )


def if_it_slips(slip: Slip, service: Service) -> str:
    """If the 17:30 courier comes five minutes late, about 80% of samples have a result within 8 h."""
    if slip.missed is None:
        return f"if {slip.what}, the {service.kind.clinic} {CANNOT_KEEP_UP}"
    return f"if {slip.what}, {how_it_stands(slip.missed, service)}"


def on_a_tie(found: Fix) -> str:
    return f"It is a close thing: {if_it_slips(found.slip, found.now.scenario)}." if found.slip else ""


def passed_over(found: Fix) -> str:
    if found.passed_over is None or found.cut_short:
        return ""
    today, (cheaper, slip) = found.now.scenario, found.passed_over
    return f"It would cost less to {lower(change(today, cheaper))}, but {if_it_slips(slip, today)}."


def room_to_grow(found: Fix) -> str:
    if found.growth is None:
        return ""
    kind, (takes, fails) = found.now.scenario.kind, found.growth
    subject = f"{'After this change' if found.then else 'As it is'}, the {kind.clinic}"
    if not takes:
        for_what = " for your targets" if found.now.scenario.targets else ""
        return (
            f"{subject} has no room to grow: {percent(fails or 0)} more {kind.people.many} would be too many{for_what}."
        )
    but = f", but not {percent(fails)} more" if fails else ""
    return f"{subject} could take {percent(takes)} more {kind.people.many}{but}."


def hours_are_kept(service: Service) -> str:
    hours = service.bill.get(Overhead.OPEN_HOURS)
    return "Shorter hours are never tried, since your staff may have other work." if hours and hours.price else ""


def cannot_be_missed(service: Service) -> str:
    has_a_target = service.nouns.has_stays and any(target.measure == LOST for target in service.targets)
    if not has_a_target or service.may_lose_some:
        return ""
    return "Those who find no place free wait for one, so your target on turning them away is always met."


def on_the_weekend(found: Fix) -> str:
    if found.all_week is None:
        return ""
    cost = cost_change(found.now, found.all_week)
    return f"Or {lower(change(found.now.scenario, found.all_week.scenario))}{f', for {cost}' if cost else ''}."


def _on_the_hours(before: Service, after: Service) -> list[str]:
    """Say how many more hours any new shifts take, and how many posts that is."""
    more = {name: weekly_hours(after, name) - weekly_hours(before, name) for name in after.on_shifts}
    teams = {name: after.resource(name).team or Contracts() for name, hours in more.items() if hours > 0}
    return [
        f"The change takes {number(more[name], 4)} more hours a week of {all_of(after, name)}, or "
        f"{team.posts_for(more[name]):.1f} whole-time posts of {number(team.hours)} hours."
        for name, team in teams.items()
    ]


def what_it_asks(now: Answer, then: Answer) -> list[str]:
    before, after, machine = now.scenario, then.scenario, machine_of(now.scenario)
    lines = _on_the_hours(before, after)
    if machine and before.kind.gives_results and after.counts[machine] == 1 < before.counts[machine]:
        lines.append(f"That leaves no {noun(machine).one} to fall back on if it breaks down.")
    if [day.deliveries for day in after.days] != [day.deliveries for day in before.days]:
        ready = "ready to collect" if before.kind.gives_results else "able to come"
        lines.append(f"The {before.kind.people.many} must be {ready} that much earlier.")
    if pool_text(after) != pool_text(before):
        lines.append(
            f"It takes about {runs.tests(then):,.0f} tests a {before.period}, against {runs.tests(now):,.0f} now."
        )
    return lines


def rests_on_a_guess(found: Fix) -> bool:
    """Whether the target is missed through variation that the user never gave."""
    rows = [row for row in found.now.scenario.steps if found.steadier and found.steadier.step in (None, row.name)]
    return any(row.cv == USUAL_CV and row.longest is None for row in rows)


def on_variation(found: Fix) -> str:
    if found.steadier is None or found.now.worst is None:
        return ""
    (step, steady), service = found.steadier, found.now.scenario
    figure = next(one for one in steady.attained if one.target == found.now.worst.target)
    without = f"with none in {f'“{step}”' if step else 'any step'}, {how_it_stands(figure, service)}"
    if not rests_on_a_guess(found):
        return f"Variation is what misses the target: {without}."
    guess = f"that most take {spread_of(service.step(step))}" if step else "that times vary by half"
    return f"Variation is what misses the target: {without}. This assumes {guess}, so give the real range in Set up."


def _all_the_time(service: Service, name: str) -> int:
    return sum(row.people for row in service.shifts_of(name) if row.is_all_the_time)


def a_rota_may_do_better(found: Fix, then: Answer) -> str:
    now = found.now.scenario
    worst, is_mended = found.now.bottleneck, not found.now.needs_no_mending
    could_help = [worst.resource, *now.pathway.stand_ins(worst.resource)] if worst else []
    on_shifts = [name for name in could_help if name in now.on_shifts]
    if is_mended and on_shifts and all(then.scenario.resource(name) == now.resource(name) for name in could_help):
        who = listed([all_of(now, name) for name in on_shifts])
        return f"But first try a new rota for {who}, on The {now.period}: that may be enough."
    if all_day := [name for name in now.on_shifts if _all_the_time(then.scenario, name) > _all_the_time(now, name)]:
        who = listed([all_of(now, name) for name in all_day])
        more = number(sum(weekly_hours(then.scenario, name) - weekly_hours(now, name) for name in all_day), 4)
        remedy = f"after it, a new rota for them, on The {now.period}, should need fewer"
        return f"That is a rough answer, which adds {more} hours a week of {who}: {remedy}."
    is_uneven = (now.has_uneven_demand or now.on_shifts) and now.workers
    if not (is_uneven and then.scenario.resources != now.resources and (missed := still_misses(then))):
        return ""
    remedy = f"so a new rota may serve better: try one on The {now.period}"
    return sentence(f"{'even then, ' * is_mended}{missed}, {remedy}")


def on_the_diary(found: Fix, then: Service) -> list[str]:
    """Say where a new diary is, what keeping today's would take, and that booking fewer is another way."""
    now = found.now.scenario
    if not days_to_rebook(now):
        return []
    adds = any(count > now.counts.get(name, 0) for name, count in then.counts.items())
    or_book_fewer = OR_BOOK_FEWER if adds else ""
    if not is_rebooked(now, then):
        return [or_book_fewer]
    if not now.changes_in_bill(then):
        return ["The new times are on Appointments, under “A better way to book”."]
    otherwise = f"To keep today's diary, {lower(change(now, found.as_booked.scenario))}." if found.as_booked else ""
    return [otherwise, "Apply puts the new times on Appointments.", or_book_fewer]
