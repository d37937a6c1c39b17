#include "sddp/bound/evaluation.h"

#include "base/tuning.h"

bool evaluate_under_scenarios(Walker *walker, bool is_brief, Random *random, EnsembleSums *sums,
                              int *count, Error *error) {
    Ensemble ensemble = {walker, .is_brief = is_brief};
    for (*count = 0; *count < ENSEMBLE_REPLICATES; ++*count)
        if (!ensemble_run(&ensemble, *count, random, &sums[*count], error))
            return watch_has_struck(walker->graph->setup->watch);
    return true;
}

/* A sample of the law itself, whose own error is far below the default tolerance. */
enum { LAW_SLICES = 1024, LAW_COMBINATIONS = 4096 };

static bool start_sampler(Partition *sampler, const PolicyGraph *graph, int node, Error *error) {
    Resolution resolution = {{LAW_SLICES, FINE_TAIL_STEP, DEEPEST_SCORE, LAW_COMBINATIONS},
                             LAW_COMBINATIONS};
    return partition_start(sampler, part_noises(graph->nodes[node].part),
                           graph->setup->model->noises, resolution, graph->setup->key, error) &&
           partition_follow(sampler, forecast_laws(graph->forecast), error);
}

static bool run_replicate(const Ensemble *ensemble, const Partition *samplers, int replicate,
                          Random *random, EnsembleSums *sums, Error *error) {
    const PolicyGraph *graph = ensemble->walker->graph;
    bool ok = true;
    for (int n = 0; ok && n < graph->count; n++) {
        Arena arena = {0};
        Cells cells;
        ok = partition_cells(&samplers[n], (uint64_t)random_below(random, INT32_MAX), random,
                             &arena, &cells, error) &&
             outcomes_start(&ensemble->laws[n], &graph->nodes[n].stage, &cells.scenarios, error);
        arena_free(&arena);
    }
    ok = ok && ensemble_run(ensemble, replicate, random, sums, error);
    for (int n = 0; n < graph->count; n++)
        outcomes_free(&ensemble->laws[n]);
    return ok;
}

bool evaluate_under_laws(Walker *walker, bool is_brief, Random *random, EnsembleSums *sums,
                         int *count, bool *is_approximate, Error *error) {
    const PolicyGraph *graph = walker->graph;
    Arena arena = {0};
    Partition *samplers = ARENA_NEW(&arena, Partition, graph->count);
    Ensemble ensemble = {walker, ARENA_NEW(&arena, Outcomes, graph->count), .is_brief = is_brief};
    bool ok = !arena.failed || error_no_memory(error);
    *is_approximate = false;
    for (int n = 0; ok && n < graph->count; n++) {
        ok = start_sampler(&samplers[n], graph, n, error);
        *is_approximate |= !samplers[n].pools_are_exact;
    }
    for (*count = 0; ok && *count < ENSEMBLE_REPLICATES; *count += ok)
        ok = run_replicate(&ensemble, samplers, *count, random, &sums[*count], error);
    for (int n = 0; samplers && n < graph->count; n++)
        partition_free(&samplers[n]);
    arena_free(&arena);
    return ok || watch_has_struck(graph->setup->watch);
}
