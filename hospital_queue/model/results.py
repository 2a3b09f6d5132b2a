"""Results that know whether they are exact: `Result` for one clinic or day, and `ResultTable` for many."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from .clinic import INPUTS, Array, Clinic, Points, subset
from .measures import MEANS


@dataclass(frozen=True, kw_only=True)
class Result:
    """Inputs and measures, read by name. An estimate has 95% intervals, and is `settled` if they can be trusted."""

    values: Mapping[str, Any]
    exact: bool
    half_width: Mapping[str, float] = field(default_factory=dict)
    settled: bool = True

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def including(self, **values: Any) -> "Result":
        """The same result with more values, such as its cost."""
        return replace(self, values={**self.values, **values})

    @property
    def clinic(self) -> Clinic:
        return Clinic(**{name: self[name] for name in INPUTS})


@dataclass(frozen=True, kw_only=True, eq=False)
class ResultTable:
    """Results as columns. An exact row's half-widths are 0."""

    values: Points
    exact: Array
    half_width: Points = field(default_factory=dict)

    @classmethod
    def of(cls, results: Sequence[Result]) -> "ResultTable":
        """A table of the values that all these results have."""
        shared = [name for name in results[0].values if all(name in result for result in results)]
        uncertain = dict.fromkeys(name for result in results for name in result.half_width if name in shared)
        return cls(
            values={name: np.array([result[name] for result in results], float) for name in shared},
            exact=np.array([result.exact for result in results]),
            half_width={name: np.array([result.half_width.get(name, 0.0) for result in results]) for name in uncertain},
        )

    def __getitem__(self, name: str) -> Array:
        return self.values[name]

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def __len__(self) -> int:
        return len(self.exact)

    def __iter__(self) -> Iterator[Result]:
        return map(self.at, range(len(self)))

    @property
    def all_exact(self) -> bool:
        return bool(self.exact.all())

    def at(self, index: int | np.integer) -> Result:
        """One row, with its inputs as `Clinic` would hold them."""
        values = {name: _as_held(name, column[index].item()) for name, column in self.values.items()}
        if self.exact[index]:
            return Result(values=values, exact=True)
        widths = {name: float(column[index]) for name, column in self.half_width.items()}
        return Result(values=values, exact=False, half_width=widths)

    def margin(self, name: str) -> Array:
        """The half-widths of one column; 0 where there are none."""
        return self.half_width.get(name, np.zeros(len(self)))

    def take(self, which: Any) -> "ResultTable":
        """The rows picked by a mask, a slice or their numbers."""
        return ResultTable(
            values=subset(self.values, which), exact=self.exact[which], half_width=subset(self.half_width, which)
        )

    def sorted_by(self, *names: str) -> "ResultTable":
        """In rising order of the first name, with ties settled by the next."""
        return self.take(np.lexsort([self[name] for name in reversed(names)]))

    def including(self, **columns: Array) -> "ResultTable":
        """The same results with more columns, such as their cost."""
        return replace(self, values=self.values | columns)

    def followed_by(self, other: "ResultTable") -> "ResultTable":
        """These rows, and then those of another table with the same columns."""
        return ResultTable(
            values={name: np.append(self[name], other[name]) for name in self.values},
            exact=np.append(self.exact, other.exact),
            half_width={
                name: np.append(self.margin(name), other.margin(name)) for name in self.half_width | other.half_width
            },
        )

    def frame(self) -> pd.DataFrame:
        """The flat form that `sweep` and `plan` return, and that CSV files hold."""
        usual = {name: _column(name, column) for name, column in self.values.items() if name in INPUTS or name in MEANS}
        widths = {f"{name}_half_width": column for name, column in self.half_width.items()}
        others = {name: column for name, column in self.values.items() if name not in usual}
        return pd.DataFrame(usual | {"exact": self.exact} | widths | others)


Measures = Result | ResultTable | Points
"""Anything that gives a measure by its name, for one clinic or for many."""


def _as_held(name: str, value: float) -> float | None:
    if name not in INPUTS:
        return value
    if np.isnan(value):
        return None
    return int(value) if INPUTS[name].kind == "count" else value


def _column(name: str, column: Array) -> Array:
    """Whole numbers as integers, and None for an input that is not set."""
    spec = INPUTS.get(name)
    if spec and spec.kind == "count":
        return column.astype(int)
    if spec and spec.optional and np.isnan(column).any():
        return np.where(np.isnan(column), np.array(None), column)
    return column
