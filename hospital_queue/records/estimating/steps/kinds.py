"""What sets a log's types of patient apart: their times, when they come, and who goes first."""

from itertools import permutations

import numpy as np
import pandas as pd
import pyarrow as pa

from ....model.errors import Refused
from ....model.inputs import MAX_NAME
from ....model.pathway.definition import MAX_TYPES
from ...reading.times import DAY
from ...reading.vocabulary import words
from ..demand import HOUR
from ..findings import Findings, TimesByType, TypesFound
from ..week import differ

_NO_TYPE, _LONGEST_WORD = "other", 20
_MINUTE = 60
_ENOUGH_OF_A_TYPE, _BEYOND_CHANCE = 20, 3  # rows, and standard errors
_OFTEN, _ONE_SIDED = 10, 3  # times that a type overtakes another, and as a multiple of the reverse


def type_names(column: pa.Array, heading: str) -> pd.Series:
    """Return each row's type. A bare number takes the last word of the heading, as in “category 2”."""
    types = column.to_pandas().str.split().str.join(" ").str.lower().str[:MAX_NAME].replace("", _NO_TYPE)
    if types.str.fullmatch(r"\d{1,3}").any():
        types = types.replace(
            r"^(\d{1,3})$", rf"{(words(heading).split() or ['type'])[-1][:_LONGEST_WORD]} \1", regex=True
        )
    if types.nunique() > min(MAX_TYPES, max(len(types) / 2, 2)):
        raise Refused(f"“{heading}” has too many different values to be a type of patient")
    return types


def times_by_type(seconds: pd.Series, kinds: pd.Series) -> TimesByType | None:
    """Return None unless some type's average differs from everybody's by more than chance."""
    each = seconds.groupby(kinds).agg(["mean", "sem", "count"])
    each = each[(each["count"] >= _ENOUGH_OF_A_TYPE) & (each["mean"] > 0)]
    if len(each) < 2 or not ((each["mean"] - seconds.mean()).abs() > _BEYOND_CHANCE * each["sem"] + 1).any():
        return None
    cv = (seconds / kinds.map(each["mean"])).std()
    return TimesByType((each["mean"] / _MINUTE).to_dict(), float(cv))


def _by_hour(arrivals: pd.Series, kinds: pd.Series) -> dict[str, tuple[float, ...]]:
    counts = pd.crosstab(kinds, arrivals % DAY // HOUR)
    expected = np.outer(counts.sum(axis=1), counts.sum()) / len(kinds)
    if not differ(counts.to_numpy(), expected, sum(counts.shape) - 1):
        return {}
    every_hour = counts.reindex(columns=range(DAY // HOUR), fill_value=0)
    return {name: tuple(map(float, row)) for name, row in every_hour.iterrows()}


def _overtakings(rows: pd.DataFrame, kinds: list[str]) -> pd.DataFrame:
    """Return, for one step, how often each type starts while one of each other type who came earlier still waits."""
    rows = rows.assign(ready=rows["start"] - rows["wait"]).dropna(subset="ready").sort_values(["ready", "start"])
    passed = {kind: rows["start"].where(rows["kind"] == kind).cummax().ffill() > rows["start"] for kind in kinds}
    return pd.DataFrame(passed).groupby(rows["kind"]).sum().reindex(kinds, fill_value=0)


def _goes_before(counts: pd.DataFrame) -> list[str]:
    """Return each type once for every type that it goes before."""
    return [
        one
        for one, other in permutations(counts.index, 2)
        if counts.loc[one, other] >= max(_OFTEN, _ONE_SIDED * counts.loc[other, one])
    ]


def describe_types(rows: pd.DataFrame, order: list[str], findings: Findings) -> None:
    """Add each type's share, pattern and priority. Nobody goes first until after a step where queues keep order."""
    visits = rows.drop_duplicates("visit")
    findings.types = visits["kind"].value_counts(normalize=True).to_dict()
    at_each = [_overtakings(rows[rows["step"] == step], list(findings.types)) for step in order]
    ahead = _goes_before(sum(at_each))
    first = next((number for number, counts in enumerate(at_each) if counts.to_numpy().any()), 0)
    findings.by_type = TypesFound(
        _by_hour(visits["arrival"], visits["kind"]),
        {name: ahead.count(name) for name in findings.types},
        order[first - 1] if ahead and first else None,
    )
