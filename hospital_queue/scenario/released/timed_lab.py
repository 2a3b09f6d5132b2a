"""Version 3's laboratory by the clock. Its times are in hours."""

from dataclasses import MISSING, dataclass

from ...model.costs import MOST
from ...model.errors import Field, Refused
from ...model.inputs import Checked, described, true_or_false
from ...model.pathway.definition import MAX_BATCH, MAX_COUNT, PatientType, Titled
from ...model.pathway.targets import Target
from ..service.bill import Prices
from ..service.days import Day, Delivery
from ..service.definition import Service
from ..service.hours import ALL_DAY, Hours
from ..service.nouns import Nouns
from ..service.resources import BY_THE_DAY, Resource
from ..service.steps import Pools, StepRow
from ..wording import Kind
from .definition import Released

_RUN, _MACHINE, _URGENT, _ROUTINE = "run", "machine", "urgent", "routine"
_SHORTEST, _LONGEST, _MOST_SAMPLES = 1e-4, 1000, 100_000
_CV_OF_SINGLE_SAMPLES = 0.5  # a batch always took the same time


# fmt: off
@dataclass(frozen=True, kw_only=True)
class _Delivery(Checked):
    time: str
    samples: float = described(MISSING, "Samples", "number", 0, _MOST_SAMPLES, "")


@dataclass(frozen=True, kw_only=True)
class _Day(Checked):
    weekday: str | None = None
    hours: Hours | None = ALL_DAY
    deliveries: tuple[_Delivery, ...] = ()
    steady_samples: float = described(0.0, "Samples that come steadily", "number", 0, _MOST_SAMPLES, "")
    steady_hours: Hours = ALL_DAY

    def converted(self) -> Day:
        return Day(
            weekday=self.weekday, hours=self.hours, at_random=self.steady_samples,
            arrival_hours=self.steady_hours if self.steady_samples else None,
            deliveries=tuple(Delivery(time=one.time, size=one.samples) for one in self.deliveries),
        )


@dataclass(frozen=True, kw_only=True)
class _FurtherStep(Titled):
    name: str
    mean_time: float = described(MISSING, "Time", "duration", _SHORTEST, _LONGEST, "")
    before: bool = True
    count: int | None = described(None, "How many do it", "count", 1, MAX_COUNT, "")
    batch_size: int = described(1, "Samples at a time", "count", 1, MAX_BATCH, "")

    def _check(self) -> None:
        true_or_false("before", self.before)

    def converted(self) -> StepRow:
        return StepRow(
            name=self.name, staff=self.name if self.count else None, mean_time=self.mean_time,
            cv=_CV_OF_SINGLE_SAMPLES if self.batch_size == 1 else 0, batch_size=self.batch_size,
        )


@dataclass(frozen=True, kw_only=True)
class Lab(Released, Checked):
    kind = Kind(key="timed_lab", label="Laboratory by the clock", in_sight=())

    days: tuple[_Day, ...] = (_Day(steady_samples=500),)
    machines: int = described(1, "Machines", "count", 1, MAX_COUNT, "")
    wells: int = described(94, "Wells in a run", "count", 1, MAX_BATCH, "")
    run_time: float = described(2.0, "Run time", "duration", _SHORTEST, _LONGEST, "")
    waits_to_fill: bool = False
    timer: float | None = described(None, "Timer", "duration", 0, _LONGEST, "")
    repeat_share: float = described(0.0, "Samples repeated", "share", 0, 0.9, "")
    steps: tuple[_FurtherStep, ...] = ()
    urgent_share: float = described(0.0, "Urgent samples", "share", 0, 1, "")
    pool_size: int = described(1, "Samples in a pool", "count", 1, 100, "")
    prevalence: float | None = described(None, "Prevalence", "share", 0, 1, "")
    sensitivity: float = described(1.0, "Sensitivity", "share", 0, 1, "")
    specificity: float = described(1.0, "Specificity", "share", 0, 1, "")
    result_within: float | None = described(None, "Result within", "duration", 0, _LONGEST, "")
    urgent_within: float | None = described(None, "Urgent result within", "duration", 0, _LONGEST, "")
    result_share: float = described(0.9, "Share in time", "share", 0, 1, "")
    machine_price: float = described(0.0, "One machine, a day", "price", 0, MOST, "")
    hour_price: float = described(0.0, "One staffed hour", "price", 0, MOST, "")
    delivery_price: float = described(0.0, "One delivery", "price", 0, MOST, "")
    # fmt: on

    def _check(self) -> None:
        Checked.__post_init__(self)
        if self.unit != "hour":
            raise Refused(Field("unit"), " must be hour, for a laboratory by the clock")
        if self.pool_size > 1 and self.prevalence is None:
            raise Refused("pools need a ", Field("prevalence"), ": without one, test samples singly")

    def _run(self) -> StepRow:
        test = {"sensitivity": self.sensitivity, "specificity": self.specificity}
        return StepRow(
            name=_RUN, staff=_MACHINE, mean_time=self.run_time, cv=0, batch_size=self.wells,
            waits_to_fill=self.waits_to_fill, timer=self.timer,
            back_to=_RUN if self.repeat_share else None, back_share=self.repeat_share,
            pools=None if self.prevalence is None else Pools(prevalence=self.prevalence, size=self.pool_size, **test),
        )  # fmt: skip

    def _types(self) -> tuple[PatientType, ...]:
        urgent = PatientType(name=_URGENT, share=self.urgent_share, priority=1)
        return (urgent, PatientType(name=_ROUTINE, share=1 - urgent.share)) if urgent.share else ()

    def _targets(self) -> tuple[Target, ...]:
        times = {None: self.result_within, _URGENT: self.urgent_within if self.urgent_share else None}
        given = {kind: time for kind, time in times.items() if time is not None}
        return tuple(Target(within=time, share=self.result_share, type=kind) for kind, time in given.items())

    def _converted(self) -> Service:
        before, after = ([one.converted() for one in self.steps if one.before is side] for side in (True, False))
        machines = Resource(name=_MACHINE, count=self.machines, price=self.machine_price, priced_by=BY_THE_DAY)
        others = [Resource(name=one.name, count=one.count, priced_by=BY_THE_DAY) for one in self.steps if one.count]
        return Service(
            name=self.name, nouns=Nouns(people="samples", place="lab", gives_results=True), carries_over=True,
            days=tuple(day.converted() for day in self.days), steps=(*before, self._run(), *after),
            resources=(machines, *others), types=self._types(), targets=self._targets(),
            prices=Prices(open_hour=self.hour_price, delivery=self.delivery_price),
        )  # fmt: skip
