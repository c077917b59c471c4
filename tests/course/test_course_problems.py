"""The six problems: how they relate to the book's, and the numbers in their model answers."""

import functools
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

import mecsense
from tools.course import source


@functools.cache
def solved(name):
    """The names that the set-up and the model solution define."""
    names = {}
    for cell in source.make_key(source.find(name), seed=0).cells:
        if source.is_given(cell) or (cell.cell_type == "code" and source.is_solution(cell)):
            exec(cell.source, names)
    return SimpleNamespace(**names)


def with_twist(name, s, snr, on):
    """The Mbit that the model solution delivers with C = 4 and T = 1."""
    a, r, each = solved(name), np.log2(1 + snr), np.ones(len(s))
    if name == "guard-interval":
        return a.admit(s, r, 4, 1, g=0.05 * on).sum()
    if name == "energy-budget":
        return a.total_at_peak(s, snr, each * (0.05 if on else 10), 4, 1)
    if name == "minimum-bits":
        return a.best_total(s, r, each * 0.15 * on, 4, 1)
    if name == "computing-cost":
        c = 400 * each + on * np.linspace(-300, 300, len(s))
        order = a.best_order(s, r, c, 1600)
        return a.send_all(s[order], r[order], c[order], 1600, 1).sum()
    if name == "noma-pairs":
        return a.total_bits(s, snr, [(0, 1), (2, 3)] if on else [(0,), (1,), (2,), (3,)], 4)
    pace = a.best_pace(s[::-1], snr[::-1], eps=0.1 * on)
    return s.sum() / (1 + 1 / pace + s.sum() / 4)


@pytest.mark.parametrize(
    ("name", "scheme"),
    [
        ("guard-interval", "tdma"),
        ("energy-budget", "tdma"),
        ("minimum-bits", "tdma"),
        ("computing-cost", "tdma"),
        ("noma-pairs", "tdma"),
        ("imperfect-cancellation", "noma"),
    ],
)
def test_it_is_the_books_problem_without_its_twist_and_no_scheme_solves_it_with(name, scheme):
    s, snr = np.array([1.0, 2.0, 0.5, 1.5]), np.array([1.0, 7.0, 15.0, 31.0])
    network = mecsense.Network(1e6 * s, 1e-9 * snr, capacity=4e6)
    book = {key: solve(network).throughput / 1e6 for key, solve in mecsense.SCHEMES.items()}
    assert with_twist(name, s, snr, on=False) == approx(book[scheme], rel=1e-6)
    twisted = with_twist(name, s, snr, on=True)
    assert all(twisted != approx(value, rel=1e-4) for value in book.values())


def test_the_model_answer_on_guards():
    a = solved("guard-interval")
    served = [list(a.admit(*a.example(), 4, 1, g) > 0) for g in (0.119, 0.123, 0.315, 0.317)]
    assert served == [[1, 1, 1], [1, 1, 0], [1, 1, 0], [0, 1, 0]]
    assert [a.guarded_bits(*a.example(), 4, 1, g) is None for g in (0.205, 0.207)] == [0, 1]
    s, r = np.array([2, 0.5]), np.array([3, 3.1])
    totals = [a.guarded_bits(s[::way], r[::way], 4, 1, 0.1).sum() for way in (1, -1)]
    assert totals == approx([0.877, 0.930], abs=5e-4)


def test_the_model_answer_on_energy():
    a = solved("energy-budget")
    devices = a.example(1e-3)
    free = a.delivered(*devices, 4, 1, a.best_durations(*devices, 4, 1))
    assert free / a.total_at_peak(*devices, 4, 1) == approx(4.15, rel=0.02)
    assert a.total_at_peak(*a.example(0.25), 4, 1) == approx(16 / 13)


def test_the_model_answer_on_minima():
    a = solved("minimum-bits")

    def totals(m):
        return [a.best_total(*a.example(m, order), 4, 1) for order in ([0, 1, 2], [1, 0, 2])]

    assert totals(0.1) == approx([1.23, 1.08], abs=5e-3)
    assert totals(0.32) == [None, approx(1.05, abs=5e-3)]
    assert totals(0.245)[0] == approx(totals(0.245)[1], abs=5e-3)


def test_the_model_answer_on_costs():
    a = solved("computing-cost")
    orders = [list(a.best_order(*a.example(), F)) for F in (149, 1199, 1201, 2260, 2280)]
    assert orders == [[0], [0, 2], [1, 0, 2], [1, 0, 2], [0, 1, 2]]
    for order, bits in [([1, 0, 2], [0.36, 0.30, 0.30]), ([0, 1, 2], [0.14, 0.58, 0.24])]:
        assert a.send_all(*(x[order] for x in a.example()), 2270, 1) == approx(bits, abs=5e-3)


def test_the_model_answer_on_cancellation():
    a = solved("imperfect-cancellation")
    s, snr = a.example()
    choices = [(1, 0.01), (10, 0.01), (1, 0.001), (1e3, 0.01), (1e3, 0.001), (1e4, 0.01)]
    paces = np.array([a.best_pace(s, boost * snr, eps) for boost, eps in choices])
    throughputs = 3.5 / (1 + 1 / paces + 3.5 / 4)
    assert throughputs == approx([1.192, 1.427, 1.215, 1.468, 1.572, 1.469], abs=5e-4)
    assert a.wall(s, 0.01) == approx(1.969, abs=5e-4)


def test_the_model_answer_on_pairs():
    a = solved("noma-pairs")
    for fraction in (1, 0.5, 0.25):
        devices = np.ones(2), 1e-6 * np.array([1, fraction])
        ratio = a.total_bits(*devices, [(0, 1)], 4) / a.total_bits(*devices, [(0,), (1,)], 4)
        assert ratio == approx(2 * fraction, rel=1e-3)
