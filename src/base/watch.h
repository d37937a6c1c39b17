/* A limit on a long computation. When it strikes, the computation fails like any other, and its
 * caller tells the two apart by `has_struck`. */
#ifndef BASE_WATCH_H
#define BASE_WATCH_H

#include "base/error.h"

typedef struct {
    double deadline;             /* by clock_seconds */
    bool (*poll)(void *context); /* optional, and called often: true asks for a stop */
    void *context;
    bool has_struck;
} Watch;

/* A NULL watch allows everything. */
bool watch_allows(Watch *watch, Error *error);

static inline bool watch_has_struck(const Watch *watch) {
    return watch && watch->has_struck;
}

#endif
