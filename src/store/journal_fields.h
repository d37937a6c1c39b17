/* How a journal describes its records: a line for each field, with its length in doubles and its
 * path in the result. A record is read by those paths, whatever the fields of the reading build. */
#ifndef STORE_JOURNAL_FIELDS_H
#define STORE_JOURNAL_FIELDS_H

#include "study/record.h"

/* A run of doubles in a stored record, and its place in one of today's. */
typedef struct {
    size_t from, to, length;
} FieldMove;

typedef struct {
    size_t length; /* of a stored record, in doubles */
    int count;
    FieldMove *moves;
} FieldMap;

/* These two return NULL when memory runs out. A journal of version 1 has no description: the second
 * gives the one that it implies. */
const char *journal_fields_describe(const Layout *layout, Arena *arena);
const char *journal_fields_of_version_1(const Layout *layout, Arena *arena);

/* False if the description is malformed or gives a field another length, or if the arena fails. */
bool journal_fields_map(const char *description, const Layout *layout, Arena *arena, FieldMap *map);

#endif
