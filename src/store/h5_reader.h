/* The process that reads an HDF5 file for eboc. Parts of such a file have no checksum, and one bad
 * byte there can make HDF5 crash, or loop for ever. That must cost a message, and no more. */
#ifndef STORE_H5_READER_H
#define STORE_H5_READER_H

#include <stddef.h>

#include "store/h5_type.h"

/* The program must answer this command, and the path after it, with h5_reader_serve. */
#define H5_READER_COMMAND "--serve-hdf5"

typedef enum { ASK_EXISTS, ASK_ROW_COUNT, ASK_ATTRIBUTE, ASK_ROWS } H5Topic;

typedef enum { OPEN_FAILED, OPEN_DONE, OPEN_REFERS_OUTSIDE } H5Opening;

/* The answer is a byte, which is 1 unless the reading failed, and then rows × width items. The
 * first two topics give one H5_INT64. A text is its length as a size_t, and its bytes. Before any
 * question the reader sends two bytes: 1, to show that it runs, and an H5Opening. */
typedef struct {
    H5Topic topic;
    H5Type type;
    size_t first, rows, width;
    char path[1024], attribute[128];
} H5Question;

/* In memory, where a text is a pointer. */
size_t h5_item_size(H5Type type);

/* Answers on standard input until that is closed, and then exits. */
_Noreturn void h5_reader_serve(const char *path);

#endif
