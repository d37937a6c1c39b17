#include "decision/decision.h"

#include "check/censoring.h"
#include "check/data_check.h"

/* The tests of the data come last, and would otherwise be lost to every time limit. This is enough
 * for some 100,000 rows. */
static const double LEAST_SECONDS_FOR_TESTS = 0.5;

static bool check_data(const Logbook *logbook, Policy *policy, Error *error) {
    Warnings *warnings = &policy->warnings;
    Watch watch = {.deadline = larger(policy->end_time, clock_seconds() + LEAST_SECONDS_FOR_TESTS),
                   .poll = policy->was_interrupted ? NULL : policy->poll,
                   .context = policy->context};
    warnings_append(warnings, &logbook->warnings);
    Data data = logbook_data(logbook);
    check_sales_are_marked(&data, warnings);
    return data.steps == 0 || data_check(&data, logbook->belief, &watch, warnings, error);
}

bool decision_make(Decision *decision, const double *state, const double *noise, Error *error) {
    static const double NO_NOISE[MAX_NOISES];
    Policy *policy = decision->policy;
    const Model *model = policy->given;
    Belief *belief = decision->logbook->belief;
    double started = clock_seconds();
    decision->has_recourse = model->recourse > 0 && (noise || model->noise_name_count == 0);
    if (!policy_solve(policy, belief, state, noise, error))
        return false;
    if (decision->has_recourse &&
        !agent_react(&policy->agent, policy->situation, policy->z, noise ? noise : NO_NOISE, error))
        return false;
    if (!policy_measure_data_error(policy, belief, error) ||
        !check_data(decision->logbook, policy, error))
        return false;
    decision->seconds = clock_seconds() - started;
    return true;
}

double decision_observations(const Decision *decision) {
    const Model *model = decision->policy->given;
    const Belief *belief = decision->logbook->belief;
    int name_of[MAX_NOISES];
    double totals[MAX_DIMENSION + 1] = {0}, fewest = INFINITY;
    bool is_learned[MAX_DIMENSION + 1] = {0};
    for (int i = 0; i < model->noises; i++)
        name_of[i] = model->noise_name_count; /* the transitions */
    for (int s = 0; s < calendar_steps(&model->calendar); s++)
        for (int n = 0; n < model->noise_name_count; n++)
            name_of[model->steps[s].noises[n]] = n;
    for (int i = 0; i < model->noises; i++) {
        totals[name_of[i]] += belief->about[i].seen;
        is_learned[name_of[i]] |= belief->noises[i].prior != NULL;
    }
    for (int n = 0; n <= model->noise_name_count; n++)
        fewest = is_learned[n] ? smaller(totals[n], fewest) : fewest;
    return isinf(fewest) ? 0 : fewest;
}

const char *decision_label(const Noise *noise, int entry, Arena *arena) {
    const char *label = belief_label(noise, entry, arena);
    return label ? label : "";
}
