#include "sddp/bellman/stage_lp.h"

#include <stdlib.h>

#include "base/tuning.h"

bool stage_lp_start(StageLp *stage_lp, const Problem *problem, int extra_width, Error *error) {
    *stage_lp = (StageLp){.problem = problem};
    stage_lp->next_row.columns = ARENA_NEW(&stage_lp->arena, int, problem->size + extra_width);
    stage_lp->next_row.values = ARENA_NEW(&stage_lp->arena, double, problem->size + extra_width);
    if (stage_lp->arena.failed)
        return error_no_memory(error);
    stage_lp->lp = lp_create(problem->cost_scale, error);
    if (!stage_lp->lp)
        return false;
    stage_lp_allow_rounding(stage_lp, false);
    for (int i = 0; i < problem->size; i++)
        lp_add_column(stage_lp->lp, UNLIMITED, problem->linear[i], problem->scales[i]);
    return true;
}

void stage_lp_allow_rounding(StageLp *stage_lp, bool allows) {
    const Problem *problem = stage_lp->problem;
    lp_use_exact_arithmetic(stage_lp->lp,
                            problem->has_huge_cost || (problem->fineness < 1 && !allows));
}

void stage_lp_free(StageLp *stage_lp) {
    for (int r = 0; r < stage_lp->row_count; r++)
        free(stage_lp->rows[r].winners);
    free(stage_lp->rows);
    free(stage_lp->removed);
    lp_free(stage_lp->lp);
    arena_free(&stage_lp->arena);
}

void stage_lp_put(StageLp *stage_lp, int column, double value) {
    LpRow *row = &stage_lp->next_row;
    row->columns[row->count] = column;
    row->values[row->count++] = value;
}

double stage_lp_put_gradient(StageLp *stage_lp, const double *gradient, const double *z,
                             double scale) {
    const Problem *problem = stage_lp->problem;
    double product = 0;
    for (int i = 0; i < problem->size; i++) {
        if (fabs(gradient[i]) * problem->scales[i] <= NEGLIGIBLE_COEFFICIENT * scale)
            continue;
        stage_lp_put(stage_lp, i, gradient[i]);
        product += gradient[i] * z[i];
    }
    return product;
}

static bool is_plane(RowKind kind) {
    return kind == ROW_CONSTRAINT_PLANE || kind == ROW_TERM_PLANE || kind == ROW_FUTURE_PLANE;
}

static bool make_room(StageLp *stage_lp) {
    size_t capacity = 2 * (size_t)stage_lp->row_capacity + 32;
    Row *rows = realloc(stage_lp->rows, capacity * sizeof *rows);
    if (!rows)
        return false;
    stage_lp->rows = rows;
    int *removed = realloc(stage_lp->removed, capacity * sizeof *removed);
    if (!removed)
        return false;
    stage_lp->removed = removed;
    stage_lp->row_capacity = (int)capacity;
    return true;
}

bool stage_lp_add_row(StageLp *stage_lp, Row row, double scale, Error *error) {
    if (stage_lp->row_count == stage_lp->row_capacity && !make_room(stage_lp)) {
        free(row.winners);
        return error_no_memory(error);
    }
    stage_lp->rows[stage_lp->row_count++] = row;
    stage_lp->plane_count += is_plane(row.kind);
    lp_add_row(stage_lp->lp, &stage_lp->next_row, row.bounds, scale);
    stage_lp->next_row.count = 0;
    return true;
}

void stage_lp_age_planes(StageLp *stage_lp) {
    for (int r = 0; r < stage_lp->row_count && stage_lp->plane_count > 0; r++) {
        Row *row = &stage_lp->rows[r];
        if (is_plane(row->kind))
            row->idle = lp_row_is_binding(stage_lp->lp, r) ? 0 : row->idle + 1;
    }
}

void stage_lp_remove_rows(StageLp *stage_lp, int patience, bool of_cuts) {
    int kept = 0, removed = 0;
    for (int r = 0; r < stage_lp->row_count; r++) {
        Row *row = &stage_lp->rows[r];
        bool rests_on_cuts = row->kind == ROW_FUTURE_PLANE || row->kind == ROW_CUT;
        if ((of_cuts && rests_on_cuts) || (is_plane(row->kind) && row->idle > patience)) {
            stage_lp->removed[removed++] = r;
            stage_lp->plane_count -= is_plane(row->kind);
            free(row->winners);
        } else {
            stage_lp->rows[kept++] = *row;
        }
    }
    stage_lp->row_count = kept;
    lp_remove_rows(stage_lp->lp, stage_lp->removed, removed);
}
