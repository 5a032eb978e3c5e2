/* A program that has mathematics and an MPFR of its own, and links bincp too. */
#include <bincp.h>

#include <dlfcn.h>
#include <math.h>
#include <mpfr.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"

/* Whether a function that was linked is the one that a shared library defines. ISO C compares such pointers only
 * by their bytes. */
static int is_from(const char *library, const char *name, void (*linked)(void)) {
    void *own = dlsym(dlopen(library, RTLD_NOW), name);
    return own && !memcmp(&own, &linked, sizeof own);
}
#define IS_FROM(library, function) is_from(library, #function, (void (*)(void))function)

static void the_hosts_mathematics_is_the_systems(void) {
    CHECK(IS_FROM("libm.so.6", cbrt) && IS_FROM("libm.so.6", cbrtf));
    CHECK(IS_FROM("libm.so.6", fmod) && IS_FROM("libm.so.6", sqrt) && IS_FROM("libm.so.6", fma));
    CHECK(IS_FROM("libm.so.6", floor) && IS_FROM("libm.so.6", round) && IS_FROM("libm.so.6", fmax));
}

/* Read exactly, these moments of the nodes 0 and 2^300 need MPFR, and exponents far beyond a single's. */
static int32_t decompose(double *nodes) {
    const double moments[] = {2, 0x1p300, 0x1p600, 0x1p900};
    bincp_options options = BINCP_OPTIONS_INIT;
    options.form = BINCP_FORM_MOMENTS;
    options.tolerance = 0;
    return bincp_decompose(moments, 4, &options, NULL, nodes, NULL, NULL);
}

static void the_hosts_exponents_and_flags_are_its_own(void) {
    double nodes[3] = {0};
    CHECK(!mpfr_set_emin(-148) && !mpfr_set_emax(128));
    mpfr_clear_flags();
    CHECK(decompose(nodes) == BINCP_OK && nodes[0] == 0 && nodes[1] == 0x1p300);
    CHECK(mpfr_flags_save() == 0 && mpfr_get_emin() == -148 && mpfr_get_emax() == 128);
    CHECK(!strcmp(mpfr_get_version(), MPFR_VERSION_STRING));
}

static int allocations;

static void *counted(size_t bytes) {
    allocations++;
    return malloc(bytes);
}

static void the_hosts_allocator_serves_only_its_own_numbers(void) {
    double nodes[3];
    mpfr_t own;
    mp_set_memory_functions(counted, NULL, NULL);
    CHECK(decompose(nodes) == BINCP_OK && allocations == 0);
    mpfr_init2(own, 200);
    CHECK(allocations > 0);
    mpfr_clear(own);
}

int main(void) {
    the_hosts_mathematics_is_the_systems();
    the_hosts_allocator_serves_only_its_own_numbers();
    the_hosts_exponents_and_flags_are_its_own();
    return failures != 0;
}
