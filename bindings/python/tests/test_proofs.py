"""Copositivity and certified distances, checked by the package and by the manual's own verifier."""

import dataclasses
import json
import math
import pickle
import random
import re
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import bincp

PAGE = (Path(__file__).resolve().parents[3] / "docs/proofs.md").read_text(encoding="utf-8")
NOT_CP = [1, 0, 1, 0, 3, 0, 15]


@pytest.fixture(scope="module")
def manual():
    names = {}
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], names)
    return SimpleNamespace(**names)


def exact(numbers):
    return [Fraction(x) for x in numbers]


def distance_holds(manual, entries, answer):
    """What the manual's verifier says, which the package must say too."""
    weights = exact(math.comb(len(entries) - 1, k) for k in range(len(entries)))
    bounds = exact([answer.lower, answer.upper])
    lists = map(exact, (answer.separator, answer.square, answer.cuts))
    holds = manual.has_distance(exact(entries), weights, *bounds, [*map(exact, answer.vectors)], *lists)
    assert bincp.holds_for(answer, entries) == holds
    return holds


def test_the_manuals_verifier_accepts_every_proof_of_a_form(manual):
    rng = random.Random(1)
    for case in range(60):
        root = manual.times([rng.randint(1, 9), -rng.randint(1, 9)], [rng.randint(1, 9) for _ in range(3)])
        form = manual.times(manual.times(root, root), [1, -1, 1])
        margin = Fraction(case % 3 - 1, 10 ** rng.choice([1, 100]))
        form[rng.randrange(len(form))] += margin
        answer = bincp.copositive(form)
        assert bool(answer) == (margin >= 0) and bincp.holds_for(answer, form)
        if answer:
            assert manual.is_copositive(form, [*answer.square], answer.cuts)
        else:
            assert answer.status == "not_copositive" and manual.is_not_copositive(form, answer.point)


@pytest.mark.parametrize(
    "square, cuts",
    [([1, -1], []), ([1, -1], ["1/10"]), ([1, -2], ["1/2"]), ([0], ["1/2"]), ([1, -1], ["1/2", "1/2"])],
)
def test_a_spoiled_proof_of_a_form_is_refused(manual, square, cuts):
    form = [1, -3, 4, -3, 1]
    assert not manual.is_copositive(form, square, exact(cuts))
    assert not bincp.holds_for({"square": square, "cuts": cuts}, form)


@pytest.mark.parametrize("point", [[1, 0], [-1, 1], [0, 0]])
def test_a_spoiled_point_is_refused(manual, point):
    assert not manual.is_not_copositive([1, 3, 1], point)
    assert not bincp.holds_for({"point": point}, [1, 3, 1])


def test_a_witness_holds_until_it_is_spoiled(manual):
    answer = bincp.check(NOT_CP)
    factor, q = map(list, answer.witness)
    assert manual.is_not_cp(NOT_CP, factor, q) and bincp.holds_for(answer, NOT_CP)
    for spoiled in ({"factor": [-1], "q": [1]}, {"factor": factor, "q": [1]}, {"factor": [1], "q": [1] * 5}):
        assert not manual.is_not_cp(NOT_CP, **spoiled)
        assert not bincp.holds_for({"witness": spoiled}, NOT_CP)
    problem = {"form": "moments", "basis": "chebyshev"}
    assert bincp.holds_for(bincp.check([1, 0, 2], **problem), [1, 0, 2], **problem)


@pytest.mark.parametrize("options", [{}, {"digits": 3}, {"digits": 40}, {"precision": "dd"}])
@pytest.mark.parametrize(
    "entries", [NOT_CP, [13, 5, 2, 1, 1], [0.1, 0.7, 0.3], ["1e-400", "3e-400", "2e-400"]]
)
def test_the_bounds_hold_for_the_numbers_of_the_answer(manual, entries, options):
    if options == {"precision": "dd"} and isinstance(entries[0], str):
        options = {"precision": 200}
    answer = bincp.nearest(entries, certify=True, **options)
    assert type(answer.lower) is type(answer.upper) is type(answer.distance)
    assert distance_holds(manual, entries, answer)
    assert pickle.loads(pickle.dumps(answer)) == answer


def test_a_spoiled_distance_is_refused(manual):
    answer = bincp.nearest(NOT_CP, certify=True)
    assert answer.lower <= answer.distance <= answer.upper < answer.lower * (1 + 1e-15)
    for spoiled in (
        {"lower": answer.upper},
        {"upper": answer.lower},
        {"upper": -answer.upper},
        {"vectors": answer.vectors[1:]},
        {"vectors": [(-x, -y) for x, y in answer.vectors]},
        {"cuts": ()},
        {"separator": (-answer.separator[0], *answer.separator[1:])},
        {"separator": [0] * 7},
    ):
        assert not distance_holds(manual, NOT_CP, dataclasses.replace(answer, **spoiled))


def test_a_certificate_is_for_its_own_norm():
    answer = bincp.nearest(NOT_CP, norm="relative", certify=True)
    assert bincp.holds_for(answer, NOT_CP, norm="relative") and not bincp.holds_for(answer, NOT_CP)


def test_the_commands_json_is_verified():
    shown = json.loads(re.search(r'^\{"status":"copositive".*', PAGE, re.MULTILINE)[0], parse_float=str)
    assert bincp.holds_for(shown, [1, -3, 4, -3, 1])


def test_a_form_may_be_given_as_its_tensor():
    assert bincp.copositive([1, -1.5, 1]) and not bincp.copositive([1, -1.5, 1], form="entries")
    assert repr(bincp.copositive(np.array([[1, -2], [-2, 1]]), form="entries")).endswith("point=(1, 1))")


def test_between_walks_the_family():
    problem = {"form": "moments", "support": (-2, 2)}
    assert bincp.decompose([2, 0, 2], between="1/2", **problem).nodes == (-1.0, 1.0)
    assert bincp.decompose([2, 0, 2], between=Decimal(1), **problem).nodes == (-0.5, 2.0)


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: bincp.copositive([1, math.nan]), "NaN"),
        (lambda: bincp.copositive([1, 1], form="moments"), "form must be"),
        (lambda: bincp.nearest([1, 2, 1], keep=[0], certify=True), "kept entries"),
        (lambda: bincp.decompose([2, 1, 1], between=2), "from 0 to 1"),
        (lambda: bincp.decompose([2, 1, 1], between=0.5, next=1), "not both"),
        (lambda: bincp.decompose([2, 1, 1], between=0.5, rule="upper"), "chooses the rule itself"),
        (lambda: bincp.holds_for(bincp.nearest([1, 2, 1]), [1, 2, 1]), "no certificate"),
        (lambda: bincp.holds_for({"square": [1], "cuts": [math.inf]}, [1, 2, 1]), "not finite"),
        (lambda: bincp.holds_for({"point": [1, 1]}, [1, 2, 1], form="moments"), "not for moments"),
    ],
)
def test_a_bad_call_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
