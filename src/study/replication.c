#include "study/replication.h"

#include <math.h>

#include "agent/data_error.h"
#include "agent/growth.h"
#include "study/regret.h"
#include "study/trace.h"

/* One method in one replication. */
typedef struct {
    Agent agent;
    Tracer tracer;
    Standing standing;
} Player;

typedef struct {
    Replicator *shared;
    const Study *study;
    RandomKey key;
    Record *record;
    int episode;
    Belief *belief;
    Law *truths;
    Random *data;  /* a stream for each noise, and one for the regime */
    int situation; /* of the next step that is observed */
    Player *players;
    Arena arena;
} Replication;

static Entry entry_of(const Replication *run, int method) {
    return (Entry){run->shared->layout, run->record, method, run->episode};
}

static bool is_recorded(const Replication *run, int method, Field field) {
    return run->shared->layout->slot_of[method][field] != NULL;
}

static bool blame_method(const Replication *run, int method, Error *error) {
    error_prefix(error, "episode %d, method %s", run->episode + 1,
                 run->study->methods[method].name);
    return false;
}

static bool start(Replication *run, Error *error) {
    const Study *study = run->study;
    const Model *model = &study->model;
    run->data = ARENA_NEW(&run->arena, Random, model->noises + 1);
    run->truths = ARENA_NEW(&run->arena, Law, model->noises);
    run->players = ARENA_NEW(&run->arena, Player, study->method_count);
    if (run->arena.failed)
        return error_no_memory(error);
    for (int i = 0; i < model->noises; i++)
        run->truths[i] = study->noises[i].truth;
    for (int i = 0; i <= model->noises; i++)
        random_start(&run->data[i], run->key, STREAM_DATA, (uint64_t)i);
    for (int m = 0; m < study->method_count; m++) {
        Player *player = &run->players[m];
        SolverSetup setup = {model, study->methods[m], run->key,
                             .failure_path = run->shared->failure_path};
        standing_start(&player->standing, model);
        if (!agent_start(&player->agent, &setup, error) ||
            (is_recorded(run, m, FIELD_TRACE_LOWER) &&
             !tracer_start(&player->tracer, study, run->key, error)))
            return false;
    }
    run->belief =
        belief_create(study->noises, model->noises, study_needs_observations(study), error);
    return run->belief != NULL;
}

static bool observe(Replication *run, Realisation *seen, Error *error) {
    const Model *model = &run->study->model;
    const Calendar *calendar = &model->calendar;
    const Step *step = model_step(model, run->situation);
    int transition = calendar->transition_noise + calendar_regime(calendar, run->situation);
    realisation_draw(model, run->situation, run->truths, run->data, 1, seen);
    for (const int *noise = step->noises; noise < step->noises + model->noise_name_count; noise++)
        if (!belief_observe_row(run->belief, *noise, seen->noise + *noise, error))
            return false;
    run->situation = calendar_next(calendar, run->situation, seen->next_regime);
    if (run->situation == NO_SITUATION) {
        run->situation = model->start;
        return true;
    }
    return calendar->transition_noise < 0 ||
           belief_observe(run->belief, transition, seen->next_regime, error);
}

/* The history starts in the initial regime, and ends just before the first period. */
static bool observe_history(Replication *run, Error *error) {
    const Model *model = &run->study->model;
    int times = calendar_times(&model->calendar), history = run->study->history;
    Realisation seen;
    run->situation = calendar_situation(&model->calendar, (times - history % times) % times,
                                        calendar_regime(&model->calendar, model->start));
    for (int step = 0; step < history; step++)
        if (!observe(run, &seen, error))
            return false;
    run->situation = model->start;
    return true;
}

static bool update_posterior(Replication *run, Error *error) {
    if (!belief_update(run->belief, error))
        return false;
    for (int i = 0, column = 0; i < run->study->model.noises; i++) {
        int count = noise_posterior_count(&run->study->noises[i]);
        if (count > 0)
            copy(entry_field(entry_of(run, 0), FIELD_POSTERIOR) + column,
                 run->belief->about[i].posterior.parameters, count);
        column += count;
    }
    return true;
}

/* The trace's own work stays off the clock. */
static bool solve(Replication *run, int m, Error *error) {
    Player *player = &run->players[m];
    Agent *agent = &player->agent;
    Entry entry = entry_of(run, m);
    bool is_traced = is_recorded(run, m, FIELD_TRACE_LOWER);
    double started = clock_seconds(), *seconds = entry_field(entry, FIELD_SECONDS);
    agent->situation = player->standing.situation;
    if (!agent_learn(agent, run->belief, error) ||
        !agent_begin(agent, agent->forecast, player->standing.z, error))
        return false;
    *seconds = clock_seconds() - started;
    if (is_traced && !tracer_begin(&player->tracer, agent, entry, error))
        return false;
    for (;;) {
        if (is_traced)
            tracer_note(&player->tracer, agent, entry);
        if (agent->progress.finished)
            return !is_traced || tracer_end(&player->tracer, agent, entry, error);
        started = clock_seconds();
        if (!agent_iterate(agent, error))
            return false;
        *seconds += clock_seconds() - started;
    }
}

static bool compare_with_reference(Replication *run, int m, Error *error) {
    const Reference *reference = run->shared->reference;
    const Model *model = &run->study->model;
    Agent *agent = &run->players[m].agent;
    Entry entry = entry_of(run, m);
    double root_n = sqrt((double)study_observations(run->study, run->episode));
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

static bool record_data_error(Replication *run, int m, Error *error) {
    DataError found;
    if (!is_recorded(run, m, FIELD_DATA_ERROR_LOW))
        return true;
    if (!data_error_measure(&run->players[m].agent, run->belief, &found, error)) {
        error_prefix(error, "the data's error");
        return false;
    }
    *entry_field(entry_of(run, m), FIELD_DATA_ERROR_LOW) = found.low;
    *entry_field(entry_of(run, m), FIELD_DATA_ERROR_HIGH) = found.high;
    return true;
}

static bool play_step(Replication *run, int m, bool is_first, const Realisation *seen,
                      Error *error) {
    const Model *model = &run->study->model;
    Agent *agent = &run->players[m].agent;
    Standing *standing = &run->players[m].standing;
    const double *z = standing->z;
    Entry entry = entry_of(run, m);
    if (!agent_decide(agent, standing, seen, error))
        return false;
    if (is_first) {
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
    return agent_move(agent, standing, seen, error);
}

static void put_estimate(Entry entry, Field mean, Field low, Field high, Estimate estimate) {
    *entry_field(entry, mean) = estimate.mean;
    *entry_field(entry, low) = estimate.low;
    *entry_field(entry, high) = estimate.high;
}

/* Every method gets the same random numbers, which sharpens their differences. This follows the
 * episode's steps, so that recording it changes no bit of the trajectory. */
static bool assess(Replication *run, int m, Error *error) {
    Agent *agent = &run->players[m].agent;
    const Agent *oracle = &run->shared->oracle;
    Entry entry = entry_of(run, m);
    Random random;
    random_start(&random, run->key, STREAM_REGRET, (uint64_t)run->episode);
    if (oracle->solver &&
        !regret_estimate(agent, oracle, &random, entry_field(entry, FIELD_REGRET), error))
        return false;
    if (!is_recorded(run, m, FIELD_RESIDUAL_MEAN))
        return true;
    Evaluation evaluation;
    random_start(&random, run->key, STREAM_EVALUATION, (uint64_t)run->episode);
    if (!agent_evaluate(agent, true, &random, &evaluation, error))
        return false;
    put_estimate(entry, FIELD_SIMULATION_MEAN, FIELD_SIMULATION_LOW, FIELD_SIMULATION_HIGH,
                 evaluation.simulation);
    put_estimate(entry, FIELD_RESIDUAL_MEAN, FIELD_RESIDUAL_LOW, FIELD_RESIDUAL_HIGH,
                 evaluation.residual);
    return true;
}

static bool play_episode(Replication *run, Error *error) {
    int methods = run->study->method_count;
    Realisation seen;
    if (!update_posterior(run, error))
        return false;
    for (int m = 0; m < methods; m++)
        if (!solve(run, m, error) || !compare_with_reference(run, m, error) ||
            !record_data_error(run, m, error))
            return blame_method(run, m, error);
    for (int step = 0; step < study_episode_steps(run->study, run->episode); step++) {
        if (!observe(run, &seen, error))
            return false;
        for (int m = 0; m < methods; m++)
            if (!play_step(run, m, step == 0, &seen, error))
                return blame_method(run, m, error);
    }
    for (int m = 0; m < methods; m++)
        if (!assess(run, m, error))
            return blame_method(run, m, error);
    /* Last, since what came after training may have withdrawn it. */
    for (int m = 0; m < methods; m++)
        *entry_field(entry_of(run, m), FIELD_CONVERGED) = run->players[m].agent.progress.converged;
    return true;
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
    const Study *study = replicator->study;
    Replication run = {
        .shared = replicator, .study = study, .key = {study->seed, (uint64_t)id}, .record = record};
    Error error;
    record_clear(record, replicator->layout, id);
    bool ok =
        revive_oracle(replicator, &error) && start(&run, &error) && observe_history(&run, &error);
    for (; ok && run.episode < study->episodes; run.episode++)
        ok = play_episode(&run, &error);
    if (!ok)
        record_fail(record, error.message);
    for (int m = 0; run.players && m < study->method_count; m++) {
        agent_free(&run.players[m].agent);
        tracer_free(&run.players[m].tracer);
    }
    belief_free(run.belief);
    arena_free(&run.arena);
}

void replicator_free(Replicator *replicator) {
    agent_free(&replicator->oracle);
}
