/* Lead times, limits and lost sales in the inventory shorthand. */
#include "input_support.h"

static const char LATE[] = "discount: 0.5\n"
                           "inventory:\n"
                           "- name: a\n"
                           "  order_cost: 1\n"
                           "  holding_cost: 2\n"
                           "  backorder_cost: 30\n"
                           "  lead_time: 2\n"
                           "  in_transit: [4, 6]\n"
                           "  initial: 1\n"
                           "  demand: {family: poisson, truth: {mean: 5}}\n";

static const char LOST[] = "discount: 0.5\n"
                           "inventory:\n"
                           "- name: a\n"
                           "  order_cost: 1\n"
                           "  holding_cost: 2\n"
                           "  lost_sale_cost: 30\n"
                           "  order_limit: 9\n"
                           "  demand: {family: poisson, truth: {mean: 5}}\n";

static void assert_variables(const Model *model, const char *expected) {
    Phrase names = {0};
    for (int i = 0; i < model_size(model); i++)
        phrase_list(&names, "%s", model->variables[i].name);
    assert_string_equal(names.text, expected);
}

static void with_backorders_the_position_is_the_only_state(void **state UNUSED) {
    Study *study = accepted_twice(LATE, NULL);
    const Model *model = &study->model;
    const Step *opening = model_step(model, model->start), *later = model_step(model, 0);
    const double z[] = {11, 3}, demands[] = {7, 8, 16}; /* of one, two and three steps */
    assert_variables(model, "stock_a, order_a");
    assert_near(model->initial[0], 11, 0);
    assert_null(model->products);
    assert_near(function_value(later->cost, z, demands), 3 + 0.25 * 30 * 2, 0);
    assert_near(function_value(opening->cost, z, demands), 18 + 30 * 2 + 0.5 * 2 * 3, 0);
    assert_near(function_value(opening->dynamics[0], z, demands), 7, 0);
    assert_int_equal(later->noise_count, 2);
    assert_int_equal(later->noises[1], 2);
    assert_int_equal(opening->noise_count, 3);
    assert_true(model->shapes[2].is_sum && study->noises[2].role == NOISE_SUM);
    study_free(study);
}

static double mean_of(const Study *study, int noise) {
    const NoiseShape *shape = &study->model.shapes[noise];
    return shape->is_sum ? mean_of(study, shape->addends[0]) + mean_of(study, shape->addends[1])
                         : study->noises[noise].truth.mean;
}

static void a_position_sums_the_demands_of_the_coming_periods(void **state UNUSED) {
    Text text = {0};
    append(&text, "periods: 4\n%s", LATE);
    Study *study = accepted_twice(
        text.bytes,
        "model.inventory.a.demand={family: discrete, values: {period: [[1], [2], [4], [8]]}}");
    const double totals[] = {7, 14, 13, 11};
    for (int period = 0; period < 4; period++)
        assert_near(mean_of(study, study->model.steps[period].noises[1]), totals[period], 0);
    assert_int_equal(study->model.states, 1);
    study_free(study);
    free(text.bytes);
}

static void otherwise_the_orders_on_their_way_are_states(void **state UNUSED) {
    static const char *const reasons[] = {
        "model.horizon=5",
        "model.regimes={names: [only], truth: [[1]]}",
        "model.constraints=[stock_a <= 50]",
        "model.inventory.a.holding_cost={period: [2, 3]}",
        "model.discount={period: [0.5, 0.6]}",
    };
    const double z[] = {5, 6, 3}, demand = 7;
    Text text = {0};
    append(&text, "periods: 2\n%s", LATE);
    for (int i = 0; i < COUNT_OF(reasons); i++) {
        Study *study = accepted_twice(text.bytes, reasons[i]);
        const Model *model = &study->model;
        assert_variables(model, "stock_a, due1_a, order_a");
        assert_false(model->calendar.has_openings);
        assert_memory_equal(model->initial, z, 2 * sizeof *z);
        assert_near(function_value(model->steps->cost, z, &demand), 3 + 30 * 2, 0);
        assert_near(function_value(model->steps->dynamics[0], z, &demand), 4, 0);
        assert_near(function_value(model->steps->dynamics[1], z, &demand), 3, 0);
        study_free(study);
    }
    free(text.bytes);
}

static void lost_sales_are_recourse(void **state UNUSED) {
    Study *study = accepted_twice(LOST, NULL);
    const Step *step = study->model.steps;
    const double z[] = {2, 3, 2}, demand = 6;
    assert_variables(&study->model, "stock_a, order_a, lost_a");
    assert_int_equal(study->model.recourse, 1);
    assert_near(step->bounds[0].low, 0, 0);
    assert_near(step->bounds[1].high, 9, 0);
    assert_near(function_value(step->cost, z, &demand), 3 + 2 * 1 + 30 * 2, 0);
    assert_near(function_value(step->dynamics[0], z, &demand), 1, 0);
    assert_int_equal(step->constraint_count, 0);
    study_free(study);
}

static void what_is_on_its_way_cannot_be_sold(void **state UNUSED) {
    Study *study = accepted_twice(LOST, "model.inventory.a.lead_time=1");
    const Step *step = study->model.steps;
    const double z[] = {2, 100, 1}, demand = 6;
    assert_variables(&study->model, "stock_a, order_a, lost_a");
    assert_near(function_value(step->constraints[0].function, z, &demand), 3, 0);
    study_free(study);
}

/* Otherwise a cheap lost sale would be a way to buy stock. */
static void no_more_than_the_demand_is_lost(void **state UNUSED) {
    Text text = {0};
    append(&text, "periods: 2\n%s", LOST);
    Study *study = accepted_twice(text.bytes, "model.inventory.a.lost_sale_cost={period: [1, 90]}");
    const double z[] = {0, 0, 10}, demand = 6;
    assert_near(function_value(study->model.steps->constraints[0].function, z, &demand), 4, 0);
    study_free(study);
    free(text.bytes);
}

static void the_closed_form_is_offered_only_where_it_holds(void **state UNUSED) {
    static const char *const spoilers[] = {"model.inventory.0.order_limit=50",
                                           "model.inventory.0.lead_time=1", "model.periods=2",
                                           "model.horizon=20"};
    Text text = {0};
    append(&text, "%smethods: {m: {solver: exact}}\n", INVENTORY);
    for (int i = 0; i < COUNT_OF(spoilers); i++)
        assert_refused(text.bytes, spoilers[i], "s.yaml:13:23: ", "solver: exact needs");
    Study *study = accepted_twice(text.bytes, "model.inventory.0.lead_time=0");
    assert_non_null(study->model.products);
    study_free(study);
    free(text.bytes);
}

static void mistakes_in_the_new_keys(void **state UNUSED) {
    static const Mistake late[] = {
        {"time: 2", "time: 1.5", "s.yaml:7:14: ", "a whole number from 0 to 100"},
        {"time: 2", "time: 1", "s.yaml:8:15: ", "in_transit has 2 orders"},
        {"[4, 6]", "[4, -6]", "s.yaml:8:15: ", "in_transit must not be negative"},
        {"cost: 30", "cost: 2", "s.yaml:6:19: ", "discount^lead_time = 2,"},
        {"initial: 1", "lost_sale_cost: 1", "s.yaml:9:3: ", "not both"},
    };
    static const Mistake lost[] = {
        {"limit: 9", "limit: -1", "s.yaml:7:16: ", "order_limit must not be negative"},
        {"order_limit: 9", "initial: -1", "s.yaml:7:12: ", "since unmet demand is lost"},
        {"inventory:", "recourse: {a: }\ninventory:", "s.yaml:2:1: ", "cannot stand beside"},
    };
    check_mistakes(LATE, late, COUNT_OF(late));
    check_mistakes(LOST, lost, COUNT_OF(lost));
    Text text = {0};
    append(&text, "discount: 0.5\ninventory:\n");
    repeat(&text, 3,
           "- {order_cost: 1, holding_cost: 1, lost_sale_cost: 3, lead_time: 70, demand: {truth: "
           "{data: [1]}}}\n");
    assert_refused(text.bytes, NULL, "s.yaml:2:1: ", "make 210 states");
    free(text.bytes);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(with_backorders_the_position_is_the_only_state),
        cmocka_unit_test(a_position_sums_the_demands_of_the_coming_periods),
        cmocka_unit_test(otherwise_the_orders_on_their_way_are_states),
        cmocka_unit_test(lost_sales_are_recourse),
        cmocka_unit_test(what_is_on_its_way_cannot_be_sold),
        cmocka_unit_test(no_more_than_the_demand_is_lost),
        cmocka_unit_test(the_closed_form_is_offered_only_where_it_holds),
        cmocka_unit_test(mistakes_in_the_new_keys),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
