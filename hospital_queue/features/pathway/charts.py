"""The flow of patients, where their time goes, and the day."""

from collections.abc import Sequence

import numpy as np

from ...display.charts.drawing import BLUE, GREY, ORANGE, Axis, Chart, Spec, bars, chart, line, safe, titled
from ...display.words.amounts import clock, number, percent
from ...model.pathway.definition import EVERYBODY
from ...scenario import HOURS, SeveralSteps
from ...scenario.step_table import StepRow, in_order
from ..day.charts import clock_axis, shifts_over_demand
from ..service.wording import capital, in_time, patients
from ..service.words import verdict
from .tables import busy, wait_at, who_needs
from .values import StepsAnswer
from .words_day import day_sentence, rota_sentence

_BOX = 0.7  # of its row
_ROW, _LINE, _FRAME = 64, 24, 70  # pixels: a row, a third line in it, and the axis with the margins
_FILLS = {False: "rgba(43, 140, 206, 0.25)", True: "rgba(230, 159, 0, 0.35)"}  # by whether it is the worst
_LONGEST_LABEL = 28
_RETURN_BULGE = 5  # of the axis's 100, which a return arrow passes it by


def _short(name: str) -> str:
    return safe(name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…")


def _box_text(now: StepsAnswer, row: StepRow, is_worst: bool) -> str:
    going_back = f"{percent(row.back_share)} go back" if row.back_share else ""
    first = [
        f"<b>{_short(capital(row.name))}</b>",
        who_needs(now, row),
        going_back,
        "<b>main hold-up</b>" if is_worst else "",
    ]
    resources = [safe(busy(now, name)) for name in (row.staff, row.place) if name]
    second = [f"wait {wait_at(now, row)}", resources[0]] if resources else ["only time passing"]
    return "<br>".join(" · ".join(filter(None, parts)) for parts in (first, second, resources[1:]) if parts)


def _arrow(x: float, start: float, end: float, from_x: float | None = None) -> Spec:
    tail = {"ax": x if from_x is None else from_x, "ay": start, "axref": "x", "ayref": "y"}
    return {"x": x, "y": end, "text": "", "arrowhead": 2, "arrowwidth": 1.5, "arrowcolor": GREY, **tail}


def _links(rows: Sequence[StepRow]) -> tuple[list[Spec], list[Spec]]:
    """The annotations and lines that join the boxes: down to each next step, and back up at the side."""
    names, notes, lines = [row.name for row in rows], [], []
    for k, row in enumerate(rows):
        if k:
            notes.append(_arrow(6, k - 1 + _BOX / 2, k - _BOX / 2))
        after, only_for = row.only_after and f"after {row.only_after}", row.only_for and f"for {patients(row.only_for)}"
        if only := ", ".join(filter(None, [after, only_for])):
            notes.append(_label(9, k - 0.5, f"<i>only {_short(only)}</i>") | {"font": {"size": 11}})
        if row.back_to and row.back_share:
            back, edge = names.index(row.back_to) - _BOX / 4, 100 + _RETURN_BULGE
            hover = [f"{percent(row.back_share)} go back to {safe(row.back_to)}"] * 3
            side = {"color": GREY, "width": 1.5}
            lines.append(line([100, edge, edge], [k + _BOX / 4, k + _BOX / 4, back], hover, line=side))
            notes.append(_arrow(100, back, back, from_x=edge))
    return notes, lines


def _label(x: float, y: float, text: str) -> Spec:
    return {"x": x, "y": y, "text": text, "showarrow": False, "xanchor": "left", "align": "left", "font": {"size": 13}}


def flow(now: StepsAnswer) -> Chart:
    """A box for each step, filled as far as its staff are busy."""
    rows, worst = in_order(now.scenario.steps), now.bottleneck
    is_worst = [worst is not None and row.name == worst.step for row in rows]
    texts = [_box_text(now, row, marked) for row, marked in zip(rows, is_worst, strict=True)]
    filled = [100 * min(now.loads.get(row.staff or row.place or "", 0), 1) for row in rows]
    outline = {"color": [ORANGE if marked else BLUE for marked in is_worst], "width": [1 + 2 * one for one in is_worst]}
    places = list(range(len(rows)))
    look: Spec = {"orientation": "h", "width": _BOX}
    notes, returns = _links(rows)
    traces = [
        bars(filled, places, texts, marker={"color": [_FILLS[marked] for marked in is_worst]}, **look),
        bars([100] * len(rows), places, texts, marker={"color": "rgba(0, 0, 0, 0)", "line": outline}, **look),
        *returns,
    ]
    return chart(
        traces,
        titled("Shading: how busy, %", range=[-1, 102 + _RETURN_BULGE * bool(returns)], showgrid=False, zeroline=False),
        titled("Steps", range=[len(rows) - 0.5, -0.5], showticklabels=False, showgrid=False, zeroline=False),
        f"The steps in order. {verdict(now)}",
        _FRAME + (_ROW + _LINE * any(row.staff and row.place for row in rows)) * len(rows),
        barmode="overlay",
        annotations=[*notes, *(_label(1.5, k, text) for k, text in enumerate(texts))],
        margin={"l": 10, "r": 4, "t": 4, "b": 10},
    )


def time_spent(now: StepsAnswer) -> Chart:
    """Waiting against being seen, for each type."""
    assert now.result
    scenario, table = now.scenario, now.result.types[now.result.types["share"] > 0]
    x = Axis("mean_time", table["mean_wait"] + table["mean_seen"], scenario.words, "Average time")
    names = ["All patients" if name == EVERYBODY.name else capital(name) for name in table.index]
    places, traces = list(range(len(table))), []
    for column, label in (("mean_seen", "Being seen"), ("mean_wait", "Waiting")):
        hover = [f"{label}: <b>{text}</b>" for text in x.texts(table[column])]
        traces.append(bars(x(table[column]), places, hover, label, label == "Waiting", orientation="h", width=0.55))
    waits, seen = (x.texts(table[column]) for column in ("mean_wait", "mean_seen"))
    alt = " ".join(map("{} wait {}, and are seen for {}.".format, names, waits, seen))
    y = titled("Patients", tickvals=places, ticktext=list(map(_short, names)), autorange="reversed")
    drawn = chart(traces, x.layout(from_zero=True), y, alt, 2 * _FRAME + _ROW * len(table), barmode="stack")
    drawn.figure.layout.legend.traceorder = "normal"
    return drawn


def _day_axis(scenario: SeveralSteps) -> Spec:
    return clock_axis(scenario.opening_hour, scenario.opening_hour + scenario.open_hours)


def queues(now: StepsAnswer) -> Chart:
    """Each step's queue through the day."""
    assert now.result and now.result.timeline is not None
    scenario, timeline = now.scenario, now.result.timeline
    at = (scenario.opening_hour + timeline.index * HOURS[scenario.unit]).tolist()
    traces = []
    for style, step in enumerate(row.name for row in in_order(scenario.steps) if row.staff or row.place):
        hover = [f"{safe(step)}, {clock(x)}: <b>≈ {number(y, 2)}</b>" for x, y in zip(at, timeline[step], strict=True)]
        traces.append(line(at, timeline[step].tolist(), hover, _short(step), style))
    return chart(traces, _day_axis(scenario), titled("Patients waiting", rangemode="tozero"), day_sentence(now))


def in_time_by_period(now: StepsAnswer) -> list[Chart]:
    """For each target, a bar for those who arrive in each period, hatched where they miss it."""
    assert now.result
    scenario, drawn = now.scenario, []
    edges = scenario.opening_hour + scenario.demand.edges * HOURS[scenario.unit]
    starts, widths = edges[:-1], np.diff(edges)
    for target, late in zip(scenario.targets, now.result.late, strict=True):
        shares, traces = 1 - late, []
        misses = shares < target.share
        for name, which in (("Met", ~misses & (scenario.demand.rates > 0)), ("Missed", misses)):
            hover = [
                f"From {clock(x)}: <b>≈ {percent(y)}</b>" for x, y in zip(starts[which], shares[which], strict=True)
            ]
            x, y, size = (column[which].tolist() for column in (starts + widths / 2, 100 * shares, 0.9 * widths))
            traces.append(bars(x, y, hover, name, hatched=name == "Missed", width=size))
        goal = safe(f"Target: {in_time(target, scenario)}")
        traces.append(line([edges[0], edges[-1]], [100 * target.share] * 2, [goal] * 2, goal, style=2))
        alt = f"How many {in_time(target, scenario)}, by when they arrive. {misses.sum()} periods miss the target."
        x_axis = _day_axis(scenario) | {"title": {"text": "Time of arrival"}}
        drawn.append(chart(traces, x_axis, titled("Within target, %", range=[0, 102]), alt, 280, barmode="overlay"))
    return drawn


def rota(now: StepsAnswer, resource: str) -> Chart:
    scenario = now.scenario
    hourly = (scenario.hourly_rates / HOURS[scenario.unit]).tolist()
    hourly = [hourly[0], *hourly]  # each value is drawn up to its own hour
    hover = [f"<b>{number(rate)} an hour</b>" for rate in hourly]
    demand = line((scenario.opening_hour + scenario.hour_edges).tolist(), hourly, hover)
    shifts, alt = scenario.resource(resource).shifts or (), rota_sentence(now, resource)
    return shifts_over_demand(shifts, scenario.opening_hour, scenario.open_hours, demand, "hour", alt)
