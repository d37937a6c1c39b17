#include "parallel/launch.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "parallel/process.h"

extern char **environ;

/* Every launch sets or changes at least one of these. */
static const char *const LAUNCH_VARIABLES[] = {"OMPI_COMM_WORLD_SIZE",
                                               "PMIX_NAMESPACE",
                                               "PMIX_RANK",
                                               "PMI_RANK",
                                               "PMI_FD",
                                               "PMI_PORT",
                                               "PMI_ID",
                                               "MPI_LOCALNRANKS",
                                               "SLURM_STEP_ID",
                                               "SLURM_TASK_PID",
                                               "SLURM_STEP_NUM_TASKS",
                                               NULL};

/* The name of the variable ends in PMIx's version. */
static bool names_pmix_server(void) {
    for (char **entry = environ; *entry; entry++)
        if (strncmp(*entry, "PMIX_SERVER_URI", strlen("PMIX_SERVER_URI")) == 0)
            return true;
    return false;
}

static bool is_in_step_of_several_tasks(void) {
    const char *tasks = getenv("SLURM_STEP_NUM_TASKS"), *task = getenv("SLURM_TASK_PID");
    if (!tasks || !task || strcmp(tasks, "1") == 0)
        return false;
    for (pid_t pid = getpid(); pid > 0; pid = process_parent(pid))
        if (pid == strtol(task, NULL, 10))
            return true;
    return false;
}

static bool has_signs_of_launch(void) {
    return getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMI_RANK") ||
           (getenv("PMI_PORT") && getenv("PMI_ID")) ||
           (getenv("PMIX_RANK") && names_pmix_server()) || is_in_step_of_several_tasks();
}

static bool shares_our_launch(pid_t pid) {
    for (const char *const *name = LAUNCH_VARIABLES; *name; name++)
        if (!process_has_variable(pid, *name, getenv(*name)))
            return false;
    return true;
}

/* A shell with job control must ignore SIGTTOU. A script does not, nor does a debugger. */
static bool is_interactive_shell(pid_t pid) {
    return process_has_terminal(pid, STDIN_FILENO) && process_ignores(pid, SIGTTOU);
}

/* SLURM's copy of the script has this name, and the daemon above it this title. The script may
 * have replaced itself, and some sites hide the daemon. */
static bool is_batch_script(pid_t pid) {
    return process_command_holds(pid, "/slurm_script") ||
           process_command_holds(process_parent(pid), ".batch]");
}

/* Climbs to the first process that had our launch variables, which is the one they were meant for.
 */
static bool are_signs_inherited(void) {
    pid_t pid = getpid();
    while (shares_our_launch(process_parent(pid))) {
        pid = process_parent(pid);
        if (is_interactive_shell(pid))
            return true;
    }
    return is_batch_script(pid);
}

bool launch_is_ours(void) {
    const char *choice = getenv("EBOC_MPI");
    if (choice && (strcmp(choice, "yes") == 0 || strcmp(choice, "no") == 0))
        return strcmp(choice, "yes") == 0;
    return has_signs_of_launch() && !are_signs_inherited();
}
