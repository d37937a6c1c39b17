/* A step with recourse as two kinds of node. The first chooses the controls, and its noise leads to
 * the state of forms.h. The second chooses the recourse, and has no noise, so one LP there gives a
 * cut that all scenarios share.
 *
 * A noise that multiplies the recourse cannot be a state, since the value is concave in it. Each of
 * its outcomes gets a node instead. */
#ifndef MODEL_RECOURSE_H
#define MODEL_RECOURSE_H

#include "model/part.h"

typedef struct {
    Part before;
    int noise_count, *noises; /* the leads of those that multiply the recourse */
    int count; /* of their outcomes' combinations, the first noise changing fastest */
    Part *after;
} Halves;

/* Where nothing is chosen before the next step's noise, the half after this noise can lead straight
 * to the next such half. That saves a layer of cuts, and its error. */
bool recourse_can_run_on(const Part *after, const Part *next_before);
bool recourse_run_on(const Part *after, const Part *next_before, Arena *arena, Part *joined,
                     Error *error);

bool part_has_recourse(const Part *whole);
bool recourse_split(const Part *whole, const Step *step, Arena *arena, Halves *halves,
                    Error *error);

#endif
