"""The forms that a suggested roster and rota take."""

from dataclasses import dataclass

from ...model.day_result import Day
from ...model.errors import Refused
from ...scenario import Scenario


@dataclass(frozen=True)
class SuggestedRoster:
    """The scenario with its new roster, and its day. It is `exact` only if both the search and that day were.

    `assumed_wait` is the limit on each period's average wait that stood in when no target limited the wait.
    """

    scenario: Scenario
    day: Day
    exact: bool
    assumed_wait: float | None


@dataclass(frozen=True)
class SuggestedRota:
    """The scenario with its new shifts, and its day. If the rules given left a gap, `cannot_cover` says where.

    The rota is then the nearest: it has one more length of shift. `assumed_wait` is as for a roster.
    """

    scenario: Scenario
    day: Day
    exact: bool
    assumed_wait: float | None
    cannot_cover: Refused | None
    sociable: bool  # no shift starts or ends at night
