/* The thread of a rank that computes. The main thread alone calls MPI, and so answers promptly
 * however long a replication takes. */
#ifndef PARALLEL_RUNNER_H
#define PARALLEL_RUNNER_H

#include "parallel/protocol.h"
#include "study/replication.h"

/* One batch to work on, and one in hand for when that is done. */
enum { RUNNER_BATCHES = 2 };

typedef struct Runner Runner;

Runner *runner_start(const Replicator *replicator, Error *error);

/* False if a replication is still under way. The thread is then left to run, and the process must
 * exit without freeing the study. */
bool runner_stop(Runner *runner);

void runner_give(Runner *runner, Order order);

/* Sleeps until a batch is finished, or for this long. True if one is. */
bool runner_wait(Runner *runner, double seconds);

/* Swaps what has been finished into `message`: a Report, and its records. False if the thread has
 * run out of memory. */
bool runner_collect(Runner *runner, Doubles *message, Error *error);

static inline Report *message_report(const Doubles *message) {
    return (Report *)(void *)message->items;
}

#endif
