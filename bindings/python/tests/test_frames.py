"""Series, frames and the arrays of other libraries: each is read as its NumPy array, or refused."""

import array
import subprocess
import sys
from collections import Counter
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

import bincp

COUNTS = [30, 25, 14, 12, 20, 9]
MOMENTS = np.array([2.0, 4, 10, 28])
ONE_NODE = np.float32(0.3) ** np.arange(6, dtype=np.float32)
POINTS = np.array([[1.5, 1], [2.5, 2], [7, 1], [3.25, 4]])
TRIALS = np.array([[1, 4], [2, 6], [0, 2]])


class Bare:
    """An array that can only be converted: it has no length and no items."""

    def __init__(self, numbers):
        self.numbers = np.asanyarray(numbers)

    def __array__(self, dtype=None, copy=None):
        return self.numbers


def of_points(given):
    return bincp.decompose(given, form="points", nodes=2)


def of_trials(given):
    return bincp.fit(given, form="trials", rank=1)


def of_moments(given):
    return bincp.decompose(given, form="moments")


def of_recurrence(given):
    return bincp.decompose(given, form="recurrence")


def test_pandas_and_xarray_are_not_imported():
    script = (
        "import sys, bincp; bincp.check([1, 0.5]); sys.exit(bool({'pandas', 'xarray'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("wrap", [pd.Series, xr.DataArray, Bare, lambda x: list(xr.DataArray(x))])
@pytest.mark.parametrize(
    "call",
    [
        bincp.check,
        bincp.nearest,
        bincp.fit,
        bincp.y,
        of_moments,
        of_points,
        lambda x: bincp.dense(x).tolist(),
        lambda x: bincp.h1(x).tolist(),
        lambda x: bincp.density(x, kernel="gamma"),
        lambda x: bincp.density([1, 1, 2], kernel="gamma", at=x),
        lambda x: bincp.bounds([1, 1], form="moments", at=x),
        lambda x: bincp.nearest([1, 5, 1, 1], errors=x),
        lambda x: bincp.nearest([1, 5, 1, 1], weights=x),
        lambda x: of_recurrence((x, x)),
        lambda x: bincp.monic_values(x, x, x).tolist(),
        lambda x: [each.tolist() for each in bincp.invert_moments(x)],
        lambda x: bincp.chains([x, x])[0].tolist(),
    ],
)
def test_every_sequence_may_be_another_librarys_array(call, wrap):
    singles = np.float32([2, 4.1, 10, 28])
    assert call(wrap(singles)) == call(singles)


@pytest.mark.parametrize("wrap", [pd.DataFrame, xr.DataArray, Bare, lambda x: list(map(pd.Series, x))])
@pytest.mark.parametrize(
    ("call", "table"),
    [
        (of_points, POINTS),
        (of_trials, TRIALS),
        (bincp.decompose, np.array([[1, 2], [2, 5]])),
        (lambda x: bincp.nearest([1, 5, 1], covariance=x), np.eye(3) + 1),
        (lambda x: bincp.decompose([1, 0], form="moments", basis=x), np.array([[2, -1, 0]])),
        (lambda x: bincp.invert_moments(x)[0].tolist(), np.array([MOMENTS, 2 * MOMENTS])),
        (lambda x: bincp.densities(x, kernel="gamma").widths.tolist(), np.array([[1, 1, 2], [1, 2, 5]])),
    ],
)
def test_a_table_is_its_rows_and_not_its_column_labels(call, table, wrap):
    assert call(wrap(table)) == call(table)


@pytest.mark.parametrize(
    "singles",
    [
        pd.Series(ONE_NODE),
        pd.Series(ONE_NODE, dtype="Float32"),
        pd.DataFrame([ONE_NODE]),
        pd.DataFrame([ONE_NODE]).astype("Float32"),
        pd.DataFrame([ONE_NODE]).astype({0: int}),
        pd.DataFrame([ONE_NODE * 2**30]).astype({0: int}),
        xr.DataArray(ONE_NODE),
        array.array("f", ONE_NODE),
        memoryview(ONE_NODE),
    ],
)
def test_singles_keep_their_own_epsilon(singles):
    answer = of_moments(singles)
    assert (answer.rank, answer.tolerance) == (1, 48 * 2.0**-23)
    assert bincp.invert_moments(singles)[2] == 1


def test_exact_numbers_stay_exact_in_a_frame():
    n = 2**27 + 1
    for dtype in ("int64", "Int64", {0: float}, {0: "uint64"}):
        frame = pd.DataFrame([[1, n, n * n]]).astype(dtype)
        assert bincp.check(frame, tolerance=0).rank == bincp.invert_moments(frame, tolerance=0)[2] == 1
    assert bincp.check(pd.Series([3, 1, Fraction(1, 3)])).tolerance == 0


@pytest.mark.parametrize(
    "spoilt",
    [
        pd.Series([2, 4, None, 28], dtype="Int64"),
        pd.Series([2, 4, None, 28], dtype="Float32"),
        pd.DataFrame([[2, 4, None, 28]]).astype("Int64"),
        Bare(np.ma.masked_equal(MOMENTS, 10)),
    ],
)
def test_a_missing_entry_is_no_number(spoilt):
    with pytest.raises((TypeError, ValueError), match=r"\[2\]|entry 2"):
        of_moments(spoilt)
    assert bincp.invert_moments(spoilt)[2] == bincp.Outcome.NOT_FINITE


def tallies(samples):
    series = pd.Series(samples)
    yield series.value_counts()
    yield series.value_counts().sort_index()
    yield series.value_counts(normalize=True)
    yield series.value_counts().to_frame()
    yield series.rename("k").value_counts().rename("n")
    yield series.to_frame("k").value_counts()
    yield series.astype(str).value_counts()
    yield series.astype(float).value_counts()
    yield series.groupby(series).size()
    yield series.value_counts().to_xarray()
    yield pd.Series(Counter(samples))


@pytest.mark.parametrize("samples", [[0, 0, 0, 2], [1, 1, 1, 2, 2, 3], [5, 5, 6], [2, 2, 2, 0, 0, 1]])
@pytest.mark.parametrize("call", [bincp.fit, bincp.nearest, lambda x: bincp.y(x, form="counts")])
def test_a_tally_with_gaps_or_out_of_order_is_not_passed_over(call, samples):
    counts = np.bincount(samples)
    for tally in (*tallies(samples), pd.DataFrame([Counter(samples)]), pd.crosstab(0, np.array(samples))):
        try:
            found = call(tally)
        except (ValueError, UserWarning) as error:
            assert "reindex" in str(error)
            assert isinstance(error, ValueError) or tally.name in (None, "n") and tally.index.name is None
        else:
            assert counts.all() and found == call(counts)
    assert call(pd.Series(samples).value_counts().reindex(range(len(counts)), fill_value=0)) == call(counts)


@pytest.mark.parametrize("samples", [[0, 0, 0, 1, 1, 2], [7, 7, 3, 9], [0.5, 0.5, 1.5, 4]])
def test_a_tally_is_not_taken_for_samples(samples):
    for tally in tallies(samples):
        if isinstance(tally, pd.Series) and tally.name is None and list(tally.index) == [0, 1, 2]:
            continue  # Nothing tells it from three samples.
        is_unnamed = isinstance(tally, pd.Series) and tally.name is None
        with pytest.raises(UserWarning if is_unnamed else ValueError, match="may be the places"):
            of_points(tally)
    for pairs in (Counter(samples).items(), pd.Series(samples).value_counts().items()):
        assert of_points(pairs).nodes == pytest.approx(of_points(samples).nodes, 1e-14)


def test_columns_that_were_cut_from_a_table_are_read_as_they_stand():
    table = pd.DataFrame({"site": [0] * 6 + [1] * 6, "n": COUNTS[::-1] + COUNTS})
    second = table[table.site == 1]
    assert (
        bincp.fit(second.n)
        == bincp.fit(second[["n"]])
        == bincp.fit(pd.DataFrame([COUNTS]))
        == bincp.fit(COUNTS)
    )
    assert (
        of_points(second.n.sort_values())
        == of_points(second[["n"]].sort_values("n"))
        == of_points(sorted(COUNTS))
    )


@pytest.mark.parametrize(
    ("call", "series"),
    [
        (bincp.check, pd.Series([0, 13, 5, 2, 1, 1])[1:]),
        (bincp.fit, pd.Series(COUNTS, name="n")[::2]),
        (bincp.fit, pd.Series([1, 1, 2]).value_counts().rename("n")),
        (of_moments, pd.Series(MOMENTS[::-1]).sort_values()),
        (of_points, pd.Series(COUNTS)[lambda samples: samples != 14]),
        (of_points, pd.Series({1: 0.2, 5: 0.3, 7: 0.5})),
    ],
)
def test_a_series_that_may_have_been_filtered_is_read_by_place_with_a_warning(call, series):
    with pytest.warns(UserWarning, match="to_numpy") as warned:
        assert call(series) == call(series.to_numpy())
    assert [each.filename for each in warned] == [__file__]


def test_what_cannot_be_a_tally_may_count_from_one():
    def from_one(numbers):
        return pd.Series(numbers, range(1, len(numbers) + 1))

    normal = {"form": "moments", "basis": "standardized"}
    assert bincp.decompose(from_one([0, 1, 0, 3]), **normal) == bincp.decompose([0, 1, 0, 3], **normal)
    assert of_recurrence(([1, 3], from_one([1, 1]))) == of_recurrence(([1, 3], [1, 1]))


@pytest.mark.parametrize("names", ["m0 m1 m2 m3", "m1 m2 m3 m4", "mass mean m2 m3", "a b c d", "0 1 2 3"])
def test_moments_may_have_names(names):
    frame = pd.DataFrame([MOMENTS], columns=names.split())
    assert of_moments(frame) == of_moments(frame.iloc[0]) == of_moments(MOMENTS)
    assert_array_equal(bincp.invert_moments(frame)[0], [[1, 3]])


@pytest.mark.parametrize(
    "names", ["m0 m1 m10 m2", "cell m0 m1 m2", "m0 m1 m2 time", "id a b c", "3 2 1 0", "0 1 2 4"]
)
@pytest.mark.parametrize("call", [of_moments, bincp.invert_moments, bincp.chains])
def test_names_that_are_not_of_moments_in_order_are_refused(call, names):
    frame = pd.DataFrame([MOMENTS], columns=names.split())
    for given in (frame, frame.iloc[0], xr.DataArray(frame)):
        with pytest.raises(ValueError, match=names.replace(" ", ", ")):
            call(given)


def test_a_batch_may_have_fractional_orders():
    field = xr.DataArray([MOMENTS], dims=["cell", "order"], coords={"order": [0, 0.33, 0.67, 1]})
    assert_array_equal(bincp.invert_moments(field)[0], [[1, 3]])


@pytest.mark.parametrize(
    ("call", "table", "agree", "contradict"),
    [
        (of_points, POINTS, ["x w", "size weight", "mass count"], ["weight size", "id height", "Counts x"]),
        (of_trials, TRIALS, ["k n", "n_successes nTrials"], ["n k", "successes failures", "trial hits"]),
    ],
)
def test_the_names_of_a_pair_must_not_contradict_its_order(call, table, agree, contradict):
    for names in agree:
        assert call(pd.DataFrame(table, columns=names.split())) == call(table)
    for names in contradict:
        with pytest.raises(ValueError, match="in that order"):
            call(pd.DataFrame(table, columns=names.split()))


def test_errors_must_be_in_the_order_of_their_entries():
    entries = pd.Series([1, 5, 1], list("abc"))
    covariance = pd.DataFrame(np.diag([1, 4, 9]), entries.index, entries.index)
    assert bincp.nearest(entries, covariance=covariance) == bincp.nearest(
        [1, 5, 1], covariance=np.diag([1, 4, 9])
    )
    for noise in ({"covariance": covariance.iloc[::-1, ::-1]}, {"errors": entries[::-1]}):
        with pytest.raises(ValueError, match="another order"):
            bincp.nearest(entries, **noise)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: bincp.fit(Counter([0, 0, 1])), "Counter"),
        (lambda: bincp.fit(pd.Series([1, 1, 2], name="k").value_counts().rename("n")), "labels"),
        (lambda: of_points(pd.Series({1.5: 0.2, 5: 0.3, 7: 0.5}, name="share")), "places"),
        (lambda: bincp.invert_moments(pd.DataFrame(np.ones((2, 4)), ["m0", "m1"])), "transpose"),
        (lambda: bincp.invert_moments(xr.DataArray(np.ones((2, 4)), dims=["moment", "x"])), "transpose"),
        (lambda: of_points(pd.DataFrame({"x": [1, 1, 4, 9]}).groupby("x").size()), "places"),
        (lambda: of_points({1: 2, 3: 4}), "dict"),
        (lambda: bincp.invert_moments({0: 1, 1: 1}), "dict"),
        (lambda: bincp.check(xr.Dataset({"m": ("k", MOMENTS)})), "Dataset"),
        (lambda: bincp.fit([[1, 4], [2, 6]]), "trials"),
        (lambda: bincp.fit(pd.cut(pd.Series([1, 5, 5]), 2).value_counts()), "labels"),
        (lambda: bincp.check(pd.DataFrame({"k": [0, 1], "n": [1, 5]})), "table"),
        (lambda: of_recurrence(pd.DataFrame({"alpha": [1, 3], "beta": [1, 1]})), "pair"),
        (lambda: of_points(pd.Series(pd.to_timedelta([1, 2, 3], "s"))), "durations"),
        (lambda: bincp.nearest([1, 2, 1], keep=[True, False, False]), "mask"),
        (lambda: bincp.nearest([1, 2, 1], keep=pd.Series([True, False, False])), "mask"),
        (lambda: bincp.monic_values([0], [1], Bare(np.ma.masked_equal([1, 2], 2))), "masked"),
    ],
)
def test_what_could_be_misread_is_refused(call, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        call()


def test_exposures_before_their_counts_are_refused():
    with pytest.raises(ValueError, match="in that order"):
        bincp.fit(pd.DataFrame({"E": [10, 20, 30], "y": [1, 2, 5]}), form="exposures")
