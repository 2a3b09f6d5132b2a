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
    "taken": "Empty if the slot is free",
    "step_start": "A step starts",
    "step_end": "A step ends",
    "step_duration": "A step's duration",
    "step_staff": "Who does a step",
    "type": "Type of patient",
    "year": "Year",
    "measure": "What the row counts",
    "referrals": "Count of referrals",
    "removals": "Count of removals",
    "waiting": "Size of the list",
    "band": "Count in a band of weeks",
    "weeks_waited": "Weeks waited",
    "referred": "Date of referral",
    "listed": "Date of referral, if all still wait",
    "removed": "Date seen or removed",
    "admitted": "Admitted",
    "discharged": "Discharged",
    "stay": "Length of stay",
}
MOMENTS = ("arrival", "primary_start", "primary_end", "secondary_start", "secondary_end")
DURATIONS = ("primary_duration", "secondary_duration", "wait")
GROUPS = ("count", "referrals", "removals", "waiting", "band", "step_start", "step_end", "step_staff", "removed")
"""The roles that several columns may have."""


class Layout(NamedTuple):
    row: str  # what each is
    roles: tuple[str, ...]

    @property
    def label(self) -> str:
        return f"A row for each {self.row}"


LAYOUTS = {
    "visits": Layout(
        "visit",
        ("date", *MOMENTS, *DURATIONS, "gap", "booked", "status", "taken", "case", "batch", "station", "result",
         "type"),
    ),
    "events": Layout("event", ("case", "activity", "time", "date", "lifecycle", "batch", "station", "result", "type")),
    "counts": Layout(
        "period",
        ("date", "year", "time", "weekday", "site", "count", "rate", "positives", "referrals", "removals", "waiting",
         "band", "weeks_waited", "measure"),
    ),
    "pools": Layout("pool", ("positives", "pool_size")),
    "steps": Layout(
        "step, or steps side by side",
        ("case", "activity", "time", "lifecycle", "date", "arrival", "step_start", "step_end", "step_duration",
         "step_staff", "type"),
    ),
    "referrals": Layout("referral", ("referred", "listed", "removed", "status", "date", "weeks_waited")),
    "stays": Layout("stay in a bed", ("admitted", "discharged", "stay", "type")),
}  # fmt: skip
UNITS = {"second": 1, "minute": 60, "hour": 3600, "day": 86_400}
