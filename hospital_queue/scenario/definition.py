"""What every scenario has, whatever it models."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self, TypeVar

from ..model.inputs import check_name, one_of
from .units import HOURS, rescaled
from .wording import Kind, Wording

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A name, a time unit and one model. Each subclass is a model: its fields are the inputs, in that unit."""

    name: str = "Current clinic"
    unit: str = "hour"

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", check_name(self.name))
        one_of("unit", self.unit, HOURS)

    @property
    def kind(self) -> Kind:
        raise NotImplementedError

    @property
    def words(self) -> Wording:
        return Wording(self.kind, self.unit)

    @property
    def daily_people(self) -> float:
        """How many come in its day, on average."""
        raise NotImplementedError

    def in_unit(self, unit: str) -> Self:
        """The same clinic, with its numbers in another time unit."""
        one_of("unit", unit, HOURS)
        return rescaled(self, self.unit, unit, unit=unit)

    def pick(self, by_model: Mapping[Any, T]) -> T:
        """What a table has for this scenario's class, or else for the nearest class that it derives from."""
        return next(by_model[cls] for cls in type(self).__mro__ if cls in by_model)

    def implied(self) -> dict[str, Any]:
        """The entries whose default depends on the others, with what it would be."""
        return {}
