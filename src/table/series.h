/* One column of a table, as the observations of a noise. */
#ifndef TABLE_SERIES_H
#define TABLE_SERIES_H

#include "belief/family.h"

/* The caller fills in the first two fields. */
typedef struct {
    const Noise *noise; /* with no family, it accepts any number */
    const char *header; /* the column's name or number; NULL to go by the noise's names */

    int column, count, missing;
    double *values;
    const char *summary; /* for the user: what was read from where, so that a misread shows */
} Series;

#endif
