/* A model's own table: a header, and a row for each member, named by its first cell. */
#ifndef TABLE_RECORDS_H
#define TABLE_RECORDS_H

#include "base/arena.h"

typedef struct {
    int rows, columns;
    const char **headings; /* only the first may be "" */
    const char **cells;    /* rows × columns, trimmed; "" if empty */
    double *numbers;       /* the same shape; NaN where a cell is no number */
    int *lines;            /* each row's line in the file */
} Records;

/* There is at least one row, and each has a name. Names may repeat. */
bool records_read(const char *path, Arena *arena, Records *records, Error *error);

/* The same, from decoded text. */
bool records_parse(const char *text, const char *name, Arena *arena, Records *records,
                   Error *error);

#endif
