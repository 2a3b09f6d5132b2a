"""A service's day and rotas, in sentences."""

from ...display.words.amounts import clock, counted, joined, listed, money, number
from ...display.words.estimates import CUT_SHORT
from ...model.pathway.targets import ON_WAITS, SHARES_IN_TIME, allowed_by
from ...scenario import Service
from ...scenario.day_plan import EARLIEST_CHANGE, LATEST_CHANGE
from ...scenario.service.hours import DAY, WEEKDAYS
from ...scenario.service.resources import BY_THE_HOUR
from ...scenario.wording import Noun
from .runs import left_overnight
from .values import Answer, SuggestedRota
from .wording import all_of, capital, patients, share_text, with_figure
from .words import verdict
from .words_facts import day_name

_HARDLY_A_QUEUE = 0.5  # patients
_A_STRETCH, _CLEARLY = 0.25, 0.02  # hours, and of a share in time
_A_PEAK = 1.25  # times the day's average queue


def clock_at(service: Service, time: float) -> str:
    """Say a time of its demand by the clock, with its weekday if the days differ."""
    hours = round(service.timetable.origin + time, 6)
    return clock(hours) if service.period == "day" else f"{WEEKDAYS[int(hours // DAY) % len(WEEKDAYS)]} {clock(hours)}"


def whole(count: float, mark: str = "≈") -> str:
    """Say an average number of people or samples."""
    return f"{mark} {count:,.0f}" if count >= 1 else "under 1" if round(count, 6) else "none"


def overnight(now: Answer) -> str:
    """Say what is waiting as it opens, if anything can be."""
    if not (left := left_overnight(now)):
        return ""
    service, (first, *others) = now.scenario, left
    waiting = f"{capital(service.kind.people.many)} still waiting when the {service.kind.clinic} opens"
    if service.period == "day":
        return f"{waiting}: {whole(left[first], 'about')}, on average."
    most = max(map(left.__getitem__, others), default=0)
    rest = f"On other days it is at most {whole(most, 'about')}." if most >= 1 else ""
    return joined(f"{waiting} on {WEEKDAYS[first]}: {whole(left[first], 'about')}.", rest)


def _on_any_such_day(service: Service, time: float) -> str:
    """Days that are alike, and each start empty, differ only by chance."""
    if service.period == "day" or service.demand.repeats:
        return clock_at(service, time)
    hours = round(service.timetable.origin + time, 6)
    day = service.cycle[int(hours // DAY) % len(WEEKDAYS)]
    return f"{clock(hours)} on {day_name(service, day)}"


def day_sentence(now: Answer) -> str:
    """Say where and when the queue is longest."""
    if now.result is None or (timeline := now.result.timeline) is None:
        return verdict(now)
    step, service = timeline.max().idxmax(), now.scenario
    peak, queue = timeline[step].max(), timeline[step]
    size = counted(max(round(peak), 1), service.kind.people)
    subject = f"The longest queue is for “{step}”, and" if len(timeline.columns) > 1 else "The queue"
    if peak < _HARDLY_A_QUEUE:
        return f"There is hardly a queue all {service.period}."
    if peak < _A_PEAK * queue.mean():
        return f"{subject} is about {size} for most of the {service.period}."
    return f"{subject} peaks near {_on_any_such_day(service, queue.idxmax())}, at about {size}."


def worst_of_the_rush(now: Answer) -> str:
    """Say when a target time is missed by most, if clearly, though the day as a whole may meet it."""
    service, demand = now.scenario, now.scenario.demand
    if now.result is None or not service.has_a_rush or service.carries_over:
        return ""
    counts = (demand.all_rates > 0) & (demand.lengths >= _A_STRETCH)
    pairs = zip(service.targets, now.result.late, strict=True)
    short_by = {one: (late - allowed_by(one)) * counts for one, late in pairs if one.measure in SHARES_IN_TIME}
    target = max(short_by, key=lambda one: short_by[one].max(), default=None)
    if target is None or short_by[target].max() < _CLEARLY:
        return ""
    period = short_by[target].argmax()
    start, end = clock(service.timetable.origin + demand.edges[period]), demand.edges[period + 1]
    stands = with_figure(target, service, share_text(target.share - short_by[target][period], "about"))
    when = f"Between {start} and {_on_any_such_day(service, end)}"
    return f"{when} only {stands}, so a rota may serve better: try one on The {service.period}."


def _paid(service: Service, resource: str) -> float:
    return service.paid_hours(resource) * service.days_in_period


def rota_sentence(now: Answer, resource: str) -> str:
    service, staffed = now.scenario, now.scenario.resource(resource)
    count = sum(len(staffed.shifts_within(day.weekday, day.hours)) for day in service.cycle)
    paid, shifts = _paid(service, resource), counted(count, Noun("shift", "shifts"))
    cost = f", costing {money(paid * staffed.price)}" if staffed.price and staffed.priced_by == BY_THE_HOUR else ""
    who = all_of(service, resource)
    return f"The rota for {who} has {shifts} a {service.period}, of {number(paid, 4)} hours in all{cost}."


def shortage(found: SuggestedRota) -> str:
    """Say so if the rota misses a target."""
    if found.answer.needs_no_mending:
        return ""
    more = [
        f"{count} more {number(length)}-hour {'shift' if count == 1 else 'shifts'}"
        for length, count in found.extra.items()
    ]
    if not more:
        return (
            "Each day was staffed by itself, and together they miss a target. Add a shift where the queue is longest."
        )
    return f"Your team cannot meet the targets. It could with {listed(more)} a day. This is the best that it can do."


def _other_lengths(found: SuggestedRota, before: Service) -> str:
    """Say which shifts it uses that the user has not allowed, or has set no limit on."""
    rules, rotas = before.rules_for(found.resource), found.answer.scenario.resource(found.resource).rotas
    used = sorted({round(shift.end - shift.start, 6) for rota in rotas for shift in rota.shifts})
    fitting = [rules.cut_to(day.hours.length) for day in before.days if day.hours]
    allowed = [round(length, 6) for one in fitting for length in one.lengths]
    added = [number(length) for length in used if length not in allowed]
    limited = [round(team.length, 6) for one in fitting for team in one.available]
    free = [number(length) for length in used if limited and length not in limited]
    if added:
        return f"It also uses shifts of {listed(added)} hours, or a day could not be covered."
    return (
        f"It uses shifts of {listed(free)} hours, which you set no limit on. Give 0 if nobody can work them."
        if free
        else ""
    )


def _keeps_the_average(service: Service) -> str:
    if service.has_a_target_for_all:
        return ""
    on_waits = [one for one in service.targets if one.measure in ON_WAITS]
    whom = list(dict.fromkeys(patients(one.type, service.kind.people) for one in on_waits))
    if not on_waits:
        why = "You have no target on the wait"
    elif all(one.type for one in on_waits):
        why = f"You have a target on the wait only for {listed(whom)}"
    else:
        why = "Your targets leave out some of the waiting"
    return f"{why}, so this rota also keeps the average wait near today's."


def rota_notes(found: SuggestedRota, before: Service) -> str:
    is_cut = any(day.hours and day.hours.length < max(before.rules_for(found.resource).lengths) for day in before.days)
    only_just = "" if found.answer.is_sound else "only just "
    meets = f"This rota covers its breaks, {only_just}meets your targets, and leaves no hour far worse than the rest."
    return joined(
        f"You now pay for {number(_paid(before, found.resource), 4)} hours.",
        meets if found.answer.needs_no_mending else "",
        _keeps_the_average(before),
        _other_lengths(found, before),
        "Any shift that is longer than a day is cut to it." if is_cut else "",
        f"No shift starts or ends between {clock(LATEST_CHANGE)} and {clock(EARLIEST_CHANGE)}."
        if found.sociable
        else "",
        CUT_SHORT if found.cut_short else "",
    )
