#include "table/observations.h"

#include "table/clock.h"
#include "table/dates.h"
#include "table/decode.h"
#include "table/entries.h"
#include "table/periods.h"
#include "table/spacing.h"
#include "table/stack.h"
#include "table/steps.h"
#include "table/values.h"

static bool lay_out(Reading *reading, const TableText *texts, int count, Error *error) {
    Arena *scratch = reading->scratch;
    Sheet *sheets = ARENA_NEW(scratch, Sheet, count);
    if (!sheets)
        return error_no_memory(error);
    if (!codes_collect(reading->options, scratch, &reading->codes, error))
        return false;
    for (int i = 0; i < count; i++) {
        if (!sheet_lay_out(texts[i].text, texts[i].name, &reading->request, scratch, &sheets[i],
                           error))
            return false;
        codes_heed_notes(&reading->codes, texts[i].text, &sheets[i]);
    }
    if (!stack_sheets(sheets, count, scratch, &reading->sheet, error))
        return false;
    reading->history->name = arena_format(reading->arena, "%s", reading->sheet.table.name);
    return reading->history->name || error_no_memory(error);
}

/* Where things stand in the table. */
static bool find_layout(Reading *reading, Error *error) {
    Sheet *sheet = &reading->sheet;
    Arena *scratch = reading->scratch;
    return filter_create(sheet, reading->options, scratch, &reading->filter, error) &&
           columns_find(sheet, &reading->request, &reading->filter, scratch, &reading->columns,
                        error) &&
           periods_find_columns(reading, error);
}

static bool read_history(Reading *reading, Error *error) {
    static bool (*const stages[])(Reading *, Error *) = {
        entries_select,
        dates_read,
        entries_spread_out,
        periods_read_stated,
        entries_sort,
        steps_form,
        clock_part_repeated_hours,
        spacing_find_hours,
        periods_assign,
        spacing_study,
        values_read,
    };
    for (int i = 0; i < COUNT_OF(stages); i++)
        if (!stages[i](reading, error))
            return false;
    return true;
}

bool history_parse_all(const TableText *texts, int text_count, const TableOptions *options,
                       Series *series, int count, Arena *arena, History *history,
                       Warnings *warnings, Error *error) {
    Arena scratch = {0};
    Reading reading = {.request = {options, series, count},
                       .options = options,
                       .history = history,
                       .warnings = warnings,
                       .scratch = &scratch,
                       .arena = arena};
    *history = (History){0};
    bool ok = lay_out(&reading, texts, text_count, error) && find_layout(&reading, error) &&
              read_history(&reading, error);
    arena_free(&scratch);
    return ok;
}

bool history_parse(const char *text, const char *name, const TableOptions *options, Series *series,
                   int count, Arena *arena, History *history, Warnings *warnings, Error *error) {
    return history_parse_all(&(TableText){name, text}, 1, options, series, count, arena, history,
                             warnings, error);
}

bool history_read(const char *path, const TableOptions *options, Series *series, int count,
                  Arena *arena, History *history, Warnings *warnings, Error *error) {
    Arena scratch = {0};
    const char *text = decode_file(path, MAX_TABLE_BYTES, &scratch, error);
    bool ok =
        text && history_parse(text, path, options, series, count, arena, history, warnings, error);
    arena_free(&scratch);
    return ok;
}

bool observations_parse(const char *text, const char *name, Series *series, int count, Arena *arena,
                        Error *error) {
    return history_parse(text, name, &(TableOptions){0}, series, count, arena, &(History){0},
                         &(Warnings){0}, error);
}

bool observations_read(const char *path, Series *series, int count, Arena *arena, Error *error) {
    return history_read(path, &(TableOptions){0}, series, count, arena, &(History){0},
                        &(Warnings){0}, error);
}
