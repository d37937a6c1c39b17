#include "check/fit.h"

#include <math.h>

#include "check/misfit_cost.h"
#include "check/tails.h"

/* The shape is compared at this many quantiles. A smaller group is bent too much by its own fit. */
enum { QUANTILES = 100, LEAST_GROUP = 12 };

/* A long history proves misfits that are too small to change a decision. The variance must be off
 * by this factor, or a probability by this much. */
static const double LEAST_DISPERSION = 1.2, LEAST_DISTANCE = 0.03;

/* Anderson and Darling's statistic passes `at_one_percent` that often when the parameters are
 * fitted, and its tail falls by the factor e with each `decay`. Both are rounded up to cover all
 * the families with that many parameters; tests/unit/test_check.c measures the result. */
static const struct {
    double at_one_percent, decay;
} SHAPE_TAILS[] = {[1] = {2, 0.4}, [2] = {1.15, 0.2}};

static Phrase name_cure(const Sample *sample, const FreeFit *fit, const char *families_to_try) {
    Phrase cure = {0};
    bool can_change = families_to_try && fit->learned->followers == 0;
    phrase_list(&cure, "try %s%sa method with 'belief: empirical'%s",
                can_change ? families_to_try : "", can_change ? ", or " : "",
                misfit_cost(sample, fit).text);
    return cure;
}

/* Fisher's index Σ (x − x̄)²/x̄. Given a Poisson group's total, its counts are multinomial, which
 * sets the index's first three moments. */
static bool warns_of_dispersion(const Sample *sample, const FreeFit *fits, Warnings *warnings) {
    double index = 0, freedom = 0, variance = 0, third = 0, half_step = 0;
    const FreeFit *some = NULL;
    for (const FreeFit *fit = fits; fit < fits + sample->group_count; fit++) {
        if (fit->alone.family != &family_poisson || fit->group->moments.mean == 0)
            continue;
        const Moments *moments = &fit->group->moments;
        double k = moments->count, total = k * moments->mean, pairs = (k - 1) * (1 - 1 / total);
        index += moments->squares / moments->mean;
        freedom += k - 1;
        variance += 2 * pairs;
        third += 4 * pairs * (2 * total + k - 6) / total;
        half_step = larger(half_step, 1 / moments->mean);
        some = fit;
    }
    if (!(variance > 0) || !some)
        return false;
    double ratio = index / freedom, sign = ratio > 1 ? 1 : -1;
    /* The gamma law's lower tail ends too soon, so χ² serves for that side. The index moves in
     * steps, and a few equal counts make it 0. */
    double chance =
        ratio > 1 ? tail_of_score((index - freedom) / sqrt(variance), third / pow(variance, 1.5))
                  : 1 - tail_of_chi_square(index + half_step, freedom);
    if (pow(ratio, sign) < LEAST_DISPERSION || !(2 * chance < sample->level))
        return false;
    warnings_add(
        warnings, WARNING_FIT,
        "%s does not fit the poisson family: its variance is %.3g times its mean%s, and "
        "should equal it; %s",
        sample->name, ratio, sample->group_count > 1 ? " within a period or regime" : "",
        name_cure(sample, some, ratio > 1 ? "'family: negative_binomial'" : "'family: normal'")
            .text);
    return true;
}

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

typedef struct {
    double count, below[QUANTILES];
    const FreeFit *some;
} Shape;

/* A law that is too wide to list is left out. */
static bool add_group(const FreeFit *fit, Shape *shape, Error *error) {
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
            shape->below[q] += count_below_level(fit->group, &law, step, level_at(q));
        shape->count += fit->group->count;
        shape->some = fit;
    }
    arena_free(&arena);
    return has_law || error->status != EBOC_NO_MEMORY;
}

static const char *other_families(const FreeFit *fit) {
    const Family *family = fit->alone.family;
    if (family == &family_poisson)
        return "'family: negative_binomial'";
    if (family->support == SUPPORT_COUNTS || fit->group->ascending[0] <= 0)
        return family == &family_normal ? NULL : "'family: normal'";
    if (family == &family_gamma)
        return "'family: lognormal' or 'family: normal'";
    return family == &family_lognormal ? "'family: gamma' or 'family: normal'"
                                       : "'family: gamma' or 'family: lognormal'";
}

/* Anderson and Darling's n ∫ (F_n − p)²/(p(1 − p)) dp, with each group under its own fit. */
static bool check_shape(const Sample *sample, const FreeFit *fits, Warnings *warnings,
                        Error *error) {
    Shape shape = {0};
    for (int g = 0; g < sample->group_count; g++)
        if (!add_group(&fits[g], &shape, error))
            return false;
    if (!shape.some)
        return true;
    double statistic = 0, distance = 0;
    int worst = 0;
    for (int q = 0; q < QUANTILES; q++) {
        double p = level_at(q), gap = fabs(shape.below[q] / shape.count - p);
        statistic += shape.count * gap * gap / (p * (1 - p)) / QUANTILES;
        worst = gap > distance ? q : worst;
        distance = larger(gap, distance);
    }
    int parameters = noise_parameter_count(&shape.some->alone);
    double limit = SHAPE_TAILS[parameters].at_one_percent +
                   SHAPE_TAILS[parameters].decay * log(0.01 / sample->level);
    if (statistic > limit && distance >= LEAST_DISTANCE)
        warnings_add(warnings, WARNING_FIT,
                     "%s does not fit the %s family: %.1f%% of %.0f values lie below the point "
                     "where the best such law puts %.1f%%; %s",
                     sample->name, shape.some->alone.family->name,
                     100 * shape.below[worst] / shape.count, shape.count, 100 * level_at(worst),
                     name_cure(sample, shape.some, other_families(shape.some)).text);
    return true;
}

bool check_fit(const Sample *sample, const FreeFit *fits, Warnings *warnings, Error *error) {
    return warns_of_dispersion(sample, fits, warnings) ||
           check_shape(sample, fits, warnings, error);
}
