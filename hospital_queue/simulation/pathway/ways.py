"""Which of a step's alternatives is free, and who is busy."""

from typing import Any

from ...runtime.compiled import compiled_step
from .scene import NEEDS_STAFF, NONE, Scene


@compiled_step
def may_have_one_free(scene: Scene, pool: int) -> bool:
    """Most pools are one resource, and this spares a look at their queues while it is all busy."""
    sole = scene.layout.sole_resource[pool]
    return sole == NONE or scene.at_resource[sole]["busy"] < scene.at_resource[sole]["count"]


@compiled_step
def _is_short(scene: Scene, member: Any) -> bool:
    at_resource = scene.at_resource[member["resource"]]
    return at_resource["busy"] + member["count"] > at_resource["count"]


@compiled_step
def _is_free(scene: Scene, way: int) -> bool:
    layout = scene.layout
    for k in range(layout.first_member[way], layout.first_member[way + 1]):
        if _is_short(scene, layout.members[k]):
            return False
    return True


@compiled_step
def first_free_way(scene: Scene, step: int, stage: int) -> int:
    """Return NONE if there is none."""
    ways = scene.layout.steps[step]
    for way in range(ways["first_way"][stage], ways["end_of_ways"][stage]):
        if _is_free(scene, way):
            return way
    return NONE


@compiled_step
def add_to_the_busy(scene: Scene, way: int, teams: int) -> None:
    """One team is added as it starts, and taken off as it finishes."""
    layout = scene.layout
    for k in range(layout.first_member[way], layout.first_member[way + 1]):
        scene.at_resource[layout.members[k]["resource"]]["busy"] += teams * layout.members[k]["count"]


@compiled_step
def place_of(scene: Scene, way: int) -> int:
    return scene.layout.members[scene.layout.first_member[way]]["resource"]


@compiled_step
def note_what_teams_lack(scene: Scene, time: float) -> None:
    """Count this much time against each part of a team that patients are waiting for, and that is not free."""
    layout = scene.layout
    for number in layout.team_steps:
        step, waiting = layout.steps[number], scene.at_step[number]["waiting"][NEEDS_STAFF]
        first, end = step["first_way"][NEEDS_STAFF], step["end_of_ways"][NEEDS_STAFF]
        for k in range(layout.first_member[first], layout.first_member[end]):
            if waiting and _is_short(scene, layout.members[k]):
                scene.lacking[number, layout.members[k]["resource"]] += waiting * time
