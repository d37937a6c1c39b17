/* Requests to stop. */
#ifndef PARALLEL_SIGNALS_H
#define PARALLEL_SIGNALS_H

typedef enum {
    STOP_NONE,
    STOP_DEALING, /* USR1: finish what has been dealt */
    STOP_NOW,     /* TERM or INT: mpirun sends KILL a second later */
} StopRequest;

/* To be called first of all, since a scheduler's warning may come at any time. */
void signals_catch_warning(void);

/* For when there is no work to save yet: TERM and INT write the line to standard error, and end the
 * process with the status. The line must last. */
void signals_exit_on_termination(const char *line, int status);

/* From now on, TERM and INT are requests. */
void signals_catch_termination(void);

/* INT alone. A second one ends the process as usual. */
void signals_catch_interrupt(void);

StopRequest signals_request(void);

#endif
