/* The builds that had a hand in a result. Only one build repeats its results to the bit. */
#ifndef STORE_BUILD_H
#define STORE_BUILD_H

#include "base/error.h"

/* One line, which names all that can change a result: the sources, the compiler, the libraries. */
typedef struct {
    char text[256];
} Build;

Build build_current(void);

/* Each once, in order of arrival. Starts as {0}; free `items`. */
typedef struct {
    Build *items;
    int count, capacity;
} Builds;

bool builds_hold(const Builds *builds, const char *text);
bool builds_add(Builds *builds, const char *text, Error *error);

#endif
