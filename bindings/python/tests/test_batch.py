"""`invert_moments`."""

import ctypes
import os
import subprocess
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import bincp
from bincp import Outcome

# `make test-python` builds the Rust reference and installs the C library there.
TARGET = Path(os.environ.get("BINCP_TARGET", Path(__file__).parents[3] / "target"))


def lognormal(shape, length):
    random, k = np.random.default_rng(length), np.arange(length)
    mu, sigma = random.uniform(-1, 1, (*shape, 1)), random.uniform(0.2, 0.7, (*shape, 1))
    return np.exp(k * mu + (k * sigma) ** 2 / 2)


def assert_same_bits(found, expected):
    for a, b in zip(found, expected, strict=True):
        assert (a.shape, a.tobytes()) == (b.shape, b.tobytes())


def test_the_rules_give_back_the_moments():
    moments = lognormal((30, 50), 8)
    nodes, weights, ranks = bincp.invert_moments(moments)
    assert_array_equal(ranks, np.full((30, 50), 4, np.int32), strict=True)
    assert_allclose((weights[..., None] * nodes[..., None] ** np.arange(8)).sum(axis=-2), moments, 1e-13)


@pytest.mark.parametrize("length", [2, 5, 8, 12])
def test_rust_c_and_python_give_the_same_bits(length):
    rows = lognormal((5000,), length)
    rows[::7] = 0
    rows[1::7] = rows[1::7, 1:2] ** np.arange(length)
    rows[2::70, -1] *= -1
    rows[3::70, 1] = np.nan
    python = bincp.invert_moments(rows)
    assert {0, 1, (length + 1) // 2, Outcome.NOT_REALIZABLE, Outcome.NOT_FINITE} <= set(python[2])

    output = subprocess.check_output(
        [TARGET / "release/examples/reference", str(length), "1"], input=rows.tobytes()
    )
    assert output[8:] == np.concatenate([each.ravel() for each in python]).tobytes()

    c = [np.empty_like(each) for each in python]
    library = ctypes.CDLL(TARGET / "stage/lib/libbincp.so")
    sizes = ctypes.c_size_t(length), ctypes.c_size_t(len(rows))
    assert library.bincp_invert_moments(rows.ctypes, *sizes, None, *(each.ctypes for each in c)) == 0
    assert_same_bits(c, python)


def test_layout_and_threads_change_no_bit():
    moments = lognormal((20, 30, 40), 6)
    expected = bincp.invert_moments(moments)
    unaligned = np.frombuffer(b"\0" + moments.tobytes(), offset=1).reshape(moments.shape)
    cycled = np.ascontiguousarray(moments.transpose(2, 3, 0, 1)).transpose(2, 3, 0, 1)
    strided = moments.repeat(2, axis=-1)[..., ::2]
    for same in (
        np.asfortranarray(moments),
        moments.astype(">f8"),
        unaligned,
        cycled,
        strided,
        moments.tolist(),
    ):
        assert_same_bits(bincp.invert_moments(same), expected)
    assert_same_bits(bincp.invert_moments(moments[::-1, 3]), [each[::-1, 3] for each in expected])
    assert_same_bits(bincp.invert_moments(moments[1, 2, 3]), [each[1, 2, 3, ...] for each in expected])
    assert_same_bits(bincp.invert_moments(moments[:, :0]), [each[:, :0] for each in expected])
    for threads in (0, 2, 5):
        assert_same_bits(bincp.invert_moments(moments, threads=threads), expected)


@pytest.mark.parametrize("order", "CF")
def test_a_contiguous_array_is_not_copied(order):
    moments = np.asarray(lognormal((200, 300), 6), order=order)
    tracemalloc.start()
    results = bincp.invert_moments(moments)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert 0 <= peak - sum(each.nbytes for each in results) < moments.nbytes / 10


def test_single_precision_is_read_with_its_own_tolerance():
    point_mass = (0.3 ** np.arange(6)).astype(np.float32)
    assert bincp.invert_moments(point_mass)[2] == 1
    assert bincp.invert_moments(point_mass, tolerance=1e-14)[2] != 1


@pytest.mark.parametrize(
    ("fallback", "outcome"),
    [("status", Outcome.NOT_REALIZABLE), ("prefix", Outcome.TRUNCATED), ("repair", Outcome.REPAIRED)],
)
def test_each_row_has_its_own_outcome(fallback, outcome):
    rows = np.ma.masked_equal([[2, 4, 10, 28], [1, 2, 1, 9], [1, 1, 1, 2], [1, 1, 2, 99]], 99)
    _, weights, ranks, outcomes = bincp.invert_moments(rows, fallback=fallback, return_outcomes=True)
    assert list(outcomes) == [Outcome.REALIZED, outcome, Outcome.LIMIT, Outcome.NOT_FINITE]
    assert list(ranks < 0) == list(outcomes < 0)
    assert weights[1].sum() == pytest.approx(int(outcome > 0))


def test_the_direct_mode_gives_every_finite_row_a_rule():
    rows = [[2, 4, 10, 28], [3, 6, 12, 24.0000000001], [1, 2, 1, 9], [1e-9, 0, 0, 0], [1, np.nan, 1, 1]]
    nodes, _, ranks, outcomes = bincp.invert_moments(
        rows, mode="direct", empty_below=1e-9, return_outcomes=True
    )
    assert list(ranks) == [2, 1, 1, 0, Outcome.NOT_FINITE]
    assert list(outcomes[:4]) == [Outcome.REALIZED] * 2 + [Outcome.TRUNCATED] * 2
    assert_allclose(nodes[:3], [[1, 3], [2, 0], [2, 0]], 1e-14)


def test_the_direct_mode_reads_single_precision_with_its_own_tolerance():
    one_size = (np.linspace(0.1, 3, 500)[:, None] ** np.arange(8)).astype(np.float32)
    *_, ranks, outcomes = bincp.invert_moments(one_size, mode="direct", return_outcomes=True)
    assert set(zip(ranks, outcomes, strict=True)) == {(1, Outcome.REALIZED)}
    assert (
        Outcome.TRUNCATED
        in bincp.invert_moments(one_size.astype(float), mode="direct", return_outcomes=True)[3]
    )


def test_a_rule_by_name_takes_the_moments_that_it_needs():
    nodes, weights, rank = bincp.invert_moments([1, 1, 2, -1, -1], rule="radau-left", nodes=2)
    assert_allclose([nodes, weights], [[0, 2], [0.5, 0.5]], 1e-14)
    assert rank == 2


def test_lobatto_on_an_interval_is_simpsons_rule():
    nodes, weights, _ = bincp.invert_moments([6, 3, 2, 1.5], support=(0, 1), rule="upper")
    assert_allclose([nodes, weights], [[0, 0.5, 1], [1, 4, 1]], 1e-14)


@pytest.mark.parametrize(
    ("moments", "options", "error", "cause"),
    [
        (1.0, {}, ValueError, "shape"),
        (np.ones((3, 0)), {}, ValueError, "at least two"),
        (np.ones(5000), {}, ValueError, "4096"),
        ([1j, 1], {}, TypeError, "complex"),
        (["1", "2"], {}, TypeError, "floats"),
        (np.ones((0, 4)), {"rule": "upper"}, ValueError, "infinite"),
        ([1, 1], {"fallback": "guess"}, ValueError, "repair"),
        ([1, 1], {"support": (0, "x")}, ValueError, 'support: "x"'),
        ([1, 1], {"tolerance": 2}, ValueError, "tolerance"),
        ([1, 1], {"tolerance": "tight"}, TypeError, "tolerance"),
        ([1, 1], {"mode": "quick"}, ValueError, "direct"),
        ([1, 1], {"mode": "direct", "tolerance": 0}, ValueError, "tolerance"),
        ([1, 1], {"empty_below": -1}, ValueError, "empty_below"),
        ([1, 1], {"threads": -1}, ValueError, "threads"),
    ],
)
def test_a_bad_call_names_its_cause(moments, options, error, cause):
    with pytest.raises(error, match=cause):
        bincp.invert_moments(moments, **options)


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int64, np.longdouble])
def test_planted_vectors_come_back_in_the_shape_of_their_tensors(dtype):
    planted = np.zeros((2, 3, 3, 2))
    planted[..., :2, :] = [[3, 1], [1, 2]]
    planted[1, 2] = [[1, 0], [1, 1], [0, 2]]
    planted[0, 1, 1] = 0
    k = np.arange(6)
    entries = (planted[..., :1] ** (5 - k) * planted[..., 1:] ** k).sum(axis=-2).astype(dtype)
    vectors, ranks = bincp.decompose_tensors(entries, threads=2)
    assert ranks.tolist() == [[2, 1, 2], [2, 2, 3]]
    assert_allclose(vectors, planted, 1e-4 if dtype == np.float32 else 1e-12)


def test_a_bad_tensor_gets_its_outcome_and_stops_no_other():
    vectors, ranks = bincp.decompose_tensors([[1.0, 2, 1], [np.nan, 1, 1], [0, 0, 0], [1, 2, 4]])
    assert ranks.tolist() == [Outcome.NOT_REALIZABLE, Outcome.NOT_FINITE, 0, 1]
    assert not vectors[:3].any()
    assert_allclose(vectors[3], [[1, 2], [0, 0]])
    with pytest.raises(ValueError, match="tolerance"):
        bincp.decompose_tensors([[1.0, 2, 4]], tolerance=-1)


def test_integers_that_a_float_would_round_are_read_exactly_on_request():
    barely_outside = np.array([[2**60, 2**60 + 1, 2**60]])
    assert bincp.decompose_tensors(barely_outside)[1].tolist() == [1]
    assert bincp.decompose_tensors(barely_outside, tolerance=0)[1].tolist() == [Outcome.NOT_REALIZABLE]
