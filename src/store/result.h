/* The result file. docs/result-file.md lists what it holds. */
#ifndef STORE_RESULT_H
#define STORE_RESULT_H

#include <time.h>

#include "store/h5.h"
#include "store/journal.h"
#include "study/reference.h"

enum { RESULT_VERSION = 1 };

/* What may differ between two runs of one study. */
typedef struct {
    int ranks;
    const char *hosts, *mpi_version;
    time_t started;
    double seconds, gathering_seconds; /* in all; and from the first id dealt to the last sync */
} RunInfo;

/* Writes what the journal holds. It reads a block of records at a time. */
bool result_write(const char *path, const Study *study, const Layout *layout,
                  const ReferenceFacts *facts, const Journal *journal, const RunInfo *run,
                  Error *error);

/* The records in a block, which is also a chunk of each dataset. */
int result_block_rows(const Study *study, const Layout *layout);

typedef struct {
    H5File file;
    const char *resolved; /* the study, as it was stored */
    Study *study;
    ReferenceFacts facts;
    int8_t *statuses;
    int done, failed;
    const char **reasons; /* of the failed replications, in order */
    Arena arena;
} Result;

bool result_open(Result *result, const char *path, Error *error);

/* Accepts a result that failed to open. */
void result_close(Result *result);

/* Appends the records that the journal lacks. */
bool result_copy_to_journal(Result *result, Journal *journal, Error *error);

/* The numbers that head the path "/methods/NAME" + group, such as ("/rate", "b"). */
double result_method_number(Result *result, int method, const char *group, const char *name);

/* The mean regret of one method, minus that of another unless they are the same. */
Estimate result_regret(Result *result, int method, int other);

/* "/methods/NAME" and what follows it. */
typedef struct {
    char text[MAX_NAME_BYTES + 64];
} MethodPath;

MethodPath result_method_path(const Method *method, const char *rest);

#endif
