/* The Markov chain behind a certificate: solved mesh points, each linked to those that its next
 * states are combinations of. Only the points that can be reached from a start are solved. */
#ifndef SDDP_BOUND_CHAIN_H
#define SDDP_BOUND_CHAIN_H

#include "sddp/bound/mesh.h"
#include "sddp/bound/recession.h"
#include "vector/discounted.h"

typedef enum {
    VERTEX_STATE,  /* a start, or a next state that was worth a point of its own */
    VERTEX_KINK,   /* of V̲, with one state */
    VERTEX_RAY,    /* a direction along an axis, one scale long */
    VERTEX_ESCAPE, /* a ray that has no slope at infinity. What reaches it is guessed, and not
                      proved */
} VertexKind;

typedef struct {
    VertexKind kind;
    int node;
    double x[MOST_MESH_STATES];
    int generation;   /* how many steps outward it took to get here */
    double occupancy; /* in the round before, or as far as it is known */
    double value;     /* V̲ */

    bool is_reached;
    const double *z;
    double residual; /* Q − V̲ */
    bool needs_cut;
    double excess; /* g = c + γ Λ V̲ − V̲ */
    double gap;    /* V̄ − V̲, once the certificate has solved for it */
    LinkRow links; /* γ Λ, by vertex */
} Vertex;

typedef struct {
    double worth_a_point; /* an error in the gap above this gives a next state its own point */
    bool closes_hull;     /* so does lying outside the hull */
    bool may_overshoot;   /* a scalar hull that keeps growing may grow beyond the states that it has
                             met */
} ChainOptions;

/* Starts as {0}. */
typedef struct {
    Walker *walker;
    const PolicyGraph *graph;
    ChainOptions options;
    int count, capacity;
    Vertex *vertices;
    int reached, *queue; /* the vertices in the order that they were reached */
    int starts[2];       /* the initial and the current state's */
    bool is_full;        /* a point was wanted, and there was no room */

    Mesh *meshes;
    int states_added, widenings;
    Recession recession;
    double *pending; /* the links of the vertex at hand, by vertex */
    int *linked, link_count;
    Doubles scratch;
    Arena arena;
} Chain;

/* `seeds` are the points to start from, beside the starts and the kinks. */
bool chain_build(Chain *chain, Walker *walker, const Vertex *seeds, int seed_count,
                 ChainOptions options, Error *error);
void chain_free(Chain *chain);

/* Turns a ray into an escape. */
void chain_give_up_ray(const Chain *chain, Vertex *ray);

#endif
