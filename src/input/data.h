/* A table of observations, as the steps of a model. */
#ifndef INPUT_DATA_H
#define INPUT_DATA_H

#include <stdio.h>

#include "belief/sighting.h"
#include "study/study.h"
#include "table/observations.h"

typedef struct {
    const char *const *paths; /* of files that are read as one table */
    int path_count;
    FILE *input; /* what the path "-" stands for; or NULL, if that is a name like any other */
    TableOptions options; /* the periods and the regimes are filled in from the model */
    int column_count;
    const char *const *columns; /* each "NOISE=HEADER" */
    bool takes_known;           /* the noises that are not learned, too */
    const char *text;           /* what the one file holds, or NULL to read it */
} DataRequest;

/* Takes these two options as the user wrote them. Either may be NULL. */
bool data_request_spell(DataRequest *request, const char *sum_by, const char *decimal,
                        Error *error);

/* Whether one of the model's noise names is learned in any period or regime. */
bool data_is_learned(const Study *study, int name);

typedef struct {
    const Study *study;
    const char *path; /* for people: it may name several files */
    int count;
    Series *series;
    int *series_of; /* each of the model's noise names; −1 if it is not read */
    History history;
} Data;

bool data_read(const Study *study, const DataRequest *request, Arena *arena, Data *data,
               Warnings *warnings, Error *error);

/* A step's period and regime. An unknown regime counts as the first. */
int data_situation(const Data *data, int step);

/* NaN if it is missing, or belongs to a regime that is. */
double data_value(const Data *data, int step, int name);

/* One step, with the change of regime that led to it. */
void data_sight(const Data *data, int step, Sighting *sighting);

/* Checks that step, and learns from it. */
bool data_observe(const Data *data, int step, Belief *belief, Error *error);

#endif
