"""The paper's y and Hankel matrices, and dense arrays."""

import functools
import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import bincp

A = [13, 5, 2, 1, 1]


def power(vector, order):
    return functools.reduce(np.multiply.outer, [vector] * order)


def test_y_and_the_matrices_are_the_papers():
    assert bincp.y(A) == (50, 15, 5, 2, 1)
    assert bincp.h1(A).tolist() == [[50, 15, 5], [15, 5, 2], [5, 2, 1]]
    assert bincp.h2(A).tolist() == [[10, 3], [3, 1]]
    assert bincp.h3(A).tolist() == [[15, 5], [5, 2]]
    assert bincp.h4(A).tolist() == [[35, 10], [10, 3]]
    assert bincp.y([1, 3, 3, 1], form="counts") == bincp.y(np.ones((2, 2, 2))) == (8, 4, 2, 1)
    assert bincp.h2([1, 1]).shape == (0, 0)


def test_y_is_floats_only_where_they_lose_nothing_that_was_given():
    assert bincp.y(["1/3", 1]) == (Fraction(4, 3), 1)
    assert bincp.h1([1.0, 2, 4]).dtype == np.float64
    assert bincp.y([1e308, 1e308])[0] == 2 * Fraction(1e308)
    assert bincp.y(["0." + "3" * 30, 0])[0] == Fraction("0." + "3" * 30)


@pytest.mark.parametrize(
    "dtype", [int, np.uint8, np.float16, np.float32, float, ">f8", np.longdouble, object]
)
def test_a_dense_array_is_its_entries(dtype):
    array = (power([2, 1], 3) + power([1, 2], 3)).astype(dtype)
    entries = np.array([9, 6, 6, 9], dtype)
    for function in (bincp.check, bincp.decompose, bincp.nearest):
        assert function(array) == function(array.T) == function(list(array)) == function(entries)
    assert (bincp.dense(entries) == array).all()
    assert bincp.check(bincp.dense(entries)) == bincp.check(entries)


@pytest.mark.parametrize("dtype", [float, np.float32])
def test_a_sum_of_powers_of_signed_vectors_is_symmetric(dtype):
    for vectors in np.random.default_rng(0).normal(size=(500, 3, 2)).astype(dtype):
        array = sum(power(vector, 4) for vector in vectors)
        assert np.allclose(bincp.dense(array), array, rtol=0, atol=1e-5 * abs(array).max())


def test_a_dense_array_keeps_the_precision_of_its_entries():
    with mpmath.workdps(50):
        entries = [mpmath.mpf(1) / 3**k for k in range(4)]
        assert bincp.check(bincp.dense(entries)) == bincp.check(entries)
    assert bincp.check(power([0.3, 0.7], 12)).rank == 1
    assert bincp.dense([1, 1, "1/3"], form="counts").tolist() == [[1, 0.5], [0.5, Fraction(1, 3)]]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: bincp.check([[1, 2], [3, 4]]), r"not symmetric: entry \[1, 0\]"),
        (lambda: bincp.check(np.ones((4, 2))), "shape"),
        (lambda: bincp.check([[1, 2], [2]]), "shape"),
        (lambda: bincp.check([[1, 2], [2, [4, 8]]]), "shape"),
        (lambda: bincp.check([[1, 2], [2, math.nan]]), "NaN"),
        (lambda: bincp.check(np.ones((2, 2)), form="moments"), "dense"),
        (lambda: bincp.check(np.broadcast_to(1, (2,) * 32)), "order 24"),
        (lambda: bincp.dense([1] * 26), "order 24"),
        (lambda: bincp.y(A, form="moments"), "tensor"),
        (lambda: bincp.h1([10**90_000] * 401), "GiB"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
