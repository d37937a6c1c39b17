/* Observations from a table, as people save one. What is ambiguous is refused, never guessed. */
#ifndef TABLE_OBSERVATIONS_H
#define TABLE_OBSERVATIONS_H

#include "table/series.h"

bool observations_read(const char *path, Series *series, int count, Arena *arena, Error *error);

/* The same, from decoded text. */
bool observations_parse(const char *text, const char *name, Series *series, int count, Arena *arena,
                        Error *error);

#endif
