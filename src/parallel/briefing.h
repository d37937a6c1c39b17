/* What rank 0 sends to all, before the dealing and after it. It may take hours to solve for the
 * reference or to write the result, so a thread sends a pulse meanwhile, by which the others tell a
 * busy rank 0 from a dead one. */
#ifndef PARALLEL_BRIEFING_H
#define PARALLEL_BRIEFING_H

#include <pthread.h>
#include <stdatomic.h>

#include "parallel/world.h"

typedef struct {
    const World *world;
    pthread_t pulse;
    atomic_bool has_pulse;
    bool has_lost_ranks;
    void *copy; /* of what is being sent, for MPI to write to; after a failure MPI still has it */
} Briefing;

/* On rank 0, which must not call MPI from here until its first briefing_send. */
void briefing_start(Briefing *briefing, const World *world);

/* The others get a copy to free, or NULL if the size was 0. After a failure of either, the job must
 * be aborted. */
bool briefing_send(Briefing *briefing, const void *bytes, size_t size, Error *error);
bool briefing_receive(void **bytes, Error *error);

#endif
