#include "parallel/runner.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>

#include "lp/lp.h"

enum { REPORT_LENGTH = sizeof(Report) / sizeof(double), STACK_BYTES = 16 << 20 };

struct Runner {
    Replicator replicator;
    Record *record;
    pthread_t thread;

    pthread_mutex_t mutex; /* guards all that follows */
    pthread_cond_t has_work, has_batch;
    Order queue[RUNNER_BATCHES];
    int queued;
    bool must_quit, is_out_of_memory;
    Doubles outbox;
};

static bool empty_message(Doubles *message, Error *error) {
    static const double blank[REPORT_LENGTH];
    message->count = 0;
    return doubles_append(message, blank, REPORT_LENGTH, error);
}

static void post_record(Runner *runner, double seconds) {
    Error ignored;
    runner->is_out_of_memory |=
        !doubles_append(&runner->outbox, (const double *)(void *)runner->record,
                        record_bytes(runner->record) / sizeof(double), &ignored);
    Report *report = message_report(&runner->outbox);
    report->seconds += seconds;
    report->records++;
    runner->queue[0].first++;
    if (--runner->queue[0].count > 0)
        return;
    runner->queue[0] = runner->queue[1];
    runner->queued--;
    report->batches++;
    pthread_cond_signal(&runner->has_batch);
}

static void *work(void *argument) {
    Runner *runner = argument;
    pthread_mutex_lock(&runner->mutex);
    while (!runner->must_quit) {
        if (runner->queued == 0) {
            pthread_cond_wait(&runner->has_work, &runner->mutex);
            continue;
        }
        int id = runner->queue[0].first;
        pthread_mutex_unlock(&runner->mutex);
        double started = clock_seconds();
        replicator_run(&runner->replicator, id, runner->record);
        double seconds = clock_seconds() - started;
        pthread_mutex_lock(&runner->mutex);
        post_record(runner, seconds);
    }
    pthread_mutex_unlock(&runner->mutex);
    replicator_free(&runner->replicator);
    lp_leave_thread();
    return NULL;
}

static void release(Runner *runner) {
    free(runner->outbox.items);
    free(runner->record);
    free(runner);
}

static int start_thread(Runner *runner) {
    pthread_condattr_t monotonic;
    pthread_attr_t options;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&runner->has_batch, &monotonic);
    pthread_cond_init(&runner->has_work, NULL);
    pthread_mutex_init(&runner->mutex, NULL);
    pthread_attr_init(&options);
    pthread_attr_setstacksize(&options, STACK_BYTES);
    int status = pthread_create(&runner->thread, &options, work, runner);
    pthread_attr_destroy(&options);
    pthread_condattr_destroy(&monotonic);
    return status;
}

Runner *runner_start(const Replicator *replicator, Error *error) {
    Runner *runner = calloc(1, sizeof *runner);
    if (!runner) {
        error_no_memory(error);
        return NULL;
    }
    runner->replicator = *replicator;
    runner->record = record_create(replicator->layout, error);
    if (runner->record && empty_message(&runner->outbox, error)) {
        int status = start_thread(runner);
        if (status == 0)
            return runner;
        error_set(error, EBOC_NO_MEMORY, "cannot start a thread: %s", strerror(status));
    }
    release(runner);
    return NULL;
}

bool runner_stop(Runner *runner) {
    pthread_mutex_lock(&runner->mutex);
    bool is_idle = runner->queued == 0;
    runner->must_quit = true;
    pthread_cond_signal(&runner->has_work);
    pthread_mutex_unlock(&runner->mutex);
    if (is_idle) {
        pthread_join(runner->thread, NULL);
        release(runner);
    }
    return is_idle;
}

void runner_give(Runner *runner, Order order) {
    pthread_mutex_lock(&runner->mutex);
    runner->queue[runner->queued++] = order;
    pthread_cond_signal(&runner->has_work);
    pthread_mutex_unlock(&runner->mutex);
}

bool runner_wait(Runner *runner, double seconds) {
    double whole, fraction = modf(clock_seconds() + seconds, &whole);
    struct timespec deadline = {.tv_sec = (time_t)whole, .tv_nsec = (long)(1e9 * fraction)};
    pthread_mutex_lock(&runner->mutex);
    if (message_report(&runner->outbox)->batches == 0)
        pthread_cond_timedwait(&runner->has_batch, &runner->mutex, &deadline);
    bool has_batch = message_report(&runner->outbox)->batches > 0;
    pthread_mutex_unlock(&runner->mutex);
    return has_batch;
}

bool runner_collect(Runner *runner, Doubles *message, Error *error) {
    if (!empty_message(message, error))
        return false;
    pthread_mutex_lock(&runner->mutex);
    Doubles full = runner->outbox;
    runner->outbox = *message;
    *message = full;
    bool ok = !runner->is_out_of_memory;
    pthread_mutex_unlock(&runner->mutex);
    return ok || error_no_memory(error);
}
