#include "value_grid.h"

#include "belief/joint_law.h"

enum { SCENARIOS = 6 };

/* What follows a control, in one scenario, under one recourse. The cost is infinite if that is
 * infeasible. */
typedef struct {
    double cost, next[2];
} Move;

typedef struct {
    ValueGrid *grid;
    double noises[SCENARIOS][2], weights[SCENARIOS], transitions[2][2];
    int control_side, controls, recourses;
    Move *moves; /* by step, point, control, scenario and recourse */
} Table;

static void point_at(int index, int side, int dimension, double *point) {
    for (int i = 0; i < dimension; i++, index /= side)
        point[i] = 2.0 * (index % side) / (side - 1) - 1;
}

void value_grid_point(const ValueGrid *grid, int index, double *x) {
    point_at(index, grid->side, grid->model->states, x);
}

double value_grid_at(const ValueGrid *grid, int situation, const double *x) {
    int side = grid->side;
    double across = (x[0] + 1) / 2 * (side - 1);
    double up = grid->model->states > 1 ? (x[1] + 1) / 2 * (side - 1) : 0;
    int i = (int)across, j = (int)up;
    const double *corner = grid->values[situation] + row_at(j, side) + i;
    double low = corner[0] + (across - i) * (corner[1] - corner[0]);
    if (grid->model->states == 1)
        return low;
    return low + (up - j) * (corner[side] + (across - i) * (corner[side + 1] - corner[side]) - low);
}

static void take_laws(Table *table, const Law *laws) {
    const JointLaw *joint = laws->joint;
    for (int j = 0; j < SCENARIOS; j++) {
        table->noises[j][0] = joint ? joint->rows[row_at(j, 2)] : laws[0].atoms.values[j % 3];
        table->noises[j][1] = joint ? joint->rows[row_at(j, 2) + 1] : laws[1].atoms.values[j / 3];
        table->weights[j] = joint ? joint->coordinates->atoms.weights[j]
                                  : laws[0].atoms.weights[j % 3] * laws[1].atoms.weights[j / 3];
    }
    table->transitions[0][0] = 1;
    for (int r = 0; table->grid->model->calendar.regimes > 1 && r < 2; r++)
        copy(table->transitions[r], laws[2 + r].atoms.weights, 2);
}

static Move make_move(const Model *model, const Step *step, const double *z, const double *noise) {
    Move move = {.cost = function_value(step->cost, z, noise)};
    for (int c = 0; c < step->constraint_count; c++)
        if (function_value(step->constraints[c].function, z, noise) > 0)
            move.cost = INFINITY;
    for (int i = 0; i < model->states; i++)
        move.next[i] = function_value(step->dynamics[i], z, noise);
    return move;
}

static size_t moves_per_point(const Table *table) {
    return row_at(table->controls * SCENARIOS, table->recourses);
}

static void make_moves(const Table *table, const Step *step, int point, Move *move) {
    const Model *model = table->grid->model;
    double z[5];
    value_grid_point(table->grid, point, z);
    for (int u = 0; u < table->controls; u++)
        for (int j = 0; j < SCENARIOS; j++)
            for (int r = 0; r < table->recourses; r++) {
                point_at(u, table->control_side, model->controls, z + model->states);
                point_at(r, table->recourses, model->recourse, z + model->states + model->controls);
                *move++ = make_move(model, step, z, table->noises[j]);
            }
}

static double future_of(const Table *table, int situation, const double *next) {
    const Calendar *calendar = &table->grid->model->calendar;
    double sum = 0;
    for (int m = 0; m < calendar->regimes && calendar_next(calendar, situation, m) != NO_SITUATION;
         m++)
        sum += table->transitions[calendar_regime(calendar, situation)][m] *
               value_grid_at(table->grid, calendar_next(calendar, situation, m), next);
    return sum;
}

static double backed_up(const Table *table, int situation, int point) {
    const Model *model = table->grid->model;
    int step = calendar_step(&model->calendar, situation);
    const Move *move =
        table->moves + (row_at(step, table->grid->points) + (size_t)point) * moves_per_point(table);
    double best = INFINITY;
    for (int u = 0; u < table->controls; u++) {
        double mean = 0;
        for (int j = 0; j < SCENARIOS; j++) {
            double least = INFINITY;
            for (int r = 0; r < table->recourses; r++, move++)
                least = smaller(move->cost + model->steps[step].discount *
                                                 future_of(table, situation, move->next),
                                least);
            mean += table->weights[j] * least;
        }
        best = smaller(mean, best);
    }
    return best;
}

/* With γ the largest discount, V ≤ T v + γ/(1 − γ) max(T v − v, 0), or with one discount for ever,
 * the same without the 0. Sweeping backward in place ends a horizon at once, and is such a T too.
 */
static void iterate_values(const Table *table) {
    ValueGrid *grid = table->grid;
    double discount = 0, best[MOST_GRID_POINTS];
    for (int s = 0; s < calendar_steps(&grid->model->calendar); s++)
        discount = larger(discount, grid->model->steps[s].discount);
    Interval change;
    do {
        change = grid->situations == 1 ? (Interval){INFINITY, -INFINITY} : (Interval){0, 0};
        for (int s = grid->situations - 1; s >= 0; s--) {
            for (int p = 0; p < grid->points; p++) {
                best[p] = backed_up(table, s, p);
                double step = best[p] - grid->values[s][p];
                change = (Interval){smaller(step, change.low), larger(step, change.high)};
            }
            copy(grid->values[s], best, grid->points);
        }
    } while (change.high - change.low > (grid->situations == 1 ? 1e-5 : 2e-3));
    for (int s = 0; s < grid->situations; s++)
        for (int p = 0; p < grid->points; p++)
            grid->values[s][p] += discount / (1 - discount) * change.high;
}

void value_grid_solve(ValueGrid *grid, const Model *model, const Law *laws) {
    bool is_plain = calendar_situations(&model->calendar) == 1 && model->recourse == 0;
    bool is_light = is_plain || (model->states == 1 && model->recourse == 0);
    int side = model->states > 1 ? 21
               : is_plain        ? 101
                                 : 41,
        steps = calendar_steps(&model->calendar);
    *grid = (ValueGrid){model, calendar_situations(&model->calendar), side,
                        .points = model->states == 1 ? side : side * side};
    Table table = {grid, .control_side = model->controls == 1 && is_light ? 101 : 15,
                   .recourses = model->recourse > 0 ? 15 : 1};
    table.controls =
        model->controls == 1 ? table.control_side : table.control_side * table.control_side;
    take_laws(&table, laws);
    table.moves = calloc(row_at(steps, grid->points) * moves_per_point(&table), sizeof(Move));
    assert_ok(table.moves && grid->situations <= MOST_GRID_SITUATIONS,
              (Error){.message = "the grid is too large"});
    for (int at = 0; at < steps * grid->points; at++)
        make_moves(&table, &model->steps[at / grid->points], at % grid->points,
                   table.moves + (size_t)at * moves_per_point(&table));
    iterate_values(&table);
    free(table.moves);
}
