"""A plan's scores, its defaults and its checks on shape."""

import numpy as np
import pytest
from package_networks import small
from pytest import approx

from mecsense import Computing, Plan, Sending, verify

pytestmark = pytest.mark.filterwarnings("error")

NETWORK = small(s=[1, 2, 1], r=[4, 8, 4], weight=[3, 1, 5]).replace(frame=2.0)
GOOD = {
    "network": NETWORK,
    "bits": [1e5, 3e5, 0],
    "slots": [0.2, 0.1, 0.3],
    "sending": Sending([0, 1, 0, 1], [2, 2, 1, 1], 1.0, position=[0, 1, 1, 0]),
}


def test_scores():
    plan = Plan(**GOOD)
    assert (plan.objective, plan.throughput, plan.fairness) == approx((6e5, 2e5, 16 / 30))
    assert repr(plan) == "<Plan for N = 3: 0.2 Mbit/s, fairness 0.53>"


@pytest.mark.parametrize("bits, index", [([7, 7, 7], 1), ([0, 7, 0], 1 / 3), (1e-300, 1)])
def test_jains_index_runs_from_one_over_n_to_one(bits, index):
    assert Plan(**GOOD | {"bits": bits}).fairness == approx(index)


def test_the_timetable_can_be_read_back():
    plan = Plan(**GOOD)
    assert plan.edges == approx([0, 0.2, 0.3, 0.6])
    assert plan.order == (1, 0)
    assert plan.decoding_orders == [(approx(0.25), (1, 0)), (approx(0.75), (0, 1))]


def test_by_default_devices_sense_just_enough_and_the_server_starts_last():
    plan = Plan(**GOOD)
    verify(plan)
    assert plan.sensing == approx([0.1, 0.15, 0])
    assert plan.computing.start == approx(0.6) and plan.computing.duration == approx(0.1)
    assert plan.computing.speed == approx([1e6, 3e6, 0])


def test_a_plan_keeps_its_own_copy_of_the_callers_arrays():
    bits = np.array([1e5, 3e5, 0])
    plan = Plan(**GOOD | {"bits": bits})
    bits[:] = 0
    assert plan.throughput == 2e5


@pytest.mark.parametrize(
    "change, error, message",
    [
        ({"network": None}, TypeError, "network must be a Network"),
        ({"bits": [1, 2]}, ValueError, "bits must be a list of 3 values"),
        ({"bits": ["1", "2", "3"]}, TypeError, "bits must hold numbers"),
        ({"bits": [1, [2, 3], 4]}, TypeError, "bits must hold numbers"),
        ({"slots": 0.5}, ValueError, "slots must be a list"),
        ({"sensing": [[1, 2, 3]]}, ValueError, "sensing must be a list of 3 values"),
        ({"sending": [0, 1]}, TypeError, "sending must be a Sending, not list"),
        ({"computing": [0, 1]}, TypeError, "computing must be a Computing, not list"),
    ],
)
def test_a_plan_refuses_a_wrong_shape_by_name(change, error, message):
    with pytest.raises(error, match=f"^{message}"):
        Plan(**GOOD | change)


def test_the_tables_refuse_a_wrong_shape_by_name():
    with pytest.raises(TypeError, match="^slot must hold whole numbers"):
        Sending([0, 1], [0.5, 1], 1.0)
    with pytest.raises(ValueError, match="^power must be a list of 2 values"):
        Sending([0, 1], 1, [1.0, 1.0, 1.0])
    with pytest.raises(TypeError, match="^speed must hold numbers"):
        Computing([0], 0.0, 1.0, None)
