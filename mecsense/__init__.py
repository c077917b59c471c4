"""Plan, verify and score sense-then-offload timetables."""

from mecsense.network import Network, example_network, path_gain, random_network

__all__ = ["Network", "example_network", "path_gain", "random_network"]
