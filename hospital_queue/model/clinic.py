"""The clinic's inputs, singly (`Clinic`) and as columns for many clinics at once (`Points`)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import Field, Refused
from .inputs import MAX_DURATION, MAX_RATE, MIN_RATE, Checked, described, inputs_of

Array = NDArray[Any]
Points = dict[str, Array]
"""One float column for each name. Among the inputs, NaN stands for an optional one that is not set."""

MAX_SERVERS = 100
MAX_WINDOW = 10_000
_ALMOST_CERTAIN = 1 - 1e-16  # the largest float below 1, whose log(1 - p) is still finite
_CV = "Standard deviation of the test's duration divided by its mean: 0 is always the same, 1 varies a lot."


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Clinic(Checked):
    """A clinic that tests patients in batches. Rates and times share one unit; the defaults are the paper's."""

    arrival_rate: float = described(
        0.6, "Appointment rate", "rate", MIN_RATE, MAX_RATE,
        "How many patients ask to be tested, on average. They arrive at random.", symbol="λ", unit="patients")
    primary_rate: float = described(
        0.4, "Primary test rate", "rate", MIN_RATE, MAX_RATE,
        "How fast one station runs the test that every batch gets.", symbol="μ1", unit="batches")
    secondary_rate: float = described(
        0.3, "Secondary test rate", "rate", MIN_RATE, MAX_RATE,
        "How fast one station runs the second test that some batches need.", symbol="μ2", unit="batches")
    secondary_share: float = described(
        0.4, "Secondary test share", "share", 0, 1,
        "The share of batches that stay on their station for the secondary test.", symbol="r")
    batch_size: int = described(
        3, "Batch size", "count", 1, 500,
        "The most patients that one station tests together. 1 means no batching.", symbol="b", unit="patients")
    window: int = described(
        14, "Booking window", "count", 0, MAX_WINDOW,
        "Waiting places: seats, or slots in the diary. A patient who finds them all taken is turned away.",
        symbol="N", unit="places")
    servers: int = described(
        2, "Stations", "count", 1, MAX_SERVERS,
        "Rooms, machines or staff that each test one batch at a time.", symbol="c")
    min_batch: int = described(
        1, "Smallest batch", "count", 1, 500,
        "A free station starts only when this many are waiting.", symbol="a", unit="patients")
    primary_cv: float = described(1.0, "Primary test variation", "number", 0, 10, _CV, symbol="cv")
    secondary_cv: float = described(1.0, "Secondary test variation", "number", 0, 10, _CV, symbol="cv")
    patience: float | None = described(
        None, "Patience", "duration", MIN_RATE, MAX_DURATION,
        "How long a waiting patient stays before giving up, on average.")
    patience_cv: float = described(
        1.0, "Patience variation", "number", 0, 10,
        "Standard deviation of the patience divided by its mean. At 0 everybody leaves at the same wait. At 1 many "
        "leave almost at once, and a few stay for a very long time.")
    prevalence: float | None = described(
        None, "Prevalence", "share", 0, 1,
        "The share of patients who are positive. When set, a batch goes on to the secondary test if its pool tests "
        "positive, and the secondary test share is not used.", symbol="p")
    sensitivity: float = described(
        1.0, "Sensitivity", "share", 0, 1, "The chance that a pool with a positive patient tests positive.",
        symbol="Se")
    specificity: float = described(
        1.0, "Specificity", "share", 0, 1, "The chance that a pool with no positive patient tests negative.",
        symbol="Sp")
    group_size: float = described(
        1.0, "Group size", "number", 1, MAX_WINDOW,
        "How many arrive together, on average. The appointment rate still counts patients.", unit="patients")
    arrival_cv: float = described(
        1.0, "Arrival variation", "number", 0, 10,
        "Standard deviation of the gap between arrivals divided by its mean: 0 is a timetable, 1 is at random.")
    max_hold: float | None = described(
        None, "Batch timer", "duration", 0, MAX_DURATION,
        "A free station starts with fewer than the smallest batch once somebody has waited this long.")
    vacation_time: float | None = described(
        None, "Time to come back from other work", "duration", MIN_RATE, MAX_DURATION,
        "When nobody is here, staff do other work. This is how long they stay on it after the next arrival, on "
        "average. Leave it empty if they start at once.")
    vacation_speed: float = described(
        0.0, "Pace until they are back", "share", 0, 1,
        "As a share of the normal pace. At 0 nobody is seen until they are back; at a half, tests take twice as long.")
    vacation_recall: float = described(
        0.0, "How often they come back early", "share", 0, 1,
        "Each time that a test ends before they are back, the chance that they drop the other work there and then.")
    # fmt: on

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.min_batch > self.batch_size:
            raise Refused(
                Field("min_batch"), " must be from 1 to ", Field("batch_size"),
                f" ({self.batch_size}); got {self.min_batch}",
            )  # fmt: skip
        if self.min_batch - 1 > self.window:
            raise Refused(
                Field("min_batch"), " must be at most ", Field("window"),
                f" + 1 ({self.window + 1}), or no batch could ever fill; got {self.min_batch}",
            )  # fmt: skip
        if self.vacation_time is not None and not self.vacation_speed and not self.window:
            raise Refused(
                Field("vacation_time"), " needs a ", Field("window"), " or a ", Field("vacation_speed"),
                " above 0, or everybody would be turned away while the staff are elsewhere",
            )  # fmt: skip


def arrives_at_random(clinic: Clinic) -> bool:
    """Singly and as a Poisson process, so that arrivals see the clinic as it is on average."""
    return clinic.group_size == 1 and clinic.arrival_cv == 1


def on_a_timetable(clinic: Clinic) -> bool:
    """In deliveries at even intervals. More demand then makes them larger, and not more frequent."""
    return clinic.group_size > 1 and clinic.arrival_cv == 0


INPUTS = inputs_of(Clinic)
DEFAULTS = vars(Clinic())
MAIN_INPUTS = ("arrival_rate", "primary_rate", "secondary_rate", "secondary_share", "batch_size", "window", "servers")
"""The paper's six inputs and the stations. The rest change nothing at their defaults."""


def points(clinic: Clinic, changes: Mapping[str, ArrayLike] | None = None) -> Points:
    """Copies of a clinic, with equally long columns in place of some inputs. The columns are not checked."""
    columns = {name: np.asarray(values, float) for name, values in (changes or {}).items()}
    size = max((len(column) for column in columns.values()), default=1)
    table = np.array([[getattr(clinic, name)] for name in INPUTS], float).repeat(size, axis=1)
    return dict(zip(INPUTS, table, strict=True)) | columns


def grid(clinic: Clinic, axes: Mapping[str, Any]) -> Points:
    """Every combination of the axes' values, the last axis changing fastest."""
    mesh = np.meshgrid(*(np.array(values, float) for values in axes.values()), indexing="ij")
    return points(clinic, {name: column.ravel() for name, column in zip(axes, mesh, strict=True)})


def subset(rows: Points, which: Array) -> Points:
    """The rows picked by a mask or by their numbers."""
    return {name: column[which] for name, column in rows.items()}


def possible(rows: Points) -> Array:
    """Which rows can ever start a batch: the same rules that `Clinic` enforces."""
    never_there = ~np.isnan(rows["vacation_time"]) & (rows["vacation_speed"] == 0) & (rows["window"] == 0)
    return (rows["min_batch"] <= np.minimum(rows["batch_size"], rows["window"] + 1)) & ~never_there


def keeping_the_timetable(rows: Points, clinic: Clinic) -> Points:
    """Copies of a clinic with other arrival rates, whose deliveries come as often as its own."""
    if not on_a_timetable(clinic):
        return rows
    sizes = clinic.group_size * rows["arrival_rate"] / clinic.arrival_rate
    return rows | {"group_size": sizes.clip(INPUTS["group_size"].low, INPUTS["group_size"].high)}


def clinic_at(rows: Mapping[str, Array], index: int) -> Clinic:
    """One row as a `Clinic`, which checks it."""
    values: dict[str, Any] = {name: float(rows[name][index]) for name in INPUTS}
    values |= {name: None for name, value in values.items() if math.isnan(value)}
    return Clinic(**values)


def off_default(rows: Points, name: str) -> Array:
    """Which rows set this input to anything but its default."""
    return ~np.isnan(rows[name]) if DEFAULTS[name] is None else rows[name] != DEFAULTS[name]


def pool_positive(size: Any, prevalence: Any, sensitivity: Any, specificity: Any) -> Any:
    """r(k): the chance that a pool of `size` independent patients tests positive. Also compiled into the solver."""
    log_clean = size * np.log1p(-np.minimum(prevalence, _ALMOST_CERTAIN))
    return -sensitivity * np.expm1(log_clean) + (1 - specificity) * np.exp(log_clean)


def share_going_on(rows: Points, size: Any) -> Array:
    """The chance that a batch of this size has the secondary test."""
    pooled = pool_positive(size, rows["prevalence"], rows["sensitivity"], rows["specificity"])
    return np.where(np.isnan(rows["prevalence"]), rows["secondary_share"], pooled)


def secondary_runs(rows: Points) -> Array:
    """Whether any batch can have the secondary test. r(k) is monotone, so the two ends settle it."""
    return (share_going_on(rows, 1) > 0) | (share_going_on(rows, rows["batch_size"]) > 0)


def rarest_share(rows: Points) -> Array:
    """The smallest chance of a secondary test that any batch has."""
    return np.minimum(share_going_on(rows, 1), share_going_on(rows, rows["batch_size"]))


def load(rows: Points) -> Array:
    """Demand as a share of what the stations could test with every batch full."""
    batch_time = 1 / rows["primary_rate"] + share_going_on(rows, rows["batch_size"]) / rows["secondary_rate"]
    return rows["arrival_rate"] * batch_time / (rows["servers"] * rows["batch_size"])
