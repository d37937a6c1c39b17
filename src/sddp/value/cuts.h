/* The lower approximation V̲(x) = max_k (a_k · x + β_k) of one part's value at one node. */
#ifndef SDDP_VALUE_CUTS_H
#define SDDP_VALUE_CUTS_H

#include "sddp/value/envelope.h"
#include "vector/planes.h"

/* Cut 0 is the floor, which keeps the stage problem bounded. It is flat, unless the model earns. */
enum { FLOOR = 0 };

/* Whatever is derived from the cuts stays valid while they are only added to. Any other change
 * raises the version. */
typedef struct {
    Planes planes;
    int floors; /* the first cuts, which selection leaves alone */
    unsigned long version;
    Doubles trial_states; /* where each cut was made; NaN if that is unknown */
    Doubles witnesses;    /* the latest of those, also of cuts that have gone */
    Envelope envelope;    /* if the state is scalar */
} Cuts;

static inline Cuts cuts_of(int states) {
    return (Cuts){.planes = {.dimension = states}};
}

void cuts_free(Cuts *cuts);

/* Leaves only a flat floor. */
bool cuts_reset(Cuts *cuts, double floor_value, Error *error);

/* The trial state may be NULL. */
bool cuts_add(Cuts *cuts, const double *slope, double intercept, const double *trial_state,
              Error *error);
bool cuts_set_trial_state(Cuts *cuts, int k, const double *trial_state, Error *error);
void cuts_set_floor(Cuts *cuts, const double *slope, double intercept);
void cuts_raise(Cuts *cuts, const double *rises);

/* Removes all but the marked cuts and the floor. */
void cuts_keep(Cuts *cuts, const bool *keep);

/* Removes the cuts that are highest at no witness, if they have a trial state. Of a scalar state's,
 * it removes only those that are highest nowhere. */
bool cuts_select(Cuts *cuts, Error *error);

static inline int cuts_count(const Cuts *cuts) {
    return cuts->planes.count;
}

static inline int cuts_states(const Cuts *cuts) {
    return cuts->planes.dimension;
}

static inline const double *cuts_slope(const Cuts *cuts, int k) {
    return planes_slope(&cuts->planes, k);
}

static inline double cuts_intercept(const Cuts *cuts, int k) {
    return planes_intercept(&cuts->planes, k);
}

static inline double *cuts_trial_state(const Cuts *cuts, int k) {
    return cuts->trial_states.items + row_at(k, cuts_states(cuts));
}

static inline int cuts_highest(const Cuts *cuts, const double *x) {
    return cuts_states(cuts) == 1 ? envelope_highest(&cuts->envelope, *x)
                                  : planes_highest(&cuts->planes, x, NULL);
}

static inline double cuts_value(const Cuts *cuts, const double *x) {
    return planes_height(&cuts->planes, cuts_highest(cuts, x), x);
}

#endif
