"""Each method works up to its stated limit, and beyond it refuses and names an alternative."""

import inspect
import itertools
import re

import pytest

from mecsense import (
    SCHEMES,
    asynchronous,
    fair,
    random_network,
    staggered,
    streaming,
    tdma,
    time_sharing,
    verify,
)
from tools import ROOT
from tools.bench import growth

pytestmark = pytest.mark.filterwarnings("error")


def listed_orders(network):
    """At most 200 devices."""
    return time_sharing.solve(network, [range(len(network)), range(len(network))[::-1]])


# By the name that docs/performance.md uses: the function and its limit.
LIMITS = {
    **{
        name: (SCHEMES[name], limit)
        for name, limit in [
            ("tdma-async", 200),
            ("tdma-async-refined", 200),
            ("tdma-pooled", 200),
            ("noma-best-order", 10_000),
            ("noma-time-sharing", 1000),
            ("noma-partial", 1000),
            ("noma-staggered", 64),
        ]
    },
    "tdma.exhaustive": (tdma.exhaustive, 9),
    "asynchronous.relaxation_bound": (asynchronous.relaxation_bound, 200),
    "fair.tdma": (fair.tdma, 200),
    "streaming.tdma": (streaming.tdma, 200),
    "time_sharing.greedy_orders": (time_sharing.greedy_orders, 200),
    "time_sharing.solve(network, orders)": (listed_orders, 200),
}


@pytest.fixture(scope="module")
def huge():
    """Any work in N squared on this network would run out of memory before it could refuse."""
    return random_network(500_000)


def test_every_scheme_has_a_limit_of_at_least_48_devices_or_needs_none():
    assert set(SCHEMES) - set(LIMITS) == set(growth.UNLIMITED)
    assert min(limit for name, (_, limit) in LIMITS.items() if name in SCHEMES) >= 48


@pytest.mark.parametrize("name", LIMITS)
def test_beyond_its_limit_a_method_refuses_at_once_and_names_an_alternative(name, huge):
    method, limit = LIMITS[name]
    with pytest.raises(ValueError, match="this network has 500,000"):
        method(huge)
    network = random_network(limit + 1)
    with pytest.raises(ValueError, match=f"at most {limit:,} devices.* use .* instead") as caught:
        method(network)
    alternatives = re.findall(r"'([\w-]+)'", str(caught.value).partition("; use")[2])
    assert alternatives
    for alternative in alternatives:
        verify(SCHEMES[alternative](network))


@pytest.mark.parametrize("name", LIMITS)
def test_a_method_works_at_its_limit(name):
    method, limit = LIMITS[name]
    result = method(random_network(limit, 0, "none"))
    if name == "time_sharing.greedy_orders":
        assert sorted(result[-1]) == list(range(limit))
    elif name == "asynchronous.relaxation_bound":
        assert 0 < result <= 1e7 * (1 + 1e-12)
    else:
        verify(result, overlap=name == "streaming.tdma")
        assert result.throughput > 0


@pytest.mark.parametrize("name", LIMITS)
def test_each_limit_is_stated_in_the_docstring_and_the_manual(name):
    method, limit = LIMITS[name]
    assert f"most {limit:,} devices" in " ".join(inspect.getdoc(method).split())
    page = (ROOT / "docs" / "performance.md").read_text(encoding="utf-8")
    assert re.search(rf"^\|[^|]*`{re.escape(name)}`[^|]*\| {limit:,} \|", page, re.MULTILINE)


def test_an_endless_list_of_orders_is_refused():
    with pytest.raises(ValueError, match="at most 41,666 orders of 24 devices; leave it out"):
        time_sharing.solve(random_network(24), itertools.permutations(range(24)))


def test_staggered_noma_keeps_its_linear_programs_few_and_small(monkeypatch):
    """Plain column generation has over 1,300 columns here after 67 rounds, and is far from done."""
    columns, master = [], staggered._master

    def counted(network, rate, waiting):
        columns.append(rate.shape[1])
        return master(network, rate, waiting)

    monkeypatch.setattr(staggered, "_master", counted)
    verify(staggered.solve(random_network(48, 1)))
    assert len(columns) < 200 and max(columns) < 700


@pytest.mark.parametrize("scheme", growth.UNLIMITED)
def test_100_000_devices_are_solved_and_verified_in_linear_memory(scheme):
    small, large = growth.peak_bytes(scheme, 10_000), growth.peak_bytes(scheme, 100_000)
    assert large < 1e8 and large < 12 * small
