/* A small interface to GLPK's simplex method, which minimises and keeps its basis between solves.
 *
 * Rows and columns count from 0. Each has a `scale`, its typical size, so that the solver's
 * tolerances do not depend on units. An edit that fails is remembered, and lp_solve reports it. */
#ifndef LP_LP_H
#define LP_LP_H

#include "base/error.h"
#include "base/numeric.h"

typedef struct Lp Lp;

typedef enum { LP_OPTIMAL, LP_INFEASIBLE, LP_UNBOUNDED } LpOutcome;

/* The nonzeros of a row. No column appears twice. */
typedef struct {
    int count;
    int *columns;
    double *values;
} LpRow;

Lp *lp_create(double objective_scale, Error *error);
void lp_free(Lp *lp);

/* Finishes every solve in rational arithmetic, which is many times slower. GLPK measures its
 * tolerances against the largest cost, so beside a huge one it calls wrong answers optimal. */
void lp_use_exact_arithmetic(Lp *lp, bool is_exact);

/* These return the new index. */
int lp_add_column(Lp *lp, Interval bounds, double cost, double scale);
int lp_add_row(Lp *lp, const LpRow *row, Interval bounds, double scale);

void lp_set_column_bounds(Lp *lp, int column, Interval bounds);
void lp_set_row_bounds(Lp *lp, int row, Interval bounds);
void lp_set_cost(Lp *lp, int column, double cost);
void lp_name_column(Lp *lp, int column, const char *name);
void lp_name_row(Lp *lp, int row, const char *name);

/* Later rows move up. The basis survives if no removed row was binding. */
void lp_remove_rows(Lp *lp, const int *rows, int count);

/* Fails only if a second try, from a fresh basis, fails too. */
bool lp_solve(Lp *lp, LpOutcome *outcome, Error *error);

/* Of the last solve. The numbers are NaN once the problem has failed. */
double lp_objective(const Lp *lp);
double lp_value(const Lp *lp, int column);
double lp_reduced_cost(const Lp *lp, int column);
double lp_dual(const Lp *lp, int row);
bool lp_row_is_binding(const Lp *lp, int row);

/* Writes the problem in CPLEX LP format. */
bool lp_write(Lp *lp, const char *path);

/* Frees GLPK's thread-local state. The thread's problems are parked in plain memory, and any thread
 * may then use or free them. They keep their bases, but not their names or their last solutions. */
void lp_leave_thread(void);

const char *lp_library_version(void);

#endif
