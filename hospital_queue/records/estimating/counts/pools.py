"""Estimates from a row for each pool, with its positives."""

import numpy as np

from ....model.clinic import Array
from ....model.errors import Refused
from ...reading import cells
from ...reading.table import Table
from ..findings import Findings, Interval, Rejects, at_least, pooled_prevalence, proportion
from ..reading import Reading
from .rows import amount


def estimate_pools(table: Table, reading: Reading, findings: Findings) -> None:
    """Add the share retested, the pool size and the prevalence to the findings."""
    if "positives" not in reading.columns:
        raise Refused("no column of positives was found")
    rejects, column = Rejects(table.rows, table.overfull), table.columns[reading.columns["positives"]]
    numbers = cells.numbers(column, table.decimal_comma)
    worded = np.isnan(numbers).mean() > 0.5
    positives = cells.results(column) if worded else numbers
    rejects.add(
        ~(positives >= 0) | (positives != positives.round()), "the positives are missing, or not a whole number"
    )
    sizes = np.full(len(positives), reading.pool_size or np.nan)
    if "pool_size" in reading.columns:
        sizes = amount(table, reading.columns["pool_size"], rejects)
        rejects.add(~(sizes >= 1), "the pool size is missing or zero")
    rejects.add(positives > sizes, "there are more positives than patients in the pool")
    good = rejects.settle(findings)
    positives, sizes, rows = positives[good], sizes[good], int(good.sum())
    share = findings.estimates["secondary_share"] = proportion((positives > 0).sum(), rows, rows)
    if np.isnan(sizes).all():
        findings.warnings.append("The file does not give the pool size, which is needed to tell the prevalence.")
        return
    findings.estimates["batch_size"] = at_least(int(sizes.max()), rows)
    if worded or (positives.max() == 1 and "positives" not in reading.columns["positives"].lower()):
        findings.estimates["prevalence"] = pooled_prevalence(positives > 0, sizes, rows)
        return
    findings.estimates["prevalence"] = _clustered(positives, sizes, rows)
    independent = float((1 - (1 - positives.sum() / sizes.sum()) ** sizes).mean())
    if independent > (share.high or 1):
        findings.warnings.append(
            f"Positives cluster: {share.value:.1%} of pools hold one, where independent patients would give "
            f"{independent:.1%}. The observed secondary test share is a better guide than the prevalence."
        )


def _clustered(positives: Array, sizes: Array, rows: int) -> Interval:
    """Prevalence, with the interval widened by how much more than binomially the pools vary."""
    p = positives.sum() / sizes.sum()
    effect = max(((positives - p * sizes) ** 2).sum() / (sizes.sum() * p * (1 - p)), 1) if 0 < p < 1 else 1
    return proportion(positives.sum() / effect, sizes.sum() / effect, rows)
