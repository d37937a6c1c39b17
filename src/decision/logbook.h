/* A belief, with the steps that it has learned from tables. Each table goes on from the one before.
 */
#ifndef DECISION_LOGBOOK_H
#define DECISION_LOGBOOK_H

#include "input/data.h"

typedef struct {
    const Study *study;
    Belief *belief;
    Doubles rows, marks; /* as in Data */
    Warnings warnings;   /* from reading the tables */
} Logbook;

/* At the priors; or with each noise at its truth, if the file states one. */
bool logbook_start(Logbook *logbook, const Study *study, Error *error);
bool logbook_start_without_data(Logbook *logbook, const Study *study, Error *error);

/* Accepts one that is all zeros, or that failed to start. */
void logbook_free(Logbook *logbook);

static inline int logbook_width(const Logbook *logbook) {
    return data_width(logbook->study);
}

static inline int logbook_steps(const Logbook *logbook) {
    return (int)(logbook->rows.count / (size_t)logbook_width(logbook));
}

/* Fails if no noise has a prior. */
bool logbook_can_learn(const Logbook *logbook, Error *error);

/* Learns from a table. The notes lie in the arena. If anything is refused, nothing is learned. */
bool logbook_read(Logbook *logbook, const DataRequest *request, Arena *arena, DataNotes *notes,
                  Error *error);

/* The same from steps, which it checks. */
bool logbook_add(Logbook *logbook, const Data *data, Error *error);

/* Fills in each last value of a noise that is NaN in the state: from the last step, or if there is
 * none, from the model's initial state. */
bool logbook_fill_state(const Logbook *logbook, double *state, Error *error);

/* The model's initial state, with NaN for those last values. */
void logbook_open_state(const Model *model, double *state);

/* The time to decide for: the period after the last step, or a horizon's first step. */
int logbook_next_time(const Logbook *logbook);

/* All the steps, until the logbook next changes. */
Data logbook_data(const Logbook *logbook);

/* Whether it was told of any value whether that is censored. */
bool logbook_has_marks(const Logbook *logbook);

#endif
