/* Linear programs that are solved again and again, with small changes, by one of three methods.
 * None of them is trusted: lp_prove turns any multipliers into a bound that holds. */
#ifndef LP_LP_H
#define LP_LP_H

#include "lp/program.h"

typedef enum {
    LP_DENSE,    /* dense.h */
    LP_GLPK,     /* GLPK's simplex method */
    LP_RATIONAL, /* the same, finished in rational arithmetic, which is many times slower */
} LpMethod;

/* Its program may be read, but is changed only through the functions below. */
typedef struct {
    Program program;
    int column_room, row_room, rows_made, first_empty;
    uint64_t serials;
    struct Dense *dense;
    struct Glpk *glpk;
    double *scratch;
    bool has_failed; /* an edit that fails is remembered, and lp_solve reports it */
    Error failure;
} Lp;

void lp_start(Lp *lp, double cost_scale);
void lp_free(Lp *lp);

/* These return the new index. */
int lp_add_column(Lp *lp, LpColumn column);
int lp_add_row(Lp *lp, const LpEntries *entries, Interval limits, LpTag tag);

void lp_set_limits(Lp *lp, int column, Interval limits);
void lp_set_cost(Lp *lp, int column, double cost);
void lp_set_reach(Lp *lp, double reach);
void lp_drop_row(Lp *lp, int row);

/* The next solve starts from no basis. */
void lp_forget(Lp *lp);

bool lp_solve(Lp *lp, LpMethod method, LpOutcome *outcome, Error *error);

/* Whether the last solution meets the rows that have no owner. */
bool lp_is_feasible(const Lp *lp);

typedef struct {
    double intercept; /* −∞ if the multipliers prove nothing */
    double size;      /* of the numbers that it was summed from */
    int pressing;     /* the column whose wall costs the bound most, or −1 */
} LpProof;

/* The Lagrangian's least value over the columns' own limits (Neumaier and Shcherbina, 2004), which
 * no solution can beat, whatever the rows' multipliers are. A method's error only weakens it.
 *
 * The first `parameters` columns are left open: at any values p of those, the optimum is at least
 * intercept + slopes · p. */
LpProof lp_prove(Lp *lp, int parameters, double *slopes);

/* Writes the program without its walls, in CPLEX LP format. `name_of` names the rows. */
bool lp_write(Lp *lp, const char *(*name_of)(LpTag tag), const char *path);

/* Frees GLPK's thread-local state. Any thread may then use or free this thread's programs. */
void lp_leave_thread(void);

const char *lp_library_version(void);

#endif
