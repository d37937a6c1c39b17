#include "parallel/worker.h"

#include <stdlib.h>

#include "parallel/runner.h"
#include "parallel/signals.h"

/* Finished records wait no longer than this for the end of their batch. */
static const double MOST_DELAY = 1;

typedef struct {
    Runner *runner;
    Doubles message;
    WakingClock clock;
    double last_heard, last_sent, last_collected;
    int batches_held;
    bool must_quit;
} Worker;

static void take_orders(Worker *worker) {
    for (;;) {
        int has_order;
        Order order;
        MPI_Iprobe(0, TAG_ORDER, MPI_COMM_WORLD, &has_order, MPI_STATUS_IGNORE);
        if (!has_order) /* a probe may only set the progress going, so ask twice */
            MPI_Iprobe(0, TAG_ORDER, MPI_COMM_WORLD, &has_order, MPI_STATUS_IGNORE);
        if (!has_order)
            return;
        MPI_Recv(&order, sizeof order, MPI_BYTE, 0, TAG_ORDER, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        worker->last_heard = worker->clock.now;
        worker->must_quit |= order.quit;
        if (order.count > 0) {
            runner_give(worker->runner, order);
            worker->batches_held++;
        }
    }
}

static bool send_report(Worker *worker, Error *error) {
    if (!runner_collect(worker->runner, &worker->message, error))
        return false;
    Report *report = message_report(&worker->message);
    report->signal = (int32_t)signals_request();
    report->is_last = worker->must_quit;
    worker->batches_held -= report->batches;
    worker->last_collected = worker->clock.now;
    bool is_due = worker->clock.now - worker->last_sent >= HEARTBEAT;
    if (report->records == 0 && report->signal == STOP_NONE && !report->is_last && !is_due)
        return true;
    worker->last_sent = worker->clock.now;
    size_t size = worker->message.count * sizeof(double);
    return protocol_send(worker->message.items, size, 0, TAG_REPORT) ||
           protocol_fail_for_silence(0, error);
}

/* While it computes, only a finished batch need wake it. While it waits, the naps grow. */
static double nap_length(const Worker *worker) {
    double waited = worker->clock.now - worker->last_heard;
    return worker->batches_held > 0 ? 0.05 : clamp(waited / 64, (Interval){2e-4, 0.02});
}

bool worker_serve(const Replicator *replicator, bool *is_idle, Error *error) {
    Worker worker = {.runner = runner_start(replicator, error),
                     .clock.last_reading = clock_seconds()};
    bool ok = worker.runner != NULL;
    while (ok && !worker.must_quit) {
        bool has_batch = runner_wait(worker.runner, nap_length(&worker));
        double now = waking_clock_read(&worker.clock);
        take_orders(&worker);
        if (has_batch || worker.must_quit || now - worker.last_collected >= MOST_DELAY)
            ok = send_report(&worker, error);
        ok = ok && (now - worker.last_heard <= SILENCE || protocol_fail_for_silence(0, error));
    }
    *is_idle = ok && runner_stop(worker.runner);
    if (ok) /* otherwise MPI may still be reading it */
        free(worker.message.items);
    return ok;
}
