"""Each check beside the answer that it checks."""

import pandas as pd

from ...display.words.amounts import measured, number
from ...model.results import Result
from ...scenario import Wording
from ...scenario.quantities import QUANTITIES
from .words import agreement


def exact_beside_simulated(now: Result, run: Result, words: Wording) -> pd.DataFrame:
    lines = [
        (
            words[name].title,
            measured(name, now, words, interval=True),
            measured(name, run, words, interval=True),
            "yes" if agrees else "no",
        )
        for name, agrees in agreement(now, run).items()
    ]
    return pd.DataFrame(
        lines,
        columns=["Measure", "Exact" if now.exact else "First simulation", "Simulated, with 95% interval", "Agree"],
    )


_AGREEMENTS = {
    "mean_queue": ("Lq, by matrix decomposition", 10),
    "primary_rate": ("μ1*, by Newton's method", 4),
    "secondary_rate": ("μ2*, by Newton's method", 4),
    "cost": ("Lowest cost f, by Newton's method", 8),
}
"""Each figure's label, and the digits to which the two methods should agree."""


def table(recomputed: pd.DataFrame) -> pd.DataFrame:
    """A table under the paper's symbols, with each printed column before the correct one."""
    data = recomputed.drop(columns="gradient", errors="ignore")
    symbols = {name: quantity.symbol for name, quantity in QUANTITIES.items()} | {"cost": "f", "iteration": "Step"}
    columns: dict[str, pd.Series] = {}
    for name in dict.fromkeys(name.removesuffix("_printed") for name in data):
        if f"{name}_printed" in data:
            columns |= {f"{symbols[name]} printed": data[f"{name}_printed"], f"{symbols[name]} correct": data[name]}
        else:
            columns[symbols[name]] = data[name]
    return pd.DataFrame(columns).map(lambda value: "–" if pd.isna(value) else number(round(value, 6), 6))


def beside_the_papers_algorithms(figures: dict[str, tuple[float, float]]) -> pd.DataFrame:
    """The paper's algorithms beside this app's."""
    texts = [
        (label, *(number(figure, digits) for figure in figures[name])) for name, (label, digits) in _AGREEMENTS.items()
    ]
    return pd.DataFrame(texts, columns=["For the paper's example", "The paper's algorithm", "This app"])
