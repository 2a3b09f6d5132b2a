"""Which of a clinic's inputs were estimated from data. It holds counts and estimates, and nothing from any row."""

from dataclasses import dataclass
from typing import Annotated

from ..model.clinic import INPUTS, Clinic
from ..model.errors import Field, Refused
from ..model.inputs import Input, Named, one_of, quoted, true_or_false
from .schema import BY_QUANTITY

_MOST = 10**9


@dataclass(frozen=True, kw_only=True)
class DataSource:
    """`inputs` has each one's name and the value that it was given. `fits` is None if that could not be checked."""

    inputs: Annotated[Named, BY_QUANTITY]
    rows: int
    dates: int
    fits: bool | None = None
    synthetic: bool = False  # the file was the made-up example

    def __post_init__(self) -> None:
        for name in ("rows", "dates"):
            object.__setattr__(
                self, name, Input("", "count", "", name=name, low=0, high=_MOST).check(getattr(self, name))
            )
        if not (self.fits is None or isinstance(self.fits, bool)):
            raise Refused(Field("fits"), " must be true, false or null; got ", quoted(self.fits))
        true_or_false("synthetic", self.synthetic)
        for name in self.inputs:
            one_of("inputs", name, INPUTS)
        object.__setattr__(
            self, "inputs", Named({name: INPUTS[name].check(value) for name, value in self.inputs.items()})
        )

    def unchanged(self, clinic: Clinic) -> list[str]:
        """The inputs that still have the value from the data."""
        return [name for name, value in self.inputs.items() if getattr(clinic, name) == value]
