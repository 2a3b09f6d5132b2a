"""How a simulated result is owned up to."""

from ...model.results import Result
from .amounts import grows_without_end, percent, sentence

_FINEST = 0.001  # no more precision than this is claimed

ESTIMATE = "Estimated by simulation, because there is no quick exact answer."
CUT_SHORT = "The search stopped at its limit, so a better answer may exist."
UNSETTLED = "The queue builds too slowly for the simulation to settle, so the true waits may be much longer."


def estimate_note(result: Result) -> str:
    """That a result was simulated, and how closely its average wait is known; empty for an exact one."""
    if result.exact:
        return ""
    wait, width, endless = result["mean_wait"], result.half_width["mean_wait"], grows_without_end(result)
    if not (result.settled or endless):
        return f"{ESTIMATE} {UNSETTLED}"
    is_known = wait and width and not endless
    reached = f"The average wait is known to ±{percent(max(width / wait, _FINEST), 2)}; " if is_known else ""
    return f"{ESTIMATE} {sentence(reached + '± gives a 95% interval')}"
