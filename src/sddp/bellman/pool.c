#include "sddp/bellman/pool.h"

#include <stdlib.h>

typedef enum { IDLE, USED_LATELY, IN_LP } Use;

void pool_free(PlanePool *pool) {
    planes_free(&pool->planes);
    free(pool->notes.items);
    free(pool->uses.items);
}

/* The clock algorithm: a plane that was used lately gets a second chance. */
static int place_for_plane(PlanePool *pool) {
    int count = pool->planes.count;
    Use *uses = pool->uses.items;
    if (count < pool->capacity)
        return count;
    for (int left = 2 * count; left > 0; left--) {
        pool->hand = (pool->hand + 1) % count;
        if (uses[pool->hand] == IDLE)
            return pool->hand;
        if (uses[pool->hand] == USED_LATELY)
            uses[pool->hand] = IDLE;
    }
    return count;
}

bool pool_add(PlanePool *pool, const double *slope, double intercept, const void *note,
              Error *error) {
    int plane = place_for_plane(pool);
    if (plane < pool->planes.count)
        planes_set(&pool->planes, plane, slope, intercept);
    else if (!vector_reserve(&pool->uses, (size_t)plane + 1, sizeof(Use), error) ||
             (note && !vector_reserve(&pool->notes, (size_t)plane + 1, pool->note_bytes, error)) ||
             !planes_add(&pool->planes, slope, intercept, error))
        return false;
    ((Use *)pool->uses.items)[plane] = IDLE;
    if (note)
        memcpy((char *)pool->notes.items + (size_t)plane * pool->note_bytes, note,
               pool->note_bytes);
    return true;
}

/* slope · v − epigraph ≤ −intercept */
bool pool_bring_in(PlanePool *pool, int plane, Lp *lp, double *scratch) {
    Use *use = (Use *)pool->uses.items + plane;
    int dimension = pool->planes.dimension;
    if (*use == IN_LP)
        return false;
    *use = IN_LP;
    copy(scratch, planes_slope(&pool->planes, plane), dimension);
    scratch[dimension] = -1;
    lp_add_row(
        lp,
        &(LpEntries){dimension + (pool_epigraph(pool) != NO_COLUMN), (int *)pool->columns, scratch},
        (Interval){-INFINITY, -planes_intercept(&pool->planes, plane)},
        (LpTag){pool->owner, plane});
    return true;
}

void pool_take_out(PlanePool *pool, Lp *lp, int row) {
    ((Use *)pool->uses.items)[lp->program.rows[row].tag.index] = USED_LATELY;
    lp_drop_row(lp, row);
}
