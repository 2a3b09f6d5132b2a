"""The exact diary. With punctual patients, the clinic only empties between bookings, and jumps at each."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ...model.clinic import Array, Clinic
from ...model.diary import ROUNDING, Diary, DiaryResult, booking_table
from ...model.errors import TooLarge
from ...runtime import memory
from ..state_space import PATIENT
from .diary_chain import OVERFLOWED, DiaryChain
from .diary_steps import Stations, Step, booking
from .evolution import Evolution, Shift

_FIRST_DEPTH, _DEEPER = 24, 2  # places followed at first, and their growth
_UNSEEN = 1e-12  # patients; a queue that fewer would join need not be followed
_MOST_KEPT = 4e7  # probabilities held by the forward pass: 320 MB
_PASSES = 3  # forwards, backwards, and the shorter attempts before them


@contextmanager
def deep_enough(clinic: Clinic, diary: Diary, seconds: float) -> Iterator[tuple[DiaryChain, list[Array]]]:
    """The shortest queue that is as good as an endless one, and what each booking finds. Raises TooLarge."""
    if not diary.punctual or clinic.patience is not None:
        raise TooLarge("only punctual patients who never give up have an exact diary")
    times, count = np.array(diary.times), len(diary.times)
    depth = _FIRST_DEPTH + 2 * clinic.batch_size + int(np.unique(times, return_counts=True)[1].max())
    while True:
        chain = DiaryChain(clinic, count, 1 - diary.no_show, min(depth, count))
        if _PASSES * chain.seconds(count, times[-1]) > seconds or chain.size * count > _MOST_KEPT:
            raise TooLarge("the exact diary would take too long")
        with memory.reserved(np.dtype(float).itemsize * chain.size * count):
            found = list(chain.before_each(times))
            if depth >= count or (chain.booking.forward @ found[-1])[OVERFLOWED, 0] < _UNSEEN:
                yield chain, found
                return
        depth *= _DEEPER


class _Patient:
    """One waiting patient's view. Its vectors have one total: the wait so far."""

    def __init__(self, chain: DiaryChain, times: Array) -> None:
        self._times, self._view = times, Evolution(chain.rules, PATIENT, fewest_servers=0)
        view, waiting = self._view, np.ones((self._view.size, 1))
        self._needs_others = chain.rules.min_batch > 1
        self._open = Stations(view, Shift(chain.servers), waiting)
        self._closing = Stations(view, Shift(chain.servers, closing=True), waiting)
        states = view.states()
        has_room = states.behind + 1 < view.space.length[states.busy, states.ahead // view.space.stride]
        self._booking = Step(booking(np.arange(view.size) + has_room, view.size + 1, chain.attends))
        ahead = np.minimum(chain.states.behind, chain.rules.window - 1)
        self._place, self._servers = view.space.locate(chain.rules, ahead, chain.states.mix), chain.servers

    def _as_newcomer(self, prospect: Array, found: Array) -> float:
        return float(found[: len(self._place), 0] @ prospect[self._place, 0])

    def waits(self, found: list[Array]) -> Array:
        """Each booking's expected wait. Later bookings matter only if they help to fill the patient's batch."""
        to_come = self._view.cost_until_empty(np.ones(self._view.size + 1), self._servers)
        prospect = self._closing.start.backward @ np.append(to_come[:-1], 1)[:, None]
        waits = np.empty(len(found))
        for k in reversed(range(len(found))):
            waits[k] = self._as_newcomer(prospect, found[k])
            if k and self._needs_others:
                prospect = self._before(k, prospect)
        return waits

    def _before(self, k: int, prospect: Array) -> Array:
        """From just after booking k back to just after the one before."""
        return self._open.backward(self._booking.backward @ prospect, self._times[k] - self._times[k - 1])

    def in_time(self, found: list[Array], within: float) -> Array:
        """Each booking's chance of waiting at most this long."""
        last = len(found) - 1
        late, still_waiting = np.empty(len(found)), self._still_waiting(last, within)
        for k in reversed(range(len(found))):
            if k < last and self._needs_others:
                together = self._times[k] == self._times[k + 1]
                still_waiting = self._before(k + 1, still_waiting) if together else self._still_waiting(k, within)
            late[k] = self._as_newcomer(still_waiting, found[k])
        return 1 - late

    def _still_waiting(self, k: int, within: float) -> Array:
        """From each state just after booking k."""
        deadline = self._times[k] + within
        reached = int(np.searchsorted(self._times, deadline * (1 + ROUNDING), "right")) - 1
        stations = self._closing if reached == len(self._times) - 1 else self._open
        everybody = np.append(np.ones(self._view.size), 0)[:, None]
        prospect = stations.start.backward @ stations.backward(everybody, deadline - self._times[reached])
        for later in range(reached, k, -1):
            prospect = self._before(later, prospect)
        return prospect


def exact_diary(clinic: Clinic, diary: Diary, wait_within: float | None, seconds: float) -> DiaryResult:
    """Raises TooLarge if the diary has no exact answer within about this many seconds."""
    with deep_enough(clinic, diary, seconds) as (chain, found):
        last_booking, longest = diary.times[-1], diary.closes + (wait_within or 0)
        spans = len(diary.times) if clinic.min_batch > 1 and wait_within else 0  # each target time is followed apart
        if chain.seconds(1, longest) + chain.seconds(spans, spans * min(wait_within or 0, last_booking)) > seconds:
            raise TooLarge("the exact diary would take too long")
        return _result(chain, found, diary, wait_within)


def _result(chain: DiaryChain, found: list[Array], diary: Diary, wait_within: float | None) -> DiaryResult:
    times, last = np.array(diary.times), chain.booking.forward @ found[-1]
    at_closing = chain.closing.forward(last, diary.closes - times[-1])[:, 0]
    finish, work = float(times[-1] + last[:, 0] @ chain.time_to_empty), float(last[:, 0] @ chain.work_in_all)
    patient = _Patient(chain, times)
    table = booking_table(
        diary, patient.waits(found), None if wait_within is None else patient.in_time(found, wait_within)
    )
    return DiaryResult(
        exact=True,
        mean_wait=float(table["mean_wait"].mean()),
        p_within=None if wait_within is None else float(table["p_within"].mean()),
        finish=finish,
        overtime=float(at_closing @ chain.time_to_empty),
        p_overtime=min(float(at_closing @ chain.occupied), 1.0),
        idle=max(chain.servers * finish - work, 0.0),
        utilization=min(work / (chain.servers * finish), 1.0),
        patients=table,
    )
