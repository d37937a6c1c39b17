/* The public interface. */
#include <glpk.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

#include "support.h"

#include "eboc/eboc.h"

static const char MODEL[] = "data/models/one_product.yaml";

static void learns_solves_and_answers(void **state UNUSED) {
    eboc_error error;
    eboc_solution solution;
    eboc_model *model = eboc_model_load(MODEL, &error);
    assert_ok(model, error);
    assert_string_equal(eboc_model_name(model, EBOC_CONTROL, 0), "order_1");
    assert_null(eboc_model_name(model, EBOC_NOISE, 1));
    eboc_belief *belief = eboc_belief_create(model, &error);
    eboc_policy *policy = eboc_policy_create(model, NULL, &error);

    assert_ok(eboc_policy_solve(policy, NULL, NULL, &solution, &error) == EBOC_OK, error);
    assert_near(solution.lower_bound, 69.0381505048, 0.01);
    assert_true(solution.converged && solution.is_bound);

    /* Demand turns out to be half the truth's, so the cuts must come down, and the value halves. */
    for (int day = 0; day < 100000; day++)
        assert_int_equal(eboc_belief_observe(belief, 0, (double[]){5}, 1, &error), EBOC_OK);
    assert_ok(eboc_policy_solve(policy, belief, NULL, &solution, &error) == EBOC_OK, error);
    assert_near(solution.lower_bound, 69.0381505048 / 2, 0.01);

    double backlog = -4, order, value;
    assert_int_equal(eboc_policy_control(policy, &backlog, &order, NULL), EBOC_OK);
    assert_int_equal(eboc_policy_value(policy, &backlog, &value, NULL), EBOC_OK);
    assert_near(order, 4 + 7.3396917508 / 2, 0.02);
    assert_near(value, solution.lower_bound + 4, 1e-9);
    eboc_policy_free(policy);
    eboc_belief_free(belief);
    eboc_model_free(model);
}

/* After n values with the sum s, the predictive is P(ξ > z) = (1 + z/s)^−n. */
static void a_vague_prior_waits_for_data(void **state UNUSED) {
    static const char text[] =
        "model: {discount: 0.95, inventory: [{order_cost: 1, holding_cost: 1, backorder_cost: 9, "
        "demand: {family: exponential, prior: vague}}]}";
    char path[] = "/tmp/eboc-vague-XXXXXX";
    int file = mkstemp(path);
    assert_true(file >= 0 && write(file, text, strlen(text)) > 0 && close(file) == 0);
    eboc_error error;
    eboc_model *model = eboc_model_load(path, &error);
    unlink(path);
    assert_ok(model, error);
    eboc_belief *belief = eboc_belief_create(model, &error);
    eboc_policy *policy = eboc_policy_create(model, NULL, &error);
    assert_int_equal(eboc_policy_solve(policy, belief, NULL, NULL, &error), EBOC_BAD_INPUT);
    assert_non_null(strstr(error.message, "at least 1 observation"));
    for (int day = 1; day <= 10; day++)
        assert_int_equal(eboc_belief_observe(belief, 0, (double[]){day}, 1, &error), EBOC_OK);
    assert_ok(eboc_policy_solve(policy, belief, NULL, NULL, &error) == EBOC_OK, error);
    double order;
    assert_int_equal(eboc_policy_control(policy, (double[]){0}, &order, NULL), EBOC_OK);
    assert_near(order, 55 * (pow(0.105, -0.1) - 1), 0.15);
    eboc_policy_free(policy);
    eboc_belief_free(belief);
    eboc_model_free(model);
}

static void gives_the_three_errors(void **state UNUSED) {
    eboc_error error;
    eboc_cost cost;
    eboc_data_error found;
    eboc_model *model = eboc_model_load(MODEL, &error);
    eboc_belief *belief = eboc_belief_create(model, &error);
    eboc_policy *policy = eboc_policy_create(model, NULL, &error);
    assert_int_equal(eboc_policy_cost(policy, &cost, &error), EBOC_BAD_INPUT);
    assert_ok(eboc_policy_solve(policy, NULL, NULL, NULL, &error) == EBOC_OK &&
                  eboc_policy_cost(policy, &cost, &error) == EBOC_OK &&
                  eboc_policy_data_error(policy, NULL, &found, &error) == EBOC_OK,
              error);
    assert_true(cost.certified && cost.low < cost.high && isnan(found.sd));
    assert_near(cost.mean, 69.0381505048, 1e-3);
    assert_null(eboc_policy_warning(policy, 0, NULL));

    /* With exponential demand, the deviation tends to the value over the root of n. */
    for (int day = 0; day < 10000; day++)
        assert_int_equal(eboc_belief_observe(belief, 0, (double[]){10}, 1, &error), EBOC_OK);
    assert_ok(eboc_policy_data_error(policy, belief, &found, &error) == EBOC_OK, error);
    assert_near(found.sd, 0.6904, 0.02);
    assert_near(found.high - found.low, 2 * 1.96 * 0.6904, 0.1);
    eboc_policy_free(policy);
    eboc_belief_free(belief);
    eboc_model_free(model);
}

static void warns_of_coarse_scenarios(void **state UNUSED) {
    eboc_error error;
    eboc_model *model = eboc_model_load("data/iid_rate.yaml", &error);
    eboc_policy *policy = eboc_policy_create(model, "iid", &error);
    const char *kind = NULL;
    assert_ok(eboc_policy_solve(policy, NULL, NULL, NULL, &error) == EBOC_OK, error);
    assert_non_null(strstr(eboc_policy_warning(policy, 0, &kind), "the 100 scenarios"));
    assert_string_equal(kind, "scenarios");
    eboc_policy_free(policy);
    eboc_model_free(model);
}

static void misuse_is_an_error_and_changes_nothing(void **state UNUSED) {
    eboc_error error;
    double value;
    assert_null(eboc_model_load("absent.yaml", &error));
    assert_non_null(strstr(error.message, "absent.yaml"));
    assert_null(eboc_policy_create(NULL, NULL, NULL));

    eboc_model *model = eboc_model_load(MODEL, NULL), *other = eboc_model_load(MODEL, NULL);
    eboc_belief *belief = eboc_belief_create(model, NULL),
                *foreign = eboc_belief_create(other, NULL);
    eboc_policy *policy = eboc_policy_create(model, NULL, NULL);
    assert_null(eboc_policy_create(model, "absent", &error));
    assert_int_equal(eboc_policy_value(policy, NULL, &value, &error), EBOC_BAD_INPUT);
    assert_int_equal(eboc_policy_solve(policy, foreign, NULL, NULL, &error), EBOC_BAD_INPUT);
    assert_int_equal(eboc_policy_solve(policy, NULL, (double[]){NAN}, NULL, &error),
                     EBOC_BAD_INPUT);
    assert_int_equal(eboc_belief_observe(belief, 1, (double[]){3}, 1, &error), EBOC_BAD_INPUT);
    assert_int_equal(eboc_belief_observe(belief, 0, (double[]){3, -1}, 2, &error), EBOC_BAD_INPUT);

    /* The 3 was not taken either, so the prior alone stands, and it has no mean. */
    assert_int_equal(eboc_policy_solve(policy, belief, NULL, NULL, &error), EBOC_BAD_INPUT);
    assert_non_null(strstr(error.message, "no mean"));
    eboc_policy_free(policy);
    eboc_belief_free(belief);
    eboc_belief_free(foreign);
    eboc_model_free(model);
    eboc_model_free(other);
}

static void a_null_state_is_the_initial_one(void **state UNUSED) {
    eboc_model *model = eboc_model_load(MODEL, NULL);
    eboc_policy *policy = eboc_policy_create(model, NULL, NULL);
    double backlog = -4, there, initially;
    assert_int_equal(eboc_policy_solve(policy, NULL, &backlog, NULL, NULL), EBOC_OK);
    assert_int_equal(eboc_policy_control(policy, &backlog, &there, NULL), EBOC_OK);
    assert_int_equal(eboc_policy_control(policy, NULL, &initially, NULL), EBOC_OK);
    assert_near(there - initially, 4, 1e-3);
    eboc_policy_free(policy);
    eboc_model_free(model);
}

/* One call of the library, in a thread that then ends. */
typedef struct {
    enum { SOLVE, ASK, FREE } step;
    eboc_policy *policy;
    eboc_status status;
    double order;
    bool has_left_glpk_state;
} Errand;

static void *run_errand(void *argument) {
    Errand *errand = argument;
    if (errand->step == SOLVE)
        errand->status = eboc_policy_solve(errand->policy, NULL, NULL, NULL, NULL);
    else if (errand->step == ASK)
        errand->status = eboc_policy_control(errand->policy, NULL, &errand->order, NULL);
    else
        eboc_policy_free(errand->policy);
    errand->has_left_glpk_state = glp_free_env() == 0;
    return NULL;
}

static void any_thread_may_use_and_free_a_policy(void **state UNUSED) {
    enum { POLICIES = 3 };
    static const int steps[] = {SOLVE, ASK, SOLVE, ASK, FREE};
    eboc_model *model = eboc_model_load(MODEL, NULL);
    Errand errands[POLICIES] = {0};
    pthread_t threads[POLICIES];
    for (int p = 0; p < POLICIES; p++)
        errands[p].policy = eboc_policy_create(model, NULL, NULL);
    for (int s = 0; s < COUNT_OF(steps); s++) {
        for (int p = 0; p < POLICIES; p++) {
            errands[p].step = steps[s];
            assert_int_equal(pthread_create(&threads[p], NULL, run_errand, &errands[p]), 0);
        }
        for (int p = 0; p < POLICIES; p++)
            pthread_join(threads[p], NULL);
        for (int p = 0; p < POLICIES; p++) {
            assert_int_equal(errands[p].status, EBOC_OK);
            assert_false(errands[p].has_left_glpk_state);
            assert_true(errands[p].order == errands[0].order);
        }
    }
    assert_near(errands[0].order, 7.3396917508, 0.04);
    eboc_model_free(model);
}

static int count_output(void *count, const char *text UNUSED) {
    ++*(int *)count;
    return 1;
}

static double solve_and_ask(const eboc_model *model) {
    double order;
    eboc_policy *policy = eboc_policy_create(model, NULL, NULL);
    assert_int_equal(eboc_policy_solve(policy, NULL, NULL, NULL, NULL), EBOC_OK);
    assert_int_equal(eboc_policy_control(policy, NULL, &order, NULL), EBOC_OK);
    eboc_policy_free(policy);
    return order;
}

static void the_hosts_glpk_is_left_alone(void **state UNUSED) {
    eboc_model *model = eboc_model_load(MODEL, NULL);
    double order = solve_and_ask(model);
    int outputs = 0;
    glp_prob *own = glp_create_prob();
    glp_add_rows(own, 7);
    glp_term_hook(count_output, &outputs);
    assert_true(solve_and_ask(model) == order);
    glp_printf("the host's own\n");
    assert_int_equal(outputs, 1);
    assert_int_equal(glp_get_num_rows(own), 7);
    glp_delete_prob(own);
    glp_free_env();
    eboc_model_free(model);
}

typedef struct {
    pthread_t thread;
    glp_prob *problem;
    int calls;
    bool has_strayed;
} Host;

static int stop_after_using_glpk(void *context) {
    Host *host = context;
    host->has_strayed |= !pthread_equal(host->thread, pthread_self());
    if (!host->problem)
        host->problem = glp_create_prob();
    glp_add_rows(host->problem, 1);
    return ++host->calls == 3;
}

static void the_stop_function_may_use_glpk(void **state UNUSED) {
    const char *endless[] = {"methods.own={tolerance: 0, iterations: 1000000, training: paper}",
                             NULL};
    eboc_model *model = eboc_model_read(MODEL, NULL, endless, NULL);
    eboc_policy *policy = eboc_policy_create(model, "own", NULL);
    Host host = {.thread = pthread_self()};
    eboc_policy_set_limit(policy, INFINITY, stop_after_using_glpk, &host, NULL);
    assert_int_equal(eboc_policy_solve(policy, NULL, NULL, NULL, NULL), EBOC_OK);
    assert_false(host.has_strayed);
    assert_int_equal(glp_get_num_rows(host.problem), 3);
    glp_delete_prob(host.problem);
    glp_free_env();
    eboc_policy_free(policy);
    eboc_model_free(model);
}

static void a_text_with_no_path_may_name_no_file(void **state UNUSED) {
    static const char *const texts[] = {
        "model: data/shop.yaml",
        "{discount: 0.5, tables: {t: data/daily_sales.csv}, states: {}}",
        "{discount: 0.5, parameters: {p: {data: data/daily_sales.csv}}, states: {}}",
        ("{discount: 0.5, inventory: [{name: bread, order_cost: 1, holding_cost: 1, "
         "backorder_cost: "
         "4, demand: {family: poisson, truth: {data: data/daily_sales.csv}}}]}"),
    };
    for (int t = 0; t < COUNT_OF(texts); t++) {
        eboc_error error;
        assert_null(eboc_model_read(NULL, texts[t], NULL, &error));
        assert_non_null(strstr(error.message, "may name none"));
    }
}

static void answers_by_regime_and_after_the_noise(void **state UNUSED) {
    eboc_error error;
    eboc_solution solution;
    eboc_model *model = eboc_model_load("tests/cases/models/regimes.yaml", &error);
    assert_ok(model, error);
    assert_int_equal(eboc_model_count(model, EBOC_PERIOD), 0);
    assert_string_equal(eboc_model_name(model, EBOC_REGIME, 1), "dear");
    assert_string_equal(eboc_model_name(model, EBOC_NOISE, 1), "need[dear]");
    assert_string_equal(eboc_model_name(model, EBOC_RECOURSE, 0), "buy");
    eboc_policy *policy = eboc_policy_create(model, NULL, &error);
    assert_ok(eboc_policy_solve(policy, NULL, NULL, &solution, &error) == EBOC_OK, error);
    assert_near(solution.lower_bound, 221.806101, 0.03);

    double stock = 2, needs[] = {NAN, 6}, buy, value;
    assert_int_equal(eboc_policy_set_time(policy, 0, 2, &error), EBOC_BAD_INPUT);
    assert_ok(eboc_policy_set_time(policy, 0, 1, &error) == EBOC_OK, error);
    assert_ok(eboc_policy_recourse(policy, &stock, needs, &buy, &error) == EBOC_OK, error);
    assert_near(buy, 4, 1e-9);
    assert_ok(eboc_policy_value(policy, NULL, &value, &error) == EBOC_OK, error);
    assert_true(value > solution.lower_bound + 20);
    eboc_policy_free(policy);
    eboc_model_free(model);
}

static const char SEASONS[] =
    "{discount: 0.5, periods: [low, high], inventory: [{name: tea, order_cost: 1, holding_cost: 1, "
    "backorder_cost: 4, demand: {family: discrete, values: [1, 5], by: period, "
    "prior: {counts: [1, 1]}}}]}";

static void a_model_in_text_has_settings_and_a_folder(void **state UNUSED) {
    eboc_error error;
    const char *const settings[] = {"model.horizon=9", NULL};
    eboc_model *model =
        eboc_model_read("data/own.yaml", "model: models/one_product.yaml", settings, &error);
    assert_ok(model, error);
    assert_non_null(strstr(eboc_model_describe(model), "\"horizon\": 9"));
    assert_int_equal(eboc_model_find_noise(model, "demand_1", 8, 0), 0);
    assert_int_equal(eboc_model_find_noise(model, "demand_1", 9, 0), -1);
    assert_int_equal(eboc_model_find_noise(model, "sales", 0, 0), -1);
    eboc_model_free(model);
    assert_null(eboc_model_read("own", "discount: 0.5\nstats: 1", NULL, &error));
    assert_non_null(strstr(error.message, "own:2:1"));
}

static void tables_go_on_from_one_another_and_are_taken_whole(void **state UNUSED) {
    eboc_error error;
    eboc_model *model = eboc_model_read("seasons", SEASONS, NULL, &error);
    assert_ok(model, error);
    eboc_belief *belief = eboc_belief_create(model, NULL);
    const char *report, *answer, *const options[] = {"where=shop=a", "column=tea=sold", NULL};
    assert_ok(eboc_belief_read(belief, "first", "shop,sold\na,1\nb,7\n", options, &report,
                               &error) == EBOC_OK,
              error);
    assert_non_null(strstr(report, "read 1 value"));
    assert_int_equal(eboc_belief_next_period(belief), 1);

    assert_int_equal(eboc_belief_read(belief, "bad", "tea\n5\n2\n", NULL, NULL, &error),
                     EBOC_BAD_INPUT);
    assert_non_null(strstr(error.message, "bad: observation 2"));
    assert_int_equal(
        eboc_belief_read(belief, "bad", "5", (const char *[]){"wher=a", NULL}, NULL, &error),
        EBOC_BAD_INPUT);
    assert_ok(eboc_belief_read(belief, "second", "tea\n5\n", NULL, NULL, &error) == EBOC_OK, error);

    const double *rows;
    assert_int_equal(eboc_belief_steps(belief, &rows), 2);
    const double *second = rows + EBOC_STEP_NOISES + 1;
    assert_true(second[EBOC_STEP_PERIOD] == 1 && second[EBOC_STEP_FOLLOWS] == 1 &&
                second[EBOC_STEP_NOISES] == 5);
    assert_ok(eboc_belief_add_steps(belief, rows, 2, &error) == EBOC_OK, error);

    eboc_policy *policy = eboc_policy_create(model, NULL, NULL);
    assert_ok(eboc_policy_decide(policy, belief, NULL, NULL, &answer, &error) == EBOC_OK, error);
    assert_non_null(strstr(answer, "\"observations\": 4"));
    eboc_belief_free(belief);

    /* In the high season the chance of a 1 is now a quarter. The laws outlive the belief. */
    double found[2];
    int high = eboc_model_find_noise(model, "demand_tea", 1, 0);
    assert_ok(eboc_policy_quantiles(policy, high, (double[]){0.24, 0.26}, 2, found, &error) ==
                  EBOC_OK,
              error);
    assert_true(found[0] == 1 && found[1] == 5);
    eboc_policy_free(policy);
    eboc_model_free(model);
}

static void cuts_pass_from_one_policy_to_another(void **state UNUSED) {
    eboc_error error;
    eboc_solution cold, warm;
    eboc_model *model = eboc_model_load("data/reservoir.yaml", NULL);
    eboc_policy *first = eboc_policy_create(model, NULL, NULL),
                *second = eboc_policy_create(model, NULL, NULL);
    assert_int_equal(eboc_policy_solve(first, NULL, NULL, &cold, NULL), EBOC_OK);
    const double *rows;
    size_t count = eboc_policy_cuts(first, &rows);
    assert_ok(eboc_policy_set_cuts(second, rows, count, &error) == EBOC_OK, error);
    assert_int_equal(eboc_policy_set_cuts(second, (double[]){0, NAN, 1}, 1, NULL), EBOC_BAD_INPUT);
    eboc_policy_free(first);
    assert_int_equal(eboc_policy_solve(second, NULL, NULL, &warm, NULL), EBOC_OK);
    assert_true(2 * warm.iterations < cold.iterations);
    assert_near(warm.lower_bound, cold.lower_bound, 1e-4 * cold.lower_bound);
    eboc_policy_free(second);
    eboc_model_free(model);
}

static int is_set(void *flag) {
    return *(bool *)flag;
}

static void a_solve_and_a_simulation_can_be_stopped(void **state UNUSED) {
    enum { STEPS = 3, STOCK = EBOC_PATH_VARIABLES, ORDER, DEMAND, WIDTH };
    eboc_solution solution;
    eboc_model *model = eboc_model_load(MODEL, NULL);
    eboc_policy *policy = eboc_policy_create(model, NULL, NULL);
    double rows[STEPS][WIDTH], slope;
    bool stop = true;
    assert_int_equal(eboc_policy_set_limit(policy, NAN, NULL, NULL, NULL), EBOC_BAD_INPUT);
    assert_int_equal(eboc_policy_set_limit(policy, INFINITY, is_set, &stop, NULL), EBOC_OK);
    assert_int_equal(eboc_policy_solve(policy, NULL, NULL, &solution, NULL), EBOC_OK);
    assert_true(!solution.converged && solution.lower_bound < 69);
    assert_int_not_equal(eboc_policy_simulate(policy, NULL, 1, STEPS, 1, *rows, NULL), EBOC_OK);

    stop = false;
    assert_int_equal(eboc_policy_solve(policy, NULL, NULL, &solution, NULL), EBOC_OK);
    assert_true(solution.converged);
    assert_int_equal(eboc_policy_marginal_value(policy, NULL, &slope, NULL), EBOC_OK);
    assert_near(slope, -1, 1e-6);
    assert_int_equal(eboc_policy_simulate(policy, NULL, 1, STEPS, 1, *rows, NULL), EBOC_OK);
    assert_near(rows[2][STOCK], rows[1][STOCK] + rows[1][ORDER] - rows[1][DEMAND], 1e-9);
    assert_near(rows[2][EBOC_PATH_DISCOUNT], 0.36, 1e-12);
    eboc_policy_free(policy);
    eboc_model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(learns_solves_and_answers),
        cmocka_unit_test(a_vague_prior_waits_for_data),
        cmocka_unit_test(answers_by_regime_and_after_the_noise),
        cmocka_unit_test(gives_the_three_errors),
        cmocka_unit_test(warns_of_coarse_scenarios),
        cmocka_unit_test(misuse_is_an_error_and_changes_nothing),
        cmocka_unit_test(a_null_state_is_the_initial_one),
        cmocka_unit_test(any_thread_may_use_and_free_a_policy),
        cmocka_unit_test(the_hosts_glpk_is_left_alone),
        cmocka_unit_test(the_stop_function_may_use_glpk),
        cmocka_unit_test(a_text_with_no_path_may_name_no_file),
        cmocka_unit_test(a_model_in_text_has_settings_and_a_folder),
        cmocka_unit_test(tables_go_on_from_one_another_and_are_taken_whole),
        cmocka_unit_test(cuts_pass_from_one_policy_to_another),
        cmocka_unit_test(a_solve_and_a_simulation_can_be_stopped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
