/* Rank 0: deals replication ids on demand, computes its share, and journals every record. */
#ifndef PARALLEL_COORDINATOR_H
#define PARALLEL_COORDINATOR_H

#include "parallel/signals.h"
#include "parallel/world.h"
#include "store/journal.h"
#include "study/replication.h"

typedef struct {
    int first, end;  /* the ids to run, unless the journal has them as done */
    double deadline; /* on clock_seconds: no batch is dealt after it */
    Journal *journal;
    void (*on_progress)(void *context, int finished);
    void *context;
} Assignment;

typedef struct {
    int finished; /* replications, in this run */
    StopRequest stop;
    bool is_idle;        /* as from runner_stop */
    bool has_lost_ranks; /* so that the job must be aborted */
} Outcome;

/* Whatever happens, what was gathered is in the journal. The workers have been dismissed, unless
 * some were lost. */
bool coordinator_run(const World *world, const Replicator *replicator, const Assignment *assignment,
                     Outcome *outcome, Error *error);

#endif
