"""What a name suggests about a time or a length. The values decide; this only breaks their ties."""

from ...reading.vocabulary import concepts, says_only, unit_by_name, words

IGNORED = "ignored"
HOUR_OF_THE_DAY = ("hour", "hr")


def moment_named(name: str) -> str | None:
    """One of arrival, start, end, booked, entered and `IGNORED`; None if the name does not say."""
    said = concepts(name)
    if "not_an_input" in said:
        return IGNORED
    for meaning in ("entered", "booked"):
        if meaning in said and (meaning == "entered" or "arrival" not in said):
            return meaning
    if "wait" in said:  # a wait starts on arrival, and ends as the test starts
        return "start" if "end" in said else "arrival"
    if "arrival" in said and "test" not in said:
        return "arrival"
    if "end" in said or "result" in said:
        return "end"
    if "start" in said or said >= {"test", "time"}:
        return "start"
    return "arrival" if "arrival" in said else None


def length_named(name: str) -> str | None:
    """One of gap, wait, test, `IGNORED`, and "length" for that of something unknown; None if the name does not say."""
    said = concepts(name)
    if "not_an_input" in said or "total" in said or words(name) in HOUR_OF_THE_DAY:
        return IGNORED
    if said & {"people", "present"} or ("count" in said and "time" not in said and not unit_by_name(name)):
        return IGNORED
    for meaning in ("gap", "wait"):
        if meaning in said and "id" not in said:
            return meaning
    if said & {"id", "count", "rate", "positives", "size", "result"}:
        return IGNORED
    timed = bool(said & {"length", "time"} or unit_by_name(name))
    if (timed and said & {"test", "second", "triage"}) or (
        ("length" in said or unit_by_name(name)) and says_only(name, "length", "time")
    ):
        return "test"
    return "length" if "length" in said else None
