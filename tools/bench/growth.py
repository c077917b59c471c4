"""The time and memory that the schemes without a limit need for a large network."""

import tracemalloc
from functools import partial

from mecsense import SCHEMES, verify
from tools.bench.race import draw, fastest

UNLIMITED = ("tdma", "tdma-optimal", "noma", "fdma")
DEVICES = 100_000
MOST_GROWTH, MOST_BYTES = 20, 1e9
NETWORKS = 3


def seconds(scheme: str, rounds: int) -> list[float]:
    """CPU seconds a call for a tenth of `DEVICES`, and for all of them."""
    solve, weighted = SCHEMES[scheme], scheme == "tdma-optimal"
    return fastest(
        [
            [partial(solve, draw(devices, seed, weighted)) for seed in range(NETWORKS)]
            for devices in (DEVICES // 10, DEVICES)
        ],
        rounds,
    )


def peak_bytes(scheme: str, devices: int = DEVICES) -> int:
    """The most memory that is allocated at once to draw a network, solve it and verify the plan."""
    tracemalloc.start()
    try:
        verify(SCHEMES[scheme](draw(devices, 0, scheme == "tdma-optimal")))
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
