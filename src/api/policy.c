/* The public functions that make a policy, and set it up for a solve. */
#include <limits.h>
#include <stdlib.h>

#include "api/handles.h"
#include "lp/visit.h"

eboc_policy *eboc_policy_create(const eboc_model *model, const char *method, eboc_error *error) {
    Error cause;
    eboc_policy *policy = calloc(1, sizeof *policy);
    if ((policy || error_no_memory(&cause)) && is_given(model, "model", &cause)) {
        const Study *study = policy->study = model->study;
        const Method *chosen = study_find_method(study, method, &cause);
        policy->policy = policy_of(&study->model, chosen, study->seed);
        if (chosen && logbook_start_without_data(&policy->without_data, study, &cause))
            return policy;
    }
    free(policy);
    finish(false, &cause, error);
    return NULL;
}

void eboc_policy_free(eboc_policy *policy) {
    if (!policy)
        return;
    policy_free(&policy->policy);
    logbook_free(&policy->without_data);
    free(policy->answer);
    free(policy);
}

eboc_status eboc_policy_set_time(eboc_policy *policy, int period, int regime, eboc_error *error) {
    Error cause;
    if (!is_given(policy, "policy", &cause))
        return finish(false, &cause, error);
    const Calendar *calendar = &policy->study->model.calendar;
    bool ok = (period >= 0 && period < calendar_times(calendar) && regime >= 0 &&
               regime < calendar->regimes) ||
              FAIL(&cause, EBOC_BAD_INPUT,
                   "the period %d must be from 0 to %d, and the regime %d from 0 to %d", period,
                   calendar_times(calendar) - 1, regime, calendar->regimes - 1);
    if (ok)
        policy->policy.situation = calendar_start(calendar, period, regime);
    return finish(ok, &cause, error);
}

static void ask_host(void *context) {
    eboc_policy *policy = context;
    if (!policy->is_stopped && policy->stop(policy->context))
        policy->is_stopped = true;
}

static bool was_stopped(void *context) {
    const eboc_policy *policy = context;
    return policy->is_stopped;
}

bool visit_with_stop(eboc_policy *policy, bool (*work)(void *context, Error *error), void *context,
                     Error *error) {
    if (!policy->stop)
        return lp_visit(work, context, error);
    ask_host(policy);
    bool ok = lp_visit_attended(work, context, ask_host, policy, error);
    policy->is_stopped = false;
    return ok;
}

eboc_status eboc_policy_set_limit(eboc_policy *policy, double seconds, int (*stop)(void *context),
                                  void *context, eboc_error *error) {
    Error cause;
    bool ok =
        is_given(policy, "policy", &cause) &&
        (seconds >= 0 || FAIL(&cause, EBOC_BAD_INPUT,
                              "the time limit must be at least 0 seconds, but is %g", seconds));
    if (ok) {
        policy->stop = stop;
        policy->context = context;
        policy->policy.max_time = seconds;
        policy->policy.poll = stop ? was_stopped : NULL;
        policy->policy.context = policy;
    }
    return finish(ok, &cause, error);
}

static size_t cut_width(const Policy *policy) {
    return CUT_SLOPES + (size_t)policy->given->states;
}

size_t eboc_policy_cuts(const eboc_policy *policy, const double **rows) {
    if (rows)
        *rows = policy ? policy->policy.cuts.items : NULL;
    return policy ? policy->policy.cuts.count / cut_width(&policy->policy) : 0;
}

static bool set_cuts(Policy *policy, const double *rows, size_t count, Error *error) {
    size_t width = cut_width(policy);
    if (count > 0 && policy->method->solver == SOLVER_EXACT)
        return FAIL(error, EBOC_BAD_INPUT, "solver: exact has no cuts to start from");
    if (count > INT_MAX / width)
        return FAIL(error, EBOC_BAD_INPUT, "%zu cuts are too many", count);
    for (size_t row = 0; row < count; row++)
        if (!all_finite(rows + row * width, (int)width))
            return FAIL(error, EBOC_BAD_INPUT, "cut %zu holds a number that is not finite",
                        row + 1);
    Doubles cuts = {0};
    if (count > 0 && !doubles_append(&cuts, rows, count * width, error))
        return false;
    free(policy->cuts.items);
    policy->cuts = cuts;
    return true;
}

eboc_status eboc_policy_set_cuts(eboc_policy *policy, const double *rows, size_t count,
                                 eboc_error *error) {
    Error cause;
    bool ok = is_given(policy, "policy", &cause) &&
              (count == 0 || is_given(rows, "rows", &cause)) &&
              set_cuts(&policy->policy, rows, count, &cause);
    return finish(ok, &cause, error);
}
