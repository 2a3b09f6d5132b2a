"""Who comes, who is on, how busy they are and who is in time, each as a grid of weekdays and hours."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ....display.charts.drawing import Chart, Spec, chart, safe, titled
from ....display.words.amounts import clock, duration, percent
from ....model.clinic import Array
from ....model.pathway.targets import CEILINGS_ON_A_TIME, SHARES_IN_TIME, Target, limit_of
from ....scenario import Service
from ....scenario.service.hours import DAY, MINUTES_AN_HOUR, WEEKDAYS
from .. import week
from ..values import Answer
from ..wording import all_of, capital, limit_text, title
from ..words_day import worst_stretch

_PALE, _BLUE, _GREEN, _PURPLE, _ORANGE = "#F2F4F6", "#5FA8DC", "#4DBF9F", "#CC79A7", "#EE8A3C"
_INK = "#111111"  # every colour above is light enough for it, in both themes
_ROW, _AROUND = 24, 100  # pixels
_MANY = 10  # a larger figure has no decimals in its cell
_FAR_OFF = 0.3  # of a share: a cell that is this far from its target has the strongest colour
_NEARLY_FULL = 0.5  # a load below this is pale


def hours_shown(service: Service) -> Array:
    """Return the hours of the clock in which anything happens, from the first after the longest lull."""
    in_use = np.flatnonzero(~np.isnan(week.coming(service)).all(axis=0))
    first = in_use[np.diff(in_use, prepend=in_use[-1] - DAY).argmax()] if len(service.cycle) == 1 else in_use[0]
    return (first + np.arange(((in_use - first) % DAY).max() + 1)).astype(int) % int(DAY)


def _days_shown(service: Service) -> dict[int, str]:
    if len(service.cycle) == 1:
        return {0: "Each day"}
    return {day: WEEKDAYS[day] for day, hours in enumerate(week.coming(service)) if not np.isnan(hours).all()}


def _cell(figure: float) -> str:
    return "" if np.isnan(figure) else f"{figure:,.0f}" if figure >= _MANY else f"{round(figure, 1):g}"


def _grid(
    service: Service, heading: str, figures: Array, say: Callable[[float], str], look: Spec, times: float = 1
) -> Chart:
    """Each cell shows so many `times` its figure."""
    hours, days = hours_shown(service), _days_shown(service)
    shown = figures[list(days)][:, hours]
    hover = [
        [
            f"{day}, {clock(hour)}: <b>{'none' if np.isnan(one) else say(one)}</b>"
            for hour, one in zip(hours, row, strict=True)
        ]
        for day, row in zip(days.values(), shown, strict=True)
    ]
    cells = [[_cell(round(times * one) if times > 1 and not np.isnan(one) else one) for one in row] for row in shown]
    trace = {
        "type": "heatmap", "x": [f"{hour:02}" for hour in hours],
        "y": [name[:3] if len(days) > 1 else name for name in days.values()],
        "z": np.where(np.isnan(shown), None, shown).tolist(), "text": cells, "texttemplate": "%{text}",  # type: ignore[call-overload]
        "textfont": {"color": _INK}, "hovertext": hover, "hoverinfo": "text", "hoverongaps": False,
        "xgap": 1, "ygap": 1, "showscale": False, **look,
    }  # fmt: skip
    known = shown[~np.isnan(shown)]
    alt = f"{heading}, by day and hour" + (f": from {say(known.min())} to {say(known.max())}." if len(known) else ".")
    return chart(
        [trace], titled("Hour that starts at", type="category", showgrid=False, tickangle=0),
        titled("Day", type="category", autorange="reversed", showgrid=False), alt, _AROUND + _ROW * max(len(days), 2),
        title={"text": safe(heading), "font": {"size": 14}, "x": 0, "xref": "container", "pad": {"l": 4}},
    )  # fmt: skip


def _up_to(colour: str, **ends: float) -> Spec:
    return {"colorscale": [[0, _PALE], [1, colour]], "zmin": 0, **ends}


def demand(service: Service) -> Chart:
    heading, coming = f"{capital(service.kind.people.many)} who come", week.coming(service)
    return _grid(service, heading, coming, _cell, _up_to(_BLUE, zmax=np.nanmax(coming)))


def on_duty(service: Service, name: str) -> Chart:
    heading = f"{capital(all_of(service, name))} on duty"
    return _grid(service, heading, week.on_duty(service, name), _cell, _up_to(_GREEN, zmax=service.counts[name]))


def busy(now: Answer, name: str) -> Chart:
    heading, look = f"How busy {all_of(now.scenario, name)} are, %", _up_to(_PURPLE, zmin=_NEARLY_FULL, zmax=1)
    return _grid(now.scenario, heading, week.busy(now, name), lambda share: percent(round(share, 2)), look, times=100)


def _not_rounded_up_to(limit: float, shares: Array) -> Array:
    """So that 89.7% reads as 89, and not as the 90 that it misses."""
    return np.where((shares < limit) & (shares.round(2) >= limit), np.floor(100 * shares) / 100, shares)


def in_time(now: Answer, target: Target) -> Chart:
    """Orange misses the target, and blue meets it."""
    service, limit, is_a_time = now.scenario, limit_of(target), target.measure in CEILINGS_ON_A_TIME
    colours = [_ORANGE, "#FBE3CE", "#DCEBF7", _BLUE][:: 1 if target.measure in SHARES_IN_TIME else -1]
    reach = (limit or 1) if is_a_time else _FAR_OFF
    look = {
        "colorscale": list(zip((0, 0.5, 0.5, 1), colours, strict=True)),
        "zmin": limit - reach,
        "zmax": limit + reach,
    }
    heading = f"{title(target, service)}, {'min' if is_a_time else '%'}. Orange misses {limit_text(target, service)}."

    def say(figure: float) -> str:
        return duration(figure, service.unit) if is_a_time else percent(round(figure, 2))

    figures = week.attained(now, target)
    figures = _not_rounded_up_to(limit, figures) if target.measure in SHARES_IN_TIME else figures
    drawn = _grid(service, heading, figures, say, look, MINUTES_AN_HOUR if is_a_time else 100)
    return drawn._replace(alt=f"{drawn.alt} {worst_stretch(now)}".strip())


def numbers(now: Answer) -> pd.DataFrame:
    """A row for each hour of each day, for a spreadsheet."""
    service = now.scenario
    figures = {f"{capital(service.kind.people.many)} who come": week.coming(service)}
    for name in service.counts:
        who = capital(all_of(service, name))
        figures |= {f"{who} on duty": week.on_duty(service, name), f"{who}: busy": week.busy(now, name)}
    for target in week.by_the_hour(service):
        unit = (", min", MINUTES_AN_HOUR) if target.measure in CEILINGS_ON_A_TIME else ("", 1)
        figures[title(target, service) + unit[0]] = unit[1] * week.attained(now, target)
    return pd.DataFrame(
        {"Day": name, "Hour": clock(hour)} | {label: round(cells[day, hour], 3) for label, cells in figures.items()}
        for day, name in _days_shown(service).items()
        for hour in hours_shown(service)
    )
