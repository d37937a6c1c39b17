/* Observations from a table, as people save one. What is ambiguous is refused, never guessed. */
#ifndef INPUT_OBSERVATIONS_H
#define INPUT_OBSERVATIONS_H

#include "belief/family.h"

/* The observations of one noise. The caller fills in the first two fields. */
typedef struct {
    const Noise *noise; /* with no family, it accepts any number */
    const char *header; /* the column's name or number; NULL to go by the noise's names */

    int column, count, missing;
    double *values;
    const char *summary; /* for the user: what was read from where, so that a misread shows */
} Series;

bool observations_read(const char *path, Series *series, int count, Arena *arena, Error *error);

/* The same, from decoded text. */
bool observations_parse(const char *text, const char *name, Series *series, int count, Arena *arena,
                        Error *error);

#endif
