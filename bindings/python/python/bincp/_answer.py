"""What `check`, `decompose` and `nearest` return."""

from dataclasses import dataclass, field, fields
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

Real: TypeAlias = float | Decimal


class Witness(NamedTuple):
    """Polynomials, by rising power, that prove "not CP".

    `factor * q**2` is nonnegative on the support, yet negative when `x**k` stands for entry `k`
    (for counts, for `counts[k] / comb(d, k)`).
    """

    factor: tuple[Fraction, ...]
    q: tuple[Fraction, ...]

    def __repr__(self) -> str:
        factor, q = (", ".join(map(_fraction, polynomial)) for polynomial in self)
        return f"Witness(factor=[{factor}], q=[{q}])"


def _fraction(x: Fraction) -> str:
    # `str` refuses an integer of more than 4,300 digits, and `Decimal` does not.
    return f"{Decimal(x.numerator)}/{Decimal(x.denominator)}".removesuffix("/1")


class Climb(NamedTuple):
    """A precision that was tried and left, and why."""

    precision: str
    bits: int | None
    reason: str


@dataclass(frozen=True, kw_only=True, repr=False)
class Answer:
    """A checked answer. Attributes are named as the command's JSON keys, and `None` where they do not apply.

    Numbers are `float`, or `Decimal` where digits were asked for or a float cannot hold the answer.
    An answer is true only if its status is "cp".

    Attributes:
        status: "cp" (for moments: realizable), "not_cp", "limit" (no measure has these moments, but
            some come arbitrarily near) or "undecided". For `nearest` it describes the result.
        order: One less than the number of entries.
        rank: The number of terms.
        unique: Whether the shortest decomposition is the only one of its length.
        distance: From the input to the nearest point.
        gap: The dual's largest value, which is 0 at the optimum.
        entries: The nearest point, in the input's form.
        vectors: A tensor's vectors (alpha, beta), in the order of the nodes.
        nodes: The rule's nodes, rising. For a tensor, beta / (alpha + beta).
        weights: The rule's weights. For a tensor, (alpha + beta) ** order.
        excess: What the nodes of a limit leave of the top one or two moments.
        l: The least next moment, where there is a range and it has one.
        u: The greatest next moment, likewise.
        witness: The proof of "not_cp".
        prefix: How many leading moments are realizable, from `check` or with `recurrence`.
        residual: The largest relative error that the terms leave in an entry.
        tolerance: The relative tolerance on the entries; 0 for exact input.
        precision: What gave the answer: "f64", "dd", "mpfr" or "rational".
        bits: That precision's bits.
        climbs: The precisions that were not enough.
        l_exact: `l` as a fraction, for exact input up to order 24 at the precision "auto".
        u_exact: `u`, likewise.
        alpha: With `recurrence`, the diagonal of the Jacobi matrix of the realizable prefix.
        beta: The other coefficients of its recurrence, starting with the mass.
        zeta: Its zeta chain, which is empty on the whole line.
        canonical: Its canonical moments, which are empty unless the support is bounded.
        node_errors: With `uncertainty`, how far each node can move within the tolerance, to first order
            and at this rank. They are 0 for exact input.
        weight_errors: The same for the weights.
        alpha_errors: The same for `alpha`.
        beta_errors: The same for `beta`.
    """

    status: Literal["cp", "not_cp", "limit", "undecided"]
    order: int
    rank: int | None = None
    unique: bool | None = None
    distance: Real | None = None
    gap: Real | None = None
    entries: tuple[Real, ...] | None = None
    vectors: tuple[tuple[Real, Real], ...] | None = None
    nodes: tuple[Real, ...] | None = None
    weights: tuple[Real, ...] | None = None
    excess: tuple[Real, ...] | None = None
    l: Real | None = None  # noqa: E741
    u: Real | None = None
    witness: Witness | None = None
    prefix: int | None = None
    residual: Real | None = field(default=None, repr=False)
    tolerance: Real = field(repr=False)
    precision: str = field(repr=False)
    bits: int | None = field(repr=False)
    climbs: tuple[Climb, ...] = field(repr=False)
    # An older pickle lacks these, and finds their defaults on the class.
    l_exact: Fraction | None = field(default=None, repr=False, compare=False)
    u_exact: Fraction | None = field(default=None, repr=False, compare=False)
    alpha: tuple[Real, ...] | None = None
    beta: tuple[Real, ...] | None = None
    zeta: tuple[Real, ...] | None = None
    canonical: tuple[Real, ...] | None = None
    node_errors: tuple[Real, ...] | None = None
    weight_errors: tuple[Real, ...] | None = None
    alpha_errors: tuple[Real, ...] | None = None
    beta_errors: tuple[Real, ...] | None = None

    def __bool__(self) -> bool:
        """Whether the status is "cp". A false answer need not be a "no": it may be undecided."""
        return self.status == "cp"

    def __repr__(self) -> str:
        shown = ((each.name, getattr(self, each.name)) for each in fields(self) if each.repr)
        return f"Answer({', '.join(f'{name}={value!r}' for name, value in shown if value is not None)})"
