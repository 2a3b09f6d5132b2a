"""Everything that a user has said about one service."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from ...model.diary import MAX_BOOKINGS, Diary
from ...model.errors import Field, Refused
from ...model.inputs import Input, Named, one_of, true_or_false
from ...model.pathway.definition import (
    MAX_RESOURCES,
    MAX_STEPS,
    MAX_TARGETS,
    MAX_TYPES,
    Pathway,
    PatientType,
    by_name,
    distinct,
    known,
    list_of,
)
from ...model.pathway.demand import MOST_VISITS_A_DAY, Demand, Finish
from ...model.pathway.targets import LOST, Target
from ...model.pathway.workload import daily_visits, daily_work, most_work
from ...model.shift_rules import ShiftRules
from ..check import DataCheck
from ..definition import Scenario
from ..source import DataSource
from ..units import HOURS, tidied
from ..wording import Kind
from .bill import Item, Prices, for_resources, for_speeds, overheads
from .bookings import Attendance, Booking, Who, time_at
from .consistency import check_that_it_fits_together
from .days import Day, OwnArrivals, checked_days, demand_per, week_of
from .diary import check_bookings, coming_in_a_week, diary_in, who_is_booked
from .hours import ALL_DAY, WEEKDAYS, Hours
from .nouns import Nouns, kind_of
from .resources import Resource
from .routes import RETEST, pathway_of, with_retests
from .shifts import ShiftRow, Worked, check_how_many, worked
from .steps import Part, Speed, StepRow
from .timetable import Timetable

_DECIMALS_OF_A_COST = 6
_BOOKED = Input("", "count", "", name="mix", low=0, high=MAX_BOOKINGS)


@dataclass(frozen=True, kw_only=True)
class Service(Scenario):
    """Its times are in hours. `days` has the usual day, and then any that differ.

    Those who are there at closing are finished that day, unless it `carries_over` and they wait until it opens again.
    """

    nouns: Nouns = Nouns()
    days: tuple[Day, ...]
    carries_over: bool = False
    could_open: Hours | None = None  # advice keeps any new hours within these
    steps: tuple[StepRow, ...]
    resources: tuple[Resource, ...]
    types: tuple[PatientType, ...] = ()
    sorted_at: str | None = None  # the step, such as triage, until which nobody knows who should go first
    own_arrivals: tuple[OwnArrivals, ...] = ()
    attendance: Attendance = Attendance()  # of those who are booked
    mix: Named = Named()  # by their `booked_types`: the proportions that were given, which a fuller diary keeps to
    finish: Finish | None = None  # overtime lasts until this, or else until everybody has left
    targets: tuple[Target, ...] = ()
    prices: Prices = Prices()
    illustrative: bool = False
    source: DataSource | None = None
    check: DataCheck | None = None
    command_unit: str = "hour"  # in which commands take and give their numbers

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.unit != "hour":
            raise Refused(Field("unit"), " must be hour, for a service")
        one_of("command_unit", self.command_unit, HOURS)
        for name in ("carries_over", "illustrative"):
            true_or_false(name, getattr(self, name))
        self._set(
            days=checked_days(self.days),
            steps=list_of("steps", self.steps, StepRow, 1, MAX_STEPS),
            resources=list_of("resources", self.resources, Resource, 0, MAX_RESOURCES),
            targets=list_of("targets", self.targets, Target, 0, MAX_TARGETS),
        )
        distinct("resources", [one.name for one in self.resources])
        self._set(types=list_of("types", self.types, PatientType, 0, MAX_TYPES), mix=by_name("mix", self.mix, _BOOKED))
        check_bookings(self.days, self.types, self.counts)
        self._check_own_arrivals()
        check_that_it_fits_together(self)

    def _set(self, **values: Any) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def _check_own_arrivals(self) -> None:
        names = [one.type for one in list_of("own_arrivals", self.own_arrivals, OwnArrivals, 0, MAX_TYPES)]
        for name in names:
            known("own_arrivals", name, [kind.name for kind in self.types], "type")
        distinct("own arrivals", names)
        in_order = [own for kind in self.types for own in self.own_arrivals if own.type == kind.name]
        self._set(own_arrivals=tuple(own for own in in_order if own.hours or own.shape))

    def within_limits(self) -> Self:
        """Return it, unless it is too large to follow. One that was stored still opens, so that it can be changed."""
        for one in self.resources:
            check_how_many(one.shifts)
        if (visits := daily_visits(self.pathway, self.demand).sum()) > MOST_VISITS_A_DAY:
            raise Refused(
                f"{self.kind.people.many} go through {visits:,.0f} steps in a {self.period}, "
                f"and at most {MOST_VISITS_A_DAY:,} can be followed"
            )
        return self

    @property
    def kind(self) -> Kind:
        return kind_of(self.nouns)

    # What the engine takes

    @cached_property
    def pathway(self) -> Pathway:
        shares = {one.name: one.with_patients for one in self.resources}
        if not self.has_bookings:
            return pathway_of(self.steps, self.counts, self.types, self.sorted_at, with_patients=shares)
        coming = coming_in_a_week(self.days, self.types, self.attendance)
        lists = {name: who for who, name in self.booked_types.items() if who.sees}
        return pathway_of(self.steps, self.counts, self.types, self.sorted_at, lists, coming, shares)

    @cached_property
    def timetable(self) -> Timetable:
        own = {one.type: one for one in self.own_arrivals}
        streams = {own.get(kind.name, OwnArrivals(type=kind.name)): kind.share for kind in self.types} if own else {}
        return Timetable(self.days, self.carries_over, self.resources, streams)

    @cached_property
    def demand(self) -> Demand:
        is_itemised = self.run is not None or any(day.deliveries for day in self.days)
        return self.timetable.demand(is_itemised, self.finish, self.diary)

    def unpriced(self) -> Self:
        """Return it without its name, its prices, or anything else that cannot change how it does."""
        resources = tuple(replace(one, price=0, most=None, shift_rules=None, team=None) for one in self.resources)
        steps = tuple(replace(row, speed=Speed(), extra_speed=Speed()) for row in self.steps)
        return replace(
            self, name=Scenario.name, nouns=Nouns(), steps=steps, resources=resources, prices=Prices(),
            illustrative=False, source=None, check=None, could_open=None, mix=Named(),
        )  # fmt: skip

    # Its days

    @property
    def usual(self) -> Day:
        return self.days[0]

    @property
    def usual_hours(self) -> Hours:
        return self.usual.hours or ALL_DAY

    @property
    def cycle(self) -> list[Day]:
        """What is followed: one day, or the week from Monday."""
        return self.timetable.cycle

    @property
    def weekly_hours(self) -> float:
        """For which it is open."""
        return sum(day.hours.length for day in week_of(self.days) if day.hours)

    @property
    def never_closes(self) -> bool:
        return self.timetable.never_closes

    @property
    def waits_overnight(self) -> bool:
        """Whether it closes with work left for the next time that it opens."""
        return self.carries_over and not self.never_closes

    @property
    def period(self) -> str:
        return "day" if len(self.cycle) == 1 else "week"

    @property
    def is_one_session(self) -> bool:
        """Whether all its days are alike, and each starts empty."""
        return self.period == "day" and not self.demand.repeats

    @property
    def days_in_period(self) -> int:
        return self.timetable.days_counted

    @property
    def people(self) -> float:
        """How many come in each `period`, on average."""
        return tidied(sum(day.people + len(day.bookings) * (1 - self.attendance.no_show) for day in self.cycle))

    @property
    def daily_people(self) -> float:
        return self.people / self.days_in_period

    @property
    def demand_as_said(self) -> float:
        """How many come in the length of time that the user gave it for. With bookings, that is a usual day.

        Admissions are for an average day.
        """
        if self.nouns.has_stays and self.nouns.demand_per == "day":
            return tidied(self.daily_people)
        return self.usual.everybody if self.has_bookings else demand_per(self.nouns.demand_per, self.days)

    @property
    def has_a_rush(self) -> bool:
        """Whether demand changes through the day in a way that a rota could follow."""
        return any((day.shape or self.own_arrivals) and day.at_random for day in self.days)

    @property
    def has_uneven_demand(self) -> bool:
        """Whether it has a rush, or more come on some days than on others."""
        return self.has_a_rush or len({day.people for day in self.days if day.hours}) > 1

    @property
    def has_a_day_to_staff(self) -> bool:
        """Whether the hours of its day matter. With nothing but stays, only the weekdays do."""
        return bool(self.workers) or not self.nouns.has_stays

    def with_week(self, week: Sequence[Day]) -> Self:
        """Return it with these seven days. Its usual one is the commonest on which anybody comes."""
        plain = [replace(day, weekday=None) for day in week]
        usual = max((day for day in plain if day.hours and day.everybody), key=plain.count)
        others = (replace(day, weekday=name) for name, day in zip(WEEKDAYS, plain, strict=True) if day != usual)
        return replace(self, days=(usual, *others))

    def on_days_like(self, day: Day) -> Self:
        """Return the same service, if every day were this one."""
        weekday = day.weekday or WEEKDAYS[week_of(self.days).index(self.usual)]
        resources = tuple(one.on_days_like(weekday) for one in self.resources)
        return replace(self, days=(replace(day, weekday=None),), resources=resources)

    def with_day(self, number: int, day: Day) -> Self:
        """Return it with this in place of one of its `days`."""
        return replace(self, days=(*self.days[:number], day, *self.days[number + 1 :]))

    def with_demand(self, factor: float) -> Self:
        """Return it with so many times as many coming, at the same times."""
        return replace(self, days=tuple(day.scaled(factor) for day in self.days)).within_limits()

    # Its bookings

    @cached_property
    def diary(self) -> Diary | None:
        """Of its `period`, with times from the timetable's origin."""
        return diary_in(self.timetable, self.attendance)

    @cached_property
    def booked_types(self) -> dict[Who, str]:
        """Each type that is booked, on each list, with its name in the pathway."""
        return {who: who.name for who in who_is_booked(self.days, [one.name for one in (*self.types, *self.resources)])}

    @property
    def has_bookings(self) -> bool:
        return bool(self.booked_types)

    @property
    def has_appointments(self) -> bool:
        """Whether its bookings are a diary of slots, and not planned admissions."""
        return self.has_bookings and not self.nouns.has_stays

    @property
    def has_walk_ins(self) -> bool:
        """Whether some come without a booking, though others have one."""
        return self.has_bookings and any(day.people for day in self.days)

    @property
    def lists(self) -> list[str]:
        """The resources that have a list of their own."""
        return [name for name in self.counts if name in {who.sees for who in self.booked_types}]

    def with_diary(self, diary: Diary) -> Self:
        """Return it with another diary for its usual day, which must be the only one that is followed."""
        assert self.period == "day"
        who = {name: who for who, name in self.booked_types.items()}
        bookings = [
            Booking(time=time_at(self.timetable.origin + time), **who.get(name, Who(name or None))._asdict())
            for time, name in zip(diary.times, diary.types or [""] * len(diary.times), strict=True)
        ]
        return self.with_day(0, replace(self.usual, bookings=tuple(bookings)))

    # Its steps

    @property
    def has_one_step(self) -> bool:
        return len(with_retests(self.steps)) == 1

    @property
    def has_one_wait(self) -> bool:
        """Whether nobody has more than one step."""
        return self.has_one_step or (self.nouns.has_stays and not self.pathway.routes[:, :-1].any())

    def step(self, name: str) -> StepRow:
        return next(row for row in self.steps if row.name == name)

    def with_step(self, changed: StepRow) -> Self:
        steps = tuple(changed if row.name == changed.name else row for row in self.steps)
        return replace(self, steps=steps).within_limits()

    @property
    def parts(self) -> dict[Part, tuple[float, Speed]]:
        """Each time in the table, with what it could be changed to."""
        return {part: given for row in self.steps for part, given in row.parts.items()}

    def with_time(self, part: Part, time: float) -> Self:
        return self.with_step(self.step(part.step).with_time(part, time))

    @property
    def run(self) -> StepRow | None:
        """The main one of any steps that are done in batches: the one with pools, or else the longest."""
        batched = [row for row in self.steps if row.staff and (row.batch_size > 1 or row.pools)]
        return max(batched, key=lambda row: (bool(row.pools), row.staff != row.name, row.mean_time), default=None)

    @property
    def tests(self) -> float:
        """How many places in its `run` are used in each `period`, if every pool is full."""
        visits = dict(zip(self.pathway.step_names, daily_visits(self.pathway, self.demand), strict=True))
        if self.run is None:
            return 0.0
        return tidied(float(visits[self.run.name] / self.run.pool_size + (self.run.pool_size > 1 and visits[RETEST])))

    @property
    def may_lose_some(self) -> bool:
        return any(step.may_lose_patients for step in self.pathway.steps)

    @property
    def nobody_waits(self) -> bool:
        """Whether all who find no place free are turned away, and no staff are needed."""
        return self.has_only_places and self.places_with_no_queue == self.places

    @property
    def has_a_target_for_all(self) -> bool:
        """Whether one limits all of everybody's waiting; or if nobody can wait, how many of all are lost."""
        if self.nobody_waits and any(one.measure == LOST and one.type is None for one in self.targets):
            return True
        return any(one.limits_all_waiting(self.pathway) for one in self.targets)

    # Its staff, machines and places

    def resource(self, name: str) -> Resource:
        return next(one for one in self.resources if one.name == name)

    @property
    def workers(self) -> list[str]:
        return [name for name in self.counts if any(name in row.workers for row in self.steps)]

    @property
    def places(self) -> list[str]:
        return list(dict.fromkeys(name for row in self.steps for name in row.places))

    @property
    def has_only_places(self) -> bool:
        return bool(self.places) and not self.workers

    @property
    def places_with_no_queue(self) -> list[str]:
        """Those that are only for stays, from which any who find none free are turned away."""
        with_a_queue = {name for row in self.steps if row.staff or row.seats != 0 for name in row.resources}
        return [name for name in self.places if name not in with_a_queue]

    @property
    def closed_at_weekends(self) -> dict[str, int]:
        """How many close, of each resource that has any."""
        return {one.name: one.closed_at_weekends for one in self.resources if one.closed_at_weekends}

    @property
    def mainstay(self) -> str | None:
        """What does its run; or if it has no staff, its first place."""
        return self.run.lead if self.run else self.places[0] if self.has_only_places else None

    def with_resources(self, *changed: Resource) -> Self:
        by_name = {one.name: one for one in changed}
        return replace(self, resources=tuple(by_name.get(one.name, one) for one in self.resources))

    @property
    def counts(self) -> dict[str, int]:
        """Of each resource, at its most."""
        return {one.name: one.count for one in self.resources}

    @property
    def fewest_possible(self) -> dict[str, int]:
        """Of each resource: enough for the largest team that it is in, whenever any are on."""
        teams = [team for row in self.steps for team in row.teams]
        return {one.name: one.fewest_for(max(team.get(one.name, 1) for team in [{}, *teams])) for one in self.resources}

    @property
    def most_possible(self) -> dict[str, int]:
        """A list belongs to one person or room, so there can be no more of those."""
        most = {one.name: one.most_possible(self.usual_hours.length, self.weekly_hours) for one in self.resources}
        return most | {name: self.counts[name] for name in self.lists}

    def unrestricted(self) -> Self:
        """Return it as if it could have any number of anything, at any hours."""
        return replace(self, could_open=None, resources=tuple(one.unrestricted() for one in self.resources))

    def with_counts(self, counts: Mapping[str, int]) -> Self:
        changed = {name: count for name, count in counts.items() if count != self.counts[name]}
        return self.with_resources(*(self.resource(name).with_count(count) for name, count in changed.items()))

    @property
    def on_shifts(self) -> list[str]:
        """The resources whose numbers are changed only by changing their shifts."""
        return [one.name for one in self.resources if one.shifts]

    @property
    def by_the_hour(self) -> list[str]:
        """The resources that have a count for each hour."""
        return [one.name for one in self.resources if one.by_hour]

    @property
    def known_by_their_step(self) -> list[str]:
        """The resources that have no name of their own, and go by that of the step that they do."""
        return [row.name for row in self.steps if row.staff == row.name and self.nouns.gives_results]

    def rules_for(self, name: str) -> ShiftRules:
        """Return the shifts that a resource may work."""
        return self.resource(name).rules(self.kind.gives_results, self.usual_hours.length)

    def shifts_of(self, name: str) -> tuple[ShiftRow, ...]:
        """Return a resource's shifts, or those that come to the same as its counts."""
        return self.resource(name).as_shifts(week_of(self.days))

    def with_shifts(self, name: str, rows: Iterable[ShiftRow]) -> Self:
        return self.with_resources(self.resource(name).with_shifts(rows))

    def week_worked(self, name: str) -> list[Worked]:
        """Return a resource's shifts on each day from Monday, even if all its days are alike."""
        return worked(self.shifts_of(name), week_of(self.days))

    def capacity(self, resource: str) -> float:
        """Return how many this resource is enough for in each `period`, with every batch full."""
        k = list(self.pathway.resources).index(resource)
        most, asked = (work(self.pathway, self.demand)[k] for work in (most_work, daily_work))
        return tidied(float(self.people * most / asked))

    # What it costs

    def paid_hours(self, name: str) -> float:
        """Return a resource's hours in an average day, with any breaks."""
        return self.timetable.paid_hours(self.resource(name)) / self.days_in_period

    @cached_property
    def bill(self) -> dict[Hashable, Item]:
        """What it pays for: each resource by its name, any change of speed by its `Part`, and each `Overhead`."""
        resources = for_resources(self.resources, self.timetable)
        tests = self.tests if self.run and self.run.pools else None
        return (
            resources
            | for_speeds(self.steps, resources)
            | overheads(self.prices, self.resources, self.timetable, tests)
        )

    @property
    def is_priced(self) -> bool:
        """Whether a search may look for savings: all staff that have a name have a price. Places need none."""
        staff = {*self.workers} - {*self.known_by_their_step}
        return any(one.price for one in self.resources) and all(
            one.price for one in self.resources if one.name in staff
        )

    @property
    def daily_cost(self) -> float:
        """Of an average day's bill, at the prices that are given."""
        return sum(item.amount * item.price for item in self.bill.values())

    def changes_in_bill(self, changed: "Service") -> list[Item]:
        """Return the items of which the changed service uses more or less."""
        new = [item for name, item in changed.bill.items() if name not in self.bill]
        return [item for name, item in self.bill.items() if item.amount != changed.bill[name].amount] + new

    def extra_cost(self, changed: "Service") -> float | None:
        """Return how much more the changed service's bill is a day, or None if something that changes has no price."""
        if not all(item.price for item in self.changes_in_bill(changed)):
            return None
        return round(changed.daily_cost - self.daily_cost, _DECIMALS_OF_A_COST)
