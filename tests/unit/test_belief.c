/* Posteriors, their limits, and the forecasts that are made from them. */
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_integration.h>
#include <gsl/gsl_sf_psi.h>

#include "belief/limit.h"
#include "learner.h"

static const double *posterior_of(const Learner *learner) {
    return learner->belief->about->posterior.parameters;
}

static void conjugate_updates(void **state UNUSED) {
    static const struct {
        const char *noise;
        double data[3], posterior[4];
    } cases[] = {
        {"{family: exponential, prior: {shape: 1, rate: 2}}", {1, 0, 6.5}, {4, 9.5}},
        {"{family: poisson, prior: {shape: 1, rate: 2}}", {1, 0, 6}, {8, 5}},
        {"{family: discrete, values: [4, 0], prior: {counts: [1, 2]}}", {4, 0, 4}, {3, 3}},
        {"{family: normal, prior: {mean: 1e9, count: 1, shape: 2, scale: 3}}",
         {1e9 + 1, 1e9 + 4, 1e9 + 7},
         {1e9 + 3, 4, 3.5, 18}},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Learner *learner = learner_create(cases[i].noise);
        learner_observe(learner, cases[i].data, 3);
        for (int p = 0; p < noise_posterior_count(learner->noise); p++)
            assert_near(posterior_of(learner)[p], cases[i].posterior[p], 1e-12);
        learner_free(learner);
    }
}

static void a_predictive_without_a_mean_is_refused(void **state UNUSED) {
    static const char *const noises[] = {
        "{family: exponential, prior: {shape: 1, rate: 1}}",
        "{family: normal, prior: {mean: 0, count: 1, shape: 0.5, scale: 1}}"};
    for (int i = 0; i < COUNT_OF(noises); i++) {
        Learner *learner = learner_create(noises[i]);
        Law law;
        assert_false(learner->noise->family->predict(learner->noise,
                                                     &learner->belief->about->posterior,
                                                     &learner->arena, &law, &learner->error));
        assert_non_null(strstr(learner->error.message, "has no mean"));
        learner_free(learner);
    }
}

/* Up to a constant, from the sums of 1, ξ, log ξ and log² ξ. */
static double log_likelihood(bool is_gamma, const double *sums, double a, double b) {
    if (is_gamma)
        return a * sums[2] - sums[1] / b - sums[0] * (a * log(b) + lgamma(a));
    return -sums[0] * log(b) - (sums[3] - 2 * a * sums[2] + sums[0] * a * a) / (2 * b * b);
}

enum { SIDE = 300 };

/* Node i of a range, in the logarithm if the range is positive. */
static double node_of(const gsl_integration_glfixed_table *rule, Interval range, int i,
                      double *weight) {
    double at;
    if (range.low <= 0) {
        gsl_integration_glfixed_point(range.low, range.high, (size_t)i, &at, weight, rule);
        return at;
    }
    gsl_integration_glfixed_point(log(range.low), log(range.high), (size_t)i, &at, weight, rule);
    *weight *= exp(at);
    return exp(at);
}

/* A fine product grid over the prior, or over as much of it as a narrow posterior can reach. */
static void brute_force(const Learner *learner, double (*thetas)[2], double *weights) {
    const Doubles *data = &learner->belief->about->observations;
    const double *prior = learner->noise->prior, *claimed = posterior_of(learner);
    double sums[4] = {0};
    for (const double *x = data->items; data->count > 0 && x < data->items + data->count; x++)
        add_scaled(sums, 1, (double[]){1, *x, log(*x), log(*x) * log(*x)}, 4);
    Interval ranges[2];
    for (int p = 0; p < 4; p += 2) {
        double reach = data->count > 100 ? 15 * claimed[p + 1] : INFINITY;
        ranges[p / 2] = (Interval){larger(prior[p], claimed[p] - reach),
                                   smaller(prior[p + 1], claimed[p] + reach)};
    }
    gsl_integration_glfixed_table *rule = gsl_integration_glfixed_table_alloc(SIDE);
    for (int n = 0; n < SIDE * SIDE; n++) {
        double across, up, *theta = thetas[n];
        theta[0] = node_of(rule, ranges[0], n % SIDE, &across);
        theta[1] = node_of(rule, ranges[1], n / SIDE, &up);
        weights[n] = log(across * up) + log_likelihood(learner->noise->family == &family_gamma,
                                                       sums, theta[0], theta[1]);
    }
    gsl_integration_glfixed_table_free(rule);
    weights_from_logs(weights, SIDE * SIDE);
}

static void assert_matches_brute_force(Learner *learner) {
    static double thetas[SIDE * SIDE][2], weights[SIDE * SIDE];
    brute_force(learner, thetas, weights);
    Law law = learner_law(learner);
    double level = law_quantile(&law, 0.7), means[2] = {0}, variances[2] = {0};
    double mean = 0, below = 0, excess = 0;
    for (int n = 0; n < SIDE * SIDE; n++) {
        if (weights[n] < 1e-14)
            continue;
        const Noise *noise = learner->noise;
        Law given;
        assert_true(noise->family->law(noise, thetas[n], NULL, &given, NULL));
        add_scaled(means, weights[n], thetas[n], 2);
        mean += weights[n] * given.mean;
        excess += weights[n] * law_excess(&given, level);
        below += weights[n] * (noise->family == &family_gamma
                                   ? gsl_cdf_gamma_P
                                   : gsl_cdf_lognormal_P)(level, thetas[n][0], thetas[n][1]);
    }
    for (int p = 0; p < 2; p++) {
        for (int n = 0; n < SIDE * SIDE; n++)
            variances[p] += weights[n] * pow(thetas[n][p] - means[p], 2);
        const double *claimed = posterior_of(learner) + row_at(p, 2);
        assert_near((claimed[0] - means[p]) / sqrt(variances[p]), 0, 1e-3);
        assert_near(claimed[1] / sqrt(variances[p]), 1, 1e-3);
    }
    assert_near(law.mean / mean, 1, 5e-4);
    assert_near(below, 0.7, 5e-4);
    assert_near(law_excess(&law, level) / mean, excess / mean, 5e-4);
}

static void numerical_posteriors_match_brute_force(void **state UNUSED) {
    static const char *const noises[] = {
        "{family: gamma, prior: {shape: [3, 5], scale: [2, 3]}, truth: {shape: 4, scale: 2.5}}",
        "{family: gamma, prior: {shape: [0.2, 50], scale: [0.05, 100]},"
        " truth: {shape: 4, scale: 2.5}}",
        "{family: gamma, prior: {shape: [0.5, 3], scale: [1, 9]}, truth: {shape: 4, scale: 2.5}}",
        "{family: lognormal, prior: {mu: [1.5, 2.5], sigma: [0.4, 0.6]},"
        " truth: {mu: 2, sigma: 0.5}}",
        "{family: lognormal, prior: {mu: [-3, 6], sigma: [0.1, 2]}, truth: {mu: 2, sigma: 0.5}}",
    };
    static const int more[] = {0, 1, 1, 18, 999980};
    for (int i = 0; i < COUNT_OF(noises); i++) {
        Learner *learner = learner_create(noises[i]);
        for (int step = 0; step < COUNT_OF(more); step++) {
            learner_sample(learner, more[step]);
            assert_matches_brute_force(learner);
        }
        learner_free(learner);
    }
}

static double mean_of(const Law *law) {
    return law->mean;
}

static double scale_of(const Law *law) {
    return law->scale;
}

static double shape_of(const Law *law) {
    return law->shape;
}

static void assert_limit(const char *noise, double (*measure)(const Law *), double limit,
                         double variance) {
    const double step = 1e-3;
    Learner *learner = learner_create(noise);
    Law law;
    Nudge *nudges;
    int count;
    assert_ok(
        limit_law(learner->noise, &learner->arena, &law, &learner->error) &&
            limit_nudges(learner->noise, step, &learner->arena, &nudges, &count, &learner->error),
        learner->error);
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += pow((measure(&nudges[i].up) - measure(&nudges[i].down)) / (2 * step), 2);
    assert_near(measure(&law), limit, 1e-5 * limit);
    assert_near(sum, variance, 1e-3 * variance);
    learner_free(learner);
}

#define CONJUGATE "prior: {shape: 2, rate: 1}, "
#define NORMAL "{family: normal, prior: {mean: 0, count: 1, shape: 1, scale: 1}, "
#define GAMMA "{family: gamma, prior: {shape: [0.5, 20], scale: [0.1, 30]}, "
#define LOGNORMAL "{family: lognormal, prior: {mu: [-3, 6], sigma: [0.1, 3]}, "

static void inside_the_family_the_variance_is_fishers(void **state UNUSED) {
    assert_limit("{family: exponential, " CONJUGATE "truth: {mean: 10}}", mean_of, 10, 100);
    assert_limit("{family: poisson, " CONJUGATE "truth: {mean: 6}}", mean_of, 6, 6);
    assert_limit(NORMAL "truth: {mean: 1e6, sd: 8}}", mean_of, 1e6, 64);
    assert_limit(NORMAL "truth: {mean: 1e6, sd: 8}}", scale_of, 8, 32);
    assert_limit("{family: discrete, values: [0, 1, 5], prior: {counts: [1, 1, 1]},"
                 " truth: {probabilities: [0.5, 0.3, 0.2]}}",
                 mean_of, 1.3, 3.61);
    assert_limit(GAMMA "truth: {shape: 4, scale: 2.5}}", mean_of, 10, 25);
    assert_limit(GAMMA "truth: {shape: 4, scale: 2.5}}", shape_of, 4,
                 4 / (4 * gsl_sf_psi_1(4) - 1));
    assert_limit(LOGNORMAL "truth: {mu: 2, sigma: 0.5}}", scale_of, 0.5, 0.125);
    assert_limit("{family: poisson, truth: {mean: 6}}", mean_of, 6, 0);
}

/* An estimate of σ has the variance (μ₄ − σ⁴)/4σ². */
static void outside_the_family_the_variance_is_the_sandwich(void **state UNUSED) {
    assert_limit("{family: exponential, " CONJUGATE "truth: {family: gamma, shape: 4, scale: 2.5}}",
                 mean_of, 10, 25);
    assert_limit(NORMAL "truth: {family: exponential, mean: 3}}", scale_of, 3, 18);
    assert_limit(LOGNORMAL "truth: {family: exponential, mean: 3}}", scale_of, M_PI / sqrt(6),
                 4.4 / 4 * M_PI * M_PI / 6);
}

static Forecast *forecast_of(Learner *learner, BeliefKind belief, Sampling sampling, int count) {
    ForecastOptions options = {belief, sampling, .scenarios = count};
    Forecast *forecast = forecast_create(1, options, (RandomKey){1, 0}, &learner->error);
    assert_ok(forecast, learner->error);
    return forecast;
}

static Scenarios learn(Learner *learner, Forecast *forecast) {
    Scenarios scenarios;
    assert_ok(forecast_learn(forecast, learner->belief, &learner->error) &&
                  forecast_scenarios(forecast, (NoiseSet){.count = 1, .indices = (int[]){0}},
                                     &learner->arena, &scenarios, &learner->error),
              learner->error);
    return scenarios;
}

/* At three of its quantiles, within four standard errors. */
static void assert_follows(const Scenarios *scenarios, Law law) {
    double noise = sqrt(dot(scenarios->weights, scenarios->weights, scenarios->count));
    assert_near(sum_of(scenarios->weights, scenarios->count), 1, 1e-10);
    for (int i = 1; i < 10; i += 4) {
        double level = law_quantile(&law, i / 10.0), above = 0;
        double expected = (law_excess(&law, level) - law_excess(&law, level + 1e-6)) / 1e-6;
        for (int j = 0; j < scenarios->count; j++)
            above += scenarios->weights[j] * (scenarios->columns[0][j] > level);
        assert_near(above, expected, 2 * noise);
    }
}

static void drawn_and_reweighted_scenarios_follow_the_predictive(void **state UNUSED) {
    enum { COUNT = 20000 };
    static const char *const noises[] = {
        "{family: exponential, " CONJUGATE "truth: {mean: 1}}",
        "{family: poisson, " CONJUGATE "truth: {mean: 1}}",
        NORMAL "truth: {mean: 1, sd: 1}}",
        "{family: discrete, values: [1, 2], prior: {counts: [1, 1]}}",
        GAMMA "truth: {shape: 1, scale: 1}}",
        LOGNORMAL "truth: {mu: 0, sigma: 1}}",
    };
    for (int i = 0; i < COUNT_OF(noises); i++) {
        Learner *learner = learner_create(noises[i]);
        Forecast *forecast = forecast_of(learner, BELIEF_BAYES, SAMPLING_REWEIGHT, COUNT);
        learner_observe(learner, (double[]){1, 2, 2}, 3);
        Scenarios scenarios = learn(learner, forecast);
        assert_follows(&scenarios, learner_law(learner));
        double drawn = sum_of(scenarios.columns[0], COUNT);

        learner_observe(learner, (double[]){1}, 1);
        scenarios = learn(learner, forecast);
        assert_true(sum_of(scenarios.columns[0], COUNT) == drawn);
        assert_follows(&scenarios, learner_law(learner));

        learner_sample(learner, 500); /* too much news for the old draws */
        scenarios = learn(learner, forecast);
        assert_near(dot(scenarios.weights, scenarios.weights, COUNT) * COUNT, 1, 1e-9);
        assert_follows(&scenarios, learner_law(learner));
        forecast_free(forecast);
        learner_free(learner);
    }
}

static void iid_scenarios_are_fresh_in_every_episode(void **state UNUSED) {
    Learner *learner = learner_create("{family: exponential, prior: {shape: 3, rate: 20}}");
    Forecast *forecast = forecast_of(learner, BELIEF_BAYES, SAMPLING_IID, 5000);
    double first = learn(learner, forecast).columns[0][0];
    Scenarios scenarios = learn(learner, forecast);
    assert_true(scenarios.columns[0][0] != first);
    assert_follows(&scenarios, learner_law(learner));
    forecast_free(forecast);
    learner_free(learner);
}

static void the_other_beliefs(void **state UNUSED) {
    Learner *learner = learner_create("{family: exponential, prior: {shape: 5, rate: 2}}");
    Forecast *plug_in = forecast_of(learner, BELIEF_PLUG_IN, SAMPLING_STRATA, 10);
    Forecast *empirical = forecast_of(learner, BELIEF_EMPIRICAL, SAMPLING_STRATA, 10);
    Forecast *thompson = forecast_of(learner, BELIEF_THOMPSON, SAMPLING_STRATA, 1);
    assert_false(forecast_learn(plug_in, learner->belief, &learner->error));
    assert_false(forecast_learn(empirical, learner->belief, &learner->error));
    learner_observe(learner, (double[]){7, 1, 7, 3}, 4);

    learn(learner, plug_in);
    assert_near(law_quantile(forecast_laws(plug_in), 0.5), 4.5 * M_LN2, 1e-12);
    Scenarios seen = learn(learner, empirical);
    assert_int_equal(seen.count, 3);
    assert_true(seen.columns[0][2] == 7 && seen.weights[2] == 0.5);
    Moments rates = {0}; /* Gamma(9, 20) */
    for (int episode = 0; episode < 10000; episode++)
        moments_add(&rates, 1 / learn(learner, thompson).columns[0][0]);
    assert_near(rates.mean, 0.45, 4 * moments_standard_error(&rates));
    assert_near(moments_sd(&rates), 0.15, 0.005);
    forecast_free(plug_in);
    forecast_free(empirical);
    forecast_free(thompson);
    learner_free(learner);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(conjugate_updates),
        cmocka_unit_test(a_predictive_without_a_mean_is_refused),
        cmocka_unit_test(numerical_posteriors_match_brute_force),
        cmocka_unit_test(inside_the_family_the_variance_is_fishers),
        cmocka_unit_test(outside_the_family_the_variance_is_the_sandwich),
        cmocka_unit_test(drawn_and_reweighted_scenarios_follow_the_predictive),
        cmocka_unit_test(iid_scenarios_are_fresh_in_every_episode),
        cmocka_unit_test(the_other_beliefs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
