/* The reading half of h5.h. It calls no HDF5 itself, but asks the process of h5_reader.h. */
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/utf8.h"
#include "store/h5.h"
#include "store/h5_reader.h"

static bool fail(H5File *file, const H5Question *question, const char *cause) {
    file->failed = true;
    snprintf(file->failure, sizeof file->failure, "%.200s %s",
             *question->attribute ? question->attribute : question->path, cause);
    return false;
}

static bool fail_for_crash(H5File *file, const H5Question *question) {
    return fail(file, question, "makes the HDF5 library crash or hang");
}

static bool receive(H5File *file, const H5Question *question, void *bytes, size_t size) {
    return channel_receive(file->reader.channel, bytes, size) || fail_for_crash(file, question);
}

static bool receive_text(H5File *file, const H5Question *question, const char **text,
                         Arena *arena) {
    size_t length;
    if (!receive(file, question, &length, sizeof length))
        return false;
    char *own = length < SIZE_MAX ? arena_alloc(arena, length + 1, 1) : NULL;
    if (!own)
        return fail(file, question, "is too large for memory");
    if (!receive(file, question, own, length))
        return false;
    utf8_mend(own);
    *text = own;
    return true;
}

static bool ask(H5File *file, const H5Question *question, void *items, Arena *arena) {
    uint8_t ok;
    if (file->failed)
        return false;
    if (!channel_send(file->reader.channel, question, sizeof *question))
        return fail_for_crash(file, question);
    if (!receive(file, question, &ok, sizeof ok))
        return false;
    if (!ok)
        return fail(file, question, "cannot be read");
    size_t count = question->rows * question->width;
    if (question->type != H5_TEXT)
        return receive(file, question, items, count * h5_item_size(question->type));
    for (size_t i = 0; i < count; i++)
        if (!receive_text(file, question, (const char **)items + i, arena))
            return false;
    return true;
}

/* For one item. */
static H5Question question_of(H5Topic topic, H5Type type, const char *path, const char *attribute) {
    H5Question question = {.topic = topic, .type = type, .rows = 1, .width = 1};
    snprintf(question.path, sizeof question.path, "%s", path);
    snprintf(question.attribute, sizeof question.attribute, "%s", attribute);
    return question;
}

bool h5_has(H5File *file, const char *path) {
    int64_t exists = 0;
    H5Question question = question_of(ASK_EXISTS, H5_INT64, path, "");
    return ask(file, &question, &exists, NULL) && exists;
}

size_t h5_row_count(H5File *file, const char *path) {
    int64_t count = 0;
    H5Question question = question_of(ASK_ROW_COUNT, H5_INT64, path, "");
    return ask(file, &question, &count, NULL) ? (size_t)count : 0;
}

double h5_get_number(H5File *file, const char *path, const char *name) {
    double value = NAN;
    H5Question question = question_of(ASK_ATTRIBUTE, H5_DOUBLE, path, name);
    return ask(file, &question, &value, NULL) ? value : NAN;
}

const char *h5_get_text(H5File *file, const char *path, const char *name, Arena *arena) {
    const char *text = "";
    H5Question question = question_of(ASK_ATTRIBUTE, H5_TEXT, path, name);
    ask(file, &question, &text, arena);
    return text;
}

void h5_read_rows(H5File *file, const char *path, H5Type type, size_t first, size_t rows,
                  size_t width, void *data, Arena *arena) {
    H5Question question = question_of(ASK_ROWS, type, path, "");
    question.first = first;
    question.rows = rows;
    question.width = width;
    if (rows > 0)
        ask(file, &question, data, arena);
}

static bool check_kind(H5File *file, const char *kind, int version, Error *error) {
    Arena arena = {0};
    const char *found = h5_get_text(file, "/", "kind", &arena);
    double found_version = h5_get_number(file, "/", "format_version");
    bool ok = false;
    if (file->failed || *found == '\0')
        error_set(error, EBOC_BAD_INPUT, "%s: not an eboc %s file, or a damaged one", file->path,
                  kind);
    else if (strcmp(found, kind) != 0)
        error_set(error, EBOC_BAD_INPUT, "%s: holds a %s, not a %s", file->path, found, kind);
    else if (!(found_version <= version))
        error_set(error, EBOC_BAD_INPUT, "%s: has format version %g, and this eboc reads up to %d",
                  file->path, found_version, version);
    else
        ok = true;
    arena_free(&arena);
    return ok;
}

/* A name such as /dev/stdin would mean another file to the reader, so it gets the real one. */
static bool find_regular_file(const char *path, char real[PATH_MAX], Error *error) {
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return FAIL(error, EBOC_BAD_INPUT, "%s: cannot be read: it is %s", path,
                    S_ISDIR(status.st_mode)
                        ? "a folder"
                        : "a pipe or a device, and HDF5 needs a regular file; copy it to one");
    return (realpath(path, real) && access(real, R_OK) == 0) ||
           FAIL(error, EBOC_BAD_INPUT, "%s: cannot be read: %s", path, strerror(errno));
}

bool h5_open(H5File *file, const char *path, const char *kind, int version, Error *error) {
    *file = (H5File){.path = path};
    char real[PATH_MAX];
    if (!find_regular_file(path, real, error))
        return false;
    if (!child_start(&file->reader, H5_READER_COMMAND, real))
        return FAIL(error, EBOC_IO_FAILURE, "%s: cannot start the process that reads it: %s", path,
                    strerror(errno));
    uint8_t is_running, opening;
    if (!channel_receive(file->reader.channel, &is_running, sizeof is_running))
        error_set(error, EBOC_IO_FAILURE, "%s: the process that reads it did not start", path);
    else if (!channel_receive(file->reader.channel, &opening, sizeof opening) ||
             opening == OPEN_FAILED)
        error_set(error, EBOC_BAD_INPUT, "%s: not an HDF5 file, or a damaged one", path);
    else if (opening == OPEN_REFERS_OUTSIDE)
        error_set(error, EBOC_BAD_INPUT,
                  "%s: refers to another file, by an external link, external storage or a virtual "
                  "dataset. eboc writes none of those, and follows none",
                  path);
    else if (check_kind(file, kind, version, error))
        return true;
    child_stop(&file->reader);
    return false;
}
