/* Every method of a study lives through a history: a replication whose noise is the data. */
#ifndef BACKTEST_BACKTEST_H
#define BACKTEST_BACKTEST_H

#include "backtest/schedule.h"
#include "backtest/scoreboard.h"

/* What one method did. */
typedef struct {
    double *trajectory; /* the z of each step */
    double *costs;
} Track;

/* The caller fills in the first four fields. */
typedef struct {
    const Data *data; /* read with `takes_known` */
    int history, batch;
    const char *failure_path; /* for the LP of a stage that fails, or NULL */

    Schedule schedule;
    Track tracks[MAX_METHODS];
    Scoreboard scoreboard;
} Backtest;

/* Adds to the warnings. The scoreboard then points to them all. */
bool backtest_run(Backtest *backtest, Arena *arena, Warnings *warnings, Error *error);

#endif
