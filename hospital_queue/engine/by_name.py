"""Each method by name, for a caller that asks for that one: a public function, or a page that shows how it works."""

from ..exact.diagram import state_diagram
from ..exact.steady.solver import solve
from ..simulation.intervals import ratio
from ..simulation.station.steady import simulate
from ..simulation.station.visit_log import visit_log

__all__ = ["ratio", "simulate", "solve", "state_diagram", "visit_log"]
