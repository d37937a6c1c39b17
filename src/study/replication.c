#include "study/replication.h"

#include <math.h>

#include "agent/data_error.h"
#include "agent/player.h"
#include "study/nature.h"
#include "study/regret.h"
#include "study/trace.h"

/* One method in one replication. */
typedef struct {
    Replicator *shared;
    const Study *study;
    RandomKey key;
    Entry entry; /* of the episode at hand */
    Nature nature;
    Player player;
    Tracer tracer;
    bool has_begun; /* that episode's solve */
    Arena arena;
} Replication;

static bool is_recorded(const Replication *run, Field field) {
    return run->entry.layout->slot_of[run->entry.method][field] != NULL;
}

static void record_posterior(Replication *run, Field field) {
    const Belief *belief = run->player.belief;
    for (int i = 0, column = 0; is_recorded(run, field) && i < belief->count; i++) {
        int count = noise_posterior_count(&belief->noises[i]);
        if (count > 0)
            copy(entry_field(run->entry, field) + column, belief->about[i].posterior.parameters,
                 count);
        column += count;
    }
}

static bool compare_with_reference(Replication *run, Error *error) {
    const Reference *reference = run->shared->reference;
    const Model *model = &run->study->model;
    Agent *agent = &run->player.agent;
    Entry entry = run->entry;
    double root_n = sqrt((double)study_observations(run->study, run->entry.episode));
    double value = agent_value(agent, model->initial), values[STATIONARY_STATES], gap = 0;
    agent_values(agent, reference->situations, reference->data, STATIONARY_STATES, values);
    for (int j = 0; j < STATIONARY_STATES; j++)
        gap += fabs(values[j] - reference->values[j]);
    *entry_field(entry, FIELD_VALUE) = value;
    *entry_field(entry, FIELD_GAP) = gap / STATIONARY_STATES;
    *entry_field(entry, FIELD_SCALED_ERROR) = root_n * (value - reference->facts.value);
    *entry_field(entry, FIELD_ITERATIONS) = agent->progress.iterations;
    *entry_field(entry, FIELD_CUTS) = agent->progress.cuts;
    *entry_field(entry, FIELD_CUTS_REUSED) = agent->progress.cuts_reused;

    double z[MAX_VARIABLES];
    copy(z, model->initial, model->states);
    if (!agent_act(agent, z, error))
        return false;
    for (int i = 0; i < model->controls; i++)
        entry_field(entry, FIELD_POLICY_ERROR)[i] =
            root_n * (z[model->states + i] - reference->control[i]);
    return true;
}

static bool record_data_error(Replication *run, Error *error) {
    DataError found;
    if (!is_recorded(run, FIELD_DATA_ERROR_LOW))
        return true;
    if (!data_error_measure(&run->player.agent, run->player.belief, &found, error)) {
        error_prefix(error, "the data's error");
        return false;
    }
    *entry_field(run->entry, FIELD_DATA_ERROR_LOW) = found.low;
    *entry_field(run->entry, FIELD_DATA_ERROR_HIGH) = found.high;
    return true;
}

static bool trace(Replication *run, Error *error) {
    Agent *agent = &run->player.agent;
    if (!run->has_begun && !tracer_begin(&run->tracer, agent, run->entry, error))
        return false;
    run->has_begun = true;
    tracer_note(&run->tracer, agent, run->entry);
    return !agent->progress.finished || tracer_end(&run->tracer, agent, run->entry, error);
}

static bool record_training(void *context, Error *error) {
    Replication *run = context;
    if (is_recorded(run, FIELD_TRACE_LOWER) && !trace(run, error))
        return false;
    if (!run->player.agent.progress.finished)
        return true;
    *entry_field(run->entry, FIELD_SECONDS) = run->player.seconds;
    record_posterior(run, FIELD_POSTERIOR);
    record_posterior(run, FIELD_OWN_POSTERIOR);
    return compare_with_reference(run, error) && record_data_error(run, error);
}

static bool draw_step(void *context, int step UNUSED, Realisation *seen, Sighting *sighting,
                      Error *error UNUSED) {
    nature_step(&((Replication *)context)->nature, seen, sighting);
    return true;
}

static void record_decision(void *context, int step, const Realisation *seen) {
    const Replication *run = context;
    const Model *model = &run->study->model;
    const Standing *standing = &run->player.standing;
    const double *z = standing->z;
    Entry entry = run->entry;
    if (step == 0) {
        copy(entry_field(entry, FIELD_STATE), z, model->states);
        if (model->controls > 0)
            copy(entry_field(entry, FIELD_CONTROL), z + model->states, model->controls);
        if (model->recourse > 0)
            copy(entry_field(entry, FIELD_RECOURSE), z + model->states + model->controls,
                 model->recourse);
        *entry_field(entry, FIELD_COST) = 0;
    }
    *entry_field(entry, FIELD_COST) +=
        function_value(model_step(model, standing->situation)->cost, z, seen->noise);
}

static void put_estimate(Entry entry, Field mean, Field low, Field high, Estimate estimate) {
    *entry_field(entry, mean) = estimate.mean;
    *entry_field(entry, low) = estimate.low;
    *entry_field(entry, high) = estimate.high;
}

/* Every method gets the same random numbers, which sharpens their differences. This follows the
 * episode's steps, so that recording it changes no bit of the trajectory. */
static bool assess(Replication *run, Error *error) {
    Agent *agent = &run->player.agent;
    const Agent *oracle = &run->shared->oracle;
    Entry entry = run->entry;
    Random random;
    random_start(&random, run->key, STREAM_REGRET, (uint64_t)run->entry.episode);
    if (oracle->solver &&
        !regret_estimate(agent, oracle, &random, entry_field(entry, FIELD_REGRET), error))
        return false;
    if (!is_recorded(run, FIELD_RESIDUAL_MEAN))
        return true;
    Evaluation evaluation;
    random_start(&random, run->key, STREAM_EVALUATION, (uint64_t)run->entry.episode);
    if (!agent_evaluate(agent, true, &random, &evaluation, error))
        return false;
    put_estimate(entry, FIELD_SIMULATION_MEAN, FIELD_SIMULATION_LOW, FIELD_SIMULATION_HIGH,
                 evaluation.simulation);
    put_estimate(entry, FIELD_RESIDUAL_MEAN, FIELD_RESIDUAL_LOW, FIELD_RESIDUAL_HIGH,
                 evaluation.residual);
    return true;
}

static bool play_episode(Replication *run, Error *error) {
    Course course = {record_training, draw_step, record_decision, run};
    int steps = study_episode_steps(run->study, run->entry.episode);
    run->has_begun = false;
    if (!player_play_episode(&run->player, &course, steps, error) || !assess(run, error)) {
        error_prefix(error, "episode %d, method %s", run->entry.episode + 1,
                     run->study->methods[run->entry.method].name);
        return false;
    }
    /* Last, since what came after training may have withdrawn it. */
    *entry_field(run->entry, FIELD_CONVERGED) = run->player.agent.progress.converged;
    return true;
}

static bool watch_history(Replication *run, Error *error) {
    Realisation seen;
    Sighting sighting;
    bool ok = true;
    nature_rewind(&run->nature, run->study->history);
    for (int step = 0; ok && step < run->study->history; step++) {
        nature_step(&run->nature, &seen, &sighting);
        ok = player_watch(&run->player, &sighting, error);
    }
    run->nature.situation = run->study->model.start;
    return ok;
}

static bool run_method(Replicator *replicator, int method, Record *record, Error *error) {
    const Study *study = replicator->study;
    RandomKey key = {study->seed, (uint64_t)record->id};
    Replication run = {replicator, study, key, .entry = {replicator->layout, record, method, 0}};
    SolverSetup setup = {&study->model, study->methods[method], key,
                         .failure_path = replicator->failure_path};
    bool ok =
        player_start(&run.player, &setup, study->noises, error) &&
        (!is_recorded(&run, FIELD_TRACE_LOWER) || tracer_start(&run.tracer, study, key, error)) &&
        nature_start(&run.nature, study, key, &run.arena, error) && watch_history(&run, error);
    for (; ok && run.entry.episode < study->episodes; run.entry.episode++)
        ok = play_episode(&run, error);
    player_free(&run.player);
    tracer_free(&run.tracer);
    arena_free(&run.arena);
    return ok;
}

static bool revive_oracle(Replicator *replicator, Error *error) {
    bool is_needed = replicator->study->records[RECORD_REGRET] &&
                     isfinite(replicator->reference->facts.true_value);
    if (!is_needed || replicator->oracle.solver ||
        reference_revive(replicator->reference, replicator->study, &replicator->oracle, error))
        return true;
    agent_free(&replicator->oracle);
    return false;
}

void replicator_run(Replicator *replicator, int64_t id, Record *record) {
    Error error;
    record_clear(record, replicator->layout, id);
    bool ok = revive_oracle(replicator, &error);
    for (int m = 0; ok && m < replicator->study->method_count; m++)
        ok = run_method(replicator, m, record, &error);
    if (!ok)
        record_fail(record, error.message);
}

void replicator_free(Replicator *replicator) {
    agent_free(&replicator->oracle);
}
