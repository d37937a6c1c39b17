#include "sddp/bellman/extensive.h"

#include <math.h>

static const Interval ANY = {-INFINITY, INFINITY};

static int most_terms(const SampledFunction *f) {
    int most = f->term_count;
    for (int t = 0; t < f->term_count; t++)
        for (int a = 0; a < f->terms[t].argument_count; a++)
            most = larger_int(most, most_terms(&f->terms[t].arguments[a]));
    return most;
}

int extensive_widest_row(const Problem *problem) {
    int most = 0;
    for (int t = 0; t < problem->term_count; t++)
        most = larger_int(most, most_terms(&problem->terms[t].function));
    return most;
}

/* Gives factor · max(...) in one scenario a column, and a row for each argument. Scaling by the
 * factor puts every such column in units of cost. */
static bool write_maximum(Master *master, int index, const SampledTerm *maximum, int scenario,
                          double factor, int column, Error *error) {
    double scale = master->problem->cost_scale;
    factor *= samples_at(&maximum->coefficient, scenario);
    for (int a = 0; a < maximum->argument_count; a++) {
        const SampledFunction *piece = &maximum->arguments[a];
        const SampledTerm *end = piece->terms + piece->term_count;
        int first_inner = -1;
        for (const SampledTerm *term = piece->terms; term < end; term++) {
            if (term->kind == TERM_VARIABLE) {
                master_put(master, term->column, factor * samples_at(&term->coefficient, scenario));
                continue;
            }
            int inner = lp_add_column(master->lp, ANY, 0, scale);
            first_inner = first_inner < 0 ? inner : first_inner;
            master_put(master, inner, 1);
        }
        master_put(master, column, -1);
        Interval bounds = {-INFINITY, -factor * samples_at(&piece->constant, scenario)};
        if (!master_add_row(master, (Row){ROW_TERM_PIECE, index, .bounds = bounds}, scale, error))
            return false;
        for (const SampledTerm *term = piece->terms; term < end; term++)
            if (term->kind != TERM_VARIABLE &&
                !write_maximum(master, index, term, scenario, factor, first_inner++, error))
                return false;
    }
    return true;
}

bool extensive_write_term(Master *master, int term, Error *error) {
    const CostTerm *cost = &master->problem->terms[term];
    for (int j = 0; j < cost->function.scenarios; j++) {
        int column = lp_add_column(master->lp, ANY, cost->weights[j], master->problem->cost_scale);
        if (!write_maximum(master, term, cost->function.terms, j, 1, column, error))
            return false;
    }
    return true;
}

void extensive_start_future(Master *master) {
    const Problem *problem = master->problem;
    master->future_column = WRITTEN_OUT;
    master->scenario_columns = problem->size;
    for (int j = 0; j < problem->scenarios.count; j++)
        lp_add_column(master->lp, ANY, problem->discount * problem->scenarios.weights[j],
                      problem->cost_scale);
}

/* a_k · x'_j(z) + β_k ≤ θ_j */
static bool write_cut(Master *master, int k, int scenario, Error *error) {
    const Problem *problem = master->problem;
    const double *slope = cuts_slope(master->future->cuts, k);
    double gradient[2 * MAX_DIMENSION], constant = master->future->cuts->intercepts.items[k];
    fill(gradient, 0, (size_t)problem->size);
    for (int i = 0; i < problem->states; i++) {
        const SampledFunction *f = &problem->dynamics[i];
        constant += slope[i] * samples_at(&f->constant, scenario);
        for (const SampledTerm *term = f->terms; term < f->terms + f->term_count; term++)
            gradient[term->column] += slope[i] * samples_at(&term->coefficient, scenario);
    }
    for (int i = 0; i < problem->size; i++)
        if (fabs(gradient[i]) * problem->scales[i] > 1e-13 * problem->cost_scale)
            master_put(master, i, gradient[i]);
    master_put(master, master->scenario_columns + scenario, -1);
    Row row = {ROW_CUT, k, .bounds = {-INFINITY, -constant}};
    return master_add_row(master, row, problem->cost_scale, error);
}

bool extensive_write_cuts(Master *master, Error *error) {
    for (; master->cuts_written < master->future->cuts->count; master->cuts_written++)
        for (int j = 0; j < master->problem->scenarios.count; j++)
            if (!write_cut(master, master->cuts_written, j, error))
                return false;
    return true;
}
