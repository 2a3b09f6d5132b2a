"""Everything that goes into a report, gathered once for the printable page and for the workbook."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import pandas as pd

from ..model.day_result import Day
from ..model.errors import Refused
from ..planning.evaluate import Row
from ..planning.staffing import Choice
from ..scenario import Scenario
from ..scenario.kept import with_current
from ..scenario.links import to_link
from . import answers, tables
from .answers import Speeds
from .words import plain

T = TypeVar("T")
CURVES = ("mean_wait", "mean_queue", "p_block")
LOCAL_ADDRESS = "http://localhost:8501/"


@dataclass(frozen=True)
class Dossier:
    """A part that could not be worked out is None, and `gaps` says why."""

    scenario: Scenario
    link: str
    now: Row
    speeds: Speeds
    choice: Choice | None
    curves: pd.DataFrame | None
    day: Day | None
    compared: list[Scenario]
    comparison: pd.DataFrame | None
    gaps: list[str]


def gather(
    scenario: Scenario,
    kept: Sequence[Scenario] = (),
    levers: tuple[str, ...] = ("servers",),
    address: str = LOCAL_ADDRESS,
) -> Dossier:
    gaps, compared = [], with_current(scenario, kept)

    def attempt(part: str, work: Callable[[], T]) -> T | None:
        try:
            return work()
        except Refused as error:
            gaps.append(f"{part} is left out. {plain(error)}")
            return None

    if len(compared) > tables.MAX_COMPARED:
        gaps.append(f"The comparison shows the first {tables.MAX_COMPARED} of {len(compared)} scenarios.")
        compared = compared[: tables.MAX_COMPARED]
    day = attempt("The day", lambda: answers.day(scenario))
    return Dossier(
        scenario=scenario,
        link=to_link(scenario, address),
        now=answers.priced(scenario),
        speeds=answers.speeds(scenario),
        choice=attempt(
            "The staffing plan", lambda: answers.choice(scenario.clinic, scenario.costs, scenario.targets, levers)
        ),
        curves=attempt("The effect of demand", lambda: answers.overview_curves(scenario.clinic, "arrival_rate")),
        day=day,
        compared=compared,
        comparison=attempt("The comparison", lambda: tables.comparison(compared, day is not None))
        if len(compared) > 1
        else None,
        gaps=gaps,
    )
