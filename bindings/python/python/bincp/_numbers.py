"""Python's numbers in the forms that the compiled module reads, with nothing lost."""

import itertools
import numbers
import operator
import sys
from collections.abc import ItemsView, Iterable, Iterator, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol, SupportsIndex, TypeAlias

import numpy as np

from . import _native
from ._arrays import bits_of, plain


class Mpf(Protocol):
    """A float in the manner of `mpmath.mpf`."""

    @property
    def _mpf_(self) -> tuple[int, int, int, int]:
        """The sign bit, the significand, its power of two and its length."""


Number: TypeAlias = int | float | Fraction | Decimal | str | np.integer[Any] | np.floating[Any] | Mpf
# A pair is a fraction, and a triple a significand with its power of two and its precision in bits.
# The long integers are in hexadecimal.
Encoded: TypeAlias = float | str | tuple[str, str] | tuple[str, int, int]

# Past every limit of the library, and within the integers that the compiled module takes.
_HUGE = 2**31
# Past the library's limit on exponents, and within MPFR's, which would make it an infinity or zero.
_HUGE_EXPONENT = 2**28
# One entry too many lets the library name its limit.
_MOST_LISTED = _native.MAX_LONG_ENTRIES + 1


def encode(number: object, name: str) -> Encoded:
    if isinstance(number, float | str):
        return number
    if isinstance(number, numbers.Rational):
        return f"{int(number.numerator):x}", f"{int(number.denominator):x}"
    if isinstance(number, Decimal):
        return str(number) if number.is_finite() else float(number)
    if isinstance(number, np.floating):
        if not np.isfinite(number):
            return float(number)
        above, below = number.as_integer_ratio()
        return f"{above:x}", 1 - below.bit_length(), bits_of(number.dtype)
    if hasattr(number, "_mpf_"):
        return _encode_mpf(number)
    if number is np.ma.masked:
        raise TypeError(f"{name} is masked")
    if isinstance(array := plain(number), np.ndarray) and not array.ndim and array.dtype.kind != "O":
        return encode(array[()], name)
    raise TypeError(
        f"{name} must be an int, float, Fraction, Decimal, mpf or str, not {type(number).__name__}"
    )


def _encode_mpf(number: Any) -> Encoded:
    """An mpf does not record its precision: it has that of its context, or more if it is longer."""
    negative, significand, exponent, _ = map(int, number._mpf_)
    # NaN and the infinities have no significand.
    if not significand and exponent and float(number) != 0:
        return float(number)
    context = getattr(number, "context", None) or getattr(sys.modules.get("mpmath"), "mp", None)
    bits = max(getattr(context, "prec", sys.float_info.mant_dig), significand.bit_length())
    exponent = max(-_HUGE_EXPONENT, min(exponent, _HUGE_EXPONENT))
    return f"{-significand if negative else significand:x}", exponent, min(bits, _HUGE)


def decode_fraction(pair: tuple[str, str]) -> Fraction:
    """A fraction as the compiled module sends it."""
    return Fraction(int(pair[0], 16), int(pair[1], 16))


def encode_optional(number: object, name: str) -> Encoded | None:
    return None if number is None else encode(number, name)


def iterated(sequence: object, name: str) -> Iterator[Any]:
    """The items of a sequence, or the rows of an array. What has no order of its own is refused."""
    items = plain(sequence)
    if not isinstance(items, Iterable) or isinstance(items, str | bytes | bytearray | Mapping | Set):
        raise TypeError(f"{name} must be a sequence of numbers, not {type(sequence).__name__}")
    return iter(items)


def iterated_pairs(pairs: object, name: str) -> Iterator[Any]:
    """The same where the order does not matter, so that a dict's items will do."""
    return iter(pairs) if isinstance(pairs, ItemsView) else iterated(pairs, name)


def unwrapped(given: object) -> object:
    """The number in an array of no dimensions, and anything else as it is."""
    given = plain(given)
    return given[()] if isinstance(given, np.ndarray) and not given.ndim else given


def one_or_many(given: object) -> object:
    """A single number as a sequence of one."""
    given = unwrapped(given)
    return [given] if isinstance(given, str) or not isinstance(given, Iterable) else given


def listed(sequence: object, name: str) -> list[Any]:
    """The items of a sequence that may never end."""
    return list(itertools.islice(iterated(sequence, name), _MOST_LISTED))


def as_floats(sequence: object) -> list[Encoded] | None:
    """A plain list, tuple or array of floats, which needs no encoding. `None` for anything else."""
    if type(sequence) is np.ndarray and sequence.ndim == 1 and sequence.dtype == np.float64:
        return list(sequence[:_MOST_LISTED].tolist())
    if (type(sequence) is list or type(sequence) is tuple) and set(map(type, sequence)) == {float}:
        return list(sequence[:_MOST_LISTED])
    return None


def encode_all(sequence: object, name: str) -> list[Encoded]:
    if floats := as_floats(sequence):
        return floats
    return [encode(number, f"{name}[{k}]") for k, number in enumerate(listed(sequence, name))]


def encode_support(support: object) -> tuple[Encoded, ...] | None:
    if support is None:
        return None
    ends = encode_all(support, "support")
    if len(ends) != 2:
        raise ValueError("support must be a pair (lower, upper)")
    return tuple(ends)


def natural(number: SupportsIndex, name: str) -> int:
    try:
        value = operator.index(number)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(number).__name__}") from None
    if not 0 <= value < _HUGE:
        raise ValueError(f"{name} is {'negative' if value < 0 else 'too large'}")
    return value
