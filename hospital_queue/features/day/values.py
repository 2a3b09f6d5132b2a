"""The forms that a suggested roster and rota take."""

from dataclasses import dataclass, field

import pandas as pd

from ...model.day_result import Day
from ...model.errors import Refused
from ...scenario import OneStep


@dataclass(frozen=True)
class Roster:
    """The stations for each period, and the day that they give. It is `exact` only if the search and that day were."""

    servers: tuple[int, ...]
    day: Day
    exact: bool
    cut_short: bool
    assumed_wait: float | None = None  # the limit on each period's average wait, if no target limited the wait


@dataclass(frozen=True, kw_only=True, eq=False)
class Rota:
    """`shifts` has a row for each: `start`, `end` and `break_start`. `periods` are split where those need it.

    `day` is what `solve_day` gives for them. If that is simulated, `borderline` has the rows too close to call.
    """

    shifts: pd.DataFrame
    periods: pd.DataFrame = field(repr=False)
    paid_time: float
    exact: bool
    borderline: tuple[int, ...]
    cut_short: bool = False  # the search used up its allowance of work, so a cheaper rota may exist
    extra: dict[float, int] = field(default_factory=dict)  # if those available miss the targets: the shifts to add
    day: Day = field(repr=False)


@dataclass(frozen=True)
class SuggestedRota:
    """The scenario with its new shifts. If the rules given left a gap, `cannot_cover` says where.

    The rota is then the nearest: it has one more length of shift. `assumed_wait` is as for a roster.
    """

    scenario: OneStep
    rota: Rota
    assumed_wait: float | None
    sociable: bool  # no shift starts or ends at night
    cannot_cover: Refused | None = None
