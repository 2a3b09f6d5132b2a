"""Ten visitors open the largest accepted clinics at once, while an eleventh keeps asking about small ones."""

import asyncio
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from websockets import connect

from tests.browser.driver import serve

from .timing import within
from .visitors import rerun

VISITORS, LIMIT_MB = 10, 3000
PATIENCE = 900  # seconds that a visitor waits for the next word from the server
LARGEST, WINDOW = "servers=100&window={window}&batch_size=1&arrival_rate=25.9", 4400
"""The most that Overview solves exactly. The windows differ, so that no visitor is answered from another's result."""

THREADS = f"""
from concurrent.futures import ThreadPoolExecutor
from hospital_queue import Clinic, solve
clinics = [Clinic(servers=100, window=10_000 - k, batch_size=1, arrival_rate=20, patience=5) for k in range({VISITORS})]
list(ThreadPoolExecutor({VISITORS}).map(solve, clinics))
print(open("/proc/self/status").read())
"""
"""The most that `solve` accepts: 825 MB each."""


def peak_megabytes(status: str) -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1000


async def open_page(address: str, query: str) -> float:
    start = time.monotonic()
    stream = address.replace("http", "ws") + "/_stcore/stream"
    async with connect(stream, subprotocols=["streamlit"], max_size=None, ping_interval=None) as socket:
        _, _, wait = await rerun(socket, query, patience=PATIENCE)
    assert wait and not wait.startswith("≈"), "the cards must be solved exactly, or this measures nothing"
    return time.monotonic() - start


async def crowd(address: str) -> tuple[list[float], list[float]]:
    await open_page(address, "")
    large = asyncio.gather(*(open_page(address, LARGEST.format(window=WINDOW - k)) for k in range(VISITORS)))
    small = []
    while not large.done():
        await asyncio.sleep(2)
        small.append(await open_page(address, f"window={20 + len(small)}"))
    return await large, small


def rows() -> Iterator[str]:
    with serve() as (address, process):
        large, small = asyncio.run(crowd(address))
        peak = peak_megabytes(Path(f"/proc/{process.pid}/status").read_text())
    work = (
        f"Peak memory with {VISITORS} of the largest clinics open, against 3 GB (the last took {max(large):.0f} s; "
        f"a small clinic meanwhile took at most {max(small):.1f} s)"
    )
    yield within(work, peak, LIMIT_MB, 1, "{:,.0f} MB".format)
    status = subprocess.run([sys.executable, "-c", THREADS], capture_output=True, check=True, text=True).stdout
    work = f"The same with {VISITORS} threads, each solving the largest clinic that `solve` accepts"
    yield within(work, peak_megabytes(status), LIMIT_MB, 1, "{:,.0f} MB".format)
