"""Compile every inner loop ahead of its first use."""

import subprocess
import sys
import threading

import numpy as np
import pandas as pd

from ..exact.steady.solver import solve
from ..model.clinic import Clinic
from ..model.diary import Diary
from ..model.pathway.definition import Pathway, Step
from ..model.pathway.demand import Demand
from ..model.waiting_list import WaitingList
from ..runtime import code_cache, compiled
from ..simulation.station.steady import simulate
from .budget import PATHWAY_GLANCE
from .day import solve_day
from .diary import solve_diary
from .pathway import assess, solve_pathway
from .waiting_list import project_list


def warm_up() -> None:
    """Run a small job of each kind, with machine code."""
    with compiled.machine_code_only():
        solve(Clinic()).wait_cdf(1)
        solve(Clinic(group_size=2)).wait_cdf(1)
        simulate(Clinic(), 1000)
        solve_diary(Clinic(), Diary(times=[0, 1], closes=2))
        solve_day(Clinic(), pd.DataFrame({"length": [1], "arrival_rate": 1, "servers": 1}), wait_within=0.5)
        one_step = Pathway(steps=[Step(name="step", mean_time=1)])
        solve_pathway(one_step, diary=Diary(times=[0], closes=1))
        a_day = Demand(lengths=np.ones(1), rates=np.ones(1), timeline_gaps=1)
        assess(one_step, a_day, (), PATHWAY_GLANCE)
        project_list(WaitingList(referrals=100, slots=100), weeks=1)


def warm_up_in_background() -> None:
    """On a first start, compile in another process. Until it is done, small clinics run as plain Python."""
    if code_cache.folder() is None or compiled.everything_is_compiled():
        return

    def wait() -> None:
        try:
            subprocess.run([sys.executable, "-m", __name__], cwd=code_cache.PACKAGE.parent, check=False)
        finally:
            compiled.compiling_elsewhere.clear()

    compiled.compiling_elsewhere.set()
    threading.Thread(target=wait, daemon=True).start()


if __name__ == "__main__":
    warm_up()
