/* A study file, checked. */
#ifndef STUDY_STUDY_H
#define STUDY_STUDY_H

#include "solver/solver.h"

/* The entries of `record`. */
typedef enum {
    RECORD_TRACE,
    RECORD_REGRET,
    RECORD_EVALUATION,
    RECORD_DATA_ERROR,
    RECORDING_COUNT
} Recording;

/* As the study file spells them; the list ends with NULL. */
extern const char *const recording_names[];

typedef struct {
    Model model;
    Noise *noises;
    int method_count;
    Method *methods;

    int replications; /* 0 if the file has no `study` */
    int episodes, batch, history;
    double growth;
    int64_t *grown_observations; /* before each episode, and after the last; NULL if none grows */
    uint64_t seed;
    bool records[RECORDING_COUNT];

    const char *resolved; /* YAML with every default and every outside file written in */
    int note_count;
    const char *notes[MAX_NOTES]; /* what was read from observation files */
    Arena arena;
} Study;

void study_free(Study *study);

/* The number of observations in an episode, counted from 0. */
static inline int64_t study_observations(const Study *study, int episode) {
    return study->grown_observations ? study->grown_observations[episode]
                                     : study->history + (int64_t)episode * study->batch;
}

static inline int study_episode_steps(const Study *study, int episode) {
    return (int)(study_observations(study, episode + 1) - study_observations(study, episode));
}

/* Whether a method needs the observations themselves, and not only their statistics. */
bool study_needs_observations(const Study *study);

/* Whether some noise has a memory. */
bool study_forgets(const Study *study);

/* With a NULL name: the first method that uses SDDP, or else the first. */
const Method *study_find_method(const Study *study, const char *name, Error *error);

#endif
