/* The observations of one of the model's noise names, in order of time, and in the groups that the
 * model already tells apart. */
#ifndef CHECK_SAMPLE_H
#define CHECK_SAMPLE_H

#include "input/data.h"

/* The observations of one period or regime, or all of them. */
typedef struct {
    int noise; /* in the model */
    int count;
    double *ascending;
    Moments moments;
} Group;

typedef struct {
    const Data *data;
    const char *name;
    double level; /* the chance of a false alarm that each test may take */
    int count;
    double *values;
    int *steps, *group_of;
    int group_count;
    Group *groups;
} Sample;

bool sample_gather(const Data *data, int name, double level, Arena *arena, Sample *sample,
                   Error *error);

/* The first index, from `start`, with a larger value. */
int group_end_of_ties(const Group *group, int start);

#endif
