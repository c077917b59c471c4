"""Every scheme on many of the paper's networks: none may fail, or fall out of its place."""

import itertools
import time
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from mecsense import SCHEMES, Plan, random_network, streaming, verify

MOST_DEVICES = 24
SLACK = 1e-7  # relative; the tolerance of the linear programs

# Along each chain, the score may not fall.
CHAINS = [
    ("objective", ["tdma", "tdma-optimal"]),
    ("objective", ["tdma", "tdma-async-refined", "tdma-pooled"]),
    ("objective", ["tdma-async", "tdma-async-refined"]),
    ("throughput", ["noma", "noma-best-order", "noma-time-sharing", "noma-partial"]),
    ("throughput", ["fdma", "noma-partial", "noma-staggered"]),
    ("throughput", ["tdma", "noma-staggered"]),
]


def disorders(plans: Mapping[str, Plan], slack: float = SLACK) -> list[str]:
    """Which of the proven orderings these plans for one network break."""
    found = []
    for score, chain in CHAINS:
        for lower, upper in itertools.pairwise(name for name in chain if name in plans):
            low, high = getattr(plans[lower], score), getattr(plans[upper], score)
            if not low <= high * (1 + slack):
                found.append(f"{lower} has the {score} {low!r}, and {upper} only {high!r}")
    for name, plan in plans.items():
        if not plan.throughput <= streaming.limit(plan.network) * (1 + slack):
            found.append(f"{name} exceeds the streaming limit")
    return found


@dataclass
class Outcome:
    """The faults, the CPU seconds of each verified plan by scheme, and the snr that occurred."""

    faults: list[str] = field(default_factory=list)
    seconds: dict[str, list[float]] = field(default_factory=lambda: {name: [] for name in SCHEMES})
    snr: list[float] = field(default_factory=list)


def run(seeds: Iterable[int]) -> Outcome:
    """Solve and verify one network a seed, with 1 to 24 devices in turn. A warning is a fault."""
    outcome = Outcome()
    for seed in seeds:
        devices = 1 + seed % MOST_DEVICES
        network, plans, faults = random_network(devices, seed), {}, []
        for name, scheme in SCHEMES.items():
            try:
                with warnings.catch_warnings(action="error"):
                    start = time.process_time()
                    plan = scheme(network)
                    spent = time.process_time() - start
                    verify(plan)
            except Exception as error:
                faults.append(f"{name} raised {error!r}")
            else:
                plans[name] = plan
                outcome.seconds[name].append(spent)
        faults += disorders(plans)
        outcome.faults += [f"random_network({devices}, {seed}): {fault}" for fault in faults]
        outcome.snr += network.snr.tolist()
    return outcome
