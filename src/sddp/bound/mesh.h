/* Writes a state as a convex combination of a node's mesh points, choosing the one that
 * interpolates V̲ lowest. With one state those are the two neighbours; with more, a small LP finds
 * them. */
#ifndef SDDP_BOUND_MESH_H
#define SDDP_BOUND_MESH_H

#include "base/arena.h"
#include "sddp/bellman/pool.h"

enum { MOST_MESH_STATES = 3 };

/* States this near, in their scales, are one: the LP's rounding. */
static const double SAME_STATE = 1e-9;

typedef struct {
    double x[MOST_MESH_STATES]; /* in units of the states' scales */
    double value;               /* V̲ there */
    int vertex;                 /* the caller's name for it */
} MeshPoint;

/* Starts with `states` and the three prices set, and an empty span. */
typedef struct {
    int states, count, capacity;
    MeshPoint *points; /* ascending, with one state */
    Interval span;     /* with one state: the points outside it are not used */

    /* With more. */
    double cost_scale; /* a typical slope of V̲, in those units */
    double steepness;  /* far above any such slope */
    double locality;   /* the price of a squared distance, which breaks ties */
    Lp lp;
    PlanePool pool;
} Mesh;

typedef struct {
    int count;
    const MeshPoint *points[MOST_MESH_STATES + 1];
    double weights[MOST_MESH_STATES + 1];
    double beyond[MOST_MESH_STATES]; /* what is left over, if the state lies outside the hull */
} Combination;

void mesh_free(Mesh *mesh);
bool mesh_add(Mesh *mesh, MeshPoint point, Error *error);

/* The point at x, up to rounding; NULL if there is none. */
const MeshPoint *mesh_find(const Mesh *mesh, const double *x);

/* With several states. The mesh must have a point. The answer lasts until the next is added. */
bool mesh_locate(Mesh *mesh, const double *x, Combination *found, Error *error);

/* With one state, where the weight of many states lands. */
typedef struct {
    double *weights;  /* the caller's, with room for every point */
    int first, last;  /* of the points whose weights are set */
    double beyond[2]; /* the weighted distances below and above the span */
} LineSpread;

/* The span must not be empty. */
void mesh_spread_on_line(const Mesh *mesh, const double *x, const double *weights, int count,
                         LineSpread *spread);

#endif
