#include "store/build.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/arena.h"
#include "base/numeric.h"
#include "base/version.h"
#include "lp/lp.h"

/* The Makefile defines it. */
extern const char build_source_sum[];

#ifdef __clang__
#define COMPILER "Clang " __clang_version__
#else
#define COMPILER "GCC " __VERSION__
#endif

Build build_current(void) {
    Build build;
    char c_library[32] = "another C library";
#ifdef _CS_GNU_LIBC_VERSION
    confstr(_CS_GNU_LIBC_VERSION, c_library, sizeof c_library);
#endif
    snprintf(build.text, sizeof build.text, "eboc %s, sources %s, %.80s, %s, GLPK %s, GSL %s",
             EBOC_VERSION, build_source_sum, COMPILER, c_library, lp_library_version(),
             numeric_library_version());
    return build;
}

bool builds_hold(const Builds *builds, const char *text) {
    for (int i = 0; i < builds->count; i++)
        if (strncmp(builds->items[i].text, text, sizeof builds->items->text - 1) == 0)
            return true;
    return false;
}

bool builds_add(Builds *builds, const char *text, Error *error) {
    if (builds_hold(builds, text))
        return true;
    Build *items =
        array_reserve(builds->items, &builds->capacity, builds->count + 1, sizeof *items, error);
    if (!items)
        return false;
    builds->items = items;
    snprintf(items[builds->count++].text, sizeof items->text, "%s", text);
    return true;
}
