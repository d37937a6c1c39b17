#include "lp/visit.h"

#include <errno.h>
#include <glpk.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>

#include "base/numeric.h"
#include "lp/lp.h"

/* What glp_init_env returns. */
enum { ENVIRONMENT_IS_NEW = 0, ENVIRONMENT_EXISTS = 1 };

/* The solver keeps vectors on the stack, and some systems give a thread only 128 KiB. */
enum { STACK_BYTES = 16 << 20 };

/* In seconds: sooner than a person could notice. */
static const double BETWEEN_ATTENTIONS = 0.01;

typedef struct {
    bool (*work)(void *context, Error *error);
    void *context;
    Error *error;
    bool ok;

    /* For a visit in a new thread. */
    void (*attend)(void *host); /* optional */
    void *host;
    pthread_mutex_t mutex;
    pthread_cond_t has_ended;
    bool is_done;
} Visit;

/* False if the thread has an environment already. */
static bool visit_here(Visit *visit) {
    int environment = glp_init_env();
    if (environment == ENVIRONMENT_IS_NEW) {
        visit->ok = visit->work(visit->context, visit->error);
        lp_leave_thread();
    } else if (environment != ENVIRONMENT_EXISTS) {
        error_no_memory(visit->error);
    }
    return environment != ENVIRONMENT_EXISTS;
}

static void *visit_in_new_thread(void *argument) {
    Visit *visit = argument;
    if (!visit_here(visit))
        error_set(visit->error, EBOC_NUMERICAL_FAILURE,
                  "GLPK is in use, and was built without thread-local state");
    pthread_mutex_lock(&visit->mutex);
    visit->is_done = true;
    pthread_cond_signal(&visit->has_ended);
    pthread_mutex_unlock(&visit->mutex);
    return NULL;
}

/* The thread takes none of the host's signals. */
static int start_thread(pthread_t *thread, Visit *visit) {
    pthread_attr_t options;
    sigset_t all, hosts;
    sigfillset(&all);
    pthread_attr_init(&options);
    pthread_attr_setstacksize(&options, STACK_BYTES);
    pthread_sigmask(SIG_SETMASK, &all, &hosts);
    int status = pthread_create(thread, &options, visit_in_new_thread, visit);
    pthread_sigmask(SIG_SETMASK, &hosts, NULL);
    pthread_attr_destroy(&options);
    return status;
}

static void attend_until_done(Visit *visit) {
    pthread_mutex_lock(&visit->mutex);
    while (!visit->is_done) {
        double whole, fraction = modf(clock_seconds() + BETWEEN_ATTENTIONS, &whole);
        struct timespec next = {.tv_sec = (time_t)whole, .tv_nsec = (long)(1e9 * fraction)};
        if (pthread_cond_timedwait(&visit->has_ended, &visit->mutex, &next) == ETIMEDOUT &&
            !visit->is_done)
            visit->attend(visit->host);
    }
    pthread_mutex_unlock(&visit->mutex);
}

static bool visit_elsewhere(Visit *visit) {
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&visit->has_ended, &monotonic);
    pthread_condattr_destroy(&monotonic);
    pthread_mutex_init(&visit->mutex, NULL);
    pthread_t thread;
    int status = start_thread(&thread, visit), cancel_state;
    if (status == 0) {
        pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state); /* it works on this stack */
        if (visit->attend)
            attend_until_done(visit);
        pthread_join(thread, NULL);
        pthread_setcancelstate(cancel_state, NULL);
    }
    pthread_cond_destroy(&visit->has_ended);
    pthread_mutex_destroy(&visit->mutex);
    return status == 0
               ? visit->ok
               : FAIL(visit->error, EBOC_NO_MEMORY, "cannot start a thread: %s", strerror(status));
}

/* GLPK's hooks cannot be read and put back, and an abort frees the whole environment. So the host's
 * is never shared: a new thread has a new one. */
bool lp_visit(bool (*work)(void *context, Error *error), void *context, Error *error) {
    Visit visit = {.work = work, .context = context, .error = error};
    return visit_here(&visit) ? visit.ok : visit_elsewhere(&visit);
}

bool lp_visit_attended(bool (*work)(void *context, Error *error), void *context,
                       void (*attend)(void *host), void *host, Error *error) {
    return visit_elsewhere(
        &(Visit){.work = work, .context = context, .error = error, .attend = attend, .host = host});
}
