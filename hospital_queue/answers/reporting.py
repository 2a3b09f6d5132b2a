"""Where slow answers report their progress. It is no argument of theirs, so that it stays out of the cache keys."""

from contextvars import ContextVar

from ..engine.budget import Budget
from ..runtime.progress import Progress

progress: ContextVar[Progress | None] = ContextVar("progress", default=None)


def reporting(budget: Budget) -> Budget:
    """The budget, reporting to this thread's listener."""
    return budget.reporting_to(progress.get())
