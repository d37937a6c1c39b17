#include "sddp/train/floor.h"

#include <math.h>

#include "sddp/bellman/explain.h"
#include "sddp/train/means.h"

/* In typical costs. Lifting takes a floor the rest of the way. */
static const double FLOOR_ERROR = 1e-6;

/* A candidate for the floors. */
typedef struct {
    const PolicyGraph *graph;
    Cuts *cuts;      /* of each node: its slope alone, through the origin */
    double *slopes;  /* a row of graph->states for each */
    double *heights; /* the m_n, and then their discounted sums */
    bool is_flat, is_finite;
    Arena arena;
} Floors;

static const double *slope_of(const Floors *floors, int node) {
    return floors->slopes + row_at(node, floors->graph->states);
}

/* Solves a stage whose future is the floors' slopes. With a state, it writes the control after it
 * in z. `lower` is −∞ for a slope that is unbounded. */
static bool solve_myopic(Floors *floors, int n, Query query, double *z, double *lower,
                         Error *error) {
    Stage stage = policy_graph_stage_on(floors->graph, n, floors->cuts, &floors->arena);
    stage.successor_count *= !floors->is_flat;
    Workspace workspace = {0};
    Answer answer;
    query.allowed = FLOOR_ERROR * stage.problem->cost_scale;
    bool ok = floors->arena.failed ? error_no_memory(error)
                                   : bellman_solve(&stage, &query, &workspace, &answer, error);
    if (ok && answer.status != STAGE_SOLVED && !(answer.status == STAGE_UNBOUNDED && query.slope))
        ok = explain_failure(&stage, &query, &workspace, &answer,
                             floors->graph->setup->failure_path, error);
    if (ok && z)
        copy(z, answer.z, stage.problem->size);
    *lower = ok && answer.status == STAGE_SOLVED ? answer.lower : -INFINITY;
    workspace_free(&workspace);
    return ok || policy_graph_blame(floors->graph, n, error);
}

static bool set_slopes(Floors *floors, Error *error) {
    floors->is_flat = true;
    for (size_t i = 0; i < row_at(floors->graph->count, floors->graph->states); i++)
        floors->is_flat &= floors->slopes[i] == 0;
    for (int n = 0; !floors->is_flat && n < floors->graph->count; n++) {
        floors->cuts[n].planes.dimension = floors->graph->nodes[n].part->states;
        if (!cuts_reset(&floors->cuts[n], 0, error))
            return false;
        cuts_set_floor(&floors->cuts[n], slope_of(floors, n), 0);
    }
    return true;
}

static bool find_heights(Floors *floors, Error *error) {
    const PolicyGraph *graph = floors->graph;
    if (!set_slopes(floors, error))
        return false;
    floors->is_finite = true;
    for (int n = 0; floors->is_finite && n < graph->count; n++) {
        int twin = graph->nodes[n].twin;
        if (floors->is_flat && twin < n)
            floors->heights[n] = floors->heights[twin];
        else if (!solve_myopic(floors, n, (Query){.slope = slope_of(floors, n)}, NULL,
                               &floors->heights[n], error))
            return false;
        floors->is_finite = isfinite(floors->heights[n]);
    }
    return !floors->is_finite || graph_discounted_sum(graph->layout, floors->heights, error);
}

/* If a control alone is unbounded, no lower_bound would help. A solve along the first step then
 * fails, and says which. */
static bool check_controls(Floors *floors, Error *error) {
    const PolicyGraph *graph = floors->graph;
    fill(floors->slopes, 0, row_at(graph->count, graph->states));
    if (!set_slopes(floors, error))
        return false;
    const Node *first = &graph->nodes[graph->initial.node];
    double z[MAX_VARIABLES], lower;
    if (!solve_myopic(floors, graph->initial.node, (Query){.state = graph->initial.z}, z, &lower,
                      error))
        return false;
    return !first->part->whole ||
           (problem_step(first->problem, z, first->problem->scenarios.count / 2, error) &&
            solve_myopic(floors, first->place->edges->node, (Query){.state = z}, NULL, &lower,
                         error));
}

static bool mentions(const SampledFunction *f, int column) {
    bool is_found = false;
    for (const SampledTerm *term = f->terms; term < f->terms + f->term_count; term++) {
        is_found |= term->kind == TERM_VARIABLE && term->column == column;
        for (int a = 0; a < term->argument_count; a++)
            is_found |= mentions(&term->arguments[a], column);
    }
    return is_found;
}

/* Whether only the future holds some control back. */
static bool has_loose_control(const Problem *problem) {
    for (int i = problem->states; i < problem->size; i++) {
        bool is_loose =
            problem->linear[i] == 0 && isinf(problem->bounds[i].high - problem->bounds[i].low);
        for (int t = 0; is_loose && t < problem->term_count; t++)
            is_loose = !mentions(&problem->terms[t].function, i);
        for (int c = 0; is_loose && c < problem->constraint_count; c++)
            is_loose = !mentions(&problem->constraints[c].function, i);
        if (is_loose)
            return true;
    }
    return false;
}

/* A start this many remaining weights out, in scales, is more than the noise can ever use up. */
static const double FAR_START = 4;

/* Until training has met a large stock, the cuts only fall with a free order, however faintly, and
 * it would have no end. So such a model also gets the floor of a start far out on each open side.
 */
static bool add_sides(Floors *floors, PolicyGraph *graph, Error *error) {
    const Node *first = &graph->nodes[graph->initial.node];
    bool is_loose = false;
    for (int n = 0; n < graph->count; n++)
        is_loose |= has_loose_control(graph->nodes[n].problem);
    for (int side = -1; is_loose && side <= 1; side += 2) {
        double start[MAX_DIMENSION], far = side * FAR_START * first->place->remaining_weight;
        bool is_open = false;
        for (int i = 0; i < first->problem->states; i++) {
            bool goes_far =
                isinf(side > 0 ? first->problem->bounds[i].high : first->problem->bounds[i].low);
            start[i] = graph->initial.z[i] + (goes_far ? far * first->problem->scales[i] : 0);
            is_open |= goes_far;
        }
        if (!is_open)
            continue;
        fill(floors->slopes, 0, row_at(graph->count, graph->states));
        if (!means_find_slopes(graph, start, FLOOR_ERROR, floors->slopes, error) ||
            !find_heights(floors, error))
            return false;
        for (int n = 0; floors->is_finite && n < graph->count; n++) {
            Cuts *cuts = &graph->nodes[n].cuts;
            cuts->floors += cuts->floors == cuts_count(cuts);
            if (!cuts_add(cuts, slope_of(floors, n), floors->heights[n], NULL, error))
                return false;
        }
    }
    return true;
}

static bool derive(Floors *floors, Trainer *trainer, bool *has_floor, Error *error) {
    PolicyGraph *graph = &trainer->graph;
    const Model *model = graph->setup->model;
    if (!find_heights(floors, error))
        return false;
    bool is_flat = floors->is_finite;
    if (!is_flat &&
        !(means_find_slopes(graph, graph->initial.z, FLOOR_ERROR, floors->slopes, error) &&
          find_heights(floors, error)))
        return false;
    graph->floor_is_assumed = !floors->is_finite;
    if (graph->floor_is_assumed && !check_controls(floors, error))
        return false;
    double given = graph->nodes->part->states == model->states ? model->lower_bound : -INFINITY;
    *has_floor = floors->is_finite || isfinite(given);
    for (int n = 0; *has_floor && n < graph->count; n++) {
        bool takes_given =
            graph->floor_is_assumed || (is_flat && isfinite(given) && given < floors->heights[n]);
        cuts_set_floor(&graph->nodes[n].cuts, slope_of(floors, n),
                       takes_given ? given : floors->heights[n]);
    }
    return !*has_floor || add_sides(floors, graph, error);
}

bool floor_derive(Trainer *trainer, bool *has_floor, Error *error) {
    const PolicyGraph *graph = &trainer->graph;
    Floors floors = {.graph = graph};
    floors.cuts = ARENA_NEW(&floors.arena, Cuts, graph->count);
    floors.slopes = ARENA_NEW(&floors.arena, double, row_at(graph->count, graph->states));
    floors.heights = ARENA_NEW(&floors.arena, double, graph->count);
    bool ok =
        floors.arena.failed ? error_no_memory(error) : derive(&floors, trainer, has_floor, error);
    for (int n = 0; floors.cuts && n < graph->count; n++)
        cuts_free(&floors.cuts[n]);
    arena_free(&floors.arena);
    return ok;
}
