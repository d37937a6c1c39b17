/* What the commands share. Results go to standard output; all else to standard error. */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include "cli/options.h"
#include "store/file.h"
#include "study/study.h"

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_BAD_INPUT = 2, EXIT_STOPPED = 75 };

typedef struct {
    const char *name, *purpose;
    const char *usage;
    int (*run)(int argc, char **argv); /* the arguments start at the command's name */
} Command;

extern const Command command_run, command_solve, command_backtest, command_check, command_show,
    command_merge;

/* Prints the error, and returns its exit status. */
int cli_fail(const Error *error);

void cli_note(const char *format, ...) PRINTF_LIKE(1, 2);

typedef struct {
    char text[PATH_MAX];
} Shown;

/* Text from a file, made fit for a terminal. Notes and phrases are so already. */
Shown cli_shown(const char *text);

/* What was read from the observation files that the study names. */
void cli_print_notes(const Study *study);

/* The file's name without its folder and its extension, and then the suffix. */
Path cli_name_after(const char *path, const char *suffix);

/* Says where the LP of a failed stage went, if one was written. */
void cli_mention_failure_file(const char *path);

#endif
