from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._numbers import Encoded

VERSION: str
MAX_ORDER: int

def solve(
    entries: list[Encoded],
    options: Mapping[str, object],
    decimal: Callable[[str], Decimal],
) -> dict[str, Any]: ...
def invert(
    rows: NDArray[np.float64], options: Mapping[str, object]
) -> tuple[int, list[NDArray[np.float64]], list[NDArray[np.int32]]]: ...
