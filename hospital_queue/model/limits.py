"""What the exact solver will take on. The estimates depend on the inputs alone, so a refusal is immediate."""

import numpy as np
from scipy.special import comb

from .clinic import Array, Points, load
from .errors import TooLarge
from .phases import shapes

MAX_SECONDS = 10.0
MAX_BYTES = 900e6
SECONDS_PER_WAIT_STATE = 6e-7


def mixes(servers: Array, phases: Array) -> Array:
    """Ways to spread this many busy stations over the phases, capped where it no longer matters."""
    return np.minimum(comb(servers + np.minimum(phases, 1e5) - 1, servers), 1e9)


def seconds(rows: Points, kinds: Array) -> Array:
    """A pessimistic time for each solve on one 2 GHz core; infinite where it would not fit in memory."""
    servers, phases = kinds[:, 0], kinds[:, 1] + kinds[:, 2]
    size = mixes(servers, phases)
    smallest, window = rows["min_batch"], rows["window"]
    idle_levels = smallest * (1 + servers / (3 * np.minimum(phases, 1e5) - 2))  # their blocks are smaller
    reach = np.maximum(smallest, np.minimum(rows["batch_size"], window))
    per_level = 6e-7 + (6e-8 * size**2 + 2.5e-10 * size**3) * np.where(reach > 50, 1.6, 1)
    # Unless patients give up, the level matrices converge: sooner the further the load is below 100%.
    demand, spread = load(rows), np.maximum(1, np.maximum(rows["primary_cv"], rows["secondary_cv"])) ** 2
    converged = 60 + reach * (3 + 45 * spread * demand / np.maximum(1 - demand, 1e-9))
    levels = np.where(np.isnan(rows["patience"]), np.minimum(window, converged), window) + idle_levels
    memory = 8 * size**2 * (window + servers * smallest + reach + 6)
    return np.where(
        memory > MAX_BYTES, np.inf, levels * per_level + (window + servers * smallest) * (2e-7 + 2e-9 * size**2)
    )


def solve_seconds(rows: Points) -> Array:
    return seconds(rows, shapes(rows))


def wait_seconds(rows: Points) -> Array:
    """At most how long one value of the waiting-time distribution takes."""
    kinds, smallest, window = shapes(rows), rows["min_batch"], rows["window"]
    patient = np.where(smallest > 1, window**2 / 2 + rows["servers"] * smallest**2 / 2, window)
    places = np.where(np.isnan(rows["patience"]), (window / rows["batch_size"] + rows["servers"]) * smallest, patient)
    return 1e-3 + SECONDS_PER_WAIT_STATE * places * mixes(kinds[:, 0], kinds[:, 1] + kinds[:, 2])


def refusal(rows: Points, kinds: Array, index: int) -> TooLarge:
    """Why one clinic cannot be solved exactly, and what to reduce."""
    tests = [("primary_cv", kinds[index, 1]), ("secondary_cv", kinds[index, 2])]
    way_out = "use simulate for an estimate"
    for name, count in tests:
        if rows[name][index] == 0 and np.isinf(count):
            return TooLarge(f"{name} is 0, and a fixed duration has no exact solution: {way_out}")
    advice = ["reduce servers or window" + (" or min_batch" if rows["min_batch"][index] > 1 else "")]
    advice += [f"bring {name} closer to 1" for name, count in tests if count > 1]
    return TooLarge(f"an exact solution would take over about 10 s or 1 GB: {', '.join(advice)}, or {way_out}")
