"""What the questions about one problem return."""

from dataclasses import dataclass, field, fields
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeAlias

Real: TypeAlias = float | Decimal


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
        shown = (f"{name}=[{', '.join(map(_fraction, part))}]" for name, part in parts.items() if part)
        return f"Witness({', '.join(shown)})"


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
        posterior: The mean chance of success for each count or row; `None` where none is expected.
        ranks: Where a criterion chose the rank, the best mixture of each rank.
        width: That of a density's kernels; 0 on a rank boundary.
        point_masses: The nodes of the kernels that are point masses.
        density: Its value at each point of `at`, without those.
        secondary_nodes: With `nodes`, those of each kernel's own Gauss rule.
        secondary_weights: Their weights.
        exhausted: For "undecided", the budget that ran out: the "cap" that `precision` sets, or the
            question's own "bits" or "steps". `None` if more precision would not help.
        point: From `copositive`, an (x, y) at which the form is negative.
        separator: With `certify`, the copositive form that proves `lower`.
        square: A copositive form, or the separator, is the square of this form times a form h.
        cuts: For neighbours s and t among 0, these and 1, h(u * (1 - s, s) + v * (1 - t, t)) has no negative
            coefficient in u and v.
    """

    status: Literal["cp", "not_cp", "limit", "undecided", "copositive", "not_copositive"]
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
    zeta_errors: tuple[Real, ...] | None = None
    canonical_errors: tuple[Real, ...] | None = None
    vector_errors: tuple[tuple[Real, Real], ...] | None = None
    excess_errors: tuple[Real, ...] | None = None
    matched: int | None = None
    offsets: tuple[Real, ...] | None = None
    offset_errors: tuple[Real, ...] | None = None
    estimated_error: Real | None = None
    # A tuple from `bounds` and a number from `nearest`. A union would make every caller narrow it first.
    lower: Any = None
    upper: Any = None
    inequality: tuple[Real, ...] | None = None
    local: bool | None = None
    log_likelihood: Real | None = None
    deviance: Real | None = None
    aic: Real | None = None
    bic: Real | None = None
    posterior: tuple[Real | None, ...] | None = field(default=None, repr=False)
    ranks: tuple["Answer", ...] | None = field(default=None, repr=False)
    width: Real | None = None
    point_masses: tuple[Real, ...] | None = None
    density: tuple[float, ...] | None = None
    secondary_nodes: tuple[tuple[Real, ...], ...] | None = None
    secondary_weights: tuple[tuple[Real, ...], ...] | None = None
    exhausted: Literal["cap", "bits", "steps"] | None = None
    point: tuple[Fraction, Fraction] | None = None
    separator: tuple[Fraction, ...] | None = field(default=None, repr=False)
    square: tuple[Fraction, ...] | None = field(default=None, repr=False)
    cuts: tuple[Fraction, ...] | None = field(default=None, repr=False)

    def __bool__(self) -> bool:
        """Whether the status is "cp" or "copositive". A false answer may also be undecided."""
        return self.status in ("cp", "copositive")

    def __repr__(self) -> str:
        shown = ((each.name, getattr(self, each.name)) for each in fields(self) if each.repr)
        parts = (f"{name}={_shown(name, value)}" for name, value in shown if value is not None)
        return f"Answer({', '.join(parts)})"


def _shown(name: str, value: Any) -> str:
    return f"({', '.join(map(_fraction, value))})" if name == "point" else repr(value)


_NOTHING_FOUND = dict.fromkeys(each.name for each in fields(Answer))


def answer_of(found: dict[str, object]) -> Answer:
    """`Answer(**found)`. That sets each of its many fields apart, which takes longer than finding a rule."""
    answer = object.__new__(Answer)
    object.__setattr__(answer, "__dict__", _NOTHING_FOUND | found)
    return answer
