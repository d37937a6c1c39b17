/* A program solved by GLPK's simplex method, which keeps its basis between solves. */
#ifndef LP_GLPK_LP_H
#define LP_GLPK_LP_H

#include "lp/program.h"

typedef struct Glpk Glpk;

/* `glpk` starts as NULL. It fails only if GLPK aborts, as it does without memory. */
bool glpk_solve(Glpk **glpk, Program *program, bool is_rational, LpOutcome *outcome, Error *error);
void glpk_free(Glpk *glpk);

bool glpk_write(const Program *program, const char *(*name_of)(LpTag tag), const char *path);
void glpk_leave_thread(void);
const char *glpk_version(void);

#endif
