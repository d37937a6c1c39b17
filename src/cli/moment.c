#include "cli/moment.h"

#include <math.h>

#include "decision/logbook.h"

/* Reads words NAME=VALUE into the entries of those names. */
static bool read_named(const char *option, const Words *words, const char *const *names, int count,
                       Arena *arena, double *values, Error *error) {
    for (int w = 0; w < words->count; w++) {
        const char *word = words->items[w], *name, *value;
        if (!options_split(option, word, &name, &value, arena, error))
            return false;
        Nearest nearest = {.word = name};
        int i = 0;
        for (; i < count && strcmp(names[i], name) != 0; i++)
            nearest_offer(&nearest, names[i]);
        if (i == count)
            return FAIL(error, EBOC_BAD_INPUT, "%s %s: there is no %s '%s'; did you mean '%s'?",
                        option, word, option + 2, name, nearest.best);
        if (!text_to_number(value, &values[i]))
            return FAIL(error, EBOC_BAD_INPUT, "%s %s: '%s' is not a number", option, word, value);
    }
    return true;
}

bool moment_read_state(const MomentOptions *given, const Model *model, Arena *arena, double *state,
                       Error *error) {
    const char *names[MAX_DIMENSION];
    for (int i = 0; i < model->states; i++)
        names[i] = model->variables[i].name;
    logbook_open_state(model, state);
    return read_named("--state", &given->states, names, model->states, arena, state, error);
}

/* A name, or a number from 1 to `most`. */
static bool read_member(const char *option, const char *word, const char *const *names, int count,
                        int most, int *index, Error *error) {
    if (!word)
        return true;
    Phrase known = {0};
    for (int i = 0; names && i < count; i++) {
        if (strcmp(names[i], word) == 0) {
            *index = i;
            return true;
        }
        phrase_list(&known, "%s", names[i]);
    }
    double number;
    if (text_to_number(word, &number) && number >= 1 && number <= most && number == floor(number)) {
        *index = (int)number - 1;
        return true;
    }
    if (most > 0)
        phrase_list(&known, "%sa number from 1 to %d", names ? "or " : "", most);
    return known.text[0]
               ? FAIL(error, EBOC_BAD_INPUT, "%s %s: expected %s", option, word, known.text)
               : FAIL(error, EBOC_BAD_INPUT, "%s %s: the model has no %ss", option, word,
                      option + 2);
}

bool moment_read_situation(const MomentOptions *given, const Model *model, int time, int *situation,
                           Error *error) {
    const Calendar *calendar = &model->calendar;
    int regime = calendar_regime(calendar, model->start),
        times = calendar->period_names || calendar->horizon > 0 ? calendar_times(calendar) : 0;
    if (!read_member("--period", given->period, calendar->period_names,
                     smaller_int(calendar->periods, times), times, &time, error) ||
        !read_member("--regime", given->regime, calendar->regime_names, calendar->regimes, 0,
                     &regime, error))
        return false;
    *situation = calendar_start(calendar, time, regime);
    return true;
}

bool moment_read_noise(const MomentOptions *given, const Study *study, int situation, Arena *arena,
                       double *noise, Error *error) {
    const Model *model = &study->model;
    const int *indices = model_step(model, situation)->noises;
    if (model->recourse == 0 || model->noise_name_count == 0)
        return FAIL(error, EBOC_BAD_INPUT,
                    "--noise: the model has no %s, so the noise changes no decision of this step",
                    model->recourse == 0 ? "recourse" : "noise");
    double values[MAX_DIMENSION];
    fill(values, NAN, (size_t)model->noise_name_count);
    fill(noise, 0, (size_t)model->noises);
    if (!read_named("--noise", &given->noises, model->noise_names, model->noise_name_count, arena,
                    values, error))
        return false;
    for (int n = 0; n < model->noise_name_count; n++) {
        if (isnan(values[n]))
            return FAIL(error, EBOC_BAD_INPUT, "--noise: %s needs a value too",
                        model->noise_names[n]);
        noise[indices[n]] = values[n];
    }
    return true;
}
