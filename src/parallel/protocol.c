#include "parallel/protocol.h"

#include <time.h>

#include "base/numeric.h"

double waking_clock_read(WakingClock *clock) {
    double reading = clock_seconds();
    clock->now += smaller(reading - clock->last_reading, 1);
    clock->last_reading = reading;
    return clock->now;
}

/* The naps grow with the wait, so a short one ends promptly and a long one costs nothing. */
static bool await(MPI_Request *request) {
    WakingClock clock = {.last_reading = clock_seconds()};
    for (;;) {
        int is_complete;
        MPI_Test(request, &is_complete, MPI_STATUS_IGNORE);
        double waited = waking_clock_read(&clock);
        if (is_complete || waited > SILENCE)
            return is_complete;
        protocol_nap(smaller(waited / 16, 2e-3));
    }
}

/* The checker knows only MPI_Wait, and not that MPI_Test also completes a request. */
/* NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker) */
bool protocol_send(const void *bytes, size_t size, int rank, int tag) {
    MPI_Request request;
    MPI_Isend(bytes, (int)size, MPI_BYTE, rank, tag, MPI_COMM_WORLD, &request);
    return await(&request);
}

bool protocol_receive(void *bytes, size_t size, int rank, int tag) {
    MPI_Request request;
    MPI_Irecv(bytes, (int)size, MPI_BYTE, rank, tag, MPI_COMM_WORLD, &request);
    return await(&request);
}

bool protocol_broadcast(void *bytes, size_t size) {
    MPI_Request request;
    MPI_Ibcast(bytes, (int)size, MPI_BYTE, 0, MPI_COMM_WORLD, &request);
    return await(&request);
}

bool protocol_gather(const void *own, void *all, size_t size) {
    MPI_Request request;
    MPI_Igather(own, (int)size, MPI_BYTE, all, (int)size, MPI_BYTE, 0, MPI_COMM_WORLD, &request);
    return await(&request);
}
/* NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker) */

void protocol_nap(double seconds) {
    nanosleep(&(struct timespec){.tv_nsec = (long)(1e9 * seconds)}, NULL);
}

bool protocol_fail_for_silence(int rank, Error *error) {
    return FAIL(error, EBOC_IO_FAILURE, "rank %d has been silent for %d seconds", rank, SILENCE);
}
