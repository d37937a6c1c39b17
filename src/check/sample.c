#include "check/sample.h"

#include <math.h>

#include "check/plain.h"

/* Making a value plain may take a search for a quantile, so only the latest steps are, up to here.
 */
enum { MOST_ALTERED_STEPS = 20000 };

/* The rows within this many half-lives hold three quarters of the weight. */
static const double RECENT_HALF_LIVES = 2;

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

/* Makes room in a sample that is otherwise filled in. `place_of` is each noise's group, from 1. */
static bool start_rows(Sample *sample, int steps, Arena *arena, int **place_of, Error *error) {
    int noises = sample->data->study->model.noises;
    sample->count = sample->group_count = 0;
    sample->values = ARENA_NEW(arena, double, steps);
    sample->steps = ARENA_NEW(arena, int, steps);
    sample->group_of = ARENA_NEW(arena, int, steps);
    sample->groups = ARENA_NEW(arena, Group, noises);
    *place_of = ARENA_NEW(arena, int, noises);
    return !arena->failed || error_no_memory(error);
}

static void add_row(Sample *sample, int *place_of, int noise, int step, double value) {
    if (place_of[noise] == 0) {
        sample->groups[sample->group_count].noise = noise;
        place_of[noise] = ++sample->group_count;
    }
    moments_add(&sample->groups[place_of[noise] - 1].moments, value);
    sample->values[sample->count] = value;
    sample->steps[sample->count] = step;
    sample->group_of[sample->count++] = place_of[noise] - 1;
}

static bool is_altered(const Data *data, int name, const Noise *noise) {
    bool is_censored = false;
    for (int step = 0; step < data->steps; step++)
        is_censored |= data_mark(data, step, name) == 1;
    return noise->family->has_lag || (noise->prior && (is_censored || noise->factor > 0));
}

bool sample_gather(const Data *data, int name, const Belief *belief, double level, Arena *arena,
                   Sample *sample, Error *error) {
    const Model *model = &data->study->model;
    int lead = model->shapes[model->steps->noises[name]].lead, *place_of;
    const Noise *noise = &belief->noises[lead];
    *sample = (Sample){data,
                       model->noise_names[name],
                       level,
                       .noise = noise,
                       .is_altered = is_altered(data, name, noise),
                       .half_life = noise->prior ? belief->about[lead].half_life : INFINITY};
    int first = sample->is_altered ? larger_int(0, data->steps - MOST_ALTERED_STEPS) : 0;
    Plain plain;
    Sighting sighting;
    if (!start_rows(sample, data->steps - first, arena, &place_of, error) ||
        !plain_start(&plain, belief, arena, error))
        return false;
    for (int step = first; step < data->steps; step++) {
        double value = data_value(data, step, name);
        int own = model->steps[data_situation(data, step)].noises[name];
        if (sample->is_altered && isfinite(value)) {
            data_sight(data, step, &sighting);
            if (!plain_value(&plain, own, &sighting, name, &value, error))
                return false;
        }
        if (isfinite(value))
            add_row(sample, place_of, own - (noise->prior ? belief->noises[own].borrows : 0), step,
                    value);
    }
    return fill_groups(sample, arena, error);
}

bool sample_recent(const Sample *whole, Arena *arena, Sample *recent, Error *error) {
    int *place_of;
    *recent = *whole;
    if (isinf(whole->half_life))
        return true;
    if (!start_rows(recent, whole->count, arena, &place_of, error))
        return false;
    for (int i = 0; i < whole->count; i++)
        if (whole->data->steps - whole->steps[i] <= RECENT_HALF_LIVES * whole->half_life)
            add_row(recent, place_of, whole->groups[whole->group_of[i]].noise, whole->steps[i],
                    whole->values[i]);
    return fill_groups(recent, arena, error);
}

int group_end_of_ties(const Group *group, int start) {
    int end = start;
    while (end < group->count && group->ascending[end] == group->ascending[start])
        end++;
    return end;
}
