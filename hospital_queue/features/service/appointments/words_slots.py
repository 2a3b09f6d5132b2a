"""Bookings at times when nobody can be seen."""

from ....display.words.amounts import counted
from ....model.pathway.booked import BookedPathway
from ....scenario import Service
from ....scenario.diaries import a_day_of, clock_of, days_to_rebook, diary_of, model_for
from ....scenario.service.bookings import those_within
from ....scenario.wording import Noun

_BOOKINGS_ARE = Noun("booking is", "bookings are")


def _in_a_break(service: Service) -> list[str]:
    found = []
    for k in days_to_rebook(service):
        day = a_day_of(service, k)
        if isinstance(model := model_for(day), BookedPathway):
            found += [
                f"The booking at {clock_of(day, time)}{service.days[k].on_it} is in a break, so it must wait."
                for time in model.in_a_break(diary_of(day))[:1]
            ]
    return found


def _at_closing(service: Service) -> list[str]:
    return [
        f"{counted(count, _BOOKINGS_ARE)} at {day.hours.end}{day.on_it}, which is closing time."
        for day in service.days
        if day.hours and (count := len(day.bookings) - len(those_within(day.bookings, day.hours)))
    ]


def badly_timed(service: Service) -> list[str]:
    return [*_in_a_break(service), *_at_closing(service)]
