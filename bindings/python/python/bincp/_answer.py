"""What the questions about one problem return."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

# To a type checker, a number of an answer is a float that may be something else, and an attribute is there
# though it may be None. Strict unions would make every caller narrow what its own arguments already settle.
Real: TypeAlias = float | Any
Absent: TypeAlias = Any

# A list with more items than this is shown by its ends.
_LONGEST_SHOWN = 8
# A number with more digits than this is shown by its first.
_MOST_DIGITS_SHOWN = 60


class _Polynomials(NamedTuple):
    factor: tuple[Fraction, ...]
    q: tuple[Fraction, ...]


class Witness(_Polynomials):
    """A pair of polynomials, by rising power, that prove "not CP".

    `factor * q**2` is nonnegative on the support, yet negative when `x**k` stands for entry `k`
    (for counts, for `counts[k] / comb(d, k)`).

    Attributes:
        coefficients: For moments in another basis, those of `factor * q**2` in that basis.
    """

    coefficients: tuple[Fraction, ...] | None = None

    def __repr__(self) -> str:
        parts = {"factor": self.factor, "q": self.q, "coefficients": self.coefficients}
        shown = (f"{name}=[{_items(part, _fraction)}]" for name, part in parts.items() if part)
        return f"Witness({', '.join(shown)})"


def _fraction(x: Fraction) -> str:
    # `str` refuses an integer of more than 4,300 digits, and `Decimal` does not.
    parts = (str(Decimal(part)) for part in (x.numerator, x.denominator))
    cut = (
        part if len(part) <= _MOST_DIGITS_SHOWN else f"{part[:20]}...({len(part)} digits)" for part in parts
    )
    return "/".join(cut).removesuffix("/1")


class Climb(NamedTuple):
    """A precision that was tried and left, and why."""

    precision: str
    bits: int | None
    reason: str


@dataclass(frozen=True, kw_only=True, repr=False)
class Answer:
    """A checked answer. Attributes are named as the command's JSON keys, and `None` where they do not apply.

    Numbers are `float`, or `Decimal` where digits were asked for or a float cannot hold the answer.
    An answer is true only if its status is "cp" or "copositive".

    Attributes:
        status: "cp" (for moments: realizable), "not_cp", "limit" (no measure has these moments, but
            some come arbitrarily near) or "undecided". For `nearest` it describes the result.
            From `copositive`, "copositive" or "not_copositive".
        order: One less than the number of entries.
        rank: The number of terms.
        unique: Whether the shortest decomposition is the only one of its length.
        distance: From the input to the nearest point.
        gap: The dual's largest value, which is 0 at the optimum unless a rank binds. For `fit`, the largest
            gradient less 1.
        entries: The nearest point, in the input's form. For `fit`, the expected counts.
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
        zeta_errors: The same for `zeta`.
        canonical_errors: The same for `canonical`.
        vector_errors: The same for `vectors`.
        excess_errors: The same for `excess`.
        matched: With `nodes` or a rule by name, how many leading entries the answer is about. For a density,
            how many it has.
        offsets: For central and standardized moments, the nodes less the mean, to all their digits.
        offset_errors: As `node_errors`, for the offsets.
        estimated_error: For a weight function, that of a weight beside itself, or of a node beside the gap
            to the next.
        lower: From `bounds`, the least that each share or quantile can be; `None` where there is no bound.
            From `nearest` with `certify`, one number: a proven lower bound on the distance.
        upper: The greatest, likewise.
        inequality: With errors or a covariance, the c of variance 1 for which sum(c * entries) is at least 0
            for all CP input, and -distance for this one.
        local: Whether an optimum is only the best of some local ones.
        log_likelihood: Of a fitted mixture, with the binomial coefficients.
        deviance: 2 * sum(count * log(count / expected)).
        aic: Akaike's criterion, with 2 * rank - 1 parameters.
        bic: Schwarz's criterion, likewise.
        posterior: The mean chance of success, or the mean rate, for each count or row; `None` where none
            is expected.
        ranks: Where a criterion chose the rank, the best mixture of each rank.
        width: That of a density's kernels; 0 on a rank boundary.
        point_masses: The nodes of the kernels that are point masses.
        density: Its value at each point of `at`, without those.
        cdf: The share of its mass up to and including each point of `at`.
        quantiles: The places where that share reaches each level of `quantile`.
        secondary_nodes: With `nodes`, those of each kernel's own Gauss rule.
        secondary_weights: Their weights.
        exhausted: For "undecided", the budget that ran out: the "cap" that `precision` sets, or the
            question's own "bits" or "steps". `None` if more precision would not help.
        point: From `copositive`, an (x, y) at which the form is negative.
        separator: With `certify`, the copositive form that proves `lower`.
        square: A copositive form, or the separator, is the square of this form times a form h.
        cuts: For neighbours s and t among 0, these and 1, h(u * (1 - s, s) + v * (1 - t, t)) has no negative
            coefficient in u and v.
        embedded_weights: For Kronrod's rule, the weights of its Gauss rule, and 0 at the added nodes.
        realizable_on_line: True if moments are "not_cp" on the default support, but would be realizable with
            `support=(-inf, inf)`.
    """

    status: Literal["cp", "not_cp", "limit", "undecided", "copositive", "not_copositive"]
    order: int
    rank: int | Absent = None
    unique: bool | Absent = None
    distance: Real | Absent = None
    gap: Real | Absent = None
    entries: tuple[Real, ...] | Absent = None
    vectors: tuple[tuple[Real, Real], ...] | Absent = None
    nodes: tuple[Real, ...] | Absent = None
    weights: tuple[Real, ...] | Absent = None
    excess: tuple[Real, ...] | Absent = None
    l: Real | Absent = None  # noqa: E741
    u: Real | Absent = None
    witness: Witness | Absent = None
    prefix: int | Absent = None
    residual: Real | Absent = field(default=None, repr=False)
    tolerance: Real = field(repr=False)
    precision: str = field(repr=False)
    bits: int | Absent = field(repr=False)
    climbs: tuple[Climb, ...] = field(repr=False)
    # An older pickle lacks these, and finds their defaults on the class.
    l_exact: Fraction | Absent = field(default=None, repr=False, compare=False)
    u_exact: Fraction | Absent = field(default=None, repr=False, compare=False)
    alpha: tuple[Real, ...] | Absent = None
    beta: tuple[Real, ...] | Absent = None
    zeta: tuple[Real, ...] | Absent = None
    canonical: tuple[Real, ...] | Absent = None
    node_errors: tuple[Real, ...] | Absent = None
    weight_errors: tuple[Real, ...] | Absent = None
    alpha_errors: tuple[Real, ...] | Absent = None
    beta_errors: tuple[Real, ...] | Absent = None
    zeta_errors: tuple[Real, ...] | Absent = None
    canonical_errors: tuple[Real, ...] | Absent = None
    vector_errors: tuple[tuple[Real, Real], ...] | Absent = None
    excess_errors: tuple[Real, ...] | Absent = None
    matched: int | Absent = None
    offsets: tuple[Real, ...] | Absent = None
    offset_errors: tuple[Real, ...] | Absent = None
    estimated_error: Real | Absent = None
    # A tuple from `bounds` and a number from `nearest`. A union would make every caller narrow it first.
    lower: Any = None
    upper: Any = None
    inequality: tuple[Real, ...] | Absent = None
    local: bool | Absent = None
    log_likelihood: Real | Absent = None
    deviance: Real | Absent = None
    aic: Real | Absent = None
    bic: Real | Absent = None
    posterior: tuple[Real | None, ...] | Absent = field(default=None, repr=False)
    ranks: tuple["Answer", ...] | Absent = field(default=None, repr=False)
    width: Real | Absent = None
    point_masses: tuple[Real, ...] | Absent = None
    density: tuple[float, ...] | Absent = None
    secondary_nodes: tuple[tuple[Real, ...], ...] | Absent = None
    secondary_weights: tuple[tuple[Real, ...], ...] | Absent = None
    exhausted: Literal["cap", "bits", "steps"] | Absent = None
    point: tuple[Fraction, Fraction] | Absent = None
    separator: tuple[Fraction, ...] | Absent = field(default=None, repr=False)
    square: tuple[Fraction, ...] | Absent = field(default=None, repr=False)
    cuts: tuple[Fraction, ...] | Absent = field(default=None, repr=False)
    embedded_weights: tuple[Real, ...] | Absent = None
    cdf: tuple[float, ...] | Absent = None
    quantiles: tuple[float, ...] | Absent = None
    realizable_on_line: bool | Absent = field(default=None, compare=False)

    def __bool__(self) -> bool:
        """Whether the status is "cp" or "copositive". A false answer may also be undecided."""
        return self.status in ("cp", "copositive")

    def to_numpy(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The nodes and the weights, as arrays of the nearest floats.

        Raises:
            ValueError: If the answer has no terms, or a float cannot hold one of them.
        """
        if self.nodes is None:
            raise ValueError(
                f"this answer has no nodes: its status is {self.status!r}, and check and bounds give none"
            )
        nodes, weights = (np.array(numbers, dtype=np.float64) for numbers in (self.nodes, self.weights))
        if not (np.isfinite(nodes).all() and np.isfinite(weights).all() and weights.all()):
            raise ValueError("a node or a weight is beyond the range of a float")
        return nodes, weights

    def __repr__(self) -> str:
        shown = ((each.name, getattr(self, each.name)) for each in fields(self) if each.repr)
        parts = (f"{name}={_shown(name, value)}" for name, value in shown if value is not None)
        return f"Answer({', '.join(parts)})"


def _shown(name: str, value: Any) -> str:
    if type(value) is not tuple:
        return _number(value)
    items = _items(value, _fraction if name == "point" else lambda item: _shown(name, item))
    return f"({items},)" if len(value) == 1 else f"({items})"


def _items(items: tuple[Any, ...], show: Callable[[Any], str]) -> str:
    if len(items) <= _LONGEST_SHOWN:
        return ", ".join(map(show, items))
    return ", ".join([*map(show, items[:3]), f"... {len(items) - 6} more ...", *map(show, items[-3:])])


def _number(value: object) -> str:
    if isinstance(value, Decimal) and len(value.as_tuple().digits) > _MOST_DIGITS_SHOWN:
        mantissa, exponent = f"{value:.{_MOST_DIGITS_SHOWN // 3}e}".split("e")
        return f"Decimal('{mantissa}...e{exponent}')"
    return repr(value)


_NOTHING_FOUND = dict.fromkeys(each.name for each in fields(Answer))


def answer_of(found: dict[str, object]) -> Answer:
    """`Answer(**found)`. That sets each of its many fields apart, which takes longer than finding a rule."""
    answer = object.__new__(Answer)
    object.__setattr__(answer, "__dict__", _NOTHING_FOUND | found)
    return answer
