/* Observations as the steps of a model. A step is a row of numbers, laid out as eboc.h says, so
 * that it can be saved and handed on as it is. */
#ifndef INPUT_STEPS_H
#define INPUT_STEPS_H

#include "belief/sighting.h"
#include "eboc/eboc.h"
#include "study/study.h"

typedef struct {
    const Study *study;
    const char *path; /* for people: it may name several files */
    int steps;
    const double *rows;
    const double
        *marks; /* steps × noise names: 1 if censored, 0 if not, NaN if nobody said. May be NULL */
} Data;

static inline int data_width(const Study *study) {
    return EBOC_STEP_NOISES + study->model.noise_name_count;
}

static inline const double *data_row(const Data *data, int step) {
    return data->rows + row_at(step, data_width(data->study));
}

static inline int data_period(const Data *data, int step) {
    return (int)data_row(data, step)[EBOC_STEP_PERIOD];
}

/* −1 if it is not known. */
static inline int data_regime(const Data *data, int step) {
    return (int)data_row(data, step)[EBOC_STEP_REGIME];
}

/* Whether a step comes straight after the one before. */
static inline bool data_follows(const Data *data, int step) {
    return step > 0 && data_row(data, step)[EBOC_STEP_FOLLOWS] != 0;
}

static inline double data_mark(const Data *data, int step, int name) {
    return data->marks ? data->marks[row_at(step, data->study->model.noise_name_count) + name]
                       : NAN;
}

/* Whether one of the model's noise names is learned in any period or regime. */
bool data_is_learned(const Study *study, int name);
bool data_differs_by_regime(const Model *model, int name);

/* A step's period and regime. An unknown regime counts as the first. */
int data_situation(const Data *data, int step);

/* NaN if it is missing, or belongs to a regime that is. */
double data_value(const Data *data, int step, int name);

/* Refuses any step that is impossible. The functions below need steps that have passed. */
bool data_validate(const Data *data, Error *error);

/* One step, with the change of regime that led to it. */
void data_sight(const Data *data, int step, Sighting *sighting);

/* Learns from the steps from `first` on. */
bool data_teach(const Data *data, int first, Belief *belief, Error *error);

#endif
