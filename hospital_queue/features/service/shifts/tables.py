"""Shifts, and who works them, as tables."""

from collections import defaultdict

import pandas as pd

from ....display.words.amounts import number
from ....scenario import Service
from ....scenario.service.breaks import breaks_text
from ....scenario.service.hours import WEEKDAYS, Hours
from .. import tables
from ..values import Answer, Options, SuggestedRota
from ..wording import capital
from .people import Duty, Sharing, weekly_hours, who_works
from .words_changes import on_days

_JOINER, _ROOM_FOR_A_NAME = "\N{WORD JOINER}", 20 * "\N{NO-BREAK SPACE}"
_OFF, _NOBODY = "off", "Unfilled"


def shifts(service: Service, name: str) -> pd.DataFrame:
    """A row for each shift."""
    staff, rows = service.resource(name), []
    for row in staff.shifts:
        each = [one for one in service.week_worked(name) if one.row is row]
        days = on_days(service, [one.day for one in each]) if each else "none that you are open"
        rows.append({
            "Days": capital(days.removeprefix("on ")),
            "People": str(row.people),
            "Shift": str(row.hours or "whenever open"),
            "Break": breaks_text(staff.breaks if row.breaks is None else row.breaks) or "none",
            "Hours a week": number(sum(row.people * one.length for one in each), 6),
        })  # fmt: skip
    return pd.DataFrame(rows)


def _briefly(hours: Hours) -> str:
    return f"{hours.start}–{hours.end.replace('00:00', '24:00')}"


def _cell(duty: Duty | None) -> str:
    if duty is None:
        return _OFF
    breaks = [f"break {_briefly(one.turn_of(duty.turn).hours)}" for one in duty.shift.row.breaks or ()]
    return ", ".join([_briefly(duty.shift.hours), *breaks])


def _left_over(sharing: Sharing) -> list[list[Duty | None]]:
    by_day = defaultdict[int, list[Duty | None]](list)
    for duty in sharing.left_over:
        by_day[duty.shift.day].append(duty)
    count = max(map(len, by_day.values()), default=0)
    return [[(by_day[day] + [None] * count)[row] for day in range(len(WEEKDAYS))] for row in range(count)]


def _hours_of(week: list[Duty | None]) -> str:
    return number(sum(duty.shift.length for duty in week if duty), 4)


def people(sharing: Sharing) -> pd.DataFrame:
    """A row for each person, and a column for each day. Any shifts that nobody can work come last."""
    worked = [
        [f"Person {count}", *map(_cell, week), f"{_hours_of(week)} of {number(hours)}"]
        for count, (week, hours) in enumerate(zip(sharing.weeks, sharing.hours, strict=True), 1)
    ]
    left = [[_NOBODY, *(_cell(duty) if duty else "" for duty in week), _hours_of(week)] for week in _left_over(sharing)]
    return pd.DataFrame([*worked, *left], columns=["Who", *WEEKDAYS, "Hours"])


def rota(service: Service, name: str) -> pd.DataFrame:
    """By person if there is a team, and otherwise by shift."""
    sharing = who_works(service, name)
    return people(sharing) if sharing else shifts(service, name)


def for_the_wall(rota: pd.DataFrame) -> pd.DataFrame:
    """Return it with room to write each person's name, and with no shift's times split over two lines."""
    printed = rota.replace("–", f"{_JOINER}–{_JOINER}", regex=True)
    is_by_person = "Who" in printed
    printed.insert(
        1 if is_by_person else printed.shape[1], ("Name" if is_by_person else "Names") + _ROOM_FOR_A_NAME, ""
    )
    return printed


def comparison(found: SuggestedRota, today: Answer) -> pd.DataFrame:
    now = "Now" if found.now.scenario == today.scenario else "Now, with the same breaks"
    columns = {
        label: tables.outcome(one) | {"Hours a week": number(weekly_hours(one.scenario, found.resource), 4)}
        for label, one in ((now, found.now), ("Suggested", found.answer))
    }
    return pd.DataFrame(columns).fillna("–")


def options(found: Options) -> pd.DataFrame:
    """Today's service, and then each change. If any is to a shift, each has the hours that it adds or saves."""

    def in_all(service: Service) -> float:
        return sum(weekly_hours(service, name) for name in service.counts)

    now, shown = found.best.now, found.worth_showing
    table = tables.options(now, shown)
    if any(one.scenario.on_shifts for one in shown):
        more = [round(in_all(one.scenario) - in_all(now.scenario), 6) for one in shown]
        said = [
            f"{number(abs(hours), 4)} {'more' if hours > 0 else 'fewer'}" if hours else "the same" for hours in more
        ]
        table.insert(1, "Hours a week", ["–", *said])
    return table
