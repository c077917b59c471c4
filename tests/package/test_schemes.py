"""What holds for every scheme: edge cases, orderings, symmetries and checks on arguments."""

import numpy as np
import pytest
from package_networks import PLANNERS, extreme, mild, small, verified_plans
from pytest import approx

from mecsense import SCHEMES, fair, noma, random_network, tdma, time_sharing
from tools.bench import draws

pytestmark = pytest.mark.filterwarnings("error")

UNWEIGHTED = [name for name in SCHEMES if not name.startswith("tdma")]
SNR = [1e-12, 1e-6, 1.0, 1e8, 1e15]


def assert_in_order(network):
    """Every way to plan gives a feasible plan, and the schemes rank as they must."""
    plans = verified_plans(network)
    assert draws.disorders(plans) == []
    return plans


def test_no_scheme_fails_on_the_papers_networks():
    """The first 120 of the 5,000 draws of `python run.py bench draws`."""
    outcome = draws.run(range(120))
    assert outcome.faults == []
    assert [len(seconds) for seconds in outcome.seconds.values()] == [120] * 11


def test_no_scheme_fails_in_the_deepest_fades_of_5000_draws():
    networks = sorted((random_network(24, k) for k in range(5000)), key=lambda n: n.snr.min())
    assert networks[0].snr.min() < 1e-8 and max(n.snr.max() for n in networks) > 1e15
    for network in [*networks[:3], *sorted(networks, key=lambda n: n.snr.max())[-3:]]:
        assert_in_order(network)


@pytest.mark.parametrize("weighted", [False, True])
def test_the_orderings_hold(weighted):
    for network in mild(30, 10, weighted):
        assert draws.disorders(verified_plans(network, SCHEMES)) == []


def test_snr_from_1e_minus_12_to_1e15_with_ties_and_zero_weights():
    for seed in range(150):
        network = extreme(seed)
        plans = assert_in_order(network)
        assert not network.weight.any() or all(plan.throughput > 0 for plan in plans.values())


@pytest.mark.parametrize("snr", SNR)
def test_one_device_gets_the_plan_that_is_solved_by_hand(snr):
    network = small(s=[2], snr=[snr])
    by_hand = 1e6 / (1 / 2 + np.log(2) / np.log1p(snr) + 1 / 4)
    for name, plan in verified_plans(network, SCHEMES).items():
        assert plan.throughput == approx(by_hand, rel=1e-7, abs=0), name
        assert plan.fairness == 1


@pytest.mark.parametrize("snr", SNR)
def test_identical_devices_keep_the_order_in_which_they_are_listed(snr):
    plans = assert_in_order(small(s=[1] * 5, snr=[snr] * 5))
    assert plans["tdma"].order == plans["noma"].order == (0, 1, 2, 3, 4)
    assert plans["noma"].fairness == approx(1) == plans["fdma"].fairness


def test_a_device_of_zero_weight_adds_nothing_to_the_optimum():
    network = small(s=[1, 2, 1], r=[1, 4, 2], weight=[1, 0, 2])
    plan = assert_in_order(network)["tdma-optimal"]
    without = tdma.optimal(small(s=[1, 1], r=[1, 2], weight=[1, 2]))
    assert plan.bits[1] == 0 and plan.objective == approx(without.objective)


def test_all_weights_may_be_zero():
    network = small(s=[1, 2, 1], r=[1, 4, 2], weight=0.0)
    assert {plan.objective for plan in assert_in_order(network).values()} == {0}
    assert tdma.exhaustive(network).objective == 0


@pytest.mark.parametrize("name", UNWEIGHTED)
def test_only_tdma_heeds_the_weights(name):
    for network in mild(6, 6, weighted=True):
        assert SCHEMES[name](network).bits == approx(SCHEMES[name](network.replace(weight=1)).bits)


@pytest.mark.parametrize("name", SCHEMES)
def test_bits_are_listed_in_the_networks_own_order(name):
    network, order = random_network(6, 1), [3, 0, 5, 1, 2, 4]
    shuffled = network.replace(sensing_rate=network.sensing_rate[order], gain=network.gain[order])
    assert SCHEMES[name](shuffled).bits == approx(SCHEMES[name](network).bits[order], rel=1e-5)


@pytest.mark.parametrize("name", SCHEMES)
@pytest.mark.parametrize("k", [1e-6, 1e6])
def test_the_units_of_time_and_of_worth_do_not_matter(name, k):
    for network in mild(3, 6, weighted=True, least=4):
        faster = {
            key: k * getattr(network, key) for key in ("sensing_rate", "bandwidth", "capacity")
        }
        other = network.replace(**faster, frame=network.frame / k, weight=k * network.weight)
        plan = verified_plans(other, [name])[name]
        assert plan.objective == approx(k * SCHEMES[name](network).objective, rel=1e-6)


@pytest.mark.parametrize(
    "order, error, message",
    [
        ([0, 1], ValueError, "has 2 entries for 3 devices"),
        ([0, 1, 1], ValueError, "lists device 1 twice"),
        ([1, 2, 3], ValueError, "lists device 3, but the devices are 0 to 2"),
        ([0, 1, -1], ValueError, "lists device -1"),
        ([0, 1, 2.0], TypeError, "must list device indices, not 2.0"),
        (np.array([True, False, True]), TypeError, "must list device indices"),
        ("012", TypeError, "must be a list"),
        ({0, 1, 2}, TypeError, "must be a list"),
    ],
)
def test_an_order_that_is_no_permutation_is_refused(order, error, message):
    network = random_network(3)
    for solve in tdma.for_order, noma.for_order, lambda n, o: tdma.timetable(n, o, [0.1] * 4):
        with pytest.raises(error, match=f"^order {message}"):
            solve(network, order)
    with pytest.raises(error, match=rf"^orders\[1\] {message}"):
        time_sharing.solve(network, [range(3), order])


@pytest.mark.parametrize(
    "call, error, message",
    [
        (lambda n: time_sharing.solve(n, []), ValueError, "orders is empty"),
        (lambda n: time_sharing.solve(n, 3), TypeError, "orders must be a list of decoding orders"),
        (lambda n: time_sharing.solve(n, [0, 1, 2]), TypeError, r"orders\[0\] must be a list"),
        (lambda n: tdma.timetable(n, [0, 1, 2], [1] * 3), ValueError, "durations must hold 4"),
        (lambda n: tdma.timetable(n, [0, 1, 2], [1, -1, 1, 1]), ValueError, r"durations\[1\] must"),
        (lambda n: fair.tdma(n, 1.5), ValueError, "floor must lie between 0 and 1"),
        (lambda n: fair.tdma(n, np.nan), ValueError, "floor must be finite"),
        (lambda n: fair.tdma(n, "1"), TypeError, "floor must be a number"),
    ],
)
def test_other_bad_arguments_are_refused_by_name(call, error, message):
    with pytest.raises(error, match=f"^{message}"):
        call(random_network(3))


@pytest.mark.parametrize("name", PLANNERS)
def test_a_plan_is_for_the_network_that_was_given(name):
    network = random_network(4, names=list("abcd"))
    noisier = network.replace(noise_power=1e-9 * 1e6)
    assert PLANNERS[name](network).network == (noisier if name == "printed noise" else network)
