#include "belief/counts.h"

#include <math.h>

/* From the mode outward. */
bool counts_unfold(const Noise *noise, CountRatio ratio, Arena *arena, Atoms *atoms, Error *error) {
    double a = ratio.a, b = ratio.b;
    double mode = larger(0, ceil((a - 1) / (1 - b))), first = mode, at_first = 1;
    int count = 1;
    for (; first > 0 && at_first > NEGLIGIBLE_COUNT && count <= MAX_ATOMS; count++) {
        first--;
        at_first *= (first + 1) / (a + b * first);
    }
    double last = mode, at_last = 1;
    for (; at_last > NEGLIGIBLE_COUNT && count <= MAX_ATOMS; count++) {
        at_last *= (a + b * last) / (last + 1);
        last++;
    }
    if (count > MAX_ATOMS || !isfinite(mode))
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s spreads over more than %d counts; narrow the prior, or use a continuous "
                    "family",
                    noise->name, MAX_ATOMS);
    double *values = ARENA_NEW(arena, double, count), *weights = ARENA_NEW(arena, double, count);
    if (!values || !weights)
        return error_no_memory(error);
    for (int i = 0; i < count; i++) {
        values[i] = first + i;
        weights[i] = i == 0 ? at_first : weights[i - 1] * (a + b * values[i - 1]) / values[i];
    }
    *atoms = (Atoms){count, values, weights};
    return true;
}

bool law_of_counts(const Noise *noise, CountRatio ratio, Arena *arena, Law *law, Error *error) {
    Atoms atoms;
    return counts_unfold(noise, ratio, arena, &atoms, error) &&
           law_from_atoms(atoms, arena, law, error);
}
