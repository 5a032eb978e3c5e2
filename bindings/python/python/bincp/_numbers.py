"""Python's numbers in the forms that the compiled module reads, with nothing lost."""

import numbers
import operator
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any, SupportsIndex, TypeAlias

import numpy as np

from . import _native

Number: TypeAlias = int | float | Fraction | Decimal | str | np.integer[Any] | np.floating[Any]
# A fraction is in hexadecimal, with the bits of the float that it came from, if it did.
Encoded: TypeAlias = float | str | tuple[str, str, int | None]

# Past every limit of the library, and within the integers that the compiled module takes.
_HUGE = 2**31


def encode(number: object, name: str) -> Encoded:
    if isinstance(number, float | str):
        return number
    if isinstance(number, numbers.Rational):
        return f"{int(number.numerator):x}", f"{int(number.denominator):x}", None
    if isinstance(number, Decimal):
        return str(number) if number.is_finite() else float(number)
    if isinstance(number, np.floating):
        if not np.isfinite(number):
            return float(number)
        above, below = number.as_integer_ratio()
        return f"{above:x}", f"{below:x}", bits_of(number.dtype)
    raise TypeError(f"{name} must be an int, float, Fraction, Decimal or str, not {type(number).__name__}")


def encode_optional(number: object, name: str) -> Encoded | None:
    return None if number is None else encode(number, name)


def encode_all(sequence: object, name: str) -> list[Encoded]:
    if not isinstance(sequence, Iterable) or isinstance(sequence, str | bytes | bytearray | Mapping | Set):
        raise TypeError(f"{name} must be a sequence of numbers, not {type(sequence).__name__}")
    encoded = []
    for k, number in enumerate(sequence):
        # One entry too many is enough for the library to name its limit, and the rest may never end.
        if k > _native.MAX_ORDER + 1:
            break
        encoded.append(encode(number, f"{name}[{k}]"))
    return encoded


def encode_support(support: object) -> tuple[Encoded, ...] | None:
    if support is None:
        return None
    ends = encode_all(support, "support")
    if len(ends) != 2:
        raise ValueError("support must be a pair (lower, upper)")
    return tuple(ends)


def bits_of(dtype: np.dtype[Any]) -> int:
    return int(np.finfo(dtype).nmant) + 1


def natural(number: SupportsIndex, name: str) -> int:
    try:
        value = operator.index(number)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(number).__name__}") from None
    if not 0 <= value < _HUGE:
        raise ValueError(f"{name} is {'negative' if value < 0 else 'too large'}")
    return value
