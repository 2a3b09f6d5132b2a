"""A template to fill in, and a made-up log from the simulator."""

import numpy as np
import pandas as pd

from ..model.clinic import Clinic
from ..model.simulation import tested_visits
from ..model.visits import Streams, follow
from .roles import MOMENTS

TEMPLATE = ",".join([*MOMENTS, "batch", "station", "result"]) + "\n"
EXAMPLE = Clinic(
    arrival_rate=18,
    primary_rate=5,
    secondary_rate=4,
    primary_cv=0.5,
    batch_size=4,
    window=40,
    servers=3,
    prevalence=0.08,
)


def synthetic_log(clinic: Clinic = EXAMPLE, days: int = 20, open_hours: float = 10, seed: int = 1) -> pd.DataFrame:
    """Weekdays from 08:00, in the template's columns. The clinic's rates are per hour."""
    streams = Streams(np.random.SeedSequence(seed))
    sizes = streams.arrivals.poisson(clinic.arrival_rate * open_hours, days)
    day = np.arange(days).repeat(sizes)
    people = streams.patients(clinic, (np.sort(day + streams.arrivals.random(len(day))) - day) * open_hours)
    shifts = np.array([[0, clinic.servers], [open_hours, clinic.servers]], float)
    visits = tested_visits(
        people, follow(clinic, people, np.append(0, sizes.cumsum()), 0, np.full(clinic.servers, np.inf), shifts)
    )
    opening = pd.bdate_range("2025-03-03 08:00", periods=days, normalize=False)[day[visits.index]]
    second = visits[["primary_end", "end"]].where(visits["retested"])
    hours = (visits["arrival"], visits["start"], visits["primary_end"], second["primary_end"], second["end"])
    log = pd.DataFrame(
        {
            role: opening + pd.to_timedelta((column.to_numpy() * 3600).round(), "s")
            for role, column in zip(MOMENTS, hours, strict=True)
        }
    )
    log.insert(0, "patient", [f"synthetic-{number + 1}" for number in visits.index])
    log = log.assign(batch=pd.factorize(visits["batch"])[0] + 1, station=visits["station"].to_numpy())
    return log if clinic.prevalence is None else log.assign(result=np.where(visits["infected"], "positive", "negative"))
