"""The form that a comparison takes."""

from dataclasses import dataclass

from ....model.results import Result
from ....scenario import OneStep
from ...service.values import Answer
from ...waiting_list.values import Answer as ListAnswer


@dataclass(frozen=True)
class Compared:
    """One scenario of a comparison. Its results are in the first scenario's time unit."""

    scenario: OneStep
    result: Result
    own_result: Result  # in its own unit, as its targets are
    day: Result | None


Entry = Compared | Answer | ListAnswer
"""One scenario of a comparison in which some are not clinics of one step."""
