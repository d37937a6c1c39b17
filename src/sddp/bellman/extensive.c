#include "sddp/bellman/extensive.h"

#include "sddp/bellman/weights.h"

static int add_cost_column(Lp *lp, double cost) {
    return lp_add_column(lp, (LpColumn){UNLIMITED, cost, .scale = lp->program.cost_scale});
}

static void put(LpEntries *row, int column, double value) {
    row->columns[row->count] = column;
    row->values[row->count++] = value;
}

static LpEntries row_of(int width, Arena *arena) {
    return (LpEntries){0, ARENA_NEW(arena, int, width), ARENA_NEW(arena, double, width)};
}

static int most_terms(const SampledFunction *f) {
    int most = f->term_count;
    for (int t = 0; t < f->term_count; t++)
        for (int a = 0; a < f->terms[t].argument_count; a++)
            most = larger_int(most, most_terms(&f->terms[t].arguments[a]));
    return most;
}

/* Gives factor · max(...) in one scenario a row for each argument, under this column. The factor
 * puts every such column in units of cost. */
static void write_maximum(Lp *lp, LpEntries *row, const SampledTerm *maximum, int scenario,
                          double factor, int column) {
    factor *= samples_at(&maximum->coefficient, scenario);
    for (int a = 0; a < maximum->argument_count; a++) {
        const SampledFunction *piece = &maximum->arguments[a];
        const SampledTerm *end = piece->terms + piece->term_count;
        int inner = lp->program.column_count;
        row->count = 0;
        for (const SampledTerm *term = piece->terms; term < end; term++)
            if (term->kind == TERM_VARIABLE)
                put(row, term->column, factor * samples_at(&term->coefficient, scenario));
            else
                put(row, add_cost_column(lp, 0), 1);
        put(row, column, -1);
        lp_add_row(lp, row, (Interval){-INFINITY, -factor * samples_at(&piece->constant, scenario)},
                   (LpTag){NO_OWNER, scenario});
        for (const SampledTerm *term = piece->terms; term < end; term++)
            if (term->kind != TERM_VARIABLE)
                write_maximum(lp, row, term, scenario, factor, inner++);
    }
}

void extensive_write_term(Lp *lp, const CostTerm *term, Arena *arena) {
    LpEntries row = row_of(most_terms(&term->function) + 1, arena);
    for (int j = 0; !arena->failed && j < term->function.scenarios; j++)
        write_maximum(lp, &row, term->function.terms, j, 1, add_cost_column(lp, term->weights[j]));
}

void extensive_start_future(Lp *lp, const Stage *stage) {
    const Problem *problem = stage->problem;
    for (int m = 0; m < stage->successor_count; m++)
        for (int j = 0; j < problem->scenarios.count; j++)
            add_cost_column(lp, problem->discount * stage->successors[m].probability *
                                    weights_of(problem)[j]);
}

/* a_k · x'_j(z) + β_k ≤ θ_mj */
static void write_cut(Lp *lp, const Stage *stage, LpEntries *row, int m, int k, int scenario) {
    const Problem *problem = stage->problem;
    const double *slope = cuts_slope(stage->successors[m].cuts, k);
    double constant = cuts_intercept(stage->successors[m].cuts, k);
    for (row->count = 0; row->count < problem->size;)
        put(row, row->count, 0);
    for (int i = 0; i < problem->next_states; i++) {
        const SampledFunction *f = &problem->dynamics[i];
        constant += slope[i] * samples_at(&f->constant, scenario);
        for (const SampledTerm *term = f->terms; term < f->terms + f->term_count; term++)
            row->values[term->column] += slope[i] * samples_at(&term->coefficient, scenario);
    }
    put(row, problem->size + m * problem->scenarios.count + scenario, -1);
    lp_add_row(lp, row, (Interval){-INFINITY, -constant}, (LpTag){extensive_owner(m), k});
}

bool extensive_write_cuts(Lp *lp, const Stage *stage, int *written, Error *error) {
    Arena arena = {0};
    LpEntries row = row_of(stage->problem->size + 1, &arena);
    bool ok = !arena.failed || error_no_memory(error);
    for (int m = 0; ok && m < stage->successor_count; m++)
        for (; written[m] < cuts_count(stage->successors[m].cuts); written[m]++)
            for (int j = 0; j < stage->problem->scenarios.count; j++)
                write_cut(lp, stage, &row, m, written[m], j);
    arena_free(&arena);
    return ok;
}
