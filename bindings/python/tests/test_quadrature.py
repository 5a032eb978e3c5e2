"""Rules of SciPy's distributions, and weight functions on arrays."""

import math
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import bincp


def assert_rule(found, nodes, weights, tolerance=1e-11):
    assert_allclose(found[0], nodes, rtol=tolerance, atol=tolerance)
    assert_allclose(found[1], np.divide(weights, np.sum(weights)), rtol=tolerance)


def rule_of(moment, n):
    return bincp.decompose(
        map(moment, range(2 * n)), form="moments", support=(-math.inf, math.inf)
    ).to_numpy()


@pytest.mark.parametrize(("location", "scale"), [(0, 1), (1000, 0.01), (5e-6, 1e-7)])
@pytest.mark.parametrize(
    ("family", "shapes", "rule"),
    [
        (stats.norm, (), special.roots_hermitenorm(20)),
        (stats.gamma, (0.5,), special.roots_genlaguerre(20, -0.5)),
        (stats.beta, (0.5, 3), special.roots_sh_jacobi(20, 2.5, 0.5)),
        (stats.laplace, (), rule_of(lambda k: (1 - k % 2) * math.factorial(k), 20)),
        (stats.triang, (0.5,), rule_of(lambda k: (2 - Fraction(1, 2**k)) / ((k + 1) * (k + 2)), 20)),
    ],
)
def test_a_distribution_has_its_rule_at_any_location_and_scale(family, shapes, rule, location, scale):
    nodes, weights = bincp.quadrature(family(*shapes, location, scale=scale), 20)
    assert_allclose(nodes, location + scale * rule[0], rtol=1e-13, atol=1e-12 * scale)
    assert_allclose(weights, rule[1] / rule[1].sum(), rtol=1e-11)


def test_a_tail_is_followed_below_the_range_of_floats():
    # The top moment of this lognormal lies where its density is e^(−1100).
    nodes, weights = bincp.quadrature(stats.lognorm(1), 24)
    assert special.logsumexp(20 * np.log(nodes), b=weights) == pytest.approx(200, abs=1e-10)


def test_variables_of_the_newer_kind_have_their_rules():
    assert_rule(bincp.quadrature(stats.Normal(mu=1, sigma=2), 3), 1 + np.sqrt(12) * np.r_[-1:2], [1, 4, 1])
    assert_rule(bincp.quadrature(stats.Binomial(n=2, p=0.5), 3), [0, 1, 2], [1, 2, 1])
    nodes, weights = special.roots_genlaguerre(5, -0.5)
    reflected = 1000 - 0.01 * stats.make_distribution(stats.gamma)(a=0.5)
    assert_rule(bincp.quadrature(reflected, 5), 1000 - 0.01 * nodes[::-1], weights[::-1])
    half_normal = stats.truncate(stats.Normal(), lb=0)
    assert_rule(bincp.quadrature(half_normal, 1), [math.sqrt(2 / math.pi)], [1])


def test_the_quantiles_show_a_far_and_narrow_peak():
    for far in (1e5, 123456.789):
        mixture = stats.Mixture([stats.Normal(), stats.Normal(mu=far, sigma=0.01)], weights=[0.7, 0.3])
        nodes, weights = bincp.quadrature(mixture, 3)
        assert weights @ nodes == pytest.approx(0.3 * far, rel=1e-8)


def test_mass_that_was_missed_is_warned_of():
    peaks = [stats.Normal(), stats.Normal(mu=123456.789, sigma=1e-4)]
    with pytest.warns(RuntimeWarning, match="error of this rule is 1.0e-03"):
        bincp.quadrature(stats.Mixture(peaks, weights=[0.999, 0.001]), 3)


def test_a_discrete_distribution_is_followed_until_its_top_moment_settles():
    charlier = ([k + 4 for k in range(30)], [1] + [4 * k for k in range(1, 30)])
    nodes, weights = bincp.decompose(charlier, form="recurrence").to_numpy()
    assert_rule(bincp.quadrature(stats.poisson(4, loc=0.5), 30), nodes + 0.5, weights)


def test_a_distribution_on_few_places_gives_those():
    assert_rule(bincp.quadrature(stats.binom(2, 0.5), 9), [0, 1, 2], [1, 2, 1])
    assert_rule(bincp.quadrature(stats.randint(4, 5), 9), [4], [1])
    table = stats.rv_discrete(values=([1.5, 7], [0.25, 0.75]))
    assert_rule(bincp.quadrature(table(loc=1), 3), [2.5, 8], [1, 3])


def test_kronrods_rule_comes_with_the_embedded_weights():
    nodes, weights, embedded = bincp.quadrature(stats.uniform(-1, 2), 15, "kronrod")
    assert_rule((nodes[1::2], embedded[1::2]), *special.roots_legendre(7))
    assert weights @ nodes**22 == pytest.approx(1 / 23, rel=1e-13)


@pytest.mark.parametrize(
    ("distribution", "error", "cause"),
    [
        (stats.t(5), ValueError, "no moment of order 5"),
        (stats.t(5.5, 1000, 0.01), ValueError, "no moment of order 6"),
        (stats.cauchy(), ValueError, "no moment of order 1"),
        (stats.zipf(4.5), ValueError, "no moment of order 4"),
        (stats.gamma(-1), ValueError, "not valid"),
        (stats.norm(0, -1), ValueError, "scale"),
        (stats.norm([0, 1]), ValueError, "arrays"),
        (stats.gamma, TypeError, "needs its parameters"),
        (stats.Normal, TypeError, "not a class"),
        ([1, 2], TypeError, "not list"),
    ],
)
def test_a_distribution_without_a_rule_is_refused_with_its_cause(distribution, error, cause):
    with pytest.raises(error, match=cause):
        bincp.quadrature(distribution, 5)


def test_scipy_is_not_imported():
    subprocess.run([sys.executable, "-c", "import bincp, sys; sys.exit('scipy' in sys.modules)"], check=True)


def test_a_weight_that_takes_arrays_is_called_few_times():
    calls = []

    def triangle(x):
        calls.append(x)
        return 1 - np.abs(x)

    answer = bincp.decompose(triangle, form="weight", support=(-1, 1), nodes=2, breaks=[0])
    assert_rule(answer.to_numpy(), np.array([-1, 1]) / math.sqrt(6), [1, 1], 1e-14)
    assert len(calls) < 100


@pytest.mark.parametrize(
    "weight",
    [
        lambda x: 2 * x if x > 0 else 0.0,
        lambda x: 2 * np.max(x) * np.ones_like(x),
        lambda x: 2 * np.cumsum(x).reshape(np.shape(x)),
        lambda x: 2 * np.sum(x),
    ],
)
def test_a_weight_that_mixes_the_places_of_an_array_is_called_on_floats(weight):
    assert_rule(bincp.decompose(weight, form="weight", support=(0, 1), nodes=1).to_numpy(), [2 / 3], [1])


def test_breaks_are_checked():
    with pytest.raises(ValueError, match=r"breaks\[1\]` is not in the support"):
        bincp.check(lambda x: 1.0, form="weight", support=(0, 1), nodes=2, breaks=[0.5, 2])
    with pytest.raises(ValueError, match="breaks are for a function"):
        bincp.bounds([1, 1], form="moments", at=1, breaks=[0.5])


def test_a_point_mass_has_the_rule_that_was_asked_for():
    point = stats.binom(0, 0.5)
    assert [each.tolist() for each in bincp.quadrature(point, 3, "kronrod")] == [[0], [1], [1]]
    assert_rule(bincp.quadrature(point, 2, "lobatto"), [0], [1])
    with pytest.raises(ValueError, match="nonsense"):
        bincp.quadrature(point, 3, "nonsense")
