#include "sddp/bound/certificate.h"

#include <stdlib.h>

#include "sddp/bound/steepest.h"

bool certificate_applies(const PolicyGraph *graph) {
    for (int n = 0; graph->states > 1 && n < graph->count; n++)
        if (!problem_is_piecewise_linear(graph->nodes[n].problem))
            return false;
    return graph->states <= MOST_MESH_STATES;
}

void certificate_reset(Certificate *certificate) {
    *certificate =
        (Certificate){.seed_capacity = certificate->seed_capacity, .seeds = certificate->seeds};
}

void certificate_free(Certificate *certificate) {
    free(certificate->seeds);
}

/* The reached vertices as a linear system. */
typedef struct {
    Chain chain;
    Vertex **ordered;
    int *row_of; /* each vertex */
    Factors factors;
    double *gaps, *occupancy;
} System;

static bool is_ray(const Vertex *vertex) {
    return vertex->kind == VERTEX_RAY || vertex->kind == VERTEX_ESCAPE;
}

/* Rays lead only to rays, so they come first. States in order keep the links near the diagonal. */
static int compare_vertices(const void *left, const void *right) {
    const Vertex *a = *(Vertex *const *)left, *b = *(Vertex *const *)right;
    if (is_ray(a) != is_ray(b))
        return is_ray(b) - is_ray(a);
    if (a->node != b->node)
        return a->node - b->node;
    if (a->x[0] != b->x[0])
        return a->x[0] > b->x[0] ? 1 : -1;
    return (a > b) - (a < b);
}

static bool factor(System *system, Error *error) {
    Chain *chain = &system->chain;
    LinkRow *rows = ARENA_NEW(&chain->arena, LinkRow, chain->reached);
    for (int r = 0; r < chain->reached && !chain->arena.failed; r++) {
        LinkRow own = system->ordered[r]->links;
        Link *links = arena_copy(&chain->arena, own.links, (size_t)own.count, sizeof *links);
        for (int l = 0; links && l < own.count; l++)
            links[l].column = system->row_of[links[l].column];
        rows[r] = (LinkRow){own.count, links};
    }
    if (chain->arena.failed)
        return error_no_memory(error);
    return discounted_factor(rows, chain->reached, &chain->arena, &system->factors, error);
}

static bool solve(System *system, double current_share, Error *error) {
    Chain *chain = &system->chain;
    system->ordered = ARENA_NEW(&chain->arena, Vertex *, chain->reached);
    system->row_of = ARENA_NEW(&chain->arena, int, chain->count);
    system->gaps = ARENA_NEW(&chain->arena, double, chain->reached);
    system->occupancy = ARENA_NEW(&chain->arena, double, chain->reached);
    if (chain->arena.failed)
        return error_no_memory(error);
    for (int r = 0; r < chain->reached; r++)
        system->ordered[r] = &chain->vertices[chain->queue[r]];
    qsort(system->ordered, (size_t)chain->reached, sizeof(Vertex *), compare_vertices);
    for (int r = 0; r < chain->reached; r++)
        system->row_of[system->ordered[r] - chain->vertices] = r;
    if (!factor(system, error))
        return false;
    if (!system->factors.converges) { /* some direction outgrows the discount */
        for (int r = 0; r < chain->reached && is_ray(system->ordered[r]); r++)
            chain_give_up_ray(chain, system->ordered[r]);
        if (!factor(system, error))
            return false;
    }
    if (!system->factors.converges)
        return FAIL(error, EBOC_NUMERICAL_FAILURE, "the discount is too near 1 for an upper bound");
    for (int r = 0; r < chain->reached; r++)
        system->gaps[r] = system->ordered[r]->excess;
    system->occupancy[system->row_of[chain->starts[0]]] = 1;
    system->occupancy[system->row_of[chain->starts[1]]] += current_share;
    discounted_sum(&system->factors, system->gaps);
    discounted_occupancy(&system->factors, system->occupancy);
    for (int r = 0; r < chain->reached; r++) {
        system->ordered[r]->occupancy = system->occupancy[r];
        system->ordered[r]->gap = system->gaps[r];
    }
    return true;
}

/* How the gap comes about. */
typedef struct {
    double of_cuts, of_mesh, unevenness;
    bool escapes;
} Shares;

static Shares share_out(const System *system) {
    Shares shares = {0};
    double weight = 0, total = 0;
    for (int r = 0; r < system->chain.reached; r++) {
        const Vertex *vertex = system->ordered[r];
        shares.of_cuts += vertex->occupancy * vertex->residual;
        total += vertex->occupancy * vertex->excess;
        weight += is_ray(vertex) ? 0 : vertex->occupancy;
        shares.escapes |= vertex->kind == VERTEX_ESCAPE;
    }
    shares.of_mesh = total - shares.of_cuts;
    for (int r = 0; r < system->chain.reached; r++) {
        const Vertex *vertex = system->ordered[r];
        shares.unevenness +=
            vertex->occupancy * fabs(vertex->excess - (is_ray(vertex) ? 0 : total / weight));
    }
    return shares;
}

/* A next state gets a point if its error is this share of the allowed gap, or of the gap that the
 * next cuts may leave. That share shrinks by a factor whenever the mesh makes more than its share
 * of the gap. */
static const double WORTH_A_POINT = 1.0 / 16, GAP_AHEAD = 0.1, MESH_TIGHTENING = 0.25,
                    MESH_SHARE = 0.4;

/* A mesh that has been tightened this often, or a hull that has not closed after this many rounds
 * of trying, will prove nothing more. */
enum { MOST_TIGHTENINGS = 16, CLOSING_ROUNDS = 3 };

static void judge(Certificate *certificate, const System *system, double current_share) {
    const Chain *chain = &system->chain;
    Shares shares = share_out(system);
    double allowed = policy_graph_allowed_gap(chain->graph);
    double initial_gap = system->gaps[system->row_of[chain->starts[0]]];
    double current_gap = current_share * system->gaps[system->row_of[chain->starts[1]]];
    certificate->gap = current_share > 0 ? larger(initial_gap, current_gap) : initial_gap;
    certificate->unevenness = shares.unevenness;
    certificate->is_proved = !shares.escapes;
    double upper = chain->vertices[chain->starts[0]].value + initial_gap;
    if (certificate->is_proved && (!certificate->has_upper || upper < certificate->upper)) {
        certificate->has_upper = true;
        certificate->upper = upper;
    }
    bool mesh_is_coarse = shares.of_mesh > MESH_SHARE * larger(allowed, shares.of_cuts);
    certificate->tightenings += mesh_is_coarse;
    certificate->closing_rounds += chain->options.closes_hull;
    certificate->is_exhausted = (chain->is_full && mesh_is_coarse && certificate->gap > allowed) ||
                                certificate->tightenings > MOST_TIGHTENINGS ||
                                (shares.escapes && certificate->closing_rounds >= CLOSING_ROUNDS);
    certificate->rounds++;
}

/* A scalar mesh is made afresh from the kinks, and keeps only its ends. */
static bool is_seed(const Chain *chain, const Vertex *vertex) {
    const Mesh *mesh = &chain->meshes[vertex->node];
    if (vertex->kind != VERTEX_STATE || mesh->states > 1)
        return vertex->kind == VERTEX_STATE && vertex->is_reached;
    double x = vertex->x[0] / chain->graph->nodes[vertex->node].problem->scales[0];
    return x <= mesh->span.low || x >= mesh->span.high;
}

static bool keep_seeds(Certificate *certificate, const Chain *chain, Error *error) {
    Vertex *seeds =
        array_reserve(certificate->seeds, &certificate->seed_capacity,
                      chain->states_added + 2 * chain->graph->count, sizeof *seeds, error);
    if (!seeds)
        return false;
    certificate->seeds = seeds;
    certificate->seed_count = 0;
    for (const Vertex *vertex = chain->vertices; vertex < chain->vertices + chain->count; vertex++)
        if (is_seed(chain, vertex))
            seeds[certificate->seed_count++] = *vertex;
    return true;
}

static bool report(const Chain *chain, Findings *findings, Error *error) {
    findings_clear(findings);
    for (int r = 0; r < chain->reached; r++) {
        const Vertex *vertex = &chain->vertices[chain->queue[r]];
        if (is_ray(vertex) || vertex->occupancy == 0)
            continue;
        Point point;
        point_set(&point, vertex->node, vertex->z, chain->graph->nodes[vertex->node].problem->size);
        if (!findings_note(findings, chain->graph, &point, vertex->occupancy,
                           vertex->needs_cut ? vertex->residual : 0, error))
            return false;
    }
    return true;
}

/* A state that only an overshoot has reached need not be feasible, so its failure is none of the
 * model's. The mesh then starts again without overshooting, and a real failure shows there. */
static bool build(Certificate *certificate, Walker *walker, Chain *chain, Error *error) {
    const PolicyGraph *graph = walker->graph;
    double allowed = policy_graph_allowed_gap(graph),
           gap = certificate->rounds > 0 ? certificate->gap : 0;
    ChainOptions options = {
        .worth_a_point = WORTH_A_POINT * pow(MESH_TIGHTENING, certificate->tightenings) *
                         larger(allowed, GAP_AHEAD * gap),
        .closes_hull = certificate->rounds > 0 && !certificate->is_proved && gap <= allowed,
        .may_overshoot = graph->states == 1 && !certificate->forbids_overshoot};
    if (options.may_overshoot) {
        bool ok =
            chain_build(chain, walker, certificate->seeds, certificate->seed_count, options, error);
        if (ok || error->status == EBOC_NO_MEMORY || watch_has_struck(graph->setup->watch))
            return ok;
        chain_free(chain);
        certificate->forbids_overshoot = true;
        certificate->seed_count = 0;
        options.may_overshoot = false;
    }
    return chain_build(chain, walker, certificate->seeds, certificate->seed_count, options, error);
}

bool certificate_round(Certificate *certificate, Walker *walker, Findings *findings, Error *error) {
    const PolicyGraph *graph = walker->graph;
    System system = {0};
    double current_share = policy_graph_current_share(graph);
    bool ok =
        build(certificate, walker, &system.chain, error) && solve(&system, current_share, error) &&
        keep_seeds(certificate, &system.chain, error) && report(&system.chain, findings, error);
    if (ok)
        judge(certificate, &system, current_share);
    /* A first cut is often all that is needed, as for a base stock. */
    if (ok && graph->states == 1 && certificate->rounds > 1)
        ok = steepest_find(&system.chain, certificate->gap, &findings->slopes, error);
    chain_free(&system.chain);
    return ok;
}
