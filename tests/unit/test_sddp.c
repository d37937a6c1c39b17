/* SDDP against values found by closed form, value iteration or a Riccati equation. */
#include "rig.h"

static const char EXPONENTIAL[] = "{family: exponential, truth: {mean: 10}}";
static const char FOUR_VALUES[] = "{family: discrete, values: [2, 6, 10, 22]}";

static Rig *capped_inventory(double discount, const char *demand, uint64_t seed) {
    return rig_create(
        study_from(
            "model:\n"
            "  discount: %g\n"
            "  inventory: [{order_cost: 1, holding_cost: 2, backorder_cost: 3, demand: %s}]\n"
            "  constraints: [order_1 <= 12]\n"
            "methods: {sddp: {scenarios: 100}}\n",
            discount, demand),
        seed);
}

/* `rounding` is that of the stated optimum. */
static void assert_reaches(Rig *rig, double optimum, double rounding) {
    double value = rig_solve(rig);
    assert_true(rig->agent.progress.converged);
    assert_near(value, optimum, 1e-3 * optimum);
    assert_near(larger(value, optimum), optimum, rounding);
}

static void capped_orders(void **state UNUSED) {
    static const struct {
        double discount;
        const char *demand;
        double optimum, rounding;
    } cases[] = {{0.9, FOUR_VALUES, 347.123552, 2e-6},
                 {0.99, FOUR_VALUES, 3969.869946, 2e-5},
                 {0.9, EXPONENTIAL, 455.888, 5e-4},
                 {0.99, EXPONENTIAL, 6244.58, 0.02}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Rig *rig = capped_inventory(cases[i].discount, cases[i].demand, 1);
        assert_reaches(rig, cases[i].optimum, cases[i].rounding);
        rig_free(rig);
    }
}

/* Plain cuts steepen by a share of 1 − γ at a time. They take some 600 iterations to come this
 * near. */
static void a_deep_backlog_takes_few_cuts(void **state UNUSED) {
    Rig *rig = capped_inventory(0.99, EXPONENTIAL, 1);
    Agent *agent = &rig->agent;
    assert_ok(forecast_assume(agent->forecast, rig->truths, &rig->error) &&
                  agent_begin(agent, agent->forecast, rig->model->initial, &rig->error),
              rig->error);
    while (agent_value(agent, rig->model->initial) < 0.999 * 6244.58 && !agent->progress.finished)
        assert_ok(agent_train(agent, 1, &rig->error), rig->error);
    assert_in_range(agent->progress.iterations, 1, 250);
    rig_free(rig);
}

/* These three take the units of quantity and of cost, and then the limit that stands for none. */
#define UNITS "model:\n  parameters: {q: %g, c: %g}\n"

static Rig *inventory(double q, double c, const char *limit) {
    return rig_create(
        study_from(UNITS "  discount: 0.9\n"
                         "  states: {x: {initial: 0}}\n"
                         "  controls: {u: {min: 0, max: %.17g}, waste: {min: 0, max: %s}}\n"
                         "  noise: {d: {family: discrete, values: [%.17g, %.17g, %.17g, %.17g]}}\n"
                         "  cost: c / q * (u + 9 * waste + max(2 * (x + u - d), 3 * (d - x - u)))\n"
                         "  dynamics: {x: x + u - d - waste}\n",
                   q, c, 12 * q, limit, 2 * q, 6 * q, 10 * q, 22 * q),
        1);
}

static Rig *reservoir(double q, double c, const char *limit) {
    return rig_create(
        study_from(UNITS "  discount: 0.95\n"
                         "  states: {water: {initial: %.17g, min: 0, max: %s}}\n"
                         "  controls: {release: {min: 0, max: %s}, spill: {min: 0, max: %s}}\n"
                         "  noise: {inflow: {family: discrete, values: [0, %.17g, %.17g, %.17g]}}\n"
                         "  cost: c * max(0, 10 - release / q, 5 * (10 - release / q) - 16)\n"
                         "  dynamics: {water: water - release - spill + inflow}\n"
                         "  constraints: [water - release - spill >= 0,\n"
                         "                water - release - spill <= 20 * q]\n",
                   q, c, 12 * q, limit, limit, limit, 4 * q, 10 * q, 22 * q),
        1);
}

static Rig *regulator(double q, double c, const char *limit) {
    return rig_create(study_from(UNITS "  discount: 0.9\n"
                                       "  states: {p: {initial: %.17g}, v: {initial: 0}}\n"
                                       "  controls: {u: {max: %s}}\n"
                                       "  noise: {w: {family: discrete, values: [%.17g, %.17g]}}\n"
                                       "  cost: c / q / q * (square(p) + square(v) + square(u))\n"
                                       "  dynamics: {p: p + 0.5 * v, v: 0.9 * v + u + w}\n"
                                       "methods: {sddp: {tolerance: 5e-4}}\n",
                                 q, c, 2 * q, limit, -q, q),
                      1);
}

static void units_and_distant_limits_change_nothing(void **state UNUSED) {
    static const struct {
        Rig *(*create)(double q, double c, const char *limit);
        double optimum;
    } models[] = {{inventory, 347.123552}, {reservoir, 71.019242}, {regulator, 37.160746}};
    static const struct {
        double quantity, cost;
        const char *limit;
    } units[] = {{1, 1, ".inf"}, {1e6, 1e-4, ".inf"}, {1e-4, 1e6, "1e9"}};
    for (int m = 0; m < COUNT_OF(models); m++) {
        double control = NAN;
        for (int i = 0; i < COUNT_OF(units); i++) {
            Rig *rig = models[m].create(units[i].quantity, units[i].cost, units[i].limit);
            assert_reaches(rig, models[m].optimum * units[i].cost, 2e-6 * units[i].cost);
            control = i == 0 ? rig_control(rig) : control;
            assert_near(rig_control(rig) / units[i].quantity, control, 0.03);
            rig_free(rig);
        }
    }
}

/* Each penalty is on something that is never worth doing, and the last cost only breaks ties. */
static void huge_and_tiny_costs_do_no_harm(void **state UNUSED) {
    static const char *const extras[] = {
        "1e6 * bought",
        "1e13 * bought",
        "1e9 * pos(bought) + 1e15 * pos(release - 30)",
        "1e6 * (bought + pos(-water) + pos(release - 30) + pos(spill - 50))",
        "1e11 * (bought + pos(-water) + pos(release - 30) + pos(spill - 50))",
        "100 * bought + 1e-10 * spill"};
    for (int i = 0; i < COUNT_OF(extras); i++) {
        Rig *rig = rig_create(
            study_from("model:\n"
                       "  discount: 0.95\n"
                       "  states: {water: {initial: 12, min: 0}}\n"
                       "  controls: {release: {min: 0}, spill: {min: 0}, bought: {min: 0}}\n"
                       "  noise: {inflow: {family: discrete, values: [0, 4, 10, 22]}}\n"
                       "  cost: max(0, 10 - release, 5 * (10 - release) - 16) + %s\n"
                       "  dynamics: {water: water + bought - release - spill + inflow}\n"
                       "  constraints: [water + bought - release - spill >= 0,\n"
                       "                water + bought - release - spill <= 20]\n",
                       extras[i]),
            1);
        assert_reaches(rig, 71.019242, 2e-6);
        rig_free(rig);
    }
}

/* The optimum sits on the penalty's kink, where a relative error of 1e-9 would be a large one. */
static void a_huge_penalty_acts_as_its_constraint(void **state UNUSED) {
    static const char *const endings[] = {
        "\n  constraints: [u - 0.9137 * v - 0.2113 * x == 0.1234567]",
        " + 1e8 * abs(u - 0.9137 * v - 0.2113 * x - 0.1234567)",
        " + 1e10 * abs(u - 0.9137 * v - 0.2113 * x - 0.1234567)"};
    double optimum = NAN;
    for (int i = 0; i < COUNT_OF(endings); i++) {
        Rig *rig =
            rig_create(study_from("model:\n"
                                  "  discount: 0.9\n"
                                  "  states: {x: {initial: 0.37}}\n"
                                  "  controls: {u: {}, v: {}}\n"
                                  "  noise: {w: {family: discrete, values: [0.113, 0.57, 1.3]}}\n"
                                  "  dynamics: {x: 0.5 * x + u - w}\n"
                                  "  cost: abs(x + u - w) + 0.3 * abs(v)%s\n"
                                  "methods: {sddp: {tolerance: %g}}\n",
                                  endings[i], i == 0 ? 1e-7 : 1e-4),
                       1);
        if (i == 0)
            optimum = rig_solve(rig);
        else
            assert_reaches(rig, optimum, 1e-5);
        rig_free(rig);
    }
}

/* The order also moves a second state, which costs nothing, by next to nothing. */
static void a_faint_effect_does_not_set_the_scale(void **state UNUSED) {
    Rig *rig = rig_create(study_from("model:\n"
                                     "  discount: 0.9\n"
                                     "  states: {idle: {initial: 0}, x: {initial: 0}}\n"
                                     "  controls: {u: {min: 0}}\n"
                                     "  noise: {d: {family: discrete, values: [2, 6, 10, 22]}}\n"
                                     "  cost: u + max(2 * (x + u - d), 3 * (d - x - u))\n"
                                     "  dynamics: {idle: d + 1e-11 * u, x: x + u - d}\n"
                                     "  constraints: [u <= 12]\n"),
                          1);
    assert_reaches(rig, 347.123552, 2e-6);
    rig_free(rig);
}

static void assert_sharp_control(Rig *rig, double control) {
    assert_near(rig_control(rig), control, 0.01);
}

static void regulators_give_the_riccati_control(void **state UNUSED) {
    Rig *rig = regulator(1, 1, ".inf");
    assert_reaches(rig, 37.160746, 1e-6);
    assert_sharp_control(rig, -0.885823);
    rig_free(rig);
    rig = rig_create(study_from("model:\n"
                                "  discount: 0.9\n"
                                "  states: {x: {initial: 1}}\n"
                                "  controls: {u: {}}\n"
                                "  noise: {w: {family: discrete, values: [0.5, 1.5]}}\n"
                                "  cost: square(x) + square(u)\n"
                                "  dynamics: {x: w * x + u}\n"),
                     1);
    assert_reaches(rig, 2.139607, 1e-6);
    assert_sharp_control(rig, -0.658195);
    rig_free(rig);
}

/* A stock falls by one a step, and nothing costs until it is gone. Then each step costs 1. */
static void a_late_cost_is_not_missed(void **state UNUSED) {
    static const struct {
        double discount;
        int free_steps;
    } cases[] = {{0.99, 50}, {0.99, 300}, {0.9, 50}};
    for (int i = 0; i < COUNT_OF(cases); i++)
        for (uint64_t seed = 0; seed < 4; seed++) {
            double discount = cases[i].discount;
            Rig *rig =
                rig_create(study_from("model:\n"
                                      "  discount: %g\n"
                                      "  states: {x: {initial: %d, min: 0}}\n"
                                      "  controls: {bought: {min: 0}}\n"
                                      "  noise: {use: {family: discrete, values: [-1e-5, 1e-5]}}\n"
                                      "  cost: bought\n"
                                      "  dynamics: {x: x + bought - 1 + use + 1e-5}\n"
                                      "  constraints: [x + bought >= 1]\n",
                                      discount, cases[i].free_steps),
                           seed);
            double optimum = pow(discount, cases[i].free_steps) / (1 - discount);
            assert_reaches(rig, optimum, 1e-8);
            rig_free(rig);
        }
}

static void a_solve_repeats_to_the_bit(void **state UNUSED) {
    double values[3];
    for (int run = 0; run < 3; run++) {
        Rig *rig = capped_inventory(0.9, EXPONENTIAL, run == 1 ? 8 : 7);
        values[run] = rig_solve(rig);
        rig_free(rig);
    }
    assert_true(values[0] == values[2] && values[0] != values[1]);
}

static void both_estimates_cover_the_optimum(void **state UNUSED) {
    Rig *rig = capped_inventory(0.9, FOUR_VALUES, 1);
    Random random;
    Evaluation cost;
    random_start(&random, (RandomKey){1, 0}, STREAM_EVALUATION, 0);
    rig_solve(rig);
    assert_ok(agent_evaluate(&rig->agent, true, &random, &cost, &rig->error), rig->error);
    assert_near(cost.simulation.mean, 347.123552, cost.simulation.high - cost.simulation.low);
    assert_near(cost.residual.mean, 347.123552, 0.1);
    rig_free(rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(capped_orders),
        cmocka_unit_test(a_deep_backlog_takes_few_cuts),
        cmocka_unit_test(units_and_distant_limits_change_nothing),
        cmocka_unit_test(huge_and_tiny_costs_do_no_harm),
        cmocka_unit_test(a_huge_penalty_acts_as_its_constraint),
        cmocka_unit_test(a_faint_effect_does_not_set_the_scale),
        cmocka_unit_test(regulators_give_the_riccati_control),
        cmocka_unit_test(a_late_cost_is_not_missed),
        cmocka_unit_test(a_solve_repeats_to_the_bit),
        cmocka_unit_test(both_estimates_cover_the_optimum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
