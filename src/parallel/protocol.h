/* What passes between the coordinator and a worker. It sends orders; the worker sends reports. */
#ifndef PARALLEL_PROTOCOL_H
#define PARALLEL_PROTOCOL_H

#include <mpi.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

enum { TAG_ORDER = 1, TAG_REPORT };

/* A batch of ids. An empty one only shows that the coordinator lives. */
typedef struct {
    int32_t first, count;
    int32_t quit;
} Order;

/* Records follow it in the same message. */
typedef struct {
    double seconds;           /* spent on those records */
    int32_t records, batches; /* finished since the last report */
    int32_t signal;           /* the gravest StopRequest that the worker has had */
    int32_t is_last;
} Report;

/* A worker reports at least this often, and is answered. Whoever hears nothing for SILENCE seconds
 * ends the job, in case the launcher has not noticed that a node is gone. */
enum { HEARTBEAT = 5, SILENCE = 120 };

/* A clock that skips pauses, so that a job that was suspended does not find its peers silent. */
typedef struct {
    double now, last_reading;
} WakingClock;

double waking_clock_read(WakingClock *clock);

/* MPI's calls, but they sleep while they wait, and are false after SILENCE seconds. The job must
 * then be aborted. Sizes are in bytes, and the root is rank 0. MPICH may write to a broadcast's
 * buffer even there. */
bool protocol_send(const void *bytes, size_t size, int rank, int tag);
bool protocol_receive(void *bytes, size_t size, int rank, int tag);
bool protocol_broadcast(void *bytes, size_t size);
bool protocol_gather(const void *own, void *all, size_t size);

/* For less than a second. */
void protocol_nap(double seconds);

bool protocol_fail_for_silence(int rank, Error *error);

#endif
