"""One day's demand and counts as a table with a row for each hour, and back."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from ...model.clinic import Array
from ...model.errors import Refused
from ...model.periods import middles_of
from ...scenario import Service
from ...scenario.service.days import Day
from ...scenario.service.hours import ALL_DAY, MINUTES_AN_HOUR, Profile, clock_of
from ...scenario.units import tidied

HOUR, PEOPLE = "hour", "people"
"""The table's first columns. Those of the resources are their numbers."""

_DECIMALS = 2


def _slot(service: Service, day: Day) -> int:
    """Return the minutes in a row: an hour, or less if any of its figures changes more often."""
    profiles = filter(None, [day.shape, *(one.by_hour for one in service.resources)])
    return int(np.gcd.reduce([MINUTES_AN_HOUR, *(one.minutes for one in profiles)]))


def _edges(service: Service, day: Day) -> Array:
    return (day.hours or ALL_DAY).edges(_slot(service, day))


def as_table(service: Service, day: Day) -> pd.DataFrame:
    """A resource on shifts has no column, and nor have arrivals that keep other hours."""
    edges = _edges(service, day)
    table: dict[str, object] = {HOUR: [f"{clock_of(start)} to {clock_of(end)}" for start, end in pairwise(edges)]}
    if day.at_random and day.coming_hours == day.hours:
        table[PEOPLE] = day.coming_between(edges).round(_DECIMALS)
    for number, one in enumerate(service.resources):
        if not one.shifts:  # as floats, or the editor would drop 2.5 in silence
            table[str(number)] = one.by_hour.at(middles_of(edges)) if one.by_hour else float(one.count)
    return pd.DataFrame(table)


def _check(table: pd.DataFrame) -> None:
    if (empty := table.isna().any(axis=1)).any():
        raise Refused(f"the row for {table[HOUR][empty].iloc[0]} has an empty cell")
    numbers = table.drop(columns=HOUR)
    if (odd := (numbers < 0).any(axis=1) | (numbers.drop(columns=PEOPLE, errors="ignore") % 1 > 0).any(axis=1)).any():
        raise Refused(f"in the row for {table[HOUR][odd].iloc[0]}, staff must be whole numbers, and nothing below 0")


def from_table(service: Service, number: int, table: pd.DataFrame) -> Service:
    """Return the service with this table for one of its days. Only the columns that were edited are taken."""
    _check(table)
    day = service.days[number]
    edges, before = _edges(service, day), as_table(service, day)

    def profile(values: Array) -> Profile:
        return Profile(start=clock_of(edges[0]), minutes=_slot(service, day), values=values.tolist())

    for column in [name for name in table if name != HOUR and not table[name].equals(before[name])]:
        typed = table[column].to_numpy(float)
        if column != PEOPLE:
            service = service.with_resources(replace(service.resources[int(column)], by_hour=profile(typed)))
            continue
        people = np.where(typed == before[column], day.coming_between(edges), typed)
        if not people.any():
            raise Refused("nobody comes in any hour")
        service = service.with_day(
            number, replace(day, at_random=tidied(people.sum()), shape=profile(people / np.diff(edges)))
        )
    return service.within_limits()
