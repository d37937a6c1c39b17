#include "store/h5_native.h"

#include <errno.h>

/* Without H5dont_atexit, HDF5 crashes at exit after a write has failed. */
hid_t h5_file_access(void) {
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    errno = 0;
    return access;
}

hid_t h5_type_of(H5Type type) {
    if (type != H5_TEXT)
        return H5Tcopy(type == H5_DOUBLE  ? H5T_NATIVE_DOUBLE
                       : type == H5_INT64 ? H5T_NATIVE_INT64
                                          : H5T_NATIVE_INT8);
    hid_t text = H5Tcopy(H5T_C_S1);
    H5Tset_size(text, H5T_VARIABLE);
    H5Tset_cset(text, H5T_CSET_UTF8);
    return text;
}

herr_t h5_select_rows(hid_t file, const char *path, size_t first, size_t rows, H5Rows *selection) {
    hsize_t start[H5S_MAX_RANK] = {first}, sizes[H5S_MAX_RANK] = {1, 1, 1};
    selection->dataset = H5Dopen2(file, path, H5P_DEFAULT);
    selection->in_file = H5Dget_space(selection->dataset);
    int rank = H5Sget_simple_extent_dims(selection->in_file, sizes, NULL);
    sizes[0] = rows;
    selection->width = 1;
    for (int axis = 1; axis < rank; axis++)
        selection->width *= sizes[axis];
    selection->in_memory = H5Screate_simple(rank, sizes, NULL);
    return H5Sselect_hyperslab(selection->in_file, H5S_SELECT_SET, start, NULL, sizes, NULL);
}

herr_t h5_release_rows(H5Rows selection) {
    H5Sclose(selection.in_memory);
    H5Sclose(selection.in_file);
    return H5Dclose(selection.dataset);
}
