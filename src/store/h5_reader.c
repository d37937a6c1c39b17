#include "store/h5_reader.h"

#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <unistd.h>

#include "base/error.h"
#include "store/child.h"
#include "store/h5_native.h"

/* An answer that takes longer is taken for an endless loop. Both are far beyond what a sound file
 * needs, and they count processor time, so that a slow disk does not matter. */
enum { SECONDS_FOR_AN_ANSWER = 3, ITEMS_FOR_A_SECOND_MORE = 10000 };

size_t h5_item_size(H5Type type) {
    return type == H5_TEXT ? sizeof(char *) : type == H5_INT8 ? sizeof(int8_t) : sizeof(int64_t);
}

static void allow_time_for(size_t items) {
    time_t seconds = SECONDS_FOR_AN_ANSWER + (time_t)(items / ITEMS_FOR_A_SECOND_MORE);
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value.tv_sec = seconds}, NULL);
}

/* H5Lexists fails unless all the groups on the way exist, so they are tried in turn. */
static bool find(hid_t file, const H5Question *question, int64_t *exists) {
    char start[sizeof question->path] = {0};
    *exists = 1;
    for (size_t length = 0; *exists > 0 && question->path[length];) {
        length += 1 + strcspn(question->path + length + 1, "/");
        memcpy(start, question->path, length);
        *exists = H5Lexists(file, start, H5P_DEFAULT);
    }
    return *exists >= 0;
}

static bool count_rows(hid_t file, const H5Question *question, int64_t *count) {
    hsize_t sizes[H5S_MAX_RANK] = {0};
    hid_t dataset = H5Dopen2(file, question->path, H5P_DEFAULT), space = H5Dget_space(dataset);
    bool ok = H5Sget_simple_extent_dims(space, sizes, NULL) >= 0;
    H5Sclose(space);
    H5Dclose(dataset);
    *count = (int64_t)sizes[0];
    return ok;
}

static bool read_attribute(hid_t file, const H5Question *question, void *value) {
    hid_t attribute =
        H5Aopen_by_name(file, question->path, question->attribute, H5P_DEFAULT, H5P_DEFAULT);
    hid_t type = h5_type_of(question->type), space = H5Aget_space(attribute);
    bool ok = H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, type, value) >= 0;
    H5Sclose(space);
    H5Tclose(type);
    H5Aclose(attribute);
    return ok;
}

static bool read_rows(hid_t file, const H5Question *question, void *items) {
    H5Rows rows;
    hid_t type = h5_type_of(question->type);
    bool ok = h5_select_rows(file, question->path, question->first, question->rows, &rows) >= 0 &&
              rows.width == question->width &&
              H5Dread(rows.dataset, type, rows.in_memory, rows.in_file, H5P_DEFAULT, items) >= 0;
    H5Tclose(type);
    return h5_release_rows(rows) >= 0 && ok;
}

static bool look_up(hid_t file, const H5Question *question, void *items) {
    switch (question->topic) {
    case ASK_EXISTS:
        return find(file, question, items);
    case ASK_ROW_COUNT:
        return count_rows(file, question, items);
    case ASK_ATTRIBUTE:
        return read_attribute(file, question, items);
    default:
        return read_rows(file, question, items);
    }
}

static void reply(const void *bytes, size_t size) {
    if (!channel_send(STDIN_FILENO, bytes, size))
        _exit(EXIT_FAILURE);
}

static void reply_with_texts(char **texts, size_t count) {
    for (size_t i = 0; i < count; i++) {
        size_t length = texts[i] ? strlen(texts[i]) : 0;
        reply(&length, sizeof length);
        reply(texts[i], length);
        H5free_memory(texts[i]);
    }
}

static void answer(hid_t file, const H5Question *question) {
    size_t count = question->rows * question->width, size = h5_item_size(question->type);
    allow_time_for(count);
    void *items = calloc(count, size);
    uint8_t ok = items && look_up(file, question, items);
    reply(&ok, sizeof ok);
    if (ok && question->type == H5_TEXT)
        reply_with_texts(items, count);
    else if (ok)
        reply(items, count * size);
    free(items);
}

/* Positive if the link, or the dataset behind it, leads to another file. Nothing is read there. */
static herr_t refers_outside(hid_t root, const char *name, const H5L_info_t *link,
                             void *context UNUSED) {
    if (link->type != H5L_TYPE_HARD)
        return link->type != H5L_TYPE_SOFT;
    hid_t object = H5Oopen(root, name, H5P_DEFAULT);
    herr_t verdict = object < 0 ? -1 : 0;
    if (H5Iget_type(object) == H5I_DATASET) {
        hid_t storage = H5Dget_create_plist(object);
        verdict = storage < 0 ? -1
                              : H5Pget_layout(storage) == H5D_VIRTUAL ||
                                    H5Pget_external_count(storage) != 0;
        H5Pclose(storage);
    }
    H5Oclose(object);
    return verdict;
}

/* HDF5 would follow such a reference to any file of this machine, in silence. */
static H5Opening open_alone(const char *path, hid_t *file) {
    enum { LEAST_OBJECT_BYTES = 100 };
    struct stat status;
    allow_time_for(stat(path, &status) == 0 ? (size_t)status.st_size / LEAST_OBJECT_BYTES : 0);
    *file = H5Fopen(path, H5F_ACC_RDONLY, h5_file_access());
    herr_t verdict = H5Lvisit(*file, H5_INDEX_NAME, H5_ITER_NATIVE, refers_outside, NULL);
    return verdict < 0 ? OPEN_FAILED : verdict > 0 ? OPEN_REFERS_OUTSIDE : OPEN_DONE;
}

void h5_reader_serve(const char *path) {
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
    signal(SIGVTALRM, SIG_DFL);
    reply(&(uint8_t){1}, 1);
    hid_t file;
    uint8_t opening = (uint8_t)open_alone(path, &file);
    reply(&opening, sizeof opening);
    H5Question question;
    while (opening == OPEN_DONE && channel_receive(STDIN_FILENO, &question, sizeof question))
        answer(file, &question);
    _exit(EXIT_SUCCESS);
}
