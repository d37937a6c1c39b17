#include "check/fit.h"

#include <math.h>

#include "check/better_family.h"
#include "check/misfit_cost.h"
#include "check/tails.h"

/* A long history proves misfits that are too small to change a decision. The variance must be off
 * by this factor. */
static const double LEAST_DISPERSION = 1.2;

static Phrase name_cure(const Sample *sample, const FreeFit *fit, const Phrase *better) {
    Phrase cure = {0};
    if (sample->noise->family->has_lag)
        phrase_list(&cure, "that is after its lag. %s",
                    sample->noise->family->support == SUPPORT_REAL
                        ? "If it is never 0 or less, try 'family: lognormal'"
                        : "Try 'family: normal'");
    else if (sample->is_altered) /* the observations themselves would be no cure */
        phrase_list(&cure, "%s%s", *better->text ? "try " : "no other family fits much better",
                    better->text);
    else
        phrase_list(&cure, "try %s%sa method with 'belief: empirical'%s", better->text,
                    *better->text ? ", or " : "", misfit_cost(sample, fit).text);
    return cure;
}

typedef struct {
    const FreeFit *some; /* NULL unless the variance is off */
    double ratio;        /* of the variance to the mean */
} Dispersion;

/* Fisher's index Σ (x − x̄)²/x̄. Given a Poisson group's total, its counts are multinomial, which
 * sets the index's first three moments. */
static Dispersion find_dispersion(const Sample *sample, const FreeFit *fits) {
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
        return (Dispersion){0};
    double ratio = index / freedom, sign = ratio > 1 ? 1 : -1;
    /* The gamma law's lower tail ends too soon, so χ² serves for that side. The index moves in
     * steps, and a few equal counts make it 0. */
    double chance =
        ratio > 1 ? tail_of_score((index - freedom) / sqrt(variance), third / pow(variance, 1.5))
                  : 1 - tail_of_chi_square(index + half_step, freedom);
    bool is_off = pow(ratio, sign) >= LEAST_DISPERSION && 2 * chance < sample->level;
    return (Dispersion){is_off ? some : NULL, ratio};
}

bool check_fit(const Sample *sample, const FreeFit *fits, Warnings *warnings, Error *error) {
    Dispersion dispersion = find_dispersion(sample, fits);
    Shape shape;
    Phrase better = {0};
    if (!shape_measure(sample, fits, &shape, error))
        return false;
    if (!dispersion.some && !shape.is_misfit)
        return true;
    if (dispersion.some && dispersion.ratio > 1) /* it has Poisson's laws, and the wider ones */
        phrase_list(&better, "'family: negative_binomial'");
    else if (!better_families(sample, fits, &shape, &better, error))
        return false;
    if (dispersion.some)
        warnings_add(
            warnings, WARNING_FIT,
            "%s does not fit the poisson family: its variance is %.3g times its mean%s, and "
            "should equal it; %s",
            sample->name, dispersion.ratio,
            sample->group_count > 1 ? " within a period or regime" : "",
            name_cure(sample, dispersion.some, &better).text);
    else
        warnings_add(warnings, WARNING_FIT,
                     "%s does not fit the %s family: %.1f%% of %.0f values lie below the point "
                     "where the best such law puts %.1f%%; %s",
                     sample->name, shape.some->alone.family->name, 100 * shape.share, shape.count,
                     100 * shape.level, name_cure(sample, shape.some, &better).text);
    return true;
}
