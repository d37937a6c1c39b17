/* No cut, plain, lifted, filtered or repaired, lies above a value found by value iteration, in any
 * period or regime. A cut after the noise that was too high would lift those before it. To give
 * that teeth, a converged solve must also come close to it, at the initial state and at the one
 * that it was asked for. */
#include "random_model.h"
#include "rig.h"
#include "value_grid.h"

/* The grid's own error, which is mostly that of its coarse controls. */
static const double GRID_ERROR = 0.03;

static void assert_below(Rig *rig, const ValueGrid *grid) {
    for (int situation = 0; situation < grid->situations; situation++)
        for (int p = 0; p < grid->points; p++) {
            double x[2], limit = grid->values[situation][p];
            value_grid_point(grid, p, x);
            double excess = agent_value_in(&rig->agent, situation, x) - limit;
            if (!(excess <= 1e-8 * fabs(limit)))
                fail_at(__FILE__, __LINE__,
                        "a cut in situation %d is too high by %g after %d iterations on\n%s",
                        situation, excess, rig->agent.progress.iterations, rig->study->resolved);
        }
}

/* Checks the cuts after the warm start and after every iteration. */
static void run_episode(Rig *rig, const Law *laws, const double *state, const ValueGrid *grid) {
    Agent *agent = &rig->agent;
    assert_ok(forecast_assume(agent->forecast, laws, &rig->error) &&
                  agent_begin(agent, agent->forecast, state, &rig->error),
              rig->error);
    assert_below(rig, grid);
    while (!agent->progress.finished) {
        assert_ok(agent_train(agent, 1, &rig->error), rig->error);
        assert_below(rig, grid);
    }
}

static void assert_tight(const Rig *rig, const ValueGrid *grid, int situation, const double *x) {
    assert_near(agent_value_in(&rig->agent, situation, x) / value_grid_at(grid, situation, x), 1,
                GRID_ERROR);
}

/* Steep and shallow slopes, with intercepts far above and below the value. Some lie so far
 * below that raising them cancels every digit. */
static void import_nonsense(Rig *rig, int nodes, Random *random) {
    enum { ROWS = 16 };
    int width = CUT_SLOPES + rig->model->states;
    double table[ROWS * (CUT_SLOPES + 2)] = {0}, level = random_between(random, -1e3, 1e4);
    for (int r = 0; r < ROWS; r++) {
        double *row = table + row_at(r, width), steepest = r * r / 16.0;
        row[CUT_OWNER] = r % nodes * rig->model->states;
        row[CUT_INTERCEPT] = level + random_between(random, -10, 10);
        row[CUT_INTERCEPT] -= r % 5 == 1 ? pow(10, 15 + r) : 0;
        for (int i = CUT_SLOPES; i < width; i++)
            row[i] = random_between(random, -steepest, steepest);
    }
    assert_ok(agent_restore(&rig->agent, (CutTable){table, ROWS}, &rig->error), rig->error);
}

static void check_methods(Rig *rig, int seed, Random *random) {
    Arena arena = {0};
    Law laws[2][MOST_RANDOM_LAWS];
    static ValueGrid grids[2];
    for (int set = 0; set < 2; set++) {
        random_model_laws(rig->model, random, &arena, laws[set]);
        value_grid_solve(&grids[set], rig->model, laws[set]);
    }
    int grid_nodes = grids->situations * (rig->model->recourse > 0 ? 3 : 1);
    for (int variant = 0; variant < 4; variant++) {
        Method method = METHOD_DEFAULTS;
        method.tolerance = 1e-3;
        method.training = variant == 2 ? TRAINING_PAPER : TRAINING_FAST;
        method.warm_start = variant == 1 ? WARM_START_FILTER : WARM_START_REPAIR;
        method.stage = variant == 3 ? STAGE_EXTENSIVE : STAGE_MASTER;
        method.iterations = variant == 0 ? 1000 * grid_nodes : 10 * grid_nodes;
        rig_restart(rig, method, (uint64_t)seed, NULL);
        for (int episode = 0; episode < 4; episode++) { /* there and back, so up and down */
            const ValueGrid *grid = &grids[episode % 2];
            double state[] = {random_between(random, -1, 1), random_between(random, -1, 1)};
            rig->agent.situation = random_below(random, grid->situations);
            if (episode == 3)
                import_nonsense(rig, grid_nodes, random);
            run_episode(rig, laws[episode % 2], state, grid);
            if (variant == 0) {
                assert_true(rig->agent.progress.converged);
                assert_tight(rig, grid, rig->model->start, rig->model->initial);
                assert_tight(rig, grid, rig->agent.situation, state);
            }
        }
    }
    arena_free(&arena);
}

static void check_shape(int seed, ModelShape shape) {
    Random random;
    random_start(&random, (RandomKey){(uint64_t)seed, (uint64_t)shape.states}, STREAM_DATA, 0);
    shape.has_domain = seed % 4 < 2;
    shape.is_smooth = seed % 5 < 3;
    Rig *rig = rig_create(random_model(&random, shape), 1);
    check_methods(rig, seed, &random);
    rig_free(rig);
}

static const double DISCOUNTS[] = {0.6, 0.9, 0.99};

static void cuts_stay_below_the_value_of_one_state(void **state UNUSED) {
    for (int seed = 0; seed < from_environment("SHAPES", 12); seed++)
        check_shape(seed, (ModelShape){1, 1 + seed % 2, .discount = DISCOUNTS[seed % 3]});
}

static void cuts_stay_below_the_value_of_two_states(void **state UNUSED) {
    for (int seed = 0; seed < from_environment("SHAPES", 12) / 3; seed++)
        check_shape(seed, (ModelShape){2, 1 + seed % 2, .discount = DISCOUNTS[seed % 3]});
}

/* The seed's five lowest bits choose the features. MIXTURES in the environment sets how many to
 * try. */
static void cuts_stay_below_the_value_of_every_mixture(void **state UNUSED) {
    for (int k = 1; k <= from_environment("MIXTURES", 12); k++) {
        int seed = 11 * k;
        ModelShape shape = {1,
                            1,
                            k % 3 ? 0.6 : 0.8,
                            .periods = seed & 1 ? 2 + k % 3 / 2 : 0,
                            .regimes = seed & 2 ? 2 : 0,
                            .horizon = seed & 4 ? 4 : 0,
                            .has_recourse = seed & 8,
                            .is_joint = seed & 16};
        shape.states += k % 7 == 6 || k % 16 == 8;
        check_shape(seed, shape);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cuts_stay_below_the_value_of_one_state),
        cmocka_unit_test(cuts_stay_below_the_value_of_two_states),
        cmocka_unit_test(cuts_stay_below_the_value_of_every_mixture),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
