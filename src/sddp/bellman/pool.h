/* The planes that have been found below one convex function of a stage problem. They wait here,
 * outside the LP, until its answer violates one. A plane supports its function everywhere, so it
 * serves later solves too. */
#ifndef SDDP_BELLMAN_POOL_H
#define SDDP_BELLMAN_POOL_H

#include "lp/lp.h"
#include "vector/planes.h"

enum { NO_COLUMN = -1 };

/* Starts with all but the last three fields set. */
typedef struct {
    int owner;          /* the tag of its rows */
    const int *columns; /* of the LP that the planes slope in. The next one is the epigraph's, or
                     for a constraint, NO_COLUMN */
    Planes planes;
    int capacity;      /* unless more than that are in use */
    size_t note_bytes; /* that the caller keeps with each plane */
    Vector notes, uses;
    int hand; /* where the search for a plane to replace goes on */
} PlanePool;

void pool_free(PlanePool *pool);

static inline int pool_epigraph(const PlanePool *pool) {
    return pool->columns[pool->planes.dimension];
}

static inline const void *pool_note(const PlanePool *pool, int plane) {
    return (const char *)pool->notes.items + (size_t)plane * pool->note_bytes;
}

/* Once the pool is full, the plane takes the place of one that has long been idle. */
bool pool_add(PlanePool *pool, const double *slope, double intercept, const void *note,
              Error *error);

/* Makes a plane a row of the LP. False if it is one already. `scratch` holds a row. */
bool pool_bring_in(PlanePool *pool, int plane, Lp *lp, double *scratch);

/* Takes one of its rows out of the LP. */
void pool_take_out(PlanePool *pool, Lp *lp, int row);

#endif
