"""The fewest staff and places with which a diary meets its targets."""

from bisect import bisect_left
from collections.abc import Callable, Iterable

from ...model.clinic import MAX_SERVERS
from ...model.targets import limits_a_wait, missed
from ...scenario import OneStep
from .values import DiaryOption

Judge = Callable[[OneStep], DiaryOption]
_STRIDE = 4  # a count grows by one, or by one part in this many


def _shortfall(option: DiaryOption, excused: set[str]) -> float:
    limits = missed(option.targets, option.result)
    return sum(float(limit.excess(option.result)) for limit in limits if limit.name not in excused)


def _with_enough(now: DiaryOption, judge: Judge, ample: dict[str, int], excused: set[str]) -> DiaryOption:
    """Adds whichever helps most, again and again. Of two that help alike, it adds the one that there are fewer of."""
    while _shortfall(now, excused):
        counts = now.scenario.counts
        fewest_first = sorted((name for name in ample if counts[name] < ample[name]), key=counts.__getitem__)
        more = [{name: min(counts[name] + max(counts[name] // _STRIDE, 1), ample[name])} for name in fewest_first]
        now = min((judge(now.scenario.with_counts(one)) for one in more), key=lambda one: _shortfall(one, excused))
    return now


def _fewest(now: DiaryOption, judge: Judge, name: str, least: int, excused: set[str]) -> DiaryOption:
    def with_count(count: int) -> DiaryOption:
        return judge(now.scenario.with_counts({name: count}))

    def is_enough(count: int) -> bool:
        return not _shortfall(with_count(count), excused)

    fewer = now.scenario.counts[name] - 1
    if fewer < least or not is_enough(fewer):
        return now
    return with_count(least + bisect_left(range(least, fewer), True, key=is_enough))


def _trimmed(now: DiaryOption, judge: Judge, least: dict[str, int], excused: set[str]) -> DiaryOption:
    """Until none can be spared, so that asking again changes nothing."""
    before = None
    while before is not now:
        before = now
        for name, count in least.items():
            now = _fewest(now, judge, name, count, excused)
    return now


def _ample(today: DiaryOption, counts: dict[str, int]) -> dict[str, int]:
    return {name: max(min(count + today.result["bookings"], MAX_SERVERS), count) for name, count in counts.items()}


def enough_staff(today: DiaryOption, judge: Judge, names: Iterable[str]) -> DiaryOption:
    """A target that no numbers can meet is excused. A count falls only if all are met, and one is on the wait."""
    counts = {name: today.scenario.counts[name] for name in names}
    ample = _ample(today, counts)
    excused = judge(today.scenario.with_counts(ample)).misses if today.misses else set()
    least = dict.fromkeys(counts, 1) if limits_a_wait(today.targets) and not excused else counts
    return _trimmed(_with_enough(today, judge, ample, excused), judge, least, excused)


def fewest_added(today: DiaryOption, quickly: Judge, thoroughly: Judge) -> DiaryOption | None:
    """Add by one judge, and take back by the other. Return None if no numbers meet every target."""
    counts = today.scenario.counts
    ample = _ample(today, counts)
    if quickly(today.scenario.with_counts(ample)).misses:
        return None
    return _trimmed(_with_enough(today, quickly, ample, set()), thoroughly, counts, set())


def added(today: DiaryOption, other: DiaryOption) -> int:
    """How many more staff and places the other has, of the kinds that it has more of."""
    return sum(max(count - today.scenario.counts[name], 0) for name, count in other.scenario.counts.items())


def one_more_and_fewer(scenario: OneStep) -> Iterable[OneStep]:
    for name, count in scenario.counts.items():
        yield from (
            scenario.with_counts({name: other}) for other in (count - 1, count + 1) if 1 <= other <= MAX_SERVERS
        )
