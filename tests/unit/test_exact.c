/* The closed form against independent values, and against value iteration on a lattice. */
#include <gsl/gsl_randist.h>
#include <stdio.h>

#include "rig.h"

#define USUAL "order_cost: 1, holding_cost: 2, backorder_cost: 3, "

/* Solves under the priors, and under the truth of a noise that has none. */
static Rig *solved(double discount, const char *products) {
    Rig *rig = rig_create(study_from("model: {discount: %g, inventory: [%s]}\n"
                                     "methods: {exact: {solver: exact}}\n",
                                     discount, products),
                          1);
    Error *error = &rig->error;
    Belief *belief = belief_create(rig->study->noises, rig->model->noises, false, error);
    assert_ok(belief && belief_update(belief, error) &&
                  forecast_learn(rig->agent.forecast, belief, error) &&
                  agent_solve(&rig->agent, rig->agent.forecast, rig->model->initial, error),
              *error);
    belief_free(belief);
    return rig;
}

static double value_at(const Rig *rig, double x) {
    return agent_value(&rig->agent, (double[]){x, x, x, x, x});
}

static void exponential_demand(void **state UNUSED) {
    static const double cases[][4] = {{0.5, 6.9314718056, 54.6573590280, 332.0918759144},
                                      {0.6, 7.3396917508, 69.0381505048, 420.0893456580},
                                      {0.9, 8.6750056770, 282.1751192180, 1722.7705675821},
                                      {0.99, 9.1130319036, 2831.7194126299, 17300.2948766636},
                                      {0.999, 9.1579085683, 28324.9750452184, 173060.7065176970}};
    char five[1024];
    for (int i = 0, length = 0; i < 5; i++)
        length += snprintf(five + length, sizeof five - (size_t)length,
                           "{order_cost: %.17g, holding_cost: %.17g, backorder_cost: %.17g,"
                           " demand: {family: exponential, truth: {mean: %g}}},",
                           1 + sin(i) / 2, 2 + sin(i) / 2, 3 + sin(i) / 2, 10.5 + 0.5 * i);
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Rig *rig =
            solved(cases[i][0], "{" USUAL "demand: {family: exponential, truth: {mean: 10}}}");
        assert_near(rig_control(rig), cases[i][1], 1e-9);
        assert_near(value_at(rig, 0), cases[i][2], 1e-9);
        assert_near(value_at(rig, -7), cases[i][2] + 7, 1e-9);
        rig_free(rig);
        rig = solved(cases[i][0], five);
        assert_near(value_at(rig, 0), cases[i][3], 1e-8);
        rig_free(rig);
    }
}

static void other_demands(void **state UNUSED) {
    static const struct {
        const char *product;
        double level, value, rounding;
    } cases[] = {
        {"{" USUAL "demand: {family: exponential, prior: {shape: 21, rate: 201}}}", 8.4771069945,
         287.4202092293, 1e-9},
        {"{" USUAL "demand: {family: poisson, prior: {shape: 61, rate: 11}}}", 6, 103.5366261198,
         1e-9},
        {"{" USUAL "demand: {family: normal, prior: {mean: 50, count: 10, shape: 6, scale: 300}}}",
         51.5301107149, 655.00808, 1e-5},
        {"{order_cost: 0, holding_cost: 1, backorder_cost: 4,"
         " demand: {family: poisson, truth: {mean: 6}}}",
         8, 35.7010694577, 1e-9},
        {"{order_cost: 0, holding_cost: 0.18, backorder_cost: 0.7,"
         " demand: {family: normal, truth: {mean: 50, sd: 8}}}",
         56.6039559274, 19.9760519, 1e-7},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Rig *rig = solved(0.9, cases[i].product);
        assert_near(rig_control(rig), cases[i].level, 1e-9);
        assert_near(value_at(rig, 0), cases[i].value, cases[i].rounding);
        if (i == 0)
            assert_near(value_at(rig, 30), 302.65510, 1e-3);
        rig_free(rig);
    }
}

enum { NODES = 801, ORIGIN = 200, REACH = 120 };

/* The stock is (node − ORIGIN) · step, and the demand is (k − REACH) · step with the chance
 * masses[k]. Below the lattice the value has the slope −c, and above it, it is extrapolated. */
static void iterate_values(double discount, const double *masses, double step, double *values) {
    fill(values, 0, NODES);
    Interval change;
    do {
        double next[NODES], best = INFINITY;
        for (int n = NODES - 1; n >= 0; n--) {
            double stock = (n - ORIGIN) * step, cost = stock;
            for (int k = 0; k <= 2 * REACH; k++) {
                int to = n - (k - REACH), inside = larger_int(0, smaller_int(to, NODES - 1));
                double left = (to - ORIGIN) * step;
                double slope = to < 0 ? -step : values[NODES - 1] - values[NODES - 2];
                cost += masses[k] * (larger(2 * left, -3 * left) +
                                     discount * (values[inside] + slope * (to - inside)));
            }
            best = smaller(cost, best);
            next[n] = best - stock;
        }
        change = (Interval){INFINITY, -INFINITY};
        for (int n = 0; n < NODES; n++)
            change = (Interval){smaller(next[n] - values[n], change.low),
                                larger(next[n] - values[n], change.high)};
        copy(values, next, NODES);
    } while (change.high - change.low > 1e-8);
    for (int n = 0; n < NODES; n++)
        values[n] += discount * change.low / (1 - discount);
}

static void assert_matches_lattice(double discount, const char *demand, const double *masses,
                                   double step, double tolerance) {
    char product[256];
    double values[NODES];
    snprintf(product, sizeof product, "{" USUAL "demand: %s}", demand);
    Rig *rig = solved(discount, product);
    iterate_values(discount, masses, step, values);
    for (int n = ORIGIN - 40; n <= ORIGIN + 200; n += 5) {
        double z[] = {(n - ORIGIN) * step, 0};
        assert_near(value_at(rig, z[0]) / values[n], 1, tolerance);
        assert_ok(agent_act(&rig->agent, z, &rig->error), rig->error);
        /* Bellman's equation holds at the control, so that control is optimal. */
        double next = 0, level = z[0] + z[1];
        for (int k = -REACH; k <= REACH; k++) {
            double left = level - k * step;
            next +=
                masses[REACH + k] * (larger(2 * left, -3 * left) + discount * value_at(rig, left));
        }
        assert_near((z[1] + next) / values[n], 1, tolerance);
    }
    rig_free(rig);
}

static void the_value_above_the_base_stock(void **state UNUSED) {
    double masses[2 * REACH + 1] = {0};
    for (unsigned k = 0; k <= REACH; k++)
        masses[REACH + k] = gsl_ran_poisson_pdf(k, 6);
    assert_matches_lattice(0.9, "{family: poisson, truth: {mean: 6}}", masses, 1, 1e-7);
}

static void demand_that_can_be_negative(void **state UNUSED) {
    static const struct {
        double discount, mean;
    } cases[] = {{0.9, 10}, {0.99, 8}, {0.6, 4}, {0.9, 0}, {0.9, 22}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        double masses[2 * REACH + 1], step = 0.5;
        char demand[64];
        for (int k = 0; k <= 2 * REACH; k++)
            masses[k] = step * gsl_ran_gaussian_pdf((k - REACH) * step - cases[i].mean, 7);
        snprintf(demand, sizeof demand, "{family: normal, truth: {mean: %g, sd: 7}}",
                 cases[i].mean);
        assert_matches_lattice(cases[i].discount, demand, masses, step, 1e-3);
    }
    double masses[2 * REACH + 1] = {0};
    masses[REACH - 4] = masses[REACH + 1] = masses[REACH + 9] = 1.0 / 3;
    assert_matches_lattice(0.9, "{family: discrete, values: [-4, 1, 9]}", masses, 1, 1e-3);
}

static void simulation_agrees_with_the_value(void **state UNUSED) {
    Rig *rig = solved(0.6, "{" USUAL "initial: 30, demand: {family: poisson, truth: {mean: 6}}}");
    Random random;
    Evaluation cost;
    random_start(&random, (RandomKey){1, 0}, STREAM_EVALUATION, 0);
    assert_ok(agent_evaluate(&rig->agent, true, &random, &cost, &rig->error), rig->error);
    assert_near(cost.residual.mean, value_at(rig, 30), 0);
    assert_near(cost.simulation.mean, value_at(rig, 30),
                cost.simulation.high - cost.simulation.low);
    rig_free(rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exponential_demand),
        cmocka_unit_test(other_demands),
        cmocka_unit_test(the_value_above_the_base_stock),
        cmocka_unit_test(demand_that_can_be_negative),
        cmocka_unit_test(simulation_agrees_with_the_value),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
