"""How the model compared with the waits in a user's file. It holds totals, and nothing from any row."""

import datetime as dt
from dataclasses import MISSING, dataclass

from ..model.errors import Field, Refused
from ..model.inputs import MAX_DURATION, Checked, check_name, described, one_of, quoted

MATCHES, DIFFERS, TOO_SHORT = "matches", "differs", "too short"
CLOSE, _A_MINUTE = 0.15, 1 / 60


def gap_matters(gap: float, wait: float) -> bool:
    """Whether a gap is both more than a small share of the wait and more than a minute. Both are in hours."""
    return abs(gap) > max(CLOSE * wait, _A_MINUTE)


# fmt: off
@dataclass(frozen=True, kw_only=True)
class DataCheck(Checked):
    """The waits are average ones, in hours: in all, or else at the `step` that differs. The dates are the file's.

    The `model` gives no wait if it cannot keep up.
    """

    verdict: str
    observed: float = described(MISSING, "Wait in the file", "duration", 0, MAX_DURATION, "")
    model: float | None = described(None, "Wait in the model", "duration", 0, MAX_DURATION, "")
    step: str | None = None
    since: str | None = None
    until: str | None = None
    of: str | None = None  # the fingerprint of the service that was checked
    # fmt: on

    def __post_init__(self) -> None:
        super().__post_init__()
        one_of("verdict", self.verdict, (MATCHES, DIFFERS, TOO_SHORT))
        for name in ("step", "of"):
            if getattr(self, name) is not None:
                check_name(getattr(self, name), name)
        for name in ("since", "until"):
            _date_in(name, getattr(self, name))

    @property
    def dates(self) -> tuple[dt.date, dt.date] | None:
        since, until = _date_in("since", self.since), _date_in("until", self.until)
        return (since, until) if since and until else None

    @property
    def fits(self) -> bool | None:
        return {MATCHES: True, DIFFERS: False}.get(self.verdict)


def _date_in(name: str, text: str | None) -> dt.date | None:
    try:
        return None if text is None else dt.date.fromisoformat(text)
    except (TypeError, ValueError):
        raise Refused(Field(name), " must be a date, such as 2026-03-31; got ", quoted(text)) from None
