/* libeboc: learn a noise from observations, and control a system under what has been learned.
 *
 * Load a model, feed a belief, solve a policy, and ask it for controls. docs/library.md has an
 * example. A call that fails returns NULL or a status other than EBOC_OK, and fills in `error`
 * unless that is NULL. A model must outlive its beliefs and policies. Every `free` accepts NULL.
 *
 * Any thread may use or free a belief or a policy, but only one thread at a time. */
#ifndef EBOC_EBOC_H
#define EBOC_EBOC_H

#include <stddef.h>

#include "eboc/error.h"

#ifdef __cplusplus
extern "C" {
#endif

#define EBOC_API __attribute__((visibility("default")))

typedef struct eboc_model eboc_model;
typedef struct eboc_belief eboc_belief;
typedef struct eboc_policy eboc_policy;

/* Each kind is indexed from 0, in the order of the file. A noise that differs by period or regime
 * has an index for each, and a name such as "demand[mon]". So has each row of a learned transition
 * matrix, whose observations are the next regime's index. */
typedef enum eboc_kind {
    EBOC_STATE,
    EBOC_CONTROL,
    EBOC_NOISE,
    EBOC_RECOURSE,
    EBOC_PERIOD,
    EBOC_REGIME
} eboc_kind;

/* Bounds on the value of the scenario problem, at the state that was solved for. */
typedef struct eboc_solution {
    double lower_bound;
    double upper_mean, upper_low, upper_high; /* the policy's cost, with its 95% interval */
    int is_bound; /* 0 if the method's lower_bound is only an estimate */
    int iterations, converged;
} eboc_solution;

/* The policy's cost under the predictive law itself, with its 95% interval. */
typedef struct eboc_cost {
    double mean, low, high;
    int scenarios; /* that it was solved on */
    int certified; /* 1 if eboc_solution's upper_high is proved to lie above their optimum */
} eboc_cost;

/* Where the true optimal value lies, given the data: its deviation, and its 95% interval. */
typedef struct eboc_data_error {
    double sd, low, high;
} eboc_data_error;

EBOC_API const char *eboc_version(void);

/* Reads a study file or a model file. It turns off GSL's error handler, which would abort. */
EBOC_API eboc_model *eboc_model_load(const char *path, eboc_error *error);
EBOC_API void eboc_model_free(eboc_model *model);
EBOC_API int eboc_model_count(const eboc_model *model, eboc_kind kind);

/* The model owns the name. NULL if the index is out of range. */
EBOC_API const char *eboc_model_name(const eboc_model *model, eboc_kind kind, int index);

/* Starts at the priors. */
EBOC_API eboc_belief *eboc_belief_create(const eboc_model *model, eboc_error *error);
EBOC_API void eboc_belief_free(eboc_belief *belief);

/* Adds `count` observations of one learned noise. If one is impossible, none is added. For a joint
 * noise, give the index of its first component, and `count` whole rows. */
EBOC_API eboc_status eboc_belief_observe(eboc_belief *belief, int noise, const double *values,
                                         size_t count, eboc_error *error);

/* `method` names one of the file's methods; NULL takes the first that uses SDDP. */
EBOC_API eboc_policy *eboc_policy_create(const eboc_model *model, const char *method,
                                         eboc_error *error);
EBOC_API void eboc_policy_free(eboc_policy *policy);

/* Sets the period and the regime for the calls that follow. At first they are the model's initial
 * ones. With a horizon, `period` is the step. Pass 0 for what the model lacks. */
EBOC_API eboc_status eboc_policy_set_time(eboc_policy *policy, int period, int regime,
                                          eboc_error *error);

/* Solves one episode, starting from the cuts of the solve before. With a NULL belief, each noise
 * follows its truth, or else its prior. `state` has an entry for each state, or is NULL for the
 * file's initial one. `solution` may be NULL. */
EBOC_API eboc_status eboc_policy_solve(eboc_policy *policy, eboc_belief *belief,
                                       const double *state, eboc_solution *solution,
                                       eboc_error *error);

/* Of the last solve. */
EBOC_API eboc_status eboc_policy_cost(const eboc_policy *policy, eboc_cost *cost,
                                      eboc_error *error);

/* At the state of the last solve, for a belief as in eboc_policy_solve. It takes three more solves,
 * which start from the policy's cuts and leave them as they are. The numbers are NaN if nothing is
 * learned, or if one of those solves fails; a warning then says why. */
EBOC_API eboc_status eboc_policy_data_error(eboc_policy *policy, eboc_belief *belief,
                                            eboc_data_error *data_error, eboc_error *error);

/* The warnings since the last solve began, from index 0; NULL past the last. The policy owns the
 * text. `kind` may be NULL, and otherwise receives a word such as "solver" or "scenarios". */
EBOC_API const char *eboc_policy_warning(const eboc_policy *policy, int index, const char **kind);

/* These ask a solved policy about any state. They are most accurate at the state that was solved
 * for, and at those that follow it. A NULL `state` is the file's initial state, as in
 * eboc_policy_solve, even after a solve at another. `control` receives an entry for each control.
 */
EBOC_API eboc_status eboc_policy_control(eboc_policy *policy, const double *state, double *control,
                                         eboc_error *error);
EBOC_API eboc_status eboc_policy_value(eboc_policy *policy, const double *state, double *value,
                                       eboc_error *error);

/* What follows that control once the noise is seen. `noise` has an entry for each noise; those of
 * other periods and regimes are not read. */
EBOC_API eboc_status eboc_policy_recourse(eboc_policy *policy, const double *state,
                                          const double *noise, double *recourse, eboc_error *error);

#ifdef __cplusplus
}
#endif

#endif
