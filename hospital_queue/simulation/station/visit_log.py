"""Simulated visits as a table, a row for each tested patient."""

import numpy as np
import pandas as pd

from ...model.clinic import Clinic
from ..arrivals import arrivals_for
from ..patients import Patients
from .running import warmed_up
from .scene import TESTED, Visits

_AS_FOR_A_RUN_OF = 20_000  # patients; a picture need not wait for a longer warm-up than theirs


def visit_log(clinic: Clinic, patients: int, seed: int = 1) -> pd.DataFrame:
    """A short stretch of the running clinic."""
    running, streams = warmed_up(clinic, arrivals_for(clinic), np.random.SeedSequence(seed), _AS_FOR_A_RUN_OF)
    chunk = next(running.chunks(streams, patients))
    return tested_visits(chunk.patients, chunk.visits)


def tested_visits(people: Patients, visits: Visits) -> pd.DataFrame:
    """Indexed by each patient's place among all the arrivals."""
    frame = pd.DataFrame(
        {
            "arrival": people.arrival,
            "start": visits.left_queue,
            "primary_end": visits.left_queue + people.primary[visits.leader],
            "end": visits.finished,
            "retested": visits.retested,
            "infected": people.infected,
            "batch": visits.leader,
            "station": visits.station + 1,
        }
    )
    return frame[visits.fate == TESTED]
