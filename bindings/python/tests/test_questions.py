"""Rules from other inputs, bounds, fits and closures, against NumPy's rules and closed forms."""

import dataclasses
import itertools
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from numpy.polynomial import hermite_e, laguerre, legendre
from numpy.testing import assert_allclose

import bincp


def assert_rule(answer, expected, rtol=1e-12):
    assert_allclose([answer.nodes, answer.weights], expected, rtol=rtol)


def test_every_form_of_a_measure_gives_its_gauss_rule():
    expected = legendre.leggauss(6)
    beta = [2] + [Fraction(k * k, 4 * k * k - 1) for k in range(1, 6)]
    assert_rule(bincp.decompose([2.0] + [0.0] * 11, form="moments", basis="legendre"), expected)
    assert_rule(bincp.decompose(([0] * 6, beta), form="recurrence"), expected)
    assert_rule(bincp.decompose(np.transpose(legendre.leggauss(20)), form="points", nodes=6), expected)
    assert_rule(bincp.decompose(lambda x: 1.0, form="weight", support=(-1, 1), nodes=6), expected)


def test_a_weight_function_reports_its_error_and_its_own_exception():
    answer = bincp.decompose(lambda x: math.exp(-x * x / 2), form="weight", nodes=20)
    assert_rule(answer, hermite_e.hermegauss(20))
    assert 0 < answer.estimated_error < 1e-12
    with pytest.raises(KeyError):
        bincp.decompose(lambda x: {}[x], form="weight", nodes=2)
    with pytest.raises(ValueError, match="at least 0"):
        bincp.decompose(math.sin, form="weight", support=(0, 6), nodes=2)


def test_a_decimal_weight_may_fall_below_the_least_exponent():
    # The two-point Laguerre rule has the nodes 2 ∓ √2.
    answer = bincp.decompose(lambda x: (-x).exp(), form="weight", support=(0, math.inf), nodes=2, digits=25)
    assert abs(answer.nodes[0] - (2 - Decimal(2).sqrt())) < Decimal("1e-24")
    with pytest.raises(ValueError, match="the weight is inf"):
        bincp.decompose(lambda x: Decimal("1e200000"), form="weight", support=(0, 1), nodes=2, digits=25)


def test_the_polynomials_are_numpys():
    x = np.linspace(-2, 2, 6).reshape(2, 3)
    assert_allclose(bincp.monic_values([0] * 4, [1, 1, 2, 3], x), hermite_e.hermevander(x, 4))


def test_bounds_are_cantellis():
    line = (-math.inf, math.inf)
    assert bincp.bounds([1, 0, 1], form="moments", support=line, at=[-2, 2]).upper == (0.2, 1.0)
    assert bincp.bounds([1, 3, 13], form="moments", support=line, quantile=[0.5]).lower == (1.0,)


@pytest.mark.parametrize("place", [4, "8/2", Fraction(4), np.float32(4), np.array(4.0)])
def test_one_place_needs_no_list(place):
    assert bincp.bounds([1, 1], form="moments", at=place).lower == (0.75,)
    assert bincp.density([1, 1, 2], kernel="gamma", at=place).density == pytest.approx([math.exp(-4)])
    bars = bincp.nearest([1, 2, 1], errors=place)
    assert bars.distance == pytest.approx(math.sqrt(2 / 3) / 4)


def test_a_fit_lists_its_ranks_and_names_a_bad_row():
    answer = bincp.fit([30, 25, 14, 12, 20, 9], rank="bic")
    assert answer.bic == min(each.bic for each in answer.ranks) and (answer.rank, answer.local) == (2, True)
    assert pickle.loads(pickle.dumps(answer)) == answer
    assert bincp.fit([(1, 4), (2, 6), (0, 2)], form="trials", rank=1).nodes == (0.25,)
    with pytest.raises(ValueError, match=r"\[1\]"):
        bincp.fit([(1, 4), (7, 6)], form="trials")


def test_one_poisson_term_has_the_pooled_rate():
    assert bincp.fit([1, 2, 1], kernel="poisson").nodes == pytest.approx((1.0,), rel=1e-14)
    assert bincp.fit([(1, 2.5), (3, 5.5)], form="exposures").nodes == pytest.approx((0.5,), rel=1e-14)
    with pytest.raises(ValueError, match=r"exposures\[1\]"):
        bincp.fit([(1, 2.5), (3, 0)], form="exposures")


def test_the_weight_of_a_long_level_has_the_standard_error_of_a_mean():
    level = [1.9, 2.1] * 5000
    answer = bincp.nearest(level, form="moments", support=(0, 1), errors=0.1, uncertainty=True)
    assert answer.nodes == (1.0,) and answer.weight_errors == pytest.approx((0.001,), rel=1e-6)


def test_a_diagonal_covariance_is_the_errors():
    for noise in ({"errors": 0.02}, {"errors": [0.02] * 3}, {"covariance": 0.0004 * np.eye(3)}):
        answer = bincp.nearest([0.1, 0.8, 0.1], form="counts", **noise)
        assert answer.distance == pytest.approx(30 / math.sqrt(3), rel=1e-12)
        assert np.dot(answer.inequality, [0.1, 0.8, 0.1]) == pytest.approx(-answer.distance, rel=1e-12)


def test_an_exponential_extends_to_laguerres_rule():
    assert_rule(
        bincp.decompose([1, 1, 2], form="moments", nodes=12, extend="gamma"), laguerre.laggauss(12), 1e-11
    )
    assert_rule(
        bincp.decompose(([1], [1, 1]), form="recurrence", nodes=4, extend="gamma"), laguerre.laggauss(4)
    )
    nodes, weights, ranks = bincp.invert_moments([[[1.0, 1, 2]], [[1, 3, 9]]], nodes=12, extend="gamma")
    assert ranks.tolist() == [[12], [1]]
    assert_allclose([nodes[0, 0], weights[0, 0]], laguerre.laggauss(12), rtol=1e-11)


def test_a_batch_of_densities_agrees_with_one():
    bells = [2.0, 0, 20, 0, 276]
    one = bincp.density(bells, kernel="normal", at=[3], nodes=2)
    many = bincp.densities([bells, [math.nan] * 5], kernel="normal", nodes=2)
    assert one.density[0] == pytest.approx((1 + math.exp(-18)) / math.sqrt(2 * math.pi), rel=1e-12)
    assert many.ranks.tolist() == [2, bincp.Outcome.NOT_FINITE]
    assert_allclose(many.secondary_nodes[0, :2], [[-4, -2], [2, 4]], rtol=1e-9)
    assert_allclose(one.secondary_nodes, [[-4, -2], [2, 4]], rtol=1e-9)


def test_a_chain_leads_back_to_its_moments():
    links = np.random.default_rng(15).uniform(0.5, 2, (3, 7, 6))
    moments, outcomes = bincp.moments_of_chains(links)
    found, prefixes = bincp.chains(moments)
    assert (outcomes == 0).all() and (prefixes == 6).all()
    assert_allclose(moments[..., 2], links[..., 0] * links[..., 1] * (links[..., 1] + links[..., 2]))
    assert_allclose(found, links, rtol=1e-10)


def test_an_expected_count_below_a_floats_range_is_a_decimal():
    assert 0 < bincp.fit([0] * 600 + [5] + [0] * 600).entries[0] < Fraction(1, 10**330)


def test_a_keyword_that_would_be_ignored_is_refused():
    with pytest.raises(ValueError, match="extend"):
        bincp.decompose([1.0, 2, 4], form="points", nodes=5, extend="normal")
    with pytest.raises(ValueError, match="next"):
        bincp.decompose([1, 1, 2], form="moments", rule="gauss", next=6)
    with pytest.raises(ValueError, match="kernel"):
        bincp.fit([(1, 4)], form="trials", kernel="poisson")
    with pytest.raises(ValueError, match="limit"):
        bincp.bounds([1, 1], form="moments", at=itertools.count())


def test_an_answer_has_an_attribute_for_each_field_of_the_library():
    attributes = {each.name for each in dataclasses.fields(bincp.Answer)}
    assert attributes == {*bincp._native.FIELDS, "estimated_error"}


@pytest.mark.parametrize("start", [[], [0.5], np.array([0.1, 0.1, 0.9]), [math.nan, -3, 1e300], ["1/3"]])
def test_any_start_leads_to_the_nearest_point(start):
    found = bincp.nearest([1.0, 2, 1, 2, 1, 2, 1, 2, 1], starting_at=start)
    assert_allclose([found.distance, *found.nodes], [8, 0.5], 1e-12)
