"""The form that a comparison takes."""

from dataclasses import dataclass

from ....model.results import Result
from ....scenario import OneStep
from ....scenario.diaries import diary_of
from ....scenario.released.booked import Booked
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


def seen_a_day(entry: Entry) -> float | None:
    """Return how many come and are not lost. It is None without a day, or if a queue grows without end."""
    if isinstance(entry, Answer) and entry.result:
        return entry.scenario.daily_people * (1 - entry.result.p_block - entry.result.p_leave)
    if not (isinstance(entry, Compared) and isinstance(entry.scenario, Booked)):
        return None
    diary = diary_of(entry.scenario)
    return (entry.scenario.daily_people - len(diary.times) * diary.no_show) * (1 - entry.own_result["p_lost"])
