#include "sddp/value/cuts.h"

#include <math.h>
#include <stdlib.h>

#include "base/limits.h"

void cuts_free(Cuts *cuts) {
    planes_free(&cuts->planes);
    free(cuts->trial_states.items);
    free(cuts->witnesses.items);
    envelope_free(&cuts->envelope);
}

static void start_version(Cuts *cuts, int count) {
    planes_truncate(&cuts->planes, count);
    cuts->trial_states.count = row_at(count, cuts_states(cuts));
    cuts->version++;
    if (cuts_states(cuts) == 1)
        envelope_set(&cuts->envelope, &cuts->planes);
}

bool cuts_reset(Cuts *cuts, double floor_value, Error *error) {
    static const double flat[MAX_DIMENSION];
    start_version(cuts, 0);
    cuts->witnesses.count = 0;
    cuts->floors = 1;
    return cuts_add(cuts, flat, floor_value, NULL, error);
}

bool cuts_add(Cuts *cuts, const double *slope, double intercept, const double *trial_state,
              Error *error) {
    int states = cuts_states(cuts), k = cuts_count(cuts);
    if ((states == 1 && !envelope_reserve(&cuts->envelope, k + 1, error)) ||
        !doubles_reserve(&cuts->trial_states, row_at(k + 1, states), error) ||
        !planes_add(&cuts->planes, slope, intercept, error))
        return false;
    if (states == 1)
        envelope_add(&cuts->envelope, *slope, intercept);
    cuts->trial_states.count += (size_t)states;
    fill(cuts_trial_state(cuts, k), NAN, (size_t)states);
    return !trial_state || cuts_set_trial_state(cuts, k, trial_state, error);
}

bool cuts_set_trial_state(Cuts *cuts, int k, const double *trial_state, Error *error) {
    int states = cuts_states(cuts);
    copy(cuts_trial_state(cuts, k), trial_state, states);
    return states == 1 || doubles_append(&cuts->witnesses, trial_state, (size_t)states, error);
}

void cuts_set_floor(Cuts *cuts, const double *slope, double intercept) {
    planes_set(&cuts->planes, FLOOR, slope, intercept);
    start_version(cuts, cuts_count(cuts));
}

void cuts_raise(Cuts *cuts, const double *rises) {
    for (int k = 0; k < cuts_count(cuts); k++)
        planes_set_intercept(&cuts->planes, k, cuts_intercept(cuts, k) + rises[k]);
    start_version(cuts, cuts_count(cuts));
}

void cuts_keep(Cuts *cuts, const bool *keep) {
    int kept = FLOOR + 1;
    for (int k = kept; k < cuts_count(cuts); k++) {
        if (!keep[k])
            continue;
        planes_set(&cuts->planes, kept, cuts_slope(cuts, k), cuts_intercept(cuts, k));
        copy(cuts_trial_state(cuts, kept++), cuts_trial_state(cuts, k), cuts_states(cuts));
    }
    if (kept < cuts_count(cuts))
        start_version(cuts, kept);
}

/* A lift moves each cut's territory, so with few witnesses many a useful cut would lose all of
 * them. And a rare state's cut must outlast many common ones. */
enum { WITNESSES_PER_CUT = 4, LEAST_WITNESSES = 1024 };

bool cuts_select(Cuts *cuts, Error *error) {
    Doubles *witnesses = &cuts->witnesses;
    size_t states = (size_t)cuts_states(cuts),
           most = row_at(LEAST_WITNESSES + WITNESSES_PER_CUT * cuts_count(cuts), (int)states);
    bool *keep = calloc((size_t)cuts_count(cuts), sizeof *keep);
    if (!keep)
        return error_no_memory(error);
    if (witnesses->count > most) {
        memmove(witnesses->items, witnesses->items + witnesses->count - most,
                most * sizeof(double));
        witnesses->count = most;
    }
    for (size_t at = 0; at < witnesses->count; at += states)
        keep[cuts_highest(cuts, witnesses->items + at)] = true;
    for (int k = 0; k < cuts_count(cuts) && states > 1; k++)
        keep[k] |= k < cuts->floors || isnan(*cuts_trial_state(cuts, k));
    for (int piece = 0; piece < cuts->envelope.pieces; piece++)
        keep[cuts->envelope.winners[piece]] = true;
    cuts_keep(cuts, keep);
    free(keep);
    return true;
}
