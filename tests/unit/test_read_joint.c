/* Noises of several components. */
#include "input_support.h"

static const char PAIR[] = "discount: 0.5\n"
                           "tables: {site: [[site, mean], [a, 3], [b, 5]]}\n"
                           "states: {x: }\n"
                           "controls: {u: }\n"
                           "noise:\n"
                           "  p, q:\n"
                           "    family: normal\n"
                           "    prior: {mean: [0, 1], count: 2, shape: 3, scale: [4, 5]}\n"
                           "    truth: {mean: [1, 2], covariance: [[4, 3], [3, 9]]}\n"
                           "  r, s:\n"
                           "    family: discrete\n"
                           "    values: [[5, 1], [0, 2], [5, 3]]\n"
                           "    prior: {counts: [1, 1, 1]}\n"
                           "cost: abs(u - p - s)\n"
                           "dynamics: {x: u - q - r}\n";

static void assert_numbers(const double *actual, const double *expected, int count) {
    for (int i = 0; i < count; i++)
        assert_near(actual[i], expected[i], 1e-14);
}

static void the_lead_speaks_for_its_followers(void **state UNUSED) {
    Study *study = accepted_twice(PAIR, NULL);
    const Noise *noises = study->noises;
    const NoiseShape *shapes = study->model.shapes;
    assert_ptr_equal(noises[0].family, &family_joint_normal);
    assert_numbers(noises[0].prior, (double[]){0, 1, 2, 3, 4, 0, 0, 5}, 8);
    assert_numbers(noises[0].truth_parameters, (double[]){1, 2, 4, 3, 3, 9}, 6);
    for (int i = 0; i < 4; i++) {
        assert_int_equal(noises[i].role, i % 2 ? NOISE_FOLLOWER : NOISE_PLAIN);
        assert_int_equal(noises[i].followers, 1 - i % 2);
        assert_int_equal(noises[i].prior == NULL, i % 2);
        assert_int_equal(shapes[i].lead, i - i % 2);
        assert_int_equal(shapes[i].dimension, 2);
        assert_near(noises[i].truth.mean, ((double[]){1, 2, 10.0 / 3, 2})[i], 1e-14);
    }
    assert_int_equal(shapes[2].outcome_count, 3);
    assert_numbers(shapes[2].outcomes, (double[]){5, 1, 0, 2, 5, 3}, 6);
    study_free(study);
}

static void deviations_and_correlations_make_the_covariance(void **state UNUSED) {
    static const char *const truths[] = {
        "model.noise.p, q.truth={mean: [1, 2], sd: [2, 3], correlation: 0.5}",
        "model.noise.p, q.truth={mean: [1, 2], sd: [2, 3], correlation: [[1, 0.5], [0.5, 1]]}",
    };
    Study *expected = accepted(PAIR, NULL);
    for (int i = 0; i < COUNT_OF(truths); i++) {
        Study *study = accepted_twice(PAIR, truths[i]);
        assert_same_model(study, expected);
        study_free(study);
    }
    study_free(expected);
    study_free(accepted_twice(PAIR, "model.noise.p, q.truth.covariance=[[4, 6], [6, 9]]"));
}

static void an_indexed_noise_takes_its_numbers_from_the_table(void **state UNUSED) {
    Study *study = accepted_twice(
        PAIR,
        "model.noise.w[i in site]={joint: true, family: lognormal, truth: {mu: i.mean, sigma: 1}}");
    assert_ptr_equal(study->noises[4].family, &family_joint_lognormal);
    assert_string_equal(study->noises[5].name, "w[b]");
    assert_near(study->noises[5].truth.mean, exp(5.5), 1e-10);
    study_free(study);
}

static void a_gap_costs_a_joint_noise_the_whole_row(void **state UNUSED) {
    write_text("w.csv", "b,a\n1,10\nNA,40\n3,10\n1,10\n");
    Study *study =
        accepted_twice(PAIR, "model.noise.w[i in site]={joint: true, truth: {data: w.csv}}");
    assert_near(study->noises[4].truth.mean, 10, 1e-14);
    assert_int_equal(study->model.shapes[4].outcome_count, 2);
    assert_numbers(study->model.shapes[4].outcomes, (double[]){10, 1, 10, 3}, 4);
    study_free(study);

    study = accepted_twice(PAIR, "model.noise.w[i in site]={truth: {data: w.csv, column: [b, a]}}");
    assert_near(study->noises[4].truth.mean, 5.0 / 3, 1e-14);
    assert_near(study->noises[5].truth.mean, 17.5, 1e-14);
    assert_int_equal(study->model.shapes[5].lead, 5);
    study_free(study);
}

static void mistakes_in_a_joint_noise(void **state UNUSED) {
    static const Mistake mistakes[] = {
        {"p, q:", "p, p:", "s.yaml:6:3: ", "'p' is already taken"},
        {"p, q:", "p, 2:", "s.yaml:6:6: ", "expected a name"},
        {"p, q:", "p:\n    joint: true", "s.yaml:7:12: ", "only an indexed noise can be joint"},
        {"p, q:", "p, q:\n    joint: false", "s.yaml:7:12: ", "always joint"},
        {"p, q:", "p[i in site if i == a]:\n    joint: true",
         "s.yaml:8:13: ", "from 2 to 30 components"},
        {"normal", "poisson", "s.yaml:7:13: ", "but not poisson"},
        {"normal", "lognormal", "s.yaml:8:13: ", "unknown key 'mean'"},
        {"[0, 1]", "[0]", "s.yaml:8:19: ", "needs exactly 2"},
        {"count: 2", "count: 0", "s.yaml:8:34: ", "count must be above 0"},
        {"[4, 5]", "[4, 0]", "s.yaml:8:54: ", "diagonal of scale must be above 0"},
        {"[4, 5]", "[[1, 1], [1, 1]]", "s.yaml:8:54: ", "must be positive definite"},
        {"[3, 9]", "[2, 9]", "s.yaml:9:39: ", "must be symmetric"},
        {"[3, 9]", "[3, 2]", "s.yaml:9:39: ", "positive semi-definite"},
        {"covariance", "sd: 1, covariance", "s.yaml:9:34: ", "either covariance, or sd"},
        {"covariance", "sd: 1, correlation", "s.yaml:9:47: ", "diagonal of correlation must be 1"},
        {"covariance: [[4, 3], [3, 9]]", "sd: 1, correlation: -1.1",
         "s.yaml:9:47: ", "positive semi-definite"},
        {"[0, 2]", "0", "s.yaml:12:22: ", "must be a list of rows"},
        {"[0, 2]", "[0, 2, 1]", "s.yaml:12:22: ", "needs exactly 2"},
        {"[5, 3]", "[5, 1]", "s.yaml:13:5: ", "rows 1 and 3 are the same"},
        {"cost:", "    truth: {data: [[5, 2]]}\ncost:", "s.yaml:14:5: ", "impossible for r"},
        {"cost:", "    truth: {data: [[5, ~]]}\ncost:", "s.yaml:14:24: ", "has no value"},
    };
    check_mistakes(PAIR, mistakes, COUNT_OF(mistakes));
    assert_refused(PAIR, "methods.m.sampling=reweight", "--set", "does not apply to p");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_lead_speaks_for_its_followers),
        cmocka_unit_test(deviations_and_correlations_make_the_covariance),
        cmocka_unit_test(an_indexed_noise_takes_its_numbers_from_the_table),
        cmocka_unit_test(a_gap_costs_a_joint_noise_the_whole_row),
        cmocka_unit_test(mistakes_in_a_joint_noise),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
