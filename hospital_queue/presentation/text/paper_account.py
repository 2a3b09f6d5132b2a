"""The paper's printed results beside the correct ones, and a fair account of the difference."""

import pandas as pd

from ...answers.values import PaperAgreement
from ...scenario.quantities import QUANTITIES
from .amounts import number

ACCOUNT = (
    "Solving its balance equations directly, by its own matrix method, and by simulation all give the values marked "
    "“correct” here. The printed ones differ most for small batches, and the gap has almost gone by a batch size of 9. "
    "We have not found the slip behind it. The paper's broad conclusions stand: faster tests and larger batches "
    "shorten the queue."
)
TABLE_NOTES = {
    1: "Measures as each test rate changes. The printed table also disagrees with itself: at μ2 = 0.1 its Lq and "
    "Pblock imply Wq = 11.55, not 10.32.",
    2: "Newton's method on the cost f, from the example's rates. Each row is one step.",
    3: "The cheapest rates for each batch size b and secondary test share r. The paper drops two rows at b = 1 for "
    "breaking μ1 > μ2; solved correctly, both satisfy it.",
}
MENDED = (
    "The paper's equations (27) multiply two matrices in the wrong order, which is mended here; that slip alone does "
    "not give the printed figures. Its formula for Ls adds up batch sizes without weighting them, so this app counts "
    "the patients present instead."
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


def agreement(figures: dict[str, PaperAgreement]) -> pd.DataFrame:
    """The paper's algorithms beside this app's."""
    texts = [
        (label, number(figures[name].theirs, digits), number(figures[name].ours, digits))
        for name, (label, digits) in _AGREEMENTS.items()
    ]
    return pd.DataFrame(texts, columns=["For the paper's example", "The paper's algorithm", "This app"])
