/* Memory with one owner and one lifetime. Allocate several things, then check `failed` once. */
#ifndef BASE_ARENA_H
#define BASE_ARENA_H

#include <stddef.h>

#include "base/error.h"

/* Starts as {0}. */
typedef struct {
    union ArenaBlock *last;
    bool failed;
} Arena;

/* Zeroed memory, or NULL. */
void *arena_alloc(Arena *arena, size_t count, size_t size);
void *arena_copy(Arena *arena, const void *items, size_t count, size_t size);
char *arena_format(Arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);

/* Frees everything. The arena can be used again, and may itself live in one of its blocks. */
void arena_free(Arena *arena);

#define ARENA_NEW(arena, type, count) ((type *)arena_alloc(arena, (size_t)(count), sizeof(type)))

/* A heap array that grows. Starts as {0}; free `items`. */
typedef struct {
    double *items;
    size_t count, capacity;
} Doubles;

bool doubles_reserve(Doubles *array, size_t capacity, Error *error);
bool doubles_append(Doubles *array, const double *items, size_t count, Error *error);

/* Makes room for `needed` items in a heap array of any type. Returns the array, which may have
 * moved, or NULL, and then the old one stands. */
void *array_reserve(void *items, int *capacity, int needed, size_t size, Error *error);

#endif
