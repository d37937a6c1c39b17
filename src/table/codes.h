/* Numbers, such as −999, that stand for a missing value. */
#ifndef TABLE_CODES_H
#define TABLE_CODES_H

#include "base/warning.h"
#include "table/sheet.h"

typedef struct {
    int count;
    double *values;    /* those of --missing, and last any that the file's own notes declare */
    int declared_line; /* 0 if they declare none that --missing lacks */
    const char *declared_in;
} Codes;

bool codes_collect(const TableOptions *options, Arena *arena, Codes *codes, Error *error);

/* Of several files, the first that declares a code is heeded. */
void codes_heed_notes(Codes *codes, const char *text, const Sheet *sheet);

/* The index of the code, or −1. */
int codes_find(const Codes *codes, double value);

bool codes_is_usual(double value);

typedef struct {
    double value;
    Place first;
    int count;
} Suspect;

/* What one series' cells say about codes that the user did not give. Starts as {0}. */
typedef struct {
    Suspect suspects[2]; /* the largest usual code above zero, and that below */
    Interval others;
    int other_count, declared_count;
} Suspicion;

void codes_note(Suspicion *suspicion, double value, Place place);

void codes_warn(const Codes *codes, const Suspicion *suspicion, const char *noise,
                Warnings *warnings);

#endif
