/* No cut, plain, lifted, filtered or repaired, lies above a value found by value iteration, at any
 * node of any graph. To give that teeth, a converged solve must also come close to it, at the
 * initial state and at the one that it was asked for. */
#include "random_model.h"
#include "rig.h"
#include "value_grid.h"

/* The grid's own error, which is mostly that of its coarse controls. */
static const double GRID_ERROR = 0.03;

static void assert_below(Rig *rig, const ValueGrid *grid) {
    Agent asked = rig->agent;
    for (asked.node = 0; asked.node < grid->graph->count; asked.node++)
        for (int p = 0; p < grid->points; p++) {
            double x[2], limit = grid->values[asked.node][p];
            value_grid_point(grid, p, x);
            double excess = agent_value(&asked, x) - limit;
            if (!(excess <= 1e-8 * fabs(limit)))
                fail_at(__FILE__, __LINE__,
                        "a cut of node %d is too high by %g after %d iterations on\n%s", asked.node,
                        excess, asked.progress.iterations, rig->study->resolved);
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
        assert_ok(agent_iterate(agent, &rig->error), rig->error);
        assert_below(rig, grid);
    }
}

static void assert_tight(const Rig *rig, const ValueGrid *grid, int node, const double *x) {
    Agent asked = rig->agent;
    asked.node = node;
    assert_near(agent_value(&asked, x) / value_grid_at(grid, node, x), 1, GRID_ERROR);
}

/* Steep and shallow slopes, with intercepts far above and below the value. */
static void import_nonsense(Rig *rig, int nodes, Random *random) {
    enum { ROWS = 8 };
    int width = CUT_SLOPES + rig->model->states;
    double table[ROWS * (CUT_SLOPES + 2)] = {0}, level = random_between(random, -1e3, 1e4);
    for (int r = 0; r < ROWS; r++) {
        double *row = table + row_at(r, width), steepest = r * r / 4.0;
        row[CUT_OWNER] = r % nodes * rig->model->states;
        row[CUT_INTERCEPT] = level + random_between(random, -10, 10);
        for (int i = CUT_SLOPES; i < width; i++)
            row[i] = random_between(random, -steepest, steepest);
    }
    assert_ok(agent_restore(&rig->agent, (CutTable){table, ROWS}, &rig->error), rig->error);
}

/* Each node's edges. */
typedef struct {
    int nodes, counts[MOST_GRID_NODES];
    Edge edges[MOST_GRID_NODES][2];
} Wiring;

static const Wiring STATIONARY = {1, {1}, {{{0, 1}}}};
static const Wiring CYCLE = {3, {1, 1, 1}, {{{1, 1}}, {{2, 1}}, {{0, 1}}}};
static const Wiring CHAIN = {2, {2, 2}, {{{0, 0.7}, {1, 0.3}}, {{0, 0.4}, {1, 0.6}}}};
static const Wiring LINE = {3, {2, 1, 0}, {{{1, 0.5}, {2, 0.5}}, {{2, 1}}}};

static void check_methods(Rig *rig, int seed, Random *random) {
    Arena arena = {0};
    Law laws[2][2];
    static ValueGrid grids[2];
    for (int set = 0; set < 2; set++) {
        random_model_laws(random, &arena, laws[set]);
        value_grid_solve(&grids[set], rig->graph, laws[set]);
    }
    for (int variant = 0; variant < 4; variant++) {
        Method method = METHOD_DEFAULTS;
        method.tolerance = 1e-3;
        method.training = variant == 2 ? TRAINING_PAPER : TRAINING_FAST;
        method.warm_start = variant == 1 ? WARM_START_FILTER : WARM_START_REPAIR;
        method.stage = variant == 3 ? STAGE_EXTENSIVE : STAGE_MASTER;
        method.iterations = variant == 0 ? 1000 : 10;
        rig_restart(rig, method, (uint64_t)seed, NULL);
        for (int episode = 0; episode < 4; episode++) { /* there and back, so up and down */
            const ValueGrid *grid = &grids[episode % 2];
            double state[] = {random_between(random, -1, 1), random_between(random, -1, 1)};
            rig->agent.node = random_below(random, rig->graph->count);
            if (episode == 3)
                import_nonsense(rig, rig->graph->count, random);
            run_episode(rig, laws[episode % 2], state, grid);
            if (variant == 0) {
                assert_true(rig->agent.progress.converged);
                assert_tight(rig, grid, FIRST_NODE, rig->model->initial);
                assert_tight(rig, grid, rig->agent.node, state);
            }
        }
    }
    arena_free(&arena);
}

static void check_graph(int seed, int states, const Wiring *wiring) {
    static const double discounts[] = {0.6, 0.9, 0.99};
    Random random;
    random_start(&random, (RandomKey){(uint64_t)seed, (uint64_t)states}, STREAM_DATA, 0);
    Study *studies[MOST_GRID_NODES] = {0};
    GraphNode nodes[MOST_GRID_NODES];
    for (int n = 0; n < wiring->nodes; n++) {
        ModelShape shape = {states, 1 + seed % 2, discounts[(seed + n) % 3], seed % 4 < 2,
                            seed % 5 < 3};
        studies[n] = random_model(&random, shape);
        nodes[n] = (GraphNode){&studies[n]->model, wiring->counts[n], .edges = wiring->edges[n]};
    }
    Graph graph = {.count = wiring->nodes, .nodes = nodes};
    Rig *rig = rig_create(studies[0], 1);
    assert_ok(graph_weigh(&graph, &rig->error), rig->error);
    rig->graph = &graph;
    check_methods(rig, seed, &random);
    rig_free(rig);
    for (int n = 1; n < wiring->nodes; n++)
        study_free(studies[n]);
}

static void cuts_stay_below_the_value_of_one_state(void **state UNUSED) {
    for (int seed = 0; seed < 12; seed++)
        check_graph(seed, 1, &STATIONARY);
}

static void cuts_stay_below_the_value_of_two_states(void **state UNUSED) {
    for (int seed = 0; seed < 4; seed++)
        check_graph(seed, 2, &STATIONARY);
}

static void cuts_stay_below_the_value_at_every_node(void **state UNUSED) {
    const Wiring *wirings[] = {&CYCLE, &CHAIN, &LINE};
    for (int seed = 0; seed < 12; seed++)
        check_graph(seed, seed < 10 ? 1 : 2, wirings[seed % 3]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cuts_stay_below_the_value_of_one_state),
        cmocka_unit_test(cuts_stay_below_the_value_of_two_states),
        cmocka_unit_test(cuts_stay_below_the_value_at_every_node),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
