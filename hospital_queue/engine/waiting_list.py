"""What becomes of a waiting list."""

from dataclasses import replace

from ..model.errors import Field, Refused
from ..model.inputs import quoted
from ..model.waiting_list import WEEKS, WITHIN, Projection, WaitingList
from ..simulation.waiting_list.futures import outlook as outlook
from ..simulation.waiting_list.futures import projected


def check_list(waiting: object) -> None:
    if not isinstance(waiting, WaitingList):
        raise Refused(Field("waiting"), " must be a WaitingList; got ", quoted(waiting))


def project_list(waiting: WaitingList, weeks: int = 52, within: int | None = None) -> Projection:
    """The expected list in each of the next `weeks`, and the share of it that has waited less than `within` weeks."""
    check_list(waiting)
    return projected(waiting, WEEKS.check(weeks), replace(WITHIN, optional=True).check(within))
