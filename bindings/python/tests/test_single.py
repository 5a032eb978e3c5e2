"""`check`, `decompose` and `nearest`."""

import dataclasses
import itertools
import math
import pickle
import subprocess
import sys
from decimal import Decimal, localcontext
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import bincp

HILBERT = [Fraction(1, k) for k in range(1, 6)]


def test_the_vectors_give_back_the_entries():
    a = [13, 5, 2, 1, 1]
    for method in ("jacobi", "companion"):
        answer = bincp.decompose(a, method=method)
        assert (answer.status, answer.order, answer.rank, answer.unique) == ("cp", 4, 2, True)
        assert [sum(x ** (4 - k) * y**k for x, y in answer.vectors) for k in range(5)] == pytest.approx(
            a, 1e-14
        )


def test_the_family_runs_from_the_papers_l_to_its_u():
    answer = bincp.decompose(HILBERT)
    assert (answer.l, answer.u) == pytest.approx((9 / 100, 71 / 780), 1e-15)
    member = bincp.decompose(HILBERT, next="0.0905")
    assert sum(w * x**5 for x, w in zip(member.nodes, member.weights, strict=True)) == pytest.approx(0.0905)
    assert bincp.decompose(HILBERT, rule="upper").nodes[-1] == 1


@pytest.mark.parametrize(
    ("third", "epsilon"),
    [
        (Fraction(1, 3), 0),
        ("1/3", 0),
        (1 / 3, 2**-52),
        ("0.3333333333333333", 2**-52),
        (Decimal("0." + "3" * 30), 1e-29),
        (np.float32(1 / 3), 2**-23),
        (np.longdouble(1) / 3, np.finfo(np.longdouble).eps),
    ],
)
def test_the_type_of_an_entry_sets_the_tolerance(third, epsilon):
    answer = bincp.check([np.int64(3), 1, third])
    assert (answer.rank, answer.tolerance) == (1, pytest.approx(24 * epsilon, rel=1e-12, abs=0))


def test_integers_stay_exact_past_pythons_limit_on_printing():
    n = 10**5000
    assert bincp.check([1, n, n * n]).rank == 1
    assert bincp.check([1, n, n * n + 1]).rank == 2
    assert "Witness(" in repr(bincp.check([1, n, n * n - 1]))


def test_many_digits_come_as_decimals():
    answer = bincp.decompose([2, 0, Fraction(2, 3), 0], form="moments", support=(-1, 1), digits=200)
    with localcontext(prec=210):
        assert abs(answer.nodes[1] - 1 / Decimal(3).sqrt()) <= Decimal("1e-200")
    assert len(answer.nodes[1].as_tuple().digits) == 200
    assert answer.vectors is None


def test_what_a_float_cannot_hold_comes_as_a_decimal():
    assert bincp.decompose([1, 10**400], form="moments").nodes == (Decimal("1e400"),)
    assert abs(bincp.decompose([1, 10**200], form="moments").l / Decimal("1e400") - 1) < 1e-15


def test_a_fixed_precision_is_right_or_undecided():
    hilbert = [Fraction(1, k) for k in range(1, 43)]
    assert bincp.check(hilbert, precision="f64").status == "undecided"
    assert bincp.check(hilbert).rank == bincp.check(hilbert, precision=512).rank == 21
    assert bincp.decompose(HILBERT, precision="dd").residual < Decimal("1e-29")


def test_undecided_names_the_budget_that_ran_out():
    hilbert = [Fraction(1, k) for k in range(1, 43)]
    for function in (bincp.check, bincp.decompose):
        answer = function(hilbert, precision="f64")
        assert (answer.status, answer.exhausted) == ("undecided", "cap")
        assert function(hilbert).exhausted is None


def test_an_answer_is_immutable():
    with pytest.raises(dataclasses.FrozenInstanceError):
        bincp.check([1, 2, 1]).status = "cp"


def test_the_witness_is_negative_in_exact_arithmetic():
    a = [1, 1, 1, 1, 1, 2, 1, 2]
    factor, q = bincp.check(a).witness
    terms = itertools.product(enumerate(factor), enumerate(q), enumerate(q))
    assert factor in ((1,), (0, 1))
    assert sum(f * x * y * a[i + j + k] for (i, f), (j, x), (k, y) in terms) < 0


def test_counts_limits_and_prefixes():
    assert bincp.decompose([1, 3, 3, 1], form="counts").nodes == (0.5,)
    limit = bincp.decompose([1, 1, 1, 2], form="moments")
    assert (limit.status, limit.nodes, limit.excess) == ("limit", (1,), (1,))
    assert bincp.check([1, 5, 26, 101], form="moments").prefix == 3


def test_nearest_has_the_papers_distance_and_obeys_its_objective():
    a = [1, 1, 1, 1, 1, 2, 1, 2]
    answer = bincp.nearest(a)
    assert (answer.rank, answer.distance) == (2, pytest.approx(3.4622752402, 1e-10))
    assert bincp.nearest(a, weights=[math.comb(7, k) for k in range(8)]).entries == pytest.approx(
        answer.entries
    )
    kept = bincp.nearest(a, norm="relative", keep=[0])
    assert kept.entries[0] == 1
    assert kept.distance == pytest.approx(
        math.hypot(*(x / y - 1 for x, y in zip(kept.entries, a, strict=True)))
    )


def test_only_cp_is_true():
    hilbert = [Fraction(1, k) for k in range(1, 43)]
    assert bincp.check([1, 1, 1]) and bincp.decompose([0, 0]) and bincp.nearest([1, 2, 1])
    assert not bincp.check([1, 2, 1])
    assert not bincp.decompose([1, 1, 1, 2], form="moments")
    assert not bincp.check(hilbert, precision="f64")


@pytest.mark.parametrize("function", [bincp.check, bincp.decompose])
def test_l_and_u_are_fractions_for_modest_exact_input(function):
    answer = function(HILBERT)
    assert (answer.l_exact, answer.u_exact) == (Fraction(9, 100), Fraction(71, 780))
    half_line = function([1, 1, 2], form="moments")
    assert (half_line.l_exact, half_line.u_exact) == (4, None)
    assert function([Fraction(1, k) for k in range(1, 26)]).l_exact is not None
    assert function([Fraction(1, k) for k in range(1, 28)]).l_exact is None
    assert function(map(float, HILBERT)).l_exact is None
    assert function(HILBERT, precision="dd").l_exact is None
    assert function([1, 2, 1]).l_exact is None
    assert "Answer" in repr(function([1, 1, 10**5000]))


@pytest.mark.parametrize("function", [bincp.check, bincp.decompose])
def test_the_recurrence_is_laguerres_and_legendres(function):
    laguerre = function([1, 1, 2, 6, 24, 120], form="moments", recurrence=True)
    assert (laguerre.prefix, laguerre.alpha, laguerre.beta) == (6, (1, 3, 5), (1, 1, 4))
    assert (laguerre.zeta, laguerre.canonical, laguerre.alpha_errors) == ((1, 1, 2, 2, 3), (), None)
    legendre = function(HILBERT, form="moments", support=(0, 1), recurrence=True)
    assert legendre.canonical == pytest.approx((1 / 2, 1 / 3, 1 / 2, 2 / 5), 1e-15)
    broken = function([1, 5, 26, 101], form="moments", recurrence=True)
    assert (broken.status, broken.prefix, broken.alpha, broken.beta) == ("not_cp", 3, (5,), (1, 1))
    assert function([1, 10**400], form="moments", recurrence=True).alpha == (Decimal("1e400"),)
    assert function(HILBERT, form="moments").alpha is None


def test_the_errors_of_a_point_mass_are_those_of_a_quotient():
    options = {"form": "moments", "tolerance": 1e-6, "uncertainty": True}
    for function in (bincp.decompose, bincp.nearest):
        answer = function([2.0, 6.0], **options)
        assert answer.node_errors + answer.weight_errors == pytest.approx((6e-6, 2e-6), 1e-2)
        assert answer.alpha_errors is None
    for function in (bincp.check, bincp.decompose):
        answer = function([2.0, 6.0], recurrence=True, **options)
        assert answer.alpha_errors + answer.beta_errors == pytest.approx((6e-6, 2e-6), 1e-2)
    assert bincp.decompose([13, 5, 2, 1, 1], uncertainty=True).node_errors == (0, 0)
    assert bincp.decompose([1, 2, 1], uncertainty=True).node_errors is None
    assert bincp.decompose([2.0, 6.0]).node_errors is None


def test_vectors_chains_and_an_excess_have_error_bars_too():
    options = {"tolerance": 1e-6, "uncertainty": True}
    assert bincp.decompose([2.0, 6.0], **options).vector_errors[0] == pytest.approx((2e-6, 6e-6), 1e-2)
    mean = bincp.check([2.0, 6.0], form="moments", support=(0, 10), recurrence=True, **options)
    assert mean.canonical_errors == pytest.approx((6e-7,), 1e-2)
    assert mean.zeta_errors[0] / mean.zeta[0] == pytest.approx(2e-6, 1e-2)
    limit = bincp.decompose([1.0, 0.0, 5.0], form="moments", **options)
    assert limit.excess_errors == pytest.approx((5e-6,), 1e-2)


@pytest.mark.parametrize("function", [bincp.check, bincp.decompose, bincp.nearest])
@pytest.mark.parametrize("kind", [str, float, Decimal, np.float32])
def test_printed_digits_set_the_tolerance(function, kind):
    answer = function(map(kind, ["1.0", "0.3333", "0.1111", "0.03704"]), tolerance="printed")
    assert (answer.status, answer.rank, answer.tolerance) == ("cp", 1, pytest.approx(1e-3, 1e-2))
    assert function(HILBERT, tolerance="printed").tolerance == 0


def test_an_mpf_is_rounded_at_its_precision():
    with mpmath.workprec(200):
        entries = [mpmath.mpf(-1) ** k / 3**k for k in range(4)]
        answer = bincp.decompose(entries, form="moments", support=(-mpmath.inf, mpmath.mpf(0)))
        assert bincp.check([mpmath.mpf(1), mpmath.mpf(0)]).tolerance == 16 * 2.0**-199
    assert (answer.rank, answer.tolerance) == (1, 32 * 2.0**-199)
    assert abs(Fraction(answer.nodes[0]) + Fraction(1, 3)) < 1e-57
    assert bincp.check(entries, form="moments", support=(-1, 0)).tolerance < 1e-57
    assert bincp.check([1, 0, mpmath.mpf("-1e-5000")]).status == "not_cp"


def test_mpmath_is_not_imported():
    script = "import sys, bincp; bincp.check([1, 0.5]); sys.exit('mpmath' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_pickle_without_the_later_attributes_still_works():
    answer = bincp.decompose(HILBERT)
    names = "status order rank unique vectors nodes weights l u residual tolerance precision bits climbs"
    older = object.__new__(bincp.Answer)
    vars(older).update({name: getattr(answer, name) for name in names.split()})
    loaded = pickle.loads(pickle.dumps(older))
    assert loaded and (loaded, hash(loaded), repr(loaded)) == (answer, hash(answer), repr(answer))
    assert loaded.l_exact is loaded.alpha is dataclasses.replace(loaded).node_errors is None


def test_answers_survive_pickling():
    for answer in (bincp.decompose(HILBERT, digits=40), bincp.check([1, 2, 1]), bincp.nearest([1, 2, 1])):
        assert pickle.loads(pickle.dumps(answer)) == answer
        assert b"bincp._" not in pickle.dumps(answer)


@pytest.mark.parametrize(
    ("entries", "options", "error", "cause"),
    [
        ([1], {}, ValueError, "at least two"),
        (itertools.count(), {}, ValueError, "4096"),
        ([1, math.nan], {}, ValueError, "entry 1"),
        ([1, Decimal("inf")], {}, ValueError, "entry 1"),
        ([1, mpmath.nan], {}, ValueError, "entry 1"),
        ([1, mpmath.mpf(2) ** 10**30], {}, ValueError, "exponent"),
        ([1, 1], {"form": "moments", "support": (0, mpmath.mpf(2) ** 10**30)}, ValueError, "exponent"),
        ([1, 1, 2], {"next": mpmath.mpf(2) ** -(10**30)}, ValueError, "exponent"),
        ([1, mpmath.mpc(1)], {}, TypeError, "mpc"),
        ([1, 1], {"recurrence": True}, ValueError, "moments"),
        ([1, "one"], {}, ValueError, "one"),
        ([1, 10**100_001], {}, ValueError, "100000"),
        ([1, 1j], {}, TypeError, r"entries\[1\].*complex"),
        ("121", {}, TypeError, "sequence"),
        ({1, 2}, {}, TypeError, "sequence"),
        ([1, 1], {"form": "tensor"}, ValueError, "counts"),
        ([1, 1], {"form": 3}, TypeError, "form"),
        ([1, 1], {"support": (0, 1)}, ValueError, "moments"),
        ([1, 1], {"form": "moments", "support": (1, 0)}, ValueError, "lower end"),
        ([1, 1], {"form": "moments", "support": (0, "x")}, ValueError, 'support: "x"'),
        ([1, 1], {"form": "moments", "support": (0,)}, ValueError, "pair"),
        ([1, 1], {"tolerance": -1}, ValueError, "tolerance"),
        ([1, 1], {"tolerance": "tight"}, ValueError, "tight"),
        ([1, 1], {"digits": 0}, ValueError, "digits"),
        ([1, 1], {"digits": 10**30}, ValueError, "digits"),
        ([1, 1], {"digits": 2.5}, TypeError, "digits"),
        ([1, 1], {"digits": 30, "precision": "f64"}, ValueError, "fixed precision"),
        ([1, 1], {"precision": "quad"}, ValueError, "quad"),
        ([1, 1], {"precision": 8}, ValueError, "53"),
    ],
)
def test_bad_input_names_its_cause(entries, options, error, cause):
    with pytest.raises(error, match=cause):
        bincp.decompose(entries, **options)
