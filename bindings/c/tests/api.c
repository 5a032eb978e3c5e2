/* The C interface as a caller sees it. */
#define _GNU_SOURCE /* feenableexcept */
#include <bincp.h>

#include <fenv.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif
#if __GLIBC__ > 2 || __GLIBC_MINOR__ >= 32
#include <sys/single_threaded.h>
#define IS_SINGLE_THREADED __libc_single_threaded
#endif

#include "check.h"

static const bincp_options defaults = BINCP_OPTIONS_INIT;

/* Nodes 1 and 3; empty; a point mass; a negative variance; a limit; NaN. */
enum { ROWS = 6 };
static const double field[ROWS][4] = {{2, 4, 10, 28}, {0, 0, 0, 0}, {3, 6, 12, 24},
                                      {1, 2, 1, 9},   {1, 1, 1, 2}, {1, NAN, 1, 1}};
static double nodes[ROWS][2], weights[ROWS][2];
static int32_t ranks[ROWS], outcomes[ROWS];

static int near(double x, double y) { return fabs(x - y) <= 1e-9 * fabs(y); }

static int32_t invert(const bincp_options *options) {
    return bincp_invert_moments_with_outcomes(field[0], 4, ROWS, options, nodes[0], weights[0], ranks, outcomes);
}

static void a_bad_row_stops_no_other(void) {
    const int32_t counts[ROWS] = {2, 0, 1, BINCP_NOT_CP, 1, BINCP_NOT_FINITE};
    const int32_t statuses[ROWS] = {BINCP_OK, BINCP_OK, BINCP_OK, BINCP_NOT_CP, BINCP_LIMIT, BINCP_NOT_FINITE};
    memset(nodes, 0xff, sizeof nodes);
    CHECK(invert(NULL) == BINCP_OK);
    CHECK(!memcmp(ranks, counts, sizeof ranks) && !memcmp(outcomes, statuses, sizeof outcomes));
    CHECK(near(nodes[0][0], 1) && near(nodes[0][1], 3) && near(weights[0][0], 1) && near(weights[2][0], 3));
    CHECK(nodes[2][1] == 0 && nodes[3][0] == 0 && nodes[5][1] == 0);
}

static void a_fallback_gives_a_rule_with_the_mass(void) {
    bincp_options options = defaults;
    options.fallback = BINCP_FALLBACK_PREFIX;
    CHECK(invert(&options) == BINCP_OK && outcomes[3] == BINCP_TRUNCATED);
    CHECK(ranks[3] == 1 && near(nodes[3][0], 2) && near(weights[3][0], 1));
    options.fallback = BINCP_FALLBACK_REPAIR;
    CHECK(invert(&options) == BINCP_OK && outcomes[3] == BINCP_REPAIRED);
    CHECK(ranks[3] > 0 && near(weights[3][0] + weights[3][1], 1));
}

static void the_direct_mode_gives_every_finite_row_a_rule(void) {
    const int32_t counts[ROWS] = {2, 0, 1, 1, 1, BINCP_NOT_FINITE};
    const int32_t statuses[ROWS] = {BINCP_OK, BINCP_OK, BINCP_OK, BINCP_TRUNCATED, BINCP_TRUNCATED, BINCP_NOT_FINITE};
    bincp_options options = defaults;
    options.mode = BINCP_MODE_DIRECT;
    CHECK(invert(&options) == BINCP_OK);
    CHECK(!memcmp(ranks, counts, sizeof ranks) && !memcmp(outcomes, statuses, sizeof outcomes));
    CHECK(near(nodes[0][1], 3) && nodes[3][0] == 2 && weights[3][0] == 1);
    options.empty_below = 2;
    CHECK(invert(&options) == BINCP_OK && ranks[0] == 0 && outcomes[0] == BINCP_TRUNCATED && ranks[2] == 1);
}

static void columns_get_the_bits_of_rows(void) {
    double m[4][ROWS], x[2][ROWS], w[2][ROWS];
    const double *given[] = {m[0], m[1], m[2], m[3]};
    double *at[] = {x[0], x[1]}, *of[] = {w[0], w[1]};
    int32_t r[ROWS], o[ROWS];
    bincp_options options = defaults;
    for (int i = 0; i < 4 * ROWS; i++) m[i % 4][i / 4] = field[i / 4][i % 4];
    for (; options.mode <= BINCP_MODE_DIRECT; options.mode++) {
        CHECK(invert(&options) == BINCP_OK);
        CHECK(bincp_invert_columns(given, 4, ROWS, &options, at, of, r, o) == BINCP_OK);
        CHECK(!memcmp(r, ranks, sizeof r) && !memcmp(o, outcomes, sizeof o));
        for (int i = 0; i < 2 * ROWS; i++)
            CHECK(x[i % 2][i / 2] == nodes[i / 2][i % 2] && w[i % 2][i / 2] == weights[i / 2][i % 2]);
    }
    CHECK(bincp_invert_columns(given, 4, ROWS, NULL, at, of, r, NULL) == BINCP_OK);
    CHECK(bincp_invert_columns(NULL, 4, ROWS, NULL, at, of, r, o) == BINCP_BAD_POINTER);
    of[1] = NULL;
    CHECK(bincp_invert_columns(given, 4, ROWS, NULL, at, of, r, o) == BINCP_BAD_POINTER);
    CHECK(bincp_invert_columns(given, 4, 0, NULL, at, of, NULL, NULL) == BINCP_OK);
}

static void lobatto_on_an_interval_is_simpsons_rule(void) {
    const double uniform[] = {6, 3, 2, 1.5};
    double x[3], w[3];
    bincp_options options = defaults;
    options.upper = 1, options.rule = BINCP_RULE_UPPER;
    CHECK(bincp_rule_len(4, NULL) == 2 && bincp_rule_len(5, NULL) == 3 && bincp_rule_len(4, &options) == 3);
    CHECK(bincp_invert_moments(uniform, 4, 1, &options, x, w, ranks) == BINCP_OK && ranks[0] == 3);
    CHECK(x[0] == 0 && near(x[1], 0.5) && x[2] == 1 && near(w[0], 1) && near(w[1], 4) && near(w[2], 1));
}

/* This comes before any test that asks for threads: glibc remembers whether a process has ever had a second. */
static void no_thread_is_started_unless_asked_for(void) {
#ifdef IS_SINGLE_THREADED
    enum { COUNT = 9000 };
    static double m[COUNT][2], x[COUNT], w[COUNT];
    static int32_t r[COUNT];
    bincp_options options = defaults;
    CHECK(bincp_invert_moments(m[0], 2, COUNT, &options, x, w, r) == BINCP_OK && IS_SINGLE_THREADED);
    options.threads = 2;
    CHECK(bincp_invert_moments(m[0], 2, COUNT, &options, x, w, r) == BINCP_OK && !IS_SINGLE_THREADED);
#endif
}

static void the_direct_mode_has_the_wider_default_tolerance(void) {
    const double drifted[2][4] = {{3, 6, 12, 24 * (1 - 1e-11)}, {3, 6, 12, 24 * (1 - 1e-8)}};
    bincp_options options = defaults;
    CHECK(bincp_invert_moments(drifted[0], 4, 2, &options, nodes[0], weights[0], ranks) == BINCP_OK);
    CHECK(ranks[0] == BINCP_NOT_CP);
    options.mode = BINCP_MODE_DIRECT;
    CHECK(bincp_invert_moments_with_outcomes(drifted[0], 4, 2, &options, nodes[0], weights[0], ranks, outcomes) ==
          BINCP_OK);
    CHECK(outcomes[0] == BINCP_OK && outcomes[1] == BINCP_TRUNCATED);
}

static void each_rule_has_its_nodes_on_the_ends(void) {
    const double uniform[] = {6, 3, 2, 1.5};
    const struct {
        int32_t rule;
        size_t len;
        double first, last;
    } cases[] = {{BINCP_RULE_LOWER, 3, 0, 2 / 3.},
                 {BINCP_RULE_UPPER, 3, 1 / 3., 1},
                 {BINCP_RULE_RADAU_RIGHT, 4, 1 / 3., 1},
                 {BINCP_RULE_LOBATTO, 3, 0, 1}};
    double x[2], w[2];
    bincp_options options = defaults;
    options.upper = 1;
    for (int i = 0; i < 4; i++) {
        options.rule = cases[i].rule;
        CHECK(bincp_invert_moments(uniform, cases[i].len, 1, &options, x, w, ranks) == BINCP_OK && ranks[0] == 2);
        CHECK(near(x[0], cases[i].first) && near(x[1], cases[i].last));
    }
}

static void threads_change_no_bit(void) {
    enum { COUNT = 9000 };
    static double m[COUNT][4], x[2][COUNT][2], w[2][COUNT][2];
    static int32_t r[2][COUNT];
    bincp_options options = defaults;
    for (int i = 0; i < COUNT; i++)
        for (int k = 0; k < 4; k++) m[i][k] = 1 + pow(2 + i, k);
    CHECK(bincp_invert_moments(m[0], 4, COUNT, &options, x[0][0], w[0][0], r[0]) == BINCP_OK);
    CHECK(r[0][COUNT - 1] == 2 && near(x[0][COUNT - 1][1], COUNT + 1));
    for (options.threads = 0; options.threads <= 2; options.threads += 2) {
        memset(r[1], 0, sizeof r[1]);
        CHECK(bincp_invert_moments(m[0], 4, COUNT, &options, x[1][0], w[1][0], r[1]) == BINCP_OK);
        CHECK(!memcmp(x[0], x[1], sizeof x[0]) && !memcmp(w[0], w[1], sizeof w[0]) && !memcmp(r[0], r[1], sizeof r[0]));
    }
}

static void a_bad_call_gives_its_status(void) {
    double *x = nodes[0], *w = weights[0];
    bincp_options options;
    CHECK(bincp_invert_moments(NULL, 4, 0, NULL, NULL, NULL, NULL) == BINCP_OK);
    CHECK(bincp_invert_moments(NULL, 4, 1, NULL, x, w, ranks) == BINCP_BAD_POINTER);
    CHECK(bincp_invert_moments(field[0], 4, 1, NULL, x, w, NULL) == BINCP_BAD_POINTER);
    CHECK(bincp_invert_moments(field[0], 1, 1, NULL, x, w, ranks) == BINCP_BAD_LENGTH);
    CHECK(bincp_invert_moments(field[0], 4098, 1, NULL, x, w, ranks) == BINCP_BAD_LENGTH);
    CHECK(bincp_invert_moments(field[0], 4, SIZE_MAX / 2, NULL, x, w, ranks) == BINCP_BAD_LENGTH);
    CHECK(bincp_invert_moments(field[0], 4, SIZE_MAX / 16, NULL, x, w, ranks) == BINCP_BAD_LENGTH);
    CHECK(bincp_rule_len(1, NULL) == 0);
    CHECK(bincp_check(NULL, 4, NULL, NULL, NULL) == BINCP_BAD_POINTER);
    CHECK(bincp_check(field[0], SIZE_MAX, NULL, NULL, NULL) == BINCP_BAD_LENGTH);
    CHECK(bincp_check(field[5], 4, NULL, NULL, NULL) == BINCP_NOT_FINITE);
#define REFUSED(change, status) (options = defaults, options.change, CHECK(invert(&options) == status))
    REFUSED(size = 0, BINCP_BAD_OPTIONS);
    REFUSED(size = UINT32_MAX, BINCP_BAD_OPTIONS);
    REFUSED(rule = 3, BINCP_BAD_OPTIONS);
    REFUSED(fallback = -1, BINCP_BAD_OPTIONS);
    REFUSED(mode = 2, BINCP_BAD_OPTIONS);
    REFUSED(reserved = 1, BINCP_BAD_OPTIONS);
    REFUSED(empty_below = -1, BINCP_BAD_OPTIONS);
    REFUSED(empty_below = NAN, BINCP_BAD_OPTIONS);
    REFUSED(threads = -1, BINCP_BAD_OPTIONS);
    REFUSED(upper = 0, BINCP_BAD_SUPPORT);
    REFUSED(lower = NAN, BINCP_BAD_SUPPORT);
    REFUSED(tolerance = NAN, BINCP_BAD_TOLERANCE);
    REFUSED(tolerance = 1e-20, BINCP_BAD_TOLERANCE);
    REFUSED(rule = BINCP_RULE_UPPER, BINCP_BAD_RULE);
}

static void a_newer_struct_works_until_it_asks_for_something_new(void) {
    struct {
        bincp_options known;
        int64_t added;
    } newer = {BINCP_OPTIONS_INIT, 0};
    newer.known.size = sizeof newer;
    CHECK(invert(&newer.known) == BINCP_OK);
    newer.added = 1;
    CHECK(invert(&newer.known) == BINCP_BAD_OPTIONS);
}

/* On the heap, so that valgrind sees a read past its end. */
static void a_struct_that_ends_before_the_mode_has_the_default(void) {
    bincp_options options = defaults;
    options.size = offsetof(bincp_options, mode), options.fallback = BINCP_FALLBACK_REPAIR;
    void *older = memcpy(malloc(options.size), &options, options.size);
    CHECK(options.size == 48 && invert(older) == BINCP_OK && outcomes[3] == BINCP_REPAIRED);
    free(older);
    options.mode = BINCP_MODE_DIRECT;
    CHECK(invert(&options) == BINCP_OK && outcomes[3] == BINCP_REPAIRED);
}

static void an_extension_has_more_nodes_than_the_moments_fix(void) {
    const double cells[2][3] = {{1, 1, 2}, {1, 3, 9}};
    double x[2][5], w[2][5], ninth = 0;
    bincp_options options = defaults;
    options.nodes = 5, options.extend = BINCP_FAMILY_GAMMA;
    CHECK(bincp_rule_len(3, &options) == 5);
    CHECK(bincp_invert_moments_with_outcomes(cells[0], 3, 2, &options, x[0], w[0], ranks, outcomes) == BINCP_OK);
    CHECK(ranks[0] == 5 && outcomes[0] == BINCP_OK && ranks[1] == 1 && outcomes[1] == BINCP_BOUNDARY);
    for (int j = 0; j < 5; j++) ninth += w[0][j] * pow(x[0][j], 9);
    CHECK(near(ninth, 362880));
    options.extend = BINCP_FAMILY_BETA;
    CHECK(bincp_invert_moments(cells[0], 3, 2, &options, x[0], w[0], ranks) == BINCP_BAD_CLOSURE);
    options.size = offsetof(bincp_options, nodes);
    CHECK(bincp_rule_len(3, &options) == 2);
}

static void a_rule_by_name_takes_the_moments_that_it_needs(void) {
    const double exponential[] = {1, 1, 2, 6, 24, -1};
    double x[3], w[3];
    bincp_options options = defaults;
    options.rule = BINCP_RULE_RADAU_LEFT;
    CHECK(bincp_rule_len(6, &options) == 3);
    CHECK(bincp_invert_moments(exponential, 6, 1, &options, x, w, ranks) == BINCP_OK);
    CHECK(ranks[0] == 3 && x[0] == 0 && near(x[2], 3 + sqrt(3)));
    options.rule = BINCP_RULE_GAUSS;
    CHECK(bincp_rule_len(5, &options) == 2);
    CHECK(bincp_invert_moments(exponential, 5, 1, &options, x, w, ranks) == BINCP_OK && near(x[1], 2 + sqrt(2)));
    options.nodes = 5000;
    CHECK(bincp_rule_len(5, &options) == 0);
}

static void two_bells_come_back_with_their_secondary_rules(void) {
    const double bells[] = {2, 0, 20, 0, 276};
    double places[3], masses[3], width, x[3][2], w[3][2];
    int32_t matched;
    bincp_options options = defaults;
    options.lower = -INFINITY, options.nodes = 2;
    CHECK(bincp_densities(bells, 5, 1, &options, BINCP_FAMILY_NORMAL, places, masses, &width, ranks, &matched,
                          outcomes) == BINCP_OK);
    CHECK(ranks[0] == 2 && matched == 5 && outcomes[0] == BINCP_OK && near(width, 1) && near(places[1], 3));
    CHECK(bincp_secondary_rules(places, masses, &width, 5, 1, &options, BINCP_FAMILY_NORMAL, x[0], w[0], ranks) ==
          BINCP_OK);
    CHECK(ranks[1] == 2 && ranks[2] == 0 && near(x[1][0], 2) && near(x[1][1], 4) && near(w[1][0], 0.5));
    CHECK(bincp_densities(bells, 5, 1, &options, BINCP_FAMILY_NORMAL, places, masses, NULL, ranks, &matched,
                          outcomes) == BINCP_BAD_POINTER);
}

static void a_chain_leads_back_to_its_prefix(void) {
    const int32_t prefixes[ROWS] = {4, 4, 4, 2, 3, BINCP_NOT_FINITE};
    double chains[ROWS][4], back[ROWS][4];
    CHECK(bincp_chains(field[0], 4, ROWS, NULL, chains[0], ranks) == BINCP_OK && !memcmp(ranks, prefixes, sizeof ranks));
    CHECK(near(chains[0][1], 2) && near(chains[0][2], 0.5) && near(chains[0][3], 1.5));
    CHECK(bincp_moments_of_chains(chains[0], 4, ROWS, NULL, back[0], outcomes) == BINCP_OK);
    for (int i = 0; i < ROWS; i++)
        for (int k = 0; k < ranks[i]; k++) CHECK(outcomes[i] == BINCP_OK && near(back[i][k], field[i][k]));
}

static void the_callers_traps_and_rounding_are_set_aside(void) {
#if defined(__x86_64__) && defined(__GLIBC__)
    const double thirds[] = {1, 1 / 2., 1 / 3., 1 / 4.};
    double rule[2][4];
    fenv_t saved;
    fegetenv(&saved);
    for (int run = 0; run < 2; run++) {
        CHECK(bincp_invert_moments(thirds, 4, 1, NULL, rule[run], rule[run] + 2, ranks) == BINCP_OK);
        CHECK(invert(NULL) == BINCP_OK && ranks[0] == 2);
        fesetround(FE_UPWARD);
        feclearexcept(FE_ALL_EXCEPT);
        feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    }
    const unsigned controls = _mm_getcsr();
    CHECK(invert(NULL) == BINCP_OK && _mm_getcsr() == controls && fegetround() == FE_UPWARD);
    fesetenv(&saved);
    CHECK(!memcmp(rule[0], rule[1], sizeof rule[0]));
#endif
}

static void the_callers_flush_to_zero_is_set_aside(void) {
#ifdef __x86_64__
    enum { FLUSH_TO_ZERO = 0x8000, DENORMALS_ARE_ZERO = 0x40 };
    const double faint[] = {0x1p-1030, 0x1p-1029};
    const unsigned saved = _mm_getcsr();
    bincp_options options = defaults;
    options.mode = BINCP_MODE_DIRECT;
    _mm_setcsr(saved | FLUSH_TO_ZERO | DENORMALS_ARE_ZERO);
    const unsigned controls = _mm_getcsr();
    CHECK(bincp_invert_moments(faint, 2, 1, &options, nodes[0], weights[0], ranks) == BINCP_OK);
    CHECK(_mm_getcsr() == controls);
    _mm_setcsr(saved);
    CHECK(ranks[0] == 1 && nodes[0][0] == 2 && weights[0][0] == faint[0]);
#endif
}

/* The runner sees that nothing is printed. */
static void wild_entries_get_a_status_and_no_nan(void) {
    const double values[] = {0, 1, -1, 0.3, 2, 5e-324, 1e-300, 1e300, DBL_MAX, INFINITY, NAN};
    bincp_options options = defaults;
    srand(1);
    for (int i = 0; i < 200; i++) {
        double row[4], x[3] = {0}, w[3] = {0};
        for (int k = 0; k < 4; k++) row[k] = values[rand() % (sizeof values / sizeof *values)];
        options.form = i % 3;
        options.mode = i % 2;
        CHECK(bincp_decompose(row, 4, &options, NULL, x, w, NULL) >= BINCP_OUT_OF_RANGE);
        CHECK(isfinite(x[0]) && isfinite(x[1]) && isfinite(w[0]) && isfinite(w[1]));
        CHECK(bincp_invert_moments(row, 4, 1, &options, x, w, ranks) == BINCP_OK && ranks[0] >= BINCP_OUT_OF_RANGE);
        CHECK(isfinite(x[0]) && isfinite(x[1]) && isfinite(w[0]) && isfinite(w[1]));
    }
}

static void the_callers_flags_are_left_as_they_were(void) {
    const int flags[] = {0, FE_DIVBYZERO, FE_ALL_EXCEPT};
    bincp_options options = defaults;
    options.tolerance = NAN;
    for (int i = 0; i < 3; i++) {
        feclearexcept(FE_ALL_EXCEPT);
        feraiseexcept(flags[i]);
        /* Valgrind keeps no flags. */
        const int before = fetestexcept(FE_ALL_EXCEPT);
        CHECK(invert(NULL) == BINCP_OK && invert(&options) == BINCP_BAD_TOLERANCE);
        CHECK(bincp_decompose(field[2], 4, NULL, NULL, NULL, NULL, NULL) == BINCP_OK);
        CHECK(bincp_nearest(field[3], 4, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL) == BINCP_OK);
        CHECK(fetestexcept(FE_ALL_EXCEPT) == before);
    }
    feclearexcept(FE_ALL_EXCEPT);
}

static void the_papers_first_tensor_comes_back_from_its_vectors(void) {
    const double a[] = {13, 5, 2, 1, 1}, fair_coin[] = {1, 3, 3, 1};
    double v[3][2], x[3];
    int32_t rank, unique;
    bincp_options options = defaults;
    options.tolerance = 0;
    CHECK(bincp_check(a, 5, &options, &rank, &unique) == BINCP_OK && rank == 2 && unique == 1);
    CHECK(bincp_decompose(a, 5, &options, v[0], NULL, NULL, &rank) == BINCP_OK && rank == 2 && v[2][0] == 0);
    for (int k = 0; k < 5; k++)
        CHECK(near(pow(v[0][0], 4 - k) * pow(v[0][1], k) + pow(v[1][0], 4 - k) * pow(v[1][1], k), a[k]));
    options.form = BINCP_FORM_COUNTS;
    CHECK(bincp_decompose(fair_coin, 4, &options, NULL, x, NULL, &rank) == BINCP_OK && rank == 1 && x[0] == 0.5);
    options.form = BINCP_FORM_MOMENTS;
    CHECK(bincp_check(field[4], 4, &options, NULL, NULL) == BINCP_LIMIT);
}

static double fraction(char **text) {
    const double above = strtod(*text, text);
    return **text == '/' ? above / strtod(*text + 1, text) : above;
}

static void the_witness_is_negative_on_the_entries(void) {
    const double a[] = {1, 2, 1};
    size_t needed = 0;
    CHECK(bincp_witness(a, 3, NULL, NULL, 0, &needed) == BINCP_SHORT_BUFFER);
    char *text = malloc(needed), *rest = text;
    CHECK(bincp_witness(a, 3, NULL, text, needed - 1, NULL) == BINCP_SHORT_BUFFER);
    CHECK(bincp_witness(a, 3, NULL, text, needed, NULL) == BINCP_NOT_CP && strlen(text) == needed - 1);
    CHECK(fraction(&rest) == 1 && *rest == '\n');
    const double q0 = fraction(&rest), q1 = fraction(&rest);
    CHECK(q0 * q0 * a[0] + 2 * q0 * q1 * a[1] + q1 * q1 * a[2] < 0);
    CHECK(bincp_witness(field[0], 4, NULL, text, needed, NULL) == BINCP_OK && !*text);
    free(text);
}

static void the_papers_nearest_tensor_is_at_distance_eight(void) {
    const double a[9] = {1, 2, 1, 2, 1, 2, 1, 2, 1}, bad_weights[9] = {1};
    const int32_t first[9] = {1}, three[9] = {1, 1, 1};
    double b[9], distance, v[5][2];
    int32_t rank;
    CHECK(bincp_nearest(a, 9, NULL, NULL, NULL, b, &distance, v[0], NULL, NULL, &rank) == BINCP_OK);
    CHECK(near(distance, 8) && rank == 1 && near(v[0][0], 1.0519895055) && near(b[8], 1.5));
    CHECK(bincp_nearest(a, 9, NULL, NULL, first, b, &distance, NULL, NULL, NULL, NULL) == BINCP_OK);
    CHECK(near(b[0], 1) && distance > 8);
    CHECK(bincp_nearest(a, 9, NULL, NULL, three, b, NULL, NULL, NULL, NULL, NULL) == BINCP_CANNOT_KEEP);
    CHECK(bincp_nearest(a, 9, NULL, bad_weights, NULL, b, NULL, NULL, NULL, NULL, NULL) == BINCP_BAD_OBJECTIVE);
}

static void each_norm_measures_the_distance_in_its_own_way(void) {
    const double counts[] = {1, 8, 2};
    const int32_t norms[] = {BINCP_NORM_HILBERT_SCHMIDT, BINCP_NORM_RELATIVE, BINCP_NORM_CHI_SQUARE};
    const double variances[3][3] = {{1, 2, 1}, {1, 64, 4}, {1, 8, 2}};
    bincp_options options = defaults;
    options.form = BINCP_FORM_COUNTS;
    for (int i = 0; i < 3; i++) {
        double b[3], distance, square = 0;
        options.norm = norms[i];
        CHECK(bincp_nearest(counts, 3, &options, NULL, NULL, b, &distance, NULL, NULL, NULL, NULL) == BINCP_OK);
        for (int k = 0; k < 3; k++) square += pow(b[k] - counts[k], 2) / variances[i][k];
        CHECK(distance > 0 && near(distance, sqrt(square)));
    }
}

static int32_t stop_at_zero(void *calls_left, double fraction) {
    CHECK(0 <= fraction && fraction <= 1);
    return --*(int *)calls_left <= 0;
}

static void slow_work_can_be_stopped(void) {
    const double wild[] = {1e-163, 3e-139, 5e-164, 1e-22, 5e119, 2e-137};
    double distance = -1, x[3], w[3];
    int calls_left = 3;
    bincp_options options = defaults;
    options.form = BINCP_FORM_MOMENTS, options.fallback = BINCP_FALLBACK_REPAIR;
    options.progress = stop_at_zero, options.context = &calls_left;
    CHECK(bincp_nearest(wild, 6, &options, NULL, NULL, NULL, &distance, NULL, NULL, NULL, NULL) == BINCP_INTERRUPTED);
    CHECK(calls_left == 0 && distance == -1);
    CHECK(bincp_invert_moments(wild, 6, 1, &options, x, w, ranks) == BINCP_INTERRUPTED && ranks[0] == BINCP_UNDECIDED);
}

static void every_status_has_a_text(void) {
    const char *unknown = bincp_status_text(INT32_MIN);
    for (int32_t status = -200; status < 10; status++) {
        const int listed = (BINCP_OUT_OF_RANGE <= status && status <= BINCP_BOUNDARY) ||
                           (BINCP_BAD_CLOSURE <= status && status <= BINCP_BAD_POINTER) || status == BINCP_INTERNAL;
        CHECK(listed == (strcmp(bincp_status_text(status), unknown) != 0));
    }
    CHECK(!strcmp(bincp_version(), VERSION));
}

static void each_tensor_of_a_batch_gets_its_vectors_or_its_status(void) {
    /* (2, 1) and (1, 2); the same with (0, 1) for the second; not CP; NaN. */
    const double tensors[4][4] = {{9, 6, 6, 9}, {8, 4, 2, 2}, {1, 2, 1, 9}, {1, NAN, 1, 1}};
    const double planted[4][4] = {{2, 1, 1, 2}, {2, 1, 0, 1}};
    const int32_t counts[4] = {2, 2, BINCP_NOT_CP, BINCP_NOT_FINITE};
    double vectors[4][4];
    bincp_options options = defaults;
    memset(vectors, 0xff, sizeof vectors);
    CHECK(bincp_decompose_tensors(tensors[0], 4, 4, NULL, vectors[0], ranks) == BINCP_OK);
    CHECK(!memcmp(ranks, counts, sizeof counts));
    for (int i = 0; i < 16; i++) CHECK(near(vectors[i / 4][i % 4], planted[i / 4][i % 4]));

    CHECK(bincp_decompose_tensors(tensors[0], 4, 4, NULL, NULL, ranks) == BINCP_BAD_POINTER);
    options.form = BINCP_FORM_COUNTS;
    CHECK(bincp_decompose_tensors(tensors[0], 4, 4, &options, vectors[0], ranks) == BINCP_BAD_OPTIONS);
    options = defaults;
    options.nodes = 1;
    CHECK(bincp_decompose_tensors(tensors[0], 4, 4, &options, vectors[0], ranks) == BINCP_BAD_CLOSURE);
}

int main(void) {
    a_bad_row_stops_no_other();
    a_fallback_gives_a_rule_with_the_mass();
    the_direct_mode_gives_every_finite_row_a_rule();
    columns_get_the_bits_of_rows();
    lobatto_on_an_interval_is_simpsons_rule();
    the_direct_mode_has_the_wider_default_tolerance();
    each_rule_has_its_nodes_on_the_ends();
    no_thread_is_started_unless_asked_for();
    threads_change_no_bit();
    a_bad_call_gives_its_status();
    a_newer_struct_works_until_it_asks_for_something_new();
    a_struct_that_ends_before_the_mode_has_the_default();
    an_extension_has_more_nodes_than_the_moments_fix();
    a_rule_by_name_takes_the_moments_that_it_needs();
    two_bells_come_back_with_their_secondary_rules();
    a_chain_leads_back_to_its_prefix();
    the_callers_traps_and_rounding_are_set_aside();
    the_callers_flush_to_zero_is_set_aside();
    wild_entries_get_a_status_and_no_nan();
    the_callers_flags_are_left_as_they_were();
    the_papers_first_tensor_comes_back_from_its_vectors();
    each_tensor_of_a_batch_gets_its_vectors_or_its_status();
    the_witness_is_negative_on_the_entries();
    the_papers_nearest_tensor_is_at_distance_eight();
    each_norm_measures_the_distance_in_its_own_way();
    slow_work_can_be_stopped();
    every_status_has_a_text();
    return failures != 0;
}
