"""Who comes to a pathway and when, and who is on duty. The long run is a day that repeats and never changes."""

import logging
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..clinic import Array
from ..diary import ROUNDING, Diary
from ..errors import Field, Figure, NoAnswer, Refused
from ..inputs import MAX_DURATION, MAX_RATE, MIN_RATE, Input, as_bool, quoted
from ..periods import COLUMNS, check_column, check_table, middles_of
from .definition import COUNT, MAX_TARGETS, WHOLE, Pathway, Step, TimeTarget, known, list_of, spelled_twice, within
from .needs import Team

MAX_DELIVERIES, MOST_VISITS_A_DAY = 2000, 500_000
RATE = Input("Arrivals", "rate", "", name="arrival_rate", low=MIN_RATE, high=MAX_RATE)
_DELIVERY_TIME = Input("", "duration", "", name="time", low=0, high=MAX_DURATION)
_DELIVERY_SIZE = Input("", "number", "", name="size", low=0, high=MAX_RATE)
_SAME_TIME = 1e-9  # as a share of the day
_COUNT_OR_USUAL = replace(COUNT, optional=True)


class Finish(NamedTuple):
    """A day ends when this `step` is over for everybody, or else when this kind of `staff` has finished."""

    step: str | None = None
    staff: str | None = None

    def check_against(self, pathway: Pathway) -> None:
        if (self.step is None) == (self.staff is None):
            raise Refused(Field("finish"), " must name either a step or a kind of staff")
        if self.step is not None:
            known("finish", self.step, pathway.step_names, "step")
        else:
            known("finish", self.staff, [name for step in pathway.steps for name in step.workers], "kind of staff")


@dataclass(frozen=True, kw_only=True, eq=False)
class Demand:
    """A checked day. `counts` has a column for each resource that varies, with NaN for its usual count.

    One that does not repeat may be several days, with `nights` between them. Those who were last on duty stay on in
    each of those periods until everybody has left, as they do at the end.
    """

    lengths: Array
    rates: Array
    counts: Mapping[str, Array] = field(default_factory=dict)
    streams: Mapping[str, Array] = field(default_factory=dict)  # the rates of each type that has arrivals of its own
    diary: Diary | None = None
    deliveries: Sequence[tuple[float, float]] = ()
    repeats: bool = False
    nights: Sequence[int] = ()
    is_steady: bool = False  # the long run, whose "day" is the time in which one patient comes
    timeline_gaps: int | None = None  # unless it is given, the timeline has a few for each period
    is_itemised: bool = False  # whether its deliveries and batches are counted one by one
    finish: Finish | None = None  # or else a day ends when everybody has left

    @property
    def edges(self) -> Array:
        """When each period starts, and when the last one ends."""
        return np.append(0, self.lengths.cumsum())

    @property
    def middles(self) -> Array:
        return middles_of(self.edges)

    @property
    def length(self) -> float:
        return float(self.edges[-1])

    @property
    def openings(self) -> Array:
        return self.edges[[0, *(night + 1 for night in self.nights)]]

    @property
    def closings(self) -> Array:
        return self.edges[[*self.nights, -1]]

    def opening_before(self, times: Array) -> Array:
        """Return when the day opens that each of these times is in."""
        return self.openings[np.searchsorted(self.openings[1:], times + _SAME_TIME * self.length)]

    @property
    def time_open(self) -> float:
        """Its length, without its `nights`."""
        return float((self.closings - self.openings).sum())

    @property
    def delivery_times(self) -> Array:
        """In order, and each only once."""
        return np.unique([time for time, _ in self.deliveries])

    @property
    def unbooked(self) -> float:
        """How many come in a day without a booking, on average."""
        return self.of_any_type + float(sum(self.lengths @ rates for rates in self.streams.values()))

    @property
    def all_rates(self) -> Array:
        """Of those who come at random in each period, with every stream."""
        return sum(self.streams.values(), self.rates)

    @property
    def of_any_type(self) -> float:
        """How many of those are in no stream, and so have the types in their shares."""
        walk_ins = self.diary.walk_in_rate * self.diary.closes if self.diary else 0
        return float(self.lengths @ self.rates + sum(size for _, size in self.deliveries) + walk_ins)

    def patients(self, pathway: Pathway) -> Array:
        """How many of each type come in a day, on average."""
        booked = shares = np.array([kind.share for kind in pathway.kinds])
        streamed = [self.lengths @ self.streams[name] if name in self.streams else 0 for name in pathway.type_names]
        unbooked = self.of_any_type * shares + streamed
        if self.diary is None:
            return unbooked
        if self.diary.types:
            booked = np.array([np.mean(np.array(self.diary.types) == name) for name in pathway.type_names])
        return unbooked + len(self.diary.times) * (1 - self.diary.no_show) * booked

    def spells(self, during: Array) -> list[tuple[float, float]]:
        """When each unbroken run of these periods starts and ends. One that lasts over the day's end is in two."""
        changes = np.flatnonzero(np.diff(during, prepend=False, append=False))
        return [(start, end) for start, end in self.edges[changes].reshape(-1, 2).tolist()]

    def time_of_day(self, times: Array) -> Array:
        return times - np.floor(times / self.length) * self.length if self.repeats else times

    def on_duty(self, pathway: Pathway) -> Array:
        """[period, resource]"""
        table = np.empty((len(self.lengths), len(pathway.resources)), int)
        for column, name in enumerate(pathway.resources):
            table[:, column] = self._count_of(pathway, name)
        return table

    def _count_of(self, pathway: Pathway, name: str) -> Array:
        usual = np.full(len(self.lengths), pathway.resources[name])
        given = self.counts.get(name)
        return usual if given is None else np.where(np.isnan(given), usual, given).astype(int)

    def teams_on(self, pathway: Pathway, team: Team) -> Array:
        """[period]: how many such teams are wholly on duty."""
        return reduce(np.minimum, (self._count_of(pathway, name) // size for name, size in team.items()))

    def follows_the_usual_count(self, resource: str) -> bool:
        return resource not in self.counts or bool(np.isnan(self.counts[resource]).any())


def closing_counts(on_duty: Array) -> Array:
    """Each resource's last count above 0."""
    return np.array([column[column > 0][-1] if column.any() else 0 for column in on_duty.T], np.int64)


def checked_demand(
    pathway: Pathway, arrival_rate: float | None = None, periods: pd.DataFrame | None = None,
    diary: Diary | None = None, deliveries: Iterable[Sequence[float]] | None = None, repeats: bool = False,
    streams: Mapping[str, Sequence[float]] | None = None,
) -> Demand:  # fmt: skip
    """From the arguments of `solve_pathway`."""
    if not isinstance(pathway, Pathway):
        raise Refused(Field("pathway"), " must be a Pathway; got ", quoted(pathway))
    repeats = as_bool("repeats", repeats)
    if streams is not None and periods is None and (arrival_rate is not None or diary is None):
        raise Refused(Field("streams"), " needs ", Field("periods"), ", and gives a rate for each of them")
    has_a_day = any(part is not None for part in (periods, diary, deliveries))
    if has_a_day == (arrival_rate is not None):
        raise Refused("give either ", Field("arrival_rate"), ", for the long run, or periods, a diary or deliveries")
    if has_a_day:
        demand = _day(pathway, periods, diary, _checked_deliveries(deliveries), repeats)
        demand = replace(demand, streams=_checked_streams(pathway, streams, len(demand.lengths)))
    else:
        rate = RATE.check(arrival_rate)
        demand = Demand(lengths=np.array([1 / rate]), rates=np.array([rate]), repeats=True, is_steady=True)
    check_types(pathway, demand)
    if twins := spelled_twice(pathway.resources):  # it is not refused, because a released program may rely on it
        logging.getLogger("hospital_queue").warning(
            "%s and %s are counted as two resources. If they are one, give them one name.", *map(quoted, twins)
        )
    return demand


def _day(
    pathway: Pathway, periods: pd.DataFrame | None, diary: Diary | None, deliveries: list[tuple[float, float]],
    repeats: bool,
) -> Demand:  # fmt: skip
    if not isinstance(diary, Diary | None):
        raise Refused(Field("diary"), " must be a Diary; got ", quoted(diary))
    last = {"deliveries": max((time for time, _ in deliveries), default=0), "diary": diary.times[-1] if diary else 0}
    if periods is not None:
        day = _from_table(pathway, periods)
    elif repeats and not (diary and diary.closes):
        raise Refused("a day that ", Field("repeats"), " needs ", Field("periods"), ", to say how long it is")
    else:
        day = Demand(lengths=np.array([diary.closes if diary else last["deliveries"]]), rates=np.zeros(1))
    for name, time in last.items():
        if time > day.length * (1 + ROUNDING):
            raise Refused(Field(name), " has a time of ", Figure(time), ", after the day ends at ", Figure(day.length))
    if diary and diary.walk_in_rate and diary.closes > day.length * (1 + ROUNDING):
        raise Refused(Field("diary"), " takes walk-ins after the day ends at ", Figure(day.length))
    return replace(day, diary=diary, deliveries=deliveries, repeats=repeats)


def _from_table(pathway: Pathway, table: pd.DataFrame) -> Demand:
    check_table(table, ("length", "arrival_rate"))
    counts = {}
    for name in table.columns.drop(["length", "arrival_rate"], errors="ignore"):
        known("periods", name, pathway.resources, "resource")
        counts[name] = check_column(table, replace(_COUNT_OR_USUAL, name=name)).astype(float)
    lengths = check_column(table, COLUMNS["length"])
    rates = check_column(table, COLUMNS["arrival_rate"]) if "arrival_rate" in table else np.zeros(len(table))
    return Demand(lengths=lengths, rates=rates, counts=counts)


def _checked_deliveries(given: Any) -> list[tuple[float, float]]:
    if given is None:
        return []
    if isinstance(given, pd.DataFrame):
        given = given.to_numpy()
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise Refused(Field("deliveries"), " must be a list of (time, size) pairs; got ", quoted(given))
    checked = []
    for number, pair in enumerate(given, 1):
        if number > MAX_DELIVERIES:
            raise Refused(Field("deliveries"), f" may number at most {MAX_DELIVERIES:,}")
        try:
            if not isinstance(pair, Sequence | np.ndarray) or len(pair) != 2:
                raise Refused("it must be a time and a size; got ", quoted(pair))
            checked.append((_DELIVERY_TIME.check(pair[0]), _DELIVERY_SIZE.check(pair[1])))
        except Refused as error:
            raise error.located(f"row {number} of deliveries: ") from None
    return checked


def _checked_streams(pathway: Pathway, given: Any, periods: int) -> dict[str, Array]:
    if given is None:
        return {}
    if not isinstance(given, Mapping | pd.DataFrame):
        raise Refused(Field("streams"), " must give a list of rates for each type that it names; got ", quoted(given))
    checked = {}
    for name, rates in given.items():
        known("streams", name, pathway.type_names, "type of the pathway")
        with within("stream", name):
            is_a_list = isinstance(rates, list | tuple | pd.Series) or (isinstance(rates, np.ndarray) and rates.ndim)
            if not is_a_list or len(rates) != periods:
                raise Refused(f"it must be a list with a rate for each period, which makes {periods}")
            column = pd.DataFrame({"rate": pd.Series(list(rates), dtype=object)})
            checked[str(name)] = check_column(column, replace(COLUMNS["arrival_rate"], name="rate"))
    return checked


def check_types(pathway: Pathway, demand: Demand) -> None:
    diary = demand.diary
    if not demand.unbooked and not diary:
        raise Refused("nobody comes: give some period an ", Field("arrival_rate"), ", or give a diary or deliveries")
    for name in (diary and diary.types) or ():
        known("types", name, pathway.type_names, "type of the pathway")
    total = sum(kind.share for kind in pathway.kinds)
    if (demand.of_any_type or (diary and not diary.types)) and not math.isclose(total, 1, abs_tol=WHOLE):
        raise Refused(
            "each type needs a ", Field("share"), f" of those not booked by type: they add up to {100 * total:.10g}%"
        )


def check_targets(pathway: Pathway, demand: Demand, targets: Sequence[TimeTarget]) -> None:
    coming = demand.patients(pathway)
    for target in list_of("targets", targets, TimeTarget, 0, MAX_TARGETS):
        target.check_against(pathway)
        if target.of_those_booked and demand.diary is None:
            raise Refused("nobody is booked, so there can be no target for those who are")
        if target.type and not coming[pathway.types_called(target.type)].any():
            raise Refused(f"no patient of type {quoted(target.type)} comes, so it can have no target")


class NeverOn(NoAnswer):
    """Some patients could never start a step."""


def _why_never_on(pathway: Pathway, demand: Demand, team: Team) -> str:
    for name, size in team.items():
        if not (most := demand.teams_on(pathway, {name: 1}).max()):
            return f"{quoted(name)}, which is never on: its count is 0"
        if most < size:
            return f"{size} of {quoted(name)} at once, and its count is never above {most}"
    return f"{' and '.join(map(quoted, team))} together, and they are never all on at the same time"


def _check_can_start(pathway: Pathway, demand: Demand, step: Step, teams: Sequence[Team]) -> None:
    if not any(demand.teams_on(pathway, team).any() for team in teams):
        each = "; or else ".join(_why_never_on(pathway, demand, team) for team in teams)
        raise NeverOn(f"step {quoted(step.name)} needs {each}")
    if demand.repeats or step.patience or step.window == 0:
        return
    last = dict(zip(pathway.resources, closing_counts(demand.on_duty(pathway)), strict=True))
    short = [[name for name, size in team.items() if last[name] < size] for team in teams]
    if all(short):
        name = short[0][0]
        raise NeverOn(
            f"step {quoted(step.name)} needs {teams[0][name]} of {quoted(name)} at once, and the day "
            f"ends with {last[name]}, so those who still wait then could never start"
        )


def check_on_duty(pathway: Pathway, demand: Demand) -> None:
    for step in pathway.steps:
        for teams in filter(None, step.needs):
            _check_can_start(pathway, demand, step, teams)
