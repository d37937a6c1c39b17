#include "table/subheading.h"

#include "table/cell.h"
#include "table/spelling.h"

bool subheading_is_formats(const TableRow *row) {
    for (int column = 0; column < row->width; column++) {
        const char *cell = row->cells[column], *type = cell + strspn(cell, "0123456789");
        if (type == cell || !*type || !strchr("sdnSDN", *type) || type[1])
            return false;
    }
    return row->width > 1;
}

static bool is_value(const char *cell) {
    return cell_is_number(cell) || spelling_is_date(cell);
}

static bool is_unit(const char *cell) {
    static const char *const units[] = {
        "kg",  "g",       "t",     "lb",     "lbs",     "tonnes", "tons", "l",    "ml",    "litres",
        "m",   "mm",      "cm",    "ft",     "m3",      "m³",     "hm3",  "hm³",  "cfs",   "cumecs",
        "kw",  "mw",      "kwh",   "mwh",    "gwh",     "pcs",    "each", "unit", "units", "pieces",
        "eur", "usd",     "gbp",   "€",      "$",       "£",      "%",    "°c",   "count", "number",
        "int", "integer", "float", "double", "numeric", NULL};
    if (cell_is_missing(cell))
        return false;
    bool is_bracketed = strchr("([", *cell) && strchr(")]", strchr(cell, 0)[-1]);
    bool has_words = strspn(cell, "()[]0123456789.,+- ") < strlen(cell); /* (12) is a loss */
    bool is_ratio =
        strchr(cell, '/') && *cell != '#' && !cell_resembles_value(cell) && !spelling_is_date(cell);
    return (is_bracketed && has_words) || is_ratio || cell_is_one_of(cell, units);
}

bool subheading_is_units(const TableRow *row) {
    int units = 0;
    for (int column = 0; column < row->width; column++) {
        const char *cell = row->cells[column];
        if (is_unit(cell))
            units++;
        else if (column == 0 ? is_value(cell) : *cell && strcmp(cell, "-") != 0)
            return false;
    }
    return units > 0;
}

/* As "----,-----", or as ",-,-" for no units. "-,-" may be missing values. */
static bool is_dashes(const TableRow *row) {
    for (int column = 0; column < row->width; column++)
        if (row->cells[column][strspn(row->cells[column], "-")])
            return false;
    return row->width > 1 && strcmp(row->cells[0], "-") != 0;
}

static bool stands_above_values(const Table *table, int index, int column) {
    for (int below = index + 1; below < smaller_int(table->count, index + MOST_SUBHEADINGS);
         below++)
        if (is_value(table_cell(&table->rows[below], column)))
            return true;
    return false;
}

/* A single word, as in "Monday,closed", may be a spoilt value. It takes a unit, or two different
 * words above values, to show that the row is no data. */
static bool is_subheading(const Table *table, const Request *request, int index) {
    const TableRow *row = &table->rows[index];
    const char *word = NULL;
    bool is_shown = false, names_a_row = false;
    for (int column = 0; column < row->width; column++) {
        const char *cell = row->cells[column];
        if (request_is_missing(request, cell) || strcmp(cell, "-") == 0)
            continue;
        bool is_a_unit = is_unit(cell);
        if (!is_a_unit && (is_value(cell) || cell_resembles_value(cell)))
            return false;
        names_a_row |= calendar_weekday_named(cell) >= 0 && column == 0;
        if (!stands_above_values(table, index, column))
            continue;
        is_shown |= is_a_unit || (word && !cell_has_name(cell, word));
        word = cell;
    }
    return is_shown && !names_a_row;
}

/* As "Latitude,45.1,46.2", which is no data if a row of headings comes after it. */
static bool is_attribute(const Table *table, int index) {
    const char *first = table->rows[index].cells[0];
    return *first && !strpbrk(first, "0123456789") && !cell_is_missing(first) &&
           table->rows[index].width > 1 && stands_above_values(table, index, 0);
}

int subheading_skip(const Table *table, const Request *request, const TableRow *header, int start) {
    int end = smaller_int(table->count, start + MOST_SUBHEADINGS);
    for (int index = start; index < end && table->rows[index].width <= header->width; index++) {
        const TableRow *row = &table->rows[index];
        if (subheading_is_formats(row) || is_dashes(row) || is_subheading(table, request, index))
            start = index + 1;
        else if (!is_attribute(table, index))
            break;
    }
    return start;
}
