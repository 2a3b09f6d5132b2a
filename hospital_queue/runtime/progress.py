"""How slow work reports on itself."""

from collections.abc import Callable

Progress = Callable[[float], object]
"""Called now and then with the share of the work that is done."""
