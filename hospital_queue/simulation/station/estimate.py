"""From the sections of a run to measures with 95% intervals, by the method of batch means."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar

import numpy as np
from scipy.special import gammaincinv

from ...model.clinic import Array, Clinic, load, points, share_going_on
from ...model.errors import Field, Refused
from ...model.measures import MEANS, Performance
from ..intervals import RULE_OF_THREE, UPPER_QUANTILE, Interval, controlled_ratio, ratio
from ..sampled_times import SampledTimes
from .event_loop import moment
from .tally import SUMS, Section

_BATCHES_IN_A_SECTION = 10  # with fewer, a section's mean is far from normal
_SEEN_OFTEN = 0.9  # a sum that is above 0 in a smaller share of the sections is too skewed to regress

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
    _sections: Sequence[Section] = field(repr=False)
    _found: Array = field(repr=False)

    @property
    def queue_distribution(self) -> Array:
        """The share of time with 0, 1, … patients waiting."""
        return self._found / self._found.sum()

    def _sampled(self, pieces: list[list[Array]], among: str) -> SampledTimes:
        patients = np.array([section.sums[among] for section in self._sections])
        return SampledTimes(pieces, patients, moment(self.clinic), self.clinic.group_size)

    @cached_property
    def _waits(self) -> SampledTimes:
        return self._sampled([section.waits for section in self._sections], among="admitted")

    @cached_property
    def _turnarounds(self) -> SampledTimes:
        return self._sampled([section.turnarounds for section in self._sections], among="tested")

    def _cdf(self, times: Array) -> Array:
        return self._waits.cdf(times)

    def _quantile(self, q: float) -> float:
        return self._waits.quantile(q)

    def _turnaround_cdf(self, times: Array) -> Array:
        return self._turnarounds.cdf(times)

    def _turnaround_quantile(self, q: float) -> float:
        return self._turnarounds.quantile(q)

    def wait_cdf_half_width(self, t: float) -> float:
        """The 95% interval of `wait_cdf(t)`. The next three are alike."""
        return self._waits.cdf_half_width(t)

    def wait_quantile_half_width(self, q: float) -> float:
        return self._waits.quantile_half_width(q)

    def turnaround_cdf_half_width(self, t: float) -> float:
        return self._turnarounds.cdf_half_width(t)

    def turnaround_quantile_half_width(self, q: float) -> float:
        return self._turnarounds.quantile_half_width(q)


def estimate_from(
    clinic: Clinic, sections: Sequence[Section], found: Array, patients: int, long_enough: bool, controlled: bool
) -> Estimate:
    """The sections must be about independent. `controlled` asks for their control variates to be used."""
    sums = np.array([section.sums for section in sections], SUMS)
    if np.count_nonzero(sums["admitted"]) < 2:
        raise Refused(
            f"hardly anybody left the queue during {patients:,} arrivals, so there is nothing to estimate from: "
            "simulate more ", Field("patients"), ", or check the rates",
        )  # fmt: skip
    measures = _measures(clinic, sums, np.array([section.controls for section in sections]) if controlled else None)
    return Estimate(
        clinic=clinic,
        half_width={name: interval.half_width for name, interval in measures.items()},
        patients=patients,
        settled=bool(long_enough and sums["batches"].sum() > _BATCHES_IN_A_SECTION * len(sections)),
        _sections=sections,
        _found=found,
        **{name: interval.value for name, interval in measures.items()},
    )


def interval_of(top: Array, bottom: Array, controls: Array | None) -> Interval:
    """One sum over another, with the controls if they can be trusted for it."""
    if controls is not None and np.count_nonzero(top) > _SEEN_OFTEN * len(top):
        return controlled_ratio(top, bottom, controls)
    return ratio(top, bottom)


def _measures(clinic: Clinic, by_section: Array, controls: Array | None) -> dict[str, Interval]:
    sums = {name: by_section[name] for name in SUMS.names or ()}
    sums["lost"] = sums["turned_away"] + sums["gave_up"]
    sums["tests"] = sums["batches"] + sums["retested"]
    sums["station_time"] = sums["time"] * clinic.servers
    measures = {"load": Interval(float(load(points(clinic))[0]), 0.0)}
    for name, (top, bottom) in _RATIOS.items():
        value, half_width = interval_of(sums[top], sums[bottom], controls)
        measures[name] = Interval(
            min(value, 1.0) if MEANS[name].kind == "share" else value,
            max(half_width, _least_half_width(clinic, name, sums[top], float(sums[bottom].sum()))),
        )
    if not sums["batches"].any():  # everybody gave up first, so the rare batch is a smallest one
        share = float(share_going_on(points(clinic), clinic.min_batch)[0])
        rare = {"mean_batch": clinic.min_batch, "p_secondary": share, "tests_per_patient": 1 / clinic.min_batch + share}
        measures |= {name: Interval(float(value), 0.0) for name, value in rare.items()}
    return measures


def _least_half_width(clinic: Clinic, measure: str, events: Array, trials: float) -> float:
    """An event that was never seen is not ruled out. One that is rare comes in spells, whose number is Poisson."""
    if measure in ("p_block", "p_lost", "p_wait") or (measure == "p_leave" and clinic.patience is not None):
        spells = np.count_nonzero(events)
        if spells > len(events) / 2:
            return RULE_OF_THREE * clinic.group_size / trials
        spell_size = max(events.sum() / max(spells, 1), clinic.batch_size, clinic.group_size)
        return float(gammaincinv(spells + 1, UPPER_QUANTILE) - spells) * spell_size / trials
    if measure == "mean_batch":
        return (clinic.batch_size - clinic.min_batch) * RULE_OF_THREE / max(trials, RULE_OF_THREE)
    return 0.0
