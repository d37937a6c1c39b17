/* A linear program in plain memory, with its last solution: min cost · v, within limits on the
 * columns v and on the rows A v. Each method reads this, and keeps its own copy in step with it.
 *
 * Everything has a `scale`, its typical size, so that tolerances do not depend on units. Scales are
 * powers of two, which change no digit. */
#ifndef LP_PROGRAM_H
#define LP_PROGRAM_H

#include <math.h>

#include "base/error.h"
#include "base/numeric.h"

static const Interval UNLIMITED = {-INFINITY, INFINITY};

/* A program with few rows yet can be unbounded where the full one is not. So a *walled* column is
 * also held within the program's `reach` of its rest, in its scales. */
typedef struct {
    Interval limits;
    double cost, scale;
    bool is_walled;
    const char *name; /* optional */
} LpColumn;

/* No column appears twice. */
typedef struct {
    int count;
    int *columns;
    double *values;
} LpEntries;

/* The caller's words for a row. One with no owner is never dropped. */
enum { NO_OWNER = -1 };
typedef struct {
    int owner, index;
} LpTag;

/* A place for a row. Rows keep their places, and a new one may take that of one that was dropped.
 */
typedef struct {
    uint64_t serial; /* tells the rows of one place apart; 0 if it is empty */
    LpEntries entries;
    int room;
    Interval limits;
    double scale;
    LpTag tag;
    bool is_binding;   /* it is nonbasic, or has not been through a solve */
    double multiplier; /* the objective's slope in its limit */
} LpRow;

typedef struct {
    int column_count, row_count;
    LpColumn *columns;
    LpRow *rows; /* any places that it once had beyond these are still there, and empty */
    double cost_scale, reach;
    int edited_limits; /* those of the columns below this have changed since the last dense solve */
    bool edited_costs;
    double *values, objective;
    double work; /* of all its solves, in multiplications and additions */
} Program;

/* A method that is in doubt leaves no solution. */
typedef enum { LP_OPTIMAL, LP_INFEASIBLE, LP_UNBOUNDED, LP_DOUBT } LpOutcome;

/* Where a column stands if nothing moves it: as near 0 as it may. */
static inline double column_rest(const LpColumn *column) {
    return clamp(0, column->limits);
}

static inline Interval column_box(const LpColumn *column, double reach) {
    double rest = column_rest(column), far = column->is_walled ? reach * column->scale : INFINITY;
    return (Interval){larger(column->limits.low, rest - far),
                      smaller(column->limits.high, rest + far)};
}

#endif
