"""Keeping a place from one step to the next, and giving it up."""

from typing import Any

from ...runtime.compiled import compiled_step
from .events import schedule
from .scene import NONE, TIMER, Scene


@compiled_step
def stays_in_place(scene: Scene, visit: Any, following: int) -> bool:
    """Whether the following step can use it too, or it is kept until that step's is free."""
    layout = scene.layout
    if following == NONE or not layout.steps[following]["has_a_place"]:
        return False
    return layout.steps[visit["step"]]["keeps_place"] or layout.lists_place[following, visit["place"]]


@compiled_step
def give_up_place(scene: Scene, state: Any, number: int, turnover: float, now: float) -> None:
    visit = scene.visits[number]
    visit["freed"], scene.seen_in_place[visit["patient"]] = now + turnover, NONE
    if turnover:
        schedule(scene, state, number, TIMER, now + turnover)
    else:
        scene.at_resource[visit["place"]]["busy"] -= 1


@compiled_step
def give_up_any_place(scene: Scene, state: Any, number: int, now: float) -> None:
    """For a patient who is waiting. Its turnover is that of the last step that they had in it, if they had one."""
    earlier, turnover = scene.seen_in_place[scene.visits[number]["patient"]], 0.0
    if earlier != NONE:
        turnover = scene.layout.steps[scene.visits[earlier]["step"]]["turnover"]
    holder = number if scene.visits[number]["place"] != NONE else earlier
    if holder != NONE:
        give_up_place(scene, state, holder, turnover, now)
