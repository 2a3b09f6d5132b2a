"""What to tell a user who has changed their service, of anything that they did not ask for."""

import numpy as np

from ....display.words.amounts import joined, listed, number
from ....display.words.hours import doubt_about_hours
from ....scenario import Service
from ....scenario.service.days import week_of
from ....scenario.service.hours import ALL_DAY
from ..wording import all_of
from ..words_day import clock_at


def _on_the_total(before: Service, after: Service) -> str:
    pairs = zip(week_of(before.days), week_of(after.days), strict=True)
    moved = [(old, new) for old, new in pairs if old.hours and new.hours and number(old.people) != number(new.people)]
    for old, new in moved:
        if old.hours != new.hours or old.shape != new.shape:
            when = new.on_it or " in a day"
            return f"Now {number(new.people)} {after.kind.people.many} come{when}, not {number(old.people)}."
    return ""


def _on_the_hours(before: Service, after: Service) -> str:
    known = {ALL_DAY, None, *(day.hours for day in before.days)}
    return joined(
        *(
            doubt_about_hours(day.hours.start, day.hours.end)
            for day in after.days
            if day.hours and day.hours not in known
        )
    )


def _on_the_rotas(before: Service, after: Service) -> str:
    """A rota stays as it was when the hours change, and so may not cover them."""
    if [day.hours for day in week_of(before.days)] == [day.hours for day in week_of(after.days)]:
        return ""
    gaps = {
        name: np.flatnonzero(after.timetable.is_open & (after.demand.counts[name] == 0)) for name in after.on_a_rota
    }
    each = [
        f"{all_of(after, name)} from {clock_at(after, after.demand.edges[at[0]])}"
        for name, at in gaps.items()
        if len(at)
    ]
    return f"Your rota has no {listed(each)}: ask for a new one on The {after.period}." if each else ""


def side_effects(before: Service, after: Service) -> str:
    return joined(_on_the_total(before, after), _on_the_hours(before, after), _on_the_rotas(before, after))
