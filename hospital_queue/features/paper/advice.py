"""The evidence that the answers are right: a second method, and the paper's own."""

from functools import cache, lru_cache

import pandas as pd

from ...engine.by_name import simulate, solve, visit_log
from ...engine.steady import result_of
from ...model.clinic import Clinic
from ...model.results import Result
from ...runtime.progress import progress
from ..staffing.speeds.best_rates import optimize
from . import decomposition, recomputed
from .newton import newton_trace

CHECKED_PATIENTS = 200_000
_BATCHES_LOGGED, _MOST_LOGGED = 60, 30_000  # full batches at each station; patients in all


@lru_cache(32)
def simulated(clinic: Clinic, seed: int) -> Result:
    """The clinic by simulation, whether or not it has an exact answer."""
    return result_of(simulate(clinic, CHECKED_PATIENTS, seed, progress=progress.get()), q90=True)


def short_stretch(clinic: Clinic, seed: int) -> pd.DataFrame:
    """Enough simulated visits to draw every station at work, even behind a full window."""
    patients = _BATCHES_LOGGED * clinic.batch_size * clinic.servers + 2 * clinic.window
    return visit_log(clinic, min(patients, _MOST_LOGGED), seed)


@cache
def paper_table(number: int) -> pd.DataFrame:
    """One of the paper's tables, as printed and as recomputed."""
    return {1: recomputed.table1, 2: recomputed.table2, 3: recomputed.table3}[number]()


@cache
def paper_agreement() -> dict[str, tuple[float, float]]:
    """The example's queue, best rates and lowest cost, by the paper's algorithms and then by this app's."""
    example = Clinic()
    last, best = newton_trace(example).iloc[-1], optimize(example)
    return {
        "mean_queue": (decomposition.mean_queue(example), solve(example).mean_queue),
        "primary_rate": (last["primary_rate"], best.clinic.primary_rate),
        "secondary_rate": (last["secondary_rate"], best.clinic.secondary_rate),
        "cost": (last["cost"], best.cost),
    }
