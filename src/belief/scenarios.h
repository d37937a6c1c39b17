/* A finite set of joint values of the noises, which stands for their laws. */
#ifndef BELIEF_SCENARIOS_H
#define BELIEF_SCENARIOS_H

typedef struct {
    int count;
    const double *weights;
    const double **columns; /* the values of each noise of the model; NULL if not asked for */
} Scenarios;

#endif
