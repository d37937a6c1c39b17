#include "check/free_fit.h"

#include "belief/vague.h"

static void measure_group(FreeFit *fit) {
    const Group *group = fit->group;
    double statistics[MAX_PARAMETERS];
    fit->evidence.count = group->count;
    fit->evidence.origin = group->ascending[group->count / 2];
    for (int i = 0, end; i < group->count; i = end) {
        end = group_end_of_ties(group, i);
        noise_measure(&fit->alone, &group->ascending[i], fit->evidence.origin, statistics);
        add_scaled(fit->evidence.sums, end - i, statistics, noise_statistic_count(&fit->alone));
    }
}

static const Family *family_of_component(const Noise *noise) {
    if (noise_dimension(noise) == 1)
        return noise->family;
    return noise->family->support == SUPPORT_REAL ? &family_normal : &family_lognormal;
}

static bool fit_group(FreeFit *fit, const Family *family, Arena *arena, Error *error) {
    Noise *alone = &fit->alone;
    *alone = *fit->learned;
    alone->followers = 0;
    alone->factor = 0;
    alone->family = family;
    fit->evidence.sums = ARENA_NEW(arena, double, noise_statistic_count(alone));
    fit->theta = ARENA_NEW(arena, double, noise_parameter_count(alone));
    if (arena->failed)
        return error_no_memory(error);
    if (!vague_declare(alone, alone->name, arena, error))
        return false;
    measure_group(fit);
    alone->family->fit(alone, &fit->evidence, fit->theta);
    return true;
}

bool free_fits(const Sample *sample, const Belief *belief, Arena *arena, FreeFit **fits,
               Error *error) {
    *fits = ARENA_NEW(arena, FreeFit, sample->group_count);
    if (!*fits)
        return error_no_memory(error);
    for (int g = 0; g < sample->group_count; g++) {
        const Group *group = &sample->groups[g];
        int lead = sample->data->study->model.shapes[group->noise].lead;
        const Noise *noise = &belief->noises[lead];
        if (!noise->prior || (noise->followers > 0 && noise->family->support == SUPPORT_LISTED))
            continue;
        (*fits)[g] = (FreeFit){group, noise, &belief->about[lead].posterior,
                               .component = group->noise - lead};
        if (!fit_group(&(*fits)[g], family_of_component(noise), arena, error))
            return false;
    }
    return true;
}

bool free_fits_as(const Family *family, const Sample *sample, const FreeFit *fits, Arena *arena,
                  FreeFit **others, Error *error) {
    *others = arena_copy(arena, fits, (size_t)sample->group_count, sizeof *fits);
    if (!*others)
        return error_no_memory(error);
    for (FreeFit *fit = *others; fit < *others + sample->group_count; fit++)
        if (fit->learned && !fit_group(fit, family, arena, error))
            return false;
    return true;
}
