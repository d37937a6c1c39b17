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
#include <stdint.h>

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
 * matrix, whose observations are the next regime's index. A noise with a lag has a second, such as
 * "demand.lag", for the factor on its last value; where noise is passed in, that entry is 0. */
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

/* The entries of one observed step. */
enum {
    EBOC_STEP_PERIOD,  /* 0 if the model has none */
    EBOC_STEP_REGIME,  /* −1 if it is not known, or not needed */
    EBOC_STEP_FOLLOWS, /* 1 if it comes straight after the step before, and otherwise 0 */
    EBOC_STEP_DAY,     /* since 1970-01-01, or NaN */
    EBOC_STEP_CYCLE,   /* 7 if the table's steps are days, 12 if they are months, or else 0 */
    EBOC_STEP_PLACE,   /* its weekday or month in that cycle, from 0 */
    EBOC_STEP_NOISES   /* from here on, each of eboc_model_describe's "noises"; NaN if missing */
};

/* The entries of one simulated step. */
enum {
    EBOC_PATH_PERIOD, /* as eboc_policy_set_time takes it */
    EBOC_PATH_REGIME,
    EBOC_PATH_COST,
    EBOC_PATH_DISCOUNT, /* the weight of that cost at the path's start */
    EBOC_PATH_VARIABLES /* from here on, the states, the controls, the recourse and the "noises" */
};

EBOC_API const char *eboc_version(void);

/* Reads a study file or a model file. It turns off GSL's error handler, which would abort. */
EBOC_API eboc_model *eboc_model_load(const char *path, eboc_error *error);

/* The same, as if the file held `text`, unless that is NULL. `path` then only names it in messages,
 * and gives the folder that its own paths start from. With a NULL `path`, as for the study of a
 * saved policy, the text may name no file. Each setting is "dotted.key=value", as for
 * --set. The list ends with NULL, or is NULL. */
EBOC_API eboc_model *eboc_model_read(const char *path, const char *text,
                                     const char *const *settings, eboc_error *error);
EBOC_API void eboc_model_free(eboc_model *model);
EBOC_API int eboc_model_count(const eboc_model *model, eboc_kind kind);

/* The model owns the name. NULL if the index is out of range. */
EBOC_API const char *eboc_model_name(const eboc_model *model, eboc_kind kind, int index);

/* JSON, which the model owns: the variables' bounds, the initial state, the horizon, and the
 * "noises" as expressions name them. docs/library.md lists its keys. */
EBOC_API const char *eboc_model_describe(const eboc_model *model);

/* The index of the noise that such a name stands for in a period and a regime, or −1. */
EBOC_API int eboc_model_find_noise(const eboc_model *model, const char *name, int period,
                                   int regime);

/* Starts at the priors. */
EBOC_API eboc_belief *eboc_belief_create(const eboc_model *model, eboc_error *error);
EBOC_API void eboc_belief_free(eboc_belief *belief);

/* Adds `count` observations of one learned noise. If one is impossible, none is added. For a joint
 * noise, give the index of its first component, and `count` whole rows. A noise with a memory or a
 * lag takes only steps. */
EBOC_API eboc_status eboc_belief_observe(eboc_belief *belief, int noise, const double *values,
                                         size_t count, eboc_error *error);

/* Adds the observations of a table, as `eboc solve --data` does. They go on from those of any table
 * before. `path` and `text` are as in eboc_model_read. Each option is "NAME=VALUE", where the name
 * is column, where, date, sum_by, missing, decimal, ceiling or censored; the list ends with NULL,
 * or is NULL. If anything is refused, nothing is added. `report` may be NULL, and otherwise
 * receives a line on each column that was read, which lasts until the belief reads again. */
EBOC_API eboc_status eboc_belief_read(eboc_belief *belief, const char *path, const char *text,
                                      const char *const *options, const char **report,
                                      eboc_error *error);

/* The period that `eboc solve` would decide for: that after the last step of the tables, or 0. */
EBOC_API int eboc_belief_next_period(const eboc_belief *belief);

/* The steps of the tables: returns their number, and points `rows` at them until the belief next
 * changes. Another belief in the same model can learn from them. */
EBOC_API size_t eboc_belief_steps(const eboc_belief *belief, const double **rows);
EBOC_API eboc_status eboc_belief_add_steps(eboc_belief *belief, const double *rows, size_t count,
                                           eboc_error *error);

/* Those steps' marks of censoring, one for each of their noises: 1 if the noise is only known to
 * have reached its value, 0 if it is exact, and NaN if nobody said. It returns 0 if all are NaN.
 * The second function adds steps with their marks, which may be NULL. */
EBOC_API size_t eboc_belief_censored(const eboc_belief *belief, const double **marks);
EBOC_API eboc_status eboc_belief_add_censored_steps(eboc_belief *belief, const double *rows,
                                                    const double *marks, size_t count,
                                                    eboc_error *error);

/* `method` names one of the file's methods; NULL takes the first that uses SDDP. */
EBOC_API eboc_policy *eboc_policy_create(const eboc_model *model, const char *method,
                                         eboc_error *error);
EBOC_API void eboc_policy_free(eboc_policy *policy);

/* Sets the period and the regime for the calls that follow. At first they are the model's initial
 * ones. With a horizon, `period` is the step. Pass 0 for what the model lacks. */
EBOC_API eboc_status eboc_policy_set_time(eboc_policy *policy, int period, int regime,
                                          eboc_error *error);

/* Gives each later solve, with its errors, this many seconds; INFINITY is no limit. `stop` may be
 * NULL. Otherwise it is called up to 100 times a second, in the calling thread, and must not
 * use the policy. Once it returns other than 0, a solve answers with what it knows, as `eboc solve`
 * does after Ctrl-C, and a simulation fails. */
EBOC_API eboc_status eboc_policy_set_limit(eboc_policy *policy, double seconds,
                                           int (*stop)(void *context), void *context,
                                           eboc_error *error);

/* Solves one episode, starting from the cuts of the solve before. With a NULL belief, each noise
 * follows its truth, or else its prior. `state` has an entry for each state, or is NULL for the
 * file's initial one. A noise's last value is then that of the belief's last step, as it is if its
 * entry is NaN. `solution` may be NULL. */
EBOC_API eboc_status eboc_policy_solve(eboc_policy *policy, eboc_belief *belief,
                                       const double *state, eboc_solution *solution,
                                       eboc_error *error);

/* All that `eboc solve` does: it solves as above, measures the errors, and tests the tables against
 * the model. `noise` is NULL, or as in eboc_policy_recourse. `json` may be NULL, and otherwise
 * receives the answer of `eboc solve --json`, which lasts until the policy decides again. */
EBOC_API eboc_status eboc_policy_decide(eboc_policy *policy, eboc_belief *belief,
                                        const double *state, const double *noise, const char **json,
                                        eboc_error *error);

/* The cuts that the next solve starts from: returns their number of rows, and points `rows` at them
 * until they change. A row has two entries more than there are states, as in a saved policy. Those
 * that are set may come from other data, or from another model with the same states. */
EBOC_API size_t eboc_policy_cuts(const eboc_policy *policy, const double **rows);
EBOC_API eboc_status eboc_policy_set_cuts(eboc_policy *policy, const double *rows, size_t count,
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

/* `slopes` receives the value's slope in each state. */
EBOC_API eboc_status eboc_policy_marginal_value(eboc_policy *policy, const double *state,
                                                double *slopes, eboc_error *error);

/* What follows that control once the noise is seen. `noise` has an entry for each noise; those of
 * other periods and regimes are not read. */
EBOC_API eboc_status eboc_policy_recourse(eboc_policy *policy, const double *state,
                                          const double *noise, double *recourse, eboc_error *error);

/* Follows the policy from a state, on noise drawn from the laws that it was solved for. `rows`
 * receives `paths` × `steps` rows. A path that passes the horizon, or comes to where the model is
 * not defined, is NaN from there on. */
EBOC_API eboc_status eboc_policy_simulate(eboc_policy *policy, const double *state, int paths,
                                          int steps, uint64_t seed, double *rows,
                                          eboc_error *error);

/* The quantiles of one of those laws, at `count` probabilities strictly between 0 and 1. */
EBOC_API eboc_status eboc_policy_quantiles(const eboc_policy *policy, int noise,
                                           const double *probabilities, size_t count,
                                           double *quantiles, eboc_error *error);

#ifdef __cplusplus
}
#endif

#endif
