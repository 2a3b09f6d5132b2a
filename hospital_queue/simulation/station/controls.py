"""Control variates: how much busier than usual the random numbers made each stretch of a run.

Each has a true mean of 0, and is known without following anybody. A stretch that drew more work, or more bunched
arrivals, also has longer waits, and `controlled_ratio` takes that luck back out.
"""

import numpy as np

from ...model.clinic import Array, Clinic, arrives_at_random, load, points
from ..arrivals import Arrivals
from ..patients import Patients


def luck(clinic: Clinic, arrivals: Arrivals, new: Patients) -> list[Array]:
    """Columns with a value for each new patient."""
    gaps = np.diff(new.arrival, prepend=0) * clinic.arrival_rate - 1
    columns = [gaps * arrives_at_random(clinic)]  # a timetable's would be only rounding
    work = new.primary - 1 / clinic.primary_rate
    if clinic.prevalence is None:
        share = clinic.secondary_share
        work += new.secondary * (new.coin < share) - share / clinic.secondary_rate
    columns.append(work)
    places = clinic.servers * clinic.batch_size
    batch_time = load(points(clinic)).item() * places / clinic.arrival_rate
    return [*columns, arrivals.bunching(new.arrival, places, batch_time)]
