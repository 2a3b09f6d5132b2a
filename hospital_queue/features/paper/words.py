"""How far the checks agree, and a fair account of the paper's printed results."""

from ...model.results import Result

_ROUNDING = 1e-9


def agreement(now: Result, run: Result) -> dict[str, bool]:
    """Whether each simulated measure's interval reaches the other result."""
    names: tuple[str, ...] = (
        "mean_wait",
        "wait_q90",
        "mean_queue",
        "p_lost",
        "p_wait",
        "utilization",
        "mean_time_in_system",
        "mean_batch",
        "tests_per_patient",
        "finish",
        "overtime",
        "p_overtime",
    )
    names = tuple(name for name in names if name in run)
    reach = {name: run.half_width[name] + now.half_width.get(name, 0) for name in names}
    return {name: abs(now[name] - run[name]) <= reach[name] + _ROUNDING * now[name] for name in names}


def agreement_sentence(now: Result, run: Result) -> str:
    """On how many measures a simulation agrees with the clinic's result."""
    agreed = agreement(now, run)
    subject = (
        "The simulation agrees with the exact answer"
        if now.exact
        else "This clinic has no quick exact answer. Two simulations agree"
    )
    return f"{subject} on {sum(agreed.values())} of {len(agreed)} measures."


ACCOUNT = (
    "Solving its balance equations directly, by its own matrix method, and by simulation all give the values marked "
    "“correct” here. The printed ones differ most for small batches, and the gap has almost gone by a batch size of 9. "
    "We have not found the slip behind it. The paper's broad conclusions stand: faster tests and larger batches "
    "shorten the queue."
)
TABLE_NOTES = {
    1: "Measures as each test rate changes. The printed table also disagrees with itself: at μ2 = 0.1 its Lq and "
    "Pblock imply Wq = 11.55, not 10.32.",
    2: "Newton's method on the cost f, from the example's rates. Each row is one step.",
    3: "The cheapest rates for each batch size b and secondary test share r. The paper drops two rows at b = 1 for "
    "breaking μ1 > μ2; solved correctly, both satisfy it.",
}
MENDED = (
    "The paper's equations (27) multiply two matrices in the wrong order, which is mended here; that slip alone does "
    "not give the printed figures. Its formula for Ls adds up batch sizes without weighting them, so this app counts "
    "the patients present instead."
)

CITATION = (
    "A. A. George and P. Vijaya Laxmi, “Performance Characterization of Two-Server Batch Service Queue with "
    "Second Optional Service”"
)
