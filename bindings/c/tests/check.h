/* Prints each fact that is untrue, and counts them. */
#include <stdio.h>

static int failures;
#define CHECK(fact) ((fact) ? (void)0 : (void)(failures++, printf("%s:%d: %s\n", __func__, __LINE__, #fact)))
