#include "input/read_data.h"

#include <math.h>

#include "input/varying.h"
#include "table/observations.h"

/* ---- The keys beside `data` ---- */

/* One text, or a list. Each entry of a mapping counts as "KEY=VALUE". */
static bool read_texts(Reader *reader, YamlNode *node, int *count, const char *const **texts) {
    if (!node)
        return true;
    if (!reader_wrap_in_list(reader, node))
        return false;
    const char **next = ARENA_NEW(reader->trees, const char *, node->count);
    *texts = next;
    *count = node->count;
    for (YamlNode *item = node->first; next && item; item = item->next, next++) {
        if (!read_text(reader, item, next))
            return false;
        if (node->kind == NODE_MAP)
            *next = arena_format(reader->trees, "%s=%s", item->key, *next);
    }
    return reader_has_memory(reader);
}

static bool read_options(Reader *reader, const YamlNode *map, TableOptions *options) {
    YamlNode *date = node_find(map, "date"), *sum_by = node_find(map, "sum_by"),
             *decimal = node_find(map, "decimal");
    int unit = -1, mark = 0;
    if (!read_texts(reader, node_find(map, "where"), &options->where_count, &options->where) ||
        !read_texts(reader, node_find(map, "missing"), &options->missing_count,
                    &options->missing) ||
        (date && !read_text(reader, date, &options->date)) ||
        (sum_by && !read_choice(reader, sum_by, sum_by_names, &unit)) ||
        (decimal && !read_choice(reader, decimal, KEYS(".", ","), &mark)))
        return false;
    options->sum_by = (SumBy)(unit + 1);
    if (decimal)
        options->decimal = ".,"[mark];
    return true;
}

static Series *make_series(Reader *reader, const YamlNode *map, const DataNeed *request) {
    int count = request->members->count, header_count = 0;
    YamlNode *column = node_find(map, "column");
    const char *const *headers = NULL;
    if (column &&
        !(reader_wrap_in_list(reader, column) && read_list(reader, column, count, count) &&
          read_texts(reader, column, &header_count, &headers)))
        return NULL;
    Series *series = ARENA_NEW(reader->trees, Series, count);
    Noise *noises = ARENA_NEW(reader->trees, Noise, count);
    if (!series || !noises) {
        error_no_memory(reader->error);
        return NULL;
    }
    for (int i = 0; i < count; i++) {
        noises[i] = request->kind;
        noises[i].name = request->members->items[i].name;
        noises[i].product = request->members->items[i].label;
        series[i] = (Series){.noise = &noises[i], .header = headers ? headers[i] : NULL};
    }
    return series;
}

/* ---- The history into the tree ---- */

typedef struct {
    Builder *builder;
    const DataNeed *request;
    const char *path;
    History history;
    YamlNode **lists; /* by group */
} Writer;

static bool read_history(Writer *writer, YamlNode *map, YamlNode *data) {
    Reader *reader = writer->builder->reader;
    const DataNeed *request = writer->request;
    const Calendar *calendar = &writer->builder->model->calendar;
    bool has_periods =
        calendar->period_names && (request->use != DATA_CONSTANT || request->by & VARIES_BY_PERIOD);
    TableOptions options = {.period_count = has_periods ? calendar->periods : 0,
                            .periods = calendar->period_names,
                            .regime_count = request->by & VARIES_BY_REGIME ? calendar->regimes : 0,
                            .regimes = calendar->regime_names};
    Warnings *warnings = ARENA_NEW(reader->trees, Warnings, 1);
    if (!warnings)
        return error_no_memory(reader->error);
    Series *series = read_path(reader, data, &writer->path) && read_options(reader, map, &options)
                         ? make_series(reader, map, request)
                         : NULL;
    if (!series)
        return false;
    if (!history_read(writer->path, &options, series, request->members->count, reader->trees,
                      &writer->history, warnings, reader->error))
        return position_blame(data->at, reader->error);
    if (options.regime_count > 0 && !writer->history.regimes)
        return REFUSE(data->at, reader->error,
                      "%s needs a column named regime, to be read by regime", writer->path);
    for (int w = 0; w < warnings->count; w++)
        reader_note(reader, arena_format(reader->arena, "warning: %s", warnings->items[w].message));
    size_t values = 0;
    for (int i = 0; i < request->members->count; i++) {
        reader_note(reader, arena_format(reader->arena, "%s", series[i].summary));
        values += (size_t)series[i].count;
    }
    return values <= MAX_ATOMS ||
           REFUSE(data->at, reader->error, "%s has %zu values, but a truth takes at most %d",
                  writer->path, values, MAX_ATOMS);
}

/* Makes the node a list, or nested {period: ...} and {regime: ...} with a list for each group. */
static bool make_lists(Writer *writer, YamlNode *node, unsigned by, int *count) {
    if (by == 0) {
        node->kind = NODE_LIST;
        writer->lists[(*count)++] = node;
        return true;
    }
    Variation kind = by & VARIES_BY_PERIOD ? VARIES_BY_PERIOD : VARIES_BY_REGIME;
    YamlNode *list = varying_create(writer->builder, node, kind);
    for (int i = 0; i < group_count(&writer->builder->model->calendar, kind); i++) {
        YamlNode *item = list ? node_add(writer->builder->reader->trees, list, NODE_LIST) : NULL;
        if (!item || !make_lists(writer, item, by & ~(unsigned)kind, count))
            return false;
    }
    return true;
}

static bool add_row(Reader *reader, YamlNode *list, const double *values, int count) {
    YamlNode *row = count > 1 ? node_add(reader->trees, list, NODE_LIST) : list;
    for (int i = 0; row && i < count; i++) {
        YamlNode *cell = node_add(reader->trees, row, NODE_SCALAR);
        if (cell && isnan(values[i]))
            cell->text = "~";
        else if (!cell || !reader_set_number(reader, cell, values[i]))
            break;
    }
    return reader_has_memory(reader);
}

static bool deal_rows(Writer *writer) {
    const History *history = &writer->history;
    const DataNeed *request = writer->request;
    int count = request->members->count;
    for (int step = 0; step < history->steps; step++) {
        const double *values = history->values + row_at(step, count);
        int gaps = 0, regime = history->regimes ? history->regimes[step] : 0;
        for (int i = 0; i < count; i++)
            gaps += isnan(values[i]) != 0;
        if (regime < 0 || gaps == count || (gaps > 0 && request->use != DATA_COLUMNS))
            continue;
        int group = group_of(&writer->builder->model->calendar, request->by, history->periods[step],
                             regime);
        if (!add_row(writer->builder->reader, writer->lists[group], values, count))
            return false;
    }
    return true;
}

static bool finish_group(Writer *writer, int group) {
    Builder *builder = writer->builder;
    const DataNeed *request = writer->request;
    YamlNode *list = writer->lists[group];
    bool is_constant = request->use == DATA_CONSTANT;
    if (is_constant ? list->count == 1 : list->count > 0) {
        if (is_constant)
            node_replace(list, list->first);
        return true;
    }
    builder_leave(builder);
    builder_enter(builder, group_first_step(&builder->model->calendar, request->by, group));
    builder->scope.variation = request->by;
    if (list->count == 0)
        return REFUSE(list->at, builder->reader->error, "%s has no complete row", writer->path);
    return REFUSE(list->at, builder->reader->error, "%s has %d rows, but a parameter takes one%s",
                  writer->path, list->count,
                  request->by ? "" : ", or with 'by: period', one for each period");
}

bool data_write_in(Builder *builder, YamlNode *map, const DataNeed *request) {
    Reader *reader = builder->reader;
    YamlNode *data = node_find(map, "data");
    Writer writer = {builder, request,
                     .lists = ARENA_NEW(reader->trees, YamlNode *,
                                        group_count(&builder->model->calendar, request->by))};
    int groups = 0;
    if (!writer.lists)
        return error_no_memory(reader->error);
    if (!read_history(&writer, map, data))
        return false;
    if (!make_lists(&writer, data, request->by, &groups))
        return error_no_memory(reader->error);
    if (!deal_rows(&writer))
        return false;
    for (int group = 0; group < groups; group++)
        if (!finish_group(&writer, group))
            return false;
    read_optional(map, "data");
    while (map->first != data)
        node_detach(map, map->first);
    return true;
}
