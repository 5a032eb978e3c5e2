"""Times a million rows from Python and from Rust, on one thread: `make bench-python`.

Rust writes into memory that it has already touched, while Python's time includes allocating its results.
"""

import subprocess
import sys
import timeit
from functools import partial

import numpy as np

import bincp

ROWS = 1_000_000
# The two take turns, so that a busy spell on the machine falls on both.
TURNS, ROUNDS = 5, 3
ALLOWED = 1.2


def main(reference: str) -> int:
    random = np.random.default_rng(0)
    mu, sigma = random.uniform(-1, 1, (ROWS, 1)), random.uniform(0.2, 0.7, (ROWS, 1))
    worst = 0.0
    print("moments  Rust ns/row  Python ns/row  ratio")
    for length in (4, 6, 8, 12):
        k = np.arange(length)
        rows = np.exp(k * mu + (k * sigma) ** 2 / 2)
        rust = python = np.inf
        for _ in range(TURNS):
            output = subprocess.check_output([reference, str(length), str(ROUNDS)], input=rows.tobytes())
            rust = min(rust, np.frombuffer(output)[0])
            python = min(python, *timeit.repeat(partial(bincp.invert_moments, rows), number=1, repeat=ROUNDS))
        print(f"{length:7}  {rust / ROWS * 1e9:11.1f}  {python / ROWS * 1e9:13.1f}  {python / rust:5.2f}")
        worst = max(worst, python / rust)
    return int(worst > ALLOWED)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
