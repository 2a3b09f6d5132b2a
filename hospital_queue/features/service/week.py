"""A service's figures by weekday and hour. Each array is [day of the cycle, hour], with NaN where there is none."""

from typing import NamedTuple

import numpy as np

from ...model.clinic import Array
from ...model.pathway.targets import CEILINGS_ON_A_TIME, OF_THE_WHOLE_SERVICE, SHARES_IN_TIME, Target, allowed_by
from ...scenario import Service
from ...scenario.service.hours import DAY
from .shifts.calendar import alike_days
from .values import Answer

_HARDLY_ANY, _DECIMALS = 1e-6, 9
_FEW = 0.1  # of the average hour's arrivals: an hour with fewer is not worth naming
_NEARLY_AS_BAD = 0.75  # of the worst hour's figure
_CLEARLY = 0.02  # of a share, or of an hour


class Stretch(NamedTuple):
    """So many hours from the `start`, on each of these `days`. The `figure` is for those who come then."""

    target: Target
    days: tuple[int, ...]
    start: int
    hours: int
    figure: float
    misses: bool


def _ratio(top: Array, bottom: Array) -> Array:
    return np.divide(top, bottom, out=np.full(top.shape, np.nan), where=bottom > _HARDLY_ANY)


def _hours_open(service: Service) -> Array:
    return service.timetable.by_the_clock(service.demand.lengths * service.timetable.is_open)


def by_day(service: Service, amounts: Array) -> Array:
    """Return the sum of an amount for each period, on each day of the cycle."""
    return service.timetable.by_the_clock(amounts).sum(axis=1).round(_DECIMALS)


def coming(service: Service) -> Array:
    """Return how many come, with all who are booked."""
    demand, timetable = service.demand, service.timetable
    people = timetable.by_the_clock(demand.lengths * demand.all_rates)
    for time, size in [*demand.deliveries, *((time, 1) for time, _ in timetable.bookings())]:
        people.flat[int(timetable.origin + time + _HARDLY_ANY) % people.size] += size
    return np.where((people > _HARDLY_ANY) | (_hours_open(service) > _HARDLY_ANY), people, np.nan)


def on_duty(service: Service, name: str) -> Array:
    """Return how many are on, on average while it is open. Those on a break are not."""
    demand = service.demand
    return _ratio(service.timetable.by_the_clock(demand.lengths * demand.counts[name]), _hours_open(service))


def busy(now: Answer, name: str) -> Array:
    """Return the share of their time at work. Work that is finished after a shift's end does not count."""
    assert now.result and now.result.at_work is not None
    service = now.scenario
    on, lengths = service.demand.counts[name], service.demand.lengths
    at_work = np.minimum(now.result.at_work[list(service.counts).index(name)], on)
    return _ratio(*(service.timetable.by_the_clock(lengths * people) for people in (at_work, on)))


def _sums(now: Answer, target: Target) -> tuple[Array, Array]:
    """Return how much counts against it, and how many it is about, by the hour in which they come.

    Days that are alike, and each start empty, differ only by chance, and are given their average.
    """
    assert now.result
    service, number = now.scenario, now.scenario.targets.index(target)
    judged = now.result.judged[number]
    against, people = (service.timetable.by_the_clock(sums) for sums in (judged * now.result.late[number], judged))
    for days in _pooled_days(service):
        for sums in (against, people):
            sums[list(days)] = sums[list(days)].mean(axis=0)
    return against, people


def _pooled_days(service: Service) -> list[tuple[int, ...]]:
    return alike_days(service) if service.period == "week" and not service.demand.repeats else []


def by_the_hour(service: Service) -> list[Target]:
    """Return the targets that have a figure for those who come in each hour."""
    return [target for target in service.targets if target.measure not in OF_THE_WHOLE_SERVICE]


def _as_its_figure(target: Target, against: Array) -> Array:
    return 1 - against if target.measure in SHARES_IN_TIME else against


def attained(now: Answer, target: Target) -> Array:
    """Return the target's figure, for those who come in each hour."""
    figures = _as_its_figure(target, _ratio(*_sums(now, target)))
    return np.where(coming(now.scenario) > 0, figures, np.nan)


def _worst_for(now: Answer, target: Target) -> Stretch | None:
    """It is the worst hour, with those on either side that are nearly as bad."""
    against, people = (sums.ravel() for sums in _sums(now, target))
    counts = (coming(now.scenario).ravel() > 0) & (people > _FEW * people.sum() / max(np.count_nonzero(people), 1))
    late, allowed = np.where(counts, np.nan_to_num(_ratio(against, people)), 0), allowed_by(target)
    worst = int(late.round(6).argmax())
    misses = late[worst] > allowed + _CLEARLY * (allowed if target.measure in CEILINGS_ON_A_TIME else 1)
    is_bad = late >= max(_NEARLY_AS_BAD * late[worst], allowed if misses else 0)
    if late[worst] < _CLEARLY or is_bad[counts].all():
        return None
    from_the_worst = np.roll(is_bad, -worst)
    before, after = int(from_the_worst[::-1].argmin()), int(from_the_worst.argmin())
    hours = (worst + np.arange(-before, after)) % len(late)
    day, start = divmod(int(hours[0]), int(DAY))
    days = next((days for days in _pooled_days(now.scenario) if day in days), (day,))
    figure = _as_its_figure(target, against[hours].sum() / people[hours].sum())
    return Stretch(target, days, start, len(hours), float(figure), bool(misses))


def worst_stretch(now: Answer) -> Stretch | None:
    """Return that of the tightest target that has one. There is none if all hours are much alike."""
    if now.result is None or len(now.scenario.demand.lengths) == 1 or now.result.at_work is None:
        return None
    tightest_first = [one.target for one in sorted(now.attained, key=lambda one: one.margin)]
    targets = sorted(by_the_hour(now.scenario), key=tightest_first.index)
    return next(filter(None, (_worst_for(now, target) for target in targets)), None)


def during(stretch: Stretch, figures: Array) -> float:
    """Return the average of some figures over a stretch. An hour that has none counts as 0."""
    hours = (int(DAY) * stretch.days[0] + stretch.start + np.arange(stretch.hours)) % figures.size
    return float(np.nan_to_num(figures.flat[hours]).mean())
