/* The public functions of a model. */
#include <stdlib.h>

#include "api/describe.h"
#include "api/handles.h"
#include "api/text_work.h"
#include "base/version.h"
#include "input/study_file.h"

const char *eboc_version(void) {
    return EBOC_VERSION;
}

typedef struct {
    eboc_model *model;
    const char *path, *text;
    const char *const *settings;
} ModelText;

static bool read_and_describe(void *context, FILE *description, Error *error) {
    const ModelText *request = context;
    int count = 0;
    while (request->settings && request->settings[count])
        count++;
    Study *study =
        study_file_read_text(request->path, request->text, request->settings, count, error);
    request->model->study = study;
    if (study)
        describe_study(study, description);
    return study != NULL;
}

eboc_model *eboc_model_read(const char *path, const char *text, const char *const *settings,
                            eboc_error *error) {
    Error cause;
    eboc_model *model = calloc(1, sizeof *model);
    if ((model || error_no_memory(&cause)) && (text || is_given(path, "path", &cause)) &&
        text_work(read_and_describe, &(ModelText){model, path, text, settings}, &model->description,
                  &cause))
        return model;
    eboc_model_free(model);
    finish(false, &cause, error);
    return NULL;
}

eboc_model *eboc_model_load(const char *path, eboc_error *error) {
    return eboc_model_read(path, NULL, NULL, error);
}

void eboc_model_free(eboc_model *model) {
    if (!model)
        return;
    study_free(model->study);
    free(model->description);
    free(model);
}

int eboc_model_count(const eboc_model *model, eboc_kind kind) {
    if (!model)
        return 0;
    const Model *own = &model->study->model;
    switch (kind) {
    case EBOC_STATE:
        return own->states;
    case EBOC_CONTROL:
        return own->controls;
    case EBOC_RECOURSE:
        return own->recourse;
    case EBOC_PERIOD:
        return own->calendar.period_names ? own->calendar.periods : 0;
    case EBOC_REGIME:
        return own->calendar.regime_names ? own->calendar.regimes : 0;
    default:
        return own->noises;
    }
}

const char *eboc_model_name(const eboc_model *model, eboc_kind kind, int index) {
    if (index < 0 || index >= eboc_model_count(model, kind))
        return NULL;
    const Model *own = &model->study->model;
    switch (kind) {
    case EBOC_STATE:
        return own->variables[index].name;
    case EBOC_CONTROL:
        return own->variables[own->states + index].name;
    case EBOC_RECOURSE:
        return own->variables[own->states + own->controls + index].name;
    case EBOC_PERIOD:
        return own->calendar.period_names[index];
    case EBOC_REGIME:
        return own->calendar.regime_names[index];
    default:
        return model->study->noises[index].name;
    }
}

const char *eboc_model_describe(const eboc_model *model) {
    return model ? model->description : NULL;
}

int eboc_model_find_noise(const eboc_model *model, const char *name, int period, int regime) {
    if (!model || !name)
        return -1;
    const Model *own = &model->study->model;
    const Calendar *calendar = &own->calendar;
    if (period < 0 || period >= calendar_times(calendar) || regime < 0 ||
        regime >= calendar->regimes)
        return -1;
    for (int n = 0; n < own->noise_name_count; n++)
        if (strcmp(own->noise_names[n], name) == 0)
            return model_step(own, calendar_start(calendar, period, regime))->noises[n];
    return -1;
}
