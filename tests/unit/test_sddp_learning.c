/* SDDP on inventory, over episodes of real learning. */
#include <stdio.h>

#include "rig.h"

static Rig *products(int count, double discount) {
    char list[2048];
    for (int i = 0, length = 0; i < count; i++) {
        double shift = 0.5 * sin(i);
        length += snprintf(list + length, sizeof list - (size_t)length,
                           "    - {order_cost: %.17g, holding_cost: %.17g, backorder_cost: %.17g,\n"
                           "       demand: {family: exponential, prior: {shape: 1, rate: 1},\n"
                           "                truth: {mean: %g}}}\n",
                           1 + shift, 2 + shift, 3 + shift, 10.5 + 0.5 * i);
    }
    return rig_create(study_from("model:\n  discount: %g\n  inventory:\n%s", discount, list), 1);
}

/* The optimum at x ≤ 0 of one product under its scenarios: (3.23) at the best of their values. */
static double scenario_optimum(const Rig *rig, int index, double x) {
    const Product *product = &rig->model->products[index];
    double discount = rig->model->discount, least = INFINITY;
    Arena arena = {0};
    Scenarios scenarios;
    Error error;
    assert_ok(forecast_scenarios(rig->agent.forecast, (NoiseSet){.count = 1, .indices = &index},
                                 &arena, &scenarios, &error),
              error);
    const double *demands = scenarios.columns[index];
    for (int k = 0; k < scenarios.count; k++) {
        double level = demands[k], cost = 0;
        for (int j = 0; j < scenarios.count; j++)
            cost += scenarios.weights[j] *
                    (product->order_cost * ((1 - discount) * level + discount * demands[j]) +
                     larger(product->holding_cost * (level - demands[j]),
                            product->backorder_cost * (demands[j] - level)));
        least = smaller(least, cost);
    }
    arena_free(&arena);
    return least / (1 - discount) - product->order_cost * x;
}

/* Returns the bound's relative distance below the optimum at the initial state. */
static double assert_valid(const Rig *rig) {
    double shortfall = NAN;
    for (int depth = 2; depth >= 0; depth--) {
        double x[5], optimum = 0;
        for (int i = 0; i < rig->model->states; i++) {
            x[i] = -10.0 * depth * (i + 1);
            optimum += scenario_optimum(rig, i, x[i]);
        }
        shortfall = 1 - agent_value(&rig->agent, x) / optimum;
        assert_near(smaller(shortfall, 0), 0, 1e-9);
    }
    return shortfall;
}

static Belief *belief_of(Rig *rig) {
    Belief *belief = belief_create(rig->study->noises, rig->model->noises, false, &rig->error);
    assert_ok(belief, rig->error);
    return belief;
}

/* Observes a batch, and solves. The state moves on by one step. */
static void run_episode(Rig *rig, Belief *belief, Random *random, double *z) {
    Error *error = &rig->error;
    for (int step = 0; step < 10; step++)
        for (int i = 0; i < rig->model->noises; i++)
            assert_ok(belief_observe(belief, i, law_draw(&rig->truths[i], random), error), *error);
    assert_ok(belief_update(belief, error) && forecast_learn(rig->agent.forecast, belief, error) &&
                  agent_solve(&rig->agent, rig->agent.forecast, z, error),
              *error);
    Standing standing = {0};
    Realisation seen;
    copy(standing.z, z, rig->model->states);
    realisation_draw(rig->model, 0, rig->truths, random, 0, &seen);
    assert_ok(agent_decide(&rig->agent, &standing, &seen, error) &&
                  agent_move(&rig->agent, &standing, &seen, error),
              *error);
    copy(z, standing.z, rig->model->states);
}

static void every_episode_matches_the_closed_form(void **state UNUSED) {
    static const double discounts[] = {0.6, 0.9, 0.99};
    for (int run = 0; run < 18; run++) {
        Rig *rig = products(run % 2 ? 5 : 1, discounts[run % 3]);
        Belief *belief = belief_of(rig);
        Agent exact;
        SolverSetup setup = {.model = rig->model, .method = {.solver = SOLVER_EXACT}};
        assert_ok(agent_start(&exact, &setup, &rig->error), rig->error);
        Random random;
        random_start(&random, (RandomKey){2, (uint64_t)run}, STREAM_DATA, 0);
        double z[10] = {0};
        for (int episode = 0; episode < 30; episode++) {
            run_episode(rig, belief, &random, z);
            assert_true(rig->agent.progress.converged);
            assert_valid(rig);
            assert_ok(agent_solve(&exact, rig->agent.forecast, z, &rig->error), rig->error);
            double value = agent_value(&exact, rig->model->initial);
            assert_near(agent_value(&rig->agent, rig->model->initial), value, 1e-3 * value);
        }
        agent_free(&exact);
        belief_free(belief);
        rig_free(rig);
    }
}

static void every_combination_of_options_runs(void **state UNUSED) {
    Rig *rig = products(2, 0.6);
    for (int options = 0; options < 2 * 3 * 2 * 4; options++) {
        Method method = {.training = (Training)(options % 2),
                         .warm_start = (WarmStart)(options / 2 % 3),
                         .stage = (StageKind)(options / 6 % 2),
                         .sampling = (Sampling)(options / 12),
                         .scenarios = 12,
                         .tolerance = options % 5 ? 1e-4 : 0,
                         .iterations = 15};
        rig_restart(rig, method, (uint64_t)options, NULL);
        Belief *belief = belief_of(rig);
        Random random;
        random_start(&random, (RandomKey){3, (uint64_t)options}, STREAM_DATA, 0);
        double z[4] = {0};
        for (int episode = 0; episode < 4; episode++) {
            run_episode(rig, belief, &random, z);
            const Progress *progress = &rig->agent.progress;
            assert_in_range(progress->iterations, method.tolerance > 0 ? 0 : 15, 15);
            assert_in_range(progress->cuts_reused, 0,
                            method.warm_start == WARM_START_NONE ? 0 : progress->cuts_offered);
            assert_true(isfinite(agent_value(&rig->agent, z)));
            if (method_gives_bound(&method))
                assert_near(assert_valid(rig), 0, progress->converged ? 1e-3 : 0.1);
        }
        belief_free(belief);
    }
    rig_free(rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_episode_matches_the_closed_form),
        cmocka_unit_test(every_combination_of_options_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
