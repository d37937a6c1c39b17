/* Preloaded into eboc by the tests, which set its pace and its faults through the environment:
 *
 *   SHIM_NAP    microseconds to sleep at each of GLPK's LPs, so that a run is slow on any machine
 *   SHIM_GATE   a file: while it exists rank 0's replication waits, and creates GATE.reached
 *   SHIM_EARLY  if set, the gate also stops the solve for the reference
 *   SHIM_SOLVES a file that gets a line if this process solves for the reference
 *   SHIM_LOG    a file that gets the optimum of each LP solved in a replication
 *   SHIM_ABORT  a line of that log: GLPK aborts when an LP has this optimum
 *   SHIM_KILL   "before" or "after": SIGKILL, as a file is renamed
 *   SHIM_STALL  seconds to sleep before a file is renamed
 *   SHIM_NO_LOCKS  if set, flock fails as it does on a file system without locks
 *   SHIM_THREADS   the thread level that MPI claims to grant
 */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <glpk.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <unistd.h>

/* The main thread solves for the reference. */
static bool is_in_replication(void) {
    return syscall(SYS_gettid) != getpid();
}

static void wait_at_gate(const char *gate) {
    const char *rank = getenv("PMIX_RANK") ? getenv("PMIX_RANK") : getenv("PMI_RANK");
    if ((rank && strcmp(rank, "0") != 0) || access(gate, F_OK) != 0)
        return;
    char reached[4096];
    snprintf(reached, sizeof reached, "%s.reached", gate);
    close(creat(reached, 0666));
    while (access(gate, F_OK) == 0)
        usleep(20000);
}

static void append_line(const char *path, const char *line) {
    FILE *file = fopen(path, "a");
    if (!file || fprintf(file, "%s\n", line) < 0 || fclose(file) != 0)
        abort();
}

static void note_reference_solve(void) {
    static bool is_noted;
    const char *log = getenv("SHIM_SOLVES");
    if (log && !is_noted)
        append_line(log, "solved");
    is_noted = true;
}

/* Only the solver asks for aligned memory, and every solve does. */
void *aligned_alloc(size_t alignment, size_t size) {
    void *(*real)(size_t, size_t) = (void *(*)(size_t, size_t))dlsym(RTLD_NEXT, "aligned_alloc");
    const char *gate = getenv("SHIM_GATE");
    if (gate && (is_in_replication() || getenv("SHIM_EARLY")))
        wait_at_gate(gate);
    if (!is_in_replication())
        note_reference_solve();
    return real(alignment, size);
}

glp_prob *glp_create_prob(void) {
    glp_prob *(*real)(void) = (glp_prob * (*)(void)) dlsym(RTLD_NEXT, "glp_create_prob");
    const char *nap = getenv("SHIM_NAP");
    if (nap && is_in_replication())
        usleep((useconds_t)strtol(nap, NULL, 10));
    return real();
}

int glp_simplex(glp_prob *problem, const glp_smcp *options) {
    int (*real)(glp_prob *, const glp_smcp *) =
        (int (*)(glp_prob *, const glp_smcp *))dlsym(RTLD_NEXT, "glp_simplex");
    const char *log = getenv("SHIM_LOG"), *fatal = getenv("SHIM_ABORT");
    int status = real(problem, options);
    if (!(log || fatal) || !is_in_replication())
        return status;
    char optimum[64];
    snprintf(optimum, sizeof optimum, "%a", glp_get_obj_val(problem));
    if (log)
        append_line(log, optimum);
    if (fatal && strcmp(optimum, fatal) == 0)
        glp_add_rows(problem, 0); /* which GLPK takes for misuse */
    return status;
}

static void die_if_asked(const char *moment) {
    const char *fatal = getenv("SHIM_KILL");
    if (fatal && strcmp(fatal, moment) == 0)
        raise(SIGKILL);
}

int rename(const char *from, const char *to) {
    const char *stall = getenv("SHIM_STALL");
    if (stall)
        sleep((unsigned)strtol(stall, NULL, 10));
    die_if_asked("before");
    int status = renameat(AT_FDCWD, from, AT_FDCWD, to);
    die_if_asked("after");
    return status;
}

int flock(int descriptor, int operation) {
    if (!getenv("SHIM_NO_LOCKS"))
        return (int)syscall(SYS_flock, descriptor, operation);
    errno = ENOLCK;
    return -1;
}

int MPI_Init_thread(int *argc, char ***argv, int required, int *granted) {
    int (*real)(int *, char ***, int, int *) =
        (int (*)(int *, char ***, int, int *))dlsym(RTLD_NEXT, "MPI_Init_thread");
    const char *level = getenv("SHIM_THREADS");
    int status = real(argc, argv, required, granted);
    if (level)
        *granted = (int)strtol(level, NULL, 10);
    return status;
}
