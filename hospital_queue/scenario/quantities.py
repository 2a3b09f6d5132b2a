"""Every number that a scenario or a result can hold, by name, and how each changes with the time unit."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from ..model.clinic import INPUTS
from ..model.inputs import Quantity, inputs_of
from ..model.measures import MEASURES
from ..model.periods import COLUMNS, START_QUEUE
from ..model.results import Result, ResultTable
from ..paper.figures import VARIATION
from ..planning.costs import Costs
from ..planning.targets import Targets
from .definition import HOURS

R = TypeVar("R", Result, ResultTable)

QUANTITIES: dict[str, Quantity] = {
    **COLUMNS,
    **INPUTS,
    **inputs_of(Targets),
    **MEASURES,
    **{f"cost_{name}": spec for name, spec in inputs_of(Costs).items()},
    "start_queue": START_QUEUE,
    "cost": Quantity("Cost", "money", "The total cost in one time unit."),
    VARIATION: Quantity("Wait saved over b = 1", "share", "", symbol="P.V."),
    "arrivals": Quantity("Arrivals", "number", "", unit="patients"),
    "tested": Quantity("Tested", "number", "", unit="patients"),
    "turned_away": Quantity("Turned away", "number", "", unit="patients"),
    "gave_up": Quantity("Give up", "number", "", unit="patients"),
    "lost": Quantity("Patients lost", "number", "Turned away, or gave up.", unit="patients"),
    "overtime": Quantity("Overtime", "duration", "From closing until the last batch is finished."),
    "backlog_cleared": Quantity("Backlog cleared after", "duration", "Until its last patient leaves the queue."),
}

_POWER_OF_TIME = {"duration": 1, "rate": -1, "money": -1}


def in_unit(result: R, unit: str, wanted: str) -> R:
    """Rates, costs and durations, converted so that scenarios with different units can be compared."""

    def converted(values: Mapping[str, Any]) -> dict[str, Any]:
        powers = {name: _POWER_OF_TIME.get(QUANTITIES[name].kind, 0) for name in values}
        return {
            name: value * (HOURS[unit] / HOURS[wanted]) ** powers[name] if powers[name] and value is not None else value
            for name, value in values.items()
        }

    return replace(result, values=converted(result.values), half_width=converted(result.half_width))
