#include "store/journal_fields.h"

#include <stdio.h>
#include <stdlib.h>

/* The fields of version 1, method by method in this order. Never change this list. */
static const Field FIELDS_OF_VERSION_1[] = {
    FIELD_POSTERIOR,
    FIELD_VALUE,
    FIELD_GAP,
    FIELD_SCALED_ERROR,
    FIELD_POLICY_ERROR,
    FIELD_STATE,
    FIELD_CONTROL,
    FIELD_COST,
    FIELD_ITERATIONS,
    FIELD_CONVERGED,
    FIELD_CUTS,
    FIELD_CUTS_REUSED,
    FIELD_SECONDS,
    FIELD_TRACE_LOWER,
    FIELD_TRACE_GAP,
    FIELD_TRACE_SCENARIO_GAP,
    FIELD_TRACE_START_LOWER,
    FIELD_TRACE_START_GAP,
    FIELD_TRACE_START_SCENARIO_GAP,
    FIELD_TRACE_OPTIMUM,
    FIELD_TRACE_SCENARIO_OPTIMUM,
    FIELD_TRACE_REUSED_SHARE,
    FIELD_REGRET,
    FIELD_SIMULATION_MEAN,
    FIELD_SIMULATION_LOW,
    FIELD_SIMULATION_HIGH,
    FIELD_RESIDUAL_MEAN,
    FIELD_RESIDUAL_LOW,
    FIELD_RESIDUAL_HIGH,
};

enum { MOST_DIGITS = 20 };

static size_t length_of(const Layout *layout, const Slot *slot) {
    return row_at(layout->episodes, slot->width);
}

static char *room_for_lines(const Layout *layout, Arena *arena) {
    size_t size = 1;
    for (int s = 0; s < layout->slot_count; s++)
        size += MOST_DIGITS + strlen(layout->slots[s].path) + 2;
    return arena_alloc(arena, size, 1);
}

static char *put_line(char *end, const Layout *layout, const Slot *slot) {
    return end + sprintf(end, "%zu %s\n", length_of(layout, slot), slot->path);
}

const char *journal_fields_describe(const Layout *layout, Arena *arena) {
    char *text = room_for_lines(layout, arena), *end = text;
    for (int s = 0; text && s < layout->slot_count; s++)
        end = put_line(end, layout, &layout->slots[s]);
    return text;
}

const char *journal_fields_of_version_1(const Layout *layout, Arena *arena) {
    char *text = room_for_lines(layout, arena), *end = text;
    for (int m = 0; text && m < MAX_METHODS; m++)
        for (int f = 0; f < COUNT_OF(FIELDS_OF_VERSION_1); f++)
            if (layout->slot_of[m][FIELDS_OF_VERSION_1[f]])
                end = put_line(end, layout, layout->slot_of[m][FIELDS_OF_VERSION_1[f]]);
    return text;
}

static const Slot *find_slot(const Layout *layout, const char *path, size_t length) {
    for (const Slot *slot = layout->slots; slot < layout->slots + layout->slot_count; slot++)
        if (strlen(slot->path) == length && memcmp(slot->path, path, length) == 0)
            return slot;
    return NULL;
}

bool journal_fields_map(const char *description, const Layout *layout, Arena *arena,
                        FieldMap *map) {
    *map = (FieldMap){.moves = ARENA_NEW(arena, FieldMove, layout->slot_count)};
    for (const char *line = description; map->moves && *line;) {
        char *path;
        size_t length = strtoul(line, &path, 10);
        const char *end = strchr(line, '\n');
        if (!end || *path != ' ' || path > end || length > MAX_RECORD_BYTES)
            return false;
        const Slot *slot = find_slot(layout, path + 1, (size_t)(end - path - 1));
        if (slot && (length != length_of(layout, slot) || map->count == layout->slot_count))
            return false;
        if (slot)
            map->moves[map->count++] = (FieldMove){map->length, slot->offset, length};
        map->length += length;
        line = end + 1;
    }
    return map->moves != NULL;
}
