#include "store/backtest_file.h"

#include "store/file.h"
#include "store/h5.h"
#include "store/result_layout.h"

enum { BACKTEST_VERSION = 1 };
static const char KIND[] = "backtest";

/* A chunk of a table holds about this many numbers, however wide the table is. */
enum { CHUNK_NUMBERS = 1 << 16 };

/* ---- Writing ---- */

typedef struct {
    H5File file;
    const Backtest *backtest;
    const Model *model;
    int steps;
    int64_t *integers;  /* room for one a step */
    double *numbers;    /* room for the widest table */
    const char **names; /* of z */
} Writer;

static H5Shape list_of(H5Type type, int count, const char *axis) {
    return (H5Shape){.type = type, .rank = 1, .sizes = {(size_t)count}, .axes = {axis}};
}

static void write_table(Writer *writer, const char *path, const char *description,
                        const char *const *columns, int width) {
    if (width == 0)
        return;
    H5Shape shape = {.rank = 2,
                     .sizes = {(size_t)writer->steps, (size_t)width},
                     .axes = {"step", "column"},
                     .chunk_rows = (size_t)(1 + CHUNK_NUMBERS / width)};
    h5_add_dataset(&writer->file, path, description, shape, writer->numbers);
    h5_set_texts(&writer->file, path, "columns", columns, width);
}

/* Takes the entries of the lived rows out of those of all rows. */
static void write_by_row(Writer *writer, const char *path, const char *description, int entry) {
    for (int t = 0; t < writer->steps; t++)
        writer->integers[t] =
            (int64_t)data_row(writer->backtest->data, writer->backtest->schedule.rows[t])[entry];
    h5_add_dataset(&writer->file, path, description, list_of(H5_INT64, writer->steps, "step"),
                   writer->integers);
}

static void write_calendar(Writer *writer) {
    const Calendar *calendar = &writer->model->calendar;
    if (!isnan(writer->backtest->data->rows[EBOC_STEP_DAY]))
        write_by_row(writer, "/day", "the date, in days since 1970-01-01", EBOC_STEP_DAY);
    if (calendar->period_names) {
        write_by_row(writer, "/period", "an index into its names", EBOC_STEP_PERIOD);
        h5_set_texts(&writer->file, "/period", "names", calendar->period_names, calendar->periods);
    }
    if (calendar->regimes > 1) {
        write_by_row(writer, "/regime", "an index into its names", EBOC_STEP_REGIME);
        h5_set_texts(&writer->file, "/regime", "names", calendar->regime_names, calendar->regimes);
    }
}

static void write_data(Writer *writer) {
    const int *rows = writer->backtest->schedule.rows;
    int width = writer->model->noise_name_count;
    for (int t = 0; t < writer->steps; t++) {
        writer->integers[t] = rows[t] + 1;
        for (int n = 0; n < width; n++)
            writer->numbers[row_at(t, width) + n] = data_value(writer->backtest->data, rows[t], n);
    }
    h5_add_dataset(&writer->file, "/observation", "the row's place in order of time, from 1",
                   list_of(H5_INT64, writer->steps, "step"), writer->integers);
    write_table(writer, "/noise", "the data", writer->model->noise_names, width);
}

static void write_variables(Writer *writer, int m, const char *name, const char *description,
                            int first, int width) {
    const double *trajectory = writer->backtest->tracks[m].trajectory;
    for (int t = 0; t < writer->steps; t++)
        copy(writer->numbers + row_at(t, width),
             trajectory + row_at(t, model_size(writer->model)) + first, width);
    write_table(writer, result_method_path(&writer->backtest->data->study->methods[m], name).text,
                description, writer->names + first, width);
}

static void write_method(Writer *writer, int m) {
    H5File *file = &writer->file;
    const Model *model = writer->model;
    const Method *method = &writer->backtest->data->study->methods[m];
    const Score *score = &writer->backtest->scoreboard.scores[m];
    MethodPath group = result_method_path(method, "");
    h5_add_group(file, group.text);
    h5_set_text(file, group.text, "solver", solver_names[method->solver]);
    h5_set_text(file, group.text, "belief", belief_names[method->belief]);
    h5_set_number(file, group.text, "mean_cost", score->mean_cost);
    h5_set_number(file, group.text, "difference_mean", score->difference.mean);
    h5_set_number(file, group.text, "difference_low", score->difference.low);
    h5_set_number(file, group.text, "difference_high", score->difference.high);
    h5_add_dataset(file, result_method_path(method, "/cost").text, "paid in the step, undiscounted",
                   list_of(H5_DOUBLE, writer->steps, "step"), writer->backtest->tracks[m].costs);
    write_variables(writer, m, "/state", "at the start of the step", 0, model->states);
    write_variables(writer, m, "/control", "chosen before the step's noise", model->states,
                    model->controls);
    write_variables(writer, m, "/recourse", "chosen after the step's noise",
                    model->states + model->controls, model->recourse);
}

static void write_head(H5File *file, const Scoreboard *board, const char *study) {
    h5_set_text(file, "/", "study", study);
    h5_set_text(file, "/", "data", board->data_path);
    h5_set_integer(file, "/", "history", board->history);
    h5_set_integer(file, "/", "batch", board->batch);
    h5_set_integer(file, "/", "steps", board->steps);
    h5_set_integer(file, "/", "skipped", board->skipped);
    h5_add_dataset(file, "/method_names", "in order",
                   list_of(H5_TEXT, board->method_count, "method"), board->names);
    if (board->warning_count == 0)
        return;
    H5Shape shape = list_of(H5_TEXT, board->warning_count, "warning");
    h5_add_dataset(file, "/warnings/kind", "as --json spells it", shape, board->warning_kinds);
    h5_add_dataset(file, "/warnings/message", "for people", shape, board->warning_messages);
}

bool backtest_file_write(const char *path, const Backtest *backtest, Error *error) {
    const Study *study = backtest->data->study;
    const Model *model = &study->model;
    int steps = backtest->schedule.steps, size = model_size(model);
    Arena arena = {0};
    Writer writer = {.backtest = backtest,
                     .model = model,
                     .steps = steps,
                     .integers = ARENA_NEW(&arena, int64_t, steps),
                     .numbers = ARENA_NEW(&arena, double,
                                          row_at(steps, larger_int(size, model->noise_name_count))),
                     .names = ARENA_NEW(&arena, const char *, size)};
    if (arena.failed) {
        arena_free(&arena);
        return error_no_memory(error);
    }
    for (int i = 0; i < size; i++)
        writer.names[i] = model->variables[i].name;
    h5_create(&writer.file, path, KIND, BACKTEST_VERSION);
    write_head(&writer.file, &backtest->scoreboard, study->resolved);
    write_data(&writer);
    write_calendar(&writer);
    for (int m = 0; m < study->method_count; m++)
        write_method(&writer, m);
    arena_free(&arena);
    return h5_close(&writer.file, error);
}

/* ---- Reading ---- */

bool backtest_file_check_target(const char *path, Error *error) {
    if (!file_check_writable(path, error))
        return false;
    if (!file_exists(path))
        return true;
    H5File file;
    if (h5_open(&file, path, KIND, BACKTEST_VERSION, error))
        return h5_close(&file, error);
    error_prefix(error, "-o replaces only a backtest");
    return false;
}

bool backtest_file_is_one(const char *path) {
    H5File file;
    Error ignored;
    return h5_open(&file, path, KIND, INT_MAX, &ignored) && h5_close(&file, &ignored);
}

/* −1 if it is no count. */
static int read_count(H5File *file, const char *name) {
    double count = h5_get_number(file, "/", name);
    return count >= 0 && count <= INT_MAX ? (int)count : -1;
}

/* Returns their number, or −1 if there are too many. */
static int read_texts(H5File *file, const char *path, const char **texts, int most, Arena *arena) {
    size_t count = h5_row_count(file, path);
    if (count > (size_t)most)
        return -1;
    h5_read_rows(file, path, H5_TEXT, 0, count, 1, texts, arena);
    return (int)count;
}

static Score read_score(H5File *file, const char *name) {
    MethodPath group = result_method_path(&(Method){.name = name}, "");
    Score score = {.mean_cost = h5_get_number(file, group.text, "mean_cost")};
    score.difference.mean = h5_get_number(file, group.text, "difference_mean");
    score.difference.low = h5_get_number(file, group.text, "difference_low");
    score.difference.high = h5_get_number(file, group.text, "difference_high");
    return score;
}

bool backtest_file_read_scoreboard(const char *path, Arena *arena, Scoreboard *board,
                                   Error *error) {
    H5File file;
    if (!h5_open(&file, path, KIND, BACKTEST_VERSION, error))
        return false;
    *board = (Scoreboard){.data_path = h5_get_text(&file, "/", "data", arena)};
    board->history = read_count(&file, "history");
    board->batch = read_count(&file, "batch");
    board->steps = read_count(&file, "steps");
    board->skipped = read_count(&file, "skipped");
    board->method_count = read_texts(&file, "/method_names", board->names, MAX_METHODS, arena);
    for (int m = 0; !file.failed && m < board->method_count; m++)
        board->scores[m] = read_score(&file, board->names[m]);
    int kinds = 0;
    if (h5_has(&file, "/warnings")) {
        kinds = read_texts(&file, "/warnings/kind", board->warning_kinds, MOST_WARNINGS, arena);
        board->warning_count =
            read_texts(&file, "/warnings/message", board->warning_messages, MOST_WARNINGS, arena);
    }
    bool is_sound = board->history >= 0 && board->batch > 0 && board->steps > 0 &&
                    board->skipped >= 0 && board->method_count > 0 && kinds >= 0 &&
                    kinds == board->warning_count;
    return h5_close(&file, error) &&
           (is_sound ||
            FAIL(error, EBOC_BAD_INPUT, "%s: the file is damaged: a count is impossible", path));
}
