#include "parallel/process.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PATH_BYTES = 64 };

/* The entries of one of a process's files, one after the other. */
typedef struct {
    FILE *file;
    char separator;
    char *entry;
    size_t capacity;
} Listing;

static Listing listing_open(pid_t pid, const char *name, char separator) {
    char path[PATH_BYTES];
    snprintf(path, sizeof path, "/proc/%ld/%s", (long)pid, name);
    return (Listing){.file = fopen(path, "r"), .separator = separator};
}

static bool listing_next(Listing *listing) {
    return listing->file &&
           getdelim(&listing->entry, &listing->capacity, listing->separator, listing->file) > 0;
}

/* The rest of the next entry that starts with the key and the mark; NULL if there is none. */
static const char *listing_find(Listing *listing, const char *key, char mark) {
    size_t length = strlen(key);
    while (listing_next(listing))
        if (strncmp(listing->entry, key, length) == 0 && listing->entry[length] == mark)
            return listing->entry + length + 1;
    return NULL;
}

static void listing_close(Listing *listing) {
    if (listing->file)
        fclose(listing->file);
    free(listing->entry);
}

static unsigned long long status_number(pid_t pid, const char *key, int base) {
    Listing status = listing_open(pid, "status", '\n');
    const char *text = listing_find(&status, key, ':');
    unsigned long long number = text ? strtoull(text, NULL, base) : 0;
    listing_close(&status);
    return number;
}

pid_t process_parent(pid_t pid) {
    return (pid_t)status_number(pid, "PPid", 10);
}

bool process_ignores(pid_t pid, int signal) {
    return (status_number(pid, "SigIgn", 16) >> (signal - 1)) & 1;
}

bool process_has_terminal(pid_t pid, int descriptor) {
    char link[PATH_BYTES], target[PATH_BYTES] = {0};
    snprintf(link, sizeof link, "/proc/%ld/fd/%d", (long)pid, descriptor);
    return readlink(link, target, sizeof target - 1) > 0 &&
           (strstr(target, "/dev/pts/") == target || strstr(target, "/dev/tty") == target);
}

bool process_command_holds(pid_t pid, const char *text) {
    Listing words = listing_open(pid, "cmdline", '\0');
    bool holds = false;
    while (!holds && listing_next(&words))
        holds = strstr(words.entry, text) != NULL;
    listing_close(&words);
    return holds;
}

bool process_has_variable(pid_t pid, const char *name, const char *value) {
    Listing variables = listing_open(pid, "environ", '\0');
    const char *found = listing_find(&variables, name, '=');
    bool has = variables.file && (found && value ? strcmp(found, value) == 0 : found == value);
    listing_close(&variables);
    return has;
}
