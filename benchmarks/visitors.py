"""Twenty visitors on loopback, each moving a slider about once a second for a minute.

They speak Streamlit's WebSocket protocol directly, because twenty browsers would starve the server of its two cores.
Each has its own booking window, so a page with another visitor's values shows up in its address and its cards.
"""

import asyncio
import random
import time
from collections.abc import Iterator
from typing import Any
from urllib.parse import parse_qs

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets import connect

from hospital_queue import Clinic, solve
from hospital_queue.display.words.amounts import duration
from tests.browser.driver import serve

VISITORS, SECONDS = 20, 60


async def rerun(
    socket: Any, query: str, slider: str = "", value: float = 0, patience: float = 60
) -> tuple[str, str, str]:
    """The page's new query, the arrival slider's id and the average wait shown."""
    request, wait = BackMsg(), ""
    request.rerun_script.query_string = query
    if slider:
        request.rerun_script.widget_states.widgets.add(id=slider).double_array_value.data.append(value)
    await socket.send(request.SerializeToString())
    while not (reply := ForwardMsg.FromString(await asyncio.wait_for(socket.recv(), patience))).HasField(
        "script_finished"
    ):
        element = reply.delta.new_element
        assert not element.HasField("exception")
        query = reply.page_info_changed.query_string or query
        slider = element.slider.id if element.slider.label.startswith("Appointment") else slider
        wait = element.metric.body if element.metric.label.startswith("Average wait") else wait
    return query, slider, wait


async def visit(address: str, window: int, seconds: float) -> list[float]:
    rng, times, seen = random.Random(window), [], []
    async with connect(
        address.replace("http", "ws") + "/_stcore/stream", subprotocols=["streamlit"], max_size=None
    ) as socket:
        query, slider, _ = await rerun(socket, f"window={window}")
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            await asyncio.sleep(rng.uniform(0.5, 1.5))
            rate, start = round(rng.uniform(0.3, 1.9), 4), time.monotonic()
            query, slider, wait = await rerun(socket, query, slider, rate)
            times.append(time.monotonic() - start)
            seen.append((rate, query, wait))
    for rate, query, wait in seen:
        assert (parse_qs(query)["window"], parse_qs(query)["arrival_rate"]) == ([str(window)], [f"{rate:g}"])
        assert wait == duration(solve(Clinic(arrival_rate=rate, window=window)).mean_wait, "hour")
    return times


async def crowd(address: str, server: psutil.Process) -> tuple[list[float], list[float]]:
    await visit(address, 9, 2)
    visits, memory = asyncio.gather(*(visit(address, 10 + k, SECONDS) for k in range(VISITORS))), []
    for _ in range(4):
        await asyncio.sleep(SECONDS / 4)
        memory.append(server.memory_info().rss / 1e6)
    return [seconds for times in await visits for seconds in times], memory


def rows() -> Iterator[str]:
    with serve() as (address, process):
        times, memory = asyncio.run(crowd(address, psutil.Process(process.pid)))
    median, slow = np.quantile(times, [0.5, 0.95]) * 1000
    yield (
        f"\n{VISITORS} visitors, {len(times):,} slider moves, no errors or mixed-up values: median {median:,.0f} ms, "
        f"95th percentile {slow:,.0f} ms. Server memory every 15 s: {', '.join(f'{mb:.0f}' for mb in memory)} MB."
    )
