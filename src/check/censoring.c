#include "check/censoring.h"

#include <math.h>

#include "check/tails.h"

/* The quantile that a decision is taken to need, where no product's costs say which. */
static const double USUAL_LEVEL = 0.9;

/* The first level that no value of a group is known to have passed, under no factor. It is NaN
 * unless the highest values are censored. */
static double find_open_end(const Sample *sample, int name, int group, int *count) {
    const Study *study = sample->data->study;
    double highest[2] = {-INFINITY, -INFINITY};
    *count = 0;
    for (int i = 0; i < sample->count; i++) {
        if (sample->group_of[i] != group)
            continue;
        Sighting sighting;
        data_sight(sample->data, sample->steps[i], &sighting);
        const Noise *noise = &study->noises[sighting.step->noises[name]];
        bool is_censored = sighting.is_censored[name];
        highest[is_censored] =
            larger(highest[is_censored], sighting.values[name] / noise_factor(noise));
        *count += is_censored;
    }
    return highest[true] > highest[false] ? highest[true] : NAN;
}

/* One warning, for the first group whose tail is open. */
static bool check_tail(const Sample *sample, int name, const FreeFit *fits, Warnings *warnings,
                       Error *error) {
    for (int g = 0; g < sample->group_count; g++) {
        int count;
        double end = find_open_end(sample, name, g, &count);
        if (!fits[g].learned || isnan(end))
            continue;
        Noise unscaled = *fits[g].learned;
        unscaled.factor = 0;
        double level = unscaled.service_level > 0 ? unscaled.service_level : USUAL_LEVEL;
        Arena arena = {0};
        Law law;
        bool ok = noise_predict(&unscaled, fits[g].posterior, &arena, &law, error);
        double needed = ok ? law_quantile(&law, level) : NAN;
        arena_free(&arena);
        if (!ok && error->status == EBOC_NO_MEMORY)
            return false;
        if (needed <= end && count < fits[g].group->count)
            continue;
        warnings_add(warnings, WARNING_CENSORING,
                     "censoring leaves the tail of %s open: %d of its %d values are censored, and "
                     "none is known to pass %.5g. Its %.3g%% quantile, %.5g, rests on the family "
                     "and the prior; a few steps with a higher ceiling would show it",
                     unscaled.learned_as, count, fits[g].group->count, end, 100 * level, needed);
        return true;
    }
    return true;
}

/* Sales pile up at the size of the shelf, and never pass it. If the fitted laws were right, the
 * chance that nothing passes a group's highest value would be uniform; Fisher's method joins those.
 */
static void check_pile(const Sample *sample, const FreeFit *fits, Warnings *warnings) {
    double statistic = 0, groups = 0;
    int on_top = 0, next = 0;
    for (const FreeFit *fit = fits; fit < fits + sample->group_count; fit++) {
        const Group *group = fit->group;
        if (!fit->learned || group->moments.squares == 0)
            continue;
        double top = group->ascending[group->count - 1];
        int below = count_below(group->ascending, group->count, top);
        double second = group->ascending[larger_int(0, below - 1)];
        on_top += group->count - below;
        next += below - count_below(group->ascending, group->count, second);
        double beyond =
            fit->alone.family->support == SUPPORT_COUNTS ? top + 1 : top + (top - second) / 2;
        statistic -=
            2 * group->count *
            log(-expm1(fit->alone.family->log_survival(&fit->alone, fit->theta, beyond, 1)));
        groups++;
    }
    if (on_top > next && tail_of_chi_square(statistic, 2 * groups) < sample->level)
        warnings_add(
            warnings, WARNING_CENSORING,
            "%s looks like sales, not demand: %d of its %d values stop at the highest one%s. Taken "
            "for demand they lower the stock, which lowers the sales; give --ceiling or --censored",
            sample->name, on_top, sample->count,
            sample->group_count > 1 ? " of their period or regime" : "");
}

static bool is_marked(const Data *data, int name) {
    for (int step = 0; step < data->steps; step++)
        if (isnan(data_mark(data, step, name)) && !isnan(data_value(data, step, name)))
            return false;
    return true;
}

bool check_censoring(const Sample *sample, int name, const FreeFit *fits, Warnings *warnings,
                     Error *error) {
    if (sample->noise->service_level > 0 && !sample->is_altered && !is_marked(sample->data, name))
        check_pile(sample, fits, warnings);
    return !sample->is_altered || check_tail(sample, name, fits, warnings, error);
}

void check_sales_are_marked(const Data *data, Warnings *warnings) {
    const Model *model = &data->study->model;
    for (int name = 0; name < model->noise_name_count; name++) {
        const Noise *noise = &data->study->noises[model->steps->noises[name]];
        if (noise->prior && noise->has_ceiling && !is_marked(data, name))
            warnings_add(
                warnings, WARNING_CENSORING,
                "the model sees %s only up to a ceiling, but the data do not say which values "
                "reached theirs, so they are taken as exact; give --ceiling or --censored",
                model->noise_names[name]);
    }
}
