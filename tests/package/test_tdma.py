"""TDMA with a server that starts after the last slot: P1, P1.1, P1.2, Theorem 1, Algorithm 1."""

import numpy as np
import package_oracles as oracle
import pytest
from package_networks import assert_optimal, mild, small
from pytest import approx

from mecsense import fair, noma, random_network, streaming, tdma, verify

pytestmark = pytest.mark.filterwarnings("error")


def shuffled(network):
    return np.random.default_rng(len(network)).permutation(len(network))


def closed_form(network, order):
    """The paper's slot lengths for an order, as a plan."""
    s, r = network.sensing_rate[order], network.link_rate[order]
    start = np.array([np.prod(r[i:] / (s[i:] + r[i:])) for i in range(len(s) + 1)])
    radio_time = network.frame / (1 + s @ start[:-1] / network.capacity)
    return tdma.timetable(network, order, radio_time * np.diff(start, prepend=0))


def test_p1_optimal_matches_linprog_over_all_orders():
    for network in mild(24, 4, weighted=True, least=2):
        assert_optimal(tdma.optimal(network), oracle.p1(network))


def test_p1_optimal_matches_exhaustive_search():
    for network in mild(140, 7, weighted=True):
        assert_optimal(tdma.optimal(network), tdma.exhaustive(network).objective, 1e-12)


def test_exhaustive_search_matches_linprog_over_all_orders():
    for network in [*mild(8, 4), *mild(8, 4, weighted=True)]:
        assert_optimal(tdma.exhaustive(network), oracle.p1(network))


@pytest.mark.parametrize("weighted", [False, True])
def test_p1_1_for_order_matches_linprog(weighted):
    for network in mild(72, 12, weighted):
        order = shuffled(network)
        plan = tdma.for_order(network, order)
        assert plan.order == tuple(order)
        assert_optimal(plan, oracle.p1_for_order(network, order))


def test_p1_1_closed_form_loses_to_skipping_a_slow_device():
    network = small(s=[2, 2], r=[0.5, 4])
    assert_optimal(closed_form(network, [1, 0]), 4e6 / 7)
    assert tdma.for_order(network, [1, 0]).bits == approx([0, 1e6])
    assert_optimal(tdma.solve(network), 8e6 / 7)


def test_p1_1_closed_form_can_lose_in_its_own_order_with_weights():
    network = small(s=[1, 1], r=[1, 1], weight=[1, 4], capacity=1)
    assert_optimal(tdma.solve(network), 9e6 / 7)
    assert_optimal(tdma.for_order(network, [0, 1]), 4e6 / 3)


def test_p1_2_shares_the_server_in_proportion_to_the_bits():
    for network in mild(12, 6, weighted=True):
        plan = tdma.solve(network)
        jobs, total = plan.computing, plan.bits.sum() / plan.slots.sum()
        assert jobs.speed == approx(network.capacity * plan.bits[jobs.device] / plan.bits.sum())
        assert jobs.duration == approx(network.frame * total / (total + network.capacity))
        assert jobs.start + jobs.duration == approx(network.frame)


def test_algorithm_1_is_the_closed_form_in_ascending_order():
    for network in mild(24, 12, weighted=True):
        order, plan = oracle.theorem_1_order(network), tdma.solve(network)
        assert plan.order == tuple(order)
        assert plan.slots == approx(closed_form(network, order).slots)
        assert plan.bits == approx(closed_form(network, order).bits)


def test_algorithm_1_matches_linprog_over_all_orders_for_equal_weights():
    for network in mild(16, 4):
        assert_optimal(tdma.solve(network), oracle.p1(network))


def test_theorem_1_holds_for_unequal_sensing_rates():
    for seed in range(60):
        network = random_network(2 + seed % 6, seed)
        assert_optimal(tdma.solve(network), tdma.exhaustive(network).objective, 1e-12)


def test_theorem_1_holds_for_any_weights_if_the_server_is_no_limit():
    for network in mild(30, 6, weighted=True):
        network = network.replace(capacity=1e25)
        assert_optimal(tdma.solve(network), tdma.exhaustive(network).objective, 1e-12)


def test_theorem_1_fails_for_unequal_weights_and_a_finite_server():
    network = small(s=[1, 1], r=[1, 4], weight=[3, 1], capacity=2)
    assert tdma.solve(network).order == (0, 1)
    assert_optimal(tdma.solve(network), 5e6 / 4)
    assert tdma.optimal(network).order == (1, 0)
    assert_optimal(tdma.optimal(network), 38e6 / 29)


def test_timetable_sends_the_lesser_of_what_is_sensed_and_what_fits():
    plan = tdma.timetable(small(s=[1, 2], r=[4, 1]), [1, 0], [0.2, 0.1, 0.3])
    verify(plan)
    assert plan.bits == approx([0.3e6, 0.1e6])


@pytest.mark.parametrize("floor", [0, 0.3, 0.9, 1])
def test_fair_tdma_matches_linprog(floor):
    for network in [*mild(8, 8), *mild(8, 8, weighted=True)]:
        plan, s = fair.tdma(network, floor), network.sensing_rate
        assert_optimal(plan, oracle.p1_for_order(network, oracle.theorem_1_order(network), floor))
        assert (plan.bits >= floor * s / s.sum() * plan.bits.sum() * (1 - 1e-9)).all()


def test_fair_tdma_is_as_fair_as_noma_even_in_deep_fades():
    for seed in range(20):
        network = random_network(24, seed)
        assert fair.tdma(network).fairness == approx(noma.solve(network).fairness)


def test_sensing_while_sending_matches_linprog():
    for network in [*mild(16, 8), *mild(16, 8, weighted=True)]:
        plan, order = streaming.tdma(network), oracle.theorem_1_order(network)
        verify(plan, overlap=True)
        assert plan.objective == approx(oracle.p1_for_order(network, order, overlap=True), rel=1e-7)
