"""The first command after an install, against the same command once everything has been compiled."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial

from .timing import race, within


def command(name: str, **variables: str) -> None:
    subprocess.run(
        [sys.executable, "-m", "hospital_queue", name], env=os.environ | variables, check=True, capture_output=True
    )


def first(name: str) -> None:
    with tempfile.TemporaryDirectory() as empty:
        command(name, NUMBA_CACHE_DIR=empty)


def rows() -> Iterator[str]:
    for name in ("solve", "day"):
        times = race(partial(first, name), partial(command, name), 3)
        yield within(f"The first `hospital-queue {name}`, against a later one", *times, 2)
