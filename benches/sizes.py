"""Times each question of the command at a usual size and at ten times that.

Usage: python3 benches/sizes.py target/release/bincp
"""

import math
import random
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from fractions import Fraction

CHANCES = (0.2, 0.5, 0.7)


def row(entries: Iterable[object]) -> str:
    return " ".join(map(str, entries))


def uniform(size: int) -> str:
    return row(Fraction(1, k + 1) for k in range(size))


def atoms(size: int) -> str:
    return row(2 * 0.3**k + 0.6**k + 0.95**k for k in range(size))


def legendre(size: int) -> str:
    return row(0.3**k for k in range(size))


def band(size: int) -> str:
    """The Chebyshev moments of an even density from -0.9 to 0.9."""

    def part(k: int) -> float:
        return math.cos(k * math.acos(0.9)) / k

    return row([1.0, *(0.0 if k % 2 else (part(k + 1) - part(k - 1)) / 1.8 for k in range(1, size))])


def samples(size: int) -> str:
    return "\n".join(str(random.gauss(0, 1)) for _ in range(size))


def gammas(size: int) -> str:
    def moment(k: int) -> Fraction:
        return Fraction(sum(math.prod(range(5 * j + 3, 5 * j + 3 + k)) for j in range(size)), 4**k)

    return row(moment(k) for k in range(2 * size + 1))


def decay(size: int) -> str:
    def entry(k: int) -> float:
        return sum(math.exp(-rate * k / size) for rate in (2, 12, 70)) + random.gauss(0, 0.01)

    return row(entry(k) for k in range(size))


def successes(trials: int) -> int:
    chance = random.choice(CHANCES)
    count = random.gauss(trials * chance, math.sqrt(trials * chance * (1 - chance)))
    return min(trials, max(0, round(count)))


def histogram(trials: int) -> str:
    counts = [0] * (trials + 1)
    for _ in range(10_000):
        counts[successes(trials)] += 1
    return row(counts)


def batches(rows: int, most: int) -> str:
    sizes = [random.randint(most // 2, most) for _ in range(rows)]
    return "\n".join(["successes,trials", *(f"{successes(trials)},{trials}" for trials in sizes)])


MOMENTS = "--from moments"
JOBS: list[tuple[str, Callable[[int], str], int]] = [
    (f"decompose {MOMENTS} --support 0,1", uniform, 40),
    (f"decompose {MOMENTS}", atoms, 40),
    (f"decompose {MOMENTS} --basis legendre", legendre, 40),
    (f"decompose {MOMENTS} --basis chebyshev", band, 30),
    ("decompose --from points --nodes 10", samples, 20_000),
    ("decompose --from points --nodes {}", lambda _: samples(20_000), 10),
    (f"bounds {MOMENTS} --basis legendre --at 0.3", legendre, 10),
    ("bounds --from points --quantile 0.3 --nodes {}", lambda _: samples(2000), 5),
    (f"decompose {MOMENTS} --extend gamma --nodes {{}}", lambda _: "1 1 2 6 24 120", 15),
    (f"density {MOMENTS} --kernel gamma", gammas, 2),
    (f"nearest {MOMENTS} --support 0,1 --errors 0.01", decay, 10_000),
    ("fit", histogram, 100),
    ("fit --from trials", lambda rows: batches(rows, 500), 1000),
    ("fit --from trials", lambda most: batches(300, most), 100_000_000),
]


def seconds(arguments: list[str], text: str) -> float:
    start = time.perf_counter()
    subprocess.run(arguments, input=text, text=True, capture_output=True, check=True)
    return time.perf_counter() - start


def main(command: str) -> None:
    for flags, make, usual in JOBS:
        for size in (usual, 10 * usual):
            random.seed(1)
            text = make(size)
            best = min(seconds([command, *flags.format(size).split(), "--json"], text) for _ in range(3))
            print(f"{size:>11} {1000 * best:8.1f} ms", end="")
        print("   ", flags)


if __name__ == "__main__":
    main(sys.argv[1])
