#include "cli/cli.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/message.h"

int cli_fail(const Error *error) {
    cli_note("%s", error->message);
    return error->status == EBOC_BAD_INPUT ? EXIT_BAD_INPUT : EXIT_FAILED;
}

void cli_note(const char *format, ...) {
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    message_format(text, sizeof text, format, arguments);
    va_end(arguments);
    fflush(stdout);
    fprintf(stderr, "eboc: %s\n", text);
}

PRINTF_LIKE(1, 2) static Shown show(const char *format, ...) {
    Shown shown;
    va_list arguments;
    va_start(arguments, format);
    message_format(shown.text, sizeof shown.text, format, arguments);
    va_end(arguments);
    return shown;
}

Shown cli_shown(const char *text) {
    return show("%s", text);
}

Path cli_name_after(const char *path, const char *suffix) {
    const char *slash = strrchr(path, '/');
    Path stem = path_with_suffix(slash ? slash + 1 : path, "");
    char *dot = strrchr(stem.text, '.');
    if (dot && dot != stem.text)
        *dot = '\0';
    return path_with_suffix(stem.text, suffix);
}

void cli_mention_failure_file(const char *path) {
    struct stat status;
    if (stat(path, &status) == 0 && S_ISREG(status.st_mode))
        cli_note("the LP of the stage that failed is in %s", path);
}

void cli_print_notes(const Study *study) {
    for (int i = 0; i < study->note_count; i++)
        cli_note("%s", study->notes[i]);
}
