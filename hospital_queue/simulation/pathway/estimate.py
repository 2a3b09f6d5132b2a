"""A pathway's measures and their intervals, from the sections of its simulation."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ...model.clinic import Array
from ...model.diary import DiaryResult, booking_table
from ...model.pathway.definition import TimeTarget
from ...model.pathway.demand import closing_counts
from ...model.pathway.results import Fates, Items, Occupancy, PathwayResult
from ...model.pathway.targets import BUSY, LOST, MEAN_WAIT, OVERTIME, Attained
from ...model.pathway.workload import capacity
from ..diary import estimated
from ..intervals import RULE_OF_THREE, Interval, ratio
from ..sampled_times import SampledTimes
from .booking_tally import ByBooking
from .sections import Section, Simulation
from .tally import BY_STEP

_BEYOND_CHANCE = 4  # standard errors
_FOR_OCCUPANCY = 1_500_000  # visits: the most that are followed again


def _least_mean(each: Array) -> Array:
    """Return the mean over the sections, less what may be only chance."""
    return each.mean(axis=0) - _BEYOND_CHANCE * each.std(axis=0, ddof=1) / np.sqrt(len(each))


def _table(index: Sequence[str], name: str, ratios: Mapping[str, tuple[Array, Array]]) -> pd.DataFrame:
    """Each ratio is of two arrays [section, row]. Its interval is in a column beside it."""
    columns = {}
    for measure, parts in ratios.items():
        top, bottom = np.broadcast_arrays(*parts)
        intervals = [ratio(top[:, row], bottom[:, row]) for row in range(len(index))]
        columns[measure] = [one.value for one in intervals]
        columns[f"{measure}_half_width"] = [one.half_width for one in intervals]
    return pd.DataFrame(columns, index=pd.Index(index, name=name), dtype=float)


class _Replays:
    """What takes following the patients again, kept once it is asked for. Unlike a cache, it can be pickled."""

    def __init__(self, simulation: Simulation, sections: int) -> None:
        self._simulation, self._sections = simulation, sections
        self._kept: dict[tuple[str | None, str | None], SampledTimes] = {}
        self._occupancies: dict[str, Occupancy] = {}

    def occupancy_of(self, resource: str) -> Occupancy:
        if resource not in self._occupancies:
            enough = math.ceil(_FOR_OCCUPANCY / self._simulation.visits_a_section)
            self._occupancies[resource] = self._simulation.occupancy(min(self._sections, enough), resource)
        return self._occupancies[resource]

    def times_to(self, step: str | None, kind: str | None) -> SampledTimes:
        TimeTarget(within=0, step=step, type=kind).check_against(self._simulation.pathway)
        if (step, kind) not in self._kept:
            self._kept[step, kind] = self._simulation.sampled_times(self._sections, step, kind)
        return self._kept[step, kind]


class Sample:
    """The sections that have been run so far. Each array has a row for each."""

    def __init__(self, simulation: Simulation) -> None:
        self.simulation = simulation
        self._sections: list[Section] = []
        self._queues: Array | float = 0.0  # added up as they come, since they are large and need no interval
        self._batches: Array | float = 0.0
        self._at_work: Array | float = 0.0
        self._fates: Array | float = 0.0

    def __len__(self) -> int:
        return len(self._sections)

    def grow_to(self, sections: int) -> None:
        for section in self.simulation.sections(range(len(self), sections)):
            self._queues, self._batches = self._queues + section.queues, self._batches + section.batches
            self._at_work, self._fates = self._at_work + section.at_work, self._fates + section.fates
            self._sections.append(section._replace(queues=np.zeros(0), batches=0.0, at_work=0.0, fates=0.0))

    def _all(self, name: str) -> Array:
        return np.array([getattr(section, name) for section in self._sections])

    @property
    def visits(self) -> float:
        """Roughly how many have been followed."""
        return len(self) * self.simulation.visits_a_section

    @property
    def _days(self) -> Array:
        return np.full(len(self), self.simulation.runs.in_a_section * self.simulation.runs.measured)

    def totals(self) -> dict[str, Interval]:
        by_step, by_type = self._all("by_step"), self._all("by_type")
        patients, gave_up, turned_away = (by_type[name].sum(axis=1) for name in ("patients", "gave_up", "turned_away"))
        admitted, closings = patients - turned_away, self._days * len(self.simulation.demand.closings)
        return {
            "mean_time": ratio(by_type["time"].sum(axis=1), admitted - gave_up),
            "mean_wait": ratio((by_step["place_wait"] + by_step["staff_wait"]).sum(axis=(1, 2)), admitted),
            "p_leave": ratio(gave_up, patients),
            "p_block": ratio(turned_away, patients),
            "overtime": ratio(self._all("overtime"), closings),
            "finish": ratio(self._all("finish"), closings),
        }

    def _share_of_days_over(self) -> float:
        return float(self._all("days_over").sum() / self._days.sum() / len(self.simulation.demand.closings))

    def attained(self) -> list[Attained]:
        judged, late = self._all("judged").sum(axis=2).T, self._all("late").sum(axis=2).T
        each = zip(self.simulation.targets, judged, late, strict=True)
        return [Attained(target, *self._figure_for(target, *sums)) for target, *sums in each]

    def _figure_for(self, target: TimeTarget, judged: Array, against: Array) -> Interval:
        if target.measure == OVERTIME:
            return self.totals()["overtime"]
        if target.measure == BUSY:
            each = zip(self._work().T, self._time_at_work().T, strict=True)
            return max((ratio(work, at_work) for work, at_work in each), default=Interval(0, 0))
        found = ratio(against, judged)
        if target.measure == MEAN_WAIT:
            return found
        never_seen = float(min(RULE_OF_THREE * self.simulation.clumps / max(judged.sum(), 1), 1))
        return Interval(found.value if target.measure == LOST else 1 - found.value, max(found.half_width, never_seen))

    def late_by_period(self) -> Array:
        """[target, period]: the share who are late, of those who arrive in each."""
        return self._all("late").sum(axis=0) / np.maximum(self._all("judged").sum(axis=0), 1)

    def judged_by_period(self) -> Array:
        """[target, period]: how many of those who arrive in each it is about, on an average day."""
        return self._all("judged").sum(axis=0) / self._days.sum()

    def at_work(self) -> Array | None:
        """[resource, period]: how many are at work, on average."""
        if isinstance(self._at_work, float):
            return None
        demand, gap = self.simulation.demand, self.simulation.work_grid.gap
        so_far = np.pad(self._at_work.cumsum(axis=1), [(0, 0), (1, 0)]) * gap / self._days.sum()
        at_the_edges = [np.interp(demand.edges, gap * np.arange(len(row)), row) for row in so_far]
        return np.diff(np.reshape(at_the_edges, (-1, len(demand.edges)))) / demand.lengths

    def keeps_growing(self) -> bool:
        """Whether the runs clearly end with more patients present than they began with."""
        return bool(_least_mean(self._all("growth")) > 0)

    def _work(self) -> Array:
        return self._all("work")

    def daily_work(self) -> Array:
        """Of each resource."""
        return self._work().sum(axis=0) / self._days.sum()

    def least_daily_work(self) -> Array:
        """The same, less what may be only chance."""
        return _least_mean(self._work() / self._days[:, None])

    def waits(self) -> Array:
        """[type, step, resource]: the time spent waiting, for each patient of any type."""
        places, staff = self._needed()
        lacking = self._all("lacking").sum(axis=0)
        staff = np.where(lacking.any(axis=1, keepdims=True), lacking, staff)
        return self._blamed("place_wait", places) + self._blamed("staff_wait", staff)

    def shortages(self) -> Array:
        """The waits, with being turned away from a step counted as waiting for as long as that step takes."""
        times = np.array([[step.mean_time] for step in self.simulation.pathway.steps])
        places, staff = self._needed()
        return self.waits() + times * (self._blamed("found_no_place", places) + self._blamed("found_no_staff", staff))

    def _needed(self) -> tuple[Array, Array]:
        """[step, resource] twice: whether it may be the step's place, and whether it may be among its staff."""
        pathway = self.simulation.pathway
        is_staff = [[name in step.workers for name in pathway.resources] for step in pathway.steps]
        return self.simulation.layout.lists_place, np.array(is_staff, bool)

    @property
    def _patients(self) -> float:
        return max(self._all("by_type")["patients"].sum(), 1)

    def _blamed(self, name: str, blame: Array) -> Array:
        """[type, step, resource]: one of the sums by step, for each patient, shared out in proportion to the blame."""
        total = blame.sum(axis=1, keepdims=True)
        return self._all("by_step")[name].sum(axis=0)[..., None] * blame / np.where(total, total, 1) / self._patients

    def timeline(self) -> pd.DataFrame | None:
        if not (grid := self.simulation.grid):
            return None
        times = pd.Index(grid.gap * np.arange(grid.points), name="time")
        return pd.DataFrame(np.transpose(self._queues) / self._days.sum(), times, self.simulation.pathway.step_names)

    def _items(self) -> Items | None:
        each = [section.by_delivery for section in self._sections if section.by_delivery]
        if not each:
            return None
        patients, time, judged, late = (np.sum(part, axis=0) for part in zip(*each, strict=True))
        mean_time, in_time = time / np.maximum(patients, 1), 1 - late / np.maximum(judged, 1)
        return Items(mean_time, in_time, np.divide(self._batches, self._days.sum()))

    def _steps(self) -> pd.DataFrame:
        by_step, patients = self._all("by_step"), self._all("by_type")["patients"].sum(axis=1, keepdims=True)
        sums = {name: by_step[name].sum(axis=1) for name in BY_STEP.names or ()}
        wait = sums["place_wait"] + sums["staff_wait"]
        time_open = self._days[:, None] * self.simulation.demand.time_open
        ratios = {
            "share": (sums["patients"], patients),
            "visits": (sums["visits"], patients),
            "mean_wait": (wait, sums["counted"]),
            "mean_queue": (sums["queued"], time_open + self._all("time_after_closing")[:, None]),
            "p_leave": (sums["gave_up"], sums["visits"]),
            "p_block": (sums["found_no_place"] + sums["found_no_staff"], sums["visits"]),
        }
        return _table(self.simulation.pathway.step_names, "step", ratios)

    def _types(self) -> pd.DataFrame:
        by_step, by_type = self._all("by_step"), self._all("by_type")
        patients, admitted = by_type["patients"], by_type["patients"] - by_type["turned_away"]
        ratios = {
            "share": (patients, patients.sum(axis=1, keepdims=True)),
            "mean_time": (by_type["time"], admitted - by_type["gave_up"]),
            "mean_wait": ((by_step["place_wait"] + by_step["staff_wait"]).sum(axis=2), admitted),
            "mean_seen": (by_step["seen"].sum(axis=2), admitted),
            "p_leave": (by_type["gave_up"], patients),
            "p_block": (by_type["turned_away"], patients),
        }
        return _table(self.simulation.pathway.type_names, "type", ratios)

    def _time_at_work(self) -> Array:
        """[section, resource]: on duty, and after closing."""
        pathway, demand = self.simulation.pathway, self.simulation.demand
        after_closing = np.outer(self._all("time_after_closing"), closing_counts(demand.on_duty(pathway)))
        return np.outer(self._days, capacity(pathway, demand)) + after_closing

    def _resources(self) -> pd.DataFrame:
        pathway = self.simulation.pathway
        on_duty = np.outer(self._days, capacity(pathway, self.simulation.demand))
        ratios = {"utilization": (self._work(), self._time_at_work()), "load": (self._work(), on_duty)}
        table = _table(list(pathway.resources), "resource", ratios)
        table.insert(0, "count", np.array(list(pathway.resources.values()), int))
        return table.assign(utilization=table["utilization"].clip(upper=1))

    def _idle_and_busy(self, sums: ByBooking) -> dict[str, Interval]:
        """Of the first resource, from opening until the finish. What it has of its breaks is neither."""
        count, work = next(iter(self.simulation.pathway.resources.values()), 0), self._work()[:, :1].sum(axis=1)
        on_duty = count * (self._all("finish") - np.maximum(sums.time_off - sums.break_lost, 0))
        return {"idle": ratio(np.maximum(on_duty - work, 0), self._days), "utilization": ratio(work, on_duty)}

    def diary(self) -> DiaryResult | None:
        if (tally := self.simulation.bookings) is None:
            return None
        each = [section.by_booking for section in self._sections if section.by_booking]
        sums, by_type, totals = ByBooking(*map(np.array, zip(*each, strict=True))), self._all("by_type"), self.totals()
        attended, closings = sums.attended.sum(axis=1), self._days * len(self.simulation.demand.closings)
        found = {name: totals[name] for name in ("finish", "overtime")} | self._idle_and_busy(sums)
        found |= {
            "mean_wait": ratio(sums.wait.sum(axis=1), attended),
            "p_overtime": ratio(self._all("days_over"), closings),
            "p_lost": ratio((by_type["gave_up"] + by_type["turned_away"]).sum(axis=1), by_type["patients"].sum(axis=1)),
        }
        found |= {} if tally.within is None else {"p_within": ratio(sums.in_time.sum(axis=1), attended)}
        found |= {"walk_in_wait": ratio(sums.walk_in_wait, sums.walk_ins)} if sums.walk_ins.any() else {}
        found |= {"break_lost": ratio(sums.break_lost, closings)} if tally.breaks_lost.breaks else {}
        came = np.maximum(sums.attended.sum(axis=0), 1)
        in_time = None if tally.within is None else sums.in_time.sum(axis=0) / came
        return estimated(found, booking_table(tally.diary, sums.wait.sum(axis=0) / came, in_time), closings.sum())

    def result(self, settled: bool) -> PathwayResult:
        totals, replays = self.totals(), _Replays(self.simulation, len(self))
        finish = totals.pop("finish") if self.simulation.demand.repeats else totals["finish"]
        return PathwayResult(
            mean_time=totals["mean_time"].value,
            mean_wait=totals["mean_wait"].value,
            p_leave=totals["p_leave"].value,
            p_block=totals["p_block"].value,
            overtime=totals["overtime"].value,
            finish=None if self.simulation.demand.repeats else finish.value,
            p_overtime=None if self.simulation.demand.repeats else self._share_of_days_over(),
            half_width={name: interval.half_width for name, interval in totals.items()},
            patients=int(self._all("by_type")["patients"].sum()),
            settled=settled,
            steps=self._steps(),
            types=self._types(),
            resources=self._resources(),
            timeline=self.timeline(),
            attained=[one._replace(settled=settled) for one in self.attained()],
            late=self.late_by_period(),
            judged=self.judged_by_period(),
            at_work=self.at_work(),
            waits=self.waits(),
            shortages=self.shortages(),
            blocked=self._all("blocked").sum(axis=0) / self._patients,
            items=self._items(),
            diary=self.diary(),
            fates=None if isinstance(self._fates, float) else Fates(*self._fates / self._days.sum()),
            times_to=replays.times_to,
            occupancy_of=replays.occupancy_of,
        )
