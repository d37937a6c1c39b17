/* The ranks of a run. Nothing here spins: MPI's own waits burn a core, so they are polled. */
#ifndef PARALLEL_WORLD_H
#define PARALLEL_WORLD_H

#include <stddef.h>

#include "base/error.h"

typedef struct {
    int rank, size;
    bool has_mpi;
    char *hosts; /* on rank 0: their names, each once */
    char mpi_version[128];
} World;

/* A process that no launcher started does without MPI, which spares it the start-up. If
 * the MPI library will not do, the world must still be stopped. */
bool world_start(World *world, Error *error);
void world_stop(World *world);

/* Ends every rank at once, for when some can no longer be reached. */
_Noreturn void world_abort(const World *world, int status);

/* Whether standard error reaches a terminal, perhaps through mpirun. */
bool world_has_terminal(const World *world);

#endif
