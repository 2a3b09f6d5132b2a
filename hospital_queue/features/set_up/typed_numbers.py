"""What the tables of Set up share: rows that have ids, and numbers that are checked together."""

from typing import Any
from uuid import uuid4

from ...model.errors import Refused
from ...model.inputs import Input, Kind
from ...scenario.units import from_minutes, tidied

_SHORTEST, _LONGEST = 0.01, 10_000  # minutes


def new_id() -> str:
    return uuid4().hex


class TypedNumbers:
    """`problems` has whatever is missing or wrong, and the numbers are then no use. Times come back in hours."""

    def __init__(self) -> None:
        self.problems: list[Refused] = []

    def number(self, value: float | None, name: str, kind: Kind, low: float, high: float, needed: bool = False) -> Any:
        try:
            if value is None and needed:
                raise Refused(f"{name} needs an answer")
            return None if value is None else Input("", kind, "", name=name, low=low, high=high).parse(str(value))
        except Refused as problem:
            self.problems.append(problem)
            return high

    def share(self, percentage: float | None, name: str, usual: float | None) -> float:
        checked = self.number(percentage, name, "number", 0, 100, needed=usual is None)
        return tidied(checked / 100) if checked is not None else usual or 0

    def time(self, minutes: float | None, name: str, needed: bool) -> float | None:
        checked = self.number(minutes, name, "number", _SHORTEST, _LONGEST, needed)
        return checked and from_minutes(checked, "hour")
