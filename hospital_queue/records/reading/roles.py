"""What a column, or an activity in an event log, can mean; and what its name suggests."""

import re
import unicodedata
from typing import NamedTuple

ROLES = {
    "date": "Date",
    "arrival": "Arrival",
    "primary_start": "Primary test starts",
    "primary_end": "Primary test ends",
    "secondary_start": "Secondary test starts",
    "secondary_end": "Secondary test ends",
    "primary_duration": "Primary test duration",
    "secondary_duration": "Secondary test duration",
    "wait": "Wait",
    "batch": "Batch or pool",
    "station": "Station",
    "result": "Result",
    "case": "Case",
    "activity": "Activity",
    "time": "Time or period",
    "lifecycle": "Start or complete",
    "weekday": "Weekday",
    "site": "Site",
    "count": "Count of arrivals",
    "rate": "Rate of arrivals",
    "positives": "Positives",
    "pool_size": "Pool size",
}
MOMENTS = ("arrival", "primary_start", "primary_end", "secondary_start", "secondary_end")
DURATIONS = ("primary_duration", "secondary_duration", "wait")


class Layout(NamedTuple):
    label: str
    roles: tuple[str, ...]


LAYOUTS = {
    "visits": Layout("A row for each visit", ("date", *MOMENTS, *DURATIONS, "batch", "station", "result")),
    "events": Layout(
        "A row for each event", ("case", "activity", "time", "date", "lifecycle", "batch", "station", "result")
    ),
    "counts": Layout(
        "Counts or rates by day or hour", ("date", "time", "weekday", "site", "count", "rate", "positives")
    ),
    "pools": Layout("A row for each pool", ("positives", "pool_size")),
}
UNITS = {"second": 1, "minute": 60, "hour": 3600, "day": 86_400}

_SECOND = (
    r"(second(ary)? (test|start|end|dur|serv|stage|time|min)|secondary|follow ?up|re ?test|confirm|reflex|sos\b"
    r"|(test|stage|service) 2\b|^sec )"
)
_START = r"(start|begin|began|called|seen|\bin$)"
_END = r"(\bend(s|ed)?\b|finish|stop|complet|done|\bout$)"
_LENGTH = (
    r"(duration|\bdur\b|length|\b(min|mins|minutes|secs?|seconds|hours|hrs)$"
    r"|(serv|service|test|consult\w*|process\w*) time)"
)
_PATTERNS = [
    (
        None,
        r"turn ?around|\btat\b|birth|\bdob\b|percent|proportion|cumul|\bage\b|positivity|positive rate|\bpct\b|%"
        r"|stay|\blos\b|in system|total time|to result|variant|schedul|reagent|\blot\b|no ?shows?"
        r"|^((patient|first|last|full) )?name$",
    ),
    ("lifecycle", r"lifecycle|transition"),
    ("wait", r"^(?!.*(start|end|enter)).*(wait|queue time|delay)"),
    ("secondary_start", f"(?=.*{_SECOND}).*{_START}"),
    ("secondary_end", f"(?=.*{_SECOND}).*{_END}"),
    ("secondary_duration", f"(?=.*{_SECOND}).*({_LENGTH}|time)"),
    (None, _SECOND),
    ("rate", r"\brate\b|per (hour|hr|day|min)|lambda"),
    ("pool_size", r"(pool|batch) size|^size$|per (pool|batch)"),
    ("positives", r"positives|(n|no|num|number|daily|new|total|tests) (of )?pos|^pos$"),
    (
        "count",
        r"^(n|count|total|number|volume|demand|attended)$|\b(count|arrivals|tests|patients|visits|samples|attendances|calls|appointments|tested)\b(?!.*\b(id|time|date)\b)",
    ),
    ("weekday", r"week ?day|day of (the )?week|^dow$"),
    (
        "arrival",
        r"arriv|check(ed)? ?in|regist|\border|receiv|sign(ed)? in|booked|walk in"
        r"|ankunft|llegada|^time in$|entry|queue (start|enter)",
    ),
    ("primary_start", _START),
    ("primary_end", _END + r"|depart|result(ed)? (time|at|date)|resulted|reported|\bleft\b|discharge"),
    ("time", r"^(hours?|hr|hour of (the )?day|period|slot|interval|time (slot|period|band))$"),
    ("primary_duration", _LENGTH),
    ("activity", r"activity|^event( type| name)?$|^(action|step|task)$|concept name$(?<!case concept name)"),
    ("result", r"result|outcome|positive|infected"),
    ("batch", r"batch|pool|plate|\brun\b"),
    ("station", r"station|server|room|desk|counter|machine|analy[sz]er|bench|doctor|nurse|booth|\bbay\b"),
    ("time", r"time|stamp"),
    ("date", r"date|^day$|datum|fecha"),
    ("site", r"^(site|location|clinic|branch|facility|hospital)( name| id)?$"),
    ("case", r"case|patient|visit|\bid\b|sample|mrn"),
]
_COMPILED = [(role, re.compile(pattern)) for role, pattern in _PATTERNS]
_UNIT_WORDS = {
    "second": r"\b(s|secs?|seconds)$|per second",
    "minute": r"\b(m|mins?|minutes?)\b",
    "hour": r"\b(h|hrs?|hours?|hourly)\b",
    "day": r"\b(days|per day|daily)\b",
}


def words(name: str) -> str:
    """`ArrivalTime`, `ARRIVAL_TIME` and ` Arrival time ` all become `arrival time`."""
    plain = unicodedata.normalize("NFKD", name[:200]).encode("ascii", "ignore").decode()
    return " ".join(
        re.findall(r"[a-z]+|\d+|%", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).lower().replace("2nd", "secondary"))
    )


def role_by_name(name: str) -> str | None:
    text = words(name)
    return next((role for role, pattern in _COMPILED if pattern.search(text)), None)


def is_derived(name: str) -> bool:
    """Whether a name marks a column that is never an input: a percentage, a running total, a turnaround."""
    return bool(_COMPILED[0][1].search(words(name)))


def unit_by_name(name: str) -> str | None:
    return next((unit for unit, pattern in _UNIT_WORDS.items() if re.search(pattern, words(name))), None)
