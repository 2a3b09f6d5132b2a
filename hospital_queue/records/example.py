"""A template to fill in, and a made-up log from the simulator."""

import numpy as np
import pandas as pd

from ..model.clinic import Clinic
from ..model.periods import Periods
from ..simulation.arrivals import arrivals_for
from ..simulation.patients import Streams
from ..simulation.station.event_loop import follow
from ..simulation.station.scene import Floor, Shifts
from ..simulation.station.visit_log import tested_visits
from .reading.roles import MOMENTS

TEMPLATES = {
    "visits": """\
arrival,primary_start,primary_end,secondary_start,secondary_end,batch,station,result
2026-03-02 08:01,2026-03-02 08:01,2026-03-02 08:13,,,,room 1,
2026-03-02 08:04,2026-03-02 08:04,2026-03-02 08:19,2026-03-02 08:19,2026-03-02 08:27,,room 2,
2026-03-02 08:09,2026-03-02 08:13,2026-03-02 08:22,,,,room 1,
2026-03-02 08:16,2026-03-02 08:22,2026-03-02 08:36,,,,room 1,
2026-03-02 08:31,2026-03-02 08:31,2026-03-02 08:41,,,,room 2,
""",
    "steps": """\
patient,type,step,arrival,start,end,resource
A1,routine,triage,2026-03-02 08:01,2026-03-02 08:01,2026-03-02 08:06,nurse 1
A1,routine,consultation,2026-03-02 08:06,2026-03-02 08:07,2026-03-02 08:25,doctor 1
A2,urgent,triage,2026-03-02 08:04,2026-03-02 08:06,2026-03-02 08:10,nurse 1
A2,urgent,consultation,2026-03-02 08:10,2026-03-02 08:25,2026-03-02 08:47,doctor 1
A3,routine,triage,2026-03-02 08:20,2026-03-02 08:20,2026-03-02 08:26,nurse 1
A3,routine,consultation,2026-03-02 08:26,2026-03-02 08:47,2026-03-02 08:59,doctor 1
""",
    "stays": """\
admitted,discharged
2026-03-02,2026-03-06
2026-03-02,2026-03-13
2026-03-04,2026-03-05
2026-03-15,
""",
    "referrals": """\
referral_date,seen_date,removed_date,specialty
2026-01-05,2026-02-16,,Skin
2026-01-12,,2026-02-02,Skin
2026-01-20,2026-03-09,,Skin
2026-01-29,2026-03-02,,Skin
2026-03-03,,,Skin
""",
    "months": """\
month,referrals,treated,waiting
2026-01,412,380,2105
2026-02,388,371,2122
2026-03,430,395,2157
""",
}
"""By what each row is. The rows are made up, to be typed over."""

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
    periods = Periods(
        np.array([open_hours], float), np.array([clinic.arrival_rate]), np.array([clinic.servers]), steps=1
    )
    day, arrival = arrivals_for(clinic).days(streams.arrivals, periods, days, backlog=0)
    people, runs = streams.patients(clinic, arrival), np.searchsorted(day, np.arange(days + 1))
    shifts = Shifts(periods.edges, periods.servers.repeat(2), closes=True)
    visits = tested_visits(people, follow(clinic, people, runs, 0, Floor.empty(clinic, clinic.servers), shifts))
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
