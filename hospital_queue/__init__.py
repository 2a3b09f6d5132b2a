"""Clinic capacity planning: how long people wait, how many are turned away, and the cheapest way to do better."""

from .engine.day import solve_day
from .engine.diary import solve_diary
from .exact.steady.solver import solve
from .model.clinic import Clinic
from .model.diary import Diary
from .planning.best_rates import optimize
from .planning.bookings import best_diary
from .planning.costs import Costs
from .planning.rosters import roster
from .planning.rotas import rota
from .planning.staffing import plan
from .planning.sweeps import sweep
from .planning.targets import Targets
from .simulation.station.steady import simulate
from .version import __version__ as __version__

__all__ = [
    "Clinic", "Costs", "Diary", "Targets", "best_diary", "optimize", "plan", "roster", "rota", "simulate", "solve",
    "solve_day", "solve_diary", "sweep",
]  # fmt: skip
