"""Rows of `invert_moments` that would lose something on their way to float64."""

from collections import deque
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose

import bincp
from bincp import Outcome

GOOD = [2, 4, 10, 28]
# A double holds N, and rounds its square down by 1.
N = 2**27 + 1
wide = pytest.mark.skipif(np.finfo(np.longdouble).maxexp <= 1024, reason="longdouble is a double")


def invert(rows, **options):
    return bincp.invert_moments(rows, return_outcomes=True, **options)


@wide
@pytest.mark.parametrize("mode", ["verdict", "direct"])
@pytest.mark.parametrize("scale", ["1e-4000", "1e-322", "1e4000"])
@pytest.mark.parametrize("container", [np.array, list, lambda rows: [list(row) for row in rows]])
def test_weights_beyond_a_double_are_out_of_range(mode, scale, container):
    rows = container([np.longdouble(scale) * np.array(GOOD), np.array(GOOD)])
    with np.errstate(all="raise"):
        nodes, weights, ranks, outcomes = invert(rows, mode=mode)
    assert (list(ranks), list(outcomes)) == ([Outcome.OUT_OF_RANGE, 2], [Outcome.OUT_OF_RANGE, 0])
    assert_allclose([nodes, weights], [[[0, 0], [1, 3]], [[0, 0], [1, 1]]], 1e-14)


@wide
@pytest.mark.parametrize("scale", ["1e-200", "1e200"])
def test_moments_beyond_a_double_may_have_a_rule_within_it(scale):
    nodes, weights, rank, outcome = invert(GOOD * np.longdouble(scale) ** np.arange(4))
    assert (rank, outcome) == (2, Outcome.REALIZED)
    assert_allclose([nodes / float(scale), weights], [[1, 3], [1, 1]], 1e-13)


@wide
def test_a_tiny_row_keeps_its_sign_its_nan_and_its_emptiness():
    tiny = np.longdouble("1e-4000")
    assert list(invert([[1, 0, -tiny], [tiny, np.nan, 0], [tiny, np.inf, 0]])[2]) == [-1, -2, -2]
    assert invert([tiny, tiny], mode="direct", empty_below=1e-30)[2:] == (0, Outcome.TRUNCATED)


@wide
def test_an_exact_reading_sees_every_bit_of_a_longdouble():
    rows = np.array([[1, 1, 1], [1, 1, 1]], np.longdouble)
    rows[0, 2] -= np.finfo(np.longdouble).eps
    assert list(invert(rows, tolerance=0)[2]) == [Outcome.NOT_REALIZABLE, 1]
    assert list(invert(rows)[2]) == [1, 1]


@pytest.mark.parametrize(
    "container",
    [
        list,
        np.array,
        lambda rows: np.array(rows, np.uint64, order="F"),
        lambda rows: np.array(rows, object),
        lambda rows: [[1.0, *row[1:]] for row in rows],
        lambda rows: [[1.0, np.array(row[1]), np.int64(row[2])] for row in rows],
        lambda rows: [*map(np.array, rows[:-1]), np.array(rows[-1], float)],
    ],
)
def test_an_exact_reading_sees_every_bit_of_an_integer(container):
    rows = [[1, N, N * N], [1, N, N * N + 1], [1, 2**30, 2**60 - 1], [1, 2, 4]]
    nodes, _, ranks, _ = invert(container(rows), tolerance=0)
    assert list(ranks) == [1, 2, Outcome.NOT_REALIZABLE, 1]
    assert nodes[0, 0] == N


def test_integers_of_any_size_stop_no_other_row():
    rows = [[1, 10**20, 10**40], [1, 10**200, 10**400], [10**400] * 3, [1, 1, 10**100_001], [1, 2, 4.0]]
    for tolerance in (None, 0):
        nodes, _, ranks, _ = invert(rows, tolerance=tolerance)
        assert list(ranks) == [1, 1, Outcome.OUT_OF_RANGE, Outcome.OUT_OF_RANGE, 1]
        assert_allclose(nodes[:, 0], [1e20, 1e200, 0, 0, 2], 1e-14)
    with pytest.raises(TypeError, match="decompose"):
        invert([1, Fraction(1, 3)])


def test_a_row_that_is_read_alone_obeys_the_options():
    uniform = [(2**55 + 1) * k for k in (12, 6, 4, 3)]
    nodes, weights, *_ = invert([[uniform]], tolerance=0, support=(0, 1), rule="upper")
    assert_allclose([nodes[0, 0], weights[0, 0] / 2**56], [[0, 0.5, 1], [1, 4, 1]], 1e-15)


class Variable:
    def __init__(self, array):
        self.array = array

    def __array__(self, dtype=None, copy=None):
        return self.array


@pytest.mark.parametrize(
    "nest",
    [
        lambda a, b: [a, b],
        lambda a, b: ([[a]], [deque([b])]),
        lambda a, b: [list(a), list(b)],
        lambda a, b: np.array([list(a), list(b)], object),
        lambda a, b: [Variable(a), b.data],
        lambda a, b: Variable(np.ma.stack([a, b])),
    ],
)
@pytest.mark.parametrize("dtype", [int, np.float32, np.longdouble])
def test_masks_survive_any_nesting(nest, dtype):
    rows = nest(np.ma.array(GOOD, dtype, mask=[0, 0, 1, 0]), np.ma.array(GOOD, dtype))
    assert list(invert(rows)[2].flat) == [Outcome.NOT_FINITE, 2]


def test_a_mask_hides_a_row_that_would_be_read_alone():
    assert invert([np.ma.array([1, N, N * N], mask=[1, 0, 0])], tolerance=0)[2] == Outcome.NOT_FINITE


def test_a_list_that_holds_itself_is_refused():
    rows = []
    rows += [rows, rows]
    for function in (bincp.invert_moments, bincp.check):
        with pytest.raises(ValueError, match="nested|order 24"):
            function(rows)


@wide
def test_a_single_problem_loses_nothing_either():
    assert bincp.check(np.array([1, N, N * N])).rank == bincp.check([1.0, N, N * N], tolerance=0).rank == 1
    assert bincp.check([[1.0, N], [N, N * N]], tolerance=0).rank == 1
    assert bincp.check(np.array([1, 0, -np.longdouble("1e-4000")])).status == "not_cp"
    masked = np.ma.masked_equal([[1, 2], [2, 4]], 4)
    for entries in (masked[1], masked, list(masked)):
        with pytest.raises(TypeError, match="is masked"):
            bincp.check(entries)
