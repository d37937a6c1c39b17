/* The upper envelope of lines: V̲ of a scalar state, piece by piece. It is evaluated by bisection.
 */
#ifndef SDDP_VALUE_ENVELOPE_H
#define SDDP_VALUE_ENVELOPE_H

#include "base/arena.h"
#include "vector/planes.h"

typedef struct {
    double slope, intercept;
    int index;
} Line;

/* Starts as {0}. */
typedef struct {
    int count, capacity;
    Line *lines; /* all of them, by slope */
    int pieces;
    int *winners;  /* the index of each piece's line, from left to right */
    double *kinks; /* between the pieces */
} Envelope;

void envelope_free(Envelope *envelope);
bool envelope_reserve(Envelope *envelope, int lines, Error *error);

/* Both need room for all the lines. A line that is added takes the next index. */
void envelope_set(Envelope *envelope, const Planes *lines);
void envelope_add(Envelope *envelope, double slope, double intercept);

/* The highest line at each of many points. */
void envelope_highest_each(const Envelope *envelope, const double *x, int count, int32_t *winners);

static inline int envelope_highest(const Envelope *envelope, double x) {
    return envelope->winners[count_below(envelope->kinks, envelope->pieces - 1, x)];
}

#endif
