/* Finds the index of a name in constant time. */
#ifndef BASE_NAMES_H
#define BASE_NAMES_H

#include "base/arena.h"

/* Starts as {0}. It points to the names, and does not copy them. */
typedef struct {
    int count, capacity;
    struct NameSlot *slots;
} Names;

/* −1 if it is absent. */
int names_find(const Names *names, const char *name);

/* The name must be absent. */
bool names_add(Names *names, const char *name, int index, Arena *arena, Error *error);

#endif
