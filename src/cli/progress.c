#include "cli/progress.h"

#include <stdio.h>

#include "base/numeric.h"

enum { BAR_WIDTH = 30 };

typedef struct {
    char text[32];
} Duration;

static Duration duration(double seconds) {
    Duration result;
    if (seconds < 100)
        snprintf(result.text, sizeof result.text, "%.0f s", seconds);
    else if (seconds < 6000)
        snprintf(result.text, sizeof result.text, "%.0f min", seconds / 60);
    else
        snprintf(result.text, sizeof result.text, "%.1f h", seconds / 3600);
    return result;
}

void meter_start(Meter *meter, int done_before, int total) {
    meter->done_before = done_before;
    meter->total = total;
    meter->started = clock_seconds();
    meter->next_print = meter->is_terminal ? 0 : 2;
}

/* Lines in a log come ever more rarely, down to one in five minutes. */
void meter_update(void *context, int finished) {
    Meter *meter = context;
    double elapsed = clock_seconds() - meter->started;
    if (meter->is_quiet || elapsed < meter->next_print)
        return;
    meter->next_print =
        elapsed + (meter->is_terminal ? 0.1 : clamp(elapsed / 2, (Interval){5, 300}));
    int done = meter->done_before + finished;
    char left[64] = "", bar[BAR_WIDTH + 1] = {0};
    if (finished > 0)
        snprintf(left, sizeof left, ", %s left",
                 duration(elapsed * (meter->total - done) / finished).text);
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = (i + 1.0) * meter->total <= (double)done * BAR_WIDTH ? '#' : '.';
    if (meter->is_terminal)
        fprintf(stderr, "\r[%s] %d/%d replications%s\033[K", bar, done, meter->total, left);
    else
        fprintf(stderr, "eboc: %d/%d replications%s\n", done, meter->total, left);
}

void meter_end(Meter *meter, int finished) {
    if (!meter->is_quiet)
        fprintf(stderr, "%seboc: %d/%d replications after %s\n",
                meter->is_terminal ? "\r\033[K" : "", meter->done_before + finished, meter->total,
                duration(clock_seconds() - meter->started).text);
}
