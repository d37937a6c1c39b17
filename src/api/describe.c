#include "api/describe.h"

#include "base/json.h"
#include "input/steps.h"

/* `initial` is NULL for decisions. */
static void describe_variables(Json *json, const char *key, const Variable *variables, int count,
                               const double *initial) {
    json_open(json, key, '{');
    for (int i = 0; i < count; i++) {
        json_open(json, variables[i].name, '{');
        json_number(json, "min", variables[i].bounds.low);
        json_number(json, "max", variables[i].bounds.high);
        if (initial)
            json_number(json, "initial", initial[i]);
        json_close(json, '}');
    }
    json_close(json, '}');
}

static void describe_texts(Json *json, const char *key, const char *const *texts, int count) {
    json_open(json, key, '[');
    for (int i = 0; texts && i < count; i++)
        json_text(json, NULL, texts[i]);
    json_close(json, ']');
}

void describe_study(const Study *study, FILE *stream) {
    const Model *model = &study->model;
    const Calendar *calendar = &model->calendar;
    const Variable *controls = model->variables + model->states;
    Json json = {.stream = stream};
    json_open(&json, NULL, '{');
    describe_variables(&json, "states", model->variables, model->states, model->initial);
    describe_variables(&json, "controls", controls, model->controls, NULL);
    describe_variables(&json, "recourse", controls + model->controls, model->recourse, NULL);
    json_open(&json, "noises", '{');
    for (int name = 0; name < model->noise_name_count; name++) {
        json_open(&json, model->noise_names[name], '{');
        json_flag(&json, "learned", data_is_learned(study, name));
        if (model_last_state(model, name) >= 0)
            json_text(&json, "last", model->variables[model_last_state(model, name)].name);
        json_close(&json, '}');
    }
    json_close(&json, '}');
    describe_texts(&json, "periods", calendar->period_names, calendar->periods);
    describe_texts(&json, "regimes", calendar->regime_names, calendar->regimes);
    json_number(&json, "initial_regime", calendar_regime(calendar, model->start));
    json_number(&json, "horizon", calendar->horizon);
    describe_texts(&json, "notes", study->notes, study->note_count);
    json_close(&json, '}');
}
