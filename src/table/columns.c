#include "table/columns.h"

#include "table/cell.h"

/* The one column that the data can be in: the only one, or with no header, the only one of
 * numbers. −1 if there is no such column. */
static int only_column(const Table *table, Header header) {
    int only = header.row ? header.row->width - 1 : -1;
    if (header.row && table_find_name(header.row, header.row->cells[only], 0) != only)
        return -1;
    for (int column = 0; header.row && column < only; column++)
        if (*header.row->cells[column])
            return -1;
    for (const TableRow *row = table->rows + header.first_data; row < table->rows + table->count;
         row++)
        for (int column = 0; column < row->width; column++) {
            if (column == only || !cell_is_number(row->cells[column]))
                continue;
            if (only >= 0)
                return -1;
            only = column;
        }
    return only;
}

/* A column of remarks may name a product too; it is headed so, or is mostly empty. A name such as 1
 * could stand in any column of numbers, so it counts only under a heading for products. */
static bool may_hold_label(const Sheet *sheet, int column, const char *name) {
    static const char *const remarks[] = {"note",    "notes",    "remark", "remarks",
                                          "comment", "comments", NULL};
    static const char *const products[] = {"product", "item",    "sku",    "article", "region",
                                           "site",    "station", "series", NULL};
    static const char *const amounts[] = {"sold", "sales",  "count", "quantity",
                                          "qty",  "demand", "price", NULL};
    const char *heading = sheet_heading(sheet, column);
    if (cell_has_word(heading, remarks))
        return false;
    if (cell_is_number(name) &&
        (!cell_has_word(heading, products) || cell_has_word(heading, amounts)))
        return false;
    int lead = 0;
    for (const TableRow *row = sheet->first; row < sheet_sample_end(sheet); row++)
        lead += *table_cell(row, column) ? 1 : -1;
    return lead > 0;
}

static const TableRow *find_in_column(const Sheet *sheet, int column, const char *name) {
    for (const TableRow *row = sheet->first; row < sheet->end; row++)
        if (cell_has_label(table_cell(row, column), name))
            return row;
    return NULL;
}

/* All rows are searched, so that a filter which leaves a product none does not pool the others.
 * But a filter that asks for another name in the same column has the last word. */
static bool find_label(const Sheet *sheet, const Filter *filter, const Series *series, Label *label,
                       Error *error) {
    const char *names[] = {series->noise->name, series->noise->product};
    int width = sheet_width(sheet);
    for (int i = 0; i < COUNT_OF(names) && names[i] && !label->name; i++) {
        Place second = {0};
        for (int column = 0; column < width; column++) {
            if (column == series->column || !may_hold_label(sheet, column, names[i]))
                continue;
            Place place = {find_in_column(sheet, column, names[i]), column};
            if (place.row && filter_uses(filter, column)) {
                *label = (Label){filter_allows(filter, column, names[i]) ? names[i] : NULL, column};
                return true;
            }
            if (place.row && label->name)
                second = place;
            else if (place.row)
                *label = (Label){names[i], column};
        }
        if (second.row)
            return REJECT(second, error,
                          "stands in column %d too. Say which names the rows of %s, as in --where "
                          "%d=%s",
                          label->column + 1, series->noise->name, label->column + 1, names[i]);
    }
    return true;
}

/* "inflow" of inflow[north], or "demand" of demand_bread. */
static int find_stem(const Sheet *sheet, const Noise *noise) {
    char stem[MAX_NAME_BYTES + 1];
    size_t length = strcspn(noise->name, strchr(noise->name, '[') ? "[" : "_");
    if (!noise->product || length >= sizeof stem)
        return -1;
    memcpy(stem, noise->name, length);
    stem[length] = '\0';
    return sheet_find(sheet, stem);
}

/* A long table's values: the one column of numbers that is plainly a quantity, or else the one that
 * is not plainly something else. −1 if there is no such column. */
static int find_quantity(const Sheet *sheet, const Request *request, const Filter *filter,
                         Label label) {
    static const char *const quantities[] = {"quantity", "qty", "units", "demand", "sold", NULL};
    static const char *const others[] = {"id",      "no",    "nr",   "code",    "order", "receipt",
                                         "invoice", "price", "cost", "revenue", "date",  "year",
                                         "month",   "week",  "day",  "hour",    "time",  "period",
                                         "regime",  "store", NULL};
    int width = sheet_width(sheet), found[2] = {-1, -1}, counts[2] = {0};
    int dates = request->options->date ? sheet_find(sheet, request->options->date) : -1;
    for (int column = 0; column < width; column++) {
        const char *heading = sheet_heading(sheet, column);
        bool is_quantity = cell_has_word(heading, quantities);
        if ((label.name && column == label.column) || column == dates ||
            filter_uses(filter, column) || (sheet->header.row && !*heading) ||
            (!is_quantity && cell_has_word(heading, others)) ||
            !sheet_mostly(sheet, column, cell_is_number))
            continue;
        found[is_quantity] = column;
        counts[is_quantity]++;
    }
    bool has_quantity = counts[true] > 0;
    return counts[has_quantity] == 1 ? found[has_quantity] : -1;
}

static bool fail_to_find(const Sheet *sheet, const Series *series, Label label, Error *error) {
    const Table *table = &sheet->table;
    const char *noise = series->noise->name, *wanted = series->header ? series->header : noise;
    if (!sheet->header.row)
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s: row %d: there is no header to say which column is '%s'%s. Add one, or "
                    "give the column's number, as in --column %s=2",
                    table->name, table->rows->line, wanted,
                    table->delimiter == ',' ? ", or whether the commas are decimal marks" : "",
                    noise);
    if (label.name && !series->header)
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s: row %d: column %d names '%s', but it is not plain which column holds its "
                    "values; there are %s. Choose one with --column %s=HEADER, or in a truth, with "
                    "column:",
                    table->name, sheet->header.row->line, label.column + 1, label.name,
                    sheet_headings(sheet).text, noise);
    return FAIL(error, EBOC_BAD_INPUT,
                "%s: row %d: no column is named '%s'; there are %s. Choose one with --column "
                "%s=HEADER, or in a truth, with column:",
                table->name, sheet->header.row->line, wanted, sheet_headings(sheet).text, noise);
}

/* A first value of 1 is too common to doubt, though 1 is the first product's default name. */
static bool check_first_is_data(const Table *table, const Series *series, Error *error) {
    const char *product = series->noise->product, *first = table_cell(table->rows, series->column);
    if (series->header || !product || strcmp(product, "1") == 0 || strcmp(product, first) != 0)
        return true;
    return FAIL(error, EBOC_BAD_INPUT,
                "%s: row %d, column %d: '%s' is ambiguous: it may be the product's name or a "
                "value. Head the column '%s'",
                table->name, table->rows->line, series->column + 1, first, series->noise->name);
}

/* For a series that no heading names. */
static int infer_column(const Sheet *sheet, const Request *request, const Filter *filter,
                        const Series *series, Label label) {
    bool is_alone = request->count == 1;
    if (series->header && sheet->header.row)
        return -1;
    if (!label.name && !(is_alone && filter->count > 0))
        return is_alone ? only_column(&sheet->table, sheet->header) : -1;
    int stem = find_stem(sheet, series->noise);
    return stem >= 0 ? stem : find_quantity(sheet, request, filter, label);
}

static bool find_series(const Sheet *sheet, const Request *request, const Filter *filter,
                        const ColumnSpread *spread, Series *series, Label *label, Error *error) {
    const char *name = header_name_of(sheet->header.row, series);
    if (!sheet_check_unique(sheet, name, error))
        return false;
    series->column = table_find_name(sheet->header.row, name, 0);
    if (!name && series->header)
        series->column = cell_position(series->header, MAX_TABLE_COLUMNS);
    if (name && series->column == sheet_find(sheet, "year") && !cell_has_name(name, "year"))
        return REJECT((Place){sheet->header.row, series->column}, error,
                      "stands above a column of years. If it is a title, remove its row");
    bool has_own_heading = name && !series->header;
    if (!has_own_heading && !find_label(sheet, filter, series, label, error))
        return false;
    if (spread->count > 0 && (label->name || request->count == 1))
        series->column = spread->columns[spread->first];
    else if (series->column < 0 && spread->count == 0)
        series->column = infer_column(sheet, request, filter, series, *label);
    if (series->column < 0)
        return fail_to_find(sheet, series, *label, error);
    return sheet->header.row || check_first_is_data(&sheet->table, series, error);
}

/* A series with a column of its own rules out a spread, unless that column may be a period's. */
static bool find_spread(const Sheet *sheet, const Request *request, Arena *arena,
                        ColumnSpread *spread, Error *error) {
    if (!spread_find(sheet, request->options, arena, spread, error))
        return false;
    for (int i = 0; i < request->count; i++) {
        const Series *one = &request->series[i];
        const char *name = header_name_of(sheet->header.row, one);
        Place place = {sheet->header.row, table_find_name(sheet->header.row, name, 0)};
        if (name && !one->header && request->count == 1 && spread_has(spread, place.column))
            return REJECT(place, error,
                          "is ambiguous: it may head a product or a period. Rename the product, or "
                          "read this column alone with --column %s=%s",
                          one->noise->name, name);
        if (name || one->header)
            *spread = (ColumnSpread){0};
    }
    if (request->count == 0)
        *spread = (ColumnSpread){0};
    return true;
}

/* As inflow[north] and load[north] would be, from a column headed "north". */
static bool check_apart(const Sheet *sheet, const Request *request, const Label *labels,
                        Error *error) {
    const Series *series = request->series;
    for (int i = 0; i < request->count; i++)
        for (int j = 0; j < i; j++) {
            bool shares_rows =
                !labels[i].name || !labels[j].name || cell_has_name(labels[i].name, labels[j].name);
            if (series[i].column == series[j].column && shares_rows && !series[i].header &&
                !series[j].header)
                return FAIL(error, EBOC_BAD_INPUT,
                            "%s: column %d could hold %s or %s. Give each its column, as in "
                            "--column %s=HEADER",
                            sheet->table.name, series[i].column + 1, series[j].noise->name,
                            series[i].noise->name, series[i].noise->name);
        }
    return true;
}

/* To read only what stands before a comma that may be decimal would cut every value short. */
static bool check_commas(const Sheet *sheet, const Request *request, Error *error) {
    if (!sheet->may_be_one_column || request->count != 1)
        return true;
    int column = request->series->column;
    bool is_in_doubt = column == 0 || (column < 0 && !sheet->header.row);
    for (const TableRow *row = sheet->first; is_in_doubt && row < sheet->end; row++)
        if (row->width > 1)
            return FAIL(error, EBOC_BAD_INPUT,
                        "%s: row %d, column 1: '%s,%s' is ambiguous: it may be one number or two. "
                        "Give each column a header of one word",
                        row->origin->name, row->line, row->cells[0], row->cells[1]);
    return true;
}

bool columns_find(const Sheet *sheet, const Request *request, const Filter *filter, Arena *arena,
                  Columns *columns, Error *error) {
    columns->labels = ARENA_NEW(arena, Label, request->count);
    if (!columns->labels)
        return error_no_memory(error);
    if (!find_spread(sheet, request, arena, &columns->spread, error))
        return false;
    bool ok = true;
    for (int i = 0; ok && i < request->count; i++)
        ok = find_series(sheet, request, filter, &columns->spread, &request->series[i],
                         &columns->labels[i], error);
    /* A doubt about the commas is the better explanation of a failure too. */
    return check_commas(sheet, request, error) && ok &&
           check_apart(sheet, request, columns->labels, error);
}

bool columns_row_is_for(const Columns *columns, int series, const TableRow *row) {
    const Label *label = &columns->labels[series];
    return !label->name || cell_has_label(table_cell(row, label->column), label->name);
}

bool columns_include(const Columns *columns, const Request *request, int column) {
    for (int i = 0; i < request->count; i++)
        if (request->series[i].column == column ||
            (columns->labels[i].name && columns->labels[i].column == column))
            return true;
    return spread_has(&columns->spread, column);
}
