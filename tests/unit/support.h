/* What every unit test needs. Tests run from the top of the checkout. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>

#include "study/study.h"

/* cmocka does not declare that a failure never returns, which misleads static analysis. */
_Noreturn void fail_at(const char *file, int line, const char *format, ...) PRINTF_LIKE(3, 4);

void check_near(double actual, double expected, double tolerance, const char *file, int line);

/* Within an absolute tolerance; NaN fails. */
#define assert_near(actual, expected, tolerance)                                                   \
    check_near(actual, expected, tolerance, __FILE__, __LINE__)

/* For a call that reports through an Error. */
#define assert_ok(call, error)                                                                     \
    ((call) ? (void)0 : fail_at(__FILE__, __LINE__, "%s", (error).message))

/* Reads a study from YAML text, or fails the test. */
Study *study_from(const char *format, ...) PRINTF_LIKE(1, 2);

/* How many cases to try: an environment variable may ask for more, or fewer. */
int from_environment(const char *name, int otherwise);

#endif
