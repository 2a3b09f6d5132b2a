"""Long-run performance by simulation, with 95% intervals by the method of batch means."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from .clinic import Array, Clinic, load, points, share_going_on
from .errors import Refused
from .inputs import Input
from .measures import MEANS, Performance
from .visits import GAVE_UP, TESTED, TURNED_AWAY, WAITING, Patients, Streams, Visits, follow

Progress = Callable[[float], object]
"""Called now and then with the share of the work that is done."""

PATIENTS = Input("Patients", "count", "Arrivals to simulate.", name="patients", low=100, high=50_000_000)
SEED = Input("Seed", "count", "The same seed gives the same run.", name="seed", low=0, high=2**63 - 1)
SECONDS_PER_PATIENT = 5e-7
_CHUNK, _SECTIONS = 1 << 15, 24


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimate(Performance):
    """`half_width` holds each measure's 95% interval. `settled` is False if the run was too short to trust them."""

    exact: ClassVar[bool] = False
    half_width: dict[str, float]
    patients: int
    settled: bool
    _sections: list[Array] = field(repr=False)
    _found: Array = field(repr=False)

    @property
    def queue_distribution(self) -> Array:
        """The share of time with 0, 1, … patients waiting, as arrivals found it."""
        return self._found / self._found.sum()

    def _cdf(self, times: Array) -> Array:
        return sum(np.searchsorted(waits, times, "right") for waits in self._sections) / np.sum(
            [len(waits) for waits in self._sections]
        )

    def _quantile(self, q: float) -> float:
        return float(np.quantile(np.concatenate(self._sections), q, overwrite_input=True))

    def wait_cdf_half_width(self, t: float) -> float:
        within = np.array([np.searchsorted(waits, t, "right") for waits in self._sections], float)
        everyone = np.array([len(waits) for waits in self._sections], float)
        return max(ratio(within, everyone)[1], 3 / float(everyone.sum()))

    def wait_quantile_half_width(self, q: float) -> float:
        """Woodruff's method: the interval of the share at that wait, read back off the distribution."""
        spread = self.wait_cdf_half_width(self.wait_quantile(q))
        return (self.wait_quantile(min(q + spread, 1)) - self.wait_quantile(max(q - spread, 0))) / 2


def ratio(top: Array, bottom: Array) -> tuple[float, float]:
    """Σ top / Σ bottom over independent sections, and its 95% half-width by the delta method."""
    if not bottom.sum():
        return 0.0, 0.0
    value, n = top.sum() / bottom.sum(), len(top)
    error = np.sqrt(((top - value * bottom) ** 2).sum() * n / (n - 1)) / bottom.sum()
    return float(value), float(stdtrit(n - 1, 0.975) * error)


def _memory(clinic: Clinic) -> float:
    """Roughly how many arrivals it takes for the clinic to forget that it started empty."""
    demand = float(load(points(clinic))[0])
    spread = clinic.batch_size * max(1, clinic.primary_cv, clinic.secondary_cv) ** 2
    drifting = 2 * spread / ((1 - demand) ** 2 + 1e-12)
    if demand > 1:  # the window must fill, and then turn over once
        drifting += clinic.window * (demand / (demand - 1) + demand)
    queue = min(drifting, (clinic.window + 1) ** 2 * max(demand, 1))
    if clinic.patience is not None:
        queue = min(queue, 3 * clinic.arrival_rate * clinic.patience)
    return queue + clinic.servers * spread * demand


class _Run:
    """A clinic that keeps running, a chunk of arrivals at a time. Each chunk's clock starts at zero."""

    def __init__(self, clinic: Clinic) -> None:
        self.clinic, self.ends = clinic, np.full(clinic.servers, np.inf)
        self.queue = Patients(np.empty(0), np.empty(0), np.empty(0), np.empty(0), np.empty(0), np.empty(0, bool))

    def chunks(self, streams: Streams, total: int) -> Iterator[tuple[int, int, Patients, Visits]]:
        """Yields the arrivals before the chunk, how many it carried over, and its patients and visits."""
        clinic = self.clinic
        for done in range(0, total, _CHUNK):
            gaps = streams.arrivals.standard_exponential(min(_CHUNK, total - done)) / clinic.arrival_rate
            new, carried = streams.patients(clinic, gaps.cumsum()), len(self.queue.arrival)
            patients = Patients(*map(np.concatenate, zip(self.queue, new, strict=True)))
            runs, shifts = np.array([0, len(patients.arrival)]), np.array([[0.0, clinic.servers]])
            visits = follow(clinic, patients, runs, carried, self.ends, shifts)
            waiting, now = np.flatnonzero(visits.fate == WAITING), new.arrival[-1]
            queue = Patients(*(column[waiting] for column in patients))
            self.queue = queue._replace(arrival=queue.arrival - now, deadline=queue.deadline - now)
            self.ends -= now
            yield done, carried, patients, visits


def _warmed_up(clinic: Clinic, seed: int, arrivals: int) -> tuple[_Run, Streams]:
    """The warm-up has its own streams, so that its length does not change the patients who are measured."""
    warming, measuring = map(Streams, np.random.SeedSequence(SEED.check(seed)).spawn(2))
    run = _Run(clinic)
    for _ in run.chunks(warming, arrivals):
        pass
    return run, measuring


def simulate(clinic: Clinic, patients: int = 200_000, seed: int = 1, *, progress: Progress | None = None) -> Estimate:
    """Estimate the long-run measures from this many arrivals, after a warm-up. Takes any clinic."""
    patients, memory = PATIENTS.check(patients), _memory(clinic)
    warm_up = int(min(5 * memory + 200, 5 * patients))
    count = _SECTIONS if patients > 240 * memory else _SECTIONS // 3  # sections must be long enough to be independent
    run, streams = _warmed_up(clinic, seed, warm_up)
    sums: dict[str, Array] = {}
    sections: list[list[Array]] = [[] for _ in range(count)]
    found = np.zeros(clinic.window + 1)
    for done, carried, people, visits in run.chunks(streams, patients):
        # A patient counts in the section during which they leave the queue.
        fate, size = visits.fate, len(visits.fate)
        section = np.maximum(visits.arrived_by_then - 1 - carried + done, 0) * count // patients
        tested, gave_up = fate == TESTED, fate == GAVE_UP
        admitted, leads = tested | gave_up, visits.leader == np.arange(size)
        wait = np.where(admitted, visits.left_queue - people.arrival, 0)
        columns = {
            "gone": fate != WAITING, "admitted": admitted, "tested": tested, "gave_up": gave_up,
            "turned_away": fate == TURNED_AWAY, "waited": wait > 0, "wait": wait, "stay": wait + visits.on_station,
            "batches": leads, "retests": leads & visits.retested, "retested": visits.retested,
            "busy": visits.on_station * leads,
        }  # fmt: skip
        for name, column in columns.items():
            sums[name] = sums.get(name, 0) + np.bincount(section, column, count)
        gaps = np.diff(people.arrival[carried:], prepend=0)
        sums["time"] = sums.get("time", 0) + np.bincount((np.arange(len(gaps)) + done) * count // patients, gaps, count)
        for index in range(done * count // patients - bool(done), (done + len(gaps) - 1) * count // patients + 1):
            sections[index].append(wait[admitted & (section == index)])
        gone_before = np.bincount(visits.arrived_by_then[fate != WAITING], minlength=size + 1).cumsum()
        found += np.bincount((np.arange(size) - gone_before[:size])[carried:], minlength=len(found))
        if progress:
            progress((done + len(gaps)) / patients)
    if np.count_nonzero(sums["admitted"]) < 2:
        raise Refused(
            f"hardly anybody left the queue during {patients:,} arrivals, so there is nothing to estimate from: "
            "simulate more patients, or check the rates"
        )
    values = _measures(clinic, sums)
    return Estimate(
        clinic=clinic,
        half_width={name: width for name, (_, width) in values.items()},
        patients=patients,
        settled=bool(patients > 20 * memory and sums["batches"].sum() > 10 * count),
        _sections=[np.sort(np.concatenate(sections.pop())) for _ in range(count)],
        _found=found,
        **{name: value for name, (value, _) in values.items()},
    )


def _measures(clinic: Clinic, sums: dict[str, Array]) -> dict[str, tuple[float, float]]:
    sums = sums | {
        "lost": sums["turned_away"] + sums["gave_up"],
        "tests": sums["batches"] + sums["retested"],
        "station_time": sums["time"] * clinic.servers,
    }
    ratios = {
        "mean_wait": ("wait", "admitted"), "mean_queue": ("wait", "time"), "p_block": ("turned_away", "gone"),
        "p_leave": ("gave_up", "gone"), "p_lost": ("lost", "gone"), "p_wait": ("waited", "admitted"),
        "utilization": ("busy", "station_time"), "throughput": ("tested", "time"),
        "effective_arrival_rate": ("admitted", "time"), "mean_time_in_system": ("stay", "admitted"),
        "mean_in_system": ("stay", "time"), "mean_batch": ("tested", "batches"),
        "p_secondary": ("retests", "batches"), "tests_per_patient": ("tests", "tested"),
    }  # fmt: skip
    values = {"load": (float(load(points(clinic))[0]), 0.0)}
    for name, (top, bottom) in ratios.items():
        value, width = ratio(sums[top], sums[bottom])
        if MEANS[name].kind == "share":
            value = min(value, 1.0)
        if top in ("turned_away", "lost", "waited") or (top == "gave_up" and clinic.patience is not None):
            width = max(width, 3 / float(sums[bottom].sum()))  # an event that was never seen is not ruled out
        if name == "mean_batch":
            width = max(width, 3 * (clinic.batch_size - clinic.min_batch) / max(float(sums[bottom].sum()), 3))
        values[name] = value, width
    if not sums["batches"].any():  # everybody gave up first, so the rare batch is a smallest one
        share = float(share_going_on(points(clinic), clinic.min_batch)[0])
        rare = {"mean_batch": clinic.min_batch, "p_secondary": share, "tests_per_patient": 1 / clinic.min_batch + share}
        values |= {name: (float(value), 0.0) for name, value in rare.items()}
    return values


def visit_log(clinic: Clinic, patients: int, seed: int = 1) -> pd.DataFrame:
    """A short stretch of the running clinic, a row for each tested patient."""
    run, streams = _warmed_up(clinic, seed, int(min(5 * _memory(clinic), 100_000)))
    _, _, people, visits = next(run.chunks(streams, patients))
    return tested_visits(people, visits)


def tested_visits(people: Patients, visits: Visits) -> pd.DataFrame:
    frame = pd.DataFrame(
        {
            "arrival": people.arrival,
            "start": visits.left_queue,
            "primary_end": visits.left_queue + people.primary[visits.leader],
            "end": visits.finished,
            "retested": visits.retested,
            "infected": people.infected,
            "batch": visits.leader,
            "station": visits.station + 1,
        }
    )
    return frame[visits.fate == TESTED]
