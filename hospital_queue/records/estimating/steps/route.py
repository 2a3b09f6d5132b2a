"""The order of a log's steps, and the table, read from the top, that comes nearest to its routes."""

import numpy as np
import pandas as pd

from ....model.clinic import Array
from ..findings import PlaceInTheRoute

_ENOUGH_VISITS = 5000  # to show the order
_ALL_BUT_SLIPS = 0.97
_FEWEST_GOING_BACK = 0.01


def usual_order(rows: pd.DataFrame) -> list[str]:
    """By how many others each usually comes before, and then by its average place in a visit."""
    place = rows.groupby("visit").cumcount() + 1
    average = (place / (place.groupby(rows["visit"]).transform("max") + 1)).groupby(rows["step"]).mean()
    some = rows["visit"].isin(rows["visit"].unique()[:_ENOUGH_VISITS])
    first = place[some].groupby([rows["visit"], rows["step"]]).min().unstack().reindex(columns=average.index).to_numpy()
    before = (first[:, :, None] < first[:, None, :]).sum(axis=0) > (first[:, :, None] > first[:, None, :]).sum(axis=0)
    order, left = [], list(np.argsort(average.to_numpy(), kind="stable"))
    while left:
        order.append(min(left, key=lambda step: before[left, step].sum()))
        left.remove(order[-1])
    return list(average.index[order])


def moves(rows: pd.DataFrame, order: list[str]) -> Array:
    """How often each step is followed by each. The last row is the door, and the last column is home."""
    step, door = pd.Categorical(rows["step"], order).codes.astype(int), len(order)
    opens = (rows["visit"] != rows["visit"].shift()).to_numpy()
    goes_home = np.roll(opens, -1) & rows["start"].notna().to_numpy()  # those who give up do not choose to
    counts = np.zeros((door + 1, door + 1))
    np.add.at(counts, (np.where(opens, door, np.roll(step, 1)), step), 1)
    np.add.at(counts, (step[goes_home], door), 1)
    return counts


def _passing(counts: Array, step: int, origins: list[int]) -> tuple[float, float]:
    """Of those who go on down the table from these rows as far as a step: those who have it, and those who do not."""
    return counts[origins, step].sum(), counts[origins, step + 1 :].sum()


def _with_those_under(parents: list[int | None], row: int) -> list[int]:
    family = [row]
    for step, parent in enumerate(parents):
        family += [step] if parent in family else []
    return family


def _parent(counts: Array, step: int, parents: list[int | None]) -> int | None:
    """The nearest row above that it only ever follows, if some who pass it come from elsewhere."""
    above = [*range(step), len(counts) - 1]
    entering, skipping = _passing(counts, step, above)
    row = step - 1 if step else None
    while row is not None:
        from_it, skipping_from_it = _passing(counts, step, _with_those_under(parents, row))
        if from_it >= _ALL_BUT_SLIPS * entering and skipping - skipping_from_it > (1 - _ALL_BUT_SLIPS) * entering:
            return row
        row = parents[row]
    return None


def _only_for(by_type: dict[str, Array], step: int) -> str | None:
    had_it = {name: counts[:, step].sum() for name, counts in by_type.items()}
    commonest = max(had_it, key=had_it.__getitem__, default=None)
    if commonest is None or had_it[commonest] < _ALL_BUT_SLIPS * sum(had_it.values()):
        return None
    patients = {name: counts[-1].sum() for name, counts in by_type.items()}
    return commonest if patients[commonest] < _ALL_BUT_SLIPS**2 * sum(patients.values()) else None


def places(order: list[str], counts: Array, by_type: dict[str, Array]) -> list[PlaceInTheRoute]:
    """All who go back from a step are sent to where most of them go."""
    parents: list[int | None] = []
    found = []
    for step in range(len(order)):
        only_for = _only_for(by_type, step)
        own = counts if only_for is None else by_type[only_for]
        parent = _parent(own, step, parents)
        origins = [*range(step), len(order)] if parent is None else _with_those_under(parents, parent)
        entering, skipping = _passing(own, step, origins)
        back = counts[step, : step + 1]
        back_share = back.sum() / max(counts[step].sum(), 1)
        back_to = order[back.argmax()] if back_share >= _FEWEST_GOING_BACK else None
        parents.append(parent)
        found.append(PlaceInTheRoute(
            float(entering / max(entering + skipping, 1)), None if parent is None else order[parent], only_for,
            back_to, float(back_share) if back_to else 0.0,
        ))  # fmt: skip
    return found
