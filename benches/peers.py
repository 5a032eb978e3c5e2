#!/usr/bin/env python3
"""Times the command and the Python package beside their peers, on one thread.

    pip install ./bindings/python mpmath gmpy2 cvxpy clarabel chaospy scipy
    cargo build --release && python3 benches/peers.py

The command's time includes starting, reading and printing. Its peer's is that of the solve alone.
The Python package and its peers are each timed by their calls.
"""

import math
import random
import statistics
import subprocess
import time
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import chaospy
import cvxpy
import mpmath
import numpy as np
from mpmath.matrices.eigen_symmetric import tridiag_eigen
from scipy import stats

import bincp

COMMAND = Path(__file__).parent.parent / "target/release/bincp"


def best_time(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def command_time(rows: Sequence[Sequence[object]], *arguments: str) -> float:
    """Seconds for each row."""
    text = "\n".join(" ".join(map(str, row)) for row in rows).encode()
    line = [str(COMMAND), *arguments, "--json", "--threads", "1"]
    return best_time(partial(subprocess.run, line, input=text, capture_output=True, check=True)) / len(rows)


def golub_welsch(order: int, digits: int) -> None:
    """The Gauss rule of 1/(k+1), with no more precision than each half needs."""
    n = (order + 1) // 2
    with mpmath.workdps(digits + 9 + 0.78 * order):
        older, row = [0] * (order + 1), [1 / mpmath.mpf(k + 1) for k in range(order + 1)]
        alpha, beta = [row[1] / row[0]], [0]
        for k in range(1, n):
            entries = [row[j + 1] - alpha[-1] * row[j] - beta[-1] * older[j] for j in range(k, order + 1 - k)]
            older, row = row, [0] * k + entries
            alpha.append(row[k + 1] / row[k] - older[k] / older[k - 1])
            beta.append(row[k] / older[k - 1])
    with mpmath.workdps(digits + 9):
        beside = mpmath.matrix([*map(mpmath.sqrt, beta[1:]), 0])
        tridiag_eigen(mpmath.mp, mpmath.matrix(alpha), beside, mpmath.eye(n)[0, :])


def root_binomials(n: int) -> np.ndarray:
    return np.sqrt([float(math.comb(n, k)) for k in range(n + 1)])


def noisy_tensor(order: int, noise: float) -> list[float]:
    """Four unit vectors, and noise that is even in the Hilbert-Schmidt norm."""
    k = np.arange(order + 1)
    angles = [random.random() * math.pi / 2 for _ in range(4)]
    clean = sum(math.cos(angle) ** (order - k) * math.sin(angle) ** k for angle in angles)
    return (clean + np.array([random.gauss(0, noise) for _ in k]) / root_binomials(order)).tolist()


def semidefinite_time(entries: list[float]) -> float:
    """Clarabel's own time on the paper's program, scaled so that it converges. NaN where it fails."""
    order = len(entries) - 1
    scale = root_binomials(order)
    target, x = scale * entries, cvxpy.Variable(order + 1)
    cones = []
    for shift in (0, 1):
        side = root_binomials((order - shift) // 2)
        places = np.indices((side.size, side.size)).sum(axis=0) + shift
        cones.append(cvxpy.multiply(side[:, None] * side / scale[places], x[places]) >> 0)
    program = cvxpy.Problem(cvxpy.Minimize(cvxpy.norm2(x - target / np.linalg.norm(target))), cones)
    try:
        program.solve(solver=cvxpy.CLARABEL)
    except cvxpy.SolverError:
        return math.nan
    return float(program.solver_stats.solve_time)


def compare_fit(name: str, counts: list[int]) -> None:
    """The same likelihood with the chances on a grid of 300, as a user of cvxpy states and solves it."""
    order, grid, shares = len(counts) - 1, np.linspace(0, 1, 300), cvxpy.Variable(300, nonneg=True)
    seen, k = np.array(counts), np.arange(order + 1)[:, None]
    chances = (root_binomials(order)[:, None] ** 2 * grid**k * (1 - grid) ** (order - k))[seen > 0]

    def solve() -> None:
        likelihood = seen[seen > 0] / seen.sum() @ cvxpy.log(chances @ shares)
        cvxpy.Problem(cvxpy.Maximize(likelihood), [cvxpy.sum(shares) == 1]).solve(solver=cvxpy.CLARABEL)

    theirs = best_time(solve)
    found = seen[seen > 0] @ np.log(chances @ shares.value / shares.value.sum())
    assert bincp.fit(counts).log_likelihood >= found
    show(f"fit, {name}", best_time(partial(bincp.fit, counts)), "cvxpy", theirs)


def compare_weight() -> None:
    """A weight on [0.01, 10], to 30 nodes by discretized Stieltjes."""

    def weight(x: float) -> float:
        return 1 / (x + 1.99) ** 2

    def share(x: float) -> float:
        return (1 / 2 - 1 / (x + 1.99)) / (1 / 2 - 1 / 11.99)

    law = chaospy.UserDistribution(cdf=share, pdf=weight, lower=lambda: 0.01, upper=lambda: 10)
    theirs = best_time(partial(chaospy.generate_quadrature, 29, law, rule="gaussian"))
    ours = best_time(partial(bincp.decompose, weight, form="weight", support=(0.01, 10), nodes=30))
    show("a weight function to 30 nodes", ours, "chaospy", theirs)


def distribution_ratio(frozen: Any) -> float:
    """A rule of 20 nodes. chaospy needs finite ends, and gets quantiles far out in the tails."""
    lower, upper = (
        end if math.isfinite(end) else frozen.ppf(level)
        for end, level in zip(frozen.support(), (1e-15, 1 - 1e-15), strict=True)
    )
    law = chaospy.UserDistribution(
        cdf=frozen.cdf, pdf=frozen.pdf, ppf=frozen.ppf, lower=lambda: lower, upper=lambda: upper
    )
    theirs = best_time(partial(chaospy.generate_quadrature, 19, law, rule="gaussian"))
    ours = best_time(partial(bincp.quadrature, frozen, 20))
    show(f"stats.{frozen.dist.name} to 20 nodes", ours, "chaospy", theirs)
    return theirs / ours


def compare_distributions() -> None:
    distributions = [
        stats.norm(2, 3),
        stats.laplace(),
        stats.triang(0.3),
        stats.gamma(2.5),
        stats.beta(2, 5),
        stats.weibull_min(1.5),
        stats.lognorm(0.25),
        stats.logistic(),
        stats.gumbel_r(),
        stats.truncnorm(-1, 2),
    ]
    ratios = [distribution_ratio(frozen) for frozen in distributions]
    print(f"The median of these ten is {statistics.median(ratios):.0f}x, and the least {min(ratios):.0f}x.")


def show(work: str, ours: float, peer: str, theirs: float) -> None:
    print(
        f"| {work} | {1e3 * ours:.3g} ms | {peer} | {1e3 * theirs:.3g} ms | {theirs / ours:.0f}x |",
        flush=True,
    )


def main() -> None:
    warnings.simplefilter("ignore")
    random.seed(1)
    print("| work | bincp | peer | its time | ratio |\n| --- | --- | --- | --- | --- |")
    for order, digits in ((41, 50), (201, 50), (101, 1000)):
        rows = [[f"1/{k + 1}" for k in range(order + 1)]] * 10
        ours = command_time(rows, "decompose", "--digits", str(digits))
        show(
            f"order {order} to {digits} digits",
            ours,
            "mpmath",
            best_time(partial(golub_welsch, order, digits)),
        )
    semidefinite_time(noisy_tensor(7, 1))  # Loads the solver.
    for order in (7, 20, 50):
        tensors = [noisy_tensor(order, noise) for _ in range(100) for noise in (1e-1, 1e-2, 1e-4)]
        theirs = float(np.nanmean([semidefinite_time(entries) for entries in tensors[:9]]))
        show(f"nearest, order {order}", command_time(tensors, "nearest"), "Clarabel", theirs)
    compare_fit("Geissler's families", [3, 24, 104, 286, 670, 1033, 1343, 1112, 829, 478, 181, 45, 7])
    compare_fit("Beckett and Diaconis's thumbtacks", [0, 3, 13, 18, 48, 47, 67, 54, 51, 19])
    scores = [2, 12, 27, 98, 226, 471, 696, 1052, 1235, 1409, 1550]
    compare_fit("Lord and Cressie's scores", [*scores, 1443, 1203, 1001, 776, 622, 424, 319, 220, 141, 63])
    compare_weight()
    compare_distributions()


if __name__ == "__main__":
    main()
