#include "base/arena.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/plain_locale.h"

/* Every allocation is a block of its own, so the address sanitizer sees an overrun. */
typedef union ArenaBlock {
    union ArenaBlock *previous;
    max_align_t alignment;
} ArenaBlock;

void *arena_alloc(Arena *arena, size_t count, size_t size) {
    bool fits = count <= (PTRDIFF_MAX - sizeof(ArenaBlock)) / size;
    ArenaBlock *block = fits ? calloc(1, sizeof *block + count * size) : NULL;
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    block->previous = arena->last;
    arena->last = block;
    return block + 1;
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size) {
    void *copy = arena_alloc(arena, count, size);
    if (copy && count > 0)
        memcpy(copy, items, count * size);
    return copy;
}

char *arena_format(Arena *arena, const char *format, ...) {
    locale_t hosts = plain_locale_enter();
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = arena_alloc(arena, size, 1);
    if (text) {
        va_start(arguments, format);
        vsnprintf(text, size, format, arguments);
        va_end(arguments);
    }
    plain_locale_leave(hosts);
    return text;
}

void arena_free(Arena *arena) {
    ArenaBlock *block = arena->last;
    *arena = (Arena){0};
    while (block) {
        ArenaBlock *previous = block->previous;
        free(block);
        block = previous;
    }
}

bool doubles_reserve(Doubles *array, size_t capacity, Error *error) {
    if (capacity <= array->capacity)
        return true;
    if (capacity > PTRDIFF_MAX / sizeof *array->items)
        return error_no_memory(error);
    if (capacity < 2 * array->capacity)
        capacity = 2 * array->capacity;
    double *items = realloc(array->items, capacity * sizeof *items);
    if (!items)
        return error_no_memory(error);
    array->items = items;
    array->capacity = capacity;
    return true;
}

void *array_reserve(void *items, int *capacity, int needed, size_t size, Error *error) {
    if (items && needed <= *capacity)
        return items;
    int grown = needed < INT32_MAX / 2 ? 2 * needed + 8 : needed;
    void *moved = realloc(items, (size_t)grown * size);
    if (moved)
        *capacity = grown;
    else
        error_no_memory(error);
    return moved;
}

bool doubles_append(Doubles *array, const double *items, size_t count, Error *error) {
    if (!doubles_reserve(array, array->count + count, error))
        return false;
    if (count > 0)
        memcpy(array->items + array->count, items, count * sizeof *items);
    array->count += count;
    return true;
}
