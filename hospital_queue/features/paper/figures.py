"""The data behind the paper's Figures 2 to 10. Inputs that a figure does not vary are those of its example."""

from typing import NamedTuple

import numpy as np

from ...engine.budget import EXACT
from ...engine.steady import evaluate
from ...model.clinic import Array, Clinic, grid
from ...model.results import ResultTable
from ...scenario.quantities import VARIATION


class PaperFigure(NamedTuple):
    measure: str
    x: str
    values: Array
    series: str
    levels: tuple[float, ...]


FIGURES = {
    2: PaperFigure("p_block", "window", np.arange(6, 15), "batch_size", (1, 3, 5)),
    3: PaperFigure("mean_wait", "window", np.arange(3, 10), "batch_size", (1, 3, 5)),
    4: PaperFigure("mean_queue", "arrival_rate", np.linspace(0.2, 1.2, 21), "window", (6, 10, 14)),
    5: PaperFigure("p_block", "arrival_rate", np.linspace(0.2, 1.2, 21), "window", (6, 10, 14)),
    6: PaperFigure(VARIATION, "arrival_rate", np.linspace(0.2, 1.4, 25), "batch_size", (1, 3, 5)),
    7: PaperFigure("mean_wait", "arrival_rate", np.linspace(0.1, 0.7, 25), "batch_size", (1, 3, 5)),
    8: PaperFigure("mean_time_in_system", "arrival_rate", np.linspace(0.05, 0.3, 21), "secondary_share", (0, 0.5, 0.8)),
    9: PaperFigure("p_block", "batch_size", np.arange(3, 8), "secondary_share", (0.3, 0.5, 0.7)),
    10: PaperFigure("mean_queue", "secondary_share", np.linspace(0, 1, 21), "batch_size", (1, 3, 5)),
}


def figure_data(number: int) -> ResultTable:
    """The points of one of the `FIGURES`."""
    figure = FIGURES[number]
    rows = grid(Clinic(), {figure.series: figure.levels, figure.x: figure.values})
    table = evaluate(rows, EXACT)
    if figure.measure == VARIATION:
        single = np.tile(table["mean_wait"][: len(figure.values)], len(figure.levels))
        table = table.including(**{VARIATION: np.abs(single - table["mean_wait"]) / single})
        return table.take(table["batch_size"] > 1)
    return table
