#include "sddp/train/trainer.h"

#include "sddp/bound/ensemble.h"

bool trainer_start(Trainer *trainer, Graph *layout, const SolverSetup *setup, Error *error) {
    trainer->method = &setup->method;
    trainer->walker = (Walker){.graph = &trainer->graph};
    random_start(&trainer->random, setup->key, STREAM_TRAINING,
                 (uint64_t)layout->nodes->part->indices[0]);
    return policy_graph_start(&trainer->graph, layout, setup, error);
}

void trainer_free(Trainer *trainer) {
    walker_free(&trainer->walker);
    particles_free(&trainer->trials);
    certificate_free(&trainer->certificate);
    findings_free(&trainer->findings);
    particles_free(&trainer->sample);
    policy_graph_free(&trainer->graph);
}

bool trainer_load(Trainer *trainer, Forecast *forecast, Error *error) {
    walker_free(&trainer->walker);
    certificate_reset(&trainer->certificate);
    findings_clear(&trainer->findings);
    return policy_graph_load(&trainer->graph, forecast, error);
}

bool trainer_push(Trainer *trainer, const Point *trial, Error *error) {
    return particles_add(&trainer->trials, (Particle){.node = trial->node}, trial->z,
                         trainer->graph.nodes[trial->node].part->states, error);
}

void trainer_pop(Trainer *trainer, Point *trial) {
    Particles *trials = &trainer->trials;
    const Particle *last = &trials->items[--trials->count];
    point_place(trial, &trainer->graph, last->node, trials->numbers.items + last->at);
}

bool trainer_may_certify(const Trainer *trainer) {
    return !trainer->method->skips_certificate && method_gives_bound(trainer->method) &&
           !trainer->certificate.is_exhausted && certificate_applies(&trainer->graph);
}

bool trainer_has_proof(const Trainer *trainer) {
    const Certificate *certificate = &trainer->certificate;
    return certificate->is_proved && certificate->gap <= policy_graph_allowed_gap(&trainer->graph);
}

bool trainer_sample_occupancy(Trainer *trainer, int most, Error *error) {
    Findings *findings = &trainer->findings;
    Ensemble ensemble = {.walker = &trainer->walker,
                         .current_share = policy_graph_current_share(&trainer->graph),
                         .is_brief = true,
                         .findings = findings,
                         .findings_share = 1};
    EnsembleSums sums;
    if (findings->occupancy.count == 0 &&
        !ensemble_run(&ensemble, 0, &trainer->random, &sums, error))
        return false;
    particles_merge(&findings->occupancy);
    if (!particles_copy(&trainer->sample, &findings->occupancy, error))
        return false;
    particles_thin(&trainer->sample, most * trainer->graph.count, true, RAREST_SHARE,
                   &trainer->random);
    return true;
}
