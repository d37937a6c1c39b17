/* Writing, and closing. h5_read.c has the reading. */
#include "store/h5.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "base/version.h"
#include "store/file.h"
#include "store/h5_native.h"

/* Some cluster file systems refuse locks, and a file is never changed under its final name. Every
 * HDF5 that locks obeys this variable, and puts it above H5Pset_file_locking. */
void h5_setup(void) {
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1);
}

/* On a full disk only the closing of a dataset or a flush may fail, so every result comes here. */
static hid_t checked(H5File *file, hid_t result, const char *what) {
    if (result < 0 && !file->failed) {
        file->failed = true;
        snprintf(file->failure, sizeof file->failure, "%s", errno ? strerror(errno) : what);
    }
    return result;
}

/* In the format before HDF5 1.8 an attribute holds at most 64 KiB, which is 4,090 names. */
void h5_create(H5File *file, const char *path, const char *kind, int version) {
    hid_t access = h5_file_access();
    H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    *file = (H5File){.path = path, .is_writing = true};
    file->id =
        checked(file, H5Fcreate(file_temporary(path).text, H5F_ACC_TRUNC, H5P_DEFAULT, access),
                "HDF5 failed");
    H5Pclose(access);
    errno = 0;
    h5_set_text(file, "/", "kind", kind);
    h5_set_integer(file, "/", "format_version", version);
    h5_set_text(file, "/", "eboc_version", EBOC_VERSION);
}

bool h5_check(const H5File *file, Error *error) {
    if (!file->failed)
        return true;
    return file->is_writing ? FAIL(error, EBOC_IO_FAILURE, "%s: cannot be written: %s", file->path,
                                   file->failure)
                            : FAIL(error, EBOC_BAD_INPUT, "%s: the file is damaged: %s", file->path,
                                   file->failure);
}

bool h5_close(H5File *file, Error *error) {
    if (!file->is_writing) {
        child_stop(&file->reader);
        return h5_check(file, error);
    }
    if (file->id >= 0) {
        checked(file, H5Fflush(file->id, H5F_SCOPE_GLOBAL), "HDF5 failed");
        checked(file, H5Fclose(file->id), "its end");
    }
    file->id = -1;
    return file_commit(file->path, h5_check(file, error), error);
}

void h5_abandon(H5File *file) {
    Error ignored;
    file->failed = true;
    h5_close(file, &ignored);
}

static hid_t link_options(void) {
    hid_t options = H5Pcreate(H5P_LINK_CREATE);
    H5Pset_create_intermediate_group(options, 1);
    H5Pset_char_encoding(options, H5T_CSET_UTF8);
    return options;
}

void h5_add_group(H5File *file, const char *path) {
    if (file->failed)
        return;
    hid_t link = link_options();
    checked(file, H5Gclose(H5Gcreate2(file->id, path, link, H5P_DEFAULT, H5P_DEFAULT)), path);
    H5Pclose(link);
}

/* The file declares its texts to be UTF-8, and readers hold it to that. */
static const void *as_stored(H5File *file, H5Type kind, const void *data, size_t count,
                             Arena *arena) {
    if (kind != H5_TEXT || !data)
        return data;
    char **texts = ARENA_NEW(arena, char *, count);
    for (size_t i = 0; i < count && !arena->failed; i++) {
        texts[i] = arena_format(arena, "%s", ((const char *const *)data)[i]);
        if (texts[i])
            utf8_mend(texts[i]);
    }
    checked(file, arena->failed ? -1 : 0, "a text");
    return arena->failed ? data : texts;
}

/* A negative count makes a scalar. */
static void set_attribute(H5File *file, const char *path, const char *name, H5Type kind, int count,
                          const void *data) {
    if (file->failed)
        return;
    hid_t type = h5_type_of(kind);
    hid_t space =
        count < 0 ? H5Screate(H5S_SCALAR) : H5Screate_simple(1, &(hsize_t){(hsize_t)count}, NULL);
    hid_t attribute =
        H5Acreate_by_name(file->id, path, name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    Arena arena = {0};
    data = as_stored(file, kind, data, count < 0 ? 1 : (size_t)count, &arena);
    checked(file, H5Awrite(attribute, type, data), name);
    arena_free(&arena);
    checked(file, H5Aclose(attribute), name);
    H5Sclose(space);
    H5Tclose(type);
}

void h5_set_number(H5File *file, const char *path, const char *name, double value) {
    set_attribute(file, path, name, H5_DOUBLE, -1, &(double){isnan(value) ? NAN : value});
}

void h5_set_integer(H5File *file, const char *path, const char *name, int64_t value) {
    set_attribute(file, path, name, H5_INT64, -1, &value);
}

void h5_set_text(H5File *file, const char *path, const char *name, const char *text) {
    set_attribute(file, path, name, H5_TEXT, -1, &text);
}

void h5_set_texts(H5File *file, const char *path, const char *name, const char *const *texts,
                  int count) {
    set_attribute(file, path, name, H5_TEXT, count, texts);
}

static hid_t storage_options(H5Shape shape) {
    hid_t options = H5Pcreate(H5P_DATASET_CREATE);
    if (shape.type == H5_TEXT || shape.sizes[0] == 0) /* neither can have a checksum */
        return options;
    size_t rows = shape.chunk_rows ? shape.chunk_rows : 8192;
    hsize_t chunk[3] = {rows < shape.sizes[0] ? rows : shape.sizes[0], shape.sizes[1],
                        shape.sizes[2]};
    H5Pset_chunk(options, shape.rank, chunk);
    H5Pset_fletcher32(options);
    if (shape.type == H5_DOUBLE)
        H5Pset_fill_value(options, H5T_NATIVE_DOUBLE, &(double){NAN});
    return options;
}

void h5_add_dataset(H5File *file, const char *path, const char *description, H5Shape shape,
                    const void *data) {
    if (file->failed)
        return;
    hsize_t sizes[3] = {shape.sizes[0], shape.sizes[1], shape.sizes[2]};
    hid_t type = h5_type_of(shape.type), space = H5Screate_simple(shape.rank, sizes, NULL);
    hid_t link = link_options(), storage = storage_options(shape);
    hid_t dataset = H5Dcreate2(file->id, path, type, space, link, storage, H5P_DEFAULT);
    Arena arena = {0};
    data = as_stored(file, shape.type, data, (size_t)H5Sget_simple_extent_npoints(space), &arena);
    if (data)
        checked(file, H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data), path);
    arena_free(&arena);
    checked(file, H5Dclose(dataset), path);
    H5Pclose(storage);
    H5Pclose(link);
    H5Sclose(space);
    H5Tclose(type);
    h5_set_text(file, path, "description", description);
    h5_set_texts(file, path, "DIMENSION_LABELS", shape.axes, shape.rank);
}

void h5_write_rows(H5File *file, const char *path, size_t first, size_t rows, const double *data) {
    if (file->failed)
        return;
    H5Rows selection;
    checked(file, h5_select_rows(file->id, path, first, rows, &selection), path);
    if (!file->failed)
        checked(file,
                H5Dwrite(selection.dataset, H5T_NATIVE_DOUBLE, selection.in_memory,
                         selection.in_file, H5P_DEFAULT, data),
                path);
    checked(file, h5_release_rows(selection), path);
}

const char *h5_library_version(void) {
    return strrchr(H5_VERS_INFO, ' ') + 1;
}
