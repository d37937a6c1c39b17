#include "sddp/bound/steepest.h"

/* An end that holds this share of the gap is offered a steeper slope, if V̄ is steeper there by at
 * least this share. The offer goes this share of the way, since a slope beyond the value's own
 * would be of no use. */
static const double END_SHARE_OF_GAP = 0.2, LEAST_STEEPENING = 0.05, STEEPENING = 0.9;

/* One end of one node. */
typedef struct {
    const Vertex *ray, *outer, *inner; /* the last two are the outermost states */
    double gap;                        /* from the last kink on */
} End;

static void note(End *end, const Vertex *vertex, const Envelope *envelope, double side) {
    double x = side * vertex->x[0];
    if (vertex->kind == VERTEX_RAY || vertex->kind == VERTEX_ESCAPE) {
        if (x > 0 && vertex->kind == VERTEX_RAY) {
            end->ray = vertex;
            end->gap += vertex->occupancy * vertex->excess;
        }
        return;
    }
    if (envelope->pieces == 1 || x >= side * envelope->kinks[side < 0 ? 0 : envelope->pieces - 2])
        end->gap += vertex->occupancy * vertex->excess;
    if (!end->outer || x > side * end->outer->x[0]) {
        end->inner = end->outer;
        end->outer = vertex;
    } else if (!end->inner || x > side * end->inner->x[0]) {
        end->inner = vertex;
    }
}

static double upper_at(const Vertex *vertex) {
    return vertex->value + vertex->gap;
}

static bool propose(const End *end, const Cuts *cuts, double side, Particles *slopes,
                    Error *error) {
    if (!end->outer || !(end->ray || end->inner))
        return true;
    double own = side * recession_slope(cuts, 0, side);
    double upper = end->ray ? upper_at(end->ray) / end->ray->x[0]
                            : (upper_at(end->outer) - upper_at(end->inner)) /
                                  (end->outer->x[0] - end->inner->x[0]);
    if (!(side * (upper - own) > LEAST_STEEPENING * fabs(own)))
        return true;
    double numbers[] = {own + STEEPENING * (upper - own), end->outer->x[0]};
    return particles_add(slopes, (Particle){.node = end->outer->node}, numbers, 2, error);
}

bool steepest_find(const Chain *chain, double gap, Particles *slopes, Error *error) {
    const PolicyGraph *graph = chain->graph;
    Arena arena = {0};
    End *ends = ARENA_NEW(&arena, End, 2 * graph->count);
    bool ok = ends || error_no_memory(error);
    for (int r = 0; ok && r < chain->reached; r++) {
        const Vertex *vertex = &chain->vertices[chain->queue[r]];
        for (int e = 0; e < 2; e++)
            note(&ends[2 * vertex->node + e], vertex, &graph->nodes[vertex->node].cuts.envelope,
                 2 * e - 1);
    }
    for (int e = 0; ok && e < 2 * graph->count; e++)
        if (ends[e].gap > END_SHARE_OF_GAP * gap / graph->count)
            ok = propose(&ends[e], &graph->nodes[e / 2].cuts, 2 * (e % 2) - 1, slopes, error);
    arena_free(&arena);
    return ok;
}
