"""What a team's contracts allow in a week, as limits on sums of shifts.

Every rota that the team can work keeps to these. Nearly every one that keeps to them can be worked, and `people.py`
has the last word.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ....model.clinic import Array
from ....scenario.service.hours import A_MOMENT, MINUTES_AN_HOUR, WEEK
from ....scenario.service.shifts import Contracts
from ...day.limits import A_PERSON, PRICE_OF_EXTRA, Limits

_MEASURES = np.arange(1, 25) / 2  # hours. Each gives a limit on how many whole such lengths a person's shifts hold.


def _most_in_a_week(weights: Array, minutes: Array, hours: float, days: int) -> Array:
    """For each row of weights [row, length]: the most that one person's shifts can add up to."""
    most = np.zeros((len(weights), int(hours * MINUTES_AN_HOUR + A_MOMENT) + 1))  # within each number of minutes
    for _ in range(days):
        before = most.copy()
        for weight, length in zip(weights.T, minutes, strict=True):
            most[:, length:] = np.maximum(most[:, length:], before[:, :-length] + weight[:, None])
    return most[:, -1]


def _never_by_one_person(starts: Array, lengths: Array, rest: float) -> Iterator[Array]:
    """Yield sets of shifts of which nobody can work two: one day's, and a day's late ones with the next's early."""
    for today, tomorrow in zip(starts, np.vstack([starts[1:], starts[:1] + WEEK]), strict=True):
        yield ~np.isnan(today) * 1.0
        for start in np.unique(tomorrow[~np.isnan(tomorrow)]):
            if (too_late := today + lengths + rest > start + A_MOMENT).any():
                yield too_late * 1.0 + (tomorrow <= start)


def team_limits(team: Contracts, people: Sequence[float], starts: Array, lengths: Array) -> Limits:
    """`people` has each one's hours, and any extra one is whole-time.

    `starts` is [weekday, shift], in hours since the week began, with NaN where a shift is not worked.
    """
    minutes, which = np.unique((lengths * MINUTES_AN_HOUR).round().astype(int), return_inverse=True)
    whole_measures = np.floor(minutes / MINUTES_AN_HOUR / _MEASURES[:, None] + A_MOMENT)
    weights = np.unique([np.ones(len(minutes)), minutes / MINUTES_AN_HOUR, *whole_measures], axis=0)
    most = {hours: _most_in_a_week(weights, minutes, hours, team.working_days) for hours in {team.hours, *people}}
    apart = np.unique(list(_never_by_one_person(starts, lengths, team.rest)), axis=0)
    in_all = sum((most[hours] for hours in people), np.zeros(len(weights)))
    return Limits(
        uses=np.vstack([weights[:, which] * (~np.isnan(starts)).sum(axis=0), apart]),
        most=np.append(in_all, np.full(len(apart), len(people))),
        gives=np.append(most[team.hours], np.ones(len(apart)))[:, None],
        prices=np.array([PRICE_OF_EXTRA * team.hours]),
        kinds=(A_PERSON,),
    )
