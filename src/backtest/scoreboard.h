/* The summary of a backtest: all that is printed of it, whether it is fresh or read from a file. */
#ifndef BACKTEST_SCOREBOARD_H
#define BACKTEST_SCOREBOARD_H

#include "base/estimate.h"
#include "base/limits.h"
#include "base/warning.h"

typedef struct {
    double mean_cost;    /* of a step */
    Estimate difference; /* from the first method's */
} Score;

typedef struct {
    const char *data_path;
    int history, batch, steps;
    int skipped; /* rows after the history that were not lived */
    int method_count;
    const char *names[MAX_METHODS];
    Score scores[MAX_METHODS];

    /* As text, since a file may hold kinds that are newer than its reader. */
    int warning_count;
    const char *warning_kinds[MOST_WARNINGS], *warning_messages[MOST_WARNINGS];
} Scoreboard;

#endif
