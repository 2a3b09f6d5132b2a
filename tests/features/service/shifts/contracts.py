"""A plain reading of a team's contracts, which shares no code with the search."""

from itertools import permutations


def keeps_to(week, hours, team):
    """`week` has the day, start and length of each of one person's shifts."""
    rests = [(24 * (b[0] - a[0]) + b[1] - a[1]) % 168 - a[2] for a, b in permutations(week, 2)]
    has_time = sum(length for *_, length in week) <= hours + 1e-6 and len(week) <= 7 - team.days_off
    return has_time and len({day for day, *_ in week}) == len(week) and min(rests, default=168) >= team.rest - 1e-6


def can_be_worked(shifts, team, weeks=None):
    """By trying every way to share them out."""
    weeks = weeks or [()] * team.people
    if not shifts:
        return True
    distinct = {(hours, week): person for person, (hours, week) in enumerate(zip(team.each, weeks, strict=True))}
    return any(
        keeps_to((*week, shifts[0]), hours, team)
        and can_be_worked(shifts[1:], team, [*weeks[:person], (*week, shifts[0]), *weeks[person + 1 :]])
        for (hours, week), person in distinct.items()
    )


def each_shift(service, name):
    return sorted((one.day, one.start, one.length) for one in service.week_worked(name) for _ in range(one.row.people))


def assert_is_worked(sharing, service, name):
    team = service.resource(name).team
    weeks = [[(one.shift.day, one.shift.start, one.shift.length) for one in week if one] for week in sharing.weeks]
    assert all(keeps_to(week, hours, team) for week, hours in zip(weeks, team.each, strict=True))
    left_over = [(one.shift.day, one.shift.start, one.shift.length) for one in sharing.left_over]
    assert sorted([shift for week in [*weeks, left_over] for shift in week]) == each_shift(service, name)
