#include "sddp/train/trainer.h"

#include <stdlib.h>

#include "base/tuning.h"

bool trainer_start(Trainer *trainer, const Graph *layout, const Part *parts,
                   const SolverSetup *setup, Error *error) {
    *trainer = (Trainer){.method = &setup->method, .trials.states = parts->states};
    random_start(&trainer->random, setup->key, STREAM_TRAINING, (uint64_t)parts->variables[0]);
    if (!policy_graph_start(&trainer->graph, layout, parts, setup, error))
        return false;
    trainer->visits = ARENA_NEW(&trainer->graph.arena, Visits, layout->count);
    return trainer->visits || error_no_memory(error);
}

void trainer_free(Trainer *trainer) {
    for (int n = 0; trainer->visits && n < trainer->graph.count; n++)
        free(trainer->visits[n].states.items);
    free(trainer->trials.numbers.items);
    policy_graph_free(&trainer->graph);
}

bool trainer_load(Trainer *trainer, const Forecast *forecast, Error *error) {
    trainer->invariant = NO_INVARIANT_SET;
    return policy_graph_load(&trainer->graph, forecast, error);
}

bool trainer_remember_visit(Trainer *trainer, const Point *point, Error *error) {
    Visits *visits = &trainer->visits[point->node];
    size_t states = (size_t)trainer->graph.states;
    if (visits->states.count < MOST_VISITS * states)
        return doubles_append(&visits->states, point->z, states, error);
    copy(visits->states.items + visits->oldest * states, point->z, (int)states);
    visits->oldest = (visits->oldest + 1) % MOST_VISITS;
    return true;
}
