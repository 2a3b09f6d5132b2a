"""How slow work reports on itself."""

from collections.abc import Callable
from contextvars import ContextVar

Progress = Callable[[float], object]
"""Called now and then with the share of the work that is done."""

progress: ContextVar[Progress | None] = ContextVar("progress", default=None)
