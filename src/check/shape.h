/* How far the shape of a sample lies from that of its fitted laws. */
#ifndef CHECK_SHAPE_H
#define CHECK_SHAPE_H

#include "check/free_fit.h"

typedef struct {
    const FreeFit *some; /* NULL if no group could be compared */
    double count;
    double statistic;    /* Anderson and Darling's */
    double level, share; /* where a probability and the share of the values below differ most */
    bool is_misfit;      /* beyond chance, and by enough to matter */
} Shape;

/* Each group goes under its own fit. */
bool shape_measure(const Sample *sample, const FreeFit *fits, Shape *shape, Error *error);

#endif
