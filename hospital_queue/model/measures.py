"""The measures of a clinic's long-run performance, and the result that holds them."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .clinic import Array, Clinic
from .errors import Field, Refused
from .inputs import Input, Kind, Quantity

_LEVEL = Input("Share", "share", "", name="q", low=0, high=1)


def _measure(label: str, kind: Kind, help: str, **naming: str) -> Any:
    return field(metadata={"measure": Quantity(label, kind, help, **naming)})


# fmt: off
@dataclass(frozen=True, kw_only=True, eq=False)
class Performance(ABC):
    """How a clinic does in the long run, in its own time unit. `exact` is False for a simulated estimate."""

    exact: ClassVar[bool]
    clinic: Clinic
    mean_wait: float = _measure(
        "Average wait", "duration", "Time in the queue, over all admitted patients.", symbol="Wq")
    mean_queue: float = _measure(
        "Queue length", "number", "The average number waiting.", symbol="Lq", unit="patients")
    p_block: float = _measure(
        "Turned away", "share", "Patients who find the booking window full.", symbol="Pblock")
    p_leave: float = _measure("Give up", "share", "Patients who leave the queue untested.")
    p_lost: float = _measure("Lost", "share", "Patients who are turned away or give up.")
    p_wait: float = _measure("Have to wait", "share", "Admitted patients whose test does not start at once.")
    utilization: float = _measure("Stations busy", "share", "The share of time that a station is testing.")
    load: float = _measure(
        "Load", "share",
        "Demand as a share of what the stations could test if every batch were full. A part-filled batch takes as long "
        "as a full one, so the stations can be busy at a low load.")
    throughput: float = _measure("Tested", "rate", "Patients tested.", unit="patients")
    effective_arrival_rate: float = _measure(
        "Admitted", "rate", "Patients who are not turned away.", symbol="λeff", unit="patients")
    mean_time_in_system: float = _measure(
        "Time in the clinic", "duration", "From arrival to result: waiting plus testing.", symbol="Ws")
    mean_in_system: float = _measure(
        "Patients in the clinic", "number", "The average number waiting or being tested.", symbol="Ls",
        unit="patients")
    mean_batch: float = _measure(
        "Average batch", "number", "Patients in a batch when it starts.", unit="patients")
    p_secondary: float = _measure("Batches retested", "share", "Batches that go on to the secondary test.")
    tests_per_patient: float = _measure(
        "Tests per patient", "number", "One test for each batch, plus one for each patient of a retested batch.")
    # fmt: on

    def wait_cdf(self, t: ArrayLike) -> Any:
        """The share of admitted patients who spend at most `t` in the queue. Takes a number or an array."""
        return _shares(self._cdf, t)

    def wait_quantile(self, q: float) -> float:
        """The wait that a share `q` of admitted patients stay within."""
        return self._quantile(_LEVEL.check(q))

    def turnaround_cdf(self, t: ArrayLike) -> Any:
        """The share of tested patients whose last test ends at most `t` after they arrive."""
        return _shares(self._turnaround_cdf, t)

    def turnaround_quantile(self, q: float) -> float:
        """The turnaround that a share `q` of tested patients stay within."""
        return self._turnaround_quantile(_LEVEL.check(q))

    @property
    @abstractmethod
    def queue_distribution(self) -> Array:
        """The share of time with 0, 1, … patients waiting."""

    @abstractmethod
    def _cdf(self, times: Array) -> Array: ...

    @abstractmethod
    def _quantile(self, q: float) -> float: ...

    @abstractmethod
    def _turnaround_cdf(self, times: Array) -> Array: ...

    @abstractmethod
    def _turnaround_quantile(self, q: float) -> float: ...


def _shares(cdf: Callable[[Array], Array], t: ArrayLike) -> Any:
    times = np.asarray(t)
    if times.dtype.kind not in "iuf" or np.isnan(times).any():
        raise Refused(Field("t"), " must be a number, or an array of numbers")
    shares = np.where(times < 0, 0.0, cdf(np.maximum(times.ravel(), 0.0)).reshape(times.shape))
    return shares if shares.ndim else float(shares)


class Within(NamedTuple):
    """The target times whose shares are wanted: `p_within` for the wait, and `p_turnaround`."""

    wait: float | None = None
    turnaround: float | None = None

    @property
    def wanted(self) -> int:
        return (self.wait is not None) + (self.turnaround is not None)


UNTIMED = Within()


MEANS = {f.name: replace(f.metadata["measure"], name=f.name) for f in fields(Performance) if f.metadata}
"""The measures that come with every solve."""

MEASURES = MEANS | {
    "wait_q90": Quantity("9 in 10 wait under", "duration", "One patient in ten waits longer.", name="wait_q90"),
    "p_within": Quantity("Seen in time", "share", "Patients who wait at most the target time.", name="p_within"),
    "turnaround_q90": Quantity(
        "9 in 10 results within", "duration", "From arrival to the end of the last test.", name="turnaround_q90"
    ),
    "p_turnaround": Quantity(
        "Result in time", "share", "Those tested whose result comes within the target time.", name="p_turnaround"
    ),
}
"""Those, and the ones that need the distribution of the wait or of the turnaround."""
