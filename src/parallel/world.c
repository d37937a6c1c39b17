#include "parallel/world.h"

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "parallel/launch.h"
#include "parallel/process.h"
#include "parallel/protocol.h"

enum { HOST_BYTES = 64 };

static int compare_hosts(const void *a, const void *b) {
    return strcmp(a, b);
}

static void gather_hosts(World *world) {
    char own[HOST_BYTES] = {0};
    gethostname(own, sizeof own - 1);
    char(*names)[HOST_BYTES] = calloc(world->rank == 0 ? (size_t)world->size : 1, HOST_BYTES);
    world->hosts = calloc(world->rank == 0 ? (size_t)world->size : 1, HOST_BYTES);
    if (!names || !world->hosts)
        world_abort(world, 1);
    memcpy(names, own, HOST_BYTES);
    if (world->has_mpi && !protocol_gather(own, names, HOST_BYTES))
        world_abort(world, 1);
    if (world->rank == 0) {
        char *end = world->hosts;
        qsort(names, (size_t)world->size, HOST_BYTES, compare_hosts);
        for (int r = 0; r < world->size; r++)
            if (r == 0 || strcmp(names[r], names[r - 1]) != 0)
                end = stpcpy(stpcpy(end, r == 0 ? "" : ","), names[r]);
    }
    free(names);
}

/* A thread computes beside the main one. Among several ranks, another sends the briefing's pulse.
 */
static bool check_threads(const World *world, int granted, Error *error) {
    bool is_alone = world->size == 1;
    return granted >= (is_alone ? MPI_THREAD_FUNNELED : MPI_THREAD_SERIALIZED) ||
           FAIL(error, EBOC_IO_FAILURE,
                "%s does not grant %s, which eboc needs. Use an MPI that was built for threads, or "
                "run shards without a launcher",
                world->mpi_version, is_alone ? "MPI_THREAD_FUNNELED" : "MPI_THREAD_SERIALIZED");
}

bool world_start(World *world, Error *error) {
    *world = (World){.size = 1, .has_mpi = launch_is_ours(), .mpi_version = "not used"};
    if (world->has_mpi) {
        char version[MPI_MAX_LIBRARY_VERSION_STRING];
        int granted, length;
        MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &granted);
        MPI_Comm_rank(MPI_COMM_WORLD, &world->rank);
        MPI_Comm_size(MPI_COMM_WORLD, &world->size);
        MPI_Get_library_version(version, &length);
        snprintf(world->mpi_version, sizeof world->mpi_version, "%.*s",
                 (int)strcspn(version, ",\n"), version);
        if (!check_threads(world, granted, error))
            return false;
    }
    gather_hosts(world);
    return true;
}

/* MPI_Finalize waits for every rank, so the alarm ends the others if one has just died. */
void world_stop(World *world) {
    if (!world->has_mpi)
        return;
    alarm(5 * SILENCE);
    MPI_Finalize();
    alarm(0);
    world->has_mpi = false;
}

void world_abort(const World *world, int status) {
    fflush(NULL);
    if (world->has_mpi)
        MPI_Abort(MPI_COMM_WORLD, status);
    _exit(status);
}

/* mpirun passes standard error on through a pipe, so it is its own that counts. */
bool world_has_terminal(const World *world) {
    return world->has_mpi ? process_has_terminal(getppid(), STDERR_FILENO) : isatty(STDERR_FILENO);
}
