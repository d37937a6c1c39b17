/* GLPK's simplex method in rational arithmetic, on exactly the numbers that it was given. */
#ifndef LP_RATIONAL_H
#define LP_RATIONAL_H

#include <glpk.h>

/* glp_exact rounds every number but a whole one to nine digits, so the problem is solved in units
 * that make its numbers whole. The solution stays in those units: a column's value and its reduced
 * cost are this much too large, the objective by its square, and a row's dual not at all. */
#define RATIONAL_UNIT 0x1p160

/* Goes on from the present basis, and returns GLPK's status, or GLP_UNDEF. The scratch arrays need
 * room for a full row, counted from 1. */
int rational_solve(glp_prob *problem, const glp_smcp *options, int *indices, double *values);

#endif
