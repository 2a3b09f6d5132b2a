"""Charts that support a plan: costs, options and sensitivity."""

from collections.abc import Mapping

import pandas as pd

from ...display.charts.drawing import GREY, Axis, Chart, bars, chart, mark, series, titled
from ...display.words.amounts import amount, counted, lower, money, per
from ...model.costs import PARTS, Costs, breakdown
from ...model.results import Result
from ...scenario import Wording
from .choosing import Choice, frontier

_MOST_OPTIONS = 400
_OTHER_END = {"low": "high", "high": "low", "at_low": "at_high", "at_high": "at_low"}


def cost_parts(costs: Costs, rows: Mapping[str, Result], words: Wording, title: str) -> Chart:
    """Where the cost goes, for one or two named results. The `title` says whose prices they are."""
    parts = {name: breakdown(costs, row) for name, row in rows.items()}
    shown = [part for part in PARTS if any(values[part] for values in parts.values())]
    labels, traces = [words.filled(PARTS[part]) for part in shown], []
    for number, (name, values) in enumerate(parts.items()):
        hover = [f"{name}: {amount('cost', values[part], words)}" for part in shown]
        traces.append(bars([values[part] for part in shown], labels, hover, name, number > 0, orientation="h"))
    alt = f"{title}, {per(words.unit)}. " + " ".join(
        f"{name}: {money(sum(each.values()))}." for name, each in parts.items()
    )
    return chart(
        traces, titled(f"{title}, per {words.unit}"), titled("Part of the cost", autorange="reversed"), alt, 380
    )


def options(choice: Choice, now: Result, words: Wording, title: str) -> Chart:
    """Cost against wait, for the options that meet the targets."""
    kind = words.kind
    edge, some = frontier(choice.met), choice.met.take(slice(_MOST_OPTIONS))
    some = some.take(
        some["mean_wait"] <= max(now["mean_wait"], 3 * choice.best["mean_wait"])
    )  # the rest would squash these
    x = Axis("cost", [*some["cost"], now["cost"]], words, title)
    y = Axis("mean_wait", [*some["mean_wait"], now["mean_wait"]], words)
    traces = []
    for table, name, style in (
        (some, "Meets the targets", {"mode": "markers", "marker": {"color": GREY, "size": 6, "opacity": 0.6}}),
        (edge, "Least wait for the cost", {"mode": "lines+markers"}),
    ):
        hover = [
            f"{counted(row['servers'], kind.stations)}, {kind.batches.many} of {row['batch_size']}, "
            f"{counted(row['window'], kind.places)}"
            f"<br>{x.text(row['cost'])}: <b>{y.text(row['mean_wait'])}</b>"
            for row in table
        ]
        traces.append(series(x, table["cost"], y, table["mean_wait"], name) | style | {"hovertext": hover})
    traces += [
        mark(x, now["cost"], y, now["mean_wait"]),
        mark(x, choice.best["cost"], y, choice.best["mean_wait"], "Cheapest", best=True),
    ]
    alt = f"{len(choice.met):,} options meet the targets. {title}: from {amount('cost', choice.best['cost'], words)}."
    return chart(traces, x.layout(), y.layout(from_zero=True), alt, 360)


def tornado(table: pd.DataFrame, measure: str, words: Wording) -> Chart:
    """The swings of a `Sensitivity`."""
    x, now = Axis(measure, table[["at_low", "at_high"]].to_numpy(), words), table["now"].iloc[0]
    labels, traces = [words[name].label for name in table["input"]], []
    # Where a rate is shown as a time, its lower end is the higher one.
    table = pd.DataFrame(
        [row.rename(_OTHER_END) if words.as_time(row["input"]) else row for _, row in table.iterrows()]
    )
    for end, name in (("low", "Input lower"), ("high", "Input higher")):
        hover = [
            f"{amount(row['input'], row[end], words)}: <b>{amount(measure, row[f'at_{end}'], words)}</b>"
            for row in table.to_dict("records")
        ]
        lengths = x(table[f"at_{end}"] - now)
        traces.append(bars(lengths, labels, hover, name, end == "high", orientation="h", base=now * x.factor))
    upright = {"type": "line", "x0": now * x.factor, "x1": now * x.factor, "yref": "paper", "y0": 0, "y1": 1}
    middle = upright | {"line": {"color": GREY}, "name": "Now", "showlegend": True}
    alt = f"{labels[0]} matters most to {lower(words[measure].label)}."
    return chart(
        traces,
        x.layout(),
        titled("Input", autorange="reversed"),
        alt,
        130 + 30 * len(labels),
        barmode="overlay",
        shapes=[middle],
    )
