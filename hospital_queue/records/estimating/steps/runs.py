"""Steps that are done in batches: how large those are, and when one starts. Times are in seconds."""

import pandas as pd

from ..demand import HOUR
from ..findings import Runs

_IN_BATCHES = 0.5  # the share of a step's rows that repeat another's times
_AT_ONCE = 90
_OFTEN = 0.15  # of the batches
_TOGETHER = ["step", "start", "end", "staff"]


def leaders(rows: pd.DataFrame, has_batches: bool | None = None) -> pd.Series:
    """Return which rows stand for a piece of work: the last to join each batch. Elsewhere, ties are only chance."""
    in_order = rows.sort_values("wait", kind="stable")
    follows = (in_order.duplicated(_TOGETHER) & in_order["end"].notna()).reindex(rows.index)
    is_batched = follows.groupby(rows["step"]).transform("mean") > _IN_BATCHES if has_batches is None else has_batches
    return ~(follows & is_batched)


def runs_of(rows: pd.DataFrame) -> Runs | None:
    """Return the rule of one step's batches, if it has any.

    They wait to fill if they often start just as their last member comes, although others were there before. They
    have a timer if they often start when nobody has just come and no other batch has just ended.
    """
    if rows["leads"].all():
        return None
    each = rows.groupby(_TOGETHER, as_index=False)["wait"].agg(size="size", longest="max", shortest="min")
    size = int(each["size"].quantile(0.99, interpolation="higher"))
    was_filled = (each["shortest"] <= _AT_ONCE) & (each["longest"] > 2 * _AT_ONCE)
    ends = each["end"].sort_values()
    follows_another = ends.searchsorted(each["start"], "right") > ends.searchsorted(each["start"] - _AT_ONCE)
    was_held = (each["shortest"] > _AT_ONCE) & ~follows_another & (each["size"] < size)
    held_for = each.loc[was_held, "longest"]
    has_a_timer = was_held.mean() > _OFTEN and ((held_for - held_for.median()).abs() <= _AT_ONCE).mean() > 0.5
    if has_a_timer:
        return Runs(size, size, float(held_for.median()) / HOUR)
    was_filled &= ~follows_another
    return Runs(size, int(each.loc[was_filled, "size"].median())) if was_filled.mean() > _OFTEN else Runs(size)
