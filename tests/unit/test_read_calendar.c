/* Periods, regimes, horizons and recourse, as the reader turns them into steps and noises. */
#include "input_support.h"

static const char SEASONS[] = "discount: {period: [0.9, 1]}\n"
                              "periods: [wet, dry]\n"
                              "regimes:\n"
                              "  names: [cheap, dear]\n"
                              "  initial: dear\n"
                              "  truth: [[0.7, 0.3], [0.4, 0.6]]\n"
                              "parameters:\n"
                              "  base: {regime: [2, {period: [8, 9]}]}\n"
                              "  price: 2 * base\n"
                              "states: {s: {initial: 1, min: 0, max: {period: [5, 7]}}}\n"
                              "controls: {ahead: {min: 0}}\n"
                              "recourse: {buy: {min: 0, max: base}}\n"
                              "noise:\n"
                              "  need: {family: discrete, values: {period: [[1, 3], [2, 4, 6]]}}\n"
                              "  leak: {family: normal, truth: {mean: 0.5, sd: 1}}\n"
                              "cost: ahead + price * buy\n"
                              "dynamics: {s: s + ahead + buy - need - leak}\n"
                              "constraints: [buy <= need]\n";

static const char HORIZON[] = "model:\n"
                              "  discount: 1\n"
                              "  periods: 2\n"
                              "  horizon: 3\n"
                              "  states: {s: }\n"
                              "  controls: {u: }\n"
                              "  noise: {d: {family: poisson, truth: {mean: {period: [2, 3]}}}}\n"
                              "  cost: abs(u)\n"
                              "  dynamics: {s: s + u - d}\n"
                              "  final_cost: 10 * pos(-s)\n"
                              "study:\n"
                              "  replications: 1\n"
                              "  episodes: 1\n";

static void assert_names(const Study *study, const char *const *names, int count) {
    assert_int_equal(study->model.noises, count);
    for (int i = 0; i < count; i++) {
        assert_string_equal(study->noises[i].name, names[i]);
        assert_string_equal(study->model.shapes[i].name, names[i]);
    }
}

static void each_step_has_its_own_numbers(void **state UNUSED) {
    Study *study = accepted_twice(SEASONS, NULL);
    const Model *model = &study->model;
    const double z[] = {1, 2, 3}, noise[] = {10, 0.5, 20}, bases[] = {2, 8, 2, 9};
    assert_names(study, (const char *[]){"need[wet]", "leak", "need[dry]"}, 3);
    for (int s = 0; s < 4; s++) {
        const Step *step = &model->steps[s];
        bool is_dry = s >= 2;
        double need = is_dry ? 20 : 10;
        assert_near(step->discount, is_dry ? 1 : 0.9, 0);
        assert_near(step->bounds[0].high, is_dry ? 7 : 5, 0);
        assert_near(step->bounds[2].high, bases[s], 0);
        assert_int_equal(step->noises[0], is_dry ? 2 : 0);
        assert_int_equal(step->noises[1], 1);
        assert_near(function_value(step->cost, z, noise), 2 + 6 * bases[s], 0);
        assert_near(function_value(step->dynamics[0], z, noise), 5.5 - need, 0);
        assert_near(function_value(step->constraints->function, z, noise), 3 - need, 0);
    }
    assert_int_equal(model->start, 1);
    assert_int_equal(model->recourse, 1);
    assert_near(model->variables[0].bounds.high, 7, 0);
    assert_near(model->discount, sqrt(0.9), 1e-15);
    assert_near(model->calendar.transitions[2], 0.4, 0);
    assert_int_equal(model->calendar.transition_noise, -1);
    assert_int_equal(model->shapes[2].outcome_count, 3);
    assert_int_equal(model->shapes[1].outcome_count, 0);
    assert_int_equal(study->methods->iterations, 100000);
    study_free(study);
}

static void steps_share_what_does_not_vary(void **state UNUSED) {
    Study *study = accepted(HORIZON, NULL);
    const Step *steps = study->model.steps;
    assert_ptr_equal(steps[0].cost, steps[1].cost);
    assert_ptr_not_equal(steps[0].dynamics, steps[1].dynamics);
    study_free(study);
}

static void whatever_varies_in_a_noise_splits_it(void **state UNUSED) {
    static const struct {
        const char *leak, *last;
        int sources;
    } cases[] = {
        {"model.noise.leak.by=regime", "leak[dear]", 2},
        {"model.noise.leak.by=[regime, period]", "leak[dry,dear]", 4},
        {"model.noise.leak.truth.sd=price / 4", "leak[dry,dear]", 4},
        {"model.noise.leak.truth={period: [{mean: 1, sd: 1}, {data: [1, 2]}]}", "leak[dry]", 2},
        {"model.noise.leak={family: poisson, prior: {regime: [{shape: 1, rate: 1}, {shape: 2, "
         "rate: 1}]}}",
         "leak[dear]", 2},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Study *study = accepted_twice(SEASONS, cases[i].leak);
        assert_int_equal(study->model.noises, 2 + cases[i].sources);
        assert_string_equal(study->noises[study->model.steps[3].noises[1]].name, cases[i].last);
        study_free(study);
    }
}

static void a_learned_row_of_transitions_is_a_noise(void **state UNUSED) {
    Study *study = accepted_twice(SEASONS, "model.regimes.prior.counts=[[1, 2], [3, 4]]");
    assert_names(
        study,
        (const char *[]){"need[wet]", "leak", "need[dry]", "transition[cheap]", "transition[dear]"},
        5);
    const Noise *dear = &study->noises[4];
    assert_int_equal(study->model.calendar.transition_noise, 3);
    assert_int_equal(dear->role, NOISE_TRANSITION);
    assert_near(dear->prior[1], 4, 0);
    assert_near(dear->truth.mean, 0.6, 1e-15);
    assert_near(study->model.shapes[4].outcomes[1], 1, 0);
    assert_true(dear->truth_is_stated);
    study_free(study);

    study = accepted_twice(SEASONS, "model.regimes={names: ['no', 2], prior: {counts: 0.5}}");
    assert_near(study->noises[4].prior[0], 0.5, 0);
    assert_false(study->noises[4].truth_is_stated);
    assert_holds(study->resolved, "initial: 'no'");
    study_free(study);
}

static void the_last_step_pays_the_final_cost(void **state UNUSED) {
    Study *study = accepted_twice(HORIZON, "model.discount=0.5");
    const double z[] = {1, -2}, noise[] = {4, 7};
    assert_near(function_value(model_step(&study->model, 0)->cost, z, noise), 2, 0);
    assert_near(function_value(model_step(&study->model, 2)->cost, z, noise), 2 + 0.5 * 10 * 5, 0);
    assert_int_equal(study->batch, 3);
    assert_int_equal(study->history, 3);
    study_free(study);
    study = accepted_twice(HORIZON, NULL);
    assert_true(study->model.discount < 1);
    study_free(study);
}

static void a_constraint_may_lose_its_variables_in_a_period(void **state UNUSED) {
    Study *study = accepted_twice(SEASONS, "model.constraints=['(base - 2) * ahead <= 1']");
    assert_int_equal(study->model.steps[0].constraint_count, 0);
    assert_int_equal(study->model.steps[1].constraint_count, 1);
    study_free(study);
}

static void data_are_dealt_to_periods_and_regimes(void **state UNUSED) {
    write_text("leak.csv", "regime,leak\ncheap,1\ncheap,2\ndear,4\ndear,8\ncheap,3\nNA,99\n");
    Study *study =
        accepted_twice(SEASONS, "model.noise.leak={by: [period, regime], truth: {data: leak.csv}}");
    const double means[] = {2, 4, 2, 8};
    for (int s = 0; s < 4; s++)
        assert_near(study->noises[study->model.steps[s].noises[1]].truth.mean, means[s], 1e-15);
    study_free(study);

    write_text("dry.csv", "leak\n5\n7\n");
    study = accepted_twice(SEASONS,
                           "model.noise.leak={truth: {period: [{data: [1]}, {data: dry.csv}]}}");
    assert_near(study->noises[3].truth.mean, 6, 1e-15);
    study_free(study);
    assert_refused(SEASONS, "model.noise.leak={by: regime, truth: {data: dry.csv}}", "dry.csv",
                   "needs a column named regime");
    write_text("leak.csv", "regime,leak\ncheap,1\ncheap,2\n");
    assert_refused(SEASONS, "model.noise.leak={by: regime, truth: {data: leak.csv}}",
                   "leak.csv has no complete row", "; at regime dear");
}

static void the_keys_beside_data_reach_the_table(void **state UNUSED) {
    write_text(
        "till.csv",
        "sold on;paid on;shop;n\n2024-03-04;2024-04-01;a;1,500\n2024-03-04;2024-04-02;a;2,500\n"
        "2024-03-05;2024-04-03;b;50\n2024-03-05;2024-04-04;a;-99\n2024-03-06;2024-04-05;a;8\n");
    Study *study = accepted_twice(
        RESERVOIR, "model.noise.inflow={truth: {data: till.csv, column: n, where: {shop: a}, date: "
                   "sold on, sum_by: day, missing: -99, decimal: ','}}");
    assert_near(study->noises->truth.mean, 6, 1e-15);
    assert_holds(study->resolved, "truth:\n        data: [4, 8]\n");
    study_free(study);
    assert_refused(RESERVOIR, "model.noise.inflow={truth: {data: [1], where: a=b}}", "--set",
                   "where applies to a file");
    assert_refused(RESERVOIR, "model.noise.inflow={truth: {data: till.csv, sum_by: dya}}", "--set",
                   "did you mean 'day'?");
}

static void mistakes_in_periods_and_regimes(void **state UNUSED) {
    static const Mistake mistakes[] = {
        {"[wet, dry]", "[wet, wet]", "s.yaml:2:16: ", "'wet' stands twice"},
        {"[wet, dry]", "[wet, a/b]", "s.yaml:2:16: ", "cannot hold '/'"},
        {"[wet, dry]", "weekly", "s.yaml:2:10: ", "a count, or a list of names"},
        {"[wet, dry]", "10001", "s.yaml:2:10: ", "from 1 to 10000"},
        {"[wet, dry]", "3", "s.yaml:8:31: ", "has 2 entries, but needs exactly 3"},
        {"periods: [wet, dry]", "", "s.yaml:8:23: ", "the model has no 'periods'"},
        {"[0.9, 1]", "[1, 1]", "s.yaml:1:11: ", "must multiply to less than 1"},
        {"[0.9, 1]", "[0.5, 1.1]", "s.yaml:1:11: ", "at most 1, but is 1.1; at period dry"},
        {"initial: dear", "initial: daer", "s.yaml:5:12: ", "did you mean 'dear'?"},
        {"[0.4, 0.6]", "[0.3, 0.6]", "s.yaml:6:23: ", "sum to 0.9"},
        {"[0.4, 0.6]", "[-1, 2]", "s.yaml:6:23: ", "at least 0"},
        {"[0.4, 0.6]", "[1]", "s.yaml:6:23: ", "needs exactly 2"},
        {"[0.4, 0.6]", "{regime: [[1, 0], [0, 1]]}",
         "s.yaml:6:10: ", "truth cannot vary by regime"},
        {"  truth: [[0.7, 0.3], [0.4, 0.6]]", "", "s.yaml:3:1: ", "needs the key 'truth'"},
        {"initial: dear", "prior: {counts: 0}", "s.yaml:5:19: ", "counts must be above 0"},
        {"[8, 9]", "[8, -1]", "s.yaml:12:12: ", "above its max, -1; at period dry, regime dear"},
        {"initial: 1", "initial: 8", "s.yaml:10:23: ", "outside its domain [0, 7]"},
        {"sd: 1}", "sd: base - 8}",
         "s.yaml:15:", "above 0, but is -6; at period wet, regime cheap"},
        {"family: normal", "by: month, family: normal", "s.yaml:15:14: ", "unknown by 'month'"},
        {"buy <= need", "ahead <= need", "s.yaml:18:24: ", "under 'recourse'"},
        {"buy <= need", "(base - 2) * buy >= 1",
         "s.yaml:18:15: ", "fails by 1; at period wet, regime cheap"},
        {"price * buy", "leak * buy", "s.yaml:1:1: ", "leak multiplies a recourse variable"},
        {"cost:", "lower_bound: -base\ncost:", "s.yaml:16:14: ", "lower_bound cannot vary"},
        {"cost:", "final_cost: s\ncost:", "s.yaml:16:1: ", "final_cost needs a 'horizon'"},
        {"  leak:", "  need[dry]: {truth: {data: [1]}}\n  leak:", "s.yaml:14:3: ",
         "two noises would be called need[dry]"},
    };
    check_mistakes(SEASONS, mistakes, COUNT_OF(mistakes));
}

static void mistakes_with_a_horizon(void **state UNUSED) {
    static const Mistake mistakes[] = {
        {"  horizon: 3\n", "", "s.yaml:2:13: ", "only a model with a 'horizon'"},
        {"horizon: 3", "horizon: 0", "s.yaml:4:12: ", "from 1 to 10000"},
        {"horizon: 3", "horizon: 7000\n  regimes: {names: [a, b, c]}",
         "s.yaml:5:3: ", "more than 20000 combinations"},
        {"pos(-s)", "pos(u)", "s.yaml:10:24: ", "only states and parameters"},
        {"pos(-s)", "d", "s.yaml:10:20: ", "only states and parameters"},
        {"10 *", "-10 *", "s.yaml:10:21: ", "not convex"},
        {"episodes: 1", "episodes: 1\n  batch: 4", "s.yaml:14:10: ", "batch must be 3"},
        {"episodes: 1", "episodes: 1\n  history: 4", "s.yaml:14:12: ", "a multiple of 3"},
    };
    check_mistakes(HORIZON, mistakes, COUNT_OF(mistakes));
}

static void a_history_must_reach_every_period(void **state UNUSED) {
    static const char weekly[] =
        "model:\n  discount: 0.9\n  periods: 7\n  inventory:\n"
        "  - {order_cost: 1, holding_cost: 1, backorder_cost: 9, demand: {family: exponential,\n"
        "     by: period, prior: {shape: 1, rate: 1}, truth: {mean: 3}}}\n"
        "study: {replications: 1, episodes: 1, history: 6}\n";
    assert_refused(weekly, NULL, "demand_1[1]", "has no mean");
    assert_refused(weekly, "methods.m.belief=plug_in", "demand_1[1]", "less than a cycle");
    study_free(accepted_twice(weekly, "study.history=7"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_step_has_its_own_numbers),
        cmocka_unit_test(steps_share_what_does_not_vary),
        cmocka_unit_test(whatever_varies_in_a_noise_splits_it),
        cmocka_unit_test(a_learned_row_of_transitions_is_a_noise),
        cmocka_unit_test(the_last_step_pays_the_final_cost),
        cmocka_unit_test(a_constraint_may_lose_its_variables_in_a_period),
        cmocka_unit_test(data_are_dealt_to_periods_and_regimes),
        cmocka_unit_test(the_keys_beside_data_reach_the_table),
        cmocka_unit_test(mistakes_in_periods_and_regimes),
        cmocka_unit_test(mistakes_with_a_horizon),
        cmocka_unit_test(a_history_must_reach_every_period),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
