"""A diary with a column for each clinician or room.

Somebody's own list is their column. Any other patient is shown with whoever would be free first, if every visit took
its average time.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ....model.clinic import Clinic
from ....model.pathway.definition import EVERYBODY
from ....model.pathway.times import mean_times
from ....model.pathway.workload import capacity, daily_work
from ....scenario import Service
from ....scenario.diaries import HasADiary, clock_of, diary_of, minutes_at, model_for, times_seen
from ....scenario.service.bookings import Who
from ....scenario.service.nouns import noun
from ....scenario.units import to_minutes
from ..wording import capital
from .values import DiaryOption

_MOST_COLUMNS = 60


class Columns(NamedTuple):
    """Their `titles`, and the resource that each is one of. `minutes` has how long each type takes one up."""

    titles: list[str]
    resources: list[str]
    minutes: dict[str, float]


def _numbered(name: str, count: int) -> list[str]:
    one = capital(noun(name).one)
    return [f"{one} {number}" for number in range(1, min(count, _MOST_COLUMNS) + 1)] if count > 1 else [one]


def _main_resources(service: Service) -> list[str]:
    """Return those with lists, or else the busiest of those that work singly; with any who stand in for them."""
    pathway, demand = service.pathway, service.demand
    in_twos = {name for row in service.steps for team in row.teams for name, size in team.items() if size > 1}
    loads = dict(zip(service.counts, daily_work(pathway, demand) / capacity(pathway, demand), strict=True))
    main = service.lists or sorted(loads, key=lambda name: (name in in_twos, -loads[name]))[:1]
    return [name for name in service.counts if any(name in (one, *pathway.stand_ins(one)) for one in main)]


def _of_a_service(service: Service) -> Columns:
    pathway, main = service.pathway, _main_resources(service)
    seen = {name: 60 * time for name, time in times_seen(service).items()}
    if not main:
        return Columns([capital(service.kind.people.many)], [""], seen)
    uses = np.any([pathway.uses(name) for name in main], axis=0)
    cleaning = [step.turnover * any(name in step.places for name in main) for step in pathway.steps]
    each = (mean_times(pathway) + cleaning) / [step.batch_size for step in pathway.steps]
    taken = dict(zip(pathway.type_names, 60 * (pathway.visits * each * uses).sum(axis=1), strict=True))
    titled = [(title, name) for name in main for title in _numbered(name, service.counts[name])]
    titles, resources = map(list, zip(*titled, strict=True))
    return Columns(titles, resources, {name: taken.get(name) or whole for name, whole in seen.items()})


def columns(scenario: HasADiary) -> Columns:
    if isinstance(scenario, Service):
        return _of_a_service(scenario)
    clinic = scenario.clinic
    titles = _numbered(scenario.words.kind.stations.one, clinic.servers)
    minutes = {name: to_minutes(time, scenario.unit) / clinic.batch_size for name, time in times_seen(scenario).items()}
    return Columns(titles, [""] * len(titles), minutes)


def breaks(scenario: HasADiary) -> list[list[tuple[float, float]]]:
    """Return, for each column, when its breaks start and end, in minutes by the clock."""
    model = model_for(scenario)
    own = {} if isinstance(model, Clinic) else model.breaks
    return [
        [(minutes_at(scenario, start), minutes_at(scenario, end)) for start, end in own.get(name, [])]
        for name in columns(scenario).resources
    ]


def _after(breaks: list[tuple[float, float]], time: float) -> float:
    return next((end for start, end in breaks if start <= time < end), time)


def bookings(option: DiaryOption) -> pd.DataFrame:
    """Return a row for each, with its `column` and `wait`. It is `due`, `starts` and `lasts` in minutes.

    Patients who are alike, and share a slot, share its average wait.
    """
    scenario, drawn = option.scenario, columns(option.scenario)
    diary, free = diary_of(scenario), np.zeros(len(drawn.titles))
    who = {name: one for one, name in scenario.booked_types.items()} if isinstance(scenario, Service) else {}
    rows, away = [], breaks(scenario)
    for time, name in zip(diary.times, diary.types or [EVERYBODY.name] * len(diary.times), strict=True):
        (kind, sees), due = who.get(name, Who(name if diary.types else None)), minutes_at(scenario, time)
        may_take = [k for k, resource in enumerate(drawn.resources) if sees in (None, resource)]
        starts, column = min((_after(away[k], max(free[k], due)), k) for k in may_take)
        lasts = drawn.minutes[name]
        free[column] = starts + lasts
        rows.append((clock_of(scenario, time), sees or "", kind or "", column, due, starts, lasts))
    table = pd.DataFrame(rows, columns=["time", "list", "type", "column", "due", "starts", "lasts"])
    table["wait"] = option.patients["mean_wait"].to_numpy()
    return table.assign(wait=table.groupby(["time", "list", "type"])["wait"].transform("mean"))
