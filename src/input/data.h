/* A table of observations, as the steps of a model. */
#ifndef INPUT_DATA_H
#define INPUT_DATA_H

#include <stdio.h>

#include "input/steps.h"
#include "table/observations.h"

typedef struct {
    const char *const *paths; /* of files that are read as one table */
    int path_count;
    FILE *input; /* what the path "-" stands for; or NULL, if that is a name like any other */
    TableOptions options; /* the periods and the regimes are filled in from the model */
    int column_count;
    const char *const *columns; /* each "NOISE=HEADER" */
    int ceiling_count, censored_count;
    const char *const *ceilings, *const *censored; /* each "HEADER" or "NOISE=HEADER" */
    bool takes_known;                              /* the noises that are not learned, too */
    const char *text;                              /* what the one file holds, or NULL to read it */
} DataRequest;

/* Takes these two options as the user wrote them. Either may be NULL. */
bool data_request_spell(DataRequest *request, const char *sum_by, const char *decimal,
                        Error *error);

/* For the user: what was read from where, and what is assumed of it. */
typedef struct {
    int count;
    const char *const *lines;
} DataNotes;

/* The steps have passed data_validate. There may be notes even if it fails. */
bool data_read(const Study *study, const DataRequest *request, Arena *arena, Data *data,
               DataNotes *notes, Warnings *warnings, Error *error);

#endif
