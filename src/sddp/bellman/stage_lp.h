/* The LP of a stage problem, and what each of its rows stands for. Its first columns are z. */
#ifndef SDDP_BELLMAN_STAGE_LP_H
#define SDDP_BELLMAN_STAGE_LP_H

#include <math.h>
#include <stdint.h>

#include "lp/lp.h"
#include "sddp/bellman/problem.h"

static const Interval UNLIMITED = {-INFINITY, INFINITY};

typedef enum {
    ROW_CONSTRAINT,
    ROW_CONSTRAINT_PLANE,
    ROW_TERM_PLANE,
    ROW_FUTURE_PLANE,
    ROW_BALANCE,    /* of one state, in the problem of the discounted means */
    ROW_TERM_PIECE, /* extensive: one argument of a maximum in one scenario */
    ROW_CUT,        /* extensive: one cut in one scenario */
} RowKind;

typedef struct {
    RowKind kind;
    int index;        /* of its constraint, term or cut */
    int branch;       /* of a cut */
    int idle;         /* LP solves since it was last binding */
    Interval bounds;  /* as in the LP */
    int32_t *winners; /* of a future plane: the cut that it takes in each branch and scenario */
} Row;

typedef struct {
    const Problem *problem;
    Lp *lp;
    Row *rows;
    int row_count, row_capacity, plane_count;
    int *removed;   /* scratch, with room for every row */
    LpRow next_row; /* with room for any one row */
    Arena arena;
} StageLp;

/* A row can hold z, and `extra_width` more columns. */
bool stage_lp_start(StageLp *stage_lp, const Problem *problem, int extra_width, Error *error);
void stage_lp_free(StageLp *stage_lp);

/* A tiny value needs rational arithmetic for its cuts, but can do without it for a control. */
void stage_lp_allow_rounding(StageLp *stage_lp, bool allows);

/* Appends a nonzero to the next row. */
void stage_lp_put(StageLp *stage_lp, int column, double value);

/* Appends a gradient in z, less any entry that is only rounding in a row of this scale. Returns the
 * product of what it appended with z. */
double stage_lp_put_gradient(StageLp *stage_lp, const double *gradient, const double *z,
                             double scale);

/* Adds the next row, and takes ownership of its `winners`. */
bool stage_lp_add_row(StageLp *stage_lp, Row row, double scale, Error *error);

/* After an LP solve: counts how long each plane has been slack. */
void stage_lp_age_planes(StageLp *stage_lp);

/* Removes the planes that have been slack for longer than `patience`, and if asked, every row that
 * rests on the cuts. */
void stage_lp_remove_rows(StageLp *stage_lp, int patience, bool of_cuts);

#endif
