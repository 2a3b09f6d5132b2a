"""What a column, or an activity in an event log, can mean."""

from typing import NamedTuple

ROLES = {
    "date": "Date",
    "arrival": "Arrival",
    "gap": "Gap since the last arrival",
    "booked": "Booked time",
    "status": "Attended, missed or cancelled",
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
    "case": "Patient or case",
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
    "visits": Layout(
        "A row for each visit",
        ("date", *MOMENTS, *DURATIONS, "gap", "booked", "status", "case", "batch", "station", "result"),
    ),
    "events": Layout(
        "A row for each event", ("case", "activity", "time", "date", "lifecycle", "batch", "station", "result")
    ),
    "counts": Layout(
        "Counts or rates by day or hour", ("date", "time", "weekday", "site", "count", "rate", "positives")
    ),
    "pools": Layout("A row for each pool", ("positives", "pool_size")),
}
UNITS = {"second": 1, "minute": 60, "hour": 3600, "day": 86_400}
