"""Simulated visits as a table, a row for each tested patient."""

import numpy as np
import pandas as pd

from ..model.clinic import Clinic
from .arrivals import arrivals_for
from .event_loop import TESTED, Visits
from .patients import Patients, Streams
from .running import RunningClinic, relaxation
from .steady import WARM_UP_RELAXATIONS

_LONGEST_WARM_UP = 100_000  # arrivals; a picture need not wait for more


def visit_log(clinic: Clinic, patients: int, seed: int = 1) -> pd.DataFrame:
    """A short stretch of the running clinic."""
    warming, measuring = map(Streams, np.random.SeedSequence(seed).spawn(2))
    running = RunningClinic(clinic, arrivals_for(clinic))
    running.skip(warming, int(min(WARM_UP_RELAXATIONS * relaxation(clinic), _LONGEST_WARM_UP)))
    chunk = next(running.chunks(measuring, patients))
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
