"""The paper's FDMA benchmark."""

import package_oracles as oracle
import pytest
from package_networks import assert_optimal, mild, small
from pytest import approx

from mecsense import fdma, random_network, tdma

pytestmark = pytest.mark.filterwarnings("error")


def test_fdma_matches_cvxpy():
    for network in mild(48, 24, weighted=True):
        assert_optimal(fdma.solve(network), oracle.fdma(network), 1e-5, weighted=False)


def test_fdma_with_the_printed_noise_matches_cvxpy():
    for network in mild(12, 6):
        network = network.replace(gain=network.gain * 1e5)
        expected = oracle.fdma(network, printed_noise=True)
        assert_optimal(fdma.solve(network, printed_noise=True), expected, 1e-5, weighted=False)


def test_fdma_gives_each_device_a_channel_of_its_own():
    sending = fdma.solve(random_network(12, 0)).sending
    assert len(set(sending.channel)) == 12 and sending.band.sum() == approx(1)


@pytest.mark.parametrize("snr", [1e-12, 1e-6, 1e-3, 1, 1e6, 1e15])
def test_equal_devices_act_as_one_with_their_summed_power_and_sensing(snr):
    one = tdma.solve(small(s=[5], snr=[5 * snr]))
    assert_optimal(fdma.solve(small(s=[1] * 5, snr=[snr] * 5)), one.objective, 1e-9)
