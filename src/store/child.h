/* A second process of this program, and the two-way channel to it. */
#ifndef STORE_CHILD_H
#define STORE_CHILD_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* {0} is none. */
typedef struct {
    pid_t pid;
    int channel;
} Child;

/* The child has its end of the channel as its standard input, and its output is discarded. False,
 * with errno set, if it cannot be started. */
bool child_start(Child *child, const char *command, const char *argument);
void child_stop(Child *child);

/* For either end. False once the other has gone. */
bool channel_send(int channel, const void *bytes, size_t size);
bool channel_receive(int channel, void *bytes, size_t size);

#endif
