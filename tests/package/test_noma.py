"""NOMA with one decoding order: P2, Lemma 1, Theorem 2 and Algorithm 3."""

import numpy as np
import package_oracles as oracle
import pytest
from package_networks import assert_optimal, mild, small
from pytest import approx
from scipy.optimize import minimize

from mecsense import noma, random_network

pytestmark = pytest.mark.filterwarnings("error")


def received(plan):
    """The snr of each device at the power of the plan."""
    network, snr = plan.network, np.empty(len(plan.network))
    snr[plan.sending.device] = plan.sending.power
    return snr * network.gain / network.noise_power


def test_algorithm_3_matches_one_root_search_a_device():
    for network in [*mild(48, 12, weighted=True), *(random_network(24, k) for k in range(40))]:
        plan, order = noma.solve(network), np.argsort(-network.gain)
        assert plan.order == tuple(order)
        assert_optimal(plan, oracle.p2_for_order(network, order), 1e-10, weighted=False)


def test_p2_matches_a_general_solver_over_times_and_powers():
    for network in mild(12, 4):
        s, snr, capacity, unit = oracle.scaled(network)
        order = np.argsort(-network.gain)

        def spare(x, s=s, snr=snr, capacity=capacity, order=order):
            sense, send, rate = x[0], x[1], oracle.sic_rates(snr * np.exp(x[2:]), order)
            return np.r_[1 - sense - send - sense * s.sum() / capacity, send * rate / s - sense]

        result = minimize(
            lambda x: -x[0],
            np.r_[0.0, 0.5, np.zeros(len(s))],
            method="SLSQP",
            bounds=[(0, 1)] * 2 + [(-20, 0)] * len(s),
            constraints={"type": "ineq", "fun": spare},
            options={"ftol": 1e-13, "maxiter": 300},
        )
        assert_optimal(noma.solve(network), unit * s.sum() * result.x[0], 1e-6, weighted=False)


def test_theorem_2_fills_the_frame_and_puts_one_device_at_its_peak():
    for network in mild(24, 8):
        plan = noma.solve(network)
        (sense, send), jobs = plan.slots, plan.computing
        assert sense + send + jobs.duration == approx(network.frame)
        assert jobs.speed.sum() == approx(network.capacity)
        assert (received(plan) / network.snr).max() == approx(1)
        assert plan.bits == approx(network.sensing_rate * sense)


def test_power_formula_gives_each_device_just_the_rate_it_needs():
    for network in mild(24, 8):
        plan = noma.solve(network)
        rate = network.bandwidth * oracle.sic_rates(received(plan), plan.order)
        assert rate * plan.slots[1] == approx(plan.bits)


def test_lemma_1_the_sum_rate_is_that_of_the_summed_powers_in_every_order():
    for network in mild(8, 4):
        for order in oracle.all_orders(network):
            plan = noma.for_order(network, order)
            joint = network.bandwidth * np.log2(1 + received(plan).sum())
            assert plan.bits.sum() / plan.slots[1] == approx(joint)


def test_for_order_matches_one_root_search_a_device():
    for seed, network in enumerate(mild(48, 12)):
        order = np.random.default_rng(seed).permutation(len(network))
        plan = noma.for_order(network, order)
        assert plan.order == tuple(order)
        assert_optimal(plan, oracle.p2_for_order(network, order), 1e-10, weighted=False)


def test_best_order_matches_brute_force_over_decoding_orders():
    for network in mild(40, 5, least=2):
        best = max(oracle.p2_for_order(network, order) for order in oracle.all_orders(network))
        assert_optimal(noma.best_order(network), best, 1e-10, weighted=False)


def test_descending_gain_is_not_always_the_best_decoding_order():
    network = small(s=[0.5, 2], snr=[3, 4])
    assert_optimal(noma.solve(network), 0.9425e6, 1e-4)
    assert_optimal(noma.best_order(network), 1.0055e6, 1e-4)
    assert noma.best_order(network).order == (0, 1)
