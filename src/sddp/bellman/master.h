/* The LP behind a stage problem:
 *
 *     min  linear · z + Σ_t s_t + γ θ,    s_t ≥ planes of cost term t,    θ ≥ planes of the future.
 *
 * A plane supports its function in all of z = (x, u), so it serves every later solve too. Planes
 * are added where the LP's answer shows them missing, and dropped when they have long been slack.
 * In the extensive form the future and the piecewise-linear terms are written out instead. */
#ifndef SDDP_BELLMAN_MASTER_H
#define SDDP_BELLMAN_MASTER_H

#include "lp/lp.h"
#include "sddp/bellman/future.h"

typedef enum {
    ROW_CONSTRAINT,
    ROW_CONSTRAINT_PLANE,
    ROW_TERM_PLANE,
    ROW_FUTURE_PLANE,
    ROW_TERM_PIECE, /* extensive: one argument of a maximum in one scenario */
    ROW_CUT,        /* extensive: one cut in one scenario */
} RowKind;

typedef struct {
    RowKind kind;
    int index;        /* of its constraint, term or cut */
    int idle;         /* LP solves since it was last binding */
    Interval bounds;  /* as in the LP */
    int32_t *winners; /* of a future plane: the cut that it takes in each scenario */
} Row;

/* The column of something that is written out, and so has no epigraph of its own. */
enum { WRITTEN_OUT = -1 };

/* The LP's first columns are z. */
typedef struct {
    const Problem *problem;
    Future *future;
    Lp *lp;
    int *term_columns, future_column;
    double *term_values, future_value; /* at the last evaluation */
    int scenario_columns;              /* extensive: the first of the θ_j */
    int cuts_written;                  /* extensive */
    unsigned long edition;
    bool has_future_plane;
    Row *rows;
    int row_count, row_capacity, plane_count;
    int *doomed;   /* scratch: a row's index for each row */
    LpRow scratch; /* room for any one row */
    Arena arena;
} Master;

/* The first planes are laid at z. */
bool master_start(Master *master, Future *future, bool extensive, const double *z, Error *error);
void master_free(Master *master);

/* Appends a nonzero to `scratch`. */
void master_put(Master *master, int column, double value);

/* Adds the row in `scratch`, and empties that. Takes ownership of the row's `winners`. */
bool master_add_row(Master *master, Row row, double scale, Error *error);

/* Before a solve: catches up with the cuts. If it has no plane of the future, it lays one at z. */
bool master_prepare(Master *master, const double *z, Error *error);

/* After an LP solve: the true objective at its answer z, without the constant. It is +∞ if z
 * breaks a constraint that the LP knows only by planes. */
double master_evaluate(Master *master, const double *z);

/* Then: adds a plane for each function that the LP underestimates at z by more than its share of
 * `accuracy`, and counts them. */
bool master_refine(Master *master, const double *z, double accuracy, int *added, Error *error);

/* Adds to flows[k] the share of the future that the LP's dual solution puts on cut k. */
void master_add_flows(const Master *master, double *flows);

#endif
