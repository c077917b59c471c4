"""NOMA in which the devices join one at a time: Chapter 13."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog

from mecsense import _inputs, time_sharing
from mecsense._inputs import Floats
from mecsense._region import carried, rates, together
from mecsense.network import Network
from mecsense.plan import Plan

__all__ = ["solve"]


def solve(network: Network) -> Plan:
    """The most bits if devices join by ascending link rate and then send together.

    Weights play no part. It is solved by column generation, for at most 64 devices.
    """
    _inputs.at_most(64, len(network), "'noma-staggered'", "'noma-partial' or 'tdma'")
    joining = network.link_rate.argsort(kind="stable")
    stages = [joining[: i + 1] for i in range(len(joining))]

    # A column is a decoding order of one stage's devices. Those of TDMA and of partial NOMA
    # come first, so the result is never below either.
    orders = stages + [np.array(o) for _, o in time_sharing.partial(network).decoding_orders]
    columns = [carried(network, [(1.0, order)]) for order in orders]
    known = {order.tobytes() for order in orders}
    rank = joining.argsort()
    while True:
        waiting = rank[:, None] >= [len(order) for order in orders]
        durations, bits, link_price, sensing_price = _master(network, np.array(columns).T, waiting)
        count = len(orders)
        for stage in stages:
            order = stage[link_price[stage].argsort(kind="stable")]  # the dearest is decoded last
            earns = link_price[order] @ rates(network, order)
            earns += sensing_price[rank >= len(stage)].sum()
            if earns > bits.sum() * (1 + 1e-9) and order.tobytes() not in known:
                known.add(order.tobytes())
                orders.append(order)
                columns.append(carried(network, [(1.0, order)]))
        if len(orders) == count:
            break

    used = sorted(np.flatnonzero(durations > 0), key=lambda m: len(orders[m]))
    slots = [(durations[m], orders[m]) for m in used]
    bits = np.minimum(bits, carried(network, slots))
    opening = (bits / network.sensing_rate - waiting[:, used] @ durations[used]).max()
    return together(network, bits, max(opening, 0.0), slots)


def _master(
    network: Network, rate: Floats, waiting: NDArray[np.bool_]
) -> tuple[Floats, Floats, Floats, Floats]:
    """The best use of one second of radio time, given each column's rates and who still senses.

    Returns the columns' durations, the bits, and for each device the price of a bit of link and
    of a second of sensing.
    """
    devices, columns = rate.shape
    s = network.sensing_rate
    most = 1 / (1 / s + 1 / network.link_rate)  # the unit of each device's bits
    rows = np.block(
        [
            [np.eye(devices), np.zeros((devices, 1)), -np.minimum(rate / most[:, None], 1e9)],
            [np.diag(most / s), -np.ones((devices, 1)), -1.0 * waiting],
            [np.zeros((1, devices)), np.ones((1, columns + 1))],
        ]
    )
    unit = most.max() / 1e3  # HiGHS ignores a gain below 1e-7
    cost = np.r_[-most / unit, np.zeros(columns + 1)]
    result = linprog(cost, rows, np.r_[np.zeros(2 * devices), 1], options={"presolve": False})
    if not result.success:
        raise RuntimeError(f"the linear program failed: {result.message}")
    x, price = np.maximum(result.x, 0), -unit * result.ineqlin.marginals
    return x[devices + 1 :], x[:devices] * most, price[:devices] / most, price[devices:-1]
