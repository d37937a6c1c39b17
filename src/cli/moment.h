/* The options of `solve` that say where the system stands: its state, period and regime, and the
 * noise once it is seen. */
#ifndef CLI_MOMENT_H
#define CLI_MOMENT_H

#include "cli/options.h"
#include "study/study.h"

typedef struct {
    Words states, noises;
    const char *period, *regime;
} MomentOptions;

/* A last value of a noise that is not given is NaN. */
bool moment_read_state(const MomentOptions *given, const Model *model, Arena *arena, double *state,
                       Error *error);

/* `time` is the default. */
bool moment_read_situation(const MomentOptions *given, const Model *model, int time, int *situation,
                           Error *error);

/* Writes the entries of the situation's noises, all of which must be given. */
bool moment_read_noise(const MomentOptions *given, const Study *study, int situation, Arena *arena,
                       double *noise, Error *error);

#endif
