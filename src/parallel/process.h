/* What /proc tells of a process. Where it does not, the answer is false, or 0. */
#ifndef PARALLEL_PROCESS_H
#define PARALLEL_PROCESS_H

#include <stdbool.h>
#include <sys/types.h>

pid_t process_parent(pid_t pid);
bool process_ignores(pid_t pid, int signal);
bool process_has_terminal(pid_t pid, int descriptor);

/* Whether any word of its command line holds the text. */
bool process_command_holds(pid_t pid, const char *text);

/* Whether it started with this value, or for NULL, without the variable. */
bool process_has_variable(pid_t pid, const char *name, const char *value);

#endif
