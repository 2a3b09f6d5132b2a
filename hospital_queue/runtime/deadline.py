"""A search's allowance of time."""

import time

from .progress import Progress


class Deadline:
    """Reports the share spent whenever it is asked, which also lets a page stop the search."""

    def __init__(self, seconds: float, progress: Progress | None = None) -> None:
        self.seconds, self._progress, self._began = seconds, progress, time.monotonic()

    def spent(self) -> float:
        share = (time.monotonic() - self._began) / self.seconds
        if self._progress:
            self._progress(min(share, 1.0))
        return share

    @property
    def passed(self) -> bool:
        return self.spent() > 1
