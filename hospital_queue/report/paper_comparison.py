"""The paper's printed results beside the correct ones, and a fair account of the difference."""

from functools import cache

import pandas as pd

from ..model.clinic import Clinic
from ..model.steady import solve
from ..paper import decomposition, tables
from ..paper.newton import newton_trace
from ..planning.best_rates import optimize
from .words import QUANTITIES, number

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


@cache
def table(which: int) -> pd.DataFrame:
    """A table under the paper's symbols, with each printed column before the correct one."""
    data = {1: tables.table1, 2: tables.table2, 3: tables.table3}[which]().drop(columns="gradient", errors="ignore")
    symbols = {name: quantity.symbol for name, quantity in QUANTITIES.items()} | {"cost": "f", "iteration": "Step"}
    columns: dict[str, pd.Series] = {}
    for name in dict.fromkeys(name.removesuffix("_printed") for name in data):
        if f"{name}_printed" in data:
            columns |= {f"{symbols[name]} printed": data[f"{name}_printed"], f"{symbols[name]} correct": data[name]}
        else:
            columns[symbols[name]] = data[name]
    return pd.DataFrame(columns).map(lambda value: "–" if pd.isna(value) else number(round(value, 6), 6))


@cache
def agreement() -> pd.DataFrame:
    example = Clinic()
    last, best = newton_trace(example).iloc[-1], optimize(example)
    rows = [
        ("Lq, by matrix decomposition", decomposition.mean_queue(example), solve(example).mean_queue, 10),
        ("μ1*, by Newton's method", last["primary_rate"], best.clinic.primary_rate, 4),
        ("μ2*, by Newton's method", last["secondary_rate"], best.clinic.secondary_rate, 4),
        ("Lowest cost f, by Newton's method", last["cost"], best.cost, 8),
    ]
    texts = [(label, number(theirs, digits), number(ours, digits)) for label, theirs, ours, digits in rows]
    return pd.DataFrame(texts, columns=["For the paper's example", "The paper's algorithm", "This app"])
