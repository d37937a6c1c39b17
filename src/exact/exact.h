/* The inventory shorthand in closed form. Products are independent, so their values add. */
#ifndef EXACT_EXACT_H
#define EXACT_EXACT_H

#include "solver/solver.h"

extern const Solver exact_solver;

#endif
