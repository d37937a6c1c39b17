#include "sddp/bellman/master.h"

#include <float.h>

#include "sddp/bellman/extensive.h"

enum { FUTURE = 0 };

/* ---- Building ---- */

/* Pricing so many planes takes about as long as a pivot. */
static int capacity_for(int dimension) {
    enum { PLANES_PER_DIMENSION = 16 };
    return PLANES_PER_DIMENSION * (dimension + 1);
}

typedef struct {
    Master *master;
    const Problem *problem;
    LpEntries row; /* with room for z and one more */
    Arena *arena;
} Builder;

static int add_free_column(Builder *builder, double cost, double scale) {
    return lp_add_column(&builder->master->lp, (LpColumn){UNLIMITED, cost, .scale = scale});
}

/* Puts the terms of f that no noise multiplies into the row. */
static void take_fixed_terms(LpEntries *row, const SampledFunction *f) {
    row->count = 0;
    for (const SampledTerm *term = f->terms; term < f->terms + f->term_count; term++) {
        row->columns[row->count] = term->column;
        row->values[row->count] = term->coefficient.fixed;
        row->count += term->coefficient.fixed != 0;
    }
}

static Interval limits_of(const SampledConstraint *constraint) {
    double limit = -samples_at(&constraint->function.constant, 0);
    return (Interval){constraint->is_equality ? limit : -INFINITY, limit};
}

/* Whether f is sign · the row, plus a constant. `dense` is the row by column. */
static bool is_multiple(const SampledFunction *f, double sign, const LpEntries *row,
                        const double *dense) {
    bool is_same = sampled_is_affine(f) && f->term_count == row->count;
    for (int t = 0; is_same && t < f->term_count; t++)
        is_same = dense[f->terms[t].column] != 0 &&
                  f->terms[t].coefficient.fixed == sign * dense[f->terms[t].column];
    return is_same;
}

/* A constraint on the form alone, as a next state's domain is, becomes a limit of its column. */
static Interval take_constraints_on_form(Builder *builder, bool *is_taken) {
    const LpEntries *form = &builder->row;
    double *dense = builder->master->gradient;
    Interval limits = UNLIMITED;
    for (int i = 0; i < form->count; i++)
        dense[form->columns[i]] = form->values[i];
    for (int c = 0; c < builder->problem->constraint_count; c++)
        for (int sign = -1; sign <= 1; sign += 2) {
            const SampledConstraint *constraint = &builder->problem->constraints[c];
            if (!is_multiple(&constraint->function, sign, form, dense))
                continue;
            Interval own = limits_of(constraint);
            own = sign > 0 ? own : (Interval){-own.high, -own.low};
            own = (Interval){larger(own.low, limits.low), smaller(own.high, limits.high)};
            is_taken[c] |= own.low <= own.high;
            limits = own.low <= own.high ? own : limits;
        }
    for (int i = 0; i < form->count; i++)
        dense[form->columns[i]] = 0;
    return limits;
}

static void add_future(Builder *builder, const Stage *stage, const Future *future, bool *is_taken) {
    const Problem *problem = builder->problem;
    Lp *lp = &builder->master->lp;
    LpEntries *row = &builder->row;
    int *columns = ARENA_NEW(builder->arena, int, future->carriers + 1);
    for (int i = 0; columns && i < problem->next_states; i++) {
        take_fixed_terms(row, &problem->dynamics[i]);
        columns[i] = lp_add_column(lp, (LpColumn){take_constraints_on_form(builder, is_taken),
                                                  .scale = problem->next_scales[i]});
        row->columns[row->count] = columns[i];
        row->values[row->count++] = -1;
        lp_add_row(lp, row, (Interval){0, 0}, (LpTag){NO_OWNER, i});
    }
    for (int i = problem->next_states; columns && i <= future->carriers; i++)
        columns[i] = i < future->carriers
                         ? future->columns[i - problem->next_states]
                         : add_free_column(builder, problem->discount, problem->cost_scale);
    builder->master->curves[FUTURE].pool =
        (PlanePool){FUTURE,
                    columns,
                    {.dimension = future->carriers},
                    capacity_for(future->carriers),
                    .note_bytes = row_at(stage->successor_count, future->stride) * sizeof(int32_t)};
}

/* Adds to the row the columns of f that are not marked, and marks them. */
static void list_columns(const SampledFunction *f, double *marks, LpEntries *row) {
    for (const SampledTerm *term = f->terms; term < f->terms + f->term_count; term++) {
        if (term->kind == TERM_VARIABLE && marks[term->column]++ == 0)
            row->columns[row->count++] = term->column;
        for (int a = 0; a < term->argument_count; a++)
            list_columns(&term->arguments[a], marks, row);
    }
}

static Curve *add_curve(Builder *builder, const SampledFunction *f, const double *weights,
                        int epigraph) {
    Master *master = builder->master;
    LpEntries *row = &builder->row;
    row->count = 0;
    list_columns(f, master->gradient, row);
    for (int i = 0; i < row->count; i++)
        master->gradient[row->columns[i]] = 0;
    row->columns[row->count] = epigraph;
    PlanePool pool = {master->curve_count,
                      arena_copy(builder->arena, row->columns, (size_t)row->count + 1, sizeof(int)),
                      {.dimension = row->count},
                      .capacity = capacity_for(row->count)};
    master->curves[master->curve_count] = (Curve){f, weights, .pool = pool};
    return &master->curves[master->curve_count++];
}

static void add_cost(Builder *builder, bool is_extensive) {
    const Problem *problem = builder->problem;
    for (const CostTerm *term = problem->terms; term < problem->terms + problem->term_count;
         term++) {
        bool is_written_out = is_extensive && !sampled_has(&term->function, TERM_SQUARE);
        if (is_written_out)
            extensive_write_term(&builder->master->lp, term, builder->arena);
        int epigraph =
            is_written_out ? NO_COLUMN : add_free_column(builder, 1, problem->cost_scale);
        add_curve(builder, &term->function, term->weights, epigraph)->is_written_out =
            is_written_out;
    }
}

static void add_constraints(Builder *builder, const bool *is_taken) {
    static const double CERTAIN = 1;
    for (int c = 0; c < builder->problem->constraint_count; c++) {
        const SampledConstraint *constraint = &builder->problem->constraints[c];
        if (!sampled_is_affine(&constraint->function)) {
            add_curve(builder, &constraint->function, &CERTAIN, NO_COLUMN);
        } else if (!is_taken[c]) {
            take_fixed_terms(&builder->row, &constraint->function);
            lp_add_row(&builder->master->lp, &builder->row, limits_of(constraint),
                       (LpTag){NO_OWNER, c});
        }
    }
}

bool master_start(Master *master, const Stage *stage, const Future *future, Arena *arena,
                  Error *error) {
    const Problem *problem = stage->problem;
    int widest = larger_int(problem->size, future->carriers) + 1;
    *master = (Master){
        .curves = ARENA_NEW(arena, Curve, 1 + problem->term_count + problem->constraint_count),
        .version = stage_version(stage),
        .cuts_written = ARENA_NEW(arena, int, stage->successor_count),
        .point = ARENA_NEW(arena, double, widest),
        .gradient = ARENA_NEW(arena, double, problem->size)};
    Builder builder = {master, problem, {0, ARENA_NEW(arena, int, widest), master->point}, arena};
    bool *is_taken = ARENA_NEW(arena, bool, problem->constraint_count);
    if (arena->failed)
        return error_no_memory(error);
    master->curve_count = FUTURE + 1;
    lp_start(&master->lp, problem->cost_scale);
    for (int i = 0; i < problem->size; i++)
        lp_add_column(&master->lp, (LpColumn){problem->bounds[i], problem->linear[i],
                                              problem->scales[i], .is_walled = true});
    master->curves[FUTURE].is_written_out =
        stage->kind == STAGE_EXTENSIVE || !stage->successor_count;
    if (master->curves[FUTURE].is_written_out)
        extensive_start_future(&master->lp, stage);
    else
        add_future(&builder, stage, future, is_taken);
    add_cost(&builder, stage->kind == STAGE_EXTENSIVE);
    add_constraints(&builder, is_taken);
    return !arena->failed || error_no_memory(error);
}

void master_free(Master *master) {
    for (int c = 0; c < master->curve_count; c++)
        pool_free(&master->curves[c].pool);
    lp_free(&master->lp);
}

/* ---- Planes ---- */

/* Of the function at z, which also leaves its tangent ready for add_tangent. */
static double evaluate(const Curve *curve, const Stage *stage, Future *future, const double *z,
                       double allowed, double *scratch) {
    if (!curve->function)
        return future_evaluate(future, stage, z, allowed);
    future->chooser.work += 4 * (double)curve->function->room;
    return long_dot(sampled_evaluate(curve->function, z, scratch), curve->weights,
                    curve->function->scenarios);
}

static bool add_tangent(Master *master, Curve *curve, const Future *future, double *scratch,
                        Error *error) {
    PlanePool *pool = &curve->pool;
    if (!curve->function)
        return pool_add(pool, future->slope, future->intercept, future->winners.items, error);
    double offset = sampled_add_tangent(curve->function, curve->weights, scratch, master->gradient);
    for (int i = 0; i < pool->planes.dimension; i++) {
        master->point[i] = master->gradient[pool->columns[i]];
        master->gradient[pool->columns[i]] = 0;
    }
    return pool_add(pool, master->point, offset, NULL, error);
}

static void drop_rows(Master *master, bool of_future) {
    const Program *program = &master->lp.program;
    for (int r = 0; r < program->row_count; r++) {
        const LpRow *row = &program->rows[r];
        if (row->tag.owner == NO_OWNER)
            continue;
        if (row->tag.owner >= 0 && (!row->is_binding || (of_future && row->tag.owner == FUTURE)))
            pool_take_out(&master->curves[row->tag.owner].pool, &master->lp, r);
        else if (row->tag.owner < 0 && of_future)
            lp_drop_row(&master->lp, r);
    }
}

/* With many functions, each new plane moves the answer across the others' kinks, and a few slack
 * planes save many rounds. With the future alone they only slow the pivots. */
enum { SLACK_PLANES_PER_CURVE = 3 };

void master_drop_slack_planes(Master *master) {
    const Program *program = &master->lp.program;
    int slack = 0;
    for (const LpRow *row = program->rows; row < program->rows + program->row_count; row++)
        slack += row->tag.owner >= 0 && !row->is_binding;
    if (slack > SLACK_PLANES_PER_CURVE * (master->curve_count - 1))
        drop_rows(master, false);
}

void master_anchor(Master *master) {
    for (Curve *curve = master->curves; curve < master->curves + master->curve_count; curve++)
        if (!curve->is_written_out)
            pool_bring_in(&curve->pool, 0, &master->lp, master->point);
}

/* A plane of the future holds only while V̲ rises. A lift would multiply the error of one that
 * outlived a falling intercept by the remaining weight, so none survives a new version of the cuts.
 */
bool master_prepare(Master *master, const Stage *stage, Future *future, const double *z,
                    double *scratch, Error *error) {
    bool is_stale = master->version != stage_version(stage);
    master_drop_slack_planes(master);
    if (is_stale) {
        drop_rows(master, true);
        master->version = stage_version(stage);
        planes_truncate(&master->curves[FUTURE].pool.planes, 0);
        memset(master->cuts_written, 0, (size_t)stage->successor_count * sizeof(int));
    }
    if (stage->kind == STAGE_EXTENSIVE &&
        !extensive_write_cuts(&master->lp, stage, master->cuts_written, error))
        return false;
    for (Curve *curve = master->curves; curve < master->curves + master->curve_count; curve++) {
        if (curve->is_written_out || curve->pool.planes.count > 0)
            continue;
        evaluate(curve, stage, future, z, INFINITY, scratch);
        if (!add_tangent(master, curve, future, scratch, error))
            return false;
        pool_bring_in(&curve->pool, 0, &master->lp, master->point);
    }
    return true;
}

/* Planes meet a curved constraint only in the limit, so it may be broken by this share of what a
 * typical move does to it. */
static const double CONSTRAINT_SLACK = 1e-7;

/* How far one of its planes may lie above the LP's answer, or the function above them all. */
static double slack_of(const Master *master, const Curve *curve, int plane, double allowed) {
    const PlanePool *pool = &curve->pool;
    const Program *program = &master->lp.program;
    const double *slope = planes_slope(&pool->planes, plane);
    double size = fabs(planes_intercept(&pool->planes, plane)), move = 0;
    for (int i = 0; i < pool->planes.dimension; i++) {
        size += fabs(slope[i] * program->values[pool->columns[i]]);
        move = larger(move, fabs(slope[i]) * program->columns[pool->columns[i]].scale);
    }
    double share =
        pool_epigraph(pool) == NO_COLUMN ? CONSTRAINT_SLACK * move : allowed / master->curve_count;
    return larger(share / 2, 8 * DBL_EPSILON * size);
}

bool master_price_pools(Master *master, double allowed) {
    const double *values = master->lp.program.values;
    bool has_added = false;
    for (Curve *curve = master->curves; curve < master->curves + master->curve_count; curve++) {
        PlanePool *pool = &curve->pool;
        if (curve->is_written_out)
            continue;
        for (int i = 0; i < pool->planes.dimension; i++)
            master->point[i] = values[pool->columns[i]];
        int plane = planes_highest(&pool->planes, master->point, NULL),
            epigraph = pool_epigraph(pool);
        double level = epigraph == NO_COLUMN ? 0 : values[epigraph];
        double height = planes_height(&pool->planes, plane, master->point);
        double slack = slack_of(master, curve, plane, allowed);
        curve->top = larger(height, level) + slack;
        has_added |=
            height > level + slack && pool_bring_in(pool, plane, &master->lp, master->point);
        master->lp.program.work += (pool->planes.count + 64.0) * (pool->planes.dimension + 1);
    }
    return has_added;
}

bool master_evaluate(Master *master, const Stage *stage, Future *future, double allowed,
                     double *scratch, double *objective, Error *error) {
    const Problem *problem = stage->problem;
    const double *z = master->lp.program.values;
    *objective = long_dot(problem->linear, z, problem->size);
    for (int c = 0; c < master->curve_count; c++) {
        Curve *curve = &master->curves[c];
        double value = evaluate(curve, stage, future, z, allowed, scratch);
        bool is_missed = !curve->is_written_out && value > curve->top;
        if (is_missed && !add_tangent(master, curve, future, scratch, error))
            return false;
        if (c <= problem->term_count)
            *objective += c == FUTURE ? problem->discount * value : value;
        else if (is_missed)
            *objective = INFINITY;
    }
    return true;
}

/* ---- Multipliers ---- */

LpProof master_prove(Master *master, int parameters, double *slopes) {
    Program *program = &master->lp.program;
    LpRow *end = program->rows + program->row_count;
    for (int c = 0; c < master->curve_count; c++)
        master->curves[c].top = 0;
    for (LpRow *row = program->rows; row < end; row++)
        if (row->tag.owner >= 0)
            master->curves[row->tag.owner].top -= row->multiplier = smaller(row->multiplier, 0);
    for (LpRow *row = program->rows; row < end; row++) {
        const Curve *curve = row->tag.owner >= 0 ? &master->curves[row->tag.owner] : NULL;
        if (curve && curve->top > 0 && pool_epigraph(&curve->pool) != NO_COLUMN)
            row->multiplier *= program->columns[pool_epigraph(&curve->pool)].cost / curve->top;
    }
    return lp_prove(&master->lp, parameters, slopes);
}

void master_add_flows(const Master *master, const Stage *stage, const Future *future, int successor,
                      double *flows) {
    const Program *program = &master->lp.program;
    for (const LpRow *row = program->rows; row < program->rows + program->row_count; row++) {
        double share = -row->multiplier / stage->problem->discount;
        if (share > 0 && row->tag.owner == FUTURE)
            future_add_flows(future, stage, pool_note(&master->curves[FUTURE].pool, row->tag.index),
                             successor, share, flows);
        else if (share > 0 && row->tag.owner == extensive_owner(successor))
            flows[row->tag.index] += share;
    }
}
