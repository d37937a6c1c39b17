#include "lp/parked.h"

#include "base/arena.h"

/* A row or a column. */
typedef struct {
    int type, status;
    double low, high, scale;
    double cost; /* of a column */
    int count;   /* of a row's nonzeros */
} Line;

/* The arrays count from 1, as GLPK's do. */
struct Parked {
    int row_count, column_count;
    Line *rows, *columns;
    int *indices; /* of the nonzeros, row after row */
    double *values;
    Arena arena;
};

static void copy_lines(glp_prob *problem, Parked *parked) {
    for (int j = 1; j <= parked->column_count; j++)
        parked->columns[j] = (Line){.type = glp_get_col_type(problem, j),
                                    .status = glp_get_col_stat(problem, j),
                                    .low = glp_get_col_lb(problem, j),
                                    .high = glp_get_col_ub(problem, j),
                                    .scale = glp_get_sjj(problem, j),
                                    .cost = glp_get_obj_coef(problem, j)};
    for (int i = 1, used = 0; i <= parked->row_count; i++) {
        int count = glp_get_mat_row(problem, i, parked->indices + used, parked->values + used);
        parked->rows[i] = (Line){.type = glp_get_row_type(problem, i),
                                 .status = glp_get_row_stat(problem, i),
                                 .low = glp_get_row_lb(problem, i),
                                 .high = glp_get_row_ub(problem, i),
                                 .scale = glp_get_rii(problem, i),
                                 .count = count};
        used += count;
    }
}

Parked *parked_from(glp_prob *problem, Error *error) {
    Arena arena = {0};
    Parked own = {.row_count = glp_get_num_rows(problem),
                  .column_count = glp_get_num_cols(problem)};
    own.rows = ARENA_NEW(&arena, Line, own.row_count + 1);
    own.columns = ARENA_NEW(&arena, Line, own.column_count + 1);
    own.indices = ARENA_NEW(&arena, int, glp_get_num_nz(problem) + 1);
    own.values = ARENA_NEW(&arena, double, glp_get_num_nz(problem) + 1);
    Parked *parked = arena_copy(&arena, &own, 1, sizeof own);
    if (arena.failed) {
        arena_free(&arena);
        error_no_memory(error);
        return NULL;
    }
    parked->arena = arena;
    copy_lines(problem, parked);
    return parked;
}

void parked_free(Parked *parked) {
    if (parked)
        arena_free(&parked->arena);
}

void parked_restore(const Parked *parked, glp_prob *problem) {
    if (parked->column_count > 0)
        glp_add_cols(problem, parked->column_count);
    if (parked->row_count > 0)
        glp_add_rows(problem, parked->row_count);
    for (int j = 1; j <= parked->column_count; j++) {
        const Line *column = &parked->columns[j];
        glp_set_col_bnds(problem, j, column->type, column->low, column->high);
        glp_set_col_stat(problem, j, column->status);
        glp_set_sjj(problem, j, column->scale);
        glp_set_obj_coef(problem, j, column->cost);
    }
    for (int i = 1, used = 0; i <= parked->row_count; i++) {
        const Line *row = &parked->rows[i];
        glp_set_row_bnds(problem, i, row->type, row->low, row->high);
        glp_set_row_stat(problem, i, row->status);
        glp_set_rii(problem, i, row->scale);
        glp_set_mat_row(problem, i, row->count, parked->indices + used, parked->values + used);
        used += row->count;
    }
}

bool parked_row_is_binding(const Parked *parked, int row) {
    return parked->rows[row + 1].status != GLP_BS;
}
