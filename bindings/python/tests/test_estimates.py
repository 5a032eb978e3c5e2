"""Rules with an error estimate, cumulants and a density's shares."""

import math

import numpy as np
import pytest

import bincp

FLAT = {"form": "moments", "basis": "legendre"}


def test_kronrods_rule_has_the_gauss_rule_in_it():
    rule = bincp.decompose([2] + [0] * 16, rule="kronrod", **FLAT)
    nodes, weights = rule.to_numpy()
    gauss_nodes, gauss_weights = np.polynomial.legendre.leggauss(5)
    assert nodes[1::2] == pytest.approx(gauss_nodes, abs=1e-15)
    assert rule.embedded_weights[1::2] == pytest.approx(gauss_weights, abs=1e-15)
    assert weights @ nodes**16 == pytest.approx(2 / 17, abs=1e-15)


def test_a_weight_function_has_a_kronrod_rule():
    rule = bincp.decompose(lambda x: 1.0, form="weight", support=(0, 1), nodes=15, rule="kronrod")
    nodes, weights = rule.to_numpy()
    assert (len(nodes), weights @ nodes**22) == (15, pytest.approx(1 / 23, abs=1e-14))


def test_a_rule_goes_through_its_node():
    rule = bincp.decompose([5, 0, 5], form="moments", support=(-math.inf, math.inf), through=2)
    assert (rule.nodes, rule.weights) == ((-0.5, 2.0), (4.0, 1.0))
    with pytest.raises(ValueError, match="outside the support"):
        bincp.decompose([2, 0, 0], through=0.1, **FLAT)
    with pytest.raises(ValueError, match="not both"):
        bincp.decompose([2, 0, 0], through=1, between=1, **FLAT)


def test_cumulants_give_a_normals_rule():
    assert bincp.decompose([10, 3, 0, 0, 0], form="moments", basis="cumulants").nodes == (7.0, 10.0, 13.0)


def test_a_density_has_shares_and_quantiles():
    exponential = bincp.density([3, 3, 6], kernel="gamma", at=[1, 2], quantile=0.5)
    assert exponential.cdf == pytest.approx((-math.expm1(-1), -math.expm1(-2)), rel=1e-10)
    assert exponential.quantiles == pytest.approx((math.log(2),), rel=1e-10)
