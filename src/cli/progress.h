/* The count and the time left: a bar on a terminal, and an occasional line in a log. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include <stdbool.h>

typedef struct {
    bool is_quiet, is_terminal;
    int total, done_before;
    double started, next_print;
} Meter;

void meter_start(Meter *meter, int done_before, int total);

/* Fits Assignment's on_progress. */
void meter_update(void *context, int finished);
void meter_end(Meter *meter, int finished);

#endif
