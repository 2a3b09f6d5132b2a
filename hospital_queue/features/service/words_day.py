"""A service's day or week, in sentences."""

from ...display.words.amounts import clock, counted, joined
from ...model.pathway.targets import CEILINGS_ON_A_TIME, SHARES_IN_TIME
from ...scenario import Service
from ...scenario.service.hours import DAY, WEEKDAYS, days_named
from . import week
from .runs import left_overnight
from .values import Answer
from .wording import about, all_of, capital, share_text, with_figure
from .words import too_few_for, verdict
from .words_facts import day_name

_HARDLY_A_QUEUE = 0.5  # patients
_HARD_AT_WORK = 0.7  # of their time
_A_PEAK = 1.25  # times the day's average queue
_TIMES_AN_HOUR = 12  # a peak is named to the nearest of these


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
    when = round(queue.idxmax() * _TIMES_AN_HOUR) / _TIMES_AN_HOUR
    return f"{subject} peaks near {_on_any_such_day(service, when)}, at about {size}."


def _when(stretch: week.Stretch, service: Service) -> str:
    """From 19:00 on Monday to 02:00 on Tuesday; or 08:00 to 10:00 on Tuesday to Friday."""
    days_later, end = divmod(stretch.start + stretch.hours - 1, int(DAY))
    since, until = clock(stretch.start), f"{end + 1:02}:00"
    if service.period == "day":
        return f"from {since} to {until}"
    if days_later and len(stretch.days) == 1:
        first, last = (WEEKDAYS[(stretch.days[0] + later) % len(WEEKDAYS)] for later in (0, days_later))
        return f"from {since} on {first} to {until} on {last}"
    return f"from {since} to {until} on {days_named([WEEKDAYS[day] for day in stretch.days])}"


def _how_it_goes(stretch: week.Stretch, service: Service) -> str:
    is_a_time = stretch.target.measure in CEILINGS_ON_A_TIME
    figure = about(stretch.figure, service.unit, "about") if is_a_time else share_text(stretch.figure, "about")
    only = "only " * (stretch.misses and stretch.target.measure in SHARES_IN_TIME and figure.startswith("about"))
    return with_figure(stretch.target, service, only + figure)


def worst_stretch(now: Answer) -> str:
    """Say when those who come do worst, and who is busiest then."""
    if (stretch := week.worst_stretch(now)) is None:
        return ""
    service = now.scenario
    loads = {name: week.during(stretch, week.busy(now, name)) for name in service.counts}
    name = max(loads, key=lambda name: round(loads[name], 2), default=None)
    busiest = (
        f", and {all_of(service, name)} are {loads[name]:.0%} busy" if name and loads[name] > _HARD_AT_WORK else ""
    )
    return f"The worst time to come is {_when(stretch, service)}: {_how_it_goes(stretch, service)}{busiest}."


def still_misses(then: Answer) -> str:
    """Return a clause that says when a target is missed by most, if clearly, though the whole may meet it."""
    service, stretch = then.scenario, week.worst_stretch(then)
    if service.waits_overnight or not (stretch and stretch.misses):
        return ""
    return f"{_when(stretch, service)} {_how_it_goes(stretch, service)}"


def headline(now: Answer) -> str:
    """Say when things are worst, and what waits overnight."""
    if now.result is None:
        return verdict(now)
    too_few = [too_few_for(now, name) for name in now.too_few]
    return joined(*too_few, worst_stretch(now) or day_sentence(now), overnight(now))
