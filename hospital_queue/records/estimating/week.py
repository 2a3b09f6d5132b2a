"""A usual week's opening hours and demand. Weekdays and hours that differ by no more than chance are taken as alike."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from ...model.clinic import Array
from ..reading.times import DAY
from .findings import DayFound, WeekFound

SLOT = 900  # seconds
SLOTS, SLOTS_AN_HOUR, WEEKDAYS = DAY // SLOT, 3600 // SLOT, 7
A_REAL_PATTERN = 0.01  # the p-value below which a difference is not put down to chance
_ONE_ODD_DAY = 0.05  # the same for the oddest weekday alone, since a Monday peak is so common
UNLIKELY_EMPTY = 5  # expected arrivals; none at all then has a chance of under 1%
_SHORTEST_NIGHT = 2 * SLOTS_AN_HOUR
_STRAYS = 0.02  # an hour with under this share of a usual hour's arrivals is closed
_AS_IF_COUNTED = 1000  # days behind a rate, so that every difference between rates is kept
_THURSDAY = 3  # the weekday of day 0
_UNKNOWN = -1


def weekday_of(day: Array) -> Array:
    return ((day + _THURSDAY) % WEEKDAYS).astype(int)


def differ(seen: Array, expected: Array, fitted: int = 1) -> bool:
    """Return whether counts fail Pearson's test, given how many figures were `fitted` to them."""
    freedom = np.count_nonzero(expected) - fitted
    return bool(freedom > 0 and chdtrc(freedom, _misfit(seen, expected).sum()) < A_REAL_PATTERN)


def _misfit(seen: Array, expected: Array) -> Array:
    return (seen - expected) ** 2 / np.where(expected > 0, expected, np.inf)


def _ratio(top: Array, bottom: Array) -> Array:
    return top / np.where(bottom > 0, bottom, np.inf)


class _Tally(NamedTuple):
    """Each is [weekday, slot]. Slots count from the `turn`, at which one day gives way to the next."""

    at_random: Array
    delivered: Array
    dates: Array  # on which the file covers that slot
    turn: int
    dispersion: float  # how many times as much as Poisson counts one weekday's dates vary

    @property
    def arrivals(self) -> Array:
        return self.at_random + self.delivered


def _is_in_use(by_slot: Array) -> Array:
    """Return which slots anybody comes in, but for a stray few."""
    by_hour = by_slot.reshape(-1, SLOTS_AN_HOUR).sum(axis=1)
    return (by_slot > 0) & (by_hour > _STRAYS * by_hour[by_hour > 0].mean()).repeat(SLOTS_AN_HOUR)


def _turn(by_slot: Array) -> int | None:
    """Return midnight, or for a service that is open then, an hour at which it is closed. None if it never is."""
    used = np.flatnonzero(_is_in_use(by_slot))
    empty = np.diff(used, append=used[0] + SLOTS) - 1
    by_chance = SLOTS * min((np.log(by_slot.sum() + 1) + UNLIKELY_EMPTY) / by_slot.sum(), 0.5)
    if empty.max() < max(by_chance, _SHORTEST_NIGHT):
        return None
    middle = (used[empty.argmax()] + 1 + empty.max() // 2) % SLOTS
    return 0 if empty[-1] == empty.max() else int(middle - middle % SLOTS_AN_HOUR)


def _dates_covered(each: pd.DataFrame) -> pd.DataFrame:
    """Return each date with its weekday. One with no arrivals counts only if so few come that it may be chance."""
    dates = each.groupby("day", as_index=False).agg(weekday=("weekday", "first"), arrivals=("arrivals", "sum"))
    is_dated = (dates["weekday"] == weekday_of(dates["day"])).all()
    if not is_dated or dates["arrivals"].mean() >= UNLIKELY_EMPTY:
        return dates
    every = np.arange(dates["day"].min(), dates["day"].max() + 1)
    return pd.DataFrame({"day": every, "weekday": weekday_of(every)})


def _dispersion(each: pd.DataFrame) -> float:
    """The first and last dates may be only in part."""
    dates = each.groupby(["day", "weekday"])["arrivals"].sum().iloc[1:-1]
    usual = dates.groupby("weekday").transform("mean")
    freedom = len(dates) - dates.groupby("weekday").ngroups
    return max(float(_misfit(dates.to_numpy(), usual.to_numpy()).sum()) / freedom, 1) if freedom >= WEEKDAYS else 1


def _tally(each: pd.DataFrame, turn: int | None) -> _Tally:
    """A file for a service that never closes covers its first and last dates only in part."""
    is_the_day_before = each["slot"] < (turn or 0)
    weekday = ((each["weekday"] - is_the_day_before) % WEEKDAYS).where(each["weekday"] != _UNKNOWN, 0)
    each = each.assign(day=each["day"] - is_the_day_before, weekday=weekday, slot=(each["slot"] - (turn or 0)) % SLOTS)
    counts, dates = np.zeros((2, WEEKDAYS, SLOTS)), _dates_covered(each)
    np.add.at(counts, (each["is_delivered"].astype(int), each["weekday"], each["slot"]), each["arrivals"])
    covered = np.bincount(dates["weekday"], minlength=WEEKDAYS)[:, None] * np.ones(SLOTS)
    if turn is None:
        first, last = (each[each["day"] == day] for day in (each["day"].min(), each["day"].max()))
        covered[first["weekday"].iloc[0], : first["slot"].min() // SLOTS_AN_HOUR * SLOTS_AN_HOUR] -= 1
        covered[last["weekday"].iloc[0], (last["slot"].max() // SLOTS_AN_HOUR + 1) * SLOTS_AN_HOUR :] -= 1
    return _Tally(counts[0], counts[1], covered, turn or 0, _dispersion(each))


def _span(by_slot: Array) -> tuple[int, int]:
    """Return the first slot and the end of the last. They go out to the hour or half hour, if chance allows that."""
    used = np.flatnonzero(_is_in_use(by_slot))

    def widened(edge: int, outwards: int, nearby: Array) -> int:
        more = [(outwards * -edge) % size for size in (SLOTS_AN_HOUR, SLOTS_AN_HOUR // 2, 1)]
        return edge + outwards * next(slots for slots in more if slots * nearby.mean() < UNLIKELY_EMPTY)

    first, end = int(used[0]), int(used[-1]) + 1
    inside = by_slot[first:end]
    return widened(first, -1, inside[:SLOTS_AN_HOUR]), widened(end, 1, inside[-SLOTS_AN_HOUR:])


def _own_span(own: Array, everybody: Array, usual: tuple[int, int]) -> tuple[int, int]:
    """Return a weekday's hours. They are the usual ones, unless too few come at either end for that."""
    first, end = _span(own)
    expected = everybody * own.sum() / everybody[first:end].sum()
    return (
        first if expected[usual[0] : first].sum() > UNLIKELY_EMPTY else usual[0],
        end if expected[end : usual[1]].sum() > UNLIKELY_EMPTY else usual[1],
    )


def _alike(weekdays: list[int], odd_one_out: Callable[[list[int]], int | None]) -> list[list[int]]:
    """Return them in groups, by setting aside the oddest until the rest are alike."""
    rest = list(weekdays)
    while len(rest) > 1 and (odd := odd_one_out(rest)) is not None:
        rest.remove(odd)
    others = [weekday for weekday in weekdays if weekday not in rest]
    return [rest, *(_alike(others, odd_one_out) if others else [])]


class _Days:
    """Weekdays that have the same hours. A stray arrival outside them counts for the nearest slot."""

    def __init__(self, tally: _Tally, weekdays: list[int], span: tuple[int, int]) -> None:
        self._tally, self._weekdays, self._span = tally, weekdays, span
        self._nearest = np.arange(SLOTS).clip(span[0], span[1] - 1)
        self._hours = (self._nearest == np.arange(SLOTS)) / SLOTS_AN_HOUR  # for which each slot is open

    def _in_bins(self, counts: Array, size: int = SLOTS_AN_HOUR) -> Array:
        bins = (self._nearest - self._span[0] // SLOTS_AN_HOUR * SLOTS_AN_HOUR) // size
        return counts @ (bins[:, None] == np.arange(bins.max() + 1))

    def _exposure(self, weekdays: list[int], size: int = SLOTS_AN_HOUR) -> Array:
        """Return the hours that the file covers, in each bin."""
        return self._in_bins(self._tally.dates[weekdays] * self._hours, size)

    def _expected(self, weekdays: list[int]) -> tuple[Array, Array]:
        """Return [weekday, hour] twice: the arrivals, and those that there would be if these days were alike."""
        seen, exposure = self._in_bins(self._tally.arrivals[weekdays]), self._exposure(weekdays)
        return seen, exposure * _ratio(seen.sum(axis=0), exposure.sum(axis=0))

    def _busiest_or_quietest(self, weekdays: list[int]) -> int | None:
        seen, expected = (one.sum(axis=1) for one in self._expected(weekdays))
        seen, expected = seen / self._tally.dispersion, expected / self._tally.dispersion
        misfit = _misfit(seen, expected) / (1 - expected / expected.sum())
        stands_out = len(weekdays) * chdtrc(1, misfit.max()) < _ONE_ODD_DAY
        return weekdays[misfit.argmax()] if stands_out or differ(seen, expected) else None

    def _of_another_shape(self, weekdays: list[int]) -> int | None:
        seen, expected = self._expected(weekdays)
        expected = expected * _ratio(seen.sum(axis=1), expected.sum(axis=1))[:, None]
        fitted = len(weekdays) + int(np.count_nonzero(seen.sum(axis=0))) - 1
        seen, expected = seen / self._tally.dispersion, expected / self._tally.dispersion
        return weekdays[_misfit(seen, expected).sum(axis=1).argmax()] if differ(seen, expected, fitted) else None

    def _rates(self, weekdays: list[int]) -> tuple[Array, int]:
        """Return the hourly rates at random, in the longest bins that lose nothing, and the slots in each bin."""
        rates, kept = np.ones(1), SLOTS
        for size in (SLOTS, SLOTS_AN_HOUR, SLOTS_AN_HOUR // 2):
            seen = self._in_bins(self._tally.at_random[weekdays].sum(axis=0), size)
            exposure = self._exposure(weekdays, size).sum(axis=0)
            if size == SLOTS or differ(seen, exposure * rates[np.arange(len(seen)) * size // kept], len(rates)):
                rates, kept = _ratio(seen, exposure), size
        return rates, kept

    def _day(self, weekdays: list[int]) -> DayFound:
        (rates, size), tally = self._rates(weekdays), self._tally
        hours = self._in_bins(self._hours, size)
        sizes = _ratio(tally.delivered[weekdays].sum(axis=0), tally.dates[weekdays].sum(axis=0))
        deliveries = tuple(((slot + tally.turn) / SLOTS_AN_HOUR, float(sizes[slot])) for slot in sizes.nonzero()[0])
        opens, closes = ((slot + tally.turn) / SLOTS_AN_HOUR for slot in self._span)
        if size == SLOTS:
            return DayFound(opens, closes, float(rates @ hours), deliveries=deliveries)
        return DayFound(opens, closes, float(rates @ hours), tuple(rates.tolist()), size * SLOT // 60, deliveries)

    def each(self) -> dict[int, DayFound]:
        """Return each weekday, with the pattern of those of its shape, and the number of those that are as busy."""
        found: dict[int, DayFound] = {}
        levels = _alike(self._weekdays, self._busiest_or_quietest)
        for shaped in _alike(self._weekdays, self._of_another_shape):
            usual = self._day(shaped)
            for level in levels:
                scaled = _scaled(usual, _people(self._day(level)) / _people(usual))
                found |= {weekday: scaled for weekday in shaped if weekday in level}
        return found


def _people(day: DayFound) -> float:
    return day.at_random + sum(size for _, size in day.deliveries)


def _scaled(day: DayFound, factor: float) -> DayFound:
    """Its rates stay as they are, since they give only its shape."""
    deliveries = tuple((time, size * factor) for time, size in day.deliveries)
    return day._replace(at_random=day.at_random * factor, deliveries=deliveries)


def _is_open(tally: _Tally) -> Array:
    """Return [weekday]. A few strays on a Sunday do not make it an open day."""
    totals = tally.arrivals.sum(axis=1)
    return totals > _STRAYS * totals.max()


def _in_slots(each: pd.DataFrame, lasts: float) -> pd.DataFrame:
    """Return a row for each slot that a row's period covers."""
    slots = max(round(lasts / SLOT), 1)
    each = each.loc[each.index.repeat(slots)]
    slot = each["clock"].fillna(0) // SLOT + np.arange(len(each)) % slots
    return each.assign(slot=slot.astype(int) % SLOTS, arrivals=each["arrivals"] / slots)


def usual_week(each: pd.DataFrame, lasts: float = 0, counted: bool = True) -> WeekFound:
    """Return it from rows that have a day, a weekday, a clock time, arrivals, and whether those were delivered.

    A weekday may be -1, and the time NaN. Each row `lasts` so many seconds. With under a week, all days are alike.
    """
    has_times = bool(each["clock"].notna().all())
    is_a_week = (each["weekday"] != _UNKNOWN).all() and _covers_a_week(each)
    each = _in_slots(each if is_a_week else each.assign(weekday=_UNKNOWN), lasts if has_times else DAY)
    turn = _turn(np.bincount(each["slot"], each["arrivals"], SLOTS))
    tally, weight = _tally(each, turn), 1 if counted else _AS_IF_COUNTED
    tally = tally._replace(at_random=weight * tally.at_random, dates=weight * tally.dates)
    everybody = tally.arrivals.sum(axis=0)
    usual = (0, SLOTS) if turn is None else _span(everybody)
    spans = {int(one): _own_span(tally.arrivals[one], everybody, usual) for one in np.flatnonzero(_is_open(tally))}
    days: dict[int, DayFound] = {}
    for span in dict.fromkeys(spans.values()):
        days |= _Days(tally, [weekday for weekday in spans if spans[weekday] == span], span).each()
    days = days if has_times else {weekday: DayFound(None, None, day.at_random) for weekday, day in days.items()}
    return tuple(days.get(weekday if is_a_week else 0) for weekday in range(WEEKDAYS))


def _covers_a_week(each: pd.DataFrame) -> bool:
    """A table by weekday with no dates does."""
    is_dated = (each["weekday"] == weekday_of(each["day"])).all()
    return bool(not is_dated or np.ptp(each["day"]) >= WEEKDAYS - 1)


def week_of_times(times: Array, dated: bool, lasts: float = 0, delivered: Sequence[bool] | Array = ()) -> WeekFound:
    """Return the usual week of these times, which are in seconds on the service's own clock."""
    day = times // DAY
    each = pd.DataFrame({
        "day": day, "weekday": weekday_of(day) if dated else _UNKNOWN, "clock": times % DAY, "arrivals": 1.0,
        "is_delivered": delivered if len(delivered) else False,
    })  # fmt: skip
    each["clock"] -= each["clock"] % SLOT
    return usual_week(each.groupby(["day", "weekday", "clock", "is_delivered"], as_index=False).sum(), lasts)
