#include "study/nature.h"

bool nature_start(Nature *nature, const Study *study, RandomKey key, Arena *arena, Error *error) {
    const Model *model = &study->model;
    *nature = (Nature){model, ARENA_NEW(arena, Law, model->noises),
                       ARENA_NEW(arena, Random, model->noises + 1), model->start};
    if (arena->failed)
        return error_no_memory(error);
    for (int i = 0; i < model->noises; i++)
        nature->truths[i] = study->noises[i].truth;
    for (int i = 0; i <= model->noises; i++)
        random_start(&nature->streams[i], key, STREAM_DATA, (uint64_t)i);
    return true;
}

void nature_step(Nature *nature, Realisation *seen, Sighting *sighting) {
    const Model *model = nature->model;
    const int *noises = model_step(model, nature->situation)->noises;
    realisation_draw(model, nature->situation, nature->truths, nature->streams, 1, seen);
    int next = calendar_next(&model->calendar, nature->situation, seen->next_regime);
    sighting->situation = nature->situation;
    for (int name = 0; name < model->noise_name_count; name++) {
        sighting->values[name] = seen->noise[noises[name]];
        sighting->is_censored[name] = false;
    }
    sighting->from_regime =
        next == NO_SITUATION ? -1 : calendar_regime(&model->calendar, nature->situation);
    sighting->to_regime = seen->next_regime;
    nature->situation = next == NO_SITUATION ? model->start : next;
}

bool nature_show_history(Nature *nature, int steps, Belief *belief, Error *error) {
    const Model *model = nature->model;
    int times = calendar_times(&model->calendar);
    Realisation seen;
    Sighting sighting;
    nature->situation = calendar_situation(&model->calendar, (times - steps % times) % times,
                                           calendar_regime(&model->calendar, model->start));
    for (int step = 0; step < steps; step++) {
        nature_step(nature, &seen, &sighting);
        if (!belief_see(belief, model, &sighting, error))
            return false;
    }
    nature->situation = model->start;
    return true;
}
