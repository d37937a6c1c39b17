/* What one replication leaves behind. The fields are declared once, in fields.h; messages, the
 * journal and the result file all follow the layout that is built from that table. */
#ifndef STUDY_RECORD_H
#define STUDY_RECORD_H

#include "study/fields.h"
#include "study/study.h"

/* What a field holds several of in each episode. */
typedef enum {
    AXIS_NONE,
    AXIS_PARAMETER,
    AXIS_STATE,
    AXIS_CONTROL,
    AXIS_ITERATION,
    AXIS_RECOURSE
} Axis;

/* One field of one method: episodes × width doubles of the record, and one dataset. */
typedef struct {
    const char *path, *description;
    Axis axis;
    int width;
    size_t offset;
} Slot;

typedef struct {
    int episodes;
    size_t length; /* of a record, in doubles */
    int slot_count;
    Slot *slots;
    const Slot *slot_of[MAX_METHODS][FIELD_COUNT]; /* NULL where nothing is recorded */
    Arena arena;
} Layout;

Layout *layout_create(const Study *study, Error *error);
void layout_free(Layout *layout);

typedef enum { STATUS_FAILED = -1, STATUS_NOT_RUN = 0, STATUS_DONE = 1 } RecordStatus;

/* One run of bytes, the same in a message and in the journal. */
typedef struct {
    int64_t id;
    int32_t status;
    uint32_t size;   /* of `values`, in bytes; a multiple of 8 */
    double values[]; /* a failed replication holds its reason here, as text */
} Record;

static inline size_t record_bytes(const Record *record) {
    return sizeof *record + record->size;
}

/* The most bytes that a record can take, and a buffer of that size, to be freed. */
size_t record_capacity(const Layout *layout);
Record *record_create(const Layout *layout, Error *error);

/* Marks it done, with every value NaN. */
void record_clear(Record *record, const Layout *layout, int64_t id);
void record_fail(Record *record, const char *reason);

static inline const char *record_reason(const Record *record) {
    return (const char *)record->values;
}

/* The field must be recorded. The posterior belongs to method 0. */
static inline size_t layout_index(const Layout *layout, int method, Field field, int episode) {
    const Slot *slot = layout->slot_of[method][field];
    return slot->offset + row_at(episode, slot->width);
}

/* One method's share of one episode of a record. */
typedef struct {
    const Layout *layout;
    Record *record;
    int method, episode;
} Entry;

static inline double *entry_field(Entry entry, Field field) {
    return entry.record->values + layout_index(entry.layout, entry.method, field, entry.episode);
}

#endif
