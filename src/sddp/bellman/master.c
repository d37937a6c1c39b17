#include "sddp/bellman/master.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "sddp/bellman/extensive.h"

static const Interval ANY = {-INFINITY, INFINITY};

/* Relative to a row's scale, the LP does not notice less than this. */
static const double LP_RESOLUTION = 4e-9;

/* GLPK pays for every row at every call, so a few more rounds on a small LP are the cheaper way. */
enum { PATIENCE_BETWEEN_SOLVES = 3, PATIENCE_WITHIN_SOLVE = 10 };

/* The number of planes above which the slack ones go. */
static int crowd(const Master *master) {
    return 4 * (master->problem->size + master->problem->term_count);
}

void master_put(Master *master, int column, double value) {
    LpRow *row = &master->scratch;
    row->columns[row->count] = column;
    row->values[row->count++] = value;
}

static bool is_plane(RowKind kind) {
    return kind == ROW_CONSTRAINT_PLANE || kind == ROW_TERM_PLANE || kind == ROW_FUTURE_PLANE;
}

static bool make_room(Master *master) {
    size_t capacity = 2 * (size_t)master->row_capacity + 32;
    Row *rows = realloc(master->rows, capacity * sizeof *rows);
    if (rows)
        master->rows = rows;
    int *doomed = rows ? realloc(master->doomed, capacity * sizeof *doomed) : NULL;
    if (!doomed)
        return false;
    master->doomed = doomed;
    master->row_capacity = (int)capacity;
    return true;
}

bool master_add_row(Master *master, Row row, double scale, Error *error) {
    if (master->row_count == master->row_capacity && !make_room(master)) {
        free(row.winners);
        return error_no_memory(error);
    }
    master->rows[master->row_count++] = row;
    master->plane_count += is_plane(row.kind);
    lp_add_row(master->lp, &master->scratch, row.bounds, scale);
    master->scratch.count = 0;
    return true;
}

/* Removes the planes that have been slack for longer than `patience`, and if asked, every row that
 * rests on the cuts. */
static void remove_rows(Master *master, int patience, bool of_cuts) {
    int kept = 0, doomed = 0;
    for (int r = 0; r < master->row_count; r++) {
        Row *row = &master->rows[r];
        bool rests_on_cuts = row->kind == ROW_FUTURE_PLANE || row->kind == ROW_CUT;
        if ((of_cuts && rests_on_cuts) || (is_plane(row->kind) && row->idle > patience)) {
            master->doomed[doomed++] = r;
            master->plane_count -= is_plane(row->kind);
            free(row->winners);
        } else {
            master->rows[kept++] = *row;
        }
    }
    master->row_count = kept;
    lp_remove_rows(master->lp, master->doomed, doomed);
}

/* The most that a typical move of one variable changes a linear function. */
static double size_of(const Problem *problem, const double *gradient) {
    double size = 0;
    for (int i = 0; i < problem->size; i++)
        size = larger(size, fabs(gradient[i]) * problem->scales[i]);
    return size;
}

/* Puts the gradient in the scratch row, less any entry that is only rounding, and returns the
 * product of that row with z. */
static double put_gradient(Master *master, const double *gradient, const double *z, double scale) {
    double product = 0;
    for (int i = 0; i < master->problem->size; i++) {
        if (fabs(gradient[i]) * master->problem->scales[i] <= 1e-13 * scale)
            continue;
        master_put(master, i, gradient[i]);
        product += gradient[i] * z[i];
    }
    return product;
}

/* A plane of a huge cost has a huge offset, whose last bits could lift it above its function. */
static double rounding_of(const Problem *problem, const double *z, double value,
                          const double *gradient) {
    if (!problem->has_huge_cost)
        return 0;
    double size = fabs(value);
    for (int i = 0; i < problem->size; i++)
        size += fabs(gradient[i] * z[i]);
    return 2 * DBL_EPSILON * size;
}

/* value + gradient · (z' − z) ≤ the epigraph's column */
static bool add_plane(Master *master, Row row, int column, const double *z, double value,
                      const double *gradient, Error *error) {
    double scale = master->problem->cost_scale;
    value -= rounding_of(master->problem, z, value, gradient);
    row.bounds = (Interval){-INFINITY, put_gradient(master, gradient, z, scale) - value};
    master_put(master, column, -1);
    return master_add_row(master, row, scale, error);
}

static bool add_term_plane(Master *master, int t, const double *z, Error *error) {
    const CostTerm *term = &master->problem->terms[t];
    double gradient[2 * MAX_DIMENSION];
    fill(gradient, 0, (size_t)master->problem->size);
    sampled_add_gradient(&term->function, term->weights, gradient);
    return add_plane(master, (Row){.kind = ROW_TERM_PLANE, .index = t}, master->term_columns[t], z,
                     master->term_values[t], gradient, error);
}

static bool add_future_plane(Master *master, const double *z, Error *error) {
    int count = master->problem->scenarios.count;
    Row row = {ROW_FUTURE_PLANE, .winners = malloc((size_t)count * sizeof(int32_t))};
    if (!row.winners)
        return error_no_memory(error);
    for (int j = 0; j < count; j++)
        row.winners[j] = (int32_t)master->future->winners[j];
    double gradient[2 * MAX_DIMENSION];
    fill(gradient, 0, (size_t)master->problem->size);
    future_add_gradient(master->future, gradient);
    master->has_future_plane = true;
    return add_plane(master, row, master->future_column, z, master->future_value, gradient, error);
}

/* A constraint near some z. */
typedef struct {
    double value, scale, gradient[2 * MAX_DIMENSION];
} Tangent;

/* True if z breaks the constraint. */
static bool touch_constraint(const Master *master, int c, const double *z, Tangent *tangent) {
    const SampledFunction *f = &master->problem->constraints[c];
    tangent->value = sampled_evaluate(f, z)[0];
    fill(tangent->gradient, 0, (size_t)master->problem->size);
    sampled_add_gradient(f, (const double[]){1}, tangent->gradient);
    tangent->scale = size_of(master->problem, tangent->gradient);
    if (tangent->scale == 0)
        tangent->scale = tangent->value != 0 ? fabs(tangent->value) : 1;
    return tangent->value > 1e-7 * tangent->scale;
}

static bool add_constraint(Master *master, RowKind kind, int c, const double *z,
                           const Tangent *tangent, Error *error) {
    double limit = put_gradient(master, tangent->gradient, z, tangent->scale) - tangent->value;
    bool is_equality = master->problem->part->constraints[c].is_equality;
    Row row = {kind, c, .bounds = {is_equality ? limit : -INFINITY, limit}};
    return master_add_row(master, row, tangent->scale, error);
}

static bool is_curved(const Master *master, int c) {
    return function_first_curved(master->problem->part->constraints[c].function) != NULL;
}

static bool add_affine_constraints(Master *master, Error *error) {
    static const double origin[2 * MAX_DIMENSION];
    for (int c = 0; c < master->problem->part->constraint_count; c++) {
        if (is_curved(master, c))
            continue;
        Tangent tangent;
        touch_constraint(master, c, origin, &tangent);
        if (!add_constraint(master, ROW_CONSTRAINT, c, origin, &tangent, error))
            return false;
    }
    return true;
}

static bool add_cost_term(Master *master, int t, bool extensive, const double *z, Error *error) {
    const Problem *problem = master->problem;
    if (extensive && !sampled_has(&problem->terms[t].function, TERM_SQUARE)) {
        master->term_columns[t] = WRITTEN_OUT;
        return extensive_write_term(master, t, error);
    }
    master->term_columns[t] = lp_add_column(master->lp, ANY, 1, problem->cost_scale);
    master->term_values[t] = problem_term_value(&problem->terms[t], z);
    return add_term_plane(master, t, z, error);
}

bool master_start(Master *master, Future *future, bool extensive, const double *z, Error *error) {
    const Problem *problem = future->problem;
    *master = (Master){.problem = problem, .future = future, .edition = future->cuts->edition};
    int widest = problem->size + 1 + (extensive ? extensive_widest_row(problem) : 0);
    master->term_columns = ARENA_NEW(&master->arena, int, problem->term_count);
    master->term_values = ARENA_NEW(&master->arena, double, problem->term_count);
    master->scratch.columns = ARENA_NEW(&master->arena, int, widest);
    master->scratch.values = ARENA_NEW(&master->arena, double, widest);
    if (master->arena.failed)
        return error_no_memory(error);
    master->lp = lp_create(problem->cost_scale, error);
    if (!master->lp)
        return false;
    if (problem->has_huge_cost)
        lp_use_exact_arithmetic(master->lp);
    for (int i = 0; i < problem->size; i++)
        lp_add_column(master->lp, ANY, problem->linear[i], problem->scales[i]);
    if (extensive)
        extensive_start_future(master);
    else
        master->future_column =
            lp_add_column(master->lp, ANY, problem->discount, problem->cost_scale);
    for (int t = 0; t < problem->term_count; t++)
        if (!add_cost_term(master, t, extensive, z, error))
            return false;
    return add_affine_constraints(master, error);
}

void master_free(Master *master) {
    for (int r = 0; r < master->row_count; r++)
        free(master->rows[r].winners);
    free(master->rows);
    free(master->doomed);
    lp_free(master->lp);
    arena_free(&master->arena);
}

/* A plane of the future holds only while V̲ rises. One that outlived a falling intercept would be
 * amplified by γ/(1 − γ) at every lift, so none survives a new edition of the cuts. */
bool master_prepare(Master *master, const double *z, Error *error) {
    bool is_stale = master->edition != master->future->cuts->edition;
    if (is_stale) {
        master->edition = master->future->cuts->edition;
        master->has_future_plane = false;
        master->cuts_written = 0;
    }
    if (is_stale || master->plane_count > crowd(master))
        remove_rows(master, PATIENCE_BETWEEN_SOLVES, is_stale);
    if (!future_follow_cuts(master->future, error))
        return false;
    if (master->future_column == WRITTEN_OUT)
        return extensive_write_cuts(master, error);
    if (master->has_future_plane)
        return true;
    master->future_value = future_value(master->future, z);
    return add_future_plane(master, z, error);
}

double master_evaluate(Master *master, const double *z) {
    const Problem *problem = master->problem;
    for (int r = 0; r < master->row_count && master->plane_count > 0; r++) {
        Row *row = &master->rows[r];
        if (is_plane(row->kind))
            row->idle = lp_row_is_binding(master->lp, r) ? 0 : row->idle + 1;
    }
    master->future_value = future_value(master->future, z);
    double value =
        dot(problem->linear, z, problem->size) + problem->discount * master->future_value;
    for (int t = 0; t < problem->term_count; t++) {
        master->term_values[t] = problem_term_value(&problem->terms[t], z);
        value += master->term_values[t];
    }
    Tangent tangent;
    for (int c = 0; c < problem->part->constraint_count; c++)
        if (is_curved(master, c) && touch_constraint(master, c, z, &tangent))
            return INFINITY;
    return value;
}

static bool falls_short(const Master *master, int column, double value, double allowance) {
    double resolution = LP_RESOLUTION * (master->problem->cost_scale + 1e-3 * fabs(value));
    return column != WRITTEN_OUT &&
           value - lp_value(master->lp, column) > larger(allowance, resolution);
}

bool master_refine(Master *master, const double *z, double accuracy, int *added, Error *error) {
    const Problem *problem = master->problem;
    double allowance = accuracy / (problem->term_count + 1);
    if (master->plane_count > crowd(master))
        remove_rows(master, PATIENCE_WITHIN_SOLVE, false);
    int before = master->row_count;
    bool ok = true;
    for (int t = 0; ok && t < problem->term_count; t++)
        if (falls_short(master, master->term_columns[t], master->term_values[t], allowance))
            ok = add_term_plane(master, t, z, error);
    if (ok && falls_short(master, master->future_column, master->future_value, allowance))
        ok = add_future_plane(master, z, error);
    Tangent tangent;
    for (int c = 0; ok && c < problem->part->constraint_count; c++)
        if (is_curved(master, c) && touch_constraint(master, c, z, &tangent))
            ok = add_constraint(master, ROW_CONSTRAINT_PLANE, c, z, &tangent, error);
    *added = master->row_count - before;
    return ok;
}

void master_add_flows(const Master *master, double *flows) {
    const Scenarios *scenarios = &master->problem->scenarios;
    for (int r = 0; r < master->row_count; r++) {
        const Row *row = &master->rows[r];
        if (row->kind != ROW_CUT && row->kind != ROW_FUTURE_PLANE)
            continue;
        double share = -lp_dual(master->lp, r) / master->problem->discount;
        if (share <= 0)
            continue;
        if (row->kind == ROW_CUT)
            flows[row->index] += share;
        else
            for (int j = 0; j < scenarios->count; j++)
                flows[row->winners[j]] += share * scenarios->weights[j];
    }
}
