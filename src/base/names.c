/* Open addressing, at most half full. */
#include "base/names.h"

#include <stdint.h>
#include <string.h>

typedef struct NameSlot {
    const char *name;
    int index;
} NameSlot;

/* The slot that holds the name, or the empty one where it belongs. The hash is FNV-1a. */
static NameSlot *slot_for(const Names *names, const char *name) {
    uint32_t hash = 2166136261U;
    for (const char *c = name; *c; c++)
        hash = (hash ^ (unsigned char)*c) * 16777619U;
    for (;; hash++) {
        NameSlot *slot = &names->slots[hash % (uint32_t)names->capacity];
        if (!slot->name || strcmp(slot->name, name) == 0)
            return slot;
    }
}

int names_find(const Names *names, const char *name) {
    const NameSlot *slot = names->count > 0 ? slot_for(names, name) : NULL;
    return slot && slot->name ? slot->index : -1;
}

bool names_add(Names *names, const char *name, int index, Arena *arena, Error *error) {
    if (2 * names->count >= names->capacity) {
        int capacity = names->capacity > 0 ? 2 * names->capacity : 16;
        Names larger = {names->count, capacity, ARENA_NEW(arena, NameSlot, capacity)};
        if (!larger.slots)
            return error_no_memory(error);
        for (int s = 0; s < names->capacity; s++)
            if (names->slots[s].name)
                *slot_for(&larger, names->slots[s].name) = names->slots[s];
        *names = larger;
    }
    *slot_for(names, name) = (NameSlot){name, index};
    names->count++;
    return true;
}
