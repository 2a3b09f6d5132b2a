"""Measures against the size of a pool."""

from ...display.charts.drawing import Axis, Chart, chart, mark, series
from ...display.words.amounts import amount
from ...model.results import Result
from ...scenario import Wording
from .pool_search import Pooling


def by_pool_size(found: Pooling, measure: str, now: Result, words: Wording, title: str | None = None) -> Chart:
    """One measure against the pool size."""
    table = found.sizes
    x = Axis("batch_size", table["batch_size"], words, "Pool size")
    y = Axis(measure, table[measure], words, title)
    whose = words.filled("This {clinic}" if found.exact else "This {clinic} (estimate)")
    traces = [series(x, table["batch_size"], y, table[measure], whose)]
    if measure == "tests_per_patient":
        traces.append(series(x, table["batch_size"], y, table["dorfman_tests"], "Textbook", 1))
    traces += [
        mark(x, now["batch_size"], y, now[measure]),
        mark(x, found.best["batch_size"], y, found.best[measure], "Suggested", best=True),
    ]
    alt = f"{y.title} against pool size: {amount(measure, found.best[measure], words)} at the best size."
    return chart(traces, x.layout(), y.layout(from_zero=True), alt, 290)
