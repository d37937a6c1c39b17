/* Files that appear whole or not at all: written under a temporary name, synced, then renamed. */
#ifndef STORE_FILE_H
#define STORE_FILE_H

#include <limits.h>

#include "base/error.h"

typedef struct {
    char text[PATH_MAX + 32];
} Path;

Path path_with_suffix(const char *path, const char *suffix);
bool file_exists(const char *path);

/* Fails with errno's reason. A full disk is not the fault of the input, as a bad path is. */
bool file_fail_to_create(const char *path, Error *error);

/* Finds out before any work, and leaves nothing behind. */
bool file_check_writable(const char *path, Error *error);

Path file_temporary(const char *path);

/* Puts the temporary file in place if it was `written`, and otherwise removes it. */
bool file_commit(const char *path, bool written, Error *error);

/* Makes a new name in the path's folder survive a crash, where the file system can. */
void file_sync_folder(const char *path);

#endif
