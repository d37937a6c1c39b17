/* The little of HDF5 that eboc's files need. The first failure is remembered, later calls do
 * nothing, and h5_close reports it. Objects are named by their full paths. */
#ifndef STORE_H5_H
#define STORE_H5_H

#include <stdint.h>

#include "base/arena.h"
#include "store/child.h"
#include "store/h5_type.h"

typedef struct {
    const char *path;
    int64_t id;   /* while it is written */
    Child reader; /* while it is read; see h5_reader.h */
    bool is_writing, failed;
    char failure[256];
} H5File;

/* An array of H5_TEXT is an array of pointers. */
typedef struct {
    H5Type type;
    int rank;
    size_t sizes[3];
    const char *axes[3]; /* their names */
    size_t chunk_rows;   /* 0 to leave it open */
} H5Shape;

/* To be called first of all, before there are threads: it changes the environment. */
void h5_setup(void);

/* Every file says what `kind` it is, and the version of that kind's format. A file that is created
 * takes its name only when it is closed without a failure. */
void h5_create(H5File *file, const char *path, const char *kind, int version);
bool h5_open(H5File *file, const char *path, const char *kind, int version, Error *error);
bool h5_check(const H5File *file, Error *error);
bool h5_close(H5File *file, Error *error);

/* Closes a file that was created, and leaves no trace of it. */
void h5_abandon(H5File *file);

void h5_add_group(H5File *file, const char *path);

/* With NULL `data`, it holds NaN until rows are written. Every chunk has a checksum. */
void h5_add_dataset(H5File *file, const char *path, const char *description, H5Shape shape,
                    const void *data);
void h5_write_rows(H5File *file, const char *path, size_t first, size_t rows, const double *data);

/* Attributes. */
void h5_set_number(H5File *file, const char *path, const char *name, double value);
void h5_set_integer(H5File *file, const char *path, const char *name, int64_t value);
void h5_set_text(H5File *file, const char *path, const char *name, const char *text);
void h5_set_texts(H5File *file, const char *path, const char *name, const char *const *texts,
                  int count);

double h5_get_number(H5File *file, const char *path, const char *name);
const char *h5_get_text(H5File *file, const char *path, const char *name, Arena *arena);

/* Whether the file has this group or dataset. */
bool h5_has(H5File *file, const char *path);

size_t h5_row_count(H5File *file, const char *path);

/* Fails unless a row has `width` entries. Texts are copied into the arena, as valid UTF-8. */
void h5_read_rows(H5File *file, const char *path, H5Type type, size_t first, size_t rows,
                  size_t width, void *data, Arena *arena);

const char *h5_library_version(void);

#endif
