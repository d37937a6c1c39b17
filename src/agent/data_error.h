/* What the data leave open: where the true optimal value lies, given the posterior.
 *
 * The value is solved for at the posterior's mean θ, where it has the gradient g. Its deviation is
 * that of g · θ over the posterior. With few data the value is far from linear in θ, so the
 * interval's ends are not read off that line. They are solved for, at the θ of linearised.h. */
#ifndef AGENT_DATA_ERROR_H
#define AGENT_DATA_ERROR_H

#include "agent/agent.h"

/* `tolerance: auto` needs the deviation only roughly: from a solve to this tolerance. */
static const double ROUGH_TOLERANCE = 0.02;

/* A deviation below this share of the value is rounding: the data do not bear on the value. */
static const double NEGLIGIBLE_DEVIATION = 1e-6;

typedef struct {
    double sd, low, high;
    const Noise *unfounded; /* if they are NaN since this noise has too few rows */
} DataError;

#define NO_DATA_ERROR ((DataError){NAN, NAN, NAN, NULL})

/* At the initial state of the agent's model, for an updated belief. The agent only lends its kind
 * of solver, and its cuts to start from. The result is NaN if nothing is learned. */
bool data_error_measure(const Agent *agent, const Belief *belief, DataError *found, Error *error);

/* The deviation alone, roughly, from one loose solve, whose cuts are left in `cuts` for the caller
 * to free. It is 0 if it is negligible, and on failure. Something must be learned. */
bool data_error_guess(const Agent *agent, const Belief *belief, double *sd, Doubles *cuts,
                      Error *error);

/* The deviation under each of some updated beliefs about the same noises, with the gradient at
 * their truths. The agent has just solved for `laws`, which hold those truths. */
bool data_error_at_truth(Agent *optimum, const Law *laws, const Belief *const *beliefs, int count,
                         double *sds, Error *error);

#endif
