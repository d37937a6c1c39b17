/* One column of a table, as the observations of a noise. */
#ifndef TABLE_SERIES_H
#define TABLE_SERIES_H

#include "belief/family.h"

/* A column that tells which values of a series are censored. */
typedef struct {
    const char *header; /* its name or number; NULL if there is none */
    bool is_ceiling;    /* it holds the most that could be seen, and not a yes or a no */
    bool is_shared;     /* it was given for all series at once */

    int column, count;
    double *marks; /* of each step: 1 if its value is censored, and otherwise 0 */
} Censoring;

/* The caller fills in the first two fields, and the first three of the censoring. */
typedef struct {
    const Noise *noise; /* with no family, it accepts any number */
    const char *header; /* the column's name or number; NULL to go by the noise's names */
    Censoring censoring;

    int column, count, missing;
    double *values;
    const char *summary; /* for the user: what was read from where, so that a misread shows */
} Series;

#endif
