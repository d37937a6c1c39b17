/* What a sound study file means, however it is written and put together. */
#include <sys/stat.h>

#include "input_support.h"

/* Frees both. */
static void assert_same(Study *a, Study *b) {
    assert_string_equal(a->resolved, b->resolved);
    study_free(a);
    study_free(b);
}

static void the_shorthand_and_the_defaults(void **state UNUSED) {
    Study *study = accepted(INVENTORY, NULL);
    const Model *model = &study->model;
    assert_string_equal(model->variables[0].name, "stock_steak");
    assert_string_equal(model->variables[1].name, "order_steak");
    assert_string_equal(study->noises[0].name, "demand_steak");
    const double z[] = {4, 5}, low = 7, high = 13;
    assert_near(function_value(model->steps->cost, z, &low), 5 + 2 * 2, 1e-14);
    assert_near(function_value(model->steps->cost, z, &high), 5 + 3 * 4, 1e-14);
    assert_near(function_value(model->steps->dynamics[0], z, &high), -4, 0);
    assert_near(study->noises[0].truth.mean, 10, 1e-14);
    assert_int_equal(study->history, 20);
    assert_int_equal(study->seed, 1);
    assert_holds(study->resolved, "methods:\n  sddp:\n    solver: sddp\n    belief: bayes\n"
                                  "    scenarios: auto\n    sampling: strata\n    training: fast\n"
                                  "    warm_start: repair\n    stage: master\n"
                                  "    tolerance: 0.0001\n");
    study_free(study);
}

static void a_general_model(void **state UNUSED) {
    Study *study = accepted(RESERVOIR, "model.lower_bound=-load");
    const Model *model = &study->model;
    const double z[] = {12, 3, 1}, inflow = 4;
    assert_near(model->initial[0], 12, 0);
    assert_near(model->lower_bound, -10, 0);
    assert_near(function_value(model->steps->cost, z, &inflow), 19, 0);
    assert_near(function_value(model->steps->constraints[0].function, z, NULL), -8, 0);
    assert_near(function_value(model->steps->constraints[1].function, z, NULL), -12, 0);
    assert_near(study->noises[0].truth.mean, 9, 1e-14);
    assert_int_equal(study->replications, 0);
    study_free(study);
}

static void order_and_spelling_leave_no_trace(void **state UNUSED) {
    assert_same(accepted(INVENTORY, "study.record=[trace, regret]"),
                accepted("---\nmethods: {sddp: {tolerance: 1e-4}}\n"
                         "study: {seed: 01, batch: 2e1, episodes: '100', replications: 200.0,\n"
                         "        record: [regret, \"trace\"]}\n"
                         "model:\n  inventory:\n"
                         "  - {demand: {truth: {mean: +10}, prior: {rate: 1, shape: 1},\n"
                         "     family: exponential}, backorder_cost: 3, holding_cost: 2,\n"
                         "     order_cost: 1., name: \"steak\"}\n"
                         "  discount: .60\n...\n",
                         NULL));
}

static void anchors_and_merge_keys_make_copies(void **state UNUSED) {
    Study *study = accepted("discount: 0.5\ninventory:\n"
                            "- &base {name: a, order_cost: 1, holding_cost: &h 2,\n"
                            "         backorder_cost: 3, demand: {truth: {data: [1]}}}\n"
                            "- {name: b, <<: *base, backorder_cost: *h}\n"
                            "- {<<: [{name: c, order_cost: 4}, *base]}\n",
                            "model.inventory.a.holding_cost=9");
    const Product expected[] = {{"a", 1, 9, 3}, {"b", 1, 2, 2}, {"c", 4, 2, 3}};
    for (int i = 0; i < COUNT_OF(expected); i++) {
        const Product *product = &study->model.products[i];
        assert_string_equal(product->name, expected[i].name);
        assert_near(product->order_cost, expected[i].order_cost, 0);
        assert_near(product->holding_cost, expected[i].holding_cost, 0);
        assert_near(product->backorder_cost, expected[i].backorder_cost, 0);
    }
    study_free(study);
}

static void settings_apply_in_order(void **state UNUSED) {
    const char *settings[] = {"study.seed=3", "model.inventory.0.demand.truth={mean: 4}",
                              "methods.quick.scenarios=7", "study.record=regret",
                              "study.seed=18446744073709551615"};
    Error error;
    write_text("s.yaml", INVENTORY);
    Study *study = study_file_read("s.yaml", settings, COUNT_OF(settings), &error);
    assert_ok(study, error);
    assert_true(study->seed == UINT64_MAX);
    assert_near(study->noises[0].truth.mean, 4, 1e-14);
    assert_int_equal(study->method_count, 1);
    assert_int_equal(study->methods[0].scenarios, 7);
    assert_true(study->records[RECORD_REGRET] && !study->records[RECORD_TRACE] &&
                !study->records[RECORD_EVALUATION]);
    study_free(study);
}

static void a_bad_setting_is_named(void **state UNUSED) {
    static const char *const cases[][2] = {
        {"study.seed", "expected dotted.key=value"},
        {"study.sede=1", "did you mean 'seed'?"},
        {"study..seed=1", "no place for the key ''"},
        {"study.batch.size=1", "no place for the key 'size'"},
        {"methods.<<={}", "no place for the key '<<'"},
        {"model.inventory.1.initial=1", "count from 0"},
        {"model.discount=2", "between 0 and 1"},
        {"study.record=[trace", "not valid YAML"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_refused(INVENTORY, cases[i][0], cases[i][0], cases[i][1]);
}

static void paths_are_relative_to_the_file_that_names_them(void **state UNUSED) {
    assert_int_equal(mkdir("models", 0700), 0);
    write_text("models/sales.csv", "day;sold\nMo;1,5\nTu;NA\nWe;4,5\n");
    write_text("models/shop.yaml", "discount: 0.5\ninventory:\n"
                                   "- {order_cost: 1, holding_cost: 2, backorder_cost: 3,\n"
                                   "   demand: {truth: {data: sales.csv, column: sold}}}\n");
    write_text("models/whole.yaml", RESERVOIR);
    write_text("models/bad.yaml", "# a model\ndiscont: 0.5\n");
    Study *study = accepted("model: models\\shop.yaml", "model.discount=0.25");
    assert_near(study->model.discount, 0.25, 0);
    assert_near(study->noises[0].truth.mean, 3, 1e-14);
    assert_int_equal(study->note_count, 1);
    assert_holds(study->notes[0], "read 2 values");
    assert_int_equal(remove("models/sales.csv"), 0);
    assert_same(study, accepted(study->resolved, NULL));
    assert_same(accepted(RESERVOIR, NULL), accepted("model: gone.yaml", "model=models/whole.yaml"));
    assert_refused("model: models/bad.yaml", NULL, "models/bad.yaml:2:1: ", "'discount'?");
}

static void the_resolved_study_reads_back(void **state UNUSED) {
    static const char *const settings[] = {
        "model.cost=|\n  abs(spill)\n\n    + release\n",
        "model.states.water.max=.inf",
        "model.parameters.load=0.30000000000000004",
        "model.constraints=",
        "model.noise.inflow={family: poisson, truth: {mean: 1e-5}}",
        "model.noise.inflow.truth={family: normal, mean: 1, sd: 2}",
        "model.noise.inflow.prior.counts=[1, 2, 3, 4]",
        "model.noise.inflow={family: lognormal, prior: {mu: [-1, 1], sigma: [0, 1]}}",
        "model.noise.inflow={family: normal, prior: {mean: 0, count: 1, shape: 2, scale: 1}}",
        "methods.gr\xF6\xDF={}",
        "study={replications: 1, episodes: 1, record: trace}",
    };
    for (int i = 0; i < COUNT_OF(settings); i++) {
        Study *study = accepted(RESERVOIR, settings[i]);
        assert_same(study, study_from("%s", study->resolved));
    }
}

static void odd_names_read_back(void **state UNUSED) {
    static const char *const pieces[] = {
        "a",  "1",  "null", "~",    " ",     ":",   "#",           "'",       "\\\"",
        "-",  "?",  "*",    "&",    "!",     "%",   "@",           "[",       "}",
        ",",  "|",  "<",    "\\\\", "é",     "\\N", "\\L",         "\\uFEFF", "\\U0001F969",
        "e5", "0.", "---",  "yes",  "\\x9F", "\\_", "twelve bytes"};
    Random random;
    random_start(&random, (RandomKey){1, 0}, STREAM_DATA, 0);
    for (int trial = 0; trial < 300; trial++) {
        Text name = {0};
        for (int count = 1 + random_below(&random, 1 + trial % 8); count > 0; count--)
            append(&name, "%s", pieces[random_below(&random, COUNT_OF(pieces))]);
        Study *study =
            study_from("model: {discount: 0.5, inventory: [{name: \"%s\", order_cost: 1, "
                       "holding_cost: 2, backorder_cost: 3, demand: {truth: {data: [1]}}}]}\n"
                       "methods: {\"%s\": {solver: exact}}",
                       name.bytes, name.bytes);
        Study *again = accepted(study->resolved, NULL);
        assert_string_equal(again->model.products[0].name, study->model.products[0].name);
        assert_string_equal(again->methods[0].name, study->methods[0].name);
        assert_same(study, again);
        free(name.bytes);
    }
}

static void assert_differs(const char *before, const char *now, bool may_extend,
                           const char *difference) {
    Study *a = accepted(INVENTORY, before), *b = accepted(INVENTORY, now);
    Error error;
    if (difference) {
        assert_false(study_file_compare(a->resolved, b->resolved, may_extend, &error));
        assert_string_equal(error.message, difference);
    } else {
        assert_ok(study_file_compare(a->resolved, b->resolved, may_extend, &error), error);
    }
    study_free(a);
    study_free(b);
}

static void a_comparison_names_the_key_that_differs(void **state UNUSED) {
    assert_differs(NULL, "study.seed=1", false, NULL);
    assert_differs(NULL, "model.inventory.0.demand.prior.rate=2", true,
                   "model.inventory.0.demand.prior.rate was 1, and is now 2");
    assert_differs(NULL, "model.lower_bound=0", true, "model.lower_bound was absent, and is now 0");
    assert_differs("study.record=regret", NULL, true,
                   "study.record.0 was regret, and is now absent");
    assert_differs("methods={a: , b: }", "methods={b: }", true,
                   "methods.a was given, and is now absent");
    assert_differs("methods={a: , b: }", "methods={b: , a: }", true,
                   "the entries of methods are in another order");
    assert_differs(NULL, "study.replications=1000", true, NULL);
    assert_differs(NULL, "study.replications=1000", false,
                   "study.replications was 200, and is now 1000");
    assert_differs(NULL, "study.replications=30", true,
                   "study.replications was 200, and is now 30");
}

static void files_saved_on_windows_read_the_same(void **state UNUSED) {
    Text clean = {0};
    append(&clean, "# 5 € a day\n%smethods:\n  größe – œ:\n    stage: >-\n      extensive\n",
           RESERVOIR);
    for (int i = 0; i < COUNT_OF(ENCODINGS); i++) {
        Text bytes = encoded(clean.bytes, ENCODINGS[i], "\r\n");
        write_bytes("w.yaml", bytes.bytes, bytes.size);
        Error error;
        Study *study = study_file_read("w.yaml", NULL, 0, &error);
        assert_ok(study, error);
        assert_string_equal(study->methods[0].name, "größe – œ");
        assert_same(study, accepted(clean.bytes, NULL));
        free(bytes.bytes);
    }
    free(clean.bytes);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_shorthand_and_the_defaults),
        cmocka_unit_test(a_general_model),
        cmocka_unit_test(order_and_spelling_leave_no_trace),
        cmocka_unit_test(anchors_and_merge_keys_make_copies),
        cmocka_unit_test(settings_apply_in_order),
        cmocka_unit_test(a_bad_setting_is_named),
        cmocka_unit_test(paths_are_relative_to_the_file_that_names_them),
        cmocka_unit_test(the_resolved_study_reads_back),
        cmocka_unit_test(odd_names_read_back),
        cmocka_unit_test(a_comparison_names_the_key_that_differs),
        cmocka_unit_test(files_saved_on_windows_read_the_same),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
