"""Clinic capacity planning: how long people wait, how many are turned away, and the cheapest way to do better."""

from .engine.day import solve_day
from .engine.diary import solve_diary
from .engine.pathway import solve_pathway
from .engine.waiting_list import project_list
from .exact.steady.solver import solve
from .features.day.rosters import roster
from .features.day.rotas import rota
from .features.service.appointments.rebooking import best_diary
from .features.service.staff_search import staff_pathway
from .features.staffing.screening import plan
from .features.staffing.speeds.best_rates import optimize
from .features.waiting_list.slot_search import slots_needed
from .features.what_if.sweeps import sweep
from .model.clinic import Clinic
from .model.costs import Costs
from .model.diary import Diary
from .model.pathway.definition import Pathway, PatientType, Step, TimeTarget
from .model.targets import Targets
from .model.waiting_list import WaitingList
from .simulation.station.steady import simulate
from .version import __version__ as __version__

__all__ = [
    "Clinic", "Costs", "Diary", "Pathway", "PatientType", "Step", "Targets", "TimeTarget", "WaitingList", "best_diary",
    "optimize", "plan", "project_list", "roster", "rota", "simulate", "slots_needed", "solve", "solve_day",
    "solve_diary", "solve_pathway", "staff_pathway", "sweep",
]  # fmt: skip
