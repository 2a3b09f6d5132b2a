"""The cost over both test rates."""

import numpy as np

from ....display.charts.curve_charts import surface
from ....display.charts.drawing import Axis, Chart, chart, mark
from ....model.results import Result, ResultTable
from ....scenario import Wording

_COLOURED_SHARE = 0.7  # of a cost surface's points; dearer ones share the last colour


def cost_contour(table: ResultTable, now: Result, best: Result, words: Wording, title: str) -> Chart:
    """The cost over both test rates."""
    x, y = (Axis(name, table[name], words) for name in ("primary_rate", "secondary_rate"))
    z = Axis("cost", table["cost"], words, title)
    # The cost soars as the clinic overloads; capping the colours keeps the valley readable.
    low, high = table["cost"].min(), np.quantile(table["cost"], _COLOURED_SHARE)
    contour = surface(table, x, y, z) | {
        "type": "contour",
        "zmin": low,
        "zmax": high,
        "ncontours": 14,
        "line": {"width": 0.5},
    }
    marks = [
        mark(x, row["primary_rate"], y, row["secondary_rate"], name, name != "Now")
        for name, row in (("Now", now), ("Best speeds", best))
    ]
    alt = f"{title}, over both test rates, with today's and the best speeds marked."
    return chart([contour, *marks], x.layout(), y.layout(), alt, 380)
