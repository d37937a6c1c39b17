#include "check/shape.h"

#include <math.h>

/* The shape is compared at this many quantiles. A smaller group is bent too much by its own fit. */
enum { QUANTILES = 100, LEAST_GROUP = 12 };

/* A long history proves misfits that are too small to change a decision. A probability must be off
 * by this much. */
static const double LEAST_DISTANCE = 0.03;

/* Anderson and Darling's statistic passes `at_one_percent` that often when the parameters are
 * fitted, and its tail falls by the factor e with each `decay`. Both are rounded up to cover all
 * the families with that many parameters; tests/unit/test_check.c measures the result. */
static const struct {
    double at_one_percent, decay;
} SHAPE_TAILS[] = {[1] = {2, 0.4}, [2] = {1.15, 0.2}};

static double level_at(int quantile) {
    return (quantile + 0.5) / QUANTILES;
}

/* The step to which tied values seem to be rounded, as far as rounding can excuse them. */
static double resolution_of(const Group *group) {
    double least = moments_sd(&group->moments) / 2;
    bool has_ties = false;
    for (int i = 1; i < group->count; i++) {
        double gap = group->ascending[i] - group->ascending[i - 1];
        has_ties |= gap == 0;
        least = gap > 0 ? smaller(least, gap) : least;
    }
    return has_ties ? least : 0;
}

/* How many values lie below a law's quantile. A count is spread evenly over its own probability,
 * and a rounded value over its step. */
static double count_below_level(const Group *group, const Law *law, double step, double level) {
    double quantile = law_quantile(law, level), start = quantile - step / 2;
    int below = count_below(group->ascending, group->count, start);
    if (below == group->count || group->ascending[below] >= start + step)
        return below;
    double value = group->ascending[below], share = (start + step - value) / step;
    if (law->atoms.count > 0) { /* on the integers, P(ξ > k) is the fall of the excess */
        double from = law_excess(law, value - 1) - law_excess(law, value);
        double beyond = law_excess(law, value) - law_excess(law, value + 1);
        share = clamp((level - (1 - from)) / (from - beyond), (Interval){0, 1});
    }
    int end = count_below(group->ascending, group->count, nextafter(value, INFINITY));
    return below + share * (end - below);
}

/* A law that is too wide to list is left out. */
static bool add_group(const FreeFit *fit, Shape *shape, double *below, Error *error) {
    const Family *family = fit->alone.family;
    if (!fit->learned || family->support == SUPPORT_LISTED || fit->group->count < LEAST_GROUP ||
        fit->group->moments.squares == 0)
        return true;
    Arena arena = {0};
    Law law;
    bool has_law = family->law(&fit->alone, fit->theta, &arena, &law, error);
    if (has_law) {
        double step = family->support == SUPPORT_COUNTS ? 1 : resolution_of(fit->group);
        for (int q = 0; q < QUANTILES; q++)
            below[q] += count_below_level(fit->group, &law, step, level_at(q));
        shape->count += fit->group->count;
        shape->some = fit;
    }
    arena_free(&arena);
    return has_law || error->status != EBOC_NO_MEMORY;
}

/* n ∫ (F_n − p)²/(p(1 − p)) dp. */
bool shape_measure(const Sample *sample, const FreeFit *fits, Shape *shape, Error *error) {
    double below[QUANTILES] = {0};
    *shape = (Shape){0};
    for (int g = 0; g < sample->group_count; g++)
        if (!add_group(&fits[g], shape, below, error))
            return false;
    if (!shape->some)
        return true;
    for (int q = 0; q < QUANTILES; q++) {
        double p = level_at(q), share = below[q] / shape->count;
        shape->statistic += shape->count * (share - p) * (share - p) / (p * (1 - p)) / QUANTILES;
        if (fabs(share - p) > fabs(shape->share - shape->level)) {
            shape->level = p;
            shape->share = share;
        }
    }
    int parameters = noise_parameter_count(&shape->some->alone);
    double limit = SHAPE_TAILS[parameters].at_one_percent +
                   SHAPE_TAILS[parameters].decay * log(0.01 / sample->level);
    shape->is_misfit =
        shape->statistic > limit && fabs(shape->share - shape->level) >= LEAST_DISTANCE;
    return true;
}
