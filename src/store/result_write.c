#include "store/result_write.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "lp/lp.h"
#include "store/result_layout.h"
#include "store/result_reference.h"
#include "store/result_summary.h"
#include "vector/kernel.h"

typedef struct {
    H5File file;
    const Study *study;
    const Layout *layout;
    Journal *journal;
    Summary summary;
    Record *record;
    int block_rows;
    double *block; /* slot by slot, each as rows of its dataset */
    Arena arena;
} Writer;

static H5Shape vector_of(H5Type type, int count, const char *axis) {
    return (H5Shape){.type = type, .rank = 1, .sizes = {(size_t)count}, .axes = {axis}};
}

static void write_index(Writer *writer) {
    const Study *study = writer->study;
    H5File *file = &writer->file;
    int count = study->replications;
    Arena scratch = {0};
    int64_t *numbers = ARENA_NEW(&scratch, int64_t, larger_int(count, study->episodes));
    int8_t *statuses = ARENA_NEW(&scratch, int8_t, count);
    writer->arena.failed |= scratch.failed;
    if (numbers && statuses) {
        for (int id = 0; id < count; id++) {
            numbers[id] = id;
            statuses[id] = (int8_t)journal_status(writer->journal, id);
        }
        h5_set_integer(file, "/", "partial",
                       memchr(statuses, STATUS_NOT_RUN, (size_t)count) != NULL);
        h5_add_dataset(file, "/replication", "the ids", vector_of(H5_INT64, count, "replication"),
                       numbers);
        h5_add_dataset(file, "/status", "1 done, 0 not run, -1 failed",
                       vector_of(H5_INT8, count, "replication"), statuses);
        for (int e = 0; e < study->episodes; e++)
            numbers[e] = study_observations(study, e);
        h5_add_dataset(file, "/observations", "n, the number of observations",
                       vector_of(H5_INT64, study->episodes, "episode"), numbers);
    }
    arena_free(&scratch);
}

static void write_head(Writer *writer, const ReferenceFacts *facts) {
    H5File *file = &writer->file;
    const char *names[MAX_METHODS];
    for (int m = 0; m < writer->study->method_count; m++)
        names[m] = writer->study->methods[m].name;
    h5_set_text(file, "/", "study", writer->study->resolved);
    h5_set_texts(file, "/", "methods", names, writer->study->method_count);
    h5_add_group(file, "/reference");
    h5_set_number(file, "/reference", "value", facts->value);
    h5_set_number(file, "/reference", "sigma", facts->sigma);
    h5_set_number(file, "/reference", "value_error", facts->value_error);
    h5_set_number(file, "/reference", "scenario_error", facts->scenario_error);
    h5_set_number(file, "/reference", "true_value", facts->true_value);
    h5_set_text(file, "/reference", "value_method", facts->value_method);
    h5_set_text(file, "/reference", "sigma_method", facts->sigma_method);
}

/* A merge of the results of earlier releases has none to keep. */
static bool write_reference(Writer *writer, Error *error) {
    Reference *reference;
    bool ok =
        journal_fetch_reference(writer->journal, writer->study, &reference, error) &&
        (!reference || result_reference_write(&writer->file, reference, writer->study, error));
    free(reference);
    return ok;
}

static void name_columns(Writer *writer, const Slot *slot) {
    const Model *model = &writer->study->model;
    const char **names = ARENA_NEW(&writer->arena, const char *, slot->width);
    int first = (slot->axis == AXIS_STATE ? 0 : model->states) +
                (slot->axis == AXIS_RECOURSE ? model->controls : 0);
    for (int i = 0; names && slot->axis != AXIS_PARAMETER && i < slot->width; i++)
        names[i] = model->variables[first + i].name;
    for (int i = 0, column = 0; names && slot->axis == AXIS_PARAMETER && i < model->noises; i++) {
        const Noise *noise = &writer->study->noises[i];
        for (int entry = 0; entry < noise_posterior_count(noise); entry++) {
            const char *label = belief_label(noise, entry, &writer->arena);
            names[column++] =
                arena_format(&writer->arena, "%s.%s", noise->learned_as, label ? label : "");
        }
    }
    if (!writer->arena.failed)
        h5_set_texts(&writer->file, slot->path, "columns", names, slot->width);
}

static void add_datasets(Writer *writer) {
    static const char *const axis_names[] = {[AXIS_PARAMETER] = "parameter",
                                             [AXIS_STATE] = "state",
                                             [AXIS_CONTROL] = "control",
                                             [AXIS_RECOURSE] = "recourse",
                                             [AXIS_ITERATION] = "iteration"};
    const Layout *layout = writer->layout;
    for (const Slot *slot = layout->slots; slot < layout->slots + layout->slot_count; slot++) {
        H5Shape shape = {
            .rank = slot->axis == AXIS_NONE ? 2 : 3,
            .sizes = {(size_t)writer->study->replications, (size_t)layout->episodes,
                      (size_t)slot->width},
            .axes = {"replication", "episode", axis_names[slot->axis]},
            .chunk_rows = (size_t)writer->block_rows,
        };
        h5_add_dataset(&writer->file, slot->path, slot->description, shape, NULL);
        if (slot->axis != AXIS_NONE && slot->axis != AXIS_ITERATION)
            name_columns(writer, slot);
    }
}

/* A block with no finished record is not written, so that a shard's file stays small. */
static bool write_block(Writer *writer, int first, int rows, Error *error) {
    const Layout *layout = writer->layout;
    const Slot *end = layout->slots + layout->slot_count;
    bool has_record = false;
    for (int row = 0; row < rows; row++) {
        if (journal_status(writer->journal, first + row) != STATUS_DONE)
            continue;
        if (!journal_fetch(writer->journal, layout, first + row, writer->record, error))
            return false;
        if (!has_record)
            fill(writer->block, NAN, layout->length * (size_t)rows);
        has_record = true;
        summary_add(&writer->summary, writer->record);
        for (const Slot *slot = layout->slots; slot < end; slot++)
            copy(writer->block + slot->offset * (size_t)rows +
                     row_at(row, layout->episodes * slot->width),
                 writer->record->values + slot->offset, layout->episodes * slot->width);
    }
    for (const Slot *slot = layout->slots; has_record && slot < end; slot++)
        h5_write_rows(&writer->file, slot->path, (size_t)first, (size_t)rows,
                      writer->block + slot->offset * (size_t)rows);
    return h5_check(&writer->file, error);
}

static bool write_failures(Writer *writer, Error *error) {
    int count = 0;
    for (int id = 0; id < writer->study->replications; id++)
        count += journal_status(writer->journal, id) == STATUS_FAILED;
    int64_t *ids = ARENA_NEW(&writer->arena, int64_t, count);
    const char **reasons = ARENA_NEW(&writer->arena, const char *, count);
    for (int id = 0, n = 0; n < count && !writer->arena.failed; id++) {
        if (journal_status(writer->journal, id) != STATUS_FAILED)
            continue;
        if (!journal_fetch(writer->journal, writer->layout, id, writer->record, error))
            return false;
        ids[n] = id;
        reasons[n++] = arena_format(&writer->arena, "%s", record_reason(writer->record));
    }
    if (count > 0 && !writer->arena.failed) {
        h5_add_dataset(&writer->file, "/failures/replication", "the ids that failed",
                       vector_of(H5_INT64, count, "failure"), ids);
        h5_add_dataset(&writer->file, "/failures/reason", "why each failed",
                       vector_of(H5_TEXT, count, "failure"), reasons);
    }
    return true;
}

static void write_builds(Writer *writer) {
    const Builds *builds = journal_builds(writer->journal);
    const char **texts = ARENA_NEW(&writer->arena, const char *, builds->count);
    if (!texts)
        return;
    for (int b = 0; b < builds->count; b++)
        texts[b] = builds->items[b].text;
    h5_add_dataset(&writer->file, "/run/builds", "every build that had a hand in this result",
                   vector_of(H5_TEXT, builds->count, "build"), texts);
}

static void write_stale_ids(Writer *writer) {
    int count = 0;
    for (int id = 0; id < writer->study->replications; id++)
        count += journal_is_stale(writer->journal, id);
    int64_t *ids = count > 0 ? ARENA_NEW(&writer->arena, int64_t, count) : NULL;
    if (!ids)
        return;
    for (int id = 0, n = 0; n < count; id++)
        if (journal_is_stale(writer->journal, id))
            ids[n++] = id;
    h5_add_dataset(&writer->file, STALE_IDS_PATH,
                   "the ids that were measured against another reference than /reference",
                   vector_of(H5_INT64, count, "entry"), ids);
}

static void set_date(H5File *file, const char *name, time_t when) {
    char text[32];
    struct tm parts;
    strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&when, &parts));
    h5_set_text(file, "/run", name, text);
}

static void write_run(H5File *file, const RunInfo *run) {
    h5_set_integer(file, "/run", "ranks", run->ranks);
    h5_set_text(file, "/run", "hosts", run->hosts);
    set_date(file, "started", run->started);
    set_date(file, "finished", time(NULL));
    h5_set_number(file, "/run", "wall_seconds", run->seconds);
    h5_set_number(file, "/run", "gathering_seconds", run->gathering_seconds);
    h5_set_text(file, "/run", "kernel", kernel_best()->name);
    h5_set_text(file, "/run", "mpi_version", run->mpi_version);
    h5_set_text(file, "/run", "glpk_version", lp_library_version());
    h5_set_text(file, "/run", "gsl_version", numeric_library_version());
    h5_set_text(file, "/run", "hdf5_version", h5_library_version());
}

static bool write_all(Writer *writer, const ReferenceFacts *facts, Error *error) {
    const Study *study = writer->study;
    writer->record = arena_alloc(&writer->arena, record_capacity(writer->layout), 1);
    writer->block =
        ARENA_NEW(&writer->arena, double, writer->layout->length *(size_t)writer->block_rows);
    if (!summary_start(&writer->summary, study, writer->layout, facts->value, facts->sigma,
                       &writer->arena, error))
        return false;
    write_head(writer, facts);
    if (!write_reference(writer, error))
        return false;
    write_index(writer);
    add_datasets(writer);
    for (int first = 0; first < study->replications; first += writer->block_rows)
        if (!write_block(writer, first,
                         smaller_int(writer->block_rows, study->replications - first), error))
            return false;
    summary_finish(&writer->summary);
    write_builds(writer);
    write_stale_ids(writer);
    return write_failures(writer, error) &&
           result_write_summary(&writer->file, &writer->summary, facts, &writer->arena, error);
}

bool result_write(const char *path, const Study *study, const Layout *layout,
                  const ReferenceFacts *facts, Journal *journal, const RunInfo *run, Error *error) {
    Writer writer = {.study = study,
                     .layout = layout,
                     .journal = journal,
                     .block_rows = result_block_rows(study, layout)};
    h5_create(&writer.file, path, "result", RESULT_VERSION);
    bool ok = write_all(&writer, facts, error);
    arena_free(&writer.arena);
    if (!ok) {
        h5_abandon(&writer.file);
        return false;
    }
    write_run(&writer.file, run);
    return h5_close(&writer.file, error);
}
