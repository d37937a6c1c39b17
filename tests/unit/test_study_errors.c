/* Each mistake in a study file gets one message, with its place and its cause. */
#include "input_support.h"

static void mistakes_in_the_shorthand(void **state UNUSED) {
    static const Mistake mistakes[] = {
        {"holding_cost", "holdng_cost", "s.yaml:6:7: ", "did you mean 'holding_cost'?"},
        {"study:", "Study:", "s.yaml:9:1: ", "unknown key 'Study'; did you mean 'study'?"},
        {"holding_cost", "fixed_cost",
         "s.yaml:6:7: ", "a fixed cost, paid whatever the amount, is not convex"},
        {"holding_cost", "MOQ", "s.yaml:6:7: ", "is not convex"},
        {"holding_cost", "waste_cost", "s.yaml:6:7: ", "unknown key 'waste_cost' (known: "},
        {"      backorder_cost: 3\n", "", "s.yaml:4:7: ", "or lost_sale_cost if it is lost"},
        {"0.6", "1", "s.yaml:2:13: ", "strictly between 0 and 1"},
        {"0.6", "0", "s.yaml:2:13: ", "strictly between 0 and 1"},
        {"0.6", "0.9999999", "s.yaml:2:13: ", "at most 0.999999"},
        {"0.6", "0,6", "s.yaml:2:13: ", "write decimals with a point"},
        {"0.6", "", "s.yaml:2:3: ", "discount has no value"},
        {"0.6", "nan", "s.yaml:2:13: ", "neither a number nor a parameter"},
        {"cost: 3", "cost: 0.4", "s.yaml:7:23: ", "too low for a base stock to exist"},
        {"cost: 2", "cost: -2", "s.yaml:6:21: ", "holding_cost must not be negative"},
        {"1\n      holding_cost: 2", "0\n      holding_cost: 0", "s.yaml:6:21: ", "both 0"},
        {"      order_cost: 1\n", "", "s.yaml:4:7: ", "needs the key 'order_cost'"},
        {"    - name", "      name", "s.yaml:4:7: ", "inventory must be a list"},
        {"study:", "  cost: 1\nstudy:", "s.yaml:9:3: ", "cannot stand beside 'inventory'"},
        {"  batch", "\tbatch", "s.yaml:12:1: ", "indent with spaces"},
        {"order_cost: ", "order_cost:\u00A0", "s.yaml:5:7: ", "no-break space"},
        {"discount: ", "discount:\u00A0", "s.yaml:3:12: ", "no-break space"},
        {"10}}", "10}", "s.yaml:9:", "flow mapping from line 8"},
        {"steak", "süß\xE4", "s.yaml:4:13: ", "a byte of another encoding"},
        {"steak", "st\1eak", "s.yaml:4:", "not valid YAML"},
        {"steak", "\"st\\0eak\"", "s.yaml:4:13: ", "cannot hold \\0"},
        {"batch", "episodes", "s.yaml:12:3: ", "already given on line 11"},
        {"study:", "---\nstudy:", "s.yaml:9:1: ", "a second YAML document"},
        {"0.6", "*rate", "s.yaml:2:13: ", "no anchor &rate"},
        {"batch: 20", "<<: 20", "s.yaml:12:7: ", "<< needs a mapping"},
    };
    check_mistakes(INVENTORY, mistakes, COUNT_OF(mistakes));
}

static void mistakes_in_a_noise(void **state UNUSED) {
    static const Mistake learned[] = {
        {"exponential", "exponental", "s.yaml:8:24: ", "did you mean 'exponential'?"},
        {"rate: 1", "rate: 0", "s.yaml:8:61: ", "rate must be above 0"},
        {"mean: 10", "mean: 10,5", "s.yaml:8:82: ", "write decimals with a point"},
        {"batch: 20", "history: 0", "s.yaml:8:7: ", "has no mean"},
        {", truth: {mean: 10}", "", "s.yaml:8:7: ", "a study needs a truth"},
        {", prior: {shape: 1, rate: 1}, truth: {mean: 10}", "", "s.yaml:8:7: ", "needs a prior"},
        {"mean: 10", "family: normal, mean: 9, sd: 1", "s.yaml:8:65: ", "never negative"},
        {"mean: 10", "data: [1, -1]", "s.yaml:8:65: ", "never negative"},
        {"mean: 10", "data: no.csv", "s.yaml:8:79: ", "no.csv: cannot be read"},
        {"exponential, prior: {shape: 1, rate: 1}", "gamma, prior: {shape: [2, 1], scale: [1, 2]}",
         "s.yaml:8:46: ", "low < high"},
    };
    static const Mistake listed[] = {
        {"discrete", "poisson", "s.yaml:10:31: ", "only a discrete family has values"},
        {"22]", "22], truth: {probabilities: [1]}", "s.yaml:10:", "needs exactly 4"},
        {"22]", "22], truth: {probabilities: [1, 1, 0, 0]}", "s.yaml:10:", "sum to 2"},
        {"22]", "4], prior: {counts: [1, 1, 1, 1]}", "s.yaml:10:", "4 stands twice"},
    };
    check_mistakes(INVENTORY, learned, COUNT_OF(learned));
    check_mistakes(RESERVOIR, listed, COUNT_OF(listed));
}

static void mistakes_in_a_general_model(void **state UNUSED) {
    static const Mistake mistakes[] = {
        {"spill: {", "load: {", "s.yaml:8:5: ", "the name 'load' is already taken"},
        {"spill: {", "max: {", "s.yaml:8:5: ", "'max' cannot be a name"},
        {"initial: 12", "initial: -1", "s.yaml:5:22: ", "outside its domain"},
        {"release: {min: 0", "release: {max: -1, min: 0", "s.yaml:7:5: ", "is above its max"},
        {"2 * load", "2 * water", "s.yaml:3:40: ", "neither a number nor a parameter"},
        {"water: water", "watr: water", "s.yaml:13:5: ", "did you mean 'water'?"},
        {"+ inflow", "+ pos(spill)", "s.yaml:13:38: ", "must be affine"},
        {"cost: max", "cost: -max", "s.yaml:11:10: ", "the cost is not convex"},
        {"<= capacity", "<= inflow", "s.yaml:16:34: ", "cannot hold the noise"},
        {"capacity\n", "1\nmethods: {a: {solver: exact}}", "s.yaml:17:23: ", "needs the inventory"},
    };
    check_mistakes(RESERVOIR, mistakes, COUNT_OF(mistakes));
}

static void mistakes_in_the_plan_and_the_methods(void **state UNUSED) {
    static const Mistake mistakes[] = {
        {"200", "2.5", "s.yaml:10:17: ", "must be a whole number"},
        {"batch: 20", "seed: -1", "s.yaml:12:9: ", "from 0 to 2^64 - 1"},
        {"batch: 20", "seed: 18446744073709551616", "s.yaml:12:9: ", "from 0 to 2^64 - 1"},
        {"batch: 20", "record: [regrets]", "s.yaml:12:12: ", "did you mean 'regret'?"},
        {"  batch: 20", "methods: {a: {sampling: IID}}", "s.yaml:12:25: ", "did you mean 'iid'?"},
        {"  batch: 20", "methods: {a: {tolerance: 1}}", "s.yaml:12:26: ", "below 1"},
        {"  batch: 20", "methods: {a/b: {}}", "s.yaml:12:11: ", "cannot hold '/'"},
        {"  batch: 20", "methods: {a: {solver: exact, sampling: iid}}",
         "s.yaml:12:40: ", "draws no scenarios"},
        {"batch: 20", "history: 0\nmethods: {a: {belief: plug_in}}",
         "s.yaml:8:7: ", "history is 0"},
    };
    check_mistakes(INVENTORY, mistakes, COUNT_OF(mistakes));
}

static void a_missing_empty_or_huge_file_is_named(void **state UNUSED) {
    Error error;
    assert_null(study_file_read("absent.yaml", NULL, 0, &error));
    assert_holds(error.message, "absent.yaml: cannot be read");
    assert_refused("", NULL, "s.yaml:1:1: ", "the model is empty");
    assert_refused("model: absent.yaml", NULL, "s.yaml:1:8: ", "absent.yaml: cannot be read");
    assert_refused("model: s.yaml", NULL, "s.yaml:1:8: ", "must hold the model itself");
    assert_int_equal(truncate("s.yaml", MAX_STUDY_BYTES + 1), 0);
    assert_null(study_file_read("s.yaml", NULL, 0, &error));
    assert_holds(error.message, "s.yaml: larger than the limit of 32 MB");
}

static void counts_have_exact_limits(void **state UNUSED) {
    static const struct {
        const char *key;
        int most;
    } cases[] = {
        {"study.replications", MAX_REPLICATIONS},
        {"study.episodes", MAX_EPISODES},
        {"study.batch", MAX_BATCH},
        {"study.history", MAX_BATCH},
        {"methods.a.scenarios", MAX_SCENARIOS},
        {"methods.a.iterations", MAX_ITERATIONS},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        char setting[64], cause[64];
        snprintf(setting, sizeof setting, "%s=%d", cases[i].key, cases[i].most);
        study_free(accepted(INVENTORY, setting));
        snprintf(setting, sizeof setting, "%s=%d", cases[i].key, cases[i].most + 1);
        snprintf(cause, sizeof cause, "to %d, but is", cases[i].most);
        assert_refused(INVENTORY, setting, setting, cause);
    }
}

static void sizes_have_exact_limits(void **state UNUSED) {
    static const char small[] = "model: {discount: 0.5, states: {x: }, controls: {u: }, cost: u, "
                                "dynamics: {x: u}}";
    static const struct {
        const char *before, *item, *after;
        int most;
        const char *cause;
    } cases[] = {
        {"model.noise={", "w%d: {truth: {data: [1]}}, ", "}", MAX_DIMENSION, "from 0 to 200"},
        {"model={discount: 0.5, inventory: [",
         "{order_cost: 1, holding_cost: 1, backorder_cost: 1, demand: {truth: {data: [1]}}}, ",
         "]}", MAX_DIMENSION, "at most 200"},
        {"model.constraints=[", "u <= %d, ", "]", MAX_CONSTRAINTS, "at most 8000"},
        {"model.noise.w={family: discrete, values: [", "%d, ", "]}", MAX_DISCRETE_VALUES,
         "at most 1000"},
        {"model.parameters={", "p%d: 1, ", "}", MAX_MAPPING_KEYS, "more than 1024 keys"},
        {"model.noise.w.truth.data=[", "&a%d 1, ", "]", MAX_MAPPING_KEYS, "more than 1024 anchors"},
        {"methods={", "m%d: , ", "}", MAX_METHODS, "more than 32 methods"},
        {"methods={", "m", ": }", MAX_NAME_BYTES, "1 to 100 bytes"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++)
        for (int excess = 0; excess <= 1; excess++) {
            Text setting = {0};
            append(&setting, "%s", cases[i].before);
            repeat(&setting, cases[i].most + excess, cases[i].item);
            append(&setting, "%s", cases[i].after);
            if (excess)
                assert_refused(small, setting.bytes, "--set ", cases[i].cause);
            else
                study_free(accepted(small, setting.bytes));
            free(setting.bytes);
        }
}

static void states_and_added_keys_are_limited_too(void **state UNUSED) {
    Text text = {0};
    append(&text, "discount: 0.5\ncontrols: {u: }\nstates:\n");
    repeat(&text, MAX_DIMENSION + 1, "  x%d:\n");
    assert_refused(text.bytes, NULL, "s.yaml:3:1: ", "from 1 to 200");
    append(&text, "parameters:\n");
    repeat(&text, MAX_MAPPING_KEYS, "  p%d: 1\n");
    assert_refused(text.bytes, "model.parameters.q=1", "--set ", "more than 1024 keys");
    free(text.bytes);
}

static void small_files_cannot_expand_without_limit(void **state UNUSED) {
    Text text = {0};
    repeat(&text, 100000, "[");
    assert_refused(text.bytes, NULL, "s.yaml:1:34: ", "nested more than 32 levels");

    text.size = 0;
    append(&text, "- &a0 [1, 1]\n");
    for (int i = 0; i < 30; i++)
        append(&text, "- &a%d [*a%d, *a%d]\n", i + 1, i, i);
    assert_refused(text.bytes, NULL, "s.yaml:15:", "aliases expand to more than 100000 nodes");

    text.size = 0;
    append(&text, "- &long %0*d\n", MAX_STUDY_BYTES / 1000, 1);
    repeat(&text, 1001, "- *long\n");
    assert_refused(text.bytes, NULL, "s.yaml:1002:3: ", "aliases expand to more than 32 MB");
    assert_refused("&a [*a]", NULL, "s.yaml:1:5: ", "no anchor &a is complete");
    free(text.bytes);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mistakes_in_the_shorthand),
        cmocka_unit_test(mistakes_in_a_noise),
        cmocka_unit_test(mistakes_in_a_general_model),
        cmocka_unit_test(mistakes_in_the_plan_and_the_methods),
        cmocka_unit_test(a_missing_empty_or_huge_file_is_named),
        cmocka_unit_test(counts_have_exact_limits),
        cmocka_unit_test(sizes_have_exact_limits),
        cmocka_unit_test(states_and_added_keys_are_limited_too),
        cmocka_unit_test(small_files_cannot_expand_without_limit),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
