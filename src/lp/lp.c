#include "lp/lp.h"

#include <float.h>
#include <stdlib.h>

#include "base/arena.h"
#include "lp/dense.h"
#include "lp/glpk_lp.h"

/* The power of two at or below a size. */
static double scale_of(double size) {
    uint64_t bits;
    memcpy(&bits, &size, sizeof bits);
    bits &= UINT64_C(0x7ff) << 52;
    memcpy(&size, &bits, sizeof bits);
    return size > 0 ? size : 1;
}

void lp_start(Lp *lp, double cost_scale) {
    *lp = (Lp){.program = {.cost_scale = scale_of(cost_scale), .reach = INFINITY}};
}

void lp_forget(Lp *lp) {
    dense_free(lp->dense);
    glpk_free(lp->glpk);
    lp->dense = NULL;
    lp->glpk = NULL;
}

void lp_free(Lp *lp) {
    lp_forget(lp);
    for (int r = 0; r < lp->rows_made; r++)
        free(lp->program.rows[r].entries.values);
    free(lp->program.rows);
    free(lp->program.columns);
    free(lp->program.values);
}

/* GLPK aborts on a NaN limit, and may call a program with a NaN coefficient optimal. */
static bool accepts(Lp *lp, double size, Interval limits) {
    bool is_sound = isfinite(size) && limits.low <= limits.high && limits.low < INFINITY &&
                    limits.high > -INFINITY;
    if (!is_sound && !lp->has_failed)
        error_set(&lp->failure, EBOC_NUMERICAL_FAILURE,
                  "the LP solver failed: a coefficient or a bound is not a finite number");
    lp->has_failed |= !is_sound;
    return !lp->has_failed;
}

static bool has_memory(Lp *lp, const void *memory) {
    lp->has_failed |= !memory && !error_no_memory(&lp->failure);
    return memory != NULL;
}

int lp_add_column(Lp *lp, LpColumn column) {
    Program *program = &lp->program;
    if (!accepts(lp, column.cost + column.scale, column.limits))
        return 0;
    if (program->column_count == lp->column_room) {
        LpColumn *columns = array_reserve(program->columns, &lp->column_room, lp->column_room + 1,
                                          sizeof column, &lp->failure);
        if (!has_memory(lp, columns))
            return 0;
        program->columns = columns;
        free(program->values);
        program->values = calloc(row_at(3, lp->column_room), sizeof(double));
        if (!has_memory(lp, program->values))
            return 0;
        lp->scratch = program->values + lp->column_room;
    }
    lp_forget(lp);
    column.scale = scale_of(column.scale);
    program->columns[program->column_count] = column;
    return program->column_count++;
}

static LpRow *empty_row(Lp *lp, int entries) {
    Program *program = &lp->program;
    while (lp->first_empty < program->row_count && program->rows[lp->first_empty].serial != 0)
        lp->first_empty++;
    if (lp->first_empty == lp->rows_made) {
        LpRow *rows = array_reserve(program->rows, &lp->row_room, program->row_count + 1,
                                    sizeof *rows, &lp->failure);
        if (!has_memory(lp, rows))
            return NULL;
        program->rows = rows;
        rows[lp->rows_made++] = (LpRow){.tag.owner = NO_OWNER};
    }
    program->row_count += lp->first_empty == program->row_count;
    LpRow *row = &program->rows[lp->first_empty];
    if (entries >= row->room) {
        double *values = malloc((size_t)(entries + 1) * (sizeof(double) + sizeof(int)));
        if (!has_memory(lp, values))
            return NULL;
        free(row->entries.values);
        row->room = entries + 1;
        row->entries = (LpEntries){0, (int *)(values + row->room), values};
    }
    return row;
}

int lp_add_row(Lp *lp, const LpEntries *entries, Interval limits, LpTag tag) {
    LpRow *row = lp->has_failed ? NULL : empty_row(lp, entries->count);
    if (!row)
        return 0;
    double largest = 0, total = 0;
    int count = 0;
    for (int i = 0; i < entries->count; i++) {
        double size = fabs(entries->values[i]) * lp->program.columns[entries->columns[i]].scale;
        largest = larger(size, largest);
        total += size;
        row->entries.columns[count] = entries->columns[i];
        row->entries.values[count] = entries->values[i];
        count += size != 0;
    }
    row->entries.count = count;
    if (accepts(lp, total, limits))
        *row = (LpRow){++lp->serials,     row->entries, row->room,         limits,
                       scale_of(largest), tag,          .is_binding = true};
    return lp->first_empty;
}

void lp_drop_row(Lp *lp, int row) {
    LpRow *dropped = &lp->program.rows[row];
    *dropped = (LpRow){.entries = dropped->entries, .room = dropped->room, .tag.owner = NO_OWNER};
    dropped->entries.count = 0;
    lp->first_empty = smaller_int(lp->first_empty, row);
    while (lp->program.row_count > 0 && lp->program.rows[lp->program.row_count - 1].serial == 0)
        lp->program.row_count--;
}

void lp_set_limits(Lp *lp, int column, Interval limits) {
    if (accepts(lp, 0, limits))
        lp->program.columns[column].limits = limits;
    lp->program.edited_limits = larger_int(lp->program.edited_limits, column + 1);
}

void lp_set_cost(Lp *lp, int column, double cost) {
    if (!accepts(lp, cost, UNLIMITED) || cost == lp->program.columns[column].cost)
        return;
    lp->program.columns[column].cost = cost;
    lp->program.edited_costs = true;
}

void lp_set_reach(Lp *lp, double reach) {
    if (reach != lp->program.reach)
        lp->program.edited_limits = lp->program.column_count;
    lp->program.reach = reach;
}

bool lp_solve(Lp *lp, LpMethod method, LpOutcome *outcome, Error *error) {
    if (lp->has_failed) {
        *error = lp->failure;
        return false;
    }
    if (method == LP_DENSE)
        return dense_solve(&lp->dense, &lp->program, outcome, error);
    return glpk_solve(&lp->glpk, &lp->program, method == LP_RATIONAL, outcome, error);
}

/* Of a row's size: above the methods' tolerances, and far below any that a user sets. */
static const double ROW_SLACK = 1e-8;

bool lp_is_feasible(const Lp *lp) {
    const Program *program = &lp->program;
    for (const LpRow *row = program->rows; row < program->rows + program->row_count; row++) {
        double sum = 0, size = row->scale;
        if (row->serial == 0 || row->tag.owner != NO_OWNER)
            continue;
        for (int i = 0; i < row->entries.count; i++) {
            double term = row->entries.values[i] * program->values[row->entries.columns[i]];
            sum += term;
            size += fabs(term);
        }
        if (!(fabs(sum - clamp(sum, row->limits)) <= ROW_SLACK * size))
            return false;
    }
    return true;
}

/* A sum may be wrong by this share of its terms' sizes. */
static const double ROUNDING = 4 * DBL_EPSILON;

/* No multipliers in floating point cancel a cost exactly, so a column without a limit would spoil
 * every bound. A price below this, in typical costs for a typical move, is therefore charged only
 * as far as the walls, and over at most this many moves, unless its limit is that near. */
static const double NEGLIGIBLE_PRICE = 1e-10, FAR_LIMIT = 1e3;

/* So is the rounding of huge costs that cancel, up to this. */
static const double MOST_NOISE = 1e-2;

/* Takes the rows' shares off the columns' costs, and returns the rest of the Lagrangian. */
static LpProof price_rows(const Program *program, double *prices, double *sizes) {
    LpProof proof = {.pressing = -1};
    for (int j = 0; j < program->column_count; j++) {
        prices[j] = program->columns[j].cost;
        sizes[j] = fabs(prices[j]);
    }
    for (const LpRow *row = program->rows; row < program->rows + program->row_count; row++) {
        double limit = row->multiplier > 0 ? row->limits.low : row->limits.high;
        if (row->multiplier == 0 || isinf(limit))
            continue;
        proof.intercept += row->multiplier * limit;
        proof.size += fabs(row->multiplier * limit);
        for (int i = 0; i < row->entries.count; i++) {
            double share = row->multiplier * row->entries.values[i];
            prices[row->entries.columns[i]] -= share;
            sizes[row->entries.columns[i]] += fabs(share);
        }
    }
    return proof;
}

LpProof lp_prove(Lp *lp, int parameters, double *slopes) {
    const Program *program = &lp->program;
    double *prices = lp->scratch, *sizes = prices + program->column_count, hardest = 0;
    LpProof proof = price_rows(program, prices, sizes);
    for (int j = 0; j < program->column_count; j++) {
        const LpColumn *column = &program->columns[j];
        double price = prices[j], value = program->values[j], noise = ROUNDING * sizes[j];
        if (j < parameters) { /* a slope of mere rounding would tilt a flat direction */
            slopes[j] = fabs(price) > noise ? price : 0;
            proof.size += sizes[j] * fabs(value);
            continue;
        }
        double end = price > 0 ? column->limits.low : column->limits.high;
        if (end != value) {
            double force = fabs(price) * column->scale -
                           smaller(noise * column->scale, MOST_NOISE * program->cost_scale);
            Interval box = column_box(column, program->reach);
            if (force <= NEGLIGIBLE_PRICE * program->cost_scale) {
                if (!(fabs(end - value) <= FAR_LIMIT * column->scale)) {
                    end = price * value < price * column_rest(column) ? value : column_rest(column);
                    proof.intercept -=
                        larger(0, noise * column->scale - NEGLIGIBLE_PRICE * program->cost_scale) +
                        (force > 0 ? force * smaller(program->reach, FAR_LIMIT) : 0);
                }
            } else if (value == (price > 0 ? box.low : box.high) && force > hardest) {
                hardest = force;
                proof.pressing = j;
            }
        }
        proof.intercept += price * end;
        proof.size += sizes[j] * fabs(value);
    }
    proof.intercept -= ROUNDING * proof.size;
    if (!isfinite(proof.intercept))
        proof.intercept = -INFINITY;
    return proof;
}

bool lp_write(Lp *lp, const char *(*name_of)(LpTag tag), const char *path) {
    return !lp->has_failed && glpk_write(&lp->program, name_of, path);
}

void lp_leave_thread(void) {
    glpk_leave_thread();
}

const char *lp_library_version(void) {
    return glpk_version();
}
