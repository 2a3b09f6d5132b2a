"""What a command prints for a stored scenario: its JSON keys, and its main figures."""

import io
import json
from contextlib import redirect_stdout

from hospital_queue.cli import main

_LONG_RUN = ("mean_wait", "mean_queue", "p_block", "p_leave", "utilization", "p_within", "p_turnaround")
_TOTALS = {
    "solve": _LONG_RUN,
    "simulate": ("mean_wait", "utilization"),
    "day": ("arrivals", "mean_wait", "p_within", "turned_away", "overtime"),
    "diary": ("mean_wait", "p_within", "finish", "overtime", "break_lost"),
    "pathway": ("mean_time", "mean_wait", "overtime"),
    "lab": ("mean_time", "capacity"),
    "fit": ("arrival_rate", "primary_rate", "referrals_per_week", "removals_per_week", "list_size"),
}
_COST_TOLERANCE, _RATE_TOLERANCE = 1e-6, 1e-3  # of an optimum, relative
_SIZE_TOLERANCE, _SHARE_TOLERANCE = 0.01, 0.005  # of a waiting list, which states no intervals
_WEEK_RECORDED = 52


def printed_by(command, *arguments):
    with redirect_stdout(io.StringIO()) as out:
        assert main([command, *map(str, arguments), "--json"]) == 0
    return json.loads(out.getvalue())


def keys_of(printed, path=""):
    """Every key, by its path, which has no spaces. The rows of a list share theirs."""
    if isinstance(printed, list):
        return {key for row in printed for key in keys_of(row, f"{path}[]/")}
    if not isinstance(printed, dict):
        return set()
    by_path = {path + name.replace(" ", "_"): value for name, value in printed.items()}
    return {key for own, value in by_path.items() for key in (own, *keys_of(value, f"{own}/"))}


def _totals(printed, names):
    """A simulated figure that comes with no interval is left out."""
    widths = printed.get("half_width") or dict.fromkeys(names, 0)
    found = {name: [printed[name], widths[name]] for name in names if name in widths and printed.get(name) is not None}
    for number, target in enumerate(printed.get("targets", []), 1):
        found[f"target {number}"] = [target["attained"], target["half_width"]]
    return found


def _rows(rows):
    return {
        f"mean_wait with {row['servers']}": [row["mean_wait"], row.get("mean_wait_half_width") or 0] for row in rows
    }


def _optimum(printed):
    if not (printed["exact"] and "cost" in printed):
        return {}
    tolerances = {"cost": _COST_TOLERANCE, "primary_rate": _RATE_TOLERANCE}
    return {name: [printed[name], printed[name] * tolerance / 2] for name, tolerance in tolerances.items()}


def _list(printed):
    week = printed["weeks"][_WEEK_RECORDED - 1]
    return {
        "size": [week["size"], week["size"] * _SIZE_TOLERANCE / 2],
        "p_within": [week["p_within"], _SHARE_TOLERANCE / 2],
        "slots_needed": [printed["slots_needed"], 0],
    }


def figures_of(command, printed):
    """Each is [value, half-width], and two runs agree within both half-widths. An exact figure's is 0.

    A rota and a report have none, and nor has advice: a later search may do better.
    """
    if command in _TOTALS:
        return _totals(printed, _TOTALS[command])
    if command in ("sweep", "plan"):
        return _rows(printed["rows" if command == "sweep" else "options"])
    if command == "optimize":
        return _optimum(printed)
    return _list(printed) if command == "waiting-list" else {}
