"""What is missing from a service's staffing, whether or not it meets its targets."""

import numpy as np

from ....display.words.amounts import counted, listed, percent
from ....scenario import Service
from ....scenario.service.hours import MINUTES_AN_HOUR, WEEKDAYS, days_named
from ....scenario.service.nouns import is_equipment
from ....scenario.wording import Noun
from ..wording import all_of
from .calendar import between, open_minutes, staffed_minutes
from .people import weekly_hours

_MORE_POSTS = Noun("more whole-time post", "more whole-time posts")
_A_SHORTFALL = 0.05  # of a post: less is lost in rounding


def _first_gap(is_a_gap: np.ndarray) -> str:
    """From 06:00 to 07:30 on Monday to Friday. It is given each minute of the week."""
    first = int((is_a_gap & ~np.roll(is_a_gap, 1)).argmax())
    by_day = np.roll(is_a_gap, -first).reshape(len(WEEKDAYS), -1)
    length, (day, minute) = int(by_day[0].argmin()) or by_day.shape[1], divmod(first, by_day.shape[1])
    days = np.flatnonzero(np.roll(by_day[:, :length].all(axis=1), day))
    when = "every day" if len(days) == len(WEEKDAYS) else f"on {days_named([WEEKDAYS[one] for one in days])}"
    hours = between(minute / MINUTES_AN_HOUR, length / MINUTES_AN_HOUR)
    return f"from {hours} {when}".replace("from all day", "all day")


def with_nobody_on(service: Service) -> list[str]:
    """Say when it is open, and nobody is on shift who could do some step."""
    is_open, said = open_minutes(service), {}
    for name in service.on_shifts:
        names = sorted([name, *service.pathway.stand_ins(name)])
        is_a_gap = is_open & ~np.any([staffed_minutes(service, one) for one in names], axis=0)
        if is_a_gap.any() and not is_equipment(name):
            who = " or ".join(all_of(service, one) for one in names)
            said[who] = f"You are open {_first_gap(is_a_gap)}, with no {who} on shift."
    return list(said.values())


def posts_short(service: Service, name: str) -> float:
    """Return how many more whole-time posts it takes to cover leave and sickness, if any is allowed for."""
    team = service.resource(name).team
    if not (team and team.people and team.leave):
        return 0
    short = team.posts_for(weekly_hours(service, name)) - team.posts
    return round(short, 1) if short > _A_SHORTFALL else 0


def short_of_cover(service: Service) -> str:
    """Say so if a team could work these hours only while nobody is away."""
    each = [
        f"{counted(short, _MORE_POSTS)} for {all_of(service, one.name)}, with {percent(one.team.leave)} away"
        for one in service.resources
        if one.team and (short := posts_short(service, one.name))
    ]
    return f"To cover leave and sickness you need {listed(each)}." if each else ""
