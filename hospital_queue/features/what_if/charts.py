"""A measure against two inputs, and the lengths of the queue."""

import pandas as pd

from ...display.charts.curve_charts import Curve, compact_curves, surface
from ...display.charts.drawing import Axis, Chart, bars, chart, mark, titled
from ...display.words.amounts import share
from ...model.results import Result, ResultTable
from ...scenario import Wording

_OF_A_WAIT = ("mean_queue", "mean_wait", "p_block")
_WITH_PATIENCE = ("mean_queue", "mean_wait", "p_lost")
_OF_A_RESULT = ("mean_time_in_system", "mean_wait", "utilization")


def three_curves(now: Curve, x: str, words: Wording, best: Curve | None = None) -> dict[str, Chart]:
    """Lq, Wq and Pblock against one input; or their counterparts, where people give up or results are timed."""
    of_a_queue = _WITH_PATIENCE if now.point["patience"] else _OF_A_WAIT
    measures = _OF_A_RESULT if "p_turnaround" in now.point else of_a_queue
    return {measure: compact_curves(now, best, x, measure, words) for measure in measures}


def heat_map(table: ResultTable, x_name: str, y_name: str, z_name: str, words: Wording, now: Result) -> Chart:
    """One measure against two inputs."""
    x, y, z = (Axis(name, table[name], words) for name in (x_name, y_name, z_name))
    marks = [] if None in (now[x_name], now[y_name]) else [mark(x, now[x_name], y, now[y_name])]
    low, high = z.texts([table[z_name].min(), table[z_name].max()])
    alt = f"{words[z_name].label} ranges from {low} to {high} over {x.title} and {y.title}."
    return chart([surface(table, x, y, z), *marks], x.layout(), y.layout(), alt, 440)


def queue_lengths(table: pd.DataFrame, now: Result, words: Wording) -> Chart:
    """The share of time with each number waiting."""
    hover = [f"{row.waiting} waiting: <b>{share(row.share)}</b> of the time" for row in table.itertuples()]
    shares = bars(table["waiting"].tolist(), (100 * table["share"]).tolist(), hover)
    x, y = Axis("mean_queue", [], words), Axis("p_wait", [], words)
    average = mark(x, now["mean_queue"], y, 0, "Average") | {"hovertext": x.texts([now["mean_queue"]])}
    alt = f"The queue most often holds {table['waiting'][table['share'].idxmax()]} {words.kind.people.many}."
    return chart(
        [shares, average],
        titled(words.filled("{people} waiting"), **({"dtick": 1} if len(table) < 12 else {})),
        titled("Share of the time, %"),
        alt,
    )
