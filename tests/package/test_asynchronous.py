"""TDMA with a server that computes while others send: P1.3 and Algorithm 2."""

import package_oracles as oracle
import pytest
from package_networks import assert_optimal, mild, small
from pytest import approx

from mecsense import asynchronous, random_network, tdma, verify

pytestmark = pytest.mark.filterwarnings("error")

NETWORKS = [*mild(24, 8), *mild(24, 8, weighted=True)]


def test_relaxation_bound_matches_the_mccormick_program():
    for network in NETWORKS:
        expected = oracle.p1_3_relaxed(network, oracle.theorem_1_order(network))
        assert asynchronous.relaxation_bound(network) == approx(expected, rel=1e-7)


def test_algorithm_2_is_optimal_for_its_shares_and_below_its_relaxation():
    for network in NETWORKS:
        plan, order = asynchronous.solve(network), oracle.theorem_1_order(network)
        shares = plan.computing.speed / network.capacity
        assert plan.order == tuple(order) == tuple(plan.computing.device)
        assert shares.sum() == approx(1)
        assert_optimal(plan, oracle.p1_3_for_shares(network, order, shares))
        assert plan.objective <= asynchronous.relaxation_bound(network) * (1 + 1e-9)


def test_algorithm_2_takes_shares_in_proportion_to_the_relaxed_bits():
    # By hand: the slots are t, t and t / 2 for 1 t and 2 t Mbit, and the last job takes t / 2.
    network = small(s=[1, 1], r=[1, 4], capacity=4)
    assert asynchronous.relaxation_bound(network) == approx(1e6)
    assert asynchronous.solve(network).computing.speed == approx([4e6 / 3, 8e6 / 3])


def test_algorithm_2_does_not_depend_on_how_the_devices_are_listed():
    for seed in range(10):
        network = random_network(12, seed, capacity=1e6)  # the relaxation has many optima here
        other = network.replace(sensing_rate=network.sensing_rate[::-1], gain=network.gain[::-1])
        assert asynchronous.solve(other).bits[::-1] == approx(asynchronous.solve(network).bits)


def test_p1_3_refined_matches_a_multistart_search():
    for network in [*mild(9, 4, least=2), *mild(9, 4, weighted=True, least=2)]:
        best = oracle.p1_3_multistart(network, oracle.theorem_1_order(network), starts=4)
        assert_optimal(asynchronous.refined(network), best, 1e-6)


def test_p1_3_plans_give_each_device_one_fixed_share():
    for network in NETWORKS[::4]:
        jobs = asynchronous.refined(network).computing
        assert sorted(jobs.device) == list(range(len(network)))
        assert jobs.speed.sum() <= network.capacity * (1 + 1e-9)


def test_pooled_server_matches_linprog():
    for network in NETWORKS:
        expected = oracle.pooled(network, oracle.theorem_1_order(network))
        assert_optimal(asynchronous.pooled(network), expected)


@pytest.mark.parametrize("capacity", [1e5, 1e6, 1e7, 1e8, 1e9])
def test_refined_lies_between_the_simpler_schemes_and_the_pooled_server(capacity):
    for seed in range(24):
        weight = 1.0 if seed % 3 else [1 + n % 4 for n in range(seed + 1)]
        network = random_network(seed + 1, seed, capacity=capacity, weight=weight)
        plans = [
            scheme(network)
            for scheme in (
                tdma.solve,
                asynchronous.solve,
                asynchronous.refined,
                asynchronous.pooled,
            )
        ]
        for plan in plans:
            verify(plan)
        simple, algorithm_2, refined, pooled = (plan.objective for plan in plans)
        assert max(simple, algorithm_2) <= refined * (1 + 1e-12)
        assert refined <= pooled * (1 + 1e-9)
        assert pooled <= asynchronous.relaxation_bound(network) * (1 + 1e-9)


def test_refined_does_not_jump_with_the_last_digits_of_a_network_with_a_fast_server():
    # Whether the first search gives up depends on rounding, so a failure shows as a jump.
    for seed in range(100):
        network = random_network(4 + seed % 9, seed, capacity=1e8)
        nudged = [network.replace(bandwidth=1e6 + hertz) for hertz in (0, 1e-3)]
        first, second = (asynchronous.refined(each).objective for each in nudged)
        assert first == approx(second, rel=1e-6), seed
