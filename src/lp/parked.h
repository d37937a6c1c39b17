/* A GLPK problem and its basis in plain memory. GLPK's own memory belongs to one thread. */
#ifndef LP_PARKED_H
#define LP_PARKED_H

#include <glpk.h>

#include "base/error.h"

typedef struct Parked Parked;

Parked *parked_from(glp_prob *problem, Error *error);
void parked_free(Parked *parked);

/* Fills an empty problem. GLPK aborts if it runs out of memory. */
void parked_restore(const Parked *parked, glp_prob *problem);

bool parked_row_is_binding(const Parked *parked, int row);

#endif
