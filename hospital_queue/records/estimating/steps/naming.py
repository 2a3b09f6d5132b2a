"""Which step a column or an event belongs to, and whether it is that step's start or end."""

import re
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from ...reading.vocabulary import besides, concepts, meaning_of, words


class Stage(IntEnum):
    """A step that has only one stamp has it as a `MILESTONE`."""

    JOIN, START, END, QUIT, MILESTONE, OTHER = range(6)


_LIFECYCLE = {"joins": Stage.JOIN, "begins": Stage.START, "completes": Stage.END, "quits": Stage.QUIT}


def stage_of(cell: str) -> Stage:
    """From a column that says only that."""
    return _LIFECYCLE.get(meaning_of(cell, *_LIFECYCLE) or "", Stage.OTHER)


def _parted(name: str) -> str:
    """“regstart” is “reg start”."""
    return re.sub(r"(?<=[a-z]{3})(start|end)(?=(time)?$)", r" \1 ", name)


def stem(name: str) -> str:
    """“Triage Start Time”, “triage_wait_begins” and “Triage out” all have “triage”."""
    return besides(_parted(name), "start", "end", "wait", "time", "date")


def step_staffed(name: str) -> str:
    """“Triage nurse” and “Triage staff ID” are of “triage”, and “Doctor ID” is of “doctor”."""
    return besides(name, "station", "staff", "id") or besides(name, "staff", "id") or besides(name, "id")


def stage_named(name: str) -> Stage:
    said, text = concepts(_parted(name)), words(name)
    if "wait" in said:
        return Stage.START if "end" in said else Stage.JOIN
    if "end" in said:
        return Stage.END
    goes_in = text.removesuffix(" time").endswith(" in") or text.startswith("time in")
    return Stage.START if "start" in said or goes_in else Stage.MILESTONE


def paired_stems(names: Sequence[str]) -> list[str]:
    """Those that have both a start and an end."""
    starts, ends = ([stem(name) for name in names if stage_named(name) is stage] for stage in (Stage.START, Stage.END))
    return [one for one in dict.fromkeys(starts) if one in ends]


class StepColumns(NamedTuple):
    name: str
    start: str
    end: str | None
    staff: str | None


def _as_a_name(its_stem: str, heading: str) -> str:
    """“Check-in start” is of “check-in”, but “Triage in” is of “triage”."""
    return f"{its_stem}-in" if words(heading).startswith(f"{its_stem} in start") else its_stem


def in_columns(starts: Sequence[str], ends: Sequence[str], staff: Sequence[str]) -> list[StepColumns]:
    """Each start with the end and the staff that are named like it. An end that is left over is the last start's."""
    stems = [stem(name) for name in starts]
    end_of = {stem(name): name for name in ends}
    unended, left_over = [one for one in stems if one not in end_of], [name for name in ends if stem(name) not in stems]
    end_of |= dict(zip(unended[-1:], left_over[:1], strict=False))
    staff_of = {step_staffed(name): name for name in staff}
    return [
        StepColumns(
            _as_a_name(one, start) if re.search("[a-z]", one) and stems.count(one) == 1 else start,
            start,
            end_of.get(one),
            staff_of.get(one),
        )
        for one, start in zip(stems, starts, strict=True)
    ]
