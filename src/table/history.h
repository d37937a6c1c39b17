/* A table's steps, in order of time, after filters and sums. */
#ifndef TABLE_HISTORY_H
#define TABLE_HISTORY_H

#include <stdbool.h>

typedef struct {
    int steps;
    double *values; /* steps × series, row-major; NaN where a value is missing */
    int *periods;   /* of each step, from 0; all 0 if the model has none */
    int *regimes;   /* −1 where missing; NULL unless they are asked for, and the table has them */
    bool *follows;  /* whether a step comes straight after the one before; the first does not */
    int next_period; /* that of the step after the last */
    int *days;       /* since 1970-01-01; NULL without dates, or if day and month are in doubt */

    /* The calendar's cycle, whatever the model's periods: 7 for days, 12 for months, or else 0. */
    int natural_cycle;
    const char *const *natural_names;
    int *natural_periods; /* each step's place in it */

    const char *name; /* of the files that it was read from */
} History;

#endif
