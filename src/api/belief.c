/* The public functions of a belief. */
#include <limits.h>
#include <stdlib.h>

#include "api/handles.h"
#include "api/text_work.h"

eboc_belief *eboc_belief_create(const eboc_model *model, eboc_error *error) {
    Error cause;
    eboc_belief *belief = calloc(1, sizeof *belief);
    if ((belief || error_no_memory(&cause)) && is_given(model, "model", &cause) &&
        logbook_start(&belief->logbook, model->study, &cause))
        return belief;
    free(belief);
    finish(false, &cause, error);
    return NULL;
}

void eboc_belief_free(eboc_belief *belief) {
    if (!belief)
        return;
    logbook_free(&belief->logbook);
    free(belief->report);
    free(belief);
}

static bool observe(Belief *belief, int index, const double *values, size_t count, Error *error) {
    if (index < 0 || index >= belief->count || !belief->noises[index].prior)
        return FAIL(error, EBOC_BAD_INPUT, "the model has no learned noise with the index %d",
                    index);
    const Noise *noise = &belief->noises[index];
    if (noise->memory != 0 || noise->family->has_lag)
        return FAIL(
            error, EBOC_BAD_INPUT,
            "%s has a memory or a lag, so it learns only from steps, which have an order in time; "
            "use eboc_belief_add_steps or eboc_belief_read",
            noise->name);
    size_t width = 1 + (size_t)noise->followers;
    for (size_t i = 0; i < count; i++) {
        const char *objection = noise_row_objection(noise, values + i * width);
        if (objection)
            return FAIL(error, EBOC_BAD_INPUT,
                        "observation %zu, %g, is impossible for %s: its values are %s", i,
                        values[i * width], noise->name, objection);
    }
    for (size_t i = 0; i < count; i++)
        if (!belief_observe_row(belief, index, values + i * width, error))
            return false;
    return true;
}

eboc_status eboc_belief_observe(eboc_belief *belief, int noise, const double *values, size_t count,
                                eboc_error *error) {
    Error cause;
    return finish(is_given(belief, "belief", &cause) &&
                      (count == 0 || is_given(values, "values", &cause)) &&
                      observe(belief->logbook.belief, noise, values, count, &cause),
                  &cause, error);
}

enum { COLUMN, WHERE, MISSING, CEILING, CENSORED, DATE, SUM_BY, DECIMAL, OPTION_COUNT };
static const char *const option_names[] = {"column", "where",  "missing", "ceiling", "censored",
                                           "date",   "sum_by", "decimal", NULL};

static bool take_options(const char *const *options, Arena *arena, DataRequest *request,
                         Error *error) {
    int total = 0, counts[OPTION_COUNT] = {0};
    while (options && options[total])
        total++;
    const char **values[OPTION_COUNT];
    for (int kind = 0; kind < OPTION_COUNT; kind++)
        values[kind] = ARENA_NEW(arena, const char *, total + 1);
    for (int i = 0; i < total; i++) {
        int length = (int)strcspn(options[i], "=");
        const char *name = arena_format(arena, "%.*s", length, options[i]);
        if (arena->failed)
            break;
        int kind = options[i][length] ? text_index(option_names, name) : -1;
        if (kind < 0)
            return FAIL(error, EBOC_BAD_INPUT,
                        "the option '%.100s' is not NAME=VALUE with one of the names column, "
                        "where, date, sum_by, missing, decimal, ceiling and censored",
                        options[i]);
        if (kind >= DATE && counts[kind] > 0)
            return FAIL(error, EBOC_BAD_INPUT, "the option %s is given twice", name);
        values[kind][counts[kind]++] = options[i] + length + 1;
    }
    if (arena->failed)
        return error_no_memory(error);
    request->columns = values[COLUMN];
    request->column_count = counts[COLUMN];
    request->ceilings = values[CEILING];
    request->ceiling_count = counts[CEILING];
    request->censored = values[CENSORED];
    request->censored_count = counts[CENSORED];
    request->options = (TableOptions){.where = values[WHERE],
                                      .missing = values[MISSING],
                                      .where_count = counts[WHERE],
                                      .missing_count = counts[MISSING],
                                      .date = *values[DATE]};
    return data_request_spell(request, *values[SUM_BY], *values[DECIMAL], error);
}

typedef struct {
    Logbook *logbook;
    const char *path, *text;
    const char *const *options;
} GivenTable;

static bool read_and_report(void *context, FILE *report, Error *error) {
    const GivenTable *given = context;
    DataRequest request = {.paths = &given->path, .path_count = 1, .text = given->text};
    Arena arena = {0};
    DataNotes notes;
    bool ok = take_options(given->options, &arena, &request, error) &&
              logbook_read(given->logbook, &request, &arena, &notes, error);
    for (int s = 0; ok && s < notes.count; s++)
        fprintf(report, "%s\n", notes.lines[s]);
    arena_free(&arena);
    return ok;
}

eboc_status eboc_belief_read(eboc_belief *belief, const char *path, const char *text,
                             const char *const *options, const char **report, eboc_error *error) {
    Error cause;
    bool ok = is_given(belief, "belief", &cause) && is_given(path, "path", &cause) &&
              logbook_can_learn(&belief->logbook, &cause) &&
              text_work(read_and_report, &(GivenTable){&belief->logbook, path, text, options},
                        &belief->report, &cause);
    if (ok && report)
        *report = belief->report;
    return finish(ok, &cause, error);
}

int eboc_belief_next_period(const eboc_belief *belief) {
    return belief ? logbook_next_time(&belief->logbook) : 0;
}

size_t eboc_belief_steps(const eboc_belief *belief, const double **rows) {
    if (rows)
        *rows = belief ? belief->logbook.rows.items : NULL;
    return belief ? (size_t)logbook_steps(&belief->logbook) : 0;
}

size_t eboc_belief_censored(const eboc_belief *belief, const double **marks) {
    bool has_marks = belief && logbook_has_marks(&belief->logbook);
    if (marks)
        *marks = has_marks ? belief->logbook.marks.items : NULL;
    return has_marks ? (size_t)logbook_steps(&belief->logbook) : 0;
}

/* The rows may be the belief's own, which move as they grow. */
static bool add_copy(Logbook *logbook, const double *rows, const double *marks, size_t count,
                     Error *error) {
    if (count > INT_MAX)
        return FAIL(error, EBOC_BAD_INPUT, "the steps: there are more than %d steps", INT_MAX);
    Arena arena = {0};
    Data data = {
        logbook->study, "the steps", (int)count,
        .rows = arena_copy(&arena, rows, row_at((int)count, logbook_width(logbook)), sizeof *rows)};
    if (marks)
        data.marks = arena_copy(
            &arena, marks, row_at(data.steps, data.study->model.noise_name_count), sizeof *marks);
    bool ok = arena.failed ? error_no_memory(error) : logbook_add(logbook, &data, error);
    arena_free(&arena);
    return ok;
}

eboc_status eboc_belief_add_censored_steps(eboc_belief *belief, const double *rows,
                                           const double *marks, size_t count, eboc_error *error) {
    Error cause;
    bool ok = is_given(belief, "belief", &cause) &&
              (count == 0 || (is_given(rows, "rows", &cause) &&
                              add_copy(&belief->logbook, rows, marks, count, &cause)));
    return finish(ok, &cause, error);
}

eboc_status eboc_belief_add_steps(eboc_belief *belief, const double *rows, size_t count,
                                  eboc_error *error) {
    return eboc_belief_add_censored_steps(belief, rows, NULL, count, error);
}
