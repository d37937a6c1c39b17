#include "parallel/coordinator.h"

#include <math.h>
#include <stdlib.h>

#include "parallel/runner.h"

static const double SYNC_INTERVAL = 2, POLL_INTERVAL = 1e-3;

/* A batch takes about BATCH_SECONDS, and longer if the ranks would otherwise send more than
 * MESSAGES_A_SECOND. A second batch is dealt ahead only if replications are short: a long one in
 * hand could keep the job waiting at the end. */
static const double BATCH_SECONDS = 0.02, MESSAGES_A_SECOND = 2000, SHORT_REPLICATION = 0.25;
enum { BATCH_BYTES = 512 << 10 };

typedef struct {
    int batches_held;
    double last_heard, last_told;
    bool has_left;
} Peer;

typedef struct {
    const World *world;
    const Assignment *assignment;
    Outcome *outcome;
    Runner *runner;
    Peer *peers; /* rank 0 is its own runner */
    int next_id, batches_out, workers_left, most_in_batch;
    double compute_seconds;
    Doubles message;
    WakingClock clock;
    bool has_failed;
    Error failure; /* the first */
} Coordinator;

static void stop(Coordinator *self, StopRequest request) {
    if (request > self->outcome->stop)
        self->outcome->stop = request;
}

static void fail(Coordinator *self, const Error *error) {
    if (!self->has_failed)
        self->failure = *error;
    self->has_failed = true;
    stop(self, STOP_NOW);
}

static void lose(Coordinator *self, int rank) {
    Error error;
    protocol_fail_for_silence(rank, &error);
    fail(self, &error);
    self->outcome->has_lost_ranks = true;
}

static void tell(Coordinator *self, int rank, Order order) {
    self->peers[rank].last_told = self->clock.now;
    if (rank == 0)
        runner_give(self->runner, order);
    else if (!self->outcome->has_lost_ranks &&
             !protocol_send(&order, sizeof order, rank, TAG_ORDER))
        lose(self, rank);
}

/* The next run of ids that are still to do. */
static Order next_batch(Coordinator *self, int most) {
    const Assignment *assignment = self->assignment;
    while (self->next_id < assignment->end &&
           journal_status(assignment->journal, self->next_id) == STATUS_DONE)
        self->next_id++;
    Order order = {.first = self->next_id};
    while (self->next_id < assignment->end && order.count < most &&
           journal_status(assignment->journal, self->next_id) != STATUS_DONE) {
        self->next_id++;
        order.count++;
    }
    return order;
}

static void deal(Coordinator *self, int rank) {
    int ranks = self->world->size, finished = self->outcome->finished;
    double each = finished > 0 ? self->compute_seconds / finished : INFINITY;
    double wanted = larger(BATCH_SECONDS, ranks / MESSAGES_A_SECOND) / each;
    Peer *peer = &self->peers[rank];
    while (self->outcome->stop == STOP_NONE) {
        int share = (self->assignment->end - self->next_id) / (2 * ranks);
        if (peer->batches_held >= (each < SHORT_REPLICATION && share > 0 ? RUNNER_BATCHES : 1))
            return;
        int most = smaller_int(share, smaller_int(finished, self->most_in_batch));
        Order order = next_batch(self, (int)larger(1, smaller(wanted, most)));
        if (order.count == 0)
            return;
        tell(self, rank, order);
        peer->batches_held++;
        self->batches_out++;
    }
}

/* The rank gets its next batch before the journal gets the records. */
static void take_report(Coordinator *self, int rank) {
    const Report *report = message_report(&self->message);
    Peer *peer = &self->peers[rank];
    peer->last_heard = self->clock.now;
    peer->batches_held -= report->batches;
    peer->has_left = report->is_last;
    self->workers_left -= report->is_last;
    self->batches_out -= report->batches;
    self->compute_seconds += report->seconds;
    self->outcome->finished += report->records;
    stop(self, (StopRequest)report->signal);
    deal(self, rank);

    const char *bytes = (const char *)(report + 1);
    Error error;
    for (int n = 0; n < report->records && !self->has_failed; n++) {
        const Record *record = (const Record *)(const void *)bytes;
        if (!journal_append(self->assignment->journal, record, &error))
            fail(self, &error);
        bytes += record_bytes(record);
    }
}

/* The rank whose report has been taken, or 0 if none was waiting. */
static int receive_report(Coordinator *self) {
    int has_report = 0, size;
    MPI_Status status;
    Error error;
    for (int tries = 0; tries < 2 && !has_report && self->workers_left > 0; tries++)
        MPI_Iprobe(MPI_ANY_SOURCE, TAG_REPORT, MPI_COMM_WORLD, &has_report, &status);
    if (!has_report)
        return 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    if (!doubles_reserve(&self->message, (size_t)size / sizeof(double), &error)) {
        fail(self, &error);
        self->outcome->has_lost_ranks = true;
        return 0;
    }
    if (!protocol_receive(self->message.items, (size_t)size, status.MPI_SOURCE, TAG_REPORT)) {
        lose(self, status.MPI_SOURCE);
        return 0;
    }
    take_report(self, status.MPI_SOURCE);
    return status.MPI_SOURCE;
}

static void collect_own(Coordinator *self) {
    Error error;
    if (runner_collect(self->runner, &self->message, &error))
        take_report(self, 0);
    else
        fail(self, &error);
}

static void sync_journal(Coordinator *self) {
    Error error;
    if (!journal_sync(self->assignment->journal, &error))
        fail(self, &error);
}

static void watch_for_silence(Coordinator *self) {
    for (int rank = 1; rank < self->world->size; rank++)
        if (!self->peers[rank].has_left && self->clock.now - self->peers[rank].last_heard > SILENCE)
            lose(self, rank);
}

static void heed_requests(Coordinator *self) {
    stop(self, signals_request());
    if (clock_seconds() >= self->assignment->deadline)
        stop(self, STOP_DEALING);
}

static void gather(Coordinator *self) {
    const Assignment *assignment = self->assignment;
    double last_sync = 0;
    heed_requests(self);
    for (int rank = 0; rank < self->world->size; rank++)
        deal(self, rank);
    while (self->batches_out > 0 && self->outcome->stop != STOP_NOW) {
        int rank = receive_report(self);
        double now = waking_clock_read(&self->clock);
        if (rank == 0)
            runner_wait(self->runner, self->world->size > 1 ? POLL_INTERVAL : 0.05);
        else if (now - self->peers[rank].last_told >= HEARTBEAT)
            tell(self, rank, (Order){0});
        heed_requests(self);
        collect_own(self);
        if (now - last_sync >= SYNC_INTERVAL) {
            last_sync = now;
            sync_journal(self);
            watch_for_silence(self);
        }
        assignment->on_progress(assignment->context, self->outcome->finished);
    }
}

/* Each worker answers with a last report, so that no message is left in flight. */
static void dismiss_workers(Coordinator *self) {
    for (int rank = 1; rank < self->world->size; rank++)
        tell(self, rank, (Order){.quit = true});
    while (self->workers_left > 0 && !self->outcome->has_lost_ranks) {
        waking_clock_read(&self->clock);
        if (receive_report(self) == 0) {
            protocol_nap(POLL_INTERVAL);
            watch_for_silence(self);
        }
    }
}

bool coordinator_run(const World *world, const Replicator *replicator, const Assignment *assignment,
                     Outcome *outcome, Error *error) {
    *outcome = (Outcome){.has_lost_ranks = true};
    Coordinator self = {
        .world = world,
        .assignment = assignment,
        .outcome = outcome,
        .peers = calloc((size_t)world->size, sizeof(Peer)),
        .next_id = assignment->first,
        .workers_left = world->size - 1,
        .most_in_batch = (int)(BATCH_BYTES / sizeof(double) / replicator->layout->length),
        .clock.last_reading = clock_seconds(),
    };
    if (!self.peers)
        return error_no_memory(error);
    self.runner = runner_start(replicator, error);
    if (!self.runner) {
        free(self.peers);
        return false;
    }
    outcome->has_lost_ranks = false;
    gather(&self);
    sync_journal(&self); /* now, since KILL may follow the first rank's exit at once */
    if (!outcome->has_lost_ranks) {
        dismiss_workers(&self);
        sync_journal(&self);
        free(self.message.items);
    }
    outcome->is_idle = runner_stop(self.runner);
    free(self.peers);
    if (self.has_failed)
        *error = self.failure;
    return !self.has_failed;
}
