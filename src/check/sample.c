#include "check/sample.h"

#include <math.h>

static bool fill_groups(Sample *sample, Arena *arena, Error *error) {
    for (Group *group = sample->groups; group < sample->groups + sample->group_count; group++)
        group->ascending = ARENA_NEW(arena, double, (size_t)group->moments.count);
    if (arena->failed)
        return error_no_memory(error);
    for (int i = 0; i < sample->count; i++) {
        Group *group = &sample->groups[sample->group_of[i]];
        group->ascending[group->count++] = sample->values[i];
    }
    for (Group *group = sample->groups; group < sample->groups + sample->group_count; group++)
        sort_ascending(group->ascending, (size_t)group->count);
    return true;
}

bool sample_gather(const Data *data, int name, double level, Arena *arena, Sample *sample,
                   Error *error) {
    const Model *model = &data->study->model;
    int steps = data->history.steps;
    *sample = (Sample){data,
                       model->noise_names[name],
                       level,
                       .values = ARENA_NEW(arena, double, steps),
                       .steps = ARENA_NEW(arena, int, steps),
                       .group_of = ARENA_NEW(arena, int, steps),
                       .groups = ARENA_NEW(arena, Group, model->noises)};
    int *place_of = ARENA_NEW(arena, int, model->noises); /* each noise's group, from 1 */
    if (arena->failed)
        return error_no_memory(error);
    for (int step = 0; step < steps; step++) {
        double value = data_value(data, step, name);
        if (!isfinite(value))
            continue;
        int noise = model->steps[data_situation(data, step)].noises[name];
        if (place_of[noise] == 0) {
            sample->groups[sample->group_count].noise = noise;
            place_of[noise] = ++sample->group_count;
        }
        moments_add(&sample->groups[place_of[noise] - 1].moments, value);
        sample->values[sample->count] = value;
        sample->steps[sample->count] = step;
        sample->group_of[sample->count++] = place_of[noise] - 1;
    }
    return fill_groups(sample, arena, error);
}

int group_end_of_ties(const Group *group, int start) {
    int end = start;
    while (end < group->count && group->ascending[end] == group->ascending[start])
        end++;
    return end;
}
