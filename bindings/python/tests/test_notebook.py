"""An answer in a notebook: arrays, its repr, hints and types."""

import math
import subprocess
import sys

import pytest

import bincp

FLAT = {"form": "moments", "basis": "legendre"}


def test_to_numpy_refuses_what_floats_cannot_give():
    with pytest.raises(ValueError, match="no nodes"):
        bincp.decompose([1, 2, 1]).to_numpy()
    with pytest.raises(ValueError, match="beyond the range"):
        bincp.decompose([1, 10**400], form="moments").to_numpy()


def test_a_long_answer_has_a_short_repr():
    assert len(repr(bincp.decompose([2] + [0] * 199, digits=300, **FLAT))) < 1500


def test_an_answer_says_when_the_line_would_do():
    assert "realizable_on_line=True" in repr(bincp.check([1, 0, 1, 0], form="moments"))
    assert bincp.check([1, 0, 1, 0], form="moments", support=(0, math.inf)).realizable_on_line is None
    assert bincp.check([1, 0, -1, 0], form="moments").realizable_on_line is None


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
