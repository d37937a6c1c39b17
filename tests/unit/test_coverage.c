/* How often the ends of the data's error hold the true value, with few rows. The value is a
 * discounted sum of newsvendors' costs, one for each period, so no solver is needed.
 *
 * REPLICATIONS=500 measures every case of docs/method.md. */
#include <stdio.h>
#include <stdlib.h>

#include "agent/linearised.h"
#include "support.h"

enum { MOST_PERIODS = 12, DRAWS = 2048 };
static const double ORDER = 1, HOLDING = 2, BACKORDER = 9, DISCOUNT = 0.9;

static const char *const DEMANDS[] = {
    "exponential, truth: {mean: level}",
    "normal, truth: {mean: 10 * level, sd: 6}",
    "poisson, truth: {mean: level}",
    "gamma, truth: {shape: 2, scale: level}",
    "lognormal, truth: {mu: level / 4, sigma: 0.5}",
    "negative_binomial, truth: {mean: 2 * level, sd: 1 + level}",
    "discrete, values: [1, 3, 6, 12], truth: {probabilities: [0.4, 0.3, 0.2, 0.1]}"};
enum { EXPONENTIAL, NORMAL, POISSON, GAMMA, DISCRETE = 6 };

static Study *study_of(int demand, int periods) {
    char levels[] = "3, 3, 4, 4, 6, 8, 2, 5, 7, 3, 4, 6";
    levels[3 * periods - 2] = '\0';
    return study_from("model: {discount: 0.9, periods: %d, parameters: {level: {period: [%s]}},\n"
                      "  inventory: [{name: a, order_cost: 1, holding_cost: 2, backorder_cost: 9,\n"
                      "    demand: {prior: vague, by: period, family: %s}}]}\n",
                      periods, levels, DEMANDS[demand]);
}

static double cost_in(const Study *study, int period, const double *theta) {
    Arena arena = {0};
    Error error;
    Law law;
    assert_ok(noise_law(&study->noises[period], theta, &arena, &law, &error), error);
    double stock = law_quantile(&law, BACKORDER / (BACKORDER + HOLDING));
    double cost = ORDER * law.mean + HOLDING * (stock - law.mean) +
                  (HOLDING + BACKORDER) * law_excess(&law, stock);
    arena_free(&arena);
    return pow(DISCOUNT, period) * cost;
}

static void differentiate(const Study *study, const Linearised *line, int period) {
    int first = line->first[period], count = line->first[period + 1] - first;
    for (int k = 0; k < count; k++) {
        double theta[MAX_PARAMETERS], step = 0.01 * line->deviations[first + k];
        copy(theta, line->centre + first, count);
        double before = cost_in(study, period, theta);
        theta[k] += step;
        line->gradient[first + k] = (cost_in(study, period, theta) - before) / step;
    }
}

/* NaN if there is no interval. */
static Interval interval_from(const Study *study, int rows, RandomKey key) {
    int periods = study->model.noises;
    Error error;
    Arena arena = {0};
    Random random;
    random_start(&random, key, STREAM_DATA, 0);
    Belief *belief = belief_create(study->noises, periods, false, &error);
    for (int n = 0; n < rows; n++)
        assert_ok(belief_observe(belief, n % periods,
                                 law_draw(&study->noises[n % periods].truth, &random), &error),
                  error);
    Linearised line;
    Ends ends;
    assert_ok(belief_update(belief, &error), error);
    assert_ok(linearised_start(&line, belief, key, DRAWS, &arena, &error), error);
    for (int p = 0; p < periods; p++)
        differentiate(study, &line, p);
    assert_ok(linearised_ends(&line, &arena, &ends, &error), error);
    const double *thetas[] = {line.centre, ends.thetas[0], ends.thetas[1]};
    Interval found = {NAN, NAN};
    for (int t = 0; !ends.unfounded && t < COUNT_OF(thetas); t++) {
        double value = 0;
        for (int p = 0; p < periods; p++)
            value += cost_in(study, p, thetas[t] + line.first[p]);
        found = (Interval){fmin(found.low, value),
                           fmax(found.high, value + (t == 0 ? ends.least_rise : 0))};
    }
    belief_free(belief);
    arena_free(&arena);
    return found;
}

/* The share may not fall three standard errors short of 95%, which for 500 is 92%. */
static bool covers(int demand, int periods, int rows_each, int replications) {
    Study *study = study_of(demand, periods);
    double truth = 0, held = 0, too_high = 0;
    for (int p = 0; p < periods; p++)
        truth += cost_in(study, p, study->noises[p].truth_parameters);
    for (int r = 0; r < replications; r++) {
        Interval found = interval_from(study, periods * rows_each, (RandomKey){1, (uint64_t)r});
        held += found.low <= truth && truth <= found.high;
        too_high += found.low > truth;
    }
    printf("%-17s %2d periods of %2d rows: %.1f%% held, %.1f%% too high\n",
           study->noises->family->name, periods, rows_each, 100 * held / replications,
           100 * too_high / replications);
    fflush(stdout);
    study_free(study);
    return held / replications >= 0.95 - 3 * sqrt(0.95 * 0.05 / replications);
}

static void biases_do_not_add_up_over_periods(void **state UNUSED) {
    assert_true(covers(EXPONENTIAL, MOST_PERIODS, 3, 150));
}

static void five_rows_of_a_gamma_are_enough(void **state UNUSED) {
    assert_true(covers(GAMMA, 1, 5, 200));
}

static void listed_values_are_covered_though_the_policy_jumps(void **state UNUSED) {
    assert_true(covers(DISCRETE, 1, 5, 200));
    assert_true(covers(DISCRETE, 1, 20, 200));
}

static void guesses_give_no_interval(void **state UNUSED) {
    const struct {
        int demand, periods, rows;
        bool has_interval;
    } cases[] = {{NORMAL, 7, 7, false},      {NORMAL, 7, 14, true},     {NORMAL, 1, 4, false},
                 {NORMAL, 1, 5, true},       {EXPONENTIAL, 7, 7, true}, {POISSON, 7, 7, true},
                 {EXPONENTIAL, 7, 4, false}, {GAMMA, 1, 3, false}};
    for (int c = 0; c < COUNT_OF(cases); c++) {
        Study *study = study_of(cases[c].demand, cases[c].periods);
        Interval found = interval_from(study, cases[c].rows, (RandomKey){1, 0});
        assert_int_equal(found.low < found.high, cases[c].has_interval);
        study_free(study);
    }
}

static void every_family_is_covered(void **state UNUSED) {
    const char *asked = getenv("REPLICATIONS");
    const int sizes[][2] = {{7, 3}, {12, 3}, {7, 10}, {12, 10}, {1, 20}, {1, 5}};
    bool all = true;
    if (!asked)
        skip();
    for (int s = 0; asked && s < COUNT_OF(sizes); s++)
        for (int demand = 0; demand < (sizes[s][0] > 1 ? GAMMA : COUNT_OF(DEMANDS)); demand++)
            all &= covers(demand, sizes[s][0], sizes[s][1], (int)strtol(asked, NULL, 10));
    assert_true(all);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(biases_do_not_add_up_over_periods),
        cmocka_unit_test(five_rows_of_a_gamma_are_enough),
        cmocka_unit_test(listed_values_are_covered_though_the_policy_jumps),
        cmocka_unit_test(guesses_give_no_interval), cmocka_unit_test(every_family_is_covered)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
