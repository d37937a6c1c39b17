/* The one place where the bytes of a user's file become text. */
#ifndef TABLE_DECODE_H
#define TABLE_DECODE_H

#include <stdio.h>

#include "base/arena.h"

/* UTF-8 with no byte-order mark and only "\n" for line ends. It reads UTF-8, UTF-16 and UTF-32, and
 * takes anything else for Windows-1252. `name` is for messages. */
char *decode_bytes(const char *bytes, size_t size, const char *name, Arena *arena, Error *error);

/* The same, of text in memory and of a file, if it is not too large. */
char *decode_text(const char *text, const char *name, size_t most_bytes, Arena *arena,
                  Error *error);
char *decode_file(const char *path, size_t most_bytes, Arena *arena, Error *error);

/* A NULL file could not be opened, and errno says why. */
char *decode_stream(FILE *file, const char *name, size_t most_bytes, Arena *arena, Error *error);

/* A path that is written in a file is relative to that file, unless it starts with / or ~/. */
const char *path_beside(const char *file, const char *path, Arena *arena);

#endif
