/* Observations from a table, as people save one. What is ambiguous is refused, never guessed. */
#ifndef TABLE_OBSERVATIONS_H
#define TABLE_OBSERVATIONS_H

#include "base/warning.h"
#include "table/history.h"
#include "table/request.h"

/* Fills in the series and the history, in the arena. `count` may be 0. */
bool history_read(const char *path, const TableOptions *options, Series *series, int count,
                  Arena *arena, History *history, Warnings *warnings, Error *error);

/* The same, from decoded text. */
bool history_parse(const char *text, const char *name, const TableOptions *options, Series *series,
                   int count, Arena *arena, History *history, Warnings *warnings, Error *error);

typedef struct {
    const char *name, *text;
} TableText;

/* The same, from one or more texts that continue each other. See stack.h. */
bool history_parse_all(const TableText *texts, int text_count, const TableOptions *options,
                       Series *series, int count, Arena *arena, History *history,
                       Warnings *warnings, Error *error);

/* The series alone, with no options. Warnings are dropped. */
bool observations_read(const char *path, Series *series, int count, Arena *arena, Error *error);
bool observations_parse(const char *text, const char *name, Series *series, int count, Arena *arena,
                        Error *error);

#endif
