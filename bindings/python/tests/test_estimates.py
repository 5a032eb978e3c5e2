"""Rules with an error estimate, cumulants, a density's shares, and an answer in a notebook."""

import math
import subprocess
import sys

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


def test_to_numpy_refuses_what_floats_cannot_give():
    with pytest.raises(ValueError, match="no nodes"):
        bincp.decompose([1, 2, 1]).to_numpy()
    with pytest.raises(ValueError, match="beyond the range"):
        bincp.decompose([1, 10**400], form="moments").to_numpy()


def test_a_long_answer_has_a_short_repr():
    assert len(repr(bincp.decompose([2] + [0] * 199, digits=300, **FLAT))) < 1500


def test_a_hint_says_when_the_line_would_do():
    assert "whole line" in bincp.check([1, 0, 1, 0], form="moments").hint
    assert bincp.check([1, 0, 1, 0], form="moments", support=(0, math.inf)).hint is None
    assert bincp.check([1, 0, -1, 0], form="moments").hint is None


def test_a_density_has_shares_and_quantiles():
    exponential = bincp.density([3, 3, 6], kernel="gamma", at=[1, 2], quantile=0.5)
    assert exponential.cdf == pytest.approx((-math.expm1(-1), -math.expm1(-2)), rel=1e-10)
    assert exponential.quantiles == pytest.approx((math.log(2),), rel=1e-10)


def test_ordinary_float_code_passes_mypy(tmp_path):
    program = """
import math
import bincp

rule = bincp.decompose(lambda x: math.exp(-x), form="weight", support=(0, math.inf), nodes=3, breaks=[1.0])
nodes, weights = rule.to_numpy()
mean: float = float(weights @ nodes)
assert rule.nodes is not None and rule.weights is not None
total: float = sum(w * math.sin(x) for x, w in zip(rule.nodes, rule.weights))
nodes, weights = bincp.quadrature(object(), 5)
nodes, weights, embedded = bincp.quadrature(object(), 5, "kronrod")
"""
    command = [sys.executable, "-m", "mypy", "--strict", "-c", program]
    checked = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert checked.returncode == 0, checked.stdout
