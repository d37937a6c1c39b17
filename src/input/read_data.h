/* The key `data` of a truth or a parameter, and the keys beside it. */
#ifndef INPUT_READ_DATA_H
#define INPUT_READ_DATA_H

#include "input/members.h"

#define DATA_KEYS "data", "column", "where", "date", "sum_by", "missing", "decimal"

typedef enum {
    DATA_COLUMNS,  /* each member has its own gaps, which are written ~ */
    DATA_ROWS,     /* a row with a gap is left out */
    DATA_CONSTANT, /* one row for each group, which stands in place of the list */
} DataUse;

typedef struct {
    const Members *members;
    DataUse use;
    unsigned by;
    Noise kind; /* its family and values say what the file may hold */
} DataNeed;

/* The file's values replace its name, and the keys beside it go, so that the resolved study stands
 * alone. They are a list for each group, of numbers or, with several members, of rows. */
bool data_write_in(Builder *builder, YamlNode *map, const DataNeed *request);

#endif
