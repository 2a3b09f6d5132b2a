"""Compile every inner loop ahead of its first use: `python -m hospital_queue.model.warm_up`."""

import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

import pandas as pd

from .clinic import Clinic
from .compiled import compiling_elsewhere
from .day import solve_day
from .levels import steady_states
from .simulation import simulate
from .steady import solve


def warm_up() -> None:
    solve(Clinic()).wait_cdf(1)
    simulate(Clinic(), 1000)
    solve_day(Clinic(), pd.DataFrame({"length": [1], "arrival_rate": 1, "servers": 1}), wait_within=0.5)


def warm_up_in_background() -> None:
    """On a first start, compile in another process. Until it is done, small clinics run as plain Python."""
    solver: Any = steady_states
    folder = solver.stats.cache_path
    if folder is None or any(
        Path(folder).glob(f"levels.steady_states*py{sys.version_info[0]}{sys.version_info[1]}*.nbi")
    ):
        return

    def wait() -> None:
        try:
            subprocess.run([sys.executable, "-m", __name__], cwd=Path(__file__).parents[2], check=False)
        finally:
            compiling_elsewhere.clear()

    compiling_elsewhere.set()
    threading.Thread(target=wait, daemon=True).start()


if __name__ == "__main__":
    warm_up()
