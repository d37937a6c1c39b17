#include "lp/dense.h"

#include <stdlib.h>

#include "vector/kernel.h"

/* All numbers here are in units of the scales. A limit may be missed by the first share of itself,
 * or by the second if no pivot can mend that. A price below the third is a tie. A pivot is at least
 * the fourth, and an entry below the last is rounding. */
static const double PRIMAL_SLACK = 1e-12, LAST_PRIMAL_SLACK = 1e-9, TIE = 1e-12,
                    LEAST_PIVOT = 1e-10, ZERO = 1e-15;

/* A solve that pivots more often than this, for each line and slot, is cycling. */
enum { MOST_PIVOTS = 20 };

/* A column of the program, or after those, one of its rows. */
typedef struct {
    Interval box, limits; /* with the walls, and without */
    double scale;         /* of a column's value, or of a row's multiplier */
    int place;            /* its line if it is basic, or ~its slot */
    uint64_t serial;      /* of the row that it stands for */
} Variable;

typedef struct {
    double value;
    Interval accepted; /* its box, with the slack */
    int variable;
} Basic;

/* The first line of the tableau is the objective's: the slots' prices. */
enum { PRICES = 0, FIRST_LINE };

struct Dense {
    const Kernel *kernel;
    Program *program;
    int slots, stride, lines, known_rows, row_room;
    Variable *variables;
    Basic *basics;                             /* on each line */
    int *nonbasic;                             /* the variable in each slot */
    double *at, *may_rise, *may_fall, *scores; /* of each slot */
    double *tableau, *column;
    bool has_met_wall;
    Vector memory[5];
};

static double *line_of(const Dense *dense, int line) {
    return dense->tableau + row_at(line, dense->stride);
}

static Variable *variable_on(const Dense *dense, int line) {
    return &dense->variables[dense->basics[line].variable];
}

static Variable *variable_in(const Dense *dense, int slot) {
    return &dense->variables[dense->nonbasic[slot]];
}

static bool is_wall(const Variable *variable, double value) {
    return (value == variable->box.low && value > variable->limits.low) ||
           (value == variable->box.high && value < variable->limits.high);
}

static void put_on_line(Dense *dense, int line, int variable, double value, double slack) {
    Interval box = dense->variables[variable].box;
    dense->basics[line] =
        (Basic){value,
                {box.low - slack * (1 + fabs(box.low)), box.high + slack * (1 + fabs(box.high))},
                variable};
    dense->variables[variable].place = line;
}

/* Leaves the basic variables to the caller. */
static void put_in_slot(Dense *dense, int slot, int variable, double value) {
    Variable *own = &dense->variables[variable];
    own->place = ~slot;
    dense->nonbasic[slot] = variable;
    dense->at[slot] = value;
    dense->may_rise[slot] = value < own->box.high;
    dense->may_fall[slot] = value > own->box.low;
    dense->has_met_wall |= is_wall(own, value);
    if (variable < dense->slots)
        dense->program->values[variable] = value * own->scale;
}

/* ---- Pivoting ---- */

static void move(Dense *dense, int slot, double value) {
    double step = value - dense->at[slot];
    for (int line = FIRST_LINE; line < dense->lines; line++)
        dense->basics[line].value += step * line_of(dense, line)[slot];
    put_in_slot(dense, slot, dense->nonbasic[slot], value);
    dense->program->work += 8 * dense->lines;
}

/* The slot's variable moves until the line's reaches `end`, and they change places. */
static void pivot(Dense *dense, int line, int slot, double end) {
    int leaving = dense->basics[line].variable;
    double step = (end - dense->basics[line].value) / line_of(dense, line)[slot];
    int changed = dense->kernel->eliminate(dense->tableau, dense->lines, dense->stride, line, slot,
                                           ZERO, dense->column);
    for (int other = FIRST_LINE; other < dense->lines; other++)
        dense->basics[other].value += step * dense->column[other];
    put_on_line(dense, line, dense->nonbasic[slot], dense->at[slot] + step, PRIMAL_SLACK);
    put_in_slot(dense, slot, leaving, end);
    dense->program->work += (changed + 6) * dense->stride + 32 * dense->lines + 400;
}

static void update_basics(Dense *dense) {
    for (int line = FIRST_LINE; line < dense->lines; line++)
        dense->basics[line].value =
            dense->kernel->dot(line_of(dense, line), dense->at, dense->stride);
    dense->program->work += (dense->lines + 32) * dense->stride;
}

/* ---- Prices of the right signs ---- */

/* A step of the primal method: the slot's variable moves toward `end` until a basic one meets a
 * limit. False if nothing stops it. A basic variable that is out of its box goes no further out. */
static bool step_downhill(Dense *dense, int slot, double end) {
    double direction = end > dense->at[slot] ? 1 : -1, least = fabs(end - dense->at[slot]);
    int blocking = 0;
    for (int line = FIRST_LINE; line < dense->lines; line++) {
        double rate = direction * line_of(dense, line)[slot];
        if (fabs(rate) < LEAST_PIVOT)
            continue;
        double limit =
            rate > 0 ? variable_on(dense, line)->box.high : variable_on(dense, line)->box.low;
        double room =
            rate > 0 ? limit - dense->basics[line].value : dense->basics[line].value - limit;
        double distance = (larger(0, room) + LAST_PRIMAL_SLACK) / fabs(rate);
        if (distance < least) {
            least = distance;
            blocking = line;
            end = limit;
        }
    }
    if (blocking)
        pivot(dense, blocking, slot, end);
    else if (isfinite(end))
        move(dense, slot, end);
    return isfinite(end);
}

/* After a change of limits or costs, every nonbasic variable must go where its price wants it. One
 * that has a limit there is simply put at it, once the others have taken primal steps. */
static LpOutcome make_dual_feasible(Dense *dense, int *pivots_left) {
    for (bool may_flip = false;;) {
        double *prices = line_of(dense, PRICES), highest = 0, far = 0;
        int steepest = -1, flips = 0;
        for (int slot = 0; slot < dense->slots; slot++)
            dense->scores[slot] =
                larger(prices[slot] * dense->may_fall[slot], -prices[slot] * dense->may_rise[slot]);
        for (int slot = 0; slot < dense->slots; slot++) {
            if (dense->scores[slot] <= TIE)
                continue;
            const Variable *own = variable_in(dense, slot);
            double end = prices[slot] > 0 ? own->box.low : own->box.high;
            bool is_open = isinf(end) || is_wall(own, end);
            flips += !is_open;
            if (may_flip)
                move(dense, slot, end);
            else if (is_open && dense->scores[slot] > highest) {
                highest = dense->scores[steepest = slot];
                far = end;
            }
        }
        if (may_flip || (steepest < 0 && flips == 0))
            return LP_OPTIMAL;
        may_flip = steepest < 0;
        if (--*pivots_left < 0)
            return LP_DOUBT;
        if (!may_flip && !step_downhill(dense, steepest, far))
            return LP_UNBOUNDED;
    }
}

/* ---- The dual method ---- */

/* The line whose variable lies furthest out of its box, along the steepest edge; 0 if none does. */
static int choose_leaving(Dense *dense) {
    int leaving = 0;
    double furthest = 0;
    for (int line = FIRST_LINE; line < dense->lines; line++) {
        const Basic *basic = &dense->basics[line];
        double excess =
            larger(basic->accepted.low - basic->value, basic->value - basic->accepted.high);
        if (excess <= 0)
            continue;
        const double *entries = line_of(dense, line);
        double distance =
            excess * excess / (ZERO + dense->kernel->dot(entries, entries, dense->stride));
        dense->program->work += dense->stride;
        if (!(distance < furthest)) {
            furthest = distance;
            leaving = line;
        }
    }
    return leaving;
}

/* The long-step ratio test. The cheapest variables that can help go to their other limits, until
 * one suffices, and that one enters. So one pivot passes a whole merit order. The slack in the
 * scores prefers a large pivot among ties, as in Harris's test. */
static bool bring_within_box(Dense *dense, int line) {
    Basic *leaving = &dense->basics[line];
    const double *entries = line_of(dense, line);
    double end = clamp(leaving->value, variable_on(dense, line)->box);
    double sign = end > leaving->value ? 1 : -1, rounding = LAST_PRIMAL_SLACK * (1 + fabs(end));
    double *scores = dense->scores;
    dense->kernel->score(entries, sign, line_of(dense, PRICES), dense->may_rise, dense->may_fall,
                         TIE, dense->stride, scores);
    for (int slot; scores[slot = dense->kernel->largest(scores, dense->stride)] > 0;) {
        const Variable *own = variable_in(dense, slot);
        dense->program->work += 2 * dense->stride;
        if (fabs(entries[slot]) >= LEAST_PIVOT) {
            double other = sign * entries[slot] > 0 ? own->limits.high : own->limits.low;
            if (other != clamp(other, own->box) ||
                fabs((other - dense->at[slot]) * entries[slot]) + rounding >=
                    sign * (end - leaving->value)) {
                pivot(dense, line, slot, end);
                return true;
            }
            move(dense, slot, other);
        }
        scores[slot] = 0;
    }
    bool is_rounding = fabs(end - leaving->value) <= rounding;
    leaving->value = is_rounding ? end : leaving->value;
    return is_rounding;
}

static LpOutcome make_primal_feasible(Dense *dense, int *pivots_left) {
    for (int line; (line = choose_leaving(dense)) != 0;) {
        if (--*pivots_left < 0)
            return LP_DOUBT;
        if (!bring_within_box(dense, line))
            return LP_INFEASIBLE;
    }
    return LP_OPTIMAL;
}

/* Along a flat direction, a variable on a wall goes back to its rest. */
static void leave_walls(Dense *dense) {
    dense->has_met_wall = false;
    for (int slot = 0; slot < dense->slots; slot++) {
        const Variable *own = variable_in(dense, slot);
        if (!is_wall(own, dense->at[slot]))
            continue;
        if (fabs(line_of(dense, PRICES)[slot]) <= TIE)
            move(dense, slot, clamp(0, own->limits));
        else
            dense->has_met_wall = true;
    }
}

/* ---- Keeping in step with the program ---- */

static Interval times(Interval interval, double factor) {
    return (Interval){interval.low * factor, interval.high * factor};
}

static bool make_room(Dense *dense, Error *error) {
    size_t slots = (size_t)dense->slots, lines = FIRST_LINE + (size_t)dense->program->row_count;
    Vector *memory = dense->memory;
    if (!vector_reserve(&memory[0], slots + lines, sizeof(Variable), error) ||
        !vector_reserve(&memory[1], lines, sizeof(Basic), error) ||
        !vector_reserve(&memory[2], slots, sizeof(int), error) ||
        !vector_reserve(&memory[3], (4 + lines) * (size_t)dense->stride, sizeof(double), error) ||
        !vector_reserve(&memory[4], lines, sizeof(double), error))
        return false;
    dense->variables = memory[0].items;
    dense->basics = memory[1].items;
    dense->nonbasic = memory[2].items;
    dense->at = memory[3].items;
    dense->may_rise = dense->at + dense->stride;
    dense->may_fall = dense->may_rise + dense->stride;
    dense->scores = dense->may_fall + dense->stride;
    dense->tableau = dense->scores + dense->stride;
    dense->column = memory[4].items;
    dense->row_room = dense->program->row_count;
    return true;
}

/* Every column is nonbasic, and no row is known. */
static void start_afresh(Dense *dense) {
    dense->lines = FIRST_LINE;
    dense->program->edited_limits = dense->slots;
    dense->program->edited_costs = true;
    for (int v = 0; v < dense->slots + dense->known_rows; v++)
        dense->variables[v] = (Variable){.place = ~v};
    fill(dense->at, 0, (size_t)dense->slots);
}

/* target += factor · column, in terms of the nonbasic variables */
static void add_column(Dense *dense, double *target, int column, double factor) {
    int place = dense->variables[column].place;
    if (place < 0)
        target[~place] += factor;
    else if (factor != 0) {
        dense->kernel->add_scaled(target, factor, line_of(dense, place), dense->stride);
        dense->program->work += dense->stride;
    }
}

/* A row with an owner is there because it is violated, however slightly. So it has no slack until
 * it has been met once. */
static void add_row(Dense *dense, int r) {
    const Program *program = dense->program;
    const LpRow *row = &program->rows[r];
    double *entries = line_of(dense, dense->lines), inverse = 1 / row->scale, value = 0;
    Interval limits = times(row->limits, inverse);
    fill(entries, 0, (size_t)dense->stride);
    for (int i = 0; i < row->entries.count; i++) {
        int column = row->entries.columns[i], place = dense->variables[column].place;
        double factor = row->entries.values[i] * program->columns[column].scale * inverse;
        value += factor * (place < 0 ? dense->at[~place] : dense->basics[place].value);
        add_column(dense, entries, column, factor);
    }
    dense->variables[dense->slots + r] =
        (Variable){limits, limits, program->cost_scale * inverse, .serial = row->serial};
    put_on_line(dense, dense->lines++, dense->slots + r, value,
                row->tag.owner == NO_OWNER ? PRIMAL_SLACK : ZERO);
}

static void follow_rows(Dense *dense) {
    const Program *program = dense->program;
    Variable *known = dense->variables + dense->slots;
    for (int r = 0; r < dense->known_rows; r++) {
        if (known[r].serial == 0 || known[r].serial == program->rows[r].serial)
            continue;
        int line = known[r].place;
        known[r].serial = 0;
        if (line < 0) { /* a binding row has gone, and the basis with it */
            start_afresh(dense);
            break;
        }
        dense->basics[line] = dense->basics[--dense->lines];
        variable_on(dense, line)->place = line;
        copy(line_of(dense, line), line_of(dense, dense->lines), dense->stride);
    }
    for (int r = 0; r < program->row_count; r++)
        if (known[r].serial != program->rows[r].serial)
            add_row(dense, r);
    dense->known_rows = program->row_count;
}

static void follow_columns(Dense *dense) {
    Program *program = dense->program;
    for (int j = 0; j < program->edited_limits; j++) {
        const LpColumn *column = &program->columns[j];
        Variable *own = &dense->variables[j];
        double inverse = 1 / column->scale;
        *own = (Variable){times(column_box(column, program->reach), inverse),
                          times(column->limits, inverse), column->scale, .place = own->place};
        if (own->place < 0)
            put_in_slot(dense, ~own->place, j, clamp(dense->at[~own->place], own->box));
        else
            put_on_line(dense, own->place, j, 0, PRIMAL_SLACK);
    }
    if (program->edited_costs) {
        double *prices = line_of(dense, PRICES), inverse = 1 / program->cost_scale;
        fill(prices, 0, (size_t)dense->stride);
        for (int j = 0; j < dense->slots; j++)
            add_column(dense, prices, j,
                       program->columns[j].cost * dense->variables[j].scale * inverse);
    }
    program->edited_limits = 0;
    program->edited_costs = false;
    update_basics(dense);
}

/* The nonbasic columns' values are there already. */
static void write_solution(const Dense *dense) {
    Program *program = dense->program;
    const double *prices = line_of(dense, PRICES);
    program->objective = dense->kernel->dot(prices, dense->at, dense->stride) * program->cost_scale;
    for (const Basic *basic = dense->basics + FIRST_LINE; basic < dense->basics + dense->lines;
         basic++) {
        const Variable *own = &dense->variables[basic->variable];
        if (basic->variable < dense->slots)
            program->values[basic->variable] = clamp(basic->value, own->box) * own->scale;
    }
    for (int r = 0; r < program->row_count; r++) {
        const Variable *own = &dense->variables[dense->slots + r];
        program->rows[r].is_binding = own->serial != 0 && own->place < 0;
        program->rows[r].multiplier =
            program->rows[r].is_binding ? prices[~own->place] * own->scale : 0;
    }
    program->work += 2 * dense->stride + 64 * program->row_count + 400;
}

void dense_free(Dense *dense) {
    for (int i = 0; dense && i < COUNT_OF(dense->memory); i++)
        free(dense->memory[i].items);
    free(dense);
}

bool dense_solve(Dense **kept, Program *program, LpOutcome *outcome, Error *error) {
    Dense *dense = *kept = *kept ? *kept : calloc(1, sizeof *dense);
    if (!dense)
        return error_no_memory(error);
    dense->program = program;
    dense->slots = program->column_count;
    dense->stride = padded(dense->slots, WIDE);
    if ((!dense->kernel || dense->row_room < program->row_count) && !make_room(dense, error))
        return false;
    if (!dense->kernel) {
        dense->kernel = kernel_best();
        start_afresh(dense);
    }
    follow_rows(dense);
    int pivots_left = MOST_PIVOTS * (dense->lines + dense->slots);
    *outcome = LP_OPTIMAL;
    if (program->edited_limits > 0 || program->edited_costs) {
        follow_columns(dense);
        *outcome = make_dual_feasible(dense, &pivots_left);
    }
    if (*outcome == LP_OPTIMAL)
        *outcome = make_primal_feasible(dense, &pivots_left);
    if (*outcome == LP_OPTIMAL && dense->has_met_wall) {
        leave_walls(dense);
        *outcome = make_primal_feasible(dense, &pivots_left);
    }
    if (*outcome == LP_OPTIMAL)
        write_solution(dense);
    else
        start_afresh(dense);
    return true;
}
