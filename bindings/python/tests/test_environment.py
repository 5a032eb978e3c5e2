"""What a call leaves of the process: floating-point flags, the rounding mode and threads."""

import contextlib
import ctypes
import platform
import sys
from pathlib import Path

import numpy as np
import pytest

import bincp

linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
glibc = pytest.mark.skipif(
    (platform.machine(), platform.libc_ver()[0]) != ("x86_64", "glibc"), reason="has the constants of fenv.h"
)
ALL_FLAGS, UPWARD = 0x3D, 0x800
HUGE = np.array([1, 1, np.finfo(np.longdouble).max])


def test_numpy_has_nothing_to_warn_of():
    rank = np.vectorize(lambda x: bincp.decompose([1.0, x, x * x, x**3]).rank, otypes=[int])
    assert list(rank([0.0, 0.5, 2.0])) == [1, 1, 1]


@glibc
@pytest.mark.parametrize("flags", [0, ALL_FLAGS])
@pytest.mark.parametrize(
    "call",
    [
        lambda: bincp.check([1.0, 0.0, 0.0, 0.0]),
        lambda: bincp.decompose([1.0, 0.3, 0.1, 0.04], tolerance=2),
        lambda: bincp.nearest([1, 2, 1]),
        lambda: bincp.y([0.1, 0.7]),
        lambda: bincp.invert_moments([[0, 0, 0, 0], [1, 2, 1, 9]]),
        lambda: bincp.invert_moments(HUGE),
    ],
)
def test_the_flags_are_left_as_they_were(call, flags):
    libm = ctypes.CDLL("libm.so.6")
    libm.feclearexcept(ALL_FLAGS)
    libm.feraiseexcept(flags)
    with contextlib.suppress(ValueError):
        call()
    assert libm.fetestexcept(ALL_FLAGS) == flags


@glibc
def test_the_callers_rounding_is_set_aside():
    libm, row = ctypes.CDLL("libm.so.6"), 1 / np.arange(1, 7, dtype=np.longdouble)
    doubles = row.astype(float)

    def answers():
        return bincp.decompose(doubles), [each.tolist() for each in bincp.invert_moments(row)]

    expected = answers()
    libm.fesetround(UPWARD)
    try:
        found, rounding = answers(), libm.fegetround()
    finally:
        libm.fesetround(0)
    assert (found, rounding) == (expected, UPWARD)


def running_threads():
    # The kernel lists a thread for a moment after it is joined, with this bit in its flags.
    exiting, running = 4, set()
    for task in Path("/proc/self/task").iterdir():
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):
            if not int((task / "stat").read_text().rpartition(")")[2].split()[6]) & exiting:
                running.add(task.name)
    return running


@linux
def test_no_thread_outlives_a_call():
    rows, before = np.tile([2.0, 4, 10, 28], (50_000, 1)), running_threads()
    for _ in range(100):
        bincp.invert_moments(rows, threads=2)
        assert running_threads() <= before
