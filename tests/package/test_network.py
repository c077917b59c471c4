"""The network, and the paper's way of drawing one."""

import copy
import dataclasses
import pickle

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from mecsense import Network, example_network, path_gain, random_network

pytestmark = pytest.mark.filterwarnings("error")

GOOD = {"sensing_rate": [5e5, 2e5], "gain": [1e-9, 3e-9]}
PER_DEVICE = ["sensing_rate", "gain", "weight", "max_power"]
SCALARS = ["noise_power", "bandwidth", "capacity", "frame"]
BAD = [
    *((value, ValueError) for value in (-1.0, np.nan, np.inf, 1e200, 10**400)),
    *((value, TypeError) for value in ("1", None, True, 1j, [1.0])),
]


def test_the_defaults_are_the_papers():
    network = Network(**GOOD)
    assert [getattr(network, name) for name in SCALARS] == [1e-9, 1e6, 1e7, 1]
    assert network.weight.tolist() == network.max_power.tolist() == [1, 1]
    assert network.snr == approx([1, 3]) and network.link_rate == approx([1e6, 2e6])
    assert len(network) == 2 and network.name(1) == "device 1"


def test_the_example_is_what_its_docstring_says():
    network = example_network()
    assert network.link_rate == approx([4e6, 1e6, 3e6]) and network.name(2) == "lidar"
    assert example_network(capacity=1e6) == network.replace(capacity=1e6) != network


def test_a_link_rate_keeps_its_digits_in_a_deep_fade():
    assert Network([1], [1e-27]).link_rate[0] == approx(1e-12 / np.log(2), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    "again", [lambda n: n, copy.deepcopy, lambda n: pickle.loads(pickle.dumps(n))]
)
def test_a_network_cannot_be_changed(again):
    rates = np.array([5e5, 2e5])
    network = again(Network(rates, GOOD["gain"]))
    rates[0] = 1
    assert network == Network(**GOOD) and len({network, Network(**GOOD)}) == 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        network.capacity = 1
    for name in [*PER_DEVICE, "snr", "link_rate"]:
        with pytest.raises(ValueError, match="read-only"):
            getattr(network, name)[0] = 1


def test_replace_checks_and_recomputes():
    network = Network(**GOOD)
    assert network.replace(max_power=[3, 5]).link_rate == approx([2e6, 4e6])
    with pytest.raises(ValueError, match="capacity must be finite and positive"):
        network.replace(capacity=0)
    with pytest.raises(TypeError, match="capcity"):
        network.replace(capcity=1)


@pytest.mark.parametrize("name", PER_DEVICE)
def test_a_bad_value_is_refused_with_the_argument_and_the_device(name):
    for value, error in BAD:
        with pytest.raises(error, match=rf"^{name} of device 1 \(b\) must"):
            Network(**GOOD | {name: [1.0, value]}, names=["a", "b"])
    for value in -1.0, np.nan, np.inf:
        with pytest.raises(ValueError, match=f"^{name} of device 1 must"):
            Network(**GOOD | {name: np.array([1.0, value])})


@pytest.mark.parametrize("name", SCALARS)
def test_a_bad_setting_is_refused_by_name(name):
    for value, error in [*BAD, (0, ValueError)]:
        with pytest.raises(error, match=f"^{name} must"):
            Network(**GOOD, **{name: value})


@pytest.mark.parametrize("name", ["sensing_rate", "gain", "max_power"])
def test_a_zero_gain_rate_or_power_is_refused_by_name(name):
    for values in [1.0, 0.0], np.array([1, 0]):
        with pytest.raises(ValueError, match=f"^{name} of device 1 must be finite and positive"):
            Network(**GOOD | {name: values})


@pytest.mark.parametrize(
    "change, error, message",
    [
        ({"sensing_rate": [], "gain": []}, ValueError, "sensing_rate is empty"),
        ({"sensing_rate": 5e5}, TypeError, "sensing_rate must be a list"),
        ({"sensing_rate": "12"}, TypeError, "sensing_rate must be a list"),
        ({"sensing_rate": {1, 2}}, TypeError, "sensing_rate must be a list"),
        ({"sensing_rate": np.ones((2, 2))}, TypeError, "sensing_rate of device 0 must be a number"),
        ({"gain": 1e-9}, TypeError, "gain must be a list"),
        ({"gain": [1e-9]}, ValueError, "gain has 1 values for 2 devices"),
        ({"gain": np.array(["1", "2"])}, TypeError, "gain of device 0 must be a number"),
        ({"gain": [1e-9, 1e25]}, ValueError, r"max_power \* gain / noise_power of device 1"),
        ({"weight": [1, 2, 3]}, ValueError, "weight has 3 values for 2 devices"),
        ({"weight": "1"}, TypeError, "weight must be a number"),
        ({"max_power": -1}, ValueError, "max_power must be finite and positive"),
        ({"names": "ab"}, TypeError, "names must be a list"),
        ({"names": ["a"]}, ValueError, "names has 1 values for 2 devices"),
        ({"names": ["a", 7]}, TypeError, "names must be text, but device 1 has 7"),
    ],
)
def test_a_wrong_shape_is_refused_by_name(change, error, message):
    with pytest.raises(error, match=f"^{message}"):
        Network(**GOOD | change)


def test_path_gain_is_the_papers_path_loss():
    assert path_gain(100) == approx(1e-10, rel=1e-12, abs=0)
    assert path_gain([1, 100]) == approx([1e-3, 1e-10], rel=1e-12, abs=0)
    assert path_gain([[1, 100], [100, 1]])[1] == approx([1e-10, 1e-3], rel=1e-12, abs=0)
    with pytest.raises(ValueError, match="distance of device 1 must be finite and positive"):
        path_gain([1, 0])
    with pytest.raises(TypeError, match="distance of device 1 must be a number"):
        path_gain([1, "2"])


def test_a_seed_fixes_the_network():
    assert random_network(5, 3) == random_network(5, seed=3) != random_network(5, 4)
    assert random_network(5, (3, 1)) != random_network(5, (3, 2))
    assert random_network(9, 3).gain[:5].tolist() == random_network(5, 3).gain.tolist()


def test_rates_and_distances_are_uniform():
    for settings, (low, high, radius) in [
        ({}, (1e5, 1e6, 50)),
        ({"sensing_range": (2e6, 3e6), "radius": 10}, (2e6, 3e6, 10)),
    ]:
        network = random_network(20_000, 0, "none", **settings)
        distance = (1e-3 / network.gain) ** (1 / 3.5)
        assert stats.kstest(network.sensing_rate, stats.uniform(low, high - low).cdf).pvalue > 1e-3
        assert stats.kstest(distance, stats.uniform(0, radius).cdf).pvalue > 1e-3
    assert set(random_network(4, sensing_range=(5e5, 5e5)).sensing_rate) == {5e5}


@pytest.mark.parametrize("fading, law", [("gaussian", stats.chi2(1)), ("rayleigh", stats.expon())])
def test_fading_has_its_distribution_and_moves_no_device(fading, law):
    faded, plain = random_network(20_000, 0, fading), random_network(20_000, 0, "none")
    assert np.array_equal(faded.sensing_rate, plain.sensing_rate)
    assert stats.kstest(faded.gain / plain.gain, law.cdf).pvalue > 1e-3
    assert (random_network(20_000) == faded) == (fading == "gaussian")


@pytest.mark.parametrize(
    "arguments, error, message",
    [
        ({"devices": 0}, ValueError, "devices must be at least 1"),
        ({"devices": 2.5}, TypeError, "devices must be a whole number"),
        ({"seed": None}, TypeError, "seed must be a whole number"),
        ({"seed": (1, -1)}, ValueError, "seed must be at least 0"),
        ({"fading": "rice"}, ValueError, "fading must be one of 'gaussian', 'rayleigh', 'none'"),
        ({"fading": None}, ValueError, "fading must be one of"),
        ({"sensing_range": 1e6}, TypeError, "sensing_range must be"),
        ({"sensing_range": (2, 1)}, ValueError, "sensing_range must be"),
        ({"radius": 0}, ValueError, "radius must be"),
        ({"capacity": "1e7"}, TypeError, "capacity must be a number"),
    ],
)
def test_random_network_refuses_bad_input_by_name(arguments, error, message):
    with pytest.raises(error, match=f"^{message}"):
        random_network(**{"devices": 3} | arguments)
