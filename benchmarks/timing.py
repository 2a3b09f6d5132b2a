"""Timing two things fairly on a noisy machine."""

import statistics
import time
from collections.abc import Callable


def race(ours: Callable[[], object], baseline: Callable[[], object], rounds: int = 5) -> tuple[float, float]:
    """Median seconds of each, taking turns, after one untimed call. Quick work is repeated to fill 0.1 s."""
    times: tuple[list[float], list[float]] = ([], [])
    ours(), baseline()
    for _ in range(rounds):
        for work, taken in zip((ours, baseline), times, strict=True):
            start, calls = time.perf_counter(), 0
            while not calls or time.perf_counter() - start < 0.1:
                work()
                calls += 1
            taken.append((time.perf_counter() - start) / calls)
    return statistics.median(times[0]), statistics.median(times[1])


def _ms(seconds: float) -> str:
    return f"{seconds * 1000:,.{2 if seconds < 0.01 else 0}f} ms"


def faster(work: str, ours: float, baseline: float, target: float) -> str:
    verdict = "met" if baseline / ours >= target else "MISSED"
    return (
        f"| {work} | {_ms(ours)} | {_ms(baseline)} | {baseline / ours:,.1f}× faster | at least {target}× | {verdict} |"
    )


def within(work: str, ours: float, baseline: float, target: float, show: Callable[[float], str] = _ms) -> str:
    verdict = "met" if ours / baseline <= target else "MISSED"
    return (
        f"| {work} | {show(ours)} | {show(baseline)} | {ours / baseline:.2f}× as much | at most {target}× | {verdict} |"
    )
