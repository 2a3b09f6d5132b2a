"""The service that a file gives, and how its waits compare with the file's. Every wait here is in hours."""

from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple

import pandas as pd

from ...model.inputs import Named
from ...scenario import Service
from ...scenario.check import DataCheck


class Missing(NamedTuple):
    """What a file cannot tell. The `times` are by step, and the `counts` by resource."""

    demand: bool = False
    hours: bool = False
    times: tuple[str, ...] = ()
    counts: tuple[str, ...] = ()


class Proposal(NamedTuple):
    """Whatever is `missing` only holds a place in the service."""

    service: Service
    missing: Missing

    @property
    def is_complete(self) -> bool:
        return not any(self.missing)


class StepWaits(NamedTuple):
    """At one step, which each patient has so many `visits` to. The `model` has none if it cannot keep up."""

    visits: float
    observed: float
    model: float | None

    @property
    def gap(self) -> float:
        """How much longer the file's patients wait because of this step."""
        return self.visits * (self.observed - (self.model or 0))


class Comparison(NamedTuple):
    """`by_hour` has the observed and the model's total wait, by the hour of arrival, if the file gives that."""

    check: DataCheck
    steps: dict[str, StepWaits]
    by_hour: pd.DataFrame | None = None


class Reason(Enum):
    IDLE = auto()
    DELAY = auto()
    ANOTHER_SHARE = auto()
    UNEVEN = auto()
    GAVE_UP = auto()
    BOOKED = auto()
    MORE_STAFF = auto()
    UNKNOWN = auto()


CAN_BE_CORRECTED = (Reason.IDLE, Reason.DELAY, Reason.ANOTHER_SHARE)
"""Each of these explains a gap better than chance does."""


class Cause(NamedTuple):
    """Why the model differs most at this `step`. The `share` is the evidence, where the reason has any."""

    reason: Reason
    step: str
    share: float = 0.0


class Change(NamedTuple):
    """The share of their time that some staff are `with_patients`, or the `delays` before some steps."""

    with_patients: Mapping[str, float] = Named()
    delays: Mapping[str, float] = Named()


class Correction(NamedTuple):
    """When its `change` is fitted on half of the dates, `on_the_rest` is how the model does on the others."""

    change: Change
    on_the_rest: DataCheck


class Examined(NamedTuple):
    comparison: Comparison
    cause: Cause | None = None
    correction: Correction | None = None
