"""Plan, verify and score sense-then-offload timetables.

A scheme turns a `Network` into a `Plan`, and everything else reads plans. Figures are in
`mecsense.draw` and self-checks in `mecsense.practice`; neither is loaded until you import it.
The public names are those in an `__all__`.
"""

from mecsense import asynchronous, fair, fdma, noma, staggered, streaming, tdma, time_sharing
from mecsense.export import save_timetable
from mecsense.montecarlo import Study, study
from mecsense.network import Network, example_network, path_gain, random_network
from mecsense.plan import Computing, Plan, Sending
from mecsense.schemes import SCHEMES
from mecsense.sensitivity import elasticities
from mecsense.table import EXAMPLE_TABLE, read_network
from mecsense.verifier import InfeasiblePlan, verify

__all__ = [
    "EXAMPLE_TABLE",
    "SCHEMES",
    "Computing",
    "InfeasiblePlan",
    "Network",
    "Plan",
    "Sending",
    "Study",
    "asynchronous",
    "elasticities",
    "example_network",
    "fair",
    "fdma",
    "noma",
    "path_gain",
    "random_network",
    "read_network",
    "save_timetable",
    "staggered",
    "streaming",
    "study",
    "tdma",
    "time_sharing",
    "verify",
]
