"""A file of the arguments that `solve_pathway` and `staff_pathway` take. It can say more than the pages can."""

from collections.abc import Sequence
from dataclasses import MISSING, fields
from typing import Any, NamedTuple

import pandas as pd

from ..model.diary import Diary
from ..model.errors import Field, Refused
from ..model.inputs import quoted
from ..model.pathway.definition import Pathway, PatientType, Step, TimeTarget
from ..model.pathway.demand import Demand, check_targets, checked_demand
from .json_form import as_object

_DEMAND = ("arrival_rate", "periods", "diary", "deliveries", "repeats", "streams")


class Described(NamedTuple):
    pathway: Pathway
    demand: Demand
    targets: Sequence[TimeTarget]
    prices: Any  # checked by the search, if there are any


def _record(cls: Any, data: object, name: str) -> dict[str, Any]:
    required = [field.name for field in fields(cls) if field.default is MISSING]
    return as_object(data, name, [field.name for field in fields(cls)], required)


def _rows(data: object, name: str) -> list[tuple[object, str]]:
    if not isinstance(data, list):
        raise Refused(Field(name), " must be a list; got ", quoted(data))
    return [(row, f"row {number} of {name}") for number, row in enumerate(data, 1)]


def _each(cls: Any, data: object, name: str) -> list[Any]:
    return [cls(**_record(cls, *row)) for row in _rows(data, name)]


def described(data: object) -> Described:
    given = as_object(data, "the file", ("pathway", *_DEMAND, "targets", "prices"), ["pathway"])
    parts = _record(Pathway, given["pathway"], "pathway")
    steps, types = _each(Step, parts["steps"], "steps"), _each(PatientType, parts.get("types", []), "types")
    pathway = Pathway(resources=parts.get("resources", {}), steps=steps, types=types)
    if given.get("periods") is not None:
        given["periods"] = pd.DataFrame([as_object(*row) for row in _rows(given["periods"], "periods")], dtype=object)
    if given.get("diary") is not None:
        given["diary"] = Diary(**_record(Diary, given["diary"], "diary"))
    demand = checked_demand(pathway, **{name: given[name] for name in _DEMAND if name in given})
    targets = _each(TimeTarget, given.get("targets", []), "targets")
    check_targets(pathway, demand, targets)
    return Described(pathway, demand, targets, given.get("prices"))
