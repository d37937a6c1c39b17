/* One replication: a whole trajectory of learning and control, for every method on the same noise.
 * It is a pure function of the study and its id. */
#ifndef STUDY_REPLICATION_H
#define STUDY_REPLICATION_H

#include "study/record.h"
#include "study/reference.h"

/* What replications share. It starts with the last field zeroed, and serves one thread. */
typedef struct {
    const Study *study;
    const Layout *layout;
    const Reference *reference;
    const char *failure_path; /* as in SolverSetup */
    Agent oracle;             /* for regret; revived at first need, and only read from then on */
} Replicator;

/* A failure is no error here: it is recorded, with its reason. */
void replicator_run(Replicator *replicator, int64_t id, Record *record);
void replicator_free(Replicator *replicator);

#endif
