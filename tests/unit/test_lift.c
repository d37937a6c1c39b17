/* No cut, plain, lifted, filtered or repaired, lies above a value found by value iteration.
 *
 * The grid restricts the controls and interpolates a convex function, and both raise the value. So
 * a valid cut must lie below it to within rounding. To give that teeth, a converged solve must also
 * come close to it. */
#include "random_model.h"
#include "rig.h"
#include "sddp/sddp.h"

enum { MOST_NODES = 441, SCENARIOS = 6 };

/* Values on `side` points an axis of [−1, 1], for one or two states. */
typedef struct {
    const Model *model;
    int side, nodes;
    double values[MOST_NODES];
} ValueGrid;

/* A feasible control at a node. */
typedef struct {
    int node;
    double cost, next[SCENARIOS][2];
} Move;

static void point_at(int index, int side, int dimension, double *point) {
    for (int i = 0; i < dimension; i++, index /= side)
        point[i] = 2.0 * (index % side) / (side - 1) - 1;
}

static double interpolate(const ValueGrid *grid, const double *x) {
    int side = grid->side;
    double across = (x[0] + 1) / 2 * (side - 1), up = (x[1] + 1) / 2 * (side - 1);
    int i = (int)across, j = grid->nodes > side ? (int)up : 0;
    const double *corner = grid->values + row_at(j, side) + i;
    double low = corner[0] + (across - i) * (corner[1] - corner[0]);
    if (grid->nodes == side)
        return low;
    return low + (up - j) * (corner[side] + (across - i) * (corner[side + 1] - corner[side]) - low);
}

static double weight_of(const Law *laws, int scenario) {
    return laws[0].atoms.weights[scenario % 3] * laws[1].atoms.weights[scenario / 3];
}

static bool make_move(const Model *model, const Law *laws, const double *z, Move *move) {
    for (int c = 0; c < model->constraint_count; c++)
        if (function_value(model->constraints[c].function, z, NULL) > 0)
            return false;
    for (int j = 0; j < SCENARIOS; j++) {
        double noise[] = {laws[0].atoms.values[j % 3], laws[1].atoms.values[j / 3]};
        move->cost += weight_of(laws, j) * function_value(model->cost, z, noise);
        for (int i = 0; i < model->states; i++)
            move->next[j][i] = function_value(model->dynamics[i], z, noise);
    }
    return true;
}

/* Ends with MacQueen's upper bound, V ≤ T v + γ max(T v − v)/(1 − γ). */
static void iterate_values(ValueGrid *grid, const Law *laws, const Move *moves, int count) {
    double discount = grid->model->discount, best[MOST_NODES];
    Interval change;
    do {
        fill(best, INFINITY, MOST_NODES);
        for (const Move *move = moves; move < moves + count; move++) {
            double value = move->cost;
            for (int j = 0; j < SCENARIOS; j++)
                value += discount * weight_of(laws, j) * interpolate(grid, move->next[j]);
            best[move->node] = smaller(value, best[move->node]);
        }
        change = (Interval){INFINITY, -INFINITY};
        for (int n = 0; n < grid->nodes; n++) {
            double step = best[n] - grid->values[n];
            change = (Interval){smaller(step, change.low), larger(step, change.high)};
            grid->values[n] = best[n];
        }
    } while (change.high - change.low > 1e-5);
    for (int n = 0; n < grid->nodes; n++)
        grid->values[n] += discount * change.high / (1 - discount);
}

static void solve_grid(ValueGrid *grid, const Model *model, const Law *laws) {
    int side = model->states == 1 ? 101 : 21, steps = model->controls == 1 ? 101 : 15;
    int controls = model->controls == 1 ? steps : steps * steps, count = 0;
    *grid = (ValueGrid){model, side, .nodes = model->states == 1 ? side : side * side};
    Arena arena = {0};
    Move *moves = ARENA_NEW(&arena, Move, row_at(grid->nodes, controls));
    assert_ok(moves, (Error){.message = "out of memory"});
    for (int n = 0; n < grid->nodes; n++)
        for (int u = 0; u < controls; u++) {
            double z[4];
            point_at(n, side, model->states, z);
            point_at(u, steps, model->controls, z + model->states);
            moves[count].node = n;
            count += make_move(model, laws, z, &moves[count]);
        }
    iterate_values(grid, laws, moves, count);
    arena_free(&arena);
}

/* Returns the least distance between the two, relative to the grid's value. */
static double assert_below(const Rig *rig, const ValueGrid *grid) {
    double nearest = INFINITY;
    for (int n = 0; n < grid->nodes; n++) {
        double x[2];
        point_at(n, grid->side, rig->model->states, x);
        nearest = smaller(nearest, 1 - agent_value(&rig->agent, x) / grid->values[n]);
    }
    if (!(nearest >= -1e-8))
        fail_at(__FILE__, __LINE__, "a cut is too high by %g after %d iterations on\n%s", -nearest,
                rig->agent.progress.iterations, rig->study->resolved);
    return nearest;
}

/* Checks the cuts after the warm start and after every iteration. */
static double run_episode(Rig *rig, const Law *laws, const ValueGrid *grid) {
    Agent *agent = &rig->agent;
    assert_ok(forecast_assume(agent->forecast, laws, &rig->error) &&
                  agent_begin(agent, agent->forecast, rig->model->initial, &rig->error),
              rig->error);
    double nearest = assert_below(rig, grid);
    while (!agent->progress.finished) {
        assert_ok(agent_iterate(agent, &rig->error), rig->error);
        nearest = assert_below(rig, grid);
    }
    return nearest;
}

/* Steep and shallow slopes, with intercepts far above and below the value. */
static void import_nonsense(Rig *rig, Random *random) {
    enum { ROWS = 8 };
    int width = CUT_SLOPES + rig->model->states;
    double table[ROWS * (CUT_SLOPES + 2)] = {0}, level = random_between(random, -1e3, 1e4);
    for (int r = 0; r < ROWS; r++) {
        double *row = table + row_at(r, width), steepest = r * r / 4.0;
        row[CUT_INTERCEPT] = level + random_between(random, -10, 10);
        for (int i = CUT_SLOPES; i < width; i++)
            row[i] = random_between(random, -steepest, steepest);
    }
    assert_ok(sddp_import(rig->agent.solver, table, ROWS, &rig->error), rig->error);
}

static void check_model(int seed, int states) {
    static const double discounts[] = {0.6, 0.9, 0.99};
    Random random;
    random_start(&random, (RandomKey){(uint64_t)seed, (uint64_t)states}, STREAM_DATA, 0);
    ModelShape shape = {states, 1 + seed % 2, discounts[seed % 3], seed % 4 < 2, seed % 5 < 3};
    Rig *rig = rig_create(random_model(&random, shape), 1);
    Arena arena = {0};
    Law laws[2][2];
    ValueGrid grids[2];
    for (int set = 0; set < 2; set++) {
        random_model_laws(&random, &arena, laws[set]);
        solve_grid(&grids[set], rig->model, laws[set]);
    }
    for (int variant = 0; variant < 4; variant++) {
        Method method = METHOD_DEFAULTS;
        method.tolerance = 1e-3;
        method.training = variant == 2 ? TRAINING_PAPER : TRAINING_FAST;
        method.warm_start = variant == 1 ? WARM_START_FILTER : WARM_START_REPAIR;
        method.stage = variant == 3 ? STAGE_EXTENSIVE : STAGE_MASTER;
        method.iterations = variant == 0 ? 500 : 10;
        rig_restart(rig, method, (uint64_t)seed, NULL);
        for (int episode = 0; episode < 4; episode++) { /* there and back, so up and down */
            if (episode == 3)
                import_nonsense(rig, &random);
            double nearest = run_episode(rig, laws[episode % 2], &grids[episode % 2]);
            if (variant == 0) {
                assert_true(rig->agent.progress.converged);
                assert_near(nearest, 0, 0.05);
            }
        }
    }
    arena_free(&arena);
    rig_free(rig);
}

static void cuts_stay_below_the_value_of_one_state(void **state UNUSED) {
    for (int seed = 0; seed < 12; seed++)
        check_model(seed, 1);
}

static void cuts_stay_below_the_value_of_two_states(void **state UNUSED) {
    for (int seed = 0; seed < 4; seed++)
        check_model(seed, 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cuts_stay_below_the_value_of_one_state),
        cmocka_unit_test(cuts_stay_below_the_value_of_two_states),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
