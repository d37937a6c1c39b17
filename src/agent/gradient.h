/* How the optimal value responds to small changes in the law of one noise.
 *
 * The closed form is simply solved again. SDDP's own error would swamp such differences, so there
 * the solver gives the noise's influence on the value, which is tabulated and integrated under each
 * law. */
#ifndef AGENT_GRADIENT_H
#define AGENT_GRADIENT_H

#include "agent/agent.h"

typedef struct {
    Agent *agent;
    const Law *laws;
    int noise;
    int count;
    double *values, *influence;
    Arena arena;
} Gradient;

/* The agent has just solved for `laws`, at the initial state. It may be freed even if this fails.
 */
bool gradient_start(Gradient *gradient, Agent *agent, const Law *laws, int noise, Error *error);
void gradient_free(Gradient *gradient);

/* The value under `up`, minus that under `down`. */
bool gradient_difference(const Gradient *gradient, const Law *up, const Law *down,
                         double *difference, Error *error);

#endif
