"""The package in a live interpreter: interruption, the manual's examples, and a cluster."""

import doctest
import inspect
import re
import signal
import subprocess
import sys
import threading
from fractions import Fraction
from importlib.metadata import distribution
from importlib.resources import files
from pathlib import Path

import numpy as np
import pytest

import bincp

ROOT = Path(__file__).parents[1]
# Moments that jump by hundreds of decades, whose repair takes seconds.
WILD = [1e-163, 3e-139, 5e-164, 1e-22, 5e119, 2e-137, 1e200, 1e-100, 1e250, 1e-30] * 3


@pytest.mark.parametrize(
    "long_work",
    [
        lambda: bincp.decompose([Fraction(1, k) for k in range(1, 2001)], digits=50_000),
        lambda: bincp.invert_moments(np.broadcast_to(1 / np.arange(1, 13), (5_000_000, 12)), tolerance=0),
    ],
)
def test_another_thread_runs_meanwhile_and_its_ctrl_c_stops_the_work(long_work):
    assert_ctrl_c_stops(long_work)


@pytest.mark.parametrize("place", range(6000, 22_000, 2000))
def test_ctrl_c_stops_slow_rows_on_whichever_thread_they_are(place):
    # The other rows are empty, so one thread is soon left with all the work. At most places it is not the
    # main thread, which alone can see a signal.
    rows = np.zeros((24_000, len(WILD)))
    rows[place : place + 2000] = WILD
    assert_ctrl_c_stops(lambda: bincp.invert_moments(rows, fallback="repair", threads=4))


def assert_ctrl_c_stops(long_work):
    # The timer's thread can send the signal only if the GIL is released. Were it not, or were the signal
    # ignored, the work would outlast pytest's `faulthandler_timeout`.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            long_work()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)


def test_the_manuals_examples_print_what_it_shows():
    text = (ROOT.parents[1] / "docs/python.md").read_text(encoding="utf-8").replace("```", "")
    results = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0))
    assert results.attempted > 0 and results.failed == 0


@pytest.mark.parametrize("name", ["check", "decompose", "nearest", "fit", "bounds", "density", "copositive"])
def test_the_manual_lists_each_functions_keywords(name):
    text = (ROOT.parents[1] / "docs/python.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"`(\w+)`", re.search(rf"^\| \[?`{name}`.*? \|(.*)", text, re.MULTILINE)[1]))
    if "check" in listed:
        listed = listed - {"check"} | set(inspect.signature(bincp.check).parameters) - {"entries"}
    assert listed == set(list(inspect.signature(getattr(bincp, name)).parameters)[1:])


@pytest.mark.parametrize(
    "module",
    [bincp, bincp._single, bincp._batch, bincp._closures, bincp._polynomials, bincp._proofs, bincp._tensor],
)
def test_the_docstrings_examples_print_what_they_show(module):
    results = doctest.testmod(module)
    assert results.attempted > 0 and results.failed == 0


def test_the_wheel_ships_its_types():
    assert {"py.typed", "_native.pyi"} <= {path.name for path in files("bincp").iterdir()}


def test_the_wheel_ships_its_licences():
    wheel = distribution("bincp")
    texts = {path.name: path.read_text() for path in wheel.files if "licenses" in path.parts}
    assert "LGPL" in wheel.metadata["License-Expression"] and "MPFR" in texts["NOTICE"]
    assert "LESSER" in texts["LGPL-3.0.txt"] and {"LICENSE-MIT", "LICENSE-APACHE", "GPL-3.0.txt"} < set(texts)


def test_the_dask_example_inverts_every_cell():
    printed = subprocess.check_output([sys.executable, ROOT / "examples/dask_field.py"], text=True).split()
    assert printed[0] == "400000"
    assert float(printed[-1]) < 1e-13
