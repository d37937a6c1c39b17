#include "lp/rational.h"

/* The factor is a power of two, so this can be undone exactly. */
static void change_units(glp_prob *problem, double factor, int *indices, double *values) {
    for (int j = 1; j <= glp_get_num_cols(problem); j++) {
        glp_set_col_bnds(problem, j, glp_get_col_type(problem, j),
                         factor * glp_get_col_lb(problem, j), factor * glp_get_col_ub(problem, j));
        glp_set_obj_coef(problem, j, factor * glp_get_obj_coef(problem, j));
    }
    for (int i = 1; i <= glp_get_num_rows(problem); i++) {
        int count = glp_get_mat_row(problem, i, indices, values);
        for (int k = 1; k <= count; k++)
            values[k] *= factor;
        glp_set_mat_row(problem, i, count, indices, values);
        glp_set_row_bnds(problem, i, glp_get_row_type(problem, i),
                         factor * factor * glp_get_row_lb(problem, i),
                         factor * factor * glp_get_row_ub(problem, i));
    }
}

int rational_solve(glp_prob *problem, const glp_smcp *options, int *indices, double *values) {
    change_units(problem, RATIONAL_UNIT, indices, values);
    int failure = glp_exact(problem, options);
    if (failure) { /* a basis that passes in floating point may be singular */
        glp_std_basis(problem);
        failure = glp_exact(problem, options);
    }
    int status = failure ? GLP_UNDEF : glp_get_status(problem);
    change_units(problem, 1 / RATIONAL_UNIT, indices, values);
    return status;
}
