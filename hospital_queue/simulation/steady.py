"""Long-run performance by simulation, with 95% intervals by the method of batch means."""

from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from ..model.clinic import Array, Clinic, load, points, share_going_on
from ..model.errors import Field, Refused
from ..model.inputs import Input
from ..model.measures import MEANS, Performance
from ..runtime.progress import Progress
from .arrivals import Arrivals, arrivals_for
from .intervals import RULE_OF_THREE, Interval, ratio
from .patients import Streams
from .running import RunningClinic, relaxation
from .tally import SUMS, Tally

PATIENTS = Input("Patients", "count", "Arrivals to simulate.", name="patients", low=100, high=50_000_000)
SEED = Input("Seed", "count", "The same seed gives the same run.", name="seed", low=0, high=2**63 - 1)
SECONDS_PER_PATIENT = 5e-7  # on one 2 GHz core, rounded up

# Lengths in relaxation times. After five, under 1% of the empty start is left.
WARM_UP_RELAXATIONS, _INDEPENDENT_SECTION, _SETTLED_RUN = 5, 10, 20
_SHORTEST_WARM_UP = 200  # arrivals
_LONGEST_WARM_UP = 5  # times the run itself
_SECTIONS, _FEWEST_SECTIONS = 24, 8  # the fewer are for a run too short to make the many independent
_BATCHES_IN_A_SECTION = 10  # with fewer, a section's mean is far from normal

_RATIOS = {
    "mean_wait": ("wait", "admitted"),
    "mean_queue": ("wait", "time"),
    "p_block": ("turned_away", "gone"),
    "p_leave": ("gave_up", "gone"),
    "p_lost": ("lost", "gone"),
    "p_wait": ("waited", "admitted"),
    "utilization": ("busy", "station_time"),
    "throughput": ("tested", "time"),
    "effective_arrival_rate": ("admitted", "time"),
    "mean_time_in_system": ("stay", "admitted"),
    "mean_in_system": ("stay", "time"),
    "mean_batch": ("tested", "batches"),
    "p_secondary": ("retests", "batches"),
    "tests_per_patient": ("tests", "tested"),
}
"""Each measure, as one sum over another."""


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
        """The 95% interval of `wait_cdf(t)`."""
        within = np.array([np.searchsorted(waits, t, "right") for waits in self._sections], float)
        everyone = np.array([len(waits) for waits in self._sections], float)
        return max(ratio(within, everyone).half_width, RULE_OF_THREE / float(everyone.sum()))

    def wait_quantile_half_width(self, q: float) -> float:
        """Woodruff's method: the interval of the share at that wait, read back off the distribution."""
        spread = self.wait_cdf_half_width(self.wait_quantile(q))
        return (self.wait_quantile(min(q + spread, 1)) - self.wait_quantile(max(q - spread, 0))) / 2


def simulate(clinic: Clinic, patients: int = 200_000, seed: int = 1, *, progress: Progress | None = None) -> Estimate:
    """Estimate the long-run measures from this many arrivals, after a warm-up. Takes any clinic."""
    return simulate_with(clinic, arrivals_for(clinic), PATIENTS.check(patients), SEED.check(seed), progress)


def simulate_with(
    clinic: Clinic, arrivals: Arrivals, patients: int, seed: int, progress: Progress | None = None
) -> Estimate:
    """`simulate`, with any source of arrivals."""
    # The warm-up has its own streams, so that its length does not change the patients who are measured.
    warming, measuring = map(Streams, np.random.SeedSequence(seed).spawn(2))
    running, forgets_in = RunningClinic(clinic, arrivals), relaxation(clinic)
    running.skip(warming, int(min(WARM_UP_RELAXATIONS * forgets_in + _SHORTEST_WARM_UP, _LONGEST_WARM_UP * patients)))
    sections = _SECTIONS if patients > _SECTIONS * _INDEPENDENT_SECTION * forgets_in else _FEWEST_SECTIONS
    tally = Tally(patients, sections, clinic.window)
    for chunk in running.chunks(measuring, patients):
        tally.add(chunk)
        if progress:
            progress((chunk.arrived_before + len(chunk.visits.fate) - chunk.carried) / patients)
    if np.count_nonzero(tally.sums["admitted"]) < 2:
        raise Refused(
            f"hardly anybody left the queue during {patients:,} arrivals, so there is nothing to estimate from: "
            "simulate more ", Field("patients"), ", or check the rates",
        )  # fmt: skip
    measures = _measures(clinic, tally.sums)
    enough_batches = tally.sums["batches"].sum() > _BATCHES_IN_A_SECTION * sections
    return Estimate(
        clinic=clinic,
        half_width={name: interval.half_width for name, interval in measures.items()},
        patients=patients,
        settled=bool(patients > _SETTLED_RUN * forgets_in and enough_batches),
        _sections=tally.take_waits(),
        _found=tally.found,
        **{name: interval.value for name, interval in measures.items()},
    )


def _measures(clinic: Clinic, by_section: Array) -> dict[str, Interval]:
    sums = {name: by_section[name] for name in SUMS.names or ()}
    sums["lost"] = sums["turned_away"] + sums["gave_up"]
    sums["tests"] = sums["batches"] + sums["retested"]
    sums["station_time"] = sums["time"] * clinic.servers
    measures = {"load": Interval(float(load(points(clinic))[0]), 0.0)}
    for name, (top, bottom) in _RATIOS.items():
        value, half_width = ratio(sums[top], sums[bottom])
        measures[name] = Interval(
            min(value, 1.0) if MEANS[name].kind == "share" else value,
            max(half_width, _unseen(clinic, name, float(sums[bottom].sum()))),
        )
    if not sums["batches"].any():  # everybody gave up first, so the rare batch is a smallest one
        share = float(share_going_on(points(clinic), clinic.min_batch)[0])
        rare = {"mean_batch": clinic.min_batch, "p_secondary": share, "tests_per_patient": 1 / clinic.min_batch + share}
        measures |= {name: Interval(float(value), 0.0) for name, value in rare.items()}
    return measures


def _unseen(clinic: Clinic, measure: str, trials: float) -> float:
    """The least half-width: an event that was never seen is not ruled out."""
    if measure in ("p_block", "p_lost", "p_wait") or (measure == "p_leave" and clinic.patience is not None):
        return RULE_OF_THREE / trials
    if measure == "mean_batch":
        return (clinic.batch_size - clinic.min_batch) * RULE_OF_THREE / max(trials, RULE_OF_THREE)
    return 0.0
