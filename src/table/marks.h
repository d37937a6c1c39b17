/* Settles the decimal mark from the cells that are read. */
#ifndef TABLE_MARKS_H
#define TABLE_MARKS_H

#include "table/table.h"

/* The first cell of each kind. Starts as {0}. */
typedef struct {
    Place proves_point, proves_comma, doubtful_point, doubtful_comma;
    bool has_integers;
} Marks;

void marks_note(Marks *marks, Place place);

/* `cure` ends the message, if nothing settles the mark. */
bool marks_settle(const Marks *marks, const Table *table, const char *cure, char *mark,
                  Error *error);

#endif
