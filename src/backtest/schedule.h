/* Which rows of a history are lived through, and in which situations. The others only teach. */
#ifndef BACKTEST_SCHEDULE_H
#define BACKTEST_SCHEDULE_H

#include "input/steps.h"

typedef struct {
    int steps;
    int *rows, *situations; /* of each step */

    /* The rows after the first `history` that are not lived. */
    int incomplete;  /* they lack a value, or the regime */
    int out_of_pass; /* they belong to no whole pass over the horizon */
    int gaps;        /* in the dates, between the first step and the last */
} Schedule;

/* Fails if there is no step. */
bool schedule_make(const Data *data, int history, Arena *arena, Schedule *schedule, Error *error);

/* Writes a step's own noises, as the model numbers them. One with a lag is all A, and its B stays
 * 0. */
void schedule_noise(const Schedule *schedule, const Data *data, int step, double *noise);

#endif
