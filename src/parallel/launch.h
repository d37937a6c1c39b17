/* Whether a launcher started this process as a rank.
 *
 * A launcher's variables do not prove it. They are inherited by whatever is typed into a shell that
 * was launched, as by `srun --pty bash`, and by any job that is submitted from there, and MPI_Init
 * then fails. Yet a rank may well be started through a script, or a tool such as `time`. */
#ifndef PARALLEL_LAUNCH_H
#define PARALLEL_LAUNCH_H

#include <stdbool.h>

/* EBOC_MPI=yes or EBOC_MPI=no settles it. */
bool launch_is_ours(void);

#endif
