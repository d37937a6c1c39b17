#include "table/marks.h"

#include <string.h>

#include "table/cell.h"

void marks_note(Marks *marks, Place place) {
    const char *cell = table_cell(place.row, place.column);
    if (marks->has_integers && !strpbrk(cell, ".,"))
        return;
    double with_point, with_comma;
    bool point = cell_read_number(cell, '.', &with_point);
    bool comma = cell_read_number(cell, ',', &with_comma);
    if (!point && !comma)
        return;
    if (point && comma && with_point == with_comma) {
        marks->has_integers = true;
        return;
    }
    Place *first = !comma              ? &marks->proves_point
                   : !point            ? &marks->proves_comma
                   : strchr(cell, ',') ? &marks->doubtful_comma
                                       : &marks->doubtful_point;
    if (!first->row)
        *first = place;
}

bool marks_settle(const Marks *marks, const Table *table, const char *cure, char *mark,
                  Error *error) {
    Place point = marks->proves_point, comma = marks->proves_comma;
    *mark = comma.row ? ',' : '.';
    if (point.row && comma.row)
        return FAIL(error, EBOC_BAD_INPUT, "%s has a decimal comma, but %s has a decimal point",
                    table_describe(comma, NULL).text, table_describe(point, comma.row).text);
    if (point.row || comma.row)
        return true;
    /* 1.234 is taken at its word, unless semicolons or whole numbers beside it raise a doubt. */
    Place doubt = marks->doubtful_comma;
    if (!doubt.row && (table->delimiter == ';' || (table->delimiter != ',' && marks->has_integers)))
        doubt = marks->doubtful_point;
    return !doubt.row ||
           REJECT(doubt, error, "is ambiguous: its mark may be decimal, or group thousands. %s",
                  cure);
}
