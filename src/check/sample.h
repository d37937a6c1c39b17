/* The observations of one of the model's noise names, in order of time, and in the groups that the
 * model already tells apart. They are made plain, as in plain.h. */
#ifndef CHECK_SAMPLE_H
#define CHECK_SAMPLE_H

#include "base/warning.h"
#include "input/steps.h"

/* The observations of one period or regime, or all of them. */
typedef struct {
    int noise; /* in the model: the one that learns from them */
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
    const Noise *noise; /* that leads the name's, in the first period */
    bool is_altered;    /* some value is not as it was seen */
    double half_life;   /* infinite if nothing is forgotten */
} Sample;

/* The belief is updated. */
bool sample_gather(const Data *data, int name, const Belief *belief, double level, Arena *arena,
                   Sample *sample, Error *error);

/* The part that still has most of its weight. */
bool sample_recent(const Sample *whole, Arena *arena, Sample *recent, Error *error);

/* The first index, from `start`, with a larger value. */
int group_end_of_ties(const Group *group, int start);

#endif
