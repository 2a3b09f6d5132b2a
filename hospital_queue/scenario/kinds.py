"""The kinds of clinic. Each is a class, with its own words and whatever it does differently."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Annotated, Any, Self

from ..model.clinic import MAIN_INPUTS, on_a_timetable
from ..model.costs import PARTS, Costs
from .even_deliveries import delivered, deliveries_a_day
from .one_step import Unbooked
from .schema import NOT_STORED
from .wording import Kind, Noun

_SEATS = Noun("seat", "seats")


@dataclass(frozen=True, kw_only=True)
class PaperClinic(Unbooked):
    """The source paper's model, in its own words. Only this kind starts with prices."""

    kind = Kind(key="paper", label="The paper's model", technical=True, in_sight=MAIN_INPUTS)

    costs: Costs = Costs()

    def _at_the_papers_prices(self) -> Collection[str]:
        return [name for name in PARTS if getattr(self.costs, name) == getattr(Costs, name)]

    @property
    def is_made_up(self) -> bool:
        return self.source is None or self.illustrative

    @property
    def is_an_example(self) -> bool:
        return True


WALK_IN = Kind(
    key="walk_in",
    label="Walk-in clinic",
    stations=Noun("member of staff", "staff"),
    places=_SEATS,
    first_test="test",
    second_test="second test",
    window="seats",
    use_stations="have {} on duty",
    station_hours="staff-hours",
    thinks_in_minutes=True,
    in_sight=("arrival_rate", "primary_rate", "secondary_share", "secondary_rate", "servers", "window"),
)
LAB = Kind(
    key="lab",
    label="Laboratory",
    clinic="lab",
    people=Noun("sample", "samples"),
    stations=Noun("machine", "machines"),
    batches=Noun("run", "runs"),
    first_test="run",
    second_test="repeat",
    window="storage",
    time_in_system="time to result",
    use_stations="run {}",
    station_hours="machine-hours",
    gives_results=True,
    in_sight=("arrival_rate", "batch_size", "primary_rate", "secondary_share", "servers"),
)


@dataclass(frozen=True, kw_only=True)
class OwnClinic(Unbooked):
    """The paper's model, in a user's own words. It opens as a service unless it has something that none can say."""

    called: Annotated[Kind, NOT_STORED] = WALK_IN

    @property
    def kind(self) -> Kind:
        return self.called

    @property
    def main_target(self) -> str:
        """A lab's is the time to result, unless it has come with only a target on the wait."""
        is_for_results = self.kind.gives_results and self.targets.wait_within is None
        return "turnaround_within" if is_for_results else super().main_target

    def edited(self, **inputs: Any) -> Self:
        """It keeps its number of deliveries when its demand changes, and still fills a batch whose size does."""
        clinic = self.clinic
        if "batch_size" in inputs and 1 < clinic.min_batch == clinic.batch_size:
            inputs["min_batch"] = inputs["batch_size"]
        changed = super().edited(**inputs)
        if "arrival_rate" in inputs and on_a_timetable(clinic):
            return delivered(changed, deliveries_a_day(clinic.arrival_rate, clinic.group_size, self.unit))
        return changed
