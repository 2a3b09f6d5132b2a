"""A laboratory by the clock: couriers, staffed hours, further steps, urgent samples, and pools on a plate."""

from collections.abc import Hashable, Mapping
from dataclasses import MISSING, dataclass, replace
from functools import cached_property
from typing import Self

from ..model.clinic import pool_positive
from ..model.costs import MOST
from ..model.errors import Field, Refused
from ..model.inputs import Checked, described, quoted, true_or_false
from ..model.pathway.definition import (
    KEPT_FOR_PERIODS,
    MAX_BATCH,
    MAX_COUNT,
    Pathway,
    PatientType,
    Step,
    TimeTarget,
    Titled,
    distinct,
    list_of,
)
from ..model.pathway.demand import MOST_VISITS_A_DAY, Demand
from ..model.pathway.workload import daily_visits
from .definition import Scenario
from .lab_days import LabDay, checked_days, cycle_of, demand_of
from .lab_rules import Start
from .service import MACHINE, Item, Overhead, Service
from .step_table import STEADY
from .units import tidied
from .wording import Kind, Noun

RUN, RETEST, URGENT, ROUTINE = "run", "retest", "urgent", "routine"
MAX_LAB_STEPS, MAX_POOL = 6, 100
_SHORTEST, _LONGEST = 1e-4, 1000  # hours
_USUAL_TIMER = 1.0  # hour
_HOURS_A_TRIP = 2  # of a courier
_MOST_REPEATED, _MOST_IN_TIME = 0.9, 0.999


# fmt: off
@dataclass(frozen=True, kw_only=True)
class LabStep(Titled):
    """It comes `before` the run, or after. With no `count` it is only time passing, at any hour."""

    name: str
    mean_time: float = described(MISSING, "Time", "duration", _SHORTEST, _LONGEST, "For a whole batch.")
    before: bool = True
    count: int | None = described(None, "How many do it", "count", 1, MAX_COUNT, "")
    batch_size: int = described(1, "Samples at a time", "count", 1, MAX_BATCH, "")

    def _check(self) -> None:
        true_or_false("before", self.before)
        if self.name.casefold() in (MACHINE, RUN, RETEST, *KEPT_FOR_PERIODS):
            raise Refused(f"{quoted(self.name)} is the name of something else, so give it another")


@dataclass(frozen=True, kw_only=True)
class TimedLab(Service, Checked):
    """Its times are in hours. `days` has the usual day, and then any that differ."""

    kind = Kind(
        key="timed_lab", label="Laboratory by the clock", clinic="lab", people=Noun("sample", "samples"),
        stations=Noun("machine", "machines"), batches=Noun("run", "runs"), in_sight=(), keeps_symbols=(), command="lab",
        time_in_system="time to result", be_done="have a result", main_average="mean_time",
    )

    days: tuple[LabDay, ...] = (LabDay(steady_samples=500),)
    machines: int = described(1, "Machines", "count", 1, MAX_COUNT, "How many can run at the same time.")
    wells: int = described(94, "Wells in a run", "count", 1, MAX_BATCH, "For samples or pools, without any controls.")
    run_time: float = described(2.0, "Run time", "duration", _SHORTEST, _LONGEST, "A run always takes this long.")
    waits_to_fill: bool = False  # or else a run starts with whatever there is
    timer: float | None = described(
        None, "Or after", "duration", 0, _LONGEST, "A part-filled run starts once a sample has waited this long.")
    repeat_share: float = described(
        0.0, "Samples repeated", "share", 0, _MOST_REPEATED, "Those that fail, and take a well on a later run.")
    steps: tuple[LabStep, ...] = ()
    urgent_share: float = described(0.0, "Urgent samples", "share", 0, 1, "They go first in every queue.")
    pool_size: int = described(1, "Samples in a pool", "count", 1, MAX_POOL, "One pool goes in each well.")
    prevalence: float | None = described(None, "Prevalence", "share", 0, 1, "The share of samples that are positive.")
    sensitivity: float = described(1.0, "Sensitivity", "share", 0, 1, "The share of positive pools that test so.")
    specificity: float = described(1.0, "Specificity", "share", 0, 1, "The share of negative pools that test so.")
    result_within: float | None = described(
        None, "Result within", "duration", 0, _LONGEST, "From a sample's arrival at the lab.")
    urgent_within: float | None = described(
        None, "Urgent result within", "duration", 0, _LONGEST, "From an urgent sample's arrival at the lab.")
    result_share: float = described(0.9, "Share in time", "share", 0, 1, "The share that must have a result by then.")
    machine_price: float = described(0.0, "One machine, a day", "price", 0, MOST, "For every day of the week.")
    hour_price: float = described(0.0, "One staffed hour", "price", 0, MOST, "To keep the whole lab open for an hour.")
    delivery_price: float = described(0.0, "One delivery", "price", 0, MOST, "For each trip that a courier makes.")
    # fmt: on

    def __post_init__(self) -> None:
        Scenario.__post_init__(self)
        Checked.__post_init__(self)
        true_or_false("waits_to_fill", self.waits_to_fill)
        if self.unit != "hour":
            raise Refused(Field("unit"), " must be hour, for a laboratory by the clock")
        object.__setattr__(self, "days", checked_days(self.days))
        object.__setattr__(self, "steps", list_of("steps", self.steps, LabStep, 0, MAX_LAB_STEPS))
        distinct("steps", [step.name for step in self.steps])
        if self.result_share > _MOST_IN_TIME:
            raise Refused(f"no estimate can show that every sample is in time: ask for at most {_MOST_IN_TIME:.1%}")
        self._check_the_pools()
        if (visits := daily_visits(self.pathway, self.demand).sum()) > MOST_VISITS_A_DAY:
            raise Refused(
                f"samples go through {visits:,.0f} steps in a {self.period}, "
                f"and at most {MOST_VISITS_A_DAY:,} can be followed"
            )

    def _check_the_pools(self) -> None:
        if self.pool_size > 1 and self.prevalence is None:
            raise Refused("pools need a ", Field("prevalence"), ": without one, test samples singly")
        if self.full_run > MAX_BATCH:
            raise Refused(f"a run may hold {MAX_BATCH:,} samples, and those pools and wells make {self.full_run:,}")

    @property
    def usual(self) -> LabDay:
        return self.days[0]

    @property
    def cycle(self) -> list[LabDay]:
        return cycle_of(self.days)

    @property
    def days_in_period(self) -> int:
        return len(self.cycle)

    @property
    def usual_day(self) -> Self:
        return replace(self, days=self.days[:1])

    @property
    def samples(self) -> float:
        """In each `period`."""
        return tidied(sum(day.samples for day in self.cycle))

    @property
    def daily_people(self) -> float:
        return self.samples / len(self.cycle)

    @property
    def full_run(self) -> int:
        """Its samples."""
        return self.wells * self.pool_size

    @property
    def _retest_share(self) -> float:
        """Of samples: those whose pool tests positive."""
        return float(pool_positive(self.pool_size, self.prevalence, self.sensitivity, self.specificity))

    @property
    def counts(self) -> dict[str, int]:
        """Of machines, and of whoever or whatever does each further step. That goes by the step's name."""
        return {MACHINE: self.machines} | {step.name: step.count for step in self.steps if step.count}

    @property
    def known_by_their_step(self) -> list[str]:
        return [name for name in self.counts if name != MACHINE]

    def with_counts(self, counts: Mapping[str, int]) -> Self:
        steps = tuple(replace(one, count=counts.get(one.name, one.count)) for one in self.steps)
        return replace(self, machines=counts.get(MACHINE, self.machines), steps=steps)

    @property
    def step_times(self) -> dict[str, float]:
        return {RUN: self.run_time} | {step.name: step.mean_time for step in self.steps}

    def with_time(self, step: str, time: float) -> Self:
        steps = tuple(replace(one, mean_time=time) if one.name == step else one for one in self.steps)
        return replace(self, run_time=time if step == RUN else self.run_time, steps=steps)

    def with_day(self, number: int, day: LabDay) -> Self:
        """With this in place of one of its `days`."""
        return replace(self, days=(*self.days[:number], day, *self.days[number + 1 :]))

    def with_demand(self, factor: float) -> Self:
        return replace(self, days=tuple(day.scaled(factor) for day in self.days))

    def with_samples(self, usual: float) -> Self:
        """So many on the usual day. Every delivery, on every day, changes in proportion."""
        return self.with_demand(usual / self.usual.samples)

    def _on_a_machine(self, name: str, size: int, then: dict[str, float]) -> Step:
        """Those that are not repeated go on as `then` says."""
        onward = {step: (1 - self.repeat_share) * share for step, share in then.items()}
        return Step(
            name=name, staff=MACHINE, mean_time=self.run_time, cv=0, then={name: self.repeat_share, **onward},
            batch_size=size, min_batch=size if self.waits_to_fill else 1, max_hold=self.timer,
        )  # fmt: skip

    def _runs(self, after: list[LabStep]) -> list[Step]:
        onward = {step.name: 1.0 for step in after[:1]}
        if self.pool_size == 1:
            return [self._on_a_machine(RUN, self.wells, onward)]
        by_result = {RETEST: self._retest_share} | dict.fromkeys(onward, 1 - self._retest_share)
        return [self._on_a_machine(RUN, self.full_run, by_result), self._on_a_machine(RETEST, self.wells, onward)]

    @cached_property
    def pathway(self) -> Pathway:
        before, after = ([step for step in self.steps if step.before is side] for side in (True, False))
        shares = {URGENT: self.urgent_share, ROUTINE: 1 - self.urgent_share} if self.urgent_share else {}
        types = [PatientType(name=name, share=share, priority=int(name == URGENT)) for name, share in shares.items()]
        steps = [*_in_turn(before, [RUN]), *self._runs(after), *_in_turn(after, [])]
        return Pathway(resources=self.counts, steps=steps, types=types)

    @cached_property
    def demand(self) -> Demand:
        return demand_of(self.cycle, self.counts)

    @property
    def targets(self) -> tuple[TimeTarget, ...]:
        """Any for all samples comes first."""
        times = {None: self.result_within, URGENT: self.urgent_within if self.urgent_share else None}
        given = {kind: time for kind, time in times.items() if time is not None}
        return tuple(TimeTarget(within=time, share=self.result_share, type=kind) for kind, time in given.items())

    @property
    def staffed_hours(self) -> float:
        """In each `period`."""
        return tidied(float(self.demand.lengths @ (self.demand.counts[MACHINE] > 0)))

    @property
    def bill(self) -> dict[Hashable, Item]:
        """An hour's opening keeps everything on duty, with one more person to look after the lab."""
        daily_hours, on_duty = self.staffed_hours / self.days_in_period, 1 + sum(self.counts.values())
        deliveries = len(self.demand.deliveries) / self.days_in_period
        return {
            **{name: Item(self.counts[name], 0, daily_hours) for name in self.known_by_their_step},
            MACHINE: Item(self.machines, self.machine_price, daily_hours),
            Overhead.OPEN_HOURS: Item(daily_hours, self.hour_price, on_duty),
            Overhead.DELIVERIES: Item(deliveries, self.delivery_price, _HOURS_A_TRIP),
        }

    @property
    def is_priced(self) -> bool:
        return self.machine_price > 0

    def extra_cost(self, changed: Service) -> float | None:
        """A test has no price, so the cost of other pools is not known."""
        has_other_pools = isinstance(changed, TimedLab) and changed.pool_size != self.pool_size
        return None if has_other_pools else super().extra_cost(changed)

    def unpriced(self) -> Self:
        return replace(self, name=Scenario.name, machine_price=0, hour_price=0, delivery_price=0)

    @property
    def start(self) -> Start:
        if not self.waits_to_fill:
            return Start.WHEN_FREE
        return Start.WHEN_FULL if self.timer is None else Start.ON_A_TIMER

    def starting(self, start: Start, timer: float | None = None) -> Self:
        """A new timer is an hour, unless one is given."""
        hold = (_USUAL_TIMER if timer is None else timer) if start is Start.ON_A_TIMER else None
        return replace(self, waits_to_fill=start is not Start.WHEN_FREE, timer=hold)


def _in_turn(steps: list[LabStep], leading_to: list[str]) -> list[Step]:
    """A batch always takes the same time, and work on single samples varies."""
    names = [*(step.name for step in steps), *leading_to]
    return [
        Step(
            name=step.name, mean_time=step.mean_time, cv=STEADY if step.batch_size == 1 else 0,
            staff=step.name if step.count else None, batch_size=step.batch_size,
            then=dict.fromkeys(names[number : number + 1], 1.0),
        )
        for number, step in enumerate(steps, 1)
    ]  # fmt: skip
