"""The flow from step to step, and where the time goes."""

import math
from collections.abc import Sequence

import pandas as pd

from ....display.charts.drawing import BLUE, GREY, ORANGE, Axis, Chart, Spec, bars, chart, line, safe, titled
from ....display.words.amounts import percent
from ....model.pathway.definition import EVERYBODY
from ....scenario.service.routes import with_retests
from ....scenario.service.steps import StepRow
from ....scenario.wording import Kind, Noun
from ..values import Answer
from ..wording import capital, patients, share_text, so_many
from ..words import GROWS, time_in, verdict

_BOX = 0.7  # of its row
_ROW, _LINE, _FRAME = 64, 24, 70  # pixels: a row, each line past two in it, and the axis with the margins
_FILLS = {False: "rgba(43, 140, 206, 0.25)", True: "rgba(230, 159, 0, 0.35)"}  # by whether it is the worst
_LONGEST_LABEL, _RESOURCES_A_LINE = 28, 2
_RETURN_BULGE = 5  # of the axis's 100, which a return arrow passes it by


def short(name: str) -> str:
    return safe(name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…")


def _busy(now: Answer, resource: str) -> str:
    """6 nurses, 83% busy."""
    one, load = now.scenario.resource(resource), now.loads[resource]
    count = so_many(now.scenario, resource, one.count)
    return f"{'up to ' if one.by_hour or one.shifts else ''}{count}, {percent(load)} {'loaded' if load > 1 else 'busy'}"


def _with_its_copies(now: Answer, row: StepRow) -> pd.DataFrame:
    """Return a step's results, with those of any list's own copy of it."""
    assert now.result
    return now.result.steps[now.scenario.pathway.steps_called(row.name)]


def _who_needs(now: Answer, row: StepRow) -> str:
    """The share of all who come; or without a result, the share that the table gives."""
    if now.result is None:
        return f"{percent(row.share)} of those who get there" if row.share < 1 else ""
    share, people = _with_its_copies(now, row)["share"].sum(), now.scenario.kind.people.many
    return f"all {people}" if math.isclose(share, 1) else f"{share_text(share, '')} of {people}"


def _wait_at(now: Answer, row: StepRow) -> str:
    if not (row.staff or row.place):
        return "none"
    if now.result is None:
        return GROWS if {*row.resources} & {one.resource for one in now.overloads} else "not known"
    each = _with_its_copies(now, row)
    return time_in(now.result, each["mean_wait"] @ each["visits"] / (each["visits"].sum() or 1), now.scenario.unit)


def steps_table(now: Answer) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Step": row.name,
            "Who needs it": _who_needs(now, row),
            "Wait": _wait_at(now, row),
            "Staff and places": "; ".join(_busy(now, name) for name in row.resources),
        }
        for row in with_retests(now.scenario.steps)
    )


def _box_text(now: Answer, row: StepRow, is_worst: bool) -> str:
    going_back = f"{percent(row.back_share)} go back" if row.back_share else ""
    first = [
        f"<b>{short(capital(row.name))}</b>",
        _who_needs(now, row),
        going_back,
        "<b>main hold-up</b>" if is_worst else "",
    ]
    resources = [safe(_busy(now, name)) for name in row.resources]
    second = [f"wait {_wait_at(now, row)}", resources[0]] if resources else ["only time passing"]
    others = [resources[k : k + _RESOURCES_A_LINE] for k in range(1, len(resources), _RESOURCES_A_LINE)]
    return "<br>".join(" · ".join(filter(None, parts)) for parts in (first, second, *others))


def _arrow(x: float, start: float, end: float, from_x: float | None = None) -> Spec:
    tail = {"ax": x if from_x is None else from_x, "ay": start, "axref": "x", "ayref": "y"}
    return {"x": x, "y": end, "text": "", "arrowhead": 2, "arrowwidth": 1.5, "arrowcolor": GREY, **tail}


def _links(rows: Sequence[StepRow], people: Noun) -> tuple[list[Spec], list[Spec]]:
    """The annotations and lines that join the boxes: down to each next step, and back up at the side."""
    names, notes, lines = [row.name for row in rows], [], []
    for k, row in enumerate(rows):
        if k and not row.instead_of:
            notes.append(_arrow(6, k - 1 + _BOX / 2, k - _BOX / 2))
        after = row.only_after and f"only after {row.only_after}"
        instead = row.instead_of and f"instead of {row.instead_of}"
        only_for = row.only_for and f"only for {patients(row.only_for, people)}"
        if only := ", ".join(map(short, filter(None, [after, instead, only_for]))):
            notes.append(_label(9, k - 0.5, f"<i>{only}</i>") | {"font": {"size": 11}})
        if row.back_to and row.back_share:
            back, edge = names.index(row.back_to) - _BOX / 4, 100 + _RETURN_BULGE
            hover = [f"{percent(row.back_share)} go back to {safe(row.back_to)}"] * 3
            side = {"color": GREY, "width": 1.5}
            lines.append(line([100, edge, edge], [k + _BOX / 4, k + _BOX / 4, back], hover, line=side))
            notes.append(_arrow(100, back, back, from_x=edge))
    return notes, lines


def _label(x: float, y: float, text: str) -> Spec:
    return {"x": x, "y": y, "text": text, "showarrow": False, "xanchor": "left", "align": "left", "font": {"size": 13}}


def flow(now: Answer) -> Chart:
    """A box for each step, filled as far as the busiest of its staff and places is busy."""
    rows, worst = with_retests(now.scenario.steps), now.bottleneck
    pathway = now.scenario.pathway
    is_worst = [bool(worst and pathway.steps_called(row.name)[pathway.step_names.index(worst.step)]) for row in rows]
    texts = [_box_text(now, row, marked) for row, marked in zip(rows, is_worst, strict=True)]
    filled = [100 * min(max((now.loads[name] for name in row.resources), default=0), 1) for row in rows]
    extra_lines = max(text.count("<br>") for text in texts) - 1
    outline = {"color": [ORANGE if marked else BLUE for marked in is_worst], "width": [1 + 2 * one for one in is_worst]}
    places = list(range(len(rows)))
    look: Spec = {"orientation": "h", "width": _BOX}
    notes, returns = _links(rows, now.scenario.kind.people)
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
        _FRAME + (_ROW + _LINE * extra_lines) * len(rows),
        barmode="overlay",
        annotations=[*notes, *(_label(1.5, k, text) for k, text in enumerate(texts))],
        margin={"l": 10, "r": 4, "t": 4, "b": 10},
    )


def time_spent(now: Answer) -> Chart:
    """Waiting against being seen, for each type."""
    assert now.result
    scenario, table = now.scenario, now.result.types[now.result.types["share"] > 0]
    x = Axis("mean_time", table["mean_wait"] + table["mean_seen"], scenario.words, "Average time")
    names = [f"All {scenario.kind.people.many}" if name == EVERYBODY.name else capital(name) for name in table.index]
    places, traces = list(range(len(table))), []
    seen_label = "Being seen" if scenario.kind.people == Kind.people else "Being dealt with"
    for column, label in (("mean_seen", seen_label), ("mean_wait", "Waiting")):
        hover = [f"{label}: <b>{text}</b>" for text in x.texts(table[column])]
        traces.append(bars(x(table[column]), places, hover, label, label == "Waiting", orientation="h", width=0.55))
    waits, seen = (x.texts(table[column]) for column in ("mean_wait", "mean_seen"))
    alt = " ".join(map("{} wait {}, and their steps take {}.".format, names, waits, seen))
    y = titled(
        capital(scenario.kind.people.many), tickvals=places, ticktext=list(map(short, names)), autorange="reversed"
    )
    drawn = chart(traces, x.layout(from_zero=True), y, alt, 2 * _FRAME + _ROW * len(table), barmode="stack")
    drawn.figure.layout.legend.traceorder = "normal"
    return drawn
