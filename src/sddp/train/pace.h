/* When to lift. Lifts and passes share the work as they share the bound's gain for each unit of it.
 * With one state and a high discount that is nearly all lifts, and down a horizon hardly any. */
#ifndef SDDP_TRAIN_PACE_H
#define SDDP_TRAIN_PACE_H

#include <stdbool.h>

/* The work so far, and the bound at the initial state. */
typedef struct {
    double work, value;
} Reading;

typedef struct {
    Reading mark;        /* when the passes at hand began */
    double lead;         /* the work that lifts get for each unit that passes take */
    double work_per_cut; /* of the last lift; 0 before the first */
} Pace;

Pace pace_start(Reading now, bool has_horizon);
bool pace_calls_for_lift(const Pace *pace, Reading now, int cuts, int iterations);
void pace_note_lift(Pace *pace, Reading before, Reading after, int cuts);

#endif
