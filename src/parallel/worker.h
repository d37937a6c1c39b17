/* Every rank but 0: runs the batches it is given, and sends back the records. */
#ifndef PARALLEL_WORKER_H
#define PARALLEL_WORKER_H

#include "study/replication.h"

/* After a failure the job must be aborted. `is_idle` is as from runner_stop. */
bool worker_serve(const Replicator *replicator, bool *is_idle, Error *error);

#endif
