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

/* What a table gives, while it is read. */
typedef struct {
    int count;
    Series *series;
    int series_of[MAX_DIMENSION]; /* each of the model's noise names; −1 if it is not read */
    History history;
} GivenSeries;

/* That which a word NOISE=COLUMN names. */
static Series *find_series(GivenSeries *given, const char *option, const char *word, Error *error) {
    int length = (int)strcspn(word, "=");
    Phrase known = {0};
    for (Series *series = given->series; series < given->series + given->count; series++) {
        const char *names[] = {series->noise->name, series->noise->product};
        for (int n = 0; n < COUNT_OF(names); n++)
            if (names[n] && strncmp(names[n], word, (size_t)length) == 0 && !names[n][length])
                return series;
        phrase_list(&known, "%s", series->noise->name);
    }
    error_set(error, EBOC_BAD_INPUT, "%s %s: '%.*s' is not a learned noise; those are %s", option,
              word, length, word, known.text);
    return NULL;
}

static bool name_column(GivenSeries *given, const char *word, Error *error) {
    if (!strchr(word, '='))
        return FAIL(error, EBOC_BAD_INPUT, "--column %s: expected NAME=VALUE", word);
    Series *series = find_series(given, "--column", word, error);
    if (series)
        series->header = strchr(word, '=') + 1;
    return series != NULL;
}

static bool name_censoring(GivenSeries *given, const char *word, bool is_ceiling, Error *error) {
    const char *option = is_ceiling ? "--ceiling" : "--censored", *equals = strchr(word, '=');
    Series *first = equals ? find_series(given, option, word, error) : given->series;
    if (!first)
        return false;
    for (Series *series = first; series < first + (equals ? 1 : given->count); series++) {
        const Noise *noise = series->noise;
        if (series->censoring.header)
            return FAIL(error, EBOC_BAD_INPUT,
                        "%s %s: the column '%s' already tells which values of %s are censored",
                        option, word, series->censoring.header, noise->name);
        if (noise_dimension(noise) > 1 || noise->role == NOISE_FOLLOWER)
            return FAIL(
                error, EBOC_BAD_INPUT,
                "%s %s: %s is joint or has a lag, and so cannot be learned from censored values",
                option, word, noise->name);
        series->censoring = (Censoring){
            .header = equals ? equals + 1 : word, .is_ceiling = is_ceiling, .is_shared = !equals};
    }
    return true;
}

static bool name_columns(GivenSeries *given, const DataRequest *request, Error *error) {
    bool ok = true;
    for (int c = 0; ok && c < request->column_count; c++)
        ok = name_column(given, request->columns[c], error);
    for (int c = 0; ok && c < request->ceiling_count; c++)
        ok = name_censoring(given, request->ceilings[c], true, error);
    for (int c = 0; ok && c < request->censored_count; c++)
        ok = name_censoring(given, request->censored[c], false, error);
    return ok;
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
                       GivenSeries *given, Warnings *warnings, Error *error) {
    Arena scratch = {0};
    TableText *texts = ARENA_NEW(&scratch, TableText, request->path_count);
    bool ok = (texts || error_no_memory(error)) && read_texts(request, &scratch, texts, error) &&
              history_parse_all(texts, request->path_count, options, given->series, given->count,
                                arena, &given->history, warnings, error);
    arena_free(&scratch);
    return ok;
}

static bool form_steps(const Study *study, const GivenSeries *given, Arena *arena, Data *data,
                       Error *error) {
    const History *history = &given->history;
    int names = study->model.noise_name_count;
    double *row = ARENA_NEW(arena, double, row_at(history->steps, data_width(study)));
    double *mark = ARENA_NEW(arena, double, row_at(history->steps, names));
    if (arena->failed)
        return error_no_memory(error);
    *data = (Data){study, history->name, history->steps, row, mark};
    for (int step = 0; step < history->steps; step++, row += data_width(study)) {
        row[EBOC_STEP_PERIOD] = history->periods[step];
        row[EBOC_STEP_REGIME] = history->regimes ? history->regimes[step] : -1;
        row[EBOC_STEP_FOLLOWS] = history->follows[step];
        row[EBOC_STEP_DAY] = history->days ? (double)history->days[step] : NAN;
        row[EBOC_STEP_CYCLE] = history->natural_cycle;
        row[EBOC_STEP_PLACE] = history->natural_cycle ? history->natural_periods[step] : 0;
        for (int name = 0; name < names; name++) {
            int series = given->series_of[name];
            const double *marks = series < 0 ? NULL : given->series[series].censoring.marks;
            row[EBOC_STEP_NOISES + name] =
                series < 0 ? NAN : history->values[row_at(step, given->count) + series];
            *mark++ = marks ? marks[step] : NAN;
        }
    }
    return true;
}

static bool write_notes(const GivenSeries *given, Arena *arena, DataNotes *notes, Error *error) {
    const char **lines = ARENA_NEW(arena, const char *, 2 * given->count);
    int count = 0;
    for (const Series *series = given->series; lines && series < given->series + given->count;
         series++) {
        const Noise *noise = series->noise;
        lines[count++] = series->summary;
        if (noise->prior && noise->service_level > 0 && !series->censoring.header)
            lines[count++] =
                arena_format(arena,
                             "%s: the values are taken for the whole demand, lost sales included. "
                             "If they are sales, give --ceiling or --censored",
                             noise->name);
    }
    if (arena->failed)
        return error_no_memory(error);
    *notes = (DataNotes){count, lines};
    return true;
}

bool data_read(const Study *study, const DataRequest *request, Arena *arena, Data *data,
               DataNotes *notes, Warnings *warnings, Error *error) {
    const Model *model = &study->model;
    const Calendar *calendar = &model->calendar;
    int names = model->noise_name_count;
    GivenSeries given = {.series = ARENA_NEW(arena, Series, names)};
    Noise *sought = ARENA_NEW(arena, Noise, names);
    *notes = (DataNotes){0};
    if (arena->failed)
        return error_no_memory(error);
    bool needs_regimes = learns_regimes(study) || (request->takes_known && calendar->regimes > 1);
    for (int n = 0; n < names; n++) {
        given.series_of[n] = request->takes_known || data_is_learned(study, n) ? given.count : -1;
        if (given.series_of[n] < 0)
            continue;
        sought[n] = noise_to_seek(study, n);
        given.series[given.count++].noise = &sought[n];
        needs_regimes |= data_differs_by_regime(model, n);
    }
    TableOptions options = request->options;
    options.period_count = calendar->period_names ? calendar->periods : 0;
    options.periods = calendar->period_names;
    options.regime_count = needs_regimes ? calendar->regimes : 0;
    options.regimes = calendar->regime_names;
    if (!name_columns(&given, request, error) ||
        !read_table(request, &options, arena, &given, warnings, error))
        return false;
    if (needs_regimes && !given.history.regimes)
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s: the model needs each row's regime, from a column named 'regime'",
                    given.history.name);
    return write_notes(&given, arena, notes, error) &&
           form_steps(study, &given, arena, data, error) && data_validate(data, error);
}
