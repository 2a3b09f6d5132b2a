"""The paper's Tables 1 to 3, recomputed. Each printed column has the same name with `_printed` after it."""

from importlib.resources import files

import pandas as pd

from ...engine.budget import EXACT
from ...engine.steady import evaluate
from ...model.clinic import Clinic, points
from .newton import newton_trace


def printed(number: int) -> pd.DataFrame:
    """A table as the paper prints it."""
    with files(__package__).joinpath(f"printed_table{number}.csv").open() as file:
        return pd.read_csv(file)


def _beside(as_printed: pd.DataFrame, correct: pd.DataFrame) -> pd.DataFrame:
    return as_printed.merge(correct, left_index=True, right_index=True, suffixes=("_printed", ""))


def table1() -> pd.DataFrame:
    """The measures as each test rate changes."""
    table = printed(1)
    correct = evaluate(points(Clinic(), {name: table[name] for name in ("primary_rate", "secondary_rate")}), EXACT)
    return _beside(table, correct.frame()[["mean_queue", "mean_wait", "p_block"]])


def table2() -> pd.DataFrame:
    """Newton's steps on the example."""
    return printed(2).merge(newton_trace(Clinic()), on="iteration", how="outer", suffixes=("_printed", ""))


def table3() -> pd.DataFrame:
    """The cheapest rates for each batch size and secondary share."""
    table = printed(3)
    cases = (Clinic(batch_size=row.batch_size, secondary_share=row.secondary_share) for row in table.itertuples())
    correct = pd.DataFrame([newton_trace(case).iloc[-1] for case in cases]).reset_index()
    return _beside(table, correct[["primary_rate", "secondary_rate", "mean_queue", "cost"]])
