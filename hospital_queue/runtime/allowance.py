"""A search's allowance of work.

Work is counted from the size of each step, and never timed, so a search ends at the same place on any machine. Its
unit is about a second of one 2 GHz core.
"""

from .progress import Progress


class Allowance:
    """Reports the share spent at every step, which also lets a page stop the search.

    The `reserve` is more work, which is kept for a last stage of the search.
    """

    def __init__(self, work: float, progress: Progress | None = None, reserve: float = 0.0) -> None:
        self._work, self._progress, self._reserve = work, progress, reserve / work
        self.share_spent = 0.0
        self._limit = 1.0
        self.a_step_stopped_early = False  # on a limit of its own

    def spend(self, work: float) -> None:
        self.share_spent += float(work) / self._work
        if self._progress:
            self._progress(min(self.share_spent / (1 + self._reserve), 1.0))

    def draw_on_reserve(self) -> None:
        self.a_step_stopped_early |= self.used_up
        self._limit = self.share_spent + self._reserve

    @property
    def used_up(self) -> bool:
        return self.share_spent >= self._limit

    @property
    def cut_short(self) -> bool:
        """Whether more work might have found a better answer."""
        return self.used_up or self.a_step_stopped_early
