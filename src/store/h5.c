#include "store/h5.h"

#include <errno.h>
#include <hdf5.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/version.h"
#include "store/file.h"

/* On a full disk only the closing of a dataset or a flush may fail, so every result comes here. */
static hid_t checked(H5File *file, hid_t result, const char *what) {
    if (result < 0 && !file->failed) {
        file->failed = true;
        if (file->is_writing)
            snprintf(file->failure, sizeof file->failure, "%s", errno ? strerror(errno) : what);
        else
            snprintf(file->failure, sizeof file->failure, "%s cannot be read", what);
    }
    return result;
}

/* Without H5dont_atexit, HDF5 crashes at exit after a write has failed. Its own locks are off:
 * some cluster file systems refuse them, and a file is never changed under its final name. */
static hid_t file_access(void) {
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
    H5Pset_file_locking(access, false, true);
#endif
    errno = 0;
    return access;
}

/* In the format before HDF5 1.8 an attribute holds at most 64 KiB, which is 4,090 names. */
void h5_create(H5File *file, const char *path, const char *kind, int version) {
    hid_t access = file_access();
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

bool h5_open(H5File *file, const char *path, const char *kind, int version, Error *error) {
    *file = (H5File){.path = path, .id = -1};
    FILE *plain = fopen(path, "rb");
    if (!plain)
        return FAIL(error, EBOC_BAD_INPUT, "%s: cannot be read: %s", path, strerror(errno));
    fclose(plain);
    hid_t access = file_access();
    file->id = H5Fopen(path, H5F_ACC_RDONLY, access);
    H5Pclose(access);
    if (file->id < 0)
        return FAIL(error, EBOC_BAD_INPUT, "%s: not an HDF5 file, or a damaged one", path);
    if (check_kind(file, kind, version, error))
        return true;
    H5Fclose(file->id);
    file->id = -1;
    return false;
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
    if (file->id >= 0 && file->is_writing)
        checked(file, H5Fflush(file->id, H5F_SCOPE_GLOBAL), "HDF5 failed");
    if (file->id >= 0)
        checked(file, H5Fclose(file->id), "its end");
    file->id = -1;
    bool ok = h5_check(file, error);
    return file->is_writing ? file_commit(file->path, ok, error) : ok;
}

void h5_abandon(H5File *file) {
    Error ignored;
    file->failed = true;
    h5_close(file, &ignored);
}

/* To be closed by the caller. */
static hid_t type_of(H5Type type) {
    if (type != H5_TEXT)
        return H5Tcopy(type == H5_DOUBLE  ? H5T_NATIVE_DOUBLE
                       : type == H5_INT64 ? H5T_NATIVE_INT64
                                          : H5T_NATIVE_INT8);
    hid_t text = H5Tcopy(H5T_C_S1);
    H5Tset_size(text, H5T_VARIABLE);
    H5Tset_cset(text, H5T_CSET_UTF8);
    return text;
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

/* A negative count makes a scalar. */
static void set_attribute(H5File *file, const char *path, const char *name, H5Type kind, int count,
                          const void *data) {
    if (file->failed)
        return;
    hid_t type = type_of(kind);
    hid_t space =
        count < 0 ? H5Screate(H5S_SCALAR) : H5Screate_simple(1, &(hsize_t){(hsize_t)count}, NULL);
    hid_t attribute =
        H5Acreate_by_name(file->id, path, name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    checked(file, H5Awrite(attribute, type, data), name);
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
    hid_t type = type_of(shape.type), space = H5Screate_simple(shape.rank, sizes, NULL);
    hid_t link = link_options(), storage = storage_options(shape);
    hid_t dataset = H5Dcreate2(file->id, path, type, space, link, storage, H5P_DEFAULT);
    if (data)
        checked(file, H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data), path);
    checked(file, H5Dclose(dataset), path);
    H5Pclose(storage);
    H5Pclose(link);
    H5Sclose(space);
    H5Tclose(type);
    h5_set_text(file, path, "description", description);
    h5_set_texts(file, path, "DIMENSION_LABELS", shape.axes, shape.rank);
}

/* Some whole rows of a dataset, and as much memory. */
typedef struct {
    hid_t dataset, in_file, in_memory;
    size_t width;
} Rows;

static Rows select_rows(H5File *file, const char *path, size_t first, size_t rows) {
    Rows selection = {.dataset = H5Dopen2(file->id, path, H5P_DEFAULT)};
    hsize_t start[H5S_MAX_RANK] = {first}, sizes[H5S_MAX_RANK] = {1, 1, 1};
    selection.in_file = H5Dget_space(selection.dataset);
    int rank = (int)checked(file, H5Sget_simple_extent_dims(selection.in_file, sizes, NULL), path);
    sizes[0] = rows;
    selection.width = 1;
    for (int axis = 1; axis < rank; axis++)
        selection.width *= sizes[axis];
    selection.in_memory = H5Screate_simple(rank, sizes, NULL);
    checked(file, H5Sselect_hyperslab(selection.in_file, H5S_SELECT_SET, start, NULL, sizes, NULL),
            path);
    return selection;
}

static void release_rows(H5File *file, const char *path, Rows selection) {
    H5Sclose(selection.in_memory);
    H5Sclose(selection.in_file);
    checked(file, H5Dclose(selection.dataset), path);
}

void h5_write_rows(H5File *file, const char *path, size_t first, size_t rows, const double *data) {
    if (file->failed)
        return;
    Rows selection = select_rows(file, path, first, rows);
    checked(file,
            H5Dwrite(selection.dataset, H5T_NATIVE_DOUBLE, selection.in_memory, selection.in_file,
                     H5P_DEFAULT, data),
            path);
    release_rows(file, path, selection);
}

/* Moves a text from HDF5's memory into the arena. */
static const char *adopt_text(H5File *file, char *text, Arena *arena) {
    const char *own = arena_format(arena, "%s", text ? text : "");
    H5free_memory(text);
    checked(file, own ? 0 : -1, "a text");
    return own ? own : "";
}

void h5_read_rows(H5File *file, const char *path, H5Type kind, size_t first, size_t rows,
                  size_t width, void *data, Arena *arena) {
    if (file->failed || rows == 0)
        return;
    Rows selection = select_rows(file, path, first, rows);
    hid_t type = type_of(kind);
    if (checked(file, selection.width == width ? 0 : -1, path) == 0)
        checked(file,
                H5Dread(selection.dataset, type, selection.in_memory, selection.in_file,
                        H5P_DEFAULT, data),
                path);
    for (size_t i = 0; kind == H5_TEXT && !file->failed && i < rows * width; i++)
        ((const char **)data)[i] = adopt_text(file, ((char **)data)[i], arena);
    H5Tclose(type);
    release_rows(file, path, selection);
}

/* H5Lexists fails unless all the groups on the way exist, so they are tried in turn. */
bool h5_has(H5File *file, const char *path) {
    bool exists = !file->failed;
    for (const char *end = path; exists && *end;) {
        end += 1 + strcspn(end + 1, "/");
        Path start;
        snprintf(start.text, sizeof start.text, "%.*s", (int)(end - path), path);
        exists = checked(file, H5Lexists(file->id, start.text, H5P_DEFAULT), path) > 0;
    }
    return exists;
}

size_t h5_row_count(H5File *file, const char *path) {
    if (file->failed)
        return 0;
    hsize_t sizes[H5S_MAX_RANK] = {0};
    hid_t dataset = H5Dopen2(file->id, path, H5P_DEFAULT), space = H5Dget_space(dataset);
    checked(file, H5Sget_simple_extent_dims(space, sizes, NULL), path);
    H5Sclose(space);
    H5Dclose(dataset);
    return sizes[0];
}

static void get_attribute(H5File *file, const char *path, const char *name, H5Type kind,
                          void *value) {
    if (file->failed)
        return;
    hid_t attribute = H5Aopen_by_name(file->id, path, name, H5P_DEFAULT, H5P_DEFAULT);
    hid_t type = type_of(kind), space = H5Aget_space(attribute);
    checked(file, H5Sget_simple_extent_npoints(space) == 1 ? H5Aread(attribute, type, value) : -1,
            name);
    H5Sclose(space);
    H5Tclose(type);
    H5Aclose(attribute);
}

double h5_get_number(H5File *file, const char *path, const char *name) {
    double value = NAN;
    get_attribute(file, path, name, H5_DOUBLE, &value);
    return value;
}

const char *h5_get_text(H5File *file, const char *path, const char *name, Arena *arena) {
    char *text = NULL;
    get_attribute(file, path, name, H5_TEXT, &text);
    return adopt_text(file, text, arena);
}

const char *h5_library_version(void) {
    return strrchr(H5_VERS_INFO, ' ') + 1;
}
