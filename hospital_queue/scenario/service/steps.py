"""One row of a service's table of steps. Every time here is in hours."""

from dataclasses import MISSING, dataclass, replace
from enum import Enum
from typing import Annotated, NamedTuple, Self

from ...model.clinic import MAX_WINDOW, pool_positive
from ...model.costs import MOST
from ...model.errors import Field, Refused
from ...model.inputs import MAX_DURATION, MIN_RATE, Checked, Input, Named, described, true_or_false
from ...model.pathway.definition import MAX_BATCH, Titled, by_name
from ...model.pathway.needs import HasNeeds, Place, Staff, checked_place, checked_staff, simplest, teams_in
from ..schema import OWN_SHAPE
from ..units import tidied
from ..wording import NEAR_THAT_TIME
from .spread import MOST_CV, USUAL_CV, cv_between

MAX_POOL = 100
USUAL_TIMER = 1.0
_TIME = Input("", "duration", "", name="times", low=MIN_RATE, high=MAX_DURATION)


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Speed(Checked):
    """What a time could be changed to. At its `quickest`, each one who does the step costs a `premium` more.

    That is on top of the price at the time that it is `priced_from`. Part of the speed-up costs the same part of it.
    """

    quickest: float | None = described(None, "Quickest time", "duration", MIN_RATE, MAX_DURATION, "")
    slowest: float | None = described(None, "Slowest time", "duration", MIN_RATE, MAX_DURATION, "")
    premium: float | None = described(None, "Extra cost", "price", 0, MOST, "")
    priced_from: float | None = described(None, "Time at no extra cost", "duration", MIN_RATE, MAX_DURATION, "")
    # fmt: on

    def anchored_at(self, time: float | None) -> "Speed":
        """An offer counts from the time that the step took when it was made."""
        return replace(self, priced_from=(self.priced_from or time) if self.quickest else None)

    def share_of_premium(self, time: float) -> float:
        """It is negative for a time that is slower. Outside the range that was offered, it stays level."""
        usual = self.priced_from or time
        if self.quickest is None or self.quickest >= usual:
            return 0.0
        within_range = min(max(time, self.quickest), max(self.slowest or 0, usual))
        return (1 / within_range - 1 / usual) / (1 / self.quickest - 1 / usual)


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Pools(Checked):
    """Each place in a batch holds a pool of this `size`. All those in a positive pool are retested singly."""

    prevalence: float = described(MISSING, "Prevalence", "share", 0, 1, "")
    size: int = described(1, "Pool size", "count", 1, MAX_POOL, "")
    sensitivity: float = described(1.0, "Sensitivity", "share", 0, 1, "")
    specificity: float = described(1.0, "Specificity", "share", 0, 1, "")
    # fmt: on

    @property
    def retest_share(self) -> float:
        return float(pool_positive(self.size, self.prevalence, self.sensitivity, self.specificity))


class Start(Enum):
    """When a batch starts."""

    WHEN_FREE = "At once, however few wait"
    WHEN_FULL = "When it is full"
    ON_A_TIMER = "When full, or after a time"

    @classmethod
    def of(cls, waits_to_fill: bool, timer: float | None) -> "Start":
        if not waits_to_fill:
            return cls.WHEN_FREE
        return cls.WHEN_FULL if timer is None else cls.ON_A_TIMER


class Part(NamedTuple):
    """A step's main time, or its extra time."""

    step: str
    is_extra: bool = False


# fmt: off
@dataclass(frozen=True, kw_only=True)
class StepRow(Titled, HasNeeds):
    """A row `only_after` an earlier one is for those who had that, and one `instead_of` it for those who did not.

    Its `share` is of those. Those who go `back_to` a step have it again, and carry on down the table from there.
    If most take from the `shortest` to the `longest` time, that sets the `cv`. `times` has any type's own average.
    """

    name: str
    staff: Annotated[Staff, OWN_SHAPE] = None
    place: Annotated[Place, OWN_SHAPE] = None
    keeps_place: bool = False  # until the next step's is free
    turnover: float = described(0.0, "Cleaning", "duration", 0, MAX_DURATION, "")
    mean_time: float = described(MISSING, "Time", "duration", MIN_RATE, MAX_DURATION, "")
    cv: float = described(USUAL_CV, "Variation", "number", 0, MOST_CV, "")
    shortest: float | None = described(None, "Shortest usual time", "duration", 0, MAX_DURATION, "")
    longest: float | None = described(None, "Longest usual time", "duration", 0, MAX_DURATION, "")
    times: Named = Named()
    speed: Speed = Speed()

    share: float = described(1.0, "Share who need it", "share", 0, 1, "")
    only_after: str | None = None
    instead_of: str | None = None
    only_for: str | None = None  # a type
    back_to: str | None = None
    back_share: float = described(0.0, "Share who go back", "share", 0, 1, "")

    extra_share: float = described(0.0, "Share who need extra time", "share", 0, 1, "")
    extra_time: float | None = described(None, "Extra time", "duration", MIN_RATE, MAX_DURATION, "")
    extra_cv: float | None = described(None, "Variation in extra time", "number", 0, MOST_CV, "None is the step's own.")
    extra_speed: Speed = Speed()

    seats: int | None = described(None, "Room to wait", "count", 0, MAX_WINDOW, "")
    patience: float | None = described(None, "Give up after", "duration", MIN_RATE, MAX_DURATION, "")
    patience_cv: float = described(NEAR_THAT_TIME, "Variation in patience", "number", 0, MOST_CV, "")

    batch_size: int = described(1, "At a time", "count", 1, MAX_BATCH, "")
    waits_to_fill: bool = False  # or else a batch starts with whatever there is
    min_batch: int | None = described(None, "Smallest batch", "count", 1, MAX_BATCH, "None is a full one.")
    timer: float | None = described(None, "Batch timer", "duration", 0, MAX_DURATION, "")
    pools: Pools | None = None
    # fmt: on

    def _check(self) -> None:
        self._trim("only_after", "instead_of", "only_for", "back_to")
        self._set(staff=simplest(teams_in(checked_staff(self.staff))))
        self._set(place=simplest(teams_in(checked_place(self.place))))
        for flag in ("waits_to_fill", "keeps_place"):
            true_or_false(flag, getattr(self, flag))
        self._set(times=by_name("times", self.times, _TIME))
        self._set(speed=self.speed.anchored_at(self.mean_time))
        self._set(extra_speed=self.extra_speed.anchored_at(self.extra_time))
        if self.shortest is not None and self.longest is not None:
            self._set(cv=cv_between(self.mean_time, self.shortest, self.longest))
        if self.back_share and not self.back_to:
            raise Refused("some go back, but it does not say to which step")
        if self.only_after and self.instead_of:
            raise Refused("it can be ", Field("only_after"), " a step or ", Field("instead_of"), " one, but not both")
        if self.extra_share and self.extra_time is None:
            raise Refused("some need extra time, but it does not say how much")
        if self.seats is not None and self.smallest_batch > self.seats + 1:
            raise Refused(f"it needs {self.smallest_batch:,} to start, but has room for {self.seats:,} to wait")
        if self.full_batch > MAX_BATCH:
            raise Refused(f"a batch may hold {MAX_BATCH:,}, and pools of that size make {self.full_batch:,}")

    def _set(self, **values: object) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    @property
    def needs_only_a_place(self) -> bool:
        return bool(self.place) and not self.staff

    @property
    def pool_size(self) -> int:
        return self.pools.size if self.pools else 1

    @property
    def full_batch(self) -> int:
        """How many a full batch holds, counting each in a pool."""
        return self.batch_size * self.pool_size

    @property
    def smallest_batch(self) -> int:
        """How many must be waiting for a batch to start, unless its timer has run out."""
        return min(self.min_batch or self.batch_size, self.batch_size) * self.pool_size if self.waits_to_fill else 1

    @property
    def start(self) -> Start:
        return Start.of(self.waits_to_fill, self.timer)

    def starting(self, start: Start, timer: float | None = None) -> Self:
        """A new timer is an hour, unless one is given."""
        hold = (USUAL_TIMER if timer is None else timer) if start is Start.ON_A_TIMER else None
        return replace(self, waits_to_fill=start is not Start.WHEN_FREE, timer=hold)

    @property
    def parts(self) -> dict[Part, tuple[float, Speed]]:
        """Each time that it has, with what that could be changed to."""
        parts = {Part(self.name): (self.mean_time, self.speed)}
        if self.extra_share and self.extra_time:
            parts[Part(self.name, is_extra=True)] = (self.extra_time, self.extra_speed)
        return parts

    def with_time(self, part: Part, time: float) -> Self:
        """Its range, and each type's own time, change in proportion."""
        if part.is_extra:
            return replace(self, extra_time=time)

        def scaled(old: float | None) -> float | None:
            return old and tidied(old / self.mean_time * time)

        times = Named({name: scaled(own) for name, own in self.times.items()})
        return replace(self, mean_time=time, shortest=scaled(self.shortest), longest=scaled(self.longest), times=times)
