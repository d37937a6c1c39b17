#include "sddp/value/envelope.h"

#include <math.h>
#include <stdlib.h>

void envelope_free(Envelope *envelope) {
    free(envelope->lines);
    free(envelope->winners);
    free(envelope->kinks);
}

bool envelope_reserve(Envelope *envelope, int lines, Error *error) {
    if (lines <= envelope->capacity)
        return true;
    size_t capacity = 2 * (size_t)lines + 8;
    Line *sorted = realloc(envelope->lines, capacity * sizeof *sorted);
    envelope->lines = sorted ? sorted : envelope->lines;
    int *winners = realloc(envelope->winners, capacity * sizeof *winners);
    envelope->winners = winners ? winners : envelope->winners;
    double *kinks = realloc(envelope->kinks, capacity * sizeof *kinks);
    envelope->kinks = kinks ? kinks : envelope->kinks;
    if (!sorted || !winners || !kinks)
        return error_no_memory(error);
    envelope->capacity = (int)capacity;
    return true;
}

/* Among parallel lines the highest comes first. */
static int compare_lines(const void *left, const void *right) {
    const Line *a = left, *b = right;
    if (a->slope != b->slope)
        return a->slope > b->slope ? 1 : -1;
    if (a->intercept != b->intercept)
        return a->intercept < b->intercept ? 1 : -1;
    return a->index - b->index;
}

/* A steeper line hides the pieces that begin to the right of where it overtakes them. */
static void trace_pieces(Envelope *envelope) {
    const Line *lines = envelope->lines;
    int *stack = envelope->winners, pieces = 0;
    for (int i = 0; i < envelope->count; i++) {
        if (i > 0 && lines[i].slope == lines[i - 1].slope)
            continue;
        for (; pieces > 0; pieces--) {
            const Line *last = &lines[stack[pieces - 1]];
            double kink = (last->intercept - lines[i].intercept) / (lines[i].slope - last->slope);
            if (pieces == 1 || kink > envelope->kinks[pieces - 2]) {
                envelope->kinks[pieces - 1] = kink;
                break;
            }
        }
        stack[pieces++] = i;
    }
    for (int piece = 0; piece < pieces; piece++)
        envelope->winners[piece] = lines[stack[piece]].index;
    envelope->pieces = pieces;
}

void envelope_set(Envelope *envelope, const Planes *lines) {
    int count = envelope->count = lines->count;
    for (int i = 0; i < count; i++)
        envelope->lines[i] = (Line){*planes_slope(lines, i), planes_intercept(lines, i), i};
    if (count > 1)
        qsort(envelope->lines, (size_t)count, sizeof(Line), compare_lines);
    trace_pieces(envelope);
}

void envelope_add(Envelope *envelope, double slope, double intercept) {
    Line line = {slope, intercept, envelope->count};
    int place = envelope->count++;
    for (; place > 0 && compare_lines(&line, &envelope->lines[place - 1]) < 0; place--)
        envelope->lines[place] = envelope->lines[place - 1];
    envelope->lines[place] = line;
    trace_pieces(envelope);
}

/* Scenarios mostly come in order, and span few of the pieces. */
void envelope_highest_each(const Envelope *envelope, const double *x, int count, int32_t *winners) {
    double low = smaller(x[0], x[count - 1]), high = larger(x[0], x[count - 1]);
    for (int j = 1; j + 1 < count; j++) {
        if (__builtin_expect(x[j] < low || x[j] > high, 0)) {
            low = -INFINITY;
            high = INFINITY;
            break;
        }
    }
    int first = count_below(envelope->kinks, envelope->pieces - 1, low);
    int last = count_below(envelope->kinks, envelope->pieces - 1, high);
    count_below_each(envelope->kinks + first, last - first, x, count, winners);
    for (int j = 0; j < count; j++)
        winners[j] = envelope->winners[first + winners[j]];
}
