/* The public interface. */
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

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(learns_solves_and_answers),
        cmocka_unit_test(gives_the_three_errors),
        cmocka_unit_test(warns_of_coarse_scenarios),
        cmocka_unit_test(misuse_is_an_error_and_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
