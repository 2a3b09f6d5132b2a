"""Today's waiting list by bands of weeks, as text that was typed or pasted."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from ..model.errors import Refused
from ..model.inputs import quoted
from ..model.waiting_list import IN_A_BAND, MOST_BANDS, Band
from ..records.reading.spans import Span, as_bands, span_of, unit_in

_COUNT = r"[1-9]\d{0,2}(?:[,'\u00a0\u202f]\d{3})+|\d+(?:\.\d\d?)?"
_ROW = re.compile(rf"(?P<label>.*?[\s,;:=])\s*(?P<count>{_COUNT})(?:\s*(?:patients?|people))?")
_TOTAL = re.compile(r"(grand )?total|all\b")
_PERCENTAGE = re.compile(r"[ ,;]+\(?\d+(\.\d+)? ?%\)?$")
_HEADING_OF_BANDS = re.compile(r"(?:(?:time|wait\w*|band|in)\W+)*(?P<unit>days|weeks|months|years)\b")
_WITHIN = re.compile(r"\b(?:within|in under) ?(\d+)|(?<![-–\d])(\d+)(?= ?[a-z]* or (?:less|under))")
_OR_LESS = re.compile(r" or (?:less|under)")
_LONGEST_LINE, _LONGEST_TEXT = 200, 30_000
_EXAMPLE = "such as “0-6 weeks: 900”"


def bands_text(bands: Sequence[Band]) -> str:
    """Any weeks between two bands get a line too."""
    gaps = [Band(a.end, b.start, 0) for a, b in pairwise([Band(0, 0, 0), *bands]) if a.end < b.start]
    return "\n".join(f"{start} to under {end} weeks: {count:.0f}" for start, end, count in sorted([*bands, *gaps]))


def _count(text: str) -> float:
    return IN_A_BAND.parse(re.sub(r"[^\d.]", "", text))


def _lines(text: str) -> list[str]:
    """Two rows of a spreadsheet, with the bands above the counts, are turned on their side. Percentages go."""
    lines = text[:_LONGEST_TEXT].replace("\ufeff", "").replace('"', "").lower().splitlines()
    cells = [line.split("\t") for line in lines if line.strip()]
    if len(cells) == 2 and len(cells[0]) == len(cells[1]) > 2:
        cells = [list(pair) for pair in zip(*cells, strict=True)]
    lines = [" ".join(row).strip() for row in cells]
    if len(text) > _LONGEST_TEXT or len(lines) > MOST_BANDS + 2 or max(map(len, lines), default=0) > _LONGEST_LINE:
        raise Refused(f"give at most {MOST_BANDS} short lines, {_EXAMPLE}")
    return [_PERCENTAGE.sub("", line) for line in lines]


def _label_and_count(line: str) -> tuple[str, float]:
    if not (match := _ROW.fullmatch(line)):
        raise Refused(f"{quoted(line)} needs a band and then a number of patients, {_EXAMPLE}")
    return match["label"].strip(), _count(match["count"])


def _spans(labels: Sequence[str], heading: str) -> list[Span]:
    """One with no unit has that of the one before it, or else the heading's, or else the first that is given."""
    named = _HEADING_OF_BANDS.match(heading)
    unit, spans = unit_in(named["unit"]) if named else next(filter(None, map(unit_in, labels)), None), []
    for label in labels:
        if not (span := span_of(_OR_LESS.sub("", _WITHIN.sub(r"up to \1\2", label)))):
            raise Refused(f"{quoted(label)} is not a band: give one band and one number on each line, {_EXAMPLE}")
        unit = span.unit or unit
        spans.append(span._replace(unit=unit))
    return spans


def _refuse_gaps(bands: Sequence[Band], spans: Sequence[Span]) -> None:
    """A count for each week may leave out the empty ones. Any other gap is more likely a misreading."""
    if bands and all(span.is_one_week for span in spans) and bands[0].start <= 1:
        return
    for one, following in pairwise([Band(0, 1, 0), *bands]):
        if one.end < following.start:
            raise Refused(f"no band has the week before week {following.start}: add one, even if it has 0 patients")


def bands_in(text: str) -> tuple[Band, ...]:
    """A band and its count on each line, under any heading and over any total. Bare counts are for each week from 0.

    One band and a larger total leave the rest to have waited longer.
    """
    lines = _lines(text)
    heading = lines.pop(0) if len(lines) > 1 and not re.search(r"\d", lines[0]) else ""
    totals = [_label_and_count(line)[1] for line in lines if _TOTAL.match(line)]
    lines = [line for line in lines if not _TOTAL.match(line)]
    if len(lines) > 1 and all(re.fullmatch(_COUNT, line) for line in lines):
        lines = [f"{number}: {line}" for number, line in enumerate(lines)]
    rows = [_label_and_count(line) for line in lines]
    spans, counts = _spans([label for label, _ in rows], heading), [count for _, count in rows]
    if len(spans) == 1 and spans[0].start == 0 and spans[0].end and totals and totals[0] > counts[0]:
        spans, counts = [*spans, Span(spans[0].end, None, spans[0].unit)], [*counts, totals[0] - counts[0]]
    if any(not math.isclose(total, sum(counts), abs_tol=1) for total in totals):
        raise Refused(f"the bands add up to {sum(counts):,.0f}, and the total says {totals[0]:,.0f}")
    bands = as_bands(list(zip(spans, counts, strict=True)))
    _refuse_gaps(bands, spans)
    return bands
