"""When one type of patient comes, as it is being typed."""

from dataclasses import replace
from typing import Any

from ....model.errors import Refused
from ....scenario.service.day_text import figures_in, hours_in
from ....scenario.service.days import Day, OwnArrivals
from ....scenario.service.hours import ALL_DAY, EVEN, named_shape
from .rows import Row
from .week import AS_USUAL, EVENLY, OWN_FIGURES, shape_as_typed

AS_THE_OTHERS: dict[str, Any] = {"between": "", "way": AS_USUAL, "figures": "", "came": None}
"""A type's row starts with these. What it `came` with is its record, and how that was first shown."""


def as_typed(own: OwnArrivals, usual: Day, share: float) -> dict[str, Any]:
    typed = {"between": str(own.hours or ""), "way": AS_USUAL if own.shape is None else EVENLY, "figures": ""}
    hours = own.hours or usual.coming_hours or ALL_DAY
    if own.shape and own.shape != EVEN and own.shape.summed_over(hours.edges()).any():
        typed |= shape_as_typed(Day(hours=hours, at_random=usual.at_random * share or 1, shape=own.shape))
    return typed | {"came": (own, typed)}


def read(row: Row, name: str, usual: Day) -> OwnArrivals | None:
    """Return None for a type that comes as the others do."""
    if row.came and all(getattr(row, field) == value for field, value in row.came[1].items()):
        return replace(row.came[0], type=name)
    try:
        hours = hours_in(row.between) if row.between.strip() else None
        over = hours or usual.coming_hours or ALL_DAY
        if row.way == AS_USUAL:
            return OwnArrivals(type=name, hours=hours) if hours else None
        shape = figures_in(row.figures, over) if row.way == OWN_FIGURES else named_shape(row.way, over)
    except Refused as error:
        raise error.located(f"for “{name}”, ") from None
    return OwnArrivals(type=name, hours=hours, shape=shape or EVEN)
