/* One episode on its own: given what is known, what to do now, and how sure that is. */
#ifndef AGENT_POLICY_H
#define AGENT_POLICY_H

#include "agent/data_error.h"
#include "base/warning.h"

typedef enum { ACTIVITY_TRAINING, ACTIVITY_EVALUATING, ACTIVITY_WEIGHING_DATA } Activity;

/* Starts from policy_of, and stays where it is. */
typedef struct {
    const Model *given;
    const Method *method;
    uint64_t seed;

    int situation; /* to solve for, from calendar_start */

    /* Optional. */
    const char *failure_path;    /* as in SolverSetup */
    double max_time;             /* in seconds, for a solve with its data's error */
    bool (*poll)(void *context); /* called often: true asks for an answer now */
    void *context;

    Doubles cuts; /* a table: what the next solve starts from, and what the last one left */
    Activity activity;
    bool is_solved;
    double z[MAX_VARIABLES]; /* the state that was solved for, and the control there */
    double lower, slopes[MAX_DIMENSION];
    Evaluation evaluation;
    LawEvaluation under_laws;
    DataError data_error;
    Warnings warnings;

    Model model; /* the given one, but starting at that state */
    Agent agent;
    Watch watch;
    double end_time;
    bool was_interrupted;
} Policy;

static inline Policy policy_of(const Model *model, const Method *method, uint64_t seed) {
    return (Policy){.given = model,
                    .method = method,
                    .seed = seed,
                    .situation = model->start,
                    .max_time = INFINITY};
}

/* Decides, and measures the solver's and the scenarios' errors. What there is no time for is NaN.
 * With a noise, which is optional, it trains for the recourse after that too. */
bool policy_solve(Policy *policy, Belief *belief, const double *state, const double *noise,
                  Error *error);

/* Then, for an updated belief. A failure that is not for lack of memory only draws a warning. */
bool policy_measure_data_error(Policy *policy, const Belief *belief, Error *error);

/* The law that the last solve expects of one of the model's noises. Under a lag, it is that given
 * the last value that was solved for. */
bool policy_law(const Policy *policy, int noise, Arena *arena, Law *law, Error *error);

void policy_free(Policy *policy);

/* Copies a state that a user gave into z, and checks that it lies in the domain. */
bool policy_take_state(const Model *model, const double *state, double *z, Error *error);

#endif
