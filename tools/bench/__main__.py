"""`python run.py bench`: measure the schemes and a slider, and print Markdown tables."""

import argparse
import os
import platform
import statistics
import sys
from collections.abc import Iterable, Sequence
from importlib.metadata import version

from tools import ONE_THREAD

os.environ.update(ONE_THREAD)  # the times are CPU times, which idle threads would inflate

from tqdm import tqdm

from tools.bench import draws, growth, race
from tools.site.browser import NoBrowser
from tools.site.jupyter import slider_seconds

ROUNDS, MOVES, DRAWS = 7, 10, 5000
SLIDER_TARGET = 0.3  # seconds


def main(arguments: Sequence[str] | None = None) -> None:
    parts = {"speed": speed, "size": size, "slider": slider, "draws": many_draws}
    parser = argparse.ArgumentParser(prog="python run.py bench", description=__doc__)
    parser.add_argument(
        "parts",
        nargs="*",
        help=f"any of {', '.join(parts)}; by default all but draws, which takes some five minutes",
    )
    chosen = parser.parse_args(arguments).parts or ["speed", "size", "slider"]
    for unknown in set(chosen) - set(parts):
        parser.error(f"there is no part {unknown!r}; the parts are {', '.join(parts)}")
    libraries = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "SciPy", "CVXPY"))
    print(
        f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores; "
        f"Python {platform.python_version()}, {libraries}.\n"
    )
    for part in chosen:
        parts[part]()


def speed() -> None:
    line(["Scheme", "N", "Time", "Baseline", "Its time", "Speed-up", "Target", "Values differ by"])
    line(["---"] * 8)
    for entry in race.RACES:
        own, other, difference = race.run(entry, ROUNDS)
        scheme = f"`{entry.scheme}`" + ", weighted" * entry.weighted
        target = judged(f"{entry.target}×", other / own >= entry.target)
        times = [duration(own), entry.baseline, duration(other), f"{other / own:.0f}×"]
        line([scheme, entry.devices, *times, target, f"{difference:.0e}"])
    print()


def size() -> None:
    sizes = [f"N = {devices:,}" for devices in (growth.DEVICES // 10, growth.DEVICES)]
    line(["Scheme", *sizes, "Growth", "Target", "Peak memory", "Target"])
    line(["---"] * 7)
    for scheme in growth.UNLIMITED:
        (small, large), peak = growth.seconds(scheme, ROUNDS), growth.peak_bytes(scheme)
        time = judged(f"{growth.MOST_GROWTH}×", large / small <= growth.MOST_GROWTH)
        memory = judged(f"{growth.MOST_BYTES / 1e9:g} GB", peak < growth.MOST_BYTES)
        times = [duration(small), duration(large), f"{large / small:.0f}×"]
        line([f"`{scheme}`", *times, time, f"{peak / 1e6:.0f} MB", memory])
    print()


def slider() -> None:
    try:
        seconds = slider_seconds(moves=MOVES)
    except NoBrowser as reason:
        print(f"The slider is skipped: {reason}.\n")
        return
    median = statistics.median(seconds)
    target = judged(duration(SLIDER_TARGET), median <= SLIDER_TARGET)
    line(["Slider moves", "Fastest", "Slowest", "Median", "Target"])
    line(["---"] * 5)
    line([len(seconds), *map(duration, (min(seconds), max(seconds), median)), target])
    print()


def many_draws() -> None:
    outcome = draws.run(tqdm(range(DRAWS), unit="network", leave=False, disable=None))
    line(["Scheme", "Verified plans", "Mean time", "Longest time"])
    line(["---"] * 4)
    for scheme, seconds in outcome.seconds.items():
        times = map(duration, (statistics.fmean(seconds), max(seconds))) if seconds else ("", "")
        line([f"`{scheme}`", f"{len(seconds):,}", *times])
    print(
        f"\n{DRAWS:,} networks with snr from {min(outcome.snr):.0e} to {max(outcome.snr):.0e}: "
        f"{len(outcome.faults)} faults.\n"
    )
    if outcome.faults:
        sys.exit("\n".join(outcome.faults))


def line(cells: Iterable[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def judged(target: str, met: bool) -> str:
    return f"{target}, " + ("met" if met else "**missed**")


def duration(seconds: float) -> str:
    """Two significant digits, in the unit that suits them."""
    seconds = float(f"{seconds:.2g}")
    scale, unit = (1, "s") if seconds >= 0.1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{seconds * scale:g} {unit}"


if __name__ == "__main__":
    main()
