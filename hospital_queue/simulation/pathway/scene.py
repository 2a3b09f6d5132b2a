"""The arrays that the event loop works on. Steps, types and resources are known there by their numbers."""

from typing import NamedTuple

import numpy as np

from ...model.clinic import Array
from ..patients import MIXTURE

NONE = -1  # no resource, step, way or visit

UNLIMITED = 2**62

NEEDS_PLACE, NEEDS_STAFF, STARTED, GAVE_UP, TURNED_AWAY = 0, 1, 2, 3, 4
"""The stages of a visit. The first two also number a step's two queues, and the last two end the patient's stay."""

SEEN = 0
"""The fate of a patient who is neither of those two."""

IN_QUEUE, FINISH, DEADLINE, TIMER, NODES_A_VISIT = 0, 1, 2, 3, 4
"""Each visit has a node for its queue, and one for each event that may befall it.

The timer is its batch's, or else its place's turnover. A batch has no place, so no visit needs both.
"""

BACK = IN_QUEUE
"""The event at which a visit's staff are back from other work. It has the node of the queue that the visit has left."""

STEP = np.dtype([
    ("first_way", np.int64, 2), ("end_of_ways", np.int64, 2), ("pool", np.int64, 2),  # for each of its queues
    ("has_a_place", bool), ("keeps_place", bool), ("turnover", float),
    ("batch_size", np.int64), ("min_batch", np.int64), ("max_hold", float),
    ("window", np.int64), ("by_priority", bool), ("has_patience", bool), ("patience", MIXTURE),
    ("extra_share", float), ("extra", MIXTURE), ("with_patients", float),
], align=True)  # fmt: skip

MEMBER = np.dtype([("resource", np.int64), ("count", np.int64)], align=True)
"""A way is one alternative for a step's place or its staff. Its members are what it needs together."""

VISIT = np.dtype([
    ("key", np.uint64), ("joined", float), ("placed", float), ("left_queue", float), ("ended", float),
    ("freed", float),  # when its place could be used again, or passed to the patient's next visit
    ("patient", np.int32), ("step", np.int8), ("stage", np.int8), ("place", np.int8),
    ("kept_place", np.int8),  # one from the step before, in which the patient waits for this step's
    ("team", np.int16),  # the way of its staff, if this visit leads its batch
    ("batch", np.int16),  # how many it has, if this visit leads it
    ("is_first", bool),  # the patient's first visit to this step
    ("leads", bool),  # the one of its batch that holds the staff
    ("had_its_place", bool),  # when it was lost
    ("is_overdue", bool),  # it has waited for the batch's timer
], align=True)  # fmt: skip
"""One patient at one step. Visits are numbered in the order in which they join."""

AT_STEP = np.dtype([("queue", np.int64, 2), ("waiting", np.int64, 2), ("overdue", np.int64)], align=True)
AT_RESOURCE = np.dtype([("count", np.int64), ("busy", np.int64)], align=True)
STATE = np.dtype([
    ("events", np.int64), ("visits", np.int64), ("coming", np.int64), ("end", np.int64), ("present", np.int64),
    ("change", np.int64), ("cycle", np.int64), ("now", float), ("closed", bool), ("out_of_room", bool),
], align=True)  # fmt: skip


class Layout(NamedTuple):
    """A pathway, and its resources' hours."""

    steps: Array
    times: Array  # [type, step]
    routes: Array  # [type, from, to], added up along `to`
    priority: Array  # of each type
    members: Array  # of every way, one way after another
    first_member: Array  # [way], with the end of the last
    lists_place: Array  # [step, resource]
    team_steps: Array  # those whose staff are of several kinds at once
    queues: Array  # [pool, k]: a step and a stage at which patients wait for it, until NONE
    sole_resource: Array  # [pool], or NONE if it has more or fewer than one
    has_a_window: bool
    change_at: Array  # the times of day at which counts change
    counts: Array  # [change, resource]
    is_night: Array  # [change]
    cycle: float  # after which the changes repeat, or infinity


class Patients(NamedTuple):
    """Columns, for several independent runs: in order of run, and then of arrival."""

    arrival: Array
    due: Array  # waits count from here: the later of arrival and booking
    type: Array
    number: Array  # which keys their random numbers
    run_starts: Array  # with the end of the last


class Scene(NamedTuple):
    """Everything that the loop reads and writes."""

    layout: Layout
    patients: Patients
    seed: np.uint64
    closes: float
    moment: float  # times closer than this differ only by rounding
    visits: Array
    nodes: Array
    at_step: Array
    at_resource: Array
    waiting_for: Array  # [pool]: how many patients
    lacking: Array  # [step, resource]: the time that patients have waited for a team while this part of it was short
    seen_in_place: Array  # [patient]: their last visit to end in the place that they still have, or NONE
    been: Array  # [patient, step]: how often
    left: Array  # when each patient did so
    fate: Array
