#include "check/better_family.h"

#include <math.h>

enum { CANDIDATE_COUNT = 5 };
static const Family *const CANDIDATES[CANDIDATE_COUNT] = {&family_negative_binomial, &family_gamma,
                                                          &family_lognormal, &family_normal,
                                                          &family_exponential};

/* A change of family is worth it if that halves the statistic. A family that would draw the warning
 * too must at least have every probability right to a tenth. */
static const double LEAST_GAIN = 2, MOST_DISTANCE = 0.1;

enum { MOST_NAMED = 2 };

static bool can_give(const Family *family, const Sample *sample) {
    const Noise noise = {.family = family};
    for (int i = 0; i < sample->count; i++)
        if (noise_objection(&noise, sample->values[i]))
            return false;
    return true;
}

/* The statistic is infinite unless the family does better. */
static bool try_family(const Sample *sample, const FreeFit *fits, const Family *family,
                       const Shape *present, double *statistic, Error *error) {
    *statistic = INFINITY;
    if (family == present->some->alone.family || !can_give(family, sample))
        return true;
    Arena arena = {0};
    FreeFit *others;
    Shape shape;
    bool ok = free_fits_as(family, sample, fits, &arena, &others, error) &&
              shape_measure(sample, others, &shape, error);
    arena_free(&arena);
    if (ok && shape.count == present->count && LEAST_GAIN * shape.statistic <= present->statistic &&
        (!shape.is_misfit || fabs(shape.share - shape.level) <= MOST_DISTANCE))
        *statistic = shape.statistic;
    return ok;
}

bool better_families(const Sample *sample, const FreeFit *fits, const Shape *present, Phrase *names,
                     Error *error) {
    double statistics[CANDIDATE_COUNT];
    if (!present->some || noise_dimension(present->some->learned) > 1)
        return true;
    for (int c = 0; c < CANDIDATE_COUNT; c++)
        if (!try_family(sample, fits, CANDIDATES[c], present, &statistics[c], error))
            return false;
    for (int named = 0; named < MOST_NAMED; named++) {
        int best = 0;
        for (int c = 1; c < CANDIDATE_COUNT; c++)
            best = statistics[c] < statistics[best] ? c : best;
        if (isinf(statistics[best]))
            break;
        phrase_list(names, "%s'family: %s'", named > 0 ? "or " : "", CANDIDATES[best]->name);
        statistics[best] = INFINITY;
    }
    return true;
}
