#include "study/nature.h"

bool nature_start(Nature *nature, const Study *study, RandomKey key, Arena *arena, Error *error) {
    const Model *model = &study->model;
    *nature = (Nature){model, ARENA_NEW(arena, Law, model->noises),
                       ARENA_NEW(arena, Random, model->noises + 1), .situation = model->start};
    if (arena->failed)
        return error_no_memory(error);
    copy(nature->state, model->initial, model->states);
    for (int i = 0; i < model->noises; i++)
        nature->truths[i] = study->noises[i].truth;
    for (int i = 0; i <= model->noises; i++)
        random_start(&nature->streams[i], key, STREAM_DATA, (uint64_t)i);
    return true;
}

void nature_step(Nature *nature, Realisation *seen, Sighting *sighting) {
    const Model *model = nature->model;
    realisation_draw(model, nature->situation, nature->truths, nature->streams, 1, seen);
    int next = calendar_next(&model->calendar, nature->situation, seen->next_regime);
    sighting->step = model_step(model, nature->situation);
    for (int name = 0; name < model->noise_name_count; name++) {
        int last = model_last_state(model, name);
        sighting->values[name] =
            model_noise_value(model, nature->situation, name, seen->noise, nature->state);
        sighting->lasts[name] = last < 0 ? NAN : nature->state[last];
        if (last >= 0)
            nature->state[last] = sighting->values[name];
        sighting->is_censored[name] = false;
    }
    sighting->from_row =
        next == NO_SITUATION ? -1 : calendar_row_after(&model->calendar, nature->situation);
    sighting->to_regime = seen->next_regime;
    nature->situation = next == NO_SITUATION ? model->start : next;
}

void nature_rewind(Nature *nature, int steps) {
    const Calendar *calendar = &nature->model->calendar;
    int times = calendar_times(calendar);
    nature->situation = calendar_situation(calendar, (times - steps % times) % times,
                                           calendar_regime(calendar, nature->model->start));
}
