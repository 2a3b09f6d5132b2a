"""What is due to befall each visit, in order of time."""

from typing import Any

import numpy as np

from ...runtime.compiled import compiled_step
from .heaps import EMPTY, popped, pushed
from .scene import NODES_A_VISIT, Scene


@compiled_step
def schedule(scene: Scene, state: Any, visit: int, event: int, when: float) -> None:
    state["events"] = pushed(scene.nodes, state["events"], visit * NODES_A_VISIT + event, when)


@compiled_step
def next_event(scene: Scene, state: Any) -> float:
    return np.inf if state["events"] == EMPTY else scene.nodes[state["events"]]["rank"]


@compiled_step
def take_due_events(scene: Scene, state: Any, until: float) -> int:
    """As a heap in the order of their visits. Their times differ only by rounding, which must not decide it."""
    due = EMPTY
    while next_event(scene, state) <= until:
        node = state["events"]
        state["events"] = popped(scene.nodes, node)
        due = pushed(scene.nodes, due, node, 0.0)
    return due
