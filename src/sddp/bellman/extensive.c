#include "sddp/bellman/extensive.h"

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
static bool write_maximum(StageLp *stage_lp, int index, const SampledTerm *maximum, int scenario,
                          double factor, int column, Error *error) {
    double scale = stage_lp->problem->cost_scale;
    factor *= samples_at(&maximum->coefficient, scenario);
    for (int a = 0; a < maximum->argument_count; a++) {
        const SampledFunction *piece = &maximum->arguments[a];
        const SampledTerm *end = piece->terms + piece->term_count;
        int first_inner = -1;
        for (const SampledTerm *term = piece->terms; term < end; term++) {
            if (term->kind == TERM_VARIABLE) {
                stage_lp_put(stage_lp, term->column,
                             factor * samples_at(&term->coefficient, scenario));
                continue;
            }
            int inner = lp_add_column(stage_lp->lp, UNLIMITED, 0, scale);
            first_inner = first_inner < 0 ? inner : first_inner;
            stage_lp_put(stage_lp, inner, 1);
        }
        stage_lp_put(stage_lp, column, -1);
        Interval bounds = {-INFINITY, -factor * samples_at(&piece->constant, scenario)};
        if (!stage_lp_add_row(stage_lp, (Row){ROW_TERM_PIECE, index, .bounds = bounds}, scale,
                              error))
            return false;
        for (const SampledTerm *term = piece->terms; term < end; term++)
            if (term->kind != TERM_VARIABLE &&
                !write_maximum(stage_lp, index, term, scenario, factor, first_inner++, error))
                return false;
    }
    return true;
}

bool extensive_write_term(StageLp *stage_lp, int term, Error *error) {
    const CostTerm *cost = &stage_lp->problem->terms[term];
    for (int j = 0; j < cost->function.scenarios; j++) {
        int column =
            lp_add_column(stage_lp->lp, UNLIMITED, cost->weights[j], stage_lp->problem->cost_scale);
        if (!write_maximum(stage_lp, term, cost->function.terms, j, 1, column, error))
            return false;
    }
    return true;
}

void extensive_start_future(StageLp *stage_lp, const Future *future) {
    const Problem *problem = stage_lp->problem;
    for (int m = 0; m < future->count; m++)
        for (int j = 0; j < problem->scenarios.count; j++)
            lp_add_column(stage_lp->lp, UNLIMITED,
                          problem->discount * future->branches[m].probability *
                              problem->scenarios.weights[j],
                          problem->cost_scale);
}

/* a_k · x'_j(z) + β_k ≤ θ_mj */
static bool write_cut(StageLp *stage_lp, const Cuts *cuts, Row row, int scenario, Error *error) {
    static const double origin[MAX_VARIABLES];
    const Problem *problem = stage_lp->problem;
    const double *slope = cuts_slope(cuts, row.index);
    double gradient[MAX_VARIABLES], constant = cuts->intercepts.items[row.index];
    fill(gradient, 0, (size_t)problem->size);
    for (int i = 0; i < problem->next_states; i++) {
        const SampledFunction *f = &problem->dynamics[i];
        constant += slope[i] * samples_at(&f->constant, scenario);
        for (const SampledTerm *term = f->terms; term < f->terms + f->term_count; term++)
            gradient[term->column] += slope[i] * samples_at(&term->coefficient, scenario);
    }
    stage_lp_put_gradient(stage_lp, gradient, origin, problem->cost_scale);
    stage_lp_put(stage_lp, problem->size + row.branch * problem->scenarios.count + scenario, -1);
    row.bounds = (Interval){-INFINITY, -constant};
    return stage_lp_add_row(stage_lp, row, problem->cost_scale, error);
}

bool extensive_write_cuts(StageLp *stage_lp, const Future *future, int *written, Error *error) {
    for (int m = 0; m < future->count; m++) {
        const Cuts *cuts = future->branches[m].cuts;
        for (; written[m] < cuts->count; written[m]++)
            for (int j = 0; j < stage_lp->problem->scenarios.count; j++)
                if (!write_cut(stage_lp, cuts, (Row){ROW_CUT, written[m], .branch = m}, j, error))
                    return false;
    }
    return true;
}
