#include "store/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

Path path_with_suffix(const char *path, const char *suffix) {
    Path result;
    snprintf(result.text, sizeof result.text, "%.*s%s", PATH_MAX, path, suffix);
    return result;
}

bool file_exists(const char *path) {
    return access(path, F_OK) == 0;
}

bool file_fail_to_create(const char *path, Error *error) {
    bool is_full = errno == ENOSPC || errno == EDQUOT;
    return FAIL(error, is_full ? EBOC_IO_FAILURE : EBOC_BAD_INPUT, "%s: cannot be written: %s",
                path, strerror(errno));
}

bool file_check_writable(const char *path, Error *error) {
    struct stat status;
    if (*path == '\0')
        return FAIL(error, EBOC_BAD_INPUT, "the name of the output is empty");
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return FAIL(error, EBOC_BAD_INPUT, "%s: cannot be written: it is %s", path,
                    S_ISDIR(status.st_mode) ? "a folder" : "not a regular file");
    Path probe = path_with_suffix(path, ".XXXXXX");
    int descriptor = mkstemp(probe.text);
    if (descriptor < 0)
        return file_fail_to_create(path, error);
    close(descriptor);
    unlink(probe.text);
    return true;
}

Path file_temporary(const char *path) {
    return path_with_suffix(path, ".tmp");
}

static bool sync_path(const char *path) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    bool synced = fsync(descriptor) == 0;
    return close(descriptor) == 0 && synced;
}

void file_sync_folder(const char *path) {
    Path folder = path_with_suffix(path, "");
    sync_path(dirname(folder.text));
}

/* HDF5 never calls fsync itself. */
bool file_commit(const char *path, bool written, Error *error) {
    Path temporary = file_temporary(path);
    if (written && sync_path(temporary.text) && rename(temporary.text, path) == 0) {
        file_sync_folder(path);
        return true;
    }
    if (written)
        error_set(error, EBOC_IO_FAILURE, "%s: cannot be written: %s", path, strerror(errno));
    unlink(temporary.text);
    return false;
}
