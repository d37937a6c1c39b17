/* Quantiles, excesses and strata against quadrature of each density, and sums over each mass. */
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_integration.h>
#include <gsl/gsl_randist.h>

#include "base/incomplete.h"
#include "base/statistics.h"
#include "learner.h"

typedef struct {
    const char *noise;
    double (*density)(double x, double a, double b);
    double a, b, lowest;
} Case;

static double lomax(double x, double shape, double scale) {
    return gsl_ran_pareto_pdf(x + scale, shape, scale);
}

static double normal(double x, double mean, double sd) {
    return gsl_ran_gaussian_pdf(x - mean, sd);
}

static double student_about_5(double x, double freedom, double scale) {
    return gsl_ran_tdist_pdf((x - 5) / scale, freedom) / scale;
}

static const Case CASES[] = {
    {"{family: exponential, truth: {mean: 10}}", gsl_ran_gamma_pdf, 1, 10, 0},
    {"{family: exponential, prior: {shape: 3, rate: 20}}", lomax, 3, 20, 0},
    {"{family: normal, truth: {mean: -5, sd: 8}}", normal, -5, 8, -INFINITY},
    {"{family: normal, prior: {mean: 5, count: 1, shape: 2, scale: 9}}", student_about_5, 4, 3,
     -INFINITY},
    {"{family: normal, prior: {mean: 5, count: 1, shape: 1e5, scale: 2e5}}", student_about_5, 2e5,
     2, -INFINITY},
    {"{family: gamma, truth: {shape: 0.3, scale: 2}}", gsl_ran_gamma_pdf, 0.3, 2, 0},
    {"{family: gamma, truth: {shape: 4, scale: 2.5}}", gsl_ran_gamma_pdf, 4, 2.5, 0},
    {"{family: gamma, truth: {shape: 9000, scale: 0.01}}", gsl_ran_gamma_pdf, 9000, 0.01, 80},
    {"{family: lognormal, truth: {mu: 1, sigma: 0.8}}", gsl_ran_lognormal_pdf, 1, 0.8, 0},
};

typedef struct {
    const Case *of;
    int power;
} Integrand;

static double weighted_density(double x, void *context) {
    const Integrand *f = context;
    return pow(x, f->power) * f->of->density(x, f->of->a, f->of->b);
}

/* ∫ x^power dP over a range. */
static double moment(const Case *of, int power, double low, double high) {
    gsl_integration_workspace *space = gsl_integration_workspace_alloc(500);
    gsl_function f = {weighted_density, &(Integrand){of, power}};
    double sum = NAN, slack;
    if (isinf(high))
        gsl_integration_qagiu(&f, low, 1e-12, 1e-10, 500, space, &sum, &slack);
    else if (isinf(low))
        gsl_integration_qagil(&f, high, 1e-12, 1e-10, 500, space, &sum, &slack);
    else
        gsl_integration_qags(&f, low, high, 1e-12, 1e-10, 500, space, &sum, &slack);
    gsl_integration_workspace_free(space);
    return sum;
}

static void continuous_laws_match_their_densities(void **state UNUSED) {
    enum { SLICES = 50 };
    for (const Case *of = CASES; of < CASES + COUNT_OF(CASES); of++) {
        Learner *learner = learner_create(of->noise);
        Law law = learner_law(learner);
        double means[SLICES], high = INFINITY, above = 0;
        law_strata(&law, SLICES, means);
        for (int j = SLICES - 1; j >= 0; j--) {
            double low = j > 0 ? law_quantile(&law, (double)j / SLICES) : of->lowest;
            double slice = moment(of, 1, low, high);
            assert_near(moment(of, 0, low, high), 1.0 / SLICES, 1e-8);
            assert_near(means[j], slice * SLICES, 1e-5);
            above += slice;
            if (isfinite(low))
                assert_near(law_excess(&law, low), above - low * (SLICES - j) / SLICES, 1e-6);
            high = low;
        }
        assert_near(law.mean, above, 1e-6);
        assert_near(law_excess(&law, -1e5), law.mean + 1e5, 1e-6);
        assert_near(law_excess(&law, 1e7), 0, 1e-6);
        Atoms nodes;
        assert_ok(law_quadrature(&law, &learner->arena, &nodes, &learner->error), learner->error);
        assert_near(dot(nodes.values, nodes.weights, nodes.count), law.mean, 1e-6);
        learner_free(learner);
    }
}

static void draws_fall_evenly_between_the_quantiles(void **state UNUSED) {
    enum { DRAWS = 4000 };
    for (const Case *of = CASES; of < CASES + COUNT_OF(CASES); of++) {
        Learner *learner = learner_create(of->noise);
        Law law = learner_law(learner);
        for (int i = 1; i < 6; i += 2) {
            double level = law_quantile(&law, i / 6.0), below = 0;
            for (int draw = 0; draw < DRAWS; draw++)
                below += law_draw(&law, &learner->random) <= level;
            assert_near(below / DRAWS, i / 6.0, 2 / sqrt(DRAWS));
        }
        learner_free(learner);
    }
}

static void gamma_quantiles_hold_at_the_extremes(void **state UNUSED) {
    static const double shapes[] = {0.011, 0.1, 1, 100, 1e4};
    numeric_setup();
    for (int i = 0; i < COUNT_OF(shapes); i++) {
        Arena arena = {0};
        Error error;
        Law law;
        Atoms nodes;
        assert_ok(family_gamma.law(NULL, (double[]){shapes[i], 2}, &arena, &law, &error) &&
                      law_quadrature(&law, &arena, &nodes, &error),
                  error);
        double variance = 0;
        for (int j = 0; j < nodes.count; j++)
            variance += nodes.weights[j] * pow(nodes.values[j] - 2 * shapes[i], 2);
        assert_near(variance / (4 * shapes[i]), 1, 1e-6);
        arena_free(&arena);
    }
}

/* `masses` are those of 0, 1, 2, …. */
static void assert_counts(const char *noise, const double *masses, int count) {
    enum { SLICES = 7 };
    Learner *learner = learner_create(noise);
    Law law = learner_law(learner);
    double means[SLICES], expected[SLICES] = {0}, below = 0, mean = 0;
    for (int k = 0; k < count; k++)
        mean += k * masses[k];
    double excess = mean;
    for (int k = 0; k < count; k++) {
        if (masses[k] > 1e-8)
            assert_near(law_quantile(&law, below + masses[k] / 2), k, 0);
        for (int j = 0; j < SLICES; j++)
            expected[j] += k * larger(0, smaller(j + 1, (below + masses[k]) * SLICES) -
                                             larger(j, below * SLICES));
        below += masses[k];
        assert_near(law_excess(&law, k + 0.25), excess - 0.25 * (1 - below), 1e-8 * (1 + mean));
        excess -= 1 - below;
    }
    law_strata(&law, SLICES, means);
    for (int j = 0; j < SLICES; j++)
        assert_near(means[j], expected[j], 1e-8 * (1 + mean));
    learner_free(learner);
}

static void laws_of_counts_match_their_masses(void **state UNUSED) {
    enum { COUNT = 1500 };
    static double masses[4][COUNT];
    for (unsigned k = 0; k < COUNT; k++) {
        masses[0][k] = gsl_ran_poisson_pdf(k, 0.01);
        masses[1][k] = gsl_ran_poisson_pdf(k, 1000);
        masses[2][k] = gsl_ran_negative_binomial_pdf(k, 11.0 / 12, 61);
        masses[3][k] = gsl_ran_negative_binomial_pdf(k, 0.1 / 1.1, 0.5);
    }
    assert_counts("{family: poisson, truth: {mean: 0.01}}", masses[0], COUNT);
    assert_counts("{family: poisson, truth: {mean: 1000}}", masses[1], COUNT);
    assert_counts("{family: poisson, prior: {shape: 61, rate: 11}}", masses[2], COUNT);
    assert_counts("{family: poisson, prior: {shape: 0.5, rate: 0.1}}", masses[3], COUNT);
    assert_counts("{family: discrete, values: [3, 0, 1], prior: {counts: [1, 2, 5]}}",
                  (double[]){0.25, 0.625, 0, 0.125}, 4);
}

static Scenarios strata_of(const Law *laws, int count, uint64_t seed, Arena *arena) {
    Error error;
    Scenarios scenarios;
    Forecast *forecast =
        forecast_create(count, (ForecastOptions){.scenarios = 100}, (RandomKey){seed, 0}, &error);
    assert_ok(forecast && forecast_assume(forecast, laws, &error) &&
                  forecast_scenarios(
                      forecast, (NoiseSet){.count = count, .indices = (int[]){0, 1, 2, 3, 4, 5}},
                      arena, &scenarios, &error),
              error);
    forecast_free(forecast);
    return scenarios;
}

static double covariance(const Scenarios *scenarios, const Law *laws, int a, int b) {
    double sum = 0;
    for (int j = 0; j < scenarios->count; j++)
        sum += scenarios->weights[j] * (scenarios->columns[a][j] - laws[a].mean) *
               (scenarios->columns[b][j] - laws[b].mean);
    return sum;
}

static void a_pairing_keeps_the_marginals_and_is_uncorrelated(void **state UNUSED) {
    static const int chosen[] = {0, 0, 2, 6, 8};
    Arena arena = {0};
    Error error;
    Law laws[6];
    for (int i = 0; i < 5; i++) {
        Learner *learner = learner_create(CASES[chosen[i]].noise);
        laws[i] = learner_law(learner);
        learner_free(learner);
    }
    assert_ok(law_from_point(3, &arena, &laws[5], &error), error);
    for (uint64_t seed = 0; seed < 20; seed++) {
        Scenarios scenarios = strata_of(laws, 6, seed, &arena);
        Scenarios again = strata_of(laws, 6, seed, &arena);
        for (int a = 0; a < 6; a++) {
            double sorted[100], means[100];
            assert_memory_equal(scenarios.columns[a], again.columns[a], sizeof sorted);
            copy(sorted, scenarios.columns[a], 100);
            sort_ascending(sorted, 100);
            law_strata(&laws[a], 100, means);
            assert_memory_equal(sorted, means, sizeof means);
            for (int b = 0; b < a; b++)
                assert_near(covariance(&scenarios, laws, a, b), 0,
                            0.025 * sqrt(covariance(&scenarios, laws, a, a) *
                                         covariance(&scenarios, laws, b, b)));
        }
    }
    arena_free(&arena);
}

static void few_atoms_are_combined_exactly(void **state UNUSED) {
    Arena arena = {0};
    Error error;
    Law laws[2];
    assert_ok(law_from_atoms((Atoms){4, (double[]){5, 1, 5, 2}, NULL}, &arena, &laws[0], &error) &&
                  law_from_atoms((Atoms){3, (double[]){0, 7, 4}, (double[]){1, 0, 3}}, &arena,
                                 &laws[1], &error),
              error);
    Scenarios scenarios = strata_of(laws, 2, 1, &arena);
    assert_int_equal(scenarios.count, 6);
    assert_near(dot(scenarios.weights, scenarios.columns[0], 6), 3.25, 1e-14);
    assert_near(covariance(&scenarios, laws, 1, 1), 3, 1e-14);
    assert_near(covariance(&scenarios, laws, 0, 1), 0, 1e-14);
    arena_free(&arena);
}

static void student_quantiles_hold_in_the_far_tail(void **state UNUSED) {
    const double freedoms[] = {3, 30, 639, 640, 5000};
    for (int f = 0; f < COUNT_OF(freedoms); f++)
        for (int digits = 1; digits < 200; digits++) {
            double p = pow(10, -digits);
            assert_near(gsl_cdf_tdist_P(student_quantile(p, freedoms[f]), freedoms[f]) / p, 1,
                        1e-5);
        }
    assert_near(student_quantile(1e-300, 1) * M_PI * 1e-300, -1, 1e-9); /* Cauchy's law */
}

/* With whole shapes, they are sums of Poisson's and of the binomial law's masses. */
static void incomplete_functions_match_their_sums(void **state UNUSED) {
    Random random;
    random_start(&random, (RandomKey){1, 0}, STREAM_DATA, 0);
    for (int trial = 0; trial < 500; trial++) {
        int a = 1 + random_below(&random, 60), b = 1 + random_below(&random, 60);
        double x = exp(10 * random_uniform(&random) - 5), sums[2] = {0}, successes = 0;
        for (int k = 0; k < 1000; k++)
            sums[k >= a] += gsl_ran_poisson_pdf((unsigned)k, x);
        for (int k = a; k < a + b; k++)
            successes += gsl_ran_binomial_pdf((unsigned)k, x / (1 + x), (unsigned)(a + b - 1));
        assert_near(log_gamma_above(a, x), log(sums[0]), 1e-10);
        assert_near(log_gamma_below(a, x), log(sums[1]), 1e-10);
        assert_near(log_beta_below(a, b, x), log(successes), 1e-10);
    }
    assert_near(log_gamma_above(2, 1e6), log1p(1e6) - 1e6, 1e-6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(continuous_laws_match_their_densities),
        cmocka_unit_test(draws_fall_evenly_between_the_quantiles),
        cmocka_unit_test(gamma_quantiles_hold_at_the_extremes),
        cmocka_unit_test(student_quantiles_hold_in_the_far_tail),
        cmocka_unit_test(incomplete_functions_match_their_sums),
        cmocka_unit_test(laws_of_counts_match_their_masses),
        cmocka_unit_test(a_pairing_keeps_the_marginals_and_is_uncorrelated),
        cmocka_unit_test(few_atoms_are_combined_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
