#include "study/reference.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "agent/data_error.h"
#include "agent/effort.h"
#include "agent/gradient.h"
#include "belief/limit.h"
#include "study/information.h"

/* Beyond three coupled states REFERENCE_TOLERANCE is out of reach, and under a lag it can take
 * minutes. The solver may then err by this share of the last episode's statistical error: a quarter
 * of what would be tolerable. */
static const double REFERENCE_SHARE = 0.05;
enum { MOST_STATES_SOLVED_FINELY = 3 };

/* An error beyond this share of the last episode's statistical error visibly bends the rate. */
static const double TOLERABLE_SHARE = 0.2;

/* With no σ to compare it with, an error beyond this share of V* draws the same warning. */
static const double TOLERABLE_RELATIVE_ERROR = 1e-3;

typedef struct {
    const Study *study;
    SolverSetup setup;
    Agent optimum;
    Law limits[MAX_NOISES];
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

/* A noise that is observed in a share of the steps has that share of the information. */
static bool add_variance(Workspace *work, int index, double share, double *variance, Error *error) {
    Nudge *nudges;
    int count;
    Arena arena = {0};
    Gradient gradient = {0};
    bool ok = limit_nudges(&work->study->noises[index], NUDGE, &arena, &nudges, &count, error) &&
              (count == 0 || gradient_start(&gradient, &work->optimum, work->limits, index, error));
    for (int d = 0; ok && d < count; d++) {
        double difference = 0;
        ok = gradient_difference(&gradient, &nudges[d].up, &nudges[d].down, &difference, error);
        *variance += pow(difference / (2 * NUDGE), 2) / share;
    }
    gradient_free(&gradient);
    arena_free(&arena);
    return ok;
}

/* V* is of use without σ, so only a lack of memory is a failure. */
static bool find_sigma(Workspace *work, ReferenceFacts *facts, Error *error) {
    double variance = 0, shares[MAX_NOISES];
    if (study_forgets(work->study)) {
        facts->sigma = NAN;
        snprintf(facts->sigma_method, sizeof facts->sigma_method,
                 "none: with a memory, the error need not fall with the root of the data");
        return true;
    }
    bool ok = model_observed_shares(&work->study->model, shares, error);
    for (int i = 0; ok && i < work->study->model.noises; i++)
        ok = shares[i] == 0 || information_needs_simulation(&work->study->noises[i]) ||
             add_variance(work, i, shares[i], &variance, error);
    ok =
        ok && information_add_variance(work->study, &work->optimum, work->limits, &variance, error);
    ok = ok && (isfinite(variance) ||
                FAIL(error, EBOC_NUMERICAL_FAILURE, "the limiting variance is not finite"));
    facts->sigma = ok ? sqrt(variance) : NAN;
    if (ok)
        snprintf(
            facts->sigma_method, sizeof facts->sigma_method, "delta method, with the gradient %s",
            agent_has_cuts(&work->optimum) ? "from the envelope theorem" : "of the closed form");
    else
        snprintf(facts->sigma_method, sizeof facts->sigma_method, "failed: %s", error->message);
    return ok || error->status != EBOC_NO_MEMORY;
}

static bool find_errors(Workspace *work, Random *random, ReferenceFacts *facts, Error *error) {
    Agent *optimum = &work->optimum;
    Evaluation evaluation;
    LawEvaluation under_laws;
    if (!agent_evaluate(optimum, false, random, &evaluation, error) ||
        !agent_evaluate_under_laws(optimum, &evaluation, random, &under_laws, error))
        return false;
    facts->value_error = evaluation.residual.high - facts->value;
    facts->scenario_error = under_laws.scenario_error.mean;
    if (agent_has_cuts(optimum))
        snprintf(facts->value_method, sizeof facts->value_method,
                 "SDDP on %d scenarios, which %s its tolerance of %.2g%s",
                 optimum->progress.scenarios, optimum->progress.converged ? "met" : "did not meet",
                 optimum->absolute_tolerance > 0 ? optimum->absolute_tolerance / fabs(facts->value)
                                                 : work->setup.method.tolerance,
                 evaluation.is_certified ? ", with a certificate" : "");
    else
        snprintf(facts->value_method, sizeof facts->value_method, "closed form");
    return true;
}

static double last_statistical_error(const ReferenceFacts *facts, const Study *study) {
    return facts->sigma / sqrt((double)study_observations(study, study->episodes - 1));
}

static bool has_many_coupled_states(const Model *model, bool *has_many, Error *error) {
    Arena arena = {0};
    Graphs graphs;
    bool ok = graphs_of_model(model, true, &arena, &graphs, error);
    *has_many = false;
    for (int p = 0; ok && p < graphs.count; p++)
        *has_many |= graphs.items[p].most_states > MOST_STATES_SOLVED_FINELY;
    arena_free(&arena);
    return ok;
}

/* With many coupled states or a lag, a first solve to a rough tolerance gives a σ that tells how
 * fine the second must be. */
static bool start_optimum(Workspace *work, ReferenceFacts *facts, Error *error) {
    const Model *model = &work->study->model;
    Agent *optimum = &work->optimum;
    bool is_needed = model->last_states != NULL;
    if (!is_needed && work->setup.method.solver == SOLVER_SDDP &&
        !has_many_coupled_states(model, &is_needed, error))
        return false;
    if (!is_needed)
        return agent_start(optimum, &work->setup, error);
    SolverSetup rough = work->setup;
    rough.method.tolerance = ROUGH_TOLERANCE;
    rough.method.scenarios = METHOD_DEFAULTS.scenarios;
    rough.method.skips_sharpening = rough.method.skips_tests = true;
    Doubles cuts = {0};
    bool ok = agent_start(optimum, &rough, error) &&
              agent_solve_known(optimum, work->limits, model->initial, error) &&
              find_sigma(work, facts, error) && agent_save(optimum, &cuts, error);
    double finest = ok ? REFERENCE_TOLERANCE * fabs(agent_value(optimum, model->initial)) : 0;
    double coarsest = REFERENCE_SHARE * last_statistical_error(facts, work->study);
    agent_free(optimum);
    ok = ok && agent_start_from(optimum, &work->setup,
                                cut_table_of(cuts.items, cuts.count, model->states), error);
    if (ok && coarsest > finest && isfinite(coarsest))
        agent_set_tolerance(optimum, coarsest);
    free(cuts.items);
    return ok;
}

/* σ comes before the long run, since the occupancy behind it must start at the initial state alone.
 */
static bool solve_limit(Workspace *work, Reference *reference, Error *error) {
    const Model *model = &work->study->model;
    Agent *optimum = &work->optimum;
    Random random;
    double z[MAX_VARIABLES];
    for (int i = 0; i < model->noises; i++)
        if (!limit_law(&work->study->noises[i], &work->arena, &work->limits[i], error))
            return false;
    copy(z, model->initial, model->states);
    random_start(&random, work->setup.key, STREAM_STATIONARY, 0);
    if (!start_optimum(work, &reference->facts, error) ||
        !agent_solve_known(optimum, work->limits, model->initial, error))
        return false;
    if (!find_sigma(work, &reference->facts, error) ||
        !accurate_stationary_states(optimum, &random, reference->situations, work->data.items,
                                    error) ||
        !agent_act(optimum, z, error))
        return false;
    copy(reference->control, z + model->states, model->controls);
    agent_values(optimum, reference->situations, work->data.items, STATIONARY_STATES,
                 reference->values);
    reference->facts.value = agent_value(optimum, model->initial);
    return find_errors(work, &random, &reference->facts, error);
}

/* Changes the optimum, so it comes last. */
static bool solve_truth(Workspace *work, Reference *reference, Error *error) {
    const Study *study = work->study;
    Law laws[MAX_NOISES];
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
 * If it fails here, that is NaN, and its replications will say why. */
static bool find_truth_error(const Workspace *work, int m, ReferenceFacts *facts, Error *error) {
    const Model *model = &work->study->model;
    SolverSetup setup = {.model = model, .method = work->study->methods[m], .key = work->setup.key};
    Agent agent;
    bool ok = agent_start(&agent, &setup, error);
    double deviation = last_statistical_error(facts, work->study);
    if (ok && deviation > NEGLIGIBLE_DEVIATION * fabs(facts->value) && isfinite(deviation))
        effort_follow(&agent, deviation);
    ok = ok && agent_solve_known(&agent, work->limits, model->initial, error);
    facts->truth_errors[m] = ok ? agent_value(&agent, model->initial) - facts->value : NAN;
    agent_free(&agent);
    return ok || error->status != EBOC_NO_MEMORY;
}

static bool solve(Workspace *work, Reference *reference, Error *error) {
    if (!solve_limit(work, reference, error))
        return false;
    for (int m = 0; m < work->study->method_count; m++)
        if (!find_truth_error(work, m, &reference->facts, error))
            return false;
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
    fill(reference->control, NAN, MAX_DECISIONS);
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
    Law laws[MAX_NOISES];
    true_laws(study, laws);
    int states = study->model.states;
    CutTable cuts = cut_table_of(reference->data + row_at(STATIONARY_STATES, states),
                                 reference->cut_length, states);
    setup.method.iterations = 0;
    return agent_start_from(agent, &setup, cuts, error) &&
           agent_solve_known(agent, laws, study->model.initial, error);
}

double reference_tolerable_error(const ReferenceFacts *facts, const Study *study) {
    return facts->sigma > 0 ? TOLERABLE_SHARE * last_statistical_error(facts, study)
                            : TOLERABLE_RELATIVE_ERROR * fabs(facts->value);
}
