"""The exact solver against a peer, a dense solve and a sparse solve. Each baseline's answer is checked first."""

import contextlib
import io
import subprocess
import sys
import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from hospital_queue import Clinic, solve, sweep

from .timing import faster, race, within

LARGE = Clinic(servers=20, batch_size=10, window=2000, arrival_rate=0.85 * 200 / (1 / 0.4 + 0.4 / 0.3))


def generator(clinic: Clinic) -> tuple[np.ndarray, list[int], list[int], list[float]]:
    """The number waiting in each state, and the transposed generator with state 0's equation replaced by π0 = 1."""
    c, r = clinic.servers, clinic.secondary_share
    states = [(0, i, busy - i) for busy in range(c) for i in range(busy + 1)]
    states += [(n, i, c - i) for n in range(clinic.window + 1) for i in range(c + 1)]
    number, rows, columns, rates = {state: k for k, state in enumerate(states)}, [0], [0], [1.0]
    for (n, i, j), k in number.items():
        left, total = max(n - clinic.batch_size, 0), 0.0
        for target, rate in (
            ((0, i + 1, j) if i + j < c else (n + 1, i, j), clinic.arrival_rate * (n < clinic.window)),
            ((n, i - 1, j + 1), i * clinic.primary_rate * r),
            ((left, i, j) if n else (0, i - 1, j), i * clinic.primary_rate * (1 - r)),
            ((left, i + 1, j - 1) if n else (0, i, j - 1), j * clinic.secondary_rate),
        ):
            total += rate
            if rate and number[target]:
                rows.append(number[target]), columns.append(k), rates.append(rate)
        if k:
            rows.append(k), columns.append(k), rates.append(-total)
    return np.array([state[0] for state in states]), rows, columns, rates


def direct(clinic: Clinic, dense: bool) -> float:
    waiting, rows, columns, rates = generator(clinic)
    first = np.eye(1, len(waiting))[0]
    if dense:
        q = np.zeros((len(waiting),) * 2)
        q[rows, columns] = rates
        pi = np.linalg.solve(q, first)
    else:
        pi = spsolve(sparse.csc_array((rates, (rows, columns))), first)
    return float(waiting @ pi / pi.sum())


def line_solver() -> float:
    import line_solver as line

    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
        model = line.Network("clinic")
        source, queue, sink = (
            line.Source(model, "in"),
            line.Queue(model, "tests", line.SchedStrategy.FCFS),
            line.Sink(model, "out"),
        )
        patients = line.OpenClass(model, "patients")
        source.setArrival(patients, line.Exp(0.6))
        queue.setService(patients, line.Cox2(0.8, 0.6, 0.6))
        queue.setNumberOfServers(2)
        queue.setCapacity(16)
        model.link(line.Network.serialRouting(source, queue, sink))
        return float(np.ravel(line.SolverCTMC(model, cutoff=16).getAvgQLen())[1])


def peak_megabytes(clinic: Clinic) -> float:
    """What one solve adds to the peak memory of a fresh process."""
    script = (
        "from hospital_queue import *; import re; "
        "peak = lambda: int(re.search(r'VmHWM:\\s*(\\d+)', open('/proc/self/status').read())[1]); "
        f"solve(Clinic(servers=9)); before = peak(); solve({clinic!r}); print((peak() - before) / 1024)"
    )
    return float(subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout)


def rows() -> Iterator[str]:
    single = Clinic(primary_rate=0.8, secondary_rate=0.6, batch_size=1)
    assert np.isclose(line_solver(), solve(single).mean_in_system)
    yield faster("One solve, b = 1, against line-solver's SolverCTMC", *race(lambda: solve(single), line_solver), 150)

    rates = np.linspace(0.1, 2, 1000)
    clinics = [Clinic(arrival_rate=rate) for rate in rates]
    assert np.allclose([direct(clinic, True) for clinic in clinics], sweep(Clinic(), arrival_rate=rates)["mean_queue"])
    times = race(lambda: sweep(Clinic(), arrival_rate=rates), lambda: [direct(clinic, True) for clinic in clinics])
    yield faster("1,000-point sweep, against a dense solve for each", *times, 10)

    assert np.isclose(direct(LARGE, False), solve(LARGE).mean_queue)
    yield faster(
        "c = 20, b = 10, N = 2,000, against `spsolve`", *race(lambda: solve(LARGE), lambda: direct(LARGE, False)), 10
    )

    long, short = (replace(LARGE, window=window) for window in (10_000, 1000))
    yield within("N = 10,000 against N = 1,000: time", *race(lambda: solve(long), lambda: solve(short)), 12)
    yield within("The same: memory", peak_megabytes(long), peak_megabytes(short), 12, "{:.1f} MB".format)
