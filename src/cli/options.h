/* The arguments of a command. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "base/arena.h"

typedef struct {
    const char **items;
    int count;
} Words;

/* One of the three targets is set. A list of options ends with an empty one. */
typedef struct {
    const char *name;
    bool *flag;
    const char **value;
    Words *values; /* for an option that may be repeated */
} Option;

/* Takes "--name value" and "--name=value", anywhere among the files, of which there must be at
 * least one and at most `most_files`. */
bool options_parse(int argc, char **argv, const Option *options, int most_files, Words *files,
                   Arena *arena, Error *error);

/* Splits NAME=VALUE. The name is a copy; the value points into the text. */
bool options_split(const char *option, const char *text, const char **name, const char **value,
                   Arena *arena, Error *error);

/* Leaves `seconds` as it is if the text is NULL. */
bool options_read_seconds(const char *option, const char *text, double *seconds, Error *error);

#endif
