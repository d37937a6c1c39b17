/* The calls of HDF5 that the writer and the reader share. */
#ifndef STORE_H5_NATIVE_H
#define STORE_H5_NATIVE_H

#include <hdf5.h>

#include "store/h5_type.h"

/* Both are to be closed by the caller. */
hid_t h5_file_access(void);
hid_t h5_type_of(H5Type type);

/* Some whole rows of a dataset, and as much memory. */
typedef struct {
    hid_t dataset, in_file, in_memory;
    size_t width;
} H5Rows;

/* Negative on failure. The selection must be released in any case. */
herr_t h5_select_rows(hid_t file, const char *path, size_t first, size_t rows, H5Rows *selection);
herr_t h5_release_rows(H5Rows selection);

#endif
