/* What the public functions share. They check their arguments, and hand on to the modules below.
 * All that solves an LP must go through lp_visit. */
#ifndef API_HANDLES_H
#define API_HANDLES_H

#include <stdatomic.h>

#include "decision/decision.h"
#include "eboc/eboc.h"

struct eboc_model {
    Study *study;
    char *description;
};

struct eboc_belief {
    Logbook logbook;
    char *report;
};

struct eboc_policy {
    const Study *study;
    Policy policy;
    Logbook without_data;
    char *answer;
    int (*stop)(void *context);
    void *context;
    atomic_bool is_stopped; /* as `stop` has asked, during this call */
};

/* As lp_visit, for work that the host may stop. */
bool visit_with_stop(eboc_policy *policy, bool (*work)(void *context, Error *error), void *context,
                     Error *error);

static inline eboc_status finish(bool ok, const Error *cause, eboc_error *error) {
    if (!ok && error)
        *error = *cause;
    return ok ? EBOC_OK : cause->status;
}

static inline bool is_given(const void *argument, const char *name, Error *error) {
    return argument || FAIL(error, EBOC_BAD_INPUT, "the argument '%s' is NULL", name);
}

static inline bool is_solved(const eboc_policy *policy, Error *error) {
    return is_given(policy, "policy", error) &&
           (policy->policy.is_solved ||
            FAIL(error, EBOC_BAD_INPUT, "the policy has not been solved"));
}

#endif
