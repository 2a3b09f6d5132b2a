"""How a simulated result is owned up to."""

from ...model.results import Result
from .amounts import grows_without_end, percent, sentence

_FINEST = 0.001  # no more precision than this is claimed

ESTIMATE = "Estimated by simulation, because there is no quick exact answer."
CUT_SHORT = "The search stopped at its limit, so a slightly better answer may exist."
UNSETTLED = "The queue changes too slowly for the simulation to settle, so the intervals may be too narrow."


def estimate_note(result: Result) -> str:
    """That a result was simulated, and how closely its average wait is known; empty for an exact one."""
    if result.exact:
        return ""
    wait, width = result["mean_wait"], result.half_width["mean_wait"]
    endless = grows_without_end(result)
    reached = (
        f"The average wait is known to ±{percent(max(width / wait, _FINEST), 2)}; "
        if wait and width and not endless
        else ""
    )
    return f"{ESTIMATE} {sentence(reached + '± gives a 95% interval')}" + (
        "" if result.settled or endless else f" {UNSETTLED}"
    )
