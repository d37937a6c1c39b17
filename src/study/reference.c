#include "study/reference.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/tuning.h"
#include "belief/limit.h"
#include "study/sensitivity.h"

typedef struct {
    const Study *study;
    SolverSetup setup;
    Agent optimum;
    Law limits[MAX_DIMENSION];
    Doubles data;
    Arena arena;
} Workspace;

static RandomKey study_key(const Study *study) {
    return (RandomKey){study->seed, WHOLE_STUDY};
}

static void true_laws(const Study *study, Law *laws) {
    for (int i = 0; i < study->model.noises; i++)
        laws[i] = study->noises[i].truth;
}

static bool solve_limit(Workspace *work, Reference *reference, Error *error) {
    const Model *model = &work->study->model;
    Agent *optimum = &work->optimum;
    Random random;
    Evaluation evaluation;
    double z[2 * MAX_DIMENSION];
    for (int i = 0; i < model->noises; i++)
        if (!limit_law(&work->study->noises[i], &work->arena, &work->limits[i], error))
            return false;
    copy(z, model->initial, model->states);
    random_start(&random, work->setup.key, STREAM_STATIONARY, 0);
    if (!agent_start(optimum, &work->setup, error) ||
        !agent_solve_known(optimum, work->limits, model->initial, error) ||
        !accurate_stationary_states(optimum, &random, work->data.items, error) ||
        !agent_evaluate(optimum, false, &random, &evaluation, error) ||
        !agent_act(optimum, z, error))
        return false;
    copy(reference->control, z + model->states, model->controls);
    agent_values(optimum, work->data.items, STATIONARY_STATES, reference->values);
    reference->facts.value = agent_value(optimum, model->initial);
    reference->facts.value_error = larger(0, evaluation.residual.high - reference->facts.value);
    return true;
}

/* Changes the optimum, so it comes last. */
static bool solve_truth(Workspace *work, Reference *reference, Error *error) {
    const Study *study = work->study;
    Law laws[MAX_DIMENSION];
    bool is_outside = false;
    true_laws(study, laws);
    for (int i = 0; i < study->model.noises; i++)
        is_outside |= study->noises[i].prior && !study->noises[i].truth_parameters;
    if (is_outside && !agent_solve_known(&work->optimum, laws, study->model.initial, error))
        return false;
    reference->facts.true_value = agent_value(&work->optimum, study->model.initial);
    return !study->records[RECORD_REGRET] || agent_save(&work->optimum, &work->data, error);
}

/* With nothing left to learn, what a method still gets wrong is its solver's and scenarios' doing.
 */
static double error_under_limit(const Workspace *work, const Method *method, double value) {
    const Model *model = &work->study->model;
    SolverSetup setup = {.model = model, .method = *method, .key = work->setup.key};
    Agent agent;
    Error ignored;
    bool ok = agent_start(&agent, &setup, &ignored) &&
              agent_solve_known(&agent, work->limits, model->initial, &ignored);
    double difference = ok ? agent_value(&agent, model->initial) - value : NAN;
    agent_free(&agent);
    return difference;
}

static bool solve(Workspace *work, Reference *reference, Error *error) {
    ReferenceFacts *facts = &reference->facts;
    const Method *method = &work->setup.method;
    Sensitivity sensitivity;
    if (!solve_limit(work, reference, error) ||
        !sensitivity_measure(work->study, &work->setup, &work->optimum, work->limits, &sensitivity,
                             error))
        return false;
    facts->sigma = sensitivity.sigma;
    facts->scenario_error = sensitivity.scenario_error;
    bool is_exact = !agent_has_cuts(&work->optimum);
    if (is_exact)
        snprintf(facts->value_method, sizeof facts->value_method, "closed form");
    else
        snprintf(facts->value_method, sizeof facts->value_method,
                 "SDDP on up to %d scenarios, which %s its tolerance of %g", method->scenarios,
                 work->optimum.progress.converged ? "met" : "did not meet", method->tolerance);
    snprintf(facts->sigma_method, sizeof facts->sigma_method, "delta method, with the gradient %s",
             is_exact ? "of the closed form" : "from the envelope theorem on simulated paths");
    for (int m = 0; m < work->study->method_count; m++)
        facts->truth_errors[m] = error_under_limit(work, &work->study->methods[m], facts->value);
    return solve_truth(work, reference, error);
}

static void mark_unsolved(Reference *reference, const char *reason) {
    ReferenceFacts *facts = &reference->facts;
    *facts = (ReferenceFacts){.value = NAN,
                              .sigma = NAN,
                              .value_error = NAN,
                              .scenario_error = NAN,
                              .true_value = NAN,
                              .sigma_method = "not computed"};
    fill(facts->truth_errors, NAN, MAX_METHODS);
    fill(reference->control, NAN, MAX_DIMENSION);
    fill(reference->values, NAN, STATIONARY_STATES);
    snprintf(facts->value_method, sizeof facts->value_method, "failed: %s", reason);
}

Reference *reference_solve(const Study *study, const char *failure_path, Error *error) {
    Workspace work = {.study = study, .setup = accurate_setup(study, study_key(study))};
    Reference head = {0}, *reference = NULL;
    work.setup.failure_path = failure_path;
    bool ok = true;
    for (int j = 0; ok && j < STATIONARY_STATES; j++)
        ok = doubles_append(&work.data, study->model.initial, (size_t)study->model.states, error);
    size_t state_length = work.data.count;
    if (ok && !solve(&work, &head, error)) {
        ok = error->status != EBOC_BAD_INPUT && error->status != EBOC_NO_MEMORY;
        mark_unsolved(&head, error->message);
    }
    if (ok) {
        head.bytes = sizeof head + work.data.count * sizeof(double);
        head.cut_length = work.data.count - state_length;
        reference = malloc(head.bytes);
    }
    if (reference) {
        *reference = head;
        memcpy(reference->data, work.data.items, work.data.count * sizeof(double));
    } else if (ok) {
        error_no_memory(error);
    }
    agent_free(&work.optimum);
    free(work.data.items);
    arena_free(&work.arena);
    return reference;
}

bool reference_revive(const Reference *reference, const Study *study, Agent *agent, Error *error) {
    SolverSetup setup = accurate_setup(study, study_key(study));
    Law laws[MAX_DIMENSION];
    true_laws(study, laws);
    int states = study->model.states;
    CutTable cuts = cut_table_of(reference->data + row_at(STATIONARY_STATES, states),
                                 reference->cut_length, states);
    return agent_revive(agent, &setup, cuts, laws, error);
}

double reference_tolerable_error(const ReferenceFacts *facts, const Study *study) {
    double observations = (double)study_observations(study, study->episodes - 1);
    return facts->sigma > 0 ? TOLERABLE_SHARE * facts->sigma / sqrt(observations) : INFINITY;
}
