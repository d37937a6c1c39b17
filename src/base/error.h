/* A function that can fail takes an Error last, and returns false or NULL once it has set it. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <stdbool.h>

#include "eboc/error.h"

#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first), nonnull(text)))

/* For a parameter that a descriptor demands of a function that does not need it. */
#define UNUSED __attribute__((unused))

typedef eboc_error Error;

void error_set(Error *error, eboc_status status, const char *format, ...) PRINTF_LIKE(3, 4);

/* Puts "CONTEXT: " before the message. */
void error_prefix(Error *error, const char *format, ...) PRINTF_LIKE(2, 3);

const char *error_status_text(eboc_status status);

/* Whether a step led to where the model is not defined. */
static inline bool error_is_dead_end(const Error *error) {
    return error->status == EBOC_INFEASIBLE || error->status == EBOC_OUTSIDE_DOMAIN;
}

/* Sets the error, and is false. */
#define FAIL(...) (error_set(__VA_ARGS__), false)

static inline bool error_no_memory(Error *error) {
    return FAIL(error, EBOC_NO_MEMORY, "%s", error_status_text(EBOC_NO_MEMORY));
}

#endif
