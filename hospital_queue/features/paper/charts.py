"""Charts that show the model at work: its states, and a stretch of simulated batches."""

import numpy as np
import pandas as pd

from ...display.charts.drawing import COLOURS, GREY, Axis, Chart, Spec, bars, chart, line, titled
from ...display.words.amounts import counted, duration, number
from ...scenario import Wording

_LABELLED_INSIDE = {
    "textposition": "inside",
    "insidetextanchor": "middle",
    "textangle": 0,
    "textfont": {"color": "black"},
}
_EVENTS = {
    "arrival": "A patient arrives",
    "goes_on": "A batch goes on to the secondary test",
    "primary_ends": "A batch leaves after the primary test",
    "secondary_ends": "A batch leaves after the secondary test",
}


def state_diagram(states: pd.DataFrame, moves: pd.DataFrame) -> Chart:
    """Across: busy stations, then patients waiting. Down: stations in the secondary test."""
    place = (states["primary"] + states["secondary"] + states["waiting"]).to_numpy() - 1j * states[
        "secondary"
    ].to_numpy()
    traces: list[Spec] = []
    for style, (event, label) in enumerate(_EVENTS.items()):
        for k, move in enumerate(moves[moves["event"] == event].itertuples()):
            start, end = place[move.source], place[move.target]
            along = np.linspace(0.17, abs(end - start) - 0.17, 12) / abs(end - start)
            bend = 0 if event in ("arrival", "goes_on") else 0.5j  # so that returning arrows miss the outgoing ones
            path = start + (end - start) * (along - bend * along * (1 - along))
            head = {
                "symbol": "arrow",
                "angleref": "previous",
                "size": [0] * 11 + [11],
                "color": COLOURS[style],
                "opacity": 1,
                "line": {"width": 0},
            }
            trace = line(
                path.real.tolist(), path.imag.tolist(), [f"{label}, at rate {number(move.rate)}"] * 12, label, style
            )
            trace["line"]["width"] = 1.5
            traces.append(trace | {"mode": "lines+markers", "marker": head, "legendgroup": event, "showlegend": k == 0})
    rows = list(states.itertuples())
    hover = [f"{row.waiting} waiting, {row.primary} in primary, {row.secondary} in secondary" for row in rows]
    labels = [f"{row.waiting},{row.primary},{row.secondary}" for row in rows]
    traces.append(line(place.real.tolist(), place.imag.tolist(), hover, mode="text", text=labels))
    levels = sorted(set(states["secondary"]))
    y = titled(
        "Stations in the secondary test",
        tickvals=[-j for j in levels],
        ticktext=list(map(str, levels)),
        showgrid=False,
        zeroline=False,
    )
    alt = f"{len(states)} states joined by {len(moves)} transitions. Arrivals move right, and finishes left."
    return chart(
        traces, titled("Busy stations plus patients waiting", dtick=1, showgrid=False, zeroline=False), y, alt, 460
    )


def station_timeline(visits: pd.DataFrame, words: Wording) -> Chart:
    """The first batches of a `visit_log`, on at most eight stations."""
    batches = visits.groupby("batch").first().assign(size=visits.groupby("batch").size())
    batches = batches[batches["station"] <= 8].sort_values("start")
    batches = batches.head(10 * batches["station"].nunique())
    x, traces = Axis("mean_wait", batches["end"], words, "Time"), []
    for name, shown, begin, end in (
        ("Primary test", batches, "start", "primary_end"),
        ("Secondary test", batches[batches["retested"]], "primary_end", "end"),
    ):
        lengths, stations = shown[end] - shown[begin], [f"Station {k}" for k in shown["station"]]
        hover = [
            f"{name}: {counted(size, words.kind.people)}, {duration(length, words.unit)}"
            for size, length in zip(shown["size"], lengths, strict=True)
        ]
        trace = bars(x(lengths), stations, hover, name, begin != "start", orientation="h", base=x(shown[begin]))
        trace["marker"] |= {"line": {"color": "white", "width": 1}}
        traces.append(trace | _LABELLED_INSIDE | {"text": shown["size"].astype(str).tolist()})
    arrivals = visits["arrival"][visits["arrival"].between(0, batches["start"].max())]
    ticks = {"symbol": "line-ns-open", "size": 14, "color": GREY}
    traces.append(line(x(arrivals), ["Arrivals"] * len(arrivals), x.texts(arrivals), mode="markers", marker=ticks))
    order = ["Arrivals", *(f"Station {k}" for k in sorted(set(batches["station"])))]
    alt = f"{len(batches)} simulated batches, of which {batches['retested'].sum()} go on to the secondary test."
    return chart(
        traces,
        x.layout(),
        titled("Where", categoryorder="array", categoryarray=order, autorange="reversed"),
        alt,
        150 + 40 * len(order),
        barmode="overlay",
    )
