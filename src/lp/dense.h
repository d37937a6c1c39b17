/* A dual simplex method for small programs, on a condensed tableau: each basic variable as a linear
 * function of the nonbasic ones. A row's value counts as a variable, so adding or dropping a slack
 * row touches one line of it, and a pivot is a few vector operations on each line.
 *
 * It has no safeguards of its own. Its caller checks the answer, and hands over to GLPK in doubt.
 */
#ifndef LP_DENSE_H
#define LP_DENSE_H

#include "lp/program.h"

typedef struct Dense Dense;

/* `dense` starts as NULL, and carries the basis from one solve of this program to the next. */
bool dense_solve(Dense **dense, Program *program, LpOutcome *outcome, Error *error);
void dense_free(Dense *dense);

#endif
