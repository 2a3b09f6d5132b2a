"""What a service can promise, and how a result stands against it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..errors import Field, Refused
from ..inputs import MAX_DURATION, described, one_of, true_or_false
from .definition import WHOLE, Pathway, TimeTarget

TIME, TOTAL_WAIT = TimeTarget.measure, "total_wait"
LOST, BUSY, MEAN_WAIT, OVERTIME = "lost", "busy", "mean_wait", "overtime"

SHARES_IN_TIME = (TIME, TOTAL_WAIT)
ON_WAITS = (*SHARES_IN_TIME, MEAN_WAIT)
"""At least a target's `share` must be `within` its time."""

CEILINGS_ON_A_SHARE, CEILINGS_ON_A_TIME = (LOST, BUSY), (MEAN_WAIT, OVERTIME)
"""These may be at most a target's `share`, and those at most its `within`."""

OF_THE_WHOLE_SERVICE = (BUSY, OVERTIME)
"""The other measures follow patients, and so may be for one type."""

_POINTS_FOR_A_TIME = 0.25  # a time with no end of room, or of shortfall, counts as this far from a target on a share


@dataclass(frozen=True, kw_only=True)
class Target(TimeTarget):
    """Those who are turned away miss a target time, unless it is only `of_those_admitted`."""

    within: float = described(0.0, "Target time", "duration", 0, MAX_DURATION, "")
    measure: str = TIME
    of_those_admitted: bool = False
    of_those_booked: bool = False  # leaves out any who come without a booking

    def __post_init__(self) -> None:
        super().__post_init__()
        one_of("measure", self.measure, (*SHARES_IN_TIME, *CEILINGS_ON_A_SHARE, *CEILINGS_ON_A_TIME))
        for flag in ("of_those_admitted", "of_those_booked"):
            true_or_false(flag, getattr(self, flag))
        if self.step is not None and self.measure != TIME:
            raise Refused(f"a target on {self.measure} can have no ", Field("step"))
        if self.type is not None and self.measure in OF_THE_WHOLE_SERVICE:
            raise Refused(f"a target on {self.measure} can have no ", Field("type"))

    def limits_all_waiting(self, pathway: Pathway) -> bool:
        """Whether it leaves out nobody, and none of their waits."""
        return self.measure in ON_WAITS and self.type is None and self.step in (None, _last_wait(pathway))


def _last_wait(pathway: Pathway) -> str | None:
    """Return the step that everybody has, and after which nobody waits again, if there is one."""
    queues = [k for k, step in enumerate(pathway.steps) if step.staff or step.place]
    if not queues or pathway.routes[:, queues[-1] : -1, : queues[-1] + 1].any():
        return None
    return pathway.step_names[queues[-1]] if pathway.visits[:, queues[-1]].min() > 1 - WHOLE else None


def limit_of(target: TimeTarget) -> float:
    """Return the figure that a result is held to."""
    return target.within if target.measure in CEILINGS_ON_A_TIME else target.share


def wait_limit(pathway: Pathway, targets: Sequence[TimeTarget]) -> float | None:
    """Return the time of the first target that is on all the waiting of every booked patient."""
    has_one_step = len(pathway.steps) == 1
    on_all_waits = (one for one in targets if one.measure == TOTAL_WAIT or (one.step and has_one_step))
    return next((one.within for one in on_all_waits if one.type is None), None)


def allowed_by(target: TimeTarget) -> float:
    """Return how much may go wrong: the share who may be late or lost, or else the longest average."""
    return 1 - target.share if target.measure in SHARES_IN_TIME else limit_of(target)


class Attained(NamedTuple):
    """The figure that a target is about, with its 95% interval. For a time, that is the share within it."""

    target: TimeTarget
    value: float
    half_width: float
    settled: bool = True  # if not, the true figure may be much worse

    @property
    def _scale(self) -> float:
        if self.target.measure not in CEILINGS_ON_A_TIME:
            return 1
        return _POINTS_FOR_A_TIME / (max(self.target.within, self.value) or 1)

    @property
    def _sign(self) -> int:
        return 1 if self.target.measure in SHARES_IN_TIME else -1

    @property
    def margin(self) -> float:
        """How much room there is, on the scale of a share. It is negative if the target is missed."""
        return self._sign * (self.value - limit_of(self.target)) * self._scale

    @property
    def doubt(self) -> float:
        """The interval of the `margin`."""
        return self.half_width * self._scale

    @property
    def is_met(self) -> bool:
        return self.margin >= 0

    @property
    def is_borderline(self) -> bool:
        """A target that allows nothing is met if nothing was seen to go wrong, since no estimate could show more."""
        return abs(self.margin) < self.doubt and not self.margin == allowed_by(self.target) == 0

    def worsened(self, before: "Attained", after: "Attained") -> "Attained":
        """Return it with the change that another pair of results shows."""
        return self._replace(value=max(self.value + after.value - before.value, 0))
