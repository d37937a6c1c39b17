#include "sddp/train/means.h"

#include "sddp/bellman/bellman.h"
#include "sddp/bellman/weights.h"

/* All the nodes' problems side by side, as one with no future. Its states are what starts at each
 * node, so the slope of its cut is the balances' multipliers. */
typedef struct {
    const PolicyGraph *graph;
    const double *start;
    double *weights; /* ρ */
    int *first;      /* of each node's columns */
    double *starts, *row;
    Problem problem;
    Arena arena;
} Means;

/* Each situation starts once, so that all have a weight. */
static bool is_start(const PolicyGraph *graph, int node) {
    return !part_is_after_noise(graph->nodes[node].part);
}

static SampledFunction shifted(const SampledFunction *f, int columns, Arena *arena) {
    SampledFunction moved = *f;
    moved.terms = arena_copy(arena, f->terms, (size_t)f->term_count, sizeof *f->terms);
    for (int t = 0; moved.terms && t < f->term_count; t++) {
        SampledTerm *term = &moved.terms[t];
        term->column += columns;
        term->arguments = ARENA_NEW(arena, SampledFunction, term->argument_count);
        for (int a = 0; term->arguments && a < term->argument_count; a++)
            term->arguments[a] = shifted(&f->terms[t].arguments[a], columns, arena);
    }
    return moved;
}

static void join_node(Means *means, int n) {
    const Problem *own = means->graph->nodes[n].problem;
    Problem *all = &means->problem;
    for (int i = 0; i < own->size; i++) {
        all->bounds[means->first[n] + i] = own->bounds[i];
        all->scales[means->first[n] + i] = own->scales[i];
        all->linear[means->first[n] + i] = means->weights[n] * own->linear[i];
    }
    for (int c = 0; c < own->constraint_count; c++) {
        all->constraints[all->constraint_count] = own->constraints[c];
        all->constraints[all->constraint_count++].function =
            shifted(&own->constraints[c].function, means->first[n], &means->arena);
    }
    for (const CostTerm *term = own->terms; term < own->terms + own->term_count; term++) {
        double *weights = ARENA_NEW(&means->arena, double, term->function.scenarios);
        if (weights)
            add_scaled(weights, means->weights[n], term->weights, term->function.scenarios);
        all->terms[all->term_count++] =
            (CostTerm){shifted(&term->function, means->first[n], &means->arena), weights};
    }
    all->room = own->room > all->room ? own->room : all->room;
    all->cost_scale = larger(all->cost_scale, means->weights[n] * own->cost_scale);
}

/* Leaves in the row, and returns the constant of, what arrives at state i of node m. */
static double add_arrivals(const Means *means, int m, int i) {
    double constant = 0, mean[MAX_VARIABLES];
    for (int n = 0; n < means->graph->count; n++) {
        const Node *from = &means->graph->nodes[n];
        for (int e = 0; e < from->place->edge_count; e++) {
            if (from->place->edges[e].node != m)
                continue;
            double share =
                means->weights[n] * from->problem->discount * from->place->edges[e].probability;
            fill(mean, 0, (size_t)from->problem->size);
            constant += share * sampled_add_tangent(&from->problem->dynamics[i],
                                                    weights_of(from->problem), NULL, mean);
            add_scaled(means->row + means->first[n], share, mean, from->problem->size);
        }
    }
    return constant;
}

/* What is left of a state that grows just as fast as the discount falls is rounding. */
static const double CANCELLED = 1e-13;

static void add_balance(Means *means, int m, int i) {
    const PolicyGraph *graph = means->graph;
    Problem *all = &means->problem;
    int start = m * graph->states + i, count = 0;
    fill(means->row, 0, (size_t)all->size);
    SampledFunction f = {1, .constant = {.fixed = add_arrivals(means, m, i)}, .room = 1};
    means->row[start] = 1;
    double *own = &means->row[means->first[m] + i];
    *own = fabs(*own - means->weights[m]) > CANCELLED * means->weights[m] ? *own - means->weights[m]
                                                                          : 0;
    means->starts[start] = is_start(graph, m) ? means->start[i] : 0;
    for (int v = 0; v < all->size; v++)
        count += means->row[v] != 0;
    f.terms = ARENA_NEW(&means->arena, SampledTerm, count);
    for (int v = 0; f.terms && v < all->size; v++)
        if (means->row[v] != 0)
            f.terms[f.term_count++] =
                (SampledTerm){.coefficient.fixed = means->row[v], .column = v};
    all->scales[start] = means->weights[m] * graph->nodes[m].problem->scales[i];
    all->constraints[all->constraint_count++] = (SampledConstraint){f, .is_equality = true};
}

static void join_nodes(Means *means) {
    const PolicyGraph *graph = means->graph;
    Arena *arena = &means->arena;
    int states = graph->count * graph->states, size = states, constraints = states, terms = 0;
    for (int n = 0; n < graph->count; n++) {
        means->first[n] = size;
        size += graph->nodes[n].problem->size;
        constraints += graph->nodes[n].problem->constraint_count;
        terms += graph->nodes[n].problem->term_count;
    }
    means->starts = ARENA_NEW(arena, double, states);
    means->row = ARENA_NEW(arena, double, size);
    means->problem = (Problem){.discount = 1,
                               .states = states,
                               .size = size,
                               .bounds = ARENA_NEW(arena, Interval, size),
                               .scales = ARENA_NEW(arena, double, size),
                               .linear = ARENA_NEW(arena, double, size),
                               .terms = ARENA_NEW(arena, CostTerm, terms),
                               .constraints = ARENA_NEW(arena, SampledConstraint, constraints)};
    if (!arena->failed)
        fill(means->problem.scales, 1, (size_t)states);
    for (int n = 0; n < graph->count && !arena->failed; n++) {
        join_node(means, n);
        for (int i = 0; means->weights[n] > 0 && i < graph->nodes[n].part->states; i++)
            add_balance(means, n, i);
    }
}

/* If it is infeasible, training will name the state. */
static bool solve(const Means *means, double allowed, double *slopes, Error *error) {
    Query query = {means->starts, .allowed = allowed * means->problem.cost_scale};
    Workspace workspace = {0};
    Answer answer;
    bool ok =
        bellman_solve(&(Stage){.problem = &means->problem}, &query, &workspace, &answer, error);
    if (ok && answer.status == STAGE_SOLVED)
        copy(slopes, answer.slope, means->problem.states);
    workspace_free(&workspace);
    return ok;
}

bool means_find_slopes(const PolicyGraph *graph, const double *start, double allowed,
                       double *slopes, Error *error) {
    int size = 0;
    for (int n = 0; n < graph->count && size <= MAX_VARIABLES; n++)
        size += graph->nodes[n].problem->size;
    if (size > MAX_VARIABLES)
        return true;
    Means means = {.graph = graph, .start = start};
    means.weights = ARENA_NEW(&means.arena, double, graph->count);
    means.first = ARENA_NEW(&means.arena, int, graph->count);
    for (int n = 0; !means.arena.failed && n < graph->count; n++)
        means.weights[n] = is_start(graph, n);
    bool ok = means.arena.failed ? error_no_memory(error)
                                 : graph_occupancy(graph->layout, means.weights, error);
    if (ok)
        join_nodes(&means);
    ok =
        ok && (means.arena.failed ? error_no_memory(error) : solve(&means, allowed, slopes, error));
    arena_free(&means.arena);
    return ok;
}
