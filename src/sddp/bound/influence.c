#include "sddp/bound/influence.h"

#include "base/tuning.h"
#include "sddp/bellman/outcomes.h"
#include "sddp/bellman/walker.h"

/* A gradient to about a percent needs only these scenarios of the other noises. */
enum { OTHER_SLICES = 32, OTHER_COMBINATIONS = 128 };
#define OTHER_DEEPEST_SCORE 4.0

static bool evaluate_with(const Influence *influence, const Scenarios *scenarios,
                          const Stage *stage, double *values, Error *error) {
    const Particles *occupancy = influence->occupancy;
    Outcomes outcomes;
    double allowed = FOR_CONTROL.of_allowed * policy_graph_allowed_residual(influence->graph);
    bool ok = outcomes_start(&outcomes, stage, scenarios, error);
    fill(values, 0, (size_t)scenarios->count);
    for (int i = 0; ok && i < occupancy->count; i++) {
        if (occupancy->items[i].node != influence->node)
            continue;
        ok = outcomes_add(&outcomes, particles_numbers(occupancy, i), allowed,
                          occupancy->items[i].weight, values, error) &&
             watch_allows(influence->graph->setup->watch, error);
    }
    outcomes_free(&outcomes);
    return ok;
}

static bool evaluate(void *context, const Scenarios *scenarios, double *values, Error *error) {
    const Influence *influence = context;
    return evaluate_with(influence, scenarios, &influence->graph->nodes[influence->node].stage,
                         values, error);
}

Integrand influence_integrand(Influence *influence) {
    return (Integrand){evaluate, influence};
}

double influence_share(const Influence *influence) {
    double own = 0, total = 0;
    for (int i = 0; i < influence->occupancy->count; i++) {
        const Particle *particle = &influence->occupancy->items[i];
        own += particle->node == influence->node ? particle->weight : 0;
        total += particle->weight;
    }
    return own > 0 ? own / total : 0;
}

/* If the noise led a pool, the next of that pool leads the rest. */
static NoiseSet without(NoiseSet set, int place, int *indices, Pool *pools) {
    int count = 0, heir = -1;
    for (int i = 0; i < set.count; i++) {
        if (i == place)
            continue;
        Pool pool = set.pools[i];
        if (pool.lead == place) {
            heir = heir < 0 ? i : heir;
            pool = (Pool){.lead = heir, .factor = pool.factor / set.pools[heir].factor};
        }
        indices[count] = set.indices[i];
        pools[count++] = (Pool){pool.lead - (pool.lead > place), pool.is_component, pool.factor};
    }
    return (NoiseSet){count, indices, pools};
}

/* Averages over the others' scenarios, one at a time. */
static bool add_means(Influence *influence, NoiseSet others, const Scenarios *theirs, int noise,
                      const double *values, int count, double *sums, Arena *arena, Error *error) {
    int noises = influence->graph->setup->model->noises;
    double **columns = ARENA_NEW(arena, double *, noises);
    double *weights = ARENA_NEW(arena, double, count), *found = ARENA_NEW(arena, double, count);
    for (int i = 0; columns && i < others.count; i++)
        columns[others.indices[i]] = ARENA_NEW(arena, double, count);
    if (!columns || arena->failed)
        return error_no_memory(error);
    fill(weights, 1.0 / count, (size_t)count);
    Scenarios line = {.count = count, .weights = weights, .columns = (const double **)columns};
    line.columns[noise] = values;
    for (int j = 0; j < theirs->count; j++) {
        for (int i = 0; i < others.count; i++)
            fill(columns[others.indices[i]], theirs->columns[others.indices[i]][j], (size_t)count);
        if (!evaluate(influence, &line, found, error))
            return false;
        add_scaled(sums, theirs->weights[j], found, count);
    }
    return true;
}

bool influence_of_noise(Influence *influence, int noise, const double *values, int count,
                        double *sums, Error *error) {
    const PolicyGraph *graph = influence->graph;
    NoiseSet set = part_noises(graph->nodes[influence->node].part);
    int place = 0, indices[MAX_NOISES];
    while (place < set.count && set.indices[place] != noise)
        place++;
    if (place == set.count)
        return true;
    Pool pools[MAX_NOISES];
    NoiseSet others = without(set, place, indices, pools);
    Resolution resolution = {
        {OTHER_SLICES, FIRST_TAIL_STEP, OTHER_DEEPEST_SCORE, OTHER_COMBINATIONS},
        OTHER_COMBINATIONS};
    Partition partition;
    Cells cells;
    Arena arena = {0};
    bool ok =
        partition_start(&partition, others, graph->setup->model->noises, resolution,
                        graph->setup->key, error) &&
        partition_follow(&partition, forecast_laws(graph->forecast), error) &&
        partition_cells(&partition, 0, NULL, &arena, &cells, error) &&
        add_means(influence, others, &cells.scenarios, noise, values, count, sums, &arena, error);
    partition_free(&partition);
    arena_free(&arena);
    return ok;
}

static bool feels_any(const Node *node, const bool *is_changed) {
    bool feels = false;
    for (int i = 0; i < node->part->noises; i++)
        feels |= is_changed[node->part->noise_indices[i]];
    for (int c = 0; node->place->edge_count > 0 && c < node->place->edges->condition_count; c++)
        feels |= is_changed[node->place->edges->conditions[c].noise];
    return feels;
}

static bool add_mean(const Influence *influence, const Law *laws, const Scenarios *scenarios,
                     Arena *arena, double *sum, Error *error) {
    const Node *node = &influence->graph->nodes[influence->node];
    int edges = node->place->edge_count;
    Successor *successors = arena_copy(arena, node->successors, (size_t)edges, sizeof *successors);
    double *values = ARENA_NEW(arena, double, scenarios->count);
    if (arena->failed)
        return error_no_memory(error);
    for (int e = 0; e < edges; e++)
        successors[e].probability =
            edge_chance(&node->place->edges[e], node->part->model->shapes, laws);
    if (!evaluate_with(influence, scenarios,
                       &(Stage){node->problem, edges, successors, node->stage.kind}, values, error))
        return false;
    *sum += dot(values, scenarios->weights, scenarios->count);
    return true;
}

bool influence_add_mean(const Influence *influence, const Law *laws, const bool *is_changed,
                        double *sum, Error *error) {
    const Node *node = &influence->graph->nodes[influence->node];
    const SolverSetup *setup = influence->graph->setup;
    if (!feels_any(node, is_changed))
        return true;
    Resolution resolution = {
        {GRADIENT_VALUES, FIRST_TAIL_STEP, OTHER_DEEPEST_SCORE, GRADIENT_ATOMS},
        FIRST_COMBINATIONS};
    Partition partition;
    Cells cells;
    Arena arena = {0};
    bool ok = partition_start(&partition, part_noises(node->part), setup->model->noises, resolution,
                              setup->key, error) &&
              partition_follow(&partition, laws, error) &&
              partition_cells(&partition, 0, NULL, &arena, &cells, error) &&
              add_mean(influence, laws, &cells.scenarios, &arena, sum, error);
    partition_free(&partition);
    arena_free(&arena);
    return ok;
}
