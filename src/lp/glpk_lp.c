#include "lp/glpk_lp.h"

#include <glpk.h>
#include <setjmp.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "vector/kernel.h"

/* GLPK's copy of a program, in units of the scales. It is made again whenever it is lost. */
struct Glpk {
    glp_prob *problem;
    uint64_t environment; /* the one that holds it */
    Vector serials;       /* of the rows that it has */
    Vector indices, values;
};

/* GLPK reports misuse and lack of memory by aborting. The only way out is to jump from its error
 * hook and free its environment, which takes every problem of the thread with it. That environment
 * is thread-local, and so is this. */
static _Thread_local struct {
    uint64_t number; /* that no other has had; 0 before its first problem */
    jmp_buf escape;
    char message[160];
} environment;

void glpk_leave_thread(void) {
    environment.number = 0;
    glp_free_env();
}

static void escape(void *context UNUSED) {
    longjmp(environment.escape, 1);
}

/* Fatal messages pass glp_term_out(GLP_OFF), so only a hook silences GLPK. The last line of one
 * gives a place in its source; the line before says what went wrong. */
static int keep_message(void *context UNUSED, const char *text) {
    if (strncmp(text, "Error detected", strlen("Error detected")) != 0)
        snprintf(environment.message, sizeof environment.message, "%.*s", (int)strcspn(text, "\n"),
                 text);
    return 1;
}

static bool guarded(void (*action)(void *), void *task, Error *error) {
    if (setjmp(environment.escape) != 0) {
        glpk_leave_thread();
        return FAIL(error, EBOC_NUMERICAL_FAILURE, "the LP solver failed: GLPK aborted: %s",
                    environment.message);
    }
    glp_term_hook(keep_message, NULL);
    glp_error_hook(escape, NULL);
    action(task);
    glp_error_hook(NULL, NULL);
    glp_term_hook(NULL, NULL);
    return true;
}

static bool is_alive(const Glpk *glpk) {
    return glpk->problem && glpk->environment == environment.number;
}

void glpk_free(Glpk *glpk) {
    if (!glpk)
        return;
    if (is_alive(glpk))
        glp_delete_prob(glpk->problem);
    free(glpk->serials.items);
    free(glpk->indices.items);
    free(glpk->values.items);
    free(glpk);
}

/* ---- Keeping in step with the program ---- */

/* glp_exact rounds every number but a whole one to nine digits. So it gets the program in units
 * that make its numbers whole. Beyond the second size, a limit would overflow there, and is none.
 */
static const double RATIONAL_UNIT = 0x1p160, NO_LIMIT = 1e200;

/* It also takes rounded data at their word, and would call redundant equalities infeasible. So the
 * constraints get this much slack. */
static const double RATIONAL_SLACK = 1e-14;

typedef struct {
    Glpk *glpk;
    const Program *program;
    double unit; /* 1, or RATIONAL_UNIT; 0 for the program's own units */
    bool has_walls;
    bool is_rational;
    LpOutcome outcome;
    const char *(*name_of)(LpTag tag);
    const char *path;
} Task;

static double column_unit(const Task *task, int column) {
    return task->unit > 0 ? task->program->columns[column].scale / task->unit : 1;
}

static double row_unit(const Task *task, const LpRow *row) {
    return task->unit > 0 && row->serial != 0 ? row->scale / task->unit / task->unit : 1;
}

static double cost_unit(const Task *task) {
    return task->unit > 0 ? task->program->cost_scale / task->unit / task->unit : 1;
}

static void set_limits(const Task *task, void (*set)(glp_prob *, int, int, double, double),
                       int index, Interval limits, double unit, double scale) {
    bool has_low = limits.low > -NO_LIMIT * scale, has_high = limits.high < NO_LIMIT * scale;
    int type = has_low ? (has_high ? GLP_DB : GLP_LO) : (has_high ? GLP_UP : GLP_FR);
    double low = has_low ? limits.low / unit : 0, high = has_high ? limits.high / unit : 0;
    set(task->glpk->problem, index + 1, type == GLP_DB && low == high ? GLP_FX : type, low, high);
}

static void write_columns(const Task *task) {
    const Program *program = task->program;
    for (int j = 0; j < program->column_count; j++) {
        const LpColumn *column = &program->columns[j];
        set_limits(task, glp_set_col_bnds, j,
                   task->has_walls ? column_box(column, program->reach) : column->limits,
                   column_unit(task, j), column->scale);
        glp_set_obj_coef(task->glpk->problem, j + 1,
                         column->cost * column_unit(task, j) / cost_unit(task));
    }
}

static void write_row(const Task *task, int r) {
    const LpRow *row = &task->program->rows[r];
    int *indices = task->glpk->indices.items;
    double *values = task->glpk->values.items, unit = row_unit(task, row);
    for (int i = 0; i < row->entries.count; i++) {
        indices[i + 1] = row->entries.columns[i] + 1;
        values[i + 1] = row->entries.values[i] * column_unit(task, row->entries.columns[i]) / unit;
    }
    glp_set_mat_row(task->glpk->problem, r + 1, row->entries.count, indices, values);
    Interval limits = row->serial != 0 ? row->limits : UNLIMITED;
    if (task->unit > 1 && row->tag.owner == NO_OWNER)
        limits = (Interval){limits.low - RATIONAL_SLACK * (row->scale + fabs(limits.low)),
                            limits.high + RATIONAL_SLACK * (row->scale + fabs(limits.high))};
    set_limits(task, glp_set_row_bnds, r, limits, unit, row->serial != 0 ? row->scale : 1);
}

static void write_all(Task *task, double unit) {
    task->unit = unit;
    write_columns(task);
    for (int r = 0; r < task->program->row_count; r++)
        write_row(task, r);
}

static void follow_program(const Task *task) {
    static atomic_uint_fast64_t environments;
    Glpk *glpk = task->glpk;
    const Program *program = task->program;
    if (!is_alive(glpk)) {
        if (environment.number == 0)
            environment.number = ++environments;
        glpk->problem = glp_create_prob();
        glpk->environment = environment.number;
        memset(glpk->serials.items, 0, glpk->serials.bytes);
        glp_add_cols(glpk->problem, program->column_count);
    }
    if (program->row_count > glp_get_num_rows(glpk->problem))
        glp_add_rows(glpk->problem, program->row_count - glp_get_num_rows(glpk->problem));
    uint64_t *serials = glpk->serials.items;
    bool has_lost_basis = false;
    for (int r = 0; r < glp_get_num_rows(glpk->problem); r++) {
        if (serials[r] == program->rows[r].serial)
            continue;
        has_lost_basis |= glp_get_row_stat(glpk->problem, r + 1) != GLP_BS;
        serials[r] = program->rows[r].serial;
        write_row(task, r);
    }
    write_columns(task);
    if (has_lost_basis)
        glp_std_basis(glpk->problem);
}

/* ---- Solving ---- */

/* The proof forgives only tiny errors, so the first try is far tighter than GLPK's default. */
static const double FIRST_TOLERANCE = 1e-10, LAST_TOLERANCE = 1e-7;

/* A solve that pivots more than this, for each row and column, is cycling. A call takes about this
 * much work beside its pivots, and each of those this much for each row and column. */
enum { MOST_PIVOTS = 100, CALL_WORK = 40000, PIVOT_WORK = 100 };

static glp_smcp options_of(const Program *program, int method, double tolerance) {
    glp_smcp options;
    glp_init_smcp(&options);
    options.msg_lev = GLP_MSG_OFF;
    options.it_lim = MOST_PIVOTS * (10 + program->row_count + program->column_count);
    options.meth = method;
    options.tol_bnd = options.tol_dj = tolerance;
    return options;
}

static LpOutcome outcome_of(const Task *task, int failure) {
    int status = failure ? GLP_UNDEF : glp_get_status(task->glpk->problem);
    return status == GLP_OPT      ? LP_OPTIMAL
           : status == GLP_NOFEAS ? LP_INFEASIBLE
           : status == GLP_UNBND  ? LP_UNBOUNDED
                                  : LP_DOUBT;
}

/* Unless it is optimal, it is tried again from a fresh basis, by the other method. Presolve stays
 * off: it would discard the basis. */
static LpOutcome run_simplex(const Task *task) {
    glp_prob *problem = task->glpk->problem;
    glp_smcp options = options_of(task->program, GLP_DUALP, FIRST_TOLERANCE);
    LpOutcome outcome = outcome_of(task, glp_simplex(problem, &options));
    if (outcome == LP_OPTIMAL || (outcome == LP_UNBOUNDED && !task->has_walls))
        return outcome;
    glp_std_basis(problem);
    options = options_of(task->program, GLP_PRIMAL, LAST_TOLERANCE);
    return outcome_of(task, glp_simplex(problem, &options));
}

static LpOutcome run_exactly(Task *task) {
    glp_prob *problem = task->glpk->problem;
    glp_smcp options = options_of(task->program, GLP_PRIMAL, FIRST_TOLERANCE);
    write_all(task, RATIONAL_UNIT);
    int failure = glp_exact(problem, &options);
    if (failure) { /* a basis that passes in floating point may be singular */
        glp_std_basis(problem);
        failure = glp_exact(problem, &options);
    }
    return outcome_of(task, failure);
}

/* False if the solution lies beyond a wall. */
static bool read_solution(const Task *task, Program *program) {
    glp_prob *problem = task->glpk->problem;
    bool is_within = true;
    program->objective = glp_get_obj_val(problem) * cost_unit(task);
    for (int j = 0; j < program->column_count; j++) {
        const LpColumn *column = &program->columns[j];
        double value =
            clamp(glp_get_col_prim(problem, j + 1) * column_unit(task, j), column->limits);
        program->values[j] = clamp(value, column_box(column, program->reach));
        is_within &= value == program->values[j];
    }
    for (int r = 0; r < program->row_count; r++) {
        LpRow *row = &program->rows[r];
        row->is_binding = glp_get_row_stat(problem, r + 1) != GLP_BS;
        row->multiplier = glp_get_row_dual(problem, r + 1) * cost_unit(task) / row_unit(task, row);
    }
    return is_within;
}

/* On a flat direction GLPK would rest on a wall. So it gets the walls only if it needs them. */
static void solve(void *argument) {
    Task *task = argument;
    Program *program = (Program *)task->program;
    follow_program(task);
    int pivots = glp_get_it_cnt(task->glpk->problem);
    for (bool is_done = false; !is_done; task->has_walls = true) {
        if (task->has_walls)
            write_columns(task);
        task->outcome = run_simplex(task);
        if (task->is_rational && program->row_count > 0)
            task->outcome = run_exactly(task);
        is_done = (task->outcome == LP_OPTIMAL && read_solution(task, program)) || task->has_walls;
        if (task->unit != 1)
            write_all(task, 1);
    }
    pivots = glp_get_it_cnt(task->glpk->problem) - pivots;
    program->work +=
        CALL_WORK + (pivots + 1.0) * PIVOT_WORK * (program->row_count + program->column_count);
}

static bool make_room(Glpk **kept, const Program *program, Error *error) {
    Glpk *glpk = *kept = *kept ? *kept : calloc(1, sizeof *glpk);
    size_t longest = (size_t)program->column_count + 1;
    if (!glpk)
        return error_no_memory(error);
    return vector_reserve(&glpk->serials, (size_t)program->row_count, sizeof(uint64_t), error) &&
           vector_reserve(&glpk->indices, longest, sizeof(int), error) &&
           vector_reserve(&glpk->values, longest, sizeof(double), error);
}

bool glpk_solve(Glpk **glpk, Program *program, bool is_rational, LpOutcome *outcome, Error *error) {
    if (!make_room(glpk, program, error))
        return false;
    Task task = {*glpk, program, .unit = 1, .is_rational = is_rational};
    bool ok = guarded(solve, &task, error);
    *outcome = task.outcome;
    return ok;
}

static void write_file(void *argument) {
    Task *task = argument;
    const Program *program = task->program;
    follow_program(task);
    for (int j = 0; j < program->column_count; j++)
        glp_set_col_name(task->glpk->problem, j + 1, program->columns[j].name);
    for (int r = 0; r < program->row_count; r++) {
        char name[32];
        snprintf(name, sizeof name, "%s_%d", task->name_of(program->rows[r].tag), r + 1);
        glp_set_row_name(task->glpk->problem, r + 1, name);
    }
    task->outcome =
        glp_write_lp(task->glpk->problem, NULL, task->path) == 0 ? LP_OPTIMAL : LP_DOUBT;
}

bool glpk_write(const Program *program, const char *(*name_of)(LpTag tag), const char *path) {
    Task task = {.program = program, .name_of = name_of, .path = path};
    Error ignored;
    bool ok = make_room(&task.glpk, program, &ignored) && guarded(write_file, &task, &ignored);
    glpk_free(task.glpk);
    return ok && task.outcome == LP_OPTIMAL;
}

const char *glpk_version(void) {
    return glp_version();
}
