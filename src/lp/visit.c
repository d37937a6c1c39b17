#include "lp/visit.h"

#include <glpk.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>

#include "lp/lp.h"

/* What glp_init_env returns. */
enum { ENVIRONMENT_IS_NEW = 0, ENVIRONMENT_EXISTS = 1 };

/* The solver keeps vectors on the stack, and some systems give a thread only 128 KiB. */
enum { STACK_BYTES = 16 << 20 };

typedef struct {
    bool (*work)(void *context, Error *error);
    void *context;
    Error *error;
    bool ok;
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

/* GLPK's hooks cannot be read and put back, and an abort frees the whole environment. So the host's
 * is never shared: a new thread has a new one. */
bool lp_visit(bool (*work)(void *context, Error *error), void *context, Error *error) {
    Visit visit = {work, context, error, false};
    if (visit_here(&visit))
        return visit.ok;
    pthread_t thread;
    int status = start_thread(&thread, &visit), cancel_state;
    if (status != 0)
        return FAIL(error, EBOC_NO_MEMORY, "cannot start a thread: %s", strerror(status));
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state); /* it works on this stack */
    pthread_join(thread, NULL);
    pthread_setcancelstate(cancel_state, NULL);
    return visit.ok;
}
