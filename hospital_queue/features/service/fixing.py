"""The advice for a service: first mend it, then look for savings, and then see what the result could not stand."""

import math
from bisect import bisect_left
from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache, partial
from itertools import accumulate
from typing import Any

from ...engine.budget import SERVICE_PAGE, ServiceBudget
from ...model.pathway.definition import MAX_COUNT
from ...model.pathway.results import OutOfReach
from ...model.pathway.workload import daily_visits, overloads_with
from ...scenario import Service
from ...scenario.diaries import days_to_rebook
from .answers import answer
from .levers import all_levers, arrangements, counts, shifts
from .levers.diary import booked_better, is_cut_short, with_somebody_on_duty
from .levers.lever import those_allowed
from .levers.runs import POOLING
from .search import Search, cost_for_search
from .shifts.plans import WORTH_A_SHIFT
from .shifts.search import ShiftSearch
from .staffing import cheapest_counts, keeping_up, leanest, least_uncut
from .trials import RebookingTrials, Trials
from .values import Answer, Fix, Growth, Steadier

_GROWTHS = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5)  # of demand
_AMPLE = (1, 1.1, 1.25, 1.5, 2, 3, 5, 10, MAX_COUNT)  # times the fewest that keep up


def _anything(_: Service) -> bool:
    return True


def _ever_more_generous(today: Service) -> list[Service]:
    """Return today's service, and then with one more lever at its utmost each time. Pools are given up last."""
    levers = sorted(arrangements(today), key=lambda lever: lever.name == POOLING)
    return list(dict.fromkeys(accumulate(levers, lambda service, lever: lever.at_its_utmost(service), initial=today)))


def _ever_better_staffed(service: Service) -> list[Service]:
    """Return it with just enough to keep up, and then with more and more of everything."""
    least = {name: count for name, count in keeping_up(service).items() if name in counts.may_change(service)}
    return [
        service.with_counts(
            {name: min(math.ceil(count * factor), service.most_possible[name]) for name, count in least.items()}
        )
        for factor in _AMPLE
    ]


def _any_that_will_do(today: Service, trials: Trials) -> Service | None:
    """More of everything, with no more else changed than it takes for that to be enough."""
    ever_more_generous = _ever_more_generous(today)
    for arranged in ever_more_generous:
        staffed = _ever_better_staffed(arranged)
        if trials.seems_to_do(staffed[-1]) and (found := next(filter(trials.is_promising, staffed), None)):
            return found
    if not _is_restricted(today):
        return None
    # With few machines, to start runs at once may not be best.
    starts = [_ever_better_staffed(one)[-1] for one in (today, ever_more_generous[-1])]
    return Search(today, all_levers(today), trials).any_from(starts)


def _by_counts(now: Answer, trials: Trials, budget: ServiceBudget) -> Fix:
    """The cheapest counts, with any other levers at their utmost. If those will not do, nothing will."""
    utmost = _ever_more_generous(now.scenario)[-1]
    search = partial(cheapest_counts, answer(utmost, budget.answer), counts.may_change(utmost), least_uncut(utmost))
    found = search(trials.confirms, budget)
    if isinstance(found.refusal, OutOfReach) and found.refusal.best.is_met:
        found = search(_anything, budget)  # the advice then says that it is a close call
    return replace(found, now=now)


def _with_todays_shifts(now: Answer, trials: Trials, budget: ServiceBudget) -> Fix:
    today = now.scenario
    if arrangements(today) and (start := _any_that_will_do(today, trials)):
        search = Search(today, all_levers(today), trials)
        if trials.confirms(best := search.cheapest(start)):
            return Fix(now, answer(best, budget.answer), search.cut_short, passed_over=search.passed_over(best))
    return _by_counts(now, trials, budget)


def _extra_cost(today: Service, changed: Service) -> float:
    cost = cost_for_search(today)
    return cost(changed) - cost(today)


def _cheapest_count(today: Service) -> float:
    """Return the least that one more of anything would add to a day's cost, as a search reckons it."""
    names = counts.may_change(today)
    more = those_allowed(partial(today.with_counts, {name: today.counts[name] + 1}) for name in names)
    return min((_extra_cost(today, one) for one in more), default=math.inf)


def _with_much_changed(now: Answer, trials: Trials, budget: ServiceBudget) -> Fix | None:
    """Change the shifts with every other lever at its utmost, or else add to them for all the time.

    The other levers are then taken back as far as they will go.
    """
    today, utmost = now.scenario, _ever_more_generous(now.scenario)[-1]
    found = ShiftSearch(utmost, budget.shifts, budget).cheapest() if utmost != today else None
    if today.on_shifts and not found:
        found = ShiftSearch(utmost, budget.shifts, budget, is_broad=True).cheapest()
    if not found:
        return None
    best = Search(today, arrangements(today), trials).without_needless_changes(found.service)
    return Fix(now, answer(best, budget.answer), found.cut_short)


def _with_todays_diary(now: Answer, trials: Trials, budget: ServiceBudget) -> Fix:
    """Shifts are changed if that costs nothing, or clearly less than any other way."""
    today = now.scenario
    if not shifts.may_change(today):
        return _with_todays_shifts(now, trials, budget)
    if not (found := ShiftSearch(today, budget.shifts, budget).cheapest()):
        otherwise = _with_todays_shifts(now, trials, budget)
        return otherwise if otherwise.then else _with_much_changed(now, trials, budget) or otherwise
    by_shifts = Fix(now, answer(found.service, budget.answer), found.cut_short)
    to_beat = _extra_cost(today, found.service) / WORTH_A_SHIFT**found.changes
    if not to_beat or (not arrangements(today) and to_beat < _cheapest_count(today)):
        return by_shifts
    otherwise = _with_todays_shifts(now, trials, budget)
    return otherwise if otherwise.then and _extra_cost(today, otherwise.then.scenario) <= to_beat else by_shifts


def _with_any_diary(as_booked: Fix, budget: ServiceBudget) -> Fix:
    """Search again, with a new diary for each service that is tried. What will do with today's is the one to beat."""
    now, today = as_booked.now, as_booked.now.scenario
    trials = RebookingTrials(today, budget)
    search = Search(today, all_levers(today), trials)
    start = as_booked.then.scenario if as_booked.then else search.any_from([today, _ever_better_staffed(today)[-1]])
    if start is None:
        return as_booked
    best = search.cheapest(start)
    if as_booked.then and best == start:
        return as_booked
    return Fix(now, trials.answer(best), search.cut_short, as_booked=as_booked.then)


def _booked_better(service: Service, budget: ServiceBudget) -> Answer:
    return answer(booked_better(service, budget.diary), budget.answer)


def _mended(now: Answer, trials: Trials, budget: ServiceBudget) -> Fix:
    """The cheapest changes that meet the targets, with nobody cut. Other times for the same bookings cost nothing."""
    today = now.scenario
    if not days_to_rebook(today):
        return _with_todays_diary(now, trials, budget)
    if (rebooked := _booked_better(today, budget)).needs_no_mending:
        return Fix(now, rebooked)
    found = _with_any_diary(_with_todays_diary(now, trials, budget), budget)
    if found.refusal and (helped := with_somebody_on_duty(today)):
        then = answer(helped, budget.answer)
        then = then if then.needs_no_mending else _booked_better(helped, budget)
        return Fix(now, then) if then.needs_no_mending else found
    return found


def _with_a_smaller_bill(now: Answer, trials: Trials, budget: ServiceBudget) -> Fix:
    """Nobody is cut unless a target covers every patient to the end. The cut would otherwise fall on the others."""
    today, bill = now.scenario, now.scenario.bill
    if not today.has_a_target_for_all:
        return Fix(now)
    names = [name for name in counts.may_change(today) if bill[name].price]
    levers = [one for one in arrangements(today, may_slow=True) if one.may_save_for(today)]
    if not levers:
        return cheapest_counts(now, names, leanest(today), lambda one: one == today or trials.confirms(one), budget)
    levers += [counts.lever(name, today.fewest_possible[name], today.most_possible[name]) for name in names]
    search = Search(today, levers, trials)
    return Fix(now, answer(search.cheapest(today), budget.answer), search.cut_short)


def _with_all_that_pay(best: Answer, budget: ServiceBudget) -> Answer:
    """Add one of something at a time, for as long as the waiting and losses that it spares are worth more than it."""
    service = best.scenario
    if not best.cost_of_waits:
        return best
    may_grow = [name for name in counts.may_change(service) if service.counts[name] < service.most_possible[name]]
    names = [name for name in may_grow if service.bill[name].price]
    more = those_allowed(partial(service.with_counts, {name: service.counts[name] + 1}) for name in names)
    may_pay = [answer(one, budget.answer) for one in more if one.daily_cost < best.daily_cost]
    cheapest = min([best, *(one for one in may_pay if one.is_sound)], key=lambda one: one.daily_cost)
    return best if cheapest is best else _with_all_that_pay(cheapest, budget)


@lru_cache(32)
def _saving(today: Service, budget: ServiceBudget) -> Fix:
    """For a service that needs no mending: one that is cheaper at the user's own prices, if there is one."""
    now = answer(today, budget.answer)
    if not today.is_priced:
        return Fix(now)
    found = _with_a_smaller_bill(now, Trials(today, budget), budget)
    each = [_with_all_that_pay(one, budget) for one in (now, found.then or now)]
    best = min(each, key=lambda one: one.daily_cost)
    return Fix(now, best, found.cut_short) if best.daily_cost < now.daily_cost else Fix(now)


def _with_savings(found: Fix, trials: Trials, budget: ServiceBudget) -> Fix:
    """Ask again of the service that is advised, until there is nothing more to save. So once applied, it stands."""
    today, best = found.now.scenario, (found.then or found.now).scenario
    while (saving := _saving(best, budget)).then:
        best = saving.then.scenario
        found = Fix(found.now, saving.then, found.cut_short or saving.cut_short)
        if not arrangements(today, may_slow=True):
            break  # the search for counts alone is exact, and need not be asked twice
        if saving.then.cost_of_waits:
            continue  # a change that the targets do not need may still pay for itself
        best = Search(today, arrangements(today), trials).without_needless_changes(best)
        found = replace(found, then=answer(best, budget.answer))
    return found


def _with_its_best_diary(found: Fix, trials: Trials, budget: ServiceBudget) -> Fix:
    """Rebook the service that is advised, if that is worth the change. It may then have more to save."""
    while days_to_rebook(advised := (found.then or found.now).scenario):
        rebooked = _booked_better(advised, budget)
        if rebooked.scenario == advised or not rebooked.needs_no_mending:
            break
        found = _with_savings(replace(found, then=rebooked), trials, budget)
    return replace(found, cut_short=found.cut_short or is_cut_short(found.now.scenario, budget.diary))


def _keeps_up(service: Service) -> bool:
    overloads = overloads_with(service.pathway, service.demand, daily_visits(service.pathway, service.demand))
    return all(one.resource in service.places_with_no_queue for one in overloads)


def _can_take(service: Service, trials: Trials, growth: float) -> bool:
    grown = those_allowed([partial(service.with_demand, 1 + growth)])
    return any(_keeps_up(one) and trials.seems_to_do(one) for one in grown)


def _with_its_limits(found: Fix, budget: ServiceBudget) -> Fix:
    """Add what the advised service could not stand. That is worked out afresh, so it is the same once applied."""
    advised = (found.then or found.now).scenario
    trials = Trials(advised, budget)
    if advised.has_bookings:  # those come in whole numbers, and Appointments has a search for how many
        return replace(found, slip=trials.slip(advised))
    too_much = bisect_left(_GROWTHS, True, key=lambda growth: not _can_take(advised, trials, growth))
    growth = Growth((0, *_GROWTHS)[too_much], (*_GROWTHS, None)[too_much])
    return replace(found, growth=growth, slip=trials.slip(advised))


def _with_fewer(now: Answer, budget: ServiceBudget) -> Answer | None:
    """Return it with the fewest of its mainstay that would do; or if none can be spared, with one fewer."""
    service, name = now.scenario, now.scenario.mainstay
    if name is None or name in service.on_shifts or not service.has_a_target_for_all:
        return None
    if service.counts[name] == service.fewest_possible[name]:
        return None
    fewest = count_alone(service, name, budget).then
    if fewest and fewest.scenario.counts[name] < service.counts[name]:
        return fewest
    return answer(service.with_counts({name: service.counts[name] - 1}), budget.answer)


def _never_varying(service: Service, names: Collection[str]) -> Service:
    steady: dict[str, Any] = {"cv": 0, "shortest": None, "longest": None, "extra_cv": None}
    return replace(service, steps=tuple(replace(row, **steady) if row.name in names else row for row in service.steps))


def _steadier(now: Answer, budget: ServiceBudget) -> Steadier | None:
    """Try it with no variation in the step that has most, and then with none in any."""
    rows = sorted((row for row in now.scenario.steps if row.cv), key=lambda row: -row.cv * row.mean_time)
    if now.overloads or now.meets_targets:
        return None
    for names in dict.fromkeys(tuple(row.name for row in some) for some in (rows[:1], rows) if some):
        if (steady := answer(_never_varying(now.scenario, names), budget.point)).is_sound:
            return Steadier(names[0] if len(names) == 1 else None, steady)
    return None


def _is_restricted(service: Service) -> bool:
    most = [service.most_possible[name] for name in service.counts if name not in service.lists]
    return service.could_open is not None or min(most, default=MAX_COUNT) < MAX_COUNT


def fix(service: Service, budget: ServiceBudget = SERVICE_PAGE) -> Fix:
    """The cheapest way that can be found to keep up and meet the targets."""
    return _fix(service, budget)  # a cache would tell a budget that is given from the same one by default


@lru_cache(32)
def _fix(service: Service, budget: ServiceBudget) -> Fix:
    now, trials = answer(service, budget.answer), Trials(service, budget)
    if now.is_far_past_full_load:
        return Fix(now)
    found = Fix(now) if now.needs_no_mending else _mended(now, trials, budget)
    if not found.refusal:
        found = _with_its_best_diary(_with_savings(found, trials, budget), trials, budget)
        found = _with_its_limits(found, budget)
    elif _is_restricted(service):
        found = replace(found, unrestricted=_fix(service.unrestricted(), budget).then)
    if found.then and not now.needs_no_mending:
        that_will_do = (one for one in open_all_week(service, budget) if one.is_sound)
        found = replace(found, all_week=next(that_will_do, None))
    if found.then or found.refusal:
        return replace(found, steadier=_steadier(now, budget))
    return replace(found, fewer=_with_fewer(now, budget))


@lru_cache(64)
def count_alone(service: Service, name: str, budget: ServiceBudget, /) -> Fix:
    """The fewest of one resource that meet the targets, with everything else as it is."""
    now, trials = answer(service, budget.answer), Trials(service, budget)
    least = leanest(service) if now.needs_no_mending else least_uncut(service)
    return cheapest_counts(now, [name], least, lambda one: one == service or trials.confirms(one), budget)


def open_all_week(service: Service, budget: ServiceBudget) -> list[Answer]:
    """Return it with none closed at weekends; and if that is not enough, with as many more of them as it takes."""
    closing = [service.resource(name) for name in service.closed_at_weekends]
    if not (closing and service.nouns.has_stays):
        return []
    opened = answer(service.with_resources(*(replace(one, closed_at_weekends=0) for one in closing)), budget.answer)
    with_more = None if opened.needs_no_mending else count_alone(opened.scenario, closing[0].name, budget).then
    return [opened, *filter(None, [with_more])]
