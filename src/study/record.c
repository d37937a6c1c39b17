#include "study/record.h"

#include <math.h>
#include <stdlib.h>

#include "base/utf8.h"

enum { ALWAYS = -1, WITH_CEILINGS = -2 };

typedef struct {
    const char *name;
    Axis axis;
    int recording; /* a Recording, or one of those */
    const char *description;
} FieldSpec;

#define FIELD_SPEC(name, ...) [FIELD_##name] = {__VA_ARGS__},
static const FieldSpec specs[FIELD_COUNT] = {FIELD_LIST(FIELD_SPEC)};
#undef FIELD_SPEC

static bool is_asked_for(const Study *study, const Method *method, int recording) {
    if (recording == RECORD_TRACE && method->solver == SOLVER_EXACT) /* it has no iterations */
        return false;
    if (recording == WITH_CEILINGS)
        return study->model.steps->ceilings != NULL;
    return recording == ALWAYS || study->records[recording];
}

static int width_of(const Study *study, const Method *method, Axis axis) {
    int parameters = 0;
    switch (axis) {
    case AXIS_PARAMETER:
        for (int i = 0; i < study->model.noises; i++)
            parameters += noise_posterior_count(&study->noises[i]);
        return parameters;
    case AXIS_STATE:
        return study->model.states;
    case AXIS_CONTROL:
        return study->model.controls;
    case AXIS_RECOURSE:
        return study->model.recourse;
    case AXIS_ITERATION:
        return method->iterations;
    default:
        return 1;
    }
}

static const char *path_of(const char *name, const Method *method, Arena *arena) {
    if (name[0] != '/')
        return arena_format(arena, "/methods/%s/%s", method->name, name);
    return name[strlen(name) - 1] == '/' ? arena_format(arena, "%s%s", name, method->name) : name;
}

static void add_slots(Layout *layout, const Study *study, int m) {
    const Method *method = &study->methods[m];
    for (int field = 0; field < FIELD_COUNT; field++) {
        const FieldSpec *spec = &specs[field];
        int width = width_of(study, method, spec->axis);
        if (width == 0 || (field == FIELD_POSTERIOR && m > 0) ||
            !is_asked_for(study, method, spec->recording))
            continue;
        Slot *slot = &layout->slots[layout->slot_count++];
        *slot = (Slot){path_of(spec->name, method, &layout->arena), spec->description, spec->axis,
                       width, layout->length};
        layout->slot_of[m][field] = slot;
        layout->length += row_at(study->episodes, width);
    }
}

Layout *layout_create(const Study *study, Error *error) {
    Arena arena = {0};
    Layout *layout = ARENA_NEW(&arena, Layout, 1);
    Slot *slots = ARENA_NEW(&arena, Slot, row_at(study->method_count, FIELD_COUNT));
    if (!layout || !slots) {
        arena_free(&arena);
        error_no_memory(error);
        return NULL;
    }
    *layout = (Layout){.episodes = study->episodes, .slots = slots, .arena = arena};
    for (int m = 0; m < study->method_count; m++)
        add_slots(layout, study, m);
    if (layout->arena.failed)
        error_no_memory(error);
    else if (layout->length > MAX_RECORD_BYTES / sizeof(double))
        error_set(error, EBOC_BAD_INPUT,
                  "one replication would record %.0f MB, and the limit is %d; use fewer episodes "
                  "or methods, or with a trace, fewer iterations",
                  (double)layout->length / (1 << 17), MAX_RECORD_BYTES >> 20);
    else
        return layout;
    layout_free(layout);
    return NULL;
}

void layout_free(Layout *layout) {
    if (layout)
        arena_free(&layout->arena);
}

enum { REASON_BYTES = sizeof((Error *)0)->message };

size_t record_capacity(const Layout *layout) {
    size_t size = layout->length * sizeof(double);
    return sizeof(Record) + (size > REASON_BYTES ? size : REASON_BYTES);
}

Record *record_create(const Layout *layout, Error *error) {
    Record *record = calloc(1, record_capacity(layout));
    if (!record)
        error_no_memory(error);
    return record;
}

void record_clear(Record *record, const Layout *layout, int64_t id) {
    *record = (Record){id, STATUS_DONE, (uint32_t)(layout->length * sizeof(double))};
    fill(record->values, NAN, layout->length);
}

void record_fail(Record *record, const char *reason) {
    char text[REASON_BYTES] = {0};
    memcpy(text, reason, strnlen(reason, REASON_BYTES - 1));
    utf8_mend(text);
    size_t length = strlen(text);
    record->status = STATUS_FAILED;
    record->size = (uint32_t)(length / 8 + 1) * 8;
    memset(record->values, 0, record->size);
    memcpy(record->values, text, length);
}
