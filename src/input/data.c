#include "input/data.h"

#include <math.h>

#include "table/decode.h"

static const char INPUT_NAME[] = "standard input";

bool data_request_spell(DataRequest *request, const char *sum_by, const char *decimal,
                        Error *error) {
    int unit = sum_by ? text_index(sum_by_names, sum_by) : -1;
    if (sum_by && unit < 0)
        return FAIL(error, EBOC_BAD_INPUT, "--sum-by %s: expected day, week or month", sum_by);
    if (decimal && strcmp(decimal, ".") != 0 && strcmp(decimal, ",") != 0)
        return FAIL(error, EBOC_BAD_INPUT, "--decimal %s: expected a point or a comma", decimal);
    request->options.sum_by = (SumBy)(unit + 1);
    request->options.decimal = *(decimal ? decimal : "");
    return true;
}

static const Noise *lead_in(const Study *study, const Step *step, int name) {
    return &study->noises[study->model.shapes[step->noises[name]].lead];
}

bool data_is_learned(const Study *study, int name) {
    for (int s = 0; s < calendar_steps(&study->model.calendar); s++)
        if (lead_in(study, &study->model.steps[s], name)->prior)
            return true;
    return false;
}

/* Whether another noise stands behind the name, this many steps on. */
static bool differs_at(const Model *model, int name, int distance) {
    for (int s = 0; s + distance < calendar_steps(&model->calendar); s++)
        if ((distance > 1 || (s + 1) % model->calendar.regimes > 0) &&
            model->steps[s].noises[name] != model->steps[s + distance].noises[name])
            return true;
    return false;
}

static bool differs_by_regime(const Model *model, int name) {
    return model->calendar.regimes > 1 && differs_at(model, name, 1);
}

/* The table checks each cell against the family. Listed values that vary, or come in rows, are
 * checked as they are observed. */
static Noise noise_to_seek(const Study *study, int name) {
    const Model *model = &study->model;
    Noise sought = study->noises[model->steps->noises[name]];
    bool is_plain = model->shapes[model->steps->noises[name]].dimension == 1;
    for (int s = 0; s < calendar_steps(&model->calendar); s++)
        is_plain &= model->steps[s].noises[name] == model->steps->noises[name];
    sought.name = model->noise_names[name];
    if (!data_is_learned(study, name) || (!is_plain && sought.family->support == SUPPORT_LISTED))
        sought.family = NULL;
    return sought;
}

static bool name_column(Data *data, const char *word, Error *error) {
    int length = (int)strcspn(word, "=");
    if (!word[length])
        return FAIL(error, EBOC_BAD_INPUT, "--column %s: expected NAME=VALUE", word);
    Phrase known = {0};
    for (Series *series = data->series; series < data->series + data->count; series++) {
        const char *names[] = {series->noise->name, series->noise->product};
        for (int n = 0; n < COUNT_OF(names); n++)
            if (names[n] && strncmp(names[n], word, (size_t)length) == 0 && !names[n][length]) {
                series->header = word + length + 1;
                return true;
            }
        phrase_list(&known, "%s", series->noise->name);
    }
    return FAIL(error, EBOC_BAD_INPUT, "--column %s: '%.*s' is not a learned noise; those are %s",
                word, length, word, known.text);
}

static bool learns_regimes(const Study *study) {
    int first = study->model.calendar.transition_noise;
    return first >= 0 && study->noises[first].prior;
}

static bool read_text(const DataRequest *request, const char *path, Arena *arena, TableText *own,
                      Error *error) {
    if (request->text)
        *own = (TableText){path, decode_text(request->text, path, MAX_TABLE_BYTES, arena, error)};
    else if (request->input && strcmp(path, "-") == 0)
        *own = (TableText){
            INPUT_NAME, decode_stream(request->input, INPUT_NAME, MAX_TABLE_BYTES, arena, error)};
    else
        *own = (TableText){path, decode_file(path, MAX_TABLE_BYTES, arena, error)};
    return own->text != NULL;
}

static bool read_texts(const DataRequest *request, Arena *arena, TableText *texts, Error *error) {
    size_t bytes = 0;
    for (int i = 0; i < request->path_count; i++) {
        if (!read_text(request, request->paths[i], arena, &texts[i], error))
            return false;
        bytes += strlen(texts[i].text);
        if (i > 0 && bytes > MAX_TABLE_BYTES)
            return FAIL(error, EBOC_BAD_INPUT,
                        "%s: with the files before it, larger than the limit of %d MB",
                        texts[i].name, MAX_TABLE_BYTES >> 20);
    }
    return true;
}

static bool read_table(const DataRequest *request, const TableOptions *options, Arena *arena,
                       Data *data, Warnings *warnings, Error *error) {
    Arena scratch = {0};
    TableText *texts = ARENA_NEW(&scratch, TableText, request->path_count);
    bool ok = (texts || error_no_memory(error)) && read_texts(request, &scratch, texts, error) &&
              history_parse_all(texts, request->path_count, options, data->series, data->count,
                                arena, &data->history, warnings, error);
    data->path = data->history.name;
    arena_free(&scratch);
    return ok;
}

bool data_read(const Study *study, const DataRequest *request, Arena *arena, Data *data,
               Warnings *warnings, Error *error) {
    const Model *model = &study->model;
    const Calendar *calendar = &model->calendar;
    int names = model->noise_name_count;
    *data = (Data){study, .series = ARENA_NEW(arena, Series, names),
                   .series_of = ARENA_NEW(arena, int, names)};
    Noise *sought = ARENA_NEW(arena, Noise, names);
    if (arena->failed)
        return error_no_memory(error);
    bool needs_regimes = learns_regimes(study) || (request->takes_known && calendar->regimes > 1);
    for (int n = 0; n < names; n++) {
        data->series_of[n] = request->takes_known || data_is_learned(study, n) ? data->count : -1;
        if (data->series_of[n] < 0)
            continue;
        sought[n] = noise_to_seek(study, n);
        data->series[data->count++].noise = &sought[n];
        needs_regimes |= differs_by_regime(model, n);
    }
    for (int c = 0; c < request->column_count; c++)
        if (!name_column(data, request->columns[c], error))
            return false;
    TableOptions options = request->options;
    options.period_count = calendar->period_names ? calendar->periods : 0;
    options.periods = calendar->period_names;
    options.regime_count = needs_regimes ? calendar->regimes : 0;
    options.regimes = calendar->regime_names;
    return read_table(request, &options, arena, data, warnings, error) &&
           (!needs_regimes || data->history.regimes ||
            FAIL(error, EBOC_BAD_INPUT,
                 "%s: the model needs each row's regime, from a column named 'regime'",
                 data->path));
}

static int regime_at(const Data *data, int step) {
    return data->history.regimes ? data->history.regimes[step] : -1;
}

int data_situation(const Data *data, int step) {
    return calendar_situation(&data->study->model.calendar, data->history.periods[step],
                              larger_int(0, regime_at(data, step)));
}

double data_value(const Data *data, int step, int name) {
    if (data->series_of[name] < 0 ||
        (regime_at(data, step) < 0 && differs_by_regime(&data->study->model, name)))
        return NAN;
    return data->history.values[row_at(step, data->count) + data->series_of[name]];
}

void data_sight(const Data *data, int step, Sighting *sighting) {
    sighting->situation = data_situation(data, step);
    for (int name = 0; name < data->study->model.noise_name_count; name++)
        sighting->values[name] = data_value(data, step, name);
    sighting->to_regime = regime_at(data, step);
    sighting->from_regime =
        data->history.follows[step] && sighting->to_regime >= 0 ? regime_at(data, step - 1) : -1;
}

bool data_observe(const Data *data, int step, Belief *belief, Error *error) {
    const Model *model = &data->study->model;
    Sighting sighting;
    data_sight(data, step, &sighting);
    for (int name = 0; name < model->noise_name_count; name++) {
        const Noise *noise = &belief->noises[model->steps[sighting.situation].noises[name]];
        const double *row = sighting.values + name;
        const char *objection = noise->prior && all_finite(row, 1 + noise->followers)
                                    ? noise_row_objection(noise, row)
                                    : NULL;
        if (objection)
            return FAIL(error, EBOC_BAD_INPUT,
                        "%s: observation %d, %g%s, is impossible for %s: its values are %s",
                        data->path, step + 1, *row, noise->followers > 0 ? ", ..." : "",
                        noise->name, objection);
    }
    return belief_see(belief, model, &sighting, error);
}
