"""A service's days and shifts, laid out as the periods that the engine takes. Every time here is in hours."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model.clinic import Array
from ...model.diary import Diary, tidy_time
from ...model.errors import Refused
from ...model.pathway.demand import Demand, Finish
from ...model.periods import middles_of
from .bookings import SECONDS_AN_HOUR, Booking
from .breaks import Break
from .days import Day, OwnArrivals, week_of
from .hours import ALL_DAY, DAY, DECIMALS_OF_AN_HOUR, MINUTES_AN_HOUR, WEEKDAYS, Hours
from .resources import Resource
from .shifts import Worked, worked

_HALF_A_MINUTE = 0.5 / MINUTES_AN_HOUR
_DECIMALS_OF_PAY = DECIMALS_OF_AN_HOUR - 2
_MINUTES_A_POINT = 5  # of the timeline. One that repeats has each minute, to show what waits just before opening.


class _Spell(NamedTuple):
    """It counts from the midnight that starts the cycle."""

    start: float
    length: float


class Timetable:
    """`cycle` has what is followed: one day, or the week from Monday. Its demand starts at the `origin`."""

    def __init__(
        self, days: Sequence[Day], carries_over: bool, resources: Sequence[Resource],
        streams: Mapping[OwnArrivals, float],
    ) -> None:  # fmt: skip
        """If any type has arrivals of its own, `streams` has every type, with its share."""
        (usual, *others), self._resources, self._carries_over, self._streams = days, resources, carries_over, streams
        assert usual.hours
        starts_afresh = not carries_over and usual.hours.length < DAY
        open_on = [name for name, day in zip(WEEKDAYS, week_of(days), strict=True) if day.hours]
        has_the_same_shifts = all(row.is_on(name) for one in resources for row in one.rows for name in open_on)
        is_one_day = has_the_same_shifts and (not others or (starts_afresh and not any(day.hours for day in others)))
        self.cycle = [usual] if is_one_day else week_of(days)
        self._length, self._usual_hours = DAY * len(self.cycle), usual.hours
        is_always_open = all(day.hours and day.hours.length == DAY for day in self.cycle)
        self.never_closes = is_always_open and (carries_over or usual.hours == ALL_DAY or not is_one_day)
        self.repeats = carries_over or self.never_closes
        self.open_days = sum(day.hours is not None for day in self.cycle)
        # Figures for a day are averaged over these. A closed one counts only if work waits through it.
        self.days_counted = len(self.cycle) if carries_over else self.open_days

    def _spell(self, number: int, hours: Hours) -> _Spell:
        return _Spell(DAY * number + hours.opening_hour, hours.length)

    @cached_property
    def _open_spells(self) -> list[_Spell]:
        return [self._spell(number, day.hours) for number, day in enumerate(self.cycle) if day.hours]

    def _during(self, spells: Sequence[_Spell], times: Array, people: Array | int = 1) -> Array:
        """Return how many of the spells cover each time, or how many `people` those have.

        One that passes the cycle's end goes on at its start.
        """
        starts, lengths = np.reshape(spells, (-1, 2)).T
        return (((times[:, None] - starts) % self._length < lengths) * people).sum(axis=1)

    @cached_property
    def origin(self) -> float:
        """The first midnight if it repeats, and otherwise the first opening."""
        if self.repeats:
            return 0.0
        starts = np.array([spell.start for spell in self._open_spells])
        was_open = self._during(self._open_spells, starts - _HALF_A_MINUTE) > 0
        return float(starts[was_open.argmin()])

    def worked(self, resource: Resource) -> list[Worked]:
        """Return its shifts in the cycle, if it has any."""
        return worked(resource.rows, self.cycle)

    def _on_shift(self, resource: Resource, with_own_breaks: bool = False) -> list[tuple[_Spell, int]]:
        """Return each shift with its people, or only those `with_own_breaks`."""
        each = [one for one in self.worked(resource) if one.row.breaks is not None or not with_own_breaks]
        return [(_Spell(DAY * one.day + one.start, one.length), one.row.people) for one in each]

    def _on_their_own_breaks(self, resource: Resource) -> list[tuple[_Spell, int]]:
        return [
            (_Spell(DAY * one.day + one.time_of(start), pause.each), pause.away(one.row.people, turn))
            for one in self.worked(resource)
            for pause in one.row.breaks or ()
            for turn, start in enumerate(pause.starts(one.row.people))
            if one.time_of(start) < one.end
        ]

    def _people_in(self, spells: Sequence[tuple[_Spell, int]], times: Array) -> Array:
        return self._during([spell for spell, _ in spells], times, np.array([people for _, people in spells], int))

    def _turns(self, one: Break, people: int) -> list[list[_Spell]]:
        """Return each turn's spell on each day. One that would last until closing is not taken."""
        closings = [] if self.never_closes else [sum(spell) - _HALF_A_MINUTE for spell in self._open_spells]
        each = [[_Spell(DAY * k + start, one.each) for k in range(len(self.cycle))] for start in one.starts(people)]
        return [[spell for spell in turn if not self._during([spell], np.array(closings)).any()] for turn in each]

    def _arrival_spells(self) -> Iterator[tuple[Day, _Spell]]:
        for number, day in enumerate(self.cycle):
            if day.at_random and day.coming_hours:
                yield day, self._spell(number, day.coming_hours)

    def _changes(self) -> Array:
        """Return every time at which something may change, and each hour from opening."""
        spells = [*self._open_spells, *(spell for _, spell in self._arrival_spells())]
        spells += [
            spell for one in self._resources for spell, _ in self._on_shift(one) + self._on_their_own_breaks(one)
        ]
        breaks = [self._turns(each, one.count) for one in self._resources for each in one.breaks_taken]
        spells += [spell for turns in breaks for turn in turns for spell in turn]
        spells += [self._spell(k, own.hours) for own in self._streams if own.hours for k in range(len(self.cycle))]
        shapes = [*(day.shape for day in self.cycle), *(own.shape for own in self._streams)]
        profiles = filter(None, {*shapes, *(one.by_hour for one in self._resources)})
        daily = np.concatenate([self._usual_hours.opening_hour + np.arange(DAY), *(one.edges for one in profiles)])
        return np.append(np.cumsum(spells, axis=1), DAY * np.arange(len(self.cycle))[:, None] + daily)

    def _present(self, resource: Resource, times: Array) -> Array:
        """With any who are on a break."""
        if resource.rows:
            return self._people_in(self._on_shift(resource), times)
        return resource.by_hour.at(times) if resource.by_hour else np.full(len(times), resource.count)

    def less_breaks(self, resource: Resource, people: Array, times: Array) -> Array:
        """Return how many of these people are left at each time, if they take the breaks of their kind of staff."""
        away = np.zeros_like(people)
        for one in resource.breaks_taken:
            for number, turn in enumerate(self._turns(one, resource.count)):
                away = away + self._during(turn, times) * one.away(people, number)
        return np.maximum(people - away, 0)

    def _on_duty(self, resource: Resource, times: Array) -> Array:
        with_their_own = self._people_in(self._on_shift(resource, with_own_breaks=True), times)
        away = np.minimum(self._people_in(self._on_their_own_breaks(resource), times), with_their_own)
        return (
            with_their_own - away + self.less_breaks(resource, self._present(resource, times) - with_their_own, times)
        )

    def _by_stream(self, day: Day, is_coming: Array, times: Array, lengths: Array) -> Array:
        """[stream, period]. If a type's hours fall outside a day's, the others make up that day's number."""
        weights = np.array([is_coming * own.weights_at(times, day) for own in self._streams])
        totals = weights @ lengths
        shares = np.array([*self._streams.values()]) * (totals > 0)
        if not shares.any():
            raise Refused(f"nobody can come{day.on_it}, because every type's own hours fall outside the day's")
        return weights * (day.at_random * shares / shares.sum() / np.where(totals, totals, 1))[:, None]

    def _rates(self, times: Array, lengths: Array) -> Array:
        """[stream, period], with one row for all if there are no streams."""
        rates = np.zeros((len(self._streams) or 1, len(times)))
        for day, spell in self._arrival_spells():
            is_coming = self._during([spell], times)
            if self._streams:
                rates += self._by_stream(day, is_coming, times, lengths)
            else:
                rates += is_coming * day.rates_at(times)
        return rates

    def _since_origin(self, times: Array) -> Array:
        return np.round(np.round(times - self.origin, DECIMALS_OF_AN_HOUR) % self._length, DECIMALS_OF_AN_HOUR)

    def _deliveries(self) -> list[tuple[float, float]]:
        """One that comes after midnight belongs to the day before, if all must come while it is open."""
        found: list[tuple[float, float]] = []
        for number, day in enumerate(self.cycle):
            hours = ALL_DAY if self._carries_over or day.hours is None else day.hours
            times = [self._spell(number, hours).start + hours.since_opening(one.hour) for one in day.deliveries]
            found += zip(
                self._since_origin(np.array(times)).tolist(), (one.size for one in day.deliveries), strict=True
            )
        return sorted(found)

    def bookings(self) -> list[tuple[float, Booking]]:
        """Return each with its time from the origin. As with deliveries, one after midnight may be the day before's."""
        found: list[tuple[float, Booking]] = []
        for number, day in enumerate(self.cycle):
            opens = (ALL_DAY if self._carries_over or day.hours is None else day.hours).opening_hour
            start = round(SECONDS_AN_HOUR * (DAY * number + opens - self.origin))
            seconds = [(start + one.seconds_after(opens)) % (SECONDS_AN_HOUR * self._length) for one in day.bookings]
            found += zip((tidy_time(time / SECONDS_AN_HOUR) for time in seconds), day.bookings, strict=True)
        return sorted(found, key=lambda pair: pair[0])

    @property
    def last_closing(self) -> float:
        """From the origin."""
        edges, is_open, _ = self._periods
        return tidy_time(round(SECONDS_AN_HOUR * edges[1:][is_open][-1]) / SECONDS_AN_HOUR)

    @cached_property
    def _periods(self) -> tuple[Array, Array, Array]:
        """Return their edges, whether each is open, and their rates. Closed hours that are alike are one period."""
        edges = np.union1d(self._since_origin(self._changes()), [0, self._length])
        middles = self.origin + middles_of(edges)
        is_open, rates = self._during(self._open_spells, middles) > 0, self._rates(middles, np.diff(edges))
        is_new = np.append(True, is_open[1:] | is_open[:-1] | np.diff(rates).any(axis=0))
        by_the_clock = any(day.deliveries or day.bookings for day in self.cycle)
        varies = by_the_clock or any(one.by_hour or one.rows or one.breaks for one in self._resources)
        if self.never_closes and len(self.cycle) == 1 and not (varies or np.diff(rates).any()):
            is_new[1:] = False
        edges, is_open, rates = np.append(edges[:-1][is_new], self._length), is_open[is_new], rates[:, is_new]
        return (edges, is_open, rates) if self.repeats or is_open[-1] else (edges[:-1], is_open[:-1], rates[:, :-1])

    @property
    def is_open(self) -> Array:
        """In each period."""
        return self._periods[1]

    @property
    def open_hours(self) -> float:
        return round(float(np.diff(self._periods[0]) @ self.is_open), DECIMALS_OF_AN_HOUR)

    @property
    def _middles(self) -> Array:
        return self.origin + middles_of(self._periods[0])

    def by_the_clock(self, amounts: Array) -> Array:
        """[day of the cycle, hour]: an amount for each period, shared out among the hours that the period spans."""
        edges, so_far = self.origin + self._periods[0], np.append(0, amounts.cumsum())
        twice_round = np.diff(np.interp(np.arange(2 * self._length + 1), edges, so_far))
        return twice_round.reshape(2, len(self.cycle), -1).sum(axis=0)

    def paid_hours(self, resource: Resource) -> float:
        """Return its hours in the cycle, with any breaks. A shift is paid whole, even if it passes closing."""
        if resource.rows:
            return round(sum(spell.length * people for spell, people in self._on_shift(resource)), _DECIMALS_OF_PAY)
        paid = self._present(resource, self._middles)
        return round(float(np.diff(self._periods[0]) @ (paid * self.is_open)), _DECIMALS_OF_PAY)

    def demand(self, is_itemised: bool, finish: Finish | None, diary: Diary | None) -> Demand:
        edges, is_open, rates = self._periods
        minutes = MINUTES_AN_HOUR * edges[-1]
        return Demand(
            lengths=np.diff(edges),
            rates=0 * rates[0] if self._streams else rates[0],
            streams={own.type: row for own, row in zip(self._streams, rates, strict=False)},
            counts={one.name: self._on_duty(one, self._middles) * is_open.astype(float) for one in self._resources},
            deliveries=self._deliveries(),
            repeats=self.repeats,
            nights=() if self.repeats else np.flatnonzero(~is_open).tolist(),
            timeline_gaps=max(round(minutes if self.repeats else minutes / _MINUTES_A_POINT), 1),
            is_itemised=is_itemised,
            finish=finish,
            diary=diary,
        )
