/* What a replication records in each episode. A new field takes one entry here. Files list their
 * own fields, so the order is free.
 *
 * A path lies within /methods/NAME, unless it starts with a slash. If it ends with one, the
 * method's name follows. */
#ifndef STUDY_FIELDS_H
#define STUDY_FIELDS_H

/* X(name, path, axis, the recording that asks for it, description) */
#define FIELD_LIST(X)                                                                              \
    X(POSTERIOR, "/posterior", AXIS_PARAMETER, ALWAYS, "the posterior's parameters")               \
    X(OWN_POSTERIOR, "posterior", AXIS_PARAMETER, WITH_CEILINGS,                                   \
      "the parameters of this method's posterior")                                                 \
    X(VALUE, "value", AXIS_NONE, ALWAYS, "V_N at the initial state")                               \
    X(GAP, "gap", AXIS_NONE, ALWAYS, "the mean of |V_N - V*| over the stationary states")          \
    X(SCALED_ERROR, "scaled_error", AXIS_NONE, ALWAYS, "sqrt(n) (V_N - V*) at the initial state")  \
    X(POLICY_ERROR, "policy_error", AXIS_CONTROL, ALWAYS,                                          \
      "sqrt(n) (control - optimal control) at the initial state")                                  \
    X(STATE, "state", AXIS_STATE, ALWAYS, "the state at the episode's first step")                 \
    X(CONTROL, "control", AXIS_CONTROL, ALWAYS, "the control at the episode's first step")         \
    X(RECOURSE, "recourse", AXIS_RECOURSE, ALWAYS, "the recourse at the episode's first step")     \
    X(COST, "cost", AXIS_NONE, ALWAYS, "the cost paid in the episode, undiscounted")               \
    X(ITERATIONS, "iterations", AXIS_NONE, ALWAYS, "the solver's iterations")                      \
    X(CONVERGED, "converged", AXIS_NONE, ALWAYS, "1 if the solver met its tolerance, else 0")      \
    X(CUTS, "cuts", AXIS_NONE, ALWAYS, "the cuts held at the end of the episode")                  \
    X(CUTS_REUSED, "cuts_reused", AXIS_NONE, ALWAYS, "the cuts taken from the episode before")     \
    X(SECONDS, "/run/seconds/", AXIS_NONE, ALWAYS, "the time spent solving")                       \
    X(TRACE_LOWER, "trace/lower", AXIS_ITERATION, RECORD_TRACE,                                    \
      "the lower bound at the initial state, after each iteration")                                \
    X(TRACE_GAP, "trace/gap", AXIS_ITERATION, RECORD_TRACE,                                        \
      "V_N minus the bound, averaged over the stationary states")                                  \
    X(TRACE_SCENARIO_GAP, "trace/scenario_gap", AXIS_ITERATION, RECORD_TRACE,                      \
      "the scenario set's optimum minus the bound, averaged likewise")                             \
    X(TRACE_START_LOWER, "trace/start_lower", AXIS_NONE, RECORD_TRACE,                             \
      "lower, before the first iteration")                                                         \
    X(TRACE_START_GAP, "trace/start_gap", AXIS_NONE, RECORD_TRACE,                                 \
      "gap, before the first iteration")                                                           \
    X(TRACE_START_SCENARIO_GAP, "trace/start_scenario_gap", AXIS_NONE, RECORD_TRACE,               \
      "scenario_gap, before the first iteration")                                                  \
    X(TRACE_OPTIMUM, "trace/optimum", AXIS_NONE, RECORD_TRACE,                                     \
      "V_N at the initial state, solved accurately")                                               \
    X(TRACE_SCENARIO_OPTIMUM, "trace/scenario_optimum", AXIS_NONE, RECORD_TRACE,                   \
      "the scenario set's optimum at the initial state")                                           \
    X(TRACE_REUSED_SHARE, "trace/reused_share", AXIS_NONE, RECORD_TRACE,                           \
      "the share of the previous episode's cuts that were kept")                                   \
    X(REGRET, "regret", AXIS_NONE, RECORD_REGRET,                                                  \
      "the true cost of following the policy for ever, minus the least possible")                  \
    X(SIMULATION_MEAN, "evaluation/simulation_mean", AXIS_NONE, RECORD_EVALUATION,                 \
      "the policy's cost, by truncated simulation")                                                \
    X(SIMULATION_LOW, "evaluation/simulation_low", AXIS_NONE, RECORD_EVALUATION,                   \
      "the low end of its 95% interval")                                                           \
    X(SIMULATION_HIGH, "evaluation/simulation_high", AXIS_NONE, RECORD_EVALUATION,                 \
      "the high end of its 95% interval")                                                          \
    X(RESIDUAL_MEAN, "evaluation/residual_mean", AXIS_NONE, RECORD_EVALUATION,                     \
      "the policy's cost, as the bound plus the Bellman residuals")                                \
    X(RESIDUAL_LOW, "evaluation/residual_low", AXIS_NONE, RECORD_EVALUATION,                       \
      "the low end of its 95% interval")                                                           \
    X(RESIDUAL_HIGH, "evaluation/residual_high", AXIS_NONE, RECORD_EVALUATION,                     \
      "the high end of its 95% interval")                                                          \
    X(DATA_ERROR_LOW, "data_error/low", AXIS_NONE, RECORD_DATA_ERROR,                              \
      "the low end of the 95% interval for V*, given the data")                                    \
    X(DATA_ERROR_HIGH, "data_error/high", AXIS_NONE, RECORD_DATA_ERROR, "its high end")

#define FIELD_NAME(name, ...) FIELD_##name,
typedef enum { FIELD_LIST(FIELD_NAME) FIELD_COUNT } Field;
#undef FIELD_NAME

#endif
