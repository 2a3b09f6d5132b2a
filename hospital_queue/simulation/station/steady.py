"""Long-run performance by simulation: for a number of patients, or to a precision."""

import numpy as np

from ...model.clinic import Clinic
from ...model.inputs import Input
from ...runtime.progress import Progress
from ..arrivals import Arrivals, arrivals_for
from .estimate import Estimate, estimate_from
from .refining import refine
from .running import INDEPENDENT_SECTION, SETTLED_RUN, relaxation, warmed_up
from .tally import Tally

PATIENTS = Input("Patients", "count", "Arrivals to simulate.", name="patients", low=100, high=50_000_000, optional=True)
SEED = Input("Seed", "count", "The same seed gives the same run.", name="seed", low=0, high=2**63 - 1)
PRECISION = Input("Precision", "number", "", name="precision", low=1e-4, high=1, optional=True)
USUAL_PATIENTS, USUAL_CAP = 200_000, 20_000_000
SECONDS_PER_PATIENT = 5e-7  # on one 2 GHz core, rounded up

_SECTIONS, _FEWEST_SECTIONS = 24, 8  # the fewer are for a run too short to make the many independent


def simulate(
    clinic: Clinic, patients: int | None = None, seed: int = 1, *, precision: float | None = None,
    progress: Progress | None = None,
) -> Estimate:  # fmt: skip
    """Estimate the long-run measures from 200,000 arrivals, or from `patients`, after a warm-up. Takes any clinic.

    With `precision`, it runs until the 95% interval of `mean_wait` is within that share of it. `patients` is then
    a cap, of 20 million unless it is given.
    """
    patients, seed, precision = PATIENTS.check(patients), SEED.check(seed), PRECISION.check(precision)
    if precision is None:
        return simulate_with(clinic, arrivals_for(clinic), patients or USUAL_PATIENTS, seed, progress)
    return refine(clinic, arrivals_for(clinic), precision, patients or USUAL_CAP, seed, progress)


def simulate_with(
    clinic: Clinic, arrivals: Arrivals, patients: int, seed: int, progress: Progress | None = None
) -> Estimate:
    """A run of a fixed length, with any source of arrivals."""
    running, streams = warmed_up(clinic, arrivals, np.random.SeedSequence(seed), patients)
    forgets_in = relaxation(clinic)
    sections = _SECTIONS if patients > _SECTIONS * INDEPENDENT_SECTION * forgets_in else _FEWEST_SECTIONS
    tally = Tally(patients, sections, clinic)
    for chunk in running.chunks(streams, patients):
        tally.add(chunk)
        if progress:
            progress(min((chunk.arrived_before + len(chunk.new.arrival)) / patients, 1))
    long_enough = patients > SETTLED_RUN * forgets_in
    return estimate_from(clinic, tally.sections(), tally.found, patients, long_enough, controlled=False)
