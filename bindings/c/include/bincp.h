/* bincp: quadrature rules from moments, and completely positive binary tensors. Every answer is checked.
 *
 * A simulation wants the direct mode, which gives every finite cell a rule:
 *
 *     bincp_options options = BINCP_OPTIONS_INIT;
 *     options.mode = BINCP_MODE_DIRECT;
 *     status = bincp_invert_moments(moments, len, count, &options, nodes, weights, ranks);
 *
 * Cell i has ranks[i] nodes. Its other nodes and weights are 0, so do not divide by them or take their logarithm.
 * BINCP_OK means only that the call was sound: a cell without a rule has a negative rank. In the default mode that is
 * every cell whose moments are not realizable.
 *
 * The caller owns all memory, and the arrays of one call must not overlap. No call affects another, and none starts a
 * thread unless asked to, so any number of threads may call at once. A call leaves the floating-point environment as
 * it found it, with its exception flags. The library's GMP and MPFR are private: they share no symbol and no setting
 * with the caller's. Valid C99 and C++.
 */
#ifndef BINCP_H
#define BINCP_H

#include <float.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What became of a row or a call. Those that are not negative come with a usable answer. */
enum bincp_status {
    BINCP_OK = 0,            /* completely positive, or realizable */
    BINCP_LIMIT = 1,         /* only a limit of realizable moments: the rule gives all but the top one or two */
    BINCP_TRUNCATED = 2,     /* the rule is that of a prefix: outside the direct mode, the longest realizable one */
    BINCP_REPAIRED = 3,      /* not realizable: the rule is that of the nearest realizable moments */
    BINCP_BOUNDARY = 4,      /* a closure was asked for, and the ordinary rule of a rank boundary is given */
    BINCP_NOT_CP = -1,       /* proven not completely positive, or not realizable */
    BINCP_NOT_FINITE = -2,   /* an entry is NaN or infinite */
    BINCP_UNDECIDED = -3,    /* the precision reached its cap */
    BINCP_OUT_OF_RANGE = -4, /* a result is beyond the range of a double */

    /* A bad call, which writes no answer. */
    BINCP_BAD_POINTER = -101,   /* null or misaligned */
    BINCP_BAD_LENGTH = -102,    /* `len` is not from 2 to 4097, or an array's size overflows */
    BINCP_BAD_OPTIONS = -103,   /* not initialized, from a newer header, or with a bad choice or `empty_below` */
    BINCP_BAD_SUPPORT = -104,   /* not lower < upper, or in the direct mode a subnormal end */
    BINCP_BAD_TOLERANCE = -105, /* not the default, nor from 4*len*DBL_EPSILON to below 1, nor 0 for a verdict */
    BINCP_BAD_RULE = -106,      /* it needs a node at an end that is infinite */
    BINCP_BAD_OBJECTIVE = -107, /* a weight is not positive, or the norm is not for this form */
    BINCP_CANNOT_KEEP = -108,   /* nothing in the cone has the entries to keep */
    BINCP_SHORT_BUFFER = -109,  /* the text does not fit */
    BINCP_INTERRUPTED = -110,   /* by `progress`. A batch keeps the rows it had settled; the others are undecided */
    BINCP_BAD_CLOSURE = -111,   /* the nodes or the family do not suit `len`, the rule or the support */
    BINCP_INTERNAL = -199       /* a fault in bincp */
};

/* Which rule to give where there are several. */
enum bincp_rule {
    BINCP_RULE_AUTO = 0,  /* the lower one where the support allows it */
    BINCP_RULE_LOWER = 1, /* Gauss for even `len`, Radau at the left end for odd */
    BINCP_RULE_UPPER = 2, /* Lobatto for even `len`, Radau at the right end for odd */

    /* By name, for batches of any `len`: N nodes use the leading 2N, 2N - 1, 2N - 1 and 2N - 2. */
    BINCP_RULE_GAUSS = 10,
    BINCP_RULE_RADAU_LEFT = 11,
    BINCP_RULE_RADAU_RIGHT = 12,
    BINCP_RULE_LOBATTO = 13
};

/* What a batch promises of each row. */
enum bincp_mode {
    BINCP_MODE_VERDICT = 0, /* a verdict and the fewest nodes found; microseconds near a rank boundary */
    BINCP_MODE_DIRECT = 1   /* for simulations: a checked rule for every finite row whose mean a double can hold,
                               at a bounded cost. It is BINCP_OK if it reproduces every moment, and else
                               BINCP_TRUNCATED */
};

/* What a row gets that is not realizable. The direct mode ignores this. */
enum bincp_fallback {
    BINCP_FALLBACK_STATUS = 0, /* no rule, and BINCP_NOT_CP */
    BINCP_FALLBACK_PREFIX = 1, /* BINCP_TRUNCATED */
    BINCP_FALLBACK_REPAIR = 2  /* BINCP_REPAIRED, with the mass kept if it is positive */
};

/* The distributions that a closure follows. With x the distance of a kernel from the finite end, and s its width: */
enum bincp_family {
    BINCP_FAMILY_NONE = 0,
    BINCP_FAMILY_NORMAL = 1,    /* on the whole line: the standard deviation s */
    BINCP_FAMILY_GAMMA = 2,     /* on a half-line: the shape x/s and the scale s */
    BINCP_FAMILY_LOGNORMAL = 3, /* on a half-line: the median x, and the standard deviation s of the logarithm */
    BINCP_FAMILY_BETA = 4       /* on an interval, with x a share of it: beta(x/s, (1 - x)/s) */
};

/* What the entries of a single problem are. */
enum bincp_form {
    BINCP_FORM_ENTRIES = 0, /* a tensor's a[0..d] */
    BINCP_FORM_COUNTS = 1,  /* C(d,k)*a[k]: a histogram of successes in d trials */
    BINCP_FORM_MOMENTS = 2  /* moments on the support */
};

/* What bincp_nearest minimizes. */
enum bincp_norm {
    BINCP_NORM_AUTO = 0, /* Hilbert-Schmidt for a tensor, relative for moments; with weights, those alone */
    BINCP_NORM_HILBERT_SCHMIDT = 1,
    BINCP_NORM_RELATIVE = 2,
    BINCP_NORM_CHI_SQUARE = 3
};

/* Stands for 8*len*DBL_EPSILON, and in the direct mode for 1e-10. */
#define BINCP_DEFAULT_TOLERANCE (-1.0)

/* Start from BINCP_OPTIONS_INIT; a null pointer means the same. Later versions add members at the end, and
 * `size` tells the library which ones the caller has. */
typedef struct bincp_options {
    uint32_t size;
    int32_t rule;     /* a bincp_rule */
    double lower;     /* the support of moments; an end of size DBL_MAX or more is infinite */
    double upper;
    double tolerance; /* relative, on each entry; 0 reads the doubles exactly, which is far slower */
    int32_t fallback; /* a bincp_fallback, for batches */
    int32_t threads;  /* for batches: 1 is the calling thread alone, and 0 is one for each core */
    int32_t form;     /* a bincp_form, for single problems */
    int32_t norm;     /* a bincp_norm */
    int32_t mode;     /* a bincp_mode, for batches */
    int32_t reserved; /* 0 */
    double empty_below; /* in the direct mode, the greatest mass that gets no nodes; finite and at least 0 */
    /* Unless it is null, called every few milliseconds of long work, from any of the call's threads, with the
     * share of the present stage that is done. It must return: 0 to go on, and anything else to stop the call. */
    int32_t (*progress)(void *context, double fraction);
    void *context;
    int32_t nodes;  /* for batches: the nodes of a rule, from the leading moments that they need; 0 for the most */
    int32_t extend; /* a bincp_family: allows up to 150 `nodes`, more than the moments determine (GQMOM). It implies the direct mode */
} bincp_options;

#define BINCP_OPTIONS_INIT                                                           \
    { sizeof(bincp_options), BINCP_RULE_AUTO, 0.0, DBL_MAX, BINCP_DEFAULT_TOLERANCE, \
      BINCP_FALLBACK_STATUS, 1, BINCP_FORM_ENTRIES, BINCP_NORM_AUTO,                 \
      BINCP_MODE_VERDICT, 0, 0.0, NULL, NULL, 0, BINCP_FAMILY_NONE }

/* The library's version, and a status in words. Both texts are static and never null. */
const char *bincp_version(void);
const char *bincp_status_text(int32_t status);

/* ---- Batches of moments ---- */

/* The room for a row's rule: `nodes` if it is set, or the most nodes of a rule by name; or else (len + 1) / 2, and
 * len / 2 + 1 for BINCP_RULE_UPPER. 0 for a bad call. */
size_t bincp_rule_len(size_t len, const bincp_options *options);

/* `count` rows of `len` moments in; bincp_rule_len(len, options) nodes and weights a row out, by rising node,
 * the unused ones zero. ranks[i] is the row's number of nodes, or a negative status. One bad row never stops
 * the others. Returns BINCP_OK, or the status of a bad call. */
int32_t bincp_invert_moments(const double *moments, size_t len, size_t count, const bincp_options *options,
                             double *nodes, double *weights, int32_t *ranks);

/* The same, and each row's status in outcomes[i] unless that is null: which rules are a limit, cut short or
 * repaired. */
int32_t bincp_invert_moments_with_outcomes(const double *moments, size_t len, size_t count,
                                           const bincp_options *options, double *nodes, double *weights,
                                           int32_t *ranks, int32_t *outcomes);

/* The same for a field that is stored by columns: `moments` points to `len` arrays, and `nodes` and `weights` to
 * bincp_rule_len(len, options) arrays, each of `count` numbers. `outcomes` may be null. */
int32_t bincp_invert_columns(const double *const *moments, size_t len, size_t count,
                             const bincp_options *options, double *const *nodes, double *const *weights,
                             int32_t *ranks, int32_t *outcomes);

/* ---- Batches of tensors ---- */

/* `count` rows of a tensor's `len` entries in; bincp_rule_len(len, options) pairs (alpha, beta) a row out, by rising
 * node, the unused ones zero. ranks[i] is the row's number of vectors, or a negative status, as bincp_decompose gives
 * them. One bad row never stops the others. The support, the mode and the fallback are ignored. Another `form` is
 * BINCP_BAD_OPTIONS, and `nodes`, `extend` or a rule by name BINCP_BAD_CLOSURE. */
int32_t bincp_decompose_tensors(const double *entries, size_t len, size_t count, const bincp_options *options,
                                double *vectors, int32_t *ranks);

/* ---- Closures ----
 *
 * These work at a bounded cost and with the tolerance of the direct mode, whatever `mode` is. No array may be null. */

/* For each row, the fewest kernels of one family and one width that match its moments (EQMOM). A last moment beyond
 * an odd number is not used. `nodes` and `weights` have (len + 1) / 2 numbers a row, and the others one. matched[i]
 * counts the leading moments that the density has. outcomes[i] is BINCP_OK if that is all of them, BINCP_BOUNDARY for
 * an ordinary rule that has them with the width 0, and else BINCP_TRUNCATED. A kernel on an end is a point mass.
 * The tolerance must be at least 2e-12. */
int32_t bincp_densities(const double *moments, size_t len, size_t count, const bincp_options *options,
                        int32_t kernel, double *nodes, double *weights, double *widths, int32_t *ranks,
                        int32_t *matched, int32_t *outcomes);

/* For each of the (len + 1) / 2 kernels of those rows, its own Gauss rule with the options' `nodes`.
 * The outputs are those of bincp_invert_moments, with a row for each kernel. */
int32_t bincp_secondary_rules(const double *kernel_nodes, const double *kernel_weights, const double *widths,
                              size_t len, size_t count, const bincp_options *options, int32_t kernel,
                              double *nodes, double *weights, int32_t *ranks);

/* For each row, `len` numbers: its mass, and then its zeta chain from the lower end, or else from the upper.
 * prefixes[i] is how many leading moments the chain has, or a negative status. The chain ends on the first limit that
 * a moment reaches or passes, and is 0 from there on. */
int32_t bincp_chains(const double *moments, size_t len, size_t count, const bincp_options *options,
                     double *chains, int32_t *prefixes);

/* The way back. outcomes[i] is BINCP_OK, or a negative status with moments of 0. */
int32_t bincp_moments_of_chains(const double *chains, size_t len, size_t count, const bincp_options *options,
                                double *moments, int32_t *outcomes);

/* ---- Single problems ----
 *
 * Each takes `len` entries in the form that the options name. Any output may be null, and is written only
 * with a status that is not negative. `nodes` and `weights` need room for len / 2 + 1 numbers and `vectors`
 * for as many pairs (alpha, beta); the unused ones are set to zero, and moments use no vectors. */

/* The verdict: BINCP_OK, BINCP_LIMIT or BINCP_NOT_CP. `rank` is the fewest terms, and `unique` is 1 if only
 * one decomposition has that many. */
int32_t bincp_check(const double *entries, size_t len, const bincp_options *options, int32_t *rank,
                    int32_t *unique);

/* The verdict, with terms that reproduce each entry within the tolerance. */
int32_t bincp_decompose(const double *entries, size_t len, const bincp_options *options, double *vectors,
                        double *nodes, double *weights, int32_t *rank);

/* The verdict, and for BINCP_NOT_CP the proof: polynomials `factor` and `q` such that factor*q^2 is negative
 * when x^k stands for entry k (for counts, for a[k]). Rounding could spoil it, so it is text: two lines of
 * exact fractions by rising power, with spaces between. Any other verdict gives the empty text.
 *
 * `needed` gets the bytes of the text with its final zero. If `capacity` is less, the status is
 * BINCP_SHORT_BUFFER. `text` may be null where `capacity` is 0. */
int32_t bincp_witness(const double *entries, size_t len, const bincp_options *options, char *text,
                      size_t capacity, size_t *needed);

/* The `len` nearest entries that are CP or realizable, in the same form, with their distance and terms. The
 * status, BINCP_OK or BINCP_LIMIT, describes them. Unless they are null, error_weights[k] multiplies the squared
 * error of entry k, and an entry with keep[k] != 0 does not move. */
int32_t bincp_nearest(const double *entries, size_t len, const bincp_options *options,
                      const double *error_weights, const int32_t *keep, double *nearest, double *distance,
                      double *vectors, double *nodes, double *weights, int32_t *rank);

#ifdef __cplusplus
}
#endif

#endif
