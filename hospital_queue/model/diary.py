"""A diary of bookings, and what it comes to."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import MISSING, dataclass, field, replace
from typing import Annotated, Any, NamedTuple, cast

import numpy as np
import pandas as pd

from .clinic import Array
from .errors import Field, Figure, Refused
from .inputs import MAX_DURATION, MAX_RATE, Checked, Input, check_name, described, quoted
from .results import Result

MAX_BOOKINGS = 2000
ROUNDING = 1e-12  # of a time, as a share of it
BOOKING_TIME = Input("Booking", "duration", "", name="times", low=0, high=MAX_DURATION)


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Diary(Checked):
    """Bookings in place of random arrivals: a time for each patient, from opening at 0. They are kept in order."""

    times: Sequence[Annotated[float, BOOKING_TIME]]
    types: Sequence[str] | None = None  # for a pathway: each booking's type of patient, which stays with its time
    closes: float = described(
        MISSING, "Closing time", "duration", 0, MAX_DURATION, "Nobody is booked later. Work after it is overtime.")
    no_show: float = described(0.0, "Do not attend", "share", 0, 1, "The share of booked patients who never come.")
    lateness: float = described(
        0.0, "Average lateness", "duration", -MAX_DURATION, MAX_DURATION,
        "How long after their time patients arrive, on average. Negative is early.")
    lateness_sd: float = described(
        0.0, "Spread of lateness", "duration", 0, MAX_DURATION,
        "About two patients in three arrive within this much of the average.")
    walk_in_rate: float = described(
        0.0, "Walk-ins", "rate", 0, MAX_RATE, "Patients without a booking, who join the same queue until closing.")
    # fmt: on

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.no_show == 1:
            raise Refused(Field("no_show"), " must be below 1 (100%), or nobody would come")
        as_given = _checked_times(self.times)
        if self.types is not None:
            object.__setattr__(self, "types", _types_in_order(self.types, as_given))
        times = sorted(as_given)
        if times[-1] > self.closes * (1 + ROUNDING):
            raise Refused(
                Field("times"), " has a booking at ", Figure(times[-1]), ", after ", Field("closes"), " at ",
                Figure(self.closes),
            )  # fmt: skip
        object.__setattr__(self, "times", tuple(min(time, self.closes) for time in times))

    @property
    def punctual(self) -> bool:
        """Whether everybody who comes does so at a booked time."""
        return not (self.lateness or self.lateness_sd or self.walk_in_rate)


def _checked_times(times: object) -> list[float]:
    if isinstance(times, np.ndarray):
        times = times.tolist()
    if isinstance(times, str | bytes | Mapping) or not isinstance(times, Iterable):
        raise Refused(Field("times"), " must be a list of numbers; got ", quoted(times))
    checked: list[float] = []
    for number, time in enumerate(times, 1):
        if number > MAX_BOOKINGS:
            raise Refused(Field("times"), f" may hold at most {MAX_BOOKINGS:,} bookings")
        try:
            checked.append(BOOKING_TIME.check(time))
        except Refused as error:
            raise error.located(f"booking {number}: ") from None
    if not checked:
        raise Refused(Field("times"), " is empty: a diary needs at least one booking")
    return checked


def _types_in_order(types: object, times: list[float]) -> tuple[str, ...]:
    """Bookings with one time stay in the order listed."""
    is_a_list = isinstance(types, Collection) and not isinstance(types, str | bytes | Mapping)
    names = list(cast(Collection[str], types)) if is_a_list else []
    if len(names) != len(times):
        raise Refused(Field("types"), f" must be a list with a name for each of the {len(times):,} bookings")
    return tuple(check_name(names[booking], "types") for booking in np.argsort(times, kind="stable"))


def tidy_time(time: float) -> float:
    """To 13 digits, so that 3 steps of 0.1 are 0.3."""
    return float(f"{time:.13g}")


class Pattern(NamedTuple):
    """A diary as many booking systems hold it: so many at a time, at even gaps, with `extra` in the first slot."""

    every: float
    at_a_time: int = 1
    extra: int = 0

    def times(self, patients: int) -> Array:
        return np.maximum(np.arange(patients) - self.extra, 0) // self.at_a_time * self.every


def pattern_of(times: Sequence[float]) -> Pattern | None:
    """The pattern that these times follow from the first of them, if there is one. The last slot may have room."""
    slots, sizes = np.unique(times, return_counts=True)
    if len(slots) < 2 or sizes[0] < sizes[1]:
        return None
    pattern = Pattern(float(slots[1] - slots[0]), int(sizes[1]), int(sizes[0] - sizes[1]))
    return pattern if np.allclose(slots[0] + pattern.times(len(times)), times, rtol=1e-8, atol=0) else None


def with_times(diary: Diary, times: Iterable[float], **changes: Any) -> Diary:
    """Without the rounding that arithmetic has left in them."""
    return replace(diary, times=[min(tidy_time(time), diary.closes) for time in times], **changes)


def interleaved(counts: Sequence[int] | Array) -> Array:
    """The numbers of some types, each so many times, and each spread evenly through the list."""
    places = np.concatenate([(np.arange(count) + 0.5) / count for count in counts])
    return np.repeat(np.arange(len(counts)), counts)[np.argsort(places, kind="stable")]


def apportioned(mix: Sequence[int], total: int) -> tuple[int, ...]:
    """So many in all, in these proportions. One more in all never means fewer of any."""
    rounds = np.bincount(np.resize(interleaved(mix), total), minlength=len(mix))
    return tuple(rounds.tolist())


class Score(NamedTuple):
    """What a search needs to know of a diary."""

    mean_wait: float
    finish: float


class Shifted(NamedTuple):
    """The scores of diaries in which bookings `first` to `last` have moved `by` some time. Each is a column."""

    first: Array
    last: Array
    by: Array
    mean_wait: Array
    finish: Array


DIARY_TOTALS = (
    "mean_wait", "p_within", "finish", "overtime", "p_overtime", "idle", "utilization", "p_lost", "walk_in_wait",
    "break_lost",
)  # fmt: skip


@dataclass(frozen=True, kw_only=True, eq=False)
class DiaryResult:
    """Expected values for one diary. The waits are of booked patients who attend; `patients` has each booking's.

    `exact` is False for a simulated diary, which has 95% intervals in `half_width`.
    """

    exact: bool
    mean_wait: float
    p_within: float | None
    finish: float
    overtime: float
    p_overtime: float  # the chance that anybody is still there after closing
    idle: float
    utilization: float  # until the finish
    p_lost: float = 0.0  # of all who come: those who give up, and walk-ins who are turned away
    walk_in_wait: float | None = None
    break_lost: float | None = None  # by one member of staff, to visits that run over. Only a pathway has breaks.
    patients: pd.DataFrame = field(repr=False)
    half_width: dict[str, float] = field(default_factory=dict)


def diary_totals(result: DiaryResult) -> Result:
    """The whole diary's measures."""
    values = {name: getattr(result, name) for name in DIARY_TOTALS if getattr(result, name) is not None}
    return Result(values=values, exact=result.exact, half_width=result.half_width)


def booking_table(diary: Diary, waits: Array, in_time: Array | None) -> pd.DataFrame:
    """A row for each booking, given that its patient attends."""
    table = pd.DataFrame({"time": diary.times, **({"type": diary.types} if diary.types else {}), "mean_wait": waits})
    return table if in_time is None else table.assign(p_within=in_time.clip(0, 1))
